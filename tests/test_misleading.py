"""Input that reads well and means something else, and remedies that must be safe to follow."""

import ast
import re
import tomllib

import pytest
from reading import book, doubted, heard, quiet, written

import halfspace as hs
from halfspace.cli.messages import in_toml, say
from halfspace.io.schedules import read_points

FT, G = 0.3048, 9.80665
PADS = {"type": "rectangle"}


@pytest.fixture
def table(tmp_path):
    return lambda text: written(tmp_path, text.replace("~", "\n"))


def pads(path, defaults=PADS, **options):
    return hs.read_loads(path, defaults=defaults, **options)


def said(read, path, **options):
    """The first warning, or else the error."""

    def attempt():
        try:
            read(path, **options)
        except hs.InputError as error:
            return [str(error)]
        return []

    errors, doubts = heard(attempt)
    return [*doubts, *errors]


@pytest.mark.parametrize(
    ("header", "merged"),
    [
        ([["Mark", "Size (ft)", None, "Pressure (ksf)"], [None, "B", "L"]], []),
        ([["Mark", "Size, ft", None, "Pressure (ksf)"], [None, "B", "L"]], ["A1:A2", "D1:D2"]),
        ([["Mark", "B", "L", "Pressure"], [None, "ft", None, "ksf"]], ["B2:C2"]),
        ([[None, "Dimensions in ft"], ["Mark", "B", "L", "Pressure (ksf)"]], ["B1:C1"]),
        ([[None, "Dimensions in feet"], ["Mark", "B", "L", "Pressure (ksf)"]], []),
    ],
)
def test_a_unit_over_two_columns(tmp_path, header, merged):
    (pad,) = quiet(pads, book(tmp_path, [*header, ["F1", 6, 8, 3]], merged=merged))
    assert (pad.width, pad.length) == pytest.approx((6 * FT, 8 * FT))


def test_where_a_heading_ends(tmp_path):
    rows = [["Force", "Size (mm)"], [None, "B", "L", "x"], [500, 2000, 3000, 6]]
    assert quiet(pads, book(tmp_path, rows, merged=["B1:C1"]))[0].x == 6
    doubted("reach over 'x'", pads, book(tmp_path, rows))


@pytest.mark.parametrize(
    ("read", "text", "words"),
    [
        (pads, "Width (ft),Length (ft),P (kips),x,y~6,8,100,20,10", "'x' in m, 'y' in m"),
        (hs.read_ground, "top (ft),gamma (pcf),phi,c~0,120,25,500", "'c' in kPa"),
        (pads, "B,L,Force,X (mm),Y~2,2,500,6000,6000", "('Y' in m)"),
        (read_points, "X (mm),Y,z~6000,6000,2", "('Y' in m)"),
        (pads, "B,L (m),Force (kN),x (m)~6 ft,2,500,0~8,2,500,9", "('B' in m)"),
        (pads, "B (mm),L,Pressure~2000,2500,100", "('L' in m)"),
        (pads, "Units: kip-ft~B,L,Force~6,6,125", "kip-ft"),
        (pads, "All loads in kips and dimensions in feet~~B,L,Force~6,6,125", "'Force' in kN"),
        (pads, "B,L,Force~2000,2000,125~# dimensions in millimetres", "millimetres"),
        (pads, "B,L,Force~2000,2000,500", "0.000125 kPa"),
        (pads, "B,L,Pressure,x~2000,2000,150,0~1800,1800,150,6000", "looks like mm"),
    ],
)
def test_plain_numbers_beside_other_units(table, read, text, words):
    doubted(words, read, table(text))
    quiet(read, table(text), units={"length": "m", "force": "kN", "stress": "kPa"})
    quiet(read, table(text), units={})


@pytest.mark.parametrize(
    ("read", "text"),
    [
        (pads, "Width (cm),Length (cm),Force,x,y~200,250,900,6,4"),
        (pads, "Width (ft),Length (ft),P (kips),x,y~6,8,100,0,0"),
        (pads, "Footings in block A (kN, m)~B,L,Force~2,2,500"),
        (pads, "B,L,Pressure~1000,1000,20"),
        (pads, "Mark,B,L,Force,x~F1,2,2,500,0~F2,2,2,500,12~F3,3,3,1000,6"),
        (pads, "Mark,B,L,Pressure,x~pit,20,30,-60,0~raft,20,30,110,0"),
        (pads, "Mark,B,L,Force,Qty~F1,2,2,500,1"),
        (hs.read_ground, "top,gamma,c,modulus [MPa]~0,18,5,8~3,19,10,20"),
        (hs.read_ground, "top,gamma,γ',phi~0,19,9,30"),
        (hs.read_ground, "TOP,GAMMA,CC,CR,E0~0,19,0.3,0.04,1"),
    ],
)
def test_ordinary_tables_are_quiet(table, read, text):
    quiet(read, table(text))


@pytest.mark.parametrize(
    ("read", "text", "words"),
    [
        (hs.read_ground, "top,gamma,qu (kPa)~0,18,100", "qu/2"),
        (hs.read_ground, "top,gamma,tan phi~0,18,0.6", "arctangent"),
        (hs.read_ground, "top,gamma,Shear modulus (MPa)~0,18,20", "column E"),
        (hs.read_ground, "top,gamma,Su bottom~0,18,50", "mean"),
        (hs.read_ground, "top,gamma,POP (kPa)~0,18,50", "Add the effective overburden"),
        (hs.read_ground, "top,gamma,Recompression ratio~0,18,0.02", "1 + e0"),
        (hs.read_ground, "top,Relative density~0,0.6", "bulk"),
        (pads, "B,L,Force,Founding level (m)~2,2,500,97", "no depth"),
        (pads, "B,L,Force,Latitude~2,2,500,48.2", "Project"),
        (pads, "B,L,Force,Qty~2,2,500,4", "own row"),
    ],
)
def test_what_must_be_converted_is_not_offered_for_mapping(table, read, text, words):
    message = said(read, table(text))[0]
    assert words in message
    assert not re.search(r"columns=\{'\w+': '", message)


@pytest.mark.parametrize(
    ("read", "text", "value", "expected"),
    [
        (pads, "B,L,Gross pressure (kPa)~2,2,200", lambda loads: loads[0].pressure, 200),
        (pads, "B,L,Working load (kPa)~2,2,200", lambda loads: loads[0].pressure, 200),
        (pads, "B,L,Load (t)~2,2,100", lambda loads: loads[0].pressure, 25 * G),
        (pads, "B,L,Force (kg)~2,2,100000", lambda loads: loads[0].pressure, 25 * G),
        (hs.read_ground, "top,Density (Mg/m3)~0,1.9", lambda ground: ground.layers[0][1].unit_weight, 1.9 * G),
        (hs.read_ground, "top;Density, kg/m3~0;1900", lambda ground: ground.layers[0][1].unit_weight, 1.9 * G),
        (hs.read_ground, "Depth (m),gamma~2,18~6,19", lambda ground: ground.layers[1][0], 2),
        (hs.read_ground, "Depth (m),gamma~0,18~6,19", lambda ground: ground.layers[1][0], 6),
    ],
)
def test_following_a_remedy(table, read, text, value, expected):
    messages = said(read, table(text))
    columns = ast.literal_eval(re.search(r"columns=(\{.*?\})", messages[0])[1])
    assert value(quiet(read, table(text), columns=columns)) == pytest.approx(expected)
    assert set(re.findall(r"columns=\{'(\w+)': 'your", " ".join(messages))) <= set(columns)


def test_units_settle_a_mass(table):
    assert quiet(pads, table("B,L,Force (t)~2,2,100"), units={"force": "tf"})[0].pressure == pytest.approx(25 * G)


@pytest.mark.parametrize(
    ("text", "case", "words"),
    [
        ("Joint,Output Case,Step Type,B,L,P (kN),x~1,ENV,Max,2,2,500,0~1,ENV,Min,2,2,-30,0", "ENV", "same footprint"),
        ("Mark,B,L,Force,x~F1,2,2,500,0~F2,2,2,600,5~Max,2,2,600,5", None, "same footprint"),
        ("B,L,Force~2,2,500~2,2,-30", None, "same footprint"),
        ("Mark,B,L,Force~F1,2,2,500~F2,3,3,600", None, "(0, 0)"),
        ("Mark,B,L,Force,x,y~F1,2,2,500,3,3~F2,2,2,600,,", None, "cell is empty"),
        ("Mark,B,L,Force,x,y~F1,2,2,500,0,6~F2,2,2,600,5,", None, "y is 0"),
        *(
            (f"Mark,B,L,Force,x~F1,2,2,500,0~F2,2,2,600,5~{name},2,2,1100,{x}", None, "a total")
            for name, x in [("Insgesamt", ""), ("Gesamtlast", ""), ("All columns", ""), ("Check", 9), ("", "")]
        ),
        ("Mark,B,L,Force,x,Case~F1,2,2,500,0,SLS~F2,2,2,600,5,ULS~F1,2,2,700,0,ULS", "SLS", "('F2'): left out"),
    ],
)
def test_loads_that_are_stacked_or_dropped(table, text, case, words):
    doubted(words, pads, table(text), case=case)


def test_a_footing_is_known_by_its_place_too(table):
    quiet(pads, table("Mark,B,L,Force,x,Case~F1s,2,2,500,0,SLS~F1u,2,2,700,0,ULS"), case="SLS")


def test_the_compression_ratio(table):
    doubted("compression ratio", hs.read_ground, table("top,gamma,CR,e0~0,19,0.15,1"))
    quiet(hs.read_ground, table("top,gamma,CR,e0~0,19,0.15,1"), columns={"recompression_index": "CR"})


@pytest.mark.parametrize("cell", ["6'-6\"", "6' 6\"", "6 ft 6 in", "6 1/2", "6½"])
def test_fractions_and_inches(table, cell):
    with pytest.raises(hs.InputError, match=r"6\.5 ft"):
        pads(table(f"B,L,Force~{cell},2,500"))


def test_the_command_gives_remedies_in_toml(capsys):
    remedies = ["columns={'Case': None}", "columns={'cohesion': \"c' (kPa)\", 'Load: {a}': None}", "case='SLS'"]
    assert [tomllib.loads(in_toml(remedy)) for remedy in remedies] == [
        {"columns": {"Case": False}},
        {"columns": {"cohesion": "c' (kPa)", "Load: {a}": False}},
        {"case": "SLS"},
    ]
    say("note", "layer 1's top: give defaults={'x': 0}")
    assert capsys.readouterr().err == "note: layer 1's top: give defaults = { x = 0 }\n"


def test_a_forgotten_weight():
    strip, sand = hs.Strip(pressure=1, width=2), hs.Ground(hs.Soil(friction_angle=30), surcharge=10)
    assert doubted("weightless", hs.earth_pressure.thrust, sand, height=6).force == pytest.approx(10 * 6 / 3)
    doubted("weightless", hs.earth_pressure.pressure, sand, z=3)
    quiet(hs.earth_pressure.pressure, sand, z=0)
    for ground in (sand, hs.Ground(hs.Soil(friction_angle=30, cohesion=5)), hs.Ground(hs.Soil(friction_angle=30))):
        doubted("weightless", hs.bearing.failure_pressure, strip, ground, method="ritter")
    quiet(hs.bearing.failure_pressure, strip, sand)
    quiet(hs.bearing.failure_pressure, strip, hs.Ground(hs.Soil(cohesion=120e3)), method="ritter")


def test_youngs_modulus_in_megapascals():
    pad = hs.Rectangle(pressure=200, width=2, length=2)
    for load, young in [(pad, 20), (pad, [200, 300]), (hs.Point(force=500), 20)]:
        doubted("looks like MPa", hs.displacement, load, x=0, z=1, young=young)
    for young in (1, "20 kPa", 2000):
        quiet(hs.displacement, pad, x=0, z=1, young=young)


def test_a_century_in_days():
    clay = hs.Soil(modulus=3000, consolidation_coefficient="2 m2/year")
    doubted("'36500 day'", hs.consolidation.history, clay, time=[30, 365, 3650, 36500], drainage_path=3)
    for seconds in (7200, 36000, 86400):
        quiet(hs.consolidation.history, clay, time=seconds, drainage_path=3)
