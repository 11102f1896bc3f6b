"""What each release stored still opens whole, and what it offered is still there."""

import copy
import gzip
import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.released import breaks
from tests.released.interface import SCHEMAS, command_line, readings, run
from tests.released.write import CENTURY, answer
from tests.server import Room, senalero

RELEASES = sorted(each.parent for each in Path(__file__).parent.glob("*/openapi.json"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def read(file):
    return json.loads(gzip.decompress(file.read_bytes()) if file.suffix == ".gz" else file.read_bytes())


@each_release
@pytest.mark.parametrize("source", ["database", "backup", "database with unreadable checkpoints"])
def test_its_database_opens_whole_and_its_railway_goes_on(release, source, own_server, tmp_path):
    (file := tmp_path / "data" / "senalero.db").parent.mkdir()
    if source == "backup":
        senalero("restore", release / "senalero.backup", "--data", file.parent).check_returncode()
    else:
        file.write_bytes(gzip.decompress((release / "senalero.db.gz").read_bytes()))
    if "unreadable" in source:
        with closing(sqlite3.connect(file)) as database, database:
            database.execute("UPDATE checkpoints SET data = x'7b7d'")
    server, stored = own_server(retention_days=CENTURY), read(release / "stored.json.gz")
    http = server.client(token := server.token())
    for path, was in stored["answers"].items():
        assert list(breaks.in_data(path, was, answer(http, path))) == []
    main, was = Room(server, "main", token), stored["state"]
    now, lasting = main.get("/state"), ("time", "tsrs", "bars")
    assert list(breaks.in_data("state", {group: was[group] for group in lasting}, now)) == []
    places = [{number: train["pk"] for number, train in each["trains"].items()} for each in (was, now)]
    assert places[0] == places[1] != {}
    assert server.token("works")
    assert main.restrict()["id"] == "4"
    main.command("ABS DER S2")
    main.command("ME DER")
    main.post("/clock", advance=1800)
    assert set(places[0]) <= {each["train"] for each in main.get("/events", type="train-finished")["events"]}
    assert (main.get("/events", type="violation")["events"], "Traceback" in server.errors()) == ([], False)


@each_release
def test_its_line_timetable_and_exercise_mean_what_they_did(release):
    assert list(breaks.in_data("", read(release / "readings.json"), readings(release))) == []


@each_release
def test_its_http_api_is_all_there(release, server):
    now = server.client().get(f"{server.url}/openapi.json").json()
    assert list(breaks.in_openapi(read(release / "openapi.json"), now)) == []


@each_release
def test_its_commands_and_file_formats_are_all_there(release):
    was = read(release / "interface.json")
    assert list(breaks.in_data("senalero", was["commands"], command_line())) == []
    for name, schema in was["schemas"].items():
        assert list(breaks.in_file_schema(name, schema, run(*SCHEMAS[name]))) == []


def shape(document, method, path, *, reply=""):
    operation = document["paths"][f"/api/v1/rooms/{{room_id}}{path}"][method]
    holder = operation["responses"][reply] if reply else operation["requestBody"]
    return document["components"]["schemas"][holder["content"]["application/json"]["schema"]["$ref"].split("/")[-1]]


@pytest.mark.parametrize(
    ("change", "found"),
    [
        (lambda api: api["paths"].pop("/api/v1/login"), "POST /api/v1/login is gone"),
        (lambda api: api["paths"]["/api/v1/rooms/{room_id}/events"]["get"]["parameters"].pop(1), "is gone"),
        (lambda api: shape(api, "post", "/commands")["required"].append("desk"), "desk is now required"),
        (lambda api: shape(api, "post", "/commands")["properties"]["text"].update(maxLength=3), "stricter maxLength"),
        (
            lambda api: api["components"]["schemas"]["NewRoom"]["properties"]["seed"].update(default=7),
            "another default",
        ),
        (lambda api: shape(api, "post", "/commands", reply="200")["properties"].pop("seq"), "seq is gone"),
        (lambda api: shape(api, "post", "/commands", reply="200")["required"].remove("seq"), "seq is now optional"),
        (lambda api: shape(api, "post", "/tsrs", reply="201")["properties"]["id"].update(type="integer"), "was string"),
        (lambda api: shape(api, "post", "/tsrs", reply="201")["properties"]["state"]["enum"].pop(0), "has lost"),
        (lambda api: shape(api, "post", "/commands", reply="200")["properties"].update(more={"type": "string"}), ""),
    ],
)
def test_a_break_is_noticed_and_an_addition_is_none(change, found):
    old = read(RELEASES[0] / "openapi.json")
    change(new := copy.deepcopy(old))
    told = "\n".join(breaks.in_openapi(old, new))
    assert found in told if found else not told


def test_a_lost_or_altered_record_is_noticed():
    old = {"tsrs": [{"id": "1", "speed": 30}, {"id": "2", "speed": 60}]}
    for later, losses in (([1, 2], 0), ([1, 3, 2], 0), ([1], 1), ([2, 1], 1)):
        new = {"tsrs": [{"id": str(each), "speed": 30 * each, "new": True} for each in later]}
        assert len(list(breaks.in_data("", old, new))) == losses
    assert list(breaks.in_data("tsr", {"speed": 30}, {"speed": 40})) == ["tsr.speed was 30 and is 40"]
