"""Checks all that an exercise names against its line and its timetable."""

import re
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from pydantic import ValidationError

from senalero.control.centre import Command, RouteCommand
from senalero.control.mnemonics import ALIASES, COMMANDS
from senalero.control.restrictions import Terms, checked
from senalero.control.speech import NEEDS
from senalero.control.spelling import words_of
from senalero.data.catalogue import messages
from senalero.data.phrases import mistake, say
from senalero.field.faults import can_befall, fault_kinds
from senalero.kernel.reasons import Refusal
from senalero.line.load import LoadedLine
from senalero.line.source import Source, Where, one_of
from senalero.training.facts import STATE_FACTS, facts_of
from senalero.training.schema import Action, Condition, Exercise, FaultEntry, SpeechEntry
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
_COMMANDED = {
    "route": "signals",
    "signal": "signals",
    "points": "points",
    "section": "sections",
    "crossing": "crossings",
}
"""Among which the third word of a command is found."""
_KINDS = ("reaches", "command", "message", "call", "event", "state", "any", "all", "none")
_EXTRA_TRAIN = re.compile(r"9[05]\d{3}")


def not_found(what: str, name: str, known: Collection[str], names: Mapping[str, str]) -> tuple[str, str]:
    """A problem and its remedy. People write what the panel shows: Derqui for DER, and 10b for DER:10b."""
    problem = say("mistake.not-found", what=say(f"sought.{what}"), given=name)
    if name.startswith("$"):
        return problem, say("remedy.give-variants")
    plain = name.casefold()
    meant = [each for each in known if plain in (each.casefold(), names.get(each, "").casefold())]
    if len(meant) == 1:
        return problem, say("remedy.did-you-mean", close=meant[0])
    return problem, say("remedy.one-of", known=", ".join(meant)) if meant else one_of(name, known)


class Checker:
    def __init__(self, exercise: Exercise, loaded: LoadedLine, source: Source) -> None:
        self._exercise, self._line, self._timetable, self._source = exercise, loaded.line, loaded.timetable, source
        self._elements = [name for group in _GROUPS for name in getattr(self._line, group)]
        self._comes_after = {each.id: each.after for _, each in self._entries("events", "objectives")}

    def check(self) -> None:
        exercise, ids = self._exercise, list[str]()
        self._known(("station",), "station", exercise.station, self._line.stations)
        if exercise.start.at is not None and exercise.start.at < first_moment(self._timetable):
            self._source.error(("start", "at"), *mistake("before-the-day"))
        for where, entry in self._entries("events", "objectives"):
            if entry.id and entry.id in ids:
                self._source.error((*where, "id"), *mistake("id-twice"))
            ids.append(entry.id)
        for where, entry in self._entries("events", "objectives", "forbidden", "solution"):
            for key in ("after", "before", "follows"):
                self._known((*where, key), "step", getattr(entry, key, ""), [*filter(None, ids)])
                if getattr(entry, key, "") == getattr(entry, "id", None) != "":
                    self._source.error((*where, key), *mistake("names-itself"))
            if self._waits_for_itself(entry):
                self._source.error((*where, "after"), *mistake("leads-back"))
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
            self._source.error(where, *not_found(what, name, known, self._line.names))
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
        mnemonic, station, name, *_ = [*words_of(text), "", "", ""]
        mnemonic = ALIASES.get(mnemonic, mnemonic)
        self._known(where, "command", mnemonic or "''", [*COMMANDS, "*"])
        if ":" in station:
            self._source.error(where, *mistake("colon-in-command", given=text.replace(":", " ")))
        elif self._known(where, "station", station, [*map(str.upper, self._line.stations), "*"]):
            command = COMMANDS.get(mnemonic)
            group = _COMMANDED.get(command.takes, "") if isinstance(command, Command | RouteCommand) else ""
            ids = (each.upper().partition(":") for each in getattr(self._line, group, ()))
            if group and "*" not in (station, name):
                self._known(where, "element", name, [own for at, _, own in ids if at == station])

    def _condition(self, where: Where, condition: Condition) -> None:
        if sum(bool(getattr(condition, kind)) for kind in _KINDS) != 1:
            self._source.error(where, *mistake("one-condition", known=", ".join(_KINDS)))
        for key in ("any", "all", "none"):
            for index, each in enumerate(getattr(condition, key)):
                self._condition((*where, key, index), each)
        for number in condition.train:
            self._train((*where, "train"), number)
        for place in condition.reaches:
            self._known((*where, "reaches"), "place", place, [*self._line.sections, *self._line.stations])
        for text in condition.command:
            self._command((*where, "command"), text)
        types = [key.removeprefix("event.") for key in messages("en") if key.startswith("event.")]
        for name in condition.event:
            self._known((*where, "event"), "event", name, types)
        self._known((*where, "state"), "group", condition.state, STATE_FACTS)
        self._narrowing(where, condition)
        for name in condition.element if condition.state not in ("tsrs", "possessions", "alarms", "zones") else ():
            self._element((*where, "element"), name)

    def _narrowing(self, where: Where, condition: Condition) -> None:
        idle: dict[str, str] = {}
        if condition.any or condition.all or condition.none:
            idle = dict.fromkeys(("train", "element", "where"), "in-each")
        elif condition.reaches:
            idle = dict.fromkeys(("element", "where"), "state-of-trains")
        elif condition.command:
            idle = {"train": "in-the-command"}
        elif condition.state not in ("", "trains"):
            idle = {"train": "by-element"}
        for key in (each for each in idle if getattr(condition, each)):
            self._source.error((*where, key), say("mistake.does-not-narrow"), say(f"remedy.narrow-{idle[key]}"))
        if "where" not in idle and (known := facts_of(condition)):
            for name in condition.where:
                self._known((*where, "where", name), "fact", name, known)

    def _action(self, where: Where, action: Action) -> None:
        line, error = self._line, self._source.error
        if len(action.model_fields_set - {"desk"}) != 1:
            kinds = ", ".join(key for key in Action.model_fields if key != "desk")
            error(where, *mistake("one-action", known=kinds))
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
        if action.fault:
            self._fault((*where, "fault"), action.fault)
        try:
            if action.restrict:
                checked(line, Terms(**action.restrict.model_dump(), responsible=""))
            if action.order is not None:
                ORDERS.validate_python(action.order)
        except Refusal as refusal:
            why = say(f"reason.{refusal.code}", **refusal.reasons[0].facts)
            error((*where, "restrict"), *mistake("cannot-be-imposed", why=why))
        except ValidationError:
            error((*where, "order"), *mistake("not-an-order"))

    def _fault(self, where: Where, fault: FaultEntry) -> None:
        line, kinds = self._line, fault_kinds(self._line)
        if fault.kind not in kinds:
            fitting = [name for name, kind in kinds.items() if fault.element in getattr(line, kind.group, ())]
            self._source.error(where, *not_found("fault", fault.kind, fitting or kinds, {}))
        elif (group := kinds[fault.kind].group) == "trains":
            self._train(where, fault.element)
        elif fault.element not in (known := getattr(line, group)):
            remedy = not_found("element", fault.element, known, line.names)[1]
            self._source.error(where, say("mistake.not-among", among=group, given=fault.element), remedy)
        elif not can_befall(line, fault.kind, fault.element):
            self._source.error(where, *mistake("cannot-befall", given=fault.element, kind=fault.kind))

    def _speech(self, where: Where, said: SpeechEntry, kind: str) -> None:
        self._train((*where, "train"), said.train)
        self._element((*where, "element"), said.element)
        self._known((*where, "track"), "track", said.track, self._line.tracks)
        for name in NEEDS.get(kind, ("element",)):
            if getattr(said, name, "") in ("", None):
                self._source.error((*where, name), say("mistake.missing"), say("remedy.add-it"))
