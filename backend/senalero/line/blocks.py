"""Finds the direction blocks: plain track, used both ways, between the outermost signals of two stations."""

from senalero.line.model import BlockEnd, Line, Signal, Way


def find_blocks(line: Line) -> None:
    for signal in line.signals.values():
        if signal.kind not in ("entry", "outer-entry") or line.tracks[signal.track].direction != "both":
            continue
        ways, far = _open_line_behind(line, signal)
        if far and far.station != signal.station:
            track = line.tracks[signal.track].name
            own, theirs = f"{signal.station}:{far.station}{track}", f"{far.station}:{signal.station}{track}"
            sections = list(dict.fromkeys(line.edge(way).section for way in ways))
            line.blocks[own] = BlockEnd(own, signal.station, signal.id, theirs, sections, frozenset(ways))
            line.names[own] = far.station + track
    for name in [name for name, end in line.blocks.items() if end.other not in line.blocks]:
        del line.blocks[name]


def _open_line_behind(line: Line, signal: Signal) -> tuple[list[Way], Signal | None]:
    """The ways that lead out from behind an entry signal, and the next station's signal if they reach one."""
    ways = [signal.way ^ 1]
    while line.node_after[ways[-1]].kind in ("plain", "joint"):
        onward = line.onward[ways[-1]][0].way
        ahead, facing = line.signal_after.get(ways[-1]), line.signal_after.get(onward ^ 1)
        if ahead and ahead.kind != "block":
            return ways, ahead
        if facing and facing.kind != "block":
            break
        ways.append(onward)
    return ways, None
