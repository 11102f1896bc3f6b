"""JSON Merge Patch (RFC 7386), for documents that hold no null."""

from typing import Any

Document = dict[str, Any]


def difference(old: Document, new: Document) -> Document:
    patch: Document = dict.fromkeys(key for key in old if key not in new)
    for key, value in new.items():
        before = old.get(key)
        if before != value:
            patch[key] = difference(before, value) if isinstance(before, dict) and isinstance(value, dict) else value
    return patch


def merge_into(document: Document, patch: Document) -> None:
    """The document shares no mapping with the patch afterwards."""
    for key, value in patch.items():
        if value is None:
            document.pop(key, None)
        elif isinstance(value, dict):
            merge_into(document.setdefault(key, {}), value)
        else:
            document[key] = value
