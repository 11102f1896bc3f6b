"""Each kind of fault in the path of one train, with its way out, and then a second train that needs no help."""

import random

from senalero.assurance.railway import Railway
from senalero.kernel.units import MINUTE, SECOND
from senalero.world.orders import AddTrain, InjectFault, RemoveTrain, RepairFault
from senalero.world.world import Settings
from tests.bench import loaded_line
from tests.signaller import put_right, talk_past, targets, undo_accident

ROUND = 2 * MINUTE
RUN_S, STRUCK_WITHIN_S = 720, 480
ONLY_A_REPAIR_HELPS = ("train-failed", "object-fallen")


class Trial:
    """One service on an otherwise empty line, under automatic routing."""

    def __init__(self, line, seed):
        self.loaded, self.settings, self.chance = loaded_line(line), Settings(seed), random.Random(seed)
        railway = self.railway = Railway.open(self.loaded, self.settings)
        railway.clock.cancel("journey-due", "")
        for number in list(railway.traffic.trains):
            railway.apply(RemoveTrain(number), "trainer")
        self.service = self.chance.choice(list(self.loaded.timetable.services))
        self.number = railway.apply(AddTrain(self.service), "trainer")
        self.start, self.ways = railway.checkpoint(), {}
        for seconds in range(0, RUN_S, 5):
            railway.clock.run_until(railway.clock.now + 5 * SECOND)
            if train := railway.traffic.trains.get(self.number):
                self.metres = train.piece.run
                self.ways |= dict.fromkeys(train.ways[-1:] if 30 < seconds < STRUCK_WITHIN_S else ())

    def troubles(self):
        """By kind, for those that the line has the equipment for."""
        found = {}
        for kind, details in self.railway.trackside.kinds.items():
            self.railway = Railway.restore(self.loaded, self.settings, self.start)
            if possible := targets(self.railway, kind, self.number, self.ways):
                element = self.chance.choice(possible)
                found[kind] = [f"{element}: {each}" for each in self._try(kind, element, details.wrong_side)]
        return found

    def _try(self, kind, element, is_wrong_side):
        railway = self.railway
        railway.apply(InjectFault(kind, element), "trainer")
        may_be_held = is_wrong_side or kind in ONLY_A_REPAIR_HELPS
        if not (self._gets_through(self.number, 10 if may_be_held else 60, talk_past) or may_be_held):
            yield f"no way past: {self._why(self.number)}"
        for fault in list(railway.trackside.state.faults):
            railway.apply(RepairFault(fault), "trainer")
        tidying = (put_right, undo_accident) if is_wrong_side else (put_right,)
        if not self._gets_through(self.number, 30, *tidying):
            yield f"stuck after the repair: {self._why(self.number)}"
        if not self._gets_through(second := railway.apply(AddTrain(self.service), "trainer"), 30, *tidying):
            yield f"the next train is stuck: {self._why(second)}"
        harm = ("violation",) if is_wrong_side else ("violation", "incident", "unsafe-act")
        yield from (str(event) for event in railway.outbox.take_events() if event.type in harm)

    def _gets_through(self, number, rounds, *procedures):
        """Whether it comes as far as it did with no fault."""
        railway = self.railway
        for _ in range(rounds):
            railway.clock.run_until(railway.clock.now + ROUND)
            for procedure in procedures:
                procedure(railway)
            train = railway.traffic.trains.get(number)
            if train.piece.run >= self.metres if train else not railway.dispatch.state.waiting:
                return True
        return False

    def _why(self, number):
        if number not in self.railway.traffic.trains:
            return "it is not let in"
        return self.railway.explain(self.railway.describer.answering_to(number).number)
