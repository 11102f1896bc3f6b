"""The time-distance graph, and the list of journeys: what is planned, what has happened and what is forecast."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from senalero.control.forecast import Conflict, Forecast, conflicts, forecast
from senalero.kernel.units import DAY, HOUR, SECOND
from senalero.line.model import Line
from senalero.line.services import Journey, booked_service
from senalero.world.world import World

Points = list[tuple[float, float]]
"""Seconds, and km."""
RUNS = tuple(f"train-{each}" for each in ("started", "departed", "passed", "stopped", "moving", "arrived", "left"))
CLOSURES = ("tsr-active", "tsr-removed", "possession-taken", "possession-ended")
_FORECAST_AHEAD = 2 * HOUR
_MOST_RESTRICTIONS = 500


@dataclass
class Trace:
    train: str
    points: Points


@dataclass
class Closure:
    kind: Literal["tsr", "possession"]
    id: str
    km: float
    km_end: float
    track: str
    since: float
    until: float
    speed: int = 0


@dataclass
class TrainGraph:
    since: float
    until: float
    time: float
    planned: list[Trace]
    forecast: list[Trace]
    conflicts: list[Conflict]
    closures: list[Closure]
    zones: dict[str, list[str]]
    """The control zones on each train's way, which tell branches with the same PKs apart."""
    actual: list[Trace] = field(default_factory=list)


@dataclass
class ListedStop:
    station: str
    track: str
    calls: bool
    arrives: float
    departs: float
    expected: float | None
    """Its arrival, if it lies ahead."""
    tracks: list[str]
    """Those that the station has for it."""
    can_wait: bool
    can_end: bool


@dataclass
class ListedJourney:
    number: str
    service: str
    train_type: str
    origin: str
    destination: str
    first_station: str
    begins: float
    ends: float
    then: str
    status: Literal["planned", "waiting", "running", "cancelled", "past"]
    delay: int


def journeys_between(world: World, since: int, until: int) -> Iterator[Journey]:
    """Those of the timetable as booked, and the extra ones that are running or announced."""
    timetable = world.timetable
    days = range(max(0, since // DAY - 2), until // DAY + 1 if timetable.daily else 1)
    booked = (replace(each, starts=each.starts + day * DAY) for day in days for each in timetable.journeys.values())
    running = (Journey(n, each.service, each.starts) for n, each in world.describer.trains.items() if each.service)
    extras = [each for each in (*running, *world.dispatch.announced()) if each.number not in timetable.journeys]
    for journey in (*(() if world.settings.empty else booked), *extras):
        course = timetable.schedule(journey.service).course if journey.starts <= until else None
        is_live = journey.number in world.describer.trains and since <= world.clock.now <= until
        if course and (journey.starts + course[-1][1] >= since or (is_live and _is_current(world, journey))):
            yield journey


def graph_of(world: World, since: int, until: int) -> TrainGraph:
    """Without what only the log knows."""
    timetable, now, planned, forecasts = world.timetable, world.clock.now, [], []
    zones = {}
    for journey in journeys_between(world, since, until):
        timings = timetable.schedule(journey.service)
        points = [(time, each.km) for each in timings.timings for time in dict.fromkeys((each.arrives, each.departs))]
        first, last = ((round(time), timings.sign * km) for km, time in (timings.course[0], timings.course[-1]))
        own = dict.fromkeys(((journey.starts + time) / SECOND, km) for time, km in (first, *points, last))
        planned.append(Trace(journey.number, list(own)))
        stations = {each.station for each in timings.timings}
        zones[journey.number] = [zone for zone, own in world.line.zones.items() if not stations.isdisjoint(own)]
        if until > now and journey.starts < now + _FORECAST_AHEAD and (ahead := forecast_of(world, journey)):
            forecasts.append(ahead)
    traces = [
        Trace(
            each.journey.number, [(round(time / SECOND), round(each.schedule.sign * km, 3)) for km, time in each.course]
        )
        for each in forecasts
    ]
    closures = [*_closures(world, until / SECOND)]
    clashes = [*conflicts(timetable, forecasts)]
    return TrainGraph(since / SECOND, until / SECOND, now / SECOND, planned, traces, clashes, closures, zones)


def add_history(graph: TrainGraph, line: Line, events: Iterable[Mapping[str, Any]]) -> None:
    """From the events of RUNS and CLOSURES, oldest first."""
    running: dict[str, Trace] = {}
    began: dict[tuple[str, str], float] = {}
    for event in events:
        if event["type"] in RUNS and "km" in event:
            if event["type"] == "train-started" or event["train"] not in running:
                graph.actual.append(trace := Trace(event["train"], []))
                running[event["train"]] = trace
            running[event["train"]].points.append((event["time"], event["km"]))
        elif event["type"] in CLOSURES:
            kind: Literal["tsr", "possession"] = "tsr" if "tsr" in event else "possession"
            if event["type"] in ("tsr-active", "possession-taken"):
                began.setdefault((kind, event[kind]), event["time"])
            elif (
                event["time"] > graph.since
                and event["track"] in line.tracks
                and len(graph.closures) < _MOST_RESTRICTIONS
            ):
                times = began.get((kind, event[kind]), graph.since), event["time"]
                graph.closures.append(_closure(line, kind, event[kind], event, times))
    for trace in (each for each in graph.forecast if each.points and each.train in running):
        if trace.points[0][0] == round(graph.time):
            running[trace.train].points.append(trace.points[0])
    graph.actual = [each for each in graph.actual if each.points[-1][0] >= graph.since]


def forecast_of(world: World, booked: Journey) -> Forecast | None:
    """Of a train that is running, or that is yet to."""
    status, timetable, now = _status(world, booked), world.timetable, world.clock.now
    if status in ("cancelled", "past"):
        return None
    journey, km = _amended(world, booked), None
    if status == "running":
        train, kept = world.describer.trains[journey.number], world.regulating.timekeeper.trains[journey.number]
        schedule, sections = timetable.schedule(journey.service), world.describer.sections_of(train)
        standing = (each.km for each in schedule.timings if train.stood_at and each.section == sections[-1])
        reached = timetable.line.km_at(train.trail[-1], train.mean_speed * (now - (train.stepped_at or now)) / SECOND)
        km = next(standing, reached if train.trail[-1] == kept.front else kept.km)
    return forecast(timetable, world.restrictions, journey, km, now)


def listed(world: World, booked: Journey) -> ListedJourney:
    journey, status = _amended(world, booked), _status(world, booked)
    service, schedule = world.timetable.service(journey.service), world.timetable.schedule(journey.service)
    begins, ends = ((journey.starts + schedule.course[index][1]) / SECOND for index in (0, -1))
    delay = world.regulating.timekeeper.delay(journey.number) // SECOND if status == "running" else 0
    delay = max(0, round(world.clock.now / SECOND - begins)) if status == "waiting" else delay
    places = service.origin, service.destination, "".join(each.station for each in schedule.timings[:1])
    return ListedJourney(
        journey.number,
        booked_service(service.id),
        service.train_type,
        *places,
        begins,
        ends,
        booked.then,
        status,
        delay,
    )


def stops_of(world: World, booked: Journey) -> list[ListedStop]:
    journey, ahead, paths = _amended(world, booked), forecast_of(world, booked), world.timetable.paths
    service, schedule, found = world.timetable.service(journey.service), world.timetable.schedule(journey.service), []
    exits = {each.station for each in schedule.open_lines.values()}
    for each in schedule.timings:
        tracks, platforms = paths.tracks_at(each.station), paths.platforms[each.station]
        span = ahead.span(each.km, each.km) if ahead else None
        found.append(
            ListedStop(
                each.station,
                next((name for name, section in tracks.items() if section == each.section), ""),
                each.calls,
                (journey.starts + each.arrives) / SECOND,
                (journey.starts + each.departs) / SECOND,
                round(span[0] / SECOND) if span else None,
                sorted(name for name, section in tracks.items() if section in platforms or not each.calls),
                each.station != service.destination and (each.calls or each.station in exits),
                bool(platforms) and each.station not in (service.origin, service.destination),
            )
        )
    return found


def _is_current(world: World, journey: Journey) -> bool:
    """Whether its number means this day's journey."""
    meant = world.regulating.regulation.journey(journey.number)
    return meant is not None and meant.starts == journey.starts


def _amended(world: World, journey: Journey) -> Journey:
    meant = world.regulating.regulation.journey(journey.number)
    return replace(journey, service=meant.service) if meant and meant.starts == journey.starts else journey


def _status(world: World, journey: Journey) -> Literal["planned", "waiting", "running", "cancelled", "past"]:
    number, begins = journey.number, journey.starts + world.timetable.service(journey.service).begins_ms
    if _is_current(world, journey):
        if number in world.regulating.timekeeper.trains:
            return "running"
        if number in world.traffic.amendments.cancelled or (number, journey.starts) in world.dispatch.state.dropped:
            return "cancelled"
        is_awaited = any(world.timetable.journeys.get(each, journey).then == number for each in world.describer.trains)
        if begins < world.clock.now and (
            is_awaited or any(each.number == number for each in world.dispatch.announced())
        ):
            return "waiting"
    return "planned" if begins >= world.clock.now else "past"


def _closures(world: World, until: float) -> Iterator[Closure]:
    in_force = [
        each for each in world.restrictions.register.live.values() if each.in_force and each.track in world.line.tracks
    ]
    for tsr in sorted(in_force, key=lambda each: each.speed)[:_MOST_RESTRICTIONS]:
        yield _closure(world.line, "tsr", tsr.id, vars(tsr), ((tsr.since or 0) / SECOND, until))
    for name, each in world.regulating.possessions.state.live.items():
        yield _closure(world.line, "possession", name, vars(each), (each.since / SECOND, until))


def _closure(
    line: Line, kind: Literal["tsr", "possession"], name: str, facts: Mapping[str, Any], times: tuple[float, float]
) -> Closure:
    start, end = (line.km_at(*line.locate(facts["track"], facts[key], "up")) for key in ("pk_start", "pk_end"))
    return Closure(kind, name, start, end, facts["track"], *times, facts.get("speed", 0))
