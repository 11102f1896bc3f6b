"""Emergency stops, and level 2 when its parts fail."""

import pytest

from senalero.assurance.railway import Railway
from senalero.etcs.trackside.audit import audit
from tests.bench import LEVEL_2
from tests.etcs.radio import THROUGH
from tests.etcs.storm import set_again, storm
from tests.etcs.workings import brakings, group_of, modes, nas, recorded, sent, variant


def stops(desk):
    return [event.facts["stopped_for"] for event in desk.events("emergency-stop")]


@nas("3.3.6.1", "3.3.6.3")
def test_a_closed_signal_brings_a_conditional_stop_which_is_revoked_once_answered(listen):
    desk = listen(*THROUGH)
    train = desk.run("fast", 10)
    desk.command("DAI AAA E1")
    desk.advance(5)
    stop, answer, revocation = desk.heard(15, 16, 147, 18)
    assert (desk.pk(stop, stop.values["D_EMERGENCYSTOP"]), answer.values["Q_EMERGENCYSTOP"]) == (19, 0)
    assert (revocation.number, revocation.values["NID_EM"]) == (18, stop.values["NID_EM"])
    assert (18.9 < desk.stand(train) < 19, brakings(desk), desk.told(train)["authority"]["pk"]) == (True, [], 19)


@nas("3.3.6.2")
def test_a_refused_stop_becomes_unconditional(listen):
    desk = listen(*THROUGH)
    train = desk.run("fast", 18.9)
    desk.fault("radio-lost", train, 3)
    desk.command("CS AAA E1")
    desk.advance(10)
    assert [each.values["Q_EMERGENCYSTOP"] for each in desk.heard(147)][:2] == [1, 2]
    assert (stops(desk), desk.train(train)["mode"]) == (["stop-refused"], "TR")
    assert desk.told(train)["attention"] == ["emergency-stop", "tripped"]
    desk.profile(train, 32)
    assert modes(desk, train)[-4:] == ["TR", "PT", "SR", "FS"]


def test_a_train_that_closes_its_own_signals_is_sent_no_stop(journey):
    assert journey.heard(15, 16) == []


@nas("3.3.11.1", "3.3.11.2")
@pytest.mark.parametrize("cause", ["emergency-release", "points-lost", "detector"])
def test_unconditional_stops(listen, cause):
    desk = listen("I AAA E1 S3")
    train = desk.run("fast", 19.05)
    if cause == "emergency-release":
        desk.special("DEI AAA S3")
    else:
        desk.blind("AAA:11") if cause == "points-lost" else desk.fault("object-fallen", "DCO")
    desk.advance(2)
    assert (stops(desk), brakings(desk), desk.train(train)["mode"]) == (
        [cause],
        [("emergency", "emergency-stop")],
        "TR",
    )


def test_the_approach_is_locked_for_as_far_back_as_an_authority_reaches(listen):
    desk = listen(*THROUGH)
    train = desk.add_train("fast")
    desk.run_until(lambda: any(desk.end_of(each) > 19 for each in desk.heard(3)))
    desk.fault("radio-lost", train)
    desk.command("DAI AAA E1")
    desk.advance(239)
    assert (desk.route("AAA:E1-S1"), desk.train(train)["speed"], desk.train(train)["pk"] < 19) == ("releasing", 0, True)
    desk.advance(1)
    assert desk.route("AAA:E1-S1") == "idle"


@nas("3.10.1.3")
def test_without_radio_a_train_brakes_after_20_s_and_the_rbc_keeps_it_for_5_minutes(listen):
    desk = listen(*THROUGH)
    train = desk.run("fast", 8)
    desk.advance(1)
    desk.fault("radio-lost", train)
    heard, spoke = desk.told(train)["heard_at"], desk.heard(3, 24)[-1].time
    desk.advance(heard + 19.9 - desk.now / 1000)
    assert desk.told(train)["attention"] == []
    desk.advance(279)
    assert (desk.told(train)["attention"], brakings(desk)) == (["radio-lost"], [("service", "no-contact")])
    assert desk.events("intervention")[0].time / 1000 == pytest.approx(spoke + 20, abs=0.02)
    desk.advance(2)
    assert "level_2" not in desk.entry("trains", train, "desk")
    desk.profile(train, 16)
    assert (desk.levels(train)[-1], modes(desk, train)[-1]) == ("1", "FS")


def test_a_short_radio_hole_goes_unnoticed_and_the_brake_of_a_longer_one_is_released(listen):
    desk = listen(*THROUGH)
    train = desk.run("fast", 8)
    desk.fault("radio-lost", train, 7)
    desk.advance(40)
    assert brakings(desk) == []
    desk.fault("radio-hole", "AAA:CV251/1")
    assert min(speed for pk, speed in desk.profile(train, 40) if pk > 25) > 100
    assert (brakings(desk), modes(desk, train)[-1], desk.levels(train)[-1]) == ([("service", "no-contact")], "FS", "2")


@nas("3.10.1.4", "3.10.1.5")
@pytest.mark.parametrize(
    ("kind", "element"), [("rbc-link", "BBB"), ("rbc-neighbour-link", "RBC1"), ("rbc-failed", "RBC2")]
)
def test_what_an_rbc_cannot_see_it_takes_to_be_at_stop(listen, kind, element):
    desk = listen(*THROUGH)
    train = desk.run("fast", 22.5)
    assert desk.told(train)["next_rbc"] == "RBC2"
    desk.fault(kind, element)
    desk.advance(4)
    assert (desk.told(train)["authority"]["pk"], len(desk.heard(15)), desk.heard(16)) == (31, 1, [])
    assert 30.9 < desk.stand(train) < 31


@nas("3.10.1.6", "3.10.1.7")
def test_a_restarted_rbc_supervises_nobody_until_it_is_authorised_with_its_restrictions(listen):
    desk = listen("I AAA S3 251/1")
    desk.restrict("1", 23, 23.5, 80)
    assert desk.refusal("ARBC AAA") == ["rbc-working"]
    fault = desk.fault("rbc-failed", "RBC1")
    train = desk.add_train("local")
    assert desk.refusal("ARBC AAA") == ["rbc-failed"]
    desk.repair(fault)
    desk.advance(25)
    assert (desk.told(train)["attention"], desk.heard(2, 3, 24)) == (["unauthorised"], [])
    desk.special("ARBC AAA")
    desk.profile(train, 21)
    assert 5 * desk.heard(3)[0].packets[65][0]["V_TSR"] == 80
    assert (desk.told(train)["attention"], desk.events("authentication-failed")) == ([], [])


@nas("3.10.1.1", "3.1.1.2.2", "3.10.1.8")
def test_no_failure_of_level_1_disturbs_level_2(listen):
    desk = listen(*THROUGH)
    for signal in ("AAA:E'1", "AAA:E1", "AAA:S1", "BBB:E3"):
        desk.fault("leu-failed", signal)
    desk.fault("balise-failed", group_of(desk.line, "BBB:E'3").id)
    desk.fault("balises-missing", group_of(desk.line, "AAA:91/1", "relocation").id)
    train = desk.run("fast", 50)
    assert (brakings(desk), desk.levels(train), desk.train(train)["speed"] > 295) == ([], ["STM", "2"], True)
    assert recorded(desk, train, "group-missed")


@nas("3.11.1.1", "3.11.1.2", "3.1.1.2.4.1")
def test_a_failed_lamp_matters_only_if_it_leaves_the_signal_at_stop(listen):
    desk = listen(*THROUGH)
    desk.fault("lamp-green", "AAA:E1")
    train = desk.run("fast", 10)
    assert desk.told(train)["authority"]["pk"] > 19
    for lamp in set(desk.line.signals["AAA:E1"].lamps) & {"yellow", "blue"}:
        desk.fault(f"lamp-{lamp}", "AAA:E1")
    desk.advance(4)
    assert desk.told(train)["authority"]["pk"] == 19
    assert (sent(desk, "AAA:E1")[137][0]["Q_SRSTOP"], sent(desk, "AAA:E1")[132][0]["Q_ASPECT"]) == (0, 0)


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ("zone_2_seconds: 240", "zone_2_seconds: 120", "DAI releases after 120 s"),
        ("emergency_release_seconds: 360", "emergency_release_seconds: 100", "DEI releases after 100 s"),
        ("high_speed: true", "high_speed: true, national_values: { T_NVCONTACT: 255 }", "may run on for ever"),
        ("metres: 20000", "metres: 5000", "no authority is longer"),
        ('B1: { track: "1", pk: 3,', 'B1: { track: "1", pk: 1.5,', "to reach the RBC before it"),
    ],
)
def test_check_warns_of_what_does_not_outlast_radio_loss(tmp_path, old, new, told):
    for changes, is_told in (([], False), ([(old, new)], True)):
        audit(loaded := variant(tmp_path, *changes, of=LEVEL_2))
        assert (told in " ".join(map(str, loaded.warnings))) == is_told


def test_the_referee_finds_an_authority_that_outlives_its_route(tmp_path, bench):
    deaf = ("high_speed: true", "high_speed: true, national_values: { T_NVCONTACT: 255 }")
    desk = type(bench())(variant(tmp_path, deaf, of=LEVEL_2))
    desk.command(*THROUGH)
    desk.restrict("1", 12, 18, 40)
    desk.profile(train := desk.add_train("fast"), 13)
    desk.fault("radio-lost", train)
    desk.command("DAI AAA E1")
    desk.advance(239)
    assert desk.findings() == []
    desk.advance(2)
    assert desk.findings() == ["authority-over-unlocked-track"]


@pytest.mark.parametrize("seed", range(8))
def test_the_referee_finds_nothing_in_a_storm_and_every_train_gets_away(seed):
    desk = storm(LEVEL_2, seed)
    caught = set(desk.railway.traffic.trains)
    for _ in range(20):
        if caught & set(desk.railway.traffic.trains):
            set_again(desk)
            desk.advance(300)
    assert (desk.findings(), caught & set(desk.railway.traffic.trains)) == ([], set())
    assert not any(unit.radio.stops for unit in desk.railway.etcs.fleet.states().values() if unit.level != "2")


def test_a_checkpoint_in_mid_handover_goes_on_identically(bench):
    desk = bench(LEVEL_2, empty=False)
    desk.fault("radio-poor", "RBC2")
    desk.run_until(lambda: desk.train("1") and desk.train("1")["pk"] > 30)
    copy = Railway.restore(desk.loaded, desk.railway.settings, desk.railway.checkpoint())
    desk.advance(200)
    copy.clock.run_until(desk.now)
    assert copy.checkpoint() == desk.railway.checkpoint()


def test_a_train_that_misses_the_change_to_level_1_makes_it_at_the_next_signal(listen):
    desk = listen(*THROUGH)
    desk.fault("leu-failed", "CCC:B9")
    train = desk.run("fast", 61)
    assert (desk.levels(train), brakings(desk)) == (["STM", "2", "1"], [("service", "bad-telegram")])


def test_a_train_that_waits_for_its_first_authority_reports_no_more_often_than_any(listen):
    desk = listen(line="madrid-zaragoza")
    desk.add_train("direct1")
    desk.advance(400)
    assert len(desk.heard(132, 136, since=desk.now / 1000 - 160)) == 20


def test_a_stop_that_a_failed_rbc_never_revoked_does_not_keep_a_train_out_of_level_2(listen):
    desk = listen(*THROUGH)
    train = desk.run("fast", 8)
    desk.command("CS AAA E'1")
    desk.run_until(lambda: desk.railway.etcs.fleet.units[train].state.radio.stops)
    desk.fault("rbc-failed", "RBC1", 5)
    desk.advance(10)
    assert (desk.told(train)["attention"], desk.train(train)["protection"]) == (["radio-lost"], "etcs-2")
    desk.special("ARBC AAA")
    desk.command("NPS AAA E'1")
    desk.advance(40)
    assert desk.told(train)["attention"] == ["unsupervised"]
    desk.profile(train, 25)
    assert (desk.levels(train)[-1], desk.train(train)["mode"]) == ("2", "FS")


def test_in_sr_a_closed_board_holds_a_train_until_it_is_authorised(listen):
    desk = listen(*THROUGH)
    train = desk.run("fast", 4)
    desk.command("CS AAA 91/1", "CS AAA 121/1")
    for board, pk in (("91/1", 9), ("121/1", 12)):
        desk.advance(600)
        assert pk - 0.1 < desk.train(train)["pk"] < pk
        desk.special(f"AUT AAA {board}")
    desk.profile(train, 16)
    assert modes(desk, train)[-2:] == ["SR", "FS"]


def test_aut_takes_a_train_over_a_border_whose_link_is_down_and_the_next_rbc_takes_it_up(listen):
    desk = listen(*THROUGH)
    desk.fault("rbc-neighbour-link", "RBC1")
    train = desk.run("fast", 20)
    assert 30.9 < desk.stand(train) < 31
    desk.advance(10)
    desk.special("AUT BBB P1")
    desk.profile(train, 35)
    assert (desk.told(train)["rbc"], desk.train(train)["mode"]) == ("RBC2", "FS")


def test_a_train_that_an_rbc_failure_stops_near_a_board_draws_up_to_it_for_a_new_authority(listen, tmp_path):
    desk = listen(*THROUGH, line=variant(tmp_path, ("to: 15, longest: 3", "to: 15, longest: 1"), of=LEVEL_2))
    train = desk.run("fast", 6.1)
    desk.fault("rbc-failed", "RBC1", 5)
    assert 0.05 < 10 - desk.stand(train) < 0.07
    desk.special("ARBC AAA")
    assert desk.why(train) == ["train-restarting"]
    desk.advance(150)
    assert (modes(desk, train)[-3:], desk.train(train)["pk"] > 10) == (["SB", "SR", "FS"], True)


def test_the_referee_allows_for_what_an_odometer_has_lost_since_its_last_group_and_no_more(listen):
    desk = listen()
    for group in (each for each in desk.line.balises.values() if 15.5 < each.pk < 18.9):
        desk.fault("balises-missing", group.id)
    number = desk.run("fast", 14)
    train, authorities = desk.railway.traffic.trains[number], desk.railway.referee._authorities
    unit = desk.railway.etcs.fleet.units[number].state
    unit.offset += train.piece.at(desk.now)[0] * (train.cab.wheel - 0.985)
    train.cab.wheel = 0.985
    desk.profile(number, 18.5)
    assert train.cab.authority_ends - train.piece.at(desk.now)[0] > (19 - desk.train(number)["pk"]) * 1000 + 40
    assert authorities.first_unlocked(train) == ""
    train.cab.authority_ends += 140
    assert authorities.first_unlocked(train) == next(iter(desk.line.routes["AAA:E1-S1"].path.sections))
