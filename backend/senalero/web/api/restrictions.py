"""Entering, confirming and lifting temporary speed restrictions."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, nullcontext
from typing import Annotated, Any

from fastapi import APIRouter, Depends
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, BeforeValidator, Field, StringConstraints, WithJsonSchema

from senalero.assurance.railway import Railway
from senalero.control.restrictions import Release, Terms, Tsr, TsrStep, checked
from senalero.kernel.reasons import Reason, Refusal
from senalero.kernel.units import DAY, SECOND, parse_moment
from senalero.line.places import Places
from senalero.line.values import Pk
from senalero.rooms.room import Room
from senalero.web.access import Anyone, Restrictor, TheRoom
from senalero.web.accounts import Caller
from senalero.web.problems import Problem, reason_for
from senalero.web.shapes import Body, FreeText, TsrFacts, Word
from senalero.world.cover import Cover, cover_of
from senalero.world.orders import NoteRejection, ProposeTsr, StepTsr

router = APIRouter(prefix="/rooms/{room_id}/tsrs", tags=["restrictions"])

Moment = Annotated[float, BeforeValidator(parse_moment), WithJsonSchema({"type": ["string", "number"]})]
Desk = Annotated[Word | None, Field(description="By default, the central desk that has the zone")]


def _number_as_text(track: object) -> object:
    return str(track) if type(track) is int else track


def _not_a_truth_value(speed: object) -> object:
    return str(speed) if isinstance(speed, bool) else speed


class NewTsr(Body):
    track: Annotated[Word, BeforeValidator(_number_as_text)] = Field(examples=["1"], description="Its id or its name")
    pk_start: Pk = Field(examples=["45,000"])
    pk_end: Pk = Field(examples=["45+800"])
    speed: Annotated[int, BeforeValidator(_not_a_truth_value)] = Field(examples=[30], description="km/h, in steps of 5")
    cause: FreeText
    responsible: FreeText
    stretch: Word | None = Field(None, description="Where PKs repeat, the `station` of the choice that is meant")
    release: Release = Field("tail", description="The end of the train that must have left it")
    remarks: Annotated[str, StringConstraints(strip_whitespace=True, max_length=500, pattern=r"^[^\x00]*$")] = ""
    planned_start: Moment | None = Field(None, description='Seconds, "23:30", or "2 06:00" for the second day')
    planned_end: Moment | None = Field(None, description="Planned times raise alarms, and never impose or lift")
    daily: Annotated[list[Moment], Field(min_length=2, max_length=2)] | None = Field(
        None, examples=[["23:00", "05:00"]], description="From and to a time of day"
    )
    desk: Desk = None

    def terms(self, room: Room) -> Terms:
        track = Places(room.loaded.line).find(self.track, (self.pk_start, self.pk_end), self.stretch or "")
        daily = self.daily and (self.daily[0] % (DAY // SECOND), self.daily[1] % (DAY // SECOND))
        return Terms(**self.model_dump(exclude={"stretch", "desk"}) | {"track": track.id, "daily": daily})


class FromDesk(Body):
    desk: Desk = None


class TsrReply(TsrFacts):
    id: str
    seq: int = Field(description="Of its last step in the log")


class TsrPreview(BaseModel):
    tsr: TsrFacts
    cover: Cover


def reply_of(tsr: Tsr, seq: int) -> dict[str, Any]:
    return {"id": tsr.id, "seq": seq, "state": tsr.state, "origin": tsr.origin, **tsr.facts()}


def must_confirm(caller: Caller) -> None:
    if not caller.confirms:
        raise Problem(403, Reason("token-cannot-confirm"))


@asynccontextmanager
async def rejection_alarms(room: Room, caller: Caller) -> AsyncIterator[None]:
    """Annex 4, 2.7. Being asked which track is meant is no rejection, and nor is a step that is done already."""
    try:
        yield
    except Refusal as refusal:
        if refusal.code not in ("repeated-pk", "unknown-tsr", "tsr-finished", "tsr-wrong-step", "nothing-imported"):
            await room.submit(NoteRejection(refusal.reasons[0].as_data()), caller.username)
        raise
    except RequestValidationError as error:
        await room.submit(NoteRejection(reason_for(error.errors()[0]).as_data()), caller.username)
        raise


async def _alarm_if_rejected(caller: Restrictor, room: TheRoom) -> AsyncIterator[None]:
    """As a dependency it also hears of values that never reach the route."""
    async with rejection_alarms(room, caller):
        yield


@router.post(
    "",
    status_code=201,
    dependencies=[Depends(_alarm_if_rejected)],
    response_model=TsrReply,
    response_model_exclude_none=True,
)
async def propose_tsr(caller: Restrictor, room: TheRoom, tsr: NewTsr) -> dict[str, Any]:
    """It restricts nothing until it is confirmed. PKs may come in either order; equal ones mean 10 m.

    Where two tracks of that name have those PKs, the reply is `repeated-pk`, with a reason for each choice.
    """
    seq, proposed = await room.submit(ProposeTsr(tsr.terms(room), caller.seat(tsr.desk)), caller.username)
    assert isinstance(proposed, Tsr)
    return reply_of(proposed, seq)


@router.post("/preview", response_model_exclude_none=True)
async def preview_tsr(_: Restrictor, room: TheRoom, tsr: NewTsr) -> TsrPreview:
    """What a proposal would be, with nothing stored."""
    terms = checked(room.loaded.line, tsr.terms(room))
    cover = await room.look(lambda railway: cover_of(railway, terms))
    return TsrPreview(tsr=TsrFacts(state="proposed", **terms.facts()), cover=cover)


@router.get("/{tsr_id}/cover")
async def read_tsr_cover(_: Anyone, room: TheRoom, tsr_id: Word) -> Cover:
    """What levels 1 and 2 hold of an unfinished restriction, or will get, and the trains that are near it."""

    def question(railway: Railway) -> Cover:
        if not (tsr := railway.restrictions.register.live.get(tsr_id)):
            raise Refusal(Reason("unknown-tsr", tsr=tsr_id), kind="unknown")
        return cover_of(railway, checked(railway.line, tsr), tsr.id if tsr.in_force else "")

    return await room.look(question)


def _add_step(step: TsrStep, description: str) -> None:
    @router.post(
        f"/{{tsr_id}}/{step}",
        name=f"{step}_tsr",
        description=description,
        response_model=TsrReply,
        response_model_exclude_none=True,
    )
    async def take_step(caller: Restrictor, room: TheRoom, tsr_id: Word, at: FromDesk | None = None) -> dict[str, Any]:
        if step == "confirm":
            must_confirm(caller)
        async with rejection_alarms(room, caller) if step == "confirm" else nullcontext():
            seq, tsr = await room.submit(StepTsr(tsr_id, step, caller.seat(at.desk if at else None)), caller.username)
        assert isinstance(tsr, Tsr)
        return reply_of(tsr, seq)


_add_step("confirm", "Puts a `proposed` restriction in force, or ends a `removing` one. Drivers are told at once.")
_add_step("remove", "Asks for an `active` restriction to be removed. It stays in force until that is confirmed.")
_add_step("cancel", "Undoes the pending step: a proposal is dropped, and a removal is called off.")
