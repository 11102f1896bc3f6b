"""Reads an exercise file, and checks all that it names against its line."""

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from senalero.control.mnemonics import ALIASES, COMMANDS
from senalero.control.restrictions import Terms, checked
from senalero.control.speech import NEEDS
from senalero.data import built_in
from senalero.data.catalogue import messages, word
from senalero.etcs.trackside.checks import check_fitted_trains
from senalero.field.faults import can_befall, fault_kinds
from senalero.kernel.reasons import Refusal
from senalero.line.checks import check_trains
from senalero.line.load import LoadedLine
from senalero.line.source import Mistake, Source, UnreadableFile, Where, one_of, read_text
from senalero.line.timetable_file import read_timetable
from senalero.training.facts import STATE_FACTS, facts_of
from senalero.training.schema import Action, Condition, Exercise, SpeechEntry
from senalero.world.dispatch import first_moment
from senalero.world.orders import ORDERS

_GROUPS = (
    "stations",
    "sections",
    "points",
    "signals",
    "routes",
    "crossings",
    "blocks",
    "rbcs",
    "detectors",
    "balises",
    "portals",
)
_KINDS = ("reaches", "command", "message", "call", "event", "state", "any", "all", "none")
_EXTRA_TRAIN = re.compile(r"9[05]\d{3}")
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
        raise UnreadableFile(f"{path} is larger than the limit for an exercise, {MOST_CHARACTERS // 1000} kB.")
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
        source.error(
            (), f"has over {_MOST_VALUES} values, counting each variant", "Split it, or give it fewer variants"
        )
        source.stop_at_errors()
    return [source.as_model(Exercise, _filled(source.data, table, source, ())) for table in tables or [{}]]


def _size(data: Any) -> int:
    return 1 if isinstance(data, str) else sum(map(_size, data.values() if isinstance(data, dict) else data))


def read_exercise(name: str, source: Source, lines: Collection[str], load: Callable[[str], LoadedLine]) -> ReadExercise:
    """Raises FileMistakes."""
    variants = _variants(source)
    if variants[0].line not in lines:
        source.error(("line",), f"no line {variants[0].line}", one_of(variants[0].line, lines))
    for key in ("line", "timetable"):
        if any(getattr(each, key) != getattr(variants[0], key) for each in variants):
            source.error((key,), "differs between variants", "Write it out, with no $name")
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
        _Checker(exercise, loaded, source).check()
    source.stop_at_errors()
    return ReadExercise(name, source.text, variants, loaded)


def _filled(data: Any, table: dict[str, Any], source: Source, where: Where) -> Any:
    def value(found: re.Match[str]) -> str:
        if table and found[1] not in table:
            source.error(where, f"no variant gives {found[0]}", one_of(found[1], table))
        return str(table.get(found[1], found[0]))

    if isinstance(data, dict):
        return {key: _filled(each, table, source, (*where, key)) for key, each in data.items()}
    if isinstance(data, list):
        return [_filled(each, table, source, (*where, index)) for index, each in enumerate(data)]
    return _PLACEHOLDER.sub(value, data)


class _Checker:
    def __init__(self, exercise: Exercise, loaded: LoadedLine, source: Source) -> None:
        self._exercise, self._line, self._timetable, self._source = exercise, loaded.line, loaded.timetable, source
        self._elements = [name for group in _GROUPS for name in getattr(self._line, group)]
        self._comes_after = {each.id: each.after for _, each in self._entries("events", "objectives")}

    def check(self) -> None:
        exercise, ids = self._exercise, list[str]()
        self._known(("station",), "station", exercise.station, self._line.stations)
        if exercise.start.at is not None and exercise.start.at < first_moment(self._timetable):
            self._source.error(
                ("start", "at"), "is before the line's day begins", "Start it when the first train is due"
            )
        for where, entry in self._entries("events", "objectives"):
            if entry.id and entry.id in ids:
                self._source.error((*where, "id"), "is given twice", "Rename one of the two")
            ids.append(entry.id)
        for where, entry in self._entries("events", "objectives", "forbidden", "solution"):
            for key in ("after", "before", "follows"):
                self._known((*where, key), "event or objective", getattr(entry, key, ""), [*filter(None, ids)])
                if getattr(entry, key, "") == getattr(entry, "id", None) != "":
                    self._source.error((*where, key), "names itself", "Name the one that comes before it")
            if self._waits_for_itself(entry):
                self._source.error((*where, "after"), "leads back to this one", "Let one of them come first")
            for key in ("when", "until"):
                if condition := getattr(entry, key, None):
                    self._condition((*where, key), condition)
            for index, action in enumerate(getattr(entry, "do", ())):
                self._action((*where, "do", index), action)
        for index, action in enumerate(exercise.start.do):
            self._action(("start", "do", index), action)
        for index, earlier in enumerate(exercise.start.earlier):
            for action in earlier.do:
                self._action(("start", "earlier", index), action)

    def _waits_for_itself(self, entry: Any) -> bool:
        """By way of another."""
        passed, name = set[str](), getattr(entry, "after", "")
        while name and name not in passed:
            passed.add(name)
            name = self._comes_after.get(name, "")
        return len(passed) > 1 and getattr(entry, "id", "") in passed

    def _entries(self, *keys: str) -> Iterator[tuple[Where, Any]]:
        return (((key, index), each) for key in keys for index, each in enumerate(getattr(self._exercise, key)))

    def _known(self, where: Where, what: str, name: str | None, known: Collection[str]) -> bool:
        if name and name not in known:
            self._source.error(where, f"no {what} {name}", one_of(name, known))
        return bool(name) and name in known

    def _train(self, where: Where, number: str | None) -> None:
        if not _EXTRA_TRAIN.fullmatch(number or ""):
            self._known(where, "train", number, self._timetable.journeys)

    def _element(self, where: Where, name: str | None) -> None:
        if name and name.isdigit():
            self._train(where, name)
        else:
            self._known(where, "element", name, self._elements)

    def _command(self, where: Where, text: str) -> None:
        mnemonic, station, *_ = [*text.upper().split(), "", ""]
        self._known(where, "command", ALIASES.get(mnemonic, mnemonic) or "(empty)", [*COMMANDS, "*"])
        self._known(where, "station", station, [*map(str.upper, self._line.stations), "*"])

    def _condition(self, where: Where, condition: Condition) -> None:
        if sum(bool(getattr(condition, kind)) for kind in _KINDS) != 1:
            self._source.error(where, "must be one kind of condition", f"Give one of: {', '.join(_KINDS)}")
        for key in ("any", "all", "none"):
            for index, each in enumerate(getattr(condition, key)):
                self._condition((*where, key, index), each)
        for number in condition.train:
            self._train((*where, "train"), number)
        for place in condition.reaches:
            self._known((*where, "reaches"), "section or station", place, [*self._line.sections, *self._line.stations])
        for text in condition.command:
            self._command((*where, "command"), text)
        types = [key.removeprefix("event.") for key in messages("en") if key.startswith("event.")]
        for name in condition.event:
            self._known((*where, "event"), "type of event", name, types)
        self._known((*where, "state"), "group of the state", condition.state, STATE_FACTS)
        self._narrowing(where, condition)
        for name in condition.element if condition.state not in ("tsrs", "possessions", "alarms", "zones") else ():
            self._element((*where, "element"), name)

    def _narrowing(self, where: Where, condition: Condition) -> None:
        idle: dict[str, str] = {}
        if condition.any or condition.all or condition.none:
            idle = dict.fromkeys(("train", "element", "where"), "Put it in each condition of the list")
        elif condition.reaches:
            idle = dict.fromkeys(("element", "where"), "Use `state: trains`, which has `section` and `speed`")
        elif condition.command:
            idle = {"train": "Write the number in the command"}
        elif condition.state not in ("", "trains"):
            idle = {"train": "Use `element`"}
        for key in (each for each in idle if getattr(condition, each)):
            self._source.error((*where, key), "does not narrow this kind of condition", idle[key])
        if "where" not in idle and (known := facts_of(condition)):
            for name in condition.where:
                self._known((*where, "where", name), "fact", name, known)

    def _action(self, where: Where, action: Action) -> None:
        line, error = self._line, self._source.error
        if len(action.model_fields_set - {"desk"}) != 1:
            error(
                where, "must be one action", f"Give one of: {', '.join(k for k in Action.model_fields if k != 'desk')}"
            )
        if action.command is not None:
            self._command((*where, "command"), action.command)
        self._known((*where, "desk"), "desk", action.desk, [*line.central_desks, *line.local_desks])
        self._known((*where, "add_train"), "service", action.add_train, self._timetable.services)
        self._train((*where, "mislead"), action.mislead)
        for key in ("repair", "gang"):
            self._element((*where, key), getattr(action, key))
        for key, said in (("message", action.message), ("call", action.call)):
            if said:
                self._speech((*where, key), said, said.kind)
        if (fault := action.fault) and self._known(
            (*where, "fault"), "kind of fault", fault.kind, kinds := fault_kinds(line)
        ):
            if (group := kinds[fault.kind].group) == "trains":
                self._train((*where, "fault"), fault.element)
            elif self._known(
                (*where, "fault"), f"element among the {group}:", fault.element, getattr(line, group)
            ) and not can_befall(line, fault.kind, fault.element):
                error(
                    (*where, "fault"),
                    f"{fault.element} cannot have {fault.kind}",
                    "Choose a fault from its menu on the desk",
                )
        try:
            if action.restrict:
                checked(line, Terms(**action.restrict.model_dump(), responsible=""))
            if action.order is not None:
                ORDERS.validate_python(action.order)
        except Refusal as refusal:
            error(
                (*where, "restrict"),
                "cannot be imposed",
                word("en", f"reason.{refusal.code}", refusal.reasons[0].facts, {}).rstrip("."),
            )
        except ValidationError:
            error((*where, "order"), "is not an order", "Leave it as it was saved")

    def _speech(self, where: Where, said: SpeechEntry, kind: str) -> None:
        self._train((*where, "train"), said.train)
        self._element((*where, "element"), said.element)
        self._known((*where, "track"), "track", said.track, self._line.tracks)
        for name in NEEDS.get(kind, ("element",)):
            if getattr(said, name, "") in ("", None):
                self._source.error((*where, name), "is missing", "Add it")
