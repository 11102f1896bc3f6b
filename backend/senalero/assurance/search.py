"""Searches every order of commands, field changes and timers for a pair of routes, breadth first."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import combinations
from typing import NamedTuple

from senalero.assurance.rig import Mover, Rig, Snapshot
from senalero.control.spelling import element_text, set_text
from senalero.kernel.reasons import Refusal
from senalero.line.model import Line, Way, other

BOUNDS = (
    "Two routes at a time, from points in normal: each pair that shares a section, points or a block, "
    "counting overlap, flank and berth.",
    "Commands, any number of times: each route, and DAI and CS at its signal. MA is tried in every state on the points "
    "that a signal or a train relies on, and judged at once.",
    "One train for each route appears in its berth, while no points move there. It fills one or two sections, "
    "and moves at any pace.",
    "A train that has seen proceed may pass its signal at stop until approach locking ends.",
    "Timers end in any order; points that are moving arrive together.",
    "No faults, bars, fleeting, special commands or reversals, and no train further back than the berth.",
)
MOST_STATES = 200_000

_FIELD_CHANGES = {
    "points-arrive": "# the points arrive",
    "approach-locking": "# approach locking of {element} runs out",
    "overlap-release": "# overlap release of {element} runs out",
    "train-stands": "# train {train} stands in {element}",
    "train-clears": "# train {train} clears {element}",
    "train-enters": "# train {train} enters {element}",
}


class Deed(NamedTuple):
    """A `command` with its text, or a change in the field."""

    kind: str
    element: str
    text: str = ""
    train: int = 0

    def __str__(self) -> str:
        return self.text or _FIELD_CHANGES[self.kind].format(element=self.element, train=self.train)


Movers = tuple[Mover | None, ...]
Step = tuple[Deed, Callable[[], Movers]]


def _typed(mnemonic: str, element: str) -> Deed:
    return Deed("command", element, element_text(mnemonic, element))


@dataclass
class Counterexample:
    routes: list[str]
    finding: str
    element: str
    steps: list[str]


@dataclass
class Outcome:
    states: int
    complete: bool
    counterexample: Counterexample | None = None


class _Unsafe(Exception):
    def __init__(self, finding: str, element: str) -> None:
        self.finding, self.element = finding, element


def touching_pairs(line: Line, station: str | None) -> list[tuple[str, ...]]:
    """From the track that routes use, not their conflicts, which are under test. A lone route is searched alone."""
    users: dict[str, list[str]] = {}
    routes = [route for route in line.routes.values() if route.kind != "block"]
    for route in routes:
        ways = (line.signals[route.entry].way, *route.path.ways, *route.overlap.ways)
        points = (
            end
            for name in (*route.path.points, *route.flank, *route.overlap.points)
            for end in line.points[name].with_partner
        )
        block = [min(route.block, line.blocks[route.block].other)] if route.block else []
        for element in {*(line.edge(way).section for way in ways), *points, *block}:
            users.setdefault(element, []).append(route.id)
    pairs: set[tuple[str, ...]] = {pair for names in users.values() for pair in combinations(names, 2)}
    paired = {name for pair in pairs for name in pair}
    pairs |= {(route.id,) for route in routes if route.id not in paired}
    return sorted(pair for pair in pairs if station in (None, *(line.routes[name].station for name in pair)))


class Search:
    def __init__(self, rig: Rig, names: tuple[str, ...]) -> None:
        self._rig, self._line, self._interlocking = rig, rig.line, rig.interlocking
        self._routes = [rig.line.routes[name] for name in names]
        self._signals = list(dict.fromkeys(route.entry for route in self._routes))
        self._lamps, self._rulebook = rig.trackside.state.lamps, rig.line.rulebook
        self._scenes: dict[object, dict[str, str]] = {}

    def run(self) -> Outcome:
        rig = self._rig
        start: Movers = (None,) * len(self._routes)
        rig.restore(rig.at_rest)
        seen = {(rig.fingerprint(), start)}
        queue: deque[tuple[Snapshot, Movers, tuple[Deed, ...]]] = deque([(rig.at_rest, start, ())])
        while queue and len(seen) < MOST_STATES:
            snapshot, movers, story = queue.popleft()
            rig.restore(snapshot)
            untouched = True
            for deed, act in list(self._steps(movers)):
                if not untouched:
                    rig.restore(snapshot)
                try:
                    after, untouched = self._committed(act()), False
                    if (key := (rig.fingerprint(), after)) not in seen:
                        seen.add(key)
                        queue.append((rig.snapshot(), after, (*story, deed)))
                        self._judge(after)
                except Refusal:
                    untouched = True
                except _Unsafe as unsafe:
                    steps = [*map(str, (*story, deed)), *getattr(unsafe, "__notes__", ())]
                    found = Counterexample([route.id for route in self._routes], unsafe.finding, unsafe.element, steps)
                    return Outcome(len(seen), complete=False, counterexample=found)
        return Outcome(len(seen), complete=not queue)

    def retrace(self, steps: Sequence[str]) -> Iterator[tuple[Deed, Movers]]:
        """Leaves the rig as each step of a counterexample left it."""
        movers: Movers = (None,) * len(self._routes)
        self._rig.restore(self._rig.at_rest)
        moves = {element_text("MA", points): points for points in self._line.points}
        for text in steps:
            if points := moves.get(text):
                deed = _typed("MA", points)
                self._interlocking.move_points(points, other(self._interlocking.memory.commanded[points]))
            else:
                deed, act = next(step for step in self._steps(movers) if str(step[0]) == text)
                with suppress(_Unsafe):
                    movers = self._committed(act())
            yield deed, movers

    def _steps(self, movers: Movers) -> Iterator[Step]:
        interlocking, locks, timers = self._interlocking, self._interlocking.memory.locks, self._rig.clock.running
        conditions = interlocking.conditions

        def command(act: Callable[[], object]) -> Callable[[], Movers]:
            return lambda: (act(), movers)[1]

        for route in self._routes:
            lock = locks.get(route.id)
            # One obstacle is enough here; the command itself would gather them all.
            if (not lock or lock.entered or lock.closed or lock.cancelling) and not any(
                conditions.obstacles_to_setting(conditions.plan_setting([route]))
            ):
                deed = Deed("command", route.entry, set_text(self._line, [route]))
                yield deed, command(partial(interlocking.set_routes, [route]))
        for signal in self._signals:
            if held := conditions.route_from(signal):
                yield _typed("DAI", signal), command(partial(interlocking.cancel_route, signal))
                if not (locks[held.id].closed or locks[held.id].entered or locks[held.id].cancelling):
                    yield _typed("CS", signal), command(partial(interlocking.close_signal, signal))
        if moving := sorted(points for kind, points in timers if kind == "points-thrown"):
            yield Deed("points-arrive", moving[0]), command(partial(self._arrive, moving))
        for kind, name in sorted(timers):
            if kind in ("approach-locking", "overlap-release"):
                yield Deed(kind, name), partial(self._time_out, kind, name, movers)
        for index, mover in enumerate(movers):
            yield from self._train_steps(index, mover, movers)

    def _train_steps(self, index: int, mover: Mover | None, movers: Movers) -> Iterator[Step]:
        line, route, train = self._line, self._routes[index], index + 1
        if mover is None:
            berth = line.berth(route.entry)
            ways = self._through(line.signals[route.entry].way ^ 1)
            inward = [way ^ 1 for way in ways] * (
                line.signals[route.entry].is_main and not line.routes_to.get(route.entry)
            )
            # No train could have come to stand on points that are already moving.
            is_moving = any(
                ("points-thrown", each) in self._rig.clock.running for each in line.sections[berth].junctions
            )
            if not (is_moving or any(self._interlocking.conditions.obstacles_to_admitting([berth], inward))):
                yield Deed("train-stands", berth, train=train), partial(self._appear, index, movers)
        elif len(mover.sections) == 2:
            deed = Deed("train-clears", line.edge(mover.sections[0][0]).section, train=train)
            yield deed, partial(self._clear, index, mover, movers)
        elif (onward := self._way_on(mover, movers)) is not None:
            deed = Deed("train-enters", line.edge(onward).section, train=train)
            yield deed, partial(self._enter, index, mover, onward, movers)

    def _way_on(self, mover: Mover, movers: Movers) -> Way | None:
        line, front = self._line, mover.sections[-1][-1]
        signal = line.signal_after.get(front) or (line.shunt_after.get(front) if mover.shunting else None)
        onward = self._rig.trackside.way_after(front)
        if onward is None or (signal and not (signal.id in self._signals and mover.committed)):
            return None
        on_sight = (
            self._rulebook.aspects[self._lamps[signal.id]].on_sight or mover.on_sight if signal else mover.on_sight
        )
        return None if on_sight and self._interlocking.memory.occupied[line.edge(onward).section] else onward

    def _through(self, way: Way) -> list[Way]:
        """As far as the section goes, as the points lie."""
        ways, section = [way], self._line.edge(way).section
        while (onward := self._rig.trackside.way_after(ways[-1])) is not None and self._line.edge(
            onward
        ).section == section:
            ways.append(onward)
        return ways

    def _appear(self, index: int, movers: Movers) -> Movers:
        signal = self._line.signals[self._routes[index].entry]
        ways = tuple(way ^ 1 for way in reversed(self._through(signal.way ^ 1)))
        self._interlocking.section_detected(self._line.berth(signal.id), occupied=True)
        return _with(movers, index, Mover((ways,), shunting=not signal.is_main))

    def _enter(self, index: int, mover: Mover, onward: Way, movers: Movers) -> Movers:
        ways, section = self._through(onward), self._line.edge(onward).section
        for way in ways:
            if self._rig.sight.lies_wrong_for(way):
                raise _Unsafe("run-through", self._line.node_after[way].element)
        was_occupied = self._interlocking.memory.occupied[section]
        if not was_occupied:
            self._interlocking.section_detected(section, occupied=True)
        return _with(movers, index, mover._replace(sections=(*mover.sections, tuple(ways)), committed=False))

    def _clear(self, index: int, mover: Mover, movers: Movers) -> Movers:
        after = _with(movers, index, mover._replace(sections=mover.sections[1:]))
        section = self._line.edge(mover.sections[0][0]).section
        if not any(self._line.edge(ways[0]).section == section for each in after if each for ways in each.sections):
            self._interlocking.section_detected(section, occupied=False)
        return after

    def _arrive(self, moving: list[str]) -> None:
        for points in moving:
            self._rig.clock.end("points-thrown", points)

    def _time_out(self, kind: str, name: str, movers: Movers) -> Movers:
        self._rig.clock.end(kind, name)
        if kind != "approach-locking":
            return movers
        way = self._line.signals[self._line.routes[name].entry].way
        return tuple(m._replace(committed=False) if m and m.sections[-1][-1] == way else m for m in movers)

    def _committed(self, movers: Movers) -> Movers:
        """Each train takes in the aspect that it is facing."""
        for signal in self._signals:
            if (aspect := self._lamps[signal]) in self._rulebook.open:
                way, on_sight = self._line.signals[signal].way, self._rulebook.aspects[aspect].on_sight
                told = {"committed": True, "on_sight": on_sight, "shunting": self._rulebook.aspects[aspect].shunting}
                movers = tuple(Mover(m.sections, **told) if m and m.sections[-1][-1] == way else m for m in movers)
        return movers

    def _judge(self, movers: Movers) -> None:
        """The referee sees only the field, and many states of the interlocking look alike there."""
        if (scene := (movers, self._rig.scene())) not in self._scenes:
            self._scenes[scene] = self._points_relied_on(movers)
        for points, finding in self._scenes[scene].items():
            self._try_moving(points, finding)

    def _points_relied_on(self, movers: Movers) -> dict[str, str]:
        """Each with the finding if they moved. Raises if the field is unsafe as it is."""
        rig, present = self._rig, [mover for mover in movers if mover]
        trains, relied_on = rig.show_referee(present), dict[str, str]()
        if len(trains) == 2 and rig.sight.touch(*trains):
            raise _Unsafe("collision", self._line.edge(trains[0].ways[-1]).section)
        for signal in self._signals:
            if danger := rig.dangers.first_beyond(signal):
                raise _Unsafe(danger[0], signal)
            if self._lamps[signal] in self._rulebook.open:
                relied_on |= dict.fromkeys(rig.dangers.junctions_beyond(signal), "proceed-over-unset-points")
        for train, mover in zip(trains, present, strict=True):
            road = (
                rig.sight.road(train.ways[-1], shunting=train.shunting) if mover.committed else rig.sight.road_of(train)
            )
            relied_on |= dict.fromkeys(road.junctions, "points-moved-ahead-of-train")
            relied_on |= {self._line.node_after[way].element: "points-moved-under-train" for way in train.ways}
        return {points: finding for points, finding in relied_on.items() if points in self._line.points}

    def _try_moving(self, points: str, finding: str) -> None:
        position = other(self._interlocking.memory.commanded[points])
        if self._rig.trackside.is_moving(points) and finding != "proceed-over-unset-points":
            raise _Unsafe(finding, points)
        if not any(self._interlocking.conditions.obstacles_to_moving(points, position)):
            unsafe = _Unsafe(finding, points)
            unsafe.add_note(element_text("MA", points))
            raise unsafe


def _with(movers: Movers, index: int, mover: Mover) -> Movers:
    return (*movers[:index], mover, *movers[index + 1 :])
