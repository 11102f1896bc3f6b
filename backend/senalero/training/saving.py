"""Writes a room's past as a new exercise: what led up to a moment is its start, and what followed is its script."""

import io
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from ruamel.yaml import YAML

from senalero.control.authority import Seat
from senalero.control.mnemonics import ALIASES, COMMANDS, is_special
from senalero.control.spelling import words_of
from senalero.data.catalogue import LANGUAGES, word
from senalero.kernel.events import SCRIPT
from senalero.kernel.units import HOUR, MINUTE, SECOND, time_of_day, to_ms
from senalero.line.source import Source
from senalero.training.course import Course
from senalero.training.record import Record
from senalero.training.schema import MessageEntry
from senalero.world import orders
from senalero.world.world import Settings

_SCRIPTED = (
    orders.InjectFault
    | orders.RepairFault
    | orders.AddTrain
    | orders.RemoveTrain
    | orders.MakeCall
    | orders.MisleadTrain
    | orders.Drive
    | orders.ManageKey
)
_LEFT_OUT = orders.Bookmark | orders.StepLesson | orders.NoteRejection
_MOST_OBJECTIVES = 8
_MINUTES_FOR_A_SITUATION = 45


class Given(NamedTuple):
    time: int
    order: orders.Order


class Past(NamedTuple):
    line: str
    settings: Settings
    timetable: Any
    """As it was written, if it is not the line's own."""
    orders: Sequence[Given]
    faults: Mapping[str, str]
    """The element of each, by id."""
    names: Mapping[str, str]
    script: Sequence[tuple[int, dict[str, Any]]] = ()
    """What its own exercise did, and when."""


def exercise_text(past: Past, title: str, since: int | None, now: int, journeys: Iterable[tuple[str, str]]) -> str:
    """A run from `since`, or else the situation now. Each train must get to the station given with it."""
    given = [each for each in past.orders if not isinstance(each.order, _LEFT_OUT)]
    later = [] if since is None else [each for each in given if each.time >= since]
    begins, minutes = (now, _MINUTES_FOR_A_SITUATION) if since is None else (since, (now - since) // MINUTE + 10)
    earlier = [*past.script, *((each.time, _action(each.order, past)) for each in given[: len(given) - len(later)])]
    begins = -(-begins // SECOND) * SECOND
    start: dict[str, Any] = {"at": f"{begins // HOUR:02}{time_of_day(begins)[2:]}", **vars(past.settings)}
    start["earlier"] = [{"at": time / SECOND, "do": done} for time, done in sorted(earlier, key=lambda each: each[0])]
    return _written(
        {
            "title": title,
            "briefing": {language: word(language, "saved.briefing", {}, {}) for language in LANGUAGES},
            "line": past.line,
            "minutes": min(720, minutes),
            "timetable": past.timetable,
            "start": start,
            "events": _injections(later, begins, past),
            "objectives": [_objective(train, station, past) for train, station in list(journeys)[:_MOST_OBJECTIVES]],
            "solution": _solution(later, begins, past),
        }
    )


def as_played(course: Course, began: int, past: Past, title: str, *, as_solution: bool) -> str:
    """The exercise as that room had it, with what the trainer added, and perhaps with the run as its solution."""
    document = _document(course) | {"title": title, "practice": False}
    document["start"] = (document.get("start") or {}) | {"seed": course.settings.seed}
    document["events"] = [*(document.get("events") or ()), *_injections(past.orders, began, past)]
    if as_solution:
        document["solution"] = _solution(past.orders, began, past)
    return _written(document)


def with_script(course: Course, record: Record, past: Past) -> Past:
    """The past of a room whose exercise has done part of it."""
    exercise = course.exercise
    done = [*((to_ms(each.at), each.do) for each in exercise.start.earlier), (record.began, exercise.start.do)]
    events = ((each.id or f"#{index}", each) for index, each in enumerate(exercise.events))
    done += [(record.happened[name], each.do) for name, each in events if name in record.happened]
    script = [(time, each.model_dump(exclude_unset=True)) for time, actions in done for each in actions]
    return past._replace(timetable=_document(course).get("timetable"), script=script)


def _document(course: Course) -> dict[str, Any]:
    document: dict[str, Any] = Source(Path(course.read.name), course.read.text).data
    variants = document.get("variants") or []
    return document | {"variants": [variants[course.seed % len(variants)]] if variants else []}


def _injections(given: Iterable[Given], since: int, past: Past) -> list[dict[str, Any]]:
    scripted = (each for each in given if isinstance(each.order, _SCRIPTED))
    return [{"wait": max(0, each.time - since) / SECOND, "do": _action(each.order, past)} for each in scripted]


def _solution(given: Iterable[Given], since: int, past: Past) -> list[dict[str, Any]]:
    played = [each for each in given if not isinstance(each.order, _SCRIPTED | _LEFT_OUT)]
    times = [since, *(max(since, each.time) for each in played)]
    return [
        {"wait": (time - before) / SECOND, "do": _action(each.order, past)}
        for each, (before, time) in zip(played, pairwise(times), strict=True)
    ]


def _written(document: dict[str, Any]) -> str:
    writer, out = YAML(typ="safe", pure=True), io.StringIO()
    writer.width, writer.representer.sort_base_mapping_type_on_output = 120, False
    writer.dump({key: value for key, value in document.items() if value not in (None, [])}, out)
    return out.getvalue()


def _objective(train: str, station: str, past: Past) -> dict[str, Any]:
    text = {each: word(each, "saved.objective", {"train": train, "station": station}, past.names) for each in LANGUAGES}
    return {"id": f"train-{train}", "text": text, "when": {"train": train, "reaches": station}}


def _action(order: orders.Order, past: Past) -> dict[str, Any]:
    """In the file's own words, where it has some."""
    plain: dict[str, Any] = orders.ORDERS.dump_python(order, mode="json", exclude_none=True, exclude_defaults=True)
    match order:
        case orders.InjectFault():
            return {"fault": plain}
        case orders.RepairFault() if order.fault in past.faults:
            return {"repair": past.faults[order.fault]}
        case orders.AddTrain():
            return {"add_train": order.service}
        case orders.Drive() if order.driver:
            # Only the one who has the controls may work them.
            plain["driver"] = SCRIPT
        case orders.SendMessage() if plain["speech"].keys() <= MessageEntry.model_fields.keys():
            return {"message": {"kind": order.kind, **plain["speech"]}} | _desk(order.seat)
        case orders.StepAlarms(step="acknowledge"):
            return {"acknowledge": "all"}
        case orders.TypeCommand() if not _waits_for_confirmation(order.text):
            return {"command": order.text} | _desk(order.seat)
    plain.get("seat", {}).pop("places", None)
    return {"order": {"order": order.order, **plain}}


def _desk(seat: Seat) -> dict[str, str]:
    return {"desk": seat.desk} if seat.desk else {}


def _waits_for_confirmation(text: str) -> bool:
    mnemonic = words_of(text)[0]
    return is_special(COMMANDS[ALIASES.get(mnemonic, mnemonic)])
