"""The equipment that the synoptics show (NAS 840 annex 4, 2.1). The state names only what is not working."""

from collections.abc import Iterator
from typing import Literal

from pydantic import BaseModel, Field

from senalero.kernel.equipment import PROCESSORS
from senalero.line.areas import area_of
from senalero.line.model import Line


class EquipmentItem(BaseModel):
    id: str = Field(description="Its kind and its element")
    kind: str
    element: str
    level: Literal[0, 1, 2] = Field(description="Of ETCS; 0 for what both rest on")
    station: str
    pk_start: float
    pk_end: float
    direction: Literal["up", "down", "both"]


def inventory(line: Line) -> Iterator[EquipmentItem]:
    def items(group: str, element: str, level: Literal[0, 1, 2], *kinds: str) -> Iterator[EquipmentItem]:
        station, start, end, _, direction = area_of(line, group, element)
        place = {"station": station, "pk_start": start, "pk_end": end, "direction": direction, "level": level}
        return (
            EquipmentItem.model_validate({"id": f"{k} {element}", "kind": k, "element": element} | place) for k in kinds
        )

    voting = {codes[0] for codes in line.two_of_three.values()}
    for code in (code for code, station in line.stations.items() if station.interlocked):
        channels = [f"channel-{name}" for name in PROCESSORS if code in voting]
        yield from items("stations", code, 0, "interlocking", *channels, "power", "central-link")
        yield from items("stations", code, 1, *["leu-feed", "leu-link"] * bool(line.balises))
        yield from items("stations", code, 2, *["rbc-link"] * (code in line.rbc_of))
    for group in (each for each in line.balises.values() if each.switchable):
        yield from items("signals", group.signal, 1, *["leu"] * (group.kind == "signal"))
        yield from items("balises", group.id, 1, "balises")
    for name in line.rbcs:
        yield from items(
            "rbcs", name, 2, "rbc", "radio-poor", "rbc-desk-link", *["rbc-neighbour-link"] * (len(line.rbcs) > 1)
        )
    for name in line.detectors:
        yield from items("detectors", name, 0, "detector")
