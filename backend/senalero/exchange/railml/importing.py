"""The steps of an import, in order."""

import re
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from xml.etree.ElementTree import Element

from senalero.data import built_in
from senalero.data.catalogue import LANGUAGES, word
from senalero.exchange.railml import chainage, naming, signalling
from senalero.exchange.railml.comparing import compare
from senalero.exchange.railml.composing import Data, compose
from senalero.exchange.railml.detection import place_joints
from senalero.exchange.railml.document import parse, tidy
from senalero.exchange.railml.hints import take_rows
from senalero.exchange.railml.network import MOST_ITEMS, MOST_METRES, MOST_SEGMENTS, Network, Notes
from senalero.exchange.railml.plan import Plan
from senalero.exchange.railml.stations import find_stations
from senalero.exchange.railml.untangling import untangle
from senalero.exchange.railml.version2 import read_version_2
from senalero.exchange.railml.version3 import read_version_3
from senalero.exchange.traffic import default_timetable
from senalero.exchange.writing import write
from senalero.kernel.reasons import Reason, invalid
from senalero.line.checks import points_needed_both_ways, why_not_automatic
from senalero.line.layout import MOST_ABREAST
from senalero.line.load import derive_plan
from senalero.line.model import Line
from senalero.line.schema import LineFile
from senalero.line.source import FileMistakes, Source
from senalero.line.stacking import Piece, most_abreast

_VERSIONS = ("2.2", "2.3", "2.4", "2.5", "3.1", "3.2")
_MOST_MENDINGS = 5


@dataclass
class ImportedLine:
    text: str
    """The line file."""
    assumed: list[Reason]
    left_out: list[Reason]
    differences: list[Reason]
    """From the file's own route table."""


def import_railml(raw: bytes, name: str, *, rulebook: str = "adif", add_signals: bool = False) -> ImportedLine:
    """`name` is the line's, or the file's. Raises Refusal for bad input. The text may still fail `check`."""
    if rulebook not in (rulebooks := built_in("rulebooks")):
        raise invalid("railml-rulebook", given=tidy(rulebook), known=", ".join(rulebooks))
    title = tidy(PureWindowsPath(name).stem if re.search(r"\.(xml|railml)$", name, re.I) else name) or "railML"
    network = _read(raw)
    plan = _engineer(network, title, add_signals=add_signals)
    told = {key: {each: word(each, f"railml.{key}", {}, {}) for each in LANGUAGES} for key in ("sourced", "invented")}
    data = {"name": title, "rulebook": rulebook, **told, **compose(plan, naming.name_the_rest(plan))}
    differences: list[Reason] = []
    if line := _derive(data, plan.notes):
        differences, references = compare(network.routes, plan, line)
        for route_id, reference in references.items():
            code, _, route = route_id.partition(":")
            data["stations"][code].setdefault("references", {})[route] = reference
        data["timetable"] = default_timetable(line)
    plan.notes.assume("railml-traffic" if "services" in data.get("timetable", {}) else "railml-no-traffic")
    assumed, left_out = plan.notes.assumed, plan.notes.left_out
    remarks = ["Imported from railML."]
    for heading, reasons in (("Assumed:", assumed), ("Left out:", left_out)):
        worded = [f"- {word('en', f'reason.{each.code}', each.facts, {})}" for each in reasons]
        remarks += ["", heading, *worded] if worded else []
    called = {track.name: track.called for track in plan.tracks if track.called not in ("", track.name)}
    return ImportedLine(write(data, remarks, called), assumed, left_out, differences)


def _read(raw: bytes) -> Network:
    (root, guessed_from), notes = parse(raw), Notes()
    if root.tag.lower() not in ("railml", "infrastructure"):
        raise invalid("railml-not-railml", given=tidy(root.tag))
    if guessed_from:
        notes.assume("railml-encoding", str(guessed_from))
    if (version := root.get("version", "")) and version[:3] not in _VERSIONS:
        if not version.startswith(("2.", "3.")):
            raise invalid("railml-version", given=tidy(version, 20))
        notes.assume("railml-other-version", tidy(version, 20))
    network = (read_version_3 if _has(root, "netElement") else read_version_2)(root, notes)
    if not network.segments:
        raise invalid("railml-no-track")
    if sum(bool(segment.length) for segment in network.segments) > MOST_SEGMENTS:
        raise invalid("railml-too-much-track", most=MOST_SEGMENTS)
    if sum(len(segment.items) for segment in network.segments) > MOST_ITEMS:
        raise invalid("railml-too-many-items", most=MOST_ITEMS)
    if sum(segment.length for segment in network.segments) > MOST_METRES:
        raise invalid("railml-too-long", most=MOST_METRES // 1000)
    return network


def _has(root: Element, tag: str) -> bool:
    return next(root.iter(tag), None) is not None


def _engineer(network: Network, title: str, *, add_signals: bool) -> Plan:
    plan = untangle(network)
    chainage.form_tracks(plan)
    naming.name_tracks(plan)
    if add_signals:
        signalling.make_room_for_entries(plan)
    chainage.measure(plan)
    if most_abreast([Piece(span.low.at, span.high.at) for span in plan.spans]) > MOST_ABREAST:
        raise invalid("railml-too-wide", most=MOST_ABREAST)
    chainage.note_other_mileages(plan)
    find_stations(plan, network.stations, title)
    signalling.place_signals(plan, add=add_signals)
    place_joints(plan)
    take_rows(plan)
    return plan


def _derive(data: Data, notes: Notes) -> Line | None:
    """Mends in `data` what only the control table can show. None if the plan is too faulty to have one."""
    line = None
    for _ in range(_MOST_MENDINGS):
        source = Source(Path("railml"), "{}")
        try:
            line, _ = derive_plan(source.as_model(LineFile, data), source, "railml")
        except FileMistakes:
            return None
        if not (_command_signals(line, data, notes) or _withdraw_routes(line, data, notes)):
            break
    return line


def _command_signals(line: Line, data: Data, notes: Notes) -> bool:
    unfit = [each for each in line.signals.values() if each.kind == "block" and why_not_automatic(line, each)]
    for signal in unfit:
        routes = line.routes_from[signal.id]
        leads_in = routes and all(route.exit in line.signals for route in routes)
        kind = "entry" if any(route.path.points for route in routes) else "outer-entry" if leads_in else "exit"
        data["stations"][signal.station]["signals"][signal.name] |= {"kind": kind} | (
            {"shunt": False} if kind == "exit" else {}
        )
        notes.assume("railml-signal-commanded", signal.name)
    return bool(unfit)


def _withdraw_routes(line: Line, data: Data, notes: Notes) -> bool:
    unfit = [route for route in line.routes.values() if points_needed_both_ways(route)]
    for route in unfit:
        data["stations"][route.station].setdefault("without_routes", []).append(route.id.partition(":")[2])
        notes.leave_out("railml-route-withdrawn", route.id)
    return bool(unfit)
