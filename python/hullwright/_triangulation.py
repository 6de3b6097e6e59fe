"""2D Delaunay triangulations. Pickles name this module, so its classes stay in it."""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._drawing import MAX_DRAWN, draw_triangles
from ._ffi import check, ffi, lib, written
from ._inputs import Points, Queries, Rows, numbers_of, pointer_to
from ._memory import Offsets, Pool, borrow, borrow_lists
from ._options import options
from ._polygon import hull2
from ._result import Result

triangulations = Pool("triangulation", spares=0)


class Found(NamedTuple):
    """What `Triangulation.find` returns. The arrays are fresh copies.

    Attributes:
        triangles: For each query point, the row in `Triangulation.triangles` that contains it, or -1 if none does.
        weights: For each query point, the barycentric weights of that triangle's three corners, or NaN.

    To interpolate values that are given at the input points:

    >>> mesh = hw.delaunay2([[0, 0], [4, 0], [0, 4]])
    >>> heights = np.array([0, 8, 4])
    >>> triangles, weights = mesh.find([[1, 1]])
    >>> (heights[mesh.triangles[triangles]] * weights).sum(axis=1).round(9).tolist()
    [3.0]
    """

    triangles: NDArray[np.int32]
    weights: NDArray[np.float64]


class Triangulation(Result):
    """A 2D Delaunay triangulation, as `delaunay2` returns it.

    >>> hw.delaunay2([[0, 0], [4, 0], [0, 4], [1, 1]])
    <Triangulation: 3 triangles>

    Triangles:  triangles, coordinates, neighbors, circumcenters. Each has a row for each of the t triangles.
    Points:     vertex_neighbors
    Queries:    find, rim_slivers
    New meshes: subset
    Storage:    save, load, and pickling
    """

    __slots__ = ()
    _kind = "triangulation"
    _pool = triangulations

    def __repr__(self) -> str:
        return f"<Triangulation: {len(self.triangles)} triangles>"

    def _repr_svg_(self) -> str:
        rows = np.unique(self.triangles)
        shown = self._thinned(rows) if len(rows) > MAX_DRAWN else self
        return draw_triangles(repr(self), shown.coordinates, len(np.unique(shown.triangles)), len(rows))

    def _thinned(self, rows: NDArray[np.uint32]) -> Triangulation:
        """The triangulation of a sample of these input rows, with enough boundary points to keep the outline."""
        # Edge k starts at corner k, so this mask also picks each boundary point once.
        is_boundary = self.neighbors < 0
        outline = hull2(self.coordinates[is_boundary]).simplify(max_vertices=MAX_DRAWN // 8)
        outline_rows = self.triangles[is_boundary][outline.indices]
        sample = np.random.default_rng(0).choice(rows, MAX_DRAWN - len(outline), replace=False)
        return self.subset(np.concatenate([outline_rows, sample]))

    @property
    def triangles(self) -> NDArray[np.uint32]:
        """The input rows of each triangle's corners, counter-clockwise, of shape (t, 3). A read-only view.

        This differs from `Polytope.triangles`, which holds vertex numbers.

        >>> np.sort(hw.delaunay2([[0, 0], [0, 0], [4, 0], [0, 4]]).triangles).tolist()
        [[0, 2, 3]]
        """
        count = lib.hw_triangulation_triangle_count(self._handle)
        return borrow(self._handle, lib.hw_triangulation_triangles(self._handle), "=u4", count, 3)

    @property
    def coordinates(self) -> NDArray[np.float64]:
        """The coordinates of each triangle's corners, of shape (t, 3, 2). A fresh copy.

        >>> points = np.array([[0, 0], [4, 0], [0, 4], [1, 1]])
        >>> mesh = hw.delaunay2(points)
        >>> np.array_equal(mesh.coordinates, points[mesh.triangles])
        True
        """
        count = lib.hw_triangulation_triangle_count(self._handle)
        return written(lib.hw_triangulation_coordinates, self._handle, shape=(count, 3, 2), dtype=np.float64)

    @property
    def neighbors(self) -> NDArray[np.int32]:
        """The three triangles next to each triangle, of shape (t, 3). A fresh copy.

        The columns are for the edges from corner 0 to 1, 1 to 2 and 2 to 0. An edge of the convex hull has -1.

        >>> np.sort(hw.delaunay2([[0, 0], [1, 0], [1, 1], [0, 1]]).neighbors).tolist()
        [[-1, -1, 1], [-1, -1, 0]]
        """
        count = lib.hw_triangulation_triangle_count(self._handle)
        return written(lib.hw_triangulation_triangle_neighbors, self._handle, shape=(count, 3), dtype=np.int32)

    @property
    def circumcenters(self) -> NDArray[np.float64]:
        """The centre of the circle through each triangle's corners, correctly rounded, of shape (t, 2). A fresh copy.

        A coordinate beyond the range of doubles is infinite.

        >>> hw.delaunay2([[0, 0], [4, 0], [0, 2]]).circumcenters.tolist()
        [[2.0, 1.0]]
        """
        count = lib.hw_triangulation_triangle_count(self._handle)
        return written(lib.hw_triangulation_circumcenters, self._handle, shape=(count, 2), dtype=np.float64)

    @property
    def vertex_neighbors(self) -> tuple[Offsets, NDArray[np.int32]]:
        """The points that share an edge with each input point, as `(offsets, indices)`. Each is a read-only view.

        As in a CSR matrix, the neighbours of row i are `indices[offsets[i] : offsets[i + 1]]`, counter-clockwise.
        A row that is a corner of no triangle, such as a later copy of a point, has none. Both arrays are int32, except
        that the offsets are int64 from 2**31 indices on.

        >>> offsets, indices = hw.delaunay2([[0, 0], [4, 0], [0, 4], [0, 4]]).vertex_neighbors
        >>> offsets.tolist(), indices.tolist()
        ([0, 2, 4, 6, 6], [1, 2, 2, 0, 0, 1])
        """
        return borrow_lists(self._handle, lib.hw_triangulation_vertex_neighbors)

    def find(self, points: Rows, tolerance: float = 0) -> Found:
        """Finds exactly which triangle contains each point, and the point's barycentric weights in it.

        Args:
            points: One point, rows of points, or a grid of any shape with the coordinates along its last axis.
            tolerance: A point outside, but at most this far from the boundary, gets the triangle and weights of the
                nearest boundary point. To allow for rounding, pass 1e-14 times the largest absolute coordinate.

        Returns:
            A `Found` of `triangles` and `weights`, in the shape of the grid. Each array is a fresh copy.
            A point that is not found gets -1 and NaN.

        Raises:
            NotFiniteError: If a coordinate is NaN or infinite.
            HullwrightError: If the tolerance is negative or NaN, or the points do not have two coordinates.

        >>> mesh = hw.delaunay2([[0, 0], [4, 0], [0, 4]])
        >>> mesh.find([[1, 1], [1, -0.01]]).triangles.tolist()
        [0, -1]
        >>> mesh.find([[1, 1], [1, -0.01]], tolerance=0.1).triangles.tolist()
        [0, 0]
        """
        probes = Queries(points, 2)
        # As an int32, C's HW_NO_TRIANGLE reads as -1.
        triangles = np.empty(len(probes.array), np.int32)
        weights = np.empty((len(probes.array), 3))
        outputs = ffi.from_buffer("uint32_t[]", triangles), ffi.from_buffer("double[]", weights)
        check(lib.hw_triangulation_find_within(self._handle, probes.view, tolerance, *outputs))
        return Found(probes.shaped(triangles), probes.shaped(weights))

    def rim_slivers(self, tolerance: float) -> NDArray[np.bool_]:
        """Marks the thin triangles along the boundary that can be removed without opening a hole.

        A triangle is marked if it is thin, and either its longest edge or both other edges lie on the boundary.
        Its remaining edges then count as boundary, which may mark more.

        Args:
            tolerance: A triangle is thin if its smallest height is below this.

        Returns:
            A mask of shape (t,), which is True for each triangle to remove. A fresh copy.

        Raises:
            HullwrightError: If the tolerance is negative or NaN.

        >>> mesh = hw.delaunay2([[0, 0], [4, 0], [2, 0.001], [2, 3]])
        >>> np.sort(mesh.triangles[mesh.rim_slivers(0.01)]).tolist()
        [[0, 1, 2]]
        """
        count = lib.hw_triangulation_triangle_count(self._handle)
        return written(lib.hw_triangulation_rim_slivers, self._handle, tolerance, shape=(count,), dtype=np.bool_)

    def subset(
        self, indices: ArrayLike, *, method: Literal["auto", "peel", "trace"] = "auto", seed: int = 0
    ) -> Triangulation:
        """Derives the Delaunay triangulation of some of the points from this one.

        Args:
            indices: The input rows of the points to keep, in any order. Repeats are ignored.
            method: The algorithm. "auto" picks a fast one, and the others are Chazelle and Mulzer's.
                All give the same triangles.
            seed: Seeds the random choices. The geometry does not depend on it.

        Returns:
            A new `Triangulation`, whose triangles hold rows of the original input.

        Raises:
            HullwrightError: If an index is not a point of this triangulation, or the method is not one of those listed.
            TypeError: If the indices are not integers. Convert a mask with `np.flatnonzero`.

        >>> mesh = hw.delaunay2([[0, 0], [4, 0], [1, 1], [0, 4]])
        >>> np.sort(mesh.subset([0, 1, 3]).triangles).tolist()
        [[0, 1, 3]]
        """
        rows = numbers_of(indices, "indices")
        out = triangulations.take()
        check(lib.hw_triangulation_subset(self._handle, pointer_to(rows), len(rows), options(method, seed=seed), out))
        return Triangulation(out)


def delaunay2(points: Rows, *, skip_nan: bool = False, threads: int = 1, seed: int = 0) -> Triangulation:
    """Computes the exact Delaunay triangulation of 2D points.

    Args:
        points: An array, list or table of shape (n, 2). `help(hullwright)` lists the other forms.
        skip_nan: Whether to leave out rows that have a NaN or a null. The other rows keep their numbers.
        threads: The most threads to use, or 0 for one per core. The result does not depend on it.
        seed: Seeds the random choices. The geometry does not depend on it.

    Returns:
        A `Triangulation`. Collinear points give no triangles. Of equal points, the first is used.

    Raises:
        NotFiniteError: If a coordinate is infinite, or is NaN without `skip_nan`.
        HullwrightError: If the shape or an option is wrong, or a double cannot hold a coordinate exactly.
        TypeError: If the points are not numbers.

    >>> mesh = hw.delaunay2([[0, 0], [4, 0], [0, 4], [5, 5]])
    >>> sorted(np.sort(mesh.triangles).tolist())
    [[0, 1, 2], [1, 2, 3]]
    """
    frame = Points(points, 2, general="delaunay")
    out = triangulations.take()
    check(lib.hw_delaunay2(frame.view, options("auto", threads, seed, skip_nan=skip_nan), out))
    return Triangulation(out)
