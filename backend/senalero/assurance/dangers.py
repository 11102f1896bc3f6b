"""The referee's judgement of a signal: what really lies beyond it, against what it shows."""

from collections import defaultdict
from typing import NamedTuple
from weakref import WeakKeyDictionary

from senalero.assurance.sightlines import Road, Sightlines
from senalero.field.train import Train
from senalero.line.model import Line, Way

_FURTHEST = 20_000.0
"""Metres. Against the traffic no signal ends the search."""


class _Reach(NamedTuple):
    """Worked out from the plan alone, so that a checkpoint need not hold it and a line's railways can share it."""

    signals_over: list[list[str]]
    """For each edge, the signals whose road or overlap it can be part of."""
    rivals: dict[str, list[str]]
    """For each signal, the others whose road could share rails or a junction with its own."""


_REACHES: WeakKeyDictionary[Line, _Reach] = WeakKeyDictionary()


def _reach_of(line: Line, arriving_at: dict[str, list[Way]]) -> _Reach:
    reach = _Reach([[] for _ in line.edges], {name: [] for name in line.signals})
    starting = [signal for signal in line.signals.values() if line.routes_from[signal.id]]
    for signal in starting:
        for edge in _edges_within(line, 2, signal.way):
            reach.signals_over[edge].append(signal.id)
    roads = {signal.id: _edges_within(line, 1, signal.way) for signal in starting}
    leading_over: dict[int, set[str]] = defaultdict(set)
    for name, edges in roads.items():
        for edge in edges:
            leading_over[edge].add(name)
    for name, edges in roads.items():
        ends = (line.node_after[way].element for edge in edges for way in (2 * edge, 2 * edge + 1))
        met = {*edges, *(way >> 1 for end in ends for way in arriving_at.get(end, ()))}
        reach.rivals[name] = sorted({other for edge in met for other in leading_over[edge]} - {name})
    return reach


def _edges_within(line: Line, blocks: int, start: Way) -> list[int]:
    pending, seen = [(start, 0, 0.0)], set()
    while pending:
        way, passed, metres = pending.pop()
        for step in line.onward[way]:
            further = step.way, passed + (step.way in line.signal_after)
            if further not in seen:
                seen.add(further)
                if further[1] < blocks and metres < _FURTHEST:
                    pending.append((*further, metres + line.edge(step.way).length))
    return sorted({way >> 1 for way, _ in seen})


class Dangers:
    def __init__(self, line: Line, sight: Sightlines, lamps: dict[str, str]) -> None:
        self._line, self._sight, self._lamps, self._proceed = line, sight, lamps, line.rulebook.open
        self._aspects, self._rank, self._overlaps = line.rulebook.aspects, line.rulebook.rank, line.rulebook.overlaps
        if line not in _REACHES:
            _REACHES[line] = _reach_of(line, sight.arriving_at)
        self.signals_over, self._rivals = _REACHES[line]

    def first_beyond(self, signal: str) -> tuple[str, list[Train]] | None:
        """A finding, and the trains concerned."""
        return self._first_beyond(signal) if self._lamps[signal] in self._proceed else None

    def junctions_beyond(self, signal: str) -> list[str]:
        return self._road_from(signal).junctions

    def _first_beyond(self, signal: str) -> tuple[str, list[Train]] | None:
        line, sight, lamps = self._line, self._sight, self._lamps
        if (lineside := line.signals[signal]).is_announcer:
            if self._promises_too_much(signal, self._road_from(signal)):
                return "aspect-too-high", []
            return None
        shown = self._aspects[lamps[signal]]
        road, on_sight = sight.road(lineside.way, shunting=shown.shunting), shown.on_sight
        if road.bad_points:
            return "proceed-over-unset-points", []
        if (trains := sight.trains_on(road)) and not on_sight:
            return "proceed-into-train", trains
        crossed = road.ways
        for junction in road.junctions:
            crossed = crossed + sight.arriving_at[junction]
        for other in self._rivals[signal]:
            if lamps[other] in self._proceed and _cross(road, self._road_from(other)):
                return "conflicting-proceeds", []
        for train in sight.trains_towards(crossed):
            theirs = sight.road_of(train)
            follows = on_sight and not {*road.ways}.isdisjoint(train.ways)
            if _cross(road, theirs) and not follows:
                return "proceed-across-train", [train]
        if road.junctions and not on_sight and self._hides_a_turnout(signal, road):
            return "aspect-too-high", []
        if road.signal and not on_sight:
            exit_signal = line.signals[road.signal]
            if rule := self._overlaps[exit_signal.kind]:
                overlap = sight.road(exit_signal.way, None if rule == "section" else rule)
                if overlap.bad_points:
                    return "overlap-not-set", []
                if trains := sight.trains_on(overlap):
                    return "overlap-not-clear", trains
            if self._promises_too_much(signal, road):
                return "aspect-too-high", []
        return None

    def _hides_a_turnout(self, signal: str, road: Road) -> bool:
        line, rank = self._line, self._line.rulebook.rank
        turnouts = (line.points[name] for name in road.junctions if name in line.points and not line.points[name].trap)
        edges = {way >> 1 for way in (line.signals[signal].way, *road.ways)}
        diverges = any(points.legs["reverse"] >> 1 in edges for points in turnouts)
        most = [rank[case.to] for case in line.rulebook.lowerings if case.when == "turnout"]
        return diverges and any(rank[self._lamps[signal]] > each for each in most)

    def _promises_too_much(self, signal: str, road: Road) -> bool:
        line, rank, shown, beyond = self._line, self._rank, self._lamps[signal], self._lamps[road.signal]
        if not self._aspects[shown].proceed:
            return False
        if line.signals[signal].kind == "repeater" or line.signals[road.signal].marker:
            return rank[shown] > rank[beyond]
        if rank[shown] <= rank[self._aspects[beyond].before]:
            return False
        announcers = (line.announcer_after.get(way) for way in road.ways)
        return not (line.signals[signal].is_main and any(each and each.kind == "distant" for each in announcers))

    def _road_from(self, signal: str) -> Road:
        shunting = self._aspects[self._lamps[signal]].shunting
        return self._sight.road(self._line.signals[signal].way, shunting=shunting)


def _cross(first: Road, second: Road) -> bool:
    shared_rails = not {way >> 1 for way in first.ways}.isdisjoint(way >> 1 for way in second.ways)
    return shared_rails or not set(first.junctions).isdisjoint(second.junctions)
