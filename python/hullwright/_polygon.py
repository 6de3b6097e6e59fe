"""2D hulls. Pickles name this module, so its classes stay in it."""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._drawing import MAX_DRAWN, draw_polygon, on_page
from ._ffi import check, ffi, lib, written
from ._inputs import Points, Rows, offsets_of
from ._memory import Pool, borrow
from ._options import options
from ._result import Hull, Ids

# A spare handle keeps its buffers, which speeds up the next call in a loop and holds their memory meanwhile.
polygons = Pool("polygon", spares=1)


class Polygon(Hull):
    """A 2D convex hull, as `hull2` returns it. It may also be a segment, a single point or empty.

    >>> hull = hw.hull2([[0, 0], [4, 0], [1, 1], [0, 3]])
    >>> len(hull), hull.indices.tolist(), hull.area
    (3, [0, 1, 3], 6.0)

    Shape:     indices, vertices, lines. `len(polygon)` is the number of vertices, called h below.
    Measures:  area, perimeter, diameter, centroid, box
    Queries:   locate, nearest, extreme
    New hulls: simplify
    Storage:   save, load, and pickling. `shapely.geometry.shape(polygon)` converts it to Shapely.
    """

    __slots__ = ()
    _kind = "polygon"
    _pool = polygons
    _axes = 2

    def __len__(self) -> int:
        return int(lib.hw_polygon_count(self._handle))

    def __repr__(self) -> str:
        return f"<Polygon: {len(self)} vertices, area {self.area:g}>"

    def _repr_svg_(self) -> str:
        return self._drawn(repr(self))

    def _drawn(self, title: str) -> str:
        corners = on_page(self.vertices)
        if len(corners) > MAX_DRAWN:
            # Keep the vertices that are still corners on a grid of half pixels.
            corners = corners[hull2((2 * corners).round()).indices]
        return draw_polygon(title, corners, len(self))

    @property
    def __geo_interface__(self) -> dict[str, object]:
        """GeoJSON for Shapely and GeoPandas. As in GEOS, a hull without area is a LineString or a Point."""
        corners = tuple(map(tuple, self.vertices.tolist()))
        if len(corners) == 1:
            return {"type": "Point", "coordinates": corners[0]}
        # Under `keep_ties` a segment has more vertices than its ends, and a tiny polygon's area may round to 0.
        if self.area == 0 and len(ends := hull2(self.vertices)) == 2:
            return {"type": "LineString", "coordinates": tuple(map(tuple, ends.vertices.tolist()))}
        return {"type": "Polygon", "coordinates": ((*corners, corners[0]),) if corners else ()}

    @property
    def indices(self) -> Ids:
        """The input row of each vertex, counter-clockwise from the least (x, y), of shape (h,). A read-only view.

        The type is uint32, or uint64 in a result of an accumulator or of `hullwright.dask`.

        >>> hw.hull2([[4, 0], [0, 3], [1, 1], [0, 0]]).indices.tolist()
        [3, 0, 1]
        """
        return self._ids(lib.hw_polygon_indices(self._handle), lib.hw_polygon_count(self._handle))

    @property
    def vertices(self) -> NDArray[np.float64]:
        """The coordinates of the vertices, in the order of `indices`, of shape (h, 2). A read-only view.

        >>> hw.hull2([[4, 0], [0, 3], [1, 1], [0, 0]]).vertices.tolist()
        [[0.0, 0.0], [4.0, 0.0], [0.0, 3.0]]
        """
        return borrow(self._handle, lib.hw_polygon_vertices(self._handle), "=f8", lib.hw_polygon_count(self._handle), 2)

    @property
    def area(self) -> float:
        """The enclosed area.

        >>> hw.hull2([[0, 0], [4, 0], [0, 3]]).area
        6.0
        """
        return float(lib.hw_polygon_area(self._handle))

    @property
    def perimeter(self) -> float:
        """The length of the boundary. For a segment, that is twice its length.

        >>> hw.hull2([[0, 0], [4, 0], [0, 3]]).perimeter
        12.0
        """
        return float(lib.hw_polygon_perimeter(self._handle))

    @property
    def diameter(self) -> float:
        """The largest distance between two vertices.

        >>> hw.hull2([[0, 0], [4, 0], [0, 3]]).diameter
        5.0
        """
        return float(lib.hw_polygon_diameter(self._handle))

    @property
    def lines(self) -> NDArray[np.float64]:
        """A rounded row (a, b, c) for the edge from each vertex to the next, of shape (h, 3). A fresh copy.

        (a, b) is the outward unit normal, and `a*x + b*y + c` is the signed distance from the edge's line.
        A segment has two edges, and a single point has none.

        >>> hw.hull2([[0, 0], [4, 0], [0, 3]]).lines[1].round(9).tolist()
        [0.6, 0.8, -2.4]
        """
        count = len(self)
        return written(lib.hw_polygon_edge_lines, self._handle, shape=(count if count > 1 else 0, 3), dtype=np.float64)

    def _with_own_ids(self, part: Polygon) -> Polygon:
        if self._full_ids is None:
            return part
        # Find each kept vertex among this polygon's by binary search. As complex numbers, points sort by x and then y.
        own = self.vertices.view(np.complex128).ravel()
        kept = part.vertices.view(np.complex128).ravel()
        order = np.argsort(own, kind="stable")
        positions = order[np.searchsorted(own, kept, sorter=order)]
        return part._labelled(self._full_ids[positions])


def hull2(
    points: Rows,
    *,
    keep_ties: bool = False,
    skip_nan: bool = False,
    method: Literal["auto", "random_slope", "sampled_median"] = "auto",
    threads: int = 1,
    seed: int = 0,
) -> Polygon:
    """Computes the exact convex hull of 2D points.

    Args:
        points: An array, list or table of shape (n, 2). `help(hullwright)` lists the other forms.
        keep_ties: Whether points that lie on an edge, between two corners, count as vertices too.
        skip_nan: Whether to leave out rows that have a NaN or a null. The other rows keep their numbers.
        method: The algorithm. "auto" is the fastest, and the others are Bhattacharya and Sen's output-sensitive ones.
            All give the same hull.
        threads: The most threads to use, or 0 for one per core. The result does not depend on it.
        seed: Seeds the random choices. The geometry does not depend on it.

    Returns:
        A `Polygon`. Collinear points give a segment. Of equal points, the first is the vertex.

    Raises:
        NotFiniteError: If a coordinate is infinite, or is NaN without `skip_nan`.
        HullwrightError: If the shape or an option is wrong, or a double cannot hold a coordinate exactly.
        TypeError: If the points are not numbers.

    >>> points = [[0, 0], [2, 0], [4, 0], [1, 1], [0, 3]]
    >>> hw.hull2(points).indices.tolist()
    [0, 2, 4]
    >>> hw.hull2(points, keep_ties=True).indices.tolist()
    [0, 1, 2, 4]
    """
    frame = Points(points, 2, general="hull")
    out = polygons.take()
    check(lib.hw_hull2(frame.view, options(method, threads, seed, keep_ties, skip_nan=skip_nan), out))
    return Polygon(out)


class Hulls(NamedTuple):
    """What `hull2_many` returns. The arrays are fresh copies.

    Attributes:
        indices: The input rows of the vertices of all the hulls, one hull after another.
        starts: Where each hull starts in `indices`, and then where the last one ends.
        areas: The area of each hull.

    >>> indices, starts, areas = hw.hull2_many([[0, 0], [4, 0], [0, 3], [7, 7], [8, 8]], [0, 3, 5])
    >>> indices[starts[1] : starts[2]].tolist()  # The hull of group 1.
    [3, 4]
    """

    indices: NDArray[np.uint32]
    starts: NDArray[np.int64]
    areas: NDArray[np.float64]


def hull2_many(
    points: Rows, offsets: ArrayLike, *, keep_ties: bool = False, skip_nan: bool = False, threads: int = 1
) -> Hulls:
    """Computes the 2D convex hulls of many groups of points, without the cost of a Python call for each.

    Args:
        points: The points of all the groups, one group after another, of shape (n, 2).
        offsets: Where each group starts, and then where the last one ends.
            Group g is `points[offsets[g] : offsets[g + 1]]`.
        keep_ties: Whether points that lie on an edge, between two corners, count as vertices too.
        skip_nan: Whether to leave out rows that have a NaN or a null. The other rows keep their numbers.
        threads: The most threads to use, or 0 for one per core. The result does not depend on it.

    Returns:
        A `Hulls` of `indices`, `starts` and `areas`. Each array is a fresh copy.
        Each hull is as `hull2` gives it, except that its indices are rows of the whole of `points`.

    Raises:
        NotFiniteError: If a coordinate in a group is infinite, or is NaN without `skip_nan`.
        HullwrightError: If the offsets are negative, decrease or exceed n, or the points are refused as by `hull2`.
        TypeError: If the points are not numbers, or the offsets are not integers.

    >>> points = [[0, 0], [4, 0], [0, 3], [5, 5], [7, 5], [7, 7], [5, 7]]
    >>> hw.hull2_many(points, [0, 3, 7]).areas.tolist()
    [6.0, 4.0]
    """
    frame = Points(points, 2)
    ends = offsets_of(offsets)
    count = max(len(ends) - 1, 0)
    indices = np.empty(len(frame.array), np.uint32)
    starts = np.empty(count + 1, np.int64)
    areas = np.empty(count)
    settings = options("auto", threads, 0, keep_ties, skip_nan=skip_nan)
    outputs = map(ffi.from_buffer, ("uint32_t[]", "uint64_t[]", "double[]"), (indices, starts, areas))
    check(lib.hw_hull2_many(frame.view, ffi.from_buffer("uint64_t[]", ends), count, settings, *outputs))
    # `indices` has space for every point. Copying the used part lets the rest be freed.
    return Hulls(indices[: starts[-1]].copy(), starts, areas)
