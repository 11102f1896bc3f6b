"""Reads a timetable as it is written: expands services into numbered journeys, and links each to its next working."""

from dataclasses import replace
from hashlib import sha256

from senalero.data.phrases import mistake, say
from senalero.kernel.units import DAY, MINUTE, to_ms
from senalero.line.model import Line
from senalero.line.paths import Paths
from senalero.line.platforming import Stop, choose_tracks
from senalero.line.schema import CallEntry, ServiceEntry, TimetableEntry, TrainType
from senalero.line.services import Journey, Service
from senalero.line.source import Source, Where, one_of
from senalero.line.timetable import Timetable
from senalero.line.under_way import stand_trains


def read_timetable(
    entry: TimetableEntry, line: Line, source: Source, root: Where, known_trains: dict[str, TrainType]
) -> Timetable:
    times = to_ms(entry.dwell), to_ms(entry.turn_round), to_ms(entry.ready), to_ms(entry.patience)
    timetable = Timetable(line, Paths(line), *times, entry.paced, entry.opens, known_trains | entry.trains)
    timetable.fingerprint = sha256(entry.model_dump_json().encode()).hexdigest()[:16]
    timetable.dwell_spread = entry.dwell_spread
    for name, written in entry.services.items():
        where = (*root, "services", name)
        first = _first(written)
        if first is None and not written.under_way:
            source.error((*where, "first"), say("mistake.missing"), say("remedy.add-first"))
        elif service := _read_service(name, written, first or 0, timetable, source, where):
            timetable.services[name] = service
            if first is not None:
                _number_journeys(name, written, first, timetable, source, where)
    stand_trains(entry, timetable, source, root)
    for name, written in entry.services.items():
        where = (*root, "services", name, "then")
        if written.then and written.then not in entry.services:
            source.error(where, say("mistake.no-service", given=written.then), one_of(written.then, entry.services))
        elif name in timetable.services and written.then in timetable.services:
            _link_workings(line, timetable.services[name], timetable.services[written.then], timetable, source, where)
    return timetable


def _first(entry: ServiceEntry) -> int | None:
    return entry.calls[0].departs if entry.first is None and entry.calls and not entry.enters else entry.first


def _read_service(
    name: str, entry: ServiceEntry, first: int, timetable: Timetable, source: Source, where: Where
) -> Service | None:
    errors_before, line = len(source.errors), timetable.line
    if entry.train not in timetable.trains:
        source.error(
            (*where, "train"), say("mistake.no-train-type", given=entry.train), one_of(entry.train, timetable.trains)
        )
    for key, portal in (("enters", entry.enters), ("leaves", entry.leaves)):
        if portal and portal not in line.portals:
            remedy = one_of(portal, line.portals) if line.portals else say("remedy.add-boundary")
            source.error((*where, key), say("mistake.no-boundary-track", given=portal), remedy)
    stops: list[Stop] = []
    for index, call in enumerate(entry.calls):
        latest = max((stop.departs for stop in stops if stop.departs is not None), default=-1)
        if stop := _read_stop(call, first, latest, timetable, source, (*where, "calls", index)):
            stops.append(stop)
    if len({stop.station for stop in stops}) < len(stops):
        source.error((*where, "calls"), *mistake("station-twice"))
    ends = [call.stops for call in entry.calls]
    ends = [True] * bool(entry.enters) + ends + [True] * bool(entry.leaves)
    if len(ends) < 2 or not (ends[0] and ends[-1]):
        source.error(where, *mistake("service-unfinished"))
    if len(source.errors) > errors_before:
        return None
    outline = Service(name, entry.train, timetable.trains[entry.train], [], entry.enters or "", entry.leaves or "")
    if service := choose_tracks(timetable, replace(outline, priority=entry.priority), stops):
        return service
    source.error(where, *mistake("no-way-through"))
    return None


def _read_stop(
    call: CallEntry, first: int, latest: int, timetable: Timetable, source: Source, where: Where
) -> Stop | None:
    line, paths = timetable.line, timetable.paths
    if call.at not in line.stations:
        source.error(where, say("mistake.no-station", given=call.at), one_of(call.at, line.stations))
        return None
    tracks = {
        name: section
        for name, section in paths.tracks_at(call.at).items()
        if section in paths.platforms[call.at] or not call.stops
    }
    arrives, departs = (None if time is None else time - first for time in (call.arrives, call.departs))
    times = [
        each for each in (arrives, departs if call.minute is None else round(call.minute * MINUTE)) if each is not None
    ]
    if call.track not in tracks and (call.track or not tracks):
        lacks = "track" if not call.stops else "platform-on-track" if call.track else "platform"
        source.error(
            where, say(f"mistake.lacks-{lacks}", station=call.at, track=call.track), one_of(call.track, tracks)
        )
    elif (call.stops and not times) or (call.minute is not None and departs is not None):
        source.error(where, *mistake("call-needs-time"))
    elif times and (times[0] <= latest or times[0] > times[-1]):
        remedy = say("remedy.times-in-order")
        source.error(
            where,
            say("mistake.call-too-early") if times[0] <= latest else say("mistake.leaves-before-arriving"),
            remedy,
        )
    else:
        return Stop(call.at, tracks.get(call.track or "", ""), call.stops, arrives, times[-1] if times else None)
    return None


def _number_journeys(
    name: str, entry: ServiceEntry, first: int, timetable: Timetable, source: Source, where: Where
) -> None:
    last = first if entry.last is None else entry.last
    if (entry.last is None) != (entry.every is None):
        source.error(where, *mistake("half-repeating"))
    elif not 0 <= last - first < DAY:
        source.error((*where, "last"), *mistake("last-out-of-day"))
    for index, starts in enumerate(range(first, last + 1, round((entry.every or 1) * MINUTE))):
        number = str(int(entry.number) + 2 * index).zfill(len(entry.number))
        if number in timetable.journeys:
            owner = timetable.journeys[number].service
            source.error((*where, "number"), *mistake("number-taken", train=number, service=owner))
            return
        timetable.journeys[number] = Journey(number, name, starts)


def _link_workings(
    line: Line, service: Service, then: Service, timetable: Timetable, source: Source, where: Where
) -> None:
    """Each arrival takes the first departure that it is in time for; a train with none left is put away."""
    if service.leaves or then.enters or not line.can_turn(service.calls[-1].platform.section, then.calls[0].platform):
        source.error(where, *mistake("then-elsewhere", service=then.id))
        return
    if service.train_type != then.train_type:
        source.error(where, *mistake("then-other-train", service=then.id))
        return
    taken = {journey.then for journey in timetable.journeys.values()}
    departures = [j for j in timetable.journeys.values() if j.service == then.id and j.number not in taken]
    for journey in [j for j in timetable.journeys.values() if j.service == service.id]:
        ready = journey.starts + service.calls[-1].after_ms + timetable.turn_round_ms
        departures = [departure for departure in departures if departure.starts + then.calls[0].after_ms >= ready]
        if departures:
            timetable.journeys[journey.number] = replace(journey, then=departures.pop(0).number)
