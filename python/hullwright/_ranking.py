"""Pareto fronts and ranks in any number of objectives."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._ffi import Pointer, ffi, lib, written
from ._inputs import Rows, Table
from ._options import options, senses

NO_RANK: int = lib.HW_NO_RANK
"""The rank of a row that was left out for its NaN. It sorts after all others."""


def maxima(
    values: Rows,
    minimize: bool | Iterable[bool] = False,
    *,
    keep_ties: bool = False,
    skip_nan: bool = False,
    threads: int = 1,
) -> NDArray[np.bool_]:
    """A mask of the rows on the Pareto front, for values of shape (n, objectives), which may be infinite.

    `minimize` is one flag for all columns, or one for each. Of equal rows the first is marked, or all with `keep_ties`.
    """
    settings = options("auto", threads, 0, keep_ties, skip_nan=skip_nan)
    return _for_each_row(lib.hw_maxima, Table(values), minimize, settings, np.bool_)


def ranks(
    values: Rows, minimize: bool | Iterable[bool] = False, *, skip_nan: bool = False, threads: int = 1
) -> NDArray[np.uint32]:
    """0 for the rows of the front, 1 for the front of the rest, and so on. Equal rows share a rank."""
    return _for_each_row(lib.hw_ranks, Table(values), minimize, options("auto", threads, skip_nan=skip_nan), np.uint32)


def _for_each_row(
    call: Callable[..., int], table: Table, minimize: object, settings: Pointer, dtype: type[np.generic]
) -> NDArray[Any]:
    rows, columns = table.array.shape
    flags = ffi.NULL if minimize is False or columns == 0 else senses(minimize, columns)
    return written(call, table.view, flags, settings, shape=(rows,), dtype=dtype)
