import pytest

from senalero.control.speech import Speech
from senalero.kernel.reasons import Refusal
from senalero.kernel.units import MINUTE
from senalero.training.course import Course
from senalero.world.orders import MakeCall, MisleadTrain, SendMessage
from tests.training.playing import read


def send(bench, kind, **speech):
    bench.apply(SendMessage(kind, Speech(**speech)))


def refusal(bench, kind, **speech):
    with pytest.raises(Refusal) as raised:
        send(bench, kind, **speech)
    return raised.value.code


def calls(bench):
    return [(call["kind"], call.get("element") or call["train"]) for call in bench.state("desk")["calls"].values()]


def unsafe(bench):
    return [event.facts["reason"]["code"] for event in bench.events("unsafe-act")]


def wait_for(bench, kind):
    """Seconds until that call is waiting."""
    began = bench.now
    bench.run_until(lambda: kind in dict(calls(bench)))
    return (bench.now - began) / 1000


def fastest(samples, start, end):
    return max(speed for pk, speed in samples if start <= pk <= end)


@pytest.fixture
def running(desk):
    """A freight train with a clear road as far as Derqui's entry signal."""
    desk.command("I JCP E1 DER1", "I DER E'1 E1")
    return desk.add_train("freight_up")


@pytest.fixture
def waiting(desk, running):
    """The same, just stopped at that signal."""
    desk.run_until(lambda: desk.events("train-stopped"))
    assert desk.train(running)["section"] == "DER:CVE'1"
    return running


@pytest.fixture
def gang(desk):
    """On the track in Derqui's platform 1, behind a bar."""
    desk.occupy("DER:1")
    send(desk, "call-maintenance", element="DER:1")
    wait_for(desk, "request-possession")
    desk.command("BV DER 1")
    send(desk, "grant-possession", element="DER:1")


def test_a_driver_calls_after_two_minutes_at_a_signal_and_the_call_goes_when_the_train_does(desk, waiting):
    assert wait_for(desk, "stopped-at-signal") == pytest.approx(120, abs=1)
    assert calls(desk) == [("stopped-at-signal", "DER:E1")]
    desk.command("I DER E1 S1")
    desk.advance(60)
    assert calls(desk) == []


def test_a_driver_braked_by_the_etcs_does_not_call_about_a_clear_signal(bench):
    line = bench("madrid-zaragoza", empty=False)
    line.run_until(lambda: (line.train("3061") or {"pk": 0})["pk"] > 3)
    line.fault("radio-lost", "3061")
    line.advance(400)
    assert [event.facts["train"] for event in line.events("train-stopped")] == ["3061"]
    assert line.events("staff-call") == []


def test_an_authority_is_acted_on_only_once_it_is_read_back(desk, waiting):
    desk.command("BA DER 7a")
    send(desk, "pass-signal", train=waiting, element="DER:E1")
    desk.advance(14.9)
    assert (desk.events("message-read-back"), desk.train(waiting)["speed"]) == ([], 0)
    desk.advance(15.1)
    assert len(desk.events("message-read-back")) == 1
    assert fastest(desk.profile(waiting, 48.7), 48.2, 48.7) == 15
    assert (unsafe(desk), desk.findings("incident")) == ([], [])


@pytest.mark.parametrize("by_command", [False, True])
@pytest.mark.parametrize(
    ("commands", "dangers"),
    [
        ([], ["unsafe-points-free"]),
        (["BA DER 7b"], []),
        (["I DER E1 S1", "CS DER E1"], []),
        (["BA DER 7a", "TRA DER 1"], ["in-possession"]),
    ],
)
def test_an_authority_is_unsafe_unless_the_road_is_protected(desk, waiting, commands, dangers, by_command):
    desk.advance(120)
    desk.command(*commands)
    desk.special("AUT DER E1") if by_command else send(desk, "pass-signal", train=waiting, element="DER:E1")
    assert unsafe(desk) == dangers


def test_an_authority_towards_a_gang_is_unsafe(desk, waiting, gang):
    desk.command("BA DER 7a")
    send(desk, "pass-signal", train=waiting, element="DER:E1")
    assert unsafe(desk) == ["unsafe-gang-ahead"]


def test_a_message_that_cannot_be_acted_on_is_refused_and_not_logged(desk, waiting):
    assert refusal(desk, "pass-signal", train=waiting, element="DER:S1") == "not-at-that-signal"
    assert refusal(desk, "pass-signal", train=waiting) == "missing-value"
    assert refusal(desk, "stop", train="1") == "no-answer"
    assert refusal(desk, "run-on-sight", train=waiting, element="DER") == "unknown-element"
    assert refusal(desk, "speed-notice", train=waiting, track="1", pk_start=1, pk_end=2, speed=30) == "pk-off-track"
    assert refusal(desk, "speed-notice", train=waiting, track="1", pk_start=50, pk_end=51, speed=0) == "value-too-low"
    assert refusal(desk, "grant-possession", element="DER:1") == "no-gang-there"
    assert refusal(desk, "understood", call="7") == "unknown-call"
    desk.advance(60)
    assert desk.events("message-sent", "message-read-back") == []


@pytest.mark.parametrize(
    ("kind", "speech", "span", "limit"),
    [
        ("speed-notice", {"track": "1", "pk_start": 42.5, "pk_end": 42, "speed": 30}, (42, 42.5), 30),
        ("run-on-sight", {"element": "DER:CVA4/1"}, (41.3, 43), 15),
        ("run-on-sight", {"element": "JCP:PN3"}, (42.51, 42.6), 15),
    ],
)
def test_a_caution_slows_that_train_there_and_no_other(desk, running, kind, speech, span, limit):
    desk.advance(1)
    send(desk, kind, train=running, **speech)
    samples = desk.profile(running, 46.6)
    assert (fastest(samples, *span), fastest(samples, 44, 46.6)) == (limit, 60)
    desk.command("I JCP E1 DER1")
    second = desk.add_train("freight_up")
    desk.advance(1)
    assert fastest(desk.profile(second, 43), *span) == 60


def test_a_train_stops_at_once_when_told_and_stays_until_it_is_told_to_go_on(desk, running):
    desk.advance(240)
    send(desk, "stop", train=running)
    desk.advance(2)
    assert 0 < desk.train(running)["speed"] < 60
    desk.advance(600)
    assert (desk.train(running)["speed"], calls(desk)) == (0, [])
    assert desk.train(running)["pk"] < 44
    send(desk, "proceed", train=running)
    desk.advance(60)
    assert desk.train(running)["speed"] > 10


@pytest.mark.parametrize("speech", [{"kind": "proceed"}, {"kind": "pass-signal", "element": "DER:E1"}])
def test_a_stop_is_not_undone_by_the_read_back_of_an_earlier_message(desk, waiting, speech):
    desk.command("I DER E1 S1", "CS DER E1")
    send(desk, train=waiting, **speech)
    send(desk, "stop", train=waiting)
    desk.command("I DER E1 S1")
    desk.advance(120)
    assert desk.train(waiting)["pk"] == 48.19


def test_a_stop_voids_an_authority_that_has_not_been_used(desk, waiting):
    desk.command("BA DER 7a")
    failure = desk.fault("train-failed", waiting)
    desk.special("AUT DER E1")
    send(desk, "stop", train=waiting)
    desk.repair(failure)
    send(desk, "proceed", train=waiting)
    desk.advance(120)
    assert desk.train(waiting)["pk"] == 48.19


def test_a_gang_asks_for_the_track_repairs_it_and_leaves_when_called_off(desk):
    desk.blind("DER:10b")
    send(desk, "call-maintenance", element="DER:10a")
    assert refusal(desk, "call-maintenance", element="DER:10a") == "gang-called-already"
    assert 240 <= wait_for(desk, "request-possession") <= 360
    desk.advance(900)
    assert desk.entry("points", "DER:10b")["position"] == "unknown"
    desk.command("TRA DER CV10a")
    send(desk, "grant-possession", element="DER:CV10a")
    assert calls(desk) == []
    assert 240 <= wait_for(desk, "work-done") <= 360
    assert desk.entry("points", "DER:10b")["position"] == "normal"
    send(desk, "end-possession", element="DER:10a")
    assert 30 <= wait_for(desk, "track-clear") <= 50
    desk.special("ATRA DER CV10a")
    assert unsafe(desk) == []


def test_opening_the_track_is_unsafe_until_the_gang_says_that_it_is_clear(desk, gang):
    send(desk, "end-possession", element="DER:1")
    desk.special("ABV DER 1")
    assert unsafe(desk) == ["unsafe-gang-there"]


def test_a_gang_that_is_sent_away_was_never_on_the_track(desk):
    desk.occupy("DER:1")
    send(desk, "call-maintenance", element="DER:1")
    wait_for(desk, "request-possession")
    desk.command("BV DER 1")
    send(desk, "end-possession", element="DER:1")
    desk.special("ABV DER 1")
    wait_for(desk, "track-clear")
    assert (unsafe(desk), desk.entry("sections", "DER:1")["occupied"]) == ([], True)


def test_letting_a_gang_onto_barred_track_with_a_train_running_in_it_is_unsafe(desk):
    fault = desk.occupy("DER:CVA4/1")
    send(desk, "call-maintenance", element="DER:CVA4/1")
    wait_for(desk, "request-possession")
    desk.repair(fault)
    desk.command("I JCP E1 DER1")
    number = desk.add_train("freight_up")
    desk.advance(1)
    desk.profile(number, 42)
    desk.command("BV DER CVA4/1")
    send(desk, "grant-possession", element="DER:CVA4/1")
    assert unsafe(desk) == ["unsafe-train-there"]


def test_a_signal_is_mended_with_no_possession_and_a_sound_one_is_left(desk):
    desk.fault("lamp-green", "DER:S1")
    send(desk, "call-maintenance", element="DER:S1")
    send(desk, "call-maintenance", element="DER:S2")
    desk.advance(560)
    assert sorted(calls(desk)) == [("no-fault-found", "DER:S2"), ("repaired", "DER:S1")]
    assert desk.state()["faults"] == {}


def test_a_failed_train_stops_calls_and_goes_on_once_it_is_mended(desk, running):
    desk.advance(240)
    desk.fault("train-failed", running)
    wait_for(desk, "train-failed")
    assert desk.train(running)["speed"] == 0
    send(desk, "call-maintenance", element=running)
    assert calls(desk) == []
    wait_for(desk, "repaired")
    desk.advance(60)
    assert desk.train(running)["speed"] > 10


def test_a_train_that_fails_after_long_at_a_signal_calls_too(desk, waiting):
    desk.advance(600)
    desk.fault("train-failed", waiting)
    assert wait_for(desk, "train-failed") == 120
    assert calls(desk) == [("train-failed", waiting)]


def test_a_trainer_speaks_for_the_staff_until_answered(desk):
    desk.apply(MakeCall("remark", Speech(text="Cattle on the line")))
    ((name, call),) = desk.state("desk")["calls"].items()
    assert call["text"] == call["text_es"] == "Cattle on the line"
    send(desk, "understood", call=name)
    assert desk.state("desk")["calls"] == {}


def test_a_misled_train_is_routed_as_another_and_answers_to_its_own_number(live):
    live.run_until(lambda: (live.train("3005") or {"pk": 0})["pk"] > 45)
    live.apply(MisleadTrain("3005"))
    other = live.events("train-misled")[0].facts["other"]
    assert other in live.state("desk")["trains"] and "3005" not in live.state("desk")["trains"]
    assert refusal(live, "wait", train=other) == "no-answer"
    send(live, "wait", train="3005")
    live.profile("3005", 55.4)
    assert live.train("3005")["section"] == "PIL:1"


def test_a_misled_train_never_borrows_a_number_that_is_about_to_be_needed():
    text = """
title: Trial
briefing: Go on.
line: san-martin
start: { at: "07:00" }
objectives: [{ id: in, text: In, when: { train: 3001, reaches: PIL } }]
timetable:
  services:
    up: { train: local, number: 3001, calls: [{ at: JCP, departs: "06:58" }, { at: PIL, arrives: "07:14" }] }
    soon:
      train: local
      number: 4001
      first: "07:04"
      calls: &loop [{ at: JCP, minute: 0 }, { at: DER, track: 3, minute: 8 }, { at: PIL, minute: 16 }]
    later: { train: local, number: 5001, calls: *loop, first: "08:00" }
"""
    railway = Course(read(text)).open()
    railway.apply(MisleadTrain("3001"), "trainer")
    railway.clock.run_until(railway.clock.now + 5 * MINUTE)
    assert railway.describer.answering_to("3001").number == "5001"
    railway.clock.run_until(railway.clock.now + 12 * MINUTE)
    arrivals = [each for each in railway.outbox.take_events() if each.type == "train-arrived"]
    assert [each.element for each in arrivals if each.facts["train"] == "3001"][-1:] == ["PIL"]
    with pytest.raises(Refusal, match="no-other-train"):
        Course(read(text.replace("08:00", "07:10"))).open().apply(MisleadTrain("3001"), "trainer")


def test_a_train_that_no_signal_holds_says_what_does(desk, running):
    desk.profile(running, 41)
    send(desk, "stop", train=running)
    desk.advance(180)
    fault = desk.fault("train-failed", running)
    assert desk.why(running) == ["train-has-failed", "train-told-to-stop"]
    desk.repair(fault)
    desk.restrict("1", 43, 43.2, 0)
    send(desk, "proceed", train=running)
    desk.advance(600)
    assert desk.why(running) == ["train-at-a-closure"]


@pytest.mark.parametrize(("kind", "element"), [("block-link", "FOR:BUE2"), ("processor-a", "LEC")])
def test_a_gang_sent_where_the_alarm_points_mends_equipment_that_is_shared(bench, kind, element):
    desk = bench("suburbano")
    desk.fault(kind, element)
    desk.advance(5)
    ((_, alarmed),) = desk.alarms()
    send(desk, "call-maintenance", element=alarmed)
    desk.advance(600)
    assert (alarmed != element, desk.state()["faults"]) == (True, {})
