"""Marks each exercise that ends, against a run of its model solution, and stores the result."""

import asyncio
import logging
from dataclasses import asdict
from functools import lru_cache
from typing import Any

from senalero.rooms.room import Room
from senalero.rooms.setting import Setting
from senalero.store import classes
from senalero.store.database import Database
from senalero.training.assessment import assess
from senalero.training.course import Played
from senalero.training.lesson import RECORDS
from senalero.training.trial import Trial, trial

log = logging.getLogger("senalero")
_SUMMARY = ("title", "objectives", "score", "passed", "delay_s", "model_delay_s", "mean_reaction_s", "hints")


@lru_cache(64)
def _model_run(setting: Setting) -> Played:
    assert setting.course
    return setting.course.play(setting.course.exercise.solution)


def _debrief(setting: Setting, record: dict[str, Any]) -> dict[str, Any]:
    assert setting.course
    attempt, names = RECORDS.validate_python(record), setting.loaded.line.names
    return asdict(assess(setting.course.exercise, attempt, _model_run(setting).record, names))


def _trials(setting: Setting) -> list[Trial]:
    assert setting.course
    return [trial(setting.course, _model_run(setting), idle=idle) for idle in (False, True)]


class Marking:
    def __init__(self, database: Database) -> None:
        self._database, self._one_at_a_time = database, asyncio.Lock()
        self._one_trial_at_a_time = asyncio.Lock()
        self._tasks: dict[str, asyncio.Task[None]] = {}

    def begin(self, room: Room) -> None:
        if room.id not in self._tasks:
            self._tasks[room.id] = asyncio.create_task(self._mark(room))

    async def done(self, room_id: str | None) -> None:
        if task := self._tasks.get(room_id or ""):
            await asyncio.wait([task])

    async def try_out(self, setting: Setting) -> list[Trial]:
        """With its solution, and idle."""
        async with self._one_trial_at_a_time:
            return await asyncio.to_thread(_trials, setting)

    def stop(self) -> None:
        """What is left is marked at the next start."""
        for task in self._tasks.values():
            task.cancel()

    async def _mark(self, room: Room) -> None:
        try:
            if all(each.summary for each in await self._database.read(classes.attempts, room=room.id)):
                return
            async with self._one_at_a_time:
                debrief = await asyncio.to_thread(_debrief, room.setting, room.lesson["record"])
            errors = sum(each["kind"] == "safety" for each in debrief["findings"])
            summary = {key: debrief[key] for key in _SUMMARY} | {"safety_errors": errors}
            await self._database.write(classes.mark, room.id, summary, debrief)
        except Exception:
            log.exception("The exercise in room %s could not be marked; the next start will try again", room.id)
        finally:
            del self._tasks[room.id]
