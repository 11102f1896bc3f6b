"""Text from the catalogue that is made before its reader is known: a file's mistakes, and the acceptance tests."""

from senalero.data.catalogue import LANGUAGES, Language, messages, word


class Phrase(str):
    """It is its English, as the command line prints it, and knows the other languages."""

    texts: dict[Language, str]


def _phrase(texts: dict[Language, str]) -> Phrase:
    phrase = Phrase(texts["en"])
    phrase.texts = texts
    return phrase


def translated(text: object, language: Language) -> str:
    """Whatever is not a phrase is the same in every language."""
    return text.texts[language] if isinstance(text, Phrase) else str(text)


def say(key: str, /, **facts: object) -> Phrase:
    """A fact may be a phrase too."""

    def told(language: Language) -> dict[str, object]:
        return {name: fact.texts[language] if isinstance(fact, Phrase) else fact for name, fact in facts.items()}

    return _phrase({language: word(language, key, told(language), {}) for language in LANGUAGES})


def mistake(code: str, /, **facts: object) -> tuple[Phrase, Phrase]:
    """A problem and its remedy."""
    return say(f"mistake.{code}", **facts), say(f"mistake.{code}.remedy", **facts)


def term(kind: str, value: str) -> Phrase:
    """A value such as an aspect: in English as files and the API spell it, and otherwise as the desk names it."""
    texts = {language: messages(language).get(f"{kind}.{value}", value) for language in LANGUAGES}
    return _phrase(texts | {"en": value})
