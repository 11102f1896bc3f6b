"""Failures, MTBF, MTTR and availability, from the history of the alarms that name a piece of equipment."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any


@dataclass
class Outage:
    equipment: str
    element: str
    what: dict[str, Any]
    start: float
    end: float | None = None


@dataclass
class ReliabilityFigures:
    equipment: str
    element: str
    failures: int
    down_s: float
    mtbf_s: float
    mttr_s: float | None
    """Nothing, until one has been repaired."""
    availability: float


def outages_in(events: Iterable[Mapping[str, Any]]) -> list[Outage]:
    """Oldest first. One that was under way when the log begins is not counted."""
    found, lasting = [], {}
    for event in events:
        key = event.get("equipment"), event.get("element")
        if event["type"] == "alarm-raised" and key[0] and key not in lasting:
            lasting[key] = Outage(event["equipment"], event["element"], event["what"], event["time"])
            found.append(lasting[key])
        elif event["type"] == "alarm-cleared" and key in lasting:
            lasting.pop(key).end = event["time"]
    return found


def figures_of(outages: Iterable[Outage], since: float, now: float) -> list[ReliabilityFigures]:
    """For each piece that has failed, the least available first."""
    by_piece: dict[tuple[str, str], list[Outage]] = {}
    for outage in outages:
        by_piece.setdefault((outage.equipment, outage.element), []).append(outage)
    found = []
    for piece, own in by_piece.items():
        repairs = [each.end - each.start for each in own if each.end is not None]
        down = sum((now if each.end is None else each.end) - each.start for each in own)
        up, mttr = now - since - down, sum(repairs) / len(repairs) if repairs else None
        found.append(
            ReliabilityFigures(*piece, len(own), down, up / len(own), mttr, up / (now - since) if now > since else 1.0)
        )
    return sorted(found, key=lambda each: each.availability)
