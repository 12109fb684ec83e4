"""The one broadcasting rule: a number is fixed, a list is a new dimension, a DataArray brings its own."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TypeAlias, TypeVar

import numpy as np
import xarray as xr

from halfspace.errors import InputError
from halfspace.field import memory
from halfspace.hints import Numbers
from halfspace.model.base import Argument, Model
from halfspace.model.values import Checked, Rule, Value, checked

SomeModel = TypeVar("SomeModel", bound=Model)
Result: TypeAlias = tuple[Numbers, str, str]  # values, unit and long name

_LONG_NAMES = {"z": "depth", "poisson": "Poisson's ratio", "k0": "K0", "young": "Young's modulus"}


def attributes(name: str, unit: str) -> dict[str, str]:
    """The attributes of an argument that has become a coordinate."""
    return {"units": unit, "long_name": _LONG_NAMES.get(name, name.replace("_", " "))} | (
        {"positive": "down"} if name == "z" else {}
    )


def _dims(argument: Argument) -> tuple[Hashable, ...]:
    value = argument.value
    return value.dims if isinstance(value, xr.DataArray) else () if isinstance(value, float) else (argument.name,)


def _path(argument: Argument) -> str:
    return "_".join((*argument.owner, argument.name))


def _clash(name: Hashable, users: str) -> InputError:
    return InputError(
        f"the name {name!r} would be used twice, by {users}. Give the argument a dimension of another name with a "
        f"DataArray, such as xr.DataArray([...], dims='case'); arguments that share a dimension vary together"
    )


class Space:
    """The dimensions that a set of arguments spans.

    ``sweeps`` come first and ``axes`` last. Every axis and every swept argument becomes a coordinate, so that a
    selection from the result still knows its model. ``results`` are the names that the variables will take.
    """

    def __init__(self, sweeps: Iterable[Argument], axes: Sequence[Argument] = (), results: Iterable[str] = ()) -> None:
        swept = list({id(a.value): a for a in sweeps if not isinstance(a.value, float)}.values())
        self._arguments = {id(argument.value): argument for argument in (*swept, *axes)}
        self.coords: dict[Hashable, xr.Variable] = {}
        self.names: dict[int, str] = {}  # the coordinate of each swept value, by its id

        sizes = self._measure([*swept, *axes])
        results = list(results)
        self._check_free(results, sizes)
        for axis in axes:
            if axis.name in sizes and axis.name not in _dims(axis):
                raise _clash(axis.name, f"a swept argument and the coordinate {axis.name}")
        last = [axis.name for axis in axes if axis.name in sizes and all(len(_dims(a)) < 2 for a in axes)]
        order = [dim for dim in sizes if dim not in last]
        swept_dims = {dim for argument in swept for dim in _dims(argument)}
        spatial = dict.fromkeys(dim for axis in axes for dim in _dims(axis) if dim in last or dim not in swept_dims)
        self.dims = (*(dim for dim in order if dim not in spatial), *spatial)
        self.shape = tuple(sizes[dim] for dim in self.dims)
        self.size = math.prod(self.shape)
        if self.size > memory.MOST_POINTS:
            shape, size = " x ".join(map(str, self.shape)), memory.readable(8 * self.size)
            raise InputError(
                f"{shape} points ({size} of memory a field) are over the limit of {memory.MOST_POINTS:.0e}"
            )
        # What is derived from several swept arguments has a value for each of their combinations.
        combinations = math.prod(sizes[dim] for dim in swept_dims)
        memory.check_fits(32 * combinations, f"a sweep of {combinations:,} combinations", "ask for fewer")

        for axis in axes:
            self._attach(axis.name, axis)
        uses = Counter(argument.name for argument in swept)
        taken = {*results, *sizes, *self.coords}
        for argument in swept:
            name, values = argument.name, np.asarray(argument.value)
            own = _dims(argument) == (name,) and name not in [axis.name for axis in axes]
            if not (own and (name not in self.coords or np.array_equal(self.coords[name].values, values))):
                name = name if uses[name] == 1 and name not in taken else _path(argument)
                while name in taken:
                    name += "_value"
            taken.add(name)
            self.names[id(argument.value)] = name
            self._attach(name, argument)

    def _measure(self, arguments: list[Argument]) -> dict[Hashable, int]:
        """The length of each dimension, once all its users agree. Their coordinates are kept."""
        first: dict[Hashable, tuple[Argument, int]] = {}
        for argument in arguments:
            value = argument.value
            for dim, size in zip(_dims(argument), np.shape(value), strict=True):
                other, expected = first.setdefault(dim, (argument, size))
                users = f"{_path(other)} and {_path(argument)}"
                if other is not argument and (isinstance(value, np.ndarray) or isinstance(other.value, np.ndarray)):
                    raise _clash(dim, users)
                if size != expected:
                    raise InputError(
                        f"{users} share the dimension {dim!r}, but have {expected} and {size} values along it"
                    )
            for name, coordinate in value.coords.variables.items() if isinstance(value, xr.DataArray) else ():
                if name in _dims(argument) and name in self.coords and not self.coords[name].equals(coordinate):
                    raise InputError(
                        f"{_path(argument)} has other coordinates along {name!r} than {_path(first[name][0])}"
                    )
                if name in _dims(argument):
                    self.coords[name] = coordinate
                elif coordinate.ndim:
                    self.coords.setdefault(name, coordinate)
        for name in [name for name in first if name in self.coords and name not in self.coords[name].dims]:
            del self.coords[name]
        return {dim: size for dim, (_, size) in first.items()}

    def _attach(self, name: str, argument: Argument) -> None:
        self.coords[name] = xr.Variable(
            _dims(argument), np.asarray(argument.value), attributes(argument.name, argument.unit)
        )

    def align(self, value: Checked) -> Numbers:
        """A number as it is; a swept value as an array with one axis for each dimension."""
        if isinstance(value, float):
            return value
        dims = _dims(self._arguments[id(value)])
        array = np.asarray(value).transpose([dims.index(dim) for dim in self.dims if dim in dims])
        return array[tuple(slice(None) if dim in dims else None for dim in self.dims)]

    def aligned(self, model: SomeModel) -> SomeModel:
        """A load, soil or ground whose arguments broadcast as plain arrays."""
        return model.map(self.align)

    def array(self, values: Numbers, name: str, unit: str, long_name: str) -> xr.DataArray:
        """One labelled result."""
        return xr.DataArray(
            self._variable(values, unit, long_name),
            self.coords,
            name=name,
            attrs={"units": unit, "long_name": long_name},
        )

    def _variable(self, values: Numbers, unit: str, long_name: str) -> xr.Variable:
        full = values if np.shape(values) == self.shape else np.broadcast_to(values, self.shape).copy()
        return xr.Variable(self.dims, full, {"units": unit, "long_name": long_name})

    def dataset(self, variables: Mapping[str, Result], **attrs: object) -> xr.Dataset:
        """Labelled results, each given as (values, unit, long name)."""
        self._check_free(variables, self.dims)
        coords = {name: coordinate for name, coordinate in self.coords.items() if name not in variables}
        return xr.Dataset({name: self._variable(*entry) for name, entry in variables.items()}, coords, attrs)

    @staticmethod
    def _check_free(results: Iterable[str], dims: Iterable[Hashable]) -> None:
        for name in set(results) & set(dims):
            raise _clash(name, "a dimension and a variable of the result")


def broadcast(*models: Model, results: Iterable[str] = (), **values: tuple[Value, Rule]) -> tuple[Space, list[Numbers]]:
    """Check each (value, rule). Return the space that they span with the models, and the values aligned in it."""
    given = [Argument(name, checked(value, name, rule), rule.unit) for name, (value, rule) in values.items()]
    swept = [argument for model in models for argument in model.arguments(type(model).__name__.lower())]
    space = Space([*swept, *given], results=results)
    return space, [space.align(argument.value) for argument in given]
