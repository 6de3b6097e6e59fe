"""Handles that live exactly as long as anything can reach them, and arrays over their memory."""

import ctypes
import weakref
from collections import deque
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._ffi import Pointer, check, ffi, lib

Offsets: TypeAlias = NDArray[np.signedinteger[Any]]

_ADDRESS = ffi.typeof("uintptr_t")

# The collector finalises all members of a cycle in no set order, so an owner inside one could free its handle
# before a user's `__del__` reads it. Owners stay here instead. Users hold bare pointers, which the collector does
# not track, and which therefore die only with their last reference. No Python code runs when they do, since
# it would swallow a Ctrl-C. Threads share this and the pools without a lock, so each use must be one operation.
_owners: dict[weakref.ref[Pointer], Pointer] = {}


def keep_forever(*objects: object) -> None:
    """Finalisers and daemon threads may still make calls while the interpreter tears its modules down."""
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(objects))


keep_forever(lib, _owners)


def own(handle: Pointer, release: Callable[[Pointer], None]) -> Pointer:
    """A pointer equal to `handle`, whose death releases it."""
    pointer = ffi.cast(ffi.typeof(handle), handle)
    # When `pointer` dies, its weak reference removes the entry. That drops the owner, which calls `release`.
    _owners[weakref.ref(pointer, _owners.pop)] = _owner(handle, release)
    return pointer


def _owner(handle: Pointer, release: Callable[[Pointer], None]) -> Pointer:
    """A pointer that calls `release` when it is collected. A `_new` function returns NULL if memory ran out."""
    if not handle:
        raise MemoryError("out of memory")
    return ffi.gc(handle, release)


class Pool:
    """Hands out result handles, and keeps some that nobody uses so that a loop reuses their memory."""

    def __init__(self, kind: str, spares: int) -> None:
        self._new = getattr(lib, f"hw_{kind}_new")
        self._free = getattr(lib, f"hw_{kind}_free")
        self._spares: deque[Pointer] = deque(maxlen=spares)
        keep_forever(self)

    def take(self) -> Pointer:
        try:
            owner = self._spares.pop()
        except IndexError:
            owner = _owner(self._new(), self._free)
        # Releasing the handle returns it to the spares. If they are full, the deque drops one, which frees it.
        return own(owner, self._spares.append)


class _Borrowed:
    """The base of an array. It offers no buffer, so NumPy refuses to make the array writeable."""

    __slots__ = ("__array_interface__", "_handle")
    __array_interface__: dict[str, Any]
    _handle: Pointer


def borrow(handle: Pointer, start: Pointer, dtype: str, *shape: int) -> NDArray[Any]:
    """A read-only array over memory that `handle` holds. It keeps the handle alive."""
    memory = _Borrowed()
    memory._handle = handle
    # "data" is the address and a read-only flag.
    data = (int(ffi.cast(_ADDRESS, start)), True)
    memory.__array_interface__ = {"data": data, "shape": shape, "typestr": dtype, "version": 3}
    return np.asarray(memory)


def borrow_offsets(handle: Pointer, start: Pointer, count: int) -> Offsets:
    """The `count + 1` rising `uint32_t` offsets of `count` ranges, as signed integers. It copies only if it must."""
    if start[count] < 1 << 31:
        return borrow(handle, start, "=i4", count + 1)
    return frozen(borrow(handle, start, "=u4", count + 1).astype(np.int64))


def borrow_lists(handle: Pointer, call: Callable[..., int]) -> tuple[Offsets, NDArray[np.int32]]:
    """The offsets and indices of a CSR matrix, from one of the `_vertex_neighbors` functions."""
    offsets = ffi.new("uint32_t **")
    indices = ffi.new("uint32_t **")
    count = ffi.new("size_t *")
    check(call(handle, offsets, indices, count))
    starts = borrow_offsets(handle, offsets[0], count[0])
    return starts, borrow(handle, indices[0], "=i4", int(starts[-1]))


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    """A copy of a flat array that nobody can make writeable."""
    return np.frombuffer(array.tobytes(), array.dtype)
