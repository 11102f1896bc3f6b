"""Classes: opening one, joining it, and following everyone's progress."""

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field

from senalero.kernel.reasons import Reason, Refusal, invalid
from senalero.rooms.school import ClassState
from senalero.rooms.setting import outline_of
from senalero.store import classes
from senalero.store.accounts import Author
from senalero.store.tables import ClassRow
from senalero.web.access import Anyone, Server, TheServer, Trainer, client_of, refuse_rebound_names
from senalero.web.account_shapes import Password, Username
from senalero.web.accounts import RIGHTS, VISITOR
from senalero.web.api.exercises import Seated
from senalero.web.api.results import Attempt, attempt_of
from senalero.web.api.users import give_cookie
from senalero.web.problems import Problem, mistakes_refused
from senalero.web.shapes import Body, ObjectiveState, Slug, Word

router = APIRouter(tags=["classes"])


class NewClass(Body):
    exercise: Slug
    desks: list[Word] = Field([], max_length=60, description="Trainees share rooms, one at each; otherwise a room each")
    hints: bool = False
    varied: bool = Field(False, description="Rooms get different variations")


class ClassFacts(BaseModel):
    code: str
    exercise: str
    title: dict[str, str]
    trainer: str
    at: float = Field(description="Unix time")
    state: ClassState
    speed: float
    desks: list[str]


class Classes(BaseModel):
    classes: list[ClassFacts]


class LiveAttempt(BaseModel):
    paused: bool
    speed: float
    seconds_left: int
    objectives: list[ObjectiveState]
    safety_errors: int
    alarms: int = Field(description="Not yet acknowledged")
    calls: int = Field(description="Not yet answered")
    present: bool = Field(description="A trainee's screen is open")


class AttemptProgress(Attempt):
    live: LiveAttempt | None = Field(None, description="Until it has a result")


class ClassProgress(ClassFacts):
    attempts: list[AttemptProgress]


class ClassClock(Body):
    paused: bool | None = None
    speed: float | None = Field(None, ge=0.1, le=1000)


class Joining(Body):
    code: Word
    username: Username | None = Field(None, description="If not signed in. A new name gets a trainee's account")
    password: Password | None = None


class Joined(Seated):
    token: str | None = None


def _facts(row: ClassRow) -> dict[str, object]:
    own = {name: getattr(row, name) for name in ClassFacts.model_fields if name != "title"}
    return own | {"title": outline_of(row.exercise, row.text).title}


async def _progress(server: Server, code: str) -> ClassProgress:
    group = await server.school.find_class(code)
    rows = await server.school.attempts_of(group)
    live = await server.school.progress(rows)
    attempts = [dict(attempt_of(each)) | {"live": None if each.summary else live.get(each.room or "")} for each in rows]
    return ClassProgress.model_validate(_facts(group) | {"attempts": attempts})


@router.post("/classes", status_code=201)
async def open_class(caller: Trainer, server: TheServer, given: NewClass) -> ClassProgress:
    """Its rooms open paused, until its clock is started."""
    with mistakes_refused():
        group = await server.school.open_class(
            given.exercise, caller.username, given.desks, hints=given.hints, varied=given.varied
        )
    return await _progress(server, group.code)


@router.get("/classes")
async def list_classes(_: Trainer, server: TheServer) -> Classes:
    """The latest 200."""
    rows = await server.house.database.read(classes.latest_classes)
    return Classes(classes=[ClassFacts.model_validate(_facts(row)) for row in rows])


@router.get("/classes/{code}")
async def read_class(_: Trainer, server: TheServer, code: Word) -> ClassProgress:
    return await _progress(server, code)


@router.post("/classes/{code}/clock")
async def set_class_clock(caller: Trainer, server: TheServer, code: Word, change: ClassClock) -> ClassProgress:
    """Of every room whose exercise is still on, and of those who join later."""
    await server.school.set_clock(code, caller.username, change.paused, change.speed)
    return await _progress(server, code)


@router.post("/classes/{code}/end")
async def end_class(caller: Trainer, server: TheServer, code: Word) -> ClassProgress:
    """Every attempt is marked as it stands."""
    await server.school.end_class(code, caller.username)
    return await _progress(server, code)


@router.delete("/classes/{code}", status_code=204)
async def delete_class(caller: Trainer, server: TheServer, code: Word) -> None:
    """With its rooms and their replays. Its results stay."""
    await server.school.delete_class(code, caller.username)


@router.post("/join", response_model_exclude_none=True)
async def join_class(caller: Anyone, server: TheServer, given: Joining, request: Request, response: Response) -> Joined:
    """Joining again leads back to the same seat."""
    accounts, client, token = server.accounts, client_of(request), None
    refuse_rebound_names(request)
    accounts.refuse_guessing(client, name := given.username or caller.username)
    try:
        await server.school.check_place(given.code, name)
    except Refusal:
        accounts.note_wrong_guess(client, name)
        raise
    if given.username or caller is VISITOR:
        if not (given.username and given.password):
            raise invalid("missing-value", field="password" if given.username else "username")
        if not await accounts.exists(name):
            await server.school.refuse_name_with_results(name)
            await accounts.add_user(name, given.password, Author(name, client), role="trainee")
        token, caller = await accounts.sign_in(name, given.password, client)
        give_cookie(request, response, token)
    if "command" not in RIGHTS[caller.role]:
        raise Problem(403, Reason("not-allowed", role=caller.role))
    with mistakes_refused():
        seat = await server.school.join(given.code, name)
    return Joined(id=seat.id, room=str(seat.room), desk=seat.desk, token=token)
