"""What only trainers do: the clock, faults, extra trains and bookmarks."""

from fastapi import APIRouter
from pydantic import BaseModel, Field

from senalero.field.faults import fault_kinds
from senalero.kernel.units import SECOND
from senalero.web.access import TheRoom, Trainer
from senalero.web.shapes import Body, ClockState, FaultState, FreeText, Word
from senalero.world.orders import AddTrain, Bookmark, InjectFault, MisleadTrain, RemoveTrain, RepairFault

router = APIRouter(prefix="/rooms/{room_id}", tags=["training"])


class ClockChange(Body):
    paused: bool | None = None
    speed: float | None = Field(None, ge=0.1, le=1000)
    advance: float | None = Field(None, ge=0, le=86_400, description="Seconds to run at once")


class ClockReply(ClockState):
    time: float
    seq: int


class NewFault(Body):
    kind: Word
    element: Word
    seconds: float | None = Field(None, ge=0.1, le=86_400, description="After which it passes by itself")


class FaultReply(FaultState):
    id: str


class FaultKind(BaseModel):
    kind: str
    elements: str = Field(description="The group of the state whose elements can have it")
    wrong_side: bool = Field(description="It hides a danger")


class FaultKinds(BaseModel):
    kinds: list[FaultKind]


class NewTrain(Body):
    service: Word


class TrainReply(BaseModel):
    id: str


class NewBookmark(Body):
    text: FreeText


@router.post("/clock")
async def set_clock(caller: Trainer, room: TheRoom, change: ClockChange) -> ClockReply:
    """`advance` runs that many seconds, is stored, and then replies. A paused room stays paused."""
    await room.set_clock(caller.username, change.paused, change.speed, change.advance)
    state = room.audience.states["desk"]
    return ClockReply(time=room.now() / SECOND, seq=state["seq"], **state["clock"])


@router.get("/faults/kinds")
async def list_fault_kinds(_: Trainer, room: TheRoom) -> FaultKinds:
    kinds = fault_kinds(room.loaded.line).items()
    return FaultKinds(kinds=[FaultKind(kind=name, elements=k.group, wrong_side=k.wrong_side) for name, k in kinds])


@router.post("/faults", status_code=201, response_model_exclude_none=True)
async def inject_fault(caller: Trainer, room: TheRoom, fault: NewFault) -> FaultReply:
    accepted = await room.submit(InjectFault(fault.kind, fault.element, fault.seconds), caller.username)
    return FaultReply(id=str(accepted.outcome), kind=fault.kind, element=fault.element)


@router.delete("/faults/{fault_id}", status_code=204)
async def repair_fault(caller: Trainer, room: TheRoom, fault_id: Word) -> None:
    await room.submit(RepairFault(fault_id), caller.username)


@router.post("/trains", status_code=201)
async def add_train(caller: Trainer, room: TheRoom, train: NewTrain) -> TrainReply:
    """An extra train of one of the line's services. It appears as soon as there is room for it."""
    return TrainReply(id=str((await room.submit(AddTrain(train.service), caller.username)).outcome))


@router.delete("/trains/{train_id}", status_code=204)
async def remove_train(caller: Trainer, room: TheRoom, train_id: Word) -> None:
    """Lifts it off the track. What was locked for it is left for the operator to release."""
    await room.submit(RemoveTrain(train_id), caller.username)


@router.post("/trains/{train_id}/mislead", status_code=204)
async def mislead_train(caller: Trainer, room: TheRoom, train_id: Word) -> None:
    """Gives it the number of another train on the panel, so that it is routed as that one."""
    await room.submit(MisleadTrain(train_id), caller.username)


@router.post("/bookmarks", status_code=204)
async def add_bookmark(caller: Trainer, room: TheRoom, note: NewBookmark) -> None:
    """Trainees read it only in their debrief."""
    await room.submit(Bookmark(note.text), caller.username)
