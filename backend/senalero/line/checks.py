"""Engineering rules that a plan and its trains must meet, so that whatever passes also runs safely."""

from senalero.data.phrases import mistake, say
from senalero.kernel.motion import braking_distance
from senalero.kernel.units import GRAVITY, from_kmh
from senalero.line.model import CLEARANCE, SIGNAL_STANDOFF, Line, Route, Signal, Way, direction_of
from senalero.line.rulebook import DISPLAY, STOP
from senalero.line.schema import TrainType
from senalero.line.source import Source, Where
from senalero.line.timetable import Timetable


def check_plan(line: Line, source: Source, where: dict[str, Where]) -> None:
    _check_clearances(line, source, where)
    for signal in line.signals.values():
        _check_signal(line, signal, source, where[signal.id])
    for route in line.routes.values():
        if clashing := points_needed_both_ways(route):
            source.error(where[route.entry], *mistake("flank-against-overlap", route=route.id, points=clashing[0]))
    for index, platform in enumerate(line.platforms):
        ways = [way for way, _, _ in line.spans(platform.track, platform.pk_start, platform.pk_end)]
        if any(line.edge(way).section != platform.section for way in ways) or line.sections[platform.section].junctions:
            source.error(where[f"platform {index}"], *mistake("platform-divided"))
    for portal in line.portals.values():
        can_enter = line.tracks[portal.track].direction in ("both", direction_of(portal.inward))
        if can_enter and _meets_junction_first(line, portal.inward):
            source.error(where[f"track {portal.track}"], *mistake("no-entry-signal", boundary=portal.name))


def points_needed_both_ways(route: Route) -> list[str]:
    return [
        points
        for overlap in (route.overlap, *route.onward_overlaps.values())
        for points, position in overlap.points.items()
        if route.flank.get(points, position) != position
    ]


def _meets_junction_first(line: Line, way: Way) -> bool:
    while way not in line.signal_after and line.node_after[way].kind in ("plain", "joint"):
        way = line.onward[way][0].way
    return line.node_after[way].kind in CLEARANCE


def _check_clearances(line: Line, source: Source, where: dict[str, Where]) -> None:
    """A train that is clear of a junction's section must be clear of trains on its other leg."""
    for arriving, node in enumerate(line.node_after):
        if node.kind not in CLEARANCE or (node.kind == "points" and line.points[node.element].toe == arriving):
            continue
        pending = [(arriving ^ 1, 0.0)]
        while pending:
            way, distance = pending.pop()
            distance += line.edge(way).length
            if distance >= CLEARANCE[node.kind]:
                continue
            if line.node_after[way].kind == "joint":
                source.error(
                    where[node.element],
                    *mistake("joint-fouls", metres=round(distance), least=round(CLEARANCE[node.kind])),
                )
            pending += [(step.way, distance) for step in line.onward[way]]


def _check_signal(line: Line, signal: Signal, source: Source, where: Where) -> None:
    routes, rulebook = line.routes_from[signal.id], line.rulebook
    if (signal.marker or signal.cab_only) and not rulebook.selective_stops:
        source.error(where, *mistake("no-selective-stop"))
    if signal.marker and signal.kind != "block":
        source.error(where, *mistake("marker-not-block"))
    if signal.cab_only and not signal.is_main:
        source.error(where, *mistake("cab-only-not-main"))
    if signal.display and not any(DISPLAY in aspect.lamps for aspect in rulebook.aspects.values()):
        source.error(where, *mistake("no-displays"))
    needed = rulebook.sighting_at(line.edge(signal.way).speed_kmh).main
    repeated = any(each.kind == "repeater" for each in line.announcers.get(signal.id, ()))
    if signal.is_main and signal.sighting < needed and not repeated:
        source.warn(where, *mistake("poor-sighting", metres=round(needed)))
    if signal.is_announcer:
        if not signal.announces or line.is_marker(signal.announces):
            source.error(where, *mistake("announces-nothing"))
        elif signal.kind == "distant" and (room := abs(line.signals[signal.announces].pk - signal.pk) * 1000) < (
            needed := _stopping_metres(line, line.edge(signal.way).speed_kmh)
        ):
            source.warn(where, *mistake("distant-too-near", metres=round(room), needed=round(needed)))
    elif not routes and signal.kind != "limit":
        remedy = "end-the-shunt" if signal.kind == "shunt" else "check-faces"
        source.warn(where, say("mistake.no-route-from-signal"), say(f"remedy.{remedy}"))
    if signal.kind == "block" and (fault := why_not_automatic(line, signal)):
        source.error(where, *fault)


def why_not_automatic(line: Line, signal: Signal) -> tuple[str, str] | None:
    """The problem and its remedy, if a block signal cannot work where it stands."""
    routes = line.routes_from[signal.id]
    sections = [section for route in routes for section in (*route.path.sections, *route.overlap.sections)]
    if line.tracks[signal.track].direction != direction_of(signal.way) and not any(route.block for route in routes):
        return mistake("block-both-ways")
    if any(line.sections[section].junctions for section in sections) or any(route.conflicts for route in routes):
        return mistake("block-over-junction")
    return None


def _stopping_metres(line: Line, kmh: int) -> float:
    trains = line.engineered_for
    return max((braking_distance(from_kmh(min(kmh, each.max_speed)), 0, each.braking) for each in trains), default=0)


def check_trains(line: Line, timetable: Timetable, source: Source, root: Where) -> None:
    steepest = GRAVITY * max(abs(edge.permille) for edge in line.edges) / 1000
    fastest = max(edge.speed_kmh for edge in line.edges)
    held_for = line.rulebook.approach_locking.zone_2_seconds
    for name, train in timetable.trains.items():
        where = (*root, "trains", name)
        if min(train.acceleration, train.braking) < steepest + 0.03:
            source.error(where, *mistake("too-steep", least=f"{steepest + 0.035:.2f}"))
            continue
        if train.emergency_braking < 1.1 * train.braking:
            source.error(where, *mistake("weak-emergency-brake"))
            continue
        stopping = from_kmh(min(train.max_speed, fastest)) ** 2 / (2 * (train.emergency_braking - steepest))
        if stopping > (reach := line.rulebook.approach_locking.metres) - SIGNAL_STANDOFF:
            source.error(where, *mistake("stops-too-far", needed=round(stopping), reach=round(reach)))
        elif (seconds := 2 * stopping / from_kmh(min(train.max_speed, fastest))) > held_for:
            source.error(where, *mistake("stops-too-late", needed=round(seconds), seconds=f"{held_for:g}"))
        elif line.rulebook.cab_signalled and line.protection.keys() & set(train.protection):
            continue
        elif short := next((r for r in line.routes.values() if _too_short(line, r, train, steepest)), None):
            source.warn(where, *mistake("route-too-short", route=short.id))
    automatic = {
        section
        for route in line.routes.values()
        if route.kind == "block"
        for section in (*route.path.sections, *route.overlap.sections)
    }
    for service in timetable.services.values():
        if not service.enters and service.calls[0].platform.section in automatic:
            source.error((*root, "services", service.id), *mistake("starts-in-block"))
        for index in [0] * (not service.enters) + [len(service.calls) - 1] * (not service.leaves):
            platform = service.calls[index].platform
            if (needed := service.train.length + SIGNAL_STANDOFF) > round((platform.pk_end - platform.pk_start) * 1000):
                where = (*root, "services", service.id, "calls", index)
                source.error(where, *mistake("platform-too-short", metres=round(needed)))


def _too_short(line: Line, route: Route, train: TrainType, steepest: float) -> bool:
    warning = line.rulebook.aspects[line.rulebook.aspects[STOP].before]
    speed_kmh = min(train.max_speed, warning.speed or train.max_speed, line.edge(route.path.ways[0]).speed_kmh)
    if "fast-line" in route.circumstances:
        speed_kmh = min(speed_kmh, line.rulebook.fast_line_over)
    return (
        not route.is_on_sight
        and route.exit not in line.portals
        and "short-route" not in route.circumstances
        and not (line.is_marker(route.entry) or line.is_marker(route.exit))
        and route.path.length < from_kmh(speed_kmh) ** 2 / (2 * (train.braking - steepest))
    )
