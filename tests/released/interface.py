"""The public interface other than HTTP, as data."""

import json

import typer.main
from typer.testing import CliRunner

from senalero.cli import commands

SCHEMAS = {"line": ["schema"], "timetable": ["schema", "--timetable"], "exercise": ["exercise", "schema"]}


def run(*arguments):
    """What a command prints, as JSON."""
    done = CliRunner().invoke(commands(), [str(each) for each in arguments], catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return json.loads(done.stdout)


def command_line(command=None):
    """Each command's options, and the number of its arguments that must be given."""
    command = command or typer.main.get_command(commands())
    if hasattr(command, "commands"):
        return {name: command_line(each) for name, each in command.commands.items()}
    options = [each for each in command.params if each.param_type_name == "option"]
    return {
        "options": sorted(name for each in options for name in (*each.opts, *each.secondary_opts)),
        "required": sum(each.required for each in command.params),
    }


def readings(folder):
    """What the product makes of the files that users keep. Figures that a better model may change are left out."""
    day = run("simulate", "san-martin", "--timetable", folder / "timetable.yaml", "--json")
    marked = run("exercise", "run", folder / "exercise.yaml", "--solution", "--json")
    routes = run("routes", folder / "line.yaml", "--json")["routes"]
    return {
        "counts": run("check", folder / "line.yaml", "--json")["counts"],
        "routes": [{key: each[key] for key in ("id", "kind", "sections", "points")} for each in routes],
        "day": {key: day[key] for key in ("trains_started", "trains_finished", "arrivals", "violations")},
        "exercise": {key: marked[key] for key in ("score", "passed")},
    }
