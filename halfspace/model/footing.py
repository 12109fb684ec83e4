"""A foundation whose contact pressure is to be found."""

from collections.abc import Iterable

from halfspace.errors import InputError
from halfspace.hints import Held
from halfspace.model.any_load import Load, as_loads
from halfspace.model.base import Model, Numeric, OptionalNumeric, model, number
from halfspace.model.loads import Circle, Point, Polygon, Rectangle
from halfspace.model.plain import describe
from halfspace.model.values import POISSON, SIZE, positive

_AREAS = (Rectangle, Circle, Polygon)


@model
class Footing(Model):
    """A rigid footing, or with a ``thickness`` a thin plate, for ``contact.footings``.

    Args:
        base: A ``Rectangle``, ``Circle`` or ``Polygon``. It gives the outline, the depth, and the pressure that is
            applied all over, with its eccentricity.
        thickness: Of a plate, in m.
        young: The plate's Young's modulus, in kPa.
        poisson: The plate's Poisson's ratio.
        loads: What else it carries: columns as ``Point``, and loads on parts of it as areas. Their depths play no part.
        name: A label; by default that of its base.

    Example:
        >>> slab = hs.Rectangle(pressure=10, width=12, length=8)
        >>> raft = hs.Footing(base=slab, thickness=0.6, young="30 GPa", loads=[hs.Point(force=900, x=3)])
        >>> round(raft.rigidity)  # kN m
        562500
    """

    base: Rectangle | Circle | Polygon
    thickness: OptionalNumeric = number(SIZE, default=None)
    young: OptionalNumeric = number(positive("kPa"), default=None)
    poisson: Numeric = number(POISSON, default=0.2)
    loads: Held[Load | Iterable[Load], tuple[Load, ...]] = ()  # type: ignore[assignment]  # the default is as given
    name: str | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.base, _AREAS):
            raise InputError(f"base must be a Rectangle, a Circle or a Polygon, not {self.base!r}")
        if (self.thickness is None) != (self.young is None):
            raise InputError("a plate needs both its thickness and its young; a rigid footing has neither")
        vars(self).update(loads=tuple(as_loads(self.loads)), name=self.name or self.base.name)
        for load in self.loads:
            if not isinstance(load, (Point, *_AREAS)):
                raise InputError(
                    f"a footing carries Point, Rectangle, Circle and Polygon loads, not a {type(load).__name__}: "
                    "give a wall as a narrow Rectangle"
                )
        for swept in (argument for own in (self, self.base, *self.loads) for argument in own.arguments()):
            raise InputError(f"{swept.name} of a footing must be one number: each has its own mesh, so solve in a loop")

    @property
    def rigidity(self) -> float:
        """Against bending, E t^3/(12 (1 - nu^2)), in kN m; infinite if it is rigid."""
        if self.thickness is None or self.young is None:
            return float("inf")
        return float(self.young * self.thickness**3 / (12 * (1 - self.poisson**2)))

    def _record(self) -> dict[str, object]:
        return {"base": describe(self.base), "loads": [describe(load) for load in self.loads]}
