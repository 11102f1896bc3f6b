"""The checks that need every group's longest messages composed. `check` runs them; loading a line does not."""

from functools import partial
from itertools import pairwise

from senalero.data.phrases import mistake
from senalero.etcs.trackside.checks import place_in_file
from senalero.etcs.trackside.composing import compose
from senalero.etcs.trackside.engineering import longest_chains, straightest
from senalero.etcs.trackside.leu import fed_chain
from senalero.etcs.trackside.path import Path
from senalero.etcs.trackside.programme import Programme
from senalero.line.load import LoadedLine


def audit(loaded: LoadedLine) -> None:
    line, source = loaded.line, loaded.source
    if not line.balises:
        return
    programme = Programme(line)
    for group in line.balises.values():
        chains = [[], *longest_chains(programme, group.signal)] if group.switchable else [[]]
        composed, where = [compose(programme, group, chain) for chain in chains], place_in_file(loaded, group)
        if not all(each.sound for each in composed):
            source.error(where, *mistake("group-too-small", nid_bg=group.nid_bg))
        elif not all(each.whole for each in composed):
            source.warn(where, *mistake("group-shortens", nid_bg=group.nid_bg))
    _check_feeds(loaded, programme)
    for route in line.routes.values():
        if (foot := programme.at_foot.get(route.entry)) and not route.is_on_sight:
            path = Path.to_signal(line, foot, line.signals[route.entry]).then(route.path.ways)
            gaps = [after - before for before, after in pairwise([0.0, *(at for at, _, _ in path.groups())])]
            if max(gaps, default=0) > (most := line.rulebook.balises.relocation):
                source.warn(
                    loaded.where[route.entry],
                    *mistake("groups-too-far", route=route.id, metres=round(max(gaps)), most=most),
                )


def _check_feeds(loaded: LoadedLine, programme: Programme) -> None:
    """With every signal clear, approach locking or the lamps may still keep an authority short (2.4.1.2)."""
    line, straight = loaded.line, partial(straightest, loaded.line)
    short: dict[bool, list[str]] = {}
    for signal, group in programme.at_foot.items():
        send = partial(fed_chain, programme, group, line.rulebook.best_aspect, straight)
        sent = send(lambda at: [section for section, _, _ in line.approaches[at]])
        if len(sent) < len(programme.chain_from(signal, straight)):
            short.setdefault(len(sent) < len(send(lambda _: line.sections)), []).append(signal)
    for by_locking, signals in short.items():
        code = "authority-short-by-locking" if by_locking else "authority-short-by-lamps"
        loaded.source.warn(loaded.where[signals[0]], *mistake(code, count=len(signals), signal=signals[0]))
