"""Watching and working a room: its line, state, commands and explanations."""

from typing import Annotated, Literal

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field, StringConstraints

from senalero.assurance.railway import Railway
from senalero.data.catalogue import messages
from senalero.kernel.reasons import Reason, Refusal
from senalero.kernel.units import SECOND, to_ms
from senalero.national.system import Sheet
from senalero.store import recording
from senalero.web.access import Anyone, Operator, TheRoom, TheServer
from senalero.web.problems import language_of, worded
from senalero.web.shapes import Body, RoomState, Seconds, Seq, ToldReason, Word, json_response
from senalero.world.orders import TypeCommand
from senalero.world.plan import Plan, plan_of
from senalero.world.views import state_at

router = APIRouter(prefix="/rooms/{room_id}", tags=["desk"])


class TypedCommand(Body):
    text: Annotated[str, StringConstraints(max_length=200, pattern=r"^[^\x00]*$")] = Field(examples=["I CAL E1 S1/3"])
    desk: Word | None = Field(None, description="By default, the central desk that has the station's zone")


class CommandReply(BaseModel):
    status: Literal["accepted", "confirm"] = Field(description="`confirm`: a special command, which waits for ME")
    seq: int = Field(description="Of the command's entry in the log, and of the patch that shows its effect")


class ProtectionSheet(BaseModel):
    title: str
    facts: list[tuple[str, str]]


class Explanation(BaseModel):
    reasons: list[ToldReason]
    routes: dict[str, list[ToldReason]] = Field(description="For a signal, what stands in the way of each idle route")
    protection: list[ProtectionSheet] = Field(description="What national train protection transmits there")


@router.get("/line", response_model=Plan)
async def read_line(room: TheRoom, server: TheServer) -> Response:
    key = room.loaded.line.id + room.loaded.line.fingerprint + room.loaded.timetable.fingerprint
    if key not in server.plans:
        server.plans[key] = plan_of(room.loaded).model_dump_json(exclude_none=True).encode()
    return Response(server.plans[key], media_type="application/json")


@router.get("/state", response_model=RoomState)
async def read_state(
    room: TheRoom,
    caller: Anyone,
    server: TheServer,
    at: Seconds | None = None,
    seq: Seq | None = None,
    view: Literal["desk"] | None = None,
) -> Response:
    """Now; or from the recording, at a time or just after the event with that `seq`. `view` hides the truth."""
    if at is None and seq is None:
        return json_response(room.state(view or caller.view))
    database, now, time = server.house.database, room.now(), to_ms(at or 0)
    state = (
        await database.read(recording.recorded_state, room.id, view or caller.view, time, seq) if time <= now else None
    )
    if state is None:
        first = await database.read(recording.first_recorded, room.id)
        raise Refusal(Reason("not-recorded", field="at", first=first / SECOND, last=now / SECOND), kind="unknown")
    return json_response(state_at(state, time if seq is None else to_ms(state["time"])))


@router.post("/commands")
async def give_command(caller: Operator, room: TheRoom, command: TypedCommand) -> CommandReply:
    """Stored before it is acknowledged. A refusal is 409, a desk not in control 403, and nonsense 422."""
    seq, status = await room.submit(TypeCommand(command.text, caller.seat(command.desk)), caller.username)
    return CommandReply.model_validate({"status": status, "seq": seq})


@router.get("/explain/{element:path}", response_model=Explanation)
async def explain_element(room: TheRoom, element: str, request: Request) -> Response:
    """Why a signal is at stop or a train waits, or what holds a route, points or a section."""

    def question(railway: Railway) -> tuple[list[Reason], dict[str, list[Reason]], list[tuple[str, Sheet]]]:
        routes = railway.line.routes_from.get(element, [])
        idle = [route.id for route in routes if railway.interlocking.route_state(route) == "idle"]
        sheets = list(railway.national.inspect(element)) if railway.national else []
        return railway.explain(element), {route: railway.explain(route) for route in idle}, sheets

    reasons, routes, sheets = await room.look(question)
    told = {route: [worded(request, reason) for reason in obstacles] for route, obstacles in routes.items()}
    words = messages(language_of(request))
    protection = [
        {
            "title": f"{words[f'protection.{system}']} · {words[f'national.{title}']}",
            "facts": [(words[f"national.{name}"], words.get(f"national.{fact}", fact)) for name, fact in facts.items()],
        }
        for system, (title, facts) in sheets
    ]
    said = [worded(request, reason) for reason in reasons]
    return json_response({"reasons": said, "routes": told, "protection": protection})
