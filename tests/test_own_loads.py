"""What a load says about itself, and that a new one needs only its class and its solution."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from oracles import LOADS

import halfspace as hs
from halfspace.field.program import Program
from halfspace.kernels import rows, tensor, tile
from halfspace.kernels.jit import Kernel, formula
from halfspace.kernels.table import Entry, Table
from halfspace.model.any_load import LOAD_TYPES
from halfspace.model.base import Numeric, model, number
from halfspace.model.values import DEPTH, POSITION, PRESSURE, SIZE
from halfspace.solutions.source import Source, solution_of, solves


@pytest.mark.parametrize("name", [name for name in LOADS if name != "rigid strip"])
def test_far_away_a_load_is_its_force_at_its_centroid(name):
    """A wrong centroid would show at first order, and the shape only at second (Saint-Venant)."""
    load = LOADS[name]
    (x, y), common = load._centroid(), {"force": load._force(), "depth": load._depth()}
    simple = hs.Line(x=x, **common) if load.plane else hs.Point(x=x, y=y, **common)
    far = {"x": [-2e3, 2e3], "y": [-2e3, 2e3], "z": 3e3, "fields": "sigma_zz"}
    assert_allclose(hs.stress(load, **far).sigma_zz, hs.stress(simple, **far).sigma_zz, rtol=2e-6)


@pytest.fixture
def square():
    @model
    class SquarePad(hs.Load):
        pressure: Numeric = number(PRESSURE)
        side: Numeric = number(SIZE)
        x: Numeric = number(POSITION, default=0.0)
        depth: Numeric = number(DEPTH, default=0.0)

        def _outline(self):
            return [(self.x + a * self.side / 2, b * self.side / 2) for a, b in ((-1, -1), (1, -1), (1, 1), (-1, 1))]

        def _area(self):
            return self.side**2

    @solves("square_pad")
    def solution(*, side, **others):
        return solution_of("rectangle")(width=side, length=side, y=0.0, angle=0.0, **others)

    yield SquarePad
    del LOAD_TYPES["square_pad"]


def test_a_new_load_works_everywhere(square, command):
    pad, same = square(pressure=100, side=2, x=1, depth=1), hs.Rectangle(pressure=100, width=2, length=2, x=1, depth=1)
    ground = hs.Ground(hs.Soil(unit_weight=18, cohesion=30, friction_angle=25, modulus=2e4))
    xr.testing.assert_allclose(hs.limit_pressure(pad, ground), hs.limit_pressure(same, ground))
    column = {"x": 0.5, "top": 1, "depth": 9}
    xr.testing.assert_equal(hs.settlement(pad, ground, **column), hs.settlement(same, ground, **column))

    Path("pads.csv").write_text("type,force [kN],side [cm],x,depth\nSquare pad,400,200,1,1")
    assert hs.read_loads("pads.csv") == [pad]
    Path("case.toml").write_text('loads = "pads.csv"\ngrid = { x = [-2, 0, 4], y = [-2, 0, 2], z = 2 }')
    assert command("run", "case.toml")[::2] == (0, "")
    (outline,) = hs.plot.field(xr.load_dataset("out/case.nc")).collections[-1].get_segments()
    assert outline.tolist() == [[0, -1], [2, -1], [2, 1], [0, 1], [0, -1]]


def test_a_users_class_never_takes_the_place_of_ours():
    @model
    class Strip(hs.Strip):
        owner: str = ""

    assert LOAD_TYPES["strip"] is hs.Strip
    ours = hs.Strip(pressure=1, width=2)
    xr.testing.assert_equal(hs.stress(Strip(pressure=1, width=2, owner="me"), x=0, z=1), hs.stress(ours, x=0, z=1))
    with pytest.raises(hs.InputError, match="another name"):
        solves("strip")(lambda **_: None)


def test_a_load_without_a_solution_says_so():
    with pytest.raises(NotImplementedError, match="@solves"):
        hs.stress(hs.Load(), x=0, z=0)


def test_a_table_is_read_as_it_was_filled():
    class Term(Table):
        factor: Entry
        shift: Entry

    class Sum(Table):
        constant: Entry
        terms: Sequence[Term]

    @formula
    def body(p, at):
        x = tile.coordinate(at, rows.X)
        total = 0 * x + p.constant
        for term in p.terms:
            total += term.factor * (x - term.shift)
        tile.put(at, rows.XX, total)
        tile.put(at, rows.YY, p.terms[len(p.terms) - 1].shift)

    program, shifts = Program({"sum": rows.XX, "last": rows.YY}, np.dtype(float)), np.array([[5.0], [7.0]])
    program.append(Kernel(body), Sum(terms=[Term(shift=1.0, factor=2.0), Term(factor=3.0, shift=shifts)], constant=9.0))
    x = np.arange(40.0)
    result = program.run(x, 0.0, 0.0)
    assert (result["sum"] == 9 + 2 * (x - 1) + 3 * (x - shifts)).all()
    assert (result["last"] == shifts).all()
    with pytest.raises(TypeError, match="must be an Entry"):
        type("Wrong", (Table,), {"__annotations__": {"name": str}})


@pytest.fixture
def rails():
    @model
    class Rails(hs.Load):
        pressure: Numeric = number(PRESSURE)
        places: tuple[float, ...] = ()
        plane = True

    yield Rails
    del LOAD_TYPES["rails"]


@formula
def flamant_in_a_loop(p, at):
    x, _, z = tensor.position(at)
    for k in range(int(p[2])):
        d = x - p[3 + k]
        radial = 2 * p[1] * z / (np.pi * (d * d + z * z) * (d * d + z * z))
        tensor.add_plane(p, at, radial * d * d, radial * z * z, radial * d * z)


@pytest.mark.parametrize("places", [(), (-1.0, 1.0)])
def test_a_users_formula_may_add_any_number_of_times(rails, places):
    @solves("rails")
    def solution(*, poisson, pressure, places):
        return Source(Kernel(flamant_in_a_loop), None, [poisson, pressure, len(places), *places])

    load, points = rails(pressure=20, places=places), {"x": np.linspace(-2, 2, 99), "z": 1}
    lines = [hs.Line(force=20, x=x) for x in places]
    xr.testing.assert_allclose(hs.stress(load, **points), hs.stress(lines, **points), atol=1e-13)
    with pytest.raises(hs.InputError, match="no displacements"):
        hs.displacement(load, **points, young=1e4)
    with pytest.raises(hs.InputError, match="_outline"):
        hs.limit_pressure(load, hs.Ground(hs.Soil(cohesion=9)))


def test_what_is_no_formula_gets_the_rules_of_the_language():
    @formula
    def branching(p, at):
        if tile.coordinate(at, rows.X) > 0:
            tile.put(at, rows.XX, 1.0)

    with pytest.raises(Exception, match=r"branching\(\) is not a valid formula.*where"):
        Kernel(branching).address(64)
