"""Keyword arguments as an options handle."""

import operator
from collections.abc import Iterable, Mapping, Set
from typing import Literal, TypeAlias, get_args

import numpy as np

from ._errors import HullwrightError
from ._ffi import Pointer, check, ffi, lib
from ._memory import own

# Every method of the library. Each public signature lists only its own, and the library refuses the others.
Method: TypeAlias = Literal[
    "auto", "random_slope", "sampled_median", "interleaved", "cutoff", "peel", "random_colors", "any_colors", "trace"
]

_METHODS: dict[str, int] = {name: getattr(lib, f"HW_METHOD_{name.upper()}") for name in get_args(Method)}
_DEFAULTS = ("auto", 1, 0, None, None)


def options(
    method: Method = "auto",
    threads: int = 1,
    seed: int = 0,
    keep_ties: bool = False,
    minimize: bool | tuple[bool, bool] = False,
    epsilon: float | None = None,
    skip_nan: bool = False,
    max_simplices: int | None = None,
) -> Pointer:
    """An `hw_options` handle, or NULL for the defaults, which spares a small call the cost of making one."""
    # The flags are compared by identity, so that anything but False itself goes on to be checked.
    if (method, threads, seed, epsilon, max_simplices) == _DEFAULTS and keep_ties is minimize is skip_nan is False:
        return ffi.NULL
    if method not in _METHODS:
        raise HullwrightError(f"method must be one of {', '.join(_METHODS)}, not {method!r}")
    handle = own(lib.hw_options_new(), lib.hw_options_free)
    check(lib.hw_options_set_method(handle, _METHODS[method]))
    check(lib.hw_options_set_threads(handle, unsigned(threads, "threads")))
    check(lib.hw_options_set_seed(handle, unsigned(seed, "seed", 64)))
    check(lib.hw_options_set_keep_ties(handle, flag(keep_ties, "keep_ties")))
    check(lib.hw_options_set_skip_nan(handle, flag(skip_nan, "skip_nan")))
    check(lib.hw_options_set_minimize(handle, *senses(minimize, 2)))
    if epsilon is not None:
        check(lib.hw_options_set_epsilon(handle, epsilon))
    if max_simplices is not None:
        check(lib.hw_options_set_max_simplices(handle, unsigned(max_simplices, "max_simplices", 64)))
    return handle


def unsigned(value: int, name: str, bits: int = 32) -> int:
    """Checks that an integer fits in so many bits, for a clearer error than cffi's."""
    value = operator.index(value)
    if not 0 <= value < 1 << bits:
        raise HullwrightError(f"{name} must be from 0 to 2**{bits} - 1, not {value}")
    return value


def flag(value: object, name: str) -> bool:
    if isinstance(value, str | bytes):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def senses(minimize: object, count: int) -> list[bool]:
    """Whether to minimise each of `count` axes."""
    return axis_flags(minimize, count, "minimize", "True to minimise an axis and False to maximise it")


def axis_flags(value: object, count: int, name: str, meaning: str) -> list[bool]:
    """A bool for each of `count` axes, from one for all or one for each. `name` and `meaning` are for the errors."""
    if isinstance(value, bool | np.bool_):
        return [bool(value)] * count
    expected = f"{name} must be a bool or {'a pair' if count == 2 else count} of them"
    if not isinstance(value, Iterable) or isinstance(value, str | bytes | Set | Mapping):
        raise TypeError(f"{expected}, not {value!r}")
    flags = list(value)
    # Testing for truth would hide mistakes: "max", a weight of -1 and another library's MAXIMIZE are all true.
    if any(item not in (False, True, None) for item in flags):
        raise TypeError(f"{name} must hold {meaning}, not {value!r}")
    if len(flags) != count:
        raise HullwrightError(f"{expected}, not {value!r}")
    return [bool(item) for item in flags]
