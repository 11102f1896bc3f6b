"""A little traffic for a line that has none: from each boundary as far as the routes lead, and back from a terminus."""

from collections.abc import Iterator
from dataclasses import dataclass
from heapq import heappop, heappush
from math import ceil
from pathlib import Path
from typing import Any

from senalero.exchange.writing import write
from senalero.kernel.units import GRAVITY, from_kmh
from senalero.line.aspects import signal_ahead
from senalero.line.checks import check_trains
from senalero.line.load import LoadedLine
from senalero.line.model import SIGNAL_STANDOFF, Line, Platform, Route, Way, direction_of
from senalero.line.schema import TimetableEntry
from senalero.line.source import FileMistakes, Source
from senalero.line.timetable_file import read_timetable

Data = dict[str, Any]

_MOST_TRAINS, _MOST_TRIED = 4, 12
_LENGTH, _EMERGENCY_BRAKING = 70, 1.2
_OPENS, _CLOSES, _LEAST_INTERVAL, _TURN_ROUND, _PER_STOP = 6 * 60, 23 * 60, 15, 5, 1.5
"""Minutes."""
_WRONG_LINE, _BRANCH_LINE, _FURTHER = 3, 500, 1000
"""In turnouts; metres of run that are worth one turnout; metres by which a terminus must beat a boundary."""


@dataclass
class _Trip:
    ways: list[Way]
    enters: str
    leaves: str
    metres: float


def with_traffic(loaded: LoadedLine) -> str | None:
    """The line's text with a timetable added. Nothing if it has one, or if no train can run."""
    source = loaded.source
    if "timetable" in source.data or "services" not in (timetable := default_timetable(loaded.line)):
        return None
    text = f"{source.text.rstrip()}\n{write({'timetable': timetable}, [], {})}"
    try:
        return text if "timetable" in Source(source.file, text).data else None
    except FileMistakes:
        # A file all in braces, or all indented, cannot be added to.
        return None


def default_timetable(line: Line) -> Data:
    """Trains that would share track run one after another, so that none waits for another."""
    finder, trains = _Finder(line), {"unit": _train(line)}
    booked: list[tuple[set[str], int]] = []
    services: Data = {}
    for trips in finder.workings():
        sections = {line.edge(way).section for trip in trips for way in trip.ways}
        minute = max((ends for used, ends in booked if not used.isdisjoint(sections)), default=0)
        added: Data = {}
        for trip in trips:
            name = f"T{len(services) + len(added) + 1}"
            if added:
                next(iter(added.values()))["then"] = name
            number = 1000 * (len(services) + len(added) + 1) + (1 if direction_of(trip.ways[0]) == "up" else 2)
            route, minutes = finder.timed(trip, trains["unit"]["max_speed"])
            added[name] = {"train": "unit", "number": number, "first": _OPENS + minute, **route}
            minute += minutes + (1 if trip.leaves else _TURN_ROUND)
        if _OPENS + minute < _CLOSES and _can_run(line, trains, added):
            services |= added
            booked.append((sections, minute))
        if len(booked) == _MOST_TRAINS:
            break
    every = max(_LEAST_INTERVAL, 5 * ceil(max((ends for _, ends in booked), default=0) / 5))
    repeats = (_CLOSES - _OPENS) // every - 1
    services = {name: _clocked(service, every, repeats) for name, service in services.items()}
    return {"opens": _clock(_OPENS), "trains": trains, "services": services} if services else {"trains": trains}


def _train(line: Line) -> Data:
    """As fast as the rulebook's approach locking allows."""
    locking = line.rulebook.approach_locking
    braking = _EMERGENCY_BRAKING - GRAVITY * max(abs(edge.permille) for edge in line.edges) / 1000
    reach, seconds = locking.metres - SIGNAL_STANDOFF, locking.zone_2_seconds
    fits = (
        kmh
        for kmh in range(120, 10, -10)
        if from_kmh(kmh) ** 2 < 2 * braking * reach and from_kmh(kmh) < braking * seconds
    )
    figures = {"length": _LENGTH, "max_speed": next(fits, 10), "acceleration": 0.8, "full_power_from": 40}
    return figures | {"braking": 0.7, "emergency_braking": _EMERGENCY_BRAKING}


def _clock(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"


def _clocked(service: Data, every: int, repeats: int) -> Data:
    start = {"train": service["train"], "number": service["number"], "first": _clock(service["first"])}
    repeating = {"last": _clock(service["first"] + repeats * every), "every": every} if repeats > 0 else {}
    return start | repeating | {key: value for key, value in service.items() if key not in start}


def _can_run(line: Line, trains: Data, services: Data) -> bool:
    source, once = Source(Path("timetable"), "{}"), {name: _clocked(each, 0, 0) for name, each in services.items()}
    entry = TimetableEntry.model_validate({"trains": trains, "services": once})
    check_trains(line, read_timetable(entry, line, source, (), {}), source, ())
    return not source.errors


class _Finder:
    def __init__(self, line: Line) -> None:
        self._line = line
        self._platforms = {
            line.locate(each.track, (each.pk_start + each.pk_end) / 2, "up")[0] >> 1: each for each in line.platforms
        }
        """By the edge at its middle."""
        self._left_by: list[str] = []

    def workings(self) -> Iterator[list[_Trip]]:
        line = self._line
        portals = [p for p in line.portals.values() if line.tracks[p.track].normal != direction_of(p.inward ^ 1)]
        starts = [(portal.inward, portal.id) for portal in portals][:_MOST_TRIED]
        if not any(signal_ahead(line, way) for way, _ in starts):
            berths = sorted(filter(self._holds_a_train, self._platforms), key=lambda edge: line.edges[edge].pk_start)
            starts = [(2 * edge, "") for edge in berths[:2]] + [(2 * edge + 1, "") for edge in berths[-2:]]
        served: set[tuple[Way, str]] = set()
        for way, enters in starts * 2:
            for trip in self._trips(way, enters, served):
                back = [] if trip.leaves else self._trips(trip.ways[-1] ^ 1, "", set())[:1]
                if trip.leaves or back:
                    self._left_by += [each.leaves for each in (trip, *back)]
                    passed = (self._platforms[each >> 1].station for each in trip.ways if each >> 1 in self._platforms)
                    served |= {(way, place) for place in (trip.leaves, *passed)}
                    yield [trip, *back]
                    break

    def _holds_a_train(self, edge: int) -> bool:
        platform = self._platforms.get(edge)
        return bool(platform and (platform.pk_end - platform.pk_start) * 1000 > _LENGTH + SIGNAL_STANDOFF + 1)

    def _trips(self, first: Way, enters: str, served: set[tuple[Way, str]]) -> list[_Trip]:
        """The best first: long, straight, and to where no other train goes."""
        line, lead = self._line, [first]
        if not (signal := signal_ahead(line, first)):
            return []
        while lead[-1] not in line.signal_after:
            lead.append(line.onward[lead[-1]][0].way)
        came_by: dict[str, Route | None] = {}
        queue: list[tuple[int, float, str, str]] = [(0, 0.0, signal, "")]
        ends: list[tuple[float, float, str, Way | None]] = []
        while queue:
            cost, metres, at, route_id = heappop(queue)
            if at in came_by:
                continue
            came_by[at] = last = line.routes.get(route_id)
            worth = metres - _BRANCH_LINE * cost
            if at in line.portals:
                ends.append((worth + _FURTHER * (1 - self._left_by.count(at)), metres, at, None))
            ends += [
                (worth, metres, at, way) for way in (last.path.ways if last else ()) if self._holds_a_train(way >> 1)
            ]
            for route in line.routes_from.get(at, []):
                if not route.is_on_sight:
                    against = line.tracks[line.edge(way := route.path.ways[-1]).track].normal == direction_of(way ^ 1)
                    heappush(
                        queue,
                        (
                            cost + route.turnouts + _WRONG_LINE * against,
                            metres + route.path.length,
                            route.exit,
                            route.id,
                        ),
                    )
        trips = []
        ends = [e for e in ends if (first, e[2] if e[3] is None else self._platforms[e[3] >> 1].station) not in served]
        for _, metres, at, stop in sorted(ends, key=lambda end: -end[0])[:_MOST_TRIED]:
            backwards, signal = list[Way](), at
            while route_in := came_by[signal]:
                backwards += reversed(route_in.path.ways)
                signal = route_in.entry
            ways = lead + backwards[::-1]
            if stop is None:
                trips.append(_Trip(ways, enters, at, metres))
            elif enters or self._platforms[stop >> 1].station != self._platforms[first >> 1].station:
                trips.append(_Trip(ways[: ways.index(stop) + 1], enters, "", metres))
        return trips

    def timed(self, trip: _Trip, top_kmh: int) -> tuple[Data, int]:
        """Its ends and calls as a timetable has them, and the minutes that it takes."""
        line, minute = self._line, 0.0
        calls: dict[str, tuple[Platform, int]] = {}
        terminus = None if trip.leaves else self._platforms[trip.ways[-1] >> 1]
        for index, way in enumerate(trip.ways):
            minute += 1.2 * line.edge(way).length / from_kmh(min(top_kmh, line.edge(way).speed_kmh)) / 60
            platform = self._platforms.get(way >> 1)
            if (
                platform
                and platform.station not in calls
                and (not terminus or terminus is platform or terminus.station != platform.station)
            ):
                minute = ceil(minute + _PER_STOP) if index or trip.enters else 0
                calls[platform.station] = platform, minute
        ends = {key: value for key, value in (("enters", trip.enters), ("leaves", trip.leaves)) if value}
        stops = [{"at": code, "track": line.tracks[p.track].name, "minute": at} for code, (p, at) in calls.items()]
        return ends | {"calls": stops}, ceil(minute) + 1
