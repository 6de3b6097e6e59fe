"""Voronoi cells. Pickles name this module, so its class stays in it."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._domain import Domain, domain_handle
from ._drawing import draw_cells, draw_polyhedra
from ._ffi import Pointer, check, ffi, lib
from ._inputs import Points, Rows, weights_of
from ._memory import Offsets, Pool, borrow, borrow_offsets
from ._options import options
from ._polygon import Polygon
from ._polytope import Polytope
from ._result import Result

# A spare handle would go on sharing a trainer's older diagram, so the trainer could not reuse that for the next frame.
cell_sets = Pool("cells", spares=0)

# Looked up once, and not on every call.
_DOUBLES = ffi.typeof("double **")
_INTEGERS = ffi.typeof("int32_t **")
_OFFSETS = ffi.typeof("uint32_t **")


class Cells(Result):
    """Voronoi cells, one for each input point, as `voronoi2` and `voronoi3` return them.

    The names are those of 3D. In 2D a volume is an area, and a face is an edge. Each array is computed when it is first
    read, so you pay only for those that you use.

    Which faces exist is exact, and each has a positive area: the cells of a square grid have four, and not eight.
    A cell without volume has no faces. That is so for a later copy of a point with the same weight, a row that
    `skip_nan` left out, a point that is outweighed, and one too far outside the walls.

    >>> cells = hw.voronoi2([[0.5, 1], [1.5, 1]], hw.Domain.box([0, 0], [4, 2]))
    >>> len(cells), cells.volumes.tolist()
    (2, [2.0, 6.0])

    Each cell: volumes, centroids, starts. `len(cells)` is the number of input points, called n below.
    Each face: neighbors, shifts, face_areas, corner_starts, corners. There are f faces, and d is the dimension.
    New cells: simplify
    Storage:   save, load, and pickling. They store the input, so loading computes the cells again.
    """

    __slots__ = ()
    _kind = "cells"
    _pool = cell_sets

    def __len__(self) -> int:
        return int(lib.hw_cells_count(self._handle))

    def __repr__(self) -> str:
        return f"<Cells: {len(self)} in {self._dimension()}D>"

    def _repr_svg_(self) -> str:
        if self._dimension() == 3:
            return draw_polyhedra(repr(self), self.corners, self.corner_starts, self.starts)
        return draw_cells(repr(self), self.corners, self.starts)

    @property
    def volumes(self) -> NDArray[np.float64]:
        """Each cell's volume, which in 2D is its area, to 1e-9 of itself. Of shape (n,). A read-only view.

        >>> hw.voronoi2([[0.5, 1], [1.5, 1], [1.5, 1]], hw.Domain.box([0, 0], [4, 2])).volumes.tolist()
        [2.0, 6.0, 0.0]
        """
        start, count = self._computed(lib.hw_cells_volumes, _DOUBLES)
        return borrow(self._handle, start, "=f8", count)

    @property
    def centroids(self) -> NDArray[np.float64]:
        """Each cell's centre of mass, to 1e-9 of its diameter before rounding. Of shape (n, d). A read-only view.

        A cell without volume has its own point, which is NaN for a skipped row. A periodic cell lies around its point,
        wherever that was given, so its centroid may be outside the box.

        >>> hw.voronoi2([[0.5, 1], [1.5, 1]], hw.Domain.box([0, 0], [4, 2])).centroids.tolist()
        [[0.5, 1.0], [2.5, 1.0]]
        """
        start, count = self._computed(lib.hw_cells_centroids, _DOUBLES)
        return borrow(self._handle, start, "=f8", count, self._dimension())

    @property
    def starts(self) -> Offsets:
        """Where each cell's faces start, and then where the last ones end, of shape (n + 1,). A read-only view.

        Cell i has the faces `starts[i] : starts[i + 1]`, counter-clockwise in 2D. In 3D they come in the order of the
        neighbours' rows, and then the walls. The type is int32, or int64 from 2**31 faces on.

        >>> cells = hw.voronoi2([[1, 1], [3, 3]], hw.Domain.box([0, 0], [4, 4]))
        >>> np.diff(cells.starts).tolist()  # Two triangles.
        [3, 3]
        """
        return borrow_offsets(self._handle, *self._computed(lib.hw_cells_starts, _OFFSETS))

    @property
    def neighbors(self) -> NDArray[np.int32]:
        """The input row of the point beyond each face, or `-1 - k` for wall k, of shape (f,). A read-only view.

        In a periodic domain, a point may be its own neighbour, and may meet another through several faces.

        >>> cells = hw.voronoi2([[0.5, 1], [1.5, 1]], hw.Domain.box([0, 0], [4, 2]))
        >>> sorted(cells.neighbors[: cells.starts[1]].tolist())  # The top, bottom and left walls, and point 1.
        [-4, -3, -1, 1]
        """
        start, count = self._computed(lib.hw_cells_neighbors, _INTEGERS)
        return borrow(self._handle, start, "=i4", count)

    @property
    def shifts(self) -> NDArray[np.int32]:
        """Which periodic image of the neighbour lies beyond each face, of shape (f, d). A read-only view.

        The image is at `points[neighbor] + shift @ vectors`. The vectors of a box are `np.diag(high - low)`.
        A shift is 0 for a wall, and along an axis that is not periodic.

        >>> cells = hw.voronoi2([[1, 1]], hw.Domain.box([0, 0], [4, 2], periodic=True))
        >>> sorted(cells.shifts.tolist())
        [[-1, 0], [0, -1], [0, 1], [1, 0]]
        """
        start, count = self._computed(lib.hw_cells_shifts, _INTEGERS)
        return borrow(self._handle, start, "=i4", count, self._dimension())

    @property
    def face_areas(self) -> NDArray[np.float64]:
        """Each face's area, which in 2D is its length, of shape (f,). A read-only view.

        A length is accurate to 1e-9 of itself, and an area in 3D to 1e-9 of its cell's surface.

        >>> sorted(hw.voronoi2([[1, 1]], hw.Domain.box([0, 0], [4, 2])).face_areas.tolist())
        [2.0, 2.0, 4.0, 4.0]
        """
        start, count = self._computed(lib.hw_cells_face_areas, _DOUBLES)
        return borrow(self._handle, start, "=f8", count)

    @property
    def corner_starts(self) -> Offsets:
        """Where each face's corners start, and then where the last ones end, of shape (f + 1,). A read-only view.

        Face k has `corners[corner_starts[k] : corner_starts[k + 1]]`. In 2D that is only corner k, so you do not need
        this array. Its type is chosen as for `starts`.

        >>> hw.voronoi2([[1, 1]], hw.Domain.box([0, 0], [4, 2])).corner_starts.tolist()
        [0, 1, 2, 3, 4]
        """
        return borrow_offsets(self._handle, *self._computed(lib.hw_cells_corner_starts, _OFFSETS))

    @property
    def corners(self) -> NDArray[np.float64]:
        """The corners of all faces, correctly rounded, of shape (corner_starts[-1], d). A read-only view.

        In 3D they run counter-clockwise around each face, seen from outside its cell.

        In 2D a face has the one corner where it starts. So `corners[starts[i] : starts[i + 1]]` is the outline of
        cell i, without a closing point. Rounding can make a very short edge run backwards, which `simplify` repairs.

        >>> cells = hw.voronoi2([[1, 1], [3, 3]], hw.Domain.box([0, 0], [4, 4]))
        >>> sorted(cells.corners[: cells.starts[1]].tolist())
        [[0.0, 0.0], [0.0, 4.0], [4.0, 0.0]]
        """
        start, count = self._computed(lib.hw_cells_corners, _DOUBLES)
        return borrow(self._handle, start, "=f8", count, self._dimension())

    def simplify(self, tolerance: float) -> Cells:
        """Joins the two ends of every short edge, in all cells alike, and drops the faces that vanish.

        In 3D, a face vanishes if it has fewer than three corners left. So the cells of a crystal whose coordinates were
        rounded get the faces of the ideal one.

        In 2D, with a tolerance well above the rounding of the coordinates, the cells become valid polygons that tile
        the domain without gaps. The exception is a cell no thicker than the tolerance. If it is left with only two
        faces it loses those too, and the cells on its two sides become neighbours. Otherwise it stays, however thin.

        Args:
            tolerance: An edge is short if its length is below this.

        Returns:
            New `Cells`, with the same volumes and centroids.

        Raises:
            HullwrightError: If the tolerance is negative or NaN.

        >>> cells = hw.voronoi2([[1, 1], [3, 1], [3, 3], [1, 3 + 1e-12]], hw.Domain.box([0, 0], [4, 4]))
        >>> np.diff(cells.starts).tolist(), np.diff(cells.simplify(1e-9).starts).tolist()
        ([5, 4, 5, 4], [4, 4, 4, 4])
        """
        out = cell_sets.take()
        check(lib.hw_cells_simplify(self._handle, tolerance, out))
        return type(self)(out)

    def _dimension(self) -> int:
        return int(lib.hw_cells_dimension(self._handle))


def voronoi2(
    points: Rows,
    domain: Domain | Polygon | None = None,
    weights: ArrayLike | None = None,
    *,
    skip_nan: bool = False,
    threads: int = 1,
    seed: int = 0,
) -> Cells:
    """Computes the Voronoi cells of 2D points, or their power cells if they have weights.

    Cell i is the part of the domain where `|x - points[i]|**2 - weights[i]` is least. Which cells touch is exact.

    Args:
        points: An array, list or table of shape (n, 2). They need not lie in the domain.
        domain: The region to fill: a 2D `Domain`, a `Polygon`, or None for the bounding box of the points.
            Wall k of a polygon is its edge from vertex k to the next.
        weights: A number for each point, or None for equal ones. For discs, pass the squares of their radii.
        skip_nan: Whether to leave out points that have a NaN or a null, whatever their weights. Their cells are empty.
        threads: The most threads to use, or 0 for one per core. The result does not depend on it.
        seed: Seeds the random choices. The result does not depend on it.

    Returns:
        `Cells`, with one cell for each row. Of equal points with equal weights, the first gets the cell.

    Raises:
        NotFiniteError: If a weight is not finite, or a coordinate is infinite, or is NaN without `skip_nan`.
        HullwrightError: If a shape or an option is wrong, the domain is 3D or has no area, a point is 2**30 periods
            away, or a double cannot hold a number exactly.
        TypeError: If the points or the weights are not numbers, or the domain is of another type.

    >>> box = hw.Domain.box([0, 0], [4, 2])
    >>> hw.voronoi2([[1, 1], [3, 1]], box).volumes.tolist()
    [4.0, 4.0]
    >>> hw.voronoi2([[1, 1], [3, 1]], box, weights=[4, 0]).volumes.tolist()
    [6.0, 2.0]
    """
    settings = options("auto", threads, seed, skip_nan=skip_nan)
    return solve_cells(lib.hw_voronoi2, Points(points, 2), domain, weights, settings)


def voronoi3(
    points: Rows,
    domain: Domain | Polytope | None = None,
    weights: ArrayLike | None = None,
    *,
    skip_nan: bool = False,
    max_simplices: int | None = None,
    threads: int = 1,
    seed: int = 0,
) -> Cells:
    """Computes the Voronoi cells of 3D points, or their power cells if they have weights.

    Cell i is the part of the domain where `|x - points[i]|**2 - weights[i]` is least. Which cells touch is exact.

    Args:
        points: An array, list or table of shape (n, 3). They need not lie in the domain.
        domain: The region to fill: a 3D `Domain`, a `Polytope`, or None for the bounding box of the points.
            Wall k of a polytope is its face k.
        weights: A number for each point, or None for equal ones. For spheres, pass the squares of their radii.
        skip_nan: Whether to leave out points that have a NaN or a null, whatever their weights. Their cells are empty.
        max_simplices: Limits the tetrahedra behind the cells, as in `delaunay3`. By default, periodic images count as
            points.
        threads: The most threads to use, or 0 for one per core. The result does not depend on it.
        seed: Seeds the random choices. The result does not depend on it.

    Returns:
        `Cells`, with one cell for each row. Of equal points with equal weights, the first gets the cell.

    Raises:
        NotFiniteError: If a weight is not finite, or a coordinate is infinite, or is NaN without `skip_nan`.
        HullwrightError: If a shape or an option is wrong, the domain is 2D or has no volume, a point is 2**30 periods
            away, a double cannot hold a number exactly, or there are more tetrahedra than `max_simplices` allows.
        TypeError: If the points or the weights are not numbers, or the domain is of another type.

    The four atoms of a face-centred cubic crystal each have 12 neighbours:

    >>> atoms = [[0, 0, 0], [0, 1, 1], [1, 0, 1], [1, 1, 0]]
    >>> cells = hw.voronoi3(atoms, hw.Domain.box([0, 0, 0], [2, 2, 2], periodic=True))
    >>> np.diff(cells.starts).tolist(), cells.volumes.round(6).tolist()
    ([12, 12, 12, 12], [2.0, 2.0, 2.0, 2.0])
    """
    settings = options("auto", threads, seed, skip_nan=skip_nan, max_simplices=max_simplices)
    return solve_cells(lib.hw_voronoi3, Points(points, 3), domain, weights, settings)


def solve_cells(
    call: Callable[..., int],
    frame: Points,
    domain: Domain | Polygon | Polytope | None,
    weights: ArrayLike | None,
    *settings: Pointer,
) -> Cells:
    """Calls one of the C functions for cells. A trainer's take no `settings`."""
    inputs = frame.view, weights_of(weights, frame), domain_handle(domain)
    out = cell_sets.take()
    check(call(*inputs, *settings, out))
    return Cells(out)
