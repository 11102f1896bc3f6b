"""`senalero exercise`: list, check and try exercises with no server."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from senalero.cli.common import JsonOption, bad_input, files_must_be_good, print_json, print_table
from senalero.data import built_in
from senalero.data.catalogue import word
from senalero.kernel.units import time_of_day, to_ms
from senalero.line.source import Source
from senalero.world.loading import load_line

if TYPE_CHECKING:
    from senalero.training.reading import ReadExercise

app = typer.Typer(help="List, check and try exercises.", no_args_is_help=True)
Name = Annotated[str, typer.Argument(metavar="NAME", help="A built-in exercise or an exercise file.")]


def _read(name: str) -> "ReadExercise":
    from senalero.training.reading import exercise_source, read_exercise

    known = built_in("exercises")
    if not (path := known.get(name, Path(name))).suffix and not path.exists():
        bad_input(f"There is no file or built-in exercise called {name}. Built in: {', '.join(known)}.")
    with files_must_be_good():
        read = read_exercise(path.stem, source := exercise_source(path), built_in("lines"), load_line)
    for warning in source.warnings:
        typer.echo(f"warning: {warning}", err=True)
    return read


@app.command("list")
def list_exercises(as_json: JsonOption = False) -> None:
    """List the built-in exercises, the easiest first."""
    from senalero.training.reading import outline

    found = sorted((outline(name, Source(path)) for name, path in built_in("exercises").items()), key=lambda e: e.level)
    if as_json:
        print_json({"exercises": [asdict(each) for each in found]})
    else:
        print_table(("Exercise", "Level", "Line", "Title"), ((e.id, e.level, e.line, e.title["en"]) for e in found))


@app.command()
def run(
    name: Name,
    solution: Annotated[bool, typer.Option("--solution", help="Play its model solution.")] = False,
    idle: Annotated[bool, typer.Option("--idle", help="Do nothing at the desk.")] = False,
    seed: Annotated[int, typer.Option(min=0, help="Picks the variant.")] = 0,
    as_json: JsonOption = False,
) -> None:
    """Check an exercise, play it and mark it. Fails if the attempt does."""
    from senalero.training.course import Course
    from senalero.training.trial import trial

    if solution == idle:
        bad_input("Give --solution or --idle.")
    course = Course(_read(name), seed)
    with files_must_be_good():
        tried = trial(course, course.play(course.exercise.solution), idle=idle)
    debrief, names = tried.debrief, course.read.loaded.line.names
    troubles = [word("en", f"reason.{each.code}", each.facts, names) for each in tried.troubles]
    if as_json:
        print_json(asdict(debrief) | {"troubles": troubles})
    else:
        for trouble in troubles:
            typer.echo(f"warning: {trouble}")
        for each in debrief.findings:
            typer.echo(f"{time_of_day(to_ms(each.time))} {each.kind}: {each.text['en']} ({-each.points:g})")
        typer.echo(f"{debrief.title['en']}: {debrief.score} of 100, {'passed' if debrief.passed else 'failed'}.")
    if not debrief.passed:
        raise typer.Exit(1)


@app.command()
def schema() -> None:
    """Print the JSON Schema of an exercise file, for an editor's completion."""
    from senalero.training.schema import Exercise

    print_json({"$schema": "https://json-schema.org/draft/2020-12/schema", **Exercise.model_json_schema()})
