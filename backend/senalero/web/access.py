"""Who is calling, and what they may reach."""

from collections import Counter
from dataclasses import dataclass, field, replace
from ipaddress import ip_address
from typing import Annotated, Any
from urllib.parse import urlsplit

from fastapi import Depends, Request
from fastapi.security import HTTPBearer
from starlette.requests import HTTPConnection

from senalero.cluster.node import Node
from senalero.kernel.reasons import Reason
from senalero.rooms.house import MAIN, House
from senalero.rooms.room import Room
from senalero.rooms.school import School
from senalero.store.accounts import Author
from senalero.web.accounts import RIGHTS, VISITOR, Accounts, Caller, Right
from senalero.web.pacing import Pacing
from senalero.web.problems import Problem, mistakes_refused
from senalero.web.settings import ServerSettings
from senalero.workshop.workers import Workshop

_PROXY_HEADERS = ("forwarded", "x-forwarded-", "x-real-ip", "via", "cf-connecting-ip", "true-client-ip")


@dataclass
class Server:
    settings: ServerSettings
    house: House
    accounts: Accounts
    school: School
    pacing: Pacing
    node: Node | None
    """If the database is one that servers can share."""
    workshop: Workshop = field(default_factory=Workshop)
    streams: Counter[str] = field(default_factory=Counter)
    """How many each token holds."""
    plans: dict[str, bytes] = field(default_factory=dict)


def server_of(connection: HTTPConnection) -> Server:
    server: Server = connection.app.state.server
    return server


def cookie_name(connection: HTTPConnection) -> str:
    """Browsers share cookies between the ports of a host, so two servers there must not share a name. Nodes must."""
    if server_of(connection).settings.nats:
        return "senalero_session"
    return f"senalero_session_{connection.scope['server'][1]}"


def _is_loopback(host: str | None) -> bool:
    try:
        address = ip_address(host or "")
    except ValueError:
        return host == "localhost"
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback


def _is_direct_and_local(connection: HTTPConnection) -> bool:
    """The Host must be local too, or any web page could watch by pointing its own name at 127.0.0.1."""
    return not _is_proxied(connection) and _is_loopback(client_of(connection)) and _is_loopback(_host_of(connection))


def _is_proxied(connection: HTTPConnection) -> bool:
    return any(name.startswith(_PROXY_HEADERS) for name in connection.headers)


def _host_of(connection: HTTPConnection) -> str | None:
    try:
        return urlsplit(f"//{connection.headers.get('host', '')}").hostname
    except ValueError:
        return None


def client_of(connection: HTTPConnection) -> str:
    return connection.client.host if connection.client else ""


def refuse_foreign_pages(connection: HTTPConnection) -> None:
    """A browser adds its cookie, and its place on loopback, to requests that any other site's page makes."""
    origin, allowed = connection.headers.get("origin"), server_of(connection).settings.origin or ""
    is_foreign = (
        origin and origin.partition("://")[2] != connection.headers.get("host") and origin != allowed.rstrip("/")
    )
    from_elsewhere = not origin and connection.headers.get("sec-fetch-site") in ("cross-site", "same-site")
    if is_foreign or (from_elsewhere and connection.scope.get("method") not in ("GET", "HEAD")):
        raise Problem(403, Reason("foreign-origin"))
    settings = server_of(connection).settings
    hosts = {*settings.hosts.lower().replace(",", " ").split(), urlsplit(allowed).hostname} - {None}
    if settings.hosts and (host := _host_of(connection)) not in hosts and not _is_loopback(host):
        raise Problem(403, Reason("foreign-host", given=host or ""))


def refuse_rebound_names(connection: HTTPConnection) -> None:
    """A server on loopback alone takes no password under a name that no proxy or setting accounts for."""
    settings, host = server_of(connection).settings, _host_of(connection)
    is_known = settings.hosts or host == urlsplit(settings.origin or "").hostname or _is_proxied(connection)
    if _is_loopback(settings.host) and not (_is_loopback(host) or is_known):
        raise Problem(403, Reason("foreign-host", given=host or ""))


async def identify(connection: HTTPConnection) -> Caller:
    """The signed-in user, or the visitor."""
    accounts = server_of(connection).accounts
    refuse_foreign_pages(connection)
    scheme, _, token = connection.headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        if caller := await accounts.caller(token.strip()):
            return caller
        raise Problem(401, Reason("not-signed-in"))
    cookie = connection.cookies.get(cookie_name(connection))
    return (await accounts.caller(cookie) if cookie else None) or VISITOR


def visitor_may_watch(connection: HTTPConnection, room_id: str) -> bool:
    return room_id == MAIN and (server_of(connection).settings.public_watch or _is_direct_and_local(connection))


def needs_a_seat(caller: Caller, *, has_exercise: bool) -> bool:
    """An exercise's room is for trainers and for those who sit in it, and a trainee has no other."""
    return not caller.is_trainer and (has_exercise or caller.role == "trainee")


async def must_be_let_in(connection: HTTPConnection, caller: Caller, room_id: str) -> None:
    server = server_of(connection)
    if caller is VISITOR:
        if not visitor_may_watch(connection, room_id):
            raise Problem(401, Reason("not-signed-in"))
    elif not caller.is_trainer:
        is_private = needs_a_seat(caller, has_exercise=await server.house.has_exercise(room_id))
        if is_private and not await server.school.seat(caller.username, room_id):
            raise Problem(403, Reason("not-your-room"))


async def _anyone(request: Request, _: Annotated[object, Depends(HTTPBearer(auto_error=False))]) -> Caller:
    caller, server, room_id = await identify(request), server_of(request), request.path_params.get("room_id")
    may_sit = room_id and caller is not VISITOR and not caller.is_trainer and await server.house.has_exercise(room_id)
    seat = await server.school.seat(caller.username, str(room_id)) if may_sit else None
    return replace(caller, desk=seat.desk) if seat else caller


Anyone = Annotated[Caller, Depends(_anyone)]


async def _watched_room(request: Request, caller: Anyone, room_id: str) -> Room:
    await must_be_let_in(request, caller, room_id)
    with mistakes_refused():
        room = await server_of(request).house.room(room_id)
    request.state.names = room.loaded.line.names
    return room


def _holder_of(right: Right | None) -> Any:
    async def check(caller: Anyone) -> Caller:
        if caller is VISITOR:
            raise Problem(401, Reason("not-signed-in"))
        if right and right not in RIGHTS[caller.role]:
            raise Problem(403, Reason("not-allowed", role=caller.role))
        return caller

    return Depends(check)


async def _author(request: Request, caller: Anyone) -> Author:
    return Author(caller.username, client_of(request))


async def _server(request: Request) -> Server:
    return server_of(request)


TheServer = Annotated[Server, Depends(_server)]
TheAuthor = Annotated[Author, Depends(_author)]
TheRoom = Annotated[Room, Depends(_watched_room)]
SignedIn = Annotated[Caller, _holder_of(None)]
Operator = Annotated[Caller, _holder_of("command")]
Restrictor = Annotated[Caller, _holder_of("restrict")]
Acknowledger = Annotated[Caller, _holder_of("acknowledge")]
Maintainer = Annotated[Caller, _holder_of("maintain")]
Trainer = Annotated[Caller, _holder_of("train")]
Administrator = Annotated[Caller, _holder_of("administer")]
HOLDERS: list[tuple[object, Right | None]] = [
    (SignedIn, None),
    (Operator, "command"),
    (Restrictor, "restrict"),
    (Acknowledger, "acknowledge"),
    (Maintainer, "maintain"),
    (Trainer, "train"),
    (Administrator, "administer"),
]
