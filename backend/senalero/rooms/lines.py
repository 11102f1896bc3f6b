"""The lines that a server can run: the built-in ones, and each version of those that trainers have stored."""

import re
from functools import lru_cache

from senalero.data import built_in
from senalero.kernel.reasons import Reason, Refusal, invalid
from senalero.line.load import LoadedLine
from senalero.store import history, uploads
from senalero.store.accounts import Author
from senalero.store.database import Database
from senalero.world.loading import line_from_text, load_line

KIND = "line"
_VERSIONED = re.compile(r"([\w-]+)@([1-9]\d{0,8})", re.ASCII)
_KEPT = 16


class Lines:
    """A room holds its line's reference: a built-in name, a file's path, or NAME@VERSION."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self.loaded: dict[str, LoadedLine] = {}
        self.latest: dict[str, int] = {}
        self._versions: set[tuple[str, int, float]] = set()
        self._stored = lru_cache(_KEPT)(self._read)

    async def catch_up(self) -> bool:
        """With what any node has stored. Says whether a version has gone, whose number may be used again."""
        rows, before = await self._database.read(uploads.versions, KIND), self._versions
        self._versions = {(row.name, row.version, row.at) for row in rows}
        self.latest = {row.name: row.version for row in rows}
        return not before <= self._versions

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys([*built_in("lines"), *self.latest]))

    def reference(self, name: str) -> str | None:
        """A stored line's name alone means its latest version."""
        if (parts := _VERSIONED.fullmatch(name)) and int(parts[2]) <= self.latest.get(parts[1], 0):
            return name
        return f"{name}@{self.latest[name]}" if name in self.latest else name if name in built_in("lines") else None

    def known(self, name: str) -> str:
        if not (reference := self.reference(name)):
            raise invalid("unknown-line", field="line", given=name, known=", ".join(self.names))
        return reference

    def load(self, reference: str) -> LoadedLine:
        """It may take seconds, so not on the event loop."""
        if _VERSIONED.fullmatch(reference):
            return self._stored(reference, self.text(reference))
        if reference not in self.loaded:
            self.loaded[reference] = load_line(reference)
        return self.loaded[reference]

    def text(self, reference: str) -> str:
        if parts := _VERSIONED.fullmatch(reference):
            return self._database.look(uploads.text_of, KIND, parts[1], int(parts[2]))
        return built_in("lines")[reference].read_text(encoding="utf-8")

    async def store(self, name: str, title: str, text: str, author: Author) -> int:
        """Returns its version. The same text again makes no new one."""
        if name in built_in("lines"):
            raise Refusal(Reason("built-in-line", field="name", given=name))
        if (row := await self._database.read(uploads.latest, KIND, name)) and row.text == text:
            return row.version
        version = await self._database.write(uploads.add, KIND, name, title, text, author)
        await self.catch_up()
        return version

    async def remove(self, name: str, author: Author) -> None:
        for row in await self._database.read(history.all_rooms):
            if row.line.startswith(f"{name}@"):
                raise Refusal(Reason("line-in-use", room=row.id))
        for exercise in await self._database.read(uploads.listed, "exercise"):
            if exercise.line.partition("@")[0] == name:
                raise Refusal(Reason("line-has-exercise", given=exercise.name))
        if not await self._database.write(uploads.remove, KIND, name, author):
            raise Refusal(Reason("unknown-file", given=name), kind="unknown")
        self.latest.pop(name, None)

    def _read(self, reference: str, text: str) -> LoadedLine:
        return line_from_text(reference.partition("@")[0], text)
