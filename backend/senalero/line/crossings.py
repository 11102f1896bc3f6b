"""Places level crossings on the tracks that they cross, and gives each to the nearest interlocked station."""

from senalero.data.phrases import mistake, say
from senalero.line.model import LevelCrossing, Line
from senalero.line.schema import LevelCrossingEntry
from senalero.line.source import Source, one_of

WALKING_SPEED = 1.1
"""m/s (Trenes Argentinos, José C. Paz - Pilar tender, annex III.C)."""


def place_crossings(entries: list[LevelCrossingEntry], line: Line, source: Source) -> None:
    rule = line.rulebook.level_crossings
    for index, entry in enumerate(entries):
        named = [line.tracks[name] for name in entry.tracks if name in line.tracks]
        tracks = [t for t in named or line.tracks.values() if not t.sketch and t.pk_start < entry.pk < t.pk_end]
        if missed := [name for name in entry.tracks if name not in {track.id for track in tracks}]:
            passing = [t.id for t in line.tracks.values() if not t.sketch and t.pk_start < entry.pk < t.pk_end]
            problem = say("mistake.track-misses-crossing", given=missed[0], pk=entry.pk)
            source.error(("level_crossings", index, "tracks"), problem, one_of(missed[0], passing))
            continue
        if not tracks:
            source.error(("level_crossings", index), *mistake("no-track-at-pk", pk=entry.pk))
            continue
        station = min(line.stations.values(), key=lambda each: (not each.interlocked, abs(each.pk - entry.pk))).id
        name = f"PN{sum(crossing.station == station for crossing in line.crossings.values()) + 1}"
        if f"{station}:{name}" in line.names:
            source.error(("level_crossings", index), *mistake("crossing-name-taken", station=station, name=name))
        crossing = LevelCrossing(
            id=f"{station}:{name}",
            name=entry.name,
            station=station,
            pk=entry.pk,
            pedestrian=entry.walk is not None,
            warning_seconds=rule.warning_seconds if entry.walk is None else entry.walk / WALKING_SPEED,
            barrier_seconds=rule.barrier_seconds if entry.walk is None else 0.0,
            places=[line.locate(track.id, entry.pk, direction) for track in tracks for direction in ("up", "down")],
        )
        line.crossings[crossing.id], line.names[crossing.id] = crossing, f"{name} {entry.name}"
