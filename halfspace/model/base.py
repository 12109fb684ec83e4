"""What loads, soils and the ground share: checked arguments, equality, and a walk over their numbers."""

import dataclasses
import functools
from collections.abc import Callable, Hashable, Iterator
from dataclasses import MISSING, dataclass
from typing import Any, NamedTuple, Self, TypeAlias, TypeVar, cast, dataclass_transform

import numpy as np
import xarray as xr

from halfspace.errors import InputError
from halfspace.hints import Held, Numbers
from halfspace.model.values import Checked, Rule, Unstated, Value, checked

Numeric: TypeAlias = Held[Value, Numbers]
"""A numeric argument. It is kept in its rule's unit, as a float or an array; a DataArray keeps its labels."""

OptionalNumeric: TypeAlias = Held[Value | None, Numbers | None]

Change: TypeAlias = Callable[[Numbers], Numbers]

Class = TypeVar("Class")

_PLAIN = frozenset({float, bool, str, type(None)})


class Argument(NamedTuple):
    """A checked value, and where it stands, such as ``("loads_0",)``."""

    name: str
    value: Checked
    unit: str
    owner: tuple[str, ...] = ()


def number(rule: Rule, default: object = MISSING) -> Any:
    """Declare a numeric argument. A default of None makes it optional."""
    return dataclasses.field(default=default, metadata={"rule": rule})


def rarely(rule: Rule) -> Any:
    """Declare one that is 0 by default, and is recorded only if it is not. So a store made without it still matches."""
    return dataclasses.field(default=0.0, metadata={"rule": rule, "rarely": True})


def optional() -> Any:
    """Declare an argument that is None by default, and that its class checks itself."""
    return dataclasses.field(default=None)


@dataclass_transform(
    kw_only_default=True, frozen_default=True, eq_default=False, field_specifiers=(number, dataclasses.field)
)
def model(kind: type[Class]) -> type[Class]:
    """Make a subclass of ``Model`` an immutable dataclass that takes keywords."""
    return dataclass(frozen=True, kw_only=True, eq=False, repr=False)(kind)


def _key(value: object) -> Hashable:
    if isinstance(value, (np.ndarray, xr.DataArray)):
        return getattr(value, "dims", None), value.shape, np.asarray(value).tobytes()
    if isinstance(value, Unstated):
        return None
    return tuple(map(_key, value)) if isinstance(value, tuple) else value


def _is_default(value: object, default: object) -> bool:
    return isinstance(value, (float, str, type(None))) and _key(value) == _key(default)


@model
class Model:
    """An immutable set of arguments."""

    def __post_init__(self) -> None:
        fields = type(self).__dataclass_fields__
        for name, rule in rules(type(self)).items():
            value = getattr(self, name)
            is_default = (value is None or type(value) is float) and value is fields[name].default
            if not is_default:
                object.__setattr__(self, name, checked(value, name, rule))
        label = getattr(self, "name", None)
        if label is not None and not isinstance(label, str):
            raise InputError(f"name must be a text, not {label!r}")

    def _is_plain(self) -> bool:
        """Whether it holds only single numbers and words, and so no sweep. It is quick, for long lists of loads."""
        return _PLAIN.issuperset(map(type, vars(self).values()))

    def arguments(self, *owner: str) -> Iterator[Argument]:
        """The arguments that are swept."""
        for name, rule in rules(type(self)).items():
            value = getattr(self, name)
            if value is not None and not isinstance(value, float):
                yield Argument(name, value, rule.unit, owner)

    def map(self, change: Change) -> Self:
        """An unchecked copy in which ``change`` has replaced every swept value."""
        return self._with(**{swept.name: change(getattr(self, swept.name)) for swept in Model.arguments(self)})

    def _with(self, **changes: object) -> Self:
        """An unchecked copy with other values."""
        if not changes:
            return self
        copy = object.__new__(type(self))
        copy.__dict__.update(self.__dict__, **changes)
        return copy

    def _record(self) -> dict[str, object]:
        """The arguments that a result records in another form than they have."""
        return {}

    def _identity(self) -> tuple[Hashable, ...]:
        return type(self), *(_key(getattr(self, field.name)) for field in dataclasses.fields(self))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __repr__(self) -> str:
        shown = ((field, getattr(self, field.name)) for field in dataclasses.fields(self))
        given = [f"{field.name}={value!r}" for field, value in shown if not _is_default(value, field.default)]
        return f"{type(self).__name__}({', '.join(given)})"


def _rules(kind: type[Model]) -> dict[str, Rule]:
    """The numeric arguments of a model class."""
    return {field.name: field.metadata["rule"] for field in dataclasses.fields(kind) if "rule" in field.metadata}


rules = cast(Callable[[type[Model]], dict[str, Rule]], functools.cache(_rules))
