"""What a figure says of its model: the value of each load, and a line of small print."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr

from halfspace.field.record import recorded
from halfspace.model.any_load import Load
from halfspace.model.base import rules
from halfspace.model.display import Display
from halfspace.model.loads import Profile
from halfspace.model.loads.mosaics import Mosaic
from halfspace.model.plain import Entries, placed_load
from halfspace.model.wording import as_given, series, typeset

_ROUNDING = 1e-14  # of a stress, over the pressure
_MOST_ASKED = 100  # loads
_CRITERIA = {"mohr_coulomb": "Mohr-Coulomb", "drucker_prager": "Drucker-Prager"}
_SIGNS = {
    ("sigma_", "delta_sigma_", "epsilon_", "mean_stress"): "Compression is positive.",
    ("moment_xx", "moment_yy"): "Sagging is positive.",
}


class Acting(NamedTuple):
    """A load as it is drawn, at a ``share`` of its height. It has no ``value`` if it varies, or is a footing's base."""

    load: Load
    share: float
    value: str


def _shares(load: Load, model: Entries) -> tuple[float, float]:
    """Its share at the model's time, and its greatest. Where the time varies, the greatest counts for both."""
    if load.history is None:
        return 1.0, 1.0
    times, shares = np.array(load.history).T
    peak, time = shares[np.abs(shares).argmax()], model.get("time", np.inf)
    return float(peak if time is None else np.interp(time, times, shares, left=0.0)), abs(float(peak)) or 1.0


def value_text(load: Load, share: float, display: Display) -> str:
    """The pressure or force that it was given by, and its shear."""
    if isinstance(load, Mosaic):
        size, unit, shear = float(load._force()), "kN", float(np.hypot(*load._shear()))
    elif isinstance(load, Profile):
        size, unit, shear = max((float(pressure) for _, pressure in load.points), key=abs), "kPa", 0.0
    elif action := next((name for name in ("pressure", "force") if name in load._actions()), None):
        size, unit = float(load._argument(action)), rules(type(load))[action].unit
        shear = float(np.hypot(load._argument("shear_x"), load._argument("shear_y")))
    else:
        return ""
    scale, shown = display.shown(unit)
    texts = [typeset(f"{as_given(scale * share * part, 3)} {shown}") for part in (size, shear)]
    return ", ".join([texts[0]] * bool(size or not shear) + [f"shear {texts[1]}"] * bool(shear))


def acting_loads(model: Entries, display: Display) -> list[Acting]:
    """Those whose place is fixed in a recorded model, and that act at its time."""
    found, bases = [], [footing["base"] | {"name": None} for footing in model.get("footings", [])]
    for table in model.get("loads", []):
        if (load := placed_load(table)) is None:
            continue
        share, peak = _shares(load, model)
        varies = None in table.values() or ("history" in table and load.history is None)
        if share:
            value = "" if varies or table | {"name": None} in bases else value_text(load, share, display)
            found.append(Acting(load if share > 0 else load._scaled(-1.0), abs(share) / peak, value))
    return found


def _body(model: Entries) -> str:
    if "loads" not in model or "criterion" not in model:  # only stresses are of one body
        return ""
    if model.get("layered"):
        return "Elastic layers."
    return "One material" + ("." if model.get("poisson") is None else f", ν = {as_given(model['poisson'])}.")


def is_noise(dataset: xr.Dataset, name: str) -> bool:
    """Whether a stress vanishes by symmetry, so that its values are only the errors of the loads' sums."""
    model = recorded(dataset)
    if not name.startswith(("sigma_", "delta_sigma_")):
        return False
    loads = filter(None, map(placed_load, model.get("loads", [])[:_MOST_ASKED]))
    pressure = max((float(np.max(load._pressure_bound())) for load in loads), default=0.0)
    share = model.get("tolerance", _ROUNDING) if name.endswith(("xy", "yz")) else 0.0
    return bool(np.nanmax(np.abs(dataset[name].values), initial=0.0) <= max(share, _ROUNDING) * pressure)


def has_weight(dataset: xr.Dataset) -> bool:
    """Whether its stresses include any at rest."""
    ground = recorded(dataset).get("ground", {})
    return ground.get("surcharge", 0) != 0 or any(layer["unit_weight"] != 0 for layer in ground.get("layers", []))


def small_print(dataset: xr.Dataset, name: str, alike: Sequence[Hashable] = ()) -> str:
    """What a reader needs to take a variable rightly. It is ``alike`` along dimensions that are not drawn."""
    model = recorded(dataset)
    sentences = [_body(model), *(sentence for starts, sentence in _SIGNS.items() if name.startswith(starts))]
    if name == "yield_ratio" and model.get("criterion") in _CRITERIA:
        sentences.append(
            f"{_CRITERIA[model['criterion']]} strength against elastic stresses; black outlines what yields."
        )
    if alike:
        sentences.append(f"The same for every {series([str(dim).replace('_', ' ') for dim in alike])}.")
    return " ".join(filter(None, sentences))
