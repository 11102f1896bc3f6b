"""The direction block. Each end keeps its own state, and changes it only with the consent of the other.

While their link is down neither changes, and every signal that depends on the block shows stop.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator

from senalero.interlocking.memory import BlockState, Locks, Memory
from senalero.kernel.events import Outbox
from senalero.kernel.reasons import Reason, refuse_if_any
from senalero.line.model import BlockEnd, Line


class BlockConditions:
    def __init__(self, line: Line, memory: Memory, locks: Locks) -> None:
        self._line, self._memory, self._locks = line, memory, locks

    def is_cut_off(self, end: str) -> bool:
        ends = end, self._line.blocks[end].other
        memory = self._memory
        return any(name in memory.links_down or self._line.blocks[name].station in memory.dead for name in ends)

    def obstacles_to_sending(self, end: str) -> Iterator[Reason]:
        """What keeps a signal from letting a train into the block, or along it."""
        if self.is_cut_off(end):
            yield Reason("block-link-down", element=end)
        elif self._memory.blocks[end] not in ("sending", "sending-by-hand"):
            yield Reason("block-not-set", element=end)

    def obstacles_to_taking(self, end: str) -> Iterator[Reason]:
        block, state = self._line.blocks[end], self._memory.blocks[end]
        if self.is_cut_off(end):
            yield Reason("block-link-down", element=end)
        elif state == "receiving":
            yield Reason("block-against", element=end)
        elif state == "neutral":
            yield from self._in_use(end)
        if "receiving" in self._memory.bars.get(block.other, ()):
            yield Reason("block-refused", station=self._line.blocks[block.other].station)

    def obstacles_to_giving_up(self, end: str) -> Iterator[Reason]:
        yield from self.obstacles_to_sending(end)
        yield from self._in_use(end)

    def _in_use(self, end: str) -> Iterator[Reason]:
        for section in self._line.blocks[end].sections:
            if self._memory.occupied[section]:
                yield Reason("section-occupied", section=section)
            for holder in self._locks.holders(section):
                if self._line.routes[holder].block:
                    yield Reason("section-locked", section=section, route=holder)


class BlockWorking:
    def __init__(
        self,
        line: Line,
        outbox: Outbox,
        memory: Memory,
        conditions: BlockConditions,
        changed: Callable[[BlockEnd], None],
    ) -> None:
        self._ends, self._outbox, self._memory = line.blocks, outbox, memory
        self._conditions, self._changed = conditions, changed
        self._ends_over: dict[str, list[str]] = defaultdict(list)
        for end in line.blocks.values():
            for section in end.sections:
                self._ends_over[section].append(end.id)

    def take(self, end: str) -> None:
        refuse_if_any(self._conditions.obstacles_to_taking(end))
        self._turn(end, "sending-by-hand")

    def give_up(self, end: str) -> None:
        refuse_if_any(self._conditions.obstacles_to_giving_up(end))
        self._turn(end, "neutral")

    def take_for_route(self, end: str) -> None:
        if self._memory.blocks[end] == "neutral":
            self._turn(end, "sending")

    def free_if_idle(self, end: str) -> None:
        if self._memory.blocks[end] == "sending" and not any(self._conditions.obstacles_to_giving_up(end)):
            self._turn(end, "neutral")

    def section_detected(self, section: str, *, occupied: bool) -> None:
        for end in self._ends_over.get(section, ()):
            if occupied and self._memory.blocks[end] == "sending-by-hand":
                self._memory.blocks[end] = "sending"
            self.free_if_idle(end)

    def link_proved(self, end: str, *, up: bool) -> None:
        self._memory.links_down = sorted({*self._memory.links_down, end} - ({end} if up else set()))
        self._outbox.tell("block-link-up" if up else "block-link-down", end)
        self.link_changed(end)

    def link_changed(self, end: str) -> None:
        self._announce(end)
        for each in (end, self._ends[end].other):
            self.free_if_idle(each)

    def _turn(self, end: str, state: BlockState) -> None:
        self._memory.blocks[end] = state
        self._memory.blocks[self._ends[end].other] = "neutral" if state == "neutral" else "receiving"
        self._outbox.tell("block-given-up" if state == "neutral" else "block-taken", end)
        self._announce(end)

    def _announce(self, end: str) -> None:
        for each in (end, self._ends[end].other):
            self._outbox.changed("blocks", each)
            self._changed(self._ends[each])
