import pytest

BLOCK = ["DER:A4/1", "DER:A3/1", "DER:A2/1", "DER:A1/1"]


@pytest.mark.clause("Pautas del señalamiento 11.1")
def test_block_signals_stand_at_proceed_and_station_signals_at_stop(desk):
    assert [desk.aspect(signal) for signal in BLOCK] == ["clear", "clear", "advanced-caution", "caution"]
    assert desk.aspect("DER:E'1") == "stop"
    assert desk.why("DER:E'1") == ["no-route"]


@pytest.mark.clause("Pautas del señalamiento 27")
def test_behind_a_train_stand_two_signals_at_danger_then_caution_then_advanced_caution(desk):
    desk.command("I DER E'1 PIL1")
    fault = desk.occupy("DER:CVA1/1")
    assert [desk.aspect(signal) for signal in BLOCK] == ["advanced-caution", "caution", "stop", "stop"]
    assert (desk.why("DER:A1/1"), desk.why("DER:A2/1")) == (["section-occupied"], ["overlap-occupied"])
    desk.repair(fault)
    assert {desk.aspect(signal) for signal in BLOCK} == {"clear"}


@pytest.mark.parametrize(
    ("fault", "element", "reason"),
    [
        ("occupy", "DER:CV7a", "section-occupied"),
        ("occupy", "DER:1", "section-occupied"),
        ("occupy", "DER:CV10b", "overlap-occupied"),
        ("blind", "DER:7a", "points-not-detected"),
        ("blind", "DER:7b", "points-not-detected"),
        ("blind", "DER:10b", "points-not-detected"),
    ],
)
def test_a_signal_put_back_by_a_fault_stays_at_stop_until_commanded(desk, fault, element, reason):
    desk.command("I DER E1 S1")
    injected = getattr(desk, fault)(element)
    assert desk.why("DER:E1") == [reason, f"closed-by-{reason}"]
    desk.repair(injected)
    desk.advance(600)
    assert (desk.aspect("DER:E1"), desk.route("DER:E1-S1")) == ("stop", "set")
    desk.command("I DER E1 S1")
    assert desk.aspect("DER:E1") == "caution"


def test_a_route_waits_for_its_overlap_to_clear(desk):
    fault = desk.occupy("DER:CV10b")
    desk.command("I DER E1 S1")
    assert desk.why("DER:E1") == ["overlap-occupied"]
    desk.repair(fault)
    assert desk.aspect("DER:E1") == "caution"


def test_cs_closes_the_signal_and_keeps_the_route(desk):
    desk.command("I DER E'1 S1", "CS DER E1")
    assert (desk.why("DER:E1"), desk.aspect("DER:E'1")) == (["closed-by-command"], "caution")
    assert set(desk.refusal("MA DER 7b")) == {"points-locked"}
    desk.command("I DER E1 S1")
    assert desk.aspect("DER:E1") == "caution"


def test_a_block_signal_takes_only_cs_and_nps(desk):
    desk.command("CS DER A3/1")
    assert (desk.why("DER:A3/1"), desk.aspect("DER:A4/1")) == (["block-signal-held"], "caution")
    assert desk.refusal("DAI DER A3/1") == desk.refusal("I DER A3/1 A2/1") == ["automatic-signal"]
    desk.command("NPS DER A3/1")
    assert desk.aspect("DER:A3/1") == "clear"
    assert desk.refusal("NPS DER A3/1") == ["signal-not-held"]


def test_a_fleeted_signal_reopens_after_each_train_until_asa(loop):
    loop.command("I AAA E1 EAST", "SA AAA E1", "SA AAA S1/1")
    for passed in (1, 2):
        loop.add_train("east")
        loop.run_until(lambda passed=passed: len(loop.events("train-left")) == passed)
        assert loop.aspect("AAA:E1") == "clear"
    loop.add_train("east")
    loop.run_until(lambda: loop.entry("sections", "AAA:1")["occupied"])
    assert loop.locked("AAA:CV11")
    loop.command("ASA AAA E1", "ASA AAA S1/1")
    loop.advance(300)
    assert loop.route("AAA:E1-S1/1") == loop.route("AAA:S1/1-EAST") == "idle"
    assert loop.events("train-stopped") == []


def test_fleeting_needs_a_route(loop):
    assert loop.refusal("SA AAA E1") == ["no-route"]
