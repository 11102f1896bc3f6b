"""Automatic level crossings. They work from their own circuits, apart from the interlocking.

A train calls for one from a fixed distance, unless a signal at stop lies between. The call lasts until its tail has
passed, or until it stands behind such a signal.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

from senalero.field.trackside import Trackside
from senalero.kernel.clock import Clock
from senalero.kernel.events import Outbox
from senalero.kernel.reasons import Reason, Refusal
from senalero.kernel.units import GRAVITY, from_kmh, to_ms
from senalero.line.load import LoadedLine

Phase = Literal["open", "warning", "lowering", "closed", "raising"]
WitnessLight = Literal["dark", "flashing-red", "steady-blue"]


@dataclass
class CrossingState:
    phase: Phase = "open"
    callers: list[str] = field(default_factory=list)
    closed_by_hand: bool = False
    overdue: bool = False
    """It has had more than its time to close, and is not protecting."""


class Crossings:
    def __init__(
        self, loaded: LoadedLine, clock: Clock, outbox: Outbox, trackside: Trackside, states: dict[str, CrossingState]
    ) -> None:
        self._line, self._clock, self._outbox, self._trackside = loaded.line, clock, outbox, trackside
        self._rule = loaded.line.rulebook.level_crossings
        self.states = states or {name: CrossingState() for name in self._line.crossings}
        self.alert_drivers: Callable[[list[str]], None] = lambda numbers: None
        self.reach = {name: self._strike_in(loaded, name) for name in self._line.crossings}
        """Metres from which a train calls."""
        trackside.on_crossing_fault = self._work
        clock.on("crossing", self._phase_ended)
        clock.on("crossing-overdue", self._became_overdue)

    def _strike_in(self, loaded: LoadedLine, name: str) -> float:
        """Far enough that it is protecting before any train would have to brake for it."""
        line, crossing = self._line, self._line.crossings[name]
        line_speed = max(line.tracks[line.edge(way).track].speed_kmh for way, _ in crossing.places)
        steepest = GRAVITY * max(abs(edge.permille) for edge in line.edges) / 1000
        seconds, reach = crossing.warning_seconds + crossing.barrier_seconds + self._rule.margin_seconds, 0.0
        for train in loaded.timetable.trains.values():
            speed = from_kmh(min(line_speed, train.max_speed))
            braking = 0 if crossing.pedestrian else speed**2 / (2 * (train.braking - steepest))
            reach = max(reach, speed * seconds + braking)
        return reach

    def is_protecting(self, name: str) -> bool:
        return self.states[name].phase == "closed" and not self._trackside.has(name, "crossing-manual")

    def witness(self, name: str) -> WitnessLight:
        """The driver's signal."""
        if self.states[name].callers and self.is_protecting(name):
            return "steady-blue"
        return "flashing-red" if self.states[name].callers or self._trackside.has(name, "crossing-manual") else "dark"

    def call(self, name: str, number: str, *, on: bool) -> None:
        state = self.states[name]
        state.callers = [each for each in state.callers if each != number] + [number] * on
        self._work(name)

    def close_by_hand(self, name: str, *, on: bool) -> None:
        if not on and not self.states[name].closed_by_hand:
            raise Refusal(Reason("not-closed-by-hand", element=name))
        self.states[name].closed_by_hand = on
        self._work(name)

    def _work(self, name: str) -> None:
        state, crossing = self.states[name], self._line.crossings[name]
        wanted = bool(state.callers) or state.closed_by_hand
        if wanted and state.phase == "open":
            self._enter(name, "warning", crossing.warning_seconds)
        elif wanted and state.phase == "raising":
            # The road is still under its lights, so a second train needs no new warning.
            self._enter(name, "lowering", crossing.barrier_seconds)
        elif not wanted and state.phase == "warning":
            self._enter(name, "open")
        elif not wanted and state.phase in ("lowering", "closed"):
            self._enter(name, "raising", crossing.barrier_seconds)
        elif (state.phase, self._is_jammed(name)) == ("closed", True):
            self._enter(name, "lowering")
        elif state.phase == "lowering" and self._clock.due("crossing", name) is None and not self._is_jammed(name):
            self._enter(name, "lowering", crossing.barrier_seconds)
        if not wanted or self.is_protecting(name):
            state.overdue = False
            self._clock.cancel("crossing-overdue", name)
        elif not state.overdue and self._clock.due("crossing-overdue", name) is None:
            self._clock.set(
                "crossing-overdue", name, self._clock.now + to_ms(self._rule.overdue_seconds + crossing.warning_seconds)
            )
        self._outbox.changed("crossings", name)
        self.alert_drivers(state.callers)

    def _is_jammed(self, name: str) -> bool:
        return self._trackside.has(name, "crossing-failed")

    def _enter(self, name: str, phase: Phase, seconds: float | None = None) -> None:
        if phase != self.states[name].phase and phase in ("warning", "closed", "open"):
            self._outbox.tell(f"crossing-{phase}", name)
        self.states[name].phase = phase
        self._clock.cancel("crossing", name)
        if seconds is not None:
            self._clock.set("crossing", name, self._clock.now + to_ms(seconds))

    def _phase_ended(self, name: str) -> None:
        phase = self.states[name].phase
        if phase == "warning":
            self._enter(name, "lowering", self._line.crossings[name].barrier_seconds)
        elif phase == "raising":
            self._enter(name, "open")
        elif not self._is_jammed(name):
            self._enter(name, "closed")
        self._work(name)

    def _became_overdue(self, name: str) -> None:
        self.states[name].overdue = True
        self._outbox.tell("crossing-unprotected", name)
        self._work(name)
