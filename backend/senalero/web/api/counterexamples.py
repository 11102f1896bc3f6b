"""A counterexample answers the replay's questions as a room does. Only the desk's own page asks them."""

from copy import deepcopy
from typing import Annotated, Any, NamedTuple

from fastapi import APIRouter, Depends, Query, Response

from senalero.kernel.patches import Document, merge_into
from senalero.kernel.reasons import Reason, Refusal
from senalero.web.access import TheServer, Trainer
from senalero.web.api.history import EventQuery
from senalero.web.shapes import Seconds, Seq, Word, json_response

router = APIRouter(prefix="/proofs/{proof_id}/counterexamples/{index}", include_in_schema=False)


class _Recorded(NamedTuple):
    plan: Document
    at_rest: Document
    frames: list[dict[str, Any]]


async def _recorded(_: Trainer, server: TheServer, proof_id: Word, index: int) -> _Recorded:
    found = server.workshop.proof(proof_id).report.get("recordings")
    if not (found and 0 <= index < len(found["frames"])):
        raise Refusal(Reason("unknown-proof"), kind="unknown")
    return _Recorded(found["plan"], found["at_rest"], found["frames"][index])


Recorded = Annotated[_Recorded, Depends(_recorded)]


@router.get("/line")
async def read_line(recorded: Recorded) -> Response:
    return json_response(recorded.plan)


@router.get("/state")
async def read_state(recorded: Recorded, at: Seconds = 0, seq: Seq | None = None) -> Response:
    state = deepcopy(recorded.at_rest)
    for patch in (frame["patch"] for frame in recorded.frames):
        if patch["time"] <= at if seq is None else patch["seq"] <= seq:
            merge_into(state, patch)
    return json_response(state | ({"time": at} if seq is None else {}))


@router.get("/recording")
async def read_recording(recorded: Recorded, after: Seq | None = None) -> Response:
    patches = [frame["patch"] for frame in recorded.frames]
    later = [] if after is None else [{"type": "patch", "seq": p["seq"], "patch": p} for p in patches[after:]]
    return json_response({"first": 0, "last": patches[-1]["time"], "messages": later})


@router.get("/events")
async def read_events(recorded: Recorded, query: Annotated[EventQuery, Query()]) -> Response:
    """Chosen by seq and type, which is all that the replay needs of so short a log."""
    events = [frame["event"] for frame in recorded.frames[query.after :]]
    events = [each for each in events if query.before is None or each["seq"] < query.before]
    events = [each for each in events if not query.type or each["type"] in query.type]
    return json_response({"events": events[-query.limit :] if query.latest else events[: query.limit]})
