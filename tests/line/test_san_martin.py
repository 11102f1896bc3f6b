"""The reconstructed stations against the published tables (José C. Paz - Pilar tender, route tables)."""

import pytest

from senalero.line.routes import runs_from
from tests.bench import loaded_line

LINE = loaded_line("san-martin").line
ASC, DESC = "1", "2"

# Row: the track of the origin signal, the track of the destination, and the direction.
TRAIN_ROWS = {
    "DER": {
        **{1: (ASC, ASC, "up"), 2: (ASC, "1", "up"), 3: (ASC, "3", "up"), 4: ("1", ASC, "up"), 5: ("3", ASC, "up")},
        **{6: (DESC, DESC, "down"), 7: (DESC, "2", "down"), 8: (DESC, "3", "down")},
        **{9: ("2", DESC, "down"), 10: ("3", DESC, "down")},
    },
    "PIL": {
        1: (ASC, ASC, "up"),
        **{row: (ASC, track, "up") for row, track in enumerate("12345", start=2)},
        **{row: (track, ASC, "up") for row, track in enumerate("12345", start=9)},
        **{14: ("U", "U", "up"), 15: ("U", "U", "up"), 16: (DESC, DESC, "down")},
        **{row: (DESC, track, "down") for row, track in enumerate([*"1234", "4N", "5"], start=17)},
        **{row: (track, DESC, "down") for row, track in enumerate([*"1234", "4N", "5"], start=23)},
        **{29: ("U", "U", "down"), 30: ("U", "U", "down")},
    },
}

# A and D are the ascending and descending main lines outside the station; a T is a buffer stop.
SHUNT_ROWS = {
    ("DER", "up"): "D>2 D>3 3>D 3>T3b 2>D",
    ("DER", "down"): "D>2 D>3 2>D 3>D T3b>3",
    ("PIL", "up"): """A>1 A>2 A>3 A>4 A>5 D>1 D>2 D>3 D>4 D>5 T3a>3 T3a>4 T3a>5 1>A 1>D 2>A 2>D 2>T4Nb 3>A 3>D 3>T3b
        4>A 4>D 4>T3b 5>A 5>D 5>T3b 4N>D 4N>T4Nb""",
    ("PIL", "down"): """A>1 A>2 A>3 A>4 A>5 D>1 D>2 D>3 D>4 D>4N D>5 T4Nb>4N T3b>3 T3b>4 T3b>5 1>A 1>D 2>A 2>D
        3>A 3>D 3>T3a 4>A 4>D 4>T3a 4N>2 5>A 5>D 5>T3a 4N>D 4N>T4Na""",
}
SHUNTS = [(*key, move) for key, moves in SHUNT_ROWS.items() for move in moves.split()]


@pytest.mark.parametrize(("station", "count"), [("DER", 10), ("PIL", 28)])
def test_the_derived_train_routes_are_exactly_the_published_ones(station, count):
    derived = {}
    for route in LINE.routes.values():
        if route.station == station and route.kind == "train":
            tracks = LINE.signals[route.entry].track, LINE.edge(route.path.ways[-1]).track
            direction = "down" if route.path.ways[0] & 1 else "up"
            derived[route.reference] = (*(LINE.tracks[track].name for track in tracks), direction)
    assert derived == {f"train {row}": move for row, move in TRAIN_ROWS[station].items()}
    assert len(derived) == count


@pytest.mark.parametrize(
    ("signal", "destination", "rows"),
    [
        ("DER:E'1", "PIL1", [1, 2, 4]),
        ("DER:E'2", "JCP2", [6, 7, 9]),
        ("PIL:E'1", "CAB1", [1, 2, 9]),
        ("PIL:E'2", "DER2", [16, 18, 24]),
    ],
)
def test_a_through_run_takes_the_straight_routes(signal, destination, rows):
    chain = runs_from(LINE, LINE.signals[signal])[destination]
    assert [route.reference for route in chain] == [f"train {row}" for row in rows]


def place_of(station, element, track):
    """A buffer stop, a main line outside the entry signals, or a station track."""
    if element not in LINE.signals:
        return element.removeprefix(f"{station}:")
    low, high = (LINE.signals[f"{station}:{name}"].pk for name in ("E1", "E2"))
    return {ASC: "A", DESC: "D"}[track] if not low < LINE.signals[element].pk < high else LINE.tracks[track].name


@pytest.mark.parametrize(("station", "count"), [("DER", 10), ("PIL", 60)])
def test_every_published_shunt_row_has_its_derived_route(station, count):
    derived = {}
    for route in LINE.routes.values():
        if route.station == station and route.kind == "shunt" and route.reference:
            entry = LINE.signals[route.entry]
            behind = LINE.node_after[entry.way ^ 1]
            origin = place_of(station, behind.element if behind.kind == "buffer" else entry.id, entry.track)
            destination = place_of(station, route.exit, LINE.edge(route.path.ways[-1]).track)
            derived[route.reference] = "down" if entry.way & 1 else "up", f"{origin}>{destination}"
    published = [(direction, move) for code, direction, move in SHUNTS if code == station]
    if station == "PIL":
        published[18 - 1] = "up", "2>4N"  # as far as the signal from which row 29 goes on
    assert derived == {f"shunt {row}": move for row, move in enumerate(published, start=1)}
    assert len(derived) == count


def test_the_urquiza_line_crosses_both_tracks_at_km_56_135():
    crossed = {
        (LINE.edge(way).track, LINE.edge(way).pk_end)
        for way, node in enumerate(LINE.node_after)
        if node.kind == "diamond" and not way & 1
    }
    assert {("1", 56.135), ("2", 56.135)} < crossed
    assert {"PIL:S1-CAB1", "PIL:E2-S2", "PIL:U2-LAC"} < set(LINE.routes["PIL:U1-ZAR"].conflicts)
    assert "PIL:E1-S1" not in LINE.routes["PIL:U1-ZAR"].conflicts


@pytest.mark.clause("Pautas del señalamiento 28.11")
def test_an_overlap_past_an_exit_signal_is_250_m_or_ends_at_a_buffer_stop():
    entries = [
        route
        for route in LINE.routes.values()
        if route.kind == "train" and getattr(LINE.signals.get(route.exit), "kind", "") == "exit"
    ]
    assert len(entries) == 17
    for route in entries:
        for overlap in (route.overlap, *route.onward_overlaps.values()):
            assert overlap.length >= 250 or LINE.node_after[overlap.ways[-1]].kind == "buffer"
