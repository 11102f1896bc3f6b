"""The scan's timing, with a stand-in for the room, the device and the wall clock."""

import asyncio
from collections import defaultdict
from contextlib import closing, suppress
from types import SimpleNamespace

import pytest

from senalero.fieldlink import link
from senalero.fieldlink.mapping import Mapping
from senalero.fieldlink.modbus import Connection
from senalero.rooms.room import RoomUnavailable
from senalero.world.orders import FieldReport
from tests.bench import loaded_line


class Ends:
    """Both the room and the connection."""

    def __init__(self):
        self.now, self.available, self.loaded = 0.0, True, loaded_line("san-martin")
        self.mapping, self.orders, self.beats = Mapping("derqui"), [], []
        self.link = {"heard": False, "driven": {}}
        signals = defaultdict(lambda: {"aspect": "stop"})
        self.audience = SimpleNamespace(states={"desk": {"field": {"link": self.link}, "signals": signals}})
        self.inputs, self.is_cut, self.echoes = defaultdict(bool), False, True

    async def look(self, question):
        if not self.available:
            raise RoomUnavailable

    async def submit(self, order, actor):
        self.orders.append((order.order, round(self.now, 3)))
        self.link["heard"] = isinstance(order, FieldReport)

    async def write(self, coils):
        watchdog = self.mapping.file.watchdog
        if self.is_cut:
            raise ConnectionError("cut")
        if watchdog.coil in coils:
            self.beats.append(coils[watchdog.coil])
            self.inputs[watchdog.echo] = coils[watchdog.coil] and self.echoes

    async def read(self):
        return self.inputs

    def close(self):
        pass

    def scan_at(self, *times):
        for self.now in times:
            asyncio.run(self.scan._cycle())


@pytest.fixture
def ends(monkeypatch):
    ends = Ends()
    monkeypatch.setattr(link, "monotonic", lambda: ends.now)
    ends.scan = link._Scan(ends, ends.mapping, ends)
    ends.scan_at(0.8, 0.9, 1.0)
    assert (ends.orders, ends.beats) == ([("field-report", 1.0)], [False, True, False])
    ends.orders.clear()
    return ends


def test_only_a_change_of_the_inputs_is_an_order(ends):
    ends.scan_at(1.1, 1.2)
    ends.inputs[0] = True
    ends.scan_at(1.3, 1.4)
    assert ends.orders == [("field-report", 1.3)]


def test_silence_counts_from_one_second_and_three_answers_in_a_row_end_it(ends):
    ends.is_cut = True
    ends.scan_at(1.5, 1.999, 2.0, 2.5)
    for time in (3.0, 4.0):
        ends.is_cut = False
        ends.scan_at(time, time + 0.1)
        ends.is_cut = time < 4
        ends.scan_at(time + 0.2)
    assert ends.orders == [("field-silent", 2.0), ("field-report", 4.2)]


def test_a_shorter_break_changes_nothing(ends):
    ends.is_cut = True
    ends.scan_at(1.1, 1.8)
    ends.is_cut = False
    ends.scan_at(1.9, 2.5)
    assert ends.orders == []


def test_an_echo_that_is_stuck_is_silence(ends):
    ends.echoes = False
    ends.scan_at(*(tenth / 10 for tenth in range(11, 50)))
    assert ends.orders == [("field-silent", 2.0)]


def test_a_server_that_stood_still_trusts_nothing_either(ends):
    ends.scan_at(5.0)
    assert ends.orders == [("field-silent", 5.0)]


def test_the_watchdog_stops_with_the_room(ends):
    ends.available = False
    with pytest.raises(RoomUnavailable):
        ends.scan_at(1.1)
    assert len(ends.beats) == 3


@pytest.mark.parametrize("turns", range(6))
def test_the_scan_ends_when_it_is_cancelled_just_as_a_real_answer_arrives(turns):
    async def cancel_on_the_answer():
        answered, ends = asyncio.Event(), Ends()

        async def accept_any_coils(reader, writer):
            with closing(writer), suppress(ConnectionError):
                while request := await reader.read(300):
                    writer.write(request[:4] + b"\x00\x06" + request[6:12])
                    answered.set()

        async with await asyncio.start_server(accept_any_coils, "127.0.0.1", 0) as device:
            address = ends.mapping.file.device.model_copy(update={"port": device.sockets[0].getsockname()[1]})
            scanning = asyncio.create_task(
                link._Scan(ends, ends.mapping, Connection(address, [ends.mapping.file.watchdog.echo])).run()
            )
            await answered.wait()
            for _ in range(turns):
                await asyncio.sleep(0)
            scanning.cancel()
            return (await asyncio.wait([scanning], timeout=20))[0]

    assert asyncio.run(cancel_on_the_answer())
