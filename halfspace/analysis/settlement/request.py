"""The arguments of ``settlement`` and ``pore_pressure``, checked and aligned."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from halfspace.analysis.consolidation.flow import TIME
from halfspace.doubts import somewhere
from halfspace.errors import InputError, choose, refuse
from halfspace.field import record
from halfspace.field.evaluate import sweeps_of
from halfspace.field.layered.media import check_layers, is_layered
from halfspace.field.layered.questions import TOLERANCE
from halfspace.field.questions import checked_tolerance
from halfspace.field.space import Space
from halfspace.hints import Numbers, Truths
from halfspace.model.any_load import Load, as_loads
from halfspace.model.base import Argument
from halfspace.model.drains import Drains
from halfspace.model.ground import Ground, as_ground
from halfspace.model.plain import describe
from halfspace.model.plausible import has_unit
from halfspace.model.stiffness import check_above_bedrock, with_moduli
from halfspace.model.values import DEPTH, POISSON, POSITION, SIZE, Rule, Unstated, Value, checked
from halfspace.numerics.arrays import part_of

_SETTINGS = {"poisson": POISSON, "top": DEPTH, "depth": SIZE, "cutoff": Rule("1", 0.0, 1.0, "(]"), "time": TIME}
_AXES = {"z": DEPTH, "y": POSITION, "x": POSITION}
_OPTIONAL = ("depth", "cutoff", "time")
_CHOICES = {"method": ("coupled", "layerwise"), "buried": ("mindlin", "boussinesq"), "cutoff_at": ("each", "deepest")}


@dataclass(frozen=True, kw_only=True)
class Request:
    """What is asked for. All its numbers, and those of its loads, ground and drains, broadcast to ``shape``."""

    shape: tuple[int, ...]
    loads: list[Load]
    ground: Ground
    drains: Drains | None
    x: Numbers
    y: Numbers
    poisson: Numbers
    z: Numbers | None = None
    top: Numbers = 0.0
    depth: Numbers = math.inf  # or the bedrock, if that comes first
    cutoff: Numbers | None = None
    end: Numbers | None = None  # where the cutoff ends the sum, once that is known
    time: Numbers | None = None
    plain_time: bool = False  # given without a unit
    method: str = "coupled"
    buried: str = "mindlin"
    cutoff_at: str = "each"
    tolerance: float | None = None
    layered: bool = False
    threads: int | None = None  # by default all cores

    @cached_property
    def unloads(self) -> bool:
        """Whether any load pulls in the end, as an excavation does."""
        return any(somewhere(load._at_last_share()._force() < 0) for load in self.loads)

    @property
    def ends_on_bedrock(self) -> Truths:
        """Where the column reaches it."""
        return self.ground.bedrock is not None and self.depth >= self.ground.bedrock

    def part(self, region: tuple[slice, ...]) -> Self:
        """The request for a region of the result."""

        def cut(value: Numbers) -> Numbers:
            return part_of(value, region)

        part = replace(
            self,
            shape=tuple(len(range(length)[span]) for span, length in zip(region, self.shape, strict=True)),
            loads=[load.map(cut) for load in self.loads],
            ground=self.ground.map(cut),
            drains=self.drains and self.drains.map(cut),
        )
        vars(part).update({name: cut(value) for name, value in vars(self).items() if isinstance(value, np.ndarray)})
        return part


class Labelled(NamedTuple):
    """A request, with what its result needs for its labels."""

    request: Request
    space: Space
    attrs: Mapping[str, str | int]  # the model, as the result records it


def checked_request(
    loads: Load | Iterable[Load],
    ground: Ground,
    drains: Drains | None,
    numbers: Mapping[str, Value | None],
    choices: Mapping[str, str],
    results: Iterable[str],
    tolerance: float | None = None,
    layered: bool | None = None,
) -> Labelled:
    """The request, unless it is wrong. ``numbers`` and ``choices`` are arguments by name."""
    listed, ground = as_loads(loads), as_ground(ground)
    if drains is not None and not isinstance(drains, Drains):
        raise InputError(f"drains must be hs.Drains(spacing=..., diameter=...), not {drains!r}")
    for name, word in choices.items():
        choose(name, word, _CHOICES[name])
    settings, axes = _arguments(numbers, _SETTINGS), _arguments(numbers, _AXES)
    space = Space(
        [*sweeps_of(listed, ground), *(drains.arguments("drains") if drains else ()), *settings], axes, results
    )
    aligned = {argument.name: space.align(argument.value) for argument in (*settings, *axes)}
    request = Request(
        shape=space.shape,
        loads=[space.aligned(load) for load in listed],
        ground=space.aligned(ground),
        drains=drains and space.aligned(drains),
        plain_time=not has_unit(numbers["time"]),
        tolerance=checked_tolerance(tolerance) or (TOLERANCE if layered else None),
        layered=is_layered(layered, ground),
        **aligned,  # type: ignore[arg-type]  # mypy tries every field for each key
        **choices,  # type: ignore[arg-type]
    )
    _check_together(request)
    request = _on_its_ground(request)
    recorded: dict[str, object] = {setting.name: setting.value for setting in settings}
    recorded |= {name: word for name, word in choices.items() if word != _CHOICES[name][0]}
    recorded |= _flow_record(request, drains) | {"tolerance": request.tolerance, "layered": request.layered or None}
    return Labelled(request, space, record.attributes(space, listed, ground, **recorded))


def _arguments(numbers: Mapping[str, Value | None], rules: Mapping[str, Rule]) -> list[Argument]:
    found = []
    for name, rule in rules.items():
        if (value := numbers.get(name)) is not None:
            found.append(Argument(name, checked(value, name, rule), rule.unit))
        elif name in numbers and name not in _OPTIONAL:
            raise InputError(f"{name} must be {rule}, not None")
    return found


def _check_together(request: Request) -> None:
    refuse(request.depth <= request.top, "depth must lie below top = {:g}, not at {:g}", request.top, request.depth)
    if request.cutoff_at == "deepest" and request.cutoff is None:
        raise InputError("cutoff_at='deepest' needs a cutoff, such as 0.2")
    if request.method == "layerwise" and request.time is not None:
        if request.drains is not None:
            raise InputError("drains need method='coupled': the layerwise method knows only vertical flow")
        if any(load.history for load in request.loads):
            raise InputError("a load's history needs method='coupled': the layerwise method applies all at once")


def _on_its_ground(request: Request) -> Request:
    """Ended at the bedrock, and with a modulus for each soil that gives ``young``."""
    check_above_bedrock(request.loads, request.ground)
    if request.layered:
        check_layers(request.loads, request.ground, request.poisson)
    depth = request.depth if request.ground.bedrock is None else np.minimum(request.depth, request.ground.bedrock)
    return replace(request, depth=depth, ground=with_moduli(request.ground, request.poisson, request.top, depth))


def _flow_record(request: Request, drains: Drains | None) -> dict[str, object]:
    """A soil's record has its drainage either way, so those that state it are listed by their numbers."""
    if request.time is None:
        return {}
    stated = [k + 1 for k, (_, soil) in enumerate(request.ground.layers) if not isinstance(soil.drainage, Unstated)]
    return {"method": request.method, "stated_drainage": stated, **({"drains": describe(drains)} if drains else {})}
