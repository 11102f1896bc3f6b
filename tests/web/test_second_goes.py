"""Rewinding and saving, in the cases that a class meets less often."""

import json

import pytest

from tests.server import eventually, senalero
from tests.web.test_school import EXERCISE, SEVEN, School, code_of


@pytest.fixture
def school(server):
    return School(server)


def test_a_finished_room_is_rewound_whether_awake_or_asleep(school):
    own, trainer = school.join(school.open_class(), "r1")
    trainer.post("/clock", advance=3600)
    for _ in ("awake", "asleep"):
        again = school.room(trainer.post("/rewind", at=SEVEN + 30)["id"])
        assert own.root.get("/me").json()["room"] == again.id
        assert (again.get("/state")["time"], again.get("/state")["lesson"]["exercise"]["over"]) == (SEVEN + 30, False)


def test_rewinding_a_shared_room_twice_leaves_its_trainees_one_attempt_each_at_their_own_desks(school):
    desks = school.get("/exercises/own/desks")["desks"][:2]
    code = school.open_class(desks=desks)
    (_, trainer), _ = school.join(code, "r2"), school.join(code, "r3")
    trainer.post("/clock", advance=120)
    first, second = (trainer.post("/rewind", at=SEVEN + seconds)["id"] for seconds in (60, 30))
    assert school.room(first).get("/state")["lesson"]["exercise"]["over"]

    def going_on():
        attempts = school.get(f"/classes/{code}")["attempts"]
        return [(each["trainee"], each["desk"], each["room"]) for each in attempts if not each["result"]]

    eventually(lambda: going_on() == [("r2", desks[0], second), ("r3", desks[1], second)])


def test_practice_does_not_give_away_the_exercise_that_is_on_in_class(school):
    code = school.open_class("first-route")
    own, _ = school.join(code, "r4")
    assert code_of(own.root.post("/exercises/first-route/practice")) == (409, "on-in-class")
    school.post(f"/classes/{code}/end")
    assert own.root.get(f"/results/{own.attempt}").json()["result"]
    assert own.root.post("/exercises/first-route/practice").status_code == 201


def test_a_room_in_level_2_is_rewound_across_a_restart_of_its_rbc(school):
    trainer = school.join(school.open_class("rbc-restart"), "r5")[1]
    began = trainer.get("/state")["time"]
    trainer.post("/clock", advance=400)
    again = school.room(trainer.post("/rewind", at=began + 100.5)["id"])
    assert "etcs-2" in [each["protection"] for each in again.get("/state")["trains"].values()]
    again.post("/clock", advance=299.5)
    for group in ("trains", "rbcs", "signals", "calls", "alarms"):
        assert again.get("/state")[group] == trainer.get("/state")[group], group


def test_an_exercise_that_ends_just_before_a_crash_is_marked_at_the_next_start(own_server):
    school = School(server := own_server())
    own, trainer = school.join(school.open_class("single-line"), "r7")
    trainer.http.post("/exercise/finish").raise_for_status()
    server.kill()
    server.start()
    assert own.root.get(f"/results/{own.attempt}").json()["result"]["passed"] is False
    assert "Traceback" not in server.errors()


def solved(school, name, tmp_path):
    (file := tmp_path / "saved.yaml").write_bytes(school.http.get(f"/exercises/{name}").content)
    return json.loads(senalero("exercise", "run", file, "--solution", "--json").stdout)


def test_a_long_saved_run_lasts_until_its_last_fault(school, server, tmp_path):
    room = server.new_room(empty=False)
    injected = room.post("/clock", advance=3 * 3600)["time"]
    room.post("/faults", kind="section-occupied", element="DER:3", seconds=30)
    room.http.post("/alarms/acknowledge").raise_for_status()
    room.post("/clock", advance=900)
    room.post("/exercise/save", name="long", title="Long", since=0)
    debrief = solved(school, "long", tmp_path)
    assert (debrief["passed"], debrief["troubles"], debrief["ended"] > injected) == (True, [], True)


@pytest.mark.parametrize(("line", "station"), [("san-martin", "DER"), ("madrid-zaragoza", "GUA")])
def test_restrictions_special_commands_and_driving_are_saved_both_ways(school, server, tmp_path, line, station):
    room = server.new_room(empty=False, line=line)
    since = room.post("/clock", advance=10.25)["time"]
    tsr = room.restrict(speed=60)["id"]
    train = next(iter(room.get("/state")["trains"]))
    for given in ({"driver": "admin"}, {"notch": -1}, {"driver": ""}):
        room.http.post(f"/trains/{train}/cab", json=given).raise_for_status()
        room.post("/clock", advance=1.5)
    statuses = []
    for mnemonic in ("TME", "ME", "OMC"):
        statuses.append(room.post("/commands", text=f"{mnemonic} {station}", desk=f"PL-{station}")["status"])
        room.post("/clock", advance=2)
    assert statuses == ["confirm", "accepted", "accepted"]
    room.command(f"C {station}")
    room.post("/exercise/save", name="moment", title="Moment")
    copy = school.join(school.open_class("moment"), "r6")[1].get("/state")
    room.post("/clock", advance=copy["time"] - room.get("/state")["time"])
    for group in ("time", "trains", "signals", "stations", "tsrs"):
        assert copy[group] == room.get("/state")[group], group
    for step in ("remove", "confirm"):
        room.post(f"/tsrs/{tsr}/{step}")
    room.post("/clock", advance=900)
    room.post("/exercise/save", name="whole", title="Whole", since=since)
    debrief = solved(school, "whole", tmp_path)
    assert (debrief["passed"], debrief["troubles"]) == (True, [])


def checked(school, name):
    check = school.post(f"/exercises/{name}/check")
    runs = check["solution"], check["idle"]
    return [each["passed"] for each in runs], [trouble["code"] for each in runs for trouble in each["troubles"]]


@pytest.mark.parametrize(
    ("old", "new", "passed", "troubles"),
    [
        ("", "", [True, False], []),
        ("AEAI DER", "BS DER S2", [True, True], ["passes-idle"]),
        ("E'1 S1}", "S2 S1}", [False, False], ["step-refused"]),
        ("minutes: 10", "minutes: 1", [False, False], ["step-never-due", "event-never-due"]),
    ],
)
def test_a_check_tells_the_writer_what_a_class_would_meet(school, old, new, passed, troubles):
    school.http.post("/exercises/import?name=tried", content=EXERCISE.replace(old, new)).raise_for_status()
    assert checked(school, "tried") == (passed, troubles)


def test_an_exercise_with_no_solution_gets_one_from_a_run(school, room):
    school.http.post("/exercises/import?name=open", content=EXERCISE.partition("solution:")[0]).raise_for_status()
    assert checked(school, "open") == ([False, False], ["no-solution"])
    played = school.room(school.post("/exercises/open/practice")["room"])
    played.post("/clock", paused=True, advance=20)
    played.http.post("/exercise/hint").raise_for_status()
    played.command("I DER E'1 S1")
    played.post("/messages", kind="call-maintenance", element="DER:2")
    played.post("/clock", advance=600)
    saving = {"name": "open", "title": "Solved", "solution": True}
    played.post("/exercise/save", **saving)
    assert checked(school, "open") == ([True, False], [])
    assert "message: {kind: call-maintenance" in school.http.get("/exercises/open").text
    assert code_of(room.http.post("/exercise/save", json=saving)) == (409, "no-exercise")


def test_late_comers_and_rewound_rooms_keep_the_speed_of_their_class(school):
    code = school.open_class()
    assert school.post(f"/classes/{code}/clock", speed=5)["speed"] == 5
    trainer = school.join(code, "r9")[1]
    again = school.room(trainer.post("/rewind", at=SEVEN)["id"])
    assert [each.get("/state")["clock"] for each in (trainer, again)] == [{"paused": True, "speed": 5}] * 2


def test_a_saved_situation_asks_only_for_journeys_that_can_be_made_in_its_time(school, server):
    room = server.new_room(empty=False)
    room.post("/clock", advance=(6 * 3600 + 180 - room.get("/state")["time"]) % 86_400)
    room.post("/exercise/save", name="calm", title="Calm")
    assert school.post("/exercises/calm/check")["idle"]["score"] == 100
