"""On tests/lines/single.yaml."""

import pytest

from tests.bench import SINGLE

UP, DOWN = ("BBB:A2/1", "BBB:A1/1"), ("AAA:A2/2", "AAA:A1/2")


@pytest.fixture
def single(bench):
    return bench(SINGLE)


def ends(single):
    return tuple(single.entry("blocks", end)["state"] for end in ("AAA:BBB1", "BBB:AAA1"))


def open_signals(single):
    return tuple(signal for signal in UP + DOWN if single.aspect(signal) != "stop")


def test_the_block_is_taken_and_given_up_by_hand_and_never_both_ways(single):
    assert (ends(single), open_signals(single), single.why(UP[0])) == (("neutral", "neutral"), (), ["block-not-set"])
    single.command("B AAA BBB")
    assert (ends(single), open_signals(single)) == (("sending", "receiving"), UP)
    assert single.refusal("B BBB AAA1") == single.refusal("I BBB S2/1 AAA1") == ["block-against"]
    assert single.refusal("AB BBB AAA") == ["block-not-set"]
    single.command("AB AAA BBB", "B BBB AAA")
    assert open_signals(single) == DOWN


def test_an_exit_route_takes_it_and_cancelling_the_route_gives_it_up(single):
    single.command("I AAA S1/1 BBB1")
    assert (single.aspect("AAA:S1/1"), single.refusal("AB AAA BBB")[0]) == ("clear", "section-locked")
    single.command("DAI AAA S1/1")
    assert ends(single) == ("neutral", "neutral")


def test_it_holds_while_any_train_is_in_it_and_frees_itself_behind_the_last(single):
    for _ in range(2):
        single.run_until(lambda: not single.why("AAA:S1/1-BBB1") and single.route("AAA:S1/1-BBB1") == "idle")
        single.command("I AAA E'1 BBB1")
        single.profile(single.add_train("east"), 7.2)
        if "BBB:E'1-E1" not in single.railway.interlocking.memory.locks:
            single.command("I BBB E'1 EAST")
        assert single.refusal("B BBB AAA") == ["block-against"]
        single.run_until(lambda: single.route("BBB:S1/1-EAST") == "idle")
    assert ends(single) == ("neutral", "neutral")


def test_it_cannot_be_taken_over_an_occupied_section_or_against_the_neighbours_will(single):
    fault = single.occupy("BBB:CVA1/1")
    assert single.refusal("B AAA BBB") == single.refusal("I AAA S1/1 BBB1") == ["section-occupied"]
    single.repair(fault)
    single.command("PB BBB AAA")
    assert single.refusal("B AAA BBB") == ["block-refused"]
    single.special("APB BBB AAA")
    single.command("B AAA BBB")


def test_a_failed_link_freezes_the_direction_and_puts_its_signals_to_stop(single):
    single.command("I AAA S1/1 BBB1")
    fault = single.fault("block-link", "BBB:AAA1")
    assert (open_signals(single), single.why("AAA:S1/1")[0]) == ((), "block-link-down")
    single.command("DAI AAA S1/1")
    assert (ends(single), single.refusal("B BBB AAA")) == (("unknown", "unknown"), ["block-link-down"])
    single.repair(fault)
    assert ends(single) == ("neutral", "neutral")


def test_automatic_routing_crosses_two_trains_at_a_station(bench):
    single = bench(SINGLE, empty=False)
    single.advance(3600)
    assert [event.facts["train"] for event in single.events("train-left")] == ["1", "2"]


def test_taking_the_block_does_not_clear_the_exit_signal_ahead_of_its_points(single):
    single.command("I AAA S1/2 BBB1")
    assert [event for event in single.events("signal-aspect") if event.element == "AAA:S1/2"] == []
    single.advance(5)
    assert single.aspect("AAA:S1/2") == "caution"
