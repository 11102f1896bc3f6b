"""The OpenAPI document: what FastAPI derives from the routes, and what holds for all of them."""

from collections.abc import Iterable
from typing import Any, get_type_hints

from fastapi import APIRouter, FastAPI
from fastapi.routing import APIRoute

from senalero.web import access
from senalero.web.accounts import RIGHTS
from senalero.web.guards import WITHOUT_IDEMPOTENCY
from senalero.web.problems import MEDIA_TYPE

Document = dict[str, Any]

DESCRIPTION = """\
A railway control desk with a simulated railway behind it. It is not certified for real trains.
The [API guide](/manual/api) has worked examples.

Send a token, from `POST /login` or from an administrator, as `Authorization: Bearer`. Without one, only the room `main`
can be read, and by default only on the server's own machine.

Speeds are in km/h and lengths in m. `time` is seconds since the midnight that began the room's first day. Replies may
gain fields. Texts follow `Accept-Language`, `en` or `es`.

The websocket `/api/v1/rooms/{room_id}/stream` sends a snapshot of the state, then JSON Merge Patches, and a heartbeat
each second.
"""
TAGS = {
    "restrictions": "Temporary speed restrictions (TSR). Imposing one and lifting one each take two steps",
    "desk": "A room's line and state, and the commands of its desks",
    "alarms": "What needs attention, and the record of failures",
    "staff": "Messages to drivers and gangs, and their calls",
    "traffic": "Timetables, journeys and punctuality",
    "history": "The log and the recording",
    "etcs": "Balises, cabs, radio messages and keys",
    "rooms": "A room is one running railway",
    "accounts": "Signing in, users and tokens",
    "training": "What a trainer does to a room",
    "exercises": "Writing, checking and practising them",
    "classes": "Classes, and trainees' results",
    "workshop": "Trainers' own lines, and their proofs",
}
_PROBLEMS = {
    "401": ("NotSignedIn", "The token is missing, expired or revoked"),
    "403": ("NotAllowed", "Not for this role or token, not the caller's room, or the desk is not in control"),
    "404": ("NotFound", "Something that the request names does not exist"),
    "409": ("Refused", "It cannot be done now; `reasons` says why"),
    "413": ("TooLarge", "The body is over its limit"),
    "422": ("BadValue", "A bad value, which `field` names, or a file with mistakes"),
    "429": ("TooManyRequests", "Try again after `Retry-After`"),
    "4XX": ("OtherProblem", "Any other refusal"),
    "503": ("Unavailable", "Nothing was done; unless `code` is `outcome-unknown`, when it may have been"),
}
_SUCCESSES = {"200": "Done", "201": "Created", "202": "Begun", "204": "Done, with nothing to tell"}
_IDEMPOTENCY_KEY = {
    "name": "Idempotency-Key",
    "in": "header",
    "description": "For 24 hours, the same request with this key gets the first reply and is not done again",
    "schema": {"type": "string"},
}
_PARAMETERS = {
    "room_id": "`main`, or another from `GET /rooms`",
    "tsr_id": "The `id` of a restriction",
    "train_id": "A train's number",
    "element": "An id from `GET /line`, such as `CAL:E3`, or a train's number",
    "station": "Its id, such as `CAL`",
    "code": "That of a class",
    "since": "A `time` of the room, inclusive",
    "until": "A `time` of the room, inclusive",
    "at": "A `time` of the room",
    "dry_run": "Checks the file, and stores nothing",
    "desk": "By default, the central desk that has the zone",
}
"""Names that mean the same in every route."""
_BODIES: dict[str, Document] = {
    "Credentials": {"username": "works", "password": "its password"},
    "NewUser": {"username": "works", "password": "its password", "role": "tsr"},
    "UserChange": {"role": "operator"},
    "NewToken": {"username": "works", "name": "planning", "confirms": True},
    "NewRoom": {"id": "trial", "line": "san-martin", "paused": True},
    "TypedCommand": {"text": "I CAL E3 S1/4"},
    "NewTsr": {
        "track": "1",
        "pk_start": "45,000",
        "pk_end": "45,800",
        "speed": 30,
        "cause": "Work on the track",
        "responsible": "Permanent way",
    },
    "FromDesk": {},
    "NewMessage": {"kind": "call-maintenance", "element": "CAL:E3"},
    "NewCall": {"kind": "remark", "text": "There is smoke beside the line"},
    "ClockChange": {"advance": 60},
    "NewFault": {"kind": "points-no-detection", "element": "DER:10b"},
    "NewTrain": {"service": "direct1"},
    "NewBookmark": {"text": "The points were not barred"},
    "ExerciseToSave": {"name": "storm", "title": "A storm"},
    "NewClass": {"exercise": "first-route"},
    "Joining": {"code": "K7MQ2P", "username": "ana", "password": "her password"},
    "NewProof": {"kind": "accept", "line": "san-martin"},
    "NewKey": {"train": "8062", "rbc": "RBC1"},
}
"""The docs page would otherwise make up texts that only fit their patterns."""


def describe(app: FastAPI, routers: Iterable[APIRouter]) -> None:
    """An operation's id is the name of its function."""
    derive, routes = app.openapi, [route for each in routers for route in each.routes if isinstance(route, APIRoute)]

    def document() -> Document:
        if not app.openapi_schema:
            _complete(derive(), {route.name: route for route in routes})
        return app.openapi_schema or {}

    app.openapi = document  # type: ignore[method-assign]


def _complete(document: Document, routes: dict[str, APIRoute]) -> None:
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/ProblemDocument"}}}
    document["tags"] = [{"name": name, "description": text} for name, text in TAGS.items()]
    document["components"]["responses"] = {
        name: {"description": text, "content": content} for name, text in _PROBLEMS.values()
    }
    for name, example in _BODIES.items():
        document["components"]["schemas"][name]["examples"] = [example]
    for path, methods in document["paths"].items():
        for method, operation in methods.items():
            operation["summary"] = operation["summary"].capitalize().replace("tsr", "TSR")
            _say_who_may(operation, routes[operation["operationId"]])
            _explain_parameters(operation)
            _list_replies(operation, method, path)
            if method == "post" and not path.endswith(WITHOUT_IDEMPOTENCY):
                operation.setdefault("parameters", []).append(_IDEMPOTENCY_KEY)


def _say_who_may(operation: Document, route: APIRoute) -> None:
    taken = get_type_hints(route.endpoint, include_extras=True).values()
    rights = [right for holder, right in access.HOLDERS if holder in taken]
    if rights:
        roles = [f"`{role}`" for role, has in RIGHTS.items() if rights[0] in has]
        who = f"Roles: {', '.join(roles)}." if roles else "Any role."
        operation["description"] = f"{operation.get('description', '')}\n\n{who}".strip()
    elif "security" in operation:
        operation["security"].append({})


def _explain_parameters(operation: Document) -> None:
    for parameter in operation.get("parameters", ()):
        if text := _PARAMETERS.get(parameter["name"]):
            parameter.setdefault("description", text)
        if parameter["name"] == "room_id" and operation["operationId"] != "delete_room":
            parameter["example"] = "main"


def _list_replies(operation: Document, method: str, path: str) -> None:
    replies = operation["responses"]
    for status in _SUCCESSES.keys() & replies:
        replies[status]["description"] = _SUCCESSES[status]
    applies = {"404": "{" in path, "409": method != "get", "413": "requestBody" in operation}
    for status, (name, _) in _PROBLEMS.items():
        replies.pop(status, None)
        if applies.get(status, True):
            replies[status] = {"$ref": f"#/components/responses/{name}"}
