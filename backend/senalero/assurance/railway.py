"""A world with its referee on: what rooms, tests and `simulate` run. It opens new, or from a checkpoint."""

from dataclasses import dataclass
from typing import Any

from pydantic import TypeAdapter, ValidationError

from senalero.assurance.referee import Referee, RefereeState
from senalero.kernel.clock import SavedClock
from senalero.kernel.units import to_ms
from senalero.line.load import LoadedLine
from senalero.world.dispatch import first_moment
from senalero.world.restart import register_from, stand_trains_where_they_were
from senalero.world.views import State
from senalero.world.world import Parts, Settings, World

CHECKPOINT_VERSION = 11
"""Raise it when the shape of a checkpoint changes, or when a journal would no longer repeat the same history."""


class UnreadableCheckpoint(Exception):
    """It is damaged, or from another version of the product or of the line."""


@dataclass
class _Checkpoint:
    version: int
    line: str
    parts: Parts
    referee: RefereeState
    lesson: dict[str, Any] | None = None


_CHECKPOINTS = TypeAdapter(_Checkpoint)


class Railway(World):
    def __init__(
        self, loaded: LoadedLine, settings: Settings, parts: Parts, referee: RefereeState | None = None
    ) -> None:
        super().__init__(loaded, settings, parts)
        self.referee = Referee(self, referee)
        self.saved_lesson: dict[str, Any] | None = None
        """For a tutor to go on from."""

    @classmethod
    def open(cls, loaded: LoadedLine, settings: Settings) -> "Railway":
        """Just before the first train of the day."""
        railway = cls(loaded, settings, Parts(SavedClock(first_moment(loaded.timetable), 0, [])))
        for each in () if settings.empty else loaded.timetable.under_way:
            railway.traffic.start_under_way(each)
        railway.start()
        return railway

    @classmethod
    def restore(cls, loaded: LoadedLine, settings: Settings, checkpoint: bytes) -> "Railway":
        try:
            saved = _CHECKPOINTS.validate_json(checkpoint)
        except ValidationError as error:
            raise UnreadableCheckpoint from error
        if (saved.version, saved.line) != (CHECKPOINT_VERSION, loaded.line.fingerprint):
            raise UnreadableCheckpoint
        railway = cls(loaded, settings, saved.parts, saved.referee)
        railway.saved_lesson = saved.lesson
        return railway

    @classmethod
    def restart(cls, loaded: LoadedLine, settings: Settings, state: State, tsrs_issued: int) -> "Railway":
        """From the last published truth, for when no checkpoint can be read."""
        register = register_from(state, tsrs_issued)
        railway = cls(loaded, settings, Parts(SavedClock(to_ms(state["time"]), 0, []), restrictions=register))
        railway.saved_lesson = state.get("lesson", {}).get("exercise", {}).get("record")
        stand_trains_where_they_were(railway, state)
        railway.start()
        return railway

    def checkpoint(self) -> bytes:
        return _CHECKPOINTS.dump_json(
            _Checkpoint(
                CHECKPOINT_VERSION,
                self.line.fingerprint,
                self.parts(),
                self.referee.state,
                self.tutor.saved() if self.tutor else None,
            )
        )
