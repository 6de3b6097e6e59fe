"""Hulls in any dimension. Pickles name this module, so its class stays in it."""

from __future__ import annotations

from itertools import pairwise
from typing import Any, Literal, TypeAlias, cast, overload

import numpy as np
from numpy.typing import NDArray

from ._axes import ANY_WIDTH
from ._ffi import Pointer, check, ffi, lib, written
from ._inputs import Queries, Rows, Table, point_table
from ._memory import Pool, borrow, frozen
from ._options import options
from ._polygon import hull2
from ._polytope import hull3
from ._result import Result

InputRows: TypeAlias = NDArray[np.signedinteger[Any]]

polytopes_nd = Pool("polytope_nd", spares=0)


class PolytopeND(Result):
    """A convex hull in 1 to 16 dimensions, as `hull` returns it. It may also be flat or empty.

    >>> tesseract = hw.hull(np.ndindex(2, 2, 2, 2))
    >>> len(tesseract), len(tesseract.facets), tesseract.volume
    (16, 8, 1.0)

    Vertices:      indices, vertices. `len(polytope)` is their count, called v below. Each has d coordinates.
    Facets (f):    facets, planes
    Simplices (s): simplices, neighbors, simplex_facets
    Flat hulls:    dimension, equalities
    Measures:      volume, area
    Queries:       locate, depth
    New hulls:     simplify, from_halfspaces
    Storage:       save, load, and pickling

    `indices`, `facets` and `simplices` all hold rows of the input. They are int32, or int64 in a result of
    `hullwright.dask`. All but the vertices is computed when it is first read, which Ctrl-C can cancel.
    """

    __slots__ = ()
    _kind = "polytope_nd"
    _pool = polytopes_nd

    @overload
    @staticmethod
    def from_halfspaces(
        planes: Rows, *, return_used: Literal[False] = False, skip_nan: bool = False, max_simplices: int | None = None
    ) -> PolytopeND: ...

    @overload
    @staticmethod
    def from_halfspaces(
        planes: Rows, *, return_used: Literal[True], skip_nan: bool = False, max_simplices: int | None = None
    ) -> tuple[PolytopeND, NDArray[np.bool_]]: ...

    @staticmethod
    def from_halfspaces(
        planes: Rows, *, return_used: bool = False, skip_nan: bool = False, max_simplices: int | None = None
    ) -> PolytopeND | tuple[PolytopeND, NDArray[np.bool_]]:
        """Intersects halfspaces in 1 to 16 dimensions. No interior point is needed.

        Args:
            planes: A row for each halfspace `normal @ x + offset <= 0`, with the normal and then the offset. That is
                the form of `PolytopeND.planes`, and of SciPy's `HalfspaceIntersection`.
            return_used: Whether to also return a mask of the planes that contain a face of dimension d - 1. Of equal
                planes, it marks the first. It is a fresh copy.
            skip_nan: Whether to leave out rows that have a NaN or a null.
            max_simplices: The most simplices to hold at once, as in `hull`. It also applies when the result's
                simplices or measures are first read.

        Returns:
            A `PolytopeND` or, with `return_used`, the pair `(polytope, mask)`. The polytope may be flat or empty. Its
            `vertices` are the true corners rounded to the nearest doubles, and serve as its input rows. Its facets,
            measures and queries are those of the true body.

        Raises:
            UnboundedError: If the intersection is unbounded.
            NotFiniteError: If a plane has an infinity, or a NaN without `skip_nan`.
            HullwrightError: If the shape or an option is wrong, a normal is zero, a corner is beyond the range of
                doubles, or there are more simplices than `max_simplices` allows.

        >>> planes = [[-1, 0, 0], [0, -1, 0], [1, 1, -4], [1, 0, -99]]
        >>> triangle, is_used = hw.PolytopeND.from_halfspaces(planes, return_used=True)
        >>> triangle.volume, is_used.tolist()
        (8.0, [True, True, True, False])
        """
        table = Table(planes, least_columns=2)
        settings = options(skip_nan=skip_nan, max_simplices=max_simplices)
        out = polytopes_nd.take()
        call = lib.hw_polytope_nd_from_halfspaces
        is_used = written(call, table.view, settings, out, shape=(len(table.array),), dtype=np.bool_)
        return (PolytopeND(out), is_used) if return_used else PolytopeND(out)

    def __len__(self) -> int:
        return int(lib.hw_polytope_nd_vertex_count(self._handle))

    def __repr__(self) -> str:
        # The volume is left out, since computing it may take long or fail.
        return f"<PolytopeND: dimension {self.dimension} in {self._columns()}D, {len(self)} vertices>"

    def _repr_svg_(self) -> str | None:
        if self._columns() not in (2, 3):
            return None
        shape = hull2(self.vertices) if self._columns() == 2 else hull3(self.vertices)
        return shape._drawn(repr(self))

    @property
    def dimension(self) -> int:
        """The dimension of the smallest flat that contains the hull: d for a solid, 0 for a point and -1 if empty.

        >>> hw.hull(np.eye(5)).dimension  # The coordinates of each point add up to 1.
        4
        """
        return int(lib.hw_polytope_nd_dimension(self._handle))

    @property
    def equalities(self) -> NDArray[np.float64]:
        """The equations of the hull's flat, of shape (d - dimension, d + 1). A fresh copy.

        A row is a normal and then an offset, and `normal @ x + offset` is 0 on the flat. The normals are orthonormal.
        A solid has no rows, and nor has an empty hull.

        >>> abs(hw.hull([[0, 0, 5], [1, 0, 5], [0, 1, 5]]).equalities).round(9).tolist()
        [[0.0, 0.0, 1.0, 5.0]]
        """
        return self._planes(lib.hw_polytope_nd_equalities, self._columns())

    @property
    def indices(self) -> InputRows:
        """The input rows of the vertices, ascending, of shape (v,). A read-only view.

        Only corners are vertices. Of equal points, the first is the vertex.

        >>> hw.hull([[2], [7], [3], [7], [1]]).indices.tolist()
        [1, 4]
        """
        return self._handle_indices() if self._full_ids is None else self._full_ids.view(np.int64)

    @property
    def vertices(self) -> NDArray[np.float64]:
        """The coordinates of the vertices, in the order of `indices`, of shape (v, d). A read-only view.

        >>> hw.hull([[0, 0], [1, 1], [2, 2]]).vertices.tolist()
        [[0.0, 0.0], [2.0, 2.0]]
        """
        return borrow(self._handle, lib.hw_polytope_nd_vertices(self._handle), "=f8", len(self), self._columns())

    @property
    def facets(self) -> list[InputRows]:
        """The input rows of each facet's vertices, ascending. Each array is a read-only view.

        A facet joins all simplices that lie exactly in one plane. After `simplify`, they do so within its tolerance.

        >>> sorted(facet.tolist() for facet in hw.hull([[1, 1], [0, 0], [4, 0], [0, 4]]).facets)
        [[1, 2], [1, 3], [2, 3]]
        """
        rows = ffi.new("uint32_t **")
        starts = ffi.new("uint32_t **")
        count = ffi.new("size_t *")
        check(lib.hw_polytope_nd_facets(self._handle, rows, starts, count))
        offsets = ffi.unpack(starts[0], count[0] + 1)
        joined = self._input_rows(rows[0], offsets[-1])
        return [joined[start:end] for start, end in pairwise(offsets)]

    @property
    def planes(self) -> NDArray[np.float64]:
        """A rounded row for each facet, of shape (f, d + 1): the outward unit normal, then the offset. A fresh copy.

        `normal @ x + offset` is the signed distance from the facet's plane. A flat hull's normals lie within its flat.

        >>> planes = hw.hull(np.ndindex(2, 2, 2, 2)).planes
        >>> planes[:, -1] -= 0.5  # Move every facet of the unit cube outwards.
        >>> round(hw.PolytopeND.from_halfspaces(planes).volume, 9)
        16.0
        """
        return self._planes(lib.hw_polytope_nd_planes, self._columns())

    @property
    def simplices(self) -> InputRows:
        """The input rows of the corners of each simplex of the boundary, of shape (s, dimension). A read-only view.

        No simplex is flat, and only vertices appear. How a facet is divided is not promised. Those of a solid are wound
        alike: seen from a point inside, the determinant of the corners is positive.

        >>> hw.hull(np.eye(5, 4)).simplices.shape
        (5, 4)
        """
        start, count = self._computed(lib.hw_polytope_nd_simplices, "uint32_t **")
        return self._input_rows(start, count, max(self.dimension, 0))

    @property
    def neighbors(self) -> NDArray[np.int32]:
        """The simplex opposite each corner of each simplex, of shape (s, dimension). A read-only view.

        >>> sorted(hw.hull(np.eye(5, 4)).neighbors[0].tolist())
        [1, 2, 3, 4]
        """
        start, count = self._computed(lib.hw_polytope_nd_neighbors, "int32_t **")
        return borrow(self._handle, start, "=i4", count, max(self.dimension, 0))

    @property
    def simplex_facets(self) -> NDArray[np.int32]:
        """The facet that each simplex lies in, of shape (s,). A read-only view.

        >>> cube = hw.hull(np.ndindex(2, 2, 2))
        >>> cube.planes[cube.simplex_facets].shape  # A plane for each simplex, like SciPy's `equations`.
        (12, 4)
        """
        start, count = self._computed(lib.hw_polytope_nd_simplex_facets, "uint32_t **")
        return borrow(self._handle, start, "=i4", count)

    @property
    def volume(self) -> float:
        """The d-dimensional volume, which is 0 for a flat hull. In 2D it is the area, as in SciPy.

        It is accurate to 1e-12 of itself, and a whole number below 2**53 comes out whole.

        >>> hw.hull(np.eye(5, 4) * 6).volume
        54.0
        """
        return float(written(lib.hw_polytope_nd_volume, self._handle, shape=(), dtype=np.float64))

    @property
    def area(self) -> float:
        """The measure of the boundary, as accurate as `volume`. In 2D it is the perimeter, as in SciPy.

        A hull of dimension d - 1 counts one side only, and a lower one has none.

        >>> hw.hull(np.ndindex(2, 2, 2, 2)).area
        8.0
        """
        return float(written(lib.hw_polytope_nd_area, self._handle, shape=(), dtype=np.float64))

    def locate(self, points: Rows) -> NDArray[np.uint8]:
        """Tells exactly whether each point is outside the hull, on its boundary or inside it.

        Args:
            points: One point, rows of points, or a grid of any shape with the coordinates along its last axis.

        Returns:
            A `Location` value for each point, in the shape of the grid: 0 outside, 1 on the boundary and 2 inside.
            A flat hull is all boundary. A fresh copy, or a scalar for one point.

        Raises:
            NotFiniteError: If a coordinate is NaN or infinite.
            HullwrightError: If the points do not have d coordinates.

        >>> hw.hull(np.eye(5, 4) * 8).locate([[3, 3, 3, 3], [2, 2, 2, 2], [1, 1, 1, 1]]).tolist()
        [0, 1, 2]
        """
        probes = Queries(points, self._columns(), ANY_WIDTH)
        return cast(NDArray[np.uint8], probes.answered(lib.hw_polytope_nd_locate, self._handle, np.uint8))

    def depth(self, points: Rows) -> NDArray[np.float64]:
        """Computes each point's least distance behind a facet's plane. For wrenches, that of 0 is a grasp's quality.

        Inside the hull, it is the distance to the boundary. Outside it is negative, and its size may be less than the
        distance to the hull. A flat hull's `equalities` count as planes on both sides, so no depth there is positive.

        Args:
            points: One point, rows of points, or a grid of any shape with the coordinates along its last axis.

        Returns:
            A depth for each point, in the shape of the grid. A fresh copy, or a scalar for one point. Its sign agrees
            with `locate`, except after `simplify`, whose merged planes it uses. An empty hull gives minus infinity.

        Raises:
            NotFiniteError: If a coordinate is NaN or infinite.
            HullwrightError: If the points do not have d coordinates.

        >>> hw.hull(np.ndindex(2, 2, 2, 2)).depth([[0.5, 0.5, 0.5, 0.25], [3, 0, 0, 0]]).round(9).tolist()
        [0.25, -2.0]
        """
        probes = Queries(points, self._columns(), ANY_WIDTH)
        return cast(NDArray[np.float64], probes.answered(lib.hw_polytope_nd_depth, self._handle, np.float64))

    def simplify(self, tolerance: float) -> PolytopeND:
        """Drops the vertices, and merges the facets, that are flat within a tolerance.

        Rounding breaks the facets of a rotated cube into many. This joins them again.

        Args:
            tolerance: How far a dropped vertex may lie from the result, and a facet's vertex behind its merged plane.

        Returns:
            A new hull of the same class and dimension, whose vertices keep their indices. It is the exact hull of
            those vertices, except that its `facets`, `planes` and `simplex_facets` are merged. A body from
            halfspaces is first replaced by the hull of its rounded vertices, whose dimension may differ.

        Raises:
            HullwrightError: If the tolerance is negative or NaN, or it needs more simplices than the hull was allowed.

        >>> hw.hull([[0, 0], [2, -0.01], [4, 0], [4, 4], [0, 4]]).simplify(0.1).indices.tolist()
        [0, 2, 3, 4]
        """
        out = polytopes_nd.take()
        check(lib.hw_polytope_nd_simplify(self._handle, tolerance, out))
        simple = type(self)(out)
        if self._full_ids is None:
            return simple
        return simple._labelled(self._full_ids[np.searchsorted(self._handle_indices(), simple.indices)])

    def _columns(self) -> int:
        return int(lib.hw_polytope_nd_columns(self._handle))

    def _handle_indices(self) -> NDArray[np.int32]:
        return borrow(self._handle, lib.hw_polytope_nd_indices(self._handle), "=i4", len(self))

    def _input_rows(self, start: Pointer, *shape: int) -> InputRows:
        """An array of the handle's rows. After Dask these number only the points that reached the last task."""
        rows = borrow(self._handle, start, "=i4", *shape)
        if self._full_ids is None:
            return rows
        return frozen(self.indices[np.searchsorted(self._handle_indices(), rows)]).reshape(shape)

    def _has_wide_ids(self) -> bool:
        return self._full_ids is not None


def hull(points: Rows, *, skip_nan: bool = False, max_simplices: int | None = None) -> PolytopeND:
    """Computes the exact convex hull of points in 1 to 16 dimensions.

    Args:
        points: An array, list or table of shape (n, d). `help(hullwright)` lists the other forms.
        skip_nan: Whether to leave out rows that have a NaN or a null. The other rows keep their numbers.
        max_simplices: The most simplices to hold at once. None or 0 means 2**24 or 32 for each point, whichever is
            more. Their number grows steeply with the dimension.

    Returns:
        A `PolytopeND`. Points in a lower flat give their hull within it. Of equal points, the first is the vertex.

    Raises:
        NotFiniteError: If a coordinate is infinite, or is NaN without `skip_nan`.
        HullwrightError: If the shape or an option is wrong, a double cannot hold a coordinate exactly, or there are
            more simplices than `max_simplices` allows.
        TypeError: If the points are not numbers.

    >>> hw.hull(np.ndindex(3, 3, 3, 3))
    <PolytopeND: dimension 4 in 4D, 16 vertices>
    """
    table = point_table(points)
    out = polytopes_nd.take()
    check(lib.hw_hull(table.view, options(skip_nan=skip_nan, max_simplices=max_simplices), out))
    return PolytopeND(out)
