"""Accounts, rooms, and each room's journal, checkpoint, log, recording and restrictions."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def _columns(**types: Any) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False) for name, kind in types.items()]


def _room_table(name: str, key: list[str], /, **types: Any) -> None:
    room = sa.Column("room", sa.String(64), sa.ForeignKey("rooms.id", ondelete="CASCADE"), nullable=False)
    op.create_table(name, room, *_columns(**types), sa.PrimaryKeyConstraint("room", *key))


def upgrade() -> None:
    name, text, whole, real, blob = sa.String(64), sa.Text, sa.BigInteger, sa.Double, sa.LargeBinary
    op.create_table(
        "users", *_columns(username=name, password_hash=text, role=text), sa.PrimaryKeyConstraint("username")
    )
    op.create_table(
        "tokens",
        *_columns(digest=name, username=name, purpose=text, expires_at=real),
        sa.PrimaryKeyConstraint("digest"),
        sa.ForeignKeyConstraint(["username"], ["users.username"], ondelete="CASCADE"),
    )
    op.create_table(
        "replies",
        *_columns(key=name, request=text, status=whole, body=blob, expires_at=real),
        sa.PrimaryKeyConstraint("key"),
    )
    op.create_table(
        "rooms",
        *_columns(
            id=name, line=text, seed=whole, empty=sa.Boolean, paused=sa.Boolean, speed=real, time=whole, seq=whole
        ),
        sa.PrimaryKeyConstraint("id"),
    )
    _room_table("checkpoints", [], data=blob)
    _room_table("journal", ["seq"], seq=whole, time=whole, actor=text, order=blob)
    stamp = {"seq": whole, "time": whole, "recorded_at": real}
    _room_table("events", ["seq"], **stamp, type=text, actor=text, element=text, facts=sa.JSON)
    _room_table("frames", ["seq", "key"], **stamp, key=sa.Boolean, desk=blob, truth=blob)
    op.create_index("frames_by_time", "frames", ["room", "key", "time"])
    tsr = {"state": text, "track": text, "pk_start": real, "pk_end": real, "speed": whole}
    _room_table("tsr_steps", ["tsr", "seq"], tsr=whole, **stamp, actor=text, **tsr, cause=text, responsible=text)
