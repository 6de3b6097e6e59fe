"""`scipy.spatial.ConvexHull` in two and three dimensions, computed exactly by Hullwright.

Change the import, and the rest of a program stays as it is. docs/migrating.md lists where results differ.
"""

import re
from functools import lru_cache
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._accumulator import Accumulator
from ._errors import NotFiniteError
from ._lazy import lazy
from ._planar import Polygon, hull2
from ._polytope import Polytope, hull3

try:
    # The very class, so that one handler serves this module and whatever else of SciPy a program calls.
    from scipy.spatial import QhullError
except ImportError:

    class QhullError(RuntimeError):  # type: ignore[no-redef]
        """The points have no full-dimensional hull. Where SciPy is installed, this is its class."""


__all__ = ["ConvexHull", "QhullError"]

# These ask for triangles, for quiet, or for a way around rounding that an exact hull does not need.
_HARMLESS = ("Qt", "QJ", "QbB", "Pp", "Qx", "Q12")
_JOGGLE_WITH_SIZE = re.compile(r"QJ[0-9.][-+0-9.eE]*")


class ConvexHull:
    """The convex hull of points of shape (n, 2) or (n, 3), with SciPy's attributes, each made when it is first read.

    `incremental` allows `add_points`. Of `qhull_options`, Qt, QJ, QbB, Pp, Qx and Q12 are accepted. No point is
    ever moved or scaled. Flat input raises `QhullError`, but under QJ a polygon in space or a segment in the plane
    is given two sides and no volume.
    """

    good = None

    def __init__(self, points: ArrayLike, incremental: bool = False, qhull_options: str | None = None) -> None:
        may_be_flat = "QJ" in _options_in(qhull_options) if qhull_options else False
        first = _as_points(points)
        self.npoints, self.ndim = first.shape
        if self.ndim not in (2, 3):
            raise ValueError(f"only 2 and 3 dimensions are supported, not {self.ndim}: use SciPy for these points")
        if self.npoints == 0:
            raise ValueError("no points given")
        self._chunks = [first.copy() if incremental else first]
        self._accumulator = Accumulator("hull2" if self.ndim == 2 else "hull3") if incremental else None
        try:
            if self._accumulator:
                self._accumulator.add(first)
            else:
                self._hull = hull2(first) if self.ndim == 2 else hull3(first)
        except NotFiniteError:
            raise _not_finite(first) from None
        if (dimension := _dimension(self._hull)) < self.ndim - may_be_flat:
            place = ("are all equal", "lie on one line", "lie in one plane")[dimension]
            raise QhullError(f"the input is flat: its points {place}. hullwright.hull{self.ndim} takes such points")

    def add_points(self, points: ArrayLike, restart: bool = False) -> None:
        """Adds points to an incremental hull. The result is exact either way, so `restart` changes nothing."""
        if self._accumulator is None:
            raise RuntimeError("incremental mode not enabled or already closed")
        chunk = _as_points(points).copy()
        if chunk.shape[1] != self.ndim:
            raise ValueError(f"expected new points of shape (n, {self.ndim}), not {chunk.shape}")
        try:
            self._accumulator.add(chunk)
        except NotFiniteError:
            raise _not_finite(chunk) from None
        self._chunks.append(chunk)
        self.npoints += len(chunk)
        for name in _DERIVED:
            self.__dict__.pop(name, None)

    def close(self) -> None:
        """Ends incremental mode, and frees what it needed."""
        self._hull, self._accumulator = self._hull, None

    @property
    def points(self) -> NDArray[np.float64]:
        """All the input, as doubles."""
        if len(self._chunks) > 1:
            self._chunks = [np.concatenate(self._chunks)]
        return self._chunks[0]

    @lazy
    def vertices(self) -> NDArray[np.int32]:
        """The rows of the corners: counter-clockwise in the plane, and in input order in space."""
        return self._rows.copy() if self.ndim == 2 else np.sort(self._rows)

    @lazy
    def simplices(self) -> NDArray[np.int32]:
        """The rows of each facet's corners, of shape (facets, ndim). All are counter-clockwise from outside."""
        return self._rows.take(self._facets)

    @lazy
    def neighbors(self) -> NDArray[np.int32]:
        """The facet opposite each corner of each facet."""
        if self.ndim == 2:
            own = np.arange(self.nsimplex, dtype=np.int32)
            return np.column_stack([np.roll(own, -1), np.roll(own, 1)])
        solid = cast(Polytope, self._hull)
        across_edges = solid.neighbors if solid.dimension == 3 else _across_edges(self._facets)
        return np.roll(across_edges, -1, axis=1)

    @lazy
    def equations(self) -> NDArray[np.float64]:
        """Each facet's outward unit normal and offset."""
        hull = self._hull
        if isinstance(hull, Polygon):
            return hull.lines
        if hull.dimension == 3:
            return hull.planes.take(hull.triangle_faces, axis=0)
        return np.repeat([hull.planes[0], -hull.planes[0]], self.nsimplex // 2, axis=0)

    @lazy
    def coplanar(self) -> NDArray[np.int32]:
        """Empty, as SciPy's is without the option Qc."""
        return np.empty((0, 3), np.int32)

    @lazy
    def area(self) -> float:
        """The surface area or, in the plane, the perimeter."""
        hull = self._hull
        return hull.perimeter if isinstance(hull, Polygon) else hull.area * (1 if hull.dimension == 3 else 2)

    @lazy
    def volume(self) -> float:
        """The volume or, in the plane, the area."""
        return self._hull.area if isinstance(self._hull, Polygon) else self._hull.volume

    @lazy
    def min_bound(self) -> NDArray[np.float64]:
        """The least coordinate on each axis."""
        return np.asarray(self._hull.vertices.min(axis=0))

    @lazy
    def max_bound(self) -> NDArray[np.float64]:
        """The greatest coordinate on each axis."""
        return np.asarray(self._hull.vertices.max(axis=0))

    @property
    def nsimplex(self) -> int:
        """The number of facets."""
        return len(self._facets)

    @lazy
    def _hull(self) -> Polygon | Polytope:
        accumulator = cast(Accumulator, self._accumulator)
        return accumulator.hull2() if self.ndim == 2 else accumulator.hull3()

    @lazy
    def _rows(self) -> NDArray[np.int32]:
        return (self._hull.indices if isinstance(self._hull, Polygon) else self._hull.ids).astype(np.int32)

    @property
    def _facets(self) -> NDArray[np.integer[Any]]:
        """As numbers of the hull's own vertices."""
        hull = self._hull
        if isinstance(hull, Polygon):
            return np.column_stack([own := np.arange(len(hull)), np.roll(own, -1)])
        return hull.triangles if hull.dimension == 3 else _two_sides(hull)


_DERIVED = [name for name, member in vars(ConvexHull).items() if isinstance(member, lazy)]


@lru_cache
def _options_in(text: str) -> frozenset[str]:
    options = ["QJ" if _JOGGLE_WITH_SIZE.fullmatch(word) else word for word in text.split()]
    if refused := [option for option in options if option not in _HARMLESS]:
        raise ValueError(f"unsupported qhull_options {', '.join(refused)}: only {', '.join(_HARMLESS)} are accepted")
    return frozenset(options)


def _as_points(points: ArrayLike) -> NDArray[np.float64]:
    """Unlike the rest of the package, this rounds to doubles as SciPy does. The hull is that of `points`."""
    if isinstance(points, np.ma.MaskedArray):
        raise ValueError("points cannot be a masked array")
    array = np.ascontiguousarray(points, np.float64)
    if array.ndim != 2:
        raise ValueError(f"expected points of shape (n, 2) or (n, 3), not {array.shape}")
    return array


def _not_finite(points: NDArray[np.float64]) -> Exception:
    """SciPy has a different exception for each."""
    if (has_nan := np.isnan(points).any(axis=1)).any():
        return ValueError(f"points cannot contain NaN, as row {has_nan.argmax()} does: leave such rows out")
    return cast(Exception, QhullError(f"row {np.isinf(points).any(axis=1).argmax()} is infinite: leave such rows out"))


def _dimension(hull: Polygon | Polytope) -> int:
    return min(len(hull) - 1, 2) if isinstance(hull, Polygon) else hull.dimension


def _two_sides(flat: Polytope) -> NDArray[np.intp]:
    """A fan for the side that its plane faces, and another from the next vertex, so that no diagonal is shared."""
    [loop] = flat.faces
    fan = np.arange(1, len(loop) - 1)[:, None] * [0, 1, 1] + [0, 0, 1]
    return loop[np.concatenate([fan, (fan[:, ::-1] + 1) % len(loop)])].astype(np.intp)


def _across_edges(triangles: NDArray[np.integer[Any]]) -> NDArray[np.int32]:
    """As `Polytope.neighbors`, for any closed surface."""
    tails, heads = triangles.ravel(), np.roll(triangles, -1, axis=1).ravel()
    across = np.empty(len(tails), np.int32)
    across[np.lexsort((tails, heads))] = np.lexsort((heads, tails)) // 3
    return across.reshape(-1, 3)
