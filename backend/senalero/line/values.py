"""The kinds of value that line files, timetables and rulebooks are written in."""

import re
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, WithJsonSchema

from senalero.data.phrases import say
from senalero.kernel.units import MINUTE, SECOND, parse_pk

Direction = Literal["up", "down"]

_TEXT_OR_NUMBER = {"type": ["string", "number"]}


def _name(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9'/_.]{0,15}", text):
        raise ValueError(say("remedy.name"))
    return text


def _pk(given: object) -> float:
    try:
        return parse_pk(given)
    except ValueError:
        raise ValueError(say("remedy.pk")) from None


def _clock_time(text: object) -> int:
    parts = (
        re.fullmatch(r"([0-4]?[0-9]):([0-5][0-9])(?::([0-5][0-9]))?", text.strip()) if isinstance(text, str) else None
    )
    if not parts:
        raise ValueError(say("remedy.time"))
    return (int(parts[1]) * 60 + int(parts[2])) * MINUTE + int(parts[3] or 0) * SECOND


def is_train_number(text: str) -> bool:
    return bool(re.fullmatch(r"[0-9]{1,6}", text) and int(text))


def _train_number(number: object) -> str:
    if not is_train_number(text := str(number).strip()):
        raise ValueError(say("remedy.train-number"))
    return text


TrainNumber = Annotated[str, BeforeValidator(_train_number), WithJsonSchema(_TEXT_OR_NUMBER)]
Name = Annotated[str, AfterValidator(_name), WithJsonSchema(_TEXT_OR_NUMBER)]
Reference = Annotated[str, WithJsonSchema(_TEXT_OR_NUMBER)]
"""A name that is looked up later, when the known ones can be offered in place of a wrong one."""
Pk = Annotated[float, BeforeValidator(_pk), WithJsonSchema(_TEXT_OR_NUMBER)]
Speed = Annotated[int, Field(ge=10, le=400, description="km/h")]
Row = Annotated[float, Field(ge=-20, le=20, description="Its row on the panel, counted downwards")]
ClockTime = Annotated[int, BeforeValidator(_clock_time), WithJsonSchema({"type": "string"})]
Place = Annotated[tuple[Name, Pk], Field(description="[track, PK]")]


class Entry(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, str_strip_whitespace=True)


class Texts(Entry):
    es: str
    en: str


class Span(Entry):
    start: Pk = Field(alias="from")
    end: Pk = Field(alias="to")
