"""Carries out commands and reacts to detection, re-evaluating only the routes and signals that a change touches."""

from collections import defaultdict
from collections.abc import Callable

from senalero.interlocking.blocks import BlockWorking
from senalero.interlocking.conditions import Conditions
from senalero.interlocking.memory import Bar, Locks, Memory, RouteLock, RouteState, claim_of
from senalero.interlocking.release import follow_train, has_arrived, skip_to_first_occupied
from senalero.kernel.clock import Clock
from senalero.kernel.equipment import Controls, Position
from senalero.kernel.events import Outbox
from senalero.kernel.reasons import Reason, Refusal, refuse_if_any
from senalero.kernel.units import from_kmh, to_ms
from senalero.line.model import BlockEnd, Line, Route
from senalero.line.rulebook import STOP


class Interlocking:
    def __init__(self, line: Line, clock: Clock, outbox: Outbox, controls: Controls, memory: Memory | None) -> None:
        self._line, self._clock, self._outbox, self._controls = line, clock, outbox, controls
        self.memory = memory or Memory(
            occupied=dict.fromkeys(line.sections, False),
            commanded=dict.fromkeys(line.points, "normal"),
            detected=dict.fromkeys(line.points, "normal"),
            aspects=dict.fromkeys(line.signals, STOP),
            blocks=dict.fromkeys(line.blocks, "neutral"),
        )
        self.locks = Locks()
        self.conditions = Conditions(line, self.memory, self.locks)
        self.on_eased: Callable[[str], None] = lambda station: None
        """Told of a station where something that was refused may now be possible."""
        self._block_routes: dict[str, list[Route]] = defaultdict(list)
        self.blocks = BlockWorking(line, outbox, self.memory, self.conditions.blocks, self._block_changed)
        self._routes_ahead: dict[str, list[Route]] = defaultdict(list)
        for route in line.routes.values():
            if route.kind == "block":
                for section in (*route.path.sections, *route.overlap.sections):
                    self._block_routes[section].append(route)
            else:
                self._routes_ahead[line.berth(route.entry)].append(route)
        for name, lock in self.memory.locks.items():
            self.locks.replace(name, claim_of(line, line.routes[name], lock))
        clock.on("approach-locking", self._approach_timer_ran_out)
        clock.on("points-motor", lambda points: outbox.tell("points-motor-cut", points))
        clock.on("overlap-release", self._overlap_timer_ran_out)

    def start(self) -> None:
        """Lets automatic signals leave the stop at which a new interlocking holds everything."""
        for signal in self._line.signals:
            self._work_signal(signal)

    def lock_ahead_of_train(self, route: Route) -> None:
        """After a restart, for a route that a train was in."""
        occupied = self._occupancy(route)
        if any(occupied):
            lock = self.memory.locks[route.id] = RouteLock(overlap_timed_out=True)
            skip_to_first_occupied(lock, occupied)
            self._work_route(route)

    def route_state(self, route: Route) -> RouteState:
        if route.kind == "block":
            return "in-use" if any(self._occupancy(route)) else "set"
        lock = self.memory.locks.get(route.id)
        return lock.state if lock else "idle"

    def set_routes(self, chain: list[Route]) -> None:
        """Locks all the routes or none. Commanding a locked route again reopens its signal."""
        setting = self.conditions.plan_setting(chain)
        refuse_if_any(self.conditions.obstacles_to_setting(setting))
        routes, locks = self._line.routes, self.memory.locks
        for name, onward in setting.swinging.items():
            # No train is near, so the signal may go to stop while the overlap's points move, and clear again.
            locks[name].onward, locks[name].has_cleared = onward, False
        for name, lock in setting.locking.items():
            if before := locks.get(name):
                lock.fleeting, lock.has_cleared = before.fleeting, before.has_cleared
            lock.blind_entry = self._occupancy(routes[name])[0]
            self._stop_timers(name)
            locks[name] = lock
        touched = [routes[name] for name in setting.swinging | setting.locking]
        for route in touched:
            if route.block:
                self.blocks.take_for_route(route.block)
            self._hold(route)
            for points, position in self.locks.claims[route.id].points.items():
                self._drive(points, position)
        for route in reversed(touched):
            self._work_route(route, was="idle" if route.id in setting.locking else None)

    def cancel_route(self, signal: str) -> Route:
        route, lock = self._locked_route(signal)
        occupied = self._occupancy(route)
        if lock.cancelling:
            raise Refusal(Reason("route-cancelling", route=route.id))
        if lock.entered and lock.left + 1 < len(occupied) and occupied[lock.left]:
            raise Refusal(Reason("route-in-use", route=route.id))
        if lock.entered or self.conditions.train_may_be_coming(route):
            self._release_after(route, self.conditions.approach_locking_seconds(route))
        else:
            self._release(route)
        return route

    def release_in_emergency(self, end: str) -> Route:
        refuse_if_any(self.conditions.obstacles_to_emergency_release(end))
        route = self.conditions.route_entered_to(end)
        assert route
        self.memory.locks[route.id].in_emergency = True
        self._release_after(route, self._line.rulebook.emergency_release_seconds)
        return route

    def _release_after(self, route: Route, seconds: float) -> None:
        lock = self.memory.locks[route.id]
        was, lock.cancelling, lock.fleeting = lock.state, True, False
        self._clock.set("approach-locking", route.id, self._clock.now + to_ms(seconds))
        self._work_route(route, was)

    def set_bar(self, element: str, bar: Bar, *, on: bool) -> None:
        """A bar keeps signals from clearing. Of those that have cleared, it puts back only automatic ones."""
        bars = [each for each in self.memory.bars.pop(element, []) if each != bar] + [bar] * on
        if bars:
            self.memory.bars[element] = sorted(bars)
        self._outbox.changed("bars", element)
        routes = [self._line.routes[name] for name in self.memory.locks] + self._block_routes.get(element, [])
        for signal in [route.entry for route in routes] + [element] * (element in self._line.signals):
            self._work_signal(signal)
        for station in self._line.stations if not on else ():
            self.on_eased(station)

    def _block_changed(self, end: BlockEnd) -> None:
        for section in end.sections:
            held = [self._line.routes[name] for name in self.locks.holders(section)]
            for route in (*self._block_routes[section], *held):
                self._work_signal(route.entry)
        self.on_eased(end.station)

    def switch(self, station: str, on: bool) -> None:
        """Dead, it releases nothing. Back, it cannot know what it missed, so it cancels each route with its timer."""
        if on != (station in self.memory.dead):
            return
        self.memory.dead = sorted({*self.memory.dead} ^ {station})
        self._outbox.tell("interlocking-back" if on else "interlocking-dead", station)
        self._outbox.changed("stations", station)
        for name, lock in list(self.memory.locks.items()):
            if (route := self._line.routes[name]).station != station:
                continue
            self._stop_timers(name)
            self._outbox.changed("routes", name)
            if on:
                lock.entered = max(lock.entered, any(self._occupancy(route)))
                self._release_after(route, self._line.rulebook.approach_locking.zone_2_seconds)
        self.start()
        for end in self._line.blocks.values():
            if end.station == station:
                self.blocks.link_changed(end.id)
        for code in self._line.stations:
            self.on_eased(code)

    def close_signal(self, signal: str) -> Route | None:
        if self._line.signals[signal].kind == "block":
            self.memory.held_block_signals = sorted({*self.memory.held_block_signals, signal})
            route = None
        else:
            route, lock = self._locked_route(signal)
            lock.closed = Reason("closed-by-command", route=route.id).as_data()
        self._work_signal(signal)
        return route

    def free_block_signal(self, signal: str) -> None:
        if signal not in self.memory.held_block_signals:
            raise Refusal(Reason("signal-not-held", signal=signal))
        self.memory.held_block_signals.remove(signal)
        self._work_signal(signal)

    def set_fleeting(self, signal: str, *, on: bool) -> None:
        route, lock = self._locked_route(signal)
        if on and route.is_on_sight:
            raise Refusal(Reason("only-train-routes-fleet", route=route.id))
        if on and lock.state in ("in-use", "releasing") and not lock.fleeting:
            raise Refusal(Reason("route-cancelling" if lock.cancelling else "route-in-use", route=route.id))
        if not on and not lock.fleeting:
            raise Refusal(Reason("not-fleeting", signal=signal))
        lock.fleeting = on
        self._work_route(route)

    def move_points(self, points: str, position: Position, *, emergency: bool = False) -> None:
        refuse_if_any(self.conditions.obstacles_to_moving(points, position, emergency=emergency))
        self._drive(points, position)

    def acknowledge_trailing(self, points: str) -> None:
        refuse_if_any(self.conditions.obstacles_to_acknowledging(points))
        self.memory.trailed.remove(points)
        self._points_changed(points, before=None)

    def points_trailed(self, points: str) -> None:
        before = self.memory.position(points)
        self.memory.trailed = sorted({*self.memory.trailed, points})
        self._outbox.tell("points-trailed", points)
        self._points_changed(points, before)

    def link_proved(self, end: str, *, up: bool) -> None:
        self.blocks.link_proved(end, up=up)

    def lamp_proved(self, signal: str, lamp: str, *, lit: bool) -> None:
        failed = [each for each in self.memory.failed_lamps.pop(signal, []) if each != lamp] + [lamp] * (not lit)
        if failed:
            self.memory.failed_lamps[signal] = sorted(failed)
        self._outbox.tell("lamp-restored" if lit else "lamp-failed", signal, lamp=lamp)
        self._work_signal(signal)

    def section_detected(self, section: str, *, occupied: bool) -> None:
        self.memory.occupied[section] = occupied
        self._outbox.tell("section-occupied" if occupied else "section-clear", section)
        self._outbox.changed("sections", section)
        ahead = [route.id for route in self._routes_ahead[section] if route.id in self.memory.locks]
        for name in dict.fromkeys(self.locks.holders(section) + ahead):
            self._work_route(self._line.routes[name])
        for route in self._block_routes[section]:
            self._outbox.changed("routes", route.id)
            self._work_signal(route.entry)
        self.blocks.section_detected(section, occupied=occupied)
        if not occupied:
            self.on_eased(self._line.sections[section].station)

    def points_detected(self, points: str, position: Position | None) -> None:
        before = self.memory.position(points)
        self.memory.detected[points] = position
        if position == self.memory.commanded[points]:
            self._clock.cancel("points-motor", points)
        self._points_changed(points, before)

    def _points_changed(self, points: str, before: Position | None) -> None:
        self._outbox.changed("points", points)
        if (proved := self.memory.position(points)) == before:
            return
        if proved:
            self._outbox.tell("points-detected", points, position=proved)
        else:
            self._outbox.tell("points-lost", points)
        for name in self.locks.holders(points):
            self._work_route(self._line.routes[name])
        self.on_eased(self._line.points[points].station)

    def _locked_route(self, signal: str) -> tuple[Route, RouteLock]:
        route = self.conditions.route_from(signal)
        if route is None:
            raise Refusal(Reason("no-route", signal=signal))
        if route.kind == "block":
            raise Refusal(Reason("automatic-signal", signal=signal))
        return route, self.memory.locks[route.id]

    def _occupancy(self, route: Route) -> list[bool]:
        return [self.memory.occupied[section] for section in route.path.sections]

    def _drive(self, points: str, position: Position) -> None:
        if self.memory.commanded[points] == position:
            return
        for end in self._line.points[points].with_partner:
            self.memory.commanded[end], self.memory.detected[end] = position, None
            self._outbox.tell("points-moving", end, position=position)
            self._outbox.changed("points", end)
            self._clock.set("points-motor", end, self._clock.now + to_ms(self._line.rulebook.points_motor_cut_seconds))
            self._controls.throw(end, position)

    def _work_route(self, route: Route, was: RouteState | None = None) -> None:
        lock, occupied = self.memory.locks[route.id], self._occupancy(route)
        if route.station in self.memory.dead:
            return
        was, entered_before = was or lock.state, lock.entered
        follow_train(lock, self.memory.occupied[self._line.berth(route.entry)], occupied, on_sight=route.is_on_sight)
        if lock.entered and not entered_before and lock.cancelling:
            lock.cancelling = False
            self._clock.cancel("approach-locking", route.id)
        if lock.entered == len(occupied) and not lock.overlap_timed_out:
            self._time_overlap(route, lock)
        if has_arrived(lock, occupied):
            if lock.fleeting and not occupied[-1]:
                self._stop_timers(route.id)
                lock = self.memory.locks[route.id] = RouteLock(lock.onward, closed=lock.closed, fleeting=True)
            elif not occupied[-1] or not lock.holds_overlap:
                self._release(route)
                return
        self._hold(route)
        if not lock.points_proved:
            lock.points_proved = all(map(self.memory.position, self.locks.claims[route.id].points))
        if lock.state != was:
            self._outbox.tell(f"route-{lock.state}", route.id)
        self._outbox.changed("routes", route.id)
        self._work_signal(route.entry)

    def _time_overlap(self, route: Route, lock: RouteLock) -> None:
        """The overlap is kept for as long as a slow train would take to come to a stand in the last section."""
        if not route.overlap.ways:
            lock.overlap_timed_out = True
        elif self._clock.due("overlap-release", route.id) is None:
            rule, (_, length) = self._line.rulebook.overlap_release, self.conditions.rear[route.exit][0]
            delay = to_ms(rule.seconds + length / from_kmh(rule.at_speed))
            self._clock.set("overlap-release", route.id, self._clock.now + delay)

    def _overlap_timer_ran_out(self, name: str) -> None:
        self.memory.locks[name].overlap_timed_out = True
        self._work_route(self._line.routes[name])

    def _approach_timer_ran_out(self, name: str) -> None:
        route, lock = self._line.routes[name], self.memory.locks[name]
        occupied = self._occupancy(route)
        if lock.entered and any(occupied[lock.left :]) and not lock.in_emergency:
            lock.cancelling = False
            skip_to_first_occupied(lock, occupied)
            self._work_route(route, was="releasing")
        else:
            self._release(route)

    def _stop_timers(self, name: str) -> None:
        self._clock.cancel("approach-locking", name)
        self._clock.cancel("overlap-release", name)

    def _release(self, route: Route) -> None:
        self._stop_timers(route.id)
        del self.memory.locks[route.id]
        self._outbox.changed("routes", route.id)
        self._work_signal(route.entry)
        self._hold(route)
        self._outbox.tell("route-released", route.id)
        if route.block:
            self.blocks.free_if_idle(route.block)

    def _hold(self, route: Route) -> None:
        lock = self.memory.locks.get(route.id)
        claim = claim_of(self._line, route, lock) if lock else None
        if claim == self.locks.claims.get(route.id):
            return
        stations = {route.station: None}
        for element in self.locks.replace(route.id, claim):
            points = self._line.points.get(element)
            for changed in points.with_partner if points else (element,):
                self._outbox.changed("points" if points else "sections", changed)
            stations[(points or self._line.sections[element]).station] = None
        for automatic in route.holds:
            self._work_signal(self._line.routes[automatic].entry)
        for station in stations:
            self.on_eased(station)

    def _work_signal(self, signal: str) -> None:
        route, shown = self.conditions.route_from(signal), self.memory.aspects[signal]
        was_open = shown in self._line.rulebook.proceed
        obstacle = next(self.conditions.obstacles_to_clearing(signal), None)
        aspect = self.conditions.aspect_for(route) if route and not obstacle else self.conditions.lit(signal, STOP)
        if route and (lock := self.memory.locks.get(route.id)):
            if obstacle is None:
                lock.has_cleared = True
            elif was_open and lock.has_cleared and not (lock.entered or lock.cancelling or lock.closed):
                element = obstacle.facts.get("section") or obstacle.facts.get("points", signal)
                lock.closed = Reason(f"closed-by-{obstacle.code}", element=element, route=route.id).as_data()
                self._outbox.tell("signal-dropped", signal, reason=obstacle.as_data())
        self._outbox.changed("signals", signal)
        if aspect != shown:
            self.memory.aspects[signal] = aspect
            self._outbox.tell("signal-aspect", signal, aspect=aspect)
            self._controls.show(signal, aspect)
            for earlier in self._line.routes_to.get(signal, []):
                if earlier.kind == "block" or earlier.id in self.memory.locks:
                    self._work_signal(earlier.entry)
