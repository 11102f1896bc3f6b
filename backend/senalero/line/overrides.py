"""What a line file adds to the derived control table, and to its rulebook."""

from typing import Any

from senalero.data.phrases import mistake, say
from senalero.line.model import Line, Route, TurnBack
from senalero.line.routes import derive_routes
from senalero.line.rulebook import Rulebook
from senalero.line.schema import ConditionalLockEntry, LineFile, TurnBackEntry
from senalero.line.source import Source, Where, one_of

_FIXED = ("name", "aspects", "lowerings", "stop_aspects", "selective_stops", "shunt_aspects", "call_on_aspect")
"""Aspects make a railway what it is; a line may change only figures."""


def rulebook_for(file: LineFile, rules: Source, source: Source) -> Rulebook:
    for key in file.rules.keys() & {*_FIXED, "buffer_lamps"}:
        source.error(("rules", key), *mistake("rule-fixed"))
    rulebook = source.as_model(Rulebook, _merged(rules.data, file.rules), ("rules",))
    if rulebook.points_throw_seconds >= rulebook.points_motor_cut_seconds:
        source.error(("rules",), *mistake("motors-cut-early"))
    return rulebook


def _merged(base: Any, changes: Any) -> Any:
    if not (isinstance(base, dict) and isinstance(changes, dict)):
        return changes
    return base | {key: _merged(base.get(key), value) for key, value in changes.items()}


def derive_with_overrides(file: LineFile, line: Line, source: Source) -> None:
    without = {f"{code}:{name}" for code, station in file.stations.items() for name in station.without_routes}
    locks = {
        ("stations", code, "conditional_locks", index): (code, entry)
        for code, station in file.stations.items()
        for index, entry in enumerate(station.conditional_locks)
    }
    unused = dict.fromkeys(locks)

    def lock_more(route: Route) -> None:
        for where, (code, entry) in locks.items():
            if _lock_conditionally(line, route, code, entry, source, where):
                unused.pop(where, None)

    left_out = derive_routes(line, without, lock_more)
    for where in unused:
        source.error(where, *mistake("lock-unused"))
    for code, station in file.stations.items():
        for index, name in enumerate(station.without_routes):
            if f"{code}:{name}" not in left_out:
                _route_named(line, code, name, source, ("stations", code, "without_routes", index))
        for name, reference in station.references.items():
            if route := _route_named(line, code, name, source, ("stations", code, "references", name)):
                route.reference = reference
        for name, town in station.directions.items():
            if route := _route_named(line, code, name, source, ("stations", code, "directions", name)):
                route.towards = town
        for name, entry in station.turn_backs.items():
            _add_turn_back(line, code, name, entry, source)
    voting = {name: entry.stations for name, entry in file.two_of_three.items()}
    line.two_of_three = _grouped(voting, line, source, ("two_of_three",), "stations")
    line.zones = _grouped(file.zones, line, source, ("zones",))
    line.rbcs = _grouped(file.etcs.rbcs if file.etcs else {}, line, source, ("etcs", "rbcs"))
    line.rbc_of = {code: name for name, codes in line.rbcs.items() for code in codes}
    for name in line.rbcs.keys() & {*line.stations, *line.portals}:
        source.error(("etcs", "rbcs", name), *mistake("name-taken", given=name))


def _route_named(line: Line, code: str, name: str, source: Source, where: Where) -> Route | None:
    if f"{code}:{name}" not in line.routes:
        names = [route.id.partition(":")[2] for route in line.routes.values() if route.station == code]
        source.error(where, say("mistake.no-route", given=name), one_of(name, names))
    return line.routes.get(f"{code}:{name}")


def _lock_conditionally(
    line: Line, route: Route, code: str, entry: ConditionalLockEntry, source: Source, where: Where
) -> bool:
    """The further points are held until the train has cleared the last of those in the condition."""
    when = {f"{code}:{name}": lie for name, lie in entry.when.items()}
    if route.entry != f"{code}:{entry.signal}" or not when.items() <= route.path.points.items():
        return False
    guard = [line.points[name].section for name in route.path.points if name in when][-1]
    for name, lie in entry.lock.items():
        points, needed = line.points.get(f"{code}:{name}"), route.flank | route.path.points
        if points is None:
            known = [each.name for each in line.points.values() if each.station == code]
            source.error((*where, "lock", name), say("mistake.no-points", given=name), one_of(name, known))
        elif any(needed.get(end, lie) != lie for end in points.with_partner):
            source.error((*where, "lock", name), *mistake("lock-contradicts", route=route.id))
        elif points.id not in needed:
            route.flank[points.id], route.flank_guards[points.id] = lie, guard
    return True


def _add_turn_back(line: Line, code: str, name: str, entry: TurnBackEntry, source: Source) -> None:
    where = ("stations", code, "turn_backs", name)
    away, back = (_route_named(line, code, route, source, (*where, "routes")) for route in entry.routes)
    if not away or not back:
        return
    rivals = [each for each in line.turn_backs.values() if each.away.entry == away.entry and each.active]
    turns = away.path.ways[-1] & 1 != back.path.ways[0] & 1 and line.berth(back.entry) == [*away.path.sections][-1]
    if f"{code}:{name}".upper() in map(str.upper, line.names):
        source.error(where, *mistake("name-taken", given=f"{code}:{name}"))
    elif not turns or {away.kind, back.kind} - {"shunt", "train"}:
        source.error(where, *mistake("turn-back-broken"))
    elif rivals and entry.active:
        source.error(where, *mistake("turn-back-rival", other=rivals[0].id))
    else:
        line.turn_backs[f"{code}:{name}"] = TurnBack(f"{code}:{name}", code, away, back, entry.active)
        line.names[f"{code}:{name}"] = name


def _grouped(
    groups: dict[str, list[str]], line: Line, source: Source, root: Where, *inside: str
) -> dict[str, list[str]]:
    """Each station with signals may be in one of the groups."""
    free = [code for code, station in line.stations.items() if station.interlocked]
    found: dict[str, list[str]] = {}
    for name, codes in groups.items():
        for index, code in enumerate(codes):
            if code in free:
                free.remove(code)
                found.setdefault(name, []).append(code)
            else:
                problem = say("mistake.not-a-free-station", given=code)
                source.error((*root, name, *inside, index), problem, one_of(code, free))
    return found
