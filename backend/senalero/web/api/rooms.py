"""Opening and closing rooms."""

from fastapi import APIRouter, Request
from pydantic import BaseModel, Field

from senalero.kernel.reasons import Reason, invalid
from senalero.kernel.units import to_ms
from senalero.rooms.house import DEFAULT_LINE, MAIN
from senalero.rooms.room import RoomUnavailable
from senalero.store import uploads
from senalero.store.accounts import audit
from senalero.training.reading import built_in_line_names
from senalero.web.access import Anyone, TheAuthor, TheRoom, TheServer, Trainer, needs_a_seat, visitor_may_watch
from senalero.web.accounts import VISITOR
from senalero.web.problems import Problem, mistakes_refused
from senalero.web.shapes import Body, Seconds, Slug, Word
from senalero.world.world import Settings

router = APIRouter(tags=["rooms"])


class NewRoom(Body):
    id: Slug
    line: Word = Field(DEFAULT_LINE, description="A built-in or stored line; NAME@2 for an earlier version")
    timetable: Slug | None = Field(None, description="An uploaded one, to repeat daily instead of the line's own")
    paused: bool = False
    empty: bool = Field(False, description="No timetable and no automatic routing")
    seed: int = Field(0, ge=0, le=2**53)


class RoomSummary(BaseModel):
    id: str
    line: str
    name: str = Field(description="Of its line")
    paused: bool
    speed: float
    empty: bool
    seed: int
    time: float
    exercise: str | None = None
    title: dict[str, str] | None = Field(None, description="Of its exercise, by language")
    version: int | None = Field(None, description="Of a stored line")


class Rooms(BaseModel):
    rooms: list[RoomSummary]
    lines: list[str] = Field(description="The lines that a new room can run")
    line_names: dict[str, str]


@router.get("/rooms")
async def list_rooms(request: Request, caller: Anyone, server: TheServer) -> Rooms:
    """Those that are running and open to the caller."""
    if caller is VISITOR:
        if not visitor_may_watch(request, MAIN):
            raise Problem(401, Reason("not-signed-in"))
        main, names = RoomSummary(**(await server.house.room(MAIN)).summary()), built_in_line_names()
        return Rooms(rooms=[main], lines=list(names), line_names=names)
    seats = {each.room for each in await server.school.seats(caller.username)}
    rooms = [RoomSummary(**each) for each in await server.house.summaries()]
    open_to = [each for each in rooms if each.id in seats or not needs_a_seat(caller, has_exercise=bool(each.exercise))]
    return Rooms(rooms=open_to, lines=server.house.lines.names, line_names=await server.house.line_names())


@router.post("/rooms", status_code=201)
async def open_room(_: Trainer, author: TheAuthor, room: NewRoom, server: TheServer) -> RoomSummary:
    file = await server.house.database.read(uploads.latest, "timetable", room.timetable) if room.timetable else None
    if room.timetable and not file:
        raise invalid("unknown-file", field="timetable", given=room.timetable)
    line = server.house.lines.known(file.line if file and "line" not in room.model_fields_set else room.line)
    with mistakes_refused():
        settings, text = Settings(room.seed, room.empty), file.text if file else ""
        opened = await server.house.create(room.id, line, settings, paused=room.paused, timetable=text)
    await server.house.database.write(audit, author, "room-opened", room.id)
    return RoomSummary(**opened)


@router.get("/rooms/{room_id}")
async def read_room(room: TheRoom) -> RoomSummary:
    if not room.available:
        raise RoomUnavailable
    return RoomSummary(**room.summary())


class Rewind(Body):
    at: Seconds = Field(description="Orders given at this very time are undone too")


@router.post("/rooms/{room_id}/rewind", status_code=201)
async def rewind_room(
    caller: Trainer, author: TheAuthor, room: TheRoom, given: Rewind, server: TheServer
) -> RoomSummary:
    """Opens a new room, paused at that moment. This one is kept, and its trainees move to the new one."""
    opened = await server.school.rewind(room, to_ms(given.at), caller.username)
    await server.house.database.write(audit, author, "room-opened", opened.id)
    return RoomSummary(**opened.summary())


@router.delete("/rooms/{room_id}", status_code=204)
async def delete_room(_: Trainer, author: TheAuthor, room_id: str, server: TheServer) -> None:
    """Deletes its log, recording and restrictions too."""
    await server.school.delete_room(room_id)
    await server.house.database.write(audit, author, "room-deleted", room_id)
