"""Exercises: listing, handing in and saving them, practising one, and a trainee's steps within it."""

import asyncio
from dataclasses import asdict, dataclass
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field

from senalero.kernel.reasons import Reason
from senalero.kernel.units import to_ms
from senalero.line.source import text_of
from senalero.rooms.authoring import exercise_from
from senalero.rooms.setting import outline_of
from senalero.training.assessment import Finding
from senalero.training.reading import Outline
from senalero.web.access import Operator, Server, TheAuthor, TheRoom, TheServer, Trainer
from senalero.web.problems import Problem, mistakes_refused, worded
from senalero.web.shapes import FILE, FILE_BODY, Body, Seconds, Seq, Slug, ToldReason, Word
from senalero.world.orders import StepLesson

router = APIRouter(tags=["exercises"])


@dataclass(frozen=True)
class ExerciseOutline(Outline):
    """Texts are by language. With `practice`, trainees may run it alone."""

    uploaded: bool


class TriedRun(BaseModel):
    score: int
    passed: bool
    findings: list[Finding]
    troubles: list[ToldReason] = Field(description="What its writer should look at")


class ExerciseCheck(BaseModel):
    variants: int = Field(description="`seed` picks one")
    solution: TriedRun = Field(description="It should pass")
    idle: TriedRun = Field(description="With nobody at the desk. It should fail")


class Exercises(BaseModel):
    exercises: list[ExerciseOutline]


class Desks(BaseModel):
    desks: list[str]


class Handing(BaseModel):
    name: Slug
    dry_run: bool = False


class ExerciseToSave(Body):
    name: Slug
    title: Word
    since: Seconds | None = Field(None, description="Saves the run from then on; without it, the present situation")
    solution: bool = Field(False, description="In an exercise's room: what was done there becomes its solution")


class Seated(BaseModel):
    id: int = Field(description="Of the attempt, and later of its result")
    room: str
    desk: str


async def _outlined(server: Server, *found: tuple[Outline, bool]) -> list[ExerciseOutline]:
    names = await server.house.line_names()
    return [
        ExerciseOutline(**asdict(each) | {"line_name": names.get(each.line, each.line)}, uploaded=uploaded)
        for each, uploaded in found
    ]


@router.get("/exercises")
async def list_exercises(caller: Operator, server: TheServer) -> Exercises:
    """Those who are not trainers get only the ones for practice."""
    found = [pair for pair in await server.school.shelf.outlines() if caller.is_trainer or pair[0].practice]
    return Exercises(exercises=await _outlined(server, *found))


@router.post("/exercises/import", openapi_extra=FILE_BODY)
async def upload_exercise(
    _: Trainer, author: TheAuthor, server: TheServer, request: Request, query: Annotated[Handing, Query()]
) -> ExerciseOutline:
    """The body is an exercise file. A name used again gets a new version; classes keep the one that they have."""
    shelf = server.school.shelf
    with mistakes_refused():
        text = await asyncio.to_thread(text_of, await request.body(), query.name, [])
        found = await (shelf.check(query.name, text) if query.dry_run else shelf.put(query.name, text, author))
    return (await _outlined(server, (found, True)))[0]


@router.get("/exercises/{name}", response_class=Response, responses={200: {"content": {"application/yaml": FILE}}})
async def download_exercise(_: Trainer, server: TheServer, name: Slug) -> Response:
    disposition = {"Content-Disposition": f'attachment; filename="{name}.yaml"'}
    return Response(await server.school.shelf.text(name), media_type="application/yaml", headers=disposition)


@router.get("/exercises/{name}/desks")
async def list_exercise_desks(_: Trainer, server: TheServer, name: Slug) -> Desks:
    """Those of its line, for a class that shares rooms."""
    with mistakes_refused():
        read = await asyncio.to_thread(server.house.stock.exercise, name, await server.school.shelf.text(name))
    return Desks(desks=[*read.loaded.line.central_desks, *read.loaded.line.local_desks])


@router.post("/exercises/{name}/check")
async def check_exercise(_: Trainer, server: TheServer, request: Request, name: Slug, seed: Seq = 0) -> ExerciseCheck:
    """Plays it with its solution and with nobody at the desk, and marks both. Nothing is stored."""
    text = await server.school.shelf.text(name)
    with mistakes_refused():
        setting = await asyncio.to_thread(server.house.stock.lesson, name, text, seed, False)
    assert setting.course
    request.state.names = setting.loaded.line.names
    solution, idle = (
        TriedRun(
            score=each.debrief.score,
            passed=each.debrief.passed,
            findings=each.debrief.findings,
            troubles=[ToldReason(**worded(request, trouble)) for trouble in each.troubles],
        )
        for each in await server.school.marking.try_out(setting)
    )
    return ExerciseCheck(variants=len(setting.course.read.variants), solution=solution, idle=idle)


@router.delete("/exercises/{name}", status_code=204)
async def remove_exercise(_: Trainer, author: TheAuthor, server: TheServer, name: Slug) -> None:
    await server.school.shelf.remove(name, author)


@router.post("/exercises/{name}/practice", status_code=201)
async def practise_exercise(caller: Operator, server: TheServer, name: Slug) -> Seated:
    """Opens a room with the exercise running, and with hints."""
    text = await server.school.shelf.text(name)
    if not (caller.is_trainer or outline_of(name, text).practice):
        raise Problem(403, Reason("not-for-practice"))
    with mistakes_refused():
        return Seated.model_validate(await server.school.practise(name, text, caller.username), from_attributes=True)


@router.post("/rooms/{room_id}/exercise/save", status_code=201)
async def save_as_exercise(
    _: Trainer, author: TheAuthor, server: TheServer, room: TheRoom, given: ExerciseToSave
) -> ExerciseOutline:
    """In an exercise's room, a run is that exercise with what the trainer has injected."""
    since = None if given.since is None else to_ms(given.since)
    text = await exercise_from(server.house.database, room, given.title, since, as_solution=given.solution)
    with mistakes_refused():
        found = await server.school.shelf.put(given.name, text, author)
    return (await _outlined(server, (found, True)))[0]


@router.post("/rooms/{room_id}/exercise/hint", status_code=204)
async def take_hint(caller: Operator, room: TheRoom) -> None:
    """It appears in the state's `lesson`."""
    await room.submit(StepLesson("hint"), caller.username)


@router.post("/rooms/{room_id}/exercise/finish", status_code=204)
async def finish_exercise(caller: Operator, room: TheRoom, server: TheServer) -> None:
    """In a class, only a trainer may."""
    seat = await server.school.seat(caller.username, room.id)
    if seat and seat.code and not caller.is_trainer:
        raise Problem(403, Reason("not-allowed", role=caller.role))
    await room.submit(StepLesson("finish"), caller.username)
