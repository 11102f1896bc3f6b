"""The desk: reads a command, carries it out and logs it. A special command waits for `ME` before it acts."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal

from senalero.control.authority import Authority, Seat
from senalero.control.centre import Barriers, Command, Counters, Crews, Rbcs, RouteCommand
from senalero.control.metro_desk import MetroDesk
from senalero.control.mnemonics import ALIASES, COMMANDS
from senalero.control.permits import Permits
from senalero.control.possessions import Possessions
from senalero.control.regulation import Regulation
from senalero.control.spelling import Directory, element_text, set_text, words_of
from senalero.control.standing_orders import StandingOrders
from senalero.control.traffic_commands import TrafficCommand
from senalero.control.turn_backs import TurnBacks
from senalero.interlocking.interlocking import Interlocking
from senalero.kernel.clock import Clock
from senalero.kernel.events import AUTOMATIC, Outbox
from senalero.kernel.reasons import Reason, Refusal, invalid, refuse_if_any
from senalero.kernel.units import to_ms
from senalero.line.model import Line, Route

_WORDS = {"route": (4, 5), "station": (2,)}
_WHILE_INHIBITED = ("AIM", "RII", "CCA", "CS")
"""Whatever stops a train is never locked out."""


@dataclass
class Pending:
    mnemonic: str
    element: str
    text: str
    actor: str
    desk: str


class Desk:
    standing_orders: StandingOrders
    turn_backs: TurnBacks
    permits: Permits
    possessions: Possessions
    regulation: Regulation
    crews: Crews
    counters: Counters
    barriers: Barriers
    rbcs: Rbcs | None
    authority: Authority
    metro: MetroDesk | None = None

    def __init__(
        self, line: Line, clock: Clock, outbox: Outbox, interlocking: Interlocking, pending: dict[str, Pending]
    ) -> None:
        self.line, self._clock, self._outbox, self.interlocking = line, clock, outbox, interlocking
        self.pending = pending
        """The special command that waits at each station."""
        self.on_route_commanded: Callable[[Route], None] = lambda route: None
        self.on_route_taken_back: Callable[[Route], None] = lambda route: None
        self.on_override: Callable[[str], None] = lambda element: None
        self._directory = Directory(line)
        self.imports_in_the_way: Callable[[str], Iterable[Reason]] = lambda station: ()
        self.on_rbc_authorised: Callable[[str], None] = lambda station: None
        self.actor = self.sender = ""
        self._seat: Seat | None = None
        clock.on("confirmation", self.let_lapse)

    def command(self, text: str, actor: str, seat: Seat | None = None) -> Literal["accepted", "confirm"]:
        """A refusal changes nothing. With no seat it comes from the interlocking's own automatic functions."""
        words = words_of(text) or [""]
        mnemonic = ALIASES.get(words[0], words[0])
        if mnemonic not in COMMANDS:
            raise invalid("unknown-command", field="text", given=mnemonic, known=", ".join(COMMANDS))
        command, self.actor = COMMANDS[mnemonic], actor
        takes = "signal" if isinstance(command, Command) and command.or_one_signal and words[2:] else command.takes
        if len(words) not in (command.word_counts if isinstance(command, TrafficCommand) else _WORDS.get(takes, (3,))):
            raise invalid("command-shape", field="text", mnemonic=mnemonic, takes=command.takes)
        station = self._directory.station(words[1])
        if seat:
            needs_control = not isinstance(command, Command) or command.needs_control
            self.sender = (self.authority.holding_desk if needs_control else self.authority.desk_of)(seat, station)
            if self.metro and needs_control and mnemonic not in _WHILE_INHIBITED:
                refuse_if_any(self.metro.obstacles_to_commanding(station))
        stamp = {"desk": self.sender} if seat else {}
        if isinstance(command, RouteCommand) or (isinstance(command, Command) and command.needs_interlocking):
            refuse_if_any(self.interlocking.conditions.dead(station))
        if isinstance(command, TrafficCommand):
            self._seat = seat
            with self._outbox.led_by("command", station, actor=actor, text=" ".join([mnemonic, *words[1:]]), **stamp):
                command.carry_out(self, station, words[2:])
        elif isinstance(command, RouteCommand):
            chain = self._directory.chain(
                self._directory.element("signal", station, words[2])[1], words[3:], command.kind
            )
            with self._outbox.led_by(
                "command", chain[0].entry, actor=actor, text=set_text(self.line, chain, mnemonic), **stamp
            ):
                command.carry_out(self, chain)
        else:
            name, element = self._directory.element(takes, station, words[2]) if words[2:] else (station,) * 2
            if command.takes == "signal" and self.line.signals[element].is_announcer:
                raise Refusal(
                    Reason("follows-its-signal", element=element, signal=self.line.signals[element].announces)
                )
            if command.obstacles:
                refuse_if_any(command.obstacles(self, element))
                self._hold(station, Pending(mnemonic, element, element_text(mnemonic, name), actor, self.sender))
                return "confirm"
            with self._outbox.led_by("command", element, actor=actor, text=element_text(mnemonic, name), **stamp):
                command.carry_out(self, element)
        # Whoever has gone on to something else must not confirm an old request by mistake.
        if actor != AUTOMATIC and station in self.pending and self.pending[station].desk == self.sender:
            self.let_lapse(station)
        return "accepted"

    def section_named(self, station: str, word: str) -> str:
        """One of another station is written `STATION:SECTION`, and that station must be the desk's too."""
        if ":" in word:
            station, word = self._directory.station(word.partition(":")[0]), word.partition(":")[2]
            if self._seat:
                self.authority.holding_desk(self._seat, station)
        return self._directory.element("section", station, word)[1]

    def confirm(self, station: str) -> None:
        pending = self._pending_at(station)
        command = COMMANDS[pending.mnemonic]
        assert isinstance(command, Command) and command.obstacles
        if pending.actor != self.actor:
            raise Refusal(Reason("not-your-special", text=pending.text, user=pending.actor))
        if command.needs_interlocking:
            refuse_if_any(self.interlocking.conditions.dead(station))
        refuse_if_any(command.obstacles(self, pending.element))
        self._end(station, "special-confirmed")
        if command.overrides:
            self.on_override(pending.element)
        command.carry_out(self, pending.element)

    def drop_pending(self, station: str) -> None:
        self._pending_at(station)
        self.let_lapse(station)

    def _pending_at(self, station: str) -> Pending:
        if station not in self.pending:
            raise Refusal(Reason("nothing-pending", station=station))
        if self.pending[station].desk != self.sender:
            raise Refusal(Reason("not-your-special", text=self.pending[station].text, user=self.pending[station].actor))
        return self.pending[station]

    def _hold(self, station: str, pending: Pending) -> None:
        """An emergency take-over displaces whatever waits, and nothing of the holder's displaces it."""
        waiting = self.pending.get(station)
        if waiting and waiting.desk != pending.desk == self.authority.holder(station):
            raise Refusal(Reason("not-your-special", text=waiting.text, user=waiting.actor))
        self._outbox.tell(
            "special-requested", pending.element, actor=pending.actor, text=pending.text, desk=pending.desk
        )
        self.let_lapse(station)
        self.pending[station] = pending
        self._clock.set("confirmation", station, self._clock.now + to_ms(self.line.rulebook.confirmation_seconds))
        self._outbox.changed("stations", station)

    def let_lapse(self, station: str) -> None:
        if station in self.pending:
            self._end(station, "special-dropped")

    def _end(self, station: str, outcome: str) -> None:
        pending = self.pending.pop(station)
        self._clock.cancel("confirmation", station)
        self._outbox.tell(outcome, pending.element, actor=pending.actor, text=pending.text)
        self._outbox.changed("stations", station)
