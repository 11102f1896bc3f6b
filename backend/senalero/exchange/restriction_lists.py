"""Reads lists of restrictions: NAS 840's, Adif's weekly document and public map, and our own."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeVar

from senalero.control.restrictions import Terms, checked
from senalero.exchange.limits import MOST_ROWS
from senalero.exchange.sheets import Row, folded, read_rows
from senalero.kernel.reasons import Reason, Refusal, invalid
from senalero.kernel.units import DAY, SECOND, parse_moment, parse_pk
from senalero.line.model import Line
from senalero.line.places import Pks, Places

T = TypeVar("T")
Entered = Mapping[tuple[str, float, float, int], str]
"""The ids of a room's unfinished restrictions, by track, PKs and speed."""

MOST_TEXT = 500
_MOST_ERRORS = 200
_NAMES = {
    "track": "via vias track",
    "pk_start": "pkinicio pkini pkinicial pkdeinicio kmini kminicio pkstart desdepk frompk",
    "pk_end": "pkfin pkfinal pkdefin kmfin pkend hastapk topk",
    "speed": "velocidad veloc vel restriccionvelocidad speed",
    "cause": "causa motivo cause",
    "responsible": "responsable responsabledeimplantacion responsible",
    "remarks": "observaciones remarks",
    "stretch": "tramoinicio tramodeinicio tramo stretch stretchstart",
    "line": "codlinea linea line",
    "state": "estado state",
    "release": "liberacion release",
    "head_only": "solocabeza",
    "planned_start": "inicioprevisto plannedstart",
    "planned_end": "finprevisto plannedend",
    "daily": "ventanadiaria daily",
}
_COLUMN = {name: column for column, names in _NAMES.items() for name in names.split()}
_NEEDED = ("track", "pk_start", "pk_end", "speed")
_FINISHED = ("removed", "cancelled", "eliminada", "retirada", "anulada", "descartada")
_TRUE = ("true", "verdadero", "si", "s", "x", "1", "yes", "head", "cabeza")
_ROMAN = {"i": "1", "l": "1", "ii": "2", "ll": "2", "il": "2", "li": "2"}
_TITLE = re.compile(r"\bl[ií]nea\W*(\d+)", re.IGNORECASE)
_SPEED = re.compile(r"(\d{1,3})(?:[.,]0+)?\s*(\*+|[VM])?\s*(?:km\s*/?\s*h)?\s*(\*+)?", re.IGNORECASE | re.ASCII)
_IN_REMARKS = re.compile(r"\bv[ií]as?\s+(\w+(?:\s*(?:[,/]|\by\b|\be\b)\s*\w+)*)(?![\w-])", re.IGNORECASE)
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?[/.-]\d\d?[/.-]\d{2,4}\b", re.ASCII)
_PLANNED = ("planned_start", "planned_end")
_OF_THE_PAST = ("fechahoraimplantacion", "fechahoraeliminacion")
"""Dates that ask for nothing."""
_EXCEPTING = re.compile(r"\b(no|salvo|excepto|menos)\b", re.IGNORECASE)


class Remark(NamedTuple):
    sheet: str
    row: int
    column: str
    reasons: tuple[Reason, ...]


@dataclass
class Listing:
    rows: list[Terms] = field(default_factory=list)
    errors: list[Remark] = field(default_factory=list)
    skipped: list[Remark] = field(default_factory=list)
    notes: list[Remark] = field(default_factory=list)


def _columns(cells: list[str]) -> dict[str, list[int]]:
    found: dict[str, list[int]] = {}
    for index, cell in enumerate(cells):
        if len(cell) < 60 and (column := _COLUMN.get(folded(re.sub(r"\(.*\)|\[.*\]|km/h", "", cell)))):
            found.setdefault(column, []).append(index)
    return found


def _is_heading(cells: list[str]) -> bool:
    return (
        len(cells) > 2
        and not any(cell[:1].isdigit() for cell in cells[:3])
        and len(_columns(cells).keys() & _NEEDED) > 1
    )


def read_list(raw: bytes, line: Line, responsible: str, entered: Entered | None = None) -> Listing:
    """`responsible` answers for rows that name no one."""
    reader = _Reader(line, responsible, entered or {})
    try:
        for row in read_rows(raw, _is_heading, MOST_ROWS):
            reader.take(row)
            if len(reader.found.errors) >= _MOST_ERRORS:
                break
        if not (reader.has_table or reader.found.errors):
            raise invalid("no-headings")
    except Refusal as refusal:
        row_number = int(refusal.reasons[0].facts.get("row", 0))
        reader.found.errors.append(Remark("", row_number, "", refusal.reasons))
    return reader.found


class _Reader:
    def __init__(self, line: Line, responsible: str, entered: Entered) -> None:
        self._line, self._places, self._responsible = line, Places(line), responsible
        self.found, self.has_table = Listing(), False
        self._headings: list[str] = []
        self._at: dict[str, int] = {}
        self._sheet = self._title = ""
        self._code, self._entered = line.code.lstrip("0"), entered
        self._may_be_dated: list[int] = []

    def take(self, row: Row) -> None:
        if row.sheet != self._sheet:
            self._sheet, self._title, self._headings, self._at = row.sheet, "", [], {}
        filled = [cell for cell in row.cells if cell]
        is_title = len(filled) == 1 or not self._headings
        has_figures = sum(bool(re.fullmatch(r"\d+([.,+]\d+)?", cell)) for cell in filled) > (2 if is_title else 1)
        if row.hidden:
            self._remark(self.found.skipped, row, "", Reason("hidden-sheet"))
        elif _is_heading(row.cells):
            self._take_headings(row)
        elif not has_figures and (title := _TITLE.search(filled[0])):
            self._title = title[1]
        elif not self._headings:
            if len(filled) > 3 and (has_figures or any(re.fullmatch(r"\d+[.,+]\d+", cell) for cell in filled)):
                self._remark(self.found.errors, row, "", Reason("row-before-headings"))
        elif (is_title and re.search(r"[^\W\d]{3}", filled[0])) or self._is_total(row, filled[0]):
            self._remark(self.found.skipped, row, "", Reason("not-a-restriction"))
        elif self._at:
            self._take_restriction(row)

    def _is_total(self, row: Row, first: str) -> bool:
        needed = (self._at.get(name, len(row.cells)) for name in _NEEDED)
        is_whole = all(at < len(row.cells) and row.cells[at] not in ("", first) for at in needed)
        return folded(first).startswith("total") and not is_whole

    def _take_headings(self, row: Row) -> None:
        columns, self._headings, self.has_table = _columns(row.cells), row.cells, True
        faults = [Reason("missing-column", known=_NAMES[name].split()[0]) for name in _NEEDED if name not in columns]
        faults += [
            Reason("repeated-column", given=row.cells[at[1]])
            for name, at in columns.items()
            if at[1:] and name in _NEEDED
        ]
        self._at = {} if faults else {name: at[0] for name, at in columns.items()}
        read = [at for name, at in self._at.items() if name not in _PLANNED]
        self._may_be_dated = [
            at for at, heading in enumerate(row.cells) if at not in read and folded(heading) not in _OF_THE_PAST
        ]
        for fault in faults:
            self._remark(self.found.errors, row, "", fault)

    def _take_restriction(self, row: Row) -> None:
        cells = {name: row.cells[at] for name, at in self._at.items() if at < len(row.cells) and row.cells[at]}
        code = (re.findall(r"\d+", cells.get("line", "")) or [self._title])[0]
        if code and not self._code:
            self._code = code.lstrip("0")
        if code and code.lstrip("0") != self._code:
            into, why = (self.found.skipped, "other-line") if self._line.code else (self.found.errors, "several-lines")
            self._remark(into, row, "line", Reason(why, given=code))
        elif folded(cells.get("state", "")) in _FINISHED:
            self._remark(self.found.skipped, row, "state", Reason("finished-restriction"))
        elif len(row.cells) > len(self._headings):
            self._remark(self.found.errors, row, "", Reason("too-many-cells", most=len(self._headings)))
        else:
            try:
                self._accept(row, self._terms(row, cells))
            except Refusal as refusal:
                self._remark(self.found.errors, row, str(refusal.reasons[0].facts.get("field", "")), *refusal.reasons)
            if len(self.found.rows) > MOST_ROWS:
                raise invalid("too-many-rows", most=MOST_ROWS)

    def _accept(self, row: Row, restrictions: list[Terms]) -> None:
        self.found.rows += restrictions
        for each in restrictions:
            if twin := self._entered.get((each.track, each.pk_start, each.pk_end, each.speed)):
                self._remark(self.found.notes, row, "", Reason("already-entered", tsr=twin))
        # A room has no calendar. Each column says so once.
        for at in [at for at in self._may_be_dated if at < len(row.cells) and _DATE.match(row.cells[at])]:
            self._may_be_dated.remove(at)
            self.found.notes.append(Remark(row.sheet, row.number, self._headings[at], (Reason("dates-not-read"),)))

    def _terms(self, row: Row, cells: dict[str, str]) -> list[Terms]:
        def read(name: str, parse: Callable[[str], T], problem: str) -> T | None:
            try:
                return parse(cells[name]) if name in cells else None
            except ValueError:
                raise invalid("bad-cell", field=name, given=cells[name][:40], problem=problem) from None

        cells = {name: cell for name, cell in cells.items() if not (name in _PLANNED and _DATE.match(cell))}
        for name in _NEEDED:
            if name not in cells:
                raise invalid("empty-cell", field=name)
        for name in ("cause", "responsible", "remarks"):
            if len(cells.get(name, "")) > MOST_TEXT:
                raise invalid("text-too-long", field=name, most=MOST_TEXT)
        pks = read("pk_start", _pk, "pk") or 0.0, read("pk_end", _pk, "pk") or 0.0
        speed, mark = read("speed", _speed, "speed") or (0, "")
        if mark:
            self._remark(self.found.notes, row, "speed", Reason("speed-for-all", given=cells["speed"]))
        if (
            pks == tuple(map(int, pks))
            and cells.get("cause", "").isdigit()
            and cells.get("responsible", "x")[0].isdigit()
        ):
            raise invalid("too-many-cells", most=len(self._headings))
        terms = Terms(
            "",
            *pks,
            speed,
            cells.get("cause", "–"),
            cells.get("responsible", self._responsible),
            "head" if folded(cells.get("release") or cells.get("head_only", "")) in _TRUE else "tail",
            cells.get("remarks", ""),
            read("planned_start", parse_moment, "moment"),
            read("planned_end", parse_moment, "moment"),
            read("daily", _window, "window"),
        )
        return [checked(self._line, replace(terms, track=track)) for track in self._tracks(cells, pks)]

    def _tracks(self, cells: dict[str, str], pks: Pks) -> Iterator[str]:
        written = re.sub(r"^v[ií]as?\b\W*|(?<=\d)[.,]0$", "", cells["track"], flags=re.IGNORECASE)
        word = "" if written in self._line.tracks else written.casefold()
        names = [written] if not word else re.split(r"\s*(?:[,&+]|\by\b)\s*", written)
        if word in ("a", "ambas", "both"):
            names = ["1", "2"]
        elif word in ("u", "unica", "única"):
            names = [track.id for track in self._places.running_tracks(pks)]
            if len(names) != 1:
                raise invalid("not-single-track", field="track", known=", ".join(names) or "–")
        elif word == "e":
            remarks = cells.get("remarks", "")
            named = _IN_REMARKS.search(remarks)
            # Remarks that speak of tracks twice, or say which is not meant, need a person to read them.
            if not named or _IN_REMARKS.search(remarks, named.end()) or _EXCEPTING.search(remarks[: named.start()]):
                raise invalid("station-tracks-unnamed", field="track")
            names = re.split(r"\s*(?:[,/]|\b[yeYE]\b)\s*", named[1])
        for name in dict.fromkeys(_ROMAN.get(each.casefold(), each) if word else each for each in names):
            yield self._places.find(name, pks, cells.get("stretch", "")).id

    def _remark(self, into: list[Remark], row: Row, column: str, *reasons: Reason) -> None:
        into.append(
            Remark(row.sheet, row.number, self._headings[self._at[column]] if column in self._at else "", reasons)
        )


def _pk(text: str) -> float:
    return parse_pk(re.sub(r"^(pk|km)\.?\s*|\s*km$", "", text.replace("\N{MINUS SIGN}", "-"), flags=re.IGNORECASE))


def _speed(text: str) -> tuple[int, str]:
    if not (parts := _SPEED.fullmatch(" ".join(text.split()))):
        raise ValueError(text)
    return int(parts[1]), parts[2] or parts[3] or ""


def _window(text: str) -> tuple[float, float]:
    opens, closes = (parse_moment(each.strip()) % (DAY // SECOND) for each in re.split(r"[-–,]", text.strip("[]")))
    return opens, closes
