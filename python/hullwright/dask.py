"""Convex hulls and Pareto fronts of a Dask array or dataframe. Install with `pip install "hullwright[dask]"`.

    >>> import dask.array as da
    >>> import hullwright as hw
    >>> points = da.from_array([[0, 0], [4, 0], [1, 1], [0, 3]], chunks=2)
    >>> hw.dask.hull2(points).indices.tolist()
    [0, 1, 3]

Each call computes at once, on the current scheduler, and reads the data once. A partition is reduced on the worker that
holds it, so only small results are sent between workers. Indices and ids are row numbers in the whole collection,
whatever a dataframe's index is. The examples below assume the two imports above.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np
from dask import delayed
from numpy.typing import NDArray

from ._accumulator import Accumulator
from ._axes import ANY_WIDTH, Widths, warn_of_order
from ._errors import HullwrightError
from ._front import Front
from ._inputs import Table, point_table
from ._options import options
from ._polygon import Polygon
from ._polytope import Polytope
from ._polytope_nd import PolytopeND
from ._polytope_nd import hull as _hull
from ._ranking import maxima as _maxima

__all__ = ["hull", "hull2", "hull3", "maxima", "maxima2"]

AnyResult = TypeVar("AnyResult", Polygon, Front, Polytope)
# Gives the ascending numbers of the rows that are on a front or a hull.
_Select: TypeAlias = Callable[[NDArray[Any]], NDArray[np.signedinteger[Any]]]

# How many results one task joins. More means fewer tasks, and less of the joining done in parallel.
_FAN_IN = 8
# Until all lengths are known, a point's id has its row in its partition in the low bits, and the partition's number
# in the high bits. Such ids are in the same order as the true rows, so they break ties in the same way.
_ROW_BITS = 32


class _Reduced(NamedTuple):
    accumulator: Accumulator
    lengths: list[int]


class _Candidates(NamedTuple):
    """Those of `total` consecutive rows that are on their front or hull."""

    values: NDArray[Any]
    rows: NDArray[np.int64]
    total: int


def hull2(data: Any, *, keep_ties: bool = False, skip_nan: bool = False) -> Polygon:
    """Computes the exact 2D convex hull of a Dask collection.

    Args:
        data: A Dask array or dataframe with two columns, or a Dask series of points.
        keep_ties: Whether points that lie on an edge, between two corners, count as vertices too.
        skip_nan: Whether to leave out rows that have a NaN or a null. The other rows keep their numbers.

    Returns:
        A `Polygon`, whose `indices` are 64-bit row numbers in the whole collection.

    Raises:
        HullwrightError: If `hullwright.hull2` would refuse the points. The message names the partition.
        TypeError: If `data` is not a Dask collection of numbers.

    >>> hw.dask.hull2(da.from_array([[0, 0], [4, 0], [1, 1], [0, 3]], chunks=2)).area
    6.0
    """
    return _reduce(data, 2, partial(Accumulator, "hull2", keep_ties=keep_ties, skip_nan=skip_nan), Accumulator.hull2)


def maxima2(
    data: Any, *, minimize: bool | tuple[bool, bool] = False, keep_ties: bool = False, skip_nan: bool = False
) -> Front:
    """Computes the 2D Pareto front of a Dask collection.

    Args:
        data: A Dask array or dataframe with two columns, or a Dask series of points.
        minimize: Whether smaller is better: one bool for both axes, or a pair. By default larger is better.
        keep_ties: Whether to keep every copy of a front point, and not only the first.
        skip_nan: Whether to leave out rows that have a NaN or a null. The other rows keep their numbers.

    Returns:
        A `Front`, whose `indices` are 64-bit row numbers in the whole collection.

    Raises:
        HullwrightError: If `hullwright.maxima2` would refuse the points. The message names the partition.
        TypeError: If `data` is not a Dask collection of numbers, or `minimize` does not hold bools.

    >>> hw.dask.maxima2(da.from_array([[3, 1], [1, 1], [1, 3]], chunks=2)).indices.tolist()
    [2, 0]
    """
    return _reduce(
        data,
        2,
        partial(Accumulator, "maxima2", minimize=minimize, keep_ties=keep_ties, skip_nan=skip_nan),
        Accumulator.maxima2,
    )


def hull3(data: Any, *, skip_nan: bool = False) -> Polytope:
    """Computes the exact 3D convex hull of a Dask collection.

    Args:
        data: A Dask array or dataframe with three columns, or a Dask series of points.
        skip_nan: Whether to leave out rows that have a NaN or a null. The other rows keep their numbers.

    Returns:
        A `Polytope`, whose `ids` are 64-bit row numbers in the whole collection.

    Raises:
        HullwrightError: If `hullwright.hull3` would refuse the points. The message names the partition.
        TypeError: If `data` is not a Dask collection of numbers.

    >>> hw.dask.hull3(da.from_array([[0, 0, 0], [3, 0, 0], [0, 3, 0], [0, 0, 4]], chunks=2)).volume
    6.0
    """
    return _reduce(data, 3, partial(Accumulator, "hull3", skip_nan=skip_nan), Accumulator.hull3)


def hull(data: Any, *, skip_nan: bool = False, max_simplices: int | None = None) -> PolytopeND:
    """Computes the exact convex hull of a Dask collection in 1 to 16 dimensions.

    Args:
        data: A Dask array or dataframe with a column for each axis, or a Dask series of points.
        skip_nan: Whether to leave out rows that have a NaN or a null. The other rows keep their numbers.
        max_simplices: The most simplices that one task may hold at once, as in `hullwright.hull`.

    Returns:
        A `PolytopeND`, whose `indices`, `simplices` and `facets` are 64-bit row numbers in the whole collection.
        It can be pickled, but not saved.

    Raises:
        HullwrightError: If `hullwright.hull` would refuse the points. The message names the partition.
        TypeError: If `data` is not a Dask collection of numbers.

    >>> hw.dask.hull(da.from_array(np.vstack([np.full(4, 0.1), np.eye(5, 4)]), chunks=2)).indices.tolist()
    [1, 2, 3, 4, 5]
    """
    # Bad options are refused before any work is scheduled.
    options(skip_nan=skip_nan, max_simplices=max_simplices)
    solve = partial(_hull, skip_nan=skip_nan, max_simplices=max_simplices)
    corners = _candidates(_warned(data, ANY_WIDTH), point_table, partial(_corner_rows, solve))
    result = solve(corners.values)
    return result._labelled(corners.rows[result.indices].astype(np.uint64))


def maxima(
    data: Any, minimize: bool | Iterable[bool] = False, *, keep_ties: bool = False, skip_nan: bool = False
) -> NDArray[np.bool_]:
    """Marks the rows on the Pareto front of a Dask collection, for any number of objectives.

    Args:
        data: A Dask array or dataframe with a row per candidate and a column per objective.
        minimize: Whether smaller is better: one bool for all columns, or one for each. By default larger is better.
        keep_ties: Whether to mark every copy of a front row, and not only the first.
        skip_nan: Whether to leave out rows that have a NaN or a null. They are not marked.

    Returns:
        A NumPy mask, which takes a byte for each row of the collection. A fresh copy.

    Raises:
        HullwrightError: If `hullwright.maxima` would refuse the values. The message names the partition.
        TypeError: If `data` is not a Dask collection of numbers, or `minimize` does not hold bools.

    >>> hw.dask.maxima(da.from_array([[1, 2, 3], [3, 2, 1], [1, 1, 1]], chunks=2)).tolist()
    [True, True, False]
    """
    flags = list(minimize) if isinstance(minimize, Iterator) else minimize
    front = _candidates(data, Table, partial(_front_rows, minimize=flags, keep_ties=keep_ties, skip_nan=skip_nan))
    mask = np.zeros(front.total, np.bool_)
    mask[front.rows] = True
    return mask


def _fold(data: Any, read: Callable[[Any, int], Any], join: Callable[..., Any]) -> Any:
    """Reads each partition with its number, and joins neighbours in a tree."""
    tasks = [delayed(_naming_partition)(read, part, number) for number, part in enumerate(_partitions(data))]
    while len(tasks) > 1:
        tasks = [delayed(join)(*tasks[at : at + _FAN_IN]) for at in range(0, len(tasks), _FAN_IN)]
    return tasks[0].compute()


def _naming_partition(read: Callable[[Any, int], Any], part: Any, number: int) -> Any:
    try:
        return read(part, number)
    except HullwrightError as error:
        raise type(error)(f"partition {number}: {error}") from None


def _reduce(
    data: Any, width: int, new: Callable[[], Accumulator], finish: Callable[[Accumulator], AnyResult]
) -> AnyResult:
    """Accumulates all partitions under provisional ids, and then renumbers the result's points by their true rows."""
    # Made first, so that bad options are refused before any work is scheduled.
    renumbered = new()
    whole: _Reduced = _fold(_warned(data, (width,)), partial(_read, new), partial(_join, new))
    result = finish(whole.accumulator)
    assert result._full_ids is not None
    partitions, rows = np.divmod(result._full_ids, np.uint64(1 << _ROW_BITS))
    rows += np.cumsum([0, *whole.lengths], dtype=np.uint64)[partitions]

    # The result's points go in once more under their true rows, which then hold in all that is made from it.
    order = np.argsort(rows)
    rows = rows[order]
    points = (result.points if isinstance(result, Front) else result.vertices)[order]
    # One `add` takes a run of consecutive rows. The -2 makes a run start at the first row, even if that is row 0.
    starts = np.flatnonzero(np.diff(rows.astype(np.int64), prepend=-2) != 1)
    for start, run in zip(starts, np.split(points, starts)[1:], strict=True):
        renumbered.add(run, int(rows[start]))
    return finish(renumbered)


def _warned(data: Any, widths: Widths) -> Any:
    """Warns of axes that are out of order, and renames them so that the workers do not warn for each partition."""
    if _is_collection(data) and warn_of_order(getattr(data, "columns", ()), widths):
        return data.rename(columns=dict(zip(data.columns, "xyz", strict=False)))
    return data


def _is_collection(data: Any) -> bool:
    return hasattr(data, "to_delayed") and hasattr(data, "ndim")


def _partitions(data: Any) -> list[Any]:
    if not _is_collection(data):
        raise TypeError(f"expected a Dask array or dataframe, not {type(data).__name__}")
    # Records, Arrow's structs and lists, and geometries have a whole point in each cell.
    if data.ndim == 1 and data.dtype.kind in "OV":
        return list(data.to_delayed())
    if data.ndim != 2:
        raise HullwrightError(f"expected rows of coordinates, not {data.ndim} dimensions")
    if hasattr(data, "rechunk"):
        # An array may also be chunked by columns. Join those, so that each partition has whole rows.
        return list(data.rechunk({1: -1}).to_delayed().ravel())
    return list(data.to_delayed())


def _read(new: Callable[[], Accumulator], part: Any, number: int) -> _Reduced:
    accumulator = new()
    accumulator.add(part, number << _ROW_BITS)
    return _Reduced(accumulator, [len(part)])


def _join(new: Callable[[], Accumulator], *parts: _Reduced) -> _Reduced:
    # A task may run again after a worker dies, so it leaves its inputs as they are.
    accumulator = new()
    for part in parts:
        accumulator.merge(part.accumulator)
    return _Reduced(accumulator, [length for part in parts for length in part.lengths])


def _front_rows(
    values: NDArray[Any], minimize: bool | Iterable[bool], keep_ties: bool, skip_nan: bool
) -> NDArray[np.intp]:
    # Points that are all missing come as one column of NaN, however many objectives the other partitions have.
    is_blank = values.shape[1] == 1 and np.isnan(values).all()
    return np.flatnonzero(_maxima(values, False if is_blank else minimize, keep_ties=keep_ties, skip_nan=skip_nan))


def _corner_rows(solve: Callable[[Any], PolytopeND], values: NDArray[Any]) -> NDArray[np.signedinteger[Any]]:
    return solve(values).indices


def _candidates(data: Any, read: Callable[[Any], Table], select: _Select) -> _Candidates:
    """Selects rows from each partition, and again from each join of neighbours, until one selection is left."""
    whole: _Candidates = _fold(data, partial(_read_candidates, read, select), partial(_join_candidates, select))
    return whole


def _read_candidates(read: Callable[[Any], Table], select: _Select, part: Any, _number: int) -> _Candidates:
    values = read(part).array
    rows = select(values).astype(np.int64)
    return _Candidates(values[rows], rows, len(values))


def _join_candidates(select: _Select, *parts: _Candidates) -> _Candidates:
    *starts, total = np.cumsum([0, *(part.total for part in parts)]).tolist()
    # A partition without any point may not know how many columns the others have.
    values = np.concatenate([part.values for part in parts if len(part.values)] or [parts[0].values])
    rows = np.concatenate([part.rows + start for part, start in zip(parts, starts, strict=True)])
    kept = select(values)
    return _Candidates(values[kept], rows[kept], total)
