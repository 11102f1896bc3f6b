"""The manager of temporary speed restrictions (TSR). Imposing one and lifting one each take two steps."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from typing import Literal

from senalero.kernel.clock import Clock
from senalero.kernel.events import Outbox
from senalero.kernel.reasons import Reason, Refusal, invalid
from senalero.line.model import Line, Track

TsrState = Literal["proposed", "active", "removing", "removed", "cancelled"]
TsrStep = Literal["confirm", "remove", "cancel"]

SPEED_STEP = 5
SHORTEST_KM = 0.010
MOST_AT_ONCE = 2000

_AFTER: dict[tuple[TsrState, TsrStep], TsrState] = {
    ("proposed", "confirm"): "active",
    ("proposed", "cancel"): "cancelled",
    ("active", "remove"): "removing",
    ("removing", "confirm"): "removed",
    ("removing", "cancel"): "active",
}


@dataclass
class Tsr:
    id: str
    state: TsrState
    track: str
    pk_start: float
    pk_end: float
    speed: int
    cause: str
    responsible: str
    since: int = 0
    """When it came into force."""

    @property
    def in_force(self) -> bool:
        return self.state in ("active", "removing")


@dataclass
class Register:
    live: dict[str, Tsr] = field(default_factory=dict)
    issued: int = 0


class Restrictions:
    def __init__(self, line: Line, clock: Clock, outbox: Outbox, register: Register | None) -> None:
        self._line, self._clock, self._outbox = line, clock, outbox
        self.register = register or Register()
        self.on_force_changed: Callable[[Tsr], None] = lambda tsr: None

    def propose(
        self, track_id: str, pks: tuple[float, float], speed: int, cause: str, responsible: str, actor: str
    ) -> Tsr:
        track = self._check_place(track_id, pks)
        if not 0 <= speed < track.speed_kmh or speed % SPEED_STEP:
            highest = (track.speed_kmh - 1) // SPEED_STEP * SPEED_STEP
            raise invalid("tsr-speed", field="speed", highest=highest, step=SPEED_STEP)
        if len(self.register.live) >= MOST_AT_ONCE:
            raise Refusal(Reason("too-many-tsrs", most=MOST_AT_ONCE))
        start, end = sorted(pks)
        if start == end:
            end = min(round(start + SHORTEST_KM, 3), track.pk_end)
            start = max(round(end - SHORTEST_KM, 3), track.pk_start)
        self.register.issued += 1
        tsr = Tsr(str(self.register.issued), "proposed", track_id, start, end, speed, cause, responsible)
        self.register.live[tsr.id] = tsr
        self._log(tsr, actor)
        return tsr

    def take_step(self, tsr_id: str, step: TsrStep, actor: str) -> Tsr:
        tsr = self.register.live.get(tsr_id)
        if tsr is None:
            if tsr_id.isascii() and tsr_id.isdigit() and tsr_id[0] != "0" and int(tsr_id) <= self.register.issued:
                raise Refusal(Reason("tsr-finished", tsr=tsr_id))
            raise Refusal(Reason("unknown-tsr", tsr=tsr_id), kind="unknown")
        if (tsr.state, step) not in _AFTER:
            raise Refusal(Reason("tsr-wrong-step", tsr=tsr_id, tsr_state=tsr.state, tsr_step=step))
        if tsr.state == "proposed" and step == "confirm":
            self._check_place(tsr.track, (tsr.pk_start, tsr.pk_end))
        was_in_force, tsr.state = tsr.in_force, _AFTER[tsr.state, step]
        if tsr.state in ("removed", "cancelled"):
            del self.register.live[tsr_id]
        if tsr.in_force and not was_in_force:
            tsr.since = self._clock.now
        self._log(tsr, actor)
        if tsr.in_force != was_in_force:
            self.on_force_changed(tsr)
        return tsr

    def _check_place(self, track_id: str, pks: tuple[float, float]) -> Track:
        track = self._line.tracks.get(track_id)
        if track is None:
            known = ", ".join(name for name, track in self._line.tracks.items() if not track.crossover)
            raise invalid("unknown-track", field="track", given=track_id, known=known)
        for name, pk in zip(("pk_start", "pk_end"), pks, strict=True):
            if not track.pk_start <= pk <= track.pk_end:
                raise invalid("pk-off-track", field=name, pk=pk, pk_start=track.pk_start, pk_end=track.pk_end)
        return track

    def _log(self, tsr: Tsr, actor: str) -> None:
        facts = {key: value for key, value in asdict(tsr).items() if key not in ("id", "state", "since")}
        self._outbox.tell(f"tsr-{tsr.state}", actor=actor, tsr=tsr.id, **facts)
        self._outbox.changed("tsrs", tsr.id)
