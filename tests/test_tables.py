"""Tables and units as engineers write them."""

import datetime
import warnings

import numpy as np
import openpyxl
import pint
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import halfspace as hs
from halfspace.io import text

CLEAN = """type,name,pressure,width,length,x,depth
strip,Süd,120.5,2,,-1.5,
rectangle,P2,80,1.25,3,4,0.7
"""
EXPECTED = [
    hs.Strip(name="Süd", pressure=120.5, width=2, x=-1.5),
    hs.Rectangle(name="P2", pressure=80, width=1.25, length=3, x=4, depth=0.7),
]
SOIL = """,Depth from [m],Depth to [m],Soil type,Total unit weight [kN/m3],Friction angle [°],Permeability [cm/s]
0,0,2.5,SAND,18,32,1e-2
1,2.5,9,CLAY,19.5,20,
"""


@pytest.fixture
def saved(tmp_path):
    def save(content, name="table.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save


FORMS = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "quoted": "\n".join(" , ".join(f'"{cell}"' for cell in line.split(",")) for line in CLEAN.splitlines()),
    "case and spaces": CLEAN.replace("type", " TYPE ").replace("strip", "Strip\xa0").replace("width", "Width"),
    "title and empty rows": "Footings; block A, type 2\n\n" + CLEAN.replace("\n", "\n,,,,,,\n\n") + "# checked\n",
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "units": CLEAN.replace("pressure", "Pressure [kN/m²]").replace("depth", "Depth (cm)").replace("0.7", "70"),
    "row of units": CLEAN.replace("depth\n", "depth\n,,KPA,m,m,m,[mm]\n").replace("0.7", "700"),
    "unit in a cell": CLEAN.replace("1.25", "125 cm").replace("-1.5", "−1.5"),
    "total force": CLEAN.replace("depth\n", "depth,force [MN]\n").replace("80", "").replace("0.7", "0.7,0.3"),
}


@pytest.mark.parametrize("form", FORMS)
def test_ordinary_files_read_as_the_clean_one(saved, form):
    with warnings.catch_warnings(action="error"):
        assert hs.read_loads(saved(FORMS[form])) == EXPECTED


def test_code_pages(saved):
    with pytest.warns(UserWarning, match="Windows-1252"):
        assert hs.read_loads(saved(FORMS["units"].encode("cp1252"))) == EXPECTED
    assert hs.read_loads(saved(CLEAN.replace("Süd", "Юг").encode("cp1251")), encoding="cp1251")[0].name == "Юг"


def workbook(path, change=lambda sheet: None):
    book = openpyxl.Workbook()
    book.active.append(["A cover sheet"])
    sheet = book.create_sheet("Pads")
    for row in [["Footings"], [], *(line.split(",") for line in CLEAN.splitlines())]:
        sheet.append([float(cell) if cell[:1] in set("-0123456789") else cell or None for cell in row])
    change(sheet)
    book.save(path)
    return path


def test_workbooks(tmp_path):
    path = tmp_path / "pads.xlsx"
    assert hs.read_loads(workbook(path)) == EXPECTED
    assert [load.x for load in hs.read_loads(workbook(path, lambda sheet: sheet.merge_cells("F4:F5")))] == [-1.5, -1.5]
    for value, message in [("=1+1", "formula"), (datetime.date(2020, 5, 1), "not a number"), (True, "not a number")]:
        with pytest.raises(hs.InputError, match=f"row 5, column 'depth'.*{message}"):
            hs.read_loads(workbook(path, lambda sheet, value=value: sheet.cell(5, 7, value)))
    workbook(path, lambda sheet: sheet.parent.copy_worksheet(sheet))
    with pytest.raises(hs.InputError, match="sheet="):
        hs.read_loads(path)
    assert hs.read_loads(path, sheet="Pads") == EXPECTED


@pytest.mark.filterwarnings("ignore:.*no column gives a position")
def test_every_type_and_its_force(saved):
    loads = hs.read_loads(saved("""type;force;radius;width;vertices;points;height;crest width;slope;unit weight
Rigid Circle;314,5;1
RigidStrip;100;;2
polygon;60;;;"0 0; 4 0; 4 3"
polygon;60;;;[[0, 0], [4,5, 0], [4,5, 3]]
profile;;;;;(0, 0), (2, 50)
embankment;;;;;;2;4;1,5;20
line;7
"""))  # fmt: skip
    assert_allclose([load.pressure for load in loads[:4]], [314.5 / np.pi, 50, 10, 60 / 6.75])
    assert loads[4].points == ((0, 0), (2, 50))
    assert loads[5].points == ((-5, 0), (-2, 40), (2, 40), (5, 0))
    assert loads[6] == hs.Line(force=7)


@pytest.mark.parametrize(
    ("cells", "decimal", "value"),
    [("1,200;2,5", None, 1.2), ("1.200;2.5", None, 1.2), ("1.200,5;2", None, 1200.5), ("1 200;2", None, 1200),
     ("1'200.5;2", None, 1200.5), ("1,200;2", ".", 1200), ("1.200;2", ",", 1200), ("1,2E3;2", None, 1200)],
)  # fmt: skip
def test_separators(saved, cells, decimal, value):
    assert hs.read_loads(saved(f"type;pressure;width\nstrip;{cells}"), decimal=decimal)[0].pressure == value


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('type,pressure,width\nstrip,"1,200",2', "table.csv, row 2, column 'pressure': '1,200' is ambiguous"),
        ("type;pressure;width\nstrip;1.200;2,5", "ambiguous"),
        ("type;pressure;width\nstrip;1,200;2", "ambiguous"),
        ("type,pressure,width,x\nstrip,1,200,2,", "row 2: 5 cells"),
        (CLEAN.replace("120.5", "1,200"), "row 2: 8 cells"),
        (CLEAN.replace("80", "8O"), "row 3, column 'pressure'"),
        (CLEAN.replace("80", "nan"), "not a number"),
        (CLEAN.replace("80", "1.2.3"), "not a number"),
        (CLEAN.replace("80", "80-90"), "not a number"),
        (CLEAN.replace("80", ""), "row 3, column 'pressure'.*needs"),
        (CLEAN.replace("1.25", "-1"), "row 3, column 'width'.*> 0"),
        (CLEAN.replace("2,,", "2,5,"), "row 2, column 'length'.*a strip has no length"),
        (CLEAN.replace("depth", "dept"), "row 1, column 'dept'.*did you mean 'depth'"),
        (CLEAN.replace("depth", "Founding depth"), "did you mean 'depth'"),
        (CLEAN.replace("depth", "X [ft]"), "both give x"),
        (CLEAN.replace("width", "width [kPa]"), "row 2.*width is in kilopascal"),
        (CLEAN.replace("strip", "stripe"), "row 2, column 'type'.*did you mean 'strip'"),
        (CLEAN.replace("P2", '"P2'), "row 3.*quote"),
        (CLEAN.splitlines()[0], "no row"),
        ("", "no header"),
        (b"PK\x03\x04broken", "xlsx"),
        ("type,force\n" + "line,1\n" * 100_001, "over the limit of 100,000"),
    ],
    ids=lambda value: repr(value)[-30:],
)
def test_wrong_load_tables(saved, content, message):
    with pytest.raises(hs.InputError, match=message):
        hs.read_loads(saved(content))


def test_size_limit_and_missing_file(saved, monkeypatch, tmp_path):
    with pytest.raises(hs.InputError, match=r"none\.csv: cannot be read"):
        hs.read_loads(tmp_path / "none.csv")
    monkeypatch.setattr(text, "MOST_BYTES", 50)
    with pytest.raises(hs.InputError, match="over the limit"):
        hs.read_loads(saved(CLEAN))


def test_unused_columns_are_listed(saved):
    with pytest.warns(UserWarning, match="not used: 'Checked by', 'Concrete'"):
        assert hs.read_loads(saved(CLEAN.replace("depth\n", "depth,Checked by,Concrete\n"))) == EXPECTED


def test_soil_tables(saved):
    sand = hs.Soil(name="SAND", unit_weight=18, friction_angle=32, permeability=1e-4)
    expected = hs.Ground({0: sand, 2.5: hs.Soil(name="CLAY", unit_weight=19.5, friction_angle=20)}, water_table=2)
    with warnings.catch_warnings(action="error"):
        assert hs.read_ground(saved(SOIL), water_table="200 cm") == expected
    assert [top for top, _ in hs.read_ground(saved("thickness,unit_weight\n2,18\n3,19\n1,20")).layers] == [0, 2, 5]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1,2.5", "1,3", "row 3, column 'Depth from.*gap from 2.5 to 3"),
        ("1,2.5", "1,2", "row 3.*overlaps"),
        ("0,0,", "0,1,", "row 2.*gap from 0 to 1"),
        ("19.5", "", "row 3, column 'Total unit weight.*empty"),
        ("kN/m3", "t/m3", "kgf or tf"),
        ("Friction angle", "Friction angel", "did you mean 'friction_angle'"),
    ],
)
def test_wrong_soil_tables(saved, old, new, message):
    with pytest.raises(hs.InputError, match=message):
        hs.read_ground(saved(SOIL.replace(old, new)))


def test_quantities_are_converted():
    unit = pint.UnitRegistry()
    strip = hs.Strip(pressure="0.1 kgf/cm^2", width=6 * unit.ft, depth=[50 * unit.cm, "1 m"])
    assert_allclose([strip.pressure, strip.width, *strip.depth], [9.80665, 1.8288, 0.5, 1])
    assert hs.Soil(friction_angle=0.5 * unit.rad, unit_weight="100 pcf").friction_angle == pytest.approx(28.6478898)
    assert hs.Soil(unit_weight="100 pcf").unit_weight == pytest.approx(15.708746)
    assert_allclose(
        hs.Polygon(pressure=1, vertices=np.array([(0, 0), (100, 0), (0, 50)]) * unit.cm).vertices,
        [(0, 0), (1, 0), (0, 0.5)],
    )
    centimetres = np.array([100.0, 200.0])
    for x in (
        centimetres * unit.cm,
        xr.DataArray(centimetres * unit.cm, dims="p"),
        xr.DataArray(centimetres, dims="p", attrs={"units": "cm"}),
    ):
        assert_allclose(hs.stress(strip, x=x, z=1).x, [1, 2])
    for wrong in (
        {"width": 3 * unit.kPa},
        {"width": "3"},
        {"width": "6 ft 2 in"},
        {"width": "2,5 m"},
        {"width": "3 m/0"},
    ):
        with pytest.raises(hs.InputError, match="width"):
            hs.Strip(pressure=1, **wrong)
    with pytest.raises(hs.InputError, match="friction_angle"):
        hs.Soil(friction_angle="30 %")
