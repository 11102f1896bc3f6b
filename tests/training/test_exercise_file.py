import json

import pytest

from senalero.data import built_in
from senalero.line.source import FileMistakes, UnreadableFile
from senalero.training.reading import exercise_source, read_exercise
from tests.bench import loaded_line
from tests.server import senalero
from tests.training.playing import NAMES, read

GOOD = """\
title: Trial
briefing: Go on.
line: san-martin
level: 2
variants: [{ where: "DER:1" }, { where: "DER:2" }]
events:
  - { id: failure, wait: 30, do: { fault: { kind: section-occupied, element: $where } } }
objectives:
  - id: bar
    text: Bar it
    after: failure
    when: { any: [{ command: BV DER }, { event: possession-taken }] }
solution:
  - { wait: 40, do: [{ acknowledge: all }, { command: BV DER 1 }] }
"""


def mistakes(text):
    with pytest.raises(FileMistakes) as raised:
        read(text)
    return [(each.line, each.problem, each.remedy) for each in raised.value.errors]


@pytest.mark.parametrize(
    ("old", "new", "line", "problem", "remedy"),
    [
        ("san-martin", "sanmartin", 3, "no line sanmartin", "Write san-martin"),
        ("level: 2", "station: Derqui", 4, "no station Derqui", "Write DER,"),
        ('"DER:2"', '"cv10b"', 7, "no element among the sections: cv10b", "Write DER:CV10b,"),
        ('"DER:2"', '"2"', 7, "no element among the sections: 2", "DER:2, "),
        ("BV DER }", "BV DER 9 }", 12, "no element 9", "Use one of"),
        ("BV DER }", "'BV DER:1' }", 12, "no colon", "Write BV DER 1"),
        ("level: 2", "level: hard", 4, "cannot be 'hard'", "integer"),
        ("level: 2", "levle: 2", 4, "is not a key here", "Write level"),
        ("level: 2", "level: [2]", 4, "has the wrong shape", "integer"),
        ("level: 2", "minutes: .inf", 4, "cannot be '.inf'", "number"),
        ("level: 2", "start: { at: '01:00' }", 4, "is before the line's day begins", "first train"),
        ('"DER:2"', '"DER:22"', 7, "no element among the sections: DER:22", "Write DER:2"),
        ("$where", "$were", 7, "no variant gives $were", "Write where"),
        ("section-occupied", "section-ocupied", 7, "no kind of fault section-ocupied", "Write section-occupied"),
        ("section-occupied, element: $where", "section-disturbed, element: 'DER:1'", 7, "DER:1 cannot have", "menu"),
        ("wait: 30", "wait: -1", 7, "cannot be '-1'", "greater than or equal to 0"),
        ("id: bar", "id: failure2\n    id: bar", 10, "is given twice", "Remove or rename"),
        ("after: failure", "after: failur", 11, "no event or objective failur", "Write failure"),
        ("after: failure", "after: bar", 11, "names itself", "comes before"),
        ("BV DER }", "BVV DER }", 12, "no command BVV", "Write BV"),
        ("BV DER }", "BV DERQ }", 12, "no station DERQ", "Write DER"),
        ("possession-taken", "posession-taken", 12, "no type of event posession-taken", "Write possession-taken"),
        ("{ event: possession-taken }", "{ none: [{ state: barz }] }", 12, "no group of the state barz", "Write bars"),
        ("{ event: possession-taken }", "{ all: [{ reaches: DER, train: 1 }] }", 12, "no train 1", "Use one of"),
        ("BV DER }", "BV DER, call: remark }", 12, "must be one kind of condition", "Give one of"),
        ("{ acknowledge: all }", "{ acknowledge: all, lift: 1 }", 14, "must be one action", "Give one of"),
        ("{ acknowledge: all }", "{ message: { kind: stop } }", 14, "is missing", "Add it"),
        (
            "{ acknowledge: all }",
            "{ restrict: { track: 1, pk_start: 1, pk_end: 2, speed: 30 } }",
            14,
            "cannot be",
            "PK",
        ),
        ("taken }", "taken, where: { trak: 1 } }", 12, "no fact trak", "Write track"),
        ("event: possession-taken", "state: bars, where: { kind: passage }", 12, "no fact kind", "Write kinds"),
        ("event: possession-taken", "message: stop, where: { aspect: stop }", 12, "no fact aspect", "Use one of"),
        ("event: possession-taken", "reaches: DER, where: { speed: 0 }", 12, "does not narrow", "state: trains"),
        ("taken }]", "taken }], train: 3001", 12, "does not narrow", "each condition"),
        ("text: Bar it", "text: [Bar", 11, "not valid YAML", "indentation"),
    ],
)
def test_a_mistake_is_told_with_its_line_and_its_remedy(old, new, line, problem, remedy):
    (found,) = mistakes(GOOD.replace(old, new))
    assert (found[0], problem in found[1], remedy in found[2]) == (line, True, True), found


def test_mistakes_are_worded_in_spanish_too():
    with pytest.raises(FileMistakes) as raised:
        read(GOOD.replace("level: 2", "station: Derqui"))
    told = raised.value.errors[0].said_in("es")
    assert (told.problem, told.remedy) == ("no existe la estación Derqui", "Escriba DER, si es lo que quería decir")


def test_all_mistakes_are_told_at_once():
    assert [each[0] for each in mistakes(GOOD.replace("BV", "BVV").replace("DER:1", "X"))] == [7, 12, 14]


def test_a_mistake_in_the_timetable_is_not_told_again_for_each_mention_of_its_train():
    text = read("urgent-tsr").text.replace("train: local", "train: locale")
    assert [remedy for _, _, remedy in mistakes(text)] == ["Write local, if that is what you meant"]


def test_variants_share_one_line():
    text = GOOD.replace("san-martin", "$line").replace('1" }', '1", line: san-martin }')
    assert mistakes(text.replace('2" }', '2", line: suburbano }')) == [
        (3, "differs between variants", "Write it out, with no $name")
    ]


@pytest.mark.parametrize("text", ["just words", "[1, 2]", "variants: 3", "variants: [[]]"])
def test_a_file_of_another_kind_is_refused(text):
    assert {line for line, _, _ in mistakes(text)} == {1}


def doubled(times):
    rows = [f"a{n}: &a{n} [*a{n - 1}, *a{n - 1}, *a{n - 1}, *a{n - 1}]" for n in range(1, times)]
    return "\n".join(["a0: &a0 [x]", *rows, f"variants: [{'{ a: b }, ' * 50}]"])


@pytest.mark.parametrize(
    ("text", "told"),
    [
        (GOOD + "#" * 5_000_000, "larger than"),
        (GOOD + "forbidden: [" + "{ text: a, when: { call: remark } }, " * 100_000 + "]", "larger than"),
        (GOOD + "forbidden: " + "[" * 5000 + "]" * 5000, "not a YAML"),
        (GOOD + "forbidden: [{ text: a, when: " + "{ any: [" * 12 + "] }" * 12 + " }]", "deep"),
        (GOOD + "forbidden: [{ text: a, when: &self { any: [*self] } }]", "deep"),
        (doubled(8), "values"),
        (doubled(15), "values"),
    ],
    ids=["huge", "long", "brackets", "nested", "recursive", "many variants", "aliases"],
)
def test_a_monstrous_file_is_refused(tmp_path, text, told):
    (path := tmp_path / "big.yaml").write_text(text)
    with pytest.raises((UnreadableFile, FileMistakes), match=told):
        read_exercise("big", exercise_source(path), built_in("lines"), loaded_line)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows_is_the_same_exercise(tmp_path, encoding):
    clean = read("lamp-failure")
    (path := tmp_path / "mine.yaml").write_bytes(clean.text.replace("\n", " \r\n").encode(encoding))
    assert read_exercise("mine", exercise_source(path), built_in("lines"), loaded_line).variants == clean.variants


def test_the_command_line_lists_runs_and_checks_exercises(tmp_path):
    listed = json.loads(senalero("exercise", "list", "--json").stdout)["exercises"]
    assert (listed[0]["id"], sorted(each["id"] for each in listed)) == ("first-route", NAMES)
    assert "objectives" in json.loads(senalero("exercise", "schema").stdout)["required"]

    solved = senalero("exercise", "run", "lamp-failure", "--solution", "--seed", 1, "--json")
    debrief = json.loads(solved.stdout)
    assert (solved.returncode, debrief["score"], debrief["troubles"]) == (0, 100, [])
    assert debrief["objectives"][0]["text"]["en"] == "Report signal E1 to maintenance"

    idle = senalero("exercise", "run", "first-route", "--idle")
    assert (idle.returncode, idle.stdout.splitlines()[-1]) == (1, "First routes: 0 of 100, failed.")

    (path := tmp_path / "mine.yaml").write_text(GOOD.replace("after: failure", "after: failur"))
    for arguments, told in [
        ((path, "--idle"), "mine.yaml:11:"),
        (("first-rout", "--idle"), "Built in: "),
        (("first-route",), "--solution or --idle"),
    ]:
        refused = senalero("exercise", "run", *arguments)
        assert (refused.returncode, refused.stdout, told in refused.stderr) == (2, "", True)


def test_an_event_and_an_objective_cannot_wait_for_each_other():
    found = mistakes(GOOD.replace("wait: 30", "after: bar"))
    assert [each[:2] for each in found] == [(7, "leads back to this one"), (11, "leads back to this one")]
