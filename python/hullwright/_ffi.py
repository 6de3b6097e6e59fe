"""Statuses, handles and memory across the C interface."""

import operator
from collections.abc import Callable
from typing import Any, Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import NDArray

from ._errors import FormatError, HullwrightError, NotFiniteError
from ._native import ffi as _ffi
from ._native import lib as _lib

ffi: Any = _ffi
lib: Any = _lib

# A C pointer, which cffi leaves untyped.
Pointer: TypeAlias = Any
Method: TypeAlias = Literal[
    "auto", "random_slope", "sampled_median", "interleaved", "cutoff", "peel", "random_colors", "any_colors", "trace"
]
Minimize: TypeAlias = bool | tuple[bool, bool]

_EXCEPTIONS: dict[int, type[Exception]] = {
    lib.HW_ERROR_NOT_FINITE: NotFiniteError,
    lib.HW_ERROR_MEMORY: MemoryError,
    lib.HW_ERROR_FORMAT: FormatError,
    lib.HW_ERROR_INTERNAL: RuntimeError,
}


def version() -> str:
    return str(ffi.string(lib.hw_version()).decode())


def check(status: int) -> None:
    if status:
        raise _EXCEPTIONS.get(status, HullwrightError)(ffi.string(lib.hw_last_error()).decode(errors="replace"))


def own(handle: Pointer, release: Callable[[Pointer], None]) -> Pointer:
    if not handle:
        raise MemoryError("out of memory")
    return ffi.gc(handle, release)


class Pool:
    """Hands out result handles. The last one that nobody uses is kept, so a loop reuses its memory."""

    def __init__(self, kind: str) -> None:
        self._new = getattr(lib, f"hw_{kind}_new")
        self._free = getattr(lib, f"hw_{kind}_free")
        self._spare: dict[None, Pointer] = {}

    def take(self) -> Pointer:
        return own(self._spare.pop(None, None) or self._new(), self._give_back)

    def _give_back(self, handle: Pointer) -> None:
        # One atomic step, since any thread may collect a result at any time.
        if self._spare.setdefault(None, handle) is not handle:
            self._free(handle)


def borrow(owner: Pointer, start: Pointer, dtype: type[np.generic], *shape: int) -> NDArray[Any]:
    """A read-only array over memory that `owner` holds. It keeps `owner` alive."""
    size = np.dtype(dtype).itemsize
    for extent in shape:
        size *= extent
    array = np.frombuffer(ffi.buffer(ffi.gc(start, lambda _: owner), size), dtype).reshape(shape)
    array.flags.writeable = False
    return array


def written(
    call: Callable[..., int], *arguments: object, shape: tuple[int, ...], dtype: type[np.generic]
) -> NDArray[Any]:
    """The array that a call writes through its last argument."""
    array = np.empty(shape, dtype)
    check(call(*arguments, ffi.cast("void *", array.ctypes.data)))
    return array


def unsigned(value: int, name: str, bits: int = 32) -> int:
    value = operator.index(value)
    if not 0 <= value < 1 << bits:
        raise HullwrightError(f"{name} must be from 0 to 2**{bits} - 1, not {value}")
    return value


def options(
    method: Method = "auto",
    threads: int = 1,
    seed: int = 0,
    keep_ties: bool = False,
    minimize: Minimize = False,
    epsilon: float | None = None,
) -> Pointer:
    if method == "auto" and threads == 1 and seed == 0 and not keep_ties and minimize is False and epsilon is None:
        return ffi.NULL
    if method not in _METHODS:
        raise HullwrightError(f"method must be one of {', '.join(_METHODS)}, not {method!r}")
    axes = (minimize, minimize) if isinstance(minimize, bool | np.bool_) else tuple(minimize)
    if len(axes) != 2:
        raise HullwrightError(f"minimize must be a bool or a pair of them, not {minimize!r}")
    handle = own(lib.hw_options_new(), lib.hw_options_free)
    check(lib.hw_options_set_method(handle, _METHODS[method]))
    check(lib.hw_options_set_threads(handle, unsigned(threads, "threads")))
    check(lib.hw_options_set_seed(handle, unsigned(seed, "seed", 64)))
    check(lib.hw_options_set_keep_ties(handle, bool(keep_ties)))
    check(lib.hw_options_set_minimize(handle, bool(axes[0]), bool(axes[1])))
    if epsilon is not None:
        check(lib.hw_options_set_epsilon(handle, epsilon))
    return handle


_METHODS: dict[str, int] = {name: getattr(lib, f"HW_METHOD_{name.upper()}") for name in get_args(Method)}


def save(handle: Pointer, call: Callable[..., int]) -> bytes:
    size = ffi.new("size_t *")
    check(call(handle, ffi.NULL, 0, size))
    buffer = ffi.new("uint8_t[]", size[0])
    check(call(handle, buffer, size[0], size))
    return bytes(ffi.buffer(buffer))


def load(data: bytes, kind: str) -> Pointer:
    out, buffer = ffi.new(f"hw_{kind} **"), ffi.from_buffer("uint8_t[]", data)
    check(getattr(lib, f"hw_{kind}_load")(buffer, len(buffer), out))
    return own(out[0], getattr(lib, f"hw_{kind}_free"))
