"""The worker: takes a job from each line of its input, and answers in lines of JSON. It ends with its server."""

import gc
import os
import sys
from base64 import b64decode
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import orjson

from senalero.kernel.reasons import Refusal
from senalero.line.source import UnreadableFile, text_of
from senalero.workshop import proving
from senalero.workshop.drafts import draft
from senalero.world.loading import line_from_text

_MARKS_AND_SPACE = b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n"


def _replies(job: dict[str, Any]) -> Iterator[dict[str, Any]]:
    if job["job"] == "accept":
        yield from proving.accept(line_from_text(job["name"], job["text"]))
    elif job["job"] == "verify":
        yield from proving.verify(line_from_text(job["name"], job["text"]), job["station"])
    elif (raw := b64decode(job["file"])).lstrip(_MARKS_AND_SPACE).startswith((b"<", b"PK\x03")):
        from senalero.exchange.railml import import_railml

        found = import_railml(raw, job["name"], rulebook=job["rulebook"], add_signals=job["add_signals"])
        notes = {
            kind: [each.as_data() for each in getattr(found, kind)] for kind in ("assumed", "left_out", "differences")
        }
        yield {"text": found.text, "notes": notes} | draft(job["name"], found.text, job["language"])
    else:
        text = text_of(raw, job["name"], [])
        yield {"text": text} | draft(job["name"], text, job["language"])


def _say(reply: dict[str, Any]) -> None:
    sys.stdout.buffer.write(orjson.dumps(reply) + b"\n")
    sys.stdout.buffer.flush()


def _main() -> None:
    gc.set_threshold(100_000)
    with suppress(AttributeError):
        os.nice(5)
    for line in sys.stdin.buffer:
        try:
            for reply in _replies(orjson.loads(line)):
                _say(reply)
            _say({})
        except Refusal as refusal:
            _say({"refused": [each.as_data() for each in refusal.reasons]})
        except UnreadableFile as error:
            _say({"refused": [error.as_reason().as_data()]})


with suppress(BrokenPipeError, KeyboardInterrupt):
    _main()
