"""The acceptance tests of one route, and of its signal's aspects."""

from itertools import pairwise

from senalero.assurance.proving_ground import ProvingGround, expect
from senalero.control.spelling import element_text, set_text
from senalero.data.phrases import say, term
from senalero.line.aspects import announced_aspect, due_aspect, on_sight_aspect
from senalero.line.model import Line, Route, Signal
from senalero.line.rulebook import DARK, STOP

_A_MOMENT = 0.001


def _as_lit(line: Line, signal: Signal, aspect: str, out: list[str]) -> str:
    """What the rulebook's fallbacks leave of an aspect."""
    aspect = signal.stop_aspect if aspect == STOP else aspect
    if not signal.lamps or {*line.rulebook.aspects[aspect].lamps} <= {*signal.lamps} - {*out}:
        return aspect
    return _as_lit(line, signal, line.rulebook.aspects[aspect].fallback, out)


class RouteTrials:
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
        ground.expect_signal(self._signal, say("trial.once-set"), proceed=True)

    def setting(self, ground: ProvingGround) -> None:
        line, route = self._line, self._route
        for points, lie in self._needed.items():
            ground.command(element_text("AN" if lie == "reverse" else "AI", points))
        ground.let_points_move()
        self._open(ground)
        near = [points.id for points in line.points.values() if points.station == route.station] + list(self._needed)
        shown = {points: ground.shown("points", points)["position"] for points in near}
        expect(shown == dict.fromkeys(near, "normal") | self._needed, say("trial.only-its-points-move"))
        expect(ground.those("points", near, "locked") == set(self._needed), say("trial.its-points-locked"))
        trace = {*route.path.sections, *route.overlap.sections}
        sections = [*trace, *(each.id for each in line.sections.values() if each.station == route.station)]
        expect(ground.those("sections", sections, "locked") == trace, say("trial.its-sections-locked"))
        ground.command(element_text("CS", self._signal))
        ground.expect_signal(self._signal, say("trial.after-cs"), proceed=False)
        for points in self._needed:
            ground.refused(element_text("MA", points))
        self._open(ground)
        ground.occupy(self._berth, on=False)
        ground.command(self._cancel)
        ground.expect_signal(self._signal, say("trial.after-dai"), proceed=False)
        expect(
            not ground.those("sections", sections, "locked") | ground.those("points", near, "locked"),
            say("trial.dai-frees-all"),
        )

    def _held_for(self, leading: list[Route]) -> float:
        """Zone 2 is an approach that reaches beyond the signal's berth."""
        line, route, rule = self._line, self._route, self._line.rulebook.approach_locking
        if route.kind == "shunt" or (
            route.is_on_sight and line.rulebook.aspects[on_sight_aspect(line, route)].stop_first
        ):
            return rule.shunt_seconds
        earlier = line.routes_to.get(route.entry, [])
        only_berth = earlier and not leading and all(each.kind != "block" for each in earlier)
        return rule.zone_1_seconds if only_berth else rule.zone_2_seconds

    def approach_locking(self, ground: ProvingGround) -> None:
        line, route, longest = self._line, self._route, ground.rulebook.approach_locking.zone_2_seconds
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
            seconds = self._held_for(leading)
            for _ in range(2 if seconds else 0):
                ground.command(self._cancel)
                ground.expect_signal(self._signal, say("trial.after-dai"), proceed=False)
                ground.wait(seconds - _A_MOMENT)
                ground.expect_route(route.id, "releasing", say("trial.until-timer-ends", section=approach.section))
                ground.command(set_text(line, [route]))
                ground.expect_route(route.id, "set", say("trial.commanded-again"))
            ground.command(self._cancel)
            ground.wait(seconds)
            ground.expect_route(route.id, "idle", say("trial.timer-ended"))
            ground.occupy(approach.section, on=False)
            for each in reversed(leading):
                ground.accepts(element_text("DAI", each.entry))
            ground.wait(longest)
        if not self._held_for([]):
            return
        self._open(ground)
        ground.occupy(self._berth)
        ground.command(self._cancel)
        ground.occupy(self._sections[0])
        ground.wait(longest)
        ground.expect_route(route.id, "in-use", say("trial.passed-during-timer"))

    def release(self, ground: ProvingGround) -> None:
        self._open(ground)
        if not self._route.is_on_sight:
            if not self._route.restores:
                ground.command(element_text("SA", self._signal))
            self._pass_a_train(ground, releasing=False)
            ground.expect_signal(self._signal, say("trial.fleeted"), proceed=True)
            ground.command(element_text("ASA", self._signal))
        self._pass_a_train(ground, releasing=True)
        ground.expect_route(self._route.id, "idle", say("trial.behind-the-train"))

    def _pass_a_train(self, ground: ProvingGround, *, releasing: bool) -> None:
        ground.occupy(self._berth)
        for index, (behind, section) in enumerate(pairwise([self._berth, *self._sections])):
            ground.occupy(section)
            ground.expect_signal(self._signal, say("trial.once-passed"), proceed=False)
            held = set(self._sections[max(0, index - 1) if releasing else 0 :])
            expect(
                ground.those("sections", self._sections, "locked") == held,
                say("trial.holds-right-track", section=section),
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
            ground.expect_signal(
                self._signal, say("trial.with-fault", kind=term("fault", kind), element=element), proceed=False
            )
            ground.fault(kind, element, on=False)
            ground.expect_signal(
                self._signal,
                say("trial.after-fault", kind=term("fault", kind), element=element),
                proceed=route.restores,
            )
            expect(ground.those("points", self._needed, "locked") == set(self._needed), say("trial.points-stay-locked"))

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
            ground.expect_signal(self._signal, say("trial.with-occupied", section=section), proceed=False)
            ground.occupy(section, on=False)
        self._open(ground)

    def aspects(self, ground: ProvingGround) -> None:
        """With its signal at stop, open, and open with each route beyond."""
        line, route = self._line, self._route
        self._expect_announcers(ground, None)
        onward_routes = [
            each
            for each in line.routes_from.get(route.exit, [])
            if each.kind == "train" and not route.is_on_sight and each.id not in route.conflicts
        ]
        for onward in (None, *onward_routes):
            if onward:
                ground.command(set_text(line, [onward]))
            self._open(ground)
            beyond = ground.shown("signals", route.exit)["aspect"] if route.exit in line.signals else STOP
            due = _as_lit(line, line.signals[self._signal], due_aspect(line, route, beyond, onward), [])
            expect(
                ground.shown("signals", self._signal)["aspect"] == due,
                say("trial.shows-before", due=term("aspect", due), beyond=term("aspect", beyond)),
            )
            if not (route.is_on_sight or route.has_distant or line.is_marker(route.exit)):
                self._expect_lowered(ground, line.signals[self._signal], route, beyond, onward)
            self._expect_announcers(ground, route)
            for each in (route, onward) if onward_routes else ():
                if each and each.kind != "block":
                    ground.command(element_text("DAI", each.entry))

    def _expect_announcers(self, ground: ProvingGround, route: Route | None) -> None:
        shown = ground.shown("signals", self._signal)["aspect"]
        for announcer in self._line.announcers.get(self._signal, ()):
            due = _as_lit(self._line, announcer, announced_aspect(self._line, announcer, shown, route), [])
            expect(
                ground.shown("signals", announcer.id)["aspect"] == due,
                say("trial.announces", signal=announcer.id, due=term("aspect", due), beyond=term("aspect", shown)),
            )
            if announcer.kind == "distant":
                self._expect_lowered(ground, announcer, None, shown, route)

    def _expect_lowered(
        self, ground: ProvingGround, signal: Signal, route: Route | None, beyond: str, onward: Route | None
    ) -> None:
        """From the rulebook's own table and the track, so that it does not rest on the logic under test."""
        line, rulebook = self._line, self._line.rulebook

        def diverges(each: Route | None) -> bool:
            return bool(
                each and any(lie == "reverse" and not line.points[n].trap for n, lie in each.path.points.items())
            )

        leaves = bool(route and route.exit in line.portals)
        holds = {
            "turnout": diverges(route),
            "next-turnout": diverges(onward) and beyond in rulebook.running,
            "short-route": route and route.path.length < rulebook.short_route_metres and not (leaves or signal.marker),
            "display": signal.display,
            "fast-line": line.edge(signal.way).speed_kmh > rulebook.fast_line_over,
        }
        shown = ground.shown("signals", signal.id)["aspect"]
        for case in rulebook.lowerings:
            if holds[case.when] and (not case.next or (beyond in case.next and not leaves)):
                expect(
                    rulebook.rank[shown] <= rulebook.rank[case.to],
                    say("trial.no-better-than", signal=signal.id, most=term("aspect", case.to)),
                )

    def lamps(self, signal: Signal, ground: ProvingGround) -> None:
        """Each lamp that is lit fails in turn, down to a dark signal."""
        self._open(ground)
        out: list[str] = []
        while (aspect := ground.shown("signals", signal.id)["aspect"]) != DARK:
            out.append(ground.rulebook.aspects[aspect].lamps[-1])
            ground.fault(f"lamp-{out[-1]}", signal.id)
            shown, due = ground.shown("signals", signal.id), _as_lit(self._line, signal, aspect, out)
            expect(shown["aspect"] == due, say("trial.falls-back", lit=term("aspect", aspect), due=term("aspect", due)))
            expect(shown["failed_lamps"] == sorted(out), say("trial.names-failed-lamps"))
        for lamp in out:
            ground.fault(f"lamp-{lamp}", signal.id, on=False)
            shown = ground.shown("signals", signal.id)
            expect(lamp not in shown["failed_lamps"], say("trial.forgets-replaced-lamp"))
        expect(not out or ground.shown("signals", signal.id)["aspect"] != DARK, say("trial.lights-again"))
