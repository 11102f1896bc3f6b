"""Stored lines, their versions and their proofs, through the API."""

import pytest

from tests.server import Room, eventually
from tests.workshop.test_drafts import TEXT

EXERCISE = b"""
title: Our own
briefing: Watch.
line: ours
objectives: [{id: through, text: Get it through, when: {train: 103, reaches: APA}}]
"""


def store(http, text, name="ours", **query):
    body = text.encode() if isinstance(text, str) else text
    return http.post("/lines/import", params={"name": name, **query}, content=body)


def test_a_room_and_its_recording_keep_their_version_across_a_restart(own_server):
    server = own_server()
    http = server.client(token := server.token())
    assert [store(http, TEXT).json()["version"] for _ in range(2)] == [1, 1]
    http.post("/rooms", json={"id": "old", "line": "ours", "paused": True}).raise_for_status()
    http.post("/exercises/import?name=own", content=EXERCISE).raise_for_status()
    lesson = Room(server, http.post("/exercises/own/practice").json()["room"], token)
    old = Room(server, "old", token)
    then = old.post("/clock", advance=300)["time"]
    state = old.get("/state")
    assert store(http, TEXT.replace("S1/3", "S9")).json()["version"] == 2
    opened = [http.post("/rooms", json={"id": f"r{n}", "line": line}) for n, line in enumerate(("ours", "ours@1"))]
    assert [each.json()["version"] for each in opened] == [2, 1]
    server.kill()
    server.start()
    assert old.get("/state", at=then)["trains"] == state["trains"] != {}
    assert ["APA:S1/3" in each.get("/state")["signals"] for each in (old, lesson, Room(server, "r0", token))] == [
        1,
        1,
        0,
    ]
    assert old.get("/events", type="room-restarted")["events"] == []
    assert (http.get("/lines/ours@1").text, http.get("/lines/ours@3").status_code) == (TEXT, 404)
    assert http.delete("/lines/ours").json()["code"] == "line-in-use"
    for room in ("old", "r0", "r1", lesson.id):
        http.delete(f"/rooms/{room}").raise_for_status()
    assert http.delete("/lines/ours").json()["code"] == "line-has-exercise"
    http.delete("/exercises/own").raise_for_status()
    http.delete("/lines/ours").raise_for_status()
    assert store(http, TEXT.replace("S1/3", "S8")).json()["version"] == 1
    http.post("/rooms", json={"id": "old", "line": "ours"}).raise_for_status()
    assert "APA:S8" in old.get("/state")["signals"]


@pytest.fixture
def http(server):
    return server.client(server.token())


def test_a_line_with_mistakes_is_not_stored_and_the_worker_outlives_bad_files(http):
    wrong = store(http, TEXT.replace("faces: up", "faces: upp", 1), "wrong")
    assert (wrong.status_code, wrong.json()["reasons"][0]["row"]) == (422, 21)
    for bad in (b"\x00\x01\xff" * 50, b"<html>", b"x" * 4_100_000):
        assert store(http, bad, "wrong").status_code == 422
    assert store(http, TEXT, "san-martin").json()["code"] == "built-in-line"
    assert store(http, TEXT.replace("\n", "\r\n").encode("utf-16"), "wrong", dry_run=True).json()["errors"] == []
    assert "wrong" not in http.get("/rooms").json()["lines"]


def test_proofs_take_turns_and_can_be_stopped(http):
    store(http, TEXT, "proved").raise_for_status()
    long, short = (
        f"/proofs/{http.post('/proofs', json={'kind': kind, 'line': line}).json()['id']}"
        for kind, line in (("verify", "san-martin"), ("accept", "proved"))
    )
    eventually(lambda: http.get(long).json()["done"] > 0)
    assert http.get(short).json()["state"] == "waiting"
    http.delete(long).raise_for_status()
    eventually(lambda: http.get(short).json()["state"] == "done")
    assert [http.get(each).json()["passed"] for each in (long, short)] == [None, True]
    assert http.post("/proofs", json={"kind": "verify", "line": "proved", "station": "NO"}).status_code == 422
