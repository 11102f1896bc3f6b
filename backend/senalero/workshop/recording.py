"""Counterexamples as recordings of the published state, which the desk's replay plays like a room's."""

from copy import deepcopy
from dataclasses import replace
from typing import Any, TypedDict

from senalero.assurance.rig import Rig
from senalero.assurance.search import Counterexample, Deed, Movers, Search
from senalero.control.describer import DescriberState, Description
from senalero.kernel.clock import SavedClock
from senalero.kernel.events import RAILWAY
from senalero.kernel.patches import Document, difference
from senalero.line.load import LoadedLine
from senalero.world.plan import plan_of
from senalero.world.views import State, Views
from senalero.world.world import Parts, Settings, World

STEP_S = 2
"""In the search time has no length, so the steps are set this far apart."""
STANDSTILL = {"seq": 0, "time": 0, "clock": {"paused": True, "speed": 1}}


class Frame(TypedDict):
    event: Document
    patch: Document


class Recordings(TypedDict):
    plan: Document
    at_rest: State
    frames: list[list[Frame]]
    """Of each counterexample: one for each step, and a last that names the danger."""


def recordings(loaded: LoadedLine, rig: Rig, found: list[Counterexample]) -> Recordings:
    rig.restore(rig.at_rest)
    at_rest, plan = _published(loaded, rig, ()), plan_of(loaded).model_dump(mode="json", exclude_none=True)
    frames = [_frames(loaded, rig, each, at_rest) for each in found]
    return {"plan": plan, "at_rest": STANDSTILL | at_rest, "frames": frames}


def _frames(loaded: LoadedLine, rig: Rig, found: Counterexample, state: State) -> list[Frame]:
    frames: list[Frame] = []

    def add(event: Document, patch: Document) -> None:
        stamp = {"seq": len(frames) + 1, "time": (len(frames) + 1) * STEP_S}
        frames.append({"event": stamp | event, "patch": stamp | patch})

    for deed, movers in Search(rig, tuple(found.routes)).retrace(found.steps):
        before, state = state, _published(loaded, rig, movers)
        add(_event(deed), difference(before, state))
    add({"type": "search-danger", "actor": "referee", "element": found.element, "finding": found.finding}, {})
    return frames


def _event(deed: Deed) -> Document:
    if deed.kind == "command":
        return {"type": "command", "actor": "referee", "element": deed.element, "text": deed.text}
    train = {"train": str(deed.train)} if deed.train else {}
    return {"type": f"search-{deed.kind}", "actor": RAILWAY, "element": deed.element} | train


def _published(loaded: LoadedLine, rig: Rig, movers: Movers) -> State:
    trains = {
        str(number): Description(str(number), "", 0, [ways[0] for ways in mover.sections])
        for number, mover in enumerate(movers, start=1)
        if mover
    }
    memory, field = (_plain(each) for each in (rig.interlocking.memory, rig.trackside.state))
    parts = Parts(SavedClock(0, 0, []), memory, field, descriptions=DescriberState(trains))
    return Views(World(loaded, Settings(empty=True), parts)).whole("desk")


def _plain(state: Any) -> Any:
    """A copy without the rig's own kind of table."""
    return replace(state, **{name: deepcopy(dict(v) if isinstance(v, dict) else v) for name, v in vars(state).items()})
