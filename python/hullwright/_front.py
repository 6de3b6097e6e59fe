"""2D Pareto fronts. Pickles name this module, so its classes stay in it."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ._drawing import draw_front
from ._ffi import check, lib, written
from ._inputs import Points, Rows
from ._memory import Pool
from ._options import options
from ._result import Ids, Result

fronts = Pool("front", spares=1)


class Front(Result):
    """A 2D Pareto front, as `maxima2` returns it.

    >>> front = hw.maxima2([[3, 1], [1, 1], [1, 3]])
    >>> len(front), front.indices.tolist()
    (2, [2, 0])

    Shape:   indices, points. `len(front)` is the number of points, called h below.
    Storage: save, load, and pickling
    """

    __slots__ = ()
    _kind = "front"
    _pool = fronts

    def __len__(self) -> int:
        return int(lib.hw_front_count(self._handle))

    def __repr__(self) -> str:
        return f"<Front: {len(self)} points>"

    def _repr_svg_(self) -> str:
        return draw_front(repr(self), self.points)

    @property
    def indices(self) -> Ids:
        """The input row of each point of the front, by increasing x, of shape (h,). A read-only view.

        The type is uint32, or uint64 in a result of an accumulator or of `hullwright.dask`.

        >>> hw.maxima2([[3, 1], [1, 1], [1, 3]]).indices.tolist()
        [2, 0]
        """
        return self._ids(lib.hw_front_indices(self._handle), lib.hw_front_count(self._handle))

    @property
    def points(self) -> NDArray[np.float64]:
        """The coordinates of the front's points, in the order of `indices`, of shape (h, 2). A fresh copy.

        >>> hw.maxima2([[3, 1], [1, 1], [1, 3]]).points.tolist()
        [[1.0, 3.0], [3.0, 1.0]]
        """
        count = lib.hw_front_count(self._handle)
        return written(lib.hw_front_coordinates, self._handle, shape=(count, 2), dtype=np.float64)


def maxima2(
    points: Rows,
    *,
    minimize: bool | tuple[bool, bool] = False,
    keep_ties: bool = False,
    skip_nan: bool = False,
    threads: int = 1,
) -> Front:
    """Computes the Pareto front of 2D points: those that no other point dominates.

    A point dominates another if it is better on one axis and at least as good on the other. For more than two
    objectives, or for a mask, use `maxima`.

    Args:
        points: An array, list or table of shape (n, 2). Coordinates may be infinite.
        minimize: Whether smaller is better: one bool for both axes, or a pair. By default larger is better.
        keep_ties: Whether to keep every copy of a front point, and not only the first.
        skip_nan: Whether to leave out rows that have a NaN or a null. The other rows keep their numbers.
        threads: The most threads to use, or 0 for one per core. The result does not depend on it.

    Returns:
        A `Front`, sorted by increasing x.

    Raises:
        NotFiniteError: If a coordinate is NaN without `skip_nan`.
        HullwrightError: If the shape or an option is wrong, or a double cannot hold a coordinate exactly.
        TypeError: If the points are not numbers, or `minimize` does not hold bools.

    >>> price_and_quality = [[10, 3], [20, 5], [25, 4]]
    >>> hw.maxima2(price_and_quality, minimize=(True, False)).indices.tolist()
    [0, 1]
    """
    frame = Points(points, 2)
    out = fronts.take()
    check(lib.hw_maxima2(frame.view, options("auto", threads, 0, keep_ties, minimize, skip_nan=skip_nan), out))
    return Front(out)
