"""What the workshop's worker makes of a text, with no server."""

import ast

import orjson
import pytest

from senalero.assurance.acceptance import protocol
from senalero.data import FOLDER, built_in, carried, phrases
from senalero.data.catalogue import word
from senalero.kernel.patches import merge_into
from senalero.workshop import proving
from senalero.workshop.drafts import draft
from senalero.world.loading import line_from_text
from tests.assurance.mutants import without
from tests.bench import loaded_line
from tests.server import senalero

PATTERNS = built_in("patterns")
TEXT = PATTERNS["passing-loop"].read_text(encoding="utf-8")
SMALL = """
name: Small
rulebook: mexico
boundaries: { A: West, B: East }
tracks:
  "1": { from: 0, to: 4, speed: 60, direction: up, comes_from: A, goes_to: B }
stations:
  AAA:
    name: Alto
    pk: 2
    traps: { "7": { track: "1", pk: 1.5, faces: up } }
    joints: { "1": [1.6] }
    platforms: { "1": { from: 1.7, to: 1.9 } }
    signals:
      E1: { track: "1", pk: 1, faces: up, kind: entry }
      S1: { track: "1", pk: 2, faces: up, kind: exit }
"""


@pytest.mark.parametrize("name", PATTERNS)
def test_each_pattern_is_sound_and_its_trains_run(name):
    found = draft(name, PATTERNS[name].read_text(encoding="utf-8"))
    assert (found["errors"], found["warnings"]) == ([], [])
    assert [*proving.accept(loaded_line(str(PATTERNS[name])))][-1]["passed"]
    run = orjson.loads(senalero("simulate", PATTERNS[name], "--hours", 2, "--json").stdout)
    assert run["trains_finished"] >= 6 and (run["trains_stuck"], run["violations"]) == (0, [])


def test_a_plan_that_breaks_a_rule_is_still_drawn_and_the_mistake_has_its_elements_keys():
    found = draft("draft", TEXT.replace('S1/1: { track: "1", pk: 5.15', 'S1/1: { track: "1", pk: 5.39'))
    assert [found["errors"][0][key] for key in ("line", "element")] == list(found["picture"]["places"]["APA:2"])


@pytest.mark.parametrize("text", ["name: [", TEXT.replace('to: "3"', 'to: "9"')])
def test_a_text_with_no_track_has_mistakes_and_no_picture(text):
    found = draft("draft", text)
    assert found["errors"] and found["picture"] is None


def test_a_counterexample_is_recorded_with_a_frame_for_each_step_and_one_for_the_danger():
    *progress, verdict = proving.verify(without(line_from_text("x", SMALL), "AAA:E1-S1", "points", "AAA:7"), "AAA")
    assert [each["done"] for each in progress] == list(range(verdict["total"]))
    assert (verdict["passed"], verdict["counterexamples"][0]["steps"][0]) == (False, "I AAA E1 S1")
    state, frames = verdict["recordings"]["at_rest"], verdict["recordings"]["frames"][0]
    assert not state["signals"]["AAA:E1"]["proceed"]
    for frame in frames:
        merge_into(state, frame["patch"])
    assert state["signals"]["AAA:E1"]["proceed"] and state["sections"]["AAA:1"]["locked"]
    assert [word("es", f"event.{each['event']['type']}", each["event"], {"AAA:7": "7"}) for each in frames] == [
        "I AAA E1 S1 aceptado",
        "MA AAA 7 aceptado",
        "Peligro en 7: señal abierta sobre una aguja mal dispuesta",
    ]


def test_the_search_stands_no_train_on_points_that_are_moving():
    points_in_berth = SMALL.replace("[1.6]", "[1.2]").replace('"1": { from: 1.7, to: 1.9 }', "")
    assert [*proving.verify(line_from_text("x", points_in_berth), None)][-1]["passed"]


def test_mistakes_are_worded_in_the_language_asked_for():
    text = TEXT.replace("pk: 4.3, faces: up", "pk: 14.3, faces: up")
    assert [draft("draft", text, language)["errors"][0]["problem"] for language in ("es", "en")] == [
        "el PK 14,300 no está dentro de la vía 1",
        "PK 14.300 is not inside track 1",
    ]


def test_failed_tests_are_worded_in_each_language(monkeypatch):
    sound = line_from_text("x", SMALL)
    monkeypatch.setattr(proving, "protocol", lambda _: protocol(sound.line))
    failures = [*proving.accept(without(sound, "AAA:E1-S1", "section", "AAA:1"))][-1]["failures"]
    assert [(failures[language][0]["title"], failures[language][0]["failure"]) for language in ("es", "en")] == [
        (
            "Establecer, enclavar, cerrar, reabrir y anular",
            "Debe cumplirse que queden enclavados exactamente sus circuitos y su solape",
        ),
        (
            "Setting, locking, closing, reopening and cancelling",
            "Expected that exactly its sections and overlap are locked",
        ),
    ]


def test_every_phrase_in_the_source_has_its_message_and_all_its_facts():
    calls = [
        node
        for path in FOLDER.parent.rglob("*.py")
        if "data.phrases" in (text := path.read_text(encoding="utf-8"))
        for node in ast.walk(ast.parse(text))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("say", "mistake")
    ]
    assert len(calls) > 200
    for call in (each for each in calls if isinstance(each.args[0], ast.Constant)):
        if all(keyword.arg for keyword in call.keywords):
            getattr(phrases, call.func.id)(call.args[0].value, **{keyword.arg: 1 for keyword in call.keywords})


def test_the_manuals_example_is_sound_and_is_given_traffic_that_runs(tmp_path):
    text = (carried("docs") / "line-file.md").read_text(encoding="utf-8").split("```yaml\n")[1].split("```")[0]
    found = draft("draft", text)
    assert (found["errors"], found["warnings"]) == ([], [])
    (file := tmp_path / "line.yaml").write_text(text, encoding="utf-8")
    assert senalero("generate", "traffic", file, "-o", file).returncode == 0
    assert file.read_text(encoding="utf-8") == found["with_traffic"]
    assert draft("draft", found["with_traffic"])["with_traffic"] is None
    run = orjson.loads(senalero("simulate", file, "--hours", 2, "--json").stdout)
    assert run["trains_finished"] >= 6 and (run["trains_stuck"], run["violations"]) == (0, [])
