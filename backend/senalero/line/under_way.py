"""Finds the places of the trains that a timetable has out on the line when the railway opens."""

from collections import Counter

from senalero.data.phrases import mistake
from senalero.line.aspects import signal_ahead
from senalero.line.model import Line, Way
from senalero.line.schema import TimetableEntry
from senalero.line.services import Service, UnderWay
from senalero.line.source import Source, Where
from senalero.line.timetable import Timetable


def stand_trains(entry: TimetableEntry, timetable: Timetable, source: Source, root: Where) -> None:
    """Their numbers go on from their service's last."""
    line, numbers = timetable.line, set(timetable.journeys)
    booked, taken = Counter(journey.service for journey in timetable.journeys.values()), dict[str, str]()
    for name, service in timetable.services.items():
        written = entry.services[name]
        for index, pk in enumerate(written.under_way):
            where = (*root, "services", name, "under_way", index)
            number = str(int(written.number) + 2 * (booked[name] + index)).zfill(len(written.number))
            place = _place(timetable, service, pk)
            sections = _plain_sections_under(line, *place, service.train.length) if place else []
            if not place:
                source.error(where, *mistake("off-its-service"))
            elif not sections:
                source.error(where, *mistake("cannot-stand"))
            elif other := next((taken[each] for each in sections if each in taken), ""):
                source.error(where, *mistake("shares-section", train=other))
            elif number in numbers:
                source.error(where, *mistake("number-booked", train=number))
            else:
                timetable.under_way.append(UnderWay(number, name, *place))
                taken |= dict.fromkeys(sections, number)
                numbers.add(number)


def _place(timetable: Timetable, service: Service, pk: float) -> tuple[Way, float] | None:
    line, schedule = timetable.line, timetable.schedule(service.id)
    if not schedule.course[0][0] <= schedule.sign * pk < schedule.course[-1][0]:
        return None
    for way in schedule.ways_near(pk, 0.001):
        if line.edge(way).pk_start <= pk <= line.edge(way).pk_end:
            return way, line.offset_of(way, pk)
    return None


def _plain_sections_under(line: Line, way: Way, offset: float, length: float) -> list[str]:
    """Nothing, where the train would need a route or a block's direction to be safe."""
    ways = [way]
    while offset < length and len(behind := line.onward[ways[-1] ^ 1]) == 1:
        ways.append(behind[0].way ^ 1)
        offset += line.edge(ways[-1]).length
    edges = [line.edge(each) for each in ways]
    is_plain = all(line.tracks[e.track].direction != "both" and not line.sections[e.section].junctions for e in edges)
    return [edge.section for edge in edges] if is_plain and offset >= length and signal_ahead(line, way) else []
