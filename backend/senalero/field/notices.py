"""The temporary speed restrictions that drivers have been told of, laid out along the track."""

from collections import defaultdict
from typing import NamedTuple

from senalero.kernel.units import from_kmh
from senalero.line.model import Line, Way


class Notice(NamedTuple):
    """One restriction's part of one way, by offsets along it."""

    start: float
    end: float
    speed: float
    since: int
    restriction: str


class Notices:
    def __init__(self, line: Line) -> None:
        self._line = line
        self.on_way: dict[Way, list[Notice]] = defaultdict(list)

    def post(self, restriction: str, track: str, pk_start: float, pk_end: float, speed_kmh: int, since: int) -> None:
        for way, start, end in self._line.spans(track, pk_start, pk_end):
            self.on_way[way].append(Notice(start, end, from_kmh(speed_kmh), since, restriction))

    def withdraw(self, restriction: str) -> None:
        for notices in self.on_way.values():
            notices[:] = [notice for notice in notices if notice.restriction != restriction]
