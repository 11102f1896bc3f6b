"""Alarms, and what their history says of the equipment."""

from dataclasses import asdict

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field

from senalero.control.reliability import ReliabilityFigures, figures_of, outages_in
from senalero.kernel.reasons import Reason
from senalero.kernel.units import SECOND, to_ms
from senalero.rooms.recorder import published_event
from senalero.store import log, recording
from senalero.web.access import Acknowledger, Anyone, SignedIn, TheRoom, TheServer
from senalero.web.problems import worded
from senalero.web.shapes import AlarmFacts, Body, Open, Word, json_response
from senalero.world.orders import StepAlarms

router = APIRouter(prefix="/rooms/{room_id}", tags=["alarms"])

_MOST_EVENTS, _MOST_OUTAGES = 100_000, 500


class ListedAlarm(AlarmFacts):
    id: str
    detail: str


class AlarmList(BaseModel):
    alarms: list[ListedAlarm]


class ChosenAlarms(Body):
    alarms: list[Word] = Field([], max_length=1000, description="Their ids; an empty list means all")


class Shelving(Body):
    minutes: float = Field(30, ge=0.1, le=24 * 60)


class PastOutage(Open):
    equipment: str
    element: str
    detail: str
    start: float
    end: float | None


class Reliability(BaseModel):
    since: float = Field(description="The start of the log")
    time: float
    figures: list[ReliabilityFigures]
    outages: list[PastOutage] = Field(description="The latest 500, latest first")


@router.get("/alarms", response_model=AlarmList)
async def list_alarms(_: Anyone, room: TheRoom, request: Request) -> Response:
    """Those that are not back to normal. The log has their history, as the events `alarm-…`."""
    alarms = room.state("desk")["alarms"].items()
    told = [{"id": name, "detail": worded(request, Reason(**each["what"]))["detail"], **each} for name, each in alarms]
    return json_response({"alarms": told})


@router.post("/alarms/acknowledge", status_code=204)
async def acknowledge_alarms(caller: Acknowledger, room: TheRoom, chosen: ChosenAlarms | None = None) -> None:
    await room.submit(
        StepAlarms("acknowledge", tuple(chosen.alarms if chosen else ()), seat=caller.seat(None)), caller.username
    )


@router.post("/alarms/{alarm_id}/acknowledge", status_code=204)
async def acknowledge_alarm(caller: Acknowledger, room: TheRoom, alarm_id: Word) -> None:
    await room.submit(StepAlarms("acknowledge", (alarm_id,), seat=caller.seat(None)), caller.username)


@router.post("/alarms/{alarm_id}/shelve", status_code=204)
async def shelve_alarm(caller: Acknowledger, room: TheRoom, alarm_id: Word, shelf: Shelving | None = None) -> None:
    """It is silent for that long, and then comes back unacknowledged if its cause is still there."""
    await room.submit(
        StepAlarms("shelve", (alarm_id,), to_ms(60 * (shelf or Shelving()).minutes), caller.seat(None)), caller.username
    )


@router.post("/alarms/{alarm_id}/unshelve", status_code=204)
async def unshelve_alarm(caller: Acknowledger, room: TheRoom, alarm_id: Word) -> None:
    await room.submit(StepAlarms("unshelve", (alarm_id,), seat=caller.seat(None)), caller.username)


@router.get("/reliability", response_model=Reliability)
async def read_reliability(_: SignedIn, room: TheRoom, server: TheServer, request: Request) -> Response:
    """Over the time that the log covers, for each piece of equipment that has failed in it."""
    database, wanted = (
        server.house.database,
        log.EventFilter(types=("alarm-raised", "alarm-cleared"), limit=_MOST_EVENTS, latest=True),
    )
    events = [published_event(row) for row in await database.read(log.find_events, room.id, wanted)]
    since = (
        events[0]["time"]
        if len(events) == _MOST_EVENTS
        else await database.read(recording.first_recorded, room.id) / SECOND
    )
    outages, now = outages_in(events), room.now() / SECOND
    latest = [
        asdict(each) | {"detail": worded(request, Reason(**each.what))["detail"]}
        for each in outages[::-1][:_MOST_OUTAGES]
    ]
    return json_response({"since": since, "time": now, "figures": figures_of(outages, since, now), "outages": latest})
