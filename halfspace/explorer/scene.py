"""What a page shows: one model, one field and one plane. Every edit makes a new scene, or raises."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self, TypeVar

import numpy as np
import xarray as xr

from halfspace.errors import InputError
from halfspace.field.evaluate import Job, stress_job
from halfspace.field.fields import FIELDS
from halfspace.hints import Numbers
from halfspace.model.any_load import Load
from halfspace.model.base import Model, rules
from halfspace.model.ground import Ground, Soil
from halfspace.model.loads.mosaics import Mosaic

PICTURES = {"isochromatics": "tau_plane", "fringes": "tau_plane"} | {name: name for name in FIELDS}
"""What can be shown, and the field that each is of."""

Thing = TypeVar("Thing", bound=Model)
Entry = TypeVar("Entry")

_FEW_LOADS = 30
_UNSEEN = 1e-6  # a tolerance that changes no pixel


@dataclass(frozen=True, eq=False)
class Scene:
    """Nothing in it is swept. The section runs along x at ``y``, and the plan lies at ``z``."""

    loads: tuple[Load, ...]
    ground: Ground | None
    poisson: float
    layered: bool | None
    criterion: str
    tolerance: float | None
    picture: str
    is_plan: bool
    y: float
    z: float

    @property
    def field(self) -> str:
        """That of the picture."""
        return PICTURES[self.picture]

    @property
    def tolerance_of_maps(self) -> float | None:
        """Many loads get one unasked, as their exact sum would look the same."""
        is_many = len(self.loads) > _FEW_LOADS or any(isinstance(load, Mosaic) for load in self.loads)
        return self.tolerance or (_UNSEEN if is_many else None)

    def job(self, fields: Iterable[str], x: Numbers, y: Numbers, z: Numbers, tolerance: float | None) -> Job:
        """Checked, but not yet run."""
        return stress_job(
            self.loads, x=x, y=y, z=z, poisson=self.poisson, ground=self.ground, fields=fields,
            criterion=self.criterion, tolerance=tolerance, layered=self.layered,
        )  # fmt: skip

    def map(self, fields: Iterable[str], across: Numbers, up: Numbers) -> xr.Dataset:
        """On a grid in its plane."""
        y, z = (up, self.z) if self.is_plan else (self.y, up)
        return self.job(fields, across, y, z, self.tolerance_of_maps).run()

    def without_rock(self, values: xr.Dataset) -> xr.Dataset:
        """NaN below the bedrock, where one material would go on as soil."""
        bedrock = self.ground.bedrock if self.ground else None
        return values if bedrock is None else values.where(values["z"] <= bedrock)

    def checked(self) -> Self:
        """Itself, if its parts fit together."""
        self.job([self.field], 0.0, self.y, self.z, self.tolerance)
        return self

    def with_load(self, index: int, **changes: object) -> Self:
        """With other arguments for one load."""
        return replace(self, loads=_with(self.loads, index, changed(self.loads[index], **changes)))

    def with_ground(self, **changes: object) -> Self:
        """The same for the ground."""
        return replace(self, ground=changed(self.the_ground, **changes))

    def with_layer(self, index: int, **changes: object) -> Self:
        """The same for a soil, and its ``top``."""
        top, soil = self.the_ground.layers[index]
        layer = (changes.pop("top", top), changed(soil, **changes))
        return self.with_ground(layers=_with(self.the_ground.layers, index, layer))

    @property
    def the_ground(self) -> Ground:
        """For what is offered only if there is one."""
        if self.ground is None:
            raise InputError("there is no ground: add a layer")
        return self.ground

    def soil_at(self, z: float) -> Soil | None:
        """On a boundary, the one below."""
        layers = self.ground.layers if self.ground else ()
        return next((soil for top, soil in reversed(layers) if top <= z), None)


def changed(model: Thing, **changes: object) -> Thing:
    """A checked copy. Even without changes, it raises its doubts again."""
    return replace(model, **changes)


def _with(entries: Sequence[Entry], index: int, entry: Entry) -> tuple[Entry, ...]:
    return (*entries[:index], entry, *entries[index + 1 :])


def handle_of(load: Load) -> tuple[float, float, float]:
    """The point (x, y, z) by which it is dragged: the middle of its outline."""
    corners = np.array(load._outline(), float)
    x, y = (corners.min(axis=0) + corners.max(axis=0)) / 2
    return float(x), float(y), float(load._depth())


def moves_of(load: Load, along_x: float, along_y: float, depth: float | None) -> dict[str, object]:
    """The changes that shift a load, as far as its kind can go. A map of cells stays where it is."""
    own, changes = rules(type(load)), dict[str, object]()
    for name, step in (("x", along_x), ("y", along_y)):
        if name in own:
            changes[name] = _tidy(float(load._argument(name)) + step)
    for name, second in (("vertices", along_y), ("points", 0.0)):
        if name in load._pairs:
            changes[name] = [(_tidy(a + along_x), _tidy(b + second)) for a, b in getattr(load, name)]
    if changes and depth is not None and "depth" in own:
        changes["depth"] = depth
    return changes


def _tidy(value: float) -> float:
    """Without the noise of a sum."""
    return float(f"{value:.13g}") if abs(value) > 1e-14 else 0.0
