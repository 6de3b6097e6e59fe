"""Turning what callers have into what C reads: in place if possible, and never rounded."""

import numbers
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import HullwrightError
from ._ffi import Pointer, ffi, lib

_TYPES: dict[np.dtype[Any], int] = {
    np.dtype(np.float64): lib.HW_F64,
    np.dtype(np.float32): lib.HW_F32,
    np.dtype(np.int32): lib.HW_I32,
}
_POINTS = ffi.typeof("hw_points *")
_BYTES = ffi.typeof("char *")
_EXACT_INTEGERS = 2.0**53


class Points:
    """An `hw_points` in `view`, and the array that it points into. Keep this alive while C reads it."""

    __slots__ = ("array", "view")

    def __init__(self, points: ArrayLike, *dimensions: int) -> None:
        array = points if type(points) is np.ndarray else _as_array(points, dimensions)
        if array.ndim != 2 or array.shape[1] not in dimensions:
            raise HullwrightError(f"expected points of shape {_shapes(dimensions)}, not {array.shape}")
        if array.dtype not in _TYPES:
            array = _as_doubles(array)
        if array.strides[0] < array.itemsize:
            array = array.copy()
        stride, across = array.strides
        x = ffi.cast(_BYTES, array.ctypes.data)
        z = x + 2 * across if array.shape[1] == 3 else ffi.NULL
        self.array: NDArray[Any] = array
        self.view: Pointer = ffi.new(_POINTS, (x, x + across, z, len(array), stride, _TYPES[array.dtype]))


def _shapes(dimensions: tuple[int, ...]) -> str:
    return " or ".join(f"(n, {dimension})" for dimension in dimensions)


def _as_array(points: Any, dimensions: tuple[int, ...]) -> NDArray[Any]:
    if np.ma.is_masked(points):
        raise HullwrightError("some coordinates are masked: pass only the rows that are whole")
    try:
        array = np.asarray(points)
    except ValueError as error:
        raise HullwrightError(f"expected points of shape {_shapes(dimensions)}: {error}") from None
    if array.shape == (0,):
        return np.empty((0, dimensions[-1]))
    # NumPy silently rounds a large integer that stands beside a float, in a list or in a table.
    is_mixed = isinstance(points, list | tuple) or hasattr(points, "dtypes")
    if is_mixed and array.dtype.kind == "f" and (np.abs(array) >= _EXACT_INTEGERS).any():
        return np.asarray(points.astype(object) if hasattr(points, "dtypes") else points, dtype=object)
    return array


def _as_doubles(array: NDArray[Any]) -> NDArray[np.float64]:
    is_object = array.dtype.kind == "O"
    if array.dtype.kind not in "iuf" and not (is_object and all(map(_is_number, array.flat))):
        raise TypeError(f"expected real numbers as coordinates, not {array.dtype}")
    try:
        with np.errstate(over="ignore"):
            doubles = array.astype(np.float64)
    except OverflowError:
        raise HullwrightError("a coordinate is too large for a double to hold exactly") from None
    if array.dtype.kind == "f":
        suspects = np.argwhere(doubles != array)
    else:
        suspects = np.argwhere(is_object | (np.abs(doubles) >= _EXACT_INTEGERS))
    for place in map(tuple, suspects):
        value, double = array[place], float(doubles[place])
        if double == double and double != (int(value) if isinstance(value, np.integer) else value):
            raise HullwrightError(f"point {place[0]}: a double cannot hold {value} exactly")
    return doubles


def _is_number(value: object) -> bool:
    return isinstance(value, numbers.Real | Decimal)


def vector(values: ArrayLike, length: int, name: str) -> list[float]:
    """A direction or a plane."""
    if np.shape(values) != (length,):
        raise HullwrightError(f"expected {name} of {length} numbers, not of shape {np.shape(values)}")
    return [float(value) for value in _as_doubles(_as_array(values, (length,)).reshape(1, length))[0]]


def numbers_of(values: ArrayLike, name: str, *row: int) -> NDArray[np.uint32]:
    """Colours or indices, as contiguous unsigned integers of shape (n, *row)."""
    array = np.asarray(values)
    if array.size == 0:
        return np.empty((0, *row), np.uint32)
    if array.dtype.kind not in "iu":
        raise TypeError(f"expected integers as {name}, not {array.dtype}")
    if array.ndim == 0 or array.shape[1:] != row:
        raise HullwrightError(f"expected {name} of shape {('n', *row)}, not {array.shape}".replace("'", ""))
    if array.min() < 0 or array.max() >= 1 << 32:
        raise HullwrightError(f"{name} must be from 0 to 2**32 - 1, not from {array.min()} to {array.max()}")
    return np.require(array, np.uint32, ["C_CONTIGUOUS", "ALIGNED"])


def pointer_to(array: NDArray[np.uint32]) -> Pointer:
    return ffi.from_buffer("uint32_t[]", array)
