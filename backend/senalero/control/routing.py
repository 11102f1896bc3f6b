"""Automatic route setting: keeps the signals ahead of each described train clear, by the operator's own commands."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import dropwhile
from math import inf

from senalero.control.commands import Desk
from senalero.control.describer import Describer, Description
from senalero.control.planning import WAIT_FOR_PLATFORM, Planner
from senalero.control.spelling import element_text, set_text
from senalero.interlocking.memory import overlap_of
from senalero.kernel.clock import Clock
from senalero.kernel.events import AUTOMATIC
from senalero.kernel.reasons import Reason, Refusal
from senalero.kernel.units import SECOND, time_of_day
from senalero.line.aspects import signals_to_best
from senalero.line.model import Route
from senalero.line.paths import Plan
from senalero.line.services import Amendments
from senalero.line.timetable import Timetable

_BEFORE_STARTING = 30 * SECOND
_BEFORE_LEAVING_A_CALL = 150 * SECOND
"""Early enough that a train on time runs in without a warning, late enough not to hold the track for nothing."""
_OTHER_TRAINS = "*"
"""Watched like a station, by a train that waits on what other trains do."""


@dataclass
class RoutingState:
    ours: list[str] = field(default_factory=list)
    """Routes whose last setting was automatic."""
    left_to_operator: list[str] = field(default_factory=list)
    """Signals at which the operator took such a route back; they stay theirs until they set one there."""
    watched: dict[str, list[str]] = field(default_factory=dict)
    """For each train, the stations whose changes could let it have a route."""
    stations_off: list[str] = field(default_factory=list)
    trains_off: list[str] = field(default_factory=list)


class Routing:
    def __init__(
        self,
        timetable: Timetable,
        clock: Clock,
        desk: Desk,
        describer: Describer,
        planner: Planner,
        amendments: Amendments,
        state: RoutingState | None,
    ) -> None:
        self._line, self._timetable, self._clock = timetable.line, timetable, clock
        self._interlocking, self._desk, self._describer = desk.interlocking, desk, describer
        self._planner, self._amendments = planner, amendments
        self.state = state or RoutingState()
        self._platform_station = {platform.section: platform.station for platform in self._line.platforms}
        both_ways = {name for name, track in self._line.tracks.items() if track.direction == "both"}
        self._on_single_track = {name for name, signal in self._line.signals.items() if signal.track in both_ways}
        self._signals_ahead = signals_to_best(self._line)
        self._automatic: dict[tuple[str, float], bool] = {}
        self._stations: dict[str, dict[str, None]] = {}
        self._watchers: dict[str, set[str]] = defaultdict(set)
        for number, stations in list(self.state.watched.items()):
            self._watch(number, stations)
        desk.on_route_commanded = self._route_commanded
        desk.on_route_taken_back = self._route_taken_back
        clock.on("routing", self._route_train)

    def station_eased(self, station: str) -> None:
        """The train that should have started first chooses first."""
        if not self._watchers[station]:
            return
        trains = self._describer.trains
        waiting = [number for number in self._watchers[station] if number in trains]
        for number in sorted(waiting, key=lambda number: (trains[number].starts, number)):
            self.reconsider(number)

    def train_stepped(self, number: str) -> None:
        self.reconsider(number)
        self.station_eased(_OTHER_TRAINS)

    def reconsider_all(self) -> None:
        for train in sorted(self._describer.trains.values(), key=lambda train: (train.starts, train.number)):
            self.reconsider(train.number)

    def why_waiting(self, signal: str) -> Iterator[Reason]:
        """For the train that stands there, or whose routes end there."""
        if reasons := list(self._not_ours(signal)):
            yield from reasons
            return
        for number in sorted(self._planner.nearby.heading_for([signal])):
            if self.next_signal(self._describer.trains[number]) == signal:
                yield from self.why_no_route(self._describer.trains[number])

    def next_signal(self, train: Description) -> str:
        """The first from which it has no route."""
        if not train.service or self._planner.has_ended(train):
            return ""
        secured = self._planner.secured(train)
        if secured and self._ends_journey(train, secured[-1]):
            return ""
        return secured[-1].exit if secured else self._describer.signal_ahead(train)

    def why_no_route(self, train: Description) -> Iterator[Reason]:
        signal = self.next_signal(train)
        if signal not in self._line.signals or not (options := self._planner.options(train, signal)):
            return
        if train.number in self.state.trains_off:
            yield Reason("routing-off-for-train", train=train.number)
        elif (due := self._due(train, options[0][0])) > self._clock.now:
            yield Reason("held-for-departure", train=train.number, at=time_of_day(due))
        elif options[0][0].kind != "block" and (chains := self._chains(train, options[0])):
            reasons = [*self._against(train, chains[-1]), *self._obstacles(chains[-1])]
            if reasons:
                yield Reason("waiting-for-route", train=train.number, route=chains[-1][-1].id)
                yield from reasons

    def withdraw(self, train: Description, is_wrong: Callable[[Route], bool]) -> None:
        """Takes back its routes from the first wrong one on, unless the train may be counting on them."""
        secured = [route for route in self._planner.secured(train) if route.kind != "block"]
        wrong = list(dropwhile(lambda route: not is_wrong(route), secured))
        for route in wrong:
            is_needed = not train.stood_at and self._interlocking.conditions.train_may_be_coming(route)
            if is_needed or route.id not in self.state.ours or not self._desk.authority.is_central(route.station):
                raise Refusal(Reason("route-already-set", train=train.number, route=route.id))
        for route in reversed(wrong):
            self.state.ours.remove(route.id)
            self._desk.command(element_text("DAI", route.entry), AUTOMATIC)

    def reconsider(self, number: str) -> None:
        if self._clock.due("routing", number) != self._clock.now:
            self._clock.set("routing", number, self._clock.now)

    def _route_commanded(self, route: Route) -> None:
        self.state.ours = [name for name in self.state.ours if name != route.id]
        self.state.left_to_operator = [signal for signal in self.state.left_to_operator if signal != route.entry]
        self.station_eased(route.station)

    def _route_taken_back(self, route: Route) -> None:
        if route.id in self.state.ours:
            self.state.ours.remove(route.id)
            lock = self._interlocking.memory.locks.get(route.id)
            # Freeing what a train has left locked says nothing about the trains to come.
            if not (lock and lock.entered):
                self.state.left_to_operator.append(route.entry)

    def _watch(self, number: str, stations: list[str]) -> None:
        for station in self.state.watched.pop(number, []):
            self._watchers[station].discard(number)
        for station in stations:
            self._watchers[station].add(number)
        if stations:
            self.state.watched[number] = stations

    def _route_train(self, number: str) -> None:
        stations: dict[str, None] = {}
        train = self._describer.trains.get(number)
        is_ours = train and train.service and number not in self.state.trains_off
        signal = self._describer.signal_ahead(train) if train and is_ours else ""
        if train and signal and train.stood_at and (held := self._amendments.held.get(number)):
            # A route that could not be taken back in its face must not keep the line from others.
            with suppress(Refusal):
                self.withdraw(train, lambda route: route.station in held and route.id in self._timetable.paths.gates)
        is_fitted = train and signal and self._timetable.service(train.service).train.etcs
        still_to_clear, reach = self._signals_ahead, self._line.authority_reach if is_fitted else 0.0
        if number not in self._amendments.held and self._is_all_automatic(signal, reach):
            signal = ""
        while train and self._is_wanted(signal, still_to_clear, reach):
            still_to_clear -= not self._line.is_marker(signal)
            stations[self._line.signals[signal].station] = None
            route = self._secure_route(train, signal, stations)
            if route is None or self._ends_journey(train, route):
                break
            signal, reach = route.exit, reach - route.path.length
        if stations or number in self.state.watched:
            self._watch(number, list(stations))

    def _is_wanted(self, signal: str, still_to_clear: int, reach: float) -> bool:
        return signal in self._line.signals and (still_to_clear > 0 or reach > 0 or self._line.is_marker(signal))

    def _is_all_automatic(self, signal: str, reach: float) -> bool:
        """As far as a train at this signal needs routes. Nothing but its own next step can then give it work."""
        if (key := (signal, reach)) not in self._automatic:
            still_to_clear, line = self._signals_ahead, self._line
            while self._is_wanted(signal, still_to_clear, reach):
                if not (routes := line.routes_from[signal]) or routes[0].kind != "block":
                    break
                still_to_clear -= not line.is_marker(signal)
                signal, reach = routes[0].exit, reach - routes[0].path.length
            self._automatic[key] = not self._is_wanted(signal, still_to_clear, reach)
        return self._automatic[key]

    def _stations_under(self, route: Route) -> dict[str, None]:
        if route.id not in self._stations:
            sections = (*route.path.sections, *route.overlap.sections)
            self._stations[route.id] = dict.fromkeys(self._line.sections[each].station for each in sections)
        return self._stations[route.id]

    def _secure_route(self, train: Description, signal: str, stations: dict[str, None]) -> Route | None:
        """The route that the train has from this signal, set now if it is due and free; none if it has to wait."""
        route, options = self._interlocking.conditions.route_from(signal), self._planner.options(train, signal)
        plan = options[0] if options else ()
        lock = self._interlocking.memory.locks.get(route.id) if route else None
        for near in (*plan[:2], *([route] if route else [])):
            stations |= self._stations_under(near)
        if route and route.is_on_sight and not (lock and lock.left):
            return None
        if route and lock is None:
            return route if self._interlocking.route_state(route) == "set" else None
        if route and lock and not (lock.entered or lock.closed or lock.cancelling):
            return route
        if route and lock and not lock.left and route.id not in self.state.ours:
            return None
        if route and lock and lock.closed and not (lock.entered or lock.cancelling):
            # Its signal has dropped; whichever track it leads to, that is the one to ask for again.
            if any(self._obstacles([route])) or self._is_operators(signal):
                return None
            self._set([route])
            return route
        if not plan or self._ends_here(train, signal):
            return None
        if (due := self._due(train, plan[0])) > self._clock.now:
            self._wake(train, due)
            return None
        for choice in self._planner.choices(train, signal):
            for chain in self._chains(train, choice):
                if any(self._obstacles(chain)):
                    continue
                if any(self._against(train, chain, wake=True)):
                    stations[_OTHER_TRAINS] = None
                    continue
                self._set(chain)
                return chain[0]
        if len(options) > 1:
            stations[_OTHER_TRAINS] = None
            self._wake(train, train.stood_at + WAIT_FOR_PLATFORM)
        return None

    def _set(self, chain: list[Route]) -> None:
        for route in reversed(chain):
            self._desk.command(set_text(self._line, [route]), AUTOMATIC)
            if route.restores:
                self._desk.command(element_text("ASA", route.entry), AUTOMATIC)
            if route.id not in self.state.ours:
                self.state.ours.append(route.id)

    def _wake(self, train: Description, time: float) -> None:
        if self._clock.now < time < (self._clock.due("routing", train.number) or inf):
            self._clock.set("routing", train.number, int(time))

    def _against(self, train: Description, chain: list[Route], *, wake: bool = False) -> Iterator[Reason]:
        """Why routes that the interlocking would take are not asked for."""
        for route in chain:
            if route.id in self._timetable.paths.gates and route.station in self._amendments.held.get(train.number, ()):
                yield Reason("train-held", train=train.number, station=route.station)
            yield from self._planner.into_possession(train, route)
            if wait := self._planner.precedence.wait(train, route) or self._planner.turn_of_another(train, route):
                self._wake(train, wait.until if wake else 0)
                yield wait.reason
        if not any(self._obstacles(chain)) and self._planner.would_deadlock(train, chain):
            yield Reason("would-deadlock", train=train.number)

    def _chains(self, train: Description, plan: Plan) -> list[list[Route]]:
        """What to set in one go, best first.

        A train is never drawn up to an inner entry signal to wait there with the throat locked as its overlap.
        Where the next route would move the overlap it is set too, since that cannot be done in the train's face.
        """
        chain: list[Route] = []
        chains = []
        for route, onward in zip(plan, [*plan[1:], None], strict=True):
            if self._is_operators(route.entry) and not chain:
                return []
            chain.append(route)
            if not onward or onward.kind == "block" or not self._is_ours_to_set(onward):
                chains.append(list(chain))
                break
            if self._line.signals[route.entry].kind != "outer-entry":
                chains.append(list(chain))
                if route.onward_overlaps[onward.id] == route.overlap or self._due(train, onward) > self._clock.now:
                    break
        return chains[::-1]

    def _is_ours_to_set(self, route: Route) -> bool:
        present = self._interlocking.conditions.route_from(route.entry)
        waiting = present and not self._interlocking.memory.locks[present.id].entered
        return not waiting and not self._is_operators(route.entry)

    def _is_operators(self, signal: str) -> bool:
        desk = self._desk
        return any(self._not_ours(signal)) or signal in desk.standing_orders.orders or desk.turn_backs.works(signal)

    def _not_ours(self, signal: str) -> Iterator[Reason]:
        if not self._desk.authority.is_central(station := self._line.signals[signal].station):
            yield Reason("not-under-central-control", station=station)
        elif station in self.state.stations_off:
            yield Reason("routing-off", station=station)
        elif signal in self.state.left_to_operator:
            yield Reason("left-to-operator", signal=signal)

    def _obstacles(self, chain: list[Route]) -> Iterator[Reason]:
        """Each route is commanded by itself, from the far end, so the last must be possible alone too."""
        conditions = self._interlocking.conditions
        for first in range(len(chain)):
            yield from conditions.obstacles_to_setting(conditions.plan_setting(chain[first:]))
        # Its signal would not clear, and the locks would be in the way of a train that has to cross.
        last = chain[-1]
        lock = conditions.plan_setting([last]).locking.get(last.id) if last.exit in self._on_single_track else None
        for section in overlap_of(last, lock.onward).sections if lock else ():
            if self._describer.trains_in(section):
                yield Reason("overlap-occupied", section=section)

    def _ends_journey(self, train: Description, route: Route) -> bool:
        return route.exit not in self._line.signals or self._ends_here(train, route.exit)

    def _ends_here(self, train: Description, signal: str) -> bool:
        service = self._timetable.service(train.service)
        return not service.leaves and self._call_behind(train, signal) == len(service.calls) - 1

    def _call_behind(self, train: Description, signal: str) -> int | None:
        """The index of the call that the train makes in this signal's berth."""
        station = self._platform_station.get(self._line.berth(signal), "")
        return self._timetable.service(train.service).call_at.get(station)

    def _due(self, train: Description, route: Route) -> int:
        index, service = self._call_behind(train, route.entry), self._timetable.service(train.service)
        if index is None:
            return 0
        lead = _BEFORE_LEAVING_A_CALL if index or service.enters else _BEFORE_STARTING
        return train.starts + service.calls[index].after_ms - lead
