"""One railway's rules, as data."""

from functools import cached_property
from typing import Literal

from senalero.line.schema import Entry, SignalKind

STOP = "stop"


class Aspect(Entry):
    lamps: list[str]
    before: str
    speed: int | None = None


class OverlapRelease(Entry):
    seconds: float
    at_speed: float


class ApproachLocking(Entry):
    seconds: float
    metres: float


class AfterPassingAtStop(Entry):
    wait_seconds: float
    speed: float


class Rulebook(Entry):
    name: str
    runs_on: Literal["left", "right"]
    aspects: dict[str, Aspect]
    diverging_aspect: str
    overlaps: dict[SignalKind, float | Literal["section"]]
    overlap_release: OverlapRelease
    approach_locking: ApproachLocking
    flank_reach: float
    sighting: float
    points_throw_seconds: float
    after_passing_at_stop: AfterPassingAtStop
    colours: dict[str, str]

    @cached_property
    def rank(self) -> dict[str, int]:
        """Stop is 0, and a higher rank allows more."""
        return {aspect: rank for rank, aspect in enumerate(self.aspects)}

    @cached_property
    def best_aspect(self) -> str:
        return list(self.aspects)[-1]

    @cached_property
    def announces(self) -> dict[str, str]:
        """For each proceed aspect, the worst that the next signal can be showing."""
        return {aspect.before: name for name, aspect in reversed(self.aspects.items())}
