"""The referee's judgement of a movement authority: whether all the track that it covers is still held for its train."""

from collections import defaultdict

from senalero.assurance.sightlines import Sightlines
from senalero.field.train import Train
from senalero.world.world import World

_ODOMETRY = 25.0
"""Metres at an authority's end that are left unjudged."""
_WITHOUT_NOTICE = 500.0


class Authorities:
    def __init__(self, world: World, sight: Sightlines) -> None:
        self._world, self._line, self._sight = world, world.line, sight
        self._sending_end = {way: end.id for end in world.line.blocks.values() for way in end.outward}
        self._stations_of: dict[str, set[str]] = {}
        self._over: dict[str, set[str]] = defaultdict(set)
        for train in world.traffic.trains.values():
            self.note(train)

    def trains_over(self, station: str) -> list[str]:
        """Those whose authority a change there could leave unsound."""
        return sorted(self._over[station])

    def note(self, train: Train) -> None:
        """Where its authority reaches, and a little further, since it is not judged again for a small change."""
        self.forget(train)
        if train.cab and train.cab.level and train.ways:
            line, reach = self._line, train.cab.authority_ends - train.front_way_ends + _WITHOUT_NOTICE
            ways = self._sight.road(train.ways[-1], reach * train.cab.wheel).ways
            stations = {line.sections[line.edge(way).section].station for way in (train.ways[-1], *ways)}
            stations |= {line.blocks[self._sending_end[way]].station for way in ways if way in self._sending_end}
            self._stations_of[train.number] = stations
            for station in stations:
                self._over[station].add(train.number)

    def forget(self, train: Train) -> None:
        for station in self._stations_of.pop(train.number, ()):
            self._over[station].discard(train.number)

    def first_unlocked(self, train: Train) -> str:
        """The first section that it may run onto and that is neither locked nor, on the open line, set its way."""
        line, cab, interlocking = self._line, train.cab, self._world.interlocking
        if not (cab and cab.level) or train.left_by:
            return ""
        run, etcs = train.piece.at(self._world.clock.now)[0], self._world.etcs
        assert etcs
        unit = etcs.fleet.units[train.number].state
        # An odometer that reads short puts the end further off than it was given, by all it has lost since its group.
        lost = max(0.0, run - (unit.last_group_at - unit.offset) / cab.wheel) * max(0.0, 1 - cab.wheel)
        reach = (cab.authority_ends - run) * cab.wheel - lost - _ODOMETRY - (train.front_way_ends - run)
        if reach <= 0:
            return ""
        under = {line.edge(way).section for way in train.ways}
        before, in_station, road = train.ways[-1], False, self._sight.road(train.ways[-1], reach)
        for way in road.ways:
            if signal := line.signal_after.get(before):
                in_station = signal.kind != "block"
            section, end, before = line.edge(way).section, self._sending_end.get(way), way
            if section in under:
                continue
            routes = (line.routes[name] for name in interlocking.locks.holders(section))
            is_locked = any(way in route.path.ways for route in routes)
            if not is_locked and (in_station or line.sections[section].junctions):
                return section
            if end and not interlocking.memory.blocks[end].startswith("sending"):
                return section
        return ""
