"""What a ``depth`` leaves out.

A depth in the last layer is taken for its base, as under a fill on rock. So only layers that the ground itself lists
below the depth are asked for their share, and the last one if the ground says where its bedrock is.
"""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from halfspace.analysis.settlement.columns import Columns
from halfspace.analysis.settlement.request import Request
from halfspace.analysis.settlement.strain import StrainLaw, strain_law
from halfspace.doubts import doubt, somewhere
from halfspace.errors import InputError
from halfspace.hints import Array, Numbers
from halfspace.model.ground import Stratum
from halfspace.numerics.arrays import Batch

_MUCH = 0.25  # of the settlement
_FELT = 0.2  # of the overburden: the usual cutoff, below which a layer is left out anyway
_MOST_COLUMNS = 64
_MOST_SAMPLED = 2048  # under a tolerance, where the exact sum at every column would cost more than all the rest
_GAUSS = 0.5 + np.array([-1, 0, 1]) * 0.15**0.5, np.array([5, 8, 5]) / 18


def doubt_depth(request: Request, columns: Columns, layers: list[Stratum], final: Array) -> None:
    """Warn if the layers below ``depth`` would add much to the ``final`` settlement, where they are loaded most."""
    bedrock = request.ground.bedrock
    if request.cutoff is not None or not somewhere((layers[-1].top if bedrock is None else bedrock) > request.depth):
        return
    batch = _most_loaded(columns, request.depth)
    parts = list(_parts_below(batch, layers, request.depth, bedrock))
    if not parts:
        return
    nodes, weights = _GAUSS
    depths = [np.broadcast_to(top + thickness * nodes, (batch.size, 3)) for _, _, top, thickness in parts]
    increases = np.split(columns.increase.take(batch).at(np.hstack(depths)), len(parts), axis=1)
    missing = np.zeros((batch.size, 1))
    for (layer, law, _, thickness), z, increase in zip(parts, depths, increases, strict=True):
        felt = np.where(increase > _FELT * layer.vertical(z), increase, 0.0)
        with suppress(InputError):  # a layer that is not summed need not be fit for it
            missing += thickness * (law.strain(z, felt, 0.0).values * weights).sum(axis=1, keepdims=True)
    found = batch.take(final)
    doubt(
        missing > _MUCH * np.abs(found),
        "depth = {:g} m leaves out layers that would add about {:.2g} m to a settlement of {:.2g} m: go deeper, or "
        "give a cutoff such as 0.2",
        batch.take(request.depth),
        missing,
        found,
    )


def _most_loaded(columns: Columns, depth: Numbers) -> Batch:
    """Some of the columns with the largest increase at that depth. A sweep of the soil has many."""
    stride = 1 if columns.tables is None else max(1, columns.count // _MOST_SAMPLED) | 1
    tried = np.arange(0, columns.count, stride)
    if stride == 1:
        increase = np.nan_to_num(np.broadcast_to(columns.increase.at(np.asarray(depth)), columns.shape)).ravel()
    else:
        batch = Batch.of(columns.shape, tried)
        increase = np.nan_to_num(columns.increase.take(batch).at(np.full((batch.size, 1), batch.take(depth)))).ravel()
    largest = np.flatnonzero(increase >= increase.max() - 1e-9 * abs(increase.max()))
    chosen = largest[np.linspace(0, len(largest) - 1, min(len(largest), _MOST_COLUMNS)).astype(int)]
    return Batch.of(columns.shape, tried[chosen])


def _parts_below(
    batch: Batch, layers: list[Stratum], depth: Numbers, bedrock: Numbers | None
) -> Iterator[tuple[Stratum, StrainLaw, Numbers, Numbers]]:
    """Each compressible layer, with the top and the thickness of its part below the depth."""
    # Without a bedrock, the last layer is taken to be as thick as it is deep.
    base = np.where(layers[-1].top > depth, 2 * layers[-1].top, 0.0) if bedrock is None else bedrock
    for number, layer in enumerate(layers, start=1):
        bottom = base if layer is layers[-1] else layer.bottom
        if somewhere(bottom > depth):
            with suppress(InputError):
                top = np.maximum(layer.top, depth)
                law = strain_law(layer, number).take(batch)
                yield layer.map(batch.take), law, batch.take(top), batch.take(np.maximum(bottom - top, 0))
