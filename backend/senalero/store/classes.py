"""Queries on classes, and on trainees' attempts and their results."""

from typing import Any

from sqlalchemy import delete, func, select, update
from sqlalchemy.orm import Session, undefer

from senalero.store.tables import AttemptRow, ClassRow

_MOST_CLASSES_LISTED = 200


def find_class(session: Session, code: str) -> ClassRow | None:
    return session.get(ClassRow, code)


def latest_classes(session: Session) -> list[ClassRow]:
    return list(session.scalars(select(ClassRow).order_by(ClassRow.at.desc()).limit(_MOST_CLASSES_LISTED)))


def change(session: Session, code: str, /, **columns: object) -> None:
    session.execute(update(ClassRow).where(ClassRow.code == code).values(**columns))


def remove_class(session: Session, code: str) -> None:
    session.execute(delete(ClassRow).where(ClassRow.code == code))


def add(session: Session, group: ClassRow) -> None:
    session.add(group)


def attempts(session: Session, /, **equal: str | None) -> list[AttemptRow]:
    """Oldest first. A filter of None is left out."""
    wanted = {column: value for column, value in equal.items() if value is not None}
    return list(session.scalars(select(AttemptRow).filter_by(**wanted).order_by(AttemptRow.id)))


def seats(session: Session, trainee: str, room: str | None = None) -> list[AttemptRow]:
    """The attempts that still have their room, in the order that the trainee last went into them."""
    query = select(AttemptRow).where(AttemptRow.trainee == trainee)
    query = query.where(AttemptRow.room.is_not(None) if room is None else AttemptRow.room == room)
    return list(session.scalars(query.order_by(AttemptRow.entered, AttemptRow.id)))


def enter(session: Session, attempt: AttemptRow) -> AttemptRow:
    """A new one is added."""
    last = session.scalar(select(func.max(AttemptRow.entered)).where(AttemptRow.trainee == attempt.trainee))
    stored = session.get_one(AttemptRow, attempt.id) if attempt.id else attempt
    stored.entered = (last or 0) + 1
    session.add(stored)
    return stored


def whole_attempt(session: Session, number: int) -> AttemptRow | None:
    return session.get(AttemptRow, number, options=[undefer(AttemptRow.debrief)])


def mark(session: Session, room: str, summary: dict[str, Any], debrief: dict[str, Any]) -> None:
    """A result, once given, stands."""
    unmarked = update(AttemptRow).where(AttemptRow.room == room, AttemptRow.summary.is_(None))
    session.execute(unmarked.values(summary=summary, debrief=debrief))


def drop_abandoned(session: Session) -> None:
    session.execute(delete(AttemptRow).where(AttemptRow.room.is_(None), AttemptRow.summary.is_(None)))
