"""One exercise with one seed: its starting situation, and a run of it with no one at the desk but a list of steps."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from senalero.assurance.railway import Railway
from senalero.data.catalogue import word
from senalero.kernel.events import SCRIPT, Event
from senalero.kernel.reasons import Reason, Refusal, invalid
from senalero.kernel.units import SECOND, to_ms
from senalero.training.actions import perform
from senalero.training.lesson import Lesson
from senalero.training.reading import ReadExercise
from senalero.training.record import Record
from senalero.training.schema import Exercise, Step
from senalero.world.world import Settings

MODEL = "model"


@dataclass(frozen=True)
class Played:
    record: Record
    troubles: list[Reason]
    """Steps and events that the railway refused, a step that never fell due, and violations."""


@dataclass(frozen=True)
class Course:
    read: ReadExercise
    seed: int = 0
    hints: bool = False

    @property
    def exercise(self) -> Exercise:
        return self.read.variant(self.seed)

    @property
    def settings(self) -> Settings:
        return Settings(self.exercise.start.seed + self.seed, self.exercise.start.empty)

    def open(self) -> Railway:
        start, railway = self.exercise.start, Railway.open(self.read.loaded, self.settings)
        clock, begins = railway.clock, self.read.loaded.timetable.opens or 0 if start.at is None else start.at
        timed = sorted(((to_ms(each.at), each.do) for each in start.earlier), key=lambda each: each[0])
        for time, actions in (*timed, (begins, start.do)):
            clock.run_until(max(clock.now, min(time, begins)))
            for action in actions:
                try:
                    perform(railway, action, partial(railway.apply, actor=SCRIPT))
                except Refusal as refusal:
                    raise invalid("start-refused", **_worded(refusal, railway)) from None
        railway.outbox.take_events()
        self.attach(railway)
        clock.run_until(clock.now)
        return railway

    def attach(self, railway: Railway) -> None:
        Lesson(railway, self.read.name, self.exercise, railway.saved_lesson, hints=self.hints)

    def play(self, steps: Sequence[Step]) -> Played:
        """Each step waits until its condition has held at some time since the step before was due."""
        railway = self.open()
        lesson, troubles, heard = railway.tutor, list[Reason](), list[Event]()
        assert isinstance(lesson, Lesson)

        def run_on(milliseconds: int) -> None:
            end = railway.clock.now + milliseconds
            while not lesson.is_over and railway.clock.now < end:
                railway.clock.run_until(min(end, railway.clock.now + SECOND))
            railway.outbox.take_changed()
            heard.extend(events := railway.outbox.take_events())
            for event in (each for each in events if each.type in ("script-failed", "violation")):
                told = event.facts | {"element": event.element}
                troubles.append(Reason("logged", **_in_both(f"event.{event.type}", told, railway)))

        for number, step in enumerate(steps, start=1):
            if step.when:
                while not (lesson.is_over or lesson.judge.holds(step.when, heard)):
                    heard.clear()
                    run_on(SECOND)
                heard.clear()
                if lesson.is_over and "missed" in lesson.record.outcomes.values():
                    troubles.append(Reason("step-never-due", step=number))
                    break
            run_on(to_ms(step.wait))
            for action in () if lesson.is_over else step.do:
                try:
                    perform(railway, action, partial(railway.apply, actor=MODEL))
                except Refusal as refusal:
                    troubles.append(Reason("step-refused", step=number, **_worded(refusal, railway)))
        while not lesson.is_over:
            heard.clear()
            run_on(60 * SECOND)
        return Played(lesson.record, troubles)


def _worded(refusal: Refusal, railway: Railway) -> dict[str, Any]:
    return _in_both(f"reason.{refusal.code}", refusal.reasons[0].facts, railway)


def _in_both(key: str, facts: Mapping[str, object], railway: Railway) -> dict[str, Any]:
    names = railway.line.names
    return {"reason": word("en", key, facts, names), "reason_es": word("es", key, facts, names)}
