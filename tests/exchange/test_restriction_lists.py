import csv
import io
import json
import os
import zipfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

from senalero.data.catalogue import word
from senalero.exchange.restriction_lists import read_list
from senalero.exchange.sheets import read_rows, write_csv, write_xlsx
from tests.bench import LOOP, loaded_line
from tests.etcs.workings import nas

HEAD = ["Vía", "PK Inicio", "PK Fin", "Velocidad", "Causa", "Responsable"]
OURS = [
    HEAD,
    ["1", "30.100", "31.250", "160", "Renovación; 2.ª fase", "Vía y obras"],
    ["2", "99.000", "98.500", "80", "Año", "Ñ"],
]


def read(raw, line="madrid-zaragoza"):
    found = read_list(raw if isinstance(raw, bytes) else raw.encode(), loaded_line(line).line, "importer")
    for remark in (*found.errors, *found.skipped, *found.notes):
        for language in ("es", "en"):
            word(language, f"reason.{remark.reasons[0].code}", remark.reasons[0].facts, {})
    return found


def codes(remarks):
    return [(each.row, each.column, each.reasons[0].code) for each in remarks]


def text(rows, delimiter=",", **options):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter, **options).writerows(rows)
    return out.getvalue()


def workbook(*sheets):
    book, out = Workbook(), io.BytesIO()
    for index, rows in enumerate(sheets):
        sheet = book.create_sheet() if index else book.active
        for row in rows:
            sheet.append(row)
    book.save(out)
    return out.getvalue()


def with_pks(rows, change):
    return [rows[0], *([row[0], change(row[1]), change(row[2]), *row[3:]] for row in rows[1:])]


def commas(rows):
    return with_pks(rows, lambda pk: pk.replace(".", ","))


def headed(rows, names):
    return [names.split(";"), *rows[1:]]


SAVINGS = {
    "utf-8 with a mark": lambda rows: text(rows).encode("utf-8-sig"),
    "utf-16": lambda rows: text(rows, "\t").encode("utf-16"),
    "utf-16 with no mark": lambda rows: text(rows).encode("utf-16-be"),
    "windows-1252": lambda rows: text(commas(rows), ";").encode("cp1252"),
    "quoted decimal commas": lambda rows: text(commas(rows)),
    "old mac": lambda rows: text(rows, lineterminator="\r", quoting=csv.QUOTE_ALL),
    "sep line": lambda rows: "sep=;\r\n" + text(rows, ";"),
    "plus": lambda rows: text(with_pks(rows, lambda pk: pk.replace(".", "+"))),
    "float noise": lambda rows: text(with_pks(rows, lambda pk: pk + "00000000001")),
    "titles": lambda rows: text(
        [["LÍNEA 050 MADRID, BARCELONA"], [], ["Semana 3", "", ""], rows[0], [""] * 6, *rows[1:], []], ";"
    ),
    "padded": lambda rows: text([[f" {cell} " for cell in ["", *row, ""]] for row in rows]),
    "repeated headings": lambda rows: text([*rows[:2], rows[0], *rows[2:]]),
    "reordered": lambda rows: text([row[::-1] for row in rows]),
    "capitals": lambda rows: text(headed(rows, "VIA;PK_INICIO;pk. fin;VELOCIDAD (km/h);CAUSA;responsable")),
    "weekly": lambda rows: text(headed(rows, "Vía;Km.Ini;Km.Fin;Veloc.;Motivo;Responsable")),
    "map": lambda rows: text(
        [
            ["CODLINEA", "VIAS", "PKINI", "PKFIN", "RESTRICCIONVELOCIDAD", "MOTIVO", "Responsable"],
            *(["50", *r] for r in rows[1:]),
        ]
    ),
    "roman": lambda rows: text([rows[0], *([{"1": "I", "2": "ll"}[row[0]], *row[1:]] for row in rows[1:])]),
    "xlsx": lambda rows: workbook(
        [["Lista"], [], rows[0], *([int(r[0]), float(r[1]), float(r[2]), int(r[3]), *r[4:]] for r in rows[1:])]
    ),
    "xlsx after a cover": lambda rows: workbook([["Portada"]], rows),
    "json": lambda rows: json.dumps([dict(zip(rows[0], row, strict=True)) for row in rows[1:]]),
    "json wrapped": lambda rows: json.dumps(
        {"rows": [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]}
    ).encode("utf-16"),
}


def outside(name):
    if "SENALERO_OUTSIDE_DATA" not in os.environ:
        pytest.skip("SENALERO_OUTSIDE_DATA does not name the folder of outside data")
    return (Path(os.environ["SENALERO_OUTSIDE_DATA"]) / "ltv" / name).read_text(encoding="utf-8")


@nas("2.6.4", annex=4)
@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("source", ["ours", "typed-list.csv"])
def test_a_list_gives_the_same_rows_however_it_is_saved(source, saving):
    rows = OURS if source == "ours" else list(csv.reader(outside(source).splitlines()))
    found = read(SAVINGS[saving](rows))
    expected = [(r[0], *sorted(map(float, r[1:3])), int(r[3]), *r[4:]) for r in rows[1:]]
    assert found.errors == []
    assert [(t.track, t.pk_start, t.pk_end, t.speed, t.cause, t.responsible) for t in found.rows] == expected


@pytest.mark.parametrize("name", ["adif-ltv-line050-dsltv-2026-05-18-a.json", "adif-ltv-line050-dsltv-2026-06-01.json"])
def test_adifs_own_rows_are_understood_and_refused_only_for_lying_beyond_zaragoza(name):
    found = read(outside(name))
    assert len(found.errors) == 11
    assert {code for _, _, code in codes(found.errors)} == {"pk-off-track", "unknown-track", "station-tracks-unnamed"}


def test_the_weekly_document():
    found = read(
        """LÍNEA 030 MADRID - SEVILLA
Vía;Km.Ini;Km.Fin;Veloc.;Motivo;Observaciones
I;30,000;31,000;100;OBRAS;
LÍNEA 050 MADRID - BARCELONA
A;41,5;40;160*;;* ERTMS
E;221,100;221,400;30;ESTADO DE VIA;AFECTA A VIAS 3 y 4
II;50;50;110V;X;
Página 1 de 1
"""
    )
    assert [(t.track, t.pk_start, t.pk_end, t.speed, t.responsible) for t in found.rows] == [
        ("1", 40, 41.5, 160, "importer"),
        ("2", 40, 41.5, 160, "importer"),
        ("CAL:3", 221.1, 221.4, 30, "importer"),
        ("CAL:4", 221.1, 221.4, 30, "importer"),
        ("2", 50, 50.01, 110, "importer"),
    ]
    assert codes(found.skipped) == [(3, "", "other-line"), (8, "", "not-a-restriction")]
    assert codes(found.notes) == [(5, "Veloc.", "speed-for-all"), (7, "Veloc.", "speed-for-all")]


def test_single_track_and_a_line_with_no_code():
    rows = "CODLINEA,VIAS,PKINI,PKFIN,RESTRICCIONVELOCIDAD\n7,U,1,1.2,30\n"
    assert [each.track for each in read(rows, LOOP).rows] == ["1"]
    assert codes(read(rows + "8,U,1,1.2,30", LOOP).errors) == [(3, "CODLINEA", "several-lines")]


@pytest.mark.parametrize(
    ("row", "column", "code"),
    [
        ("1,30,100,31,250,160,x,y", "", "too-many-cells"),
        ("1,30100,31,160,x,y", "PK Inicio", "pk-off-track"),
        ("1,30,1.234.5,160,x,y", "PK Fin", "bad-cell"),
        ("1,30,31,,x,y", "Velocidad", "empty-cell"),
        ("1,30,31,162,x,y", "Velocidad", "tsr-speed"),
        ("1,30,31,300,x,y", "Velocidad", "tsr-speed"),
        ("1,30,31,80/100,x,y", "Velocidad", "bad-cell"),
        ("I,300,301,80,x,y", "Vía", "repeated-pk"),
        ("Z1,319,322,80,x,y", "PK Fin", "pk-jump"),
        ("U,30,31,80,x,y", "Vía", "not-single-track"),
        ("E,30,31,80,x,y", "Vía", "station-tracks-unnamed"),
        (f"1,30,31,80,{'x' * 501},y", "Causa", "text-too-long"),
        ('1,30,31,80,"x,y\n1,32,33,80,x,y', "", "unclosed-quote"),
    ],
    ids=lambda value: value[:24],
)
def test_a_bad_row_is_named_with_its_column_and_cause(row, column, code):
    assert codes(read(text(OURS) + row).errors) == [(4, column, code)]


def bomb():
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(65 * 2**20))
    return out.getvalue()


@pytest.mark.parametrize(
    ("make", "code"),
    [
        (lambda: b"", "no-headings"),
        (lambda: text(OURS[1:2]), "row-before-headings"),
        (lambda: "Vía,PK Inicio,Velocidad\n1,2,30", "missing-column"),
        (lambda: b"\x89PNG\0\0", "not-a-table"),
        (lambda: b"\xd0\xcf\x11\xe0", "old-spreadsheet"),
        (lambda: workbook(OURS)[:900], "broken-spreadsheet"),
        (lambda: '[{"via": 1', "broken-json"),
        (lambda: "[" * 100_000, "too-deep"),
        (lambda: text(OURS[:1] + OURS[1:2] * 25_001), "too-many-rows"),
        (bomb, "expands-too-far"),
    ],
)
def test_what_is_no_list_or_past_a_limit(make, code):
    assert [each.reasons[0].code for each in read(make()).errors] == [code]


@given(st.binary(max_size=200) | st.text(',;"\n\r[]{}:1.aVíPK', max_size=80).map(lambda t: (text([HEAD]) + t).encode()))
def test_no_bytes_crash_it(raw):
    read(raw)
    read(raw[len(text([HEAD]).encode()) :])


@given(
    st.sampled_from(["=1+1", "+34", "-x", "@a", "'=b", "'c", "_x0041_", "a\r\nb", "\x07"]),
    st.text("=' \"a,;é", max_size=5),
)
def test_what_a_spreadsheet_would_run_stays_text_and_comes_back_unchanged(start, rest):
    cell = (start + rest).strip()
    rows = [HEAD, [cell, 1.5, 2, "x", cell, "y"]]
    saved = [write_csv(rows, decimal_comma=each) for each in (False, True)]
    assert list(csv.reader(io.StringIO(saved[0].decode("utf-8-sig"), newline="")))[1][0][0] not in "=+-@"
    book = write_xlsx("LTV", rows)
    assert b"<f>" not in zipfile.ZipFile(io.BytesIO(book)).read("xl/worksheets/sheet1.xml")
    for raw in (*saved, book):
        assert read_rows(raw, lambda cells: cells == HEAD, 10)[1].cells[::4] == [cell, cell]


WITH_REMARKS = "Vía;PK Inicio;PK Fin;Velocidad;Causa;Observaciones\n"


@pytest.mark.parametrize(
    ("file", "code"),
    [
        (WITH_REMARKS + '1;20;21;30;"Obra\n1;22;23;30;x\n1;24;25;30;carril de 2"\n', "unclosed-quote"),
        ("1;20;21;30;x\n" + WITH_REMARKS, "row-before-headings"),
        (WITH_REMARKS + "E;64,3;64,5;30;x;Vía 3. Vía 4", "station-tracks-unnamed"),
        (WITH_REMARKS + "E;64,3;64,5;30;x;No afecta a vía 1", "station-tracks-unnamed"),
        (",".join([*HEAD, "Observaciones"]) + "\n1,75,200,80,100,60,Obra", "too-many-cells"),
    ],
)
def test_what_could_be_misread_is_refused(file, code):
    assert [each[2] for each in codes(read(file).errors)] == [code]


@pytest.mark.parametrize(
    ("file", "tracks"),
    [
        (WITH_REMARKS + "E;64,3;64,5;30;x;vías 3/4", ["GUA:3", "GUA:4"]),
        ("Causa;Vía;PK Inicio;PK Fin;Velocidad\nTotal renovación;1;20;21;30", ["1"]),
        ("LTV LÍNEA 010\n" + WITH_REMARKS + "1;20;21;30;x\nLÍNEA 050;MADRID;Semana 12\n2;20;21;30;x", ["2"]),
        (WITH_REMARKS + "1;20;21;30;x\n" + ";;;;\n" * 65_534, ["1"]),
    ],
    ids=["two tracks", "a cause like a total", "titles", "blank rows"],
)
def test_what_is_plain_to_a_person_is_read(file, tracks):
    found = read(file)
    assert ([each.track for each in found.rows], found.errors) == (tracks, [])


def test_calendar_dates_are_not_applied_and_each_column_of_them_says_so_once():
    head = [*HEAD[:4], "Fecha/Hora Implantación", "Fecha fin", "Fin previsto", "Observaciones"]
    row = ["1", "30", "31", "80", "2026-05-01 10:00", "02/06/2026", "2026-06-02", "1/6/26 se revisa"]
    found = read(text([head, [*row[:5], "", "23:30", ""], row, row], ";"))
    assert [(each.planned_end, each.speed) for each in found.rows] == [(84_600, 80), (None, 80), (None, 80)]
    assert codes(found.notes) == [(3, "Fecha fin", "dates-not-read"), (3, "Fin previsto", "dates-not-read")]
