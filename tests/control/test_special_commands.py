import pytest

from senalero.kernel.reasons import Refusal
from senalero.world.orders import TypeCommand


@pytest.fixture
def asked(desk):
    desk.command("BS DER E1", "ABS DER E1")
    assert desk.entry("stations", "DER")["pending"]["text"] == "ABS DER E1"
    return desk


def test_a_special_command_does_nothing_until_it_is_confirmed(asked):
    asked.advance(29.999)
    assert asked.state()["bars"]
    asked.command("ME DER")
    assert asked.state()["bars"] == {}


@pytest.mark.parametrize("what_happens", ["time", "BL DER", "MA DER 7a"])
def test_it_lapses_with_time_with_bl_or_with_another_command_there(asked, what_happens):
    asked.advance(30) if what_happens == "time" else asked.command(what_happens)
    assert asked.refusal("ME DER") == ["nothing-pending"]
    assert asked.state()["bars"]


def test_it_outlasts_other_stations_commands_and_automatic_ones(asked):
    asked.command("MA PIL 19")
    asked.railway.apply(TypeCommand("I DER E2 S2"), "auto")
    asked.command("ME DER")


def test_only_whoever_asked_may_confirm(asked):
    with pytest.raises(Refusal, match="not-your-special"):
        asked.railway.apply(TypeCommand("ME DER"), "someone else")


def test_it_is_tested_again_when_it_is_confirmed(desk):
    desk.command("MAE DER 7a")
    desk.railway.apply(TypeCommand("I DER E1 S1"), "auto")
    assert set(desk.refusal("ME DER")) == {"points-locked"}


def test_a_stored_route_is_set_as_soon_as_it_can_be_and_once(desk):
    desk.command("I DER E2 S2", "ID DER E1 S1/3")
    assert desk.why("DER:E1")[:3] == ["no-route", "route-stored", "conflicting-route"]
    desk.command("DAI DER E2")
    assert desk.route("DER:E1-S1/3") == "setting"
    desk.command("DAI DER E1")
    assert desk.route("DER:E1-S1/3") == "idle"


def test_dai_drops_a_stored_route(desk):
    desk.command("I DER E2 S2", "ID DER E1 S1/3", "DAI DER E1", "DAI DER E2")
    assert desk.route("DER:E1-S1/3") == "idle"


def test_a_route_is_set_for_each_approaching_train_until_afa(loop):
    loop.command("FAI AAA E1 EAST")
    assert loop.route("AAA:E1-S1/1") == "idle"
    for passed in (1, 2):
        loop.add_train("east")
        loop.run_until(lambda passed=passed: len(loop.events("train-left")) == passed)
    loop.command("AFA AAA E1")
    loop.add_train("east")
    assert loop.route("AAA:E1-S1/1") == "idle"


def test_setting_on_approach_does_not_undo_a_cancellation(loop):
    loop.command("FAI AAA E1 S1/1")
    loop.add_train("east")
    loop.command("DAI AAA E1")
    loop.advance(600)
    assert loop.route("AAA:E1-S1/1") == "idle"
