"""Brings a stored room's railway back."""

from pydantic import ValidationError

from senalero.assurance.railway import Railway, UnreadableCheckpoint
from senalero.kernel.reasons import Refusal
from senalero.kernel.units import SECOND
from senalero.line.load import LoadedLine
from senalero.store.database import CannotOpen
from senalero.store.history import SavedRoom
from senalero.world.orders import ORDERS
from senalero.world.restart import restrictions_off_the_line
from senalero.world.views import State
from senalero.world.world import Settings


def recover(loaded: LoadedLine, saved: SavedRoom, last_truth: State, *, trust_checkpoint: bool) -> Railway:
    """Exactly as it was, from checkpoint and journal; failing that, by a safe restart. Its outbox says which."""
    settings = Settings(saved.row.seed, saved.row.empty)
    railway = _repeat_journal(loaded, settings, saved) if trust_checkpoint else None
    outcome = "room-resumed" if railway else "room-restarted"
    if railway is None:
        if orphans := restrictions_off_the_line(loaded.line, last_truth):
            raise CannotOpen(
                f"The line of room {saved.row.id} no longer has the track of TSR {', '.join(orphans)}, in force there. "
                "Put the line file back as it was, remove the TSR, and then edit the file."
            )
        railway = Railway.restart(loaded, settings, last_truth | {"time": saved.row.time / SECOND}, saved.tsrs_issued)
    railway.outbox.tell(outcome)
    return railway


def _repeat_journal(loaded: LoadedLine, settings: Settings, saved: SavedRoom) -> Railway | None:
    try:
        railway = Railway.restore(loaded, settings, saved.checkpoint)
        for entry in saved.journal:
            railway.clock.run_until(entry.time)
            railway.apply(ORDERS.validate_json(entry.order), entry.actor)
    except (UnreadableCheckpoint, ValidationError, Refusal):
        return None
    railway.clock.run_until(saved.row.time)
    railway.outbox.take_events()
    return railway
