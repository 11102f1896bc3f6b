"""Signing in and out, accounts, tokens and the audit trail."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field, StringConstraints

from senalero.store import accounts as stored
from senalero.store.tables import TokenRow
from senalero.web.access import (
    Administrator,
    Anyone,
    SignedIn,
    TheAuthor,
    TheServer,
    client_of,
    cookie_name,
    refuse_foreign_pages,
    refuse_rebound_names,
)
from senalero.web.account_shapes import NewToken, NewUser, Password, UserChange
from senalero.web.accounts import RIGHTS, SESSION_S, VISITOR, Right
from senalero.web.shapes import Body, Word

router = APIRouter(tags=["accounts"])


class Credentials(Body):
    username: Word
    password: Annotated[str, StringConstraints(max_length=256)]


class User(BaseModel):
    username: str
    role: str


class Me(User):
    rights: list[Right]
    places: list[str] | None = Field(None, description="The zones and local desks that it may work, if not all")
    room: str | None = Field(None, description="That of its latest exercise")
    desk: str | None = Field(None, description="Its own there, if the room is shared")


class Account(User):
    places: list[str] | None
    expires_at: float | None = Field(description="Unix time")
    disabled: bool


class NewPassword(Body):
    old: Annotated[str, StringConstraints(max_length=256)]
    new: Password


class Token(BaseModel):
    id: str
    username: str
    name: str
    expires_at: float = Field(description="Unix time")
    confirms: bool


class IssuedToken(Token):
    token: str = Field(description="Shown only this once")


class Tokens(BaseModel):
    tokens: list[Token]


class AuditEntry(BaseModel):
    id: int
    at: float = Field(description="Unix time")
    actor: str
    client: str
    act: str
    subject: str


class AuditTrail(BaseModel):
    acts: list[AuditEntry]


class Session(User):
    token: str


class Users(BaseModel):
    users: list[Account]


def give_cookie(request: Request, response: Response, token: str) -> None:
    secure = request.url.scheme == "https" or request.headers.get("x-forwarded-proto") == "https"
    response.set_cookie(cookie_name(request), token, max_age=SESSION_S, httponly=True, samesite="lax", secure=secure)


@router.post("/login")
async def sign_in(credentials: Credentials, request: Request, response: Response, server: TheServer) -> Session:
    """A token for `Authorization: Bearer`, good for 30 days. A browser also gets it as a cookie."""
    refuse_foreign_pages(request)
    refuse_rebound_names(request)
    token, caller = await server.accounts.sign_in(credentials.username, credentials.password, client_of(request))
    give_cookie(request, response, token)
    return Session(token=token, username=caller.username, role=caller.role)


@router.post("/logout", status_code=204)
async def sign_out(caller: Anyone, request: Request, response: Response, server: TheServer) -> None:
    """Ends the token, and its streams."""
    await server.accounts.sign_out(caller, client_of(request))
    response.delete_cookie(cookie_name(request))


@router.get("/me", response_model_exclude_none=True)
async def read_own_account(caller: Anyone, server: TheServer) -> Me:
    """Whoever is not signed in has the role `visitor`."""
    seats = [] if caller.is_trainer or caller is VISITOR else await server.school.seats(caller.username)
    seat = seats[-1] if seats else None
    return Me(
        username=caller.username,
        role=caller.role,
        rights=list(RIGHTS[caller.role]),
        places=None if caller.places is None else list(caller.places),
        room=seat.room if seat else None,
        desk=(seat.desk or None) if seat else None,
    )


@router.post("/me/password", status_code=204)
async def change_own_password(caller: SignedIn, author: TheAuthor, given: NewPassword, server: TheServer) -> None:
    """The user's other sessions end."""
    await server.accounts.check_password(caller.username, given.old, author.client)
    await server.accounts.change_user(caller.username, {"password": given.new}, author, spare=caller.token_digest)


@router.post("/users", status_code=201)
async def add_user(_: Administrator, author: TheAuthor, user: NewUser, server: TheServer) -> Account:
    return Account.model_validate(
        await server.accounts.add_user(author=author, **user.model_dump()), from_attributes=True
    )


@router.get("/users")
async def list_users(_: Administrator, server: TheServer) -> Users:
    rows = await server.house.database.read(stored.all_users)
    return Users(users=[Account.model_validate(row, from_attributes=True) for row in rows])


@router.patch("/users/{username}")
async def change_user(
    _: Administrator, author: TheAuthor, username: Word, change: UserChange, server: TheServer
) -> Account:
    """It holds at once, for open streams too. A new password signs the user out."""
    user = await server.accounts.change_user(username, change.model_dump(exclude_unset=True), author)
    return Account.model_validate(user, from_attributes=True)


@router.delete("/users/{username}", status_code=204)
async def remove_user(_: Administrator, author: TheAuthor, username: Word, server: TheServer) -> None:
    """With its tokens. The log keeps its name."""
    await server.accounts.remove_user(username, author)


@router.post("/users/{username}/sign-out", status_code=204)
async def sign_user_out(_: Administrator, author: TheAuthor, username: Word, server: TheServer) -> None:
    await server.house.database.write(stored.sign_out_everywhere, username, author)
    await server.accounts.refresh()


def _token(row: TokenRow) -> Token:
    return Token.model_validate(vars(row) | {"id": row.digest[: stored.TOKEN_ID_LENGTH]})


@router.post("/tokens", status_code=201)
async def issue_token(_: Administrator, author: TheAuthor, wanted: NewToken, server: TheServer) -> IssuedToken:
    """For a system. It acts as its user, and outlives changes of password."""
    token, row = await server.accounts.issue(
        wanted.username, "system", wanted.days * 86_400, author, name=wanted.name, confirms=wanted.confirms
    )
    return IssuedToken(token=token, **_token(row).model_dump())


@router.get("/tokens")
async def list_tokens(_: Administrator, server: TheServer) -> Tokens:
    """Those of systems, without their secrets."""
    return Tokens(tokens=[*map(_token, await server.house.database.read(stored.system_tokens))])


@router.delete("/tokens/{token_id}", status_code=204)
async def revoke_token(_: Administrator, author: TheAuthor, token_id: Word, server: TheServer) -> None:
    """Its streams end too."""
    await server.house.database.write(stored.revoke_token, token_id, author)
    await server.accounts.refresh()


@router.get("/audit")
async def read_audit(
    _: Administrator,
    server: TheServer,
    before: Annotated[int | None, Query(ge=0, le=2**53)] = None,
    limit: Annotated[int, Query(ge=1, le=1000)] = 100,
) -> AuditTrail:
    """Sign-ins, and acts on accounts, tokens and rooms, latest first. All other acts are in a room's log."""
    rows = await server.house.database.read(stored.audit_trail, before, limit)
    return AuditTrail(acts=[AuditEntry.model_validate(row, from_attributes=True) for row in rows])
