"""Tables with the headers, load cases and totals that practice gives them."""

import io
import random
import zipfile

import pytest
from numpy.testing import assert_allclose
from reading import doubted, heard, quiet, written

import halfspace as hs
from halfspace.io.schedules import read_points
from halfspace.io.tables import delimited

FT, KIP = 0.3048, 4.4482216152605
PAD = hs.Rectangle(name="P1", pressure=125, width=2, length=2)
HEAD = "Name,Type,Force [kN],Width [m],Length [m]"
CASES = HEAD + ",{}\nP1,rectangle,500,2,2,ULS\nP1,rectangle,350,2,2,SLS\n"


@pytest.fixture
def table(tmp_path):
    return lambda text: written(tmp_path, text)


@pytest.mark.parametrize("header", ["Output Case", "OutputCase", "Load Case/Combo", "LC", "Combination", "Lastfall"])
def test_load_cases_are_never_summed(table, header):
    path = table(CASES.format(header))
    with pytest.raises(hs.InputError, match="2 load cases: 'ULS', 'SLS'"):
        hs.read_loads(path)
    assert [pad.pressure for pad in quiet(hs.read_loads, path, case="sls")] == [87.5]
    with pytest.raises(hs.InputError, match=r"unknown case 'Wind'.*'ULS', 'SLS'"):
        hs.read_loads(path, case="Wind")


def test_odd_load_cases(table):
    text = CASES.format("Case")
    assert quiet(hs.read_loads, table(text.replace("ULS", "1").replace("SLS", "2")), case=1) == [PAD]
    assert len(doubted("(0, 0)", hs.read_loads, table(text.replace("ULS", "SLS").replace("P1", "P0", 1)))) == 2
    with pytest.raises(hs.InputError, match=r"row 4, column 'Case'.*empty"):
        hs.read_loads(table(text + "P2,rectangle,100,2,2,\n"), case="SLS")
    path = table(text + "P2,rectangle,100,3,3,\n")
    assert len(quiet(hs.read_loads, path, case="SLS", defaults={"case": "SLS", "x": 0})) == 2
    doubted("'C1', 'C2'", hs.read_loads, table("type,force,x,Load Case,Combination\npoint,1,0,D,C1\npoint,2,4,D,C2"))
    path = table(CASES.format("Stage"))
    assert len(doubted("rows 2 and 3: 'P1' stands twice", hs.read_loads, path)) == 2
    assert quiet(hs.read_loads, path, case="ULS", columns={"case": "Stage"}) == [PAD]
    with pytest.raises(hs.InputError, match="no column is known to hold the case"), pytest.warns(match="'Stage'"):
        hs.read_loads(path, case="ULS")


@pytest.mark.parametrize(
    "headers",
    ["Easting,Northing", "E,N", "E [m],N (m)", "X coord,Y-Coordinate", "x_m,y_m", "x/m,y/m", "East (OSGB),North"],
)
def test_positions(table, headers):
    pad = quiet(hs.read_loads, table(f"{HEAD},{headers}\nP1,rectangle,500,2,2,6,7"))[0]
    assert (pad.x, pad.y) == (6, 7)
    points = quiet(read_points, table(f"{headers},Depth (m bgl)\n6,7,8"))
    assert [points[axis].item() for axis in "xyz"] == [6, 7, 8]


def test_an_empty_easting_is_doubted(table):
    doubted("row 3, column 'Easting'", hs.read_loads, table("type,force,Easting\npoint,1,530006\npoint,2,"))


def test_a_stray_byte_spoils_no_header(tmp_path):
    (tmp_path / "soil.csv").write_bytes("top,γ,γsat,name\n0,17,20,".encode() + "Löss".encode("cp1252"))
    soil = quiet(hs.read_ground, tmp_path / "soil.csv").layers[0][1]
    assert soil == hs.Soil(unit_weight=17, saturated_unit_weight=20, name="Löss")


def test_our_own_names_win_over_other_spellings_and_the_users_over_both(table):
    path = table(f"{HEAD},x,y,Easting,Northing\nP1,rectangle,500,2,2,0,0,530006,180007")
    assert quiet(hs.read_loads, path) == [PAD]
    assert quiet(hs.read_loads, path, columns={"x": "easting"})[0].x == 530006


@pytest.mark.parametrize(
    ("header", "what"),
    [("H [kN]", "horizontal"), ("Shear", "horizontal"), ("Mz", "moment"), ("Wind moment (kNm)", "moment"),
     ("Fz", "a load"), ("Live load", "a load"), ("Wind [kN]", "a load"), ("H/kN", "horizontal"),
     ("eB", "eccentricity"), ("Latitude", "position"), ("Founding level [mAOD]", "depth")],
)  # fmt: skip
def test_a_lost_column_is_named(table, header, what):
    path = table(f"{HEAD},{header}\nP1,rectangle,500,2,2,40")
    assert doubted(what, hs.read_loads, path) == doubted(f"columns={{{header!r}: None}}", hs.read_loads, path) == [PAD]
    assert quiet(hs.read_loads, path, columns={header: None}) == quiet(
        hs.read_loads, path, columns={"ignore": [header]}
    )
    assert quiet(hs.read_loads, table(f"{HEAD},{header}\nP1,rectangle,500,2,2,0.0")) == [PAD]


def test_harmless_columns_are_no_doubt(table):
    extra = "Allowable pressure [kPa],Thickness,Concrete,Rebar,Case Type,Utilisation"
    assert quiet(hs.read_loads, table(f"{HEAD},{extra}\nP1,rectangle,500,2,2,200,0.6,C30,12,Static,0.7")) == [PAD]


def test_columns_defaults_and_units(table):
    path = table("Mark,Lx,Fz (SLS),Founding depth (m),x\nA,6,100,1,10\nB,2 m,200,,20")
    columns = {"width": "Lx", "length": "Lx", "force": "Fz (SLS)", "depth": "Founding depth"}
    defaults, units = {"type": "rectangle", "depth": 5}, {"length": "ft", "force": "kip"}
    a, b = quiet(hs.read_loads, path, columns=columns, defaults=defaults, units=units)
    assert_allclose([a.width, a.length, a.pressure, a.depth, a.x], [6 * FT, 6 * FT, 100 * KIP / 36 / FT**2, 1, 10 * FT])
    assert_allclose([b.width, b.pressure, b.depth], [2, 50 * KIP, 5 * FT])
    swept = hs.read_loads(path, columns=columns, defaults=defaults | {"angle": [0, 30]})
    assert hs.stress(swept, x=0, z=3).sigma_zz.dims == ("angle",)


@pytest.mark.parametrize(
    ("options", "message"),
    [({"columns": {"width": "Lx"}}, "none of these headers"), ({"columns": {"Lx": "width"}}, "our names to your"),
     ({"columns": ["x"]}, "columns must"), ({"defaults": {"dept": 1}}, "did you mean 'depth'"),
     ({"defaults": {"depth": -1}}, "defaults: depth must"), ({"units": {"length": "kPa"}}, "units: length is in"),
     ({"units": "ft"}, "table of units"), ({"case": ["a"]}, "one name")],
)  # fmt: skip
def test_wrong_options(table, options, message):
    with pytest.raises(hs.InputError, match=message):
        hs.read_loads(table(f"{HEAD}\nP1,rectangle,500,2,2"), **options)


@pytest.mark.parametrize(
    "text",
    [
        "Name,Type,Force,Width,Length\nText,Text,KN,m,m\nP1,rectangle,500,2,2",
        "Name,Type,Force,Width,Length\nUnits,Unitless,(MN),[cm],mm\nP1,rectangle,0.5,200,2000",
        ",,MN,cm,cm\nName,Type,Force,Width,Length\nP1,rectangle,0.5,200,200",
        "Name,Type,Force,Size [cm],\n,,,Width,Length\nP1,rectangle,500,200,200",
        "Mark,Type,N [kN],B [m],L [m]\nP1,rectangle,500,2,2",
        "name,type,force_MN,Width in cm,length_mm\nP1,rectangle,0.5,200,2000",
    ],
)
def test_forms_of_a_header(table, text):
    assert quiet(hs.read_loads, table(text)) == [PAD]


def test_thousands_and_tons(table):
    assert quiet(hs.read_loads, table(f'{HEAD}\nP1,rectangle,"1,250",2.5,2.5'))[0].pressure == 200
    path = table("Type,Force [Tonf]\npoint,50")
    with pytest.raises(hs.InputError, match=r"metric ton.*short ton"):
        hs.read_loads(path)
    assert hs.read_loads(path, units={"force": "tf"})[0].force == pytest.approx(490.3325)
    assert hs.read_loads(path, units={"force": "short_ton_force"})[0].force == pytest.approx(100 * KIP)


@pytest.mark.parametrize("row", ["Total,,500,,", "Σ,,500,,", ",Sum,500,,", "Summe:,,500,2,2", "Block A total,,500"])
def test_a_total_is_no_footing(table, row):
    assert doubted("row 3: taken for a total", hs.read_loads, table(f"{HEAD}\nP1,rectangle,500,2,2\n{row}")) == [PAD]


def test_totals_and_their_namesakes(table):
    points = "Name,x,y,z\nA,1,2,3\nB,4,5,6\n"
    for total in ("Total,5,7,9", ",5,7,9", "Sum,,,9"):
        assert doubted("total", read_points, table(points + total))["x"].size == 2
    assert quiet(read_points, table(points + "Total,8,1,2\nC,13,8,11"))["x"].size == 4
    assert len(quiet(hs.read_loads, table(f"{HEAD},x\nP1,rectangle,500,2,2,0\nTotal,rectangle,500,2,2,6"))) == 2
    path = table("Name,x,Force\nA,0,1\nB,3,2\nSubtotal,,3\nC,6,4\nGrand Total,,7")
    assert [p.force for p in doubted("rows 4, 6", hs.read_loads, path, defaults={"type": "point"})] == [1, 2, 4]
    with pytest.raises(hs.InputError, match="row 3: the row has no values"):
        hs.read_loads(table("Name,x\nA,3\nChecked by JS,"), defaults={"type": "point", "force": 5})
    path = table(f"{HEAD},x\nA,rectangle,500,2,2,3\nB,rectangle,400,2,2,6\nTotal,rectangle,900,2,2,")
    assert len(doubted("counts as a load", hs.read_loads, path)) == 3
    soils = "name,thickness,unit_weight\nsand,2,18\nSum clay,3,19\n"
    assert len(quiet(hs.read_ground, table(soils)).layers) == 2
    assert len(doubted("total", hs.read_ground, table(soils.replace("Sum ", "") + "Total,5,")).layers) == 2


@pytest.mark.parametrize(
    ("headers", "cells"),
    [("gamma,gamma_sat", "17,20"), ("γ [kN/m³],γsat [kN/m³]", "17,20"), ("γ,γ'", "17,10.19"), ("γd,γ sat", "17,20"),
     ("Unit weight (moist),Unit weight (sat.)", "17,20"), ("Dry unit weight,Bulk unit weight,γ_sat", "15,17,20"),
     ("gamma_unsat,Buoyant unit weight", "17,10.19")],
)  # fmt: skip
def test_weights(table, headers, cells):
    soil = quiet(hs.read_ground, table(f"top,{headers}\n0,{cells}")).layers[0][1]
    assert_allclose([soil.unit_weight, soil.saturated_unit_weight], [17, 20])


def test_weights_that_are_missing(table):
    def overburden(ground):
        return hs.stress([], x=0, z=10, ground=ground).sigma_zz.item()

    weightless = doubted("weightless", hs.read_ground, table("Soil type,Depth from [m]\nsand,0"))
    assert doubted("weightless", overburden, weightless) == 0
    assert overburden(quiet(hs.read_ground, table("Soil type,top\nsand,0"), defaults={"unit_weight": 18})) == 180
    assert overburden(quiet(hs.read_ground, table("top,γ'\n0,9"), water_table=0)) == pytest.approx(90)
    assert overburden(doubted("above the water", hs.read_ground, table("top,gamma_sat\n0,20"))) == 200
    assert overburden(doubted("only a dry", hs.read_ground, table("top,gamma_dry\n0,16"))) == 160
    ground = quiet(
        hs.read_ground, table("top,gamma\n0,120"), units={"unit_weight": "pcf", "length": "ft"}, water_table=5
    )
    assert_allclose(
        [ground.layers[0][1].unit_weight, ground.water_table, ground.water_unit_weight], [18.8505, 5 * FT, 9.81], 1e-5
    )


def test_undrained_strength_never_meets_friction(table):
    def strengths(ground):
        return [(soil.cohesion, soil.friction_angle) for _, soil in ground.layers]

    path = table("top,unit_weight,phi,Su [kPa]\n0,18,32,-\n2,18,,40")
    assert strengths(doubted("taken as the cohesion", hs.read_ground, path)) == [(0, 32), (40, 0)]
    assert strengths(heard(hs.read_ground, path, defaults={"friction_angle": 25})[0]) == [(0, 32), (40, 0)]
    path = table("top,unit_weight,φ',c',cu\n0,18,32,0,\n2,18,24,5,40")
    assert strengths(doubted("'cu' is not", hs.read_ground, path)) == [(0, 32), (5, 24)]
    assert strengths(quiet(hs.read_ground, path, columns={"undrained_strength": "cu"})) == [(0, 32), (40, 0)]
    assert strengths(doubted("left out", hs.read_ground, path, columns={"cohesion": "cu"})) == [(0, 32), (40, 0)]


def test_stiffness_flow_and_history(table):
    def soil(check, headers, cells):
        return check(hs.read_ground, table(f"top,gamma,{headers}\n0,18,{cells}")).layers[0][1]

    def saying(words):
        return lambda *arguments: doubted(words, *arguments)

    expected = hs.Soil(unit_weight=18, modulus=8e3, permeability=1e-9, horizontal_permeability=2e-9, ocr=2, k0=0.7)
    assert soil(quiet, "Eoed [MPa],kv,kh,OCR,K₀", "8,1e-9,2e-9,2,0.7") == expected
    assert soil(quiet, "mv [m2/MN]", 0.125).modulus == soil(saying("Young"), "Es [MN/m²]", 8).modulus == 8e3
    assert soil(quiet, "E [MPa]", 8).modulus is soil(saying("stiffness"), "mv", 0.1).modulus is None
    assert soil(saying("left out"), "kv,OCR,σ'p", "low,2,150") == hs.Soil(unit_weight=18, ocr=2)
    assert soil(quiet, "OCR,σ'p", ",150").preconsolidation == 150
    assert soil(quiet, "c,c/p,Cc/(1+e0),Su/p'", "10,0.25,0.1,0.3") == hs.Soil(unit_weight=18, cohesion=10)


@pytest.mark.parametrize(
    ("headers", "rows"),
    [("top_elevation,bottom_elevation", "42.3,39.3;39.3,30"), ("Top (mAOD),Base (m AOD)", "1,-2;-2,-9"),
     ("Top RL", "42;39"), ("Base level,Thickness", "39,3;30,9"), ("Top level,Depth from", "42,0;39,3")],
)  # fmt: skip
def test_elevations(table, headers, rows):
    upper, lower = rows.split(";")
    for text in (f"{upper},17\n{lower},19", f"{lower},19\n{upper},17"):
        ground = quiet(hs.read_ground, table(f"{headers},moist_unit_weight\n{text}"))
        assert ground == hs.Ground({0: hs.Soil(unit_weight=17), 3: hs.Soil(unit_weight=19)})


def test_elevations_in_doubt(table):
    assert doubted("as elevations", hs.read_ground, table("top,bottom,gamma\n42,39,17\n39,30,19")).layers[1][0] == 3
    doubted("water_table=2 m", hs.read_ground, table("Top RL,Base RL,gamma\n42,30,17"), water_table=40)
    with pytest.raises(hs.InputError, match="mAOD"):
        read_points(table("x,z [mAOD]\n0,40"))


def test_boreholes(table):
    for header, depths in [("top", (0, 2, 0)), ("thickness", (2, 3, 4)), ("Top level", (40, 38, 41))]:
        path = table("BH,{},gamma\nBH1,{},17\nBH1,{},18\nBH2,{},19".format(header, *depths))
        with pytest.raises(hs.InputError, match="2 boreholes: 'BH1', 'BH2'"):
            hs.read_ground(path)
        assert [top for top, _ in quiet(hs.read_ground, path, borehole="BH1").layers] == [0, 2]
    assert len(quiet(hs.read_ground, table("BH,top,gamma\nBH1,0,17\nBH2,2,18")).layers) == 2


def archive(member):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as file:
        file.writestr(member, "")
    return data.getvalue()


@pytest.mark.parametrize(
    ("content", "kind"),
    [(b'"GROUP","GEOL"\r\n"HEADING","LOCA_ID"\r\n', "AGS4"), (b'"**PROJ"\n"*PROJ_ID"\n', "AGS3"),
     (b"  0\r\nSECTION\r\n  2\r\n", "DXF"), (b"#GEFID= 1, 1, 0\n", "GEF"), (b"%PDF-1.7\n\0", "PDF"),
     (b'[\n {"type": "strip"}]', "JSON"), (b"\xd0\xcf\x11\xe0\0\0", r"\.xls\)"), (b"<html><table>", "HTML"),
     (archive("xl/workbook.bin"), "xlsb"), (archive("content.xml"), "ods"), (archive("a.csv"), "zip")],
    ids=lambda value: value if isinstance(value, str) else "",
)  # fmt: skip
def test_other_files_are_called_by_their_names(tmp_path, content, kind):
    (tmp_path / "file").write_bytes(content)
    with pytest.raises(hs.InputError, match=f"this is .*{kind}"):
        hs.read_ground(tmp_path / "file")


def test_too_many_points_are_refused_before_they_are_split(table, monkeypatch):
    lengths, split = [], delimited._split
    monkeypatch.setattr(delimited, "_split", lambda text, *a, **k: lengths.append(len(text)) or split(text, *a, **k))
    with pytest.raises(hs.InputError, match="1,000,001 rows are over the limit of 1,000,000"):
        read_points(table("Survey 12\nname,x,z\n,m,m\n" + "A,1,2\n" * 1_000_001))
    assert max(lengths) <= 100_000


def test_many_doubtful_rows_give_one_warning(table):
    rows = "".join(f"rigid strip,100,2,150,{3 * k}\n" for k in range(20))
    doubted("would lift", hs.read_loads, table("type,pressure,width,moment,x\n" + rows))


SIZES = {"length": {"m": 1, "ft": FT, "mm": 1e-3}, "force": {"kN": 1, "kip": KIP, "MN": 1e3},
         "stress": {"kPa": 1, "ksf": KIP / FT**2}, "unit_weight": {"kN/m3": 1, "pcf": KIP / FT**3 / 1e3}}  # fmt: skip


def disguised(columns, draw):
    """The text of {header: (kind, values)}, in random order and units, and the units that it leaves to ``units=``."""
    units = {kind: draw.choice(list(sizes)) for kind, sizes in SIZES.items()}
    texts = []
    for header, (kind, values) in draw.sample(list(columns.items()), len(columns)):
        where = draw.choice(["header", "cell", "option"])
        unit = units.get(kind) if where == "option" or not kind else draw.choice(list(SIZES[kind]))
        cells = [f"{v / SIZES[kind][unit]:.15e}" + f" {unit}" * (where == "cell") if kind else str(v) for v in values]
        texts.append([header + f" [{unit}]" * bool(kind and where == "header"), *cells])
    header, *rows = zip(*texts, strict=True)
    return "\n".join(map(draw.choice(",;\t").join, [header, *draw.sample(rows, len(rows))])), units


@pytest.mark.parametrize("seed", range(12))
def test_order_and_units_change_nothing(table, seed):
    draw = random.Random(seed)
    x, width, force, weight = ([draw.uniform(low, 1.3 * low) for _ in range(3)] for low in (4, 2, 300, 16))
    text, units = disguised(
        {"Type": (None, ["rectangle"] * 3), "Easting": ("length", x), "B": ("length", width),
         "Length": ("length", [3] * 3), "Force": ("force", force), "Case": (None, ["SLS", "ULS", "SLS"])}, draw,
    )  # fmt: skip
    loads = doubted("no row for the case", hs.read_loads, table(text), units=units, case="SLS")
    text, units = disguised(
        {"Top level": ("length", [40, 38, 35]), "γ": ("unit_weight", weight), "c'": ("stress", [5, 9, 12]),
         "φ'": (None, [30, 25, 20])}, draw,
    )  # fmt: skip
    ground = quiet(hs.read_ground, table(text), units=units)
    pads = [hs.Rectangle(pressure=force[k] / width[k] / 3, width=width[k], length=3, x=x[k]) for k in (0, 2)]
    soils = zip((0, 2, 5), weight, (5, 9, 12), (30, 25, 20), strict=True)
    layers = hs.Ground({top: hs.Soil(unit_weight=w, cohesion=c, friction_angle=phi) for top, w, c, phi in soils})
    read, built = (
        hs.stress(given, x=4, z=[1, 3, 6], ground=soil, fields="yield_ratio").yield_ratio
        for given, soil in ((loads, ground), (pads, layers))
    )
    assert_allclose(read, built, rtol=1e-9)
