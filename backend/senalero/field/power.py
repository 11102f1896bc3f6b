"""Each interlocking's supply: the mains, a battery (UPS) that bridges gaps, and a generator that starts by itself."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from senalero.field.trackside import Trackside
from senalero.kernel.clock import Clock
from senalero.kernel.events import Outbox
from senalero.kernel.units import MINUTE, SECOND
from senalero.line.model import Line

# The tender for José C. Paz - Pilar asks for three tries and a transfer within 10 s; the rest lies within its ranges.
_START_DELAY, _CRANKING, _TRIES, _TRANSFER = 2 * SECOND, 3 * SECOND, 3, 3 * SECOND
_RETRANSFER, _COOLING = 2 * MINUTE, 3 * MINUTE
_BATTERY = 30 * MINUTE
_BOOT = 20 * SECOND

Source = Literal["mains", "generator", "battery", "none"]


@dataclass
class Supply:
    source: Source = "mains"
    generator: Literal["stopped", "starting", "running", "failed"] = "stopped"
    on_generator: bool = False
    """The transfer switch."""
    tries: int = 0
    battery_flat: bool = False


class Power:
    def __init__(
        self, line: Line, clock: Clock, outbox: Outbox, trackside: Trackside, supplies: dict[str, Supply]
    ) -> None:
        self._clock, self._outbox, self._trackside = clock, outbox, trackside
        self.supplies = supplies or {code: Supply() for code, station in line.stations.items() if station.interlocked}
        self.switch_interlocking: Callable[[str, bool], None] = lambda station, on: None
        trackside.on_power_fault = self._work
        for kind, handler in {
            "generator-try": self._tried,
            "transfer": self._transferred,
            "generator-stop": self._cooled,
            "battery": self._battery_ran_out,
            "boot": lambda station: self.switch_interlocking(station, True),
        }.items():
            clock.on(kind, handler)

    def _work(self, station: str) -> None:
        supply, mains = self.supplies[station], not self._trackside.has(station, "mains-failure")
        sound = not self._trackside.has(station, "generator-failure")
        if supply.generator == "running" and not sound:
            self._set_generator(station, "failed")
        elif (supply.generator == "failed" and sound) or (supply.generator == "starting" and mains):
            self._set_generator(station, "stopped")
        if supply.generator == "stopped" and not mains:
            supply.tries = 0
            self._set_generator(station, "starting")
            self._start("generator-try", station, _START_DELAY + _CRANKING)
        running = supply.generator == "running"
        supply.on_generator &= running
        self._run_while(supply.generator == "starting", "generator-try", station, _CRANKING)
        self._run_while(
            running and mains == supply.on_generator, "transfer", station, _RETRANSFER if mains else _TRANSFER
        )
        self._run_while(running and mains and not supply.on_generator, "generator-stop", station, _COOLING)
        battery = not supply.battery_flat and not self._trackside.has(station, "battery-failure")
        self._feed(
            station, "generator" if supply.on_generator else "mains" if mains else "battery" if battery else "none"
        )

    def _feed(self, station: str, source: Source) -> None:
        supply = self.supplies[station]
        was, supply.source = supply.source, source
        supply.battery_flat &= source == "none"
        self._run_while(source == "battery", "battery", station, _BATTERY)
        self._outbox.changed("stations", station)
        if source == was:
            return
        self._outbox.tell(f"power-{source}", station)
        if source == "none":
            self._clock.cancel("boot", station)
            self.switch_interlocking(station, False)
        elif was == "none":
            self._start("boot", station, _BOOT)

    def _set_generator(self, station: str, state: Literal["stopped", "starting", "running", "failed"]) -> None:
        self.supplies[station].generator = state
        self._outbox.tell(f"generator-{state}", station)

    def _start(self, kind: str, station: str, delay: int) -> None:
        self._clock.set(kind, station, self._clock.now + delay)

    def _run_while(self, holds: bool, kind: str, station: str, delay: int) -> None:
        if not holds:
            self._clock.cancel(kind, station)
        elif self._clock.due(kind, station) is None:
            self._start(kind, station, delay)

    def _tried(self, station: str) -> None:
        self.supplies[station].tries += 1
        if not self._trackside.has(station, "generator-failure"):
            self._set_generator(station, "running")
        elif self.supplies[station].tries == _TRIES:
            self._set_generator(station, "failed")
        self._work(station)

    def _transferred(self, station: str) -> None:
        self.supplies[station].on_generator ^= True
        self._work(station)

    def _cooled(self, station: str) -> None:
        self._set_generator(station, "stopped")
        self._work(station)

    def _battery_ran_out(self, station: str) -> None:
        self.supplies[station].battery_flat = True
        self._work(station)
