"""What a driver knows of the line ahead: route knowledge, notices, the last signal passed and the signals in sight."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from senalero.field.notices import Notices
from senalero.field.trackside import Trackside
from senalero.field.train import Train
from senalero.kernel.units import GRAVITY, from_kmh
from senalero.line.checks import SIGNAL_STANDOFF
from senalero.line.model import Line, Platform, Way
from senalero.line.rulebook import STOP
from senalero.line.schema import Direction
from senalero.line.timetable import Service

HAIR = 1e-6
"""Metres that rounding can account for."""

AT_THE_MARK = 0.5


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
    call: tuple[int, Platform, float] | None = None
    """The next call on this path: its index, its platform and the odometer reading of the stop."""


def stopping_place(line: Line, platform: Platform, direction: Direction) -> tuple[Way, float]:
    margin = min(SIGNAL_STANDOFF / 1000, (platform.pk_end - platform.pk_start) / 2)
    pk = platform.pk_end - margin if direction == "up" else platform.pk_start + margin
    return line.locate(platform.track, round(pk, 4), direction)


class Lookout:
    def __init__(self, line: Line, trackside: Trackside, notices: Notices) -> None:
        self._line, self._trackside, self._notices = line, trackside, notices
        self._climb = [sign * GRAVITY * edge.permille / 1000 for edge in line.edges for sign in (1, -1)]
        self._steepest = max(self._climb)
        self._stops: dict[Way, list[tuple[float, Platform]]] = defaultdict(list)
        for platform in line.platforms:
            for direction in ("up", "down"):
                way, offset = stopping_place(line, platform, direction)
                self._stops[way].append((offset, platform))

    def look(self, train: Train, service: Service, run: float) -> Outlook:
        top_kmh = min(service.train.max_speed, train.aspect_limit_kmh or service.train.max_speed)
        outlook = Outlook(from_kmh(top_kmh))
        self._look_underneath(train, run, outlook)
        if not train.left_by:
            outlook.marks.append(train.front_way_ends)
            self._look_ahead(train, service, run, outlook)
        return outlook

    def _look_underneath(self, train: Train, run: float, outlook: Outlook) -> None:
        """A limit holds until the tail has left it, and of several the lowest holds."""
        tail, end = run - train.length, train.front_way_ends
        for way, start in train.track_under(self._line):
            edge = self._line.edge(way)
            end = start + edge.length
            outlook.ceiling = min(outlook.ceiling, from_kmh(edge.speed_kmh))
            outlook.climb += self._climb[way] * (min(run, end) - max(tail, start)) / train.length
            for notice in self._notices.on_way.get(way, ()):
                if start + notice.start <= run + HAIR and start + notice.end > tail + HAIR:
                    outlook.ceiling = min(outlook.ceiling, notice.speed)
                    outlook.marks.append(start + notice.end + train.length)
        outlook.marks.append(end + train.length)

    def _look_ahead(self, train: Train, service: Service, run: float, outlook: Outlook) -> None:
        """As far as could matter before the front leaves its edge, when the driver looks again."""
        line, rulebook, targets = self._line, self._line.rulebook, outlook.targets
        stopping = from_kmh(service.train.max_speed) ** 2 / (2 * (service.train.braking - self._steepest))
        horizon = train.front_way_ends + max(stopping + SIGNAL_STANDOFF, rulebook.sighting)
        way: Way | None = train.ways[-1]
        start = train.front_way_ends - line.edge(train.ways[-1]).length
        expected, fall = train.expects, max(0.0, -outlook.climb)
        while way is not None and start < horizon:
            edge = line.edge(way)
            end = start + edge.length
            if start > run:
                targets.append(Target(start, from_kmh(edge.speed_kmh), fall))
            fall = max(fall, -self._climb[way])
            for notice in self._notices.on_way.get(way, ()):
                if start + notice.start > run + HAIR:
                    targets.append(Target(start + notice.start, notice.speed, fall))
                    outlook.marks.append(start + notice.start)
            for offset, platform in self._stops.get(way, ()):
                index = _call_at(platform, train, service)
                if index is not None and outlook.call is None and start + offset > run - AT_THE_MARK:
                    outlook.call = index, platform, start + offset
                    targets.append(Target(start + offset, 0.0, fall, "call"))
            signal = line.signal_after.get(way)
            if signal and end - rulebook.sighting <= run + HAIR:
                expected = self._trackside.state.lamps[signal.id]
                outlook.in_sight.append(signal.id)
            elif signal:
                outlook.marks.append(end - rulebook.sighting)
            if (signal and expected == STOP) or line.node_after[way].kind == "buffer":
                targets.append(Target(end - SIGNAL_STANDOFF, 0.0, fall, "signal"))
                return
            if signal:
                if (speed_kmh := rulebook.aspects[expected].speed) is not None:
                    targets.append(Target(end, from_kmh(speed_kmh), fall))
                expected = rulebook.announces[expected]
            way, start = self._trackside.way_after(way), end


def _call_at(platform: Platform, train: Train, service: Service) -> int | None:
    """A train calls at whichever platform of a booked station it is routed to."""
    for index in range(train.next_call, len(service.calls)):
        if service.calls[index].platform.station == platform.station:
            return index
    return None
