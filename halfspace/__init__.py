"""Exact, fast stress fields in the elastic half-space, and the classic soil mechanics around them.

Units are kN, m, kPa, seconds and degrees; z is depth, and compression is positive. Start with ``stress``.
"""

import importlib
from typing import TYPE_CHECKING

from halfspace import launch as launch  # first, so that Ctrl-C ends the command during the slow imports
from halfspace.version import __version__

if TYPE_CHECKING:
    from halfspace import contact, plot
    from halfspace.analysis import bearing, clay, consolidation, earth_pressure, seepage, summary
    from halfspace.analysis.limit import limit_pressure
    from halfspace.analysis.settlement import footing_settlement, pore_pressure, settlement
    from halfspace.doubts import ModelWarning
    from halfspace.errors import InputError
    from halfspace.explorer import explore
    from halfspace.field.displacements import displacement
    from halfspace.field.evaluate import stress
    from halfspace.field.integrals import strip_integrals
    from halfspace.field.section import section
    from halfspace.io.schedules import read_ground, read_loads
    from halfspace.model.any_load import Load
    from halfspace.model.drains import Drains
    from halfspace.model.footing import Footing
    from halfspace.model.ground import Ground, Soil
    from halfspace.model.loads import (
        Circle,
        HertzCircle,
        HertzStrip,
        Line,
        Pile,
        Point,
        Polygon,
        PressureMap,
        Profile,
        Rectangle,
        RigidCircle,
        RigidStrip,
        Strip,
        embankment,
    )  # fmt: skip

# The names of each module. The command imports even the core only when it needs it, so that its help comes at once.
_CORE = {
    "doubts": "ModelWarning",
    "errors": "InputError",
    "field.displacements": "displacement",
    "field.evaluate": "stress",
    "field.integrals": "strip_integrals",
    "field.section": "section",
    "model.any_load": "Load",
    "model.drains": "Drains",
    "model.footing": "Footing",
    "model.ground": "Ground Soil",
    "model.loads": "Circle HertzCircle HertzStrip Line Pile Point Polygon PressureMap Profile Rectangle RigidCircle "
    "RigidStrip Strip embankment",
}
# Imported on first use, since they bring matplotlib or SciPy.
_LATE = {
    "analysis.limit": "limit_pressure",
    "analysis.settlement": "settlement footing_settlement pore_pressure",
    "explorer": "explore",
    "io.schedules": "read_ground read_loads",
}
_HOMES = {name: module for module, names in (_CORE | _LATE).items() for name in names.split()}
_MODULES = {"contact": "contact", "plot": "plot"} | {
    name: f"analysis.{name}" for name in ("bearing", "clay", "consolidation", "earth_pressure", "seepage", "summary")
}

__all__ = [
    "Circle", "Drains", "Footing", "Ground", "HertzCircle", "HertzStrip", "InputError", "Line", "Load", "ModelWarning",
    "Pile", "Point", "Polygon", "PressureMap", "Profile", "Rectangle", "RigidCircle", "RigidStrip", "Soil", "Strip",
    "__version__", "bearing", "clay", "consolidation", "contact", "displacement", "earth_pressure", "embankment",
    "explore", "footing_settlement", "limit_pressure", "plot", "pore_pressure", "read_ground", "read_loads", "section",
    "seepage", "settlement", "stress", "strip_integrals", "summary",
]  # fmt: skip


if not TYPE_CHECKING:  # or a checker would accept any misspelled name

    def __getattr__(name: str) -> object:
        if name in _MODULES:
            return importlib.import_module(f"halfspace.{_MODULES[name]}")
        if name in _HOMES:
            return getattr(importlib.import_module(f"halfspace.{_HOMES[name]}"), name)
        raise AttributeError(f"module 'halfspace' has no attribute {name!r}")

    if not launch.IS_COMMAND:
        globals().update({name: __getattr__(name) for name, module in _HOMES.items() if module in _CORE})


def __dir__() -> list[str]:
    return list(__all__)
