r"""
                  S2/2 ----- 2 ----- S1/2
                /                         \
WEST -- E1 -- 11 - S2/1 ---- 1 ---- S1/1 - 12 -- E2 -- EAST
"""

import pytest

APPROACH = "AAA:CV1/0"


def occupied(bench, section):
    return bench.entry("sections", section)["occupied"]


def test_cancelling_with_no_train_near_releases_at_once(loop):
    loop.command("I AAA E1 S1/1", "DAI AAA E1", "MA AAA 11")
    assert (loop.route("AAA:E1-S1/1"), loop.aspect("AAA:E1")) == ("idle", "stop")


@pytest.mark.clause("Pautas del señalamiento 28.10")
def test_cancelling_with_a_train_approaching_holds_the_points_for_90_s(loop):
    loop.command("I AAA E1 S1/1")
    loop.occupy(APPROACH)
    loop.command("DAI AAA E1")
    assert (loop.route("AAA:E1-S1/1"), loop.why("AAA:E1")) == ("releasing", ["route-cancelling"])
    loop.advance(89.999)
    assert loop.refusal("MA AAA 11") == ["points-locked"]
    loop.advance(0.001)
    loop.command("MA AAA 11")


def test_closing_the_signal_first_does_not_escape_approach_locking(loop):
    loop.command("I AAA E1 S1/1")
    loop.occupy(APPROACH)
    loop.command("CS AAA E1", "DAI AAA E1")
    assert loop.route("AAA:E1-S1/1") == "releasing"


def test_setting_the_route_again_while_it_cannot_clear_does_not_escape_it_either(loop):
    loop.command("I AAA E1 S1/1")
    loop.occupy(APPROACH)
    loop.blind("AAA:11")
    loop.command("I AAA E1 S1/1", "DAI AAA E1")
    assert loop.route("AAA:E1-S1/1") == "releasing"


def test_a_signal_that_never_cleared_is_not_approach_locked(loop):
    loop.occupy(APPROACH)
    loop.command("I AAA E1 S1/2", "DAI AAA E1")
    assert loop.route("AAA:E1-S1/2") == "idle"


def test_the_approach_reaches_back_along_set_routes_but_not_past_a_signal_at_stop(desk):
    desk.occupy("DER:CVA1/1")
    desk.command("I DER E1 S1", "DAI DER E1")
    assert desk.route("DER:E1-S1") == "idle"
    desk.command("I DER E'1 S1", "DAI DER E1")
    assert desk.route("DER:E1-S1") == "releasing"


def test_setting_the_route_again_stops_the_timer_and_reopens(loop):
    loop.command("I AAA E1 S1/1")
    loop.occupy(APPROACH)
    loop.command("DAI AAA E1", "I AAA E1 S1/1")
    loop.advance(200)
    assert (loop.route("AAA:E1-S1/1"), loop.aspect("AAA:E1")) == ("set", "caution")


def test_a_train_that_cannot_stop_keeps_its_route_and_is_the_operators_incident(loop):
    loop.command("I AAA E1 EAST")
    number = loop.add_train("east")
    loop.profile(number, 2.3)
    loop.command("DAI AAA E1")
    loop.advance(100)
    assert (loop.route("AAA:E1-S1/1"), loop.train(number)["speed"]) == ("in-use", 0)
    assert loop.refusal("MA AAA 11")[0] == "points-locked"
    assert [(e.facts["finding"], e.facts["brought_by"]) for e in loop.events("incident")] == [
        ("passed-at-stop", "operator")
    ]
    assert max(speed for _, speed in loop.profile(number, 3.19)) == 15


@pytest.mark.clause("Pautas del señalamiento 13")
@pytest.mark.clause("Pautas del señalamiento 28.8")
@pytest.mark.clause("Pautas del señalamiento 28.9")
def test_a_train_replaces_its_signal_and_releases_each_section_as_its_tail_leaves(loop):
    loop.command("I AAA E1 S1/2")
    loop.add_train("east")
    loop.run_until(lambda: occupied(loop, "AAA:CV11"))
    assert loop.why("AAA:E1") == loop.refusal("DAI AAA E1") == ["route-in-use"]
    loop.run_until(lambda: occupied(loop, "AAA:2"))
    assert loop.locked("AAA:CV11")
    loop.run_until(lambda: not occupied(loop, "AAA:CV11"))
    assert not loop.locked("AAA:CV11")
    assert loop.refusal("MA AAA 12") == ["points-locked"]
    loop.command("MA AAA 11")
    assert loop.aspect("AAA:E1") == "stop"


def test_the_overlap_is_released_once_the_train_has_had_time_to_stop(loop):
    loop.command("I AAA E1 S1/2")
    number = loop.add_train("east")
    loop.run_until(lambda: loop.route("AAA:E1-S1/2") == "idle")
    assert (loop.train(number)["speed"], loop.locked("AAA:CV12")) == (0, False)


def test_occupations_out_of_sequence_release_nothing(loop):
    loop.command("I AAA E1 S1/1")
    for section in ("AAA:1", "AAA:CV11", "AAA:1"):
        loop.repair(loop.occupy(section))
    assert loop.locked("AAA:CV11")
    assert loop.route("AAA:E1-S1/1") == "set"


@pytest.mark.parametrize(("way_out", "state"), [("I AAA E1 S1/1", "set"), ("DAI AAA E1", "idle")])
def test_a_route_left_in_use_by_a_passing_fault_has_a_way_out(loop, way_out, state):
    loop.command("I AAA E1 S1/1")
    loop.occupy(APPROACH)
    loop.repair(loop.occupy("AAA:CV11"))
    assert loop.route("AAA:E1-S1/1") == "in-use"
    loop.command(way_out)
    loop.advance(90)
    assert loop.route("AAA:E1-S1/1") == state


def test_a_train_longer_than_its_platform_holds_the_sections_behind_and_goes_on(loop):
    loop.command("I AAA E1 S1/2")
    loop.add_train("long")
    loop.advance(900)
    assert loop.locked("AAA:CV11")
    assert loop.refusal("MA AAA 11") == ["points-locked", "points-occupied"]
    loop.command("I AAA S1/2 EAST")
    loop.run_until(lambda: loop.events("train-left"))
    assert {entry["state"] for entry in loop.state()["routes"].values()} == {"idle"}
