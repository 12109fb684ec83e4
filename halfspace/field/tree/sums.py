"""The summation of loads on one material."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from halfspace.field.program import Program
from halfspace.field.stacks import Stack
from halfspace.field.tree.accuracy import Accuracy
from halfspace.field.tree.building import Forest, Proxies, site_of
from halfspace.field.tree.filling import Slab, Summation
from halfspace.field.tree.terms import Call, Terms, cost_of
from halfspace.kernels.jit import Kernel
from halfspace.kernels.limits import JOINT_NOISE
from halfspace.kernels.rows import SLOPE, ZZ
from halfspace.model.loads import Point
from halfspace.solutions.source import AnySource
from halfspace.solutions.traction import Forces, Shape, Traction

# The surface is a slab of its own. Whole components vanish on it, and a series would leave noise for ratios to magnify.
SURFACE = np.array([5e-324])
CLUSTERED = 2000  # points from which clusters repay their making


class Adding(NamedTuple):
    """Which kernel of a source is wanted, and the rows that it adds to."""

    kernel: Callable[[Stack, AnySource], Kernel[Any]]
    summed: list[int]
    poisson: float

    def terms(self, stack: Stack, source: AnySource, more_rows: Sequence[int] = ()) -> Terms:
        """Of one part of some loads."""
        call = Call.of(self.kernel(stack, source), source.table, [*self.summed, *more_rows], stack)
        tractions = source.acts(source.table) if source.acts else []
        return Terms([call], tractions, cost_of(tractions, len(self.summed)))

    def of_forces(self, forces: Forces) -> list[Terms]:
        """The terms of point loads."""
        stack = Stack(Point(force=0.0)._with(**forces._asdict()), len(forces.x))
        return [self.terms(stack, source) for source in stack.sources(self.poisson)]

    def proxies(self, terms: Sequence[Terms]) -> Proxies:
        """For clusters of these terms."""
        tractions = [traction for own in terms for traction in own.tractions]
        force = Traction(Shape.POINT, 0.0, 0.0, float(any(np.any(own.depth + own.length) for own in tractions)), 1.0)
        sheared = any(np.any(part) for own in tractions for part in own.shear)
        return Proxies(self.of_forces, cost_of([force], len(self.summed)) * (2.6 if sheared else 1.0))


def have_joints(adding: Adding, parts: Sequence[tuple[Stack, AnySource]]) -> bool:
    """Whether two edges with logarithms share a plane, and so may abut."""
    planes = [
        stack.each(depth)
        for stack, source in parts
        if adding.kernel(stack, source) is source.stress
        for depth in source.unbounded_at
    ]
    return bool(planes) and len(np.unique(np.concatenate(planes))) < sum(map(len, planes))


def terms_of(adding: Adding, parts: Sequence[tuple[Stack, AnySource]], joints: bool) -> list[Terms]:
    """With ``joints`` the logarithms are summed apart. Strips at the surface are told if they have neighbours."""
    strips = sum(stack.size for stack, source in parts if source.exact_edges)
    slopes = [row + SLOPE for row in adding.summed if joints]
    return [
        adding.terms(stack, source, [*slopes, *[SLOPE + ZZ] * (source.exact_edges and strips > 1)])
        for stack, source in parts
    ]


def summation(
    adding: Adding, stacks: Sequence[Stack], finishing: Callable[[float | None], Program], tolerance: float, points: int
) -> Summation:
    """``finishing`` gives the steps after the sum, from the noise of its joints, or None if it has none."""
    accuracy = Accuracy.within(tolerance)
    parts = [(stack, source) for stack in stacks for source in stack.sources(adding.poisson)]
    joints = have_joints(adding, parts)
    terms = terms_of(adding, parts, joints)
    site = site_of([Forest(terms, adding.proxies(terms) if points >= CLUSTERED else None)], accuracy)
    slab = Slab(site, finishing(JOINT_NOISE if joints else None), [row + SLOPE for row in adding.summed if joints])
    return Summation(lambda _least, _most: slab, SURFACE, accuracy, adding.summed, sum(own.size for own in terms))
