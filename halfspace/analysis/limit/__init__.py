"""The pressure at which yield first reaches a footing's axis (Hruban 1943, sections 8 to 13).

``exact`` and ``hruban`` are the two methods. Both work on an ``axis``, and start from the ground ``at_rest``.
"""

from collections.abc import Callable

import numpy as np
import xarray as xr

from halfspace.analysis.limit import exact, hruban
from halfspace.analysis.limit.at_rest import check_stable
from halfspace.analysis.limit.axis import Axis, FirstYield
from halfspace.doubts import doubt, once_each
from halfspace.errors import InputError, choose
from halfspace.field.layered.media import check_layers, doubt_one_material, is_layered
from halfspace.field.space import broadcast
from halfspace.hints import Numbers, Truths
from halfspace.model.any_load import Load
from halfspace.model.ground import Ground, as_ground
from halfspace.model.loads import RigidStrip
from halfspace.model.needs import doubt_weight, is_weightless, rests_on_friction
from halfspace.model.stiffness import check_above_bedrock
from halfspace.model.values import POISSON, Value
from halfspace.numerics.arrays import batches

__all__ = ["limit_pressure"]

_METHODS = {"exact": exact.first_yield, "hruban": hruban.first_yield}


def limit_pressure(
    footing: Load, ground: Ground, poisson: Value = 0.3, method: str = "exact", *, layered: bool | None = None
) -> xr.Dataset:
    """The pressure at which Mohr-Coulomb yield first reaches the vertical through the footing's resultant.

    Hruban (1943) expects lasting settlement to begin there. Every numeric argument broadcasts as in ``stress``.

    Args:
        footing: One area load. Its pressure is scaled, and its shear with it. Its eccentricity stays as given, and so
            does a punch's moment, which does not move the vertical from the centre.
        ground: Gives the strength and the stresses at rest. The search ends at its bedrock.
        poisson: Poisson's ratio.
        method: "exact" is the least pressure over the whole axis, for any area load, with the full stress tensor.
            "hruban" is his closed forms for a ``RigidStrip`` or ``RigidCircle``: eqs 39 to 41 and the corrected 46 to
            49 for one weightless soil, eqs 52 and 54 for one soil with weight, and the least of eq. 53 or 55 for
            layers. Only the weightless circle depends on ``poisson``; for soil he takes 1/2.
        layered: True takes the field of the layers with their own ``young`` and ``poisson``, for the exact method.
            Otherwise it is that of one material, and it warns of a ground that is not, unless this is False.

    Returns:
        ``gross`` and ``net`` (of the surcharge, as a load's pressure is) in kPa, and the ``depth`` of first yield in m.

    Example:
        >>> clay = hs.Ground(hs.Soil(unit_weight=19, cohesion=50), surcharge=20)
        >>> limit = hs.limit_pressure(hs.Strip(pressure=100, width=2), clay, poisson=0.5)
        >>> round(float(limit.net), 1), round(float(limit.depth), 2)  # pi c, at half the width
        (157.1, 1.0)
    """
    _check_footing(footing, choose("method", method, _METHODS))
    space, (nu,) = broadcast(footing, as_ground(ground), results=("gross", "net", "depth"), poisson=(poisson, POISSON))
    footing, ground = space.aligned(footing)._at_last_share(), space.aligned(ground)
    check_above_bedrock([footing], ground)
    check_stable(ground)
    if is_layered(layered, ground):
        if method != "exact":
            raise InputError("layered=True needs method='exact': Hruban's forms are those of one elastic material")
        check_layers([footing], ground, nu)
    elif layered is None and method == "exact":
        doubt_one_material(ground, nu)
    found = _solve(_METHODS[method], footing, ground, nu, space.shape, bool(layered))
    _doubt(footing, ground, found)
    variables = {
        "gross": (found.net + ground.surcharge, "kPa", "gross limit pressure"),
        "net": (found.net, "kPa", "net limit pressure"),
        "depth": (np.where(_never(found, ground), np.nan, found.depth), "m", "depth of first yield on the axis"),
    }
    return space.dataset(variables, method=method, **({"layered": 1} if layered else {}))


def _check_footing(footing: Load, method: str) -> None:
    if not isinstance(footing, Load) or not footing._has_pressure():
        raise InputError(f"footing must be one area load, such as hs.RigidStrip(...), not {footing!r}")
    if isinstance(footing, RigidStrip) and footing.lift_off and footing._has("moment"):
        raise InputError(
            "with lift_off and a moment the contact changes with the pressure, so the stresses cannot be scaled to a "
            "limit: use lift_off=False, which is the same while moment <= net * width^2 / 4, or an eccentric Strip"
        )
    if method == "hruban":
        hruban.as_punch(footing)


def _never(found: FirstYield, ground: Ground) -> Truths:
    """Where the axis cannot yield above the bedrock."""
    return np.isinf(found.net) & (ground.bedrock is not None)


@once_each()
def _doubt(footing: Load, ground: Ground, found: FirstYield) -> None:
    """A limit of about 0 is right for the model, but says nothing of the footing. Each cause has its own remedy."""
    unloaded = rests_on_friction(ground, np.inf) & is_weightless(ground) & (ground.surcharge == 0)
    doubt_weight(ground, np.inf, needed=unloaded)
    never = _never(found, ground)
    doubt(
        never,
        "no pressure yields the axis above the bedrock, so the limit is infinite, but the soil yields at the footing's "
        "edges: see bearing.critical_edge_pressure, or map the yield_ratio",
    )
    stretched = (found.depth < footing._depth()) & np.logical_not(never)
    doubt(
        stretched,
        "the limit pressure of {:.3g} kPa is that of the stretched soil above the buried load: put the footing at the "
        "surface, and give the soil above its base as the ground's surcharge",
        found.net,
    )
    doubt(
        (found.net < 1e-3) & np.logical_not(stretched | unloaded),
        "the limit pressure is 0, as the soil at {:.2f} m has no strength to spare before it is loaded: give the soil "
        "above the footing's base as the ground's surcharge, or check the cohesion and k0",
        found.depth,
    )


def _solve(
    first_yield: Callable[[Axis], FirstYield],
    footing: Load,
    ground: Ground,
    poisson: Numbers,
    shape: tuple[int, ...],
    layered: bool,
) -> FirstYield:
    """In batches of about 200,000 sampled depths, but with enough rows to pay for their pass over the layers.

    A layered field keeps the tables of one ground, so it takes one row at a time.
    """
    net, depth = np.empty(shape), np.empty(shape)
    for batch in batches(shape, 1 if layered else max(48, 200_000 // (200 + 2 * len(ground.layers)))):
        found = first_yield(Axis(batch, footing.map(batch.take), ground.map(batch.take), batch.take(poisson), layered))
        batch.put(net, found.net)
        batch.put(depth, found.depth)
    return FirstYield(net, depth)
