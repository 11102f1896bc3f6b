"""What a driver knows of the line ahead: route knowledge, notices, the last signal passed and the signals in sight."""

from dataclasses import dataclass, field
from math import inf, sqrt
from typing import Literal, NamedTuple, cast

from senalero.field.notices import Notices
from senalero.field.reading import Reader, Reading
from senalero.field.route_knowledge import Knowledge, RouteKnowledge
from senalero.field.trackside import Trackside
from senalero.field.train import Train, signal_obeyed
from senalero.kernel.protection import Button
from senalero.kernel.units import from_kmh
from senalero.line.model import CLEARANCE, SIGNAL_STANDOFF, Line, Platform, Signal, Way
from senalero.line.rulebook import STOP, Aspect
from senalero.line.services import Service

HAIR = 1e-6
"""Metres that rounding can account for."""

AT_THE_MARK, _NEAR_THE_MARK = 0.5, 20.0
_TO_SPARE = 200.0
_WITHIN_OVERRIDE = 90.0
"""Metres from a signal at which a driver may press override, and still pass before it lapses."""


class Target(NamedTuple):
    """A speed to be down to at an odometer reading. `fall` is the worst pull of gravity on the way there, in m/s²."""

    run: float
    speed: float
    fall: float
    kind: Literal["limit", "signal", "call"] = "limit"


@dataclass(slots=True)
class Outlook:
    ceiling: float
    climb: float = 0.0
    """The deceleration that gravity gives the whole train, in m/s²."""
    targets: list[Target] = field(default_factory=list)
    marks: list[float] = field(default_factory=list)
    """Odometer readings at which the outlook changes."""
    in_sight: list[str] = field(default_factory=list)
    crossings: list[tuple[str, float, float]] = field(default_factory=list)
    """Level crossings before the next signal at stop, with their odometer reading and the fall on the way."""
    called_on: bool = False
    """It is about to take an aspect for running on sight."""
    obstructed: bool = False
    """What it will stop for next may go without any signal changing."""
    call: tuple[int, Platform, float] | None = None
    """The next call on this path: its index, its platform and the odometer reading of the stop."""
    stale_at: int | None = None
    """When the driver will stop counting on the last signal."""
    buttons: tuple[Button, ...] = ()
    """To press, at a stand, before the train protection will let the train past the signal ahead."""


@dataclass(slots=True)
class _Ahead:
    """The driver's mind as the look goes along the line."""

    outlook: Outlook
    run: float
    now: int
    reading: Reading
    shunting: bool
    trusted_until: int
    """Nothing, once a signal has been seen or reckoned with."""


class Lookout:
    def __init__(
        self, line: Line, trackside: Trackside, notices: Notices, trains: dict[str, Train], reach: float
    ) -> None:
        self._line, self._trackside, self._notices, self._trains = line, trackside, notices, trains
        self._sight, self._aspects = max(row.main for row in line.rulebook.sighting), line.rulebook.aspects
        self._route = RouteKnowledge(line, max(reach, self._sight))
        self._ways, self._steepest = self._route.ways, self._route.steepest
        self.reader = Reader(line)

    def look(self, train: Train, service: Service, run: float, now: int) -> Outlook:
        reading, known = _in_mind(train), self._route.for_train(service)
        top = known.top
        if reading.limit or train.cruise_kmh:
            top = min(top, from_kmh(min(reading.limit or inf, train.cruise_kmh or inf)))
        outlook = Outlook(0.0 if train.failed or train.stopped_by_desk else top, 0.0, [], [], [], [])
        self._look_underneath(train, known, run, outlook)
        if not train.left_by:
            outlook.marks.append(train.front_way_ends)
            trusted_until = train.read_at + known.trusted_ms
            ahead = _Ahead(outlook, run, now, reading, train.shunting, trusted_until if trusted_until > 0 else 1)
            self._look_ahead(train, service, known, ahead)
            on_sight = train.on_sight or train.may_pass or outlook.called_on or self.has_company(train)
            if on_sight and not train.careless:
                self._look_for_obstacles(train, run, now, outlook)
        return outlook

    def call_made(self, train: Train, service: Service, outlook: Outlook) -> tuple[int, Platform, float] | None:
        """The call that a train at a stand is making: at the mark, past it, or as near as a user or a cab allows."""
        run = train.piece.run
        for way, start in train.track_under(self._line):
            for offset, platform in self._ways[way].stops:
                index = _call_at(platform, train, service)
                if index is not None and run - train.length < start + offset < run:
                    return index, platform, start + offset
        is_parked = train.national and train.national.at_platform
        near_enough = _NEAR_THE_MARK if train.driver or train.cab or is_parked else AT_THE_MARK
        return outlook.call if outlook.call and outlook.call[2] - run < near_enough else None

    def has_company(self, train: Train) -> bool:
        """Whether another train is in the section of its front, where no signal can keep them apart."""
        section = self._line.edges[train.ways[-1] >> 1].section
        under = self._trackside.edges_under_trains(section)
        return under > 1 and under > sum(self._line.edge(way).section == section for way in train.ways)

    def _look_for_obstacles(self, train: Train, run: float, now: int, outlook: Outlook) -> None:
        """On sight a driver stops short of another train, and of points that are not set."""
        line, way = self._line, cast(Way | None, train.ways[-1])
        start = train.front_way_ends - line.edge(train.ways[-1]).length
        while way is not None and start < run + self._sight:
            length = line.edge(way).length
            places = []
            for other in self._trains.values():
                if other is not train and (near := self._nearest(other, way, now)) is not None:
                    # A train that is coming the other way needs half the distance itself.
                    coming = way ^ 1 in other.ways and bool(other.piece.speed or other.piece.acceleration)
                    places.append((run + start + near) / 2 if coming else start + near)
            if self._trackside.is_set_against(way):
                trailing = len(line.onward[way]) == 1
                places.append(start + length - CLEARANCE["points"] * trailing)
            if ahead := [place for place in places if place > run]:
                stop = Target(min(ahead) - SIGNAL_STANDOFF, 0.0, self._steepest, "signal")
                outlook.obstructed = all(target.speed or target.run > stop.run for target in outlook.targets)
                outlook.targets.append(stop)
                return
            way, start = self._trackside.way_after(way), start + length

    def _nearest(self, other: Train, way: Way, now: int) -> float | None:
        """The offset along a way at which another train begins, if it is on it."""
        run, length = other.piece.at(now)[0], self._line.edge(way).length
        for own, start in other.track_under(self._line):
            if own >> 1 == way >> 1:
                return max(0.0, run - other.length - start if own == way else length - (run - start))
        return None

    def _look_underneath(self, train: Train, known: Knowledge, run: float, outlook: Outlook) -> None:
        """A limit holds until the tail has left it, and of several the lowest holds."""
        tail, ceiling, ways = run - train.length, outlook.ceiling, self._ways
        start = end = train.front_way_ends
        over_points = None if train.careless or (train.cab and train.cab.level) else train.reading.points_limit
        for way in reversed(train.ways):
            length, climb, ends_at_points, _, _, _ = ways[way]
            start -= length
            end = start + length
            if known.limits[way] < ceiling:
                ceiling = known.limits[way]
            if over_points and ends_at_points and way != train.ways[-1]:
                ceiling = min(ceiling, from_kmh(over_points))
            if climb:
                outlook.climb += climb * (min(run, end) - max(tail, start)) / train.length
            for notice in self._notices.on_way(way, train.number) if way in self._notices.posted else ():
                ends = start + notice.end + train.length * notice.by_tail
                if start + notice.start <= run + HAIR < ends:
                    ceiling = min(ceiling, notice.speed)
                    outlook.marks.append(ends)
                    outlook.called_on |= notice.on_sight
        outlook.ceiling = ceiling
        outlook.marks.append(end + train.length)

    def _look_ahead(self, train: Train, service: Service, known: Knowledge, ahead: _Ahead) -> None:
        """As far as could matter before the front leaves its edge, when the driver looks again."""
        outlook, run, ways, posted = ahead.outlook, ahead.run, self._ways, self._notices.posted
        targets, horizon = outlook.targets, train.front_way_ends + known.horizon
        way: Way | None = train.ways[-1]
        start = train.front_way_ends - ways[train.ways[-1]].length
        fall = -outlook.climb if outlook.climb < 0 else 0.0
        while way is not None and start < horizon:
            length, climb, ends_at_points, is_signalled, crossings, stops = ways[way]
            end = start + length
            if start > run and known.limits[way] < known.top:
                targets.append(Target(start, known.limits[way], fall))
            if -climb > fall:
                fall = -climb
            for notice in self._notices.on_way(way, train.number) if way in posted else ():
                if start + notice.start > run + HAIR:
                    targets.append(Target(start + notice.start, notice.speed, fall))
                    outlook.marks.append(start + notice.start)
            for offset, crossing in crossings:
                if start + offset > run + HAIR:
                    outlook.crossings.append((crossing, start + offset, fall))
            for offset, platform in stops:
                index = _call_at(platform, train, service)
                if index is not None and outlook.call is None and start + offset > run - AT_THE_MARK:
                    outlook.call = index, platform, start + offset
                    targets.append(Target(start + offset, 0.0, fall, "call"))
            if ends_at_points and ahead.reading.points_limit:
                targets.append(Target(end, from_kmh(ahead.reading.points_limit), fall))
            if end > horizon + _TO_SPARE and way in self._route.block_signals and not (train.cab or train.national):
                # Too far to be seen, or to be braked for by a driver who goes by the lamps.
                return
            if is_signalled and not self._read_signals(train, service, way, end, fall, ahead):
                return
            way, start = self._trackside.way_after(way), end

    def _read_signals(self, train: Train, service: Service, way: Way, at: float, fall: float, ahead: _Ahead) -> bool:
        """Takes in what stands at the end of a way, as seen or as expected. Whether the train may go on from there."""
        line, outlook, level = self._line, ahead.outlook, train.cab.level if train.cab else 0
        announcer, signal = line.announcer_after.get(way), signal_obeyed(line, way, shunting=ahead.shunting)
        if announcer and not (level or train.careless) and (aspect := self._seen(announcer, at, ahead)):
            ahead.reading = self.reader.read(announcer, aspect, ahead.reading)
            if ahead.reading.limit:
                outlook.targets.append(Target(at, from_kmh(ahead.reading.limit), fall))
        stop_at = at - (signal.standoff if signal else SIGNAL_STANDOFF)
        if line.node_after[way].kind == "buffer":
            return _stop_short(outlook, stop_at, fall)
        if train.careless:
            return True
        if not signal:
            place = Target(at, 0.0, fall)
            return self._may_pass_board(train, way, place, ahead) and self._may_pass_dwarf(train, way, place, ahead)
        seen = self._seen(signal, at, ahead)
        if level and (level in self._aspects[seen].etcs_levels if seen else _authority_covers(train, at, ahead.run)):
            return True
        aspect = seen or ahead.reading.expects
        shown = self._aspects[aspect]
        if ahead.trusted_until and signal.kind != "block" and shown.proceed:
            self._distrust(signal, service, Target(at, 0.0, fall), ahead)
        ahead.trusted_until = 0
        may_go = shown.proceed or signal.id == train.may_pass
        if train.cab and may_go and stop_at - ahead.run > -1 and (buttons := _buttons_before(train, signal, shown)):
            outlook.buttons = buttons if seen and at - ahead.run < _WITHIN_OVERRIDE + signal.standoff else ()
            return _stop_short(outlook, stop_at, fall)
        if shown.on_sight and (train.on_sight or train.stopped_for == signal.id or not shown.stop_first):
            outlook.called_on = True
        elif shown.on_sight or not shown.proceed:
            if signal.id != train.may_pass:
                return _stop_short(outlook, stop_at, fall)
            aspect, shown = STOP, self._aspects[STOP]
        before, reading = ahead.reading, self.reader.read(signal, aspect, ahead.reading)
        ahead.reading = Reading(limit=reading.limit) if level else reading
        if reading.limit:
            outlook.targets.append(Target(at, from_kmh(reading.limit), fall))
        if before.at_next and aspect not in before.waived_by:
            outlook.targets.append(Target(at, from_kmh(before.at_next), fall))
        ahead.shunting = shown.shunting or (ahead.shunting and aspect == STOP)
        return True

    def _may_pass_board(self, train: Train, way: Way, place: Target, ahead: _Ahead) -> bool:
        """In level 2 and SR a driver waits at each board for an authority, from the RBC or from the desk."""
        board, cab = self._line.signal_after.get(way), train.cab
        if not (board and cab and (cab.protection, cab.mode) == ("etcs-2", "SR")) or board.id == train.may_pass:
            return True
        # Not as for a signal at stop, to which the last metres are not worth moving up.
        stop = place._replace(run=place.run - board.standoff)
        if stop.run < ahead.run - 1 or (cab.overriding and stop.run - ahead.run < 2 * _WITHIN_OVERRIDE):
            return True
        ahead.outlook.targets.append(stop)
        return False

    def _may_pass_dwarf(self, train: Train, way: Way, place: Target, ahead: _Ahead) -> bool:
        """A shunt signal is not for a train, but at stop its balises would trip one in SR."""
        dwarf, cab = self._line.shunt_after.get(way), train.cab
        if not (dwarf and cab and cab.mode == "SR" and dwarf.kind == "shunt") or cab.overriding:
            return True
        stop, seen = place._replace(run=place.run - dwarf.standoff, kind="signal"), self._seen(dwarf, place.run, ahead)
        if stop.run < ahead.run - 1 or (seen and self._line.rulebook.aspects[seen].proceed):
            return True
        ahead.outlook.buttons = ("override",) if stop.run - ahead.run < _WITHIN_OVERRIDE else ()
        ahead.outlook.targets.append(stop)
        return False

    def _seen(self, signal: Signal, at: float, ahead: _Ahead) -> str | None:
        if at - signal.sighting > ahead.run + HAIR:
            ahead.outlook.marks.append(at - signal.sighting)
            return None
        ahead.outlook.in_sight.append(signal.id)
        ahead.trusted_until = 0
        return self._trackside.state.lamps[signal.id]

    def _distrust(self, signal: Signal, service: Service, place: Target, ahead: _Ahead) -> None:
        """Once a route could have been cancelled and released since the last signal, be able to stop on sight of it."""
        room = 2 * (service.train.emergency_braking - self._steepest) * (signal.sighting - SIGNAL_STANDOFF)
        if room >= from_kmh(service.train.max_speed) ** 2:
            return
        if ahead.now < ahead.trusted_until:
            ahead.outlook.stale_at = ahead.trusted_until
        elif place.run - signal.sighting > ahead.run:
            ahead.outlook.targets.append(Target(place.run - signal.sighting, sqrt(room), place.fall))


def _stop_short(outlook: Outlook, at: float, fall: float) -> Literal[False]:
    outlook.targets.append(Target(at, 0.0, fall, "signal"))
    return False


def _in_mind(train: Train) -> Reading:
    """With an authority in the cab a driver takes from a signal only a stop, or a speed that holds from it on."""
    if train.careless:
        return Reading()
    return Reading(limit=train.reading.limit) if train.cab and train.cab.level else train.reading


def _authority_covers(train: Train, signal_at: float, run: float) -> bool:
    """The display's distance is only as good as the odometer."""
    return bool(train.cab and train.cab.authority_ends > signal_at + 10 + 0.05 * (signal_at - run))


def _buttons_before(train: Train, signal: Signal, shown: Aspect) -> tuple[Button, ...]:
    """What must be pressed for the signal's balises not to trip a train that may pass it."""
    cab = train.cab
    if cab is None:
        return ()
    if not shown.proceed:
        return () if cab.overriding else ("override",)
    if shown.shunting:
        return (
            ()
            if cab.mode == "SH" or (signal.shunting_profile and cab.protection != "etcs-2") or not signal.is_main
            else ("shunting",)
        )
    return ("end-mission", "start") if cab.mode == "SH" else ()


def _call_at(platform: Platform, train: Train, service: Service) -> int | None:
    """A train calls at whichever platform of a booked station it is routed to."""
    index = service.call_at.get(platform.station, -1)
    return index if index >= train.next_call and not train.turning else None
