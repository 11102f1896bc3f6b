"""Every command of the desk: what it takes, what it does, and whether it must be confirmed.

As a rule a protection is applied by an ordinary command, and lifted or overridden by a special one.
"""

from collections.abc import Callable, Iterable
from functools import partial

from senalero.control.centre import Centre, Command, RouteCommand, Takes
from senalero.control.departures import Method
from senalero.control.metro_desk import fitted
from senalero.control.standing_orders import Mode
from senalero.control.traffic_commands import TRAFFIC_COMMANDS, TrafficCommand
from senalero.interlocking.memory import Bar
from senalero.kernel.equipment import Position
from senalero.kernel.national import Regime
from senalero.kernel.reasons import Reason
from senalero.line.model import Route, other


def _set(centre: Centre, chain: list[Route]) -> None:
    centre.interlocking.set_routes(chain)
    for route in chain:
        centre.on_route_commanded(route)


def _keep(mode: Mode) -> RouteCommand:
    return RouteCommand(lambda centre, chain: centre.standing_orders.keep(chain, mode))


def _cancel(centre: Centre, signal: str) -> None:
    if centre.standing_orders.mode(signal) == "stored":
        centre.standing_orders.drop(signal, "stored")
    else:
        centre.on_route_taken_back(centre.interlocking.cancel_route(signal))


def _close(centre: Centre, signal: str) -> None:
    if route := centre.interlocking.close_signal(signal):
        centre.on_route_taken_back(route)


def _throw(to: Position | None, *, emergency: bool = False) -> Command:
    def position(centre: Centre, points: str) -> Position:
        return to or other(centre.interlocking.memory.commanded[points])

    def obstacles(centre: Centre, points: str) -> Iterable[Reason]:
        return centre.interlocking.conditions.obstacles_to_moving(points, position(centre, points), emergency=True)

    def carry_out(centre: Centre, points: str) -> None:
        centre.interlocking.move_points(points, position(centre, points), emergency=emergency)

    return Command("points", carry_out, obstacles if emergency else None, overrides=emergency)


def _authorise_rbc(centre: Centre, station: str) -> None:
    assert centre.rbcs
    centre.on_rbc_authorised(station)
    centre.rbcs.authorise(station)


def _control(offer: str, take: str, seize: str, *, local: bool) -> dict[str, Command]:
    """Those of one side: central or local."""

    def offering(centre: Centre, station: str) -> None:
        centre.authority.offer(station, centre.sender, centre.actor, from_local=local)

    def taking(centre: Centre, station: str, *, by_force: bool = False) -> None:
        centre.authority.take(station, centre.sender, centre.actor, local=local, by_force=by_force)

    def obstacles(centre: Centre, station: str) -> Iterable[Reason]:
        return centre.authority.obstacles_to_taking(station, centre.sender, local=local)

    return {
        offer: Command("station", offering, needs_interlocking=False),
        take: _of_any_desk(taking),
        seize: _of_any_desk(partial(taking, by_force=True), obstacles),
    }


def _of_any_desk(
    carry_out: Callable[[Centre, str], None], obstacles: Callable[[Centre, str], Iterable[Reason]] | None = None
) -> Command:
    return Command("station", carry_out, obstacles, needs_interlocking=False, needs_control=False)


def _obstacles_to_lifting(bar: Bar, centre: Centre, element: str) -> Iterable[Reason]:
    if possession := centre.possessions.holding(element):
        return [Reason("in-possession", section=element, possession=possession)]
    return centre.interlocking.conditions.obstacles_to_lifting(element, bar)


def _bars(on: str, off: str, takes: Takes, bar: Bar) -> dict[str, Command]:
    return {
        on: Command(takes, lambda centre, element: centre.interlocking.set_bar(element, bar, on=True)),
        off: Command(
            takes,
            lambda centre, element: centre.interlocking.set_bar(element, bar, on=False),
            partial(_obstacles_to_lifting, bar),
        ),
    }


def _regulate(method: Method) -> Command:
    return Command(
        "station", lambda centre, at: fitted(centre.metro).departures.set_method(at, method), needs_interlocking=False
    )


def _run(regime: Regime | None) -> Command:
    return Command(
        "station", lambda centre, at: fitted(centre.metro).departures.set_regime(at, regime), needs_interlocking=False
    )


COMMANDS: dict[str, Command | RouteCommand | TrafficCommand] = {
    "I": RouteCommand(_set),
    "M": RouteCommand(_set, "shunt"),
    "R": RouteCommand(_set, "call-on"),
    "ID": _keep("stored"),
    "FAI": _keep("on-approach"),
    "AFA": Command("signal", lambda centre, signal: centre.standing_orders.drop(signal, "on-approach")),
    "VA": Command("turn-back", lambda centre, name: centre.turn_backs.switch(name, on=True)),
    "AVA": Command("turn-back", lambda centre, name: centre.turn_backs.switch(name, on=False)),
    "DAI": Command("signal", _cancel),
    "DEI": Command(
        "destination",
        lambda centre, end: centre.on_route_taken_back(centre.interlocking.release_in_emergency(end)),
        lambda centre, end: centre.interlocking.conditions.obstacles_to_emergency_release(end),
        overrides=True,
    ),
    "CS": Command("signal", _close),
    "NPS": Command("signal", lambda centre, signal: centre.interlocking.free_block_signal(signal)),
    "SA": Command("signal", lambda centre, signal: centre.interlocking.set_fleeting(signal, on=True)),
    "ASA": Command("signal", lambda centre, signal: centre.interlocking.set_fleeting(signal, on=False)),
    "AUT": Command(
        "signal",
        lambda centre, signal: centre.permits.authorise(signal),
        lambda centre, signal: centre.permits.obstacles(signal),
        overrides=True,
        needs_interlocking=False,
    ),
    "MA": _throw(None),
    "AN": _throw("normal"),
    "AI": _throw("reverse"),
    "MAE": _throw(None, emergency=True),
    "ANE": _throw("normal", emergency=True),
    "AIE": _throw("reverse", emergency=True),
    "RTA": Command(
        "points",
        lambda centre, points: centre.interlocking.acknowledge_trailing(points),
        lambda centre, points: centre.interlocking.conditions.obstacles_to_acknowledging(points),
    ),
    **_bars("BS", "ABS", "signal", "origin"),
    **_bars("BD", "ABD", "destination", "destination"),
    **_bars("BA", "ABA", "points", "moving"),
    **_bars("BIA", "DIA", "points", "passage"),
    **_bars("BV", "ABV", "section", "passage"),
    **_bars("BCA", "DCA", "station", "route-points"),
    "B": Command("block", lambda centre, end: centre.interlocking.take_block(end)),
    "AB": Command("block", lambda centre, end: centre.interlocking.give_up_block(end)),
    **_bars("PB", "APB", "block", "receiving"),
    "LC": Command(
        "section",
        lambda centre, section: centre.counters.reset_counter(section),
        lambda centre, section: centre.counters.obstacles_to_resetting(section),
    ),
    "CPN": Command("crossing", lambda centre, crossing: centre.barriers.close_by_hand(crossing, on=True)),
    "APN": Command("crossing", lambda centre, crossing: centre.barriers.close_by_hand(crossing, on=False)),
    "LD": Command("station", lambda centre, named: centre.interlocking.dim(named, night=False), or_one_signal=True),
    "LN": Command("station", lambda centre, named: centre.interlocking.dim(named, night=True), or_one_signal=True),
    "ARBC": Command(
        "station",
        _authorise_rbc,
        lambda centre, station: (
            [*centre.rbcs.obstacles_to_authorising(station), *centre.imports_in_the_way(station)]
            if centre.rbcs
            else [Reason("no-rbc", station=station)]
        ),
        needs_interlocking=False,
    ),
    "INV": Command("section", lambda centre, section: centre.crews.change_ends(section), needs_interlocking=False),
    "COR": Command("section", lambda centre, section: centre.crews.divide(section), needs_interlocking=False),
    "ACO": Command("section", lambda centre, section: centre.crews.couple(section), needs_interlocking=False),
    **TRAFFIC_COMMANDS,
    "CCA": Command("station", lambda centre, station: fitted(centre.metro).silence(station, on=True)),
    "ACCA": Command(
        "station",
        lambda centre, station: fitted(centre.metro).silence(station, on=False),
        lambda centre, station: fitted(centre.metro).obstacles_to_sending(station),
    ),
    "IM": Command("station", lambda centre, station: fitted(centre.metro).inhibit(station, on=True)),
    "AIM": Command("station", lambda centre, at: fitted(centre.metro).inhibit(at, on=False), needs_interlocking=False),
    "RII": Command("station", lambda centre, station: fitted(centre.metro).check_indications(station)),
    "RGH": _regulate("timetable"),
    "RGI": _regulate("headway"),
    "ARG": _regulate("off"),
    "RML": _run("slow"),
    "RMN": _run("normal"),
    "RMR": _run("fast"),
    "RMA": _run(None),
    "ATRA": Command(
        "section",
        lambda centre, section: centre.possessions.give_up(section),
        lambda centre, section: centre.possessions.obstacles_to_giving_up(section),
    ),
    **_control("L", "C", "CE", local=False),
    **_control("OMC", "TML", "TME", local=True),
    "OZ": _of_any_desk(lambda centre, station: centre.authority.offer_zone(station, centre.sender, centre.actor)),
    "TZ": _of_any_desk(lambda centre, station: centre.authority.take_zone(station, centre.sender, centre.actor)),
    "TZE": _of_any_desk(
        lambda centre, station: centre.authority.take_zone(station, centre.sender, centre.actor, by_force=True),
        lambda centre, station: centre.authority.obstacles_to_taking_zone(station, centre.sender),
    ),
    "ME": _of_any_desk(lambda centre, station: centre.confirm(station)),
    "BL": _of_any_desk(lambda centre, station: centre.drop_pending(station)),
}

ALIASES = {"CSEÑ": "CS", "DS": "ABS", "BIV": "BV", "DIV": "ABV", "BTV": "BV", "DTV": "ABV", "ABTV": "ABV", "EMA": "MAE"}
"""Other desks' spellings."""


def is_special(command: Command | RouteCommand | TrafficCommand) -> bool:
    return isinstance(command, Command) and command.obstacles is not None
