r"""Derqui:

E'1 - E1 - 7a ------------- 1 ------ S1 ------------- 10b - PIL1
             \                                        /
JCP2 ------- 7b - 8a - S2 - 2 --------------- 9b - 10a ---- E2 - E'2
                    \                         /
                     - S2/3 3 ---- S1/3 ---- 9a ---|
"""

from itertools import permutations

import pytest

from senalero.kernel.reasons import Refusal
from senalero.world.plan import control_table
from tests.bench import Bench, loaded_line

ROUTES = [route for route in control_table(loaded_line("san-martin").line) if route.set]


def test_a_signal_clears_only_once_its_points_have_moved(desk):
    desk.command("I DER E1 S1/3")
    desk.advance(4.999)
    assert (desk.route("DER:E1-S1/3"), desk.aspect("DER:E1")) == ("setting", "stop")
    assert desk.entry("points", "DER:7a")["position"] == "unknown"
    assert desk.why("DER:E1") == ["points-not-detected"] * 3
    desk.advance(0.001)
    assert (desk.route("DER:E1-S1/3"), desk.aspect("DER:E1")) == ("set", "caution")


@pytest.mark.clause("Pautas del señalamiento 28.6")
@pytest.mark.parametrize("route", ROUTES, ids=lambda route: route.id)
def test_a_route_moves_and_locks_its_points_flank_and_overlap_and_nothing_else(desk, route):
    named = route.points | route.flank | route.overlap_points
    needed = {end: lie for points, lie in named.items() for end in desk.line.points[points].with_partner}
    desk.command(*(f"{'AI' if lie == 'normal' else 'AN'} {points.replace(':', ' ')}" for points, lie in needed.items()))
    desk.advance(5)
    desk.command(route.set)
    if route.kind == "call-on":
        train = desk.occupy(desk.line.berth(route.entry))
    desk.advance(5)
    state = desk.state()
    assert state["signals"][route.entry]["proceed"]
    assert {name: entry["position"] for name, entry in state["points"].items() if entry["locked"]} == needed
    assert {name for name, entry in state["sections"].items() if entry["locked"]} == {*route.sections, *route.overlap}
    for points in needed:
        assert set(desk.refusal(f"MA {points.replace(':', ' ')}")) == {"points-locked"}
    if route.kind == "call-on":
        desk.repair(train)
    desk.command(route.cancel)
    assert not any(entry["locked"] for group in ("points", "sections") for entry in desk.state()[group].values())


@pytest.mark.clause("Pautas del señalamiento 28.5")
def test_two_routes_can_be_set_together_exactly_when_the_table_says_so():
    for first, second in permutations(
        [route for route in ROUTES if route.kind == "train" or route.station == "DER"], 2
    ):
        if first.station != second.station:
            continue
        bench = Bench()
        bench.command(first.set)
        try:
            bench.command(second.set)
        except Refusal as refusal:
            assert second.id in first.conflicts, (first.id, second.id, refusal.reasons)
        else:
            assert second.id not in first.conflicts
            bench.advance(5)
            assert all(bench.aspect(route.entry) != "stop" for route in (first, second) if route.kind != "call-on")
        assert bench.findings() == []


def test_a_crossover_protects_the_flank_of_both_main_lines():
    flank = {route.id: route.flank for route in ROUTES}
    assert flank["DER:E1-S1"] == {"DER:7b": "normal"}
    assert flank["DER:E2-S2"] == {"DER:10b": "normal", "DER:9a": "normal"}


def test_of_two_conflicting_commands_in_one_instant_the_first_wins(loop):
    loop.command("I AAA E1 S1/1")
    assert loop.refusal("I AAA E2 S2/1")[0] == "conflicting-route"
    assert (loop.aspect("AAA:E1"), loop.aspect("AAA:E2")) == ("caution", "stop")


def test_a_through_run_is_set_by_one_command(desk):
    desk.command("I DER E'1 PIL1")
    assert [desk.aspect(f"DER:{name}") for name in ("E'1", "E1", "S1")] == ["clear"] * 3


def test_a_through_run_is_set_whole_or_not_at_all(desk):
    desk.occupy("DER:CV10b")
    assert desk.refusal("I DER E'1 PIL1") == ["section-occupied"]
    assert desk.route("DER:E'1-E1") == desk.route("DER:E1-S1") == "idle"


@pytest.mark.clause("Pautas del señalamiento 28.7")
def test_points_do_not_move_in_an_occupied_section(desk):
    desk.occupy("DER:CV10b")
    assert desk.refusal("MA DER 10b") == desk.why("DER:10b") == ["points-occupied"]


def test_points_thrown_back_in_mid_stroke_take_a_whole_stroke(desk):
    desk.command("MA DER 7a")
    desk.advance(3)
    desk.command("MA DER 7a")
    desk.advance(4)
    assert desk.entry("points", "DER:7a")["position"] == "unknown"
    desk.advance(1)
    assert desk.entry("points", "DER:7a")["position"] == "normal"


def test_a_diverging_route_shows_no_better_than_caution(desk):
    desk.command("I DER S1/3 PIL1")
    desk.advance(5)
    assert desk.aspect("PIL:A2/1") != "stop"
    assert desk.aspect("DER:S1/3") == "caution"


def test_an_overlap_swings_to_follow_the_next_route(desk):
    desk.command("I DER E'1 E1", "I DER E1 S1/3")
    assert desk.aspect("DER:E'1") == "stop"
    desk.advance(5)
    assert desk.aspect("DER:E'1") == "advanced-caution"
    assert not desk.locked("DER:1")


def test_an_overlap_does_not_swing_in_the_face_of_a_train(desk):
    desk.command("I DER E'1 E1")
    desk.occupy("DER:CVA1/1")
    assert desk.refusal("I DER E1 S1/3") == ["overlap-held"]
    desk.command("I DER E1 S1")
    assert desk.aspect("DER:E'1") == "advanced-caution"
