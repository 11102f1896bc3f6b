"""A train and the level crossings on its way: calling for them, and what its driver makes of their witness signals."""

from senalero.field.crossings import Crossings
from senalero.field.lookout import HAIR, Outlook, Target
from senalero.field.train import Train
from senalero.kernel.units import from_kmh
from senalero.line.model import Line

_HALF_THE_ROAD = 8.0
_AT_THE_CROSSING = 70.0


def mind_crossings(line: Line, crossings: Crossings, train: Train, outlook: Outlook, run: float, speed: float) -> None:
    """Until the witness is blue a driver is ready to stop; having stopped at a failed one, goes over at a crawl."""
    ahead = {name: at for name, at, _ in outlook.crossings}
    for name, at in list(train.calling.items()):
        at = train.calling[name] = ahead.get(name, at)
        passed = run - train.length > at + _HALF_THE_ROAD - HAIR
        if passed or (speed == 0 and name not in ahead and run < at - _HALF_THE_ROAD):
            del train.calling[name]
            crossings.call(name, train.number, on=False)
        else:
            outlook.marks.append(at + _HALF_THE_ROAD + train.length)
    for name, at, fall in outlook.crossings:
        if name not in train.calling and at - crossings.reach[name] > run + HAIR:
            outlook.marks.append(at - crossings.reach[name])
        elif name not in train.calling:
            train.calling[name] = at
            outlook.marks.append(at + _HALF_THE_ROAD + train.length)
            crossings.call(name, train.number, on=True)
        if line.crossings[name].pedestrian or crossings.is_protecting(name):
            continue
        if speed == 0 and at - run < _AT_THE_CROSSING and crossings.states[name].overdue:
            train.crawls_over = name
        if train.crawls_over == name:
            outlook.ceiling = min(outlook.ceiling, from_kmh(line.rulebook.on_sight_speed))
            outlook.marks.append(at)
        else:
            outlook.targets.append(Target(at - _HALF_THE_ROAD, 0.0, fall, "signal"))
