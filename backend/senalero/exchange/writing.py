"""Writes a line file as an engineer would: one element to a line."""

import json
import re
from collections.abc import Iterator
from textwrap import wrap
from typing import Any

_WIDTH = 120
_PLAIN = re.compile(r"[A-Za-z][A-Za-z0-9'/_.-]*( [A-Za-z0-9'/_.-]+)*")
_NOT_TEXT = {"true", "false", "null", "yes", "no", "on", "off", "y", "n"}
_ONE_TO_A_LINE = {"tracks", "stations", "platforms", "points", "diamonds", "slips", "signals", "joints", "services"}


def write(data: dict[str, Any], remarks: list[str], track_names: dict[str, str]) -> str:
    """`remarks` head the file, and a track is followed by the name that it had."""
    head = [
        line for each in remarks for line in wrap(each, _WIDTH, initial_indent="# ", subsequent_indent="#   ") or ["#"]
    ]
    return "\n".join([*head, *_block(data, "", track_names, named=False), ""])


def _block(data: dict[str, Any], indent: str, track_names: dict[str, str], *, named: bool) -> Iterator[str]:
    for key, value in data.items():
        if value in ({}, []):
            continue
        start, flow = f"{indent}{_flow(key)}:", _flow(value)
        remark = f" # {track_names[key]}" if named and key in track_names else ""
        fits = len(start) + len(flow) < _WIDTH
        if isinstance(value, dict) and (key in _ONE_TO_A_LINE or not fits):
            yield start + remark
            yield from _block(value, indent + "  ", track_names, named=key == "tracks")
        elif isinstance(value, list) and isinstance(value[0], dict):
            yield start
            yield from (f"{indent}  - {_flow(each)}" for each in value)
        elif isinstance(value, list) and not fits:
            yield start
            yield from wrap(
                flow, _WIDTH, initial_indent=indent + "  ", subsequent_indent=indent + "   ", break_on_hyphens=False
            )
        else:
            yield f"{start} {flow}{remark}"


def _flow(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_flow(key)}: {_flow(each)}" for key, each in value.items() if each != []) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_flow, value)) + "]"
    if isinstance(value, str) and _PLAIN.fullmatch(value) and value.lower() not in _NOT_TEXT:
        return value
    return json.dumps(int(value) if isinstance(value, float) and value.is_integer() else value, ensure_ascii=False)
