"""What a command is, and the parts of the railway that it may act on."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal, Protocol

from senalero.control.authority import Authority
from senalero.control.metro_desk import MetroDesk
from senalero.control.permits import Permits
from senalero.control.possessions import Possessions
from senalero.control.standing_orders import StandingOrders
from senalero.control.turn_backs import TurnBacks
from senalero.interlocking.interlocking import Interlocking
from senalero.kernel.reasons import Reason
from senalero.line.model import Line, Route, RouteKind

Takes = Literal["route", "signal", "destination", "points", "section", "crossing", "block", "station", "turn-back"]


class Crews(Protocol):
    """Reached by radio. They refuse what they cannot do."""

    def change_ends(self, section: str) -> None: ...
    def divide(self, section: str) -> None: ...
    def couple(self, section: str) -> None: ...


class Barriers(Protocol):
    def close_by_hand(self, name: str, *, on: bool) -> None: ...


class Counters(Protocol):
    def obstacles_to_resetting(self, section: str) -> Iterable[Reason]: ...
    def reset_counter(self, section: str) -> None: ...


class Rbcs(Protocol):
    def obstacles_to_authorising(self, station: str) -> Iterable[Reason]: ...
    def authorise(self, station: str) -> None: ...


class Centre(Protocol):
    """What commands act on."""

    line: Line
    interlocking: Interlocking
    standing_orders: StandingOrders
    turn_backs: TurnBacks
    permits: Permits
    possessions: Possessions
    crews: Crews
    counters: Counters
    barriers: Barriers
    rbcs: Rbcs | None
    metro: MetroDesk | None
    authority: Authority
    actor: str
    sender: str
    """The desk that the command in hand comes from."""
    imports_in_the_way: Callable[[str], Iterable[Reason]]
    on_rbc_authorised: Callable[[str], None]
    on_route_commanded: Callable[[Route], None]
    on_route_taken_back: Callable[[Route], None]

    def confirm(self, station: str) -> None: ...
    def drop_pending(self, station: str) -> None: ...


@dataclass(frozen=True)
class Command:
    takes: Takes
    carry_out: Callable[[Centre, str], None]
    obstacles: Callable[[Centre, str], Iterable[Reason]] | None = None
    """Given for a special command, which is tested when it is asked for and again when it is confirmed."""
    overrides: bool = False
    """It puts safety in the operator's hands."""
    needs_interlocking: bool = True
    or_one_signal: bool = False
    """A command for a station that may name one of its signals instead."""
    needs_control: bool = True


@dataclass(frozen=True)
class RouteCommand:
    carry_out: Callable[[Centre, list[Route]], None]
    kind: RouteKind = "train"
    takes: Takes = "route"
