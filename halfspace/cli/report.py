"""The summary that the command prints."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from halfspace.analysis import summary
from halfspace.field.grid import horizontal, is_map
from halfspace.model.display import Display


def _extremes(values: xr.DataArray) -> xr.DataArray:
    return xr.concat([values.min(), values.max()], "extreme").assign_attrs(values.attrs)


def _span(pair: xr.DataArray, display: Display) -> str:
    low, high = display.values(pair)
    low = 0.0 if abs(low) < 1e-12 * abs(high) < np.inf else low
    text = f"{low + 0:.5g}" if low == high else f"{low + 0:.5g} to {high + 0:.5g}"
    return f"{text} {display.unit(pair)[1]}".strip()


def describe(title: str, dataset: xr.Dataset, display: Display) -> Iterator[str]:
    """The size of a result, the range of each variable, and the yielded zone if it has one."""
    shape = " x ".join(f"{size:,}" for size in dataset.sizes.values())
    yield f"{title}: {shape} ({', '.join(map(str, dataset.sizes))})" if shape else f"{title}:"
    shown = {str(name): values for name, values in dataset.items()}
    if "safety" in dataset and "depth" in dataset.coords:
        shown["depth"] = dataset["depth"]
    if "yield_ratio" in dataset and is_map(dataset):
        shown["yielded area"] = summary.yielded_area(dataset)
        if dataset.sizes.get("z", 1) > 1 and horizontal(dataset):
            shown["yielded depth"] = summary.yielded_depth(dataset).fillna(np.inf)
    # One at a time: asked for all at once, Dask keeps chunks of a store in memory for later reductions.
    ranges = {name: _extremes(values).compute() for name, values in shown.items()}
    for name, pair in ranges.items():
        beyond = name == "yielded depth" and np.isinf(pair.values[1])
        yield f"  {name:16} " + ("reaches the bottom of the grid" if beyond else _span(pair, display))
    if "method" in dataset.attrs and ranges["net"].values[0] == 0:
        yield "  (0: soil without cohesion or overburden yields on the axis under any load, as above a buried strip)"
