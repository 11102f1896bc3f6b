"""What is acknowledged is stored: through a kill, a failing disk, and a checkpoint that cannot be read."""

import shutil
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import httpx

from tests.bench import LOOP
from tests.server import PASSWORD, TSR, Room, eventually, senalero


def sql(server, statement):
    with closing(sqlite3.connect(server.data / "senalero.db", timeout=60)) as database, database:
        return database.execute(statement).fetchall()


def test_after_a_kill_a_room_is_as_it_was_and_goes_on_as_its_unharmed_twin(own_server, server):
    crashing = own_server()
    rooms = crashing.new_room(empty=False), server.new_room(empty=False)
    for room in rooms:
        room.post("/clock", advance=1700)
        room.restrict()
        room.post("/faults", kind="points-no-detection", element="PIL:22")
        room.command("I PIL U'1 ZAR")
        room.post("/trains", service="urquiza_up")
        room.post("/clock", advance=33.3)
        room.command("DAI PIL U'1")
    before, log = rooms[0].get("/state"), rooms[0].get("/events", limit=10_000)["events"]
    assert before["routes"]["PIL:U'1-U1"]["state"] == "releasing"
    crashing.kill()
    crashing.start(cold=True)
    assert rooms[0].get("/state") == before | {"seq": before["seq"] + 1}
    *kept, last = rooms[0].get("/events", limit=10_000)["events"]
    assert (kept, last["type"]) == (log, "room-resumed")
    for room in rooms:
        room.post("/clock", advance=900)
    assert rooms[0].get("/state") | {"seq": 0} == rooms[1].get("/state") | {"seq": 0}


def test_a_kill_in_the_middle_of_a_burst_loses_nothing_that_was_acknowledged(own_server):
    server = own_server()
    main, acknowledged = Room(server, "main", server.token()), []

    def keep_restricting():
        with suppress(httpx.TransportError):
            while True:
                acknowledged.append(main.restrict()["id"])

    with ThreadPoolExecutor(4) as pool:
        for _ in range(4):
            pool.submit(keep_restricting)
        eventually(lambda: len(acknowledged) > 30)
        server.kill()
    server.start()
    in_force = {name for name, tsr in main.get("/state")["tsrs"].items() if tsr["state"] == "active"}
    assert set(acknowledged) <= in_force == {tsr["id"] for tsr in main.get("/tsrs", state="active")["tsrs"]}
    assert not main.get("/state")["clock"]["paused"]


def test_an_unreadable_checkpoint_restarts_the_room_safely_and_says_so(own_server):
    server = own_server()
    room = server.new_room(empty=False)
    room.restrict()
    while room.get("/explain/PIL:S1/5-CAB1")["reasons"]:
        room.post("/clock", advance=60)
    room.command("I PIL S1/5 CAB1")
    before = room.get("/state")
    assert server.stop() == 0
    sql(server, "UPDATE checkpoints SET data = CAST('{\"version\": 0}' AS BLOB)")
    server.start()
    after = room.get("/state")
    assert after["tsrs"] == before["tsrs"]
    assert {n: (t["pk"], t["speed"]) for n, t in after["trains"].items()} == {
        n: (t["pk"], 0) for n, t in before["trains"].items()
    }
    assert after["routes"]["PIL:S1/5-CAB1"]["state"] == "idle"
    assert room.get("/events", latest=True, limit=1)["events"][0]["type"] == "room-restarted"
    assert room.restrict()["id"] == "2"


def test_a_command_that_cannot_be_stored_is_neither_acknowledged_nor_shown(own_server):
    server = own_server()
    room = server.new_room()
    room.command("I DER E2 S2")
    sql(server, "CREATE TRIGGER full BEFORE INSERT ON journal BEGIN SELECT RAISE(ABORT, 'disk full'); END")
    assert room.http.post("/commands", json={"text": "I DER E1 S1"}).json()["code"] == "room-unavailable"
    sql(server, "DROP TRIGGER full")
    eventually(lambda: room.http.get("/state").is_success)
    assert [room.get("/state")["routes"][name]["state"] for name in ("DER:E2-S2", "DER:E1-S1")] == ["set", "idle"]
    room.command("I DER E1 S1")


def test_an_idempotency_key_outlives_a_kill(own_server):
    server = own_server()
    room = server.new_room()
    first = room.http.post("/tsrs", json=TSR, headers={"Idempotency-Key": "once"}).json()
    server.kill()
    server.start()
    assert room.http.post("/tsrs", json=TSR, headers={"Idempotency-Key": "once"}).json() == first


def test_old_log_and_recording_are_dropped_and_restrictions_are_kept(own_server):
    server = own_server()
    room = server.new_room(empty=False)
    room.restrict()
    start, end = room.get("/state")["time"], room.post("/clock", advance=3600)["time"]
    server.stop()
    for table in ("events", "frames", "tsr_steps"):
        sql(server, f"UPDATE {table} SET recorded_at = recorded_at - 31 * 86400 WHERE time < {(start + 2400) * 1000}")
    server.start()
    eventually(lambda: room.http.get("/state", params={"at": start}).status_code == 404)
    assert start < room.get("/events", limit=1)["events"][0]["time"] <= start + 2400
    assert room.get("/state", at=end - 1200)["tsrs"].keys() == {"1"}
    assert len(room.get("/tsrs/1")["history"]) == 2


def test_an_edited_line_file_keeps_the_rooms_restrictions(own_server, tmp_path):
    line = tmp_path / "mine.yaml"
    shutil.copy(LOOP, line)
    server = own_server("--line", line)
    main = Room(server, "main", server.token())
    main.restrict(pk_start=1, pk_end=2)
    server.stop()
    line.write_text(line.read_text().replace("pk: 2.4", "pk: 2.3"))
    server.start()
    assert main.get("/state")["tsrs"]["1"]["state"] == "active"
    server.stop()
    other_line = senalero("serve", "--data", server.data, "--port", 0, "--line", "san-martin")
    assert (other_line.returncode, "mine.yaml" in other_line.stderr) == (2, True)


def test_a_line_file_may_move_but_not_lose_the_track_of_a_restriction(own_server, tmp_path):
    line, moved = tmp_path / "mine.yaml", tmp_path / "moved.yaml"
    shutil.copy(LOOP, line)
    first = own_server("--line", line)
    Room(first, "main", first.token()).restrict(pk_start=5, pk_end=6)
    first.stop()
    line.rename(moved)
    second = own_server("--line", moved)
    assert Room(second, "main", second.token()).get("/state")["tsrs"]["1"]["state"] == "active"
    second.stop()
    moved.write_text(moved.read_text().replace("to: 6,", "to: 5.5,"))
    refused = senalero("serve", "--data", second.data, "--port", 0)
    assert (refused.returncode, "no longer has the track of TSR 1" in refused.stderr) == (2, True)


def test_stopping_the_server_cuts_a_long_advance_short_and_answers_it(own_server):
    server = own_server()
    room = server.new_room(empty=False)
    start = room.get("/state")["time"]
    with ThreadPoolExecutor(1) as pool:
        reply = pool.submit(room.post, "/clock", advance=86_400)
        eventually(lambda: room.get("/state")["time"] > start)
        assert server.stop() == 0
    server.start()
    assert start < reply.result()["time"] == room.get("/state")["time"] < start + 86_400


def test_signing_in_and_keyed_requests_say_so_when_nothing_can_be_stored(own_server):
    server = own_server()
    room = server.new_room()
    for table in ("tokens", "replies"):
        sql(server, f"CREATE TRIGGER no_{table} BEFORE INSERT ON {table} BEGIN SELECT RAISE(ABORT, 'disk full'); END")
    assert server.client().post("/login", json={"username": "admin", "password": PASSWORD}).status_code == 503
    assert room.http.post("/tsrs", json=TSR, headers={"Idempotency-Key": "k"}).status_code == 503


def test_an_order_is_taken_during_a_long_advance_and_the_history_is_recovered_with_it(own_server):
    server = own_server()
    room = server.new_room(empty=False)
    start = room.get("/state")["time"]
    with ThreadPoolExecutor(1) as pool:
        advance = pool.submit(room.post, "/clock", advance=86_400)
        eventually(lambda: room.get("/state")["time"] > start)
        room.restrict()
        assert not advance.done()
        server.kill()
    server.start()
    assert room.get("/state")["tsrs"]["1"]["state"] == "active"
    assert room.get("/events", latest=True, limit=1)["events"][0]["type"] == "room-resumed"


def test_an_idempotency_key_goes_with_its_room(server):
    http, key = server.client(server.token()), {"Idempotency-Key": "week-51"}
    for _ in range(2):
        http.post("/rooms", json={"id": "twice", "line": "san-martin", "empty": True}).raise_for_status()
        http.post("/rooms/twice/tsrs", json=TSR, headers=key).raise_for_status()
        assert http.get("/rooms/twice/tsrs").json()["total"] == 1
        http.delete("/rooms/twice").raise_for_status()


def test_one_process_on_sqlite_loads_neither_the_driver_nor_the_broker(own_server):
    server = own_server(env={"PYTHONPROFILEIMPORTTIME": "1"})
    server.new_room().restrict()
    imported = {line.rpartition("|")[2].strip() for line in server.errors().splitlines()}
    assert ("sqlite3" in imported, imported & {"psycopg", "nats"}) == (True, set())
