"""Answers "why?": why a signal is at stop or a train waits, or what holds a route, points or a section."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from senalero.control.describer import Description
from senalero.field.driver import NOT_WORTH_MOVING_UP
from senalero.field.train import Train
from senalero.kernel.reasons import Reason, Refusal, distinct
from senalero.kernel.units import time_of_day
from senalero.line.model import other

if TYPE_CHECKING:
    from senalero.world.world import World

_SHORT_OF_A_CLOSURE = 300.0
"""Metres. Train protection stops a train well before it."""


def explain(world: "World", element: str) -> list[Reason]:
    return distinct(list(_reasons(world, element)))


def _reasons(world: "World", element: str) -> Iterator[Reason]:
    line, conditions, memory = world.line, world.interlocking.conditions, world.interlocking.memory
    if element in line.routes and (line.routes[element].kind == "block" or element in memory.locks):
        element = line.routes[element].entry
    if element in line.signals:
        yield from _of_signal(world, element)
    elif element in line.routes:
        yield from conditions.obstacles_to_setting(conditions.plan_setting([line.routes[element]]))
    elif element in line.points:
        yield from conditions.obstacles_to_moving(element, other(memory.commanded[element]))
        yield from conditions.unproved(element, memory.commanded[element])
        yield from conditions.barred(element, "passage")
    elif element in line.sections:
        yield from conditions.obstacles_to_admitting([element], ())
        if counter := world.trackside.state.counters.get(element):
            yield Reason("counter-disturbed") if counter == "disturbed" else Reason("counter-reset")
    elif element in line.blocks:
        yield from conditions.blocks.obstacles_to_taking(element)
    elif element in line.crossings:
        state = world.crossings.states[element]
        yield from (Reason("crossing-called", train=number) for number in state.callers)
        if state.closed_by_hand:
            yield Reason("crossing-closed-by-hand")
    elif train := world.describer.trains.get(element):
        yield from _of_train(world, train)
    else:
        raise Refusal(Reason("unknown-element", given=element), kind="unknown")


def _of_signal(world: "World", signal: str) -> Iterator[Reason]:
    conditions = world.interlocking.conditions
    yield from conditions.why_at_stop(signal)
    if conditions.route_from(signal) is None and not world.line.signals[signal].is_announcer:
        yield from conditions.barred(signal, "origin")
        yield from world.desk.standing_orders.why_waiting(signal)
        yield from world.desk.turn_backs.why_waiting(signal)
        yield from world.routing.why_waiting(signal) if world.routing else ()


def _of_train(world: "World", train: Description) -> list[Reason]:
    """What holds it now, or else the first signal that will."""
    true = world.traffic.trains.get(train.radio)
    if true and not true.piece.speed and (said := list(_from_its_driver(world, true))):
        return said
    station = world.line.sections[world.describer.sections_of(train)[-1]].station
    if train.stood_at and station in world.traffic.amendments.held.get(train.number, ()):
        reasons = [Reason("train-held", train=train.number, station=station)]
    else:
        reasons = _ahead_of(world, train)
    return world.national.why_standing(train.radio, reasons) if world.national else reasons


def _ahead_of(world: "World", train: Description) -> list[Reason]:
    ahead = world.describer.signal_ahead(train)
    secured = world.regulating.planner.secured(train) if train.service else []
    for signal in (each for each in (ahead, *(route.exit for route in secured)) if each in world.line.signals):
        if reasons := list(_of_signal(world, signal)):
            return reasons
        if signal == ahead and train.stood_at and world.desk.permits.is_held_by_rbc(train.radio, signal):
            return [Reason("train-without-authority", train=train.number, signal=signal)]
    return []


def _from_its_driver(world: "World", train: Train) -> Iterator[Reason]:
    """Why it stands, when no signal is to blame."""
    if train.failed:
        yield Reason("train-has-failed", train=train.number)
    if train.stopped_by_desk:
        yield Reason("train-told-to-stop", train=train.number)
    if train.halt == "overrun":
        yield Reason("train-overran", train=train.number, at=time_of_day(train.halt_ends))
    if train.cab and train.cab.restarts_at:
        yield Reason("train-restarting", train=train.number, at=time_of_day(train.cab.restarts_at))
    is_at_the_end = train.front_way_ends - train.piece.run < NOT_WORTH_MOVING_UP and not train.halt
    if is_at_the_end and world.line.node_after[train.ways[-1]].kind == "buffer":
        yield Reason("train-at-buffer-stop", train=train.number)
    for tsr in _closures_before(world, train):
        yield Reason("train-at-a-closure", train=train.number, tsr=tsr)


def _closures_before(world: "World", train: Train) -> Iterator[str]:
    way = train.ways[-1]
    start = train.front_way_ends - world.line.edge(way).length - train.piece.run
    while start < _SHORT_OF_A_CLOSURE:
        for name, notice in world.traffic.notices.posted.get(way, {}).items():
            if not notice.speed and start + notice.start < _SHORT_OF_A_CLOSURE and start + notice.end > -train.length:
                yield name
        if (onward := world.trackside.way_after(way)) is None:
            return
        way, start = onward, start + world.line.edge(way).length
