"""The server's side of the workers: one that answers drafts at once, and one that takes proofs in turn."""

import asyncio
import secrets
import sys
from base64 import b64encode
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Literal

import orjson

from senalero.data.catalogue import Language
from senalero.kernel.reasons import Reason, Refusal, invalid

Reply = dict[str, Any]
ProofState = Literal["waiting", "running", "done", "stopped"]
DRAFT_S = 25
_MOST_REPLY_BYTES = 2**28
_MOST_PROOFS = 50


class _Worker:
    def __init__(self) -> None:
        self._process: asyncio.subprocess.Process | None = None
        self.turn = asyncio.Lock()

    async def work(self, job: Reply, hear: Callable[[Reply], None]) -> None:
        """Whatever breaks a job off ends the process too, and the next job starts another."""
        pipe, reply = asyncio.subprocess.PIPE, None
        if not self._process or self._process.returncode is not None:
            command = sys.executable, "-P", "-m", "senalero.workshop"
            self._process = await asyncio.create_subprocess_exec(
                *command, stdin=pipe, stdout=pipe, limit=_MOST_REPLY_BYTES
            )
        assert self._process.stdin and self._process.stdout
        try:
            self._process.stdin.write(orjson.dumps(job) + b"\n")
            while (reply := orjson.loads(await self._process.stdout.readline())) and "refused" not in reply:
                hear(reply)
        except BaseException as failure:
            await self.stop()
            if isinstance(failure, ValueError):
                raise invalid("workshop-failed") from None
            raise
        if reply:
            raise Refusal(*(Reason(each.pop("code"), **each) for each in reply["refused"]), kind="invalid")

    async def stop(self) -> None:
        process, self._process = self._process, None
        if process:
            with suppress(ProcessLookupError):
                process.kill()
            await process.communicate()


@dataclass
class Proof:
    id: str
    kind: str
    line: str
    state: ProofState = "waiting"
    report: Reply = field(default_factory=dict)
    task: asyncio.Task[None] | None = None


class Workshop:
    def __init__(self) -> None:
        self._drafter, self._prover = _Worker(), _Worker()
        self._proofs: dict[str, Proof] = {}

    async def draft(self, name: str, file: bytes, rulebook: str, language: Language, *, add_signals: bool) -> Reply:
        """Of a line file or a railML one."""
        job = {"job": "draft", "name": name, "file": b64encode(file).decode(), "rulebook": rulebook}
        reply: Reply = {}
        try:
            async with self._drafter.turn, asyncio.timeout(DRAFT_S):
                await self._drafter.work(job | {"add_signals": add_signals, "language": language}, reply.update)
        except TimeoutError:
            raise invalid("line-too-large", seconds=DRAFT_S) from None
        return reply

    def prove(self, kind: str, line: str, text: str, station: str | None) -> Proof:
        """Proofs are kept in memory, and the oldest that has ended makes way."""
        if len(self._proofs) >= _MOST_PROOFS:
            if not (old := next((each for each in self._proofs.values() if each.state in ("done", "stopped")), None)):
                raise Refusal(Reason("too-many-proofs", most=_MOST_PROOFS))
            del self._proofs[old.id]
        proof = Proof(secrets.token_hex(8), kind, line)
        job = {"job": kind, "name": line.partition("@")[0], "text": text, "station": station}
        self._proofs[proof.id], proof.task = proof, asyncio.create_task(self._run(proof, job))
        return proof

    def proof(self, proof_id: str) -> Proof:
        if proof_id not in self._proofs:
            raise Refusal(Reason("unknown-proof"), kind="unknown")
        return self._proofs[proof_id]

    async def stop(self, proof: Proof) -> None:
        if proof.task and proof.task.cancel():
            await asyncio.wait([proof.task])
            proof.state = "stopped"

    async def close(self) -> None:
        await asyncio.gather(*map(self.stop, self._proofs.values()))
        await asyncio.gather(self._drafter.stop(), self._prover.stop())

    async def _run(self, proof: Proof, job: Reply) -> None:
        async with self._prover.turn:
            proof.state = "running"
            try:
                await self._prover.work(job, proof.report.update)
                proof.state = "done"
            except Refusal:
                proof.state = "stopped"
