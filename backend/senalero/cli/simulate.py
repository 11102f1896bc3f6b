import time
from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated

import typer
from rich.table import Table

from senalero.assurance.railway import Railway
from senalero.assurance.simulation import Simulation
from senalero.cli.common import (
    JsonOption,
    LineArgument,
    bad_input,
    console,
    files_must_be_good,
    print_json,
    read_in,
    with_progress,
    write_out,
)
from senalero.cli.importing import print_remarks
from senalero.cli.report import REPORTED, report
from senalero.data.catalogue import word
from senalero.exchange.restriction_lists import read_list
from senalero.exchange.timetables import import_timetable
from senalero.kernel.units import HOUR, MINUTE, time_of_day, to_ms
from senalero.world.loading import load_line
from senalero.world.orders import AuthoriseTsrs, ImportTsrs
from senalero.world.world import Settings

_MOST_HOURS = 24 * 366
_LEAST_HEADWAY_S = 30


def simulate(
    line: LineArgument,
    hours: Annotated[float, typer.Option(help="How long to run, from just before the first train.")] = 24,
    seed: Annotated[int, typer.Option(help="Varies how long trains stand at platforms.")] = 0,
    timetable: Annotated[Path | None, typer.Option(help="A timetable file, CSV or XLSX to run once instead.")] = None,
    headway: Annotated[float | None, typer.Option(help="Run one train each way every so many seconds instead.")] = None,
    tsrs: Annotated[Path | None, typer.Option(help="A list of restrictions to have in force throughout.")] = None,
    html: Annotated[Path | None, typer.Option(help="Write a report with the train graph and the figures.")] = None,
    as_json: JsonOption = False,
) -> None:
    """Run a line with automatic routing and no server, as fast as it can. Fails on a violation or a stuck train."""
    if not 0 < hours <= _MOST_HOURS:
        bad_input(f"--hours must be over 0 and at most {_MOST_HOURS}.")
    if headway is not None and not _LEAST_HEADWAY_S <= headway <= 86_400:
        bad_input(f"--headway must be from {_LEAST_HEADWAY_S} to 86400 seconds.")
    if headway and timetable:
        bad_input("--headway replaces the timetable: give it or --timetable, not both.")
    with files_must_be_good():
        loaded = load_line(line)
        if timetable:
            loaded, imported = import_timetable(loaded, read_in(timetable), str(timetable))
            loaded.timetable.daily = False
            print_remarks(imported, loaded.line)
    if headway:
        loaded = replace(loaded, timetable=loaded.timetable.at_headway(headway))

    simulation = Simulation(Railway.open(loaded, Settings(seed)), REPORTED if html else ())
    if tsrs:
        _restrict(simulation.railway, tsrs)
    start, began = simulation.railway.clock.now, time.perf_counter()
    end = start + round(hours * HOUR)
    steps = range(start, end, MINUTE)
    for step in with_progress(steps, len(steps), "Running", quiet=as_json):
        simulation.run_until(min(step + steps.step, end))
    summary, wall_s = simulation.summary(), round(time.perf_counter() - began, 3)

    if html:
        write_out(html, report(simulation, start).encode())
    if as_json:
        print_json(asdict(summary) | {"wall_s": wall_s})
    else:
        table = Table(show_header=False, box=None)
        table.add_row("Line", loaded.line.name)
        table.add_row("Simulated", f"{hours:g} h from {time_of_day(start)}, in {wall_s:.1f} s")
        trains = (
            f"{getattr(summary, f'trains_{n}')} {n}" for n in ("started", "finished", "running", "stuck", "cancelled")
        )
        table.add_row("Trains", ", ".join(trains))
        table.add_row("Arrivals", f"{summary.arrivals_on_time} of {summary.arrivals} within 3 min, early or late")
        table.add_row("Worst delay", f"{summary.max_delay_s} s")
        table.add_row("Worst stop error", f"{summary.worst_stop_error_m:.2f} m")
        table.add_row("Interventions", str(summary.interventions))
        table.add_row("Violations", str(len(summary.violations)))
        for found in summary.violations[:20]:
            table.add_row(time_of_day(to_ms(found["time"])), word("en", "event.violation", found, {}))
        table.add_row("Digest", summary.digest)
        console().print(table)
    if summary.violations or summary.trains_stuck:
        raise typer.Exit(1)


def _restrict(railway: Railway, file: Path) -> None:
    found = read_list(read_in(file), railway.line, "simulate")
    told = (
        (each.row, word("en", f"reason.{r.code}", r.facts, railway.line.names))
        for each in found.errors
        for r in each.reasons
    )
    if found.errors or not found.rows:
        bad_input("\n".join(f"{file}:{row}: {why}" for row, why in told) or f"{file} has no restriction on this line.")
    with files_must_be_good():
        for order in (ImportTsrs(found.rows), AuthoriseTsrs()):
            railway.apply(order, "simulate")
