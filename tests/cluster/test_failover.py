"""A node, the database or the broker fails. `scripts/kill-rounds` measures how long the take-over lasts."""

import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import psutil
import psycopg
import pytest
from websockets.exceptions import ConnectionClosed

from tests.fieldlink.test_modbus import BenchProcess
from tests.fieldlink.wiring import mapping_file
from tests.server import TSR, Room, eventually, receive
from tests.services import Cluster, Nats, PostgreSql, sql, through

LEASE = "4"


@pytest.fixture
def cluster(tmp_path, postgresql, nats):
    with closing(Cluster(tmp_path, postgresql, nats, lease_s=LEASE)) as started:
        yield started
        assert "Traceback" not in "".join(node.errors() for node in started.nodes)


def propose(room, cause, key=None):
    return room.http.post("/tsrs", json=TSR | {"cause": cause}, headers={"Idempotency-Key": key} if key else {})


def causes(room):
    eventually(lambda: room.http.get("/state").is_success)
    return [tsr["cause"] for tsr in room.get("/tsrs")["tsrs"]]


def ends(stream):
    with pytest.raises(ConnectionClosed):
        for _ in range(120):
            receive(stream)


def test_a_killed_nodes_room_goes_on_elsewhere_and_the_rooms_spread_again_when_it_is_back(cluster):
    room = cluster.nodes[0].new_room(empty=False)
    victim, survivor = cluster.around(room.id)
    room = through(survivor, room)
    room.post("/clock", advance=200)
    room.command("I DER E1 S1")
    first = propose(room, "before", key="once").json()
    before = room.get("/state")
    with room.stream() as stream:
        victim.kill()
        ends(stream)
    assert causes(room) == ["before"]
    assert propose(room, "before", key="once").json() == first
    with room.stream() as stream:
        assert receive(stream)["state"]["seq"] == before["seq"] + 1
    assert room.get("/state") == before | {"seq": before["seq"] + 1}
    victim.start()
    eventually(lambda: cluster.placed()[room.id] == victim.name())
    assert propose(room, "after").is_success
    assert survivor.stop() == 0
    assert through(victim, room).get("/tsrs")["total"] == 2
    assert victim.token()


def test_a_node_frozen_in_the_middle_of_a_commit_is_taken_over_and_cannot_finish_it(cluster):
    room = cluster.nodes[0].new_room()
    victim, survivor = cluster.around(room.id)
    near, far = through(victim, room), through(survivor, room)
    assert propose(far, "before").is_success
    with ThreadPoolExecutor(2) as pool, psycopg.connect(cluster.database) as holding:
        holding.execute("LOCK journal IN SHARE MODE")
        caught = pool.submit(propose, far, "caught", "key")
        eventually(lambda: sql(cluster.database, "SELECT 1 FROM pg_locks WHERE NOT granted AND relation > 0"))
        victim.process.send_signal(signal.SIGSTOP)
        # On a busy machine its writing thread can run on for a moment, and would finish the commit.
        threads = [psutil.Process(each.id) for each in psutil.Process(victim.process.pid).threads()]
        eventually(lambda: all(each.status() == psutil.STATUS_STOPPED for each in threads))
        holding.commit()
        assert (caught.result().status_code, caught.result().json()["code"]) == (503, "outcome-unknown")
        assert causes(far) == ["before"]
        assert propose(far, "meanwhile").is_success
        victim.process.send_signal(signal.SIGCONT)
    assert causes(near) == ["before", "meanwhile"]
    assert propose(near, "after").is_success
    assert causes(far) == ["before", "meanwhile", "after"]


def test_orders_are_refused_while_the_database_or_the_broker_is_away_and_then_all_is_well(tmp_path):
    with (
        closing(PostgreSql()) as postgresql,
        closing(Nats()) as nats,
        closing(Cluster(tmp_path, postgresql, nats, lease_s=LEASE)) as cluster,
    ):
        room = cluster.nodes[0].new_room()
        rooms = [through(node, room) for node in cluster.around(room.id)]
        failures = {
            "crash": (postgresql.crash, postgresql.start),
            "freeze": (lambda: postgresql.send_to_all(signal.SIGSTOP), lambda: postgresql.send_to_all(signal.SIGCONT)),
        }
        for name, (fail, mend) in failures.items():
            with rooms[0].stream() as here, rooms[1].stream() as there:
                fail()
                try:
                    ends(here)
                    ends(there)
                    for each in rooms:
                        eventually(lambda at=each: "database" in _failing(at))
                        assert propose(each, "refused").json()["code"] == "room-unavailable"
                finally:
                    mend()
            eventually(lambda cause=name: propose(rooms[1], cause).is_success)
            eventually(lambda: all(each.http.get("/state").is_success for each in rooms))
        nats.close()
        near, far = (through(node, room) for node in cluster.around(room.id))
        eventually(lambda: _failing(far) == ["broker"])
        assert propose(far, "refused").json()["code"] == "node-unreachable"
        nats.start()
        eventually(lambda: not _failing(near) and not _failing(far))
        eventually(lambda: propose(far, "broker").is_success)
        assert causes(near) == ["crash", "freeze", "broker"]
        assert "Traceback" not in "".join(node.errors() for node in cluster.nodes)


def test_the_field_link_goes_with_main_when_its_node_is_stopped(tmp_path, postgresql, nats):
    with closing(BenchProcess(mapping_file(tmp_path))) as bench:
        mapping = mapping_file(tmp_path, ("port: 5020", f"port: {bench.port}"))
        with closing(Cluster(tmp_path, postgresql, nats, "--field", mapping, line=None, lease_s="30")) as cluster:
            leaver, heir = cluster.around("main")
            room = Room(heir, "main", heir.token())
            eventually(lambda: room.get("/state")["field"]["link"]["heard"])
            assert leaver.stop() == 0
            eventually(lambda: room.http.get("/state").is_success)
            eventually(lambda: not room.get("/state")["sections"]["DER:3"]["occupied"])
            bench.do("occupy 3")
            eventually(lambda: room.get("/state")["sections"]["DER:3"]["occupied"])


def _failing(room):
    return room.http.get(f"{room.server.url}/healthz").json().get("failing", [])
