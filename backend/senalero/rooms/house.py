"""All the rooms of one server."""

import asyncio
import logging
import time
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, suppress
from pathlib import Path
from typing import Any
from weakref import WeakValueDictionary

from sqlalchemy.exc import SQLAlchemyError

from senalero.data import built_in
from senalero.kernel.reasons import Reason, Refusal
from senalero.line.model import Line
from senalero.line.source import FileMistakes, UnreadableFile
from senalero.rooms.lines import KIND, Lines
from senalero.rooms.peers import Peers
from senalero.rooms.room import Room, RoomUnavailable
from senalero.rooms.setting import Stock
from senalero.store import accounts, history, recording, rewinding, uploads
from senalero.store.database import CannotOpen, Database, Fenced
from senalero.store.engines import cause_of
from senalero.store.tables import RoomRow
from senalero.training.reading import built_in_line_names
from senalero.world.loading import load_line
from senalero.world.world import Settings

MAIN = "main"
DEFAULT_LINE = "madrid-zaragoza"
MOST_ROOMS = 200
_SWEEP_EVERY_S = 3600
log = logging.getLogger("senalero")


class House:
    def __init__(self, database: Database, retention_days: int, peers: Peers) -> None:
        self.database, self._retention_days, self.peers = database, retention_days, peers
        self.rooms: dict[str, Room] = {}
        """Those that are running on this node."""
        self.lines = Lines(database)
        self.stock = Stock(self.lines)
        self.on_lesson_over: Callable[[Room], None] = lambda room: None
        self._opening, self._placing = asyncio.Lock(), asyncio.Lock()
        self._doors: WeakValueDictionary[str, asyncio.Lock] = WeakValueDictionary()
        self._evacuations = 0
        self._sweeper: asyncio.Task[None] | None = None
        peers.offer(self._create_here, self._summaries_here)

    async def open(self, main_line: str | None) -> Line:
        """Brings back this node's rooms that have no exercise, or makes `main`. Returns main's line."""
        await self.catch_up()
        lines = built_in("lines")
        wanted = main_line if main_line is None or main_line in lines else str(Path(main_line).resolve())
        if main_line and wanted:
            self.lines.loaded[wanted] = load_line(main_line)
        rows = await self.database.read(history.all_rooms)
        for row in rows:
            if row.id != MAIN or wanted is None or wanted == row.line:
                continue
            if row.line in lines or wanted in lines or Path(row.line).exists():
                raise CannotOpen(
                    f"The room main in this data runs {row.line}. For another line, choose another --data."
                )
            row.line = wanted
        for row in (each for each in rows if not each.course):
            try:
                await asyncio.to_thread(self.stock.setting, row)
            except (UnreadableFile, FileMistakes) as error:
                raise CannotOpen(
                    f"The room {row.id} cannot load its line; if it has moved, name it with --line.\n{error}"
                ) from None
            if row.node == self.peers.name:
                with suppress(Fenced, RoomUnavailable):
                    await self._wake(row.id, row)
                    await self.database.write(history.set_line, row.id, row.line)
        main = next((row.line for row in rows if row.id == MAIN), "")
        if not main:
            main = wanted or DEFAULT_LINE
            try:
                await self._create_here(
                    {"id": MAIN, "line": main, **vars(Settings()), "paused": False, "timetable": ""}
                )
            except Refusal as refusal:
                if refusal.code != "room-exists":
                    raise
                # Another node has started at the same moment.
                return await self.open(main_line)
        return self.lines.load(main).line

    async def catch_up(self) -> None:
        if await self.lines.catch_up():
            self.stock.forget()

    def start_sweeping(self) -> None:
        self._sweeper = asyncio.create_task(self._sweep_regularly())

    def hurry(self) -> None:
        """The server is stopping: requests that take long end early."""
        for room in self.rooms.values():
            room.hurried = True

    async def close(self) -> None:
        if self._sweeper:
            self._sweeper.cancel()
        await asyncio.gather(*(room.stop() for room in self.rooms.values()))

    def evacuate(self) -> None:
        """This node can no longer be sure that its rooms are its own."""
        self._evacuations += 1
        while self.rooms:
            self.rooms.popitem()[1].abandon()

    async def room(self, room_id: str) -> Room:
        """It is loaded if need be."""
        room = self.rooms.get(room_id) or await self._wake(room_id)
        room.asked_at = time.monotonic()
        return room

    async def _wake(self, room_id: str, row: RoomRow | None = None) -> Room:
        async with self._door(room_id):
            return self.rooms.get(room_id) or await self._admit(row or await self._row(room_id), Room.resume)

    async def has_exercise(self, room_id: str) -> bool:
        room = self.rooms.get(room_id)
        row = room.row if room else await self.database.read(history.find_room, room_id)
        return bool(row and row.course)

    async def line_names(self) -> dict[str, str]:
        return built_in_line_names() | {row.name: row.line for row in await self.database.read(uploads.listed, KIND)}

    async def summaries(self) -> list[dict[str, Any]]:
        """Of the rooms that are running on any node."""
        return [each for some in await self.peers.everywhere(self._summaries_here) for each in some]

    async def _summaries_here(self) -> list[dict[str, Any]]:
        return [room.summary() for room in self.rooms.values()]

    async def create(
        self,
        room_id: str,
        line: str,
        settings: Settings,
        *,
        paused: bool,
        timetable: str = "",
        course: dict[str, Any] | None = None,
    ) -> dict[str, Any]:
        """Returns its summary, since it may run on another node."""
        new = {
            "id": room_id,
            "line": line,
            **vars(settings),
            "paused": paused,
            "timetable": timetable,
            "course": course,
        }
        await asyncio.to_thread(self.stock.setting, RoomRow(**new))
        async with self._placing:
            summary: dict[str, Any] = await self.peers.at_quietest(self._create_here, new)
        return summary

    async def _create_here(self, columns: dict[str, Any]) -> dict[str, Any]:
        return (await self._add(RoomRow(**columns), Room.open_new)).summary()

    async def rewind(self, room: Room, time: int, room_id: str, actor: str) -> Room:
        """A new room, paused at that moment of this one, which stays as it is."""
        moment = await self.database.read(rewinding.moment_of, room.id, time) if time <= room.now() else None
        if not moment:
            raise Refusal(Reason("cannot-rewind", field="at"))
        same = {column: getattr(room.row, column) for column in ("line", "seed", "empty", "timetable", "course")}
        return await self._add(RoomRow(id=room_id, paused=True, **same), lambda new: new.open_at(moment, actor))

    async def _add(self, row: RoomRow, open_it: Callable[[Room], Awaitable[None]]) -> Room:
        await self._put_to_sleep()
        async with self._opening, self._door(row.id):
            if await self.database.read(history.find_room, row.id):
                raise Refusal(Reason("room-exists", given=row.id))
            if len(self.rooms) >= MOST_ROOMS:
                raise Refusal(Reason("too-many-rooms", most=MOST_ROOMS))
            row.speed, row.time, row.seq, row.node = 1.0, 0, 0, self.peers.name
            return await self._admit(row, open_it)

    async def _admit(self, row: RoomRow, open_it: Callable[[Room], Awaitable[None]]) -> Room:
        evacuations = self._evacuations
        await self.catch_up()
        setting = await asyncio.to_thread(self.stock.setting, row)
        room = Room(row, setting, self.database, self.on_lesson_over, self._lose)
        await open_it(room)
        if evacuations != self._evacuations:
            room.abandon()
            raise RoomUnavailable
        self.rooms[row.id] = room
        log.info("Room %s is running", row.id, extra={"room": row.id})
        return room

    def _lose(self, room: Room) -> None:
        if self.rooms.get(room.id) is room:
            del self.rooms[room.id]

    def _door(self, room_id: str) -> asyncio.Lock:
        """Held while that room is loaded, stopped or deleted."""
        return self._doors.setdefault(room_id, asyncio.Lock())

    async def _row(self, room_id: str) -> RoomRow:
        if not (row := await self.database.read(history.find_room, room_id)):
            raise Refusal(Reason("unknown-room", given=room_id), kind="unknown")
        return row

    @asynccontextmanager
    async def stopped(self, room_id: str) -> AsyncIterator[None]:
        """Nothing loads it again meanwhile."""
        async with self._door(room_id):
            if room := self.rooms.pop(room_id, None):
                await room.stop()
            yield

    async def _put_to_sleep(self) -> None:
        """Rooms whose exercise is over cost nothing until someone opens their replay."""
        for room in list(self.rooms.values()):
            if room.audience.states["desk"]["clock"]["paused"] and not room.is_in_use and room.lesson.get("over"):
                async with self.stopped(room.id):
                    log.info("Room %s is asleep", room.id, extra={"room": room.id})

    async def delete(self, room_id: str) -> None:
        """With all its history."""
        if room_id == MAIN:
            raise Refusal(Reason("main-room-stays"))
        async with self.stopped(room_id):
            await self._row(room_id)
            await self.database.write(history.delete_room, room_id)

    async def sweep(self) -> None:
        await self.database.write(accounts.drop_expired)
        await self.database.write(accounts.forget_audit_before, time.time() - max(self._retention_days, 365) * 86_400)
        await self._put_to_sleep()
        kept_from = time.time() - self._retention_days * 86_400
        for row in await self.database.read(history.all_rooms):
            is_asleep = row.course and row.node in (None, self.peers.name) and row.id not in self.rooms
            if is_asleep and await self.database.read(recording.last_recorded_at, row.id) < kept_from:
                with suppress(Refusal):
                    await self.delete(row.id)
        for room_id in list(self.rooms):
            # One key frame's worth at a time, so that the rooms' commits come in between.
            while await self.database.write(recording.forget_oldest, room_id, kept_from):
                pass

    async def _sweep_regularly(self) -> None:
        while True:
            try:
                await self.sweep()
            except SQLAlchemyError as error:
                log.error("Old records could not be deleted: %s", cause_of(error))
            await asyncio.sleep(_SWEEP_EVERY_S)
