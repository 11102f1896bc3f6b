"""Queries on users, their tokens, and the replies kept for repeated requests."""

import time

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from senalero.store.tables import Base, ReplyRow, TokenRow, UserRow


def find_user(session: Session, username: str) -> UserRow | None:
    return session.get(UserRow, username)


def all_users(session: Session) -> list[UserRow]:
    return list(session.scalars(select(UserRow).order_by(UserRow.username)))


def add_user(session: Session, user: UserRow) -> bool:
    if session.get(UserRow, user.username):
        return False
    session.add(user)
    return True


def change_password(session: Session, username: str, password_hash: str) -> None:
    """Whoever knew the old one is signed out."""
    session.get_one(UserRow, username).password_hash = password_hash
    session.execute(delete(TokenRow).where(TokenRow.username == username))


def save(session: Session, row: Base) -> None:
    session.merge(row)


def find_token(session: Session, digest: str, purpose: str) -> tuple[TokenRow, UserRow] | None:
    token = session.get(TokenRow, digest)
    if token is None or token.purpose != purpose or token.expires_at < time.time():
        return None
    return token, session.get_one(UserRow, token.username)


def take_token(session: Session, digest: str, purpose: str) -> UserRow | None:
    """Deletes the token, and returns its user if it was good."""
    found = find_token(session, digest, purpose)
    if found:
        session.delete(found[0])
    return found[1] if found else None


def claim_reply(session: Session, pending: ReplyRow) -> ReplyRow | None:
    """The row already there for the key; otherwise stores the pending one."""
    earlier = session.get(ReplyRow, pending.key)
    if earlier is None:
        session.add(pending)
    return earlier


def drop_reply(session: Session, key: str) -> None:
    session.execute(delete(ReplyRow).where(ReplyRow.key == key))


def drop_expired(session: Session) -> None:
    for table in (TokenRow, ReplyRow):
        session.execute(delete(table).where(table.expires_at < time.time()))
