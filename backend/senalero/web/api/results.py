"""Trainees' results and debriefs. Trainers read everyone's, and the rest their own."""

from datetime import UTC, datetime
from typing import Annotated, Literal

from fastapi import APIRouter, Path, Query, Request, Response
from pydantic import BaseModel, Field

from senalero.data.catalogue import messages
from senalero.kernel.reasons import Reason, Refusal
from senalero.store import classes
from senalero.store.tables import AttemptRow
from senalero.training.assessment import Debrief, MarkedObjective
from senalero.web.access import Server, SignedIn, TheServer
from senalero.web.accounts import Caller
from senalero.web.problems import language_of
from senalero.web.shapes import FILE, XLSX, Word, table_response

router = APIRouter(prefix="/results", tags=["classes"])

_FIGURES = ("score", "safety_errors", "mean_reaction_s", "delay_s", "model_delay_s", "hints")


class Result(BaseModel):
    title: dict[str, str]
    objectives: list[MarkedObjective] = Field([])
    score: int
    passed: bool
    safety_errors: int
    mean_reaction_s: int
    delay_s: int
    model_delay_s: int
    hints: int


class Attempt(BaseModel):
    id: int
    trainee: str
    exercise: str
    code: str = Field(description="Its class; nothing, for practice")
    room: str | None = Field(description="While its replay is kept")
    desk: str
    at: float = Field(description="Unix time")
    rewound: bool
    result: Result | None


class Debriefed(Attempt):
    debrief: Debrief | None


class Results(BaseModel):
    attempts: list[Attempt]


class ResultFilters(BaseModel):
    trainee: Word | None = None
    exercise: Word | None = None
    code: Word | None = None
    room: Word | None = None


class ResultExport(ResultFilters):
    format: Literal["csv", "xlsx"] = "csv"


def attempt_of(row: AttemptRow) -> Attempt:
    return Attempt(**{name: getattr(row, "summary" if name == "result" else name) for name in Attempt.model_fields})


async def _found(server: Server, caller: Caller, query: ResultFilters) -> list[Attempt]:
    wanted = query.model_dump(exclude={"format"}) | ({} if caller.is_trainer else {"trainee": caller.username})
    return [attempt_of(row) for row in await server.house.database.read(classes.attempts, **wanted)]


@router.get("")
async def list_results(caller: SignedIn, server: TheServer, query: Annotated[ResultFilters, Query()]) -> Results:
    """Oldest first, with the attempts that are still on."""
    return Results(attempts=await _found(server, caller, query))


@router.get("/export", response_class=Response, responses={200: {"content": {"text/csv": FILE, XLSX: FILE}}})
async def export_results(
    caller: SignedIn, server: TheServer, request: Request, query: Annotated[ResultExport, Query()]
) -> Response:
    language = language_of(request)
    words = messages(language)
    headings = ("trainee", "date", "exercise", "title", "class", "rewound", "result", *_FIGURES)
    table: list[list[str | float]] = [[words[f"school.{each.replace('_', '-')}"] for each in headings]]
    for each in await _found(server, caller, query):
        if result := each.result:
            date = f"{datetime.fromtimestamp(each.at, UTC):%Y-%m-%d %H:%M:%S} UTC"
            verdict = words["school.passed" if result.passed else "school.failed"]
            facts = [each.trainee, date, each.exercise, result.title[language], each.code]
            table.append([*facts, int(each.rewound), verdict, *(getattr(result, name) for name in _FIGURES)])
    return table_response(table, "results", query.format, decimal_comma=language == "es")


@router.get("/{attempt_id}")
async def read_debrief(
    caller: SignedIn, server: TheServer, attempt_id: Annotated[int, Path(ge=0, le=2**53)]
) -> Debriefed:
    """If the exercise has just ended, this waits for its marking."""
    row = await server.house.database.read(classes.whole_attempt, attempt_id)
    if row and row.room and not row.summary:
        await server.school.await_marking(row.room)
        row = await server.house.database.read(classes.whole_attempt, attempt_id)
    if not row or not (caller.is_trainer or row.trainee == caller.username):
        raise Refusal(Reason("unknown-result", given=attempt_id), kind="unknown")
    return Debriefed.model_validate(dict(attempt_of(row)) | {"debrief": row.debrief})
