"""Restrictions from the desk to the LEUs and RBCs, and those that detectors and plans ask for."""

import pytest

from senalero.assurance.railway import Railway
from senalero.control.restrictions import Terms
from senalero.kernel.reasons import Refusal
from senalero.line.places import Places
from senalero.world.cover import cover_of
from senalero.world.orders import AuthoriseTsrs, ImportTsrs, StepTsr
from tests.bench import LEVEL_2, loaded_line
from tests.etcs.radio import THROUGH, Listener
from tests.etcs.workings import brakings, nas, sent

HOUR = 3600


@pytest.fixture
def desk():
    made = Listener(LEVEL_2, *THROUGH)
    made.advance(7)
    yield made
    assert made.findings() == []


def cover(desk, name):
    return cover_of(desk.railway, desk.railway.restrictions.register.live[name], name)


def speeds_at(desk, signal):
    return sorted(5 * each["V_TSR"] for each in sent(desk, signal).get(65, ()))


@nas("2.6.2", annex=4)
def test_one_restriction_spans_rbcs_and_interlockings_exactly_in_both_levels(desk):
    train = desk.run("fast", 5)
    terms = Terms("1", 25.01, 35.02, 200, "works", "us")
    assert [(each.train, each.metres > 19_000) for each in cover_of(desk.railway, terms).trains] == [(train, True)]
    held = cover(desk, desk.restrict("1", 25.01, 35.02, 200))
    assert [(e.device, e.pk_start, e.pk_end, e.held) for e in held.level_2] == [
        ("RBC1", 25.01, 31, True),
        ("RBC2", 31, 35.02, True),
    ]
    listed = {each.device for each in held.level_1}
    telling = {s.id for s in desk.line.signals.values() if s.is_main and not s.marker and speeds_at(desk, s.id)}
    assert {"AAA:S1"} <= telling <= listed
    assert (min(e.pk_start for e in held.level_1), max(e.pk_end for e in held.level_1)) == (25.01, 35.02)


@nas("2.6.2", "2.6.3", annex=4)
def test_any_number_overlap_and_lifting_one_leaves_the_others(desk):
    names = [desk.restrict("1", 16 + n / 100, 17, 60 + 10 * n) for n in range(6)]
    assert len({cover(desk, name).level_2[0].nid_tsr for name in names}) == 6
    desk.lift(names[0])
    assert min(speed for pk, speed in desk.profile(desk.add_train("fast"), 16.9)[-20:]) == pytest.approx(70, abs=1.1)


@nas("2.6.2", annex=4)
def test_when_ids_run_out_the_envelope_is_on_the_safe_side_and_coherent(desk):
    names = [desk.restrict("1", round(12 + n / 50, 3), round(12.01 + n / 50, 3), 200 - n // 10 * 5) for n in range(200)]
    assert [cover(desk, name).level_2[0].merged for name in (names[0], names[-1])] == [False, True]
    train = desk.run("fast", 9)
    profile, front = desk.cab(train).speeds, desk.train(train)["pk"]
    for tsr in desk.state()["tsrs"].values():
        supervised = [speed for distance, speed in profile if distance <= (tsr["pk_start"] - front) * 1000 + 5][-1]
        assert (supervised <= tsr["speed"], tsr["coherent"]) == (True, True)
    desk.profile(train, 18)
    assert (brakings(desk), desk.alarms()) == ([], {})


@pytest.mark.parametrize("service", ["fast", "alvia", "old"])
def test_released_by_the_head_only_if_it_says_so(desk, service):
    desk.restrict("1", 8, 8.5, 40)
    desk.restrict("1", 12, 12.5, 40, release="head")
    run = desk.profile(desk.add_train(service), 13)
    freed = [min(pk for pk, speed in run if pk > end and speed > 42) - end for end in (8.5, 12.5)]
    assert freed[1] < 0.09 < 0.1 < freed[0]


@nas("2.2.3", "2.6.2", "2.7", annex=4)
@pytest.mark.parametrize(("kind", "element"), [("leu-link", "AAA"), ("rbc-desk-link", "RBC1")])
def test_what_a_device_has_not_been_sent_is_incoherent_and_mends_itself(desk, kind, element):
    fault = desk.fault(kind, element)
    name = desk.restrict("1", 16, 17, 100)
    desk.run("fast", 10)
    assert (desk.entry("tsrs", name)["coherent"], desk.alarms()["incoherent", element]) == (False, "unacknowledged")
    assert (speeds_at(desk, "AAA:E'1"), bool(desk.carrying(65))) == (
        ([], True) if kind == "leu-link" else ([100], False)
    )
    assert not all(each.held for each in (*cover(desk, name).level_1, *cover(desk, name).level_2))
    desk.repair(fault)
    assert "unavailable" in [each["status"] for each in desk.state()["equipment"].values()]
    desk.advance(7)
    assert (desk.entry("tsrs", name)["coherent"], desk.alarms()["incoherent", element]) == (True, "returned")
    assert (speeds_at(desk, "AAA:E'1"), bool(desk.carrying(65)), desk.state()["equipment"]) == ([100], True, {})


@nas("2.6.2", annex=4)
def test_an_incoherent_restriction_can_be_removed_and_a_device_that_keeps_one_is_an_alarm(desk):
    lost, kept = desk.restrict("1", 16, 17, 100), desk.restrict("1", 45, 46, 120)
    desk.fault("leu-memory", "AAA:E'1")
    fault = desk.fault("leu-link", "BBB")
    assert (speeds_at(desk, "AAA:E'1"), desk.entry("tsrs", lost)["coherent"]) == ([], False)
    desk.lift(lost)
    desk.lift(kept)
    desk.advance(2 * HOUR)
    desk.railway = Railway.restore(desk.loaded, desk.railway.settings, desk.railway.checkpoint())
    assert [desk.alarms()["incoherent", station] for station in ("AAA", "BBB")] == ["returned", "unacknowledged"]
    assert speeds_at(desk, "BBB:E3") == [120]
    desk.repair(fault)
    desk.advance(6)
    assert (speeds_at(desk, "BBB:E3"), 66 in sent(desk, "BBB:E3")) == ([], True)


@nas("2.6.2", annex=4)
@pytest.mark.parametrize(
    ("kind", "detector", "speed"),
    [
        ("detector-failed", "DCO", 160),
        ("object-fallen", "DCO", 0),
        ("wind-strong", "DVL", 230),
        ("wind-storm", "DVL", 80),
    ],
)
def test_a_detector_raises_a_restriction_that_only_the_operator_lifts(desk, kind, detector, speed):
    for _ in range(2):
        desk.fault(kind, detector, 60)
        desk.advance(600)
    [(name, tsr)] = desk.state()["tsrs"].items()
    assert (tsr["state"], tsr["speed"], tsr["origin"], tsr["responsible"]) == ("active", speed, "detector", detector)
    desk.lift(name)


@pytest.mark.parametrize("service", ["fast", "alvia", "old"])
def test_a_fallen_object_stops_every_kind_of_train(desk, service):
    desk.fault("object-fallen", "DCO")
    assert desk.stand(desk.add_train(service)) <= 19.2


def test_a_plan_prompts_and_neither_imposes_nor_lifts(desk):
    name = desk.propose("1", 5, 6, 80, planned_start=7 * HOUR, planned_end=8 * HOUR)
    assert desk.alarms() == {}
    desk.advance(1.1 * HOUR)
    assert (desk.entry("tsrs", name)["state"], desk.alarms()) == ("proposed", {("tsr-due", "CTC"): "unacknowledged"})
    desk.apply(StepTsr(name, "confirm"))
    desk.advance(5 * HOUR)
    assert (desk.entry("tsrs", name)["state"], desk.entry("tsrs", name)["prompt"]) == ("active", "over")
    assert desk.alarms() == {("tsr-due", "CTC"): "returned", ("tsr-over", "CTC"): "unacknowledged"}


def test_a_nightly_window_prompts_each_night_until_its_planned_end(desk):
    desk.propose("1", 5, 6, 80, daily=(23 * HOUR, 5 * HOUR), planned_end=53 * HOUR)
    prompts = []
    for hour in range(7, 80):
        desk.advance(hour * HOUR - desk.now / 1000)
        for name, tsr in desk.state()["tsrs"].items():
            if prompt := tsr.get("prompt"):
                prompts.append((hour, prompt))
                desk.apply(StepTsr(name, "confirm")) if prompt == "due" else desk.lift(name)
    assert (prompts, desk.state()["tsrs"]) == ([(23, "due"), (29, "over"), (47, "due"), (53, "over")], {})


@nas("2.6.4", annex=4)
def test_an_import_waits_for_its_authorisation_which_an_rbcs_gives_too(desk):
    desk.apply(ImportTsrs([Terms("1", pk, pk + 1, 100, "works", "us") for pk in (16, 45, 55)]))
    assert (speeds_at(desk, "AAA:E'1"), desk.alarms()) == ([], {("tsr-waiting", "CTC"): "unacknowledged"})
    assert [(each["pk_start"], each["pk_end"]) for each in desk.state()["alarms"].values()] == [(16, 17)]
    desk.repair(desk.fault("rbc-failed", "RBC1"))
    desk.special("ARBC AAA")
    assert [tsr["state"] for tsr in desk.state()["tsrs"].values()] == ["active", "proposed", "proposed"]
    assert [tsr.state for tsr in desk.apply(AuthoriseTsrs())] == ["active", "active"]


@nas("2.6.2", annex=4)
@pytest.mark.parametrize(
    ("name", "pks", "stretch", "found"),
    [
        ("1", (0, 323), "", "1"),
        ("3", (221.1, 221.4), "", "CAL:3"),
        ("z1", (300, 301), "", "Z1"),
        ("1", (300, 301), "Zaragoza-Delicias", "Z1"),
        ("1", (301, 300), "can", "1"),
        ("1", (300, 301), "", ["repeated-pk", "track-choice", "track-choice"]),
        ("Z1", (319, 322), "", ["pk-jump"]),
        ("3", (221.1, 225), "", ["pk-off-track"]),
        ("9", (1, 2), "", ["unknown-track"]),
    ],
)
def test_a_track_is_found_by_what_people_call_it(name, pks, stretch, found):
    try:
        outcome = Places(loaded_line("madrid-zaragoza").line).find(name, pks, stretch).id
    except Refusal as refusal:
        outcome = [reason.code for reason in refusal.reasons]
    assert outcome == found


def test_a_restriction_never_reaches_the_track_beside_it_or_one_with_the_same_pks(bench):
    desk = bench("madrid-zaragoza")
    for track in ("Z1", "2"):
        desk.restrict(track, 296, 300, 30)
    desk.command("I MON E1 CAN1")
    assert (12 in sent(desk, "MON:E1"), speeds_at(desk, "MON:E1")) == (True, [])
    desk.command("DAI MON E1", "I MON E1 ZARZ1")
    desk.advance(7)
    assert speeds_at(desk, "MON:E1") == [30]
