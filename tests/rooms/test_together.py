"""Features across each other: a kill, a rewind, midnight or a change of desk in the middle of something else."""

import csv
import io
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import httpx

from tests.rooms.test_coming_back import sql
from tests.server import Room, eventually
from tests.web.test_school import SEVEN, School, code_of

MIDNIGHT = 86_400


def a_list(rows):
    return "track;pk_start;pk_end;speed\n" + "".join(f"1;{41 + n % 900 / 100:.2f};50.5;60\n" for n in range(rows))


def rewound(room, at):
    return Room(room.server, room.post("/rewind", at=at)["id"], room.token)


def without_seq(state):
    return state | {"seq": 0}


def states_of(room):
    return [each["state"] for each in room.get("/tsrs")["tsrs"]]


def test_a_kill_leaves_special_commands_and_imported_lists_waiting_and_no_list_half_stored(own_server):
    server = own_server()
    room, cut_short = server.new_room(), server.new_room()
    for text in ("BS DER S1", "BS PIL S1/5", "ABS DER S1", "ABS PIL S1/5"):
        room.command(text)
    room.http.post("/tsrs/import", content=a_list(3)).raise_for_status()
    keyed = {"content": a_list(3000), "headers": {"Idempotency-Key": "week-1"}}

    def send():
        with suppress(httpx.TransportError):
            cut_short.http.post("/tsrs/import", **keyed)

    with ThreadPoolExecutor(1) as pool:
        pool.submit(send)
        eventually(lambda: sql(server, "SELECT 1 FROM replies"))
        server.kill()
    server.start()

    stored = len(cut_short.get("/state")["tsrs"])
    assert stored in (0, 3000)
    assert states_of(cut_short) == ["proposed"] * stored
    again = cut_short.http.post("/tsrs/import", **keyed)
    assert (stored and again.is_success) or code_of(again) == (409, "outcome-unknown")
    assert len(cut_short.get("/state")["tsrs"]) == stored

    assert states_of(room) == ["proposed"] * 3
    room.post("/tsrs/authorise")
    assert states_of(room) == ["active"] * 3

    assert set(room.get("/state")["bars"]) == {"DER:S1", "PIL:S1/5"}
    another = room.as_role("operator").http.post("/commands", json={"text": "ME DER"})
    assert code_of(another) == (409, "not-your-special")
    room.command("ME DER")
    room.post("/clock", advance=120)
    assert code_of(room.http.post("/commands", json={"text": "ME PIL"})) == (409, "nothing-pending")
    assert set(room.get("/state")["bars"]) == {"PIL:S1/5"}
    assert "Traceback" not in server.errors()


def test_an_exercise_keeps_its_script_and_its_marks_through_a_safe_restart(own_server):
    school = School(server := own_server())
    own, trainer = school.join(school.open_class(), "t1")
    own.command("I DER E'1 S1")
    trainer.post("/clock", advance=50)
    server.stop()
    sql(server, "UPDATE checkpoints SET data = CAST('{\"version\": 0}' AS BLOB)")
    server.start()
    assert len(trainer.get("/events", type="room-restarted")["events"]) == 1
    assert trainer.post("/clock", advance=3600)["time"] <= SEVEN + 600
    assert len(trainer.get("/events", type="fault-injected")["events"]) == 1
    assert school.get(f"/results/{own.attempt}")["debrief"]["acts"][0]["text"]["en"].startswith("I DER E'1 S1")
    assert "Traceback" not in server.errors()


def test_a_rewind_into_a_handover_between_rbcs_completes_it_as_before(server):
    room = server.new_room(empty=False, line="madrid-zaragoza")
    began = room.get("/state")["time"]
    room.post("/clock", advance=200)
    ((train, accepting),) = [
        (number, each["level_2"]["next_rbc"])
        for number, each in room.get("/state", at=began + 100.25)["trains"].items()
        if each.get("level_2", {}).get("next_rbc")
    ]
    again = rewound(room, began + 100.25)
    again.post("/clock", advance=99.75)
    assert without_seq(again.get("/state")) == without_seq(room.get("/state"))
    assert again.get("/state")["trains"][train]["level_2"]["rbc"] == accepting
    assert again.get(f"/trains/{train}/messages") == room.get(f"/trains/{train}/messages")


def test_a_rewind_takes_back_restrictions_and_acknowledgements_in_the_new_room_only(room):
    began = room.get("/state")["time"]
    first = room.restrict()["id"]
    room.post("/faults", kind="points-no-detection", element="DER:10b")
    room.post("/clock", advance=60)
    room.http.post("/alarms/acknowledge").raise_for_status()
    room.post(f"/tsrs/{first}/remove")
    room.post(f"/tsrs/{first}/confirm")
    room.restrict(speed=40)
    room.post("/clock", advance=60)
    again = rewound(rewound(room, began + 90), began + 60)
    assert (states_of(again), states_of(room)) == (["active"], ["removed", "active"])
    assert [each["acknowledged"] for each in again.get("/alarms")["alarms"]] == [False]
    assert again.restrict(speed=50)["id"] == "2"
    again.post("/clock", advance=60)
    speeds = [[tsr["speed"] for tsr in each.get("/state", at=began + 90)["tsrs"].values()] for each in (again, room)]
    assert speeds == [[30, 50], [40]]
    seqs = [each["seq"] for each in again.get("/recording", after=0)["messages"]]
    assert seqs == sorted(seqs)


def test_the_replay_and_the_log_run_on_past_midnight(room):
    room.post("/clock", advance=MIDNIGHT - 30 - room.get("/state")["time"])
    for text in ("BS DER S1", "BS DER S2", "BS DER E1"):
        room.command(text)
        room.post("/clock", advance=30)
    bars = [len(room.get("/state", at=MIDNIGHT + after)["bars"]) for after in (-31, -1, 0, 31)]
    assert bars == [0, 1, 2, 3]
    span = {"type": "command", "since": MIDNIGHT - 30, "until": MIDNIGHT}
    assert [each["text"] for each in room.get("/events", **span)["events"]] == ["BS DER S1", "BS DER S2"]
    table = csv.reader(io.StringIO(room.http.get("/events/export", params=span).text))
    assert [row[1] for row in table][1:] == ["1 23:59:30", "2 00:00:00"]
    again = rewound(room, MIDNIGHT)
    assert set(again.get("/state")["bars"]) == {"DER:S1"}


def test_a_route_that_is_setting_as_control_passes_is_completed_and_is_the_new_holders_to_cancel(room):
    route = next(each for each in room.get("/line")["routes"] if each.get("set") == "I DER E1 S1/3")
    room.command(route["set"])
    assert room.get("/state")["routes"][route["id"]]["state"] == "setting"
    room.command("L DER")
    room.post("/commands", text="TML DER", desk="PL-DER")
    room.post("/clock", advance=60)
    assert room.get("/state")["routes"][route["id"]]["state"] == "set"
    assert room.get("/state")["signals"][route["entry"]]["proceed"]
    assert code_of(room.http.post("/commands", json={"text": route["cancel"]})) == (403, "not-in-control")
    room.post("/commands", text=route["cancel"], desk="PL-DER")
    room.post("/clock", advance=300)
    assert room.get("/state")["routes"][route["id"]]["state"] == "idle"
