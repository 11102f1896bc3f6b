"""The real `senalero serve`, as its own process on loopback."""

import itertools
import os
import re
import signal
import ssl
import subprocess
import tempfile
import time
from contextlib import ExitStack, closing
from pathlib import Path

import httpx
import orjson
from websockets.sync.client import connect

from tests import warm

PASSWORD = "correct horse"
_TLS = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
"""Never used, but otherwise each client would load every authority's certificate."""
_names = itertools.count()


def environment(**settings):
    clean = {name: value for name, value in os.environ.items() if not name.startswith("SENALERO_")}
    return clean | {f"SENALERO_{name.upper()}": value for name, value in settings.items()}


def senalero(*arguments, typed="", **settings):
    with ExitStack() as stack:
        files = [stack.enter_context(tempfile.TemporaryFile("w+", encoding="utf-8")) for _ in range(3)]
        files[0].write(typed)
        files[0].seek(0)
        process = warm.start(arguments, environment(**settings), Path.cwd(), *files)
        stack.callback(process.send_signal, signal.SIGKILL)
        return subprocess.CompletedProcess(arguments, process.wait(600), *map(_whole, files[1:]))


def _whole(file):
    file.seek(0)
    return file.read()


class Server:
    def __init__(self, data, *arguments, env=None, line="san-martin", **settings):
        self.data, self.port = data, 0
        self._arguments = arguments if "--line" in arguments or not line else ("--line", line, *arguments)
        self._env = environment(**({"admin_password": PASSWORD} | settings)) | (env or {})
        self._clients = []
        self.start()

    def start(self, *, cold=False):
        """Again on the same port, after a stop. A `cold` start has a new interpreter, with sets in a new order."""
        self._errors = tempfile.TemporaryFile("w+")  # noqa: SIM115
        arguments = "serve", "--data", self.data, "--port", self.port, *self._arguments
        heard, said = os.pipe()
        self._output = os.fdopen(heard, "rb")
        with Path(os.devnull).open() as nothing, os.fdopen(said, "wb") as output:
            self.process = warm.start(
                arguments, self._env, tempfile.gettempdir(), nothing, output, self._errors, cold=cold
            )
        self.greeting = self._output.read1().decode()
        assert "is serving" in self.greeting, self.errors()
        self.port = int(re.search(r"127\.0\.0\.1:(\d+)", self.greeting)[1])
        self.url = f"http://127.0.0.1:{self.port}"

    def errors(self):
        return _whole(self._errors)

    def name(self):
        """As a node."""
        return self.client().get(f"{self.url}/healthz").json()["node"]

    def kill(self):
        self._end(signal.SIGKILL)

    def stop(self):
        return self._end(signal.SIGTERM)

    def _end(self, blow):
        self.process.send_signal(blow)
        with closing(self._output):
            return self.process.wait(60)

    def close(self):
        for client in self._clients:
            client.close()
        self.stop()

    def client(self, token=None, path=""):
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        self._clients.append(
            httpx.Client(
                base_url=f"{self.url}/api/v1{path}", headers=headers, timeout=120, trust_env=False, verify=_TLS
            )
        )
        return self._clients[-1]

    def token(self, username="admin", password=PASSWORD):
        return (
            self.client()
            .post("/login", json={"username": username, "password": password})
            .raise_for_status()
            .json()["token"]
        )

    def new_user(self, role):
        username = f"{role}-{next(_names)}"
        self.client(self.token()).post(
            "/users", json={"username": username, "password": PASSWORD, "role": role}
        ).raise_for_status()
        return username

    def new_room(self, *, paused=True, empty=True, line="san-martin"):
        room = Room(self, f"room-{next(_names)}", self.token())
        self.client(room.token).post(
            "/rooms", json={"id": room.id, "line": line, "paused": paused, "empty": empty}
        ).raise_for_status()
        return room


class Room:
    def __init__(self, server, room_id, token):
        self.server, self.id, self.token = server, room_id, token
        self.http = server.client(token, f"/rooms/{room_id}")

    def as_role(self, role):
        return Room(self.server, self.id, self.server.token(self.server.new_user(role)))

    def get(self, path, **query):
        return self.http.get(path, params=query).raise_for_status().json()

    def post(self, path, **body):
        return self.http.post(path, json=body).raise_for_status().json()

    def command(self, text):
        return self.post("/commands", text=text)

    def restrict(self, **changes):
        return self.post(f"/tsrs/{self.post('/tsrs', **TSR | changes)['id']}/confirm")

    def stream(self, headers=None):
        signed = {"Authorization": f"Bearer {self.token}"} if self.token else {}
        address = f"ws://127.0.0.1:{self.server.port}/api/v1/rooms/{self.id}/stream"
        return connect(address, additional_headers=signed | (headers or {}), proxy=None, max_size=None, max_queue=None)


TSR = {
    "track": "1",
    "pk_start": "45,000",
    "pk_end": "45+800",
    "speed": 30,
    "cause": "works",
    "responsible": "permanent way",
}


def receive(stream):
    return orjson.loads(stream.recv(timeout=60))


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)
