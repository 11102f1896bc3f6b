"""What every request passes through: limits on its rate, size and depth, the Idempotency-Key, and safety headers."""

import asyncio
import time
from contextlib import suppress
from hashlib import sha256
from weakref import WeakValueDictionary

import orjson
from fastapi import Request, Response
from sqlalchemy.exc import SQLAlchemyError
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from senalero.exchange.limits import MOST_FILE_BYTES, MOST_NESTING, is_too_deep
from senalero.kernel.reasons import Reason
from senalero.rooms.room import RoomUnavailable
from senalero.store import accounts as stored
from senalero.store.tables import ReplyRow
from senalero.web.access import client_of, cookie_name, identify, server_of
from senalero.web.accounts import VISITOR
from senalero.web.forwarding import FORWARDED, Forwarding, room_in
from senalero.web.monitoring import REQUEST_SECONDS, REQUESTS
from senalero.web.problems import MEDIA_TYPE, Problem, problem_response, unavailable_response

MOST_BODY_BYTES = 65_536
WITHOUT_IDEMPOTENCY = ("/login", "/tokens", "/join")
"""Their replies hold a token, which is never stored."""
_KEYS_LAST_S = 86_400
_POLICY = b"default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'self'"
_ALWAYS = [(b"x-content-type-options", b"nosniff"), (b"referrer-policy", b"same-origin")]
_HEADERS = [(b"content-security-policy", _POLICY), *_ALWAYS]
_INLINE = b"; script-src 'self' 'unsafe-inline'; style-src 'self' 'unsafe-inline'; img-src 'self' data:"
_DOCS_HEADERS = [(b"content-security-policy", _POLICY + _INLINE), *_ALWAYS]
"""Swagger UI starts from a script in its page."""


class Guards:
    def __init__(self, app: ASGIApp, forwarding: Forwarding | None) -> None:
        self._app, self._forwarding = app, forwarding
        self._in_flight: WeakValueDictionary[str, asyncio.Lock] = WeakValueDictionary()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        request, headers = Request(scope), _DOCS_HEADERS if scope["path"] == "/docs" else _HEADERS
        began = time.monotonic()

        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start" and FORWARDED not in scope:
                message["headers"] = [*message.get("headers", ()), *headers]
                REQUESTS.labels(message["status"]).inc()
                REQUEST_SECONDS.observe(time.monotonic() - began)
            await send(message)

        try:
            await self._take_in(request, receive, send_guarded)
        except Problem as problem:
            response = problem_response(request, problem.status, problem.reason, headers=problem.headers)
            await response(scope, receive, send_guarded)
        except (RoomUnavailable, SQLAlchemyError) as error:
            await unavailable_response(request, error)(scope, receive, send_guarded)

    async def _take_in(self, request: Request, receive: Receive, send: Send) -> None:
        scope, server = request.scope, server_of(request)
        if is_for_the_api := scope["path"].startswith("/api/") and FORWARDED not in scope:
            _pace(request)
            if server.node and not server.node.is_sure:
                raise RoomUnavailable
        body = await _checked_body(request, receive) if request.method in ("POST", "PATCH") else b""
        if body is None:
            return
        if is_for_the_api and self._forwarding:
            await _learn_token(request)
            await self._forwarding.serve(scope, body, send, lambda: self._serve(request, body, receive, send))
        else:
            await self._serve(request, body, receive, send)

    async def _serve(self, request: Request, body: bytes, receive: Receive, send: Send) -> None:
        path = request.scope["path"]
        unread: list[Message] = [{"type": "http.request", "body": body}]

        async def replay() -> Message:
            return unread.pop() if unread else await receive()

        key = request.headers.get("idempotency-key") if request.method == "POST" else None
        if key and not path.endswith(WITHOUT_IDEMPOTENCY) and (caller := await identify(request)) is not VISITOR:
            await self._once(f"{caller.username}\n{key}", body, request, replay, send)
        else:
            await self._app(request.scope, replay, send)

    async def _once(self, key: str, body: bytes, request: Request, receive: Receive, send: Send) -> None:
        """The key is stored before the request runs, so not even a crash lets it run twice."""
        database = server_of(request).house.database
        asked = sha256(f"{key}\n{request.url.path}?{request.url.query}\n".encode() + body).hexdigest()
        expires_at = time.time() + _KEYS_LAST_S
        row = ReplyRow(key=sha256(key.encode()).hexdigest(), request=asked, status=0, body=b"", expires_at=expires_at)
        row.room = room_in(request.scope["path"])
        async with self._in_flight.setdefault(row.key, asyncio.Lock()):
            try:
                earlier = await database.write(stored.claim_reply, row)
            except SQLAlchemyError:
                raise Problem(503, Reason("room-unavailable")) from None
            if earlier:
                if earlier.request != asked:
                    raise Problem(422, Reason("key-reused", field="Idempotency-Key"))
                if not earlier.status:
                    raise Problem(409, Reason("outcome-unknown"))
                media_type = MEDIA_TYPE if earlier.status >= 400 else "application/json"
                await Response(earlier.body, earlier.status, media_type=media_type)(request.scope, receive, send)
                return
            messages: list[Message] = []

            async def hold(message: Message) -> None:
                messages.append(message)

            await self._app(request.scope, receive, hold)
            row.status, row.body = messages[0]["status"], b"".join(message.get("body", b"") for message in messages)
            # If this cannot be stored the caller still gets the true reply, and a repeat gets `outcome-unknown`.
            with suppress(SQLAlchemyError):
                if row.status not in (429, 503):
                    await database.write(stored.keep_reply, row.key, row.status, row.body)
                elif orjson.loads(row.body)["code"] != "outcome-unknown":
                    await database.write(stored.drop_reply, row.key)
        for message in messages:
            await send(message)


def _token_of(request: Request) -> str:
    return request.headers.get("authorization", "").partition(" ")[2] or request.cookies.get(cookie_name(request), "")


def _pace(request: Request) -> None:
    server, token = server_of(request), _token_of(request)
    if not server.pacing.admits(token if token and server.accounts.knows(token) else client_of(request)):
        raise Problem(429, Reason("too-many-requests", most=server.pacing.rate), {"Retry-After": "1"})


async def _learn_token(request: Request) -> None:
    """A node that only passed requests on would pace them all by their address, which may be a proxy's."""
    if token := _token_of(request):
        await server_of(request).accounts.caller(token)


async def _checked_body(request: Request, receive: Receive) -> bytes | None:
    is_import = request.scope["path"].endswith("/import")
    is_file = is_import and await identify(request) is not VISITOR
    body = await _read_body(request, receive, MOST_FILE_BYTES if is_file else MOST_BODY_BYTES)
    if body and not is_import and is_too_deep(body):
        raise Problem(422, Reason("too-deep", most=MOST_NESTING))
    return body


async def _read_body(request: Request, receive: Receive, most: int) -> bytes | None:
    """None if the caller hung up."""
    declared = request.headers.get("content-length", "")
    body = bytearray()
    while not (declared.isdigit() and int(declared) > most) and len(body) <= most:
        message = await receive()
        if message["type"] == "http.disconnect":
            return None
        body += message.get("body", b"")
        if not message.get("more_body") and len(body) <= most:
            return bytes(body)
    raise Problem(413, Reason("too-large", most=most))
