import re
from pathlib import Path

import senalero
from senalero.data import carried
from senalero.data.catalogue import messages, word


def test_both_languages_have_the_same_messages_with_the_same_facts():
    facts = {
        language: {key: set(re.findall(r"\{\w+\}", text)) for key, text in messages(language).items()}
        for language in ("es", "en")
    }
    assert facts["es"] == facts["en"]


def test_every_reason_event_and_screen_text_in_the_source_has_its_message():
    python = "".join(path.read_text() for path in Path(senalero.__file__).parent.rglob("*.py"))
    browser = "".join(path.read_text() for path in carried("frontend").rglob("*.js"))
    used = {f"reason.{code}" for code in re.findall(r'\b(?:Reason|invalid)\(\s*"([a-z-]+)"', python)}
    used |= {f"event.{name}" for name in re.findall(r'\.tell\(\s*"([a-z-]+)"', python)}
    used |= set(re.findall(r'\bt\(\s*"([\w.-]+)"', browser))
    assert len(used) > 100
    assert used - set(messages("en")) == set()


def test_elements_are_named_and_values_translated():
    facts, names = {"points": "DER:7a", "position": "reverse"}, {"DER:7a": "7a"}
    assert word("es", "reason.points-not-detected", facts, names) == "La aguja 7a no comprueba en posición invertida."


def test_a_message_to_staff_names_the_station():
    names = {"DER:7a": "7a", "DER": "Derqui"}
    said = [word("en", "reason.said-call-maintenance", {"element": each}, names) for each in names]
    assert said == ["Maintenance: attend 7a (Derqui).", "Maintenance: attend Derqui."]


def test_braces_in_a_users_text_stay_text():
    assert '"{known}"' in word("en", "reason.unknown-command", {"given": "{known}", "known": "I"}, {})


def test_what_must_be_typed_is_not_translated():
    assert (
        word("es", "reason.command-shape", {"mnemonic": "DAI", "takes": "signal"}, {}) == "Escriba DAI ESTACIÓN SEÑAL."
    )
    assert word("es", "reason.missing-value", {"field": "track"}, {}) == "Falta track."
