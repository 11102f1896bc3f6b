"""What the desk says to drivers and gangs, and what a trainer says in their place."""

from typing import Any

from fastapi import APIRouter
from pydantic import BaseModel, Field

from senalero.control.speech import NEEDS, CallKind, MessageKind, Speech
from senalero.line.values import Pk
from senalero.web.access import Operator, TheRoom, Trainer
from senalero.web.shapes import Body, FreeText, Word
from senalero.world.orders import MakeCall, SendMessage

router = APIRouter(prefix="/rooms/{room_id}", tags=["staff"])

_NEEDS = "; ".join(f"`{kind}`: {', '.join(needs)}" for kind, needs in NEEDS.items())
_KIND = f"What each must name: {_NEEDS}; any other: element"


class Said(Body):
    train: Word | None = None
    element: Word | None = None
    track: Word | None = None
    pk_start: Pk | None = None
    pk_end: Pk | None = None
    speed: int | None = Field(None, ge=0, le=1000)

    def speech(self) -> Speech:
        given: dict[str, Any] = self.model_dump(exclude={"kind", "desk"}, exclude_none=True)
        return Speech(**given)


class NewMessage(Said):
    kind: MessageKind = Field(description=_KIND)
    call: Word | None = Field(None, description="The one that it answers")
    desk: Word | None = None


class NewCall(Said):
    kind: CallKind = Field(description=_KIND)
    text: FreeText | None = None


class LoggedOrder(BaseModel):
    seq: int


@router.post("/messages")
async def send_message(caller: Operator, room: TheRoom, message: NewMessage) -> LoggedOrder:
    """The staff trust the desk: an unsafe message is obeyed, and the referee notes it."""
    order = SendMessage(message.kind, message.speech(), caller.seat(message.desk))
    return LoggedOrder(seq=(await room.submit(order, caller.username)).seq)


@router.post("/calls")
async def make_call(caller: Trainer, room: TheRoom, call: NewCall) -> LoggedOrder:
    return LoggedOrder(seq=(await room.submit(MakeCall(call.kind, call.speech()), caller.username)).seq)
