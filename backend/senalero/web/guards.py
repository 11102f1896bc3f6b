"""What every request passes through: a limit on its size, and the Idempotency-Key."""

import asyncio
import time
from contextlib import suppress
from hashlib import sha256
from weakref import WeakValueDictionary

from fastapi import Request, Response
from sqlalchemy.exc import SQLAlchemyError
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from senalero.kernel.reasons import Reason
from senalero.store import accounts as stored
from senalero.store.tables import ReplyRow
from senalero.web.access import identify, server_of
from senalero.web.accounts import VISITOR
from senalero.web.problems import MEDIA_TYPE, Problem, problem_response

MOST_BODY_BYTES = 65_536
_KEYS_LAST_S = 86_400


class Guards:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._in_flight: WeakValueDictionary[str, asyncio.Lock] = WeakValueDictionary()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["method"] != "POST":
            await self._app(scope, receive, send)
            return
        request = Request(scope)
        try:
            body = await _read_body(request, receive)
            if body is None:
                return
            unread: list[Message] = [{"type": "http.request", "body": body}]

            async def replay() -> Message:
                return unread.pop() if unread else await receive()

            key = request.headers.get("idempotency-key")
            # A reply to /login holds a token, which is never stored; signing in twice does no harm.
            if key and not request.url.path.endswith("/login") and (caller := await identify(request)) is not VISITOR:
                await self._once(f"{caller.username}\n{key}", body, request, replay, send)
            else:
                await self._app(scope, replay, send)
        except Problem as problem:
            await problem_response(request, problem.status, problem.reason)(scope, receive, send)

    async def _once(self, key: str, body: bytes, request: Request, receive: Receive, send: Send) -> None:
        """The key is stored before the request runs, so not even a crash lets it run twice."""
        database = server_of(request).house.database
        asked = sha256(f"{key}\n{request.url.path}?{request.url.query}\n".encode() + body).hexdigest()
        expires_at = time.time() + _KEYS_LAST_S
        row = ReplyRow(key=sha256(key.encode()).hexdigest(), request=asked, status=0, body=b"", expires_at=expires_at)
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
                if row.status == 503:
                    await database.write(stored.drop_reply, row.key)
                else:
                    await database.write(stored.save, row)
        for message in messages:
            await send(message)


async def _read_body(request: Request, receive: Receive) -> bytes | None:
    """None if the caller hung up."""
    declared = request.headers.get("content-length", "")
    body = b""
    while not (declared.isdigit() and int(declared) > MOST_BODY_BYTES) and len(body) <= MOST_BODY_BYTES:
        message = await receive()
        if message["type"] == "http.disconnect":
            return None
        body += bytes(message.get("body", b""))
        if not message.get("more_body") and len(body) <= MOST_BODY_BYTES:
            return body
    raise Problem(413, Reason("too-large", most=MOST_BODY_BYTES))
