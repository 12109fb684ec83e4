"""Workbooks are read as their user sees them."""

import re

import pytest
from openpyxl.styles import Font
from reading import book, doubted, quiet, rewritten

import halfspace as hs

HEAD = ["name", "type", "pressure", "width", "x"]
ROW = ["A", "strip", 100, 2]
STRIP = hs.Strip(name="A", pressure=100, width=2)


@pytest.mark.parametrize(
    ("rows", "merged"),
    [
        ([[*HEAD[:4], "remark"], [*ROW, "one"], [None] * 4 + ["two"]], "A2:A3 B2:B3 C2:C3 D2:D3"),
        ([[*HEAD, "depth"], ROW], "D2:F2"),
        ([HEAD[:4], [None, None, "MPa", "cm"], ["A", "strip", 0.1, 200]], "A1:A2 B1:B2"),
        ([HEAD[:4], [], ROW], "A1:A2 B1:B2 C1:C2 D1:D2"),
        ([[*HEAD[:3], "Geometry [mm]"], [None] * 3 + ["Width", "x"], ["A", "strip", 100, 2000, 0]],
         "A1:A2 B1:B2 C1:C2 D1:E1"),
        ([["Schedule of footings (block A)"], HEAD, ROW], "A1:E1"),
    ],
)  # fmt: skip
def test_merged_cells(tmp_path, rows, merged):
    assert quiet(hs.read_loads, book(tmp_path, rows, merged=merged.split())) == [STRIP]


def test_merged_cells_that_several_rows_share(tmp_path):
    rows = [[*HEAD[:4], "Case"], [*ROW, "SLS"], [None, None, 140, None, "ULS"]]
    path = book(tmp_path, rows, merged=["A2:A3", "B2:B3", "D2:D3"])
    assert quiet(hs.read_loads, path, case="ULS") == [hs.Strip(name="A", pressure=140, width=2)]
    rows = [["name", "type", "width", "Pressure [MPa]"], [None] * 3 + ["SLS", "ULS"], ["A", "strip", 2, 0.1, 0.14]]
    path = book(tmp_path, rows, merged=["A1:A2", "B1:B2", "C1:C2", "D1:E1"])
    assert quiet(hs.read_loads, path, columns={"pressure": "Pressure SLS", "Pressure ULS": None}) == [STRIP]


def test_a_soil_header_of_two_rows(tmp_path):
    rows = [["Soil", "Depth (ft)", None, "Unit weight"], [None, "from", "to", "bulk", "sat"],
            [None] * 3 + ["kN/m3"] * 2, ["sand", 0, 10, 17, 20], ["clay", 10, 20, 18, 19]]  # fmt: skip
    ground = quiet(hs.read_ground, book(tmp_path, rows, merged=["A1:A3", "B1:C1", "D1:E1"]))
    assert ground.layers[1] == (3.048, hs.Soil(name="clay", unit_weight=18, saturated_unit_weight=19))


@pytest.mark.parametrize(
    ("value", "code", "pressure"),
    [(2.5, '0.0" ksf"', 119.70065), (0.1, "0.0\\ \\M\\P\\a", 100), (1e5, '#,##0," kPa"', 100),
     (100, "#,##0.00_);(0)", 100),
     (2, '[>=50]0" kPa";0" MPa"', 2000), (-2, '0" MPa";[Red]-0" MPa"', -2000), (1200, '0.0,"k"', 1200),
     (2, 'General" MPa"', 2000), (100, "0.00E+00", 100), (100, '"q = "0', 100),
     (100, '_-* #,##0.00_-;\\-* #,##0.00_-;_-* "-"??_-;_-@_-', 100)],
)  # fmt: skip
def test_number_formats(tmp_path, value, code, pressure):
    path = book(tmp_path, [HEAD, ["A", "strip", value, 6]], formats={"C2": code, "D2": '0" ft"'})
    strip = quiet(hs.read_loads, path, units={"length": "mm", "stress": "kPa"})[0]
    assert (strip.pressure, strip.width) == pytest.approx((pressure, 1.8288))


@pytest.mark.parametrize(("header", "value", "code"), [("Cc [%]", 0.3, "0%"), ("Cc", 0.3, "0.0%"), ("Cc", 30, '0"%"')])
def test_percentages(tmp_path, header, value, code):
    path = book(tmp_path, [["top", "gamma", header], [0, 18, value]], formats={"C2": code})
    assert quiet(hs.read_ground, path).layers[0][1].compression_index == 0.3


def test_formats_in_doubt(tmp_path):
    rows = [HEAD, ["A", "strip", 100_000, 2]]
    assert doubted("holds 100000", hs.read_loads, book(tmp_path, rows, formats={"C2": "#,##0,"})) == [STRIP]
    assert doubted("'approx'", hs.read_loads, book(tmp_path, [HEAD, ROW], formats={"C2": '0" approx"'})) == [STRIP]
    for code, message in [("d-mmm", "date"), ('0" kN"', "must be convertible to m")]:
        with pytest.raises(hs.InputError, match=f"sheet 'Pads', row 2, column 'width'.*{message}"):
            hs.read_loads(book(tmp_path, [HEAD, ROW], formats={"D2": code}))


def test_what_is_hidden(tmp_path):
    def read(words, change, **options):
        return doubted(
            words, hs.read_loads, book(tmp_path, [HEAD, [*ROW, 3], ["B", *ROW[1:], 9]], change=change), **options
        )

    assert len(read("row 3 ('B'): hidden", lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True))) == 2
    assert (
        read("hidden column 'width', 'x'", lambda sheet: sheet.column_dimensions.group("D", "F", hidden=True))[0].x == 3
    )
    read("struck through", lambda sheet: setattr(sheet["C2"], "font", Font(strike=True)))


def test_a_hidden_sheet_is_read_only_by_name(tmp_path):
    def hide(sheet):
        sheet.parent.create_sheet("New").append(["Art", "Druck"])
        sheet.parent.active = 1
        sheet.sheet_state = "veryHidden"

    path = book(tmp_path, [HEAD, ROW], change=hide)
    with pytest.raises(hs.InputError, match=r"sheet 'New': found no header.*hidden sheet \('Pads'\)"):
        hs.read_loads(path)
    assert quiet(hs.read_loads, path, sheet="Pads") == [STRIP]


def test_a_message_names_its_sheet(tmp_path):
    path = book(tmp_path, [["x", "width"], [1, 2]], change=lambda sheet: sheet.parent.create_sheet("Notes"))
    with pytest.raises(hs.InputError, match=r"sheet 'Pads', row 1: the column 'type' is missing.*of 2 sheets"):
        hs.read_loads(path)


def test_formulas(tmp_path):
    def stored(pressure, x, pending):
        def change(text):
            text = re.sub(r"(50\*2</f>)<v ?(/>|></v>)", rf"\1<v>{pressure}</v>", text)
            text = re.sub(r"(1-1</f>)<v ?(/>|></v>)", rf"\1<v>{x}</v>", text)
            return text if pending else text.replace('fullCalcOnLoad="1"', "")

        return rewritten(book(tmp_path, [HEAD, ["A", "strip", "=50*2", 2, "=1-1"]]), change)

    with pytest.raises(hs.InputError, match=r"column 'pressure'.*=50\*2 has not been calculated: open .* save it"):
        hs.read_loads(stored(0, 0, pending=True))
    assert quiet(hs.read_loads, stored(100, 0, pending=False)) == [STRIP]
    assert doubted("out of date", hs.read_loads, stored(100, 0, pending=True)) == [STRIP]


@pytest.mark.parametrize(
    "row", [["#SPILL!"], [None] * 6 + ["#REF!"], ["B", "strip", "#DIV/0!", 2], ["B", "#N/A", 1, 2]]
)
def test_error_cells(tmp_path, row):
    with pytest.raises(hs.InputError, match=r"sheet 'Pads', row 3.*holds the error #"):
        hs.read_loads(book(tmp_path, [[*HEAD, "depth", "note"], ROW, row]), columns={"note": None})


def test_strict_open_xml(tmp_path):
    usual, strict = "schemas.openxmlformats.org/spreadsheetml/2006/main", "purl.oclc.org/ooxml/spreadsheetml/main"
    with pytest.raises(hs.InputError, match="Strict Open XML"):
        hs.read_loads(rewritten(book(tmp_path, [HEAD, ROW]), lambda text: text.replace(usual, strict)))


def test_too_many_rows_are_refused_before_the_workbook_is_loaded(tmp_path, monkeypatch):
    rows = '<row><c r="C2"><v>1</v></c></row>' * 100_000
    path = rewritten(book(tmp_path, [HEAD, ROW]), lambda text: text.replace("</sheetData>", rows + "</sheetData>"))
    monkeypatch.delattr("openpyxl.load_workbook")
    with pytest.raises(hs.InputError, match="sheet 'Pads': 100,001 rows are over the limit"):
        hs.read_loads(path)
