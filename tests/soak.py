"""A week of right-side faults on each line, with a signaller who knows the ways out. No train may be left standing."""

import argparse
import random
import sys
from contextlib import suppress
from functools import partial

from senalero.assurance.railway import Railway
from senalero.assurance.simulation import Simulation
from senalero.data import built_in
from senalero.kernel.reasons import Refusal
from senalero.kernel.units import DAY, MINUTE, time_of_day
from senalero.world.loading import load_line
from senalero.world.orders import InjectFault
from senalero.world.world import Settings
from tests.assurance.every_fault import Trial
from tests.signaller import put_right, targets

ROUND, ROUNDS_A_FAULT, LEFT_STANDING = 2 * MINUTE, 15, 60 * MINUTE
FAULT_SECONDS = (5, 60, 300, 600)


def strike(railway, chance):
    """At a train, or at something that lies ahead of it."""
    if not (trains := list(railway.traffic.trains.values())):
        return ""
    train = chance.choice(trains)
    ways = [train.ways[-1]]
    while len(ways) < 25 and (way := railway.trackside.way_after(ways[-1])) is not None:
        ways.append(way)
    kind = chance.choice([name for name, each in railway.trackside.kinds.items() if not each.wrong_side])
    if possible := targets(railway, kind, train.number, ways):
        with suppress(Refusal):
            railway.apply(InjectFault(kind, element := chance.choice(possible), chance.choice(FAULT_SECONDS)), "soak")
            return f"{kind} {element} at {time_of_day(railway.clock.now)}"
    return ""


def soak(name, seed, days):
    simulation = Simulation(railway := Railway.open(load_line(name), Settings(seed)))
    chance, faults, trouble = random.Random(seed), [""], []
    for number in range(round(days * DAY / ROUND)):
        simulation.run_until(railway.clock.now + ROUND)
        if not railway.trackside.state.faults:
            put_right(railway)
        trouble = [str(each) for each in simulation.summary().violations]
        for train in railway.traffic.trains.values():
            is_standing = not (train.piece.speed or train.piece.acceleration)
            if is_standing and railway.clock.now - max(train.piece.since, train.halt_ends) > LEFT_STANDING:
                described = railway.describer.answering_to(train.number)
                trouble.append(f"{train.number} is left standing: {railway.explain(described.number)}")
        if trouble:
            print(
                f"{name}, seed {seed}, at {time_of_day(railway.clock.now)}, after", *faults[-4:], *trouble, sep="\n  "
            )
            return False
        if number % ROUNDS_A_FAULT == 0 and (fault := strike(railway, chance)):
            faults.append(fault)
    print(f"{name}, seed {seed}: {len(faults) - 1} faults, {simulation.summary().trains_finished} trains", flush=True)
    return True


def try_each_fault(name, seed):
    troubles = Trial(name, seed).troubles()
    found = [f"{kind} at {each}" for kind in troubles for each in troubles[kind]]
    print(f"{name}, seed {seed}: {len(troubles)} kinds of fault", *found, sep="\n  ", flush=True)
    return not found


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lines", nargs="*", default=list(built_in("lines")))
    parser.add_argument("--days", type=float, default=7)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--each-fault", action="store_true", help="instead, each kind in turn in one train's path")
    given = parser.parse_args()
    run = try_each_fault if given.each_fault else partial(soak, days=given.days)
    results = [run(line, seed) for line in given.lines for seed in range(given.seeds)]
    sys.exit(not all(results))
