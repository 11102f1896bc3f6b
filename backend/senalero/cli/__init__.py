"""The `senalero` command. Exit status: 0 fine, 1 a check found problems, 2 bad input."""

import gc
import io
import sys
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import typer


def main() -> None:
    # Starting up and searching make many objects and little garbage; the default collects far too often for that.
    gc.set_threshold(50_000)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    commands()(prog_name="senalero")


def commands() -> "typer.Typer":
    import typer

    from senalero.cli import (
        backup,
        bench,
        braking,
        engineering,
        etcs,
        exercise,
        generate,
        importing,
        proof,
        serve,
        simulate,
        user,
    )

    app = typer.Typer(
        help="Señalero: a railway control desk with a simulated railway behind it. Not certified for real trains.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
    )
    for command in (
        serve.serve,
        backup.backup,
        backup.restore,
        bench.bench,
        engineering.check,
        engineering.routes,
        engineering.schema,
        simulate.simulate,
        proof.accept,
        proof.verify,
        etcs.balises,
        braking.braking,
    ):
        app.command()(command)
    app.add_typer(etcs.app, name="etcs")
    app.add_typer(importing.app, name="import")
    app.add_typer(generate.app, name="generate")
    app.add_typer(exercise.app, name="exercise")
    app.add_typer(user.app, name="user")
    return app
