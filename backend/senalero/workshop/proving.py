"""`accept` and `verify` as a series of reports on how far they have got, the last with the verdict."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from senalero.assurance.acceptance import carry_out, protocol
from senalero.assurance.rig import Rig
from senalero.assurance.search import Search, touching_pairs
from senalero.data.catalogue import LANGUAGES
from senalero.data.phrases import translated
from senalero.line.load import LoadedLine
from senalero.workshop.recording import recordings

Report = dict[str, Any]
_MOST_FAILURES, _MOST_COUNTEREXAMPLES = 200, 10


def accept(loaded: LoadedLine) -> Iterator[Report]:
    trials, failures = list(protocol(loaded.line)), []
    for done, trial in enumerate(trials):
        yield {"done": done, "total": len(trials)}
        if (result := carry_out(trial, loaded)).failure:
            failures.append(asdict(result))
    told = {
        language: [
            {key: translated(text, language) for key, text in each.items()} for each in failures[:_MOST_FAILURES]
        ]
        for language in LANGUAGES
    }
    verdict = {"passed": not failures, "failed": len(failures), "failures": told}
    yield {"done": len(trials), "total": len(trials), **verdict}


def verify(loaded: LoadedLine, station: str | None) -> Iterator[Report]:
    rig, pairs, states, complete, found = Rig(loaded.line), touching_pairs(loaded.line, station), 0, True, []
    for done, pair in enumerate(pairs):
        yield {"done": done, "total": len(pairs), "states": states}
        outcome = Search(rig, pair).run()
        states, complete = states + outcome.states, complete and outcome.complete
        found += [outcome.counterexample] if outcome.counterexample else []
    # One gap in a table shows in the same way in every pair that its route is part of.
    distinct = {(each.finding, each.element, *(s for s in each.steps if s[0] != "#")): each for each in found[::-1]}
    shortest = sorted(distinct.values(), key=lambda each: (len(each.steps), each.routes))[:_MOST_COUNTEREXAMPLES]
    verdict: Report = {"passed": complete, "failed": len(found), "counterexamples": [*map(asdict, shortest)]}
    if shortest:
        verdict["recordings"] = recordings(loaded, rig, shortest)
    yield {"done": len(pairs), "total": len(pairs), "states": states, **verdict}
