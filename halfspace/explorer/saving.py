"""What the page hands to the browser to save: its state as a case file, and its view as a figure."""

import io
from collections.abc import Iterator
from functools import partial

import numpy as np
import tomli_w

from halfspace import plot
from halfspace.doubts import without_doubts
from halfspace.errors import InputError
from halfspace.explorer.painter import Wish
from halfspace.explorer.readings import GRID_COLUMNS
from halfspace.explorer.shading import Shading
from halfspace.explorer.start import Start
from halfspace.explorer.widgets import shown_unit
from halfspace.explorer.window import Window
from halfspace.model import plain
from halfspace.model.any_load import Load
from halfspace.model.base import Model, rules
from halfspace.model.display import Display
from halfspace.model.ground import has_strength
from halfspace.model.loads.mosaics import Mosaic
from halfspace.model.values import POSITION, Rule, Unstated
from halfspace.plot.panels import listed
from halfspace.plot.sheets import without_pyplot

MOST_CELLS = 20_000
_FIGURE_COLUMNS = 1001


def _value(value: object, rule: Rule, display: Display) -> float | str:
    """With its unit, so that it means the same wherever it is pasted."""
    scale, unit = shown_unit(rule, display)
    number = f"{scale * float(np.asarray(value)):.14g}"
    return f"{number} {unit}" if unit and rule.unit != "degree" else float(number)


def _table(model: Model, display: Display) -> dict[str, object]:
    """Without what is at its default."""
    table, own = dict[str, object](), rules(type(model))
    for name, value in plain.describe(model).items():
        if name in own:
            if value != type(model).__dataclass_fields__[name].default:
                table[name] = _value(value, own[name], display)
        elif isinstance(model, Load) and name in model._pairs:
            first, second = model._pairs[name]
            table[name] = [[_value(a, first, display), _value(b, second, display)] for a, b in getattr(model, name)]
        elif name != "layers" and not isinstance(value, Unstated):
            table[name] = value
    return table


def _plain_loads(load: Load) -> Iterator[Load]:
    """A case file has no place for a map's values, so each of its cells becomes a load."""
    if not isinstance(load, Mosaic):
        yield load
        return
    for cells, count in load._at_last_share()._cells():
        if count > MOST_CELLS:
            raise InputError(
                f"{load.name or 'a map'} has {count:,} loaded cells, but a saved case holds {MOST_CELLS:,}"
            )
        for k in range(count):
            yield cells.map(partial(lambda k, values: float(values[k]), k))


def _ground_part(wish: Wish) -> Window:
    if (window := wish.window if wish.scene.is_plan else wish.window.in_ground()) is None:
        raise InputError("the view is all above the ground: move it down")
    return window


def case_text(wish: Wish, start: Start, shading: Shading | None) -> str:
    """Its grid is the view, and its figure the picture."""
    scene, display = wish.scene, Display(start.units)
    across, up = (
        {"start": _value(axis[0], POSITION, display), "stop": _value(axis[-1], POSITION, display), "num": len(axis)}
        for axis in _ground_part(wish).grid(GRID_COLUMNS)
    )
    plane = (
        {"y": up, "z": _value(scene.z, POSITION, display)}
        if scene.is_plan
        else {"y": _value(scene.y, POSITION, display), "z": up}
    )
    picture = "isochromatics" if scene.picture == "tau_plane" else scene.picture
    settings = {"layered": scene.layered, "tolerance": scene.tolerance_of_maps, "units": dict(start.units) or None}
    case: dict[str, object] = {
        "title": start.title,
        "poisson": scene.poisson,
        "fields": list(dict.fromkeys([scene.field, *["yield_ratio"] * has_strength(scene.ground)])),
        "criterion": scene.criterion,
        **{name: value for name, value in settings.items() if value is not None},
        "grid": {"x": across, **plane},
        "loads": [_table(part, display) for load in scene.loads for part in _plain_loads(load)],
    }
    if scene.ground:
        layers = [{"top": _value(top, POSITION, display), **_table(soil, display)} for top, soil in scene.ground.layers]
        case["ground"] = {**_table(scene.ground, display), "layers": layers}
    options = _colours(scene.picture, shading)
    case["figures"] = {"show": [picture]} | ({picture: options} if options else {})
    return tomli_w.dumps(case)


def _colours(picture: str, shading: Shading | None) -> dict[str, object]:
    """In the unit shown."""
    if shading is None or shading.picture != picture or picture == "yield_ratio":
        return {}
    levels = [float(f"{level:.12g}") for level in shading.levels]
    return {"fringe_value": levels[0]} if picture == "fringes" else {"levels": levels}


def figure_bytes(wish: Wish, start: Start, shading: Shading | None, kind: str) -> bytes:
    """As ``hs.plot`` draws the view, in the page's colours."""
    scene, units = wish.scene, start.units
    shading = shading if _colours(scene.picture, shading) else None
    with without_doubts(), without_pyplot():
        field = scene.map([scene.field], *_ground_part(wish).grid(_FIGURE_COLUMNS))
        levels = shading and shading.levels
        if scene.picture == "fringes":
            step = shading and shading.levels[0] / Display(units).shown("kPa")[0]
            axes = plot.fringes(field, fringe_value=step, units=units, stretch=1)
        elif scene.picture == "isochromatics":
            axes = plot.isochromatics(field, levels=levels, units=units, stretch=1)
        else:
            axes = plot.field(field, scene.field, levels=levels, units=units, stretch=1)
    file = io.BytesIO()
    listed(axes)[0].figure.figure.savefig(file, format=kind, dpi=200)
    return file.getvalue()
