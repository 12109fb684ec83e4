"""What variables are called on axes, in legends and in titles."""

import itertools
import re
from collections.abc import Hashable, Iterable, Sequence

import xarray as xr

from halfspace.field.grid import case_text
from halfspace.model.display import Display
from halfspace.model.wording import capitalised, series, typeset

_SYMBOLS = {
    "tau_max": r"$\tau_\mathrm{max}$",
    "tau_plane": r"in-plane shear $\tau$",
    "x": "x",
    "y": "y",
    "z": "depth z",
}
_HEADINGS = {"tau_plane": "Largest shear stress in the x-z plane", "u_z": "Settlement $u_z$"}
_COMPONENT = re.compile(r"(delta_)?(sigma|epsilon)_([xyz]{2})")


def literal(text: Hashable) -> str:
    """Users' text, which matplotlib must not read as mathematics."""
    return str(text).replace("$", r"\$")


def long_name(variable: xr.DataArray) -> str:
    """A variable in words."""
    return literal(variable.attrs.get("long_name", str(variable.name).replace("_", " ")))


def symbol(variable: xr.DataArray) -> str:
    """What to call a variable."""
    if match := re.fullmatch(r"(delta_)?sigma_(\w+)", str(variable.name)):
        return "$" + r"\Delta" * bool(match[1]) + rf"\sigma_{{{match[2]}}}$"
    if match := re.fullmatch(r"epsilon_([xyz]{2})", str(variable.name)):
        return rf"$\varepsilon_{{{match[1]}}}$"
    return _SYMBOLS.get(str(variable.name)) or long_name(variable)


def heading(variable: xr.DataArray, *, has_weight: bool = False) -> str:
    """The title of a variable's figure. In a ground with weight, a stress includes that at rest."""
    if not (match := _COMPONENT.fullmatch(str(variable.name))):
        return _HEADINGS.get(str(variable.name)) or capitalised(long_name(variable))
    direction = {"zz": "vertical", "xx": "horizontal", "yy": "horizontal"}.get(match[3], "shear")
    words = f"{direction} {'stress' if match[2] == 'sigma' else 'strain'} {symbol(variable)}"
    if match[1]:
        return capitalised(f"{words} from the loads")
    return capitalised(f"effective {words}" if has_weight and match[2] == "sigma" and direction != "shear" else words)


def _shared_start(names: Sequence[Sequence[str]]) -> list[str]:
    return [words[0] for words in itertools.takewhile(lambda words: len(set(words)) == 1, zip(*names, strict=False))]


def joint_name(variables: Sequence[xr.DataArray]) -> str:
    """One name for all on an axis, with the words that they share said once: "gross and net limit pressure"."""
    names = [symbol(variable).split() or [""] for variable in variables]
    names = [name for name in names if name[0] != "by"] or names  # "by radial flow alone" only qualifies another
    if len(names) == 1:
        return " ".join(names[0])
    spare = min(map(len, names)) - 1
    start = _shared_start(names)[:spare]
    end = _shared_start([name[::-1] for name in names])[: spare - len(start)][::-1]
    own = [" ".join(name[len(start) : len(name) - len(end)]) for name in names]
    return " ".join([*start, series(own), *end])


def label(variable: xr.DataArray, display: Display, name: str | None = None) -> str:
    """A variable's name and unit."""
    name, unit = name or symbol(variable), display.unit(variable)[1]
    return f"{name} ({literal(typeset(unit))})" if unit else name


def young_text(young: float, display: Display) -> str:
    """For a layer. It is in MPa or GPa, unless the stresses are shown in another system of units."""
    modulus = xr.DataArray(young, attrs={"units": "kPa"})
    scale, unit = display.unit(modulus)
    if unit in ("Pa", "kPa", "MPa", "GPa"):
        scale, unit = (1e-3, "MPa") if young < 1e7 else (1e-6, "GPa")
    return f"E = {float(f'{scale * young:.3g}'):g} {unit}"


def case_title(selection: xr.Dataset, dims: Iterable[Hashable], display: Display, whole: xr.Dataset) -> str:
    """Which value of each dimension a selection holds."""
    return literal(case_text(selection, dims, display, whole, typeset))
