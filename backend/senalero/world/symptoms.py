"""What is amiss with each element, as its indications and self-tests tell it. This is every cause of an alarm."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Literal, NamedTuple

from senalero.control.alarms import Priority
from senalero.control.detectors import SPEEDS
from senalero.control.prompts import Prompt
from senalero.etcs.radio.network import train_of
from senalero.kernel.reasons import Reason

if TYPE_CHECKING:
    from senalero.world.world import World

_PROMPTS: dict[Prompt, Priority] = {"waiting": "medium", "due": "high", "over": "low"}


class Symptom(NamedTuple):
    what: Reason
    priority: Priority | None
    """None if it only leaves equipment unavailable."""
    equipment: str = ""
    status: Literal["failed", "unavailable"] = "failed"
    of: str = ""
    """The element that its alarm names, if not the one that was looked at."""
    severity: int = 0
    """It sounds again when this grows."""
    tsr: str = ""
    """The restriction whose place its alarm gives."""


def _unavailable(equipment: str) -> Symptom:
    return Symptom(Reason("alarm-unavailable"), None, equipment, "unavailable")


class Symptoms:
    def __init__(self, world: "World") -> None:
        self._world, self._line, self._has = world, world.line, world.trackside.has
        self._memory = world.interlocking.memory
        self.of_group: dict[str, Callable[[str], Iterator[Symptom]]] = {
            "stations": self._station,
            "signals": self._signal,
            "balises": self._balises,
            "points": self._points,
            "sections": self._section,
            "blocks": self._block,
            "crossings": self._crossing,
            "rbcs": self._rbc,
            "detectors": self._detector,
            "zones": self._zone,
        }

    def is_hidden(self, group: str, element: str) -> bool:
        """Whether a dead interlocking already tells of all that could be amiss with it."""
        if group == "blocks":
            ends = (self._line.blocks[each] for each in (element, self._line.blocks[element].other))
            return any(end.station in self._memory.dead for end in ends)
        return group in ("signals", "points", "sections") and element.partition(":")[0] in self._memory.dead

    def _station(self, station: str) -> Iterator[Symptom]:
        world, dead = self._world, station in self._memory.dead
        supply, voter = world.power.supplies.get(station), world.voter
        voting = next((codes for codes in self._line.two_of_three.values() if station in codes), [station])
        shut_out = voter.shut_out_at(station) if voter else []
        if "no-field" in (outages := self._memory.dead.get(station, [])):
            yield Symptom(Reason("alarm-field-link", station=station), "high")
        if dead and outages != ["no-field"] and (station == voting[0] or len(shut_out) < 2):
            yield Symptom(Reason("alarm-interlocking", station=station), "high", "interlocking")
        elif dead:
            yield _unavailable("interlocking")
        if supply and (supply.source != "mains" or supply.generator == "failed"):
            priority: Priority = "high" if supply.generator == "failed" else "medium"
            what = Reason("alarm-power", station=station, power=supply.source, generator=supply.generator)
            yield Symptom(what, None if dead else priority, "power")
        for processor in shut_out if station == voting[0] else ():
            what = Reason(f"alarm-channel-{processor}", station=station)
            yield Symptom(what, None if dead else "medium", f"channel-{processor}")
        for link in ("central-link", "rbc-link", "leu-feed", "leu-link"):
            if self._has(station, link):
                yield Symptom(
                    Reason(f"alarm-{link}", station=station), "medium" if link == "leu-link" else "high", link
                )
            elif dead and link in ("rbc-link", "leu-feed") and self._line.etcs:
                yield _unavailable(link)
        if world.etcs:
            own = (signal.id for signal in self._line.signals.values() if signal.station == station)
            yield from self._incoherence(station, set().union(*map(world.etcs.distribution.wrong_at, own)))

    def _incoherence(self, element: str, wrong: set[str]) -> Iterator[Symptom]:
        if wrong:
            what = Reason("alarm-incoherent", element=element, tsrs=_listed(wrong))
            yield Symptom(what, "high", severity=len(wrong))

    def _protection(self, element: str) -> Iterator[Symptom]:
        for fault in self._world.national.failures_at(element) if self._world.national else ():
            yield Symptom(Reason("alarm-protection", element=element, fault=fault), "medium", "protection")

    def _signal(self, signal: str) -> Iterator[Symptom]:
        yield from self._protection(signal)
        if lamps := self._memory.failed_lamps.get(signal):
            what = Reason("alarm-lamp", signal=signal, lamp=lamps[-1])
            yield Symptom(what, "medium" if "red" in lamps else "low", "lamps", severity=len(lamps))
        if self._has(signal, "leu-failed"):
            yield Symptom(Reason("alarm-leu", signal=signal), "medium", "leu")
        elif self._is_out_of_use(signal):
            yield _unavailable("leu")

    def _is_out_of_use(self, leu: str) -> bool:
        etcs = self._world.etcs
        is_fitted = etcs and leu in etcs.leus.programme.at_foot
        return bool(etcs and is_fitted and (etcs.leus.has_failed(leu) or etcs.distribution.is_loading(leu)))

    def _balises(self, name: str) -> Iterator[Symptom]:
        """A fixed balise has no cable, so nothing watches it."""
        group = self._line.balises[name]
        if group.switchable and self._has(name, "balise-failed", "balises-missing"):
            yield Symptom(Reason("alarm-balises", element=name, signal=group.signal), "medium", "balises")
        elif group.switchable and self._is_out_of_use(group.signal):
            yield _unavailable("balises")

    def _points(self, points: str) -> Iterator[Symptom]:
        is_moving = self._world.clock.due("points-motor", points) is not None
        if points in self._memory.trailed:
            yield Symptom(Reason("alarm-trailed", points=points), "high", "points")
        elif self._memory.position(points) is None and not is_moving:
            yield Symptom(Reason("alarm-points", points=points), "high", "points")

    def _section(self, section: str) -> Iterator[Symptom]:
        yield from self._protection(section)
        counter = self._world.trackside.state.counters.get(section)
        if counter == "disturbed":
            yield Symptom(Reason("alarm-counter", section=section), "medium", "detection")
        elif self._memory.occupied[section] and not (counter or self._world.describer.trains_in(section)):
            yield Symptom(Reason("alarm-occupation", section=section), "medium", "detection")

    def _block(self, end: str) -> Iterator[Symptom]:
        if end < self._line.blocks[end].other and self._world.interlocking.conditions.blocks.is_cut_off(end):
            yield Symptom(Reason("alarm-block", element=end, station=self._line.blocks[end].station), "high", "block")

    def _crossing(self, name: str) -> Iterator[Symptom]:
        if self._world.crossings.states[name].overdue:
            yield Symptom(Reason("alarm-crossing", element=name), "high", "crossing")

    def _rbc(self, name: str) -> Iterator[Symptom]:
        etcs = self._world.etcs
        assert etcs and etcs.rbcs and etcs.radio
        status = etcs.rbcs.state.rbcs[name].status
        if status == "failed":
            yield Symptom(Reason("alarm-rbc", rbc=name), "high", "rbc")
        elif status == "unauthorised" or etcs.distribution.is_loading(name):
            yield _unavailable("rbc")
        if status == "unauthorised":
            yield Symptom(Reason("alarm-rbc-unauthorised", rbc=name), "high")
        for link in ("radio-poor", "rbc-neighbour-link", "rbc-desk-link"):
            if self._has(name, link):
                yield Symptom(Reason(f"alarm-{link}", rbc=name), "medium" if link == "radio-poor" else "high", link)
            elif status == "failed":
                yield _unavailable(link)
        yield from self._incoherence(name, etcs.distribution.wrong_at(name))
        keyless = sorted(train for train, rbc in etcs.radio.state.unauthentic.values() if rbc == name)
        for train in keyless:
            yield Symptom(Reason("alarm-authentication", train=train, rbc=name), "high", of=train)
        for unit in etcs.rbcs.lost_by(name):
            if unit == train_of(unit) and unit not in keyless and unit in self._world.describer.trains:
                priority: Priority | None = None if self._has(name, "radio-poor") else "high"
                yield Symptom(Reason("alarm-radio", train=unit, rbc=name), priority, of=unit)

    def _detector(self, name: str) -> Iterator[Symptom]:
        if findings := [finding for finding in SPEEDS if self._has(name, finding)]:
            worst = min(findings, key=SPEEDS.__getitem__)
            what = Reason("alarm-detector", element=name, fault=worst, speed=SPEEDS[worst])
            equipment = "detector" if "detector-failed" in findings else ""
            yield Symptom(what, "high" if SPEEDS[worst] < 160 else "medium", equipment, severity=-SPEEDS[worst])

    def _zone(self, zone: str) -> Iterator[Symptom]:
        for prompt, priority in _PROMPTS.items():
            if names := self._world.prompts.in_zone.get((zone, prompt)):
                what = Reason(f"alarm-tsr-{prompt}", zone=zone, tsrs=_listed(names))
                yield Symptom(what, priority, severity=len(names), tsr=min(names, key=int))


def _listed(names: set[str]) -> str:
    first = sorted(names, key=int)[:5]
    return ", ".join(first) + (f"… ({len(names)})" if len(names) > len(first) else "")
