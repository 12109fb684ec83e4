"""Single loads on elastic layers, set-up included: against one material, a Hankel quadrature, and more layers."""

from functools import partial

import hankel
import numpy as np
from figures import Ratio
from timing import Race, assert_close

import halfspace as hs
from groups.stress import THREE

EVERY = 8  # the quadrature does one column in so many
ALLOWED = 1e-5
CIRCLE = hs.Circle(pressure=100, radius=1, x=0.3)
LOADS = {
    "strip": hs.Strip(pressure=100, width=2, x=0.3),
    "circle": CIRCLE,
    "buried rectangle": hs.Rectangle(pressure=100, width=2, length=3, x=0.3, depth=1),
    "rectangle on a boundary": hs.Rectangle(pressure=100, width=2, length=3, x=0.3, depth=2),
}
FIGURES = [
    *(
        Ratio(f"3 layers, {name}: time over one material", f"layered {name}", "halfspace", "one material", most=most)
        for name, most in zip(LOADS, (4, 4, 4, None), strict=True)
    ),
    Ratio("3 layers, circle: speed against a Hankel quadrature", "layered circle", "Hankel", scale=EVERY, least=1000),
    Ratio("3 layers, one point: time over one material", "layered point", "halfspace", "one material", most=50),
    Ratio("30 layers: time over 3, on the grid", "layered circle", "30 layers", most=10),
    Ratio("30 layers: time over 3, at one point", "layered point", "30 layers", most=10),
    Ratio("200 layers: time over 3, on the grid", "layered circle", "200 layers"),
]


def _layers(count=3):
    """A crust, soft clay and gravel. More layers repeat the first two, ever thinner, above the same gravel."""
    tops = np.array([0.0, 2, 5]) if count == 3 else np.linspace(0, 5, count)
    young, poisson = (np.r_[np.resize(upper, count - 1), last] for *upper, last in ((4e4, 8e3, 1e5), (0.3, 0.45, 0.25)))
    return hankel.Layers(tops, young, poisson)


def _ours(load, points, count=3, **options):
    """The fields are the loads' alone, as the soils have no weight."""
    ground = hs.Ground({top: hs.Soil(young=e, poisson=nu) for top, e, nu in zip(*_layers(count), strict=True)})
    return partial(hs.stress, load, **points, fields=THREE, ground=ground, layered=True, **options)


def _calls(load, points):
    return {"halfspace": _ours(load, points), "one material": partial(hs.stress, load, **points, fields=THREE)}


def _quadrature(count, x, z):
    return hankel.circle(_layers(count), CIRCLE.pressure, CIRCLE.radius, np.ravel(x) - CIRCLE.x, np.ravel(z))


def _sample(result):
    """Below the surface, where the quadrature does not converge."""
    step = max(1, result.sizes["x"] // 32)
    return result.isel(x=slice(None, None, step), z=slice(step, None, step))


def _check_converged(load, results):
    sample = _sample(results["halfspace"])
    closer = _ours(load, {"x": sample.x.values, "z": sample.z.values}, tolerance=1e-8)()
    assert_close(sample, closer, ALLOWED, "layers")


def _circle(grid):
    rows, columns, counts = slice(1, None), slice(None, None, EVERY), {"30 layers": 30, "200 layers": 200}

    def check(results):
        assert_close(results["halfspace"].isel(z=rows, x=columns), results["Hankel"], ALLOWED, "Hankel")
        for name, count in counts.items():
            sample = _sample(results[name]).isel(z=slice(3, None))
            assert_close(sample, _quadrature(count, sample.x, sample.z), ALLOWED, name)

    calls = _calls(CIRCLE, grid) | {name: _ours(CIRCLE, grid, count) for name, count in counts.items()}
    calls["Hankel"] = partial(_quadrature, 3, grid["x"][columns], grid["z"][rows])
    return Race("layered circle", calls, 3, check)


def _point():
    point = {"x": 0.7, "z": 2.6}

    def check(results):
        for name, count in (("halfspace", 3), ("30 layers", 30)):
            assert_close(results[name], np.squeeze(_quadrature(count, **point)), ALLOWED, name)

    return Race("layered point", _calls(CIRCLE, point) | {"30 layers": _ours(CIRCLE, point, 30)}, 3, check)


def races(size):
    grid = {"x": np.linspace(-3.7, 6.1, size), "z": np.linspace(0, 7.3, size)}
    for name, load in LOADS.items():
        if load is not CIRCLE:
            yield Race(f"layered {name}", _calls(load, grid), 3, partial(_check_converged, load))
    yield _circle(grid)
    yield _point()
