"""Everything that can be asked of a railway from outside. Orders are data, so a journal can hold and repeat them."""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field, TypeAdapter

from senalero.control.restrictions import TsrStep


@dataclass(frozen=True)
class TypeCommand:
    text: str
    order: Literal["command"] = "command"


@dataclass(frozen=True)
class ProposeTsr:
    track: str
    pk_start: float
    pk_end: float
    speed: int
    cause: str
    responsible: str
    order: Literal["propose-tsr"] = "propose-tsr"


@dataclass(frozen=True)
class StepTsr:
    tsr: str
    step: TsrStep
    order: Literal["step-tsr"] = "step-tsr"


@dataclass(frozen=True)
class InjectFault:
    kind: str
    element: str
    seconds: float | None = None
    order: Literal["inject-fault"] = "inject-fault"


@dataclass(frozen=True)
class RepairFault:
    fault: str
    order: Literal["repair-fault"] = "repair-fault"


@dataclass(frozen=True)
class AddTrain:
    service: str
    order: Literal["add-train"] = "add-train"


Order = TypeCommand | ProposeTsr | StepTsr | InjectFault | RepairFault | AddTrain
ORDERS: TypeAdapter[Order] = TypeAdapter(Annotated[Order, Field(discriminator="order")])
