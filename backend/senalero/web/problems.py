"""Every error is an RFC 9457 problem document, worded in the caller's language."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from http import HTTPStatus
from typing import Any

import orjson
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from sqlalchemy.exc import SQLAlchemyError
from starlette.exceptions import HTTPException
from starlette.requests import HTTPConnection

from senalero.cluster.calls import Unreachable
from senalero.data.catalogue import ELEMENT_FACTS, LANGUAGES, Language, word
from senalero.kernel.reasons import Reason, Refusal
from senalero.line.source import FileMistakes, UnreadableFile
from senalero.rooms.room import RoomUnavailable
from senalero.store.database import InDoubt

MEDIA_TYPE = "application/problem+json"
_STATUS_OF = {"unsafe": 409, "forbidden": 403, "invalid": 422, "unknown": 404}
_LIMITS = {
    "greater_than_equal": ("value-too-low", "least", "ge"),
    "less_than_equal": ("value-too-high", "most", "le"),
    "string_too_short": ("text-too-short", "least", "min_length"),
    "string_too_long": ("text-too-long", "most", "max_length"),
    "literal_error": ("not-a-choice", "known", "expected"),
}
_PROBLEMS = {
    "float": "number",
    "finite": "number",
    "int": "whole-number",
    "string_type": "text",
    "string": "characters",
    "bool": "yes-or-no",
    "value_error": "pk",
    "extra": "unknown-field",
}


class Problem(Exception):
    def __init__(self, status: int, reason: Reason, headers: Mapping[str, str] | None = None) -> None:
        super().__init__(reason)
        self.status, self.reason, self.headers = status, reason, headers


def language_of(connection: HTTPConnection) -> Language:
    """The first of ours in Accept-Language, which browsers send in order of preference; otherwise English."""
    for wish in connection.headers.get("accept-language", "").lower().split(","):
        for language in LANGUAGES:
            if wish.strip().startswith(language):
                return language
    return "en"


def worded(connection: HTTPConnection, reason: Reason) -> dict[str, Any]:
    names = getattr(connection.state, "names", {})
    return reason.as_data() | {"detail": word(language_of(connection), f"reason.{reason.code}", reason.facts, names)}


def problem_response(
    connection: HTTPConnection, status: int, *reasons: Reason, headers: Mapping[str, str] | None = None, **more: Any
) -> Response:
    told = [worded(connection, reason) for reason in reasons]
    elements = [reason.facts[fact] for reason in reasons for fact in ELEMENT_FACTS if fact in reason.facts]
    document = {
        "type": "about:blank",
        "title": HTTPStatus(status).phrase,
        "status": status,
        "code": reasons[0].code,
        "detail": " ".join(reason["detail"] for reason in told),
        "elements": list(dict.fromkeys(elements)),
        "reasons": told,
    }
    if "field" in reasons[0].facts:
        document["field"] = reasons[0].facts["field"]
    challenge = {"WWW-Authenticate": "Bearer"} if status == 401 else {}
    return Response(orjson.dumps(document | more), status, {**challenge, **(headers or {})}, MEDIA_TYPE)


def unavailable_response(connection: HTTPConnection, error: Exception) -> Response:
    if isinstance(error, InDoubt):
        return problem_response(connection, 503, Reason("outcome-unknown"))
    code = "node-unreachable" if isinstance(error, Unreachable) else "room-unavailable"
    return problem_response(connection, 503, Reason(code), headers={"Retry-After": "2"})


def reason_for(error: Mapping[str, Any]) -> Reason:
    kind, place = error["type"], error["loc"][1:]
    if kind == "json_invalid" or not place:
        return Reason("bad-json")
    field = str(place[0]).encode(errors="replace").decode()
    if kind == "missing":
        return Reason("missing-value", field=field)
    if kind in _LIMITS:
        code, fact, key = _LIMITS[kind]
        limit = str(error["ctx"][key]).replace(" or ", ", ").replace("'", "").removesuffix(".0")
        return Reason(code, field=field, **{fact: limit})
    if kind == "value_error" and field in ("planned_start", "planned_end", "daily"):
        return Reason("bad-value", field=field, problem="moment")
    return Reason(
        "bad-value", field=field, problem=next((v for k, v in _PROBLEMS.items() if kind.startswith(k)), "shape")
    )


def answer_errors_as_problems(app: FastAPI) -> None:
    @app.exception_handler(Problem)
    async def problem(request: Request, error: Problem) -> Response:
        return problem_response(request, error.status, error.reason, headers=error.headers)

    @app.exception_handler(Refusal)
    async def refusal(request: Request, error: Refusal) -> Response:
        return problem_response(request, _STATUS_OF[error.kind], *error.reasons)

    @app.exception_handler(RoomUnavailable)
    @app.exception_handler(SQLAlchemyError)
    async def unavailable(request: Request, error: Exception) -> Response:
        return unavailable_response(request, error)

    @app.exception_handler(RequestValidationError)
    async def bad_value(request: Request, error: RequestValidationError) -> Response:
        return problem_response(request, 422, *map(reason_for, error.errors()[:20]))

    @app.exception_handler(HTTPException)
    async def no_such_thing(request: Request, error: HTTPException) -> Response:
        if error.status_code == 400:
            return problem_response(request, 422, Reason("bad-json"))
        code = "method-not-allowed" if error.status_code == 405 else "not-found"
        return problem_response(request, error.status_code, Reason(code), headers=error.headers)

    @app.exception_handler(Exception)
    async def failure(request: Request, _: Exception) -> Response:
        return problem_response(request, 500, Reason("server-error"))


@contextmanager
def mistakes_refused() -> Iterator[None]:
    """Those of a YAML file."""
    try:
        yield
    except UnreadableFile as error:
        raise Refusal(error.as_reason(), kind="invalid") from None
    except FileMistakes as error:
        raise Refusal(*(each.as_reason() for each in error.errors[:100]), kind="invalid") from None
