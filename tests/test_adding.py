"""What docs/architecture.md promises a newcomer. A new protection system is in tests/national/test_adding.py."""

import re
from pathlib import Path

from senalero.control import centre
from senalero.control.mnemonics import COMMANDS
from senalero.data import built_in
from senalero.line import load
from senalero.world.loading import line_from_text
from tests.bench import LOOP

MANUAL = Path(__file__).parents[1] / "docs" / "architecture.md"


def test_the_manuals_example_of_a_new_command_works_and_is_logged(loop, monkeypatch):
    module = dict(vars(centre))
    exec(re.search(r"```python\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL)[1], module)
    monkeypatch.setitem(COMMANDS, "CST", module["COMMAND"])
    loop.command("I AAA E1 EAST")
    loop.advance(5)
    assert loop.aspect("AAA:E1") == "clear"
    loop.command("cst aaa")
    assert [loop.aspect(name) for name in ("AAA:E1", "AAA:S1/1")] == ["stop", "stop"]
    assert loop.events("command")[-1].facts["text"] == "CST AAA"


def test_a_fifth_rulebook_is_one_file(bench, monkeypatch, tmp_path):
    text = built_in("rulebooks")["mexico"].read_text(encoding="utf-8")
    (file := tmp_path / "fifth.yaml").write_text(
        re.sub(r"\bcaution\b", "slow-down", text).replace("speed: 100", "speed: 35"), encoding="utf-8"
    )
    monkeypatch.setattr(load, "built_in", lambda kind: built_in(kind) | {"fifth": file})
    desk = bench(line_from_text("new", Path(LOOP).read_text().replace("rulebook: argentina", "rulebook: fifth")))
    desk.command("I AAA E1 S1/1")
    desk.advance(5)
    assert desk.entry("signals", "AAA:E1")["aspect"] == "slow-down"
    assert max(speed for pk, speed in desk.profile(desk.add_train("east"), 3.1) if pk > 2.41) == 35
