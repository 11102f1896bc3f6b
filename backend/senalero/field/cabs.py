"""A train and its train protection: the odometer, the brakes that it applies, and the driver's procedures."""

from typing import Protocol

from senalero.field.air_gap import AirGap
from senalero.field.driver import NOT_WORTH_MOVING_UP, wake_for
from senalero.field.lookout import AT_THE_MARK, HAIR, Outlook, Target
from senalero.field.reading import Reading
from senalero.field.train import CabState, Train
from senalero.kernel.chance import draw
from senalero.kernel.clock import Clock
from senalero.kernel.motion import Piece, standing
from senalero.kernel.protection import Aim, Button, Cab, Protection
from senalero.kernel.units import to_ms
from senalero.line.aspects import signal_ahead
from senalero.line.model import Line
from senalero.line.schema import TrainType
from senalero.line.services import Service

WHEEL_ERROR = 0.015
"""The most by which an odometer is out, either way, by seeded chance."""
_AT_A_BOARD = 150.0


def units_of(train: Train) -> list[str]:
    """The leading one first. The others sleep."""
    return [train.number, *(f"{train.number}/{index}" for index in range(2, train.units + 1))]


class Fitting(Protocol):
    """The protection of all a line's trains, as each train's turn goes through it."""

    def fit(self, train: Train, service: Service, boundary: str, *, knows_place: bool) -> None: ...
    def unfit(self, train: Train) -> None: ...
    def read_balises(self, train: Train, run: float, speed: float) -> None: ...
    def press(self, train: Train, button: Button) -> None: ...
    def consult(self, train: Train, acceleration: float) -> Cab | None: ...
    def guide(self, train: Train, cab: Cab, stock: TrainType, outlook: Outlook) -> bool: ...
    def govern(self, train: Train, stock: TrainType, outlook: Outlook, wake: int | None) -> int | None: ...


class Cabs:
    def __init__(self, line: Line, clock: Clock, protection: Protection, air_gap: AirGap, seed: int) -> None:
        self._line, self._clock, self._protection, self._air_gap, self._seed = line, clock, protection, air_gap, seed

    def fit(self, train: Train, service: Service, boundary: str, *, knows_place: bool) -> None:
        line, protection = self._line, self._protection
        signal = line.signals.get(signal_ahead(line, train.ways[-1]))
        where = boundary, signal.station if signal else line.sections[line.edge(train.ways[-1]).section].station
        for unit in units_of(train):
            if not protection.switch_on(unit, service.train_type, train.length, *where, sleeping=unit != train.number):
                return
        train.cab = cab = CabState(1 + WHEEL_ERROR * (2 * draw(self._seed, "wheel", train.number, train.starts) - 1))
        if knows_place and line.rbcs and not boundary:
            protection.remember(train.number, [(at * cab.wheel, each) for at, each in self._air_gap.last_behind(train)])
        protection.press(train.number, "start", 0, 0)

    def unfit(self, train: Train) -> None:
        for unit in units_of(train) if train.cab else ():
            self._protection.switch_off(unit)

    def read_balises(self, train: Train, run: float, speed: float) -> None:
        if cab := train.cab:
            for readings in self._air_gap.read(train, cab.read_to, run + HAIR):
                measured = [(at * cab.wheel, telegram) for at, telegram in readings]
                for unit in units_of(train):
                    self._protection.read_balises(unit, measured, run * cab.wheel, speed * cab.wheel)
            cab.read_to = run + HAIR

    def press(self, train: Train, button: Button) -> None:
        assert train.cab
        run, speed = train.piece.at(self._clock.now)
        self._protection.press(train.number, button, run * train.cab.wheel, speed * train.cab.wheel)

    def consult(self, train: Train, acceleration: float) -> Cab | None:
        """The display in true metres, once the driver has done what it asks."""
        if not (state := train.cab):
            return None
        now, cab = self._clock.now, self._supervise(train, state, acceleration)
        if train.driver:
            state.restarts_at = None
            return cab
        if cab.asks and not train.careless:
            self.press(train, "acknowledge")
            cab = self._supervise(train, state, acceleration)
        if "start" in _restarting(cab, state, now) and not train.piece.speed:
            for button in _restarting(cab, state, now):
                self.press(train, button)
            # Nothing is known of the track to the next signal.
            train.on_sight, train.reading = True, Reading(limit=self._line.rulebook.on_sight_speed)
            state.restarts_at, cab = None, self._supervise(train, state, acceleration)
        return cab

    def _supervise(self, train: Train, state: CabState, acceleration: float) -> Cab:
        now, wheel, piece = self._clock.now, state.wheel, train.piece
        cab = self._protection.supervise(train.number, piece.run * wheel, piece.speed * wheel, acceleration * wheel)
        cab.aims = [Aim(aim.run / wheel, aim.speed / wheel, aim.rate / wheel) for aim in cab.aims]
        cab.ceiling, cab.mark = cab.ceiling / wheel, cab.mark / wheel + 2 * HAIR
        if cab.brake and cab.brake != state.brake:
            state.braking_meanwhile = bool(state.brake) and now >= state.bites_at
            state.bites_at = now + to_ms(cab.brake_seconds)
        if cab.level == 2 and cab.mode == "FS" and (state.level, state.mode) != (2, "FS"):
            train.on_sight, train.reading = False, Reading()
        state.protection, state.mode, state.level, state.brake = cab.protection, cab.mode, cab.level, cab.brake
        state.authority_ends, state.overriding = cab.authority_ends / wheel if cab.level else 0.0, cab.overriding
        return cab

    def guide(self, train: Train, cab: Cab, stock: TrainType, outlook: Outlook) -> bool:
        """Adds the display to what the driver sees. Says whether a button was pressed, which changes it."""
        state, run, is_standing = train.cab, train.piece.run, not train.piece.speed
        assert state
        outlook.marks += [cab.mark, *(at for at, _ in self._air_gap.groups_beyond(train, state.read_to)[:1])]
        board = self._board_ahead(train) if is_standing else ""
        if board and train.may_pass == board and not train.driver and cab.level:
            outlook.buttons, train.may_pass, train.on_sight = ("override",), "", True
            train.reading = Reading(limit=self._line.rulebook.on_sight_speed)
        if outlook.buttons and is_standing and not (train.driver or train.halt or cab.brake or cab.waiting):
            for button in outlook.buttons:
                self.press(train, button)
            return True
        free = outlook.ceiling and all(
            t.speed or t.run - run >= (AT_THE_MARK if t.kind == "call" else NOT_WORTH_MOVING_UP)
            for t in outlook.targets
        )
        held = not cab.ceiling or any(not aim.speed and aim.run - run < NOT_WORTH_MOVING_UP for aim in cab.aims)
        # At a board a driver waits for the RBC, as long as it can be heard. One whose authority was withdrawn
        # starts afresh and draws up, since the RBC gives a first authority only close to the board.
        is_withdrawn = cab.level and abs(state.authority_ends - run) < AT_THE_MARK
        if board and cab.protection == "etcs-2" and not is_withdrawn:
            free, held = (free or cab.mode == "SR") and cab.out_of_contact, held or cab.mode == "SR"
        if not (is_standing and held and (free or cab.mode == "PT")) or cab.mode == "TR" or train.driver or cab.waiting:
            state.restarts_at = None
        elif state.restarts_at is None:
            state.restarts_at = self._clock.now + max(1, to_ms(self._line.rulebook.wait_after_overrun_seconds))
        if cab.brake and is_standing:
            outlook.ceiling = 0.0
        elif not train.careless:
            outlook.ceiling = min(outlook.ceiling, cab.ceiling)
            if cab.mode in ("UN", "SN") and outlook.ceiling:
                outlook.targets = [_as_if_supervised(each, cab, stock, outlook.ceiling) for each in outlook.targets]
            outlook.targets += [
                Target(aim.run, aim.speed, stock.braking - aim.rate, "limit" if aim.speed else "signal")
                for aim in cab.aims
            ]
        return False

    def _board_ahead(self, train: Train) -> str:
        signal = self._line.signal_after.get(train.ways[-1])
        return signal.id if signal and signal.marker and train.front_way_ends - train.piece.run < _AT_A_BOARD else ""

    def govern(self, train: Train, stock: TrainType, outlook: Outlook, wake: int | None) -> int | None:
        """Puts the unit's brakes over the driver's piece, and returns when to wake."""
        state, now = train.cab, self._clock.now
        assert state
        wake = brake_over(train, state, stock, outlook, wake, now)
        measured = as_measured(train.piece, state.wheel)
        until = min((time for time in (wake, state.restarts_at) if time), default=None)
        return self._protection.next_look(train.number, measured, until) if until != now else now


def brake_over(
    train: Train, state: CabState, stock: TrainType, outlook: Outlook, wake: int | None, now: int
) -> int | None:
    piece = train.piece
    if state.brake and not piece.speed:
        train.piece, wake = piece if not piece.acceleration else standing(now, piece.run), None
    elif state.brake:
        bitten = now >= state.bites_at
        full = stock.emergency_braking if state.brake == "emergency" and bitten else stock.full_service
        rate = max(0.01, full + outlook.climb) if bitten or state.braking_meanwhile else 0.0
        if -rate < piece.acceleration:
            train.piece = Piece(now, piece.run, piece.speed, -rate, 0.0 if rate else piece.speed)
            wake = wake_for(train.piece, outlook.marks)
        wake = wake if bitten else min(wake or state.bites_at, state.bites_at)
    return wake


def as_measured(piece: Piece, wheel: float) -> Piece:
    return Piece(
        piece.since, piece.run * wheel, piece.speed * wheel, piece.acceleration * wheel, piece.final_speed * wheel
    )


def _as_if_supervised(target: Target, cab: Cab, stock: TrainType, speed: float) -> Target:
    """A driver who is coming into ETCS brakes early enough to be under its curves when it takes over."""
    rate, lead = max(0.05, min(stock.braking, cab.rate) - target.fall), speed * cab.lead_seconds
    if target.speed:
        return Target(target.run - lead, target.speed, stock.braking - rate)
    return target._replace(fall=stock.braking - speed**2 / (speed**2 / rate + 2 * lead))


def _restarting(cab: Cab, state: CabState, now: int) -> list[Button]:
    """A train that its protection holds, with nothing else in its way, starts afresh after the rulebook's wait."""
    if cab.waiting:
        return []
    if cab.mode == "SB":
        return ["start"]
    if state.restarts_at is None or now < state.restarts_at:
        return []
    return ["start"] if cab.mode == "PT" else ["end-mission", "start"]
