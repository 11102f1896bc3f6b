"""Ties a room to a device: refreshes the coils from what is stored, and gives the room the inputs as orders."""

import asyncio
import logging
from collections.abc import Callable
from contextlib import suppress
from time import monotonic
from typing import TYPE_CHECKING

from sqlalchemy.exc import SQLAlchemyError

from senalero.fieldlink.image import coils_of, link_order, report_of, safe_coils
from senalero.fieldlink.mapping import Mapping
from senalero.kernel.events import RAILWAY
from senalero.line.model import Line
from senalero.rooms.room import Room, RoomUnavailable
from senalero.world.orders import FieldReport, FieldSilent, UnlinkField

if TYPE_CHECKING:
    from senalero.fieldlink.modbus import Connection

log = logging.getLogger("senalero")

_CYCLE_S = 0.05
_RETRY_S = 0.2
_ANSWERS_TO_TRUST = 3
"""In a row, after a silence. One could be an echo that is stuck, and a link that flickers must not count."""
_LATE_ECHOES = 3
"""Cycles that a device's program may well take."""
_ROOM_CHECK_S = 1.0


class FieldLink:
    """With no mapping, it only sees to it that the room is all simulated."""

    def __init__(self, name: str | None) -> None:
        self._mapping = Mapping(name) if name else None
        self.line = self._mapping.line if self._mapping else None
        self._task: asyncio.Task[None] | None = None
        self._room: Room | None = None

    def check(self, line: Line) -> None:
        """Raises FileMistakes."""
        if self._mapping:
            self._mapping.check(line)
            for warning in self._mapping.source.warnings:
                log.warning("%s", warning)

    async def follow(self, room_here: Callable[[], Room | None]) -> None:
        """The node that runs the room holds the link, and takes it up when the room comes to it."""
        while True:
            if (room := room_here()) is not self._room:
                await self.close()
                with suppress(RoomUnavailable, SQLAlchemyError):
                    await self.open(room)
            await asyncio.sleep(_RETRY_S)

    async def open(self, room: Room | None) -> None:
        """Before anyone is served."""
        if room:
            await self._tie(room)
        self._room = room

    async def _tie(self, room: Room) -> None:
        if not (mapping := self._mapping):
            if room.audience.states["desk"]["field"]:
                await room.submit(UnlinkField(), RAILWAY)
            return
        # Only a server with a link pays for importing pymodbus.
        from senalero.fieldlink.modbus import Connection

        connection = Connection(mapping.file.device, (address for _, address in mapping.inputs()))
        await room.submit(link_order(mapping.file), RAILWAY)
        await room.set_clock(RAILWAY, False, 1.0, None)
        self._task = asyncio.create_task(_Scan(room, mapping, connection).run())

    async def close(self) -> None:
        if self._task:
            self._task.cancel()
            await asyncio.wait([self._task])


class _Scan:
    """One task does it all in turn, so the watchdog stops if the room cannot take or store the inputs."""

    def __init__(self, room: Room, mapping: Mapping, connection: "Connection") -> None:
        self._room, self._line, self._file, self._connection = room, room.loaded.line, mapping.file, connection
        self._silence_s = mapping.file.watchdog.seconds
        self._name = f"{mapping.file.device.host}, port {mapping.file.device.port}"
        self._beat, self._answers, self._unechoed = False, 0, 0
        self._heard_at = self._room_seen_at = monotonic()
        self._reported: FieldReport | None = None
        self._trouble = self._logged = ""

    async def run(self) -> None:
        task = asyncio.current_task()
        assert task
        try:
            # pymodbus uses wait_for, which in Python 3.11 drops a cancellation that comes together with the answer.
            while not task.cancelling():
                try:
                    pause = await self._cycle()
                except (RoomUnavailable, SQLAlchemyError):
                    pause, self._answers = _RETRY_S, 0
                except Exception:
                    log.exception("The field link has failed, and starts again")
                    self._connection.close()
                    pause, self._answers = self._silence_s, 0
                await asyncio.sleep(pause)
        finally:
            self._connection.close()
            with suppress(OSError):
                async with asyncio.timeout(self._silence_s):
                    await self._connection.write(safe_coils(self._file, self._line))
            self._connection.close()

    async def _cycle(self) -> float:
        """Returns how long to wait for the next."""
        await self._keep_up_with_room()
        await self._notice_silence()
        began = monotonic()
        try:
            async with asyncio.timeout((self._heard_at if self._is_heard else began) + self._silence_s - began):
                report = await self._exchange()
        except OSError as error:
            self._connection.close()
            self._trouble, self._answers, self._unechoed = str(error) or "it does not answer", 0, 0
            await self._notice_silence()
            return _CYCLE_S if self._is_heard else _RETRY_S
        await self._notice_silence()
        if report:
            self._heard_at, self._answers, self._trouble = monotonic(), self._answers + 1, ""
            await self._pass_on(report)
        return _CYCLE_S

    @property
    def _is_heard(self) -> bool:
        return bool(self._room.audience.states["desk"]["field"].get("link", {}).get("heard"))

    async def _keep_up_with_room(self) -> None:
        if not self._room.available or monotonic() - self._room_seen_at > _ROOM_CHECK_S:
            # A room that hangs could not put a signal back, so it has to show that it still takes its turns.
            await self._room.look(lambda railway: None)
            self._room_seen_at = monotonic()

    async def _notice_silence(self) -> None:
        """Also when it is this server that stood still: a train may have come and gone meanwhile."""
        if monotonic() - self._heard_at < self._silence_s:
            return
        self._answers = 0
        if self._is_heard:
            self._trouble = self._trouble or "this server was too slow to ask"
            await self._room.submit(FieldSilent(), RAILWAY)
        if self._trouble and self._trouble != self._logged:
            log.warning("The field link to %s is down: %s.", self._name, self._trouble)
            self._logged = self._trouble

    async def _exchange(self) -> FieldReport | None:
        """Nothing, if the device's program has yet to echo the watchdog."""
        watchdog, stored = self._file.watchdog, self._room.audience.states["desk"]
        await self._connection.write(coils_of(self._file, self._line, stored, flash=monotonic() % 1 < 0.5))
        # Last, so that it vouches only for orders that have all arrived.
        await self._connection.write({watchdog.coil: self._beat})
        inputs = await self._connection.read()
        if watchdog.echo is not None and inputs[watchdog.echo] != self._beat:
            self._unechoed += 1
            if self._unechoed > _LATE_ECHOES:
                self._trouble = "it answers, but does not echo the watchdog"
            return None
        self._beat, self._unechoed = not self._beat, 0
        return report_of(self._file, inputs)

    async def _pass_on(self, report: FieldReport) -> None:
        if report != self._reported if self._is_heard else self._answers >= _ANSWERS_TO_TRUST:
            await self._room.submit(report, RAILWAY)
            self._reported = report
            if self._logged:
                log.warning("The field link to %s is back.", self._name)
                self._logged = ""
