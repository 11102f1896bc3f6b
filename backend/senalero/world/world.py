"""One railway. Orders go in and the clock is advanced; events and changed elements come out."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal, Protocol, assert_never, cast

from senalero.control.authority import Authority, Control
from senalero.control.commands import Desk, Pending
from senalero.control.describer import Describer, DescriberState
from senalero.control.detectors import restrict_for
from senalero.control.permits import Permits
from senalero.control.prompts import Prompts
from senalero.control.restrictions import Register, Restrictions, Tsr
from senalero.control.standing_orders import StandingOrder, StandingOrders
from senalero.control.turn_backs import TurnBacks, TurnBackState
from senalero.field.crossings import Crossings, CrossingState
from senalero.field.faults import PROCESSOR, Fault
from senalero.field.formations import Formations
from senalero.field.power import Power, Supply
from senalero.field.trackside import TracksideState
from senalero.field.traffic import Traffic
from senalero.field.train import Train
from senalero.field.wired import Wired, WiredTrackside
from senalero.interlocking.indications import Indications
from senalero.interlocking.interlocking import Interlocking
from senalero.interlocking.memory import Memory, Outage
from senalero.interlocking.voting import Voter
from senalero.kernel.clock import Clock, SavedClock
from senalero.kernel.equipment import Position
from senalero.kernel.events import Outbox
from senalero.kernel.reasons import Reason, Refusal
from senalero.line.load import LoadedLine
from senalero.line.services import Amendments
from senalero.world.dispatch import Dispatch, DispatchState
from senalero.world.driving import Driving
from senalero.world.explaining import explain
from senalero.world.fitting import Etcs, EtcsParts
from senalero.world.link import Link
from senalero.world.monitor import Monitor, MonitorState
from senalero.world.national import National, NationalParts
from senalero.world.orders import (
    AddTrain,
    AuthoriseTsrs,
    Bookmark,
    Drive,
    FieldOrder,
    ImportTsrs,
    InjectFault,
    MakeCall,
    ManageKey,
    MisleadTrain,
    NoteRejection,
    Order,
    ProposeTsr,
    RemoveTrain,
    RepairFault,
    SendMessage,
    StepAlarms,
    StepLesson,
    StepTsr,
    TypeCommand,
)
from senalero.world.regulating import Regulating, RegulatingParts
from senalero.world.staff import Staff, StaffState

Cause = Literal["operator", "fault"]
Outcome = Tsr | list[Tsr] | str | None


@dataclass(frozen=True)
class Settings:
    seed: int = 0
    empty: bool = False
    """No timetable and no automatic routing."""


@dataclass
class Parts:
    """What each part of a world remembers. A part that is left out starts new."""

    clock: SavedClock
    interlocking: Memory | None = None
    trackside: TracksideState | None = None
    trains: list[Train] = field(default_factory=list)
    descriptions: DescriberState | None = None
    restrictions: Register | None = None
    regulating: RegulatingParts = field(default_factory=RegulatingParts)
    dispatch: DispatchState | None = None
    pending: dict[str, Pending] = field(default_factory=dict)
    standing_orders: dict[str, StandingOrder] = field(default_factory=dict)
    crossings: dict[str, CrossingState] = field(default_factory=dict)
    supplies: dict[str, Supply] = field(default_factory=dict)
    turn_backs: TurnBackState | None = None
    shut_out: dict[str, list[str]] = field(default_factory=dict)
    etcs: EtcsParts | None = None
    control: Control | None = None
    monitor: MonitorState | None = None
    amendments: Amendments = field(default_factory=Amendments)
    staff: StaffState | None = None
    wired: Wired = field(default_factory=Wired)
    national: NationalParts | None = None


class Tutor(Protocol):
    """Runs an exercise on a world."""

    @property
    def is_over(self) -> bool: ...
    def take_step(self, order: StepLesson, actor: str) -> None: ...
    def published(self, *, truth: bool) -> dict[str, Any]: ...
    def saved(self) -> dict[str, Any]: ...


class World:
    def __init__(self, loaded: LoadedLine, settings: Settings, parts: Parts) -> None:
        self.line, self.timetable, self.settings = loaded.line, loaded.timetable, settings
        self.clock = clock = Clock(0)
        clock.load(parts.clock)
        self.outbox = outbox = Outbox(clock)
        self.acting: Cause | None = None
        """Whose order is being carried out, for the referee to know who brought something about."""
        self.on_locks_changed: Callable[[str], None] = lambda station: None

        self.trackside = WiredTrackside(self.line, clock, outbox, parts.trackside, parts.wired)
        self.link = Link(self)
        self.power = Power(self.line, clock, outbox, self.trackside, parts.supplies)
        self.crossings = Crossings(loaded, clock, outbox, self.trackside, parts.crossings)
        self.traffic = Traffic(loaded, clock, outbox, self.trackside, self.crossings, settings.seed, parts.trains)
        self.traffic.amendments = parts.amendments
        wired = self.line, clock, outbox, self.trackside, parts.interlocking
        self.voter = Voter(*wired, parts.shut_out) if self.line.two_of_three else None
        self.interlocking = cast(Interlocking, self.voter) if self.voter else Interlocking(*wired)
        self.desk = desk = Desk(self.line, clock, outbox, self.interlocking, parts.pending)
        self.describer = Describer(self.line, clock, outbox, self.interlocking.memory, parts.descriptions)
        sees = self.line, clock, outbox, self.interlocking.conditions, self.describer
        desk.standing_orders = StandingOrders(*sees, desk.command, parts.standing_orders)
        desk.turn_backs = TurnBacks(
            self.line, clock, outbox, self.interlocking, self.describer, desk.command, parts.turn_backs
        )
        desk.permits = Permits(*sees, self.traffic.let_pass)
        desk.barriers, desk.counters = self.crossings, self.trackside
        desk.crews = Formations(loaded, outbox, self.traffic)
        self.authority = desk.authority = Authority(
            self.line, outbox, lambda station: self.trackside.has(station, "central-link"), parts.control
        )
        self.restrictions = Restrictions(self.line, clock, outbox, self.authority, parts.restrictions)
        self.prompts = Prompts(self.line, clock, outbox, self.restrictions, self.authority)
        self.dispatch = Dispatch(loaded, clock, outbox, self.interlocking.conditions, self.traffic, parts.dispatch)
        self.regulating = Regulating(self, parts.regulating)
        self.routing = self.regulating.routing
        self.etcs: Etcs | None = None
        if self.line.etcs:
            wired_to = self.trackside, self.traffic, Indications(self.interlocking)
            self.etcs = Etcs(loaded, clock, outbox, *wired_to, settings.seed, parts.etcs or EtcsParts())
        desk.rbcs = self.etcs.rbcs if self.etcs else None
        self.national = National(self, parts.national or NationalParts()) if self.line.national else None
        self.driving = Driving(
            loaded, clock, outbox, self.trackside, self.traffic, self.etcs.fleet if self.etcs else None, self.national
        )

        self.staff = Staff(self, parts.staff)
        self.tutor: Tutor | None = None
        self.monitor = Monitor(self, parts.monitor)
        self._wire()

    def _wire(self) -> None:
        desk = self.desk
        self.trackside.detection, self.trackside.on_centre_fault = self, self._centre_fault
        self.authority.on_passed = self._control_passed
        self.prompts.on_change = lambda zone: self.monitor.look_at("zones", zone)
        desk.imports_in_the_way = lambda station: self.restrictions.obstacles_to_authorising(
            self.line.rbc_of.get(station, ""), desk.sender
        )
        desk.on_rbc_authorised = lambda station: self.restrictions.authorise_with_rbc(
            self.line.rbc_of[station], desk.actor, desk.sender
        )
        if self.etcs and self.etcs.rbcs:
            desk.permits.is_held_by_rbc = self.etcs.rbcs.holds_at
        if self.etcs:
            self.etcs.distribution.on_checked = self.monitor.device_checked
        self.power.switch_interlocking = lambda station, on: self.switch_interlocking(station, "no-power", on=on)
        self.trackside.on_processor_fault = self._processor_fault
        if self.voter:
            self.voter.on_halt = lambda station, halted: self.switch_interlocking(station, "no-majority", on=not halted)
        self.traffic.radio = self.describer
        self.describer.strangers.on_change = lambda section: self.monitor.look_at("sections", section)
        self.describer.on_step = self._train_stepped
        self.interlocking.on_eased = self._station_eased
        desk.standing_orders.on_dropped = desk.turn_backs.on_dropped = self._station_eased
        self.restrictions.on_force_changed = self._tell_drivers
        for tsr in self.restrictions.register.live.values():
            if tsr.in_force:
                self._post_notice(tsr)

    def start(self) -> None:
        """Switches on a world that does not come from a checkpoint."""
        self.interlocking.start()
        for tsr in self.restrictions.register.live.values():
            self.prompts.reconsider(tsr)
        for zone, _ in self.prompts.in_zone:
            self.monitor.look_at("zones", zone)
        if not self.settings.empty:
            self.dispatch.run_timetable()
        self.clock.run_until(self.clock.now)

    def parts(self) -> Parts:
        return Parts(
            self.clock.save(),
            self.interlocking.memory,
            self.trackside.state,
            list(self.traffic.trains.values()),
            self.describer.state,
            self.restrictions.register,
            self.regulating.parts(),
            self.dispatch.state,
            self.desk.pending,
            self.desk.standing_orders.orders,
            self.crossings.states,
            self.power.supplies,
            self.desk.turn_backs.state,
            self.voter.shut_out if self.voter else {},
            self.etcs.parts() if self.etcs else None,
            self.authority.state,
            self.monitor.state,
            self.traffic.amendments,
            self.staff.state,
            self.trackside.wired,
            self.national.parts() if self.national else None,
        )

    def apply(self, order: Order, actor: str) -> Outcome:
        """Returns a command's status, restrictions, or a new fault's or train's id. A refusal changes nothing."""
        outcome = self.carry_out(order, actor)
        self.clock.run_until(self.clock.now)
        return outcome

    def carry_out(self, order: Order, actor: str) -> Outcome:
        """Without running what falls due at once, so that a timer may call it."""
        self.acting = "fault" if isinstance(order, InjectFault | RepairFault | RemoveTrain | FieldOrder) else "operator"
        try:
            outcome = self._carry_out(order, actor)
        finally:
            self.acting = None
        self.faults_changed()
        return outcome

    def faults_changed(self) -> None:
        self._interlocking_changed()
        self.monitor.look_again()

    def _carry_out(self, order: Order, actor: str) -> Outcome:
        if isinstance(order, FieldOrder):
            self.link.carry_out(order)
            return None
        match order:
            case TypeCommand():
                return self.desk.command(order.text, actor, order.seat)
            case ProposeTsr():
                return self.restrictions.propose([order.terms], actor, order.seat)[0]
            case ImportTsrs():
                with self.outbox.led_by("import-made", "", actor=actor, count=len(order.rows)):
                    return self.restrictions.propose(order.rows, actor, order.seat, imported=True)
            case AuthoriseTsrs():
                return self.restrictions.authorise(actor, order.seat, discard=order.discard)
            case NoteRejection():
                self.monitor.rejected(actor, order.reason)
            case StepAlarms():
                self.monitor.take_step(order, actor)
            case StepTsr():
                return self.restrictions.take_step(order.tsr, order.step, actor, order.seat)
            case InjectFault():
                fault = self.trackside.inject(Fault(order.kind, order.element), actor, order.seconds)
                self.staff.fault_began(order.kind, order.element)
                return fault
            case RepairFault():
                self.trackside.repair(order.fault, actor)
            case AddTrain():
                return self.dispatch.add_train(order.service, actor)
            case RemoveTrain():
                self.traffic.remove(self.driving.train(order.train), actor)
            case ManageKey():
                if not (self.etcs and self.etcs.radio):
                    raise Refusal(Reason("no-level-2"), kind="unknown")
                self.etcs.radio.keys.take_step(order.step, order.train, order.rbc, order.end, order.life_ms, actor)
            case Drive():
                self.driving.carry_out(order, actor)
            case SendMessage():
                self.staff.send(order, actor)
            case MakeCall():
                self.staff.call(order.kind, order.speech, actor)
            case MisleadTrain():
                self.regulating.regulation.mislead(self.driving.train(order.train).number, actor)
            case Bookmark():
                self.outbox.tell("bookmark", actor=actor, text=order.text)
            case StepLesson():
                if not self.tutor:
                    raise Refusal(Reason("no-exercise"), kind="unknown")
                self.tutor.take_step(order, actor)
            case _:
                assert_never(order)
        return None

    def explain(self, element: str) -> list[Reason]:
        return explain(self, element)

    def section_detected(self, section: str, *, occupied: bool) -> None:
        self.describer.section_detected(section, occupied=occupied)
        self.interlocking.section_detected(section, occupied=occupied)
        self.desk.turn_backs.reconsider()

    def points_detected(self, points: str, position: Position | None) -> None:
        self.interlocking.points_detected(points, position)
        if position is None:
            self._interlocking_changed()

    def points_trailed(self, points: str) -> None:
        self.interlocking.points_trailed(points)

    def lamp_proved(self, signal: str, lamp: str, *, lit: bool) -> None:
        self.interlocking.lamp_proved(signal, lamp, lit=lit)

    def link_proved(self, end: str, *, up: bool) -> None:
        self.interlocking.link_proved(end, up=up)

    def switch_interlocking(self, station: str, outage: Outage, *, on: bool) -> None:
        """A battery may run out long after the fault that is to blame."""
        acting, self.acting = self.acting, "fault"
        self.interlocking.switch(station, outage, on=on)
        self.acting = acting
        self._interlocking_changed()

    def _interlocking_changed(self) -> None:
        """In a way that no signal may show."""
        if self.etcs:
            self.etcs.reconsider()

    def _processor_fault(self, station: str, processor: str) -> None:
        assert self.voter
        stations = next(codes for codes in self.line.two_of_three.values() if station in codes)
        if any(self.trackside.has(code, PROCESSOR + processor) for code in stations):
            self.voter.misread(station, processor)
        else:
            self.voter.let_back_in(station, processor)

    def _centre_fault(self, fault: Fault) -> None:
        begins = self.trackside.has(fault.element, fault.kind)
        if fault.kind == "central-link":
            self.authority.link_changed(fault.element)
            self._control_passed(fault.element)
        elif begins and self.trackside.kinds[fault.kind].group == "detectors":
            restrict_for(self.line, self.restrictions, self.line.detectors[fault.element], fault.kind)
        if self.etcs:
            self.etcs.fault_changed(fault, begins=begins)

    def _control_passed(self, station: str) -> None:
        pending = self.desk.pending.get(station)
        if pending and not (self.authority.is_local(station) and pending.desk == self.authority.holder(station)):
            self.desk.let_lapse(station)
        self.prompts.control_passed()
        self._station_eased(station)

    def _train_stepped(self, number: str) -> None:
        if self.monitor.state.amiss:
            self.monitor.look_again("sections")
        self.desk.standing_orders.reconsider()
        self.desk.turn_backs.reconsider()
        self.regulating.train_stepped(number)
        self.staff.train_stepped(number)
        if self.national:
            self.national.train_stepped(number)

    def _station_eased(self, station: str) -> None:
        """An operator's standing order has its turn before automatic routing."""
        self.desk.standing_orders.reconsider()
        self.desk.turn_backs.reconsider()
        if self.routing:
            self.routing.station_eased(station)
        self.dispatch.look_for_room()
        self.on_locks_changed(station)

    def _post_notice(self, tsr: Tsr) -> None:
        if tsr.in_force:
            pks, by_tail = (tsr.pk_start, tsr.pk_end), tsr.release == "tail"
            self.traffic.notices.post(tsr.id, tsr.track, pks, tsr.speed, by_tail=by_tail)
        if self.etcs:
            self.etcs.distribution.post(tsr)

    def _tell_drivers(self, tsr: Tsr) -> None:
        self.traffic.notices.withdraw(tsr.id)
        self._post_notice(tsr)
        self.traffic.tell_all_drivers()
