"""Live telegrams, the cab of a train, and its juridical record."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field

from senalero.assurance.railway import Railway
from senalero.data.catalogue import messages, word
from senalero.etcs.language.codec import decode_telegram
from senalero.etcs.language.display import DecodedBlock, describe
from senalero.etcs.onboard.balises import unabridged, user_bits
from senalero.etcs.onboard.unit import RECORDED
from senalero.field.driver import EMERGENCY_NOTCH, FULL_NOTCH
from senalero.kernel.protection import Button
from senalero.kernel.reasons import Reason, Refusal, invalid
from senalero.rooms.recorder import published_event
from senalero.store import log
from senalero.web.access import Anyone, SignedIn, TheRoom, TheServer, Trainer
from senalero.web.accounts import Caller
from senalero.web.problems import Problem, language_of
from senalero.web.shapes import Body, Open, Word, json_response
from senalero.world.driving import CabView
from senalero.world.orders import Drive

router = APIRouter(prefix="/rooms/{room_id}", tags=["etcs"])


class Telegram(BaseModel):
    hex: str = Field(description="Its user bits; nothing for a balise that is silent")
    switchable: bool
    blocks: list[DecodedBlock] = Field(description="The header, and then each packet")


class LiveGroup(BaseModel):
    id: str
    telegrams: list[Telegram]


class CabInput(Body):
    """One of the three."""

    driver: Annotated[str, Field(max_length=80, pattern=r"^[^\x00-\x1f]*$")] | None = Field(
        None, description="Hands the controls to this user; an empty name gives them back"
    )
    notch: int | None = Field(
        None, ge=EMERGENCY_NOTCH, le=FULL_NOTCH, description="Under 0 brakes; -5 is the emergency"
    )
    button: Button | None = None


class RecordQuery(BaseModel):
    after: int = Field(0, ge=0, le=2**53)
    limit: int = Field(1000, ge=1, le=10_000)
    latest: bool = Field(False, description="Take the last entries instead of the first")


class RecordEntry(Open):
    seq: int
    time: float
    entry: str
    detail: str
    mode: str
    level: str
    speed: float
    odometer: float
    telegrams: list[str] | None = None


class JuridicalRecord(BaseModel):
    entries: list[RecordEntry]


@router.get("/balises/{group_id:path}")
async def read_balises(room: TheRoom, caller: Anyone, group_id: str, request: Request) -> LiveGroup:
    """What a train would read now. Only a trainer sees that a fixed group has failed."""
    if not (group := room.loaded.line.balises.get(group_id)):
        raise Refusal(Reason("unknown-element", given=group_id), kind="unknown")
    truth = caller.is_trainer
    sent = await room.look(lambda railway: railway.etcs.leus.telegrams(group, truth=truth) if railway.etcs else ())
    words = messages(language_of(request))
    telegrams = [
        Telegram(
            hex=each.hex().upper() if each else "",
            switchable=index < group.switchable,
            blocks=describe(decode_telegram(user_bits(each)), words) if each else [],
        )
        for index, each in enumerate(sent)
    ]
    return LiveGroup(id=group.id, telegrams=telegrams)


def _cab_for(caller: Caller, railway: Railway, train: str) -> CabView | None:
    cab = railway.driving.cab(train)
    return cab if caller.view == "truth" or cab.driver == caller.username else None


@router.get("/trains/{train_id}/cab", response_model_exclude_none=True)
async def read_cab(caller: SignedIn, room: TheRoom, train_id: Word) -> CabView:
    """For trainers, and for the user at its controls."""
    if cab := await room.look(lambda railway: _cab_for(caller, railway, train_id)):
        return cab
    raise Problem(403, Reason("not-driving", train=train_id))


@router.post("/trains/{train_id}/cab", status_code=204)
async def work_cab(caller: SignedIn, room: TheRoom, server: TheServer, train_id: Word, given: CabInput) -> None:
    """A trainer hands the controls over. Whoever has them works the lever and the buttons, or gives them back."""
    if len(given.model_dump(exclude_none=True)) != 1:
        raise invalid("one-of-fields", field="driver", known="driver, notch, button")
    at_controls = room.state("desk")["trains"].get(train_id, {}).get("driver") == caller.username
    if caller.view != "truth" and (given.driver or not at_controls):
        raise Problem(403, Reason("not-driving", train=train_id))
    if given.driver and not await server.accounts.exists(given.driver):
        raise invalid("unknown-user", field="driver", given=given.driver)
    await room.submit(Drive(train_id, given.driver, given.notch, given.button), caller.username)


@router.get("/trains/{train_id}/record", response_model=JuridicalRecord)
async def read_juridical_record(
    _: Trainer,
    room: TheRoom,
    server: TheServer,
    train_id: Word,
    request: Request,
    query: Annotated[RecordQuery, Query()],
) -> Response:
    """Oldest first, and kept for as long as the log, after the train has gone too."""
    wanted = log.EventFilter(query.after, types=(RECORDED,), element=train_id, limit=query.limit, latest=query.latest)
    entries = [published_event(row) for row in await server.house.database.read(log.find_events, room.id, wanted)]
    language = language_of(request)
    for entry in entries:
        system = {"system": word(language, f"protection.{entry['system']}", {}, {})} if "system" in entry else {}
        entry["detail"] = word(language, f"entry.{entry['entry']}", entry | system, {})
        if "telegrams" in entry:
            entry["telegrams"] = [unabridged(each).hex().upper() for each in entry["telegrams"]]
    return json_response({"entries": entries})
