"""Automatic routing and the describer, on the first up local: 3001, which leaves José C. Paz at 05:00."""

from dataclasses import replace

from tests.bench import ADIF_SINGLE, loaded_line


def run_until_set(live, route):
    live.run_until(lambda: live.route(route) == "set")


def test_a_train_gets_its_booked_platform_without_being_stopped_at_a_signal(live):
    live.run_until(lambda: any(event.facts["train"] == "3001" for event in live.events("train-finished")))
    calls = [(e.element, e.facts["track"]) for e in live.events("train-arrived") if e.facts["train"] == "3001"]
    assert calls == [("SYV", "1"), ("DER", "1"), ("VAS", "1"), ("PIL", "3")]
    assert [event for event in live.events("train-stopped") if event.facts["train"] == "3001"] == []
    assert {event.actor for event in live.events("command")} == {"auto"}


def test_a_starting_signal_says_when_it_will_be_cleared(live):
    live.advance(40)
    assert live.why("JCP:S1/2") == ["no-route", "held-for-departure"]


def test_a_signal_says_what_its_train_is_waiting_for(live):
    live.advance(40)
    live.occupy("JCP:CV11b")
    live.advance(120)
    assert live.why("JCP:S1/2")[:3] == ["no-route", "waiting-for-route", "section-occupied"]


def test_freeing_a_route_that_a_fault_left_in_use_keeps_its_signal_under_automatic_routing(live):
    run_until_set(live, "DER:E1-S1")
    live.command("AEAI DER 3001")
    live.advance(10)
    for section in (live.line.berth("DER:E1"), next(iter(live.line.routes["DER:E1-S1"].path.sections))):
        live.fault("section-occupied", section, 5)
        live.advance(2)
    live.advance(10)
    assert live.route("DER:E1-S1") == "in-use"
    live.command("DAI DER E1", "EAI DER 3001")
    live.run_until(lambda: live.train("3001")["pk"] > 50)


def test_a_route_that_the_operator_takes_back_is_left_to_them_and_their_choice_is_followed(live):
    run_until_set(live, "DER:E1-S1")
    live.command("DAI DER E1")
    live.advance(600)
    assert live.why("DER:E1") == ["no-route", "left-to-operator"]
    assert live.train("3001")["pk"] == 48.19
    live.run_until(lambda: not live.why("DER:E1-S1/3"))
    live.command("I DER E1 S1/3")
    live.run_until(lambda: live.train("3001")["pk"] > 50)
    assert [
        e.facts["track"] for e in live.events("train-arrived") if (e.element, e.facts["train"]) == ("DER", "3001")
    ] == ["3"]
    live.run_until(lambda: live.route("DER:E1-S1") != "idle")


def test_a_signal_that_the_operator_closes_stays_closed(live):
    run_until_set(live, "DER:E1-S1")
    live.command("CS DER E1")
    live.advance(600)
    assert live.why("DER:E1") == ["closed-by-command"]


def test_trains_move_again_by_themselves_once_a_fault_is_repaired(live):
    run_until_set(live, "DER:E1-S1")
    fault = live.blind("DER:7a")
    live.advance(900)
    assert live.train("3001")["speed"] == 0
    live.repair(fault)
    live.run_until(lambda: live.train("3001")["pk"] > 50)


def test_an_empty_room_sets_no_routes(desk):
    desk.add_train("local_up")
    desk.advance(3600)
    assert desk.events("command") == []


def test_the_desk_knows_a_trains_section_and_not_its_true_place(live):
    behind = []
    for _ in range(1500):
        live.advance(2)
        described = live.state("desk")["trains"]
        assert {number: entry["section"] for number, entry in described.items()} == {
            number: entry["section"] for number, entry in live.state()["trains"].items()
        }
        behind += [abs(live.train(number)["pk"] - entry["pk"]) for number, entry in described.items()]
        assert not any("motion" in entry for entry in described.values())
    assert max(behind) > 1


def test_a_false_occupation_ahead_borrows_the_number_and_gives_it_back(loop):
    loop.command("I AAA E1 S1/1")
    number = loop.add_train("east")
    fault = loop.occupy("AAA:CV11")
    assert loop.entry("trains", number, "desk")["section"] == "AAA:CV11"
    loop.repair(fault)
    assert loop.entry("trains", number, "desk")["section"] == "AAA:CV1/0"


def test_trains_offered_faster_than_their_platforms_allow_do_not_gridlock_the_line(bench):
    loaded = loaded_line("san-martin")
    locals_only = replace(
        loaded.timetable, services={n: s for n, s in loaded.timetable.services.items() if not s.enters}
    )
    crowded = bench(replace(loaded, timetable=locals_only.at_headway(60)), empty=False)
    crowded.advance(3 * 3600)
    assert crowded.events("train-finished")[-1].time > crowded.now - 900_000


def test_a_distant_signal_is_not_said_to_wait_for_routing(bench):
    desk = bench(ADIF_SINGLE, empty=False)
    desk.fault("central-link", "AAA")
    assert (desk.aspect("AAA:E'1"), desk.why("AAA:E'1")) == ("caution", [])
