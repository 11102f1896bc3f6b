"""Keeps the alarms and the state of the equipment true. An element is looked at only when an event names it."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from senalero.control.alarms import Alarm, AlarmList, Alarms, Area
from senalero.kernel.events import Event
from senalero.kernel.reasons import Fact
from senalero.line.areas import area_of, line_area
from senalero.world.orders import StepAlarms
from senalero.world.symptoms import Symptom, Symptoms

if TYPE_CHECKING:
    from senalero.world.world import World

_TROUBLE = {
    "stations": "power-mains power-generator power-battery power-none generator-failed generator-stopped "
    "generator-running generator-starting",
    "signals": "lamp-failed lamp-restored",
    "points": "points-lost points-motor-cut points-trailed",
    "blocks": "block-link-down block-link-up",
    "crossings": "crossing-unprotected",
    "rbcs": "rbc-failed rbc-unauthorised rbc-working radio-lost radio-back authentication-failed "
    "authentication-restored",
}
_RELIEF = {
    "points": "points-detected",
    "sections": "section-clear",
    "crossings": "crossing-closed crossing-open crossing-raising",
    "rbcs": "session-closed",
}
"""Everyday events, which matter only to an element that has something amiss."""


@dataclass
class MonitorState:
    alarms: AlarmList = field(default_factory=AlarmList)
    equipment: dict[str, str] = field(default_factory=dict)
    """The status of whatever is not working, by kind and element."""
    amiss: dict[str, tuple[dict[str, int], list[str]]] = field(default_factory=dict)
    """By group and element: the keys of its alarms with their severity, and its equipment."""


class Monitor:
    def __init__(self, world: "World", state: MonitorState | None) -> None:
        self._world, self._line, self._clock, self._outbox = world, world.line, world.clock, world.outbox
        self.state, self._symptoms = state or MonitorState(), Symptoms(world)
        self.alarms = Alarms(world.clock, world.outbox, self.state.alarms)
        listeners = world.outbox.listeners
        self._group_of = {
            name: group for table in (_TROUBLE, _RELIEF) for group, names in table.items() for name in names.split()
        }
        listeners |= {name: self._trouble for names in _TROUBLE.values() for name in names.split()}
        listeners |= {name: self._relief for names in _RELIEF.values() for name in names.split()}
        listeners |= dict.fromkeys(("fault-injected", "fault-repaired"), self._self_test)
        whole = ("interlocking-dead", "interlocking-back", "processor-shut-out", "processor-back")
        listeners |= dict.fromkeys(whole, lambda event: self._look_at_all_of(event.element))
        listeners["section-occupied"] = self._occupied
        world.clock.on("monitor", self._look)

    def look_at(self, group: str, element: str) -> None:
        if self._clock.due("monitor", subject := f"{group} {element}") is None:
            self._clock.set("monitor", subject, self._clock.now)

    def look_again(self, group: str = "") -> None:
        """At what is amiss, after something that may have mended it without an event."""
        for subject in sorted(self.state.amiss):
            if subject.startswith(group):
                self.look_at(*subject.split(" ", 1))

    def device_checked(self, device: str) -> None:
        if device in self._line.rbcs:
            self.look_at("rbcs", device)
            return
        self.look_at("stations", self._line.signals[device].station)
        self.look_at("signals", device)
        for group in (each for each in self._line.balises.values() if each.signal == device):
            self.look_at("balises", group.id)

    def take_step(self, order: StepAlarms, actor: str) -> None:
        line, places = self._line, order.seat.places

        def is_theirs(alarm: Alarm) -> bool:
            stations = line.rbcs.get(alarm.element) or [alarm.area.station]
            if places is None or not alarm.area.station:
                return True
            own = {code for place in places for code in (*line.zones.get(place, ()), *line.local_desks.get(place, ()))}
            return any(line.governor[each] in own for each in stations)

        self.alarms.take_step(order.step, order.alarms, order.milliseconds, actor, is_theirs)

    def rejected(self, actor: str, reason: dict[str, Fact]) -> None:
        self._outbox.tell("restriction-rejected", actor=actor, reason=reason)
        what: dict[str, Fact] = {"code": "alarm-tsr-rejected", "user": actor}
        self.alarms.happened(Alarm("tsr-rejected", actor, "low", what, Area(*line_area(self._line))))

    def _trouble(self, event: Event) -> None:
        group = self._group_of[event.type]
        self.look_at(group, event.element)
        if group == "blocks":
            self.look_at(group, self._line.blocks[event.element].other)

    def _relief(self, event: Event) -> None:
        if f"{(group := self._group_of[event.type])} {event.element}" in self.state.amiss:
            self.look_at(group, event.element)

    def _occupied(self, event: Event) -> None:
        if not self._world.describer.trains_in(event.element):
            self.look_at("sections", event.element)

    def _self_test(self, event: Event) -> None:
        group = self._world.trackside.kinds[event.facts["fault"]].group
        if event.facts["fault"] == "leu-feed":
            self._look_at_all_of(event.element)
        elif event.facts["fault"] == "leu-failed":
            self.device_checked(event.element)
        elif group != "trains":
            self.look_at(group, event.element)

    def _look_at_all_of(self, station: str) -> None:
        line = self._line
        stations = next((codes for codes in line.two_of_three.values() if station in codes), [station])
        for code in stations:
            self.look_at("stations", code)
        for group in ("signals", "points", "sections", "blocks"):
            for element in (name for name in getattr(line, group) if name.partition(":")[0] in stations):
                self.look_at(group, element)
                if group == "blocks":
                    self.look_at(group, line.blocks[element].other)
        for each in line.balises.values():
            if each.switchable and each.signal.partition(":")[0] in stations:
                self.look_at("balises", each.id)

    def _look(self, subject: str) -> None:
        group, element = subject.split(" ", 1)
        (were, had), hidden = self.state.amiss.pop(subject, ({}, [])), self._symptoms.is_hidden(group, element)
        are, statuses = {}, {}
        for symptom in self._symptoms.of_group[group](element):
            if symptom.equipment and not (hidden and symptom.status == "failed" and symptom.equipment != "leu"):
                statuses[f"{symptom.equipment} {element}"] = symptom.status
            if symptom.status == "unavailable":
                continue
            alarm = Alarm(
                symptom.what.code.removeprefix("alarm-"),
                symptom.of or element,
                symptom.priority or "low",
                symptom.what.as_data(),
                self._area(group, element, symptom),
                symptom.equipment,
                suppressed=hidden or not symptom.priority,
            )
            are[alarm.key] = symptom.severity
            self.alarms.holds(alarm, is_worse=symptom.severity > were.get(alarm.key, symptom.severity))
        for key in sorted(were.keys() - are.keys()):
            self.alarms.is_gone(key)
        for name in (*had, *statuses):
            self.state.equipment.pop(name, None)
            self._outbox.changed("equipment", name)
        self.state.equipment |= statuses
        if are or statuses:
            self.state.amiss[subject] = are, list(statuses)

    def _area(self, group: str, element: str, symptom: Symptom) -> Area:
        restrictions = self._world.restrictions
        if (tsr := restrictions.register.live.get(symptom.tsr)) and tsr.track in self._line.tracks:
            stations = restrictions.stations_of(tsr)
            station = element if element in stations else stations[0]
            return Area(station, tsr.pk_start, tsr.pk_end, [tsr.track], "both")
        if described := self._world.describer.trains.get(symptom.of):
            return Area(*area_of(self._line, "ways", described.trail[-1]))
        return Area(*area_of(self._line, group, element))
