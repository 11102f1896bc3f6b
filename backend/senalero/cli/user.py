"""`senalero user`: accounts and tokens. A server that is running on the same data follows within a second."""

import asyncio
import getpass
import sys
import time
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer
from pydantic import ValidationError

from senalero.cli.common import JsonOption, bad_input, print_json, print_table
from senalero.data.catalogue import word
from senalero.kernel.reasons import Refusal
from senalero.line.source import FileMistakes, UnreadableFile, one_of

if TYPE_CHECKING:
    from senalero.store.accounts import Author
    from senalero.store.database import Database
    from senalero.web.accounts import Accounts

T = TypeVar("T")
app = typer.Typer(help="Manage accounts and tokens.", no_args_is_help=True)

Data = Annotated[Path | None, typer.Option(help="The server's data folder.", show_default="your user data folder")]
Url = Annotated[str | None, typer.Option("--database", metavar="URL", help="Its database, instead of --data.")]
Places = Annotated[str | None, typer.Option(help="The zones and local desks that it may work, with commas, or `all`.")]
Days = Annotated[float | None, typer.Option(min=0, help="Until the account expires; 0 for never.")]
_ROLES = "observer, operator, maintainer, trainee, trainer, tsr or admin."


def _work(data: Path | None, url: str | None, act: Callable[["Accounts", "Database", "Author"], Awaitable[T]]) -> T:
    # Only these commands pay for importing the store.
    from senalero.store.accounts import Author
    from senalero.store.database import CannotOpen, Database
    from senalero.web.accounts import Accounts
    from senalero.web.settings import ServerSettings

    async def run(database: Database) -> T:
        return await act(Accounts(database), database, Author("", "command line"))

    try:
        given: dict[str, Any] = {name: value for name, value in (("data", data), ("database", url)) if value}
        settings = ServerSettings(**given)
        database = Database(settings.data, settings.database, beside_a_server=True)
        try:
            return asyncio.run(run(database))
        finally:
            database.close()
    except CannotOpen as error:
        bad_input(str(error))
    except Refusal as refusal:
        bad_input(word("en", f"reason.{refusal.code}", refusal.reasons[0].facts, {}))
    except ValidationError as error:
        bad_input("\n".join(f"{each['loc'][0]}: {each['msg']}." for each in error.errors()))


def _password() -> str:
    """Never from an argument, which other users of the machine could read."""
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    if (typed := getpass.getpass("Password: ")) != getpass.getpass("Again: "):
        bad_input("The two passwords differ.")
    return typed


def _limits(places: str | None, days: float | None) -> dict[str, Any]:
    limits: dict[str, Any] = {}
    if places is not None:
        limits["places"] = None if places == "all" else [each.strip() for each in places.split(",") if each.strip()]
    if days is not None:
        limits["expires_at"] = time.time() + days * 86_400 if days else None
    return limits


def _warn_of_slips(data: Path | None, url: str | None, places: list[str] | None) -> None:
    """Neither is an error: the server may be yet to start, and the places may be those of another line."""
    from senalero.rooms.house import MAIN
    from senalero.rooms.lines import Lines
    from senalero.store import history
    from senalero.store.engines import name_of

    async def slips(_: "Accounts", database: "Database", __: "Author") -> list[str]:
        if not (main := await database.read(history.find_room, MAIN)):
            return [f"no server has used {name_of(database.address)} yet. If yours stores elsewhere, give its --data."]
        if not places:
            return []
        try:
            line = Lines(database).load(main.line).line
        except (UnreadableFile, FileMistakes):
            return []
        known = [*line.zones, *line.local_desks]
        return [f"{line.name} has no place {each}. {one_of(each, known)}." for each in places if each not in known]

    for slip in _work(data, url, slips):
        typer.echo(f"warning: {slip}", err=True)


def _date(unix_time: float | None) -> str:
    return time.strftime("%Y-%m-%d %H:%M", time.localtime(unix_time)) if unix_time else "never"


@app.command("list")
def list_users(data: Data = None, url: Url = None, as_json: JsonOption = False) -> None:
    """List the accounts, and the tokens of systems."""
    from senalero.store import accounts as stored

    users = _work(data, url, lambda _, database, __: database.read(stored.all_users))
    tokens = _work(data, url, lambda _, database, __: database.read(stored.system_tokens))
    accounts = [
        {key: getattr(u, key) for key in ("username", "role", "places", "expires_at", "disabled")} for u in users
    ]
    issued = [
        {
            "id": t.digest[: stored.TOKEN_ID_LENGTH],
            **{k: getattr(t, k) for k in ("username", "name", "expires_at", "confirms")},
        }
        for t in tokens
    ]
    if as_json:
        print_json({"users": accounts, "tokens": issued})
        return
    rows = [
        (
            u.username,
            u.role,
            "all" if u.places is None else ", ".join(u.places),
            "disabled" if u.disabled else _date(u.expires_at),
        )
        for u in users
    ]
    print_table(("User", "Role", "Places", "Expires"), rows)
    if issued:
        cells = [
            (t["id"], t["username"], t["name"], "yes" if t["confirms"] else "no", _date(t["expires_at"]))
            for t in issued
        ]
        print_table(("Token", "User", "For", "Confirms", "Expires"), cells)


@app.command()
def add(
    username: str,
    role: Annotated[str, typer.Option(help=_ROLES)],
    places: Places = None,
    days: Days = None,
    data: Data = None,
    url: Url = None,
) -> None:
    """Add an account. The password is asked for, or read from standard input."""
    from senalero.web.account_shapes import NewUser

    given = {"username": username, "role": role, "password": _password(), **_limits(places, days)}
    _work(data, url, lambda accounts, _, author: accounts.add_user(author=author, **NewUser(**given).model_dump()))
    typer.echo(f"Added {username}.")
    _warn_of_slips(data, url, _limits(places, None).get("places"))


@app.command("set")
def change(
    username: str,
    role: Annotated[str | None, typer.Option(help=_ROLES)] = None,
    password: Annotated[bool, typer.Option("--password", help="Ask for a new one.")] = False,
    places: Places = None,
    days: Days = None,
    disabled: Annotated[bool | None, typer.Option("--disable/--enable", show_default=False)] = None,
    data: Data = None,
    url: Url = None,
) -> None:
    """Change an account."""
    from senalero.web.account_shapes import UserChange

    given = {"role": role, "disabled": disabled, "password": _password() if password else None}
    changes = {name: value for name, value in given.items() if value is not None} | _limits(places, days)
    if not changes:
        bad_input("Say what to change: --role, --password, --places, --days, --disable or --enable.")
    _work(
        data,
        url,
        lambda accounts, _, author: accounts.change_user(
            username, UserChange(**changes).model_dump(exclude_unset=True), author
        ),
    )
    typer.echo(f"Changed {username}.")
    if places:
        _warn_of_slips(data, url, _limits(places, None).get("places"))


@app.command()
def remove(username: str, data: Data = None, url: Url = None) -> None:
    """Remove an account, with its tokens."""
    _work(data, url, lambda accounts, _, author: accounts.remove_user(username, author))
    typer.echo(f"Removed {username}.")


@app.command()
def sign_out(username: str, data: Data = None, url: Url = None) -> None:
    """End all of a user's sessions."""
    from senalero.store.accounts import sign_out_everywhere

    _work(data, url, lambda _, database, author: database.write(sign_out_everywhere, username, author))
    typer.echo(f"Signed {username} out.")


@app.command()
def token(
    username: str,
    name: Annotated[str, typer.Option(help="What it is for.")],
    days: float = 365,
    confirms: Annotated[bool, typer.Option("--confirms", help="It may put restrictions in force by itself.")] = False,
    data: Data = None,
    url: Url = None,
) -> None:
    """Issue a token for a system, and print it this once."""
    from senalero.web.account_shapes import NewToken

    async def issue(accounts: "Accounts", _: "Database", author: "Author") -> str:
        NewToken(username=username, name=name, days=days)
        return (await accounts.issue(username, "system", days * 86_400, author, name=name, confirms=confirms))[0]

    typer.echo(_work(data, url, issue))


@app.command()
def revoke(token_id: str, data: Data = None, url: Url = None) -> None:
    """Revoke a token, by the id that `list` shows."""
    from senalero.store.accounts import revoke_token

    _work(data, url, lambda _, database, author: database.write(revoke_token, token_id, author))
    typer.echo(f"Revoked {token_id}.")
