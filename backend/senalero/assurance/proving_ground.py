"""An empty railway for acceptance tests: worked by the operator's commands, with the field simulated by faults."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any

from senalero.assurance.railway import Railway
from senalero.control.spelling import element_text
from senalero.data.phrases import say, term
from senalero.field.faults import Fault
from senalero.kernel.reasons import Refusal
from senalero.kernel.units import to_ms
from senalero.line.load import LoadedLine
from senalero.world.orders import InjectFault, RepairFault, TypeCommand
from senalero.world.views import Views
from senalero.world.world import Settings

_TESTER = "acceptance"


class NotAsExpected(Exception):
    pass


def expect(holds: object, what: str) -> None:
    if not holds:
        raise NotAsExpected(what)


class ProvingGround:
    def __init__(self, loaded: LoadedLine) -> None:
        self.railway = Railway.open(loaded, Settings(empty=True))
        self.loaded, self.rulebook = loaded, loaded.line.rulebook
        self._views = Views(self.railway)
        self._faults: dict[Fault, str] = {}
        for name in list(self.railway.desk.turn_backs.state.active):
            self.command(element_text("AVA", name))

    def accepts(self, text: str) -> bool:
        try:
            self.railway.apply(TypeCommand(text), _TESTER)
        except Refusal:
            return False
        return True

    def command(self, text: str) -> None:
        expect(self.accepts(text), say("trial.accepted", text=text))

    def refused(self, text: str) -> None:
        expect(not self.accepts(text), say("trial.refused", text=text))

    def wait(self, seconds: float) -> None:
        self.railway.clock.run_until(self.railway.clock.now + to_ms(seconds))

    def let_points_move(self) -> None:
        self.wait(self.rulebook.points_throw_seconds)

    def fault(self, kind: str, element: str, *, on: bool = True) -> None:
        fault = Fault(kind, element)
        if on and fault not in self._faults:
            self._faults[fault] = str(self.railway.apply(InjectFault(kind, element), _TESTER))
        elif not on and fault in self._faults:
            self.railway.apply(RepairFault(self._faults.pop(fault)), _TESTER)

    def occupy(self, section: str, *, on: bool = True) -> None:
        self.fault("section-occupied", section, on=on)

    def run_a_train(self, sections: list[str]) -> None:
        """It is left standing in the last."""
        self.occupy(sections[0])
        for behind, section in pairwise(sections):
            self.occupy(section)
            self.occupy(behind, on=False)

    def shown(self, group: str, element: str) -> dict[str, Any]:
        """What the desk shows."""
        return self._views.entries("desk", [(group, element)])[0][2] or {}

    def those(self, group: str, elements: Iterable[str], flag: str) -> set[str]:
        return {element for element in elements if self.shown(group, element)[flag]}

    def expect_signal(self, signal: str, when: str, *, proceed: bool) -> None:
        is_open = self.shown("signals", signal)["aspect"] in self.rulebook.open
        expect(is_open == proceed, say("trial.open" if proceed else "trial.at-stop", signal=signal, when=when))

    def expect_route(self, route: str, state: str, when: str) -> None:
        expect(
            self.shown("routes", route)["state"] == state,
            say("trial.route-state", route=route, state=term("trial-state", state), when=when),
        )

    def expect_a_quiet_referee(self) -> None:
        findings = [event.facts["finding"] for event in self.railway.outbox.take_events() if event.type == "violation"]
        expect(not findings, say("trial.quiet-referee", findings=", ".join(findings)))
