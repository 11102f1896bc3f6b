"""Wires the control centre's traffic functions together."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from senalero.control.planning import Planner
from senalero.control.possessions import Possessions, PossessionState
from senalero.control.precedence import Ordering, Precedence
from senalero.control.regulation import Regulation
from senalero.control.routing import Routing, RoutingState
from senalero.control.timekeeping import Timekeeper, TimekeeperState

if TYPE_CHECKING:
    from senalero.world.world import World


@dataclass
class RegulatingParts:
    routing: RoutingState | None = None
    timekeeping: TimekeeperState | None = None
    possessions: PossessionState | None = None
    orders: list[Ordering] = field(default_factory=list)


class Regulating:
    def __init__(self, world: "World", parts: RegulatingParts) -> None:
        timetable, clock, outbox, desk, describer = (
            world.timetable,
            world.clock,
            world.outbox,
            world.desk,
            world.describer,
        )
        amendments, interlocking = world.traffic.amendments, world.interlocking
        sees = interlocking.conditions, describer, world.restrictions, world.explain
        self.timekeeper = Timekeeper(timetable, clock, outbox, *sees, parts.timekeeping)
        self.precedence = Precedence(timetable, clock, describer, self.timekeeper, parts.orders)
        self.possessions = Possessions(world.line, clock, outbox, interlocking, describer, parts.possessions)
        self.planner = Planner(timetable, clock, interlocking, describer, self.precedence, self.possessions, amendments)
        self.routing: Routing | None = None
        if not world.settings.empty:
            self.routing = Routing(timetable, clock, desk, describer, self.planner, amendments, parts.routing)
            world.dispatch.leaves_a_way_out = self.planner.leaves_a_way_out
        self.regulation = Regulation(
            timetable, clock, outbox, describer, self.precedence, amendments, world.dispatch, self.routing
        )
        desk.possessions, desk.regulation = self.possessions, self.regulation
        self.possessions.on_change = self._possessions_changed

    def parts(self) -> RegulatingParts:
        routing = self.routing.state if self.routing else None
        return RegulatingParts(routing, self.timekeeper.state, self.possessions.state, self.precedence.orders)

    def train_stepped(self, number: str) -> None:
        self.timekeeper.stepped(number)
        self.regulation.train_stepped(number)
        if self.routing:
            self.routing.train_stepped(number)

    def _possessions_changed(self) -> None:
        self.planner.possessions_changed()
        if self.routing:
            self.routing.reconsider_all()
