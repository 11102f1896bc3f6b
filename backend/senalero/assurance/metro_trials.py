"""The acceptance tests of ATP and ATO: clause 6.3 of the Metro Bilbao signalling specification."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from math import inf

from senalero.assurance.proving_ground import ProvingGround, expect
from senalero.assurance.railway import Railway
from senalero.control.spelling import element_text
from senalero.data.phrases import say, term
from senalero.field.driver import FULL_NOTCH
from senalero.field.train import Train
from senalero.kernel.equipment import Position
from senalero.kernel.events import Event
from senalero.kernel.national import Regime, RunningOrders
from senalero.kernel.units import HOUR, SECOND
from senalero.line.model import Line, Signal, Way, direction_of
from senalero.line.services import Service
from senalero.national.metro import SYSTEM
from senalero.national.metro.circuits import Circuits
from senalero.national.metro.encoder import Input
from senalero.national.metro.telegram import Code, decode
from senalero.world.orders import AddTrain, Drive, InjectFault, Order, TypeCommand
from senalero.world.world import Settings

_TESTER = "acceptance"
_REGIMES: dict[Regime, str] = {"slow": "RML", "normal": "RMN", "fast": "RMR"}
_LONGEST_RUN, _LONGEST_WAIT, _STEP = 3 * HOUR, 600 * SECOND, 20 * SECOND
_BRAKED_OVER_KMH = 9


def protocol(line: Line) -> Iterator[tuple[str, str, str, Callable[[ProvingGround], None]]]:
    if not (installation := line.national.get(SYSTEM.name)):
        return
    entries: dict[str, list[Way]] = {}
    for way in installation.plan.encoders.markers:
        if (section := line.edge(way).section) in installation.faults["atp-encoder"].elements:
            entries.setdefault(section, []).append(way)
    for section, ways in entries.items():
        yield "6.3.1", section, say("trial.transmission"), partial(_circuit, line, ways)
    yield "6.3.3", line.id, say("trial.top-speeds"), _top_speeds
    yield "6.3.3", line.id, say("trial.signals-at-stop"), _signals_at_stop
    yield "6.3.3", line.id, say("trial.no-code"), _no_code
    for regime in _REGIMES:
        yield "6.3.3", line.id, say("trial.ato", regime=term("national", regime)), partial(_ato, regime)
    yield "6.3.3", line.id, say("trial.ato-signals-closed"), _ato_signals_closed
    yield "6.3.3", line.id, say("trial.ato-amiss"), _ato_amiss


class _Contacts:
    """In place of the interlocking: exactly these inputs are made."""

    def __init__(self, line: Line, made: tuple[Input, ...], own: str) -> None:
        self._line, self._made, self._own = line, made, own

    def aspect(self, signal: str) -> str:
        aspects = self._line.rulebook.aspects
        for kind in ("shunt", "call-on"):
            if (kind, signal) in self._made:
                return next(name for name, a in aspects.items() if a.on_sight and a.shunting == (kind == "shunt"))
        return self._line.rulebook.best_aspect if ("open", signal) in self._made else "stop"

    def is_occupied(self, section: str) -> bool:
        return section == self._own or ("clear", section) not in self._made

    def position(self, points: str) -> Position | None:
        lies: tuple[Position, ...] = ("normal", "reverse")
        return next((lie for lie in lies if (lie, points) in self._made), None)

    def is_locked_for_a_train(self, section: str) -> bool:
        return ("through", section) in self._made

    def is_dead(self, station: str) -> bool:
        return False

    is_silenced = is_dead

    def running_orders(self, section: str) -> RunningOrders:
        return RunningOrders()

    def has(self, element: str, *faults: str) -> bool:
        return False


def _heard(circuits: Circuits, way: Way) -> Code | None:
    return decode(sent) if (sent := circuits.feed(way)) else None


def _circuit(line: Line, ways: list[Way], ground: ProvingGround) -> None:
    assert ground.railway.national
    live, section = ground.railway.national.tracksides[SYSTEM.name], line.edge(ways[0]).section
    assert isinstance(live, Circuits)
    for way in ways:
        for needs, code in line.national[SYSTEM.name].plan.encoders.table(way).with_all_needs():
            contacts = _Contacts(line, needs, section)
            heard = _heard(Circuits(line, live.installation, contacts), way)
            expect(
                heard and replace(heard, platform=False) == code,
                say("trial.sends", section=section, code=code, needs=needs),
            )
            room, limit = _measured(line, contacts, way)
            expect(
                code.speed <= limit and code.distance <= room,
                say("trial.code-keeps-within", code=code, speed=limit, metres=room),
            )
    expect(not any(live.feed(way) for way in ways), say("trial.silent-while-clear", section=section))
    ground.occupy(section)
    expect(all(_heard(live, way) for way in ways), say("trial.sends-when-occupied", section=section))
    for way in ways:
        beyond = [s.way for e in line.sections[section].edges for w in (2 * e, 2 * e + 1) for s in line.onward[w]]
        for each in beyond:
            ground.occupy(line.edge(each).section)
        heard, longest = _heard(live, way), sum(line.edges[index].length for index in line.sections[section].edges)
        expect(heard and heard.distance <= longest, say("trial.target-own-end", section=section))
    ground.command(f"CCA {line.sections[section].station}")
    expect(not any(live.feed(way) for way in ways), say("trial.silent-after-cca", section=section))


def _measured(line: Line, contacts: _Contacts, way: Way) -> tuple[float, float]:
    """Along the rails, without the encoder: metres to the first obstacle, and the lowest limit in the circuit."""
    own, metres, limit = line.edge(way).section, 0.0, inf
    while True:
        edge, signal = line.edge(way), line.signal_after.get(way)
        metres, limit = metres + edge.length, min(limit, edge.speed_kmh if edge.section == own else inf)
        steps = [s for s in line.onward[way] if not s.points or contacts.position(s.points) == s.position]
        if not steps or (signal and contacts.aspect(signal.id) not in line.rulebook.running):
            return metres, limit
        way = steps[0].way
        if line.edge(way).section != edge.section and contacts.is_occupied(line.edge(way).section):
            return metres, limit


class _TestRun:
    """One train by itself, under automatic routing."""

    def __init__(self, ground: ProvingGround, service: Service, *commands: str) -> None:
        loaded = replace(ground.loaded, timetable=replace(ground.loaded.timetable, journeys={}))
        self.railway, self.service = Railway.open(loaded, Settings()), service
        for text in commands:
            self.command(text)
        self.number, self._events = str(self.order(AddTrain(service.id))), list[Event]()

    def order(self, order: Order) -> object:
        return self.railway.apply(order, _TESTER)

    def command(self, text: str) -> None:
        if self.order(TypeCommand(text)) == "confirm":
            self.order(TypeCommand(f"ME {text.split()[1]}"))

    def wait(self, ms: int) -> None:
        self.railway.clock.run_until(self.railway.clock.now + ms)

    def events(self, event_type: str) -> list[Event]:
        self._events += self.railway.outbox.take_events()
        return [each for each in self._events if each.type == event_type]

    def at_full_power(self) -> Train:
        self.wait(10 * SECOND)
        self.order(Drive(self.number, _TESTER))
        self.order(Drive(self.number, notch=FULL_NOTCH))
        return self.railway.traffic.trains[self.number]

    def stops(self) -> dict[str, float]:
        """It runs to its end. The error of each stop, by station."""
        self.wait(_LONGEST_RUN)
        expect(self.events("train-finished"), say("trial.ends-journey", service=self.service.id))
        amiss = self.events("intervention") + self.events("violation")
        expect(not amiss, say("trial.never-braked", service=self.service.id))
        return {event.element: event.facts["stop_error_m"] for event in self.events("train-arrived")}


def _services(ground: ProvingGround) -> list[Service]:
    return [each for each in ground.loaded.timetable.services.values() if SYSTEM.name in each.train.protection]


def _stops_within(metres: float, service: Service, station: str) -> str:
    return say("trial.stops-within", service=service.id, metres=metres, station=station)


def _ato(regime: Regime, ground: ProvingGround) -> None:
    commands = [f"{_REGIMES[regime]} {stations[0]}" for stations in ground.loaded.line.zones.values()]
    for service in _services(ground):
        stops = _TestRun(ground, service, *commands).stops()
        for call in service.calls[0 if service.enters else 1 :]:
            expect(stops.get(call.station, inf) <= 0.5, _stops_within(0.5, service, call.station))


def _close(signal: Signal) -> str:
    return element_text("CS" if signal.kind == "block" else "BS", signal.id)


def _open(signal: Signal) -> str:
    return element_text("NPS" if signal.kind == "block" else "ABS", signal.id)


def _signals_of(ground: ProvingGround, service: Service) -> list[Signal]:
    """Those that it runs up to."""
    routes = ground.loaded.timetable.paths.whole_plan(service)
    return [ground.loaded.line.signals[route.entry] for route in routes[0 if service.enters else 1 :]]


def _ato_signals_closed(ground: ProvingGround) -> None:
    for service in _services(ground):
        stations = {call.platform.section: call.station for call in service.calls}
        berths = {ground.loaded.line.berth(signal.id): signal for signal in _signals_of(ground, service)}
        exits = {stations[berth]: signal for berth, signal in berths.items() if berth in stations}
        run = _TestRun(ground, service, *map(_close, exits.values()))
        run.order(InjectFault("poor-adhesion", run.number))
        for station, signal in exits.items():
            for _ in range(_LONGEST_WAIT // _STEP):
                run.wait(_STEP)
                if any(event.element == station for event in run.events("train-arrived")):
                    break
            run.command(_open(signal))
        stops = run.stops()
        for station in exits:
            expect(stops.get(station, inf) <= 1, _stops_within(1, service, station))


def _no_code(ground: ProvingGround) -> None:
    line, coded = ground.loaded.line, ground.loaded.line.national[SYSTEM.name].faults["atp-encoder"].elements
    for service in (each for each in _services(ground) if len(each.calls) > 2):
        sections = [s for route in ground.loaded.timetable.paths.whole_plan(service) for s in route.path.sections]
        run, beyond = _TestRun(ground, service), sections[sections.index(service.calls[1].platform.section) + 1 :]
        section = next(each for each in beyond if each in coded)
        run.order(InjectFault("atp-encoder", section))
        run.wait(_LONGEST_WAIT)
        causes = [event.facts["braked_for"] for event in run.events("intervention")]
        expect(causes == ["no-code"], say("trial.braked-without-code", service=service.id, section=section))
        train = run.railway.traffic.trains[run.number]
        if train.national and train.national.held:
            run.command(f"MAN {line.sections[line.edge(train.ways[-1]).section].station} {run.number}")
        run.wait(_LONGEST_RUN)
        expect(run.events("train-finished"), say("trial.goes-on", service=service.id, section=section))


def _top_speeds(ground: ProvingGround) -> None:
    """At full power throughout, against the limits of the track that is under the train."""
    line = ground.loaded.line
    for service in _services(ground):
        run = _TestRun(ground, service)
        train, idle, top = run.at_full_power(), 0, 0.0
        while run.number in run.railway.traffic.trains and idle < _LONGEST_WAIT:
            cab = run.railway.driving.cab(run.number)
            limit, permitted = (
                min(line.edge(way).speed_kmh for way in train.ways),
                cab.national and cab.national.permitted,
            )
            where = say("trial.service-in", service=service.id, section=line.edge(train.ways[-1]).section)
            expect((permitted or 0) <= limit, say("trial.permitted-at-most", train=where, speed=limit))
            expect(cab.speed <= limit + _BRAKED_OVER_KMH, say("trial.held-to", train=where, speed=limit))
            if cab.national and "acknowledge" in cab.national.buttons:
                run.order(Drive(run.number, button="acknowledge"))
            idle, top = 0 if cab.speed else idle + 2 * SECOND, max(top, cab.speed)
            run.wait(2 * SECOND)
        expect(top, say("trial.moves", service=service.id))


def _ato_amiss(ground: ProvingGround) -> None:
    for service in (each for each in _services(ground) if len(each.calls) > 5):
        run, (_, *amiss, skipped) = _TestRun(ground, service), service.calls[:5]
        for number, call in enumerate(amiss, start=1):
            run.order(InjectFault(f"ato-balise-{number}", call.platform.section))
        run.command(f"SAL {skipped.station} {run.number}")
        stops = run.stops()
        expect(skipped.station not in stops, say("trial.runs-through", service=service.id, station=skipped.station))
        for call in amiss:
            expect(stops.get(call.station, inf) <= 1.5, _stops_within(1.5, service, call.station))


def _signals_at_stop(ground: ProvingGround) -> None:
    """With the service brake out, so that the emergency brake alone must do it."""
    line, tried = ground.loaded.line, set[str]()
    for service in _services(ground):
        signals = [each for each in _signals_of(ground, service) if each.id not in tried]
        tried |= {each.id for each in signals}
        run = _TestRun(ground, service, *map(_close, signals))
        train = run.at_full_power()
        run.order(InjectFault("service-brake-failed", run.number))
        for signal in signals:
            sign, left = 1 if direction_of(signal.way) == "up" else -1, inf
            for _ in range(_LONGEST_RUN // _STEP):
                run.wait(_STEP)
                if train.piece.speed or train.piece.acceleration:
                    continue
                way = train.ways[-1]
                front = line.pk_at(way, line.edge(way).length - (train.front_way_ends - train.piece.run))
                if (left := (signal.pk - front) * sign * 1000) < 60:
                    break
                run.order(Drive(run.number, button="acknowledge"))
            expect(0 < left < 60, say("trial.stopped-short", signal=signal.id))
            run.command(_open(signal))
            run.wait(5 * SECOND)
            run.order(Drive(run.number, button="acknowledge"))
