import csv
import io

import pytest

from tests.etcs.workings import nas
from tests.server import Room

LINE = "madrid-zaragoza"
ONE = {"track": "1", "pk_start": 30, "pk_end": 31, "speed": 160, "cause": "=SUM(A1)", "responsible": "<b>Vía</b>"}
KEPT = ("track", "pk_start", "pk_end", "speed", "cause", "responsible", "release", "remarks", "planned_end", "daily")


@pytest.fixture
def room(server):
    return server.new_room(line=LINE)


def in_force(room):
    return [[tsr.get(key) for key in KEPT] for tsr in room.get("/tsrs", state="active")["tsrs"]]


@nas("2.6.4", annex=4)
@pytest.mark.parametrize("how", [{"format": "csv"}, {"format": "csv", "language": "es"}, {"format": "xlsx"}])
def test_an_export_is_imported_whole_and_waits_to_be_authorised(server, room, how):
    room.restrict(**ONE)
    room.restrict(**ONE | {"pk_start": 300, "pk_end": 301, "stretch": "CAN", "release": "head", "remarks": "a\nb"})
    room.restrict(**ONE | {"track": "Z1", "pk_start": 300, "pk_end": 301, "speed": 0, "planned_end": "3 05:00"})
    room.restrict(**ONE | {"track": "3", "pk_start": 221.2, "pk_end": 221.2, "speed": 30, "daily": ["23:00", "05:00"]})
    room.post("/tsrs", **ONE)
    other, file = server.new_room(line=LINE), room.http.get("/tsrs/export", params=how).content
    assert len(other.http.post("/tsrs/import?dry_run=true", content=file).json()["tsrs"]) == 4
    assert other.get("/tsrs")["tsrs"] == []
    assert {tsr["state"] for tsr in other.http.post("/tsrs/import", content=file).json()["tsrs"]} == {"proposed"}
    assert (in_force(other), len(other.post("/tsrs/authorise")["tsrs"])) == ([], 4)
    assert in_force(other) == in_force(room)


@nas("2.6.2", "2.7", annex=4)
def test_a_bad_row_stores_nothing_and_a_rejection_is_an_alarm(room):
    reply = room.http.post("/tsrs/import", content="via,pkini,pkfin,veloc\n1,30,31,80\n1,30,31,83")
    [error] = reply.json()["errors"]
    assert (reply.status_code, error["row"], error["column"], "steps of 5" in error["detail"]) == (
        422,
        3,
        "veloc",
        True,
    )
    assert room.http.post("/tsrs", json=ONE | {"speed": 300}).status_code == 422
    assert room.get("/tsrs")["tsrs"] == []
    assert [alarm["detail"] for alarm in room.get("/alarms")["alarms"]] == ["A TSR from admin was rejected"]
    assert len(room.get("/events", type="restriction-rejected")["events"]) == 2
    for sender, status in ((room, 422), (room.as_role("observer"), 403)):
        assert sender.http.post("/tsrs", json=ONE | {"pk_end": "12,3,4"}).status_code == status
    assert room.http.post("/tsrs/preview", json=ONE | {"pk_end": "12,3,4"}).status_code == 422
    rejected = room.get("/events", type="restriction-rejected")["events"]
    assert [each["reason"].get("field") for each in rejected[2:]] == ["pk_end"]


def test_a_row_that_repeats_a_restriction_of_the_room_is_noted(room):
    tsr = room.restrict(**ONE)
    row = ",".join(str(tsr[key]) for key in ("track", "pk_end", "pk_start"))
    file = f"via,pkini,pkfin,veloc\n{row},5\n{row},{tsr['speed']}"
    notes = room.http.post("/tsrs/import?dry_run=true", content=file).json()["notes"]
    assert [(each["row"], each["code"]) for each in notes] == [(3, "already-entered")]


@nas("2.6.2", annex=4)
def test_a_repeated_pk_answers_with_the_choices_and_a_jump_is_named(room):
    problem = room.http.post("/tsrs", json=ONE | {"pk_start": 300, "pk_end": 301}).json()
    assert [(each["track"], each["station"]) for each in problem["reasons"][1:]] == [("1", "CAN"), ("Z1", "ZAR")]
    jump = room.http.post("/tsrs", json=ONE | {"track": "Z2", "pk_start": 319, "pk_end": 322, "speed": 30}).json()
    assert "jumps from PK 320.683 to 315.783" in jump["detail"]


@nas("2.6.1", "2.6.4", annex=4)
def test_the_list_is_filtered_and_its_history_says_who_and_from_where(room):
    gone = room.restrict(**ONE | {"cause": "Túnel"})["id"]
    room.restrict(**ONE | {"track": "2", "pk_start": 221, "pk_end": 222})
    system = room.as_role("tsr")
    system.post(f"/tsrs/{gone}/remove")
    system.post(f"/tsrs/{gone}/confirm")
    for wanted, ids in [
        ({"station": "CAL"}, ["2"]),
        ({"track": "1"}, ["1"]),
        ({"text": "TUNEL"}, ["1"]),
        ({"limit": 1}, ["2"]),
    ]:
        assert [tsr["id"] for tsr in room.get("/tsrs", **wanted)["tsrs"]] == ids
    row = next(csv.DictReader(io.StringIO(room.http.get("/tsrs/export?state=all").content.decode("utf-8-sig"))))
    assert (row["Tramo Inicio"], row["Sistema de imposición"]) == ("Alcalá de Henares", "CTC1 · admin")
    assert (row["Responsable de eliminación"][:9], row["Fecha/Hora eliminación"][-3:]) == ("API · tsr", "UTC")
    page = room.http.get("/tsrs/export?format=html").text
    assert ("&lt;b&gt;Vía" in page, "Túnel" in page) == (True, False)
    assert ("From PK" in page, "in force" in page, "PK Inicio" in page) == (True, True, False)


def test_a_token_that_may_not_confirm_leaves_its_proposal_to_the_desk_of_the_zone(server, room):
    token = server.client(room.token).post("/tokens", json={"username": server.new_user("tsr"), "name": "works"}).json()
    system = Room(server, room.id, token["token"])
    name = system.post("/tsrs", **ONE | {"pk_start": 221, "pk_end": 222})["id"]
    for path in (f"/tsrs/{name}/confirm", "/tsrs/authorise"):
        assert system.http.post(path).json()["code"] == "token-cannot-confirm"
    assert [(a["kind"], a["element"]) for a in room.get("/alarms")["alarms"]] == [("tsr-waiting", "Calatayud")]
    assert room.http.post(f"/tsrs/{name}/confirm", json={"desk": "CTC1"}).status_code == 403
    assert room.post(f"/tsrs/{name}/confirm", desk="CTC2")["state"] == "active"


def test_restrictions_with_all_their_terms_outlive_a_crash_and_a_safe_restart(own_server):
    server = own_server()
    room = server.new_room(line=LINE)
    room.http.post("/tsrs/import", content="via;pkini;pkfin;veloc;daily\nA;30;31;80;23:00-05:00").raise_for_status()
    room.post("/tsrs/authorise")
    before = room.get("/state")
    server.kill()
    server.start()
    assert [room.get("/state")[group] for group in ("tsrs", "alarms")] == [before["tsrs"], before["alarms"]]
    assert room.get("/events", latest=True, limit=1)["events"][0]["type"] == "room-resumed"
