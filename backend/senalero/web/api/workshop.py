"""The line workshop: checking a draft, storing lines with their versions, and proving them."""

import asyncio
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field

from senalero.data import built_in
from senalero.kernel.reasons import Reason, Refusal, invalid
from senalero.line.source import FileMistakes, Mistake
from senalero.rooms.lines import KIND
from senalero.store import uploads
from senalero.web.access import Server, TheAuthor, TheServer, Trainer
from senalero.web.api import counterexamples
from senalero.web.problems import language_of, mistakes_refused, worded
from senalero.web.shapes import FILE, FILE_BODY, Body, Open, Slug, ToldReason, Word, json_response
from senalero.workshop.workers import Proof, ProofState

router = APIRouter(tags=["workshop"])
router.include_router(counterexamples.router)

_YAML: dict[int | str, dict[str, Any]] = {200: {"content": {"application/yaml": FILE}}}


class LineUpload(BaseModel):
    name: Slug = "draft"
    rulebook: Word = Field("adif", description="For a railML file")
    add_signals: bool = Field(False, description="For a railML file: place the signals that it lacks")
    dry_run: bool = Field(False, description="Stores nothing, and gives mistakes and the drawing instead of refusing")


class Draft(BaseModel):
    text: str = Field(description="The line file")
    errors: list[Mistake] = Field(description="In the caller's language")
    warnings: list[Mistake]
    notes: dict[str, list[ToldReason]] = Field(description="Of a railML file: `assumed`, `left_out` and `differences`")
    picture: dict[str, Any] | None = Field(
        description="`plan`, `state` at rest, and the `places` of elements in the text"
    )
    with_traffic: str | None = Field(description="Of a line with no timetable: its text with a few trains added")
    version: int | None = None


class StoredLine(BaseModel):
    name: str
    version: int
    title: str
    actor: str
    at: float


class LineList(BaseModel):
    stored: list[StoredLine] = Field(description="Every version")
    built_in: list[str]
    patterns: list[str]
    rulebooks: list[str]


class NewProof(Body):
    kind: Literal["accept", "verify"]
    line: Word
    station: Word | None = Field(None, description="For `verify`: only its routes")


class ProofReport(Open):
    id: str
    kind: str
    line: str
    state: ProofState
    done: int = 0
    total: int = 0
    passed: bool | None = None
    failures: list[dict[str, str]] = Field([])
    counterexamples: list[dict[str, Any]] = Field([], description="The ten shortest")


def _told(proof: Proof, request: Request) -> ProofReport:
    report = {key: value for key, value in proof.report.items() if key != "recordings"}
    report["failures"] = report.get("failures", {}).get(language_of(request), [])
    return ProofReport(id=proof.id, kind=proof.kind, line=proof.line, state=proof.state, **report)


def _file(name: str, text: str) -> Response:
    disposition = {"Content-Disposition": f'attachment; filename="{name}.yaml"'}
    return Response(text, media_type="application/yaml", headers=disposition)


async def _text(server: Server, reference: str) -> str:
    return await asyncio.to_thread(server.house.lines.text, reference)


@router.get("/lines")
async def list_lines(_: Trainer, server: TheServer) -> LineList:
    rows = await server.house.database.read(uploads.versions, KIND)
    stored = [StoredLine(name=r.name, version=r.version, title=r.line, actor=r.actor, at=r.at) for r in rows]
    own = {kind: list(built_in(kind)) for kind in ("patterns", "rulebooks")}
    return LineList(stored=stored, built_in=list(built_in("lines")), **own)


@router.post("/lines/import", openapi_extra=FILE_BODY, response_model=Draft)
async def upload_line(
    _: Trainer, author: TheAuthor, server: TheServer, request: Request, query: Annotated[LineUpload, Query()]
) -> Response:
    """The body is a line file or railML. A name used again gets a new version; rooms keep the one that they run."""
    if query.rulebook not in (rulebooks := built_in("rulebooks")):
        raise invalid("not-a-choice", field="rulebook", known=", ".join(rulebooks))
    file, language = await request.body(), language_of(request)
    found = await server.workshop.draft(query.name, file, query.rulebook, language, add_signals=query.add_signals)
    notes = found.get("notes", {})
    found["notes"] = {kind: [worded(request, Reason(r.pop("code"), **r)) for r in notes[kind]] for kind in notes}
    if not query.dry_run:
        with mistakes_refused():
            if found["errors"]:
                raise FileMistakes([Mistake(**each) for each in found["errors"]], [])
        title = found["picture"]["plan"]["name"]
        found |= {"version": await server.house.lines.store(query.name, title, found["text"], author), "picture": None}
    return json_response(found)


@router.get("/lines/{name}", response_class=Response, responses=_YAML)
async def download_line(_: Trainer, server: TheServer, name: Word) -> Response:
    """NAME@2 is an earlier version."""
    if not (reference := server.house.lines.reference(name)):
        raise Refusal(Reason("unknown-file", given=name), kind="unknown")
    return _file(name.partition("@")[0], await _text(server, reference))


@router.delete("/lines/{name}", status_code=204)
async def remove_line(_: Trainer, author: TheAuthor, server: TheServer, name: Slug) -> None:
    """With all its versions, once no room runs it and no exercise names it."""
    await server.house.lines.remove(name, author)
    server.house.stock.forget()


@router.get("/patterns/{name}", response_class=Response, responses=_YAML)
async def download_pattern(_: Trainer, name: Slug) -> Response:
    """A small line to start from."""
    if not (path := built_in("patterns").get(name)):
        raise Refusal(Reason("unknown-file", given=name), kind="unknown")
    return _file(name, path.read_text(encoding="utf-8"))


@router.post("/proofs", status_code=202)
async def start_proof(_: Trainer, server: TheServer, request: Request, given: NewProof) -> ProofReport:
    """Proofs take turns in one process of low priority. Ask for its report until it is `done`."""
    reference = server.house.lines.known(given.line)
    if given.station:
        with mistakes_refused():
            stations = (await asyncio.to_thread(server.house.lines.load, reference)).line.stations
        if given.station not in stations:
            raise invalid("not-a-choice", field="station", known=", ".join(stations))
    return _told(server.workshop.prove(given.kind, reference, await _text(server, reference), given.station), request)


@router.get("/proofs/{proof_id}")
async def read_proof(_: Trainer, server: TheServer, request: Request, proof_id: Word) -> ProofReport:
    return _told(server.workshop.proof(proof_id), request)


@router.delete("/proofs/{proof_id}", status_code=204)
async def stop_proof(_: Trainer, server: TheServer, proof_id: Word) -> None:
    await server.workshop.stop(server.workshop.proof(proof_id))
