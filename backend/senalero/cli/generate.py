from pathlib import Path
from typing import Annotated

import typer

from senalero.cli.common import LineArgument, bad_input, files_must_be_good, write_out
from senalero.exchange.generated import MOST_STATIONS, MOST_TRAINS, line_of_stations, plain_line
from senalero.world.loading import load_line

app = typer.Typer(help="Write a line file of any size, or add traffic to one.", no_args_is_help=True)
Output = Annotated[
    Path | None, typer.Option("--output", "-o", help="The line file to write; by default it is printed.")
]


@app.command()
def plain(
    trains: Annotated[int, typer.Option(min=1, max=MOST_TRAINS, help="How many are on it for an hour.")] = 50,
    level_2: Annotated[bool, typer.Option("--level-2", help="Fit line and trains with ETCS level 2.")] = False,
    output: Output = None,
) -> None:
    """Double track with 2 km automatic blocks, a train in every third, and a stop every 20 km."""
    write_out(output, plain_line(trains, level_2=level_2).encode())


@app.command()
def stations(
    count: Annotated[int, typer.Option(min=2, max=MOST_STATIONS, help="How many stations.")] = 70,
    output: Output = None,
) -> None:
    """Double track with a station every 7 km, and five stopping trains for every seven stations."""
    write_out(output, line_of_stations(count).encode())


@app.command()
def traffic(line: LineArgument, output: Output = None) -> None:
    """A copy of a line file that has no timetable, with a few trains added."""
    from senalero.exchange.traffic import with_traffic

    with files_must_be_good():
        loaded = load_line(line)
    if "timetable" in loaded.source.data:
        bad_input(f"{line} has a timetable already. Remove it first.")
    if not (text := with_traffic(loaded)):
        bad_input("No trains could be added. They need routes between two boundaries, or to a platform of over 80 m.")
    write_out(output, text.encode())
