import pytest


def stands(bench, number):
    bench.advance(10)
    bench.run_until(lambda: bench.train(number)["speed"] == 0)
    bench.advance(120)
    return bench.train(number)["track"], bench.train(number)["pk"]


@pytest.fixture
def at_derqui(desk):
    """A down train standing on track 2, its call made."""
    desk.command("I PIL E'2 DER2", "I DER E'2 S2")
    number = desk.add_train("through_down")
    desk.advance(1500)
    assert desk.train(number)["section"] == "DER:2"
    return number


def test_a_train_that_has_been_shunted_to_a_buffer_stop_says_so(desk):
    desk.command("I JCP E1 DER1", "I DER E'1 S1/3")
    train = desk.add_train("through_up")
    desk.advance(1500)
    desk.command("M DER S1/3 T3b")
    stands(desk, train)
    assert desk.why(train) == ["train-at-buffer-stop"]


def test_a_train_shunts_out_to_the_limit_changes_ends_and_comes_back_into_another_track(desk, at_derqui):
    desk.command("M DER S2 L2")
    assert desk.aspect("DER:S2") == "shunt"
    assert max(speed for pk, speed in desk.profile(at_derqui, 47.95) if pk < 48.5) == 15
    assert stands(desk, at_derqui) == ("2", 47.91)
    desk.command(f"INV {desk.train(at_derqui)['section'].replace(':', ' ')}")
    assert stands(desk, at_derqui) == ("2", 48.19)
    desk.command("M DER M1 S1/3")
    assert stands(desk, at_derqui) == ("DER:3", 48.77)
    assert not any(entry["locked"] for entry in desk.state()["sections"].values())
    desk.command("I DER S1/3 PIL1")
    assert max(speed for _, speed in desk.profile(at_derqui, 52)) > 45


def test_a_train_is_divided_and_one_part_shunts_away_alone(desk, at_derqui):
    desk.command("COR DER 2", "M DER S2 L2")
    assert {number: train["length"] for number, train in desk.state()["trains"].items()} == {at_derqui: 84, "95001": 84}
    stands(desk, at_derqui)
    assert desk.route("DER:S2-L2.M") == "idle"
    assert desk.refusal("ACO DER 2") == ["nothing-to-couple"]
    assert desk.train("95001")["section"] == "DER:2"


def test_a_moving_train_takes_no_shunt_aspect_until_it_has_stopped(desk):
    desk.command("I PIL E'2 DER2", "I DER E'2 E2", "M DER E2 S2")
    samples = desk.profile(desk.add_train("through_down"), 49.1)
    assert min(speed for pk, speed in samples if pk < 49.25) < 2


@pytest.mark.clause("Pautas del señalamiento 16.4")
def test_a_train_is_called_on_into_an_occupied_platform_and_coupled(loop):
    loop.command("I AAA E1 S1/1")
    first = loop.add_train("east")
    loop.advance(600)
    assert loop.refusal("I AAA E1 S1/1") == ["section-occupied"]
    loop.command("R AAA E1 S1/1")
    assert loop.why("AAA:E1") == ["no-train-to-call"]
    second = loop.add_train("east")
    assert max(speed for pk, speed in loop.profile(second, 3.07) if pk > 2.39) == 15
    assert stands(loop, second) == ("1", 3.08)
    loop.command("ACO AAA 1", "I AAA S1/1 EAST")
    assert {number: train["length"] for number, train in loop.state()["trains"].items()} == {first: 202}
    loop.run_until(lambda: loop.events("train-left"))


@pytest.mark.clause("Pautas del señalamiento 28.11")
def test_a_shunt_locks_the_points_within_50_m_of_its_end_and_no_others(desk):
    routes = desk.line.routes
    assert routes["PIL:M1-S1/2.M"].overlap.points == {"PIL:24a": "normal"}
    assert routes["PIL:E1-S1.M"].overlap.points == {}


def test_a_shunt_against_the_traffic_holds_the_block_signal_but_not_in_a_trains_face(desk):
    approaching = desk.occupy("VAS:2")
    assert desk.refusal("M DER M3 L1") == ["train-approaching"]
    desk.repair(approaching)
    desk.command("M DER M3 L1")
    assert desk.why("DER:A1/2") == ["section-locked"]
    desk.command("DAI DER M3")
    assert desk.aspect("DER:A1/2") == "caution"


def test_a_crew_refuses_to_turn_a_train_to_face_no_signal(desk):
    desk.command("I JCP E1 DER1", "CS DER A2/1")
    desk.add_train("through_up")
    assert desk.refusal("INV JCP CV1/38.6") == ["no-train-standing"]
    desk.advance(1200)
    assert desk.refusal("INV SYV 1") == ["no-signal-behind"]
