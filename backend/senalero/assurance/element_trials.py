"""The acceptance tests of blocks, turn-backs, sections, points and whole interlockings."""

from senalero.assurance.proving_ground import ProvingGround, expect
from senalero.control.spelling import element_text, set_text
from senalero.data.phrases import say, term
from senalero.kernel.equipment import PROCESSORS
from senalero.line.model import Line, other

_A_WHILE = 600
"""Seconds in which any timer ends."""


def direction_block(line: Line, end: str, ground: ProvingGround) -> None:
    block, take, give_up = line.blocks[end], element_text("B", end), element_text("AB", end)
    exits = {
        each: [r for r in line.routes.values() if r.block == each and r.kind != "block"] for each in (end, block.other)
    }

    def expect_ends(own: str, when: str) -> None:
        theirs = "receiving" if own == "sending" else own
        shown = [ground.shown("blocks", each)["state"] for each in (end, block.other)]
        expect(
            shown == [own, theirs],
            say("trial.block-ends", own=term("block", own), theirs=term("block", theirs), when=when),
        )

    ground.command(take)
    expect_ends("sending", say("trial.once-taken"))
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
        expect_ends("neutral", say("trial.behind-a-train"))
    for route in exits[end]:
        ground.command(set_text(line, [route]))
        expect_ends("sending", say("trial.with-set", route=route.id))
        ground.let_points_move()
        ground.fault("block-link", end)
        ground.expect_signal(route.entry, say("trial.link-down"), proceed=False)
        ground.fault("block-link", end, on=False)
        ground.command(element_text("DAI", route.entry))
        expect_ends("neutral", say("trial.with-cancelled", route=route.id))
    for route in (each for each in exits[end] if each.kind == "train"):
        ground.command(set_text(line, [route]))
        ground.let_points_move()
        run = list(dict.fromkeys([line.berth(route.entry), *route.path.sections, *block.sections]))
        ground.run_a_train(run)
        ground.occupy(run[-1], on=False)
        expect_ends("sending" if route.restores else "neutral", say("trial.gone-through", route=route.id))
        if route.restores:
            ground.command(element_text("DAI", route.entry))
            expect_ends("neutral", say("trial.with-cancelled", route=route.id))


def detection(line: Line, section: str, ground: ProvingGround) -> None:
    near = [each.id for each in line.sections.values() if each.station == line.sections[section].station]
    for occupied in (True, False):
        ground.occupy(section, on=occupied)
        expect(
            ground.those("sections", near, "occupied") == ({section} if occupied else set()),
            say("trial.follows-the-field"),
        )


def point_machine(line: Line, points: str, ground: ProvingGround) -> None:
    throw, section = element_text("MA", points), line.points[points].section

    def expect_position(position: str, when: str) -> None:
        expect(
            ground.shown("points", points)["position"] == position,
            say("trial.points-lie", lie=term("position", position), when=when),
        )

    for start in ("normal", "reverse"):
        for kind in ("points-obstructed", "points-cranked"):
            ground.fault(kind, points)
            ground.command(throw)
            ground.wait(ground.rulebook.points_motor_cut_seconds)
            expect_position("unknown", say("trial.thrown-with", kind=term("fault", kind)))
            cut = [event.element for event in ground.railway.outbox.take_events() if event.type == "points-motor-cut"]
            expect(points in cut, say("trial.motor-cut"))
            ground.command(throw)
            ground.fault(kind, points, on=False)
            ground.let_points_move()
            expect_position(start, say("trial.sent-back"))
        for position in (other(start), start):
            ground.fault("points-cranked-over", points)
            expect_position("unknown", say("trial.crank-in"))
            ground.fault("points-cranked-over", points, on=False)
            expect_position(position, say("trial.wound-over"))
        ground.command(throw)
        ground.occupy(section)
        ground.let_points_move()
        expect_position(other(start), say("trial.mid-stroke"))
        ground.refused(throw)
        ground.occupy(section, on=False)


def turn_back(line: Line, name: str, ground: ProvingGround) -> None:
    tried = line.turn_backs[name]
    away, back = tried.away, tried.back
    ground.command(element_text("VA", name))
    for rival in line.turn_backs.values():
        if rival is not tried and rival.away.entry == away.entry:
            ground.refused(element_text("VA", rival.id))
    ground.expect_route(away.id, "idle", say("trial.until-train-there"))
    ground.occupy(line.berth(away.entry))
    ground.let_points_move()
    ground.expect_signal(away.entry, say("trial.platform-occupied"), proceed=True)
    ground.expect_route(back.id, "idle", say("trial.until-at-end"))
    ground.run_a_train([line.berth(away.entry), *away.path.sections])
    ground.wait(_A_WHILE)
    ground.expect_signal(back.entry, say("trial.after-first-move"), proceed=True)
    ground.run_a_train([line.berth(back.entry), *back.path.sections])
    ground.occupy([*back.path.sections][-1], on=False)
    ground.command(element_text("AVA", name))
    ground.occupy(line.berth(away.entry))
    ground.expect_route(away.id, "idle", say("trial.turn-back-ended"))


def blackout(line: Line, station: str, ground: ProvingGround) -> None:
    signals = [signal.id for signal in line.signals.values() if signal.station == station]
    route = next((each for each in line.routes.values() if each.station == station and each.kind == "train"), None)
    if route:
        ground.command(set_text(line, [route]))
    for on in (True, False):
        for kind in ("battery-failure", "generator-failure", "mains-failure"):
            ground.fault(kind, station, on=on)
        ground.wait(_A_WHILE)
        expect(ground.shown("stations", station)["alive"] != on, say("trial.dead-and-back"))
        expect(not (on and ground.those("signals", signals, "proceed")), say("trial.dark-without-power"))
    if route:
        ground.expect_route(route.id, "idle", say("trial.after-restart"))
        ground.command(set_text(line, [route]))
        ground.let_points_move()
        ground.expect_signal(route.entry, say("trial.set-after-restart"), proceed=True)


def voting(line: Line, station: str, ground: ProvingGround) -> None:
    signals = [signal.id for signal in line.signals.values() if signal.station == station]
    route = next((each for each in line.routes.values() if each.station == station and each.kind == "train"), None)
    for first, second in zip(PROCESSORS, (*PROCESSORS[1:], PROCESSORS[0]), strict=True):
        ground.fault(f"processor-{first}", station)
        expect(ground.shown("stations", station)["shut_out"] == [first], say("trial.shut-out", processor=first))
        if route:
            ground.command(set_text(line, [route]))
            ground.let_points_move()
            ground.expect_signal(route.entry, say("trial.two-processors"), proceed=True)
        ground.fault(f"processor-{second}", station)
        expect(not ground.those("signals", signals, "proceed"), say("trial.second-disagreement"))
        for name in (first, second):
            ground.fault(f"processor-{name}", station, on=False)
        ground.wait(_A_WHILE)
        expect(ground.shown("stations", station)["voting"] == "two-of-three", say("trial.vote-again"))
