"""Kirchhoff's plate with free edges, on Argyris's quintic triangles from scikit-fem."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
import skfem
from scipy import sparse
from scipy.sparse.linalg import splu
from skfem.helpers import dd, ddot, trace

from halfspace.contact.foundations.triangles import Sizes, triangles_of
from halfspace.hints import Array, Integers

_POWERS = np.array([(i, j) for i in range(6) for j in range(6 - i)])


def _monomials(local: Array, along: int = 0, across: int = 0) -> Array:
    """As (place, term), differentiated so often along each side of the reference triangle."""
    factors = [math.perm(i, along) * math.perm(j, across) for i, j in _POWERS]
    powers = np.maximum(_POWERS - (along, across), 0)
    return factors * local[:, :1] ** powers[:, 0] * local[:, 1:] ** powers[:, 1]


class _Centred(NamedTuple):
    """A mesh's mapping, with each triangle moved until its first corner is the origin."""

    mesh: skfem.Mesh
    mapping: skfem.Mapping

    def F(self, local: Array, tind: Integers | None = None) -> Array:  # scikit-fem's name
        return np.asarray(self.mapping.F(local, tind) - self.mapping.F(0 * local, tind))


class _Argyris(skfem.ElementTriArgyris):  # type: ignore[misc]  # scikit-fem has no types
    """In powers about each triangle's own corner. About the origin, those of a small triangle cancel to noise."""

    def gdof(self, powers: object, places: dict[str, Array], number: int) -> Array:
        moved = {kind: places[kind] - places["v"][0] for kind in ("v", "e")}  # its vertices, and its edges' middles
        return np.asarray(super().gdof(powers, places | moved, number))

    def gbasis(self, mapping: skfem.Mapping, local: Array, number: int, tind: Integers | None = None) -> object:
        return super().gbasis(_Centred(mapping.mesh, mapping), local, number, tind)


class Plate:
    """Of unit rigidity. Three corners are held, which does no harm under loads that are in balance."""

    def __init__(
        self, outline: shapely.Polygon, columns: Array, patches: Sequence[shapely.Polygon], sizes: Sizes, poisson: float
    ) -> None:
        self.sizes = sizes
        self.poisson, self.unit = poisson, math.sqrt(outline.area)  # the elements are well scaled near a size of 1
        nodes, triangles = triangles_of(outline, columns, patches, sizes)
        mesh = skfem.MeshTri(np.ascontiguousarray(nodes.T) / self.unit, np.ascontiguousarray(triangles.T))
        element, lattice = _Argyris(), _POWERS / 5
        basis = skfem.Basis(mesh, element, intorder=6)

        @skfem.BilinearForm  # type: ignore[untyped-decorator]
        def bending(u: Array, v: Array, _: object) -> Array:
            return (1 - poisson) * ddot(dd(u), dd(v)) + poisson * trace(dd(u)) * trace(dd(v))

        self.size, self.dofs = basis.N, basis.element_dofs.T
        self.free = np.setdiff1d(np.arange(self.size), basis.nodal_dofs[0, _far_apart(nodes)])
        stiffness = sparse.csc_matrix(bending.assemble(basis)[self.free][:, self.free])
        self._solver = splu(stiffness, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})

        # The shape functions as polynomials on the reference triangle, to evaluate them anywhere at once.
        sampled = skfem.Basis(mesh, element, quadrature=(lattice.T.copy(), np.ones(len(lattice))))
        values = np.array([np.asarray(function[0]) for function in sampled.basis])  # (function, triangle, point)
        self.polynomials = np.einsum("mp,ftp->tmf", np.linalg.inv(_monomials(lattice)), values)
        corners = nodes[mesh.t.T]
        self.origins, self.to_local = corners[:, 0], np.linalg.inv(corners[:, 1:] - corners[:, :1])
        self._index = shapely.STRtree(shapely.polygons(corners))

    def _locate(self, places: Array) -> tuple[Integers, Array]:
        points, owners = shapely.points(places), np.full(len(places), -1)
        inside, triangles = self._index.query(points, "intersects")
        owners[inside] = triangles
        owners[owners < 0] = self._index.nearest(points[owners < 0])
        return owners, np.einsum("px,pxk->pk", places - self.origins[owners], self.to_local[owners])

    def shapes(self, places: Array) -> sparse.csr_matrix:
        """The deflection at each place for each degree of freedom."""
        owners, local = self._locate(places)
        values = np.einsum("pm,pmf->pf", _monomials(local), self.polynomials[owners])
        starts = np.arange(len(places) + 1) * values.shape[1]
        return sparse.csr_matrix((values.ravel(), self.dofs[owners].ravel(), starts), (len(places), self.size))

    def deflected(self, loads: Array) -> Array:
        """The degrees of freedom under these loads on them, or under each column of loads."""
        found = np.zeros(loads.shape)
        found[self.free] = self._solver.solve(loads[self.free]) * self.unit**2
        return found

    def at(self, places: Array, dofs: Array) -> tuple[Array, Array]:
        """The deflection, and the moments xx, yy and xy as rows. They sag where they are positive."""
        owners, local = self._locate(places)
        terms, turn = np.einsum("tmf,tf->tm", self.polynomials, dofs[self.dofs])[owners], self.to_local[owners]
        value, uu, uv, vv = (
            (_monomials(local, *order) * terms).sum(axis=1) for order in ((0, 0), (2, 0), (1, 1), (0, 2))
        )
        (xx, xy), (_, yy) = np.einsum("pxi,ijp,pyj->xyp", turn, np.array([[uu, uv], [uv, vv]]), turn)
        return value, -np.array([xx + self.poisson * yy, yy + self.poisson * xx, (1 - self.poisson) * xy])


def _far_apart(nodes: Array) -> list[int]:
    first = int(np.argmax(np.hypot(*nodes.T)))
    offsets = nodes - nodes[first]
    second = int(np.argmax(np.hypot(*offsets.T)))
    return [first, second, int(np.argmax(np.abs(offsets @ (offsets[second, 1], -offsets[second, 0]))))]
