import re

import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus

from tests.server import PASSWORD, TSR, Room, receive

ACTS = {
    "command": ("/rooms/{room}/commands", {"text": "AN DER 7a"}),
    "restrict": ("/rooms/{room}/tsrs", TSR),
    "clock": ("/rooms/{room}/clock", {"advance": 1}),
    "fault": ("/rooms/{room}/faults", {"kind": "section-occupied", "element": "DER:1"}),
    "room": ("/rooms", {"id": "main"}),
    "user": ("/users", {"username": "admin", "password": PASSWORD, "role": "admin"}),
}


def stream_status(room, headers=None):
    try:
        with room.stream(headers) as stream:
            return receive(stream)["type"]
    except InvalidStatus as refusal:
        return refusal.response.status_code


@pytest.mark.parametrize(
    ("role", "allowed"),
    [
        ("observer", ""),
        ("maintainer", ""),
        ("tsr", "restrict"),
        ("operator", "command restrict"),
        ("trainer", "command restrict clock fault room"),
        ("admin", "command restrict clock fault room user"),
    ],
)
def test_each_role_may_do_its_own_work_and_no_more(server, room, role, allowed):
    client = server.client(room.as_role(role).token)
    statuses = {
        act: client.post(path.format(room=room.id), json=body).status_code for act, (path, body) in ACTS.items()
    }
    assert [act for act, status in statuses.items() if status != 403] == allowed.split()
    assert set(statuses.values()) <= {200, 201, 403, 409}


def test_a_visitor_on_loopback_may_watch_main_and_nothing_else(server, room):
    visitor = server.client()
    assert visitor.get("/rooms/main/state").json()["trains"]
    assert stream_status(Room(server, "main", None)) == "snapshot"
    assert [each["id"] for each in visitor.get("/rooms").json()["rooms"]] == ["main"]
    assert visitor.get(f"/rooms/{room.id}/state").status_code == stream_status(Room(server, room.id, None)) == 401
    assert {visitor.post(path.format(room="main"), json=body).status_code for path, body in ACTS.values()} == {401}


@pytest.mark.parametrize(
    "headers",
    [
        {"X-Forwarded-For": "127.0.0.1"},
        {"Forwarded": "for=127.0.0.1"},
        {"Via": "1.1 proxy"},
        {"X-Real-IP": "127.0.0.1"},
    ],
)
def test_a_visitor_through_a_proxy_may_not(server, headers):
    assert server.client().get("/rooms/main/state", headers=headers).status_code == 401
    assert stream_status(Room(server, "main", None), headers) == 401


def test_nor_one_who_reaches_loopback_under_another_name(server):
    assert server.client().get("/rooms/main/line", headers={"Host": "desk.example"}).status_code == 401


def test_a_setting_lets_anyone_watch_main(own_server):
    visitor = own_server(public_watch="true").client()
    assert visitor.get("/rooms/main/state", headers={"X-Forwarded-For": "192.0.2.1"}).status_code == 200
    assert visitor.post("/rooms/main/commands", json={"text": "AN DER 7a"}).status_code == 401


def test_a_cookie_works_for_the_desks_own_page_and_not_for_another_sites(server, room):
    browser = server.client()
    browser.post("/login", json={"username": "admin", "password": PASSWORD})
    for origin, status in ((server.url, 200), ("http://elsewhere.example", 403), ("null", 403)):
        assert (
            browser.post(
                f"/rooms/{room.id}/commands", json={"text": "AN DER 7a"}, headers={"Origin": origin}
            ).status_code
            == status
        )
    assert stream_status(Room(server, "main", None), {"Origin": "http://elsewhere.example"}) == 403


def test_signing_out_ends_the_token_and_its_streams(server, room):
    user = room.as_role("observer")
    with user.stream() as stream:
        server.client(user.token).post("/logout").raise_for_status()
        with pytest.raises(ConnectionClosed):
            for _ in range(30):
                receive(stream)
    assert server.client(user.token).get("/rooms/main/state").status_code == 401


def test_guessing_a_password_is_slowed_down(server):
    username = server.new_user("operator")
    replies = [server.client().post("/login", json={"username": username, "password": "guess"}) for _ in range(11)]
    assert [reply.status_code for reply in replies] == [401] * 10 + [429]
    assert int(replies[-1].headers["Retry-After"]) > 0


def test_the_first_start_shows_a_password_and_a_link_once_and_stores_neither(own_server):
    server = own_server(admin_password="")
    password, link = re.search(r"this once: (\S+)\n.* (http\S+)", server.greeting).groups()
    first, second = server.client(), server.client()
    first.get(link)
    second.get(link)
    assert (first.get("/me").json()["role"], second.get("/me").json()["role"]) == ("admin", "visitor")
    token = server.token(password=password)
    server.stop()
    stored = b"".join(path.read_bytes() for path in server.data.iterdir())
    assert not any(secret.encode() in stored for secret in (password, token, link.rpartition("/")[2]))
    server.start()
    assert len(server.greeting.splitlines()) == 1
    assert server.client(token).get("/me").json()["role"] == "admin"


def test_a_lost_admin_password_is_replaced_from_the_environment(own_server):
    first = own_server()
    old_token = first.token()
    first.stop()
    second = own_server(admin_password="another password")
    assert second.token(password="another password")
    assert second.client(old_token).get("/me").status_code == 401
