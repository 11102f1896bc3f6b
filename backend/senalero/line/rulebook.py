"""One railway's rules, as data."""

from functools import cached_property
from typing import Literal

from senalero.line.schema import Entry, SignalKind

STOP = "stop"
DARK = "dark"


class Aspect(Entry):
    lamps: list[str]
    before: str
    speed: int | None = None
    proceed: bool = True
    on_sight: bool = False
    """It promises the points and not a clear line. A train stops before it takes such an aspect."""
    fallback: str = DARK


class OverlapRelease(Entry):
    seconds: float
    at_speed: float


class ApproachLocking(Entry):
    zone_1_seconds: float
    zone_2_seconds: float
    shunt_seconds: float
    metres: float


class CrossingTimes(Entry):
    warning_seconds: float
    barrier_seconds: float
    margin_seconds: float
    overdue_seconds: float


class Rulebook(Entry):
    name: str
    runs_on: Literal["left", "right"]
    aspects: dict[str, Aspect]
    diverging_aspect: str
    shunt_aspect: str
    call_on_aspect: str
    call_on_from: list[SignalKind]
    shunt_overlap: float
    overlaps: dict[SignalKind, float | Literal["section"]]
    overlap_release: OverlapRelease
    approach_locking: ApproachLocking
    flank_reach: float
    sighting: float
    points_throw_seconds: float
    points_motor_cut_seconds: float
    emergency_release_seconds: float
    confirmation_seconds: float
    on_sight_speed: float
    pass_automatic_after_seconds: float | None = None
    wait_after_overrun_seconds: float
    level_crossings: CrossingTimes
    colours: dict[str, str]

    @cached_property
    def rank(self) -> dict[str, int]:
        """A higher rank allows more."""
        return {aspect: rank for rank, aspect in enumerate(self.aspects)}

    @cached_property
    def proceed(self) -> frozenset[str]:
        return frozenset(name for name, aspect in self.aspects.items() if aspect.proceed)

    @cached_property
    def signals_to_best(self) -> int:
        """How many signals in a row must show proceed for the first to show the best aspect."""
        aspect, signals = STOP, 0
        while aspect != self.best_aspect:
            aspect, signals = self.aspects[aspect].before, signals + 1
        return signals

    @cached_property
    def best_aspect(self) -> str:
        return list(self.aspects)[-1]

    @cached_property
    def announces(self) -> dict[str, str]:
        """For each proceed aspect, the worst that the next signal can be showing."""
        return {aspect.before: name for name, aspect in reversed(self.aspects.items()) if name != DARK}
