"""Control tables with one entry taken out."""

from copy import deepcopy
from dataclasses import replace

from senalero.assurance.acceptance import carry_out, protocol
from senalero.assurance.rig import Rig
from senalero.assurance.search import Search, touching_pairs

KINDS = ("points", "flank", "section", "overlap", "conflict", "approach")


def entries(line, route, kind):
    return {
        "points": list(route.path.points),
        "flank": list(route.flank),
        "section": list(route.path.sections) if len(route.path.sections) > 1 else [],
        "overlap": [*route.overlap.sections, *route.overlap.points],
        "conflict": route.conflicts,
        "approach": [each.section for each in line.approaches[route.entry] if not each.via and route.kind != "block"],
    }[kind]


def without(loaded, name, kind, entry):
    def less(mapping):
        return {key: value for key, value in mapping.items() if key != entry}

    route = deepcopy(loaded.line.routes[name])
    if kind in ("points", "section"):
        route.path = replace(route.path, points=less(route.path.points), sections=less(route.path.sections))
    elif kind == "flank":
        route.flank = less(route.flank)
    elif kind == "overlap":
        route.overlap = replace(route.overlap, points=less(route.overlap.points), sections=less(route.overlap.sections))
    elif kind == "conflict":
        route.conflicts.remove(entry)

    def swapped(table):
        return {key: [route if each.id == name else each for each in routes] for key, routes in table.items()}

    line = loaded.line
    approach = [each for each in line.approaches[route.entry] if kind != "approach" or each.section != entry]
    changes = {"routes": line.routes | {name: route}, "approaches": line.approaches | {route.entry: approach}}
    changes |= {"routes_from": swapped(line.routes_from), "routes_to": swapped(line.routes_to)}
    return replace(loaded, line=replace(line, **changes))


def accept_catches(approved, mutant, subjects):
    return any(carry_out(trial, mutant).failure for trial in protocol(approved.line) if trial.subject in subjects)


def verify_catches(approved, mutant, name, entry):
    """For a conflict, only the pair that it was between."""
    rig, pairs = Rig(mutant.line), [pair for pair in touching_pairs(approved.line, None) if name in pair]
    pairs = [pair for pair in pairs if entry in pair] if entry in approved.line.routes else [(name,), *pairs]
    return next((found for pair in pairs if (found := Search(rig, pair).run().counterexample)), None)
