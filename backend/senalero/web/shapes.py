"""The shapes of requests and replies, from which the OpenAPI document is made."""

from typing import Annotated, Any, Literal

import orjson
from fastapi import Response
from pydantic import BaseModel, ConfigDict, Field, StringConstraints

from senalero.control.alarms import AlarmState, Priority
from senalero.control.departures import Method
from senalero.control.prompts import Prompt
from senalero.control.restrictions import Origin, Release, TsrState
from senalero.etcs.radio.keys import End, KeyStatus
from senalero.etcs.rbc.state import RbcStatus
from senalero.exchange.sheets import write_csv, write_xlsx
from senalero.field.power import Source
from senalero.interlocking.memory import Bar, RouteState
from senalero.interlocking.voting import Voting
from senalero.kernel.equipment import Position
from senalero.kernel.national import Regime
from senalero.line.values import Direction
from senalero.training.record import Outcome

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
FILE = {"schema": {"type": "string", "format": "binary"}}
FILE_BODY = {"requestBody": {"required": True, "content": {"application/octet-stream": FILE}}}

Word = Annotated[str, StringConstraints(min_length=1, max_length=80, pattern=r"^[^\x00-\x1f]*$")]
Slug = Annotated[str, StringConstraints(max_length=64, pattern=r"^[A-Za-z0-9][A-Za-z0-9_-]*$")]
FreeText = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=500, pattern=r"^[^\x00]*$")]
Seq = Annotated[int, Field(ge=0, le=2**53)]
Seconds = Annotated[float, Field(ge=0, le=1e12)]


class Body(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class Open(BaseModel):
    """Later versions add fields."""

    model_config = ConfigDict(extra="allow")


class ToldReason(Open):
    code: str
    detail: str


class ProblemDocument(Open):
    type: str
    title: str
    status: int
    code: str = Field(description="Stable; that of the first reason")
    detail: str = Field(description="In the language of Accept-Language")
    field: str | None = None
    elements: list[str] = Field(description="The elements in the way")
    reasons: list[ToldReason]


class PendingCommand(Open):
    text: str
    element: str
    actor: str
    desk: str
    until: float


class StationState(Open):
    control: Literal["central", "local"]
    desk: str = Field(description="The one that holds it")
    offered: bool = Field(description="To the other side, central or local")
    automatic: bool = Field(description="Automatic routing is on")
    linked: bool = Field(description="While false, a central desk neither sees it nor commands it")
    power: Source | None = Field(None, description="Of a station with an interlocking")
    generator: Literal["stopped", "starting", "running", "failed"] | None = None
    alive: bool | None = Field(None, description="While false, nothing shown of the station can be trusted")
    voting: Voting | None = Field(None, description="Of a station whose interlocking has three processors")
    shut_out: list[str] | None = Field(None, description="Those that have no vote")
    pending: PendingCommand | None = Field(None, description="The special command that waits for ME")
    regulation: Method | None = Field(None, description="This and the next three, on a line with coded circuits")
    regime: Regime | Literal["automatic"] | None = None
    codes_stopped: bool | None = None
    inhibited: bool | None = None


class CrossingState(Open):
    state: Literal["open", "warning", "lowering", "closed", "raising", "failed"]
    witness: Literal["dark", "flashing-red", "steady-blue"] = Field(description="The driver's signal")
    another_train: bool
    closed_by_hand: bool


class BlockEndState(Open):
    state: Literal["neutral", "sending", "receiving", "unknown"]


class TurnBackStatus(Open):
    active: bool


class Bars(Open):
    kinds: list[Bar]


class SectionState(Open):
    occupied: bool
    locked: bool
    overlap: bool = Field(description="Locked only as an overlap")
    shunt: bool = Field(description="Locked for a shunt")
    counter: Literal["disturbed", "reset"] | None = Field(None, description="An axle counter that has lost count")
    track: str | None = Field(None, description="At a junction, the track by which the locked move enters")
    departure_signal: bool | None = Field(None, description="Its SBO is lit, and holds the train at the platform")


class PointsState(Open):
    position: Literal["normal", "reverse", "unknown"]
    commanded: Position
    trailed: bool
    locked: bool


class SignalState(Open):
    aspect: str
    proceed: bool
    indication: str = Field(description="What its speed display or route indicator reads")
    night: bool = Field(description="At night brightness")
    fleeting: bool
    failed_lamps: list[str]
    standing_order: Literal["none", "stored", "on-approach"]
    closed: bool = Field(description="Put back to stop, and waiting for a command")


class RouteStatus(Open):
    state: RouteState
    releases_at: float | None = Field(None, description="When approach locking ends")


class Motion(Open):
    since: float = Field(description="The time of `pk` and `speed`")
    acceleration: float = Field(description="m/s², until `final_speed`")
    final_speed: float
    pk_limit: float = Field(description="The train is published again before it passes this PK")


class AuthorityEnd(Open):
    track: str
    pk: float


class Level2Train(Open):
    """What an RBC knows. The place is missing until the train has reported one."""

    rbc: str
    next_rbc: str = Field(description="The one that its authority reaches into, or nothing")
    mode: str
    speed: int
    heard_at: float
    attention: list[
        Literal["radio-lost", "unauthorised", "unsupervised", "emergency-stop", "tripped", "unknown-position"]
    ]
    tsrs: list[str] = Field(description="Those within its authority")
    track: str | None = None
    pk: float | None = None
    direction: Direction | None = None
    authority: AuthorityEnd | None = None


class RbcFacts(Open):
    status: RbcStatus


class KeyFacts(Open):
    train: str
    rbc: str
    serial: int = Field(description="Counts the keys issued for this pair")
    expires: float
    status: KeyStatus
    managed: bool = Field(description="Someone has acted on it, so it stays when its train has gone")
    installed: dict[End, int] = Field(description="The serial number that each end has")


class TrainState(Open):
    track: str
    pk: float
    speed: float
    direction: Direction
    section: str
    service: str
    origin: str
    destination: str
    delay: int | None = Field(None, description="Seconds, at the last joint")
    due: float | None = Field(None, description="When it should be at the next")
    protection: str
    mode: str
    national_mode: str | None = Field(None, description="Of the national system that supervises it")
    brake: Literal["none", "service", "emergency"] | None = Field(None, description="That its protection applies")
    driver: str = Field(description="The user at its controls, or nothing")
    estimated: bool = Field(description="All that a desk can know: the last report, or else the last joint and a mean")
    motion: Motion | None = None
    level_2: Level2Train | None = None


class TsrFacts(Open):
    state: TsrState
    track: str
    pk_start: float
    pk_end: float
    speed: int
    cause: str
    responsible: str
    origin: Origin = "desk"
    release: Release = "tail"
    remarks: str = ""
    planned_start: float | None = None
    planned_end: float | None = None
    daily: list[float] | None = Field(None, description="From and to a time of day")


class LiveTsr(TsrFacts):
    since: float | None = Field(None, description="When it came into force")
    coherent: bool = Field(description="Every LEU and RBC that should hold it does")
    prompt: Prompt | None = Field(None, description="What it asks of the operator")


class PossessionFacts(Open):
    sections: list[str]
    track: str
    pk_start: float
    pk_end: float
    since: float
    single_line: bool


class UnknownOccupation(Open):
    section: str


class RegulatedTrain(Open):
    held: list[str] = Field(description="The stations that it may not leave")
    behind: dict[str, str] = Field(description="By station, the train that is to leave before it")
    cancelled: bool
    by_hand: bool = Field(description="Automatic routing is off for it")


class ZoneState(Open):
    desk: str
    offered: bool


class EquipmentState(Open):
    status: Literal["failed", "unavailable"]


class AlarmFacts(Open):
    kind: str
    element: str
    priority: Priority
    state: AlarmState
    active: bool
    acknowledged: bool
    raised_at: float
    shelved_until: float | None = None
    station: str
    pk_start: float
    pk_end: float
    tracks: list[str]
    direction: Literal["up", "down", "both"]


class FaultState(Open):
    kind: str
    element: str
    until: float | None = Field(None, description="When it passes by itself")


class CallState(Open):
    kind: str
    time: float
    train: str | None = None
    element: str | None = None


class ObjectiveState(Open):
    text: dict[str, str]
    outcome: Literal["open"] | Outcome


class LessonState(Open):
    name: str
    title: dict[str, str]
    briefing: dict[str, str]
    ends: float
    over: bool
    gives_hints: bool
    hints: list[dict[str, str]] = Field(description="Those taken so far")
    objectives: list[ObjectiveState] = Field(description="For a trainee, only in a guided exercise or at the end")


class ClockState(Open):
    paused: bool
    speed: float


class FieldLinkState(Open):
    heard: bool
    silence: float = Field(description="Seconds without an answer after which it is not heard")
    driven: dict[str, str] = Field(description="The points whose motors are fed, and towards which position")
    sections: list[str]
    points: list[str]
    signals: list[str]


class RoomState(Open):
    seq: int
    time: float = Field(description="Seconds since the midnight that began the room's first day")
    clock: ClockState
    stations: dict[str, StationState]
    sections: dict[str, SectionState]
    points: dict[str, PointsState]
    signals: dict[str, SignalState]
    routes: dict[str, RouteStatus]
    trains: dict[str, TrainState]
    tsrs: dict[str, LiveTsr]
    crossings: dict[str, CrossingState]
    blocks: dict[str, BlockEndState] = Field(description="Each station's end of each direction block")
    turn_backs: dict[str, TurnBackStatus]
    bars: dict[str, Bars] = Field(description="By element")
    rbcs: dict[str, RbcFacts]
    keys: dict[str, KeyFacts]
    zones: dict[str, ZoneState]
    possessions: dict[str, PossessionFacts]
    unknown: dict[str, UnknownOccupation] = Field(description="Occupations that no train number accounts for")
    regulation: dict[str, RegulatedTrain]
    alarms: dict[str, AlarmFacts]
    equipment: dict[str, EquipmentState] = Field(description="Whatever is not working")
    calls: dict[str, CallState] = Field(description="From drivers and gangs, not yet answered")
    lesson: dict[str, LessonState] = Field(description="Under `exercise`, if the room runs one")
    field: dict[str, FieldLinkState] = Field({}, description="Under `link`, if the room works real equipment")
    faults: dict[str, FaultState] | None = Field(None, description="For trainers")


def table_response(table: list[list[str | float]], name: str, kind: str, *, decimal_comma: bool) -> Response:
    """A file to download, `csv` or `xlsx`."""
    content = write_xlsx(name[:31], table) if kind == "xlsx" else write_csv(table, decimal_comma=decimal_comma)
    disposition = {"Content-Disposition": f'attachment; filename="{name}.{kind}"'}
    return Response(content, media_type=XLSX if kind == "xlsx" else "text/csv; charset=utf-8", headers=disposition)


def json_response(document: Any) -> Response:
    """For large documents that are already in their published shape."""
    return Response(orjson.dumps(document), media_type="application/json")
