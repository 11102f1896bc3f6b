"""The one event queue. A pending timer is data (when, kind, subject), so a checkpoint can hold it."""

from collections.abc import Callable
from dataclasses import dataclass
from heapq import heapify, heappop, heappush

Timer = tuple[int, int, str, str]
"""Due time, order of setting, kind, subject. Timers due in the same millisecond run in the order they were set."""


@dataclass
class SavedClock:
    now: int
    timers_set: int
    pending: list[Timer]


class Clock:
    def __init__(self, now: int) -> None:
        self.now = now
        self._timers_set = 0
        self._queue: list[Timer] = []
        self._live: dict[tuple[str, str], Timer] = {}
        self._handlers: dict[str, Callable[[str], None]] = {}

    def on(self, kind: str, handler: Callable[[str], None]) -> None:
        self._handlers[kind] = handler

    def set(self, kind: str, subject: str, due: int) -> None:
        """Start a timer, replacing the one of that kind and subject. One already overdue runs next."""
        self._timers_set += 1
        timer = (max(due, self.now), self._timers_set, kind, subject)
        self._live[kind, subject] = timer
        heappush(self._queue, timer)

    def cancel(self, kind: str, subject: str) -> None:
        self._live.pop((kind, subject), None)

    def due(self, kind: str, subject: str) -> int | None:
        timer = self._live.get((kind, subject))
        return timer[0] if timer else None

    def next_due(self) -> int | None:
        queue = self._queue
        while queue and self._live.get(queue[0][2:]) is not queue[0]:
            heappop(queue)
        return queue[0][0] if queue else None

    def run_until(self, time: int) -> None:
        """Run every timer due up to and including `time`."""
        if time < self.now:
            raise ValueError(f"the clock cannot go back from {self.now} to {time} ms")
        while (due := self.next_due()) is not None and due <= time:
            _, _, kind, subject = heappop(self._queue)
            del self._live[kind, subject]
            self.now = due
            self._handlers[kind](subject)
        self.now = time

    def save(self) -> SavedClock:
        return SavedClock(self.now, self._timers_set, sorted(self._live.values()))

    def load(self, saved: SavedClock) -> None:
        self.now, self._timers_set = saved.now, saved.timers_set
        self._queue = list(saved.pending)
        heapify(self._queue)
        self._live = {timer[2:]: timer for timer in self._queue}
