"""What the workshop shows of a line's text: its mistakes, and as much of its drawing as can be made."""

from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from senalero.data.catalogue import Language
from senalero.etcs.trackside.audit import audit
from senalero.exchange.traffic import with_traffic
from senalero.kernel.clock import SavedClock
from senalero.line.load import LoadedLine, derive_line
from senalero.line.source import FileMistakes, Mistake, Source
from senalero.workshop.recording import STANDSTILL
from senalero.world.loading import engineered
from senalero.world.plan import plan_of
from senalero.world.views import Views
from senalero.world.world import Parts, Settings, World


def draft(name: str, text: str, language: Language = "en") -> dict[str, Any]:
    loaded, errors, picture = None, list[Mistake](), None
    try:
        loaded = derive_line(name, Source(Path(f"{name}.yaml"), text))
        audit(engineered(loaded))
        loaded.source.stop_at_errors()
        warnings = loaded.warnings
    except FileMistakes as mistakes:
        errors, warnings = mistakes.errors, mistakes.warnings
    if loaded and not errors:
        picture = _picture(loaded)
    elif loaded:
        # Nothing promises that a plan with mistakes can be drawn. If it cannot, the last good drawing stays.
        with suppress(Exception):
            picture = _picture(loaded)
    found = {"errors": errors, "warnings": warnings}
    told = {kind: [asdict(each.said_in(language)) for each in found[kind]] for kind in found}
    return told | {"picture": picture, "with_traffic": with_traffic(loaded) if loaded and not errors else None}


def _picture(loaded: LoadedLine) -> dict[str, Any]:
    world = World(loaded, Settings(empty=True), Parts(SavedClock(0, 0, [])))
    world.start()
    return {
        "plan": plan_of(loaded).model_dump(mode="json", exclude_none=True),
        "state": STANDSTILL | Views(world).whole("desk"),
        "places": {element: loaded.source.locate(where) for element, where in loaded.where.items()},
    }
