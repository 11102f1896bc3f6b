"""The acceptance protocol, after clauses 6.2 and 6.3 of the Metro Bilbao signalling specification.

It holds an interlocking to an approved line: the control table of that line and the figures of its rulebook.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from senalero.assurance import element_trials, metro_trials
from senalero.assurance.proving_ground import NotAsExpected, ProvingGround
from senalero.assurance.route_trials import RouteTrials
from senalero.data.phrases import say
from senalero.line.load import LoadedLine
from senalero.line.model import Line


@dataclass(frozen=True)
class Trial:
    clause: str
    subject: str
    title: str
    run: Callable[[ProvingGround], None]


@dataclass(frozen=True)
class Result:
    clause: str
    subject: str
    title: str
    failure: str
    """What was expected and not so; empty if it passed."""


def carry_out(trial: Trial, under_test: LoadedLine) -> Result:
    ground = ProvingGround(under_test)
    try:
        trial.run(ground)
        ground.expect_a_quiet_referee()
    except NotAsExpected as failure:
        return Result(trial.clause, trial.subject, trial.title, say("trial.expected", what=failure.args[0]))
    return Result(trial.clause, trial.subject, trial.title, "")


def protocol(approved: Line) -> Iterator[Trial]:
    for route in approved.routes.values():
        trials = RouteTrials(approved, route)
        if route.kind == "block":
            yield Trial("6.2.1.5", route.id, say("trial.automatic-block"), trials.automatic_block)
        else:
            yield Trial("6.2.1.3", route.id, say("trial.setting"), trials.setting)
            yield Trial("6.2.1.3", route.id, say("trial.approach-locking"), trials.approach_locking)
            yield Trial("6.2.1.3", route.id, say("trial.release"), trials.release)
            yield Trial("6.2.1.3", route.id, say("trial.field-failures"), trials.field_failures)
            yield Trial("6.2.1.4", route.id, say("trial.compatibility"), trials.compatibility)
        yield Trial("6.2.2.1", route.id, say("trial.aspects"), trials.aspects)
    for signal in approved.signals.values():
        if signal.lamps and (routes := approved.routes_from[signal.announces or signal.id]):
            yield Trial(
                "6.2.2.1", signal.id, say("trial.lamps"), partial(RouteTrials(approved, routes[0]).lamps, signal)
            )
    interlocked = [code for code, station in approved.stations.items() if station.interlocked]
    voting = [code for stations in approved.two_of_three.values() for code in stations]
    for clause, subjects, title, run in (
        ("6.2.1.1", interlocked, say("trial.blackout"), element_trials.blackout),
        ("6.2.1.1", voting, say("trial.voting"), element_trials.voting),
        ("6.2.1.5", approved.blocks, say("trial.direction-block"), element_trials.direction_block),
        ("6.2.1.6", approved.turn_backs, say("trial.turn-back"), element_trials.turn_back),
        ("6.2.2.2", approved.sections, say("trial.detection"), element_trials.detection),
        ("6.2.2.3", approved.points, say("trial.point-machine"), element_trials.point_machine),
    ):
        yield from (Trial(clause, subject, title, partial(run, approved, subject)) for subject in subjects)
    yield from (Trial(*each) for each in metro_trials.protocol(approved))
