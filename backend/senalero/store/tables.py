"""Change these only together with an Alembic migration. `time` is the railway's, in ms; `*_at` is Unix time."""

from typing import Any

from sqlalchemy import JSON, BigInteger, Double, ForeignKey, Index, Integer, LargeBinary, String, Text
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

_SERIAL = BigInteger().with_variant(Integer, "sqlite")


class Base(DeclarativeBase):
    type_annotation_map = {int: BigInteger, float: Double, str: Text, bytes: LargeBinary, dict[str, Any]: JSON}  # noqa: RUF012


class UserRow(Base):
    __tablename__ = "users"
    username: Mapped[str] = mapped_column(String(64), primary_key=True)
    password_hash: Mapped[str]
    role: Mapped[str]
    places: Mapped[list[str] | None] = mapped_column(JSON(none_as_null=True))
    """The zones and local desks that the user may work, if not all."""
    expires_at: Mapped[float | None]
    disabled: Mapped[bool] = mapped_column(default=False)


class TokenRow(Base):
    __tablename__ = "tokens"
    digest: Mapped[str] = mapped_column(String(64), primary_key=True)
    username: Mapped[str] = mapped_column(ForeignKey("users.username", ondelete="CASCADE"))
    purpose: Mapped[str]
    """`session`, `link`, or `system` for one that an administrator has issued."""
    expires_at: Mapped[float]
    name: Mapped[str] = mapped_column(default="")
    confirms: Mapped[bool] = mapped_column(default=True)


class AuditRow(Base):
    """An act that belongs to no room's log."""

    __tablename__ = "audit"
    id: Mapped[int] = mapped_column(_SERIAL, primary_key=True)
    at: Mapped[float]
    actor: Mapped[str]
    client: Mapped[str]
    act: Mapped[str]
    subject: Mapped[str]


class ReplyRow(Base):
    """The reply to a request with an Idempotency-Key; status 0 until there is one."""

    __tablename__ = "replies"
    key: Mapped[str] = mapped_column(String(64), primary_key=True)
    request: Mapped[str]
    status: Mapped[int]
    body: Mapped[bytes]
    expires_at: Mapped[float]
    room: Mapped[str] = mapped_column(default="")
    """It goes with that room, since another may take the name."""


class NodeRow(Base):
    """A server on a shared database. The others give it up when its beat stops rising."""

    __tablename__ = "nodes"
    id: Mapped[str] = mapped_column(String(64), primary_key=True)
    beat: Mapped[int]
    alone: Mapped[bool]
    """It has no broker, so it can have no company."""


class RoomRow(Base):
    __tablename__ = "rooms"
    id: Mapped[str] = mapped_column(String(64), primary_key=True)
    line: Mapped[str]
    seed: Mapped[int]
    empty: Mapped[bool]
    paused: Mapped[bool]
    speed: Mapped[float]
    time: Mapped[int]
    seq: Mapped[int]
    timetable: Mapped[str] = mapped_column(default="")
    """The text of the one that it runs, if not its line's own."""
    course: Mapped[dict[str, Any] | None] = mapped_column(JSON(none_as_null=True))
    """Its exercise: `name`, `text`, `seed` and `hints`."""
    node: Mapped[str | None]
    tenure: Mapped[int | None]
    """The fence: drawn anew whenever the room is loaded, and shown with each of its commits."""


class ClassRow(Base):
    __tablename__ = "classes"
    code: Mapped[str] = mapped_column(String(16), primary_key=True)
    exercise: Mapped[str]
    text: Mapped[str]
    trainer: Mapped[str]
    at: Mapped[float]
    state: Mapped[str]
    desks: Mapped[list[str]] = mapped_column(JSON)
    """Those of a shared room, in the order that trainees are seated."""
    hints: Mapped[bool]
    varied: Mapped[bool]
    speed: Mapped[float] = mapped_column(server_default="1")


class AttemptRow(Base):
    """One trainee's go at an exercise. It outlives its room, its class and the account."""

    __tablename__ = "attempts"
    id: Mapped[int] = mapped_column(_SERIAL, primary_key=True)
    trainee: Mapped[str] = mapped_column(index=True)
    exercise: Mapped[str]
    code: Mapped[str]
    """Its class; nothing, for practice."""
    room: Mapped[str | None] = mapped_column(ForeignKey("rooms.id", ondelete="SET NULL"), index=True)
    desk: Mapped[str]
    at: Mapped[float]
    rewound: Mapped[bool]
    """It goes on from a moment of an earlier attempt."""
    entered: Mapped[int] = mapped_column(default=0)
    """Highest for the seat that its trainee took last."""
    summary: Mapped[dict[str, Any] | None] = mapped_column(JSON(none_as_null=True))
    debrief: Mapped[dict[str, Any] | None] = mapped_column(JSON(none_as_null=True), deferred=True)


class UploadRow(Base):
    __tablename__ = "uploads"
    kind: Mapped[str] = mapped_column(String(16), primary_key=True)
    name: Mapped[str] = mapped_column(String(64), primary_key=True)
    version: Mapped[int] = mapped_column(primary_key=True)
    line: Mapped[str]
    text: Mapped[str]
    actor: Mapped[str]
    at: Mapped[float]


class OfRoom(Base):
    __abstract__ = True
    room: Mapped[str] = mapped_column(ForeignKey("rooms.id", ondelete="CASCADE"), primary_key=True, sort_order=-1)


class CheckpointRow(OfRoom):
    __tablename__ = "checkpoints"
    seq: Mapped[int]
    data: Mapped[bytes]


class JournalRow(OfRoom):
    """An accepted order. Those after a checkpoint bring the railway on from it."""

    __tablename__ = "journal"
    seq: Mapped[int] = mapped_column(primary_key=True)
    time: Mapped[int]
    actor: Mapped[str]
    order: Mapped[bytes]


class EventRow(OfRoom):
    __tablename__ = "events"
    __table_args__ = (Index("events_by_type", "room", "type", "seq"),)
    seq: Mapped[int] = mapped_column(primary_key=True)
    time: Mapped[int]
    recorded_at: Mapped[float]
    type: Mapped[str]
    actor: Mapped[str]
    element: Mapped[str]
    facts: Mapped[dict[str, Any]]


class FrameRow(OfRoom):
    """The recording: each view's whole state if `key`, and otherwise a merge patch to the frame before."""

    __tablename__ = "frames"
    __table_args__ = (Index("frames_by_time", "room", "key", "time"),)
    seq: Mapped[int] = mapped_column(primary_key=True)
    key: Mapped[bool] = mapped_column(primary_key=True)
    time: Mapped[int]
    recorded_at: Mapped[float]
    desk: Mapped[bytes]
    truth: Mapped[bytes]
    checkpoint: Mapped[bytes | None]
    """Of a key frame, compressed: what a rewind starts from."""


class TsrRow(OfRoom):
    """Each step in the life of a restriction. Unlike the log, these are kept for ever."""

    __tablename__ = "tsr_steps"
    tsr: Mapped[int] = mapped_column(primary_key=True)
    seq: Mapped[int] = mapped_column(primary_key=True)
    time: Mapped[int]
    recorded_at: Mapped[float]
    actor: Mapped[str]
    state: Mapped[str]
    track: Mapped[str]
    pk_start: Mapped[float]
    pk_end: Mapped[float]
    speed: Mapped[int]
    cause: Mapped[str]
    responsible: Mapped[str]
    source: Mapped[str]
    """The desk or the system that the step came from."""
    details: Mapped[dict[str, Any]]
