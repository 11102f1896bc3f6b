"""Decoded fields for people: each with its name, and its value in units or in words."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

from senalero.etcs.language.codec import TO_TRACK, Content, Field, dialect_of
from senalero.etcs.language.layouts import REST
from senalero.etcs.language.variables import MODES, SCALES, VARIABLES, Variable

_WORDED_LIKE = {
    "M_LEVELTR": "M_LEVEL",
    "M_LEVELTEXTDISPLAY": "M_LEVEL",
    "M_NVCONTACT": "Q_LINKREACTION",
    "Q_LINKORIENTATION": "Q_DIR",
    "Q_DIRTRAIN": "Q_DIRLRBG",
    "Q_DLRBG": "Q_DIRLRBG",
    "Q_SRSTOP": "Q_ASPECT",
    "V_RELEASEOL": "V_RELEASEDP",
    "NID_PRVBG": "NID_LRBG",
    **dict.fromkeys(("T_SECTIONTIMER", "T_ENDTIMER", "T_OL", "T_TEXTDISPLAY", "T_TIMEOUTRQST"), "T_LOA"),
    **dict.fromkeys(("T_NVCONTACT", "T_MAR", "T_CYCRQST"), "T_CYCLOC"),
    **dict.fromkeys(("D_NVROLL", "D_NVSTFF", "L_MAMODE", "D_CYCLOC", "D_TEXTDISPLAY", "L_TEXTDISPLAY"), "D_SR"),
    **dict.fromkeys(("L_DOUBTOVER", "L_DOUBTUNDER"), "D_LRBG"),
}
_NOT_YES_OR_NO = ("Q_MAMODE", "Q_CONFTEXTDISPLAY")


@dataclass
class DecodedField:
    name: str
    value: int | str
    title: str
    meaning: str


@dataclass
class DecodedBlock:
    title: str
    fields: list[DecodedField]


def describe(content: Content, words: Mapping[str, str]) -> list[DecodedBlock]:
    """The header, and then each packet. `words` is the catalogue in the reader's language."""
    number, way = content.header.get("NID_MESSAGE"), "report" if dialect_of(content.header) is TO_TRACK else "packet"

    def titled(kind: str, number: int, key: str) -> str:
        return f"{words[f'etcs.{kind}']} {number}: {words.get(f'etcs.{key}.{number}', words['etcs.unknown'])}"

    title = words["etcs.header"] if number is None else titled("message", number, "message")
    return [
        DecodedBlock(title, list(_shown([*content.header.items(), *content.fields], words))),
        *(
            DecodedBlock(titled("packet", each.number, way), list(_shown(each.fields[1:], words)))
            for each in content.packets
        ),
    ]


def _shown(fields: Sequence[Field], words: Mapping[str, str]) -> Iterator[DecodedField]:
    scale: float | None = None
    for is_text, run in groupby(fields, key=lambda each: each[0] == "X_TEXT"):
        if is_text:
            text = bytes(value for _, value in run).decode("latin-1")
            yield DecodedField("X_TEXT", "", words["etcs.X_TEXT"], "".join(c if c.isprintable() else "·" for c in text))
            continue
        for name, value in run:
            if name == "Q_SCALE":
                scale = SCALES[value] if value < len(SCALES) else None
            meaning = f"{len(value)} bits" if name == REST else _meaning(name, value, scale, words)
            # A browser's numbers do not hold 64 bits.
            yield DecodedField(
                name, str(value) if name == "NID_RADIO" else value, words.get(f"etcs.{name}", ""), meaning
            )


def _meaning(name: str, value: int, scale: float | None, words: Mapping[str, str]) -> str:
    variable = VARIABLES[name]
    if worded := words.get(f"etcs.{_WORDED_LIKE.get(name, name)}.{value}"):
        return worded
    if name in ("M_MODE", "M_MODETEXTDISPLAY") and value < len(MODES):
        return MODES[value]
    if variable.bits == 1 and name not in _NOT_YES_OR_NO:
        return words["etcs.yes" if value else "etcs.no"]
    is_enumerated = f"etcs.{_WORDED_LIKE.get(name, name)}.1" in words and not variable.unit
    if is_enumerated or (variable.unit == "km/h" and value > 120):
        return words["etcs.spare"]
    return _quantity(variable, value, scale)


def _quantity(variable: Variable, value: int, scale: float | None) -> str:
    match variable.unit:
        case "scaled":
            return f"{value * scale:.10g} m" if scale else ""
        case "bcd":
            return f"{value:0{variable.bits // 4}X}".replace("F", "")
        case "group":
            return f"{value >> 14}-{value & 0x3FFF}"
        case "version":
            return f"{value >> 4}.{value & 15}"
        case "+1":
            return str(value + 1)
        case "":
            return ""
    return f"{value * variable.step:.10g} {variable.unit}"
