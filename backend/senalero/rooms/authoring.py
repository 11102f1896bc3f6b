"""Gathers from a room what a new exercise is written from."""

import asyncio
from pathlib import Path

from senalero.assurance.railway import Railway
from senalero.kernel.events import SCRIPT
from senalero.kernel.reasons import Reason, Refusal
from senalero.kernel.units import HOUR, MINUTE
from senalero.line.source import Source
from senalero.rooms.room import Room
from senalero.store import history, log, recording
from senalero.store.database import Database
from senalero.training import saving
from senalero.training.lesson import RECORDS
from senalero.world.orders import ORDERS, RepairFault, StepLesson

_LONGEST_PAST = 24 * HOUR
"""Opening the exercise runs through all of it."""
_LOOK_AHEAD = 20 * MINUTE
_MOST_EVENTS = 10_000
_AT_A_STATION = ("train-arrived", "train-passed")


async def exercise_from(database: Database, room: Room, title: str, since: int | None, *, as_solution: bool) -> str:
    """The present situation; or with `since`, the run from then until now; or its own exercise, solved."""

    async def logged(*types: str, since: int | None = None) -> list[log.Row]:
        wanted = log.EventFilter(types=types, since=since, limit=_MOST_EVENTS, latest=True)
        return await database.read(log.find_events, room.id, wanted)

    now, checkpoint = await room.look(lambda railway: (railway.clock.now, railway.checkpoint()))
    first, course = await database.read(recording.first_recorded, room.id), room.setting.course
    if [each["type"] for each in await logged("room-opened", "room-restarted")] != [
        "room-opened"
    ] or now - first > _LONGEST_PAST:
        raise Refusal(Reason("past-not-whole"))
    if await logged("field-linked"):
        raise Refusal(Reason("past-was-real"))
    given = [
        saving.Given(each.time, ORDERS.validate_json(each.order))
        for each in await database.read(history.journal, room.id, 0)
    ]
    faults = {each["facts"]["fault_id"]: each["element"] for each in await logged("fault-injected")}
    timetable = Source(Path("timetable"), room.row.timetable).data if room.row.timetable else None
    past = saving.Past(room.row.line, room.setting.settings, timetable, given, faults, room.loaded.line.names)
    if course:
        record = RECORDS.validate_python(room.lesson["record"])
        if since is not None or as_solution:
            return saving.as_played(course, record.began, past, title, as_solution=as_solution)
        past = saving.with_script(course, record, past)
    elif as_solution:
        raise Refusal(Reason("no-exercise"))
    if since is None:
        journeys = await asyncio.to_thread(_journeys_ahead, room, checkpoint)
    else:
        since = min(max(since, first), now)
        # The last to arrive come first: the exercise ends with its objectives, and must not end before its script.
        journeys = {}
        for each in reversed(await logged(*_AT_A_STATION, since=since)):
            journeys.setdefault(each["facts"]["train"], each["element"])
    if not journeys:
        raise Refusal(Reason("no-journeys"))
    return saving.exercise_text(past, title, since, now, journeys.items())


def _journeys_ahead(room: Room, checkpoint: bytes) -> dict[str, str]:
    """Where each train would get to if nothing were wrong."""
    railway = room.setting.taught(Railway.restore(room.loaded, room.setting.settings, checkpoint))
    if railway.tutor and not railway.tutor.is_over:
        railway.apply(StepLesson("finish"), SCRIPT)
    for fault in list(railway.trackside.state.faults):
        railway.apply(RepairFault(fault), SCRIPT)
    # One that sets off later could not get to its destination within the exercise.
    under_way = {number for number, train in railway.traffic.trains.items() if train.starts <= railway.clock.now}
    railway.clock.run_until(railway.clock.now + _LOOK_AHEAD)
    reached = {each.facts["train"]: each.element for each in railway.outbox.take_events() if each.type in _AT_A_STATION}
    timetable = room.loaded.timetable
    for number, train in railway.traffic.trains.items():
        if number in under_way and (end := timetable.service(train.service).destination) in railway.line.stations:
            reached.setdefault(number, end)
    return reached
