"""Delaunay tetrahedra. Pickles name this module, so its classes stay in it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._drawing import draw_tetrahedra
from ._ffi import check, ffi, lib, written
from ._inputs import Points, Queries, Rows
from ._memory import Offsets, Pool, borrow, borrow_lists
from ._options import options
from ._result import Result

tessellations = Pool("tessellation", spares=0)


class FoundSimplices(NamedTuple):
    """What `Tessellation.find` returns. The arrays are fresh copies.

    Attributes:
        simplices: For each query point, the row in `Tessellation.simplices` that contains it, or -1 if none does.
        weights: For each query point, the barycentric weights of that simplex's corners, or NaN.

    To interpolate values that are given at the input points:

    >>> mesh = hw.delaunay3([[0, 0, 0], [4, 0, 0], [0, 4, 0], [0, 0, 4]])
    >>> heat = np.array([0, 8, 4, 12])
    >>> simplices, weights = mesh.find([[1, 1, 1]])
    >>> (heat[mesh.simplices[simplices]] * weights).sum(axis=1).round(9).tolist()
    [6.0]
    """

    simplices: NDArray[np.int32]
    weights: NDArray[np.float64]


class Tessellation(Result):
    """The convex hull of some points, divided into simplices. `delaunay3` returns one of tetrahedra.

    >>> hw.delaunay3([[0, 0, 0], [4, 0, 0], [0, 4, 0], [0, 0, 4], [1, 1, 1]])
    <Tessellation: 4 simplices in 3D>

    Simplices: simplices, neighbors, circumcenters. `len(tessellation)` is their number, called s below.
    Points:    vertex_neighbors, dimension. The dimension is called d below.
    Queries:   find
    Storage:   save, load, and pickling
    """

    __slots__ = ()
    _kind = "tessellation"
    _pool = tessellations

    def __len__(self) -> int:
        return int(lib.hw_tessellation_simplex_count(self._handle))

    def __repr__(self) -> str:
        return f"<Tessellation: {len(self)} simplices in {self.dimension}D>"

    def _repr_svg_(self) -> str | None:
        if self.dimension != 3:
            return None
        start = ffi.new("double **")
        rows = ffi.new("size_t *")
        check(lib.hw_private_tessellation_points(self._handle, start, rows))
        return draw_tetrahedra(repr(self), borrow(self._handle, start[0], "=f8", rows[0], 3), self.simplices)

    @property
    def dimension(self) -> int:
        """The number of coordinates of a point. A simplex has one corner more.

        >>> hw.delaunay3([]).dimension
        3
        """
        return int(lib.hw_tessellation_dimension(self._handle))

    @property
    def simplices(self) -> NDArray[np.int32]:
        """The input rows of each simplex's corners, of shape (s, d + 1). A read-only view.

        The determinant of a simplex's edges from its corner 0 is positive.

        >>> np.sort(hw.delaunay3([[0, 0, 0], [0, 0, 0], [4, 0, 0], [0, 4, 0], [0, 0, 4]]).simplices).tolist()
        [[0, 2, 3, 4]]
        """
        return borrow(self._handle, lib.hw_tessellation_simplices(self._handle), "=i4", len(self), self.dimension + 1)

    @property
    def neighbors(self) -> NDArray[np.int32]:
        """The simplex opposite each corner, of shape (s, d + 1). A read-only view.

        A facet on the convex hull has -1. This is SciPy's order, and differs from that of `Triangulation.neighbors`.

        >>> np.sort(hw.delaunay3([[0, 0, 0], [4, 0, 0], [0, 4, 0], [0, 0, 4], [5, 5, 5]]).neighbors).tolist()
        [[-1, -1, -1, 1], [-1, -1, -1, 0]]
        """
        return borrow(self._handle, lib.hw_tessellation_neighbors(self._handle), "=i4", len(self), self.dimension + 1)

    @property
    def circumcenters(self) -> NDArray[np.float64]:
        """The centre of the sphere through each simplex's corners, correctly rounded, of shape (s, d). A fresh copy.

        A coordinate beyond the range of doubles is infinite.

        >>> hw.delaunay3([[0, 0, 0], [4, 0, 0], [0, 2, 0], [0, 0, 6]]).circumcenters.tolist()
        [[2.0, 1.0, 3.0]]
        """
        shape = len(self), self.dimension
        return written(lib.hw_tessellation_circumcenters, self._handle, shape=shape, dtype=np.float64)

    @property
    def vertex_neighbors(self) -> tuple[Offsets, NDArray[np.int32]]:
        """The points that share an edge with each input point, as `(offsets, indices)`. Each is a read-only view.

        As in a CSR matrix, the neighbours of row i are `indices[offsets[i] : offsets[i + 1]]`, ascending. A row that is
        a corner of no simplex, such as a later copy of a point, has none. Both arrays are int32, except that the
        offsets are int64 from 2**31 indices on.

        >>> offsets, indices = hw.delaunay3([[0, 0, 0], [4, 0, 0], [0, 4, 0], [0, 0, 4], [0, 0, 4]]).vertex_neighbors
        >>> offsets.tolist(), indices[: offsets[1]].tolist()
        ([0, 3, 6, 9, 12, 12], [1, 2, 3])
        """
        return borrow_lists(self._handle, lib.hw_tessellation_vertex_neighbors)

    def find(self, points: Rows, tolerance: float = 0) -> FoundSimplices:
        """Finds exactly which simplex contains each point, and the point's barycentric weights in it.

        A point on a shared face gets the lowest-numbered simplex that contains it. The weights are accurate to 1e-12,
        never negative, and exactly 0 for a corner whose opposite facet contains the point.

        Args:
            points: One point, rows of points, or a grid of any shape with the coordinates along its last axis.
            tolerance: A point outside, but at most this far from the boundary, gets the simplex and weights of the
                nearest boundary point. The distance is compared exactly, which is far slower than finding a point
                inside. To allow for rounding, pass 1e-14 times the largest absolute coordinate.

        Returns:
            A `FoundSimplices` of `simplices` and `weights`, in the shape of the grid. Each array is a fresh copy.
            A point that is not found gets -1 and NaN.

        Raises:
            NotFiniteError: If a coordinate is NaN or infinite.
            HullwrightError: If the tolerance is negative or NaN, or the points do not have d coordinates.

        >>> mesh = hw.delaunay3([[0, 0, 0], [4, 0, 0], [0, 4, 0], [0, 0, 4]])
        >>> mesh.find([[1, 1, 1], [1, 1, -0.01]]).simplices.tolist()
        [0, -1]
        >>> mesh.find([[1, 1, 1], [1, 1, -0.01]], tolerance=0.1).simplices.tolist()
        [0, 0]
        """
        probes = Queries(points, self.dimension, as_table=True)
        simplices = np.empty(len(probes.array), np.int32)
        weights = np.empty((len(probes.array), self.dimension + 1))
        outputs = ffi.from_buffer("int32_t[]", simplices), ffi.from_buffer("double[]", weights)
        check(lib.hw_tessellation_find(self._handle, probes.view, tolerance, *outputs))
        return FoundSimplices(probes.shaped(simplices), probes.shaped(weights))


def delaunay3(
    points: Rows, *, skip_nan: bool = False, max_simplices: int | None = None, threads: int = 1, seed: int = 0
) -> Tessellation:
    """Computes the exact Delaunay tetrahedra of 3D points.

    No tetrahedron is flat. Ties, as on a lattice, are broken by a rule that depends only on the points.

    Args:
        points: An array, list or table of shape (n, 3). `help(hullwright)` lists the other forms.
        skip_nan: Whether to leave out rows that have a NaN or a null. The other rows keep their numbers.
        max_simplices: The most tetrahedra to hold at once, counting one for each triangle of the hull. None or 0 means
            2**24 or 32 for each point, whichever is more. Most inputs need about 7 a point, but some about n**2 / 4.
        threads: The most threads to use, or 0 for one per core. The result does not depend on it.
        seed: Seeds the random choices. The geometry does not depend on it.

    Returns:
        A `Tessellation`. Coplanar points give no tetrahedra. Of equal points, the first is used.

    Raises:
        NotFiniteError: If a coordinate is infinite, or is NaN without `skip_nan`.
        HullwrightError: If the shape or an option is wrong, a double cannot hold a coordinate exactly, or there are
            more tetrahedra than `max_simplices` allows.
        TypeError: If the points are not numbers.

    >>> mesh = hw.delaunay3([[0, 0, 0], [4, 0, 0], [0, 4, 0], [0, 0, 4], [5, 5, 5]])
    >>> sorted(np.sort(mesh.simplices).tolist())
    [[0, 1, 2, 3], [1, 2, 3, 4]]
    """
    frame = Points(points, 3)
    settings = options("auto", threads, seed, skip_nan=skip_nan, max_simplices=max_simplices)
    out = tessellations.take()
    check(lib.hw_delaunay3(frame.view, settings, out))
    return Tessellation(out)
