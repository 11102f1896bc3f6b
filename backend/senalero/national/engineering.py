"""Fits a line with the systems that its file names."""

from pydantic import ValidationError

from senalero.data.phrases import mistake, say
from senalero.line.load import LoadedLine
from senalero.line.rewording import reworded
from senalero.line.source import Source, Where, one_of
from senalero.line.timetable import Timetable
from senalero.national.registry import SYSTEMS
from senalero.national.system import Stretch


def install(loaded: LoadedLine) -> None:
    line, source = loaded.line, loaded.source
    tracks = {track.name for track in line.tracks.values()}
    for name, written in line.protection.items():
        where = ("protection", name)
        if name not in SYSTEMS:
            source.error(where, say("mistake.no-protection-system", given=name), one_of(name, SYSTEMS))
            continue
        try:
            settings = SYSTEMS[name].settings.model_validate(written)
        except ValidationError as error:
            for each in error.errors():
                source.error((*where, *each["loc"]), *reworded(each, SYSTEMS[name].settings))
            continue
        for key, value in settings:
            for index, stretch in enumerate(value if isinstance(value, list) else ()):
                if isinstance(stretch, Stretch) and stretch.track not in tracks:
                    source.error(
                        (*where, key, index),
                        say("mistake.no-track", given=stretch.track),
                        one_of(stretch.track, sorted(tracks)),
                    )
                elif isinstance(stretch, Stretch) and stretch.start >= stretch.end:
                    source.error((*where, key, index), *mistake("stretch-backwards"))
        line.national[name] = SYSTEMS[name].engineer(line, settings)
    check_systems_of_trains(loaded.timetable, source, ("timetable",))


def check_systems_of_trains(timetable: Timetable, source: Source, root: Where) -> None:
    for name, train in timetable.trains.items():
        for system in (each for each in train.protection if each not in SYSTEMS):
            source.error(
                (*root, "trains", name, "protection"),
                say("mistake.no-protection-system", given=system),
                one_of(system, SYSTEMS),
            )
