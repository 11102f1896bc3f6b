"""What the commands share."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any, NoReturn

import orjson
import typer
from rich.console import Console

from senalero.line.source import FileMistakes, UnreadableFile

LineArgument = Annotated[str, typer.Argument(metavar="LINE", help="A built-in line or a line file.")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON document.")]


def console() -> Console:
    """Names come from users' files, so nothing in them is taken for markup."""
    return Console(markup=False, highlight=False, emoji=False, width=None if sys.stdout.isatty() else 200)


def print_json(document: Any) -> None:
    sys.stdout.buffer.write(orjson.dumps(document, option=orjson.OPT_INDENT_2 | orjson.OPT_APPEND_NEWLINE))


def bad_input(message: str) -> NoReturn:
    typer.echo(message, err=True)
    raise typer.Exit(2)


@contextmanager
def files_must_be_good() -> Iterator[None]:
    try:
        yield
    except (UnreadableFile, FileMistakes) as error:
        bad_input(str(error))
