from pathlib import Path

import jsonschema
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ruamel.yaml import YAML

from senalero.data import built_in
from senalero.line.schema import LineFile
from senalero.line.source import MOST_BYTES, FileMistakes, UnreadableFile
from senalero.world.loading import load_line
from senalero.world.plan import plan_of
from tests.bench import LOOP, Bench

TEXT = Path(LOOP).read_text()


@pytest.fixture
def load(tmp_path):
    def load(content):
        path = tmp_path / "line.yaml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load_line(str(path))

    return load


def changed(*pairs):
    text = TEXT
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new, 1)
    return text


def errors_of(load, text):
    with pytest.raises(FileMistakes) as raised:
        load(text)
    return raised.value.errors


def line_of(fragment, text=TEXT):
    return text[: text.index(fragment)].count("\n") + 1


def test_all_mistakes_of_form_come_at_once_with_line_element_and_remedy(load):
    text = changed(
        ("speed: 40", "sped: 40"), ("faces: down, kind: entry", "faces: left, kind: entry"), ("pk: 3\n", "pk: three\n")
    )
    found = {(error.line, error.element): error.remedy for error in errors_of(load, text)}
    assert found[line_of("speed: 40"), "stations > AAA > tracks > 2 > sped"] == "Write speed, if that is what you meant"
    assert "'up' or 'down'" in found[line_of("E2: {"), "stations > AAA > signals > E2 > faces"]
    assert "221+300" in found[line_of("pk: 3\n"), "stations > AAA > pk"]


def test_all_mistakes_of_place_come_at_once(load):
    text = changed(("argentina", "argentin"), ('E1: { track: "1"', 'E1: { track: "7"'), ("pk: 3.6", "pk: 9.6"))
    assert [error.line for error in errors_of(load, text)] == [line_of("rulebook"), line_of("E1: {"), line_of("E2: {")]


@pytest.mark.parametrize(
    ("old", "new", "problem"),
    [
        ("from: 2.7, to: 3.3", "from: 3.3, to: 2.7", "does not run from a lower PK"),
        ('pk: 2.7, to: "2"', 'pk: 2.6, to: "2"', "neither begins nor ends"),
        ("S2/2:", "S2/1:", "given twice"),
        ("S2/2:", "s2/1:", "already taken"),
        ("pk: 2.4", "pk: 2.7", "very place of AAA:11"),
        ('S2/2: { track: "2", pk: 2.8', 'S2/2: { track: "2", pk: 2.72', "would touch"),
        ("faces: up, kind: entry", "faces: up, kind: block", "automatic block needs"),
        ("faces: up, kind: entry", "faces: down, kind: entry", "reach a junction before any signal"),
        ("from: 2.85, to: 3.15 }", "from: 2.75, to: 3.15 }", "one section of plain track"),
        ("speed: 100, row", "speed: 100, speeds: [{ from: 45, to: 46, speed: 30 }], row", "not within its track"),
        ("speed: 100, row", "speed: 100, speeds: [{ from: 4, to: 5, speed: 200 }], row", "above the track's 100"),
        (
            "stations:",
            "gradients: [{ from: 1, to: 3, permille: 2 }, { from: 2, to: 4, permille: 1 }]\nstations:",
            "overlaps",
        ),
        ("stations:", "gradients: [{ from: 100, to: 101, permille: 2 }]\nstations:", "not on the line"),
        ("stations:", "level_crossings: [{ name: Far, pk: 480 }]\nstations:", "no track passes"),
        ("    pk: 3\n", "    pk: 170\n", "not on the line"),
        ("goes_to: EAST", "goes_to: NORTH", "no boundary NORTH"),
        ("    pk: 3\n", "    pk: 3\n    references: { E1-S9: train 1 }\n", "gives no route E1-S9"),
        (
            "rulebook: argentina",
            "rulebook: argentina\nrules: { approach_locking: { metres: 300 } }",
            "reaches back 300 m",
        ),
        ("enters: WEST, leaves: EAST }", "enters: WEST, leaves: WEST }", "no chain of routes"),
        ("length: 100", "length: 400", "needs a platform of 410 m"),
        ("number: 3,", "number: 1,", "train 1 is already"),
        ("then: out", "then: east", "does not start where"),
        ('first: "06:00"', 'first: "6 am"', "cannot be '6 am'"),
        ("    name: Alameda", "\tname: Alameda", "not valid YAML"),
    ],
)
def test_a_broken_line_is_refused_for_the_right_reason(load, old, new, problem):
    assert any(problem in error.problem for error in errors_of(load, changed((old, new))))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_file_as_people_save_it_is_the_same_line(load, encoding, newline):
    text = changed(("Alameda", "Peñón"))
    assert load(text.replace("\n", newline).encode(encoding)).line.fingerprint == load(text).line.fingerprint


def test_a_stray_byte_and_pasted_spaces_spoil_nothing_else(load):
    text = changed(("Alameda", "Peñón"), ("rulebook: ", "rulebook:\N{NO-BREAK SPACE}"))
    loaded = load(text.encode() + b"# se\xf1al\n")
    assert loaded.line.stations["AAA"].name == "Peñón"
    assert [warning.line for warning in loaded.warnings] == [text.count("\n") + 1]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"PK\x03\x04\x81\x00", "not a text file"),
        (b"#" * (MOST_BYTES + 1), "limit of 4 MB"),
        (b"a: &a [*a]", "nests over"),
    ],
    ids=["empty", "binary", "huge", "endless"],
)
def test_what_is_no_line_file_is_refused_by_name(load, content, cause):
    with pytest.raises(UnreadableFile, match=cause):
        load(content)


def test_a_pattern_is_laid_out_at_each_station_that_names_it(load):
    line = load("""
        name: Two loops
        rulebook: argentina
        tracks: { "1": { from: 0, to: 12, speed: 80, row: 0 } }
        patterns:
          loop:
            tracks: { "2": { from: -0.3, to: 0.3, speed: 40, row: 1 } }
            points: { "11": { track: "1", pk: -0.3, to: "2" }, "12": { track: "1", pk: 0.3, to: "2" } }
            signals:
              E1: { track: "1", pk: -0.6, faces: up, kind: entry }
              S1: { track: "1", pk: 0.2, faces: up, kind: exit }
              S1/2: { track: "2", pk: 0.2, faces: up, kind: exit }
            joints: { "1": [-0.2], "2": [-0.2] }
        stations: { AAA: { name: A, pk: 3, pattern: loop }, BBB: { name: B, pk: 9, pattern: loop } }
    """).line
    assert (line.signals["AAA:E1"].pk, line.signals["BBB:E1"].pk) == (2.4, 8.4)
    assert line.routes["BBB:E1-S1/2"].path.points == {"BBB:11": "reverse"}
    assert line.routes["AAA:S1/2-BBB1"].exit == "BBB:E1"


@pytest.mark.parametrize("path", [*built_in("lines").values(), Path(LOOP)], ids=lambda path: path.stem)
def test_an_editor_finds_a_good_file_good_by_the_schema(path):
    document, schema = YAML(typ="safe").load(path), LineFile.model_json_schema()
    jsonschema.validate(document, schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(document | {"trakcs": {}}, schema)


EDITS = [
    *(
        (f"pk: {old}", f"pk: {new}")
        for old in ("2.4,", "3.2,", "3.6,", "2.8,")
        for new in ("0.005,", "2.69,", "3.16,", "3.26,", "5.9,")
    ),
    *((f"{name}: {{ track", f"#{name}: {{ track") for name in ("E1", "S1/1", "S1/2", "S2/1", "S2/2", '"12"')),
    *(("kind: exit", f"kind: {kind}") for kind in ("block", "entry", "outer-entry")),
    ("row: 0,", "row: 0, direction: up,"),
    ("row: -1", "row: 4, direction: up"),
    (", goes_to: EAST", ""),
    ("speed: 100, row", "speed: 10, row"),
    ("length: 700", "length: 3000"),
    ("length: 100", "length: 290"),
    ("stations:", "gradients: [{ from: 1, to: 3.1, permille: 15 }, { from: 3.1, to: 5, permille: -2 }]\nstations:"),
    ("    signals:", '    joints: { "1": [0.001, 2.401, 3.19, 3.201] }\n    signals:'),
]


@settings(max_examples=120)
@given(st.lists(st.sampled_from(EDITS), min_size=1, max_size=3), st.booleans())
def test_whatever_check_passes_runs(tmp_path_factory, edits, with_trains):
    text, path = (
        TEXT if with_trains else TEXT[: TEXT.index("timetable:")],
        tmp_path_factory.mktemp("line") / "line.yaml",
    )
    for old, new in edits:
        text = text.replace(old, new, 1)
    path.write_text(text)
    try:
        loaded = load_line(str(path))
    except FileMistakes:
        return
    for route in (route for route in plan_of(loaded).routes if route.kind != "call-on"):
        bench = Bench(loaded)
        bench.command(route.set)
        bench.advance(10)
        assert bench.aspect(route.entry) != "stop"
        assert bench.findings() == []
    bench = Bench(loaded, empty=False)
    bench.advance(3 * 3600)
    assert bench.findings() == []


def test_a_line_may_change_a_figure_of_its_rulebook_and_keeps_the_rest(load):
    rules = load(TEXT + "rules: { approach_locking: { zone_2_seconds: 240 } }").line.rulebook.approach_locking
    assert (rules.zone_1_seconds, rules.zone_2_seconds) == (90, 240)


AT_ALAMEDA = "    signals:"


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ("boundaries:", "rules: { aspects: {} }\nboundaries:", "cannot differ from the rulebook's"),
        ("boundaries:", "rules: { flank_reach: -1 }\nboundaries:", "flank_reach"),
        ("boundaries:", "two_of_three: { X: { stations: [AAB] } }\nboundaries:", "AAB is not a station with signals"),
        ("boundaries:", "rules: { approach_locking: { zone_2_seconds: 5 } }\nboundaries:", "is held for 5 s"),
        ("boundaries:", "rules: { points_throw_seconds: 12 }\nboundaries:", "motors would be cut"),
        ("kind: entry", "kind: entry, cab_only: true", "no aspect for ETCS trains alone"),
        ("kind: entry", "kind: entry, display: 60", "no speed displays"),
        (AT_ALAMEDA, AT_ALAMEDA + '\n      D: { track: "1", pk: 5, faces: up, kind: distant }', "no main signal"),
        (AT_ALAMEDA, "    turn_backs: { V: { routes: [E1-S1/1, E2-S2/2] } }\n" + AT_ALAMEDA, "does not lead back"),
        (
            AT_ALAMEDA,
            '    conditional_locks: [{ signal: E1, when: { "12": normal }, lock: { "11": normal } }]\n' + AT_ALAMEDA,
            "no route from that signal has its points so",
        ),
        (
            AT_ALAMEDA,
            '    conditional_locks: [{ signal: E1, when: { "11": normal }, lock: { "13": normal } }]\n' + AT_ALAMEDA,
            "no points 13",
        ),
    ],
)
def test_a_mistake_in_what_a_line_adds_to_its_rulebook_or_its_table_is_named(load, old, new, told):
    assert told in str(errors_of(load, changed((old, new)))[0])


@pytest.mark.parametrize(
    ("old", "new", "remedy"),
    [
        ("speed: 40", "speed:40", "Put a space after the colon"),
        ("speed: 40", "speed: 40 km/h", "It should be a valid integer, with no unit"),
        ("pk: 3\n", "pk: 3\n    gradients: []\n", "It belongs elsewhere: check its indentation, or remove it"),
        ("E2: { ", "E2: { sighting: 200,500, ", 'Within braces a comma ends the value: write a PK as 48.3 or "48,300"'),
        ("    name: Alameda", "\tname: Alameda", "Indent with spaces"),
        ("    signals:", "  signals:", "`signals` is read as a name here: indent it further"),
        ("faces: down, ", "", "Add it, as one of: up, down"),
        ('"11": { ', '"11": { vía: 1, ', "Remove it, or use one of: track, pk, to, to_pk, side"),
        ("at: AAA", "at: Peñalba", "Use one of: AAA"),
    ],
)
def test_a_newcomers_slip_gets_its_own_remedy(load, old, new, remedy):
    assert remedy in [error.remedy for error in errors_of(load, changed((old, new)))]


def test_railml_given_as_a_line_file_is_sent_to_the_importer(load):
    with pytest.raises(UnreadableFile, match="senalero import railml"):
        load('<?xml version="1.0"?>\n<railml/>')
