"""Decides where each track lies on the panel. A `row` or a `side` in the line file is kept, and the rest is chosen."""

from bisect import bisect_left
from collections import defaultdict
from itertools import pairwise

from senalero.data.phrases import mistake
from senalero.line.model import Line, Reach, Track
from senalero.line.source import Source
from senalero.line.stacking import Piece, give_rows, most_abreast
from senalero.line.survey import HALF_A_SLIP, Spot, Survey, metres

MOST_ABREAST = 100
_TRAP_ASIDE = 0.35
_STAGGER = 100
"""Metres of a link that may have only one of its two tracks beside it."""
_PANEL_HEIGHT, _STEEPEST, _GENTLEST = 380, 32, 70
"""The rows share the panel's height, so a slope as long as a row is high lies at 45° when a station is shown."""


def lay_out(line: Line, found: Survey, source: Source) -> None:
    plan = _Plan(line, found)
    if found.rowless:
        if most_abreast(plan.pieces) > MOST_ABREAST:
            source.error(("tracks",), *mistake("too-many-abreast", most=MOST_ABREAST))
            source.stop_at_errors()
        give_rows(plan.pieces)
        rows = [piece.row for piece in plan.pieces if piece.row is not None]
        line.slope = round(min(max(_PANEL_HEIGHT / (max(rows) - min(rows) or 1), _STEEPEST), _GENTLEST))
    for diamond in found.diamonds:
        track_id, at = diamond[0]
        is_slip = any((track_id, at + step) in plan.on_slips for step in (-HALF_A_SLIP, HALF_A_SLIP))
        for track_id, at in diamond if is_slip and any(spot[0] in found.rowless for spot in diamond) else ():
            line.slips_drawn.setdefault(track_id, []).append(at)
    for track in line.tracks.values():
        if not track.crossover:
            track.course = [reach for index in plan.of[track.id] for reach in plan.reaches(index)]
            longest = max(track.course, key=lambda reach: reach.pk_end - reach.pk_start)
            track.row = track.row_at(longest.pk_end)
    for turnout in found.turnouts:
        if turnout.trap:
            row = line.tracks[turnout.spot[0]].row_at(turnout.spot[1] / 1000)
            line.tracks[turnout.branch].row = row + (_TRAP_ASIDE if row > 0 else -_TRAP_ASIDE)
    for platform in found.sideless:
        platform.side = "above" if line.tracks[platform.track].row_at(platform.pk_end) <= 0 else "below"


class _Plan:
    """The tracks as pieces. One with no row is cut at each diamond where it crosses a track that keeps to its row."""

    def __init__(self, line: Line, found: Survey) -> None:
        self._line, self._found = line, found
        self.pieces: list[Piece] = []
        self.of: dict[str, list[int]] = defaultdict(list)
        self._spans: list[tuple[int, int]] = []
        self._met: dict[tuple[int, int], Spot] = {}
        self._crossed: dict[int, list[int]] = defaultdict(list)
        crossings = [self._guest_and_host(*diamond) for diamond in found.diamonds]
        crossings = [
            (guest, host) for guest, host in crossings if guest[0] in found.rowless and not line.tracks[host[0]].sketch
        ]
        cuts: dict[str, list[int]] = defaultdict(list)
        for (guest_id, at), _ in crossings:
            cuts[guest_id].append(at)
        # The curves of a slip and the spur of a trap hang on their tracks.
        aside = {each.branch for each in found.turnouts if line.tracks[each.branch].crossover}
        aside -= {track for (track, _), node in found.nodes.items() if node.kind == "joint"}
        self.on_slips = {each.spot for each in found.turnouts if each.branch in aside and not each.trap}
        for track in line.tracks.values():
            if track.id not in aside:
                self._cut(track, cuts[track.id])
        busy = {self._at(spot) for _, _, spot, _ in found.signals}
        busy |= {self._at((each.track, metres(each.pk_end))) for each in line.platforms}
        for turnout in found.turnouts:
            if turnout.branch not in aside:
                index, end = self.of[turnout.branch][0 if turnout.faces_up else -1], int(not turnout.faces_up)
                self._meet(index, end, turnout.spot)
                self.pieces[index].above_host[end] = None if turnout.side is None else turnout.side == "above"
            if turnout.spot not in self.on_slips:
                busy.add(self._at(turnout.spot))
        for guest, host in crossings:
            before = self._at(guest)
            self._meet(before, 1, host)
            self._meet(before + 1, 0, host)
            self.pieces[before + 1].continues = before
            self._crossed[self._at(host)].append(host[1])
        for track_id, indices in self.of.items():
            for index in indices:
                piece = self.pieces[index]
                piece.link = line.tracks[track_id].crossover or (index not in busy and self._only_joins(piece))

    def _guest_and_host(self, first: Spot, second: Spot) -> tuple[Spot, Spot]:
        def standing(spot: Spot) -> tuple[bool, float, str]:
            track = self._line.tracks[spot[0]]
            return track.id not in self._found.rowless, track.pk_end - track.pk_start, track.id

        return (first, second) if standing(first) < standing(second) else (second, first)

    def _cut(self, track: Track, cuts: list[int]) -> None:
        row = None if track.crossover or track.id in self._found.rowless else track.row
        for span in pairwise(sorted({metres(track.pk_start), metres(track.pk_end), *cuts})):
            self.of[track.id].append(len(self.pieces))
            self._spans.append(span)
            start, end = sorted(metres(track.beside(at / 1000)) for at in span)
            # A sketch that wanders over the rows is drawn as it is, and moves no other track.
            self.pieces.append(Piece(start, end if len({each[2] for each in track.sketch}) < 2 else start, row))

    def _at(self, spot: Spot) -> int:
        indices = self.of[spot[0]]
        return indices[bisect_left(indices, spot[1], key=lambda index: self._spans[index][1])]

    def _meet(self, index: int, end: int, spot: Spot) -> None:
        self.pieces[index].hosts[end], self._met[index, end] = self._at(spot), spot

    def _only_joins(self, piece: Piece) -> bool:
        if piece.row is not None or piece.hosts[0] is None or piece.hosts[1] is None:
            return False
        first, second = self.pieces[piece.hosts[0]], self.pieces[piece.hosts[1]]
        alongside = second.start - _STAGGER <= piece.start and piece.end <= first.end + _STAGGER
        return first is not second and second.start < first.end and alongside

    def _row_at(self, index: int, at: int) -> float:
        piece = self.pieces[index]
        if not piece.link:
            return piece.row or 0.0
        first, last, diamonds = self._end_row(index, 0), self._end_row(index, 1), sorted(self._crossed[index])
        return first + (last - first) * (diamonds.index(at) + 1) / (len(diamonds) + 1)

    def _end_row(self, index: int, end: int) -> float:
        host = self.pieces[index].hosts[end]
        return self.pieces[index].row or 0.0 if host is None else self._row_at(host, self._met[index, end][1])

    def reaches(self, index: int) -> list[Reach]:
        piece, (start, end) = self.pieces[index], self._spans[index]
        diamonds = [(at, self._row_at(index, at)) for at in sorted(self._crossed[index])] if piece.link else []
        knots = [(start, self._end_row(index, 0)), *diamonds, (end, self._end_row(index, 1))]
        row = None if piece.link else piece.row or 0.0
        return [Reach(low / 1000, high / 1000, first, row, last) for (low, first), (high, last) in pairwise(knots)]
