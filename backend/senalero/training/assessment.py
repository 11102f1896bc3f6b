"""Marks an attempt against its exercise and the model solution, and words its debrief in both languages."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from senalero.data.catalogue import LANGUAGES, word
from senalero.kernel.units import SECOND, to_ms
from senalero.training.record import Entry, Outcome, Record
from senalero.training.schema import Exercise

Texts = dict[str, str]
Kind = Literal["safety", "procedure", "reaction", "aspect", "delay"]
_CREDIT: dict[Outcome, float] = {"met": 1, "late": 0.5, "out-of-order": 0.5, "missed": 0}
_SLOW_ALARM, _MOST_FOR_ALARMS = 3, 12
_ADVERSE_ASPECT, _MOST_FOR_ASPECTS = 5, 20
_DELAY_ALLOWED_S, _MOST_FOR_DELAY = 180, 20
"""Beyond the model's; then a point a minute."""


@dataclass
class Finding:
    kind: Kind
    time: float
    text: Texts
    points: float
    """Lost."""


@dataclass
class DebriefEntry:
    time: float
    text: Texts


@dataclass
class MarkedObjective:
    text: Texts
    outcome: Outcome
    time: float


@dataclass
class Debrief:
    title: Texts
    score: int
    passed: bool
    pass_mark: float
    began: float
    ended: float
    objectives: list[MarkedObjective]
    findings: list[Finding]
    acts: list[DebriefEntry]
    model: list[DebriefEntry]
    notes: list[DebriefEntry]
    delay_s: int
    model_delay_s: int
    mean_reaction_s: int
    hints: int


def assess(exercise: Exercise, record: Record, model: Record, names: Mapping[str, str]) -> Debrief:
    """A safety error scores 0."""
    marker = _Marker(exercise, record, model, names)
    findings = sorted(marker.findings(), key=lambda each: each.time)
    is_safe = all(each.kind != "safety" for each in findings)
    score = max(0, round(100 - sum(each.points for each in findings))) * is_safe
    has_essentials = all(record.outcomes[each.id] != "missed" for each in exercise.objectives if each.essential)
    reactions = [taken for taken, _ in record.reactions]
    return Debrief(
        exercise.title.model_dump(),
        score,
        is_safe and has_essentials and score >= exercise.pass_mark,
        exercise.pass_mark,
        record.began / SECOND,
        record.ended / SECOND,
        [
            MarkedObjective(o.text.model_dump(), record.outcomes[o.id], marker.time_of(o.id))
            for o in exercise.objectives
        ],
        findings,
        marker.moments(record.acts),
        marker.moments(model.acts),
        marker.moments(record.notes),
        sum(record.delays.values()),
        sum(model.delays.values()),
        sum(reactions) // max(1, len(reactions)) // SECOND,
        len(record.hints),
    )


@dataclass
class _Marker:
    exercise: Exercise
    record: Record
    model: Record
    names: Mapping[str, str]

    def findings(self) -> Iterator[Finding]:
        exercise, record = self.exercise, self.record
        yield from (Finding("safety", each.time / SECOND, self.told(each), 0) for each in record.dangers)
        for index, time in record.broken.items():
            act = exercise.forbidden[int(index)]
            yield Finding(
                "procedure" if act.penalty else "safety", time / SECOND, act.text.model_dump(), act.penalty or 0
            )
        whole = sum(objective.weight for objective in exercise.objectives)
        for objective in exercise.objectives:
            if lost := 100 * objective.weight / whole * (1 - _CREDIT[outcome := record.outcomes[objective.id]]):
                text = self._worded(f"finding.objective-{outcome}", text=objective.text.en, text_es=objective.text.es)
                yield Finding("procedure", self.time_of(objective.id), text, round(lost, 1))
        unanswered = [(record.ended - each.time, each) for each in record.alarms.values()]
        slow = [(taken, each) for taken, each in (*record.reactions, *unanswered) if taken > to_ms(exercise.reaction)]
        for count, (taken, each) in enumerate(slow):
            text = self._worded("finding.slow-alarm", what=each.event["what"], seconds=taken // SECOND)
            yield Finding("reaction", each.time / SECOND, text, _SLOW_ALARM * (count * _SLOW_ALARM < _MOST_FOR_ALARMS))
        for count, each in enumerate(record.adverse[len(self.model.adverse) :]):
            text = self._worded("finding.adverse-aspect", signal=each.event["element"])
            yield Finding(
                "aspect", each.time / SECOND, text, _ADVERSE_ASPECT * (count * _ADVERSE_ASPECT < _MOST_FOR_ASPECTS)
            )
        beyond = sum(record.delays.values()) - sum(self.model.delays.values())
        if points := min(_MOST_FOR_DELAY, max(0, beyond - _DELAY_ALLOWED_S) // 60):
            yield Finding("delay", record.ended / SECOND, self._worded("finding.delay", minutes=beyond // 60), points)

    def time_of(self, objective: str) -> float:
        """For one that was missed, when it was first wanted."""
        after = next(each.after for each in self.exercise.objectives if each.id == objective)
        return (self.record.happened.get(objective) or self.record.happened.get(after) or self.record.ended) / SECOND

    def moments(self, entries: list[Entry]) -> list[DebriefEntry]:
        return [DebriefEntry(each.time / SECOND, self.told(each)) for each in entries]

    def told(self, entry: Entry) -> Texts:
        return self._worded(f"event.{entry.event['type']}", **entry.event)

    def _worded(self, key: str, /, **facts: Any) -> Texts:
        return {language: word(language, key, facts, self.names) for language in LANGUAGES}
