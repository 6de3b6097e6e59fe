"""What all results share."""

from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from ._ffi import Pointer, borrow


class Result:
    """Owns a handle that is never filled again, so any number of threads may read it."""

    __slots__ = ("_full_ids", "_handle")

    def __init__(self, handle: Pointer) -> None:
        self._handle = handle
        # An accumulator's 64-bit ids, which stand in for the handle's own.
        self._full_ids: NDArray[np.uint64] | None = None

    def _ids(self, start: Pointer, count: int) -> NDArray[np.unsignedinteger[Any]]:
        return borrow(self._handle, start, np.uint32, count) if self._full_ids is None else self._full_ids

    def __reduce__(self) -> NoReturn:
        raise TypeError(f"a {type(self).__name__} cannot be pickled: pickle its arrays instead")
