"""Lists, tables and arrays as NumPy arrays, with no number rounded and no mask lost on the way.

Only a refusal loops over cells in Python, to name its row. Otherwise `map`, `set` and NumPy do it in C.
"""

import math
import numbers
import reprlib
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import chain, compress, repeat
from typing import Any

import numpy as np

# NumPy would import this on first use, and a child forked meanwhile would wait for the import for good.
import numpy.ma
from numpy.lib.stride_tricks import as_strided
from numpy.typing import NDArray

from ._errors import HullwrightError

_EXACT_INTEGERS = 2.0**53
_NULL_DROPPERS = ("dropna", "drop_nulls", "drop_null")


def as_array(values: Any, name: str) -> NDArray[Any]:
    """An array of any type, which holds every value as it was given."""
    if type(values) is np.ndarray:
        return values
    if isinstance(values, Sequence) and not isinstance(values, str | memoryview):
        return _from_sequence(values, name)
    if np.ma.is_masked(values):
        raise _masked(name, int(np.atleast_1d(np.ma.getmaskarray(values)).nonzero()[0][0]))
    if _is_plain_pandas_frame(values) or (columns := _columns_of(values)) is None:
        return np.asarray(values) if hasattr(values, "__array__") else _without_rounding(values)
    return _from_columns(columns, len(values))


def as_rows(rows: Any, name: str, widths: tuple[int, ...] = ()) -> NDArray[Any]:
    """The same for any iterable of rows. Of records it takes x, y and z as far as `widths` go, or else all fields."""
    if isinstance(rows, np.ndarray) and rows.dtype.names:
        return _from_records(rows, _axis_fields(rows.dtype.names, widths) if widths else rows.dtype.names, name)
    if isinstance(rows, Mapping):
        raise TypeError("expected rows, not a mapping: pass its values(), or join its columns with numpy.column_stack")
    if isinstance(rows, Iterable) and not isinstance(rows, Sequence) and not _has_array(rows):
        rows = list(rows)
    if isinstance(rows, list | tuple) and rows and isinstance(rows[0], Iterator | np.void):
        rows = list(map(tuple, rows))
    try:
        return as_array(rows, name)
    except ValueError as error:
        if isinstance(error, HullwrightError):
            raise
        raise HullwrightError(_raggedness(rows) or str(error)) from None


def _has_array(values: object) -> bool:
    return hasattr(values, "__array__") or hasattr(values, "__array_interface__") or hasattr(values, "num_columns")


def _raggedness(rows: Any) -> str | None:
    lengths = [len(row) if hasattr(row, "__len__") else 1 for row in rows]
    odd = next((at for at, length in enumerate(lengths) if length != lengths[0]), None)
    if odd is None:
        return None
    return f"row {odd} has length {lengths[odd]}, but row 0 has {lengths[0]}: complete the short one, or leave it out"


def _axis_fields(fields: tuple[str, ...], widths: tuple[int, ...]) -> tuple[str, ...]:
    for width in reversed(widths):
        for axes in "xyz"[:width], "XYZ"[:width]:
            if set(axes) <= set(fields):
                return tuple(axes)
    raise HullwrightError(
        f"expected the fields {', '.join('xyz'[: widths[0]])}, not {', '.join(fields)}: "
        "rename them, or join the right ones with numpy.column_stack"
    )


def _from_records(records: NDArray[Any], fields: tuple[str, ...], name: str) -> NDArray[Any]:
    """Fields that are of one type and evenly spaced are read in place."""
    first, *_ = columns = [as_array(records[field], name) for field in fields]
    steps = set(np.diff([column.__array_interface__["data"][0] for column in columns]).tolist())
    if len(steps) == 1 and not first.dtype.hasobject and all(column.dtype == first.dtype for column in columns):
        return as_strided(first, (*first.shape, len(columns)), (*first.strides, steps.pop()), writeable=False)
    return _from_columns([column.ravel() for column in columns], first.size).reshape(*first.shape, len(columns))


def _masked(name: str, row: int) -> HullwrightError:
    remedy = ", or fill them with NaN and pass skip_nan=True" if name == "coordinates" else ""
    return HullwrightError(f"row {row}: some {name} are masked: leave them out{remedy}")


def _from_sequence(rows: Sequence[Any], name: str) -> NDArray[Any]:
    row_kinds = set(map(type, rows))
    nested = {kind for kind in row_kinds if issubclass(kind, Sequence)}
    lists = rows if nested == row_kinds else list(compress(rows, map(nested.__contains__, map(type, rows))))
    kinds = (row_kinds - nested) | set(map(type, chain.from_iterable(lists)))
    if kinds == {float}:
        return np.asarray(rows)
    if any(issubclass(kind, np.ma.MaskedArray) for kind in kinds) and _any_masked([*rows, *chain.from_iterable(lists)]):
        holds_mask = (_any_masked([row, *row] if isinstance(row, Sequence) else [row]) for row in rows)
        raise _masked(name, next(at for at, is_masked in enumerate(holds_mask) if is_masked))
    return _without_rounding(rows)


def _any_masked(items: list[Any]) -> bool:
    masks = map(getattr, compress(items, map(isinstance, items, repeat(np.ma.MaskedArray))), repeat("_mask"))
    return b"\x01" in b"".join(map(np.ndarray.tobytes, map(np.asarray, masks)))


def _without_rounding(rows: Any) -> NDArray[Any]:
    """NumPy silently rounds a large integer that stands beside a float, and makes text of all beside a string."""
    array = np.asarray(rows)
    return np.asarray(rows, dtype=object) if array.dtype.kind == "U" or _may_be_rounded(array) else array


def _may_be_rounded(array: NDArray[Any]) -> bool:
    return array.dtype.kind == "f" and bool(((np.abs(array) >= np.float64(_EXACT_INTEGERS)) & np.isfinite(array)).any())


def _is_plain_pandas_frame(table: Any) -> bool:
    """One of a single NumPy type, which can be read in place."""
    kinds = set(table.dtypes) if hasattr(table, "iloc") and table.ndim == 2 else set()
    return len(kinds) == 1 and isinstance(kinds.pop(), np.dtype)


def _columns_of(table: Any) -> list[Any] | None:
    """The columns of a pandas, Polars or Arrow table."""
    if hasattr(table, "iloc") and table.ndim == 2:
        return [table.iloc[:, at] for at in range(len(table.columns))]
    if hasattr(table, "get_columns"):
        return list(table.get_columns())
    if hasattr(table, "num_columns") and hasattr(table, "columns"):
        return list(table.columns)
    return None


def _from_columns(columns: list[Any], length: int) -> NDArray[Any]:
    """Each library has its own way to a common type, and all of them round. So each column goes alone."""
    arrays = [_from_column(column) for column in columns]
    if len({array.dtype for array in arrays}) > 1:
        arrays = [array.astype(np.float64) if array.dtype == bool else as_doubles(array) for array in arrays]
    return np.stack(arrays).T if arrays else np.empty((length, 0))


def _from_column(column: Any) -> NDArray[Any]:
    array = np.asarray(column)
    drop_nulls = next((getattr(column, name) for name in _NULL_DROPPERS if hasattr(column, name)), None)
    if drop_nulls is None or not _may_be_rounded(array):
        return array
    # Integers with nulls among them came out as floats with NaN.
    present, rows = np.asarray(drop_nulls()), np.flatnonzero(~np.isnan(array))
    if present.dtype.kind != "f":
        whole = np.zeros(len(array), present.dtype)
        whole[rows] = present
        as_doubles(whole)
    return array


def as_doubles(array: NDArray[Any]) -> NDArray[np.float64]:
    """The same numbers as doubles, or an error that names the row of one that would be rounded."""
    kinds = set(map(type, array.flat)) if array.dtype.kind == "O" else set()
    if array.dtype.kind not in "iufO" or not all(issubclass(kind, numbers.Real | Decimal) for kind in kinds):
        raise _not_numbers(array)
    try:
        with np.errstate(over="ignore", under="ignore", invalid="ignore"):
            doubles = array.astype(np.float64)
    except OverflowError:
        row = _first_row(array, lambda cell: cell == cell and sys.float_info.max < abs(cell) < math.inf)[0]
        raise HullwrightError(f"point {row}: a coordinate is too large for a double: scale the points down") from None
    if array.dtype.kind in "iu":
        is_rounded = _are_rounded_integers(array, doubles)
    else:
        has_numpy_integers = any(issubclass(kind, np.integer) for kind in kinds)
        is_rounded = ((_with_plain_integers(array) if has_numpy_integers else array) != doubles) & ~np.isnan(doubles)
    if is_rounded.any():
        place = np.unravel_index(is_rounded.argmax(), array.shape)
        remedy = "subtract an origin first, or round" if isinstance(array[place], numbers.Integral) else "round"
        raise HullwrightError(
            f"point {place[0]}: a double cannot hold {array[place]} exactly: {remedy} to float64 yourself"
        )
    return doubles


def _first_row(objects: NDArray[Any], is_bad: Callable[[Any], bool]) -> tuple[int, Any]:
    return next((place[0], cell) for place, cell in np.ndenumerate(objects) if is_bad(cell))


def _not_numbers(array: NDArray[Any]) -> TypeError:
    expected = "expected real numbers as coordinates"
    if array.dtype.kind != "O":
        return TypeError(f"{expected}, not {array.dtype}: convert them, as with astype(float)")
    row, cell = _first_row(array, lambda cell: not isinstance(cell, numbers.Real | Decimal))
    remedy = "write NaN for a missing value, and pass skip_nan=True" if cell is None else "convert it with float()"
    return TypeError(f"point {row}: {expected}, not {reprlib.repr(cell)}: {remedy}")


def _are_rounded_integers(array: NDArray[Any], doubles: NDArray[np.float64]) -> NDArray[np.bool_]:
    if array.size == 0 or max(-doubles.min(), doubles.max()) < _EXACT_INTEGERS:
        return np.zeros(0, bool)
    # The largest integers round up to a double that their type cannot take back.
    fits = doubles < float(np.iinfo(array.dtype).max)
    return np.asarray(np.where(fits, doubles, 0).astype(array.dtype) != array)


def _with_plain_integers(objects: NDArray[np.object_]) -> NDArray[np.object_]:
    """Python's integers compare exactly with a float. NumPy's are rounded first."""
    cells = objects.flatten()
    is_numpy = np.fromiter(map(isinstance, cells, repeat(np.integer)), bool, len(cells))
    cells[is_numpy] = np.fromiter(map(int, cells[is_numpy]), object)
    return cells.reshape(objects.shape)
