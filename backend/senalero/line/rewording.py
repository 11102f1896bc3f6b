"""What the YAML parser and Pydantic find wrong, as a problem and a remedy in the author's terms."""

from collections.abc import Collection, Sequence
from difflib import get_close_matches
from functools import cache
from typing import Any

from pydantic import BaseModel
from pydantic_core import ErrorDetails
from ruamel.yaml.error import MarkedYAMLError

from senalero.data.phrases import mistake, say

Schema = dict[str, Any]

_YAML_SLIPS = {
    "found character '\\t'": ("yaml-tab", False),
    "mapping values are not allowed": ("yaml-colon", False),
    "expected <block end>": ("yaml-indentation", False),
    "expected ',' or": ("yaml-bracket", False),
    "could not find expected ':'": ("yaml-no-colon", True),
    "found unexpected end of stream": ("yaml-quote", True),
}
"""By the parser's words: our code, and whether the slip lies where the construct began."""

_WANTED = {
    "float": "number",
    "finite": "number",
    "int": "whole-number",
    "bool": "true-or-false",
    "string_type": "one-value",
    "list": "list",
    "tuple": "list",
    "model": "pairs",
    "dict": "pairs",
}
_LIMITS = {
    "greater_than_equal": ("at-least", "ge"),
    "greater_than": ("more-than", "gt"),
    "less_than_equal": ("at-most", "le"),
    "less_than": ("less-than", "lt"),
    "too_short": ("more-items", "min_length"),
    "too_long": ("fewer-items", "max_length"),
    "string_too_short": ("longer-text", "min_length"),
    "string_too_long": ("shorter-text", "max_length"),
    "string_pattern_mismatch": ("pattern", "pattern"),
    "literal_error": ("choices", "expected"),
}


def bad_yaml(error: MarkedYAMLError) -> tuple[int, str, str]:
    """With its line."""
    slips = (slip for words, slip in _YAML_SLIPS.items() if words in str(error.problem))
    code, is_at_start = next(slips, ("yaml", False))
    found = error.problem_mark.line + 1 if error.problem_mark else 1
    opened = error.context_mark.line + 1 if error.context_mark else found
    return opened if is_at_start else found, *mistake(code, why=error.problem, opened=opened)


def keys_of(detail: ErrorDetails) -> tuple[str | int, ...]:
    """Without the name that Pydantic gives to a member of a union."""
    return tuple(part for part in detail["loc"] if not str(part).startswith(("constrained-", "literal[")))


def reworded(detail: ErrorDetails, model: type[BaseModel]) -> tuple[str, str]:
    kind, given, where = detail["type"], detail["input"], detail["loc"]
    if kind in ("missing", "extra_forbidden"):
        problem = say("mistake.missing" if kind == "missing" else "mistake.unknown-key")
        keys = _keys_at(model, where[:-1])
        if len(where) > 2 and where[-2] in keys and where[-2] not in _keys_at(model, where[:-2]):
            return problem, say("remedy.indent-further", key=where[-2])
        return problem, _to_add(keys.get(where[-1], {})) if kind == "missing" else _instead(detail, keys, model)
    if not isinstance(given, str):
        return say("mistake.wrong-shape"), _remedy(detail)
    if given:
        return say("mistake.cannot-be", given=repr(given[:40])), _remedy(detail)
    return say("mistake.empty"), say("remedy.fill-in") if kind in ("model_type", "dict_type") else _remedy(detail)


@cache
def _schema(model: type[BaseModel]) -> Schema:
    return model.model_json_schema()


def _keys_at(model: type[BaseModel], where: Sequence[str | int]) -> dict[str | int, Schema]:
    """Those that the entry there may have."""

    def resolved(part: Schema) -> Schema:
        part = part.get("anyOf", [part])[0]
        return _schema(model)["$defs"][part["$ref"].rpartition("/")[2]] if "$ref" in part else part

    part = resolved(_schema(model))
    for key in where:
        inner = part.get("properties", {}).get(key) or part.get("items") or part.get("additionalProperties")
        part = resolved(inner) if isinstance(inner, dict) else {}
    return dict(part.get("properties", {}))


def _to_add(wanted: Schema) -> str:
    choices = ", ".join(map(str, wanted.get("enum", ())))
    return say("remedy.add-one-of", known=choices) if choices else say("remedy.add-it")


def _instead(detail: ErrorDetails, keys: Collection[str | int], model: type[BaseModel]) -> str:
    key, known = str(detail["loc"][-1]), [*map(str, keys)]
    # Within braces a comma ends a value, and a colon needs a space after it to end a key.
    if not detail["input"] and key.isdigit():
        return say("remedy.quote-the-comma")
    if not detail["input"] and ":" in key:
        return say("remedy.space-after-colon")
    if close := get_close_matches(key, known, n=1, cutoff=0.7):
        return say("remedy.did-you-mean", close=close[0])
    if any(key in part.get("properties", ()) for part in (_schema(model), *_schema(model).get("$defs", {}).values())):
        return say("remedy.misplaced-key")
    return say("remedy.keys-here", known=", ".join(known)) if known else say("remedy.remove-it")


def _remedy(detail: ErrorDetails) -> str:
    kind, context = detail["type"], detail.get("ctx", {})
    if kind in _LIMITS:
        code, fact = _LIMITS[kind]
        limit = str(context[fact]).removesuffix(".0")
        return say(f"remedy.{code}", limit=limit, limit_es=limit.replace(" or ", " o "))
    if wanted := next((code for start, code in _WANTED.items() if kind.startswith(start)), ""):
        return say(f"remedy.{wanted}")
    told: str = context["error"].args[0] if kind == "value_error" else detail["msg"]
    return told if told[0].isupper() else told[0].upper() + told[1:]
