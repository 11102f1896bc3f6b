"""The catalogue of faults that a trainer can inject."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from senalero.line.model import Line


class FaultKind(NamedTuple):
    group: Literal["sections", "points", "signals", "crossings", "blocks", "stations"]
    wrong_side: bool = False
    """It hides a danger, so no interlocking can be safe against it."""


@dataclass(frozen=True)
class Fault:
    kind: str
    element: str


LAMP = "lamp-"

_KINDS = {
    "section-occupied": FaultKind("sections"),
    "section-disturbed": FaultKind("sections"),
    "section-no-detection": FaultKind("sections", wrong_side=True),
    "points-no-detection": FaultKind("points"),
    "points-obstructed": FaultKind("points"),
    "points-cranked": FaultKind("points"),
    "points-trailed": FaultKind("points"),
    "crossing-failed": FaultKind("crossings"),
    "crossing-manual": FaultKind("crossings"),
    "block-link": FaultKind("blocks"),
    "mains-failure": FaultKind("stations"),
    "generator-failure": FaultKind("stations"),
    "battery-failure": FaultKind("stations"),
}


def fault_kinds(line: Line) -> dict[str, FaultKind]:
    """Each lamp of the rulebook's signals can fail too."""
    lamps = (lamp for aspect in line.rulebook.aspects.values() for lamp in aspect.lamps)
    return _KINDS | {LAMP + lamp: FaultKind("signals") for lamp in lamps}
