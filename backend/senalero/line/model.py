"""The track as a graph, and the routes over it.

A *way* is an edge with a direction of travel: `2 * edge` runs up its kilometrage and `2 * edge + 1` runs down, so
`way ^ 1` is the same track the other way. A position is a way and an offset along it; a PK is only a label.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from senalero.kernel.curves import between
from senalero.kernel.equipment import Position
from senalero.line.fitting import EtcsEntry, GroupEntry, SpeedType
from senalero.line.lineside import BaliseGroup, Detector, Feature, Passing
from senalero.line.national import Installation
from senalero.line.rulebook import STOP, Circumstance, Rulebook
from senalero.line.schema import SignalKind, TrainType
from senalero.line.values import Direction, Texts

Way = int
RouteKind = Literal["train", "shunt", "call-on", "block"]
NodeKind = Literal["plain", "joint", "points", "diamond", "buffer", "portal"]

CLEARANCE: dict[NodeKind, float] = {"points": 30.0, "diamond": 5.0}
"""Metres from a junction within which trains on its two legs would touch."""

SIGNAL_STANDOFF = 10.0
"""Metres short of a signal, a buffer stop or a platform's end at which drivers stop."""


def other(position: Position) -> Position:
    return "reverse" if position == "normal" else "normal"


def direction_of(way: Way) -> Direction:
    return "down" if way & 1 else "up"


@dataclass(slots=True)
class Node:
    kind: NodeKind
    element: str = ""


@dataclass(slots=True)
class Edge:
    track: str
    pk_start: float
    pk_end: float
    length: float
    speed_kmh: int
    permille: float
    section: str = ""
    type_speeds: dict[SpeedType, int] = field(default_factory=dict)

    def limit_kmh(self, speed_type: SpeedType | None) -> int:
        return self.type_speeds.get(speed_type, self.speed_kmh) if speed_type else self.speed_kmh


class Step(NamedTuple):
    """A way that follows another, and how the points between them must lie."""

    way: Way
    points: str = ""
    position: Position = "normal"


class Reach(NamedTuple):
    """A part of a track as it is drawn: along one row, with a slope at each end that meets another track."""

    pk_start: float
    pk_end: float
    row_start: float
    row: float | None
    """None for a link, which goes straight from end to end."""
    row_end: float


@dataclass
class Track:
    id: str
    name: str
    pk_start: float
    pk_end: float
    speed_kmh: int
    direction: Literal["up", "down", "both"]
    row: float
    crossover: bool = False
    """A link that comes with its points: of a crossover, a slip or a trap."""
    normal: Direction | None = None
    axle_counters: bool = False
    called: str = ""
    sketch: list[tuple[float, float, float]] = field(default_factory=list)
    edges: list[int] = field(default_factory=list)
    course: list[Reach] = field(default_factory=list)

    def beside(self, pk: float) -> float:
        """The line's PK beside one of its own."""
        return round(between([each[:2] for each in self.sketch], pk, first=True), 4) if self.sketch else pk

    def row_at(self, pk: float) -> float:
        reach = next((each for each in self.course if pk <= each.pk_end), None)
        return self.row if reach is None else reach.row_end if reach.row is None else reach.row


@dataclass
class Station:
    id: str
    name: str
    pk: float
    interlocked: bool = False
    codes: tuple[str, ...] = ()
    """By which other timetables know it."""


@dataclass
class Signal:
    id: str
    name: str
    station: str
    kind: SignalKind
    track: str
    pk: float
    way: Way
    """The way at whose end it stands."""
    shunt: bool
    """Shunt routes start at it."""
    sighting: float = 0.0
    stop_aspect: str = STOP
    permissive: bool = False
    """Drivers may pass it at stop after the rulebook's wait."""
    marker: bool = False
    cab_only: bool = False
    display: int | None = None
    indicator: bool = False
    tunnel: bool = False
    announces: str = ""
    """The main signal of a distant signal or a repeater."""
    lamps: tuple[str, ...] = ()
    standoff: float = SIGNAL_STANDOFF
    """More where drivers must keep short of its balises."""
    balises: GroupEntry = field(default_factory=GroupEntry)
    infill: GroupEntry = field(default_factory=GroupEntry)
    shunting_profile: bool = False
    release_speed: bool = False

    @property
    def is_main(self) -> bool:
        return self.kind not in ("shunt", "limit", "distant", "repeater")

    @property
    def is_announcer(self) -> bool:
        return self.kind in ("distant", "repeater")


@dataclass
class Points:
    id: str
    name: str
    station: str
    track: str
    pk: float
    toe: Way
    """The way that arrives facing the points."""
    legs: dict[Position, Way]
    """The ways that leave them."""
    section: str = ""
    partner: str = ""
    """The other end of their crossover, which moves with them."""
    trap: bool = False
    """Normal leads off the track, and reverse along it."""

    @property
    def with_partner(self) -> tuple[str, ...]:
        return (self.id, self.partner) if self.partner else (self.id,)


@dataclass
class Section:
    id: str
    name: str
    station: str
    edges: list[int]
    junctions: list[str]
    axle_counters: bool


@dataclass
class Platform:
    station: str
    track: str
    pk_start: float
    pk_end: float
    side: Literal["above", "below", "none"]
    section: str = ""
    stops: dict[Direction, float] = field(default_factory=dict)
    """The PK at which trains stop, where balises keep them from its end."""

    def stop_pk(self, direction: Direction) -> float:
        margin = min(SIGNAL_STANDOFF / 1000, (self.pk_end - self.pk_start) / 2)
        return self.stops.get(
            direction, round(self.pk_end - margin if direction == "up" else self.pk_start + margin, 4)
        )


@dataclass
class LevelCrossing:
    id: str
    name: str
    station: str
    pk: float
    pedestrian: bool
    warning_seconds: float
    barrier_seconds: float
    places: list[tuple[Way, float]]


@dataclass
class Portal:
    """Where a track leaves the line. `inward` is the first way of a train that enters there."""

    id: str
    name: str
    track: str
    pk: float
    inward: Way
    boundary: str


@dataclass(frozen=True)
class Stretch:
    """A run of track, with what locking it takes. `sections` holds the way by which each is entered."""

    ways: tuple[Way, ...]
    sections: dict[str, Way]
    points: dict[str, Position]
    length: float


@dataclass
class BlockEnd:
    """One station's end of a direction block."""

    id: str
    station: str
    signal: str
    """Its outermost entry signal."""
    other: str
    sections: list[str]
    outward: frozenset[Way]


@dataclass
class TurnBack:
    """Two moves that take a train from one platform, by a change of ends, to another."""

    id: str
    station: str
    away: "Route"
    back: "Route"
    active: bool


class Approach(NamedTuple):
    """A section from which a train may be coming to a signal, while the routes that lead from it are locked."""

    section: str
    via: tuple[str, ...] = ()
    """Nearest the signal first; all but the last must have cleared their signal. Automatic routes go unsaid."""
    beyond_via: bool = False
    """It lies behind the last of them, which must have cleared too."""


@dataclass
class Route:
    id: str
    station: str
    kind: RouteKind
    entry: str
    exit: str
    """A signal, a portal or a buffer stop."""
    destination: str
    """The exit as it is typed in a command."""
    path: Stretch
    overlap: Stretch
    onward_overlaps: dict[str, Stretch] = field(default_factory=dict)
    """The overlap to take instead when the named route is set from the exit signal."""
    flank: dict[str, Position] = field(default_factory=dict)
    flank_guards: dict[str, str] = field(default_factory=dict)
    """For each flank points, the last section of the route that they protect."""
    conflicts: list[str] = field(default_factory=list)
    block: str = ""
    """The end of a direction block that must be sending for it."""
    holds: list[str] = field(default_factory=list)
    """The automatic routes that it keeps at stop, because it runs against them or their overlap."""
    reference: str = ""
    towards: str = ""
    """At a junction, the town that it leads to."""
    turnouts: int = 0
    circumstances: frozenset[Circumstance] = frozenset()
    has_distant: bool = False
    """A distant signal on it warns of its exit signal, so that its entry signal need not."""
    restores: bool = False
    """A route of normal running, where the rulebook has those fleet and reopen by themselves."""

    @property
    def is_on_sight(self) -> bool:
        return self.kind in ("shunt", "call-on")


@dataclass(eq=False)
class Line:
    id: str
    name: str
    fingerprint: str
    rulebook_name: str
    rulebook: Rulebook
    sourced: Texts | None
    invented: Texts | None
    stations: dict[str, Station] = field(default_factory=dict)
    tracks: dict[str, Track] = field(default_factory=dict)
    edges: list[Edge] = field(default_factory=list)
    node_after: list[Node] = field(default_factory=list)
    onward: list[list[Step]] = field(default_factory=list)
    signal_after: dict[Way, Signal] = field(default_factory=dict)
    """Main signals."""
    shunt_after: dict[Way, Signal] = field(default_factory=dict)
    """Shunt signals and limit boards."""
    announcer_after: dict[Way, Signal] = field(default_factory=dict)
    announcers: dict[str, list[Signal]] = field(default_factory=dict)
    """Distant signals and repeaters, by their main signal."""
    signals: dict[str, Signal] = field(default_factory=dict)
    points: dict[str, Points] = field(default_factory=dict)
    sections: dict[str, Section] = field(default_factory=dict)
    platforms: list[Platform] = field(default_factory=list)
    crossings: dict[str, LevelCrossing] = field(default_factory=dict)
    blocks: dict[str, BlockEnd] = field(default_factory=dict)
    boundaries: dict[str, str] = field(default_factory=dict)
    portals: dict[str, Portal] = field(default_factory=dict)
    routes: dict[str, Route] = field(default_factory=dict)
    routes_from: dict[str, list[Route]] = field(default_factory=dict)
    routes_to: dict[str, list[Route]] = field(default_factory=dict)
    approaches: dict[str, list[Approach]] = field(default_factory=dict)
    """By signal, nearest first."""
    turn_backs: dict[str, TurnBack] = field(default_factory=dict)
    two_of_three: dict[str, list[str]] = field(default_factory=dict)
    """The stations of each interlocking that votes."""
    features: list[Feature] = field(default_factory=list)
    etcs: EtcsEntry | None = None
    opens_at: str = ""
    protection: dict[str, dict[str, Any]] = field(default_factory=dict)
    national: dict[str, Installation] = field(default_factory=dict)
    """Each national system's settings as they are written, and what is derived from them."""
    rbcs: dict[str, list[str]] = field(default_factory=dict)
    """The stations of each, in the order of their NID_RBC."""
    rbc_of: dict[str, str] = field(default_factory=dict)
    """By station."""
    authority_reach: float = 0.0
    """Metres of route that a fitted train needs ahead of it to run unhindered."""
    code: str = ""
    zones: dict[str, list[str]] = field(default_factory=dict)
    zone_of: dict[str, str] = field(default_factory=dict)
    """By station."""
    central_desks: dict[str, str] = field(default_factory=dict)
    """The zone that each holds at the start."""
    local_desks: dict[str, list[str]] = field(default_factory=dict)
    governor: dict[str, str] = field(default_factory=dict)
    """The station with signals that each station is controlled with."""
    detectors: dict[str, Detector] = field(default_factory=dict)
    engineered_for: list[TrainType] = field(default_factory=list)
    """The line file's own trains."""
    balises: dict[str, BaliseGroup] = field(default_factory=dict)
    balises_on: dict[Way, list[Passing]] = field(default_factory=dict)
    """In running order, each at its first balise."""
    slope: float = 44
    """Panel units in which a track changes by one row."""
    slips_drawn: dict[str, list[int]] = field(default_factory=dict)
    """By track, the PKs in metres of the slips at which it is drawn across the other."""
    names: dict[str, str] = field(default_factory=dict)
    """What people call each element, by id, and this railway's word for an aspect, by `aspect.<id>`."""

    def edge(self, way: Way) -> Edge:
        return self.edges[way >> 1]

    def is_marker(self, end: str) -> bool:
        return end in self.signals and self.signals[end].marker

    def can_turn(self, section: str, platform: Platform) -> bool:
        """Whether a train that has ended in a section can start again from a platform."""
        return section == platform.section or any(
            self.berth(each.away.entry) == section and platform.section in each.back.path.sections
            for each in self.turn_backs.values()
        )

    def berth(self, signal: str) -> str:
        """The section in which a train waits at the signal."""
        return self.edge(self.signals[signal].way).section

    def pk_at(self, way: Way, offset: float) -> float:
        edge = self.edge(way)
        share = offset / edge.length
        return edge.pk_start + (edge.pk_end - edge.pk_start) * (1 - share if way & 1 else share)

    def km_at(self, way: Way, offset: float) -> float:
        """The line's PK beside a position, which differs from its own only on a track with a `sketch`."""
        edge = self.edges[way >> 1]
        if not (sketch := self.tracks[edge.track].sketch) and (offset == 0 or offset >= edge.length):
            return edge.pk_start if (offset == 0) != way & 1 else edge.pk_end
        pk = self.pk_at(way, min(offset, edge.length))
        return round(between([(own, beside) for own, beside, _ in sketch], pk) if sketch else pk, 3)

    def locate(self, track: str, pk: float, direction: Direction) -> tuple[Way, float]:
        """The position of a PK. On a node it is the end of the way that leads there."""
        edges = self.tracks[track].edges
        if direction == "up":
            way = 2 * edges[min(bisect_left(edges, pk, key=lambda index: self.edges[index].pk_end), len(edges) - 1)]
        else:
            way = 2 * edges[max(bisect_right(edges, pk, key=lambda index: self.edges[index].pk_start) - 1, 0)] + 1
        return way, self.offset_of(way, pk)

    def offset_of(self, way: Way, pk: float) -> float:
        edge = self.edge(way)
        share = min(1.0, max(0.0, (pk - edge.pk_start) / (edge.pk_end - edge.pk_start)))
        return round(edge.length * (1 - share if way & 1 else share), 6)

    def spans(self, track: str, pk_start: float, pk_end: float) -> Iterator[tuple[Way, float, float]]:
        """The parts of ways, in both directions, that lie between two PKs of a track."""
        for index in self.edges_between(track, pk_start, pk_end):
            up, down = 2 * index, 2 * index + 1
            yield up, self.offset_of(up, pk_start), self.offset_of(up, pk_end)
            yield down, self.offset_of(down, pk_end), self.offset_of(down, pk_start)

    def edges_between(self, track: str, pk_start: float, pk_end: float) -> list[int]:
        indices, edges = self.tracks[track].edges, self.edges
        first = bisect_right(indices, pk_start, key=lambda index: edges[index].pk_end)
        return indices[first : bisect_left(indices, pk_end, key=lambda index: edges[index].pk_start)]

    def stretch(self, steps: list[Step]) -> Stretch:
        sections: dict[str, Way] = {}
        for step in steps:
            sections.setdefault(self.edge(step.way).section, step.way)
        ways = tuple(step.way for step in steps)
        points = {step.points: step.position for step in steps if step.points}
        return Stretch(ways, sections, points, sum(self.edge(way).length for way in ways))
