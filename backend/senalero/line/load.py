"""From a name or a file to a checked line."""

from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path

import orjson

from senalero.data import built_in
from senalero.data.phrases import say
from senalero.line.aspects import fit_signals
from senalero.line.blocks import find_blocks
from senalero.line.checks import check_plan, check_trains
from senalero.line.crossings import place_crossings
from senalero.line.desks import lay_out_desks
from senalero.line.graph import build_graph
from senalero.line.layout import lay_out
from senalero.line.model import Line
from senalero.line.overrides import derive_with_overrides, rulebook_for
from senalero.line.schema import LineFile, TimetableEntry
from senalero.line.source import Mistake, Source, UnreadableFile, Where, one_of
from senalero.line.survey import survey
from senalero.line.timetable import Timetable
from senalero.line.timetable_file import read_timetable


@dataclass(frozen=True)
class LoadedLine:
    line: Line
    timetable: Timetable
    source: Source
    where: dict[str, Where]
    """The place in the file of each element."""

    @property
    def warnings(self) -> list[Mistake]:
        return self.source.warnings


def read_trains(loaded: LoadedLine, source: Source) -> Timetable:
    timetable = read_timetable(source.as_model(TimetableEntry), loaded.line, source, (), loaded.timetable.trains)
    check_trains(loaded.line, timetable, source, ())
    return timetable


def read_line(name: str) -> LoadedLine:
    lines = built_in("lines")
    path = lines.get(name, Path(name))
    if not path.suffix and not path.exists():
        raise UnreadableFile(say("mistake.no-such-line", given=name, known=", ".join(lines)))
    loaded = derive_line(path.stem, Source(path))
    loaded.source.stop_at_errors()
    return loaded


def derive_line(name: str, source: Source) -> LoadedLine:
    """Raises FileMistakes if there is no track to derive from. Later mistakes are left in the source."""
    file = source.as_model(LineFile)
    line, where = derive_plan(file, source, name)
    timetable = read_timetable(file.timetable, line, source, ("timetable",), {})
    check_trains(line, timetable, source, ("timetable",))
    return LoadedLine(line, timetable, source, where)


def derive_plan(file: LineFile, source: Source, line_id: str) -> tuple[Line, dict[str, Where]]:
    """The line without its trains. Breaches of the engineering rules are left in `source`, and not raised."""
    rulebooks = built_in("rulebooks")
    if file.rulebook not in rulebooks:
        source.error(("rulebook",), say("mistake.no-rulebook", given=file.rulebook), one_of(file.rulebook, rulebooks))
    # With a wrong name any rulebook will do, to go on and find the other mistakes.
    rules = Source(rulebooks.get(file.rulebook, next(iter(rulebooks.values()))))
    fingerprint = sha256(orjson.dumps([source.data, rules.data])).hexdigest()[:16]
    rulebook = rulebook_for(file, rules, source)
    line = Line(line_id, file.name, fingerprint, file.rulebook, rulebook, file.sourced, file.invented)
    line.code, line.boundaries = file.code or "", file.boundaries
    line.protection, line.opens_at = file.protection, file.opens_at
    if file.opens_at and file.opens_at not in file.stations:
        source.error(
            ("opens_at",), say("mistake.no-station", given=file.opens_at), one_of(file.opens_at, file.stations)
        )
    line.etcs, line.engineered_for = file.etcs, list(file.timetable.trains.values())
    for boundary in file.etcs.beyond.keys() - file.boundaries.keys() if file.etcs else ():
        source.error(
            ("etcs", "beyond", boundary), say("mistake.no-boundary", given=boundary), one_of(boundary, file.boundaries)
        )
    found = survey(file, line, source)
    source.stop_at_errors()
    lay_out(line, found, source)
    for code, station in file.stations.items():
        line.stations[code].codes = tuple(station.codes)

    build_graph(file, found, line)
    find_blocks(line)
    place_crossings(file.level_crossings, line, source)
    derive_with_overrides(file, line, source)
    lay_out_desks(line)
    fit_signals(line)
    check_plan(line, source, found.where)
    return line, found.where
