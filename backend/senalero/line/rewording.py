"""What the YAML parser and Pydantic find wrong, as a problem and a remedy in the author's terms."""

from difflib import get_close_matches

from pydantic import BaseModel
from pydantic_core import ErrorDetails
from ruamel.yaml.error import MarkedYAMLError

from senalero.data.phrases import mistake, say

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


def reworded(detail: ErrorDetails, model: type[BaseModel]) -> tuple[str, str]:
    kind, given = detail["type"], detail["input"]
    if kind == "missing":
        return mistake("missing")
    if kind == "extra_forbidden":
        return say("mistake.unknown-key"), _instead_of(str(detail["loc"][-1]), given, model)
    if not isinstance(given, str):
        return say("mistake.wrong-shape"), _remedy(detail)
    return say("mistake.cannot-be", given=repr(given[:40])) if given else say("mistake.empty"), _remedy(detail)


def _instead_of(key: str, value: object, model: type[BaseModel]) -> str:
    # Within braces a comma ends a value, and a colon needs a space after it to end a key.
    if not value and key.isdigit():
        return say("remedy.quote-the-comma")
    if not value and ":" in key:
        return say("remedy.space-after-colon")
    schema = model.model_json_schema()
    keys = {each for part in (schema, *schema.get("$defs", {}).values()) for each in part.get("properties", ())}
    if key in keys:
        return say("remedy.misplaced-key")
    close = get_close_matches(key, sorted(keys), n=1)
    return say("remedy.did-you-mean", close=close[0]) if close else say("remedy.remove-it")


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
