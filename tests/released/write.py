"""Keeps what this version stores and promises, for every later one to be tested against.

`python -m tests.released.write` writes the folder of the current version. Never rewrite a released one.
"""

import gzip
import json
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

from senalero import __version__
from tests.released.interface import SCHEMAS, command_line, readings, run
from tests.server import PASSWORD, TSR, Room, Server, senalero
from tests.web.test_school import School

RAILML = Path(__file__).parents[1] / "exchange" / "railml" / "alameda-2.4.xml"
SHEET = "Tren;JCP;DER;PIL\n4001;7:00;7:09/7:10;7:19\n4003;7:30;(7:39);7:49\n4005;23:50;23:59/24:00;24:09\n"
CENTURY = "36500"


def write_files(folder, scratch):
    (sheet := scratch / "sheet.csv").write_text(SHEET)
    run("import", "railml", RAILML, "-o", folder / "line.yaml", "--json")
    run("import", "timetable", sheet, "--line", "san-martin", "-o", folder / "timetable.yaml", "--json")


def work_a_day(server, folder):
    """Leaves something of each kind that is stored, and returns the paths that read it back."""
    school = School(server)
    http, main = school.http, Room(server, "main", school.token)
    main.post("/clock", paused=True)
    http.post("/lines/import?name=ours", content=(folder / "line.yaml").read_bytes()).raise_for_status()
    timetable = (folder / "timetable.yaml").read_bytes()
    http.post("/timetables/import?name=day&line=san-martin", content=timetable).raise_for_status()
    school.post("/users", username="works", password=PASSWORD, role="tsr")
    school.post("/rooms", id="ours", line="ours", paused=True)
    school.post("/rooms", id="day", line="san-martin", timetable="day", paused=True)
    school.post("/rooms", id="fast", line="madrid-zaragoza", paused=True, empty=True)
    Room(server, "fast", school.token).post("/keys", train="3061", rbc="RBC1")

    since = main.post("/clock", advance=120)["time"]
    lifted = main.restrict(cause="=Año: «obras»")["id"]
    main.post("/clock", advance=30)
    main.post("/faults", kind="section-occupied", element="DER:3", seconds=60)
    main.post("/clock", advance=20)
    main.http.post("/alarms/acknowledge").raise_for_status()
    for step in ("remove", "confirm"):
        main.post(f"/tsrs/{lifted}/{step}")
    main.restrict(speed=60)
    main.post("/tsrs", **TSR | {"track": "2"})
    main.command("BS DER S2")
    main.post("/clock", advance=300)
    main.post("/exercise/save", name="saved", title="Ocupación en Derqui", since=since)
    (folder / "exercise.yaml").write_text(http.get("/exercises/saved").raise_for_status().text, "utf-8")

    trainee, trainer = school.join(school.open_class(), "trainee")
    trainee.command("I DER E'1 S1")
    trainer.post("/clock", paused=True, advance=700)
    return [
        *("/users", "/tokens", "/audit", "/lines", "/timetables", "/classes", "/results", "/results/1"),
        *("/lines/ours", "/timetables/day", "/exercises/own", "/exercises/saved", "/rooms/fast/keys"),
        *(
            f"/rooms/main/{part}"
            for part in ("events?limit=1000", "tsrs", f"state?at={since + 40}", "recording?after=0")
        ),
        *(f"/rooms/{room}" for room in ("main", "ours", "day", "fast")),
    ]


def answer(http, path):
    reply = http.get(path).raise_for_status()
    return reply.json() if "json" in reply.headers["content-type"] else reply.text


def write(folder, scratch):
    write_files(folder, scratch)
    with closing(Server(scratch / "data", retention_days=CENTURY)) as server:
        paths = work_a_day(server, folder)
        http = server.client(server.token())
        kept = {"answers": {path: answer(http, path) for path in paths}, "state": answer(http, "/rooms/main/state")}
        openapi = http.get(f"{server.url}/openapi.json").json()
    senalero("backup", folder / "senalero.backup", "--data", scratch / "data").check_returncode()
    with closing(sqlite3.connect(scratch / "data" / "senalero.db")) as database:
        database.execute("VACUUM INTO ?", [str(scratch / "copy.db")])
    (folder / "senalero.db.gz").write_bytes(gzip.compress((scratch / "copy.db").read_bytes(), mtime=0))
    (folder / "stored.json.gz").write_bytes(gzip.compress(json.dumps(kept).encode(), mtime=0))
    promised = {"schemas": {name: run(*command) for name, command in SCHEMAS.items()}, "commands": command_line()}
    for name, data in (("openapi", openapi), ("interface", promised), ("readings", readings(folder))):
        (folder / f"{name}.json").write_text(
            json.dumps(data, ensure_ascii=False, separators=(",", ":")) + "\n", "utf-8"
        )


if __name__ == "__main__":
    (target := Path(__file__).parent / __version__).mkdir()
    with tempfile.TemporaryDirectory() as temporary:
        write(target, Path(temporary))
