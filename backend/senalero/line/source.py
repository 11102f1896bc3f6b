"""Reads a YAML file as people save it, remembers the line of every value, and collects mistakes against them."""

from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.nodes import MappingNode, Node, SequenceNode

from senalero.data.catalogue import Language
from senalero.data.phrases import mistake, say, translated
from senalero.kernel.reasons import Reason
from senalero.kernel.texts import decode
from senalero.line.rewording import bad_yaml, keys_of, reworded

MOST_BYTES = 4_000_000
MOST_VALUES = 1_000_000
MOST_DEPTH = 20

Where = tuple[str | int, ...]
Model = TypeVar("Model", bound=BaseModel)


@dataclass(frozen=True)
class Mistake:
    file: str
    line: int
    element: str
    problem: str
    remedy: str

    def __str__(self) -> str:
        element = f" {self.element}:" if self.element else ""
        return f"{self.file}:{self.line}:{element} {self.problem}. {self.remedy}."

    def said_in(self, language: Language) -> "Mistake":
        return replace(self, problem=translated(self.problem, language), remedy=translated(self.remedy, language))

    def as_reason(self) -> Reason:
        spanish = {"why_es": translated(self.problem, "es"), "remedy_es": translated(self.remedy, "es")}
        return Reason("file-mistake", row=self.line, key=self.element, why=self.problem, remedy=self.remedy, **spanish)


class UnreadableFile(Exception):
    """There is no text to check."""

    def as_reason(self) -> Reason:
        return Reason("unreadable-file", why=str(self), why_es=translated(self.args[0], "es"))


class FileMistakes(Exception):
    def __init__(self, errors: list[Mistake], warnings: list[Mistake]) -> None:
        super().__init__("\n".join(map(str, errors)))
        self.errors, self.warnings = errors, warnings


def one_of(wanted: object, known: Any) -> str:
    """A remedy for a name that is not among the known ones."""
    names = list(dict.fromkeys(map(str, known)))
    if close := get_close_matches(str(wanted), names, n=1, cutoff=0.7):
        return say("remedy.did-you-mean", close=close[0])
    return say("remedy.one-of", known=", ".join(names[:20])) if names else say("remedy.define-it")


def read_text(path: Path, warnings: list[Mistake]) -> str:
    try:
        with path.open("rb") as file:
            raw = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise UnreadableFile(say("mistake.cannot-read", path=path, why=error.strerror)) from error
    return text_of(raw, str(path), warnings)


def text_of(raw: bytes, path: str, warnings: list[Mistake]) -> str:
    if len(raw) > MOST_BYTES:
        raise UnreadableFile(say("mistake.file-too-large", path=path, most=MOST_BYTES // 1000000))
    try:
        text, guessed_from = decode(raw)
    except UnicodeDecodeError as error:
        raise UnreadableFile(say("mistake.not-text", path=path)) from error
    if guessed_from:
        warnings.append(Mistake(path, guessed_from, "", *mistake("not-utf-8")))
    return text


class Source:
    def __init__(self, path: Path | str, text: str | None = None) -> None:
        """With `text`, the path only names it."""
        self.file = str(path)
        self.errors: list[Mistake] = []
        self.warnings: list[Mistake] = []
        self._lines: dict[Where, int] = {}
        self.text = read_text(Path(path), self.warnings) if text is None else text
        self.data = self._parse(self.text.replace("\N{NO-BREAK SPACE}", " "))

    def error(self, where: Where, problem: str, remedy: str) -> None:
        self.errors.append(self._mistake(where, problem, remedy))

    def warn(self, where: Where, problem: str, remedy: str) -> None:
        self.warnings.append(self._mistake(where, problem, remedy))

    def stop_at_errors(self) -> None:
        if self.errors:
            raise FileMistakes(sorted(dict.fromkeys(self.errors), key=lambda each: each.line), self.warnings)

    def as_model(self, model: type[Model], data: Any = None, root: Where = ()) -> Model:
        """The whole file, or `data` as if it stood at `root`."""
        try:
            parsed = model.model_validate(self.data if data is None else data)
        except ValidationError as failure:
            for detail in failure.errors():
                self.error((*root, *keys_of(detail)), *reworded(detail, model))
            self.stop_at_errors()
            raise
        return parsed

    def locate(self, where: Where) -> tuple[int, str]:
        """Its line, and its keys as a mistake names them."""
        known = where
        while known and known not in self._lines:
            known = known[:-1]
        element = " > ".join(str(part + 1 if isinstance(part, int) else part) for part in where if part != "[key]")
        return self._lines.get(known, 1), element

    def _mistake(self, where: Where, problem: str, remedy: str) -> Mistake:
        return Mistake(self.file, *self.locate(where), problem, remedy)

    def _parse(self, text: str) -> Any:
        if text.lstrip().startswith("<"):
            raise UnreadableFile(say("mistake.xml", path=self.file))
        try:
            root = YAML(typ="base", pure=True).compose(text)
        except MarkedYAMLError as error:
            line, problem, remedy = bad_yaml(error)
            raise FileMistakes([Mistake(self.file, line, "", problem, remedy)], []) from None
        except (YAMLError, RecursionError):
            raise UnreadableFile(say("mistake.not-yaml", path=self.file)) from None
        if root is None:
            raise UnreadableFile(say("mistake.file-empty", path=self.file))
        return self._plain(root, ())

    def _plain(self, node: Node, where: Where) -> Any:
        """Scalars stay text, so that track 01 is not 1 and station NO is not false; the schema converts them."""
        self._lines.setdefault(where, node.start_mark.line + 1)
        if len(self._lines) > MOST_VALUES or len(where) > MOST_DEPTH:
            raise UnreadableFile(say("mistake.file-too-deep", path=self.file, values=MOST_VALUES, depth=MOST_DEPTH))
        if isinstance(node, SequenceNode):
            return [self._plain(item, (*where, index)) for index, item in enumerate(node.value)]
        if not isinstance(node, MappingNode):
            return node.value
        mapping: dict[str, Any] = {}
        for key_node, value in node.value:
            key = key_node.value if isinstance(key_node.value, str) else "?"
            self._lines[*where, key] = key_node.start_mark.line + 1
            if key in mapping:
                self.error((*where, key), *mistake("key-twice"))
            mapping[key] = self._plain(value, (*where, key))
        return mapping
