"""Gathers a line file's tracks and what stands on them, with patterns laid out and every place checked."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import product
from math import ceil, inf

from senalero.data.phrases import mistake, say
from senalero.line.lineside import Detector, Feature
from senalero.line.model import Line, Node, Platform, Station, Track
from senalero.line.schema import (
    CrossoverEntry,
    GradientSpan,
    Layout,
    LineFile,
    SignalEntry,
    SlipEntry,
    SpeedSpan,
    StationEntry,
    TrackEntry,
    TrapEntry,
)
from senalero.line.source import Source, Where, one_of
from senalero.line.values import Span

Spot = tuple[str, int]
"""A track and a PK in whole metres, so that places written alike compare equal."""

HALF_A_SLIP, _TRAP_SPUR = 15, 30
"""Metres."""


def metres(pk: float) -> int:
    return round(pk * 1000)


@dataclass
class Turnout:
    station: str
    name: str
    spot: Spot
    branch: str
    branch_at: int
    faces_up: bool
    trap: bool = False
    side: str | None = None


@dataclass
class Survey:
    nodes: dict[Spot, Node] = field(default_factory=dict)
    turnouts: list[Turnout] = field(default_factory=list)
    pairs: list[tuple[str, str]] = field(default_factory=list)
    diamonds: list[tuple[Spot, Spot]] = field(default_factory=list)
    signals: list[tuple[str, str, Spot, SignalEntry]] = field(default_factory=list)
    limits: dict[str, list[tuple[int, int, SpeedSpan]]] = field(default_factory=dict)
    gradients: dict[str, list[tuple[int, int, float]]] = field(default_factory=dict)
    rowless: set[str] = field(default_factory=set)
    """The tracks whose place on the panel is left to the layout."""
    sideless: list[Platform] = field(default_factory=list)
    boundaries: dict[Spot, str] = field(default_factory=dict)
    where: dict[str, Where] = field(default_factory=dict)
    """The place in the file of each element, by id; of tracks as `track <id>`, of platforms as `platform <n>`."""


@dataclass
class _Site:
    """One layout at one station: the station's own, or its pattern's moved to its PK."""

    station: str
    layout: Layout
    shift: float
    where: Where


def survey(file: LineFile, line: Line, source: Source) -> Survey:
    """Fills in the line's stations, tracks and platforms, and returns the rest for the graph to be built from."""
    surveyor = _Surveyor(file, line, source)
    for name, track in file.tracks.items():
        surveyor.lay_track(name, name, track, 0, ("tracks", name))
    sites = list(surveyor.sites())
    for site in sites:
        for name, track in site.layout.tracks.items():
            surveyor.lay_track(f"{site.station}:{name}", name, track, site.shift, (*site.where, "tracks", name))
    for site in sites:
        surveyor.place_junctions(site)
    for site in sites:
        surveyor.place_signalling(site)
    surveyor.check_along_the_line()
    surveyor.place_features()
    surveyor.place_detectors()
    return surveyor.found


class _Surveyor:
    def __init__(self, file: LineFile, line: Line, source: Source) -> None:
        self.file, self.line, self.source = file, line, source
        self.found = Survey()
        self._unlaid: set[str] = set()
        self._typed: set[str] = set()
        self._signal_spots: set[tuple[Spot, str]] = set()

    def sites(self) -> Iterator[_Site]:
        for code, entry in self.file.stations.items():
            where = ("stations", code)
            if self._claim(code, where):
                self.line.stations[code] = Station(code, entry.name, entry.pk)
            if entry.pattern in self.file.patterns:
                yield _Site(code, self.file.patterns[entry.pattern], entry.pk, ("patterns", entry.pattern))
            elif entry.pattern:
                self.source.error(
                    (*where, "pattern"), say("mistake.no-pattern"), one_of(entry.pattern, self.file.patterns)
                )
            yield _Site(code, entry, 0, where)

    def is_ordered(self, span: Span, where: Where) -> bool:
        if span.start >= span.end:
            self.source.error(where, *mistake("span-backwards"))
        return span.start < span.end

    def check_along_the_line(self) -> None:
        pks = [pk for track in self.line.tracks.values() if not track.sketch for pk in (track.pk_start, track.pk_end)]
        if not pks:
            return
        low, high = min(pks), max(pks)
        remedy = say("remedy.tracks-run", pk_start=low, pk_end=high)
        for code, station in self.file.stations.items():
            if not low <= station.pk <= high:
                self.source.error(("stations", code, "pk"), say("mistake.off-the-line"), remedy)
        self._check_gradients(self.file.gradients, low, high, (), remedy)

    def _check_gradients(self, spans: list[GradientSpan], low: float, high: float, root: Where, remedy: str) -> None:
        reached = -inf
        for index, gradient in sorted(enumerate(spans), key=lambda each: each[1].start):
            where = (*root, "gradients", index)
            if gradient.end <= low or gradient.start >= high:
                self.source.error(where, say("mistake.off-its-track") if root else say("mistake.off-the-line"), remedy)
            elif self.is_ordered(gradient, where) and gradient.start < reached:
                self.source.error(where, *mistake("gradients-overlap", pk=reached))
            reached = max(reached, gradient.end)

    def place_features(self) -> None:
        tracks = self.line.tracks
        for index, entry in enumerate(self.file.features):
            where, named = ("features", index), entry.tracks or [name for name in tracks if not tracks[name].sketch]
            for name in entry.tracks:
                if name not in tracks:
                    self.source.error((*where, "tracks"), say("mistake.no-track", given=name), one_of(name, tracks))
            beside = [tracks[name] for name in named if name in tracks]
            on = frozenset(each.id for each in beside if each.pk_start < entry.end and entry.start < each.pk_end)
            if self.is_ordered(entry, where) and beside and not on:
                self.source.error(where, say("mistake.off-the-line"), say("remedy.check-span"))
            self.line.features.append(Feature(entry.kind, entry.name, entry.start, entry.end, on, entry.traction))
            self.found.where[f"feature {index}"] = where

    def place_detectors(self) -> None:
        for name, entry in self.file.detectors.items():
            beside = (self.line.tracks[each] for each in self.file.tracks if each in self.line.tracks)
            on = [t.id for t in beside if t.pk_start <= entry.start and entry.end <= t.pk_end and not t.sketch]
            if not (self.is_ordered(entry, where := ("detectors", name)) and self._claim(name, where)):
                continue
            if not on:
                self.source.error(where, say("mistake.off-the-line"), say("remedy.within-a-track"))
            self.line.detectors[name] = Detector(name, entry.kind, entry.start, entry.end, on)

    def lay_track(self, track_id: str, name: str, entry: TrackEntry, shift: float, where: Where) -> None:
        if not self.is_ordered(entry, where) or not self._claim(f"track {track_id}", where):
            self._unlaid.add(track_id)
            return
        start, end = round(entry.start + shift, 3), round(entry.end + shift, 3)
        row = entry.sketch[len(entry.sketch) // 2][2] if entry.row is None and entry.sketch else entry.row
        track = Track(track_id, name, start, end, entry.speed, entry.direction, row or 0.0, sketch=sorted(entry.sketch))
        if row is None:
            self.found.rowless.add(track_id)
        remedy = say("remedy.keep-between", pk_start=entry.start, pk_end=entry.end)
        self._check_gradients(entry.gradients, entry.start, entry.end, where, remedy)
        slopes = [(metres(each.start + shift), metres(each.end + shift), each.permille) for each in entry.gradients]
        self.found.gradients[track_id] = sorted(slopes)
        self.line.tracks[track_id], track.axle_counters = track, entry.axle_counters
        track.called = entry.called or name
        track.normal = entry.normal if entry.direction == "both" else entry.direction
        if track.sketch and (track.sketch[0][0], track.sketch[-1][0]) != (start, end):
            self.source.error((*where, "sketch"), *mistake("sketch-too-short", pk_start=start, pk_end=end))
        for index, limit in enumerate(entry.speeds):
            here = (*where, "speeds", index)
            if not entry.start <= limit.start <= entry.end or not entry.start <= limit.end <= entry.end:
                self.source.error(here, say("mistake.beyond-its-track"), remedy)
            elif limit.speed > entry.speed:
                self.source.error(here, *mistake("limit-too-high", speed=entry.speed))
            elif any(not limit.speed <= speed <= entry.speed for speed in limit.types.values()):
                self.source.error((*here, "types"), *mistake("type-limits"))
            elif self.is_ordered(limit, here):
                span = (metres(limit.start + shift), metres(limit.end + shift), limit)
                self.found.limits.setdefault(track_id, []).append(span)
        for key, pk, boundary in (("comes_from", start, entry.comes_from), ("goes_to", end, entry.goes_to)):
            if boundary in self.file.boundaries:
                self.found.boundaries[track_id, metres(pk)] = boundary
            elif boundary:
                self.source.error(
                    (*where, key), say("mistake.no-boundary", given=boundary), one_of(boundary, self.file.boundaries)
                )

    def place_junctions(self, site: _Site) -> None:
        for name, entry in site.layout.points.items():
            where = (*site.where, "points", name)
            spot, branch = self._spot(site, entry.track, entry.pk, where), self._track(site, entry.to, where)
            if spot and branch:
                branch_at = None if entry.to_pk is None else metres(entry.to_pk + site.shift)
                self._place_points(site, name, spot, branch, where, branch_at=branch_at, side=entry.side)
        for name, crossover in site.layout.crossovers.items():
            self._place_crossover(site, name, crossover, (*site.where, "crossovers", name))
        for name, places in site.layout.diamonds.items():
            self._place_diamond(site, name, places, (*site.where, "diamonds", name))
        for name, slip in site.layout.slips.items():
            self._place_slip(site, name, slip, (*site.where, "slips", name))
        for name, trap in site.layout.traps.items():
            self._place_trap(site, name, trap, (*site.where, "traps", name))

    def _place_diamond(self, site: _Site, name: str, places: Iterable[tuple[str, float]], where: Where) -> bool:
        node = Node("diamond", f"{site.station}:{name}")
        first, second = (self._spot(site, track, pk, where) for track, pk in places)
        if not (
            first and second and self._are_on_two_tracks(first, second, where) and self._claim(node.element, where)
        ):
            return False
        self._occupy(first, node, where)
        self._occupy(second, node, where)
        self.found.diamonds.append((first, second))
        return True

    def _place_slip(self, site: _Site, name: str, entry: SlipEntry, where: Where) -> None:
        """A diamond with a curve on one side or both. Each curve's two points move together."""
        if not self._place_diamond(site, name, [(track, entry.pk) for track in entry.tracks], where):
            return
        pks = entry.pk - HALF_A_SLIP / 1000, entry.pk + HALF_A_SLIP / 1000
        for letters, tracks in (("ab", entry.tracks), ("cd", entry.tracks[::-1]))[: 1 + entry.double]:
            first, second = (self._spot(site, track, pk, where) for track, pk in zip(tracks, pks, strict=True))
            if first and second:
                ends = {name + letters[0]: first, name + letters[1]: second}
                self._link(site, name + letters, ends, entry.speed, where)

    def _place_trap(self, site: _Site, name: str, entry: TrapEntry, where: Where) -> None:
        if not (spot := self._spot(site, entry.track, entry.pk, where)):
            return
        low, high = sorted((spot[1], spot[1] + (_TRAP_SPUR if entry.faces == "up" else -_TRAP_SPUR)))
        spur = Track(f"{site.station}:{name}", name, low / 1000, high / 1000, 30, "both", 0, crossover=True)
        if self._claim(f"track {spur.id}", where):
            self.line.tracks[spur.id] = spur
            self._place_points(site, name, spot, spur, where, trap=True)

    def place_signalling(self, site: _Site) -> None:
        written = [(name, signal, (*site.where, "signals", name)) for name, signal in site.layout.signals.items()]
        for name, signal, where in (*written, *self._block_signals(site)):
            spot = self._spot(site, signal.track, signal.pk, where)
            if not spot or not self._claim(f"{site.station}:{name}", where):
                continue
            if (spot, signal.faces) in self._signal_spots:
                self.source.error(where, *mistake("signals-coincide"))
            self._signal_spots.add((spot, signal.faces))
            if signal.kind not in ("distant", "repeater"):
                self._occupy(spot, Node("joint"), where)
            self.found.signals.append((site.station, name, spot, signal))
        for name, pks in site.layout.joints.items():
            for index, pk in enumerate(pks):
                joint_where = (*site.where, "joints", name, index)
                if spot := self._spot(site, name, pk, joint_where):
                    self._occupy(spot, Node("joint"), joint_where)
        for name, entry in site.layout.platforms.items():
            where = (*site.where, "platforms", name)
            start, end = (self._spot(site, name, pk, where, ends_too=True) for pk in (entry.start, entry.end))
            if self.is_ordered(entry, where) and start and end:
                self.found.where[f"platform {len(self.line.platforms)}"] = where
                platform = Platform(site.station, start[0], start[1] / 1000, end[1] / 1000, entry.side or "above")
                self.line.platforms.append(platform)
                self.found.sideless += [] if entry.side else [platform]

    def _block_signals(self, site: _Site) -> Iterator[tuple[str, SignalEntry, Where]]:
        """Each is named by its hectometre, odd for trains running up and even for those running down, and its track."""
        for index, entry in enumerate(site.layout.blocks if isinstance(site.layout, StationEntry) else ()):
            where, length = (*site.where, "blocks", index), entry.end - entry.start
            count = ceil(round(length / entry.longest, 6)) if self.is_ordered(entry, where) else 0
            tracks = [track for name in entry.tracks if (track := self._track(site, name, where))]
            for step, track, faces in product(range(1, count), tracks, ("up", "down")):
                if track.direction in ("both", faces):
                    pk, lit = round(entry.start + length * step / count, 3), step % entry.lamps_every == 0
                    name = f"{int(abs(pk) * 10) // 2 * 2 + (faces == 'up')}/{track.name}"
                    given = {"track": track.name, "pk": pk, "faces": faces, "kind": "block", "marker": not lit}
                    yield name, SignalEntry.model_validate(given | {"absolute": entry.lamps_every > 1}), where

    def _place_points(
        self,
        site: _Site,
        name: str,
        spot: Spot,
        branch: Track,
        where: Where,
        *,
        trap: bool = False,
        branch_at: int | None = None,
        side: str | None = None,
    ) -> None:
        ends, at = (metres(branch.pk_start), metres(branch.pk_end)), spot[1] if branch_at is None else branch_at
        node = Node("points", f"{site.station}:{name}")
        if at not in ends:
            self.source.error(
                where, *mistake("branch-elsewhere", track=branch.name, pk_start=branch.pk_start, pk_end=branch.pk_end)
            )
        elif (branch.id, at) in self.found.boundaries:
            self.source.error(where, *mistake("branch-at-boundary", track=branch.name))
        elif at != spot[1] and not branch.sketch:
            self.source.error(where, *mistake("branch-needs-sketch", track=branch.name))
        elif self._claim(node.element, where):
            self._occupy(spot, node, where)
            self._occupy((branch.id, at), node, where)
            self.found.turnouts.append(Turnout(site.station, name, spot, branch.id, at, at == ends[0], trap, side))

    def _place_crossover(self, site: _Site, name: str, entry: CrossoverEntry, where: Where) -> None:
        first, second = (self._spot(site, track, pk, where) for track, pk in (entry.start, entry.end))
        if not first or not second or not self._are_on_two_tracks(first, second, where):
            return
        if abs(first[1] - second[1]) < 2:
            self.source.error(where, *mistake("crossover-too-short"))
        elif self._link(site, name, {f"{name}a": first, f"{name}b": second}, entry.speed, where):
            self.found.nodes[f"{site.station}:{name}", (first[1] + second[1]) // 2] = Node("joint")

    def _link(self, site: _Site, name: str, ends: dict[str, Spot], speed: int, where: Where) -> bool:
        """A short track between two points that move together."""
        low, high = sorted(at for _, at in ends.values())
        link = Track(f"{site.station}:{name}", name, low / 1000, high / 1000, speed, "both", 0, crossover=True)
        if not self._claim(f"track {link.id}", where):
            return False
        self.line.tracks[link.id] = link
        for points, spot in ends.items():
            self._place_points(site, points, spot, link, where)
        first, second = (f"{site.station}:{points}" for points in ends)
        self.found.pairs.append((first, second))
        return True

    def _are_on_two_tracks(self, first: Spot, second: Spot, where: Where) -> bool:
        if first[0] == second[0]:
            self.source.error(where, *mistake("same-track"))
        return first[0] != second[0]

    def _track(self, site: _Site, name: str, where: Where) -> Track | None:
        candidates = (f"{site.station}:{name}", name)
        for track in map(self.line.tracks.get, candidates):
            if track and not track.crossover:
                return track
        if self._unlaid.isdisjoint(candidates):
            self.source.error(
                where, say("mistake.no-track", given=name), one_of(name, [*self.file.tracks, *site.layout.tracks])
            )
        return None

    def _spot(self, site: _Site, name: str, pk: float, where: Where, *, ends_too: bool = False) -> Spot | None:
        track, at = self._track(site, name, where), metres(pk + site.shift)
        if not track:
            return None
        if not metres(track.pk_start) - ends_too < at < metres(track.pk_end) + ends_too:
            self.source.error(
                where, *mistake("pk-off-track", pk=at / 1000, track=name, pk_start=track.pk_start, pk_end=track.pk_end)
            )
            return None
        return track.id, at

    def _occupy(self, spot: Spot, node: Node, where: Where) -> None:
        present = self.found.nodes.setdefault(spot, node)
        if present != node:
            self.source.error(where, *mistake("same-place", other=present.element or say("mistake.a-joint")))

    def _claim(self, element: str, where: Where) -> bool:
        """Commands are typed in any case, so names that differ only in case are the same name."""
        if element.upper() in self._typed:
            self.source.error(where, *mistake("name-taken", given=element))
            return False
        self._typed.add(element.upper())
        self.found.where[element] = where
        return True
