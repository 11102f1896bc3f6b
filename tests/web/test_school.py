"""Classes, practice, rewinding and saving, through the API."""

import csv
import io
from pathlib import Path

import pytest
from websockets.exceptions import InvalidStatus

from tests.server import PASSWORD, Room, eventually, receive, senalero
from tests.web.test_who_may import MAY, TRAINERS

EXERCISE = """
title: Aguja dañada
briefing: Receive train 3001.
line: san-martin
minutes: 10
timetable:
  services:
    up:
      train: local
      number: 3001
      calls: [{at: JCP, track: "1", departs: "06:58"}, {at: DER, track: "1", departs: "07:07"},
        {at: PIL, arrives: "07:15"}]
start: {at: "07:00", do: {command: AEAI DER}}
events:
  - {id: secret, wait: 100, do: {fault: {kind: section-occupied, element: "DER:2"}}}
objectives:
  - {id: in, text: Hidden objective, when: {train: 3001, reaches: DER}, hints: Set the route}
solution:
  - do: {command: I DER E'1 S1}
  - {when: {event: alarm-raised}, do: {acknowledge: all}}
"""
SEVEN = 7 * 3600


class School:
    def __init__(self, server):
        self.server, self.token = server, server.token()
        self.http = server.client(self.token)
        self.http.post("/exercises/import?name=own", content=EXERCISE.encode()).raise_for_status()

    def post(self, path, **body):
        return self.http.post(path, json=body).raise_for_status().json()

    def get(self, path):
        return self.http.get(path).raise_for_status().json()

    def open_class(self, exercise="own", **options):
        return self.post("/classes", exercise=exercise, **options)["code"]

    def join(self, code, name):
        """The room as the trainee, and as the trainer."""
        seat = self.server.client().post("/join", json={"code": code, "username": name, "password": PASSWORD})
        seat = seat.raise_for_status().json()
        own, trainer = (Room(self.server, seat["room"], token) for token in (seat["token"], self.token))
        own.attempt, own.desk, own.root = seat["id"], seat["desk"], self.server.client(seat["token"])
        return own, trainer

    def room(self, name):
        return Room(self.server, name, self.token)


@pytest.fixture
def school(server):
    return School(server)


def code_of(response):
    return response.status_code, response.json()["code"]


def test_a_trainee_sees_no_script_no_truth_and_no_other_room(school, server):
    code = school.open_class()
    (own, trainer), (other, _) = school.join(code, "t1"), school.join(f" {code[:3]}-{code[3:]}".lower(), "t2")
    with own.stream() as stream:
        seen = [receive(stream)]
        trainer.http.post("/bookmarks", json={"text": "Hidden note"}).raise_for_status()
        last = trainer.post("/clock", advance=150)["seq"]
        while seen[-1]["seq"] < last:
            seen.append(receive(stream))
    seen += [own.get(path) for path in ("/state", "/events")]
    seen += [own.get("/state", at=SEVEN + 120), own.get("/recording", after=0), own.http.get("/events/export").text]
    seen += [own.root.get(path).json() for path in ("/exercises", "/results", f"/results/{own.attempt}")]
    for secret in ("Hidden", "secret", "fault-injected", "'faults'", "'motion': {'since", "Set the route"):
        assert secret not in str(seen[1:]) + str(seen[0]["state"]["lesson"])
    assert "Hidden" in str(trainer.get("/state")) and "faults" in trainer.get("/state")
    assert trainer.get("/state", view="desk") == own.get("/state")
    for route in (each for roles, routes in MAY if roles == TRAINERS for each in routes.split(", ")):
        method, path = route.replace("~", f"/rooms/{own.id}").replace("{}", "3001").split()
        assert own.root.request(method, path, json={"notch": 0}).status_code == 403, route
    assert code_of(own.http.post("/exercise/finish")) == (403, "not-allowed")
    assert code_of(own.http.post("/exercise/hint")) == (409, "no-hint")
    assert code_of(own.root.post("/exercises/own/practice")) == (403, "not-for-practice")
    assert [each["id"] for each in own.root.get("/rooms").json()["rooms"]] == [own.id]
    for stranger in (Room(server, other.id, own.token), Room(server, "main", own.token), trainer.as_role("operator")):
        assert code_of(stranger.http.get("/state")) == (403, "not-your-room")
        with pytest.raises(InvalidStatus):
            stranger.stream()
    assert own.root.get(f"/results/{other.attempt}").status_code == 404
    assert {each["trainee"] for each in own.root.get("/results?trainee=t2").json()["attempts"]} == {"t1"}


def test_a_code_is_not_enough_to_take_over_the_results_of_a_deleted_account(school, server):
    school.join(code := school.open_class(), "leaver")
    school.http.delete("/users/leaver").raise_for_status()
    again = server.client().post("/join", json={"code": code, "username": "leaver", "password": "another one"})
    assert (again.status_code, again.json()["code"]) == (409, "name-has-results")


def test_joining_again_leads_to_the_same_seat_and_a_name_needs_its_password(school, server):
    code = school.open_class()
    first, _ = school.join(code, "t3")
    assert school.join(code, "t3")[0].id == first.id == first.root.get("/me").json()["room"]
    join = lambda **body: server.client().post("/join", json={"code": code, "password": PASSWORD} | body)  # noqa: E731
    assert code_of(join(username="t3", password="someone else")) == (401, "wrong-password")
    assert code_of(join(username="t4", code="NOSUCH")) == (404, "unknown-class")
    school.post(f"/classes/{code}/end")
    assert code_of(join(username="t4")) == (409, "class-ended")
    assert "t4" not in [each["username"] for each in school.get("/users")["users"]]


def test_trainees_who_share_a_room_work_only_their_own_desks(school):
    desks = school.get("/exercises/own/desks")["desks"]
    local = next(each for each in desks if "DER" in each)
    code = school.open_class(desks=[desks[0], local])
    (centre, trainer), (station, _), (third, _) = (school.join(code, name) for name in ("t5", "t6", "t7"))
    assert (centre.desk, station.desk, third.desk) == (desks[0], local, desks[0])
    assert centre.id == station.id != third.id
    refused = station.http.post("/commands", json={"text": "I DER E'1 S1", "desk": desks[0]})
    assert code_of(refused) == (403, "not-in-control")
    centre.command("L DER")
    station.command("TML DER")
    station.command("I DER E'1 S1")
    trainer.post("/clock", advance=600)
    assert [each.root.get(f"/results/{each.attempt}").json()["result"]["passed"] for each in (centre, station)] == [
        True
    ] * 2


def test_the_class_clock_starts_everyone_and_late_comers(school):
    code = school.open_class()
    early, _ = school.join(code, "t8")
    assert early.get("/state")["clock"]["paused"]
    school.post(f"/classes/{code}/clock", paused=False)
    assert [each.get("/state")["clock"]["paused"] for each in (early, school.join(code, "t9")[0])] == [False, False]
    assert [len(each["live"]["objectives"]) for each in school.get(f"/classes/{code}")["attempts"]] == [1, 1]
    school.http.delete(f"/classes/{code}").raise_for_status()
    results = school.get(f"/results?code={code}")["attempts"]
    assert [(each["room"], each["result"]["passed"]) for each in results] == [(None, False)] * 2


def test_practice_needs_no_trainer_gives_hints_and_its_results_export(school, server):
    name = server.new_user("trainee")
    alone = server.client(token := server.token(name))
    room = Room(server, alone.post("/exercises/false-occupancy/practice").json()["room"], token)
    assert not room.get("/state")["clock"]["paused"]
    room.http.post("/exercise/hint").raise_for_status()
    assert len(room.get("/state")["lesson"]["exercise"]["hints"]) == 1
    second = alone.post("/exercises/first-route/practice").json()
    alone.post(f"/rooms/{second['room']}/exercise/finish").raise_for_status()
    eventually(lambda: all(each["result"] for each in alone.get("/results").json()["attempts"]))
    rows = list(csv.DictReader(io.StringIO(alone.get("/results/export").content.decode("utf-8-sig"))))
    assert [(r["Trainee"], r["Exercise"], r["Result"], r["Hints"]) for r in rows] == [
        (name, "false-occupancy", "Failed", "1"),
        (name, "first-route", "Failed", "0"),
    ]


@pytest.mark.parametrize("line", ["san-martin", "madrid-zaragoza"])
def test_a_rewound_room_has_the_same_past_and_left_alone_the_same_future(school, server, line):
    room = server.new_room(empty=False, line=line)
    began, section = room.get("/state")["time"], room.get("/line")["sections"][3]["id"]
    room.post("/clock", advance=700)
    room.post("/faults", kind="section-occupied", element=section, seconds=500)
    room.post("/clock", advance=1100)

    def told(each):
        events = each.get("/events", limit=10_000)["events"]
        return [{**e, "seq": 0} for e in events if not e["type"].startswith(("room-", "clock-"))]

    for at in (began + 700.001, began + 1234.5):
        again = school.room(room.post("/rewind", at=at)["id"])
        assert again.get("/state") | {"seq": 0} == room.get("/state", at=at) | {"seq": 0}
        assert again.get("/state", at=began + 300) == room.get("/state", at=began + 300)
        again.post("/clock", advance=began + 1800 - at)
        assert told(again) == told(room)
    assert school.room(room.post("/rewind", at=began + 700)["id"]).get("/state")["faults"] == {}
    for at in (began - 1, began + 1801):
        assert code_of(room.http.post("/rewind", json={"at": at})) == (409, "cannot-rewind")


def test_an_exercise_goes_on_after_a_crash_and_a_finished_room_wakes_for_its_replay(own_server):
    school = School(server := own_server())
    code = school.open_class()
    (own, trainer), (_, finished) = school.join(code, "t1"), school.join(code, "t2")
    finished.post("/clock", advance=3600)
    own.command("I DER E'1 S1")
    trainer.post("/clock", advance=50)
    server.kill()
    server.start()
    trainer.post("/clock", advance=60)
    own.http.post("/alarms/acknowledge").raise_for_status()
    assert [each["element"] for each in trainer.get("/state")["faults"].values()] == ["DER:2"]
    assert trainer.post("/clock", advance=3600)["time"] < SEVEN + 600
    assert [school.get(f"/results/{number}")["result"]["score"] for number in (1, 2)] == [100, 0]
    server.stop()
    server.start()
    assert [each["id"] for each in school.get("/rooms")["rooms"]] == ["main"]
    assert own.get("/state", at=SEVEN + 105)["sections"]["DER:2"]["occupied"]
    assert "Traceback" not in server.errors()


def test_a_saved_situation_opens_as_it_was(school, server):
    plain, taught = server.new_room(empty=False), school.join(school.open_class(), "t10")[1]
    for room in (plain, taught):
        room.post("/clock", advance=120)
        room.post("/faults", kind="points-no-detection", element="DER:10b")
        room.restrict()
        room.command("BS DER S1")
        room.post("/clock", advance=120)
        room.post("/exercise/save", name="situation", title="=Situación: 1")
        copy = school.join(school.open_class("situation"), "t11")[1].get("/state")
        for group in ("time", "trains", "signals", "points", "sections", "routes", "faults", "bars", "tsrs"):
            assert copy[group] == room.get("/state")[group], group


def test_a_saved_run_injects_its_faults_again_and_has_the_run_as_its_solution(school, server):
    room = server.new_room(empty=False)
    since = room.post("/clock", advance=60)["time"]
    room.post("/clock", advance=30)
    fault = room.post("/faults", kind="section-occupied", element="DER:1")["id"]
    room.post("/clock", advance=20)
    room.http.post("/alarms/acknowledge").raise_for_status()
    room.post("/clock", advance=200)
    room.http.delete(f"/faults/{fault}").raise_for_status()
    room.post("/clock", advance=600)
    room.post("/exercise/save", name="run", title="A run", since=since)
    own, trainer = school.join(school.open_class("run"), "t12")
    trainer.post("/clock", advance=3600)
    faults = [trainer.get("/events", type=kind)["events"] for kind in ("fault-injected", "fault-repaired")]
    assert [[(e["time"] - since, e["element"]) for e in each] for each in faults] == [[(30, "DER:1")], [(250, "DER:1")]]
    debrief = school.get(f"/results/{own.attempt}")["debrief"]
    assert {each["outcome"] for each in debrief["objectives"]} == {"met"}
    assert debrief["model"][0]["time"] == since + 50


def test_an_exercise_is_saved_with_what_the_trainer_injected(school):
    trainer = school.join(school.open_class("false-occupancy"), "t13")[1]
    trainer.post("/clock", advance=15)
    trainer.post("/faults", kind="points-no-detection", element="DER:10b")
    trainer.post("/exercise/save", name="harder", title="Harder", since=0)
    again = school.join(school.open_class("harder"), "t13")[1]
    again.post("/clock", advance=70)
    assert [each["element"] for each in again.get("/state")["faults"].values()] == ["DER:10b", "DER:1"]


def test_an_exercise_file_is_checked_and_read_however_it_was_saved(school):
    wrong = school.http.post("/exercises/import?name=wrong", content=EXERCISE.replace("DER:2", "DER:22").encode())
    assert (wrong.status_code, wrong.json()["reasons"][0]["row"]) == (422, 15)
    assert "Write DER:2" in wrong.json()["detail"]
    for encoding in ("utf-8-sig", "utf-16", "cp1252"):
        saved = EXERCISE.replace("\n", "\r\n").encode(encoding)
        reply = school.http.post("/exercises/import?name=again&dry_run=true", content=saved)
        assert reply.json()["title"]["es"] == "Aguja dañada"
    taken = school.http.post("/exercises/import?name=first-route", content=EXERCISE.encode())
    assert code_of(taken) == (409, "built-in-exercise")
    assert {"wrong", "again"}.isdisjoint(each["id"] for each in school.get("/exercises")["exercises"])


def test_the_guides_example_passes_with_its_solution_in_each_variation(tmp_path):
    guide = (Path(__file__).parents[2] / "docs" / "training.md").read_text(encoding="utf-8")
    (file := tmp_path / "mine.yaml").write_text(guide.split("```yaml")[1].split("```")[0], encoding="utf-8")
    ways = (("--solution",), ("--solution", "--seed", 1), ("--idle",))
    assert [senalero("exercise", "run", file, *way).returncode for way in ways] == [0, 0, 1]
