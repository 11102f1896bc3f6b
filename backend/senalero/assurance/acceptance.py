"""The acceptance protocol, after clause 6.2 of the Metro Bilbao signalling specification.

It holds an interlocking to an approved line: the control table of that line and the figures of its rulebook.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

from senalero.assurance.proving_ground import NotAsExpected, ProvingGround, expect
from senalero.control.spelling import element_text, set_text
from senalero.line.load import LoadedLine
from senalero.line.model import Line, Route, other
from senalero.line.rulebook import DARK, STOP

_A_MOMENT = 0.001


@dataclass(frozen=True)
class Trial:
    clause: str
    subject: str
    title: str
    run: Callable[[ProvingGround], None]


@dataclass(frozen=True)
class Result:
    clause: str
    subject: str
    title: str
    failure: str
    """What was expected and not so; empty if it passed."""


def carry_out(trial: Trial, under_test: LoadedLine) -> Result:
    ground = ProvingGround(under_test)
    try:
        trial.run(ground)
        ground.expect_a_quiet_referee()
    except NotAsExpected as failure:
        return Result(trial.clause, trial.subject, trial.title, f"Expected that {failure}")
    return Result(trial.clause, trial.subject, trial.title, "")


def protocol(approved: Line) -> Iterator[Trial]:
    for route in approved.routes.values():
        trials = _RouteTrials(approved, route)
        if route.kind == "block":
            yield Trial("6.2.1.5", route.id, "Automatic block: section and overlap", trials.automatic_block)
            continue
        yield Trial("6.2.1.3", route.id, "Setting, locking, closing, reopening and cancelling", trials.setting)
        yield Trial("6.2.1.3", route.id, "Approach locking", trials.approach_locking)
        yield Trial("6.2.1.3", route.id, "Release behind a train, and fleeting", trials.release)
        yield Trial("6.2.1.3", route.id, "Occupation and loss of detection", trials.field_failures)
        yield Trial("6.2.1.4", route.id, "Compatibility with every other route", trials.compatibility)
    for signal in approved.signals.values():
        if approved.routes_from[signal.id]:
            yield Trial(
                "6.2.2.1", signal.id, "Lamp failures", _RouteTrials(approved, approved.routes_from[signal.id][0]).lamps
            )
    for end in approved.blocks:
        yield Trial("6.2.1.5", end, "Taking and giving up the direction", partial(_direction_block, approved, end))
    for section in approved.sections:
        yield Trial("6.2.2.2", section, "Detection", partial(_section, approved, section))
    for points in approved.points:
        yield Trial(
            "6.2.2.3", points, "Working, track locking, obstruction and crank", partial(_points, approved, points)
        )


class _RouteTrials:
    def __init__(self, line: Line, route: Route) -> None:
        self._line, self._route, self._signal = line, route, route.entry
        self._berth, self._sections = line.berth(route.entry), list(route.path.sections)
        self._named = route.flank | route.overlap.points | route.path.points
        self._needed = {end: lie for name, lie in self._named.items() for end in line.points[name].with_partner}
        self._cancel = element_text("DAI", route.entry)

    def _open(self, ground: ProvingGround) -> None:
        """A call-on aspect lights only for a waiting train."""
        if self._route.kind != "block":
            ground.command(set_text(self._line, [self._route]))
        elif self._route.block:
            ground.command(element_text("B", self._route.block))
        if self._route.kind == "call-on":
            ground.occupy(self._berth)
        ground.let_points_move()
        ground.expect_signal(self._signal, "once its route is set", proceed=True)

    def setting(self, ground: ProvingGround) -> None:
        line, route = self._line, self._route
        for points, lie in self._needed.items():
            ground.command(element_text("AN" if lie == "reverse" else "AI", points))
        ground.let_points_move()
        self._open(ground)
        near = [points.id for points in line.points.values() if points.station == route.station] + list(self._needed)
        shown = {points: ground.shown("points", points)["position"] for points in near}
        expect(shown == dict.fromkeys(near, "normal") | self._needed, "only the points that it needs have moved")
        expect(ground.those("points", near, "locked") == set(self._needed), "exactly its points are locked")
        trace = {*route.path.sections, *route.overlap.sections}
        sections = [*trace, *(each.id for each in line.sections.values() if each.station == route.station)]
        expect(ground.those("sections", sections, "locked") == trace, "exactly its sections and overlap are locked")
        ground.command(element_text("CS", self._signal))
        ground.expect_signal(self._signal, "after CS", proceed=False)
        for points in self._needed:
            ground.refused(element_text("MA", points))
        self._open(ground)
        ground.occupy(self._berth, on=False)
        ground.command(self._cancel)
        ground.expect_signal(self._signal, "after DAI", proceed=False)
        expect(
            not ground.those("sections", sections, "locked") | ground.those("points", near, "locked"), "DAI frees all"
        )

    def approach_locking(self, ground: ProvingGround) -> None:
        line, route, rule = self._line, self._route, ground.rulebook.approach_locking
        times = (rule.shunt_seconds,) if route.is_on_sight else (rule.zone_1_seconds, rule.zone_2_seconds)
        for approach in line.approaches[self._signal]:
            leading = [line.routes[name] for name in approach.via]
            if any(each.is_on_sight or route.id in each.conflicts for each in leading) or (
                leading and route.is_on_sight
            ):
                continue
            self._open(ground)
            for each in leading:
                ground.command(set_text(line, [each]))
            ground.let_points_move()
            ground.occupy(approach.section)
            if route.kind == "call-on" and approach.section != self._berth:
                ground.occupy(self._berth, on=False)
            for _ in range(2):
                ground.command(self._cancel)
                ground.expect_signal(self._signal, "after DAI", proceed=False)
                ground.wait(min(times) - _A_MOMENT)
                ground.expect_route(route.id, "releasing", f"until the timer ends, with {approach.section} occupied")
                ground.command(set_text(line, [route]))
                ground.expect_route(route.id, "set", "when commanded again during the timer")
            ground.command(self._cancel)
            ground.wait(max(times))
            ground.expect_route(route.id, "idle", "when the timer has ended")
            ground.occupy(approach.section, on=False)
            for each in reversed(leading):
                ground.accepts(element_text("DAI", each.entry))
            ground.wait(max(times))
        self._open(ground)
        ground.occupy(self._berth)
        ground.command(self._cancel)
        ground.occupy(self._sections[0])
        ground.wait(max(times))
        ground.expect_route(route.id, "in-use", "if a train passes the signal during the timer")

    def release(self, ground: ProvingGround) -> None:
        self._open(ground)
        if not self._route.is_on_sight:
            ground.command(element_text("SA", self._signal))
            self._pass_a_train(ground, releasing=False)
            ground.expect_signal(self._signal, "again behind the train, when fleeted", proceed=True)
            ground.command(element_text("ASA", self._signal))
        self._pass_a_train(ground, releasing=True)
        ground.expect_route(self._route.id, "idle", "behind the train")

    def _pass_a_train(self, ground: ProvingGround, *, releasing: bool) -> None:
        ground.occupy(self._berth)
        for index, (behind, section) in enumerate(pairwise([self._berth, *self._sections])):
            ground.occupy(section)
            ground.expect_signal(self._signal, "once the train has passed it", proceed=False)
            held = set(self._sections[max(0, index - 1) if releasing else 0 :])
            expect(
                ground.those("sections", self._sections, "locked") == held,
                f"it holds the right track with the train in {section}",
            )
            ground.occupy(behind, on=False)
        ground.occupy(self._sections[-1], on=False)

    def field_failures(self, ground: ProvingGround) -> None:
        route = self._route
        watched = {"train": [*self._sections, *route.overlap.sections], "shunt": self._sections[:-1]}.get(
            route.kind, []
        )
        failures = [("section-occupied", section) for section in watched]
        for kind, element in [*failures, *(("points-no-detection", points) for points in self._named)]:
            self._open(ground)
            ground.fault(kind, element)
            ground.expect_signal(self._signal, f"with {kind} at {element}", proceed=False)
            ground.fault(kind, element, on=False)
            ground.expect_signal(self._signal, f"still, after {kind} at {element}", proceed=False)
            expect(ground.those("points", self._needed, "locked") == set(self._needed), "its points stay locked")

    def compatibility(self, ground: ProvingGround) -> None:
        line, route = self._line, self._route
        stations = {route.station, *(line.routes[name].station for name in route.conflicts)}
        ground.command(set_text(line, [route]))
        for rival in line.routes.values():
            if rival is route or rival.kind == "block" or rival.station not in stations:
                continue
            if rival.id in route.conflicts:
                ground.refused(set_text(line, [rival]))
                continue
            ground.command(set_text(line, [rival]))
            ground.command(element_text("DAI", rival.entry))
            if rival.entry == route.exit:
                # The overlap has followed it, and must be put back.
                ground.command(self._cancel)
                ground.command(set_text(line, [route]))
        self._open(ground)

    def automatic_block(self, ground: ProvingGround) -> None:
        for section in (*self._sections, *self._route.overlap.sections):
            self._open(ground)
            ground.occupy(section)
            ground.expect_signal(self._signal, f"with {section} occupied", proceed=False)
            ground.occupy(section, on=False)
        self._open(ground)
        beyond = ground.shown("signals", self._route.exit).get("aspect")
        due = ground.rulebook.aspects[beyond].before if beyond else ground.rulebook.best_aspect
        expect(ground.shown("signals", self._signal)["aspect"] == due, f"it shows {due} before {beyond}")

    def lamps(self, ground: ProvingGround) -> None:
        """Each lamp that is lit fails in turn, down to a dark signal."""
        self._open(ground)
        aspects, out = ground.rulebook.aspects, []
        while (aspect := ground.shown("signals", self._signal)["aspect"]) != DARK:
            out.append(aspects[aspect].lamps[-1])
            ground.fault(f"lamp-{out[-1]}", self._signal)
            shown = ground.shown("signals", self._signal)
            expect(shown["aspect"] == aspects[aspect].fallback, f"{aspect} falls back to {aspects[aspect].fallback}")
            expect(shown["failed_lamps"] == sorted(out), "the desk names the failed lamps")
        ground.fault(f"lamp-{out[-1]}", self._signal, on=False)
        expect(ground.shown("signals", self._signal)["aspect"] == STOP, "it shows stop with that lamp replaced")


def _direction_block(line: Line, end: str, ground: ProvingGround) -> None:
    block, take, give_up = line.blocks[end], element_text("B", end), element_text("AB", end)
    exits = {
        each: [r for r in line.routes.values() if r.block == each and r.kind != "block"] for each in (end, block.other)
    }

    def expect_ends(own: str, when: str) -> None:
        theirs = "receiving" if own == "sending" else own
        shown = [ground.shown("blocks", each)["state"] for each in (end, block.other)]
        expect(shown == [own, theirs], f"its ends show {own} and {theirs} {when}")

    ground.command(take)
    expect_ends("sending", "once taken")
    for text in (element_text("B", block.other), *(set_text(line, [route]) for route in exits[block.other])):
        ground.refused(text)
    ground.command(give_up)
    for section in block.sections:
        ground.occupy(section)
        ground.refused(take)
        ground.occupy(section, on=False)
        ground.command(take)
        ground.occupy(section)
        ground.refused(give_up)
        ground.occupy(section, on=False)
        expect_ends("neutral", "behind a train")
    for route in exits[end]:
        ground.command(set_text(line, [route]))
        expect_ends("sending", f"with {route.id} set")
        ground.let_points_move()
        ground.fault("block-link", end)
        ground.expect_signal(route.entry, "with the link down", proceed=False)
        ground.fault("block-link", end, on=False)
        ground.command(element_text("DAI", route.entry))
        expect_ends("neutral", f"with {route.id} cancelled")


def _section(line: Line, section: str, ground: ProvingGround) -> None:
    near = [each.id for each in line.sections.values() if each.station == line.sections[section].station]
    for occupied in (True, False):
        ground.occupy(section, on=occupied)
        expect(
            ground.those("sections", near, "occupied") == ({section} if occupied else set()),
            "it alone follows the field",
        )


def _points(line: Line, points: str, ground: ProvingGround) -> None:
    throw, section = element_text("MA", points), line.points[points].section

    def expect_position(position: str, when: str) -> None:
        expect(ground.shown("points", points)["position"] == position, f"they are {position} {when}")

    for start in ("normal", "reverse"):
        for kind in ("points-obstructed", "points-cranked"):
            ground.fault(kind, points)
            ground.command(throw)
            ground.wait(ground.rulebook.points_motor_cut_seconds)
            expect_position("unknown", f"when thrown with {kind}")
            cut = [event.element for event in ground.railway.outbox.take_events() if event.type == "points-motor-cut"]
            expect(points in cut, "the motor is cut")
            ground.command(throw)
            ground.fault(kind, points, on=False)
            ground.let_points_move()
            expect_position(start, "once sent back and repaired")
        ground.command(throw)
        ground.occupy(section)
        ground.let_points_move()
        expect_position(other(start), "although occupied in mid-stroke")
        ground.refused(throw)
        ground.occupy(section, on=False)
