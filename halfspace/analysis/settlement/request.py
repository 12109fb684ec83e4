"""The arguments of ``settlement``, checked and aligned."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from halfspace.analysis.consolidation.flow import TIME
from halfspace.doubts import somewhere
from halfspace.errors import InputError, refuse
from halfspace.field import memory, record
from halfspace.field.evaluate import sweeps_of
from halfspace.field.space import Space
from halfspace.hints import Numbers
from halfspace.model.any_load import Load, as_loads
from halfspace.model.base import Argument
from halfspace.model.ground import Ground, as_ground
from halfspace.model.values import DEPTH, POISSON, POSITION, SIZE, Rule, Value, checked

_CUTOFF = Rule("1", 0.0, 1.0, "(]")


@dataclass(frozen=True, kw_only=True)
class Request:
    """What is asked for. All its numbers, and those of its loads and ground, broadcast to ``space.shape``."""

    space: Space
    attrs: Mapping[str, str | int]  # the model, as the result records it
    loads: list[Load]
    ground: Ground
    x: Numbers
    y: Numbers
    poisson: Numbers
    top: Numbers
    depth: Numbers = math.inf
    cutoff: Numbers | None = None
    time: Numbers | None = None

    def __post_init__(self) -> None:
        refuse(self.depth <= self.top, "depth must lie below top = {:g}, not at {:g}", self.top, self.depth)

    @cached_property
    def unloads(self) -> bool:
        """Whether any load pulls, as an excavation does."""
        return any(somewhere(load._force() < 0) for load in self.loads)


def checked_request(
    loads: Load | Iterable[Load],
    ground: Ground,
    *,
    x: Value,
    y: Value,
    depth: Value | None,
    cutoff: Value | None,
    top: Value,
    time: Value | None,
    poisson: Value,
) -> Request:
    """The request, unless it is wrong or too large."""
    listed, ground = as_loads(loads), as_ground(ground)
    if depth is None and cutoff is None:
        raise InputError("settlement needs a depth to stop at, or a cutoff such as 0.2 (a share of the overburden)")
    settings = [
        _argument("poisson", poisson, POISSON),
        _argument("top", top, DEPTH),
        *_optional("depth", depth, SIZE),
        *_optional("cutoff", cutoff, _CUTOFF),
        *_optional("time", time, TIME),
    ]
    axes = [_argument("y", y, POSITION), _argument("x", x, POSITION)]
    space = Space([*sweeps_of(listed, ground), *settings], axes, ("settlement", "cutoff_depth"))
    memory.check_fits(48 * space.size, f"a settlement at {space.size:,} points", "ask for fewer")
    return Request(
        space=space,
        attrs=record.attributes(space, listed, ground, **{setting.name: setting.value for setting in settings}),
        loads=[space.aligned(load) for load in listed],
        ground=space.aligned(ground),
        **{argument.name: space.align(argument.value) for argument in (*settings, *axes)},
    )


def _argument(name: str, value: Value, rule: Rule) -> Argument:
    return Argument(name, checked(value, name, rule), rule.unit)


def _optional(name: str, value: Value | None, rule: Rule) -> list[Argument]:
    return [] if value is None else [_argument(name, value, rule)]
