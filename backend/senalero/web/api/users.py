"""Signing in and out, and accounts."""

from typing import Annotated

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, StringConstraints

from senalero.store import accounts as stored
from senalero.web.access import Administrator, Anyone, TheServer, cookie_name, refuse_foreign_pages
from senalero.web.accounts import RIGHTS, SESSION_S, Right, Role
from senalero.web.shapes import Body, Word

router = APIRouter(tags=["accounts"])


class Credentials(Body):
    username: Word
    password: Annotated[str, StringConstraints(max_length=256)]


class NewUser(Body):
    username: Annotated[str, StringConstraints(max_length=64, pattern=r"^\w[\w.@-]*$")]
    password: Annotated[str, StringConstraints(min_length=8, max_length=256)]
    role: Role


class User(BaseModel):
    username: str
    role: str


class Me(User):
    rights: list[Right]


class SignedIn(User):
    token: str


class Users(BaseModel):
    users: list[User]


def give_cookie(request: Request, response: Response, token: str) -> None:
    secure = request.url.scheme == "https" or request.headers.get("x-forwarded-proto") == "https"
    response.set_cookie(cookie_name(request), token, max_age=SESSION_S, httponly=True, samesite="lax", secure=secure)


@router.post("/login")
async def sign_in(credentials: Credentials, request: Request, response: Response, server: TheServer) -> SignedIn:
    """A token for `Authorization: Bearer`, good for 30 days. A browser also gets it as a cookie."""
    refuse_foreign_pages(request)
    client = request.client.host if request.client else ""
    token, caller = await server.accounts.sign_in(credentials.username, credentials.password, client)
    give_cookie(request, response, token)
    return SignedIn(token=token, username=caller.username, role=caller.role)


@router.post("/logout", status_code=204)
async def sign_out(caller: Anyone, request: Request, response: Response, server: TheServer) -> None:
    """Ends the token, and its streams."""
    await server.accounts.sign_out(caller)
    response.delete_cookie(cookie_name(request))


@router.get("/me")
async def who_am_i(caller: Anyone) -> Me:
    return Me(username=caller.username, role=caller.role, rights=list(RIGHTS[caller.role]))


@router.post("/users", status_code=201)
async def add_user(_: Administrator, user: NewUser, server: TheServer) -> User:
    await server.accounts.add_user(user.username, user.password, user.role)
    return User(username=user.username, role=user.role)


@router.get("/users")
async def list_users(_: Administrator, server: TheServer) -> Users:
    rows = await server.house.database.read(stored.all_users)
    return Users(users=[User(username=row.username, role=row.role) for row in rows])
