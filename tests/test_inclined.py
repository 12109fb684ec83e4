"""Shear, eccentricity, Hertz's pressures and piles."""

import json
from dataclasses import replace

import numpy as np
import pytest
import xarray as xr
from forces import INCLINED, QUADRILATERAL, Cloud, clouds_of, gauss, mindlin_settlement, quadrilateral
from numpy.testing import assert_allclose
from oracles import DATA, SIX, graded, scattered, six

import halfspace as hs

every_load = pytest.mark.parametrize("load", INCLINED.values(), ids=INCLINED)
ROWS = [json.loads(line) for line in (DATA / "inclined.jsonl").read_text().splitlines()]
NEAR = [(0.5, 0.2, 0.6), (-2, 1, 0.7), (0.25, -0.5, 2.5), (0.25 + 1e-7, -0.5, 2.5), (1.25, -0.5, 2), (3.5, -2, 0)]
FAR = [
    (0.25 + d * a, -0.5 + d * b, d * c)
    for d in (6, 30, 200, 3e3)
    for a, b, c in [(0.6, 0.7, 0.4), (0, 0, 1), (-1, 0.2, 0.02)]
]
ELASTIC = {"young": 1e4, "poisson": 0.3}


def tolerance_of(load):
    return 1e-9 if isinstance(load, (hs.Circle, hs.Rectangle, hs.Polygon, hs.Pile)) else 1e-11


def test_reference_values():
    for row in ROWS:
        arguments, point = dict(row["load"]), {axis: row[axis] for axis in "xyz"}
        load = getattr(hs, arguments.pop("type"))(**arguments)
        stress = hs.stress(load, **point, poisson=row["poisson"], fields=SIX).to_dataarray()
        assert_allclose(stress, [row[name] for name in SIX], rtol=0, atol=tolerance_of(load) * row["scale"])
        if row.get("u_x") is not None:
            for name, value in hs.displacement(load, **point, poisson=row["poisson"], young=row["young"]).items():
                assert float(value) == pytest.approx(row[name], rel=0, abs=tolerance_of(load) * row["u_scale"])


@every_load
@pytest.mark.parametrize("nu", [0.1, 0.5])
def test_against_a_cloud_of_forces(load, nu):
    """The scale is the stress that the force spreads to this distance. Polygons are promised out to 100 widths."""
    points = NEAR + FAR[: -3 if isinstance(load, (hs.Rectangle, hs.Polygon)) else None]
    for (x, y, z), actual in zip(points, six(load, *np.array(points).T, poisson=nu).T, strict=True):
        reach = max(np.hypot(x, z) if load.plane else np.linalg.norm([x, y, z]), 1.0)
        expected = sum(cloud.stress(x, 0.0 if load.plane else y, z, nu) for cloud in clouds_of(load, reach))
        scale = max(abs(expected).max(), 30 / reach ** (2 - load.plane))
        assert_allclose(actual, expected, rtol=0, atol=tolerance_of(load) * scale, err_msg=f"at {x, y, z}")


@every_load
def test_vertical_stress_alone_and_single_precision(load):
    points = scattered(**dict(zip("xyz", np.array(NEAR + FAR[:6]).T, strict=True)))
    whole = hs.stress(load, **points, fields=SIX)
    assert_allclose(hs.stress(load, **points, fields="sigma_zz").sigma_zz, whole.sigma_zz, rtol=0, atol=1e-11)
    assert_allclose(
        hs.stress(load, **points, fields=SIX, dtype="float32").to_dataarray(), whole.to_dataarray(), atol=1e-3
    )


@pytest.mark.parametrize(
    ("name", "normal", "shape"),
    [
        ("surface strip", 100 * (1 + 6 * 0.2 / 2 * 0.5), 1),
        ("rigid strip", (100 + 40 * 0.5) * 2 / np.pi / 0.75**0.5, 2 / np.pi / 0.75**0.5),
        ("hertz strip", 400 / np.pi * 0.75**0.5, 4 / np.pi * 0.75**0.5),
        ("rigid circle", 50 / 0.75**0.5, 0.5 / 0.75**0.5),
        ("hertz circle", 150 * 0.75**0.5, 1.5 * 0.75**0.5),
        ("surface circle", 100 * (1 + 4 * 0.125 * 0.5), 1),
    ],
)
def test_tractions_on_the_surface(name, normal, shape):
    load = INCLINED[name]
    inside, outside = six(load, [0.75, 2], -0.5, 0)[[2, 4, 5]].T
    assert_allclose(inside, [normal, 30 * shape, 0 if load.plane else -20 * shape], atol=1e-11)
    assert_allclose(outside, 0, atol=1e-11)


@pytest.mark.parametrize("name", ["buried strip", "buried rectangle", "buried polygon", "buried circle"])
def test_tractions_jump_across_a_buried_load(name):
    load = replace(INCLINED[name], eccentricity_x=0, **({} if INCLINED[name].plane else {"eccentricity_y": 0}))
    below, above = six(load, 0.5, -0.25, [1.25, 1.25 - 1e-10])[[2, 4, 5]].T
    assert_allclose(below - above, [100, 30, 0 if load.plane else -20], atol=1e-6)


def test_reciprocity_between_vertical_and_horizontal_loads():
    """Betti: each load does the same work on the displacements of the other."""
    here, there = {"x": 0.3, "y": -1.0}, {"x": 3.0, "y": 1.5}
    down = hs.displacement(hs.Point(force=1, depth=0.7, **here), **there, z=2, **ELASTIC)
    for axis in "xy":
        sideways = hs.Point(force=0, depth=2, **there, **{f"shear_{axis}": 1})
        assert float(hs.displacement(sideways, **here, z=0.7, **ELASTIC).u_z) == pytest.approx(
            float(down[f"u_{axis}"]), rel=1e-12
        )
    for load in (load for load in INCLINED.values() if not load.plane):
        for force in ({"force": 1}, {"force": 0, "shear_x": 1}, {"force": 0, "shear_y": 1}):
            work = 0
            for cloud in clouds_of(load, 1.0):
                x, y, z, *forces = (part.ravel() for part in np.broadcast_arrays(*cloud))
                moved = hs.displacement(hs.Point(depth=2, **there, **force), **scattered(x=x, y=y, z=z), **ELASTIC)
                work += sum(u.values @ f for u, f in zip((moved.u_z, moved.u_x, moved.u_y), forces, strict=True))
            name = "u_z" if force["force"] else "u_x" if "shear_x" in force else "u_y"
            assert float(hs.displacement(load, **there, z=2, **ELASTIC)[name]) == pytest.approx(work, rel=1e-9)


EDGES = [(1.25, -0.5), (-0.75, -0.5), (0.25, 0.5), (1.25, 1), (1.5, -1), (0, -1), (0.25, -0.5), (-0.5, -0.5)]


@every_load
@pytest.mark.parametrize("nu", [0.0, 0.3, 0.5])
def test_a_value_on_the_plane_is_the_limit_from_below_or_nan(load, nu):
    load, (x, y) = replace(load, angle=0) if isinstance(load, hs.Rectangle) else load, np.array(EDGES).T
    for plane in [getattr(load, "depth", 0.0)] + ([3.25] if isinstance(load, hs.Pile) else []):
        on, close, farther = (six(load, x, y, plane + below, poisson=nu) for below in (0, 2.0**-44, 2.0**-36))
        grows = abs(close - farther) > 0.05
        assert (np.isnan(on) == grows).all(), np.argwhere(np.isnan(on) != grows)
        if not isinstance(load, (hs.Point, hs.Line)):  # just below those, rounding hides the bounded part
            assert_allclose(on[~grows], close[~grows], atol=2e-3)


@pytest.mark.parametrize("depth", [0, 1.25])
def test_a_lifted_strip_bears_on_a_triangle(depth):
    """Three times the resultant's distance from the edge."""
    x, lifted = [-0.9, 0, 0.9, 3], hs.Strip(force=200, width=2, eccentricity_x=0.6, depth=depth)
    triangle = hs.Strip(force=200, width=1.2, x=0.4, eccentricity_x=0.2, depth=depth)
    assert_allclose(six(lifted, x, 0, 2), six(triangle, x, 0, 2), atol=1e-11)
    if not depth:
        assert_allclose(six(lifted, x, 0, 2), six(hs.Profile(points=[(-0.2, 0), (1, 400 / 1.2)]), x, 0, 2), atol=1e-11)


@pytest.mark.parametrize("depth", [0, 1.25])
def test_a_rectangle_that_bears_on_one_corner(depth):
    """The pressure is a pyramid on a triangle whose legs are four times the resultant's distances from the edges."""
    pad = hs.Rectangle(force=600, width=2, length=3, eccentricity_x=0.7, eccentricity_y=-1, depth=depth)
    x, y, areas = quadrilateral([(1, -1.5), (1, 0.5), (-0.2, -1.5), (-0.2, -1.5)])
    pyramid = Cloud(x, y, depth, 6 * 600 / (1.2 * 2) * (1 - (1 - x) / 1.2 - (y + 1.5) / 2) * areas)
    for point in NEAR:
        assert_allclose(six(pad, *point)[:, 0], pyramid.stress(*point, 0.3), atol=1e-8)


@pytest.mark.parametrize(
    ("vertices", "offset"),
    [
        (QUADRILATERAL, (0.6, 0.3)),
        (QUADRILATERAL, (-0.9, -0.5)),
        ([(0, 0), (3, 0), (3, 3), (2, 3), (2, 1), (1, 1), (1, 3), (0, 3)], (0.1, 1.2)),  # the resultant is in the gap
    ],
)
def test_a_lifted_polygon_keeps_its_resultant_and_never_pulls(vertices, offset):
    import shapely

    outline, (low, high) = shapely.Polygon(vertices), (np.min(vertices), np.max(vertices))
    axis = low + (np.arange(1200) + 0.5) * (high - low) / 1200
    load = hs.Polygon(force=500, vertices=vertices, eccentricity_x=offset[0], eccentricity_y=offset[1])
    pressure = hs.stress(load, x=axis, y=axis, z=0, fields="sigma_zz").sigma_zz
    assert pressure.min() > -1e-9
    assert float(pressure.sum()) * ((high - low) / 1200) ** 2 == pytest.approx(500, rel=2e-3)
    centre = [float((pressure * pressure[name]).sum() / pressure.sum()) for name in "xy"]
    assert_allclose(centre, np.array(outline.centroid.coords[0]) + offset, atol=2e-3)


def test_a_lifted_punch():
    """The contact is 4 (a - e) wide, and its pressure sqrt((b + u)/(b - u)) P/(pi b) vanishes where it ends."""
    punch = hs.RigidStrip(force=200, width=2, moment=140, lift_off=True)
    x = np.array([-0.9, -0.21, 0, 0.4, 0.95])
    u = np.maximum(x - 0.4, -0.6)
    assert_allclose(six(punch, x, 0, 0)[2], 200 / (np.pi * 0.6) * np.sqrt((0.6 + u) / (0.6 - u)), atol=1e-10)
    assert_allclose(six(replace(punch, moment=40), x, 0, 1), six(hs.RigidStrip(force=200, width=2, moment=40), x, 0, 1))


@pytest.mark.parametrize(
    ("load", "name", "values"),
    [
        (INCLINED["buried strip"], "eccentricity_x", [0, 0.2, -0.7]),
        (INCLINED["surface rectangle"], "eccentricity_x", [0, 0.2, -0.7]),
        (INCLINED["buried polygon"], "eccentricity_y", [0, 0.6, -0.5]),
        (INCLINED["surface circle"], "depth", [0, 1]),
        (INCLINED["hertz circle"], "shear_x", [0, 10]),
        (INCLINED["pile"], "base_share", [0, 0.5, 1]),
        (replace(INCLINED["rigid strip"], lift_off=True), "moment", [0, 150, -180]),
    ],
)
def test_a_sweep_equals_its_members(load, name, values):
    points = np.array(NEAR).T
    members = np.stack([six(replace(load, **{name: value}), *points) for value in values], axis=1)
    assert_allclose(six(replace(load, **{name: values}), *points), members, atol=1e-9)


def test_force_in_place_of_pressure():
    assert hs.Rectangle(force=600, width=2, length=3, shear_x=60) == hs.Rectangle(
        pressure=100, width=2, length=3, shear_x=10
    )
    assert hs.Strip(force="0.2 MN/m", width=2, shear_x="5 kPa") == hs.Strip(pressure=100, width=2, shear_x=5)
    swept = hs.stress(hs.Circle(force=np.pi, radius=[1, 2]), x=0, z=0).sigma_zz
    assert_allclose(swept, xr.DataArray([1, 0.25], dims="radius"))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: hs.Strip(width=2), "pressure is missing"),
        (lambda: hs.Strip(pressure=1, force=2, width=2), "not both"),
        (lambda: hs.Strip(pressure=1, width=2, eccentricity_x=[0, 1]), "outside the outline"),
        (lambda: hs.Rectangle(pressure=1, width=2, length=6, angle=90, eccentricity_y=1.5), "outside the outline"),
        (lambda: hs.Polygon(pressure=1, vertices=QUADRILATERAL, eccentricity_y=2), "outside the outline"),
        (lambda: six(hs.Circle(pressure=1, radius=1, eccentricity_x=0.2, eccentricity_y=0.2), 0, 0, 1), "kern"),
        (lambda: hs.RigidStrip(pressure=100, width=2, moment=200, lift_off=True), "overturns"),
        (lambda: hs.Pile(force=1, length=5, radius=0.2, base_share=20), "base_share"),
    ],
)
def test_bad_loads(make, cause):
    with pytest.raises(hs.InputError, match=cause):
        make()


@pytest.mark.parametrize(("r", "z"), [(0.3, 0), (0.3, 6), (0.3, 12), (0.31, 3), (0, 6), (0.1, 12), (2, 15)])
def test_a_pile_settles_finitely_on_and_beside_its_shaft(r, z):
    (depths, lengths), (turn, steps) = graded(0, 12, z), graded(0, np.pi, 0)
    distance = np.sqrt((r - 0.3) ** 2 + 4 * r * 0.3 * np.sin(turn[:, None] / 2) ** 2)
    expected = steps @ mindlin_settlement(distance, z, depths, 0.3) @ lengths * 900 / (12 * np.pi) / 1e4
    pile = hs.Pile(force=900, length=12, radius=0.3)
    assert float(hs.displacement(pile, x=r, z=z, **ELASTIC).u_z) == pytest.approx(expected, rel=1e-9)


def test_the_shear_jumps_by_the_friction_across_a_shaft():
    inside, on, outside = six(hs.Pile(force=900, length=12, radius=0.25), [0.25 - 1e-9, 0.25, 0.25 + 1e-9], 0, 5).T
    assert_allclose(outside - inside, [0, 0, 0, 0, 900 / (2 * np.pi * 0.25 * 12), 0], atol=1e-5)
    assert_allclose(on, (inside + outside) / 2, atol=1e-5)


def test_a_pile_settles_the_clay_around_it():
    """Against the integral of Mindlin's vertical stress over the modulus."""
    pile, (z, lengths) = hs.Pile(force=900, length=3, radius=0.25, base_share=0.25), gauss(0, 10, 120)
    stress = [sum(cloud.stress(1.5, 0, depth, 0.3)[2] for cloud in clouds_of(pile, 1)) for depth in z]
    ground = hs.Ground(hs.Soil(modulus=5e3))
    settled = hs.settlement(pile, ground, x=[1.5, 0.25, 0], depth=10, buried="mindlin").settlement
    assert float(settled[0]) == pytest.approx(lengths @ stress / 5e3, rel=1e-6)
    assert np.isfinite(settled).all()
    with pytest.warns(hs.ModelWarning, match="above its tip at 3 m"):
        hs.settlement(pile, ground, x=0, depth=10)
    with pytest.warns(hs.ModelWarning, match="does not apply to a pile"):
        hs.settlement(pile, ground, x=0, top=3, depth=10, buried="boussinesq")


@pytest.mark.parametrize("dtype", ["float64", "float32"])
@pytest.mark.parametrize("shear", [0, 30])
@pytest.mark.parametrize("depth", [0, 1.5])
def test_the_sum_of_abutting_areas_is_finite_on_their_joint(dtype, shear, depth):
    common, atol = {"pressure": 100, "depth": depth, "shear_x": shear}, 1e-9 if dtype == "float64" else 1e-2
    halves = [hs.Strip(width=0.6, x=x, **common) for x in (0.1, 0.7)]
    assert_allclose(
        six(halves, 0.4, 0, depth, dtype=dtype), six(hs.Strip(width=1.2, x=0.4, **common), 0.4, 0, depth), atol=atol
    )
    quarters = [hs.Rectangle(width=0.6, length=2, x=x, y=y, **common) for x in (0.1, 0.7) for y in (-1, 1)]
    triangles = [hs.Polygon(vertices=[(-0.2, -2), corner, (1, 2)], **common) for corner in [(1, -2), (-0.2, 2)]]
    points = ([0.4, 0.4, 0.7, 0.7], [0, 1, 0, 1], depth)
    whole = six(hs.Rectangle(width=1.2, length=4, x=0.4, **common), *points)
    assert_allclose(six(quarters, *points, dtype=dtype), whole, atol=atol)
    assert_allclose(six(triangles, *points, dtype=dtype), whole, atol=atol)


@pytest.mark.parametrize("depth", [0, 2])
def test_edges_and_joints_at_round_decimals(depth):
    for joint, left, right in np.random.default_rng(1).integers([-40, 1, 1], 40, (40, 3)):
        places = [((joint - left) / 10, left / 5), ((joint + right) / 10, right / 5)]
        common = {"pressure": 100, "length": 2, "depth": depth, "shear_x": 20}
        parts = [hs.Rectangle(x=x, width=width, **common) for x, width in places]
        whole = hs.Rectangle(x=(joint + right - left) / 10, width=(left + right) / 5, **common)
        assert_allclose(six(parts, joint / 10, 0.3, depth), six(whole, joint / 10, 0.3, depth), atol=1e-9)
        x, width = places[0]
        for lone in hs.Strip(pressure=100, x=x, width=width), hs.Circle(pressure=100, x=x, radius=width / 2):
            assert six(lone, joint / 10, 0, 0)[2, 0] == pytest.approx(50)


def test_a_step_in_pressure_on_a_joint_stays_unbounded():
    step = [hs.Strip(pressure=pressure, width=2, x=x, depth=1) for pressure, x in [(100, -1), (101, 1)]]
    assert np.isnan(six(step, 0, 0, 1)[:, 0]).tolist() == [False] * 4 + [True, False]
