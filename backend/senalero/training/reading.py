"""Reads an exercise file into its variants."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

from senalero.data import built_in
from senalero.data.phrases import mistake, say
from senalero.etcs.trackside.checks import check_fitted_trains
from senalero.line.checks import check_trains
from senalero.line.load import LoadedLine
from senalero.line.source import Mistake, Source, UnreadableFile, Where, one_of, read_text
from senalero.line.timetable_file import read_timetable
from senalero.training.checks import Checker, not_found
from senalero.training.schema import Exercise

MOST_CHARACTERS = 300_000
_MOST_VALUES = 100_000
_PLACEHOLDER = re.compile(r"\$([a-z_]+)")


@dataclass(frozen=True)
class ReadExercise:
    name: str
    text: str
    variants: list[Exercise]
    loaded: LoadedLine

    @property
    def first(self) -> Exercise:
        return self.variants[0]

    def variant(self, seed: int) -> Exercise:
        return self.variants[seed % len(self.variants)]


@dataclass(frozen=True)
class Outline:
    """All that a trainee may know beforehand."""

    id: str
    title: dict[str, str]
    briefing: dict[str, str]
    line: str
    line_name: str
    level: int
    minutes: float
    practice: bool


def exercise_source(path: Path, text: str | None = None) -> Source:
    """As `Source`, but refuses what is too long for an exercise before it takes the time to parse it."""
    warnings = list[Mistake]()
    text = read_text(path, warnings) if text is None else text
    if len(text) > MOST_CHARACTERS:
        raise UnreadableFile(say("mistake.exercise-too-large", path=path, most=MOST_CHARACTERS // 1000))
    source = Source(path, text)
    source.warnings += warnings
    return source


def outline(name: str, source: Source) -> Outline:
    first = _variants(source)[0]
    texts, line_name = (first.title.model_dump(), first.briefing.model_dump()), built_in_line_names().get(first.line)
    return Outline(name, *texts, first.line, line_name or first.line, first.level, first.minutes, first.practice)


@cache
def built_in_line_names() -> dict[str, str]:
    """From one row of each file, since loading them would take seconds."""
    rows = {line: re.findall("(?m)^name:.*", path.read_text("utf-8"))[0] for line, path in built_in("lines").items()}
    return {line: Source(line, row).data["name"] for line, row in rows.items()}


def _variants(source: Source) -> list[Exercise]:
    choices = source.data.get("variants") if isinstance(source.data, dict) else None
    tables = [each for each in choices[:50] if isinstance(each, dict)] if isinstance(choices, list) else []
    if _size(source.data) * max(1, len(tables)) > _MOST_VALUES:
        source.error((), *mistake("too-many-values", most=_MOST_VALUES))
        source.stop_at_errors()
    return [source.as_model(Exercise, _filled(source.data, table, source, ())) for table in tables or [{}]]


def _size(data: Any) -> int:
    return 1 if isinstance(data, str) else sum(map(_size, data.values() if isinstance(data, dict) else data))


def read_exercise(name: str, source: Source, lines: Collection[str], load: Callable[[str], LoadedLine]) -> ReadExercise:
    """Raises FileMistakes."""
    variants = _variants(source)
    if variants[0].line not in lines:
        source.error(("line",), *not_found("line", variants[0].line, lines, built_in_line_names()))
    for key in ("line", "timetable"):
        if any(getattr(each, key) != getattr(variants[0], key) for each in variants):
            source.error((key,), *mistake("differs-between-variants"))
    source.stop_at_errors()
    loaded = load(variants[0].line)
    if entry := variants[0].timetable:
        timetable = read_timetable(entry, loaded.line, source, ("timetable",), loaded.timetable.trains)
        for check in (check_trains, check_fitted_trains):
            check(loaded.line, timetable, source, ("timetable",))
        # A service that cannot be read would leave every mention of its trains a mistake too.
        source.stop_at_errors()
        loaded = replace(loaded, timetable=timetable)
    for exercise in variants:
        Checker(exercise, loaded, source).check()
    source.stop_at_errors()
    return ReadExercise(name, source.text, variants, loaded)


def _filled(data: Any, table: dict[str, Any], source: Source, where: Where) -> Any:
    def value(found: re.Match[str]) -> str:
        if table and found[1] not in table:
            source.error(where, say("mistake.no-variant-gives", given=found[0]), one_of(found[1], table))
        return str(table.get(found[1], found[0]))

    if isinstance(data, dict):
        return {key: _filled(each, table, source, (*where, key)) for key, each in data.items()}
    if isinstance(data, list):
        return [_filled(each, table, source, (*where, index)) for index, each in enumerate(data)]
    return _PLACEHOLDER.sub(value, data)
