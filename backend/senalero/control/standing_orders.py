"""Routes that an operator has asked for in advance: once, as soon as possible, or for each approaching train."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal

from senalero.control.describer import Describer
from senalero.control.spelling import set_text
from senalero.interlocking.conditions import Conditions
from senalero.kernel.clock import Clock
from senalero.kernel.events import AUTOMATIC, Outbox
from senalero.kernel.reasons import Reason, Refusal
from senalero.line.model import Line, Route

Mode = Literal["stored", "on-approach"]


@dataclass
class StandingOrder:
    mode: Mode
    routes: list[str]
    served: str = ""
    """The train for which it last set its routes, so that it never undoes a cancellation."""


class StandingOrders:
    def __init__(
        self,
        line: Line,
        clock: Clock,
        outbox: Outbox,
        conditions: Conditions,
        describer: Describer,
        command: Callable[[str, str], object],
        orders: dict[str, StandingOrder],
    ) -> None:
        self._line, self._clock, self._outbox = line, clock, outbox
        self._conditions, self._describer, self._command = conditions, describer, command
        self.orders = orders
        """By origin signal."""
        self.on_dropped: Callable[[str], None] = lambda station: None
        clock.on("standing-orders", self._try_all)

    def mode(self, signal: str) -> Mode | None:
        return self.orders[signal].mode if signal in self.orders else None

    def keep(self, chain: list[Route], mode: Mode) -> None:
        self.orders[chain[0].entry] = StandingOrder(mode, [route.id for route in chain])
        self._outbox.changed("signals", chain[0].entry)
        self.reconsider()

    def drop(self, signal: str, mode: Mode) -> None:
        if self.mode(signal) != mode:
            raise Refusal(Reason("no-standing-order", signal=signal))
        del self.orders[signal]
        self._outbox.changed("signals", signal)
        self.on_dropped(self._line.signals[signal].station)

    def reconsider(self) -> None:
        if self.orders and self._clock.due("standing-orders", "") is None:
            self._clock.set("standing-orders", "", self._clock.now)

    def why_waiting(self, signal: str) -> Iterator[Reason]:
        if order := self.orders.get(signal):
            yield Reason(f"route-{order.mode}", route=order.routes[0])
            yield from self._obstacles(order)

    def _obstacles(self, order: StandingOrder) -> Iterator[Reason]:
        chain = [self._line.routes[name] for name in order.routes]
        setting = self._conditions.plan_setting(chain)
        if not setting.locking and order.mode == "stored":
            # It is set for the train before; this order is for the next.
            yield Reason("route-in-use", route=chain[0].id)
        yield from self._conditions.obstacles_to_setting(setting)

    def _try_all(self, _: str) -> None:
        for signal, order in list(self.orders.items()):
            if order.mode == "on-approach":
                train = self._train_approaching(signal)
                if train in ("", order.served):
                    continue
            if any(self._obstacles(order)):
                continue
            self._command(set_text(self._line, [self._line.routes[name] for name in order.routes]), AUTOMATIC)
            if order.mode == "stored":
                self.drop(signal, "stored")
            else:
                order.served = train

    def _train_approaching(self, signal: str) -> str:
        """The nearest one that is heading its way."""
        heading = self._line.signals[signal].way & 1
        for section in self._conditions.approach(signal):
            for number in sorted(self._describer.trains_in(section)):
                front = self._describer.trains[number].trail[-1]
                if self._line.edge(front).section == section and front & 1 == heading:
                    return number
        return ""
