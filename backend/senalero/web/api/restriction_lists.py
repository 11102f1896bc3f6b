"""Restrictions as lists: filtered, with their history, exported, printed and imported (NAS 840 annex 4, 2.6.4)."""

import asyncio
from contextlib import nullcontext
from datetime import UTC, datetime
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import HTMLResponse
from pydantic import BaseModel, Field

from senalero.control.restrictions import TsrState
from senalero.data.catalogue import Language, messages
from senalero.exchange.restriction_lists import Remark, read_list
from senalero.exchange.sheets import folded
from senalero.kernel.reasons import Reason, Refusal
from senalero.kernel.units import SECOND, moment, time_of_day, to_ms
from senalero.line.desks import stations_along
from senalero.line.model import Line
from senalero.line.places import Places
from senalero.rooms.room import Room
from senalero.store import history
from senalero.web.access import Restrictor, Server, TheRoom, TheServer
from senalero.web.api.restrictions import FromDesk, TsrReply, must_confirm, rejection_alarms, reply_of
from senalero.web.problems import language_of, problem_response, worded
from senalero.web.shapes import FILE, FILE_BODY, XLSX, TsrFacts, Word, json_response, table_response
from senalero.web.templating import templates
from senalero.world.orders import AuthoriseTsrs, ImportTsrs, NoteRejection

router = APIRouter(prefix="/rooms/{room_id}/tsrs", tags=["restrictions"])

Record = dict[str, Any]
_IN_FORCE = ("active", "removing")
_GROUPS = {"in-force": _IN_FORCE, "unfinished": ("proposed", *_IN_FORCE)}


class TsrHistoryStep(BaseModel):
    state: TsrState
    time: float
    at: float = Field(description="Unix time")
    actor: str
    source: str = Field(description="A desk, a detector, or API")


class TsrRecord(TsrReply):
    stretch_start: str = Field(description="The station whose track it begins on")
    stretch_end: str
    history: list[TsrHistoryStep]


class Tsrs(BaseModel):
    tsrs: list[TsrRecord]
    total: int = Field(description="Before `limit` is applied")


class Filters(BaseModel):
    state: TsrState | Literal["", "all", "in-force", "unfinished"] = ""
    track: Word | None = None
    station: Word | None = None
    text: Word | None = Field(None, description="In its cause, its remarks, or who is responsible")


class Page(Filters):
    limit: int | None = Field(None, ge=1, le=1_000_000, description="Only the latest so many")


class Export(Filters):
    format: Literal["csv", "xlsx", "html"] = "csv"
    language: Language | None = Field(None, description="`es` gives semicolons and decimal commas")


class RowRemark(BaseModel):
    sheet: str | None = None
    row: int
    column: str
    code: str
    detail: str


class ImportedTsr(TsrFacts):
    id: str | None = Field(None, description="Not in a dry run")
    seq: int | None = None


class ImportedTsrs(BaseModel):
    tsrs: list[ImportedTsr]
    errors: list[RowRemark]
    skipped: list[RowRemark] = Field(description="Rows that were left out")
    notes: list[RowRemark] = Field(description="What to know of rows that were taken")


class DecidedTsrs(BaseModel):
    tsrs: list[TsrReply]


def _record(line: Line, places: Places, steps: list[history.Row]) -> Record:
    last = steps[-1]
    record = {
        key: last[key] for key in ("seq", "state", "track", "pk_start", "pk_end", "speed", "cause", "responsible")
    }
    track = line.tracks.get(last["track"])
    for end in ("start", "end"):
        pk = last[f"pk_{end}"]
        record[f"stretch_{end}"] = (
            places.stretch_at(track.id, pk) if track and track.pk_start <= pk <= track.pk_end else ""
        )
    past = [
        {
            "state": s["state"],
            "time": s["time"] / SECOND,
            "at": s["recorded_at"],
            "actor": s["actor"],
            "source": s["source"],
        }
        for s in steps
    ]
    return {"id": str(last["tsr"]), **record, **last["details"], "history": past}


async def _find(server: Server, room: Room, wanted: Filters, limit: int | None = None) -> tuple[list[Record], int]:
    line, live = room.loaded.line, room.audience.states["desk"]["tsrs"]
    states = _GROUPS.get(wanted.state) or (() if wanted.state in ("", "all") else (wanted.state,))
    numbers = {*map(int, live)} if states and set(states) <= set(_GROUPS["unfinished"]) else None
    histories = await server.house.database.read(history.tsr_histories, room.id, numbers)

    def matches(last: history.Row) -> bool:
        words = " ".join((last["cause"], last["responsible"], last["details"].get("remarks", "")))
        span = last["track"], last["pk_start"], last["pk_end"]
        return (
            (not states or last["state"] in states)
            and wanted.track in (None, last["track"])
            and (not wanted.text or folded(wanted.text) in folded(words))
            and (not wanted.station or (span[0] in line.tracks and wanted.station in stations_along(line, *span)))
        )

    def chosen() -> tuple[list[Record], int]:
        found, places = [steps for steps in histories if matches(steps[-1])], Places(line)
        return [_record(line, places, steps) for steps in found[-(limit or len(found)) :]], len(found)

    return await asyncio.to_thread(chosen)


@router.get("", response_model=Tsrs)
async def list_tsrs(room: TheRoom, server: TheServer, query: Annotated[Page, Query()]) -> Response:
    """Every one that there has been, oldest first, unless it is filtered."""
    tsrs, total = await _find(server, room, query, query.limit)
    return json_response({"tsrs": tsrs, "total": total})


def _table(line: Line, records: list[Record], language: Language, *, with_history: bool) -> list[list[str | float]]:
    words = messages(language)
    table: list[list[str | float]] = [
        [*";".join([words["tsr.headings"], *[words["tsr.history-headings"]] * with_history]).split(";")]
    ]
    for tsr in records:
        imposed, removed = (
            next((s for s in tsr["history"] if s["state"] == each), None) for each in ("active", "removed")
        )
        start, end = (line.names.get(tsr[key], tsr[key]) for key in ("stretch_start", "stretch_end"))
        planned = [moment(tsr[key]) if key in tsr else "" for key in ("planned_start", "planned_end")]
        row = [int(tsr["id"]), _date(imposed), tsr["pk_start"], start, tsr["pk_end"], end, tsr["speed"], tsr["track"]]
        row += [
            tsr["cause"],
            tsr["responsible"],
            tsr.get("remarks", ""),
            words[f"release.{tsr.get('release', 'tail')}"],
        ]
        row += [*planned, "-".join(time_of_day(to_ms(each)) for each in tsr.get("daily", ()))]
        by = [f"{step['source']} · {step['actor']}" if step else "" for step in (imposed, removed)]
        table.append([*row, words[f"tsr_state.{tsr['state']}"], *([_date(removed), *by] if with_history else [])])
    return table


def _date(step: Record | None) -> str:
    return f"{datetime.fromtimestamp(step['at'], UTC):%Y-%m-%d %H:%M:%S} UTC" if step else ""


@router.get(
    "/export",
    response_class=Response,
    responses={200: {"content": dict.fromkeys(("text/csv", XLSX, "text/html"), FILE)}},
)
async def export_tsrs(
    room: TheRoom, server: TheServer, request: Request, query: Annotated[Export, Query()]
) -> Response:
    """Those in force, unless `state` says otherwise. `all` gives the history, and `html` a page to print."""
    line, language, query.state = room.loaded.line, query.language or language_of(request), query.state or "in-force"
    records, _ = await _find(server, room, query)
    # A file is headed as the norm heads it, whoever asks.
    headed_in: Language = language if query.format == "html" else "es"
    table = await asyncio.to_thread(_table, line, records, headed_in, with_history=query.state in ("all", "removed"))
    if query.format == "html":
        page = templates().get_template("restrictions.html")
        shown = {"language": language, "texts": messages(language), "time": moment(room.now() / SECOND)}
        return HTMLResponse(await asyncio.to_thread(page.render, line=line.name, table=table, **shown))
    return await asyncio.to_thread(
        table_response, table, f"ltv-{room.id}", query.format, decimal_comma=language == "es"
    )


def _worded(request: Request, remarks: list[Remark]) -> list[dict[str, Any]]:
    return [
        ({"sheet": each.sheet} if each.sheet else {})
        | {"row": each.row, "column": each.column, "code": each.reasons[0].code}
        | {"detail": " ".join(worded(request, reason)["detail"] for reason in each.reasons)}
        for each in remarks
    ]


@router.post("/import", response_model=ImportedTsrs, openapi_extra=FILE_BODY)
async def import_tsrs(
    caller: Restrictor, room: TheRoom, request: Request, dry_run: bool = False, desk: Word | None = None
) -> Response:
    """The body is a CSV, XLSX or JSON file. Its rows wait as proposals for `authorise`.

    If any row is bad the reply is 422 with `errors`, and nothing is stored.
    """
    live = room.audience.states["desk"]["tsrs"].items()
    entered = {(tsr["track"], tsr["pk_start"], tsr["pk_end"], tsr["speed"]): number for number, tsr in live}
    found = await asyncio.to_thread(read_list, await request.body(), room.loaded.line, caller.username, entered)
    told = {name: _worded(request, getattr(found, name)) for name in ("errors", "skipped", "notes")}
    if found.errors:
        reason = Reason("bad-rows", count=len(found.errors))
        if not dry_run:
            await room.submit(NoteRejection(reason.as_data()), caller.username)
        return problem_response(request, 422, reason, headers=None, tsrs=[], **told)
    if dry_run or not found.rows:
        rows = [{"state": "proposed", "origin": "import", **each.facts()} for each in found.rows]
        return json_response({"tsrs": rows, **told})
    async with rejection_alarms(room, caller):
        seq, tsrs = await room.submit(ImportTsrs(found.rows, caller.seat(desk)), caller.username)
    assert isinstance(tsrs, list)
    return json_response({"tsrs": [reply_of(tsr, seq) for tsr in tsrs], **told})


def _add_decision(name: str, description: str) -> None:
    @router.post(f"/{name}", name=f"{name}_tsrs", description=description, response_model=DecidedTsrs)
    async def decide(caller: Restrictor, room: TheRoom, at: FromDesk | None = None) -> Response:
        if name == "authorise":
            must_confirm(caller)
        order = AuthoriseTsrs(caller.seat(at.desk if at else None), discard=name == "discard")
        async with rejection_alarms(room, caller) if name == "authorise" else nullcontext():
            seq, tsrs = await room.submit(order, caller.username)
        assert isinstance(tsrs, list)
        return json_response({"tsrs": [reply_of(tsr, seq) for tsr in tsrs]})


_add_decision("authorise", "Puts in force the imported restrictions that this desk controls.")
_add_decision("discard", "Cancels the imported restrictions that are still waiting.")


@router.get("/{tsr_id}", response_model=TsrRecord)
async def read_tsr(room: TheRoom, server: TheServer, tsr_id: str) -> Response:
    """With its history, also once it is finished."""
    number = int(tsr_id) if tsr_id.isascii() and tsr_id.isdigit() and len(tsr_id) < 16 else 0
    for steps in await server.house.database.read(history.tsr_histories, room.id, {number}):
        return json_response(_record(room.loaded.line, Places(room.loaded.line), steps))
    raise Refusal(Reason("unknown-tsr", tsr=tsr_id), kind="unknown")
