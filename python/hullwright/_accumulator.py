"""Hulls and fronts of more points than fit in memory."""

import threading
from typing import Literal, TypeAlias, TypeVar, get_args

import numpy as np
from numpy.typing import ArrayLike

from ._errors import HullwrightError
from ._ffi import Minimize, borrow, check, lib, load, options, own, save, unsigned
from ._inputs import Points
from ._planar import Front, Polygon, fronts, polygons
from ._polytope import Polytope, new_polytope

Goal: TypeAlias = Literal["hull2", "maxima2", "hull3"]
AnyResult = TypeVar("AnyResult", Polygon, Front, Polytope)


class Accumulator:
    """Takes points in chunks, and gives at any time what one call on all of them would.

    Its goal is "hull2", "maxima2" or "hull3", and the method of that name gives the result, whose indices
    or ids are 64-bit. Its memory follows the result and the largest chunk. It can be pickled.
    """

    def __init__(self, goal: Goal, *, minimize: Minimize = False, keep_ties: bool = False, threads: int = 1) -> None:
        if goal not in get_args(Goal):
            raise HullwrightError(f"goal must be one of {', '.join(get_args(Goal))}, not {goal!r}")
        new = getattr(lib, f"hw_accumulator_new_{goal}")
        self._handle = own(new(options("auto", threads, 0, keep_ties, minimize)), lib.hw_accumulator_free)
        self._goal, self._lock = goal, threading.Lock()

    def __repr__(self) -> str:
        return f"<Accumulator: {self._goal} of {self.count} points>"

    def __getstate__(self) -> tuple[Goal, bytes]:
        with self._lock:
            return self._goal, save(self._handle, lib.hw_accumulator_save)

    def __setstate__(self, state: tuple[Goal, bytes]) -> None:
        self._handle = load(state[1], "accumulator")
        self._goal, self._lock = state[0], threading.Lock()

    @property
    def count(self) -> int:
        """The points added so far, merged ones included."""
        with self._lock:
            return int(lib.hw_accumulator_point_count(self._handle))

    def add(self, points: ArrayLike, first_id: int | None = None) -> None:
        """Adds a chunk whose ids start at `first_id`, or count on from the highest. A bad one is refused whole."""
        chunk = Points(points, 3 if self._goal == "hull3" else 2)
        with self._lock:
            if first_id is None:
                check(lib.hw_accumulator_add(self._handle, chunk.view))
            else:
                check(lib.hw_accumulator_add_at(self._handle, chunk.view, unsigned(first_id, "first_id", 64)))

    def merge(self, other: "Accumulator") -> None:
        """Adds all that another accumulator has seen, under the same ids."""
        if not isinstance(other, Accumulator):
            raise TypeError(f"expected an Accumulator, not {type(other).__name__}")
        if other is self:
            raise HullwrightError("an accumulator cannot be merged into itself")
        # One order for all threads, so that two merging each way cannot wait for each other.
        first, second = sorted((self._lock, other._lock), key=id)
        with first, second:
            check(lib.hw_accumulator_merge(self._handle, other._handle))

    def hull2(self) -> Polygon:
        """The hull in the plane so far."""
        return self._fill("hull2", Polygon(polygons.take()))

    def maxima2(self) -> Front:
        """The Pareto front so far."""
        return self._fill("maxima2", Front(fronts.take()))

    def hull3(self) -> Polytope:
        """The hull in space so far. What is split from it has 32-bit ids again."""
        return self._fill("hull3", Polytope(new_polytope()))

    def _fill(self, goal: Goal, result: AnyResult) -> AnyResult:
        with self._lock:
            check(getattr(lib, f"hw_accumulator_{goal}")(self._handle, result._handle))
            result._full_ids = borrow(self._handle, lib.hw_accumulator_ids(self._handle), np.uint64, len(result)).copy()
        result._full_ids.flags.writeable = False
        return result
