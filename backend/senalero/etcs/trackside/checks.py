"""Holds a balise plan, with its hand overrides, to the engineering rules. Each finding cites its clause."""

from collections import Counter, defaultdict
from itertools import pairwise

from senalero.data.phrases import mistake, say, term
from senalero.etcs.braking.design import LEAST_RESIDUAL, RELEASE_SPEEDS, brakes_of
from senalero.etcs.trackside.authority import overrun_room, past_the_points
from senalero.etcs.trackside.placement import GROUPS_APART, NEAREST_INFILL, is_on_even_track, plain_behind
from senalero.etcs.trackside.programme import design_trains
from senalero.etcs.trackside.transitions import rbc_at
from senalero.kernel.protection import ANTENNA
from senalero.kernel.units import GRAVITY, from_kmh
from senalero.line.aspects import signal_ahead
from senalero.line.lineside import BaliseGroup
from senalero.line.load import LoadedLine
from senalero.line.model import Line, Signal
from senalero.line.source import Source, Where
from senalero.line.survey import metres
from senalero.line.timetable import Timetable

_HIGHEST_NID_BG, _CONNECTING_SECONDS, _SLOW_KMH = 16382, 40, 30


def place_in_file(loaded: LoadedLine, group: BaliseGroup) -> Where:
    if not group.signal:
        return loaded.where.get(f"track {group.track}", ("etcs",))
    return *loaded.where[group.signal], "infill" if group.kind == "infill" else "balises"


def check_fitted_trains(line: Line, timetable: Timetable, source: Source, root: Where) -> None:
    fall = -max(abs(edge.permille) for edge in line.edges)
    for name, train in timetable.trains.items():
        if not (fitted := train.etcs):
            continue
        where, brakes = (*root, "trains", name, "etcs"), brakes_of(train, fitted, train.length)
        longest = 900 if fitted.position == "passenger-p" else 1500
        if fitted.braked_weight and (train.max_speed > 200 or train.length > longest):
            source.error(where, *mistake("beyond-conversion-model", longest=longest))
        elif max(brakes.safe.rates) > train.emergency_braking:
            source.error(where, *mistake("brakes-overrated", rate=f"{max(brakes.safe.rates):.2f}"))
        elif line.etcs and min(brakes.safe.rates + brakes.service.rates) + brakes.slope(fall) < LEAST_RESIDUAL:
            source.error(where, *mistake("brakes-too-weak", least=LEAST_RESIDUAL, permille=f"{fall:g}"))


def check_groups(loaded: LoadedLine, *, only_places: bool) -> bool:
    """Whether every group lies where its telegrams can be worked out."""
    line, source = loaded.line, loaded.source
    for group in line.balises.values():
        track, signal = line.tracks[group.track], line.signals.get(group.signal)
        on_track = track.pk_start < group.pk < track.pk_end and track.pk_start < group.last_pk < track.pk_end
        too_far = signal and abs(metres(signal.pk) - metres(group.pk)) >= plain_behind(line, signal.way)
        if not on_track or (too_far and group.kind != "relocation"):
            source.error(
                place_in_file(loaded, group),
                *mistake("group-off-plain-track", kind=term("balise", group.kind), pk=group.pk),
            )
    if not only_places and not source.errors:
        _check_spacing(loaded)
        _check_numbers(loaded)
        of_signal: dict[str, list[BaliseGroup]] = defaultdict(list)
        for group in line.balises.values():
            of_signal[group.signal].append(group)
        for signal in line.signals.values():
            if not (signal.marker or signal.is_announcer):
                _check_signal(loaded, signal, of_signal[signal.id])
        _check_overruns(loaded)
        _check_emergency_release(loaded)
        _check_level_2(loaded)
    return not source.errors


def _check_spacing(loaded: LoadedLine) -> None:
    line, source = loaded.line, loaded.source
    extents = sorted(
        (group.track, metres(min(group.pk, group.last_pk)), metres(max(group.pk, group.last_pk)), name)
        for name, group in line.balises.items()
    )
    for (track, _, end, before), (next_track, start, _, name) in pairwise(extents):
        if track == next_track and start - end < GROUPS_APART:
            first, second = sorted((line.balises[before], line.balises[name]), key=lambda group: not group.signal)
            source.error(
                place_in_file(loaded, first),
                *mistake("groups-too-near", metres=max(0, start - end), nid_bg=second.nid_bg, least=GROUPS_APART),
            )
    for feature in (each for each in line.features if each.kind == "metal-mass"):
        for track, start, end, name in extents:
            if track in feature.tracks and start < metres(feature.pk_end) and metres(feature.pk_start) < end + 1:
                source.error(place_in_file(loaded, line.balises[name]), *mistake("group-among-metal"))


def _check_numbers(loaded: LoadedLine) -> None:
    line, source = loaded.line, loaded.source
    uses = Counter(group.nid_bg for group in line.balises.values())
    if max(uses, default=0) > _HIGHEST_NID_BG:
        source.error(("etcs",), *mistake("too-many-groups", most=_HIGHEST_NID_BG))
    for group in line.balises.values():
        where = place_in_file(loaded, group)
        if uses[group.nid_bg] > 1:
            source.error(where, *mistake("nid-bg-twice", nid_bg=group.nid_bg))
        elif group.nid_bg % 2 == is_on_even_track(line, group):
            source.warn(where, *mistake("nid-bg-parity", nid_bg=group.nid_bg))


def _check_signal(loaded: LoadedLine, signal: Signal, groups: list[BaliseGroup]) -> None:
    line, source, where = loaded.line, loaded.source, loaded.where[signal.id]
    foot, infills = (
        [each for each in groups if each.kind != "infill"],
        [each for each in groups if each.kind == "infill"],
    )
    if not foot:
        source.error((*where, "balises"), *mistake("no-signal-group"))
        return
    distance, least = abs(metres(signal.pk) - metres(foot[0].last_pk)), line.rulebook.balises.signal
    if foot[0].count < 2 and foot[0].kind == "signal":
        source.error((*where, "balises"), *mistake("one-balise", clause="2.2.1.3"))
    if distance <= ANTENNA + 1:
        source.error((*where, "balises"), *mistake("group-at-signal", least=least))
    elif signal.balises.metres and line.etcs and line.etcs.asfa and distance < line.rulebook.balises.signal_with_asfa:
        source.error((*where, "balises"), *mistake("no-room-for-asfa"))
    if signal.is_main and not infills:
        source.warn(where, *mistake("no-infill"))
    for group in infills:
        if group.count < line.rulebook.balises.least_in_infill:
            source.error((*where, "infill"), *mistake("one-balise", clause="2.2.1.4"))
        if abs(metres(signal.pk) - metres(group.last_pk)) < max(NEAREST_INFILL, distance):
            source.error((*where, "infill"), *mistake("infill-too-near", least=NEAREST_INFILL))


def _check_overruns(loaded: LoadedLine) -> None:
    line, trains, slowest = loaded.line, design_trains(loaded.line), RELEASE_SPEEDS[-1]
    for group in line.balises.values():
        signal = line.signals.get(group.signal)
        if group.kind != "signal" or not signal or signal.kind == "block" or not signal.is_main:
            continue
        room, fall = overrun_room(line, signal, group)
        is_run_up_to = any(not route.is_on_sight for route in line.routes_to.get(signal.id, ()))
        if (overrun := trains.overrun(slowest, fall)) > room and is_run_up_to:
            loaded.source.warn(
                loaded.where[signal.id], *mistake("overrun-too-long", speed=slowest, metres=round(overrun - room))
            )


def _check_emergency_release(loaded: LoadedLine) -> None:
    line, seconds = loaded.line, loaded.line.rulebook.emergency_release_seconds
    timed = (route for route in line.routes.values() if route.kind == "train")
    route = max(timed, key=lambda route: past_the_points(line, route), default=None)
    if route and (needed := past_the_points(line, route) / from_kmh(_SLOW_KMH)) > seconds:
        loaded.source.warn(
            loaded.where[route.entry],
            *mistake(
                "release-timer-short", speed=_SLOW_KMH, route=route.id, needed=round(needed), seconds=f"{seconds:g}"
            ),
        )


def _check_level_2(loaded: LoadedLine) -> None:
    line, source = loaded.line, loaded.source
    if not (line.etcs and line.rbcs):
        return
    national, rulebook, fastest = line.etcs.national_values, line.rulebook, max(e.speed_kmh for e in line.edges)
    fall = GRAVITY * max(abs(edge.permille) for edge in line.edges) / 1000
    stops = [
        train.etcs.service_seconds + from_kmh(min(train.max_speed, fastest)) / (train.full_service - fall)
        for train in line.engineered_for
        if train.etcs and train.etcs.level == 2
    ]
    endless = national.T_NVCONTACT == 255 or national.M_NVCONTACT == 2
    needed = national.T_NVCONTACT + max(stops, default=0)
    timers = {"DAI": rulebook.approach_locking.zone_2_seconds, "DEI": rulebook.emergency_release_seconds}
    for name, seconds in timers.items():
        if endless or seconds <= needed:
            time = say("mistake.for-ever") if endless else say("mistake.for-seconds", seconds=round(needed))
            source.warn(
                ("etcs", "rbcs"), *mistake("release-before-stop", command=name, seconds=f"{seconds:g}", time=time)
            )
    if rulebook.approach_locking.metres < line.authority_reach:
        source.warn(
            ("etcs", "rbcs"),
            *mistake(
                "approach-limits-authority",
                reach=round(rulebook.approach_locking.metres),
                needed=round(line.authority_reach),
            ),
        )
    for signal in line.signals.values():
        leading = {bool(rbc_at(line, route.entry)) for route in line.routes_to.get(signal.id, ())}
        if signal.marker and leading - {bool(rbc_at(line, signal.id))}:
            source.error(loaded.where[signal.id], *mistake("level-2-ends-at-marker"))
    for group in (each for each in line.balises.values() if each.kind == "session"):
        first = line.signals[signal_ahead(line, line.portals[group.boundary].inward)]
        seconds = abs(first.pk - group.pk) * 1000 / from_kmh(line.edge(first.way).speed_kmh)
        if seconds < _CONNECTING_SECONDS:
            source.warn(
                loaded.where[first.id], *mistake("too-soon-for-rbc", seconds=round(seconds), needed=_CONNECTING_SECONDS)
            )
