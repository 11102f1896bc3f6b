"""Maintenance gangs: each travels to a fault, asks for the track if it must go on it, repairs, and reports."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Literal

from senalero.control.speech import CallKind, Speech
from senalero.field.faults import PROCESSOR, Fault
from senalero.kernel.chance import draw
from senalero.kernel.events import RAILWAY
from senalero.kernel.reasons import Reason, Refusal
from senalero.kernel.units import SECOND

if TYPE_CHECKING:
    from senalero.world.world import World

Stage = Literal["travelling", "waiting", "repairing", "on-track", "finished", "leaving", "sent-away"]
_SECONDS: dict[Stage, tuple[int, int]] = {
    "travelling": (240, 360),
    "repairing": (120, 200),
    "on-track": (240, 360),
    "leaving": (30, 50),
    "sent-away": (15, 30),
}
"""The least and the most."""
_ON_THE_TRACK = ("on-track", "finished", "leaving")


class Gangs:
    def __init__(self, world: "World", stages: dict[str, Stage], call: Callable[[CallKind, Speech], None]) -> None:
        self._world, self._line, self._call = world, world.line, call
        self.stages = stages
        """By the element that each was called to."""
        world.clock.on("gang", self._go_on)

    def section_of(self, element: str) -> str:
        """Nothing, for what is mended away from the track."""
        return (
            self._line.points[element].section
            if element in self._line.points
            else element * (element in self._line.sections)
        )

    def on_the_track(self) -> list[str]:
        return [self.section_of(element) for element, stage in self.stages.items() if stage in _ON_THE_TRACK]

    def send(self, element: str, *, is_there: bool = False) -> None:
        if element in self.stages:
            raise Refusal(Reason("gang-called-already", element=element))
        self._begin(element, "travelling")
        if is_there:
            self._world.clock.set("gang", element, self._world.clock.now)

    def grant(self, element: str) -> None:
        self._begin(self._at(element, "waiting"), "on-track")

    def recall(self, element: str) -> None:
        own = self._at(element, "on-track", "finished", "waiting")
        self._begin(own, "sent-away" if self.stages[own] == "waiting" else "leaving")

    def _at(self, element: str, *stages: Stage) -> str:
        for own, stage in self.stages.items():
            if stage in stages and element in (own, self.section_of(own)):
                return own
        raise Refusal(Reason("no-gang-there", element=element))

    def _begin(self, element: str, stage: Stage) -> None:
        clock, self.stages[element] = self._world.clock, stage
        if span := _SECONDS.get(stage):
            chance = draw(self._world.settings.seed, "gang", element, stage)
            clock.set("gang", element, clock.now + round(span[0] + (span[1] - span[0]) * chance) * SECOND)

    def _faults(self, element: str) -> list[str]:
        faults = self._world.trackside.state.faults
        return [name for name, fault in faults.items() if element in self._reached_from(fault)]

    def _reached_from(self, fault: Fault) -> Sequence[str]:
        """Shared equipment is mended from any element that it serves, since its alarm names only one of them."""
        line, element = self._line, fault.element
        if element in line.points:
            return line.points[element].with_partner
        if element in line.blocks:
            return element, line.blocks[element].other
        if fault.kind.startswith(PROCESSOR):
            return next(stations for stations in line.two_of_three.values() if element in stations)
        return (element,)

    def _go_on(self, element: str) -> None:
        stage, here = self.stages.pop(element), Speech(element=element)
        if stage in ("leaving", "sent-away"):
            self._call("track-clear", here)
        elif stage != "travelling":
            for fault in self._faults(element):
                self._world.trackside.repair(fault, RAILWAY)
            self._world.faults_changed()
            self._call("work-done" if stage == "on-track" else "repaired", here)
            if stage == "on-track":
                self._begin(element, "finished")
        elif not self._faults(element):
            self._call("no-fault-found", here)
        else:
            self._call("request-possession" if self.section_of(element) else "on-site", here)
            self._begin(element, "waiting" if self.section_of(element) else "repairing")
