"""Every condition of the interlocking, once. Each refuses a command, holds a signal and explains why."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from senalero.interlocking.blocks import BlockConditions
from senalero.interlocking.memory import Bar, Claim, Locks, Memory, RouteLock, claim_of, overlap_of
from senalero.kernel.equipment import Position
from senalero.kernel.reasons import Reason
from senalero.line.aspects import due_aspect, on_sight_aspect
from senalero.line.model import Line, Route
from senalero.line.rulebook import DARK, STOP

_AUTOMATIC = RouteLock()
"""Stands for the lock that a block route does not have. It is only read."""


class Setting(NamedTuple):
    """What a route command would do: lock routes, and swing the overlap of routes that lead to them."""

    locking: dict[str, RouteLock]
    swinging: dict[str, str]


def _must_be_clear(route: Route) -> Collection[str]:
    """A shunt may end among other vehicles, and a train is called on over anything."""
    sections = route.path.sections
    return () if route.kind == "call-on" else list(sections)[:-1] if route.kind == "shunt" else sections


class Conditions:
    def __init__(self, line: Line, memory: Memory, locks: Locks) -> None:
        self._line, self._memory, self._locks = line, memory, locks
        self._open, self._proceed = line.rulebook.open, line.rulebook.proceed
        self._with_every_lamp: dict[tuple[str, str, str], str] = {}
        self.blocks = BlockConditions(line, memory, locks)

    def route_from(self, signal: str) -> Route | None:
        """The route that governs a signal: one waiting for its train rather than one that a train is leaving."""
        routes = self._line.routes_from.get(signal, [])
        if routes and routes[0].kind == "block":
            return routes[0]
        locks, found = self._memory.locks, None
        for route in routes:
            if route.id in locks and (found is None or locks[route.id].entered < locks[found.id].entered):
                found = route
        return found

    def obstacles_to_clearing(self, signal: str) -> Iterator[Reason]:
        """Everything that keeps a signal at stop."""
        route, memory = self.route_from(signal), self._memory
        if memory.dead:
            yield from self.dead(self._line.signals[signal].station)
        if route is None:
            yield Reason("no-route", signal=signal)
            return
        lock = memory.locks.get(route.id, _AUTOMATIC)
        if signal in memory.held_block_signals:
            yield Reason("block-signal-held", signal=signal)
        if lock.cancelling:
            yield Reason("route-cancelling", route=route.id)
        elif lock.entered:
            yield Reason("route-in-use", route=route.id)
            return
        overlap = overlap_of(route, lock.onward) if lock.onward else route.overlap
        if memory.dead:
            yield from self._unwatched(route)
        if route.block:
            yield from self.blocks.obstacles_to_sending(route.block)
        if route.path.points or route.flank or overlap.points:
            for points, position in (route.path.points | route.flank | overlap.points).items():
                yield from self.unproved(points, position)
        yield from self.occupied(_must_be_clear(route))
        if route.kind == "call-on" and not memory.occupied[self._line.berth(signal)]:
            yield Reason("no-train-to-call", signal=signal)
        if route.kind == "block" and self._locks.claims:
            yield from self._sections_locked_against(Claim(route.path.sections, overlap.sections, {}), but=())
        for section in overlap.sections:
            if memory.occupied[section]:
                yield Reason("overlap-occupied", section=section)
        if lock.closed and not lock.cancelling:
            facts = dict(lock.closed)
            yield Reason(str(facts.pop("code")), **facts)
        # A bar never puts a cleared signal back in a train's face, but none opens, or opens again, against one.
        if memory.bars and not (lock.has_cleared and memory.aspects[signal] in self._open):
            yield from self._bars_on(route)
        if signal in memory.failed_lamps and self.aspect_for(route) not in self._line.rulebook.open:
            yield from self._failed_lamps(signal)

    def dead(self, station: str) -> Iterator[Reason]:
        if station in self._memory.dead:
            yield Reason("interlocking-dead", station=station)

    def is_dead(self, station: str) -> bool:
        return station in self._memory.dead

    def _unwatched(self, route: Route) -> Iterator[Reason]:
        """Its track may belong to a neighbour."""
        for section in (*route.path.sections, *route.overlap.sections) if self._memory.dead else ():
            yield from self.dead(self._line.sections[section].station)

    def unproved(self, points: str, position: Position) -> Iterator[Reason]:
        if points in self._memory.trailed:
            yield Reason("points-trailed", points=points)
        elif self._memory.position(points) != position:
            yield Reason("points-not-detected", points=points, position=position)

    def barred(self, element: str, *bars: Bar) -> Iterator[Reason]:
        for bar in self._memory.bars.get(element, ()):
            if bar in bars:
                yield Reason(f"barred-{bar}", element=element)

    def _bars_on(self, route: Route) -> Iterator[Reason]:
        if self._memory.bars:
            yield from self.barred(route.entry, "origin")
            if route.kind != "block":
                yield from self.barred(route.exit, "destination")
            for element in (*route.path.points, *route.path.sections):
                yield from self.barred(element, "passage")

    def obstacles_to_lifting(self, element: str, bar: Bar) -> Iterator[Reason]:
        if not any(self.barred(element, bar)):
            yield Reason("not-barred", element=element)

    def obstacles_to_acknowledging(self, points: str) -> Iterator[Reason]:
        if points not in self._memory.trailed:
            yield Reason("not-trailed", points=points)
        elif self._memory.detected[points] is None:
            yield Reason("points-not-detected", points=points, position=self._memory.commanded[points])

    def route_entered_to(self, end: str) -> Route | None:
        locks = self._memory.locks
        return next((r for r in self._line.routes_to[end] if r.id in locks and locks[r.id].entered), None)

    def obstacles_to_emergency_release(self, end: str) -> Iterator[Reason]:
        route = self.route_entered_to(end)
        if route is None:
            yield Reason("no-route-entered", element=end)
        elif self._memory.locks[route.id].in_emergency:
            yield Reason("route-cancelling", route=route.id)

    def lit(self, signal: str, aspect: str) -> str:
        """The aspect, or the first of its fallbacks for which the signal has working lamps."""
        lineside, memory, aspects = self._line.signals[signal], self._memory, self._line.rulebook.aspects
        if not lineside.lamps:
            return aspect
        if aspect == STOP and not (memory.dead or memory.failed_lamps):
            return lineside.stop_aspect
        if memory.dead and "no-power" in memory.dead.get(lineside.station, ()):
            return DARK
        failed = memory.failed_lamps.get(signal, ())
        while True:
            aspect = lineside.stop_aspect if aspect == STOP else aspect
            for lamp in aspects[aspect].lamps:
                if lamp in failed or lamp not in lineside.lamps:
                    aspect = aspects[aspect].fallback
                    break
            else:
                return aspect

    def aspect_for(self, route: Route) -> str:
        beyond = self._memory.aspects.get(route.exit, STOP)
        onward = self.route_from(route.exit) if beyond in self._proceed else None
        if not (self._memory.failed_lamps or self._memory.dead):
            if (key := (route.id, beyond, onward.id if onward else "")) not in self._with_every_lamp:
                self._with_every_lamp[key] = self.lit(route.entry, due_aspect(self._line, route, beyond, onward))
            return self._with_every_lamp[key]
        if route.entry in self._memory.failed_lamps:
            # It must not clear now, only to go to stop in a train's face when the line ahead gets better.
            best = self.lit(route.entry, due_aspect(self._line, route, self._line.rulebook.best_aspect))
            if best not in self._line.rulebook.open:
                return best
        return self.lit(route.entry, due_aspect(self._line, route, beyond, onward))

    def shows_proceed(self, signal: str) -> bool:
        return self._memory.aspects[signal] in self._proceed

    def why_at_stop(self, signal: str) -> Iterator[Reason]:
        """To a driver who goes by the lamps."""
        lineside, memory = self._line.signals[signal], self._memory
        if self.shows_proceed(signal):
            return
        if not lineside.is_announcer:
            yield from self.obstacles_to_clearing(signal)
        elif lineside.station in memory.dead:
            yield from self.dead(lineside.station)
        elif lineside.kind == "repeater" and memory.aspects[lineside.announces] not in self._line.rulebook.running:
            yield Reason("repeats-stop", signal=lineside.announces)
        route = self.route_from(signal)
        if route and memory.aspects[signal] in self._line.rulebook.open:
            if lineside.cab_only:
                yield Reason("cab-only", signal=signal)
            if self._line.is_marker(route.exit) and memory.aspects[route.exit] not in self._line.rulebook.proceed:
                yield Reason("marker-at-stop", signal=route.exit)
        if not route or memory.aspects[signal] in self._line.rulebook.open:
            yield from self._failed_lamps(signal)

    def _failed_lamps(self, signal: str) -> Iterator[Reason]:
        for lamp in self._memory.failed_lamps.get(signal, ()):
            yield Reason("lamp-failed", signal=signal, lamp=lamp)

    def occupied(self, sections: Collection[str]) -> Iterator[Reason]:
        for section in sections:
            if self._memory.occupied[section]:
                yield Reason("section-occupied", section=section)

    def obstacles_to_moving(
        self, points: str, position: Position, but: Collection[str] = (), *, emergency: bool = False
    ) -> Iterator[Reason]:
        """Bars, and route, flank, overlap and track locking, at both ends of a crossover.

        The routes in `but` are being locked anew. An emergency overrides track locking only.
        """
        ends = self._line.points[points].with_partner
        if self._memory.is_sent(ends[0], position) and self._memory.is_sent(ends[-1], position):
            return
        for end in map(self._line.points.__getitem__, ends):
            for holder in self._locks.holders(end.id):
                if holder not in but:
                    yield Reason("points-locked", points=points, route=holder)
            if self._memory.occupied[end.section] and not emergency:
                yield Reason("points-occupied", points=end.id, section=end.section)
            yield from self.barred(end.id, "moving")
            if but:
                yield from self.barred(end.station, "route-points")

    def plan_setting(self, chain: list[Route]) -> Setting:
        locks, setting = self._memory.locks, Setting({}, {})
        for index, route in enumerate(chain):
            lock = locks.get(route.id)
            if lock and not (lock.entered or lock.closed or lock.cancelling):
                continue
            onward = chain[index + 1] if index + 1 < len(chain) else self.route_from(route.exit)
            follows = onward and (onward in chain or not locks.get(onward.id, RouteLock()).entered)
            setting.locking[route.id] = RouteLock(onward.id if onward and follows else lock.onward if lock else "")
            for earlier in self._line.routes_to.get(route.entry, []):
                held = locks.get(earlier.id)
                if held and held.holds_overlap and overlap_of(earlier, held.onward) != overlap_of(earlier, route.id):
                    setting.swinging[earlier.id] = route.id
        return setting

    def obstacles_to_setting(self, setting: Setting) -> Iterator[Reason]:
        routes, locks = self._line.routes, self._memory.locks
        for route in map(routes.__getitem__, setting.locking):
            for rival in route.conflicts:
                # A route that a train has entered stands in the way only with what it still holds.
                if rival in locks and not locks[rival].entered:
                    yield Reason("conflicting-route", route=rival)
            yield from self.occupied(_must_be_clear(route))
            # Setting it anew would forget the train that it is holding the track for.
            if route.is_on_sight and route.id in locks and locks[route.id].entered:
                yield from self.occupied(self._locks.claims[route.id].path)
            for automatic in (routes[name].entry for name in route.holds):
                if self._memory.aspects[automatic] in self._line.rulebook.open:
                    approach = self.approach(automatic)
                    yield from (Reason("train-approaching", signal=automatic) for _ in self.occupied(approach))
            yield from self._bars_on(route)
            yield from self.dead(route.station)
            yield from self._unwatched(route)
            if route.block:
                yield from self.blocks.obstacles_to_taking(route.block)
        wanted = {name: RouteLock(onward) for name, onward in setting.swinging.items()} | setting.locking
        for name, lock in wanted.items():
            if name in locks and overlap_of(routes[name], locks[name].onward) != overlap_of(routes[name], lock.onward):
                yield from self._obstacles_to_swinging(routes[name])
        claims = {name: claim_of(self._line, routes[name], lock) for name, lock in wanted.items()}
        for claim in claims.values():
            for points, position in claim.points.items():
                yield from self.obstacles_to_moving(points, position, but=claims)
                for rival, theirs in claims.items():
                    if theirs.points.get(points, position) != position:
                        yield Reason("points-locked", points=points, route=rival)
            yield from self._sections_locked_against(claim, but=claims)

    def _obstacles_to_swinging(self, route: Route) -> Iterator[Reason]:
        """An overlap stays where it is once a train may be counting on it."""
        lock = self._memory.locks[route.id]
        if lock.holds_overlap and (lock.entered or self.train_may_be_coming(route)):
            yield Reason("overlap-held", route=route.id)

    def _sections_locked_against(self, claim: Claim, but: Collection[str]) -> Iterator[Reason]:
        for section, way in (claim.path | claim.overlap).items():
            for holder in self._locks.holders(section):
                theirs = self._locks.claims[holder]
                both_routes = section in claim.path and section in theirs.path
                if holder not in but and (both_routes or (theirs.path | theirs.overlap)[section] != way):
                    yield Reason("section-locked", section=section, route=holder)

    def train_may_be_coming(self, route: Route) -> bool:
        """Approach locking: the signal has shown proceed, and something is in its approach."""
        approach = self.approach(route.entry)
        return self._memory.locks[route.id].has_cleared and any(self._memory.occupied[s] for s in approach)

    def approach(self, signal: str) -> list[str]:
        """Nearest first."""
        locks = self._memory.locks
        return [
            section
            for section, via, beyond_via in self._line.approaches[signal]
            if not via
            or (
                via[-1] in locks
                and all(name in locks and locks[name].has_cleared for name in (via if beyond_via else via[:-1]))
            )
        ]

    def approach_locking_seconds(self, route: Route) -> float:
        """The longer time, wherever a train may have come at speed from beyond the signal's berth."""
        rule, routes = self._line.rulebook.approach_locking, self._line.routes_to.get(route.entry, [])
        if route.is_on_sight and (
            route.kind == "shunt" or self._line.rulebook.aspects[on_sight_aspect(self._line, route)].stop_first
        ):
            return rule.shunt_seconds
        from_afar = any(earlier.kind == "block" or earlier.id in self._memory.locks for earlier in routes)
        at_boundary = not routes
        return rule.zone_2_seconds if from_afar or at_boundary else rule.zone_1_seconds

    def obstacles_to_authorising(self, signal: str) -> Iterator[Reason]:
        """Another route that holds the track beyond a signal, as the points lie, unless its train is running ahead."""
        line, way = self._line, self._line.signals[signal].way
        while steps := line.onward[way]:
            way = next(s.way for s in steps if len(steps) == 1 or s.position == self._memory.commanded[s.points])
            section = line.edge(way).section
            for holder in self._locks.holders(section):
                route = line.routes[holder]
                is_ahead = self._memory.locks[holder].entered and way in route.path.ways
                if route.entry != signal and section in self._locks.claims[holder].path and not is_ahead:
                    yield Reason("section-locked", section=section, route=holder)
            if way in line.signal_after:
                return

    def obstacles_to_admitting(self, sections: Collection[str], inward: Collection[int]) -> Iterator[Reason]:
        """Why no train may come onto these sections from outside. Only locks along the `inward` ways are for it."""
        yield from self.occupied(sections)
        for section in sections:
            yield from self.barred(section, "passage")
            for holder in self._locks.holders(section):
                claim = self._locks.claims[holder]
                if (claim.path | claim.overlap)[section] not in inward:
                    yield Reason("section-locked", section=section, route=holder)
