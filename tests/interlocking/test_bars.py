import pytest

from senalero.assurance.railway import Railway
from senalero.world.views import state_at


@pytest.mark.parametrize(
    ("bar", "lift", "reason", "still_allowed"),
    [
        ("BS DER E1", "ABS DER E1", "barred-origin", "I DER E'1 E1"),
        ("BD DER S1/3", "ABD DER S1/3", "barred-destination", "I DER E1 S1"),
        ("BA DER 7b", "ABA DER 7b", "barred-moving", "I DER E1 S1"),
        ("BIA DER 8a", "DIA DER 8a", "barred-passage", "I DER E1 S1"),
        ("BV DER 3", "ABV DER 3", "barred-passage", "I DER E1 S1"),
        ("BCA DER", "DCA DER", "barred-route-points", "MA DER 9a"),
    ],
)
def test_a_bar_refuses_what_it_names_and_no_more_until_a_special_command_lifts_it(
    desk, bar, lift, reason, still_allowed
):
    desk.command(bar)
    assert set(desk.refusal("I DER E1 S1/3")) == {reason}
    desk.command(still_allowed)
    if still_allowed == "I DER E1 S1":
        desk.command("DAI DER E1")
    desk.special(lift)
    desk.command("I DER E1 S1/3")
    assert desk.refusal(lift) == ["not-barred"]


def test_a_bar_leaves_a_cleared_signal_alone_and_keeps_a_fleeted_one_from_reopening(loop):
    loop.command("I AAA E1 EAST", "SA AAA E1", "BV AAA 1")
    assert loop.aspect("AAA:E1") == "clear"
    loop.add_train("east")
    loop.run_until(lambda: loop.events("train-left"))
    assert loop.why("AAA:E1") == ["barred-passage"]
    loop.special("ABV AAA 1")
    assert loop.aspect("AAA:E1") == "caution"


def test_a_signal_that_had_cleared_and_waits_to_clear_again_obeys_a_bar(loop):
    loop.command("I AAA E1 S1/1")
    fault = loop.blind("AAA:11")
    loop.command("I AAA E1 S1/1", "BV AAA CV11")
    loop.repair(fault)
    loop.advance(10)
    assert (loop.aspect("AAA:E1"), loop.why("AAA:E1")) == ("stop", ["barred-passage"])
    loop.special("ABV AAA CV11")
    assert loop.aspect("AAA:E1") == "caution"


def test_a_barred_line_section_holds_its_block_signal_and_no_driver_presumes_a_failure(live):
    live.command("BTV DER CVA2/1")
    live.advance(1800)
    assert (live.why("DER:A2/1"), live.train("3001")["pk"] < 44.8) == (["barred-passage"], True)


def test_automatic_routing_obeys_a_bar_and_goes_on_when_it_is_lifted(live):
    live.command("BV DER 1")
    live.advance(1200)
    assert live.train("3001")["pk"] == 47.09
    live.special("ABV DER 1")
    live.run_until(lambda: live.train("3001")["pk"] > 49)


def test_bars_and_closed_block_signals_outlive_a_safe_restart(desk):
    desk.command("BS DER E1", "CS DER A3/1")
    desk.railway = Railway.restart(desk.loaded, desk.railway.settings, state_at(desk.state(), desk.now), 0)
    assert (desk.refusal("I DER E1 S1"), desk.why("DER:A3/1")) == (["barred-origin"], ["block-signal-held"])
