import json
import socket
import time

import pytest
from websockets.exceptions import ConnectionClosed

from senalero.web.api.stream import STALLED_S
from tests.etcs.workings import nas
from tests.server import PASSWORD, TSR, Room, senalero

bilbao = pytest.mark.clause("Metro Bilbao 3.2.2")


def user_command(server, *arguments, typed=""):
    return senalero("user", *arguments, "--data", server.data, typed=typed)


def ends(stream):
    with pytest.raises(ConnectionClosed):
        for _ in range(30):
            stream.recv(timeout=30)
    return True


@bilbao
@nas("2.2.1", annex=4)
@pytest.mark.parametrize(
    ("method", "path", "body", "may_return"),
    [
        ("PATCH", "", {"disabled": True}, False),
        ("PATCH", "", {"expires_at": 5}, False),
        ("PATCH", "", {"password": "another password"}, False),
        ("DELETE", "", None, False),
        ("POST", "/sign-out", None, True),
    ],
)
def test_closing_an_account_or_its_sessions_ends_its_streams(server, room, method, path, body, may_return):
    name = server.new_user("operator")
    theirs = Room(server, room.id, server.token(name))
    with theirs.stream() as stream:
        server.client(room.token).request(method, f"/users/{name}{path}", json=body).raise_for_status()
        assert ends(stream)
    assert theirs.http.get("/state").status_code == 401
    assert server.client().post("/login", json={"username": name, "password": PASSWORD}).is_success == may_return


def test_a_lesser_role_holds_at_once_even_for_an_open_stream(server, room):
    name = server.new_user("trainer")
    theirs = Room(server, room.id, server.token(name))
    with theirs.stream() as stream:
        server.client(room.token).patch(f"/users/{name}", json={"role": "operator", "places": ["PL-DER"]})
        assert ends(stream)
    assert "faults" not in theirs.get("/state")
    assert theirs.http.post("/commands", json={"text": "I DER E1 S1"}).json()["code"] == "no-privilege"
    assert theirs.post("/commands", text="TME DER", desk="PL-DER")["status"] == "confirm"


def test_a_token_ends_when_it_is_revoked_or_expires_and_is_stored_nowhere(server, room):
    admin, wanted = server.client(room.token), {"username": server.new_user("tsr"), "name": "works"}
    lasting = admin.post("/tokens", json=wanted, headers={"Idempotency-Key": "k"}).json()
    with Room(server, room.id, lasting["token"]).stream() as stream:
        assert lasting["token"] not in admin.get("/tokens").text + admin.get("/audit").text
        assert not any(lasting["token"].encode() in file.read_bytes() for file in server.data.glob("*.db*"))
        admin.delete(f"/tokens/{lasting['id']}").raise_for_status()
        assert ends(stream)
    with Room(
        server, room.id, admin.post("/tokens", json=wanted | {"days": 0.00006}).json()["token"]
    ).stream() as stream:
        assert ends(stream)


@nas("2.2.1", annex=4)
def test_users_change_their_own_password_and_each_act_is_on_record(server):
    name, admin = server.new_user("observer"), server.client(server.token())
    here, elsewhere = (server.client(server.token(name)) for _ in range(2))
    assert here.post("/me/password", json={"old": "wrong", "new": "a new password"}).status_code == 401
    here.post("/me/password", json={"old": PASSWORD, "new": "a new password"}).raise_for_status()
    assert (here.get("/rooms").status_code, elsewhere.get("/rooms").status_code) == (200, 401)
    acts = [(a["actor"], a["act"]) for a in admin.get("/audit").json()["acts"] if name in a["subject"]]
    assert acts == [(name, "user-changed"), ("", "sign-in-failed"), *[(name, "signed-in")] * 2, ("admin", "user-added")]
    assert (
        admin.delete("/users/admin").json()["code"] == admin.patch("/users/admin", json={"role": "tsr"}).json()["code"]
    )


def test_the_command_line_manages_accounts_beside_a_running_server(own_server):
    server = own_server()
    added = user_command(server, "add", "ana", "--role", "operator", "--places", "CTC,PL-DRE", typed=PASSWORD + "\n")
    assert (added.returncode, added.stderr.count("warning"), "Write PL-DER" in added.stderr) == (0, 1, True)
    token = user_command(server, "token", "ana", "--name", "script", "--confirms").stdout.strip()
    listed = json.loads(user_command(server, "list", "--json").stdout)
    assert (listed["users"][1]["places"], listed["tokens"][0]["confirms"]) == (["CTC", "PL-DRE"], True)
    assert "script" in user_command(server, "list").stdout
    with (
        Room(server, "main", token).stream() as by_token,
        Room(server, "main", server.token("ana")).stream() as by_session,
    ):
        user_command(server, "revoke", listed["tokens"][0]["id"])
        user_command(server, "set", "ana", "--disable")
        for stream in (by_token, by_session):
            with pytest.raises(ConnectionClosed):
                while True:
                    stream.recv(timeout=30)
    for arguments, told in ((("remove", "nobody"), "nobody"), (("add", "bo", "--role", "king"), "role")):
        refusal = user_command(server, *arguments, typed=PASSWORD)
        assert (refusal.returncode, told in refusal.stderr, "Traceback" in refusal.stderr) == (2, True, False)


def test_host_and_fetch_site_checks_and_the_content_security_policy(own_server):
    server, credentials = own_server(), {"username": "admin", "password": PASSWORD}
    client = server.client()
    assert client.post("/login", json=credentials, headers={"Host": "rebound.example"}).json()["code"] == "foreign-host"
    assert client.post("/login", json=credentials, headers={"Sec-Fetch-Site": "cross-site"}).status_code == 403
    for path in ("/", "/static/main.js", "/api/v1/rooms/main/tsrs/export?format=html", "/api/v1/nothing"):
        policy = client.get(server.url + path).headers["content-security-policy"]
        assert ("default-src 'self'" in policy, "unsafe" in policy) == (True, False)
    server.stop()
    named = own_server(hosts="desk.example")
    client = named.client(named.token())
    assert [client.get("/me", headers={"Host": host}).status_code for host in ("desk.example", "other.example")] == [
        200,
        403,
    ]


def test_limits_on_size_depth_and_rate(own_server):
    server = own_server(requests_per_second="10")
    room, other = server.new_room(), server.client(server.token())
    assert room.http.post("/tsrs", json=TSR | {"cause": "x" * 70_000}).status_code == 413
    assert room.http.post("/tsrs/import", content=b"x" * 70_000).status_code == 422
    assert room.http.post("/tsrs/import", content=bytes(17 * 2**20)).status_code == 413
    assert room.http.post("/tsrs", content=b"[" * 21 + b"]" * 21).json()["code"] == "too-deep"
    slowed = next(reply for _ in range(5000) if (reply := room.http.get("")).status_code == 429)
    assert (slowed.headers["retry-after"], other.get("/me").status_code) == ("1", 200)


def test_a_stalled_screen_is_dropped_and_the_others_go_on(own_server):
    server = own_server()
    room = server.new_room(empty=False)
    with socket.socket() as stalled, room.stream() as lively:
        stalled.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2048)
        stalled.connect(("127.0.0.1", server.port))
        stalled.sendall(
            f"GET /api/v1/rooms/{room.id}/stream HTTP/1.1\r\nHost: 127.0.0.1\r\nAuthorization: Bearer {room.token}\r\n"
            "Upgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Version: 13\r\n"
            "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n".encode()
        )
        assert b"101" in stalled.recv(20)
        rows = "via;pkini;pkfin;veloc;motivo\n" + f"1;45;46;30;{'x' * 500}\n" * 6000
        room.http.post("/tsrs/import", content=rows).raise_for_status()
        seq = room.post("/tsrs/discard")["tsrs"][0]["seq"]
        while json.loads(lively.recv(timeout=30))["seq"] < seq:
            pass
        assert "senalero_streams 2" in server.client().get(f"{server.url}/metrics").text
        time.sleep(STALLED_S + 3)
        assert "senalero_streams 1" in server.client().get(f"{server.url}/metrics").text
