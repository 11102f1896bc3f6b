"""Commands as they are typed at the desk: `MNEMONIC STATION ELEMENT [ELEMENT]`, in any case."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal

from senalero.interlocking.interlocking import Interlocking
from senalero.kernel.equipment import Position
from senalero.kernel.events import Outbox
from senalero.kernel.reasons import Reason, Refusal, invalid
from senalero.line.model import Line, Route, other
from senalero.line.routes import runs_from


@dataclass(frozen=True)
class Command:
    takes: Literal["route", "signal", "points"]
    carry_out: Callable[["Desk", str], None] | None = None


def set_text(line: Line, chain: list[Route]) -> str:
    return f"I {chain[0].station} {line.signals[chain[0].entry].name} {chain[-1].destination}"


def element_text(mnemonic: str, element: str) -> str:
    return f"{mnemonic} {element.replace(':', ' ')}"


class Desk:
    def __init__(self, line: Line, outbox: Outbox, interlocking: Interlocking) -> None:
        self._line, self._outbox, self._interlocking = line, outbox, interlocking
        self.on_route_commanded: Callable[[Route], None] = lambda route: None
        self.on_route_taken_back: Callable[[Route], None] = lambda route: None
        self._stations = {code.upper(): code for code in line.stations}
        self._signals = {name.upper(): name for name in line.signals}
        self._points = {name.upper(): name for name in line.points}

    def command(self, text: str, actor: str) -> None:
        """Carries the command out and logs it, or raises a refusal and changes nothing."""
        # Phones and word processors curl the apostrophe of E'1.
        words = text.upper().translate(str.maketrans("\u2019\u00b4\u2032`,", "'''' ")).split()
        if not words or words[0] not in COMMANDS:
            raise invalid("unknown-command", field="text", given=" ".join(words[:1]), known=", ".join(COMMANDS))
        mnemonic, command = words[0], COMMANDS[words[0]]
        if len(words) not in ((4, 5) if command.takes == "route" else (3,)):
            raise invalid("command-shape", field="text", mnemonic=mnemonic, takes=command.takes)
        station = self._stations.get(words[1])
        if station is None:
            raise invalid("unknown-station", field="text", given=words[1], known=", ".join(self._stations))
        element = (self._points if command.takes == "points" else self._signals).get(f"{words[1]}:{words[2]}")
        if element is None:
            code = "unknown-points" if command.takes == "points" else "unknown-signal"
            raise invalid(code, field="text", station=station, given=words[2])
        if command.carry_out:
            with self._outbox.led_by("command", element, actor=actor, text=element_text(mnemonic, element)):
                command.carry_out(self, element)
            return
        chain = self._chain(element, words[3:])
        with self._outbox.led_by("command", element, actor=actor, text=set_text(self._line, chain)):
            self._interlocking.set_routes(chain)
        for route in chain:
            self.on_route_commanded(route)

    def _chain(self, signal: str, destination: list[str]) -> list[Route]:
        """The destination is as in the control table, or a station and its signal."""
        runs = runs_from(self._line, self._line.signals[signal])
        for name, chain in runs.items():
            if ":".join(destination) in (name.upper(), chain[-1].exit.upper()):
                return chain
        if self._line.signals[signal].kind == "block":
            raise Refusal(Reason("automatic-signal", signal=signal))
        raise invalid("no-such-route", field="text", signal=signal, given=" ".join(destination), known=", ".join(runs))

    def _cancel(self, signal: str) -> None:
        self.on_route_taken_back(self._interlocking.cancel_route(signal))

    def _close(self, signal: str) -> None:
        if route := self._interlocking.close_signal(signal):
            self.on_route_taken_back(route)

    def _free(self, signal: str) -> None:
        self._interlocking.free_block_signal(signal)

    def _fleet(self, signal: str, *, on: bool) -> None:
        self._interlocking.set_fleeting(signal, on=on)

    def _throw(self, points: str, *, to: Position | None) -> None:
        self._interlocking.move_points(points, to or other(self._interlocking.memory.commanded[points]))


COMMANDS = {
    "I": Command("route"),
    "DAI": Command("signal", Desk._cancel),
    "CS": Command("signal", Desk._close),
    "NPS": Command("signal", Desk._free),
    "SA": Command("signal", partial(Desk._fleet, on=True)),
    "ASA": Command("signal", partial(Desk._fleet, on=False)),
    "MA": Command("points", partial(Desk._throw, to=None)),
    "AN": Command("points", partial(Desk._throw, to="normal")),
    "AI": Command("points", partial(Desk._throw, to="reverse")),
}
