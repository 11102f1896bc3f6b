"""Track circuits, point machines and signal lamps, and the faults that they can have."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

from senalero.field.witness import Witness
from senalero.kernel.clock import Clock
from senalero.kernel.equipment import Detection, Position
from senalero.kernel.events import Outbox
from senalero.kernel.reasons import Reason, Refusal, invalid
from senalero.kernel.units import to_ms
from senalero.line.model import Line, Way
from senalero.line.rulebook import STOP

FAULT_KINDS = {"section-occupied": "sections", "points-no-detection": "points"}
"""Each kind of fault, and the kind of element that can have it."""


@dataclass(frozen=True)
class Fault:
    kind: str
    element: str


@dataclass
class TracksideState:
    lie: dict[str, Position]
    """Where each set of points lies, or is going."""
    lamps: dict[str, str]
    faults: dict[str, Fault] = field(default_factory=dict)
    faults_made: int = 0


class Trackside:
    detection: Detection

    def __init__(self, line: Line, clock: Clock, outbox: Outbox, state: TracksideState | None) -> None:
        self._line, self._clock, self._outbox = line, clock, outbox
        self.state = state or TracksideState(dict.fromkeys(line.points, "normal"), dict.fromkeys(line.signals, STOP))
        self.witness = Witness()
        self.on_lamps: Callable[[str], None] = lambda signal: None
        self._shunts = Counter(fault.element for fault in self.state.faults.values() if fault.element in line.sections)
        clock.on("points-thrown", self._report_points)

    def throw(self, points: str, position: Position) -> None:
        self.state.lie[points] = position
        self._clock.set("points-thrown", points, self._clock.now + to_ms(self._line.rulebook.points_throw_seconds))
        self.witness.points_started(points)

    def is_moving(self, points: str) -> bool:
        return self._clock.due("points-thrown", points) is not None

    def way_after(self, way: Way) -> Way | None:
        """Where wheels go from the end of a way."""
        steps = self._line.onward[way]
        if len(steps) > 1:
            return self._line.points[steps[0].points].legs[self.state.lie[steps[0].points]]
        return steps[0].way if steps else None

    def show(self, signal: str, aspect: str) -> None:
        self.state.lamps[signal] = aspect
        self.witness.signal_changed(signal)
        self.on_lamps(signal)

    def shunt(self, section: str, change: int, *, report: bool = True) -> None:
        """Counts what short-circuits a section's rails: each edge with a train on it, and a fault."""
        before = self._shunts[section] > 0
        self._shunts[section] += change
        if report and (self._shunts[section] > 0) != before:
            self.detection.section_detected(section, occupied=not before)

    def inject(self, fault: Fault, actor: str) -> str:
        if fault.kind not in FAULT_KINDS:
            raise invalid("unknown-fault-kind", field="kind", given=fault.kind, known=", ".join(FAULT_KINDS))
        if fault.element not in getattr(self._line, FAULT_KINDS[fault.kind]):
            raise invalid("fault-element", field="element", given=fault.element, group=FAULT_KINDS[fault.kind])
        if fault in self.state.faults.values():
            raise Refusal(Reason("fault-present", element=fault.element))
        self.state.faults_made += 1
        fault_id = str(self.state.faults_made)
        self.state.faults[fault_id] = fault
        self._take_effect("fault-injected", fault_id, fault, +1, actor)
        return fault_id

    def repair(self, fault_id: str, actor: str) -> None:
        if fault_id not in self.state.faults:
            raise Refusal(Reason("unknown-fault", given=fault_id), kind="unknown")
        self._take_effect("fault-repaired", fault_id, self.state.faults.pop(fault_id), -1, actor)

    def _take_effect(self, event_type: str, fault_id: str, fault: Fault, change: int, actor: str) -> None:
        self._outbox.tell(event_type, fault.element, actor=actor, fault=fault.kind, fault_id=fault_id)
        self._outbox.changed("faults", fault_id)
        if fault.element in self._line.sections:
            self.shunt(fault.element, change)
        else:
            self._report_points(fault.element)

    def _report_points(self, points: str) -> None:
        blind = self.is_moving(points) or Fault("points-no-detection", points) in self.state.faults.values()
        self.detection.points_detected(points, None if blind else self.state.lie[points])
