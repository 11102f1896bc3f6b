"""The examples of the operator's pages are given to the lines that they name."""

import re
from pathlib import Path

import pytest

from senalero.kernel.reasons import Refusal
from tests.bench import Bench

DOCS = Path(__file__).parents[2] / "docs"
LINES = {"CUA": "suburbano", "FOR": "suburbano", "CAL": "madrid-zaragoza"}


def examples(page):
    return re.findall(r"`([A-Z]{1,4} [A-Z]{3}(?: [^`]+)?)`", (DOCS / page).read_text(encoding="utf-8"))


def test_the_spanish_guide_has_the_same_examples():
    assert examples("es/operating.md") == examples("operating.md")


@pytest.mark.parametrize("page", ["operating.md", "control.md", "traffic.md"])
def test_each_example_is_understood_though_the_railway_may_refuse_it(page):
    texts = examples(page)
    benches = {line: Bench(line, empty=line != "san-martin") for line in {"san-martin", *LINES.values()}}
    not_understood = []
    for text in texts:
        try:
            benches[LINES.get(text.split()[1], "san-martin")].command(text)
        except Refusal as refusal:
            if refusal.code.startswith(("unknown-", "command-shape", "no-such-", "not-in-timetable")):
                not_understood.append((text, refusal.code))
    assert len(texts) > 5
    assert not_understood == []
