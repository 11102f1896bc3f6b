"""Every fault of every built-in line is worded with names: no id, code or message key reaches the operator."""

import re

import pytest

from senalero.data import built_in
from senalero.data.catalogue import LANGUAGES, messages, word
from senalero.world.plan import plan_of
from tests.bench import Bench

ID_OR_KEY = re.compile(r"\b[A-Z][A-Z0-9]+:\S+|\b[a-z_]{3,}\.[a-z-]{3,}|[{}\[\]]|\b(?:None)\b|\b[a-z]+_[a-z]+")
CODE = re.compile(r"\b[a-z]+(?:-[a-z0-9]+)+\b")


def raw_in(text, language):
    """A hyphenated word is a code unless the catalogue writes it so itself."""
    codes = CODE.findall(text)
    prose = " ".join(messages(language).values()) if codes else ""
    return ID_OR_KEY.findall(text) + [code for code in codes if code not in prose]


def test_the_sweep_knows_an_id_a_code_and_a_key():
    assert raw_in("DER:7 has points-no-detection, a call-on and tab.log", "en") == [
        "DER:7",
        "tab.log",
        "points-no-detection",
    ]


@pytest.mark.parametrize("name", built_in("lines"))
def test_each_fault_with_its_alarms_events_and_explanations_is_told_in_words(name):
    bench = Bench(name, empty=False)
    plan = plan_of(bench.loaded)
    bench.advance(60)
    places = {kind: element for element, kinds in plan.faults_at.items() for kind in kinds}
    trains = list(bench.state()["trains"])
    places |= {kind: trains[0] for kind, group in plan.fault_kinds.items() if group == "trains"}
    for kind, element in places.items():
        bench.fault(kind, element, seconds=150)
    bench.advance(140)
    alarms = bench.state("desk")["alarms"].values()
    assert len(alarms) > 3
    assert {f"equipment.{item.split()[0]}" for item in bench.state("desk")["equipment"]} - set(messages("en")) == set()
    asked = {*places.values(), *bench.state()["trains"]} & {*plan.names, *bench.state()["trains"]}
    asked -= {*bench.line.stations, *bench.line.balises, *bench.line.rbcs, *bench.line.detectors}
    told = [(f"reason.{each.code}", each.facts) for element in asked for each in bench.railway.explain(element)]
    bench.advance(40)
    told += [
        (f"event.{event.type}", event.facts | {"element": event.element})
        for event in bench.events()
        if event.type != "recorded"
    ]
    for language in LANGUAGES:
        texts = {word(language, key, facts, plan.names) for key, facts in told}
        assert [text for text in texts if raw_in(text, language)] == []


@pytest.mark.parametrize("name", built_in("lines"))
def test_all_that_the_browser_names_by_its_kind_has_a_message(name):
    plan = plan_of(Bench(name).loaded)
    kinds = {
        "fault": plan.fault_kinds,
        "mnemonic": plan.commands,
        "takes": plan.commands.values(),
        "aspect": [plan.names.get(f"aspect.{aspect}", aspect) for aspect in plan.aspects],
        "lamp": [lamp for aspect in plan.aspects.values() for lamp in aspect.lamps],
        "signal": [signal.kind for signal in plan.signals],
        "balise": [group.kind for group in plan.balises],
        "feature": [feature.kind for feature in plan.features],
        "equipment": [item.kind for item in plan.equipment],
    }
    assert {f"{family}.{each}" for family, some in kinds.items() for each in some} - set(messages("en")) == set()
