"""Forces and moments in tables, reactions, and the same in a case. Expected values are statics done by hand."""

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose
from reading import doubted, quiet, written

import halfspace as hs
from halfspace.cli.summary import describe_loads
from halfspace.io.case import read_case
from halfspace.model.display import Display
from halfspace.model.plain import describe, make_load

KIP, FT = 4.4482216152605, 0.3048
PADS = "Name,Type,x,y,Width,Length,Depth\n7,rectangle,0,0,2,2,1.2\n8,rectangle,6,0,2.4,2.4,1.2\n"
ETABS = """TABLE:  Joint Reactions,,,,,,,,
Story,Label,Output Case,FX,FY,FZ,MX,MY,MZ
,,,kN,kN,kN,kN-m,kN-m,kN-m
Base,7,Dead,0,0,400,0,0,0
Base,7,SLS,-20,8,600,-30,-60,0
Base,8,Dead,0,0,700,0,0,0
Base,8,SLS,0,0,864,0,0,0
"""
ROWS = "\n7,SLS,-20,8,600,-30,-60,0\n8,SLS,0,0,864,0,0,0"
PLAIN = "Node,Case,Fx,Fy,Fz,Mx,My,Mz" + ROWS
Y_UP = "Node,L/C,FX,FY,FZ,MX,MY,MZ\n7,SLS,-20,600,-8,-30,0,60\n8,SLS,0,864,0,0,0,0"
PAD_7 = [150, 5, -2, 0.1, -0.05]


def actions(load):
    return [load.pressure, load.shear_x, load.shear_y, load.eccentricity_x, load.eccentricity_y]


@pytest.fixture
def join(tmp_path):
    def read(reactions, pads=PADS, case="SLS", **options):
        path = written(tmp_path, reactions, "reactions.csv")
        return hs.read_loads(written(tmp_path, pads), reactions=path, case=case, **options)

    return read


@pytest.fixture
def read(tmp_path):
    return lambda text, **options: hs.read_loads(written(tmp_path, text), **options)


@pytest.mark.parametrize("load", ["Force [kN]", "Pressure"])
@pytest.mark.parametrize("heads", ["Fx,Fy,Mx [kNm],My [kN·m]", "Hx/kN,Hy_kN,Mx_kNm,My kN-m", "F1,F2,M1,M2"])
def test_loads_follow_the_right_hand_rule(read, load, heads):
    text = f"Type,{load},Width,Length,Angle,{heads}\nrectangle,{125 if load == 'Pressure' else 500},2,2,30,20,-8,80,40"
    with pytest.warns(UserWarning, match=r"right-hand rule with z up.*presses the -y edge.*presses the \+x edge"):
        read(text)
    assert_allclose(actions(quiet(read, text)[0]), [125, 5, -2, 0.08, -0.16])


@pytest.mark.parametrize(
    "text",
    [ETABS, PLAIN, PLAIN.replace("\n7,", "\n7.0,"), PLAIN + "\nTotal,,-20,8,1464,5,5,0",
     "Joint,OutputCase,F1,F2,F3,M1,M2,M3\nText,Text,KN,KN,KN,KN-m,KN-m,KN-m" + ROWS,
     "Support,LC,Hx,Hy,V,Mx,My,Mz" + ROWS, "Column,LC,Vx,Vy,N,Mx,My,Mz" + ROWS,
     "Node,L/C,Force-X kN,Force-Y kN,Force-Z kN,Moment-X kNm,Moment-Y kNm,Moment-Z kNm" + ROWS],
)  # fmt: skip
@pytest.mark.filterwarnings("ignore:.*taken for a total")
def test_reactions_have_the_opposite_sign(join, text):
    with pytest.warns(UserWarning, match="support reactions.*pushes towards -x"):
        seven, eight = join(text)
    assert_allclose([actions(seven), actions(eight)], [PAD_7, [150, 0, 0, 0, 0]])


@pytest.mark.parametrize(("force", "moment"), [("F{} kN", "M{} kNm"), ("Force-{} kN", "Moment-{} kNm")])
def test_y_up_with_units_after_the_names(join, force, moment):
    heads = [form.format(axis) for form in (force, moment) for axis in "XYZ"]
    text = Y_UP.replace("FX,FY,FZ,MX,MY,MZ", ",".join(heads))
    assert_allclose(actions(quiet(join, text, columns={"force": heads[1]})[0]), PAD_7)


def test_plain_actions_beside_one_in_meganewtons(join):
    with pytest.warns(hs.ModelWarning, match="plain numbers are read in our units"):
        join("Node,Case,FX,FZ [MN],MY\n7,SLS,-0.02,0.6,-0.06\n8,SLS,0,0.864,0")


def test_y_up_needs_saying(join, read):
    with pytest.raises(hs.InputError, match="vertical axis seems to be y"):
        join(Y_UP)
    for columns in ({"force": "FY"}, {"Fz": "FY"}, {"force": "FY", "Fy": "FZ", "My": "MZ"}):
        assert_allclose(actions(quiet(join, Y_UP, columns=columns | {"MY": None})[0]), PAD_7)
    assert_allclose(actions(quiet(join, Y_UP, columns={"force": "FY"})[0]), PAD_7)
    direct = "Type,Width,Length,FX,FY,FZ\nrectangle,2,2,20,600,8"
    with pytest.raises(hs.InputError, match="vertical axis seems to be y"):
        read(direct)
    assert_allclose(actions(quiet(read, direct, columns={"force": "FY"})[0]), [150, 5, -2, 0, 0])
    assert quiet(read, direct, columns={"force": "FZ", "Fy": "FY"})[0].shear_y == 150


@pytest.mark.parametrize(
    ("reactions", "pads", "case", "message"),
    [(ETABS, PADS, None, "2 load cases"), (ETABS, PADS, "ULS", "unknown case"),
     (ETABS, PADS + "9,rectangle,9,0,1,1,1", "SLS", "no reaction for '9'"),
     (ETABS, PADS + "7,rectangle,9,0,1,1,1", "SLS", "stands twice"),
     (PLAIN + "\n7,SLS,0,0,1,0,0,0", PADS, "SLS", "two reactions"),
     (PLAIN.replace("600", "0"), PADS, "SLS", "no vertical force"),
     (PLAIN.replace("600", ""), PADS, "SLS", "cell is empty"),
     (PLAIN.replace("600", "").replace("864", ""), PADS, "SLS", "cell is empty"),
     (PLAIN.replace("-60", "-900"), PADS, "SLS", "row 2.*overturn"),
     (ETABS, PADS.replace("Depth", "Pressure"), "SLS", "has a load here"),
     (ETABS, "Name,Type,Width,x\n7,strip,2,0\n8,strip,2,5", "SLS", "kN/m")],
)  # fmt: skip
def test_joins_that_are_refused(join, reactions, pads, case, message):
    with pytest.raises(hs.InputError, match=message):
        join(reactions, pads, case)


def test_what_is_lost_is_said(join, read):
    doubted("'9' are left out", join, PLAIN + "\n9,SLS,0,0,5,0,0,0")
    doubted("torsion", join, PLAIN.replace("-60,0", "-60,4"))
    assert doubted("pulls on the ground", join, PLAIN.replace("600", "-600"))[0].eccentricity_x == -0.1
    assert doubted("takes no My", read, "Type,Force,Fx,My\npoint,90,3,4") == [hs.Point(force=90, shear_x=3)]
    doubted("takes no Fy", read, "Type,Force,Width,Fy\nstrip,90,2,4")
    doubted("base_share", read, "Type,Force,Length,Radius,Base shar\npile,90,9,1,0.2")
    quiet(read, "Type,Force,Width,Base area,Lift off\nstrip,90,2,2,OK")
    doubted("same footprint", read, "Name,Type,Force,Width,x,My\na,strip,90,2,0,4\nb,strip,90,2,0,5")


def test_strips_piles_and_contacts(read):
    text = """Type,Force,Width,Length,Diameter,x,Fx [kN/m],My [kNm/m],Base share [%],Lift off
strip,200,2,,,0,10,40,,
rigid strip,200,2,,,5,10,140,,TRUE
Hertz strip,200,2,,,9,10,,,no
pile,900,,12,0.6,14,,,20,"""
    assert quiet(read, text) == [
        hs.Strip(pressure=100, width=2, shear_x=5, eccentricity_x=0.2),
        hs.RigidStrip(pressure=100, width=2, x=5, shear_x=5, moment=140, lift_off=True),
        hs.HertzStrip(pressure=100, width=2, x=9, shear_x=5),
        hs.Pile(force=900, length=12, radius=0.3, x=14, base_share=0.2),
    ]


def test_a_shear_goes_by_its_row_or_its_unit(read):
    rows = [("400,", "20"), (",100", "5"), ("400,", "5 kPa"), (",100", "20 kN"), ("400,", ""), (",100", "")]
    text = "x,Force,Pressure,shear_x\n" + "\n".join(f"{3 * k},{load},{shear}" for k, (load, shear) in enumerate(rows))
    pad = {"type": "rectangle", "width": 2, "length": 2}
    assert [load.shear_x for load in read(text, defaults=pad | {"shear_x": 8})] == [5, 5, 5, 5, 2, 8]
    assert [load.shear_x for load in read(text, defaults=pad | {"shear_x": "8 kN"})][-2:] == [2, 2]
    swept = read("x,Pressure,Fx,My\n0,100,36,36", defaults=pad | {"width": [2, 3]})[0]
    assert_allclose([swept.shear_x, swept.eccentricity_x], [[9, 6], [0.09, 0.06]])


def test_an_eccentricity_beside_a_moment(read, join):
    assert read("Type,Force,Width,My,ex\nstrip,300,2,100,0.33")[0].eccentricity_x == 0.33
    with pytest.raises(hs.InputError, match="disagree"):
        read("Type,Force,Width,My,ex\nstrip,300,2,100,0.2")
    assert join(ETABS, defaults={"eccentricity_x": 0.2})[0].eccentricity_x == pytest.approx(0.3)


def test_two_sheets_with_their_own_names(tmp_path):
    book = openpyxl.Workbook()
    for title, rows in {
        "Pads": [
            ["Mark", "Type", "B", "L", "x", "Pressure"],
            [7, "rectangle", 2, 2, 0],
            ["slab", "rectangle", 4, 4, 9, 20],
        ],
        "Model": [["Label", "Nr", "Fz", "My [kip-ft]"], ["a", "7", 100, -10]],
    }.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path := tmp_path / "book.xlsx")
    source = {"file": path, "sheet": "Model", "units": {"force": "kip"}}
    pad, slab = quiet(hs.read_loads, path, sheet="Pads", reactions=source, columns={"name": "Nr"})
    assert_allclose([pad.pressure, pad.eccentricity_x, slab.pressure], [25 * KIP, 0.1 * FT, 20])
    with pytest.raises(hs.InputError, match="neither"):
        hs.read_loads(path, sheet="Pads", reactions=source, columns={"name": "Nummer"})


CASE = """
input_units = { length = "ft", force = "kip", stress = "ksf" }
loads = [
  { file = "pads.csv", reactions = "reactions.csv", case = "SLS" },
  { type = "rectangle", force = 40, width = 2, length = 2, shear_x = [4, 8], eccentricity_y = "3 in" },
  { type = "hertz_circle", pressure = 3, radius = 1, shear_x = 1, shear_y = "2 kip" },
  { type = "rigid_strip", force = 10, width = 2, moment = 7, lift_off = true },
  { type = "pile", force = 10, length = 20, radius = 1, base_share = "20 %" },
]
"""


def test_a_case_in_other_units(tmp_path):
    written(tmp_path, PADS, "pads.csv")
    written(tmp_path, PLAIN, "reactions.csv")
    loads = quiet(read_case, written(tmp_path, CASE, "case.toml")).loads
    seven, _, pad, ball, punch, pile = loads
    ksf = KIP / FT**2
    assert_allclose(actions(seven), np.multiply(PAD_7, [ksf, ksf, ksf, FT, FT]))
    assert_allclose([*pad.shear_x, ball.shear_x, ball.shear_y], np.array([1, 2, 1, 2 / np.pi]) * ksf)
    assert_allclose([pad.eccentricity_y, punch.moment, pile.base_share], [FT / 4, 7 * KIP, 0.2])
    assert [make_load(describe(load)) for load in (seven, ball, punch, pile)] == [seven, ball, punch, pile]
    summary = "\n".join(describe_loads(loads, Display({"stress": "ksf", "length": "ft"})))
    for words in ("shear_x 1 to 2 ksf", "eccentricity_y -0.05 ft", "lift_off", "base_share 0.2"):
        assert words in summary
