"""A kernel's parameters, declared once: the same class is filled in Python and read by name in the formula.

    class Disc(Table):
        pressure: Entry
        radius: Entry

``Disc(pressure=..., radius=...)`` takes numbers, or arrays for a sweep. In the formula ``p.radius`` is the one number
that holds for the points at hand. One field may be a ``Sequence`` of another table, whose rows the formula
counts, indexes or loops over.
"""

import dataclasses
import functools
import itertools
import operator
import typing
from collections.abc import Callable, Sequence
from typing import ClassVar, NamedTuple, TypeAlias, TypeVar, dataclass_transform

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.imputils import RefType, iternext_impl
from numba.core.typing.templates import AttributeTemplate, Signature
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
    type_callable,
)

from halfspace.hints import Held, Numbers
from halfspace.kernels.lowering import INT64, Definition, load_fixed

Entry: TypeAlias = Held[Numbers, float]


class Layout(NamedTuple):
    """A table in memory: its entries as float64, then the number of rows and the rows, if it has any."""

    entries: tuple[str, ...]
    rows_name: str | None = None
    row: "type[Table] | None" = None


@dataclass_transform(kw_only_default=True)
class Table:
    """The base of all tables. By itself it is empty."""

    _layout: ClassVar[Layout] = Layout(())

    def __init_subclass__(cls) -> None:
        dataclasses.dataclass(cls, kw_only=True, eq=False)
        hints = typing.get_type_hints(cls)
        names = [name for name in hints if name != "_layout"]
        lists = [name for name in names if typing.get_origin(hints[name]) is Sequence][-1:]
        entries = tuple(name for name in names if name not in lists)
        cls._layout = Layout(entries, lists[0], typing.get_args(hints[lists[0]])[0]) if lists else Layout(entries)
        for name in cls._layout.entries:
            if hints[name] != Entry:
                raise TypeError(f"{cls.__name__}.{name} must be an Entry; only one field may be a Sequence")
        if cls._layout.row and cls._layout.row._layout.row:
            raise TypeError(f"the rows of {cls.__name__} must have a fixed size, so they cannot have rows themselves")

    def _flat(self) -> list[Numbers]:
        """All its values, in the order of the layout."""
        entries, rows_name, row_kind = self._layout
        values = [getattr(self, name) for name in entries]
        if rows_name and row_kind:
            rows, names = getattr(self, rows_name), row_kind._layout.entries
            of_rows = map(operator.attrgetter(*names), rows)
            values.append(float(len(rows)))
            values.extend(itertools.chain.from_iterable(of_rows) if len(names) > 1 else of_rows)
        return values


class Numbered(Table):
    """Stands for a plain list of numbers that starts with Poisson's ratio. A formula reads them as ``p[k]``."""

    poisson: Entry


SomeTable = TypeVar("SomeTable", bound=Table)


class _Address(types.Type):
    """To Numba, a table and its rows are addresses, and their layout is part of their type."""

    def __init__(self, kind: type[Table]) -> None:
        self.kind, self.size = kind, 8 * len(kind._layout.entries)
        types.Type.__init__(self, f"{type(self).__name__}({kind.__qualname__})")

    @property
    def key(self) -> type[Table]:
        return self.kind


class _TableType(_Address):
    """The address of the first entry."""


class _RowsType(_Address, types.IterableType):
    """The address of the number of rows."""

    @property
    def iterator_type(self) -> "_LoopType":
        return _LoopType(self.kind)


class _LoopType(_Address, types.IteratorType):
    """The address of the next row, which the loop moves, and that of the end."""

    @property
    def yield_type(self) -> _TableType:
        return _TableType(self.kind)


register_model(_TableType)(functools.partial(models.PrimitiveModel, be_type=INT64))
register_model(_RowsType)(functools.partial(models.PrimitiveModel, be_type=INT64))
register_model(_LoopType)(
    functools.partial(models.StructModel, members=[("next", types.EphemeralPointer(types.int64)), ("end", types.int64)])
)


def _entry(builder: ir.IRBuilder, address: ir.Value, index: ir.Value) -> ir.Value:
    return load_fixed(builder, address, ir.DoubleType(), index)


def _row(builder: ir.IRBuilder, rows: _RowsType, address: ir.Value, index: ir.Value) -> ir.Value:
    return builder.add(builder.add(address, INT64(8)), builder.mul(index, INT64(rows.size)))


def _count(builder: ir.IRBuilder, rows: ir.Value) -> ir.Value:
    return builder.fptosi(_entry(builder, rows, INT64(0)), INT64)


@infer_getattr
class _Fields(AttributeTemplate):
    key = _TableType

    def generic_resolve(self, table: _TableType, name: str) -> types.Type | None:
        entries, rows_name, row = table.kind._layout
        return _RowsType(row) if row and name == rows_name else types.float64 if name in entries else None


@lower_getattr_generic(_TableType)
def _lower_field(_: BaseContext, builder: ir.IRBuilder, table: _TableType, address: ir.Value, name: str) -> ir.Value:
    entries = table.kind._layout.entries
    if name in entries:
        return _entry(builder, address, INT64(entries.index(name)))
    return builder.add(address, INT64(table.size))


@type_callable(operator.getitem)
def _type_item(_: object) -> Callable[[types.Type, types.Type], types.Type | None]:
    def typer(owner: types.Type, index: types.Type) -> types.Type | None:
        if not isinstance(index, types.Integer):
            return None
        if isinstance(owner, _RowsType):
            return _TableType(owner.kind)
        return types.float64 if owner == _TableType(Numbered) else None

    return typer


@lower_builtin(operator.getitem, _TableType, types.Integer)
@lower_builtin(operator.getitem, _RowsType, types.Integer)
def _lower_item(context: BaseContext, builder: ir.IRBuilder, signature: Signature, args: list[ir.Value]) -> ir.Value:
    owner, index = signature.args[0], context.cast(builder, args[1], signature.args[1], types.int64)
    return _row(builder, owner, args[0], index) if isinstance(owner, _RowsType) else _entry(builder, args[0], index)


type_callable(len)(lambda _: lambda rows: types.int64 if isinstance(rows, _RowsType) else None)
lower_builtin(len, _RowsType)(lambda _context, builder, _signature, args: _count(builder, args[0]))


@lower_builtin("getiter", _RowsType)
def _start_loop(context: BaseContext, builder: ir.IRBuilder, signature: Signature, args: list[ir.Value]) -> ir.Value:
    rows, loop = signature.args[0], context.make_helper(builder, signature.return_type)
    loop.next = cgutils.alloca_once_value(builder, _row(builder, rows, args[0], INT64(0)))
    loop.end = _row(builder, rows, args[0], _count(builder, args[0]))
    return loop._getvalue()


@lower_builtin("iternext", _LoopType)
@iternext_impl(RefType.UNTRACKED)
def _next_row(
    context: BaseContext, builder: ir.IRBuilder, signature: Signature, args: list[ir.Value], result: typing.Any
) -> None:
    loop = context.make_helper(builder, signature.args[0], args[0])
    row = builder.load(loop.next)
    result.set_valid(builder.icmp_signed("<", row, loop.end))
    result.yield_(row)
    builder.store(builder.add(row, INT64(signature.args[0].size)), loop.next)


def reader(kind: type[SomeTable]) -> Callable[[int], SomeTable]:
    """The word that gives a formula the table of this kind at an address."""

    @intrinsic
    def lowered(_typing: object, address: types.Type) -> Definition:
        return _TableType(kind)(types.int64), lambda _context, _builder, _signature, args: args[0]

    return typing.cast(Callable[[int], SomeTable], lowered)
