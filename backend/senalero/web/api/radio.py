"""Level 2: a train's radio messages, and the key management centre."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request
from pydantic import BaseModel, Field

from senalero.assurance.railway import Railway
from senalero.data.catalogue import messages
from senalero.etcs.language.bits import Bits
from senalero.etcs.language.codec import decode_message
from senalero.etcs.language.display import DecodedBlock, describe
from senalero.etcs.radio.keys import End, key_id
from senalero.etcs.radio.network import Logged
from senalero.kernel.reasons import Reason, Refusal
from senalero.kernel.units import DAY, SECOND
from senalero.rooms.room import Room
from senalero.web.access import Anyone, Maintainer, TheRoom
from senalero.web.problems import language_of
from senalero.web.shapes import Body, KeyFacts, Word
from senalero.world.orders import ManageKey

router = APIRouter(prefix="/rooms/{room_id}", tags=["etcs"])


class RadioMessage(BaseModel):
    time: float
    direction: Literal["to-train", "to-track"]
    rbc: str
    hex: str = Field(description="Without its MAC")
    blocks: list[DecodedBlock] | None = Field(None, description="The message, and then each packet")


class RadioMessages(BaseModel):
    messages: list[RadioMessage]


class MessageQuery(BaseModel):
    after: float = Field(-1, allow_inf_nan=False, description="Only those later than this time")
    decoded: bool = False


class NewKey(Body):
    train: Annotated[str, Field(pattern=r"^[0-9]{1,8}$", description="It need not be running yet")]
    rbc: Word
    days: float = Field(365, ge=0.001, le=3650, description="Until it expires")


class Installation(Body):
    end: End | None = Field(None, description="Both, if none is named")


class Key(KeyFacts):
    id: str


class Keys(BaseModel):
    keys: list[Key]


def _heard(railway: Railway, train: str) -> list[Logged]:
    radio, number = railway.etcs.radio if railway.etcs else None, railway.driving.train(train).number
    return list(radio.state.logs.get(number, ())) if radio else []


@router.get("/trains/{train_id}/messages", response_model_exclude_none=True)
async def read_radio_messages(
    _: Anyone, room: TheRoom, train_id: Word, request: Request, query: Annotated[MessageQuery, Query()]
) -> RadioMessages:
    """The latest 120, oldest first: what the train has sent, and what has reached it."""
    words, logged = messages(language_of(request)), await room.look(lambda railway: _heard(railway, train_id))
    return RadioMessages(
        messages=[
            RadioMessage(
                time=each.time / SECOND,
                direction="to-train" if each.to_train else "to-track",
                rbc=each.rbc,
                hex=each.hex,
                blocks=describe(decode_message(Bits.from_hex(each.hex)), words) if query.decoded else None,
            )
            for each in logged
            if each.time / SECOND > query.after
        ]
    )


def _key(room: Room, name: str) -> Key:
    if name not in (keys := room.state("desk")["keys"]):
        raise Refusal(Reason("unknown-element", given=name), kind="unknown")
    return Key(id=name, **keys[name])


@router.get("/keys")
async def list_keys(_: Anyone, room: TheRoom) -> Keys:
    """What is known of each key. No route gives a key itself."""
    return Keys(keys=[_key(room, name) for name in room.state("desk")["keys"]])


@router.post("/keys", status_code=201)
async def issue_key(caller: Maintainer, room: TheRoom, key: NewKey) -> Key:
    """Each end goes on with the key that it has until the new one is installed there."""
    await room.submit(ManageKey("issue", key.train, key.rbc, life_ms=round(key.days * DAY)), caller.username)
    return _key(room, key_id(key.train, key.rbc))


@router.post("/keys/{key}/install")
async def install_key(caller: Maintainer, room: TheRoom, key: Word, where: Installation | None = None) -> Key:
    known = _key(room, key)
    await room.submit(ManageKey("install", known.train, known.rbc, where.end if where else None), caller.username)
    return _key(room, key)


@router.post("/keys/{key}/revoke")
async def revoke_key(caller: Maintainer, room: TheRoom, key: Word) -> Key:
    """It is erased at both ends, and the train and the RBC can no longer hear each other."""
    known = _key(room, key)
    await room.submit(ManageKey("revoke", known.train, known.rbc), caller.username)
    return _key(room, key)
