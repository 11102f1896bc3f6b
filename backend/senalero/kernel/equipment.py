"""The only ways in which kinds of equipment meet: what wires and radios carry between them."""

from typing import Literal, Protocol

Position = Literal["normal", "reverse"]


class Controls(Protocol):
    """From an interlocking to the trackside."""

    def throw(self, points: str, position: Position) -> None: ...
    def show(self, signal: str, aspect: str) -> None: ...


class Detection(Protocol):
    """From the trackside to whoever watches it."""

    def section_detected(self, section: str, *, occupied: bool) -> None: ...
    def points_detected(self, points: str, position: Position | None) -> None: ...


class Radio(Protocol):
    """What drivers tell the desk. `ways` is the track under the train, from its tail to its front."""

    def train_announced(self, number: str, service: str, starts: int, ways: list[int]) -> None: ...
    def train_standing(self, number: str, ways: list[int]) -> None: ...
    def train_signed_off(self, number: str) -> None: ...
