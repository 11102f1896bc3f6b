"""What a later interface has taken from an earlier one. Each function yields one line for each loss."""

_FLOORS = ("minimum", "exclusiveMinimum", "minLength", "minItems")
_CEILINGS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems")


def in_openapi(old, new):
    for path, methods in old["paths"].items():
        for method, was in methods.items():
            where, now = f"{method.upper()} {path}", new["paths"].get(path, {}).get(method)
            if now is None:
                yield f"{where} is gone"
                continue
            if now["operationId"] != was["operationId"] or ("security" in now and "security" not in was):
                yield f"{where} has another name, or now needs a sign-in"
            yield from Schemas(old, new, is_input=True).compare(where, _request(was), _request(now))
            yield from Schemas(old, new, is_input=False).compare(where, _replies(was), _replies(now))


def in_file_schema(where, old, new):
    return Schemas(old, new, is_input=True).compare(where, old, new)


def in_data(where, old, new):
    """A later answer may say more, and may word a `detail` anew."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old.keys() - {"detail"}:
            yield from in_data(f"{where}.{key}", old[key], new[key]) if key in new else [f"{where}.{key} is gone"]
    elif isinstance(old, list) and isinstance(new, list):
        later = iter(new)
        for index, item in enumerate(old):
            if not any(not any(in_data("", item, each)) for each in later):
                yield f"{where}[{index}] is gone or changed: {item}"
                return
    elif old != new:
        yield f"{where} was {old!r} and is {new!r}"


def _object(properties, required=()):
    return {"type": "object", "properties": properties, "required": list(required)}


def _content(holder):
    return _object({media: each.get("schema", {}) for media, each in holder.get("content", {}).items()})


def _request(operation):
    body = operation.get("requestBody", {})
    given = {f"{each['in']} {each['name']}": each for each in operation.get("parameters", ())}
    required = [name for name, each in (given | {"body": body}).items() if each.get("required")]
    return _object({name: each["schema"] for name, each in given.items()} | {"body": _content(body)}, required)


def _replies(operation):
    return _object({status: _content(reply) for status, reply in operation["responses"].items()})


class Schemas:
    """An input must take all that it took. A reply must hold all that it held, and may gain fields and words."""

    def __init__(self, old_root, new_root, *, is_input):
        self._old_root, self._new_root, self._is_input, self._open = old_root, new_root, is_input, []

    def compare(self, where, old, new):
        if self._is_input and "default" in old and old["default"] != new.get("default"):
            yield f"{where} has another default"
        pair = old.get("$ref"), new.get("$ref")
        if all(pair) and pair in self._open:
            return
        self._open.append(pair)
        were, are = _choices(self._old_root, old), _choices(self._new_root, new)
        for was in were:
            yield from min((list(self._compare_plain(where, was, now)) for now in are), key=len)
        if not self._is_input and all("type" in each for each in were):
            for kind in {each.get("type") for each in are} - {each["type"] for each in were}:
                yield f"{where} may now be {kind}"
        self._open.pop()

    def _compare_plain(self, where, old, new):
        kinds = old.get("type"), new.get("type")
        if kinds[0] != kinds[1] and not (self._is_input and (kinds[1] is None or kinds == ("integer", "number"))):
            yield f"{where} was {kinds[0]} and is {kinds[1]}"
            yield f"{where} has lost its meaning"
            return
        if (words := _words(new)) and (lost := [word for word in _words(old) or ["any other"] if word not in words]):
            yield f"{where} has lost {lost}"
        if self._is_input:
            yield from (f"{where} has a stricter {limit}" for limit in _tightened(old, new))
        needed, needs = set(old.get("required", ())), set(new.get("required", ()))
        for name in sorted(needs - needed if self._is_input else needed - needs):
            yield f"{where}.{name} is now {'required' if self._is_input else 'optional'}"
        for name, was in old.get("properties", {}).items():
            now = new.get("properties", {}).get(name)
            yield from [f"{where}.{name} is gone"] if now is None else self.compare(f"{where}.{name}", was, now)
        for inner in ("items", "additionalProperties"):
            if isinstance(old.get(inner), dict) and isinstance(new.get(inner), dict):
                yield from self.compare(f"{where}[]", old[inner], new[inner])
        for index, pair in enumerate(zip(old.get("prefixItems", ()), new.get("prefixItems", ()), strict=False)):
            yield from self.compare(f"{where}[{index}]", *pair)


def _choices(root, schema):
    if "$ref" in schema:
        target = root
        for step in schema["$ref"].split("/")[1:]:
            target = target[step]
        return _choices(root, target)
    several = schema.get("anyOf") or schema.get("oneOf")
    return [choice for each in several for choice in _choices(root, each)] if several else [schema]


def _words(schema):
    return [schema["const"]] if "const" in schema else schema.get("enum")


def _tightened(old, new):
    yield from (name for name in _FLOORS if name in new and (name not in old or new[name] > old[name]))
    yield from (name for name in _CEILINGS if name in new and (name not in old or new[name] < old[name]))
    if new.get("pattern", old.get("pattern")) != old.get("pattern"):
        yield "pattern"
