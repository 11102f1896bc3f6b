"""The line file and the timetable file as their authors write them. docs/line-file.md is the reference."""

from typing import Any, Literal

from pydantic import ConfigDict, Field

from senalero.line.fitting import EtcsEntry, FeatureEntry, Fitted, GroupEntry, SpeedType
from senalero.line.values import (
    ClockTime,
    Direction,
    Entry,
    Name,
    Pk,
    Place,
    Reference,
    Row,
    Span,
    Speed,
    Texts,
    TrainNumber,
)

SignalKind = Literal["block", "outer-entry", "entry", "exit", "shunt", "limit", "distant", "repeater"]
Lie = Literal["normal", "reverse"]


class SpeedSpan(Span):
    speed: Speed
    types: dict[SpeedType, Speed] = Field({}, description="Higher limits for trains that take curves faster")


class GradientSpan(Span):
    permille: float = Field(ge=-60, le=60, description="Positive where the line climbs as the PK rises")


class TrackEntry(Span):
    speed: Speed
    row: Row | None = None
    direction: Literal["up", "down", "both"] = Field("both", description="`up` is towards higher PKs")
    normal: Direction | None = Field(None, description="On a track used both ways, the usual direction of running")
    speeds: list[SpeedSpan] = Field([], description="Stretches with a lower permanent limit")
    gradients: list[GradientSpan] = Field([], description="Its own, which take the place of the line's where they lie")
    axle_counters: bool = Field(False, description="Its sections have axle counters instead of track circuits")
    called: Name | None = Field(None, description="What lists of restrictions call it, if not by its name")
    comes_from: Name | None = Field(None, description="The boundary at its low end")
    goes_to: Name | None = Field(None, description="The boundary at its high end")
    sketch: list[tuple[Pk, Pk, Row]] = Field(
        [], description="For a track with a kilometrage of its own: [its PK, the line's PK beside it, row]"
    )


class PlatformEntry(Span):
    side: Literal["above", "below", "none"] | None = Field(None, description="`none` is a stop with no platform")


class PointsEntry(Entry):
    track: Name
    pk: Pk
    to: Name = Field(description="The track that begins or ends here, reached in reverse")
    to_pk: Pk | None = Field(None, description="That end's PK, where the kilometrage jumps here")
    side: Literal["above", "below"] | None = Field(None, description="Where to draw `to`, if it has no `row`")


class CrossoverEntry(Entry):
    start: Place = Field(alias="from")
    end: Place = Field(alias="to")
    speed: Speed = 40


class SlipEntry(Entry):
    tracks: tuple[Name, Name] = Field(description="The two that cross")
    pk: Pk
    double: bool = Field(True, description="A single slip leads only from the first track, running up, to the second")
    speed: Speed = 30


class TrapEntry(Entry):
    track: Name
    pk: Pk
    faces: Direction = Field(description="The direction of the vehicles that it throws off, lying normal")


class SignalEntry(Entry):
    track: Name
    pk: Pk
    faces: Direction = Field(description="The direction of the trains that obey it")
    kind: SignalKind = Field(description="`shunt` signals and `limit` boards apply only to shunting")
    shunt: bool | None = Field(None, description="Whether shunt routes start at it; by default at exit signals")
    absolute: bool = Field(False, description="A block signal that drivers never pass at stop by themselves")
    marker: bool = Field(False, description="A level 2 board in place of a block signal: it has no lamps")
    cab_only: bool = Field(False, description="It lets only ETCS trains pass")
    display: Speed | None = Field(None, description="It has a speed display, with this figure for the next signal")
    indicator: bool = Field(False, description="It has a route indicator")
    tunnel: bool = Field(False, description="Its lamps are always at night brightness")
    sighting: float | None = Field(None, ge=120, le=2000, description="m, where it is not the rulebook's")
    balises: GroupEntry = GroupEntry()
    infill: GroupEntry = GroupEntry()
    release_speed: bool = Field(False, description="A level 2 authority that ends here has one")
    shunting_profile: bool = Field(False, description="Its shunt aspect takes an ETCS train into SH without a stop")


class BlocksEntry(Span):
    """Block signals that divide a stretch evenly, in each direction that its tracks are used in."""

    tracks: list[Name] = Field(min_length=1)
    longest: float = Field(ge=0.1, le=30, description="km")
    lamps_every: int = Field(1, ge=1, description="The others are marker boards")


class ConditionalLockEntry(Entry):
    signal: Name
    when: dict[Name, Lie] = Field(min_length=1, description="How its route needs these points")
    lock: dict[Name, Lie] = Field(min_length=1, description="The further points that such a route locks")


class TurnBackEntry(Entry):
    routes: tuple[str, str] = Field(description="Away from the platform, and back after changing ends")
    active: bool = Field(False, description="It is on when a room opens")


class Layout(Entry):
    tracks: dict[Name, TrackEntry] = {}
    platforms: dict[Name, PlatformEntry] = Field({}, description="By track")
    points: dict[Name, PointsEntry] = {}
    crossovers: dict[Name, CrossoverEntry] = Field({}, description="Crossover 7 has points 7a and 7b")
    diamonds: dict[Name, tuple[Place, Place]] = {}
    slips: dict[Name, SlipEntry] = Field({}, description="Slip 5 has points 5a and 5b and, if double, 5c and 5d")
    traps: dict[Name, TrapEntry] = {}
    signals: dict[Name, SignalEntry] = {}
    joints: dict[Name, list[Pk]] = Field({}, description="By track; signals and crossovers bring their own")


class StationEntry(Layout):
    name: str = Field(min_length=1, max_length=60)
    pk: Pk
    codes: list[str] = Field([], description="Its codes or other names in timetables to be imported")
    pattern: Name | None = Field(None, description="A pattern to lay out here; its PKs count from the station's")
    references: dict[str, str] = Field({}, description="A derived route's row in a published table")
    without_routes: list[str] = Field([], description="Derived routes that the interlocking does not offer")
    blocks: list[BlocksEntry] = []
    conditional_locks: list[ConditionalLockEntry] = []
    turn_backs: dict[Name, TurnBackEntry] = {}
    directions: dict[str, str] = Field({}, description="At a junction, the town that each route leads to")


class InterlockingEntry(Entry):
    stations: list[Name] = Field(min_length=1)


class LevelCrossingEntry(Entry):
    name: str = Field(min_length=1, max_length=60)
    pk: Pk
    walk: float | None = Field(None, ge=1, le=60, description="For pedestrians only: m between their stop lines")
    tracks: list[str] = Field([], description="By default all those on the line's kilometrage")


class TrainType(Entry):
    length: float = Field(ge=10, le=3000, description="m")
    max_speed: Speed
    acceleration: float = Field(ge=0.05, le=2, description="m/s² from rest on the level")
    full_power_from: Speed = Field(description="km/h above which acceleration falls as speed rises")
    braking: float = Field(ge=0.1, le=2, description="m/s² that drivers use")
    emergency_braking: float = Field(ge=0.1, le=3, description="m/s²")
    speed_type: SpeedType | None = None
    etcs: Fitted | None = None
    protection: list[str] = Field([], description="Its national protection systems, the best first")

    @property
    def full_service(self) -> float:
        return (self.braking + self.emergency_braking) / 2


class CallEntry(Entry):
    at: Reference = Field(description="A station's code")
    track: Name | None = Field(None, description="By default, the one with the fewest turnouts")
    minute: float | None = Field(None, ge=0, le=1440, description="Departure (at the last stop, arrival) after `first`")
    arrives: ClockTime | None = Field(None, description="Of the first train")
    departs: ClockTime | None = Field(None, description="Of the first train, in place of `minute`")
    stops: bool = Field(True, description="A train that only passes needs no time")


class ServiceEntry(Entry):
    train: Name = Field(description="Train type")
    number: TrainNumber = Field(description="Of the first train; the next ones count up in twos")
    priority: int = Field(0, ge=-9, le=9, description="A train gives way to one with a higher figure")
    first: ClockTime | None = Field(None, description="When it enters, or by default leaves its first call")
    last: ClockTime | None = None
    every: float | None = Field(None, ge=1, le=1440, description="Minutes")
    enters: Reference | None = Field(None, description="A boundary's track; otherwise it starts at its first call")
    leaves: Reference | None = Field(None, description="A boundary's track; otherwise it ends at its last call")
    calls: list[CallEntry] = []
    then: Name | None = Field(None, description="The service that the train turns round to work")
    under_way: list[Pk] = Field([], description="Where further trains of it stand when the railway opens")


class TimetableEntry(Entry):
    opens: ClockTime | None = Field(None, description="The time at which a new room opens")
    dwell: float = Field(30, ge=1, le=3600, description="Least seconds at a platform")
    dwell_spread: float = Field(0.5, ge=0, le=5, description="The share by which chance may lengthen a dwell")
    turn_round: float = Field(180, ge=1, le=7200, description="Least seconds to change ends")
    ready: float = Field(60, ge=1, le=3600, description="Seconds before it leaves that a new train is at its platform")
    patience: float = Field(
        180, ge=0, le=3600, description="Seconds that a train is kept for a late one booked before it"
    )
    paced: bool = Field(False, description="Drivers with time in hand run more slowly, instead of arriving early")
    trains: dict[Name, TrainType] = {}
    services: dict[Name, ServiceEntry] = {}


class DetectorEntry(Span):
    kind: Literal["fallen-object", "crosswind"]


class LineFile(Entry):
    model_config = ConfigDict(title="Señalero line file")

    format: int = Field(1, ge=1, le=1)
    name: str = Field(min_length=1, max_length=80)
    code: Name | None = Field(None, description="Its number in lists of restrictions")
    opens_at: str = Field("", description="The station that the panel shows first")
    rulebook: str
    rules: dict[str, Any] = Field({}, description="Figures of the rulebook that differ on this line")
    sourced: Texts | None = Field(None, description="What comes from a source; shown on the desk")
    invented: Texts | None = Field(None, description="What is invented; shown on the desk")
    boundaries: dict[Name, str] = Field({}, description="Code and name of each place where the railway goes on")
    tracks: dict[Name, TrackEntry] = Field(min_length=1)
    gradients: list[GradientSpan] = []
    level_crossings: list[LevelCrossingEntry] = []
    features: list[FeatureEntry] = Field([], description="Tunnels, viaducts, neutral zones and the like")
    detectors: dict[Name, DetectorEntry] = {}
    etcs: EtcsEntry | None = None
    protection: dict[str, dict[str, Any]] = Field({}, description="National protection systems, with their settings")
    patterns: dict[Name, Layout] = {}
    stations: dict[Name, StationEntry] = Field(min_length=1)
    two_of_three: dict[Name, InterlockingEntry] = Field({}, description="Interlockings with three voting processors")
    zones: dict[Name, list[Name]] = Field({}, description="The stations of each central desk")
    timetable: TimetableEntry = TimetableEntry()
