"""Every route of the OpenAPI document, with every role and with none. The room is not the trainee's own."""

import re

ALL = {"observer", "maintainer", "tsr", "operator", "trainer", "admin"}
ANYONE, ADMIN, TRAINERS = ALL | {None, "trainee"}, {"admin"}, {"trainer", "admin"}
OPERATORS, MAINTAINERS = TRAINERS | {"operator"}, TRAINERS | {"maintainer"}

MAY = [
    (ANYONE, "POST /login, POST /logout, GET /me, POST /join"),
    (ALL | {"trainee"}, "POST /me/password, GET /rooms, GET /results, GET /results/export, GET /results/{}"),
    (ALL, "GET /rooms/{}"),
    (OPERATORS | {"trainee"}, "GET /exercises, POST /exercises/{}/practice"),
    (TRAINERS, "POST /exercises/import, GET /exercises/{}, GET /exercises/{}/desks, DELETE /exercises/{}"),
    (TRAINERS, "POST /classes, GET /classes, GET /classes/{}, DELETE /classes/{}"),
    (TRAINERS, "POST /classes/{}/clock, POST /classes/{}/end, POST /exercises/{}/check"),
    (TRAINERS, "POST ~/rewind, POST ~/bookmarks, POST ~/calls, POST ~/exercise/save, POST ~/trains/{}/mislead"),
    (TRAINERS, "GET /lines, POST /lines/import, GET /lines/{}, DELETE /lines/{}, GET /patterns/{}"),
    (TRAINERS, "POST /proofs, GET /proofs/{}, DELETE /proofs/{}"),
    (OPERATORS, "POST ~/messages, POST ~/exercise/hint, POST ~/exercise/finish"),
    (ADMIN, "GET /users, POST /users, PATCH /users/{}, DELETE /users/{}, POST /users/{}/sign-out"),
    (ADMIN, "GET /tokens, POST /tokens, DELETE /tokens/{}, GET /audit"),
    (TRAINERS, "POST /rooms, DELETE /rooms/{}"),
    (ALL, "GET ~/line, GET ~/state, GET ~/events, GET ~/explain/{}, GET ~/balises/{}, GET ~/trains/{}/messages"),
    (ALL, "GET ~/tsrs, GET ~/tsrs/{}, GET ~/tsrs/{}/cover, GET ~/tsrs/export"),
    (
        ALL,
        "GET ~/alarms, GET ~/reliability, GET ~/keys",
    ),
    (ALL, "GET ~/journeys, GET ~/journeys/{}, GET ~/graph, GET ~/punctuality, GET ~/recording, GET ~/events/export"),
    (TRAINERS, "GET /timetables, GET /timetables/{}, POST /timetables/import, DELETE /timetables/{}"),
    (OPERATORS, "POST ~/commands"),
    (
        OPERATORS | {"tsr"},
        "POST ~/tsrs, POST ~/tsrs/preview, POST ~/tsrs/import, POST ~/tsrs/authorise, POST ~/tsrs/discard",
    ),
    (OPERATORS | {"tsr"}, "POST ~/tsrs/{}/confirm, POST ~/tsrs/{}/remove, POST ~/tsrs/{}/cancel"),
    (OPERATORS | MAINTAINERS, "POST ~/alarms/acknowledge, POST ~/alarms/{}/acknowledge"),
    (OPERATORS | MAINTAINERS, "POST ~/alarms/{}/shelve, POST ~/alarms/{}/unshelve"),
    (MAINTAINERS, "POST ~/keys, POST ~/keys/{}/install, POST ~/keys/{}/revoke"),
    (
        TRAINERS,
        "POST ~/clock, GET ~/faults/kinds, POST ~/faults, DELETE ~/faults/{}, POST ~/trains, DELETE ~/trains/{}",
    ),
    (TRAINERS, "GET ~/trains/{}/cab, POST ~/trains/{}/cab, GET ~/trains/{}/record"),
]


def test_every_route_with_every_role(server):
    room = server.new_room()
    train = room.post("/trains", service=room.get("/line")["services"][0]["id"])["id"]
    room.post("/clock", advance=60)
    table = {each.replace("~", "/rooms/{}"): roles for roles, routes in MAY for each in routes.split(", ")}
    document = server.client().get(f"{server.url}/openapi.json").json()
    routes = {
        f"{method.upper()} {re.sub('{[^}]*}', '{}', path.removeprefix('/api/v1'))}": (method, path)
        for path, methods in document["paths"].items()
        for method in methods
    }
    assert set(routes) == set(table)
    wrong = []
    for role in ANYONE:
        client = server.client(server.token(server.new_user(role)) if role else None)
        client.headers["X-Forwarded-For"] = "192.0.2.1"
        for route in sorted(routes, key=lambda each: each == "POST /logout"):
            method, path = routes[route]
            real = (
                {"room_id": room.id, "train_id": train}
                if method != "delete" or "faults" in path
                else {"room_id": room.id}
            )
            real = {} if route == "DELETE /rooms/{}" else real
            address = re.sub("{([^}]*)}", lambda name, real=real: real.get(name[1], "none"), path)
            body = {"notch": 0} if route.endswith("/cab") else {"unknown": 1}
            status = client.request(method, server.url + address, json=None if method == "get" else body).status_code
            if (status if status in (401, 403) or status >= 500 else 0) != (
                0 if role in table[route] else 403 if role else 401
            ):
                wrong.append((role, route, status))
    assert wrong == []
