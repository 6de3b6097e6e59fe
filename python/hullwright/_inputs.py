"""Turning what callers have into what C reads: in place if possible, and never rounded."""

from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._axes import ANY_WIDTH, Widths
from ._cells import is_lone_point
from ._convert import as_array, as_rows
from ._doubles import as_doubles, is_plain_double
from ._errors import HullwrightError
from ._ffi import Pointer, ffi, lib, start_of, written

Rows: TypeAlias = ArrayLike | Iterable[Iterable[float]]

_TYPES: dict[np.dtype[Any], int] = {
    np.dtype(np.float64): lib.HW_F64,
    np.dtype(np.float32): lib.HW_F32,
    np.dtype(np.int32): lib.HW_I32,
}
_POINTS = ffi.typeof("hw_points *")
_TABLE = ffi.typeof("hw_table *")
_DOUBLES = ffi.typeof("double[]")


class Points:
    """An `hw_points` in `view`, and the array that it points into. Keep this alive while C reads it.

    `general` names the call that does the same job in any dimension, for the error about another width.
    """

    __slots__ = ("array", "view")

    def __init__(self, points: Rows, *dimensions: int, general: str = "") -> None:
        # A view of our own, whose shape and type no other thread can set.
        array = (points if type(points) is np.ndarray else as_rows(points, "coordinates", dimensions)).view()
        if array.ndim != 2 or array.shape[1] not in dimensions or array.dtype.names:
            array = _reshaped(as_rows(array, "coordinates", dimensions), dimensions, general)
        kind = _TYPES.get(array.dtype)
        if kind is None:
            array = as_doubles(array)
            kind = lib.HW_F64
        row_stride, column_stride = array.strides
        if row_stride < array.itemsize:
            # `hw_points` cannot describe rows that run backwards or are broadcast.
            array = array.copy()
            row_stride, column_stride = array.strides
        x = start_of(array)
        z = x + 2 * column_stride if array.shape[1] == 3 else ffi.NULL
        self.array: NDArray[Any] = array
        self.view: Pointer = ffi.new(_POINTS, (x, x + column_stride, z, len(array), row_stride, kind))


class Queries:
    """One point, or a grid of any shape with the coordinates along its last axis.

    They are `Points`, or a `Table` if `table_widths` are given. Those say how the result's own input was read.
    """

    __slots__ = ("_grid", "array", "view")

    def __init__(self, points: Rows, dimension: int, table_widths: Widths | None = None) -> None:
        array = as_rows(points, "coordinates", (dimension,) if table_widths is None else table_widths)
        if array.shape[-1:] != (dimension,) and array.shape != (0,):
            remedy = "put the coordinates last, as numpy.stack(axes, axis=-1) does"
            raise HullwrightError(f"expected points of shape (..., {dimension}), not {array.shape}: {remedy}")
        # The shape of the answers. An empty list counts as no points, and one Shapely point as a single one.
        self._grid = array.shape[:-1] if array.shape != (0,) else (0,)
        if self._grid == (1,) and is_lone_point(points):
            self._grid = ()
        array = array.reshape(-1, dimension)
        rows = Points(array, dimension) if table_widths is None else Table(array)
        self.array: NDArray[Any] = rows.array
        self.view: Pointer = rows.view

    def shaped(self, answers: NDArray[Any]) -> Any:
        """An answer for each row, laid out as the points were."""
        if len(self._grid) == 1:
            return answers
        # `[()]` turns an array of no dimensions into a scalar, and leaves any other as it is.
        return answers.reshape(self._grid + answers.shape[1:])[()]

    def answered(self, call: Callable[..., int], handle: Pointer, dtype: type[np.generic]) -> Any:
        """What a C function writes for each point, laid out as the points were."""
        return self.shaped(written(call, handle, self.view, shape=(len(self.array),), dtype=dtype))


class Table:
    """Like `Points`, for an `hw_table`, which takes any strides. An empty list gets `least_columns`."""

    __slots__ = ("array", "view")

    def __init__(self, values: Rows, widths: Widths = (), least_columns: int = 0) -> None:
        is_plain = type(values) is np.ndarray and values.ndim == 2
        array = (np.asarray(values) if is_plain else as_rows(values, "coordinates", widths)).view()
        if array.shape == (0,):
            array = np.empty((0, least_columns))
        if array.ndim != 2:
            remedy = "give each point or candidate a row, as reshape(n, -1) does"
            raise HullwrightError(f"expected values of shape (n, columns), not {array.shape}: {remedy}")
        self.array: NDArray[Any] = array if array.dtype in _TYPES else as_doubles(array)
        data = start_of(self.array)
        kind = _TYPES[self.array.dtype]
        self.view: Pointer = ffi.new(_TABLE, (data, *self.array.shape, *self.array.strides, kind))


def point_table(points: Rows) -> Table:
    """Points of any dimension."""
    return Table(points, ANY_WIDTH, least_columns=1)


def _reshaped(array: NDArray[Any], dimensions: tuple[int, ...], general: str) -> NDArray[Any]:
    """The array as rows of one of these widths. If it cannot be, the error suggests the likely remedy."""
    shape = array.shape
    width = dimensions[-1]
    if shape == (0,):
        return np.empty((0, width))
    # OpenCV's contours have the shape (n, 1, 2).
    if array.ndim > 1 and shape[1:-1] in ((), (1,)) and shape[-1] in dimensions:
        return array.reshape(len(array), shape[-1])
    if array.ndim == 2 and shape[0] in dimensions and shape[1] > 3:
        remedy = "transpose them with .T"
    elif array.ndim == 2:
        remedy = f"pick {width} columns, as [:, :{width}] does" if shape[1] > width else "add the missing column"
    elif array.ndim == 0:
        remedy = "pass an array, a table or an iterable of rows"
    else:
        remedy = f"give each point a row, as reshape(-1, {width}) does"
    if general and array.ndim == 2 and shape[1] in ANY_WIDTH:
        remedy += f", or call hullwright.{general}"
    expected = " or ".join(f"(n, {dimension})" for dimension in dimensions)
    raise HullwrightError(f"expected points of shape {expected}, not {shape}: {remedy}")


def vector(values: ArrayLike, length: int, name: str) -> list[float]:
    """A direction, a plane or a corner."""
    # The usual short list is spared the general conversion, which takes longer than a small call.
    if isinstance(values, list | tuple) and len(values) == length and all(map(is_plain_double, values)):
        return list(map(float, values))
    array = as_array(values, f"parts of {name}")
    if array.shape != (length,):
        raise HullwrightError(f"expected {name} of {length} numbers, not of shape {array.shape}")
    doubles = array if array.dtype == np.float64 else as_doubles(array.reshape(1, length))[0]
    return list(doubles.tolist())


def planes_of(values: Rows) -> NDArray[np.float64]:
    """Contiguous rows of four doubles."""
    array = as_rows(values, "parts of planes")
    if array.shape[1:] != (4,) and array.shape != (0,):
        remedy = "for another dimension than 3, call PolytopeND.from_halfspaces"
        raise HullwrightError(f"expected planes of shape (n, 4), not {array.shape}: {remedy}")
    return _packed(array if array.dtype == np.float64 else as_doubles(array.reshape(-1, 4)))


def weights_of(values: ArrayLike | None, points: Points) -> Pointer:
    """A double for each point, in a C array that keeps its memory alive. None gives NULL."""
    if values is None:
        return ffi.NULL
    array = as_array(values, "weights").view()
    if array.shape == () and array.dtype == object:
        raise TypeError(f"expected weights, not {type(values).__name__}: the order is points, domain, weights")
    count = len(points.array)
    if array.shape != (count,):
        raise HullwrightError(f"expected a weight for each point, of shape ({count},), not {array.shape}")
    return ffi.from_buffer(_DOUBLES, _packed(array if array.dtype == np.float64 else as_doubles(array, "weights")))


def _packed(doubles: NDArray[np.float64]) -> NDArray[np.float64]:
    """As C reads a plain array."""
    return doubles if doubles.flags.c_contiguous and doubles.flags.aligned else doubles.copy()


def numbers_of(values: ArrayLike, name: str, *row: int) -> NDArray[np.uint32]:
    """Colours or indices, as contiguous unsigned integers of shape (n, *row)."""
    array = as_array(values, name).view()
    if array.size == 0:
        return np.empty((0, *row), np.uint32)
    if array.dtype.kind not in "iu":
        raise TypeError(f"expected integers as {name}, not {array.dtype}")
    if array.ndim == 0 or array.shape[1:] != row:
        expected = str(("n", *row)).replace("'", "")
        raise HullwrightError(f"expected {name} of shape {expected}, not {array.shape}")
    if array.min() < 0 or array.max() >= 1 << 32:
        raise HullwrightError(f"{name} must be from 0 to 2**32 - 1, not from {array.min()} to {array.max()}")
    return np.require(array, np.uint32, ["C_CONTIGUOUS", "ALIGNED"])


def offsets_of(values: ArrayLike) -> NDArray[np.uint64]:
    """A copy, which no other thread can change once it is checked."""
    array = as_array(values, "offsets")
    if array.size and array.dtype.kind not in "iu":
        raise TypeError(f"expected integers as offsets, not {array.dtype}")
    if array.ndim != 1:
        raise HullwrightError(f"expected offsets of shape (groups + 1,), not {array.shape}")
    if array.size and array[at := int(array.argmin())] < 0:
        # Offset `at` ends group `at - 1`, except that the first starts group 0.
        raise HullwrightError(f"group {max(at - 1, 0)}: its offset {array[at]} is negative")
    return array.astype(np.uint64)


def pointer_to(array: NDArray[np.uint32]) -> Pointer:
    return ffi.from_buffer("uint32_t[]", array)
