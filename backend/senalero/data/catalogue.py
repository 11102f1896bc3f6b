"""The one catalogue of messages, which the server words its replies from and hands to the browser."""

import re
from collections.abc import Mapping
from functools import cache
from typing import Literal

import orjson

from senalero.data import FOLDER

Language = Literal["es", "en"]
LANGUAGES: tuple[Language, ...] = ("es", "en")

ELEMENT_FACTS = ("element", "signal", "section", "points", "route", "station")
"""Facts that hold an element's id; a message shows the element's name instead."""

WORDED_FACTS = (
    "aspect",
    "brake",
    "braked_for",
    "brought_by",
    "button",
    "delay_cause",
    "fault",
    "finding",
    "generator",
    "group",
    "lamp",
    "objective",
    "position",
    "power",
    "problem",
    "role",
    "route_kind",
    "stopped_for",
    "takes",
    "tsr_state",
    "tsr_step",
    "voting",
)
"""Facts whose values have messages of their own, such as `position.normal`."""

_PLACEHOLDER = re.compile(r"\{(\w+)\}")


@cache
def messages(language: Language) -> dict[str, str]:
    found: dict[str, str] = {}
    for path in sorted((FOLDER / "messages").glob("*.json")):
        found |= {key: texts[language] for key, texts in orjson.loads(path.read_bytes()).items()}
    return found


def word(language: Language, key: str, facts: Mapping[str, object], names: Mapping[str, str]) -> str:
    """The message with its facts filled in. `text_es` stands for `text` in Spanish."""
    catalogue = messages(language)

    def fill(placeholder: re.Match[str]) -> str:
        if placeholder[1] == "element_in_full":
            station, _, own = (element := str(facts["element"])).partition(":")
            return names.get(element, element) + (f" ({names.get(station, station)})" if own else "")
        fact, value = placeholder[1], facts.get(f"{placeholder[1]}_{language}", facts[placeholder[1]])
        if isinstance(value, dict):
            return word(language, f"reason.{value['code']}", value, names)
        if fact in ELEMENT_FACTS:
            return names.get(str(value), str(value))
        if fact.startswith("pk") and isinstance(value, int | float):
            return f"{value:.3f}".replace(".", "," if language == "es" else ".")
        if fact in WORDED_FACTS:
            return catalogue.get(f"{fact}.{names.get(f'{fact}.{value}', value)}", str(value))
        return str(value)

    return _PLACEHOLDER.sub(fill, catalogue[key])
