"""Classes and practice: who sits in which room, and at which desk."""

import asyncio
import logging
import secrets
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, Literal

from senalero.kernel.reasons import Reason, Refusal, invalid
from senalero.kernel.units import SECOND
from senalero.line.source import FileMistakes
from senalero.rooms.house import House
from senalero.rooms.marking import Marking
from senalero.rooms.peers import Errand
from senalero.rooms.room import Room, RoomUnavailable
from senalero.rooms.shelf import Shelf
from senalero.store import classes, nodes
from senalero.store.database import CannotOpen, Fenced
from senalero.store.tables import AttemptRow, ClassRow
from senalero.world.orders import StepLesson

ClassState = Literal["waiting", "running", "paused", "ended"]
MOST_TRAINEES = 60
_LETTERS = "ABCDEFGHJKMNPQRSTUVWXYZ23456789"
"""None that can be read as another."""
_LEAST_SEEDS = 4
log = logging.getLogger("senalero")


class School:
    def __init__(self, house: House) -> None:
        self._house, self._database, self._seating = house, house.database, asyncio.Lock()
        self.shelf, self.marking = Shelf(house), Marking(house.database)
        self._peers, house.on_lesson_over = house.peers, self.marking.begin
        self._peers.offer(self._is_on, self._set_clock, self._finish, self._delete, self._marked, self._progress_here)

    async def open(self) -> None:
        """Wakes this node's rooms of attempts that have no result yet."""
        await self._database.write(classes.drop_abandoned)
        for placed in await self._database.read(nodes.running_rooms):
            if placed.node == self._peers.name:
                with suppress(Fenced, RoomUnavailable):
                    await self._room_if_on(placed.room)

    async def seats(self, trainee: str) -> list[AttemptRow]:
        """The latest last."""
        return await self._database.read(classes.seats, trainee)

    async def seat(self, trainee: str, room_id: str) -> AttemptRow | None:
        return next(reversed(await self._database.read(classes.seats, trainee, room_id)), None)

    async def find_class(self, code: str) -> ClassRow:
        """However it is typed."""
        if not (row := await self._database.read(classes.find_class, "".join(filter(str.isalnum, code)).upper())):
            raise Refusal(Reason("unknown-class", field="code", given=code), kind="unknown")
        return row

    async def open_class(self, name: str, trainer: str, desks: Sequence[str], *, hints: bool, varied: bool) -> ClassRow:
        """Its openings are worked out now, so that nobody waits on joining."""
        text, stock = await self.shelf.text(name), self._house.stock
        line = (await asyncio.to_thread(stock.exercise, name, text)).loaded.line
        known = [*line.central_desks, *line.local_desks]
        for desk in (each for each in desks if each not in known):
            raise invalid("unknown-desk", field="desks", given=desk, known=", ".join(known))
        for seed in range(_LEAST_SEEDS if varied else 1):
            await asyncio.to_thread(stock.lesson(name, text, seed, hints).open)
        code = "".join(secrets.choice(_LETTERS) for _ in range(6))
        row = ClassRow(code=code, exercise=name, text=text, trainer=trainer, at=time.time(), state="waiting")
        row.desks, row.hints, row.varied = list(dict.fromkeys(desks)), hints, varied
        row.speed = 1.0
        await self._database.write(classes.add, row)
        return row

    async def check_place(self, code: str, trainee: str) -> tuple[ClassRow, list[AttemptRow]]:
        """The class and its attempts, if it has a place for that trainee."""
        group = await self.find_class(code)
        attempts = await self.attempts_of(group)
        if group.state == "ended":
            raise Refusal(Reason("class-ended", field="code"))
        if len({trainee, *(each.trainee for each in attempts)}) > MOST_TRAINEES:
            raise Refusal(Reason("class-full", most=MOST_TRAINEES))
        return group, attempts

    async def refuse_name_with_results(self, trainee: str) -> None:
        """Results outlive a deleted account, and a class's code must not be enough to read them."""
        if await self._database.read(classes.attempts, trainee=trainee):
            raise Refusal(Reason("name-has-results", given=trainee, field="username"))

    async def join(self, code: str, trainee: str) -> AttemptRow:
        """Joining again leads back to the same seat. When a shared room is full, another opens."""
        async with self._seating:
            group, attempts = await self.check_place(code, trainee)
            if own := [each for each in attempts if each.trainee == trainee and each.room]:
                return await self._database.write(classes.enter, own[-1])
            for room in _unmarked_rooms(attempts) if group.desks else ():
                taken = [each.desk for each in attempts if each.room == room]
                desk = next((each for each in group.desks if each not in taken), "")
                if desk and await self._peers.at_room(self._is_on, room):
                    return await self._seat(trainee, room, group.exercise, group.code, desk)
            turn = len({each.room for each in attempts if not each.rewound}) * group.varied
            room = await self._open_room(group.exercise, group.text, turn, group.hints, paused=group.state != "running")
            await self._keep_pace(room, group)
            return await self._seat(trainee, room, group.exercise, group.code, next(iter(group.desks), ""))

    async def practise(self, name: str, text: str, trainee: str) -> AttemptRow:
        """Each go has the next variation. Practice that was left unfinished ends."""
        async with self._seating:
            own = await self._database.read(classes.attempts, trainee=trainee)
            if any(each.code and each.exercise == name and not each.summary for each in own):
                # Its hints and its debrief would give away the script of the class.
                raise Refusal(Reason("on-in-class"))
            earlier = [each for each in own if not each.code]
            room = await self._open_room(name, text, sum(each.exercise == name for each in earlier), True, paused=False)
            attempt = await self._seat(trainee, room, name, "", "")
            await self._in_each(_unmarked_rooms(earlier), self._finish, trainee)
            return attempt

    async def rewind(self, room: Room, moment: int, actor: str) -> Room:
        """Its trainees move to the new room. The attempt that they leave, here or in an earlier rewind, is marked."""
        async with self._seating:
            stem = room.setting.course.read.name if room.setting.course else room.id
            new = await self._house.rewind(room, moment, _room_id(stem), actor)
            left = [room.id] if room.setting.course else []
            for each in await self._database.read(classes.attempts, room=room.id):
                if group := await self._database.read(classes.find_class, each.code):
                    await self._keep_pace(new.id, group)
                seats = await self.seats(each.trainee)
                left += _unmarked_rooms([s for s in seats if (s.code, s.exercise) == (each.code, each.exercise)])
                await self._seat(each.trainee, new.id, each.exercise, each.code, each.desk, rewound=True)
            await self._in_each([*dict.fromkeys(left)], self._finish, actor, True)
            return new

    async def set_clock(self, code: str, actor: str, paused: bool | None, speed: float | None) -> None:
        async with self._seating:
            group = await self.find_class(code)
            if group.state == "ended":
                raise Refusal(Reason("class-ended"))
            state = group.state if paused is None else "paused" if paused else "running"
            await self._database.write(classes.change, group.code, state=state, speed=speed or group.speed)
            await self._in_each(_unmarked_rooms(await self.attempts_of(group)), self._set_clock, actor, paused, speed)

    async def end_class(self, code: str, actor: str) -> None:
        async with self._seating:
            group = await self.find_class(code)
            await self._in_each(_unmarked_rooms(await self.attempts_of(group)), self._finish, actor)
            # Last, so that a class whose ending a crash cuts short can be ended again.
            await self._database.write(classes.change, group.code, state="ended")

    async def delete_class(self, code: str, actor: str) -> None:
        """With its rooms. Its results stay."""
        await self.end_class(code, actor)
        group = await self.find_class(code)
        for room_id in {each.room for each in await self.attempts_of(group) if each.room}:
            await self.delete_room(room_id)
        await self._database.write(classes.remove_class, group.code)

    async def delete_room(self, room_id: str) -> None:
        await self._peers.at_room(self._delete, room_id)
        await self._database.write(classes.drop_abandoned)

    async def await_marking(self, room_id: str) -> None:
        await self._peers.at_room(self._marked, room_id)

    async def progress(self, attempts: list[AttemptRow]) -> dict[str, dict[str, Any]]:
        """How things stand in each room that has no result yet."""
        found = await self._peers.everywhere(self._progress_here, _unmarked_rooms(attempts))
        return {room_id: live for some in found for room_id, live in some.items()}

    async def attempts_of(self, group: ClassRow) -> list[AttemptRow]:
        return await self._database.read(classes.attempts, code=group.code)

    async def _in_each(self, rooms: list[str], errand: Errand, *facts: Any) -> None:
        await asyncio.gather(*(self._peers.at_room(errand, room_id, *facts) for room_id in rooms))

    async def _keep_pace(self, room_id: str, group: ClassRow) -> None:
        if group.speed != 1:
            await self._peers.at_room(self._set_clock, room_id, group.trainer, None, group.speed)

    async def _room_if_on(self, room_id: str) -> Room | None:
        try:
            room = await self._house.room(room_id)
        except (FileMistakes, CannotOpen) as error:
            log.error("The exercise in room %s no longer fits its line: %s", room_id, error, extra={"room": room_id})
            return None
        return None if room.lesson.get("over") else room

    async def _is_on(self, room_id: str) -> bool:
        return await self._room_if_on(room_id) is not None

    async def _set_clock(self, room_id: str, actor: str, paused: bool | None, speed: float | None) -> None:
        if room := await self._room_if_on(room_id):
            await room.set_clock(actor, paused, speed, None)

    async def _finish(self, room_id: str, actor: str, send_away: bool = False) -> None:
        if room := await self._room_if_on(room_id):
            with suppress(Refusal):
                await room.submit(StepLesson("finish"), actor)
        if send_away and (room := self._house.rooms.get(room_id)):
            room.audience.dismiss_all()

    async def _marked(self, room_id: str) -> None:
        await self.marking.done(room_id)

    async def _delete(self, room_id: str) -> None:
        await self.marking.done(room_id)
        await self._house.delete(room_id)

    async def _progress_here(self, rooms: list[str]) -> dict[str, dict[str, Any]]:
        return {room_id: _live(room) for room_id in rooms if (room := self._house.rooms.get(room_id))}

    async def _open_room(self, name: str, text: str, turn: int, hints: bool, *, paused: bool) -> str:
        stock = self._house.stock
        read = await asyncio.to_thread(stock.exercise, name, text)
        seed = turn % max(_LEAST_SEEDS, len(read.variants))
        settings = stock.lesson(name, text, seed, hints).settings
        course = {"name": name, "text": text, "seed": seed, "hints": hints}
        room_id = _room_id(name)
        await self._house.create(room_id, stock.line_of(name, text), settings, paused=paused, course=course)
        return room_id

    async def _seat(
        self, trainee: str, room_id: str, exercise: str, code: str, desk: str, *, rewound: bool = False
    ) -> AttemptRow:
        attempt = AttemptRow(trainee=trainee, exercise=exercise, code=code, room=room_id, desk=desk)
        attempt.at, attempt.rewound, attempt.summary = time.time(), rewound, None
        return await self._database.write(classes.enter, attempt)


def _unmarked_rooms(attempts: list[AttemptRow]) -> list[str]:
    return list(dict.fromkeys(each.room for each in attempts if each.room and not each.summary))


def _live(room: Room) -> dict[str, Any]:
    state, lesson = room.audience.states["truth"], room.lesson
    return {
        **state["clock"],
        "seconds_left": max(0, round(lesson["ends"] - room.now() / SECOND)),
        "objectives": lesson["objectives"],
        "safety_errors": lesson["errors"],
        "alarms": sum(not each["acknowledged"] for each in state["alarms"].values()),
        "calls": len(state["calls"]),
        "present": any(each.view == "desk" for each in room.audience.followers),
    }


def _room_id(stem: str) -> str:
    return f"{stem[:50]}-{secrets.token_hex(4)}"
