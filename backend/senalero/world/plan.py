"""The static railway as it is published: its elements, control table, commands and drawing."""

from typing import Literal

from pydantic import BaseModel, Field

from senalero.control.mnemonics import COMMANDS, is_special
from senalero.control.spelling import destinations, element_text, set_text
from senalero.field.faults import can_befall, fault_kinds
from senalero.kernel.equipment import Position
from senalero.line.areas import area_of
from senalero.line.drawing import Drawing, draw
from senalero.line.fitting import FeatureKind
from senalero.line.lineside import GroupKind
from senalero.line.load import LoadedLine
from senalero.line.model import Line, Route, RouteKind, direction_of
from senalero.line.routes import runs_from
from senalero.line.schema import SignalKind
from senalero.line.values import Direction, Texts
from senalero.world.inventory import EquipmentItem, inventory


class PlanStation(BaseModel):
    id: str
    name: str
    pk: float
    interlocked: bool


class PlanTrack(BaseModel):
    id: str
    name: str
    pk_start: float
    pk_end: float
    max_speed: int
    direction: Literal["up", "down", "both"]
    crossover: bool
    called: str = Field(description="What lists of restrictions call it")
    speeds: list[tuple[float, float, int]] = Field(description="The permanent profile: from PK, to PK, km/h")


class PlanSection(BaseModel):
    id: str
    name: str
    station: str
    length: float
    axle_counters: bool


class PlanPoints(BaseModel):
    id: str
    name: str
    station: str
    section: str
    track: str
    pk: float
    trap: bool
    move: str


class PlanSignal(BaseModel):
    id: str
    name: str
    station: str
    kind: SignalKind
    track: str
    pk: float
    faces: Direction
    berth: str
    marker: bool
    permissive: bool
    tunnel: bool
    announces: str = Field(description="The main signal of a distant signal or a repeater")


class PlanRoute(BaseModel):
    id: str
    station: str
    kind: RouteKind
    entry: str
    exit: str
    sections: list[str]
    points: dict[str, Position]
    flank: dict[str, Position]
    overlap: list[str]
    overlap_points: dict[str, Position]
    approach: list[str] = Field(description="Where a train always holds it by approach locking")
    conflicts: list[str]
    holds: list[str] = Field(description="Automatic routes that it keeps at stop")
    length: float
    set: str | None = None
    cancel: str | None = None
    reference: str | None = None


class PlanRun(BaseModel):
    """What one command sets: a route, or a through run of several."""

    kind: RouteKind
    entry: str
    exit: str
    routes: list[str]
    set: str


class PlanCrossing(BaseModel):
    id: str
    name: str
    station: str
    pk: float
    pedestrian: bool


class PlanAspect(BaseModel):
    code: str
    lamps: list[str]
    flashing: list[str]
    open: bool = Field(description="Some train may pass it, if only one with ETCS")


class PlanTurnBack(BaseModel):
    id: str
    station: str
    entry: str
    routes: list[str]


class PlanBaliseGroup(BaseModel):
    id: str
    nid_bg: int
    kind: GroupKind
    track: str
    pk: float
    faces: Direction
    count: int
    signal: str


class PlanFeature(BaseModel):
    kind: FeatureKind
    name: str
    pk_start: float
    pk_end: float
    tracks: list[str]


class PlanArea(BaseModel):
    """Of an RBC, or a control zone."""

    id: str
    stations: list[str]
    pk_start: float
    pk_end: float


class PlanDetector(BaseModel):
    id: str
    kind: str
    pk_start: float
    pk_end: float
    tracks: list[str]


class PlanService(BaseModel):
    id: str
    origin: str
    destination: str


class Plan(BaseModel):
    id: str
    name: str
    rulebook: str
    fingerprint: str
    opens_at: str = Field(description="The station that the panel shows first, if the line names one")
    sourced: Texts | None
    invented: Texts | None
    stations: list[PlanStation]
    tracks: list[PlanTrack]
    sections: list[PlanSection]
    points: list[PlanPoints]
    signals: list[PlanSignal]
    routes: list[PlanRoute]
    runs: list[PlanRun]
    level_crossings: list[PlanCrossing]
    balises: list[PlanBaliseGroup]
    features: list[PlanFeature]
    rbcs: list[PlanArea]
    zones: list[PlanArea]
    central_desks: list[str]
    local_desks: dict[str, list[str]] = Field(description="The stations of each")
    detectors: list[PlanDetector]
    equipment: list[EquipmentItem]
    services: list[PlanService]
    names: dict[str, str]
    commands: dict[str, str] = Field(description="Each mnemonic, and the kind of element that it takes")
    special_commands: list[str] = Field(description="Those that wait for ME")
    destinations: dict[str, str] = Field(description="Where routes end, by STATION:NAME as commands name it")
    fault_kinds: dict[str, str]
    faults_at: dict[str, list[str]] = Field(description="The kinds that can befall each element")
    aspects: dict[str, PlanAspect]
    buffer_lamps: list[str]
    turn_backs: list[PlanTurnBack]
    colours: dict[str, str]
    drawing: Drawing


def control_table(line: Line) -> list[PlanRoute]:
    return [_route(line, route) for route in line.routes.values()]


def _route(line: Line, route: Route) -> PlanRoute:
    commanded = route.kind != "block"
    return PlanRoute(
        id=route.id,
        station=route.station,
        kind=route.kind,
        entry=route.entry,
        exit=route.exit,
        sections=list(route.path.sections),
        points=route.path.points,
        flank=route.flank,
        overlap=list(route.overlap.sections),
        overlap_points=route.overlap.points,
        approach=[each.section for each in line.approaches[route.entry] if not each.via],
        conflicts=route.conflicts,
        holds=route.holds,
        length=route.path.length,
        set=set_text(line, [route]) if commanded else None,
        cancel=element_text("DAI", route.entry) if commanded else None,
        reference=route.reference or None,
    )


def _faults_at(line: Line) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for name, kind in fault_kinds(line).items():
        for element in getattr(line, kind.group, ()):
            if can_befall(line, name, element):
                found.setdefault(element, []).append(name)
    return found


def _areas(line: Line, group: str) -> list[PlanArea]:
    spans = {name: area_of(line, group, name)[1:3] for name in getattr(line, group)}
    return [
        PlanArea(id=name, stations=stations, pk_start=spans[name][0], pk_end=spans[name][1])
        for name, stations in getattr(line, group).items()
    ]


def plan_of(loaded: LoadedLine) -> Plan:
    line = loaded.line
    return Plan(
        id=line.id,
        name=line.name,
        rulebook=line.rulebook_name,
        fingerprint=line.fingerprint + loaded.timetable.fingerprint,
        opens_at=line.opens_at,
        sourced=line.sourced,
        invented=line.invented,
        stations=[PlanStation(**vars(station)) for station in line.stations.values()],
        tracks=[
            PlanTrack(
                **vars(track),
                max_speed=track.speed_kmh,
                speeds=[(e.pk_start, e.pk_end, e.speed_kmh) for e in map(line.edges.__getitem__, track.edges)],
            )
            for track in line.tracks.values()
        ],
        sections=[
            PlanSection(**vars(section), length=sum(line.edges[index].length for index in section.edges))
            for section in line.sections.values()
        ],
        points=[PlanPoints(**vars(points), move=element_text("MA", points.id)) for points in line.points.values()],
        signals=[
            PlanSignal(**vars(signal), faces=direction_of(signal.way), berth=line.berth(signal.id))
            for signal in line.signals.values()
        ],
        routes=control_table(line),
        runs=[
            PlanRun(
                kind=kind, entry=signal.id, exit=chain[-1].exit, routes=[r.id for r in chain], set=set_text(line, chain)
            )
            for signal in line.signals.values()
            for kind in ("train", "shunt", "call-on")
            for chain in runs_from(line, signal, kind).values()
        ],
        level_crossings=[PlanCrossing(**vars(crossing)) for crossing in line.crossings.values()],
        balises=[PlanBaliseGroup(**vars(group)) for group in line.balises.values()],
        features=[PlanFeature(**vars(each) | {"tracks": sorted(each.tracks)}) for each in line.features],
        rbcs=_areas(line, "rbcs"),
        zones=_areas(line, "zones"),
        central_desks=list(line.central_desks),
        local_desks=line.local_desks,
        detectors=[PlanDetector(**vars(each)) for each in line.detectors.values()],
        equipment=list(inventory(line)),
        services=[
            PlanService(id=service.id, origin=service.origin, destination=service.destination)
            for service in loaded.timetable.services.values()
        ],
        names=line.names,
        commands={mnemonic: command.takes for mnemonic, command in COMMANDS.items()},
        special_commands=[mnemonic for mnemonic, command in COMMANDS.items() if is_special(command)],
        destinations=destinations(line),
        fault_kinds={name: kind.group for name, kind in fault_kinds(line).items()},
        faults_at=_faults_at(line),
        aspects={
            name: PlanAspect(**aspect.model_dump(), open=name in line.rulebook.open)
            for name, aspect in line.rulebook.aspects.items()
        },
        buffer_lamps=line.rulebook.buffer_lamps,
        turn_backs=[
            PlanTurnBack(id=each.id, station=each.station, entry=each.away.entry, routes=[each.away.id, each.back.id])
            for each in line.turn_backs.values()
        ],
        colours=line.rulebook.colours,
        drawing=draw(line),
    )
