"""Delaunay simplices and lower hulls. Pickles name this module, so its classes stay in it."""

from __future__ import annotations

from enum import IntEnum
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from ._axes import ANY_WIDTH
from ._drawing import draw_envelope, draw_intervals, draw_mesh, draw_tetrahedra
from ._errors import HullwrightError
from ._ffi import check, ffi, lib, written
from ._inputs import Points, Queries, Rows, Table, point_table
from ._memory import Offsets, Pool, borrow, borrow_lists
from ._options import flag, options
from ._result import Result

tessellations = Pool("tessellation", spares=0)


class _Source(IntEnum):
    """What a tessellation was made from, as `hw_private_tessellation_kind` tells."""

    POINTS = 0
    HEIGHTS = 1
    AMOUNTS = 2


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
    """The convex hull of some points, divided into simplices, as `delaunay3`, `delaunay` and `lower_hull` give it.

    >>> hw.delaunay3([[0, 0, 0], [4, 0, 0], [0, 4, 0], [0, 0, 4], [1, 1, 1]])
    <Tessellation: 4 simplices in 3D>

    Simplices:   simplices, neighbors. `len(tessellation)` is their number, called s below.
    Points:      vertex_neighbors, dimension. The dimension is called d below.
    Queries:     find
    Delaunay:    circumcenters
    Lower hulls: heights, planes
    Storage:     save, load, and pickling
    """

    __slots__ = ()
    _kind = "tessellation"
    _pool = tessellations

    def __len__(self) -> int:
        return int(lib.hw_tessellation_simplex_count(self._handle))

    def __repr__(self) -> str:
        what = "" if self._source() == _Source.POINTS else "lower hull of "
        return f"<Tessellation: {what}{len(self)} simplices in {self.dimension}D>"

    def _repr_svg_(self) -> str | None:
        if not 1 <= self.dimension <= 3:
            return None
        start, rows = self._computed(lib.hw_private_tessellation_points, "double **")
        points = borrow(self._handle, start, "=f8", rows, self.dimension)
        if self.dimension == 3:
            return draw_tetrahedra(repr(self), points, self.simplices)
        if self.dimension == 2:
            return draw_mesh(repr(self), points, self.simplices, self._source() == _Source.AMOUNTS)
        return self._drawn_over_line(points[:, 0])

    def _drawn_over_line(self, positions: NDArray[np.float64]) -> str:
        """The profile of a lower hull, or else the intervals alone. `positions` has a value for each input row."""
        has_amounts = self._source() == _Source.AMOUNTS
        rows, places = np.unique(self.simplices, return_index=True)
        order = np.argsort(positions[rows], kind="stable")
        along = positions[rows[order]]
        # Over a line in more columns, one coordinate is too little to evaluate the planes at.
        if self._source() == _Source.POINTS or self._columns() != 1 + has_amounts:
            return draw_intervals(repr(self), along)
        first, second = self.planes[places[order] // 2].T
        with np.errstate(all="ignore"):
            heights = first * (1 - along) + second * along if has_amounts else first * along + second
            return draw_envelope(repr(self), along, heights, has_amounts)

    @property
    def dimension(self) -> int:
        """The number of coordinates of a point. A simplex has one corner more.

        For a lower hull it is the dimension of the flat that the positions or compositions span. A ternary system has
        2, and 1 if one of its elements is absent.

        >>> hw.delaunay3([]).dimension
        3
        """
        return int(lib.hw_tessellation_dimension(self._handle))

    @property
    def simplices(self) -> NDArray[np.int32]:
        """The input rows of each simplex's corners, of shape (s, d + 1). A read-only view.

        The determinant of a simplex's edges from its corner 0 is positive. With amounts, that holds in the fractions of
        all counts but the first.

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

        Raises:
            HullwrightError: If this is a lower hull.

        >>> hw.delaunay3([[0, 0, 0], [4, 0, 0], [0, 2, 0], [0, 0, 6]]).circumcenters.tolist()
        [[2.0, 1.0, 3.0]]
        """
        shape = len(self), self.dimension
        return written(lib.hw_tessellation_circumcenters, self._handle, shape=shape, dtype=np.float64)

    @property
    def planes(self) -> NDArray[np.float64]:
        """The affine function that a lower hull follows over each simplex, correctly rounded. A fresh copy.

        A row has a slope for each coordinate, and then the intercept. With amounts, it has the chemical potential of
        each count and no intercept, so that the energy is `counts @ row`. If the positions or compositions lie in a
        lower flat, many functions fit, and this is one of them.

        Raises:
            HullwrightError: If this is not a lower hull.

        >>> hw.lower_hull([[0, 1], [2, 5]]).planes.tolist()
        [[2.0, 1.0]]
        >>> hw.lower_hull([[2, 0, -6], [0, 1, -4]], amounts=True).planes.tolist()
        [[-3.0, -4.0]]
        """
        shape = len(self), lib.hw_tessellation_plane_size(self._handle)
        return written(lib.hw_tessellation_planes, self._handle, shape=shape, dtype=np.float64)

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

        In a lower hull a point is a row without its height. With amounts, it is counts in any positive scale, and the
        answer is its decomposition: each weight is a phase's share of the total amount. The tolerance is then a
        distance between vectors of fractions.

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
            HullwrightError: If the tolerance is negative or NaN, the points have the wrong number of coordinates, or
                counts are negative or all zero.

        >>> mesh = hw.delaunay3([[0, 0, 0], [4, 0, 0], [0, 4, 0], [0, 0, 4]])
        >>> mesh.find([[1, 1, 1], [1, 1, -0.01]]).simplices.tolist()
        [0, -1]
        >>> mesh.find([[1, 1, 1], [1, 1, -0.01]], tolerance=0.1).simplices.tolist()
        [0, 0]
        """
        probes = self._queries(points, self._columns())
        simplices = np.empty(len(probes.array), np.int32)
        weights = np.empty((len(probes.array), self.dimension + 1))
        outputs = ffi.from_buffer("int32_t[]", simplices), ffi.from_buffer("double[]", weights)
        check(lib.hw_tessellation_find(self._handle, probes.view, tolerance, *outputs))
        return FoundSimplices(probes.shaped(simplices), probes.shaped(weights))

    def heights(self, rows: Rows) -> NDArray[np.float64]:
        """Computes how far each row lies above a lower hull. With amounts, that is its energy above the hull.

        Args:
            rows: One row, many rows, or a grid of any shape, with the same columns as were given to `lower_hull`.

        Returns:
            A height for each row, in the shape of the grid. A fresh copy, or a scalar for one row. With amounts it is
            per unit of amount, such as per atom. Its sign is exact: 0 on the hull, and negative below it. It is
            accurate to 1e-12 of itself or of the largest height. A row outside all simplices gets NaN.

        Raises:
            NotFiniteError: If a value is NaN or infinite.
            HullwrightError: If this is not a lower hull, the rows have the wrong number of columns, or counts are
                negative or all zero.

        >>> diagram = hw.lower_hull([[1, 0, 0], [0, 1, 0], [1, 1, -4]], amounts=True)
        >>> diagram.heights([[2, 2, -8], [3, 1, -2]]).round(9).tolist()
        [0.0, 0.5]
        """
        if self._source() == _Source.POINTS:
            raise HullwrightError("a Delaunay tessellation has no heights: they belong to the result of lower_hull")
        probes = self._queries(rows, self._columns() + 1)
        return cast(NDArray[np.float64], probes.answered(lib.hw_tessellation_heights, self._handle, np.float64))

    def _source(self) -> _Source:
        return _Source(lib.hw_private_tessellation_kind(self._handle))

    def _columns(self) -> int:
        return int(lib.hw_tessellation_columns(self._handle))

    def _queries(self, rows: Rows, columns: int) -> Queries:
        """Reads named fields as `lower_hull`, `delaunay3` or `delaunay` does."""
        if self._source() != _Source.POINTS:
            return Queries(rows, columns, ())
        return Queries(rows, columns, (3,) if columns == 3 else ANY_WIDTH)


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
    frame = Points(points, 3, general="delaunay")
    settings = options("auto", threads, seed, skip_nan=skip_nan, max_simplices=max_simplices)
    out = tessellations.take()
    check(lib.hw_delaunay3(frame.view, settings, out))
    return Tessellation(out)


def delaunay(points: Rows, *, skip_nan: bool = False, max_simplices: int | None = None) -> Tessellation:
    """Computes the exact Delaunay simplices of points in 1 to 16 dimensions.

    No simplex is flat. Ties, as on a lattice, are broken by a rule that depends only on the points. In 2D and 3D the
    simplices are those of `delaunay2` and `delaunay3`.

    Args:
        points: An array, list or table of shape (n, d). `help(hullwright)` lists the other forms.
        skip_nan: Whether to leave out rows that have a NaN or a null. The other rows keep their numbers.
        max_simplices: The most simplices to hold at once. None or 0 means 2**24 or 32 for each point, whichever is
            more. Their number grows steeply with the dimension.

    Returns:
        A `Tessellation`. Points in a lower flat give no simplices. Of equal points, the first is used.

    Raises:
        NotFiniteError: If a coordinate is infinite, or is NaN without `skip_nan`.
        HullwrightError: If the shape or an option is wrong, a double cannot hold a coordinate exactly, or there are
            more simplices than `max_simplices` allows.
        TypeError: If the points are not numbers.

    >>> hw.delaunay([*np.eye(5, 4), [0.1, 0.1, 0.1, 0.1]])
    <Tessellation: 5 simplices in 4D>
    """
    table = point_table(points)
    out = tessellations.take()
    check(lib.hw_delaunay(table.view, options(skip_nan=skip_nan, max_simplices=max_simplices), out))
    return Tessellation(out)


def lower_hull(
    rows: Rows, amounts: bool = False, *, skip_nan: bool = False, max_simplices: int | None = None
) -> Tessellation:
    """Computes the exact lower convex envelope of some rows, such as the phase diagram of a chemical system.

    Args:
        rows: An array, list or table of 2 to 16 columns, which are read by position. A row is a point's coordinates,
            and then its height.
        amounts: Whether a row is instead counts, such as of each element's atoms, and then their total energy. It
            stands for itself divided by the sum of its counts, with no rounding.
        skip_nan: Whether to leave out rows that have a NaN or a null. The other rows keep their numbers.
        max_simplices: The most simplices to hold at once. None or 0 means 2**24 or 32 for each row, whichever is more.

    Returns:
        A `Tessellation` of the positions or compositions. Its `simplices` hold only true corners of the envelope, which
        are the stable phases. Vertical facets never appear. Of rows that stand for one point, the first is used.

    Raises:
        NotFiniteError: If a value is infinite, or is NaN without `skip_nan`.
        HullwrightError: If the shape or an option is wrong, a double cannot hold a value exactly, counts are negative
            or all zero, or there are more simplices than `max_simplices` allows.
        TypeError: If the rows are not numbers.

    >>> entries = [[1, 0, 0], [0, 1, 0], [1, 1, -4], [3, 1, -2]]  # Atoms of two elements, and the energy.
    >>> diagram = hw.lower_hull(entries, amounts=True)
    >>> np.unique(diagram.simplices).tolist()  # The stable phases.
    [0, 1, 2]
    """
    table = Table(rows, least_columns=2)
    settings = options(skip_nan=skip_nan, max_simplices=max_simplices)
    out = tessellations.take()
    check(lib.hw_lower_hull(table.view, flag(amounts, "amounts"), settings, out))
    return Tessellation(out)
