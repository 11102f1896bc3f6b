"""The commands of a signalling engineer: checking a line file, and reading its control table."""

import csv
import io
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer
from rich import box
from rich.table import Table

from senalero.cli.common import JsonOption, LineArgument, bad_input, console, files_must_be_good, print_json, write_out
from senalero.etcs.trackside.audit import audit
from senalero.line.model import Line
from senalero.line.schema import LineFile, TimetableEntry
from senalero.line.source import FileMistakes, Mistake
from senalero.world.loading import load_line
from senalero.world.plan import PlanRoute, control_table

_COUNTED = ("stations", "sections", "points", "signals", "routes")
_COLUMNS = ("Route", "Reference", "Command", "Sections", "Points", "Flank", "Overlap", "Overlap points", "Approach")


def check(line: LineArgument, as_json: JsonOption = False) -> None:
    """Check a line's data and engineering rules."""
    errors: list[Mistake] = []
    counts = dict.fromkeys((*_COUNTED, "balises"), 0)
    with files_must_be_good():
        try:
            loaded = load_line(line)
            audit(loaded)
            loaded.source.stop_at_errors()
            warnings = loaded.warnings
            counts |= {name: len(getattr(loaded.line, name)) for name in _COUNTED}
            counts["balises"] = sum(group.count for group in loaded.line.balises.values())
            counts["balises"] += sum(b.balises for each in loaded.line.national.values() for b in each.beacons)
        except FileMistakes as mistakes:
            errors, warnings = mistakes.errors, mistakes.warnings
    if as_json:
        print_json({"errors": [*map(asdict, errors)], "warnings": [*map(asdict, warnings)], "counts": counts})
    else:
        for kind, found in (("error", errors), ("warning", warnings)):
            for mistake in found:
                typer.echo(f"{kind}: {mistake}")
        if not errors:
            typer.echo(f"{loaded.line.name}: " + ", ".join(f"{name} {count}" for name, count in counts.items()))
            if not loaded.timetable.services:
                typer.echo("It has no trains. Write a `timetable`, or have one made by `senalero generate traffic`.")
        typer.echo(f"Errors: {len(errors)}. Warnings: {len(warnings)}.")
    if errors:
        raise typer.Exit(1)


def routes(
    line: LineArgument,
    file: Annotated[Path | None, typer.Argument(help="Where --html or --csv writes; else to the output.")] = None,
    as_html: Annotated[bool, typer.Option("--html", help="A printable page.")] = False,
    as_csv: Annotated[bool, typer.Option("--csv", help="For a spreadsheet.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Print the control table, and which routes are compatible."""
    if as_html and as_csv:
        bad_input("Give --html or --csv, not both.")
    if bool(file) != (as_html or as_csv) and (file or as_json):
        bad_input("A file goes with --html or --csv; with --json they need one.")
    with files_must_be_good():
        plan = load_line(line).line
    table = control_table(plan)
    if as_html or as_csv:
        write_out(file, _as_html(plan, table).encode() if as_html else _as_csv(plan, table).encode("utf-8-sig"))
    if as_json:
        print_json({"routes": [route.model_dump(exclude_none=True) for route in table]})
    elif not (as_html or as_csv):
        _print_tables(plan, table)


def schema(timetable: Annotated[bool, typer.Option("--timetable", help="Of a timetable file.")] = False) -> None:
    """Print the JSON Schema of a line file, for an editor's completion."""
    document = (TimetableEntry if timetable else LineFile).model_json_schema()
    print_json({"$schema": "https://json-schema.org/draft/2020-12/schema", **document})


def _cells(route: PlanRoute) -> list[str]:
    """Elements of the route's own station go without its code."""

    def names(elements: list[str]) -> str:
        return " ".join(element.removeprefix(f"{route.station}:") for element in elements)

    points, flank, overlap_points = (
        names([f"{name}={position[0].upper()}" for name, position in lie.items()])
        for lie in (route.points, route.flank, route.overlap_points)
    )
    heading = [route.id, route.reference or "", route.set or "automatic"]
    return [*heading, names(route.sections), points, flank, names(route.overlap), overlap_points, names(route.approach)]


def _by_station(line: Line, table: list[PlanRoute]) -> list[tuple[str, list[PlanRoute]]]:
    """The routes that take commands come first."""
    ordered = sorted(table, key=lambda route: route.kind == "block")
    grouped = [(station.name, [r for r in ordered if r.station == code]) for code, station in line.stations.items()]
    return [(name, routes) for name, routes in grouped if routes]


def _print_tables(line: Line, table: list[PlanRoute]) -> None:
    out = console()
    for name, station_routes in _by_station(line, table):
        cells = [[str(number), *_cells(route)] for number, route in enumerate(station_routes, start=1)]
        used = [(index, each) for index, each in enumerate(("#", *_COLUMNS)) if any(row[index] for row in cells)]
        rows = Table(title=name, title_justify="left", box=box.SIMPLE_HEAD, padding=(0, 1, 0, 0))
        for _, heading in used:
            rows.add_column(heading, overflow="fold", no_wrap=heading in ("#", "Route"))
        for row in cells:
            rows.add_row(*(row[index] for index, _ in used))
        out.print(rows)
        commanded = [route for route in station_routes if route.kind != "block"]
        out.print("  Compatibility (x: cannot be set together)")
        out.print("     " + "".join(f"{number:>3}" for number in range(1, len(commanded) + 1)), soft_wrap=True)
        for number, route in enumerate(commanded, start=1):
            marks = ("-" if rival is route else "x" if rival.id in route.conflicts else "." for rival in commanded)
            out.print(f"{number:>5}" + "".join(f"{mark:>3}" for mark in marks), soft_wrap=True)
        out.print()


def _as_csv(line: Line, table: list[PlanRoute]) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["Station", "Kind", *_COLUMNS, "Conflicts"])
    for route in table:
        cells = [line.stations[route.station].name, route.kind, *_cells(route), " ".join(route.conflicts)]
        # A spreadsheet would run a cell that begins like a formula.
        writer.writerow([f"'{cell}" if cell.startswith(("=", "+", "-", "@", "\t", "\r")) else cell for cell in cells])
    return text.getvalue()


def _as_html(line: Line, table: list[PlanRoute]) -> str:
    from senalero.web.templating import templates

    page = templates().get_template("control-table.html")
    return page.render(line=line, stations=_by_station(line, table), columns=_COLUMNS, cells=_cells)
