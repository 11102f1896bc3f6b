"""A signaller who knows the ways out of the operator's guide, and a trainer who strikes at the trains."""

from contextlib import suppress

from senalero.control.authority import Seat
from senalero.control.spelling import element_text, set_text
from senalero.field.faults import can_befall
from senalero.kernel.reasons import Refusal
from senalero.kernel.units import MINUTE
from senalero.world.orders import StepTsr, TypeCommand
from senalero.world.protection import dangers_beyond

_KEYS = {"MAN": "atp-no-code", "ESP": "atp-unit-failed"}


def targets(railway, kind, number, ways):
    """The elements that a kind of fault can befall, of a train and the ways before it; failing that, anywhere."""
    line, group = railway.line, railway.trackside.kinds[kind].group
    sections = list(dict.fromkeys(line.edge(way).section for way in ways))
    near = {
        "trains": [number],
        "sections": sections,
        "points": [line.node_after[way].element for way in ways if line.node_after[way].kind == "points"],
        "signals": [line.signal_after[way].id for way in ways if way in line.signal_after],
    }
    stations = {line.sections[section].station for section in sections}
    for elements in (near.get(group, []), [] if group == "trains" else list(getattr(line, group))):
        if possible := [each for each in elements if can_befall(line, kind, each)]:
            return [each for each in possible if each.partition(":")[0] in stations] or possible
    return []


def give(railway, texts):
    """Each that the station's desk will take, confirmed if it must be."""
    for text in list(texts):
        station = text.split()[1]
        seat = Seat(railway.authority.holder(station))
        with suppress(Refusal):
            if railway.apply(TypeCommand(text, seat), "signaller") == "confirm":
                railway.apply(TypeCommand(f"ME {station}", seat), "signaller")


def put_right(railway):
    """What is left to do once every fault has been repaired."""
    for station in list(railway.authority.state.local):
        give(railway, [f"OMC {station}"])
        railway.apply(TypeCommand(f"C {station}"), "signaller")
    give(railway, _after_repair(railway))
    give(railway, _sweep(railway))
    give(railway, _keys(railway))
    for tsr in list(railway.restrictions.register.live):
        with suppress(Refusal):
            railway.apply(StepTsr(tsr, "remove"), "signaller")
            railway.apply(StepTsr(tsr, "confirm"), "signaller")


def talk_past(railway):
    """Degraded working, for a train that a failure holds: its route if it can have one, and else an authority."""
    line = railway.line
    for desk, stations in line.local_desks.items():
        for station in stations:
            if railway.authority.is_cut_off(station) and not railway.authority.is_local(station):
                railway.apply(TypeCommand(f"TML {station}", Seat(desk)), "signaller")
    for train, signal, route in _waiting(railway):
        if route:
            give(railway, _make_way(railway, route))
        if not any(dangers_beyond(railway, signal, train.radio)):
            give(railway, [element_text("AUT", signal)])
    give(railway, _keys(railway))


def _keys(railway):
    """An ATP that a wrong marker has tripped takes no code until it has been driven into the next circuit."""
    for train, _, _ in _waiting(railway):
        station = railway.line.sections[railway.describer.sections_of(train)[-1]].station
        codes = {reason.code for reason in railway.explain(train.number)}
        yield from (f"{key} {station} {train.number}" for key, code in _KEYS.items() if code in codes)


def undo_accident(railway):
    """Cancels the routes that a wrong-side failure has made useless, and sets by hand those that trains wait for."""
    line, memory, nearby = railway.line, railway.interlocking.memory, railway.regulating.planner.nearby
    for route in [line.routes[name] for name, lock in memory.locks.items() if not (lock.entered or lock.cancelling)]:
        claimed = railway.interlocking.locks.claims[route.id].points
        if not (nearby.heading_for([route.entry]) and all(map(memory.position, claimed))):
            give(railway, [element_text("DAI", route.entry)])
    give(railway, (set_text(line, [route]) for _, _, route in _waiting(railway) if route and route.kind != "block"))
    give(railway, (f"EAI {station}" for station in line.stations))


def _waiting(railway):
    """Each train that has stood for two minutes with no timetable to wait for, its signal, and the route it needs."""
    for train in list(railway.describer.trains.values()):
        signal, kept = railway.describer.signal_ahead(train), railway.regulating.timekeeper.trains.get(train.number)
        is_overdue = train.stood_at and railway.clock.now - max(train.stood_at, kept.due if kept else 0) >= 2 * MINUTE
        if is_overdue and train.radio and train.service and signal in railway.line.signals:
            yield train, signal, next(_routes_for(railway, train, signal), None)


def _routes_for(railway, train, signal):
    for turn_back in map(railway.line.turn_backs.get, railway.desk.turn_backs.state.active):
        yield from (route for route in (turn_back.away, turn_back.back) if route.entry == signal)
    yield from (plan[0] for plan in railway.regulating.planner.options(train, signal))


def _make_way(railway, route):
    memory, conditions = railway.interlocking.memory, railway.interlocking.conditions
    if route.kind != "block" and not conditions.shows_proceed(route.entry):
        yield set_text(railway.line, [route])
        if route.block and route.id not in memory.locks:
            yield element_text("B", route.block)
        for points, position in route.path.points.items():
            if not memory.is_sent(points, position):
                yield element_text("ANE" if position == "normal" else "AIE", points)
            elif not (memory.position(points) and route.id in memory.locks):
                yield element_text("BA", points)


def _after_repair(railway):
    line, memory, counters = railway.line, railway.interlocking.memory, railway.trackside.state.counters
    yield from (element_text("ABA", points) for points, bars in memory.bars.items() if "moving" in bars)
    yield from (element_text("RTA", points) for points in memory.trailed)
    yield from (element_text("LC", section) for section, state in counters.items() if state == "disturbed")
    yield from (f"ARBC {stations[0]}" for stations in line.rbcs.values())
    for name, lock in memory.locks.items():
        route = line.routes[name]
        if lock.entered and not any(memory.occupied[section] for section in route.path.sections):
            yield element_text("DAI", route.entry)
        elif lock.closed and not lock.entered:
            yield set_text(line, [route])


def _sweep(railway):
    """An axle counter that has been reset reads occupied until a train has gone through on sight."""
    line, memory = railway.line, railway.interlocking.memory
    for _, signal, route in _waiting(railway):
        if route and railway.trackside.state.counters.keys() & {*route.path.sections, *route.overlap.sections}:
            for points, position in route.path.points.items():
                if not memory.is_sent(points, position):
                    yield element_text("ANE" if position == "normal" else "AIE", points)
            call_on = [each for each in line.routes_from[signal] if each.kind == "call-on" and each.exit == route.exit]
            yield from (set_text(line, [each]) for each in call_on)
            if all(memory.position(points) == position for points, position in route.path.points.items()):
                yield element_text("AUT", signal)
