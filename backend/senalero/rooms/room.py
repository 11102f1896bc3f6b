"""One running railway. A single task advances it, takes its orders in turn, commits, and then replies and shows."""

import asyncio
import logging
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from copy import copy
from dataclasses import asdict, dataclass
from time import monotonic
from typing import Any, NamedTuple, TypeVar

from sqlalchemy.exc import SQLAlchemyError

from senalero.assurance.railway import Railway
from senalero.kernel.reasons import Reason, Refusal
from senalero.kernel.units import SECOND, to_ms
from senalero.rooms.audience import Audience
from senalero.rooms.gauges import COMMIT_SECONDS, ORDERS_TAKEN
from senalero.rooms.recorder import Recorder
from senalero.rooms.recovery import recover
from senalero.rooms.setting import Setting
from senalero.store import history, recording, rewinding
from senalero.store.database import Database, Fenced, InDoubt
from senalero.store.engines import cause_of
from senalero.store.tables import RoomRow
from senalero.world.orders import AuthoriseTsrs, ImportTsrs, Order, TypeCommand, UnlinkField
from senalero.world.views import VIEWS, State, View, state_at
from senalero.world.world import Outcome

log = logging.getLogger("senalero")
T = TypeVar("T")
Notice = Callable[["Room"], None]

_FRAMES_PER_COMMIT = 250
_SHORTEST_SLEEP_S = 0.05
"""Timers that fall due within this share one commit."""
_LONGEST_SLEEP_S = 5.0
"""A running clock is stored this often even if nothing happens, which bounds what a crash takes off it."""
_LONGEST_TURN_S = 0.005
"""A room with much to catch up on lets the other rooms and the streams have a turn this often."""
_MOST_LAG_S = 2.0
_RETRY_S = 2.0


class RoomUnavailable(Exception):
    """The room is stopping, or cannot store what it does."""


class Accepted(NamedTuple):
    seq: int
    outcome: Outcome


@dataclass
class Pace:
    paused: bool
    speed: float


@dataclass
class _Request:
    act: Callable[[], Any]
    reply: asyncio.Future[Any]
    after_advancing: int = 0
    is_bulky: bool = False
    """It may take seconds, so it is done in a thread while the other rooms and the streams go on."""


class Room:
    _railway: Railway
    _recorder: Recorder

    def __init__(
        self, row: RoomRow, setting: Setting, database: Database, on_lesson_over: Notice, on_lost: Notice
    ) -> None:
        self.id, self.row, self.setting, self.loaded = row.id, row, setting, setting.loaded
        self.audience = Audience(self.now)
        self.available = False
        self.asked_at = monotonic()
        self.hurried = False
        """An `advance` stops where it has got to."""
        self._database, self._on_lesson_over, self._in_lesson = database, on_lesson_over, False
        self._on_lost = on_lost
        """Told when the room turns out to be another node's."""
        self._pace = Pace(row.paused, row.speed)
        self._requests: deque[_Request] = deque()
        self._in_hand: list[_Request] = []
        self._advance: _Request | None = None
        self._wake, self._stopping = asyncio.Event(), False
        self._task: asyncio.Task[None] | None = None
        self._anchor = monotonic(), 0
        self._quiet_until = self._advance_start = self._advance_end = self._tenure = 0

    async def open_new(self) -> None:
        railway = await asyncio.to_thread(self.setting.open)
        railway.outbox.tell("room-opened")
        self._tenure = await self._database.write(history.create_room, self.row, self._take_charge(railway, seq=0))
        self._start()

    async def open_at(self, moment: rewinding.Moment, actor: str) -> None:
        """With another room's past as its own."""
        railway = await asyncio.to_thread(self.setting.repeat, moment.checkpoint, moment.journal, moment.time)
        if not railway or (railway.tutor and railway.tutor.is_over):
            raise Refusal(Reason("exercise-over" if railway else "cannot-rewind", field="at"))
        railway.outbox.tell("room-rewound", actor=actor, room=moment.room)
        if railway.link.is_linked:
            railway.apply(UnlinkField(), actor)
        first = self._take_charge(railway, moment.seq)
        self._tenure = await self._database.write(rewinding.create_room_from, self.row, first, moment)
        self._start()

    def _start(self) -> None:
        self._go_live()
        self._task = asyncio.create_task(self._run())

    async def resume(self) -> None:
        await self._reload(trust_checkpoint=True)
        self._task = asyncio.create_task(self._run())

    async def stop(self) -> None:
        self._stopping = self.hurried = True
        self._wake.set()
        if self._task:
            await asyncio.wait([self._task])

    def abandon(self) -> None:
        """At once, storing nothing more: another node may be running it by now."""
        if self._task:
            self._task.cancel()
        self._go_dark(in_doubt=True)

    @property
    def is_in_use(self) -> bool:
        return bool(self.audience.followers or self._requests or self._in_hand or self._advance)

    def now(self) -> int:
        """The time on the wall, but never past something that has not been stored yet."""
        return max(to_ms(self.audience.states["desk"]["time"]), min(self._time_on_the_wall(), self._quiet_until))

    def state(self, view: View) -> State:
        if not self.available:
            raise RoomUnavailable
        return state_at(self.audience.states[view], self.now())

    def summary(self) -> dict[str, Any]:
        line, version = self.loaded.line, self.row.line.partition("@")[2]
        return {
            "id": self.id,
            "line": line.id,
            "name": line.name,
            "version": int(version) if version.isdigit() else None,
            "time": self.now() / SECOND,
            "exercise": self.lesson.get("name"),
            "title": self.lesson.get("title"),
            **self.audience.states["desk"]["clock"],
            **vars(self.setting.settings),
        }

    @property
    def lesson(self) -> dict[str, Any]:
        """As a trainer sees it; empty if it has none."""
        lesson: dict[str, Any] = self.audience.states["truth"]["lesson"].get("exercise", {})
        return lesson

    async def submit(self, order: Order, actor: str) -> Accepted:
        """Returns once the order is stored, or raises its refusal."""

        def act() -> Accepted:
            try:
                outcome = self._railway.apply(order, actor)
                outcome = [*map(copy, outcome)] if isinstance(outcome, list) else copy(outcome)
            except Refusal as refusal:
                if isinstance(order, TypeCommand):
                    reason = refusal.reasons[0].as_data()
                    self._railway.outbox.tell("command-refused", actor=actor, text=order.text, reason=reason)
                    self._recorder.record()
                raise
            ORDERS_TAKEN.inc()
            return Accepted(self._recorder.record_order(order, actor), outcome)

        return await self._ask(act, is_bulky=isinstance(order, ImportTsrs | AuthoriseTsrs))

    async def look(self, question: Callable[[Railway], T]) -> T:
        """Puts a question to the railway in its turn, so that the answer tells of nothing unstored."""
        return await self._ask(lambda: question(self._railway))

    async def set_clock(self, actor: str, paused: bool | None, speed: float | None, advance_s: float | None) -> None:
        if self.audience.states["desk"]["field"] and (paused or advance_s or speed not in (None, 1)):
            # Approach locking and point motors are timed for trains and machines that keep the wall's time.
            raise Refusal(Reason("clock-is-real"))

        def act() -> None:
            pace = Pace(self._pace.paused if paused is None else paused, speed or self._pace.speed)
            if advance_s:
                seconds = (self._railway.clock.now - self._advance_start) / SECOND
                self._railway.outbox.tell("clock-advanced", actor=actor, seconds=_plain(seconds))
            if pace != self._pace:
                event_type = "clock-paused" if pace.paused else "clock-running"
                self._railway.outbox.tell(event_type, actor=actor, speed=_plain(pace.speed))
            self._pace, self._anchor = pace, (monotonic(), self._railway.clock.now)
            self._recorder.record(asdict(pace))

        await self._ask(act, after_advancing=to_ms(advance_s or 0))

    async def _ask(self, act: Callable[[], T], after_advancing: int = 0, *, is_bulky: bool = False) -> T:
        if not self.available or self._stopping:
            raise RoomUnavailable
        reply: asyncio.Future[T] = asyncio.get_running_loop().create_future()
        self._requests.append(_Request(act, reply, after_advancing, is_bulky))
        self._wake.set()
        return await reply

    async def _run(self) -> None:
        while not self._stopping or self._advance:
            try:
                await self._sleep()
                await self._work()
            except Exception as failure:
                self._log("Room %s has stopped, and will reload from what it stored", failure)
                # A failure with no order to blame would come again at the same instant.
                trusted = isinstance(failure, SQLAlchemyError) or bool(self._in_hand or self._advance)
                self._go_dark(in_doubt=isinstance(failure, InDoubt))
                await self._come_back(trust_checkpoint=trusted)
        if self.available:
            with suppress(SQLAlchemyError):
                await self._commit(checkpoint=True)
        self._go_dark()

    async def _sleep(self) -> None:
        delay = None
        if not self._pace.paused:
            until_due = (self._quiet_until + 1 - self._time_on_the_wall()) / SECOND / self._pace.speed
            delay = min(max(until_due, _SHORTEST_SLEEP_S), _LONGEST_SLEEP_S)
        if not (self._requests or self._advance or self._stopping):
            with suppress(TimeoutError):
                async with asyncio.timeout(delay):
                    await self._wake.wait()
        self._wake.clear()

    async def _work(self) -> None:
        clock = self._railway.clock
        if not self._advance:
            target = self._time_on_the_wall()
            if not await self._advance_towards(target) and target - clock.now > to_ms(_MOST_LAG_S * self._pace.speed):
                # The machine cannot keep this speed: the railway's clock slips, and its history stays the same.
                self._anchor = monotonic(), clock.now
        elif self.hurried or await self._advance_towards(self._advance_end):
            self._in_hand, self._advance = [self._advance], None
        self._take_requests()
        answers: list[tuple[Any, Refusal | None]] = []
        for request in self._in_hand:
            try:
                answers.append((await asyncio.to_thread(request.act) if request.is_bulky else request.act(), None))
            except Refusal as refusal:
                answers.append((None, refusal))
        if has_ended := self._lesson_has_ended():
            self._pace, self._in_lesson = Pace(True, self._pace.speed), False
            self._anchor, self._advance_end = (monotonic(), clock.now), clock.now
            self._recorder.record(asdict(self._pace))
        await self._commit()
        if has_ended:
            self._on_lesson_over(self)
        for request, (result, refused) in zip(self._in_hand, answers, strict=True):
            if request.reply.done():
                continue
            if refused:
                request.reply.set_exception(refused)
            else:
                request.reply.set_result(result)
        self._in_hand = []

    def _take_requests(self) -> None:
        """Orders are taken between the stages of an `advance`. Only another `advance` waits for it."""
        later: deque[_Request] = deque()
        for request in self._requests:
            if not request.after_advancing:
                self._in_hand.append(request)
            elif self._advance:
                later.append(request)
            else:
                self._advance, self._advance_start = request, self._railway.clock.now
                self._advance_end = self._advance_start + request.after_advancing
        self._requests = later

    async def _advance_towards(self, target: int) -> bool:
        """Instant by instant, so that the recording is the same at any speed. Says whether it got there."""
        clock, turn_ends = self._railway.clock, monotonic() + _LONGEST_TURN_S
        while (due := clock.next_due()) is not None and due <= target:
            if self._recorder.frames_waiting >= _FRAMES_PER_COMMIT:
                return False
            if self._lesson_has_ended():
                return True
            clock.run_until(due)
            self._recorder.record()
            if monotonic() > turn_ends:
                await asyncio.sleep(0)
                turn_ends = monotonic() + _LONGEST_TURN_S
        clock.run_until(clock.now if self._lesson_has_ended() else max(target, clock.now))
        return True

    def _lesson_has_ended(self) -> bool:
        """Just now. The clock stops there."""
        return self._in_lesson and bool(self._railway.tutor and self._railway.tutor.is_over)

    async def _commit(self, *, checkpoint: bool = False) -> None:
        batch, frames = self._recorder.take(checkpoint=checkpoint)
        with COMMIT_SECONDS.time():
            await self._database.commit(history.commit, self.id, self._tenure, batch)
        self.audience.show(frames)
        self._note_quiet()

    def _note_quiet(self) -> None:
        due = self._railway.clock.next_due()
        self._quiet_until = 2**62 if due is None else due - 1

    def _time_on_the_wall(self) -> int:
        wall, time = self._anchor
        return time if self._pace.paused else time + to_ms((monotonic() - wall) * self._pace.speed)

    def _take_charge(self, railway: Railway, seq: int) -> history.Batch:
        self._railway, self._recorder = railway, Recorder(railway, seq, asdict(self._pace))
        self._in_lesson = bool(railway.tutor and not railway.tutor.is_over)
        self._recorder.record()
        return self._recorder.take()[0]

    def _go_live(self) -> None:
        self.audience.states = {view: self._recorder.state(view) for view in VIEWS}
        self._anchor, self.available = (monotonic(), self._railway.clock.now), True
        self._note_quiet()

    def _go_dark(self, *, in_doubt: bool = False) -> None:
        self.available = False
        self.audience.dismiss_all()
        # The stages of an `advance` that were stored before stay stored.
        begun = [*self._in_hand, *([self._advance] if self._advance else [])]
        for request in (*begun, *self._requests):
            if not request.reply.done():
                is_unknown = request in begun and (in_doubt or request.after_advancing)
                request.reply.set_exception(InDoubt() if is_unknown else RoomUnavailable())
        self._in_hand, self._requests, self._advance = [], deque(), None

    async def _reload(self, *, trust_checkpoint: bool) -> None:
        self._tenure = await self._database.commit(history.take_room, self.id, self._database.node)
        saved = await self._database.read(history.load_room, self.id)
        truth = await self._database.read(recording.recorded_state, self.id, "truth", saved.row.time)
        assert truth, "a room is created together with its first key frame"
        railway = await asyncio.to_thread(recover, self.setting, saved, truth, trust_checkpoint=trust_checkpoint)
        self._pace = Pace(saved.row.paused, saved.row.speed)
        await self._database.commit(history.commit, self.id, self._tenure, self._take_charge(railway, saved.row.seq))
        self._go_live()
        if self.lesson.get("over"):
            self._on_lesson_over(self)

    async def _come_back(self, *, trust_checkpoint: bool) -> None:
        while not self._stopping and not self.available:
            await asyncio.sleep(_RETRY_S)
            try:
                await self._reload(trust_checkpoint=trust_checkpoint)
            except Fenced:
                self._stopping = True
                self._on_lost(self)
            except Exception as failure:
                self._log("Room %s cannot reload yet", failure)

    def _log(self, what: str, failure: Exception) -> None:
        """A database that fails is no fault of the program, and needs no trace."""
        trace = None if isinstance(failure, SQLAlchemyError) else failure
        log.error(f"{what}: %s", self.id, cause_of(failure), exc_info=trace, extra={"room": self.id})


def _plain(number: float) -> float:
    """So that the log reads 60 s and not 60.0 s."""
    return int(number) if number == int(number) else number
