"""Tries an exercise before a class does: its solution should pass, and doing nothing should fail."""

from collections.abc import Iterator
from dataclasses import dataclass

from senalero.kernel.reasons import Reason
from senalero.training.assessment import Debrief, assess
from senalero.training.course import Course, Played


@dataclass(frozen=True)
class Trial:
    debrief: Debrief
    troubles: list[Reason]
    """What its writer should look at."""


def trial(course: Course, model: Played, *, idle: bool) -> Trial:
    """`model` is the run of its solution."""
    played = course.play([]) if idle and course.exercise.solution else model
    debrief = assess(course.exercise, played.record, model.record, course.read.loaded.line.names)
    if idle:
        return Trial(debrief, [*played.troubles, *([Reason("passes-idle")] if debrief.passed else [])])
    return Trial(debrief, [*played.troubles, *([] if debrief.passed else _why_it_fails(course, played))])


def _why_it_fails(course: Course, played: Played) -> Iterator[Reason]:
    if not course.exercise.solution:
        yield Reason("no-solution")
    for index, event in enumerate(course.exercise.events):
        if event.do and (event.id or f"#{index}") not in played.record.happened:
            yield Reason("event-never-due", given=event.id or index + 1)
