"""Hulls and fronts of more points than fit in memory."""

from __future__ import annotations

from contextlib import suppress
from typing import Literal, TypeAlias, get_args

import numpy as np

from ._errors import FormatError, HullwrightError
from ._ffi import Pointer, check, lib
from ._front import Front, fronts
from ._inputs import Points, Rows
from ._memory import borrow
from ._options import options, unsigned
from ._pickling import join_state, split_state
from ._polygon import Polygon, polygons
from ._polytope import Polytope, hull_with_ids, polytopes
from ._result import Ids
from ._turns import Turns

Goal: TypeAlias = Literal["hull2", "maxima2", "hull3"]


class Accumulator:
    """Computes the hull or Pareto front of points that arrive in chunks, without keeping them all.

    At any time it gives the result that one call on all the points so far would. Its memory depends only on the size
    of that result and of the largest chunk. Each point has a 64-bit id, which by default is its row in the chunks
    joined end to end. A result's `indices` or `ids` are those ids.

    >>> accumulator = hw.Accumulator("hull2")
    >>> accumulator.add([[0, 0], [4, 0]])
    >>> accumulator.add([[1, 1], [0, 3]])
    >>> accumulator.hull2().indices.tolist()
    [0, 1, 3]

    Input:   add, merge, count
    Results: hull2, maxima2 or hull3, whichever is the goal
    Storage: save, load, and pickling

    Threads may share an accumulator, but their calls run one at a time.

    Args:
        goal: What to compute: "hull2", "maxima2" or "hull3". The method of that name returns the result.
        minimize: For "maxima2", whether smaller is better: one bool for both axes, or a pair.
        keep_ties: For "hull2", whether points on an edge count as vertices. For "maxima2", whether to keep every copy
            of a front point.
        skip_nan: Whether to leave out rows that have a NaN or a null. They still use up an id.
        threads: The most threads to use, or 0 for one per core. The result does not depend on it.

    Raises:
        HullwrightError: If the goal is unknown, or an option is out of range.
        TypeError: If `minimize` does not hold bools.
    """

    def __init__(
        self,
        goal: Literal["hull2", "maxima2", "hull3"],
        *,
        minimize: bool | tuple[bool, bool] = False,
        keep_ties: bool = False,
        skip_nan: bool = False,
        threads: int = 1,
    ) -> None:
        if goal not in get_args(Goal):
            raise HullwrightError(f"goal must be one of {', '.join(get_args(Goal))}, not {goal!r}")
        settings = options("auto", threads, 0, keep_ties, minimize, skip_nan=skip_nan)
        new_handle = getattr(lib, f"hw_accumulator_new_{goal}")
        self._goal = goal
        self._turns = Turns(new_handle(settings), "accumulator")

    def __repr__(self) -> str:
        return f"<Accumulator: {self._goal} of {self.count} points>"

    def __getstate__(self) -> object:
        return join_state(self, Accumulator, (self._goal, self.save()), own=("_goal", "_turns"))

    def __setstate__(self, state: object) -> None:
        self._goal, data = split_state(self, state)
        self._turns = Turns.load(data, "accumulator")

    def save(self) -> bytes:
        """Returns the accumulator as bytes, which `load` reads in every later release and in C, C++ and Rust too.

        >>> data = hw.Accumulator("hull3").save()
        >>> hw.Accumulator.load(data)
        <Accumulator: hull3 of 0 points>
        """
        return self._turns.save()

    @classmethod
    def load(cls, data: bytes) -> Accumulator:
        """Returns an accumulator that continues as the saved one would. The bytes need not be trusted.

        Args:
            data: What `Accumulator.save` returned.

        Raises:
            FormatError: If the bytes are truncated, damaged, of another class or from a newer release.

        >>> accumulator = hw.Accumulator("hull2")
        >>> accumulator.add([[0, 0], [4, 0], [0, 3]])
        >>> hw.Accumulator.load(accumulator.save()).hull2().area
        6.0
        """
        accumulator = cls.__new__(cls)
        accumulator._turns = Turns.load(data, "accumulator")
        # The C interface does not tell the goal, so try each: only the right one gives a result.
        for goal in get_args(Goal):
            with suppress(HullwrightError):
                getattr(accumulator, goal)()
                accumulator._goal = goal
                return accumulator
        raise FormatError("the saved accumulator has a method that accumulators lack")

    @property
    def count(self) -> int:
        """The number of points added so far, including those from merges and those that `skip_nan` left out.

        >>> accumulator = hw.Accumulator("hull2", skip_nan=True)
        >>> accumulator.add([[0, 0], [np.nan, 1]])
        >>> accumulator.count
        2
        """
        return int(self._turns.call(lib.hw_accumulator_point_count))

    def add(self, points: Rows, first_id: int | None = None) -> None:
        """Adds a chunk of points. If it raises, none of them is added.

        Args:
            points: The chunk, of shape (n, 3) for the goal "hull3" and otherwise (n, 2).
            first_id: The id of the chunk's first row. By default the ids continue after the highest so far.

        Raises:
            NotFiniteError: If a coordinate is NaN without `skip_nan`, or is infinite and the goal is a hull.
            HullwrightError: If the shape is wrong, or an id would be negative or above 2**64 - 2.

        >>> accumulator = hw.Accumulator("hull2")
        >>> accumulator.add([[0, 0], [4, 0], [0, 3]], first_id=100)
        >>> accumulator.hull2().indices.tolist()
        [100, 101, 102]
        """
        chunk = Points(points, 3 if self._goal == "hull3" else 2)
        if first_id is None:
            check(self._turns.call(lib.hw_accumulator_add, chunk.view))
        else:
            check(self._turns.call(lib.hw_accumulator_add_at, chunk.view, unsigned(first_id, "first_id", 64)))

    def merge(self, other: Accumulator) -> None:
        """Adds all the points that another accumulator has seen. They keep their ids.

        To work in parallel, give each worker an accumulator and its own range of ids, and then merge them.

        Args:
            other: An accumulator with the same goal, `keep_ties` and `minimize`. It is not changed.

        Raises:
            HullwrightError: If `other` has a different goal or options, or is this accumulator.
            TypeError: If `other` is not an `Accumulator`.

        >>> first, second = hw.Accumulator("hull2"), hw.Accumulator("hull2")
        >>> first.add([[0, 0], [4, 0]])
        >>> second.add([[1, 1], [0, 3]], first_id=2)
        >>> first.merge(second)
        >>> first.hull2().indices.tolist()
        [0, 1, 3]
        """
        if not isinstance(other, Accumulator):
            raise TypeError(f"expected an Accumulator, not {type(other).__name__}")
        if other is self:
            raise HullwrightError("an accumulator cannot be merged into itself")
        own = self._turns
        others = other._turns
        # Every thread takes the two locks in the same order, so `a.merge(b)` and `b.merge(a)` cannot deadlock.
        first, second = sorted((own, others), key=id)
        with first.lock, second.lock:
            check(others.call(lambda handle: own.call(lib.hw_accumulator_merge, handle)))

    def hull2(self) -> Polygon:
        """Returns the 2D hull of the points so far, as a `Polygon` whose `indices` are their 64-bit ids.

        Raises:
            HullwrightError: If the goal is not "hull2".

        >>> accumulator = hw.Accumulator("hull2")
        >>> accumulator.add([[0, 0], [4, 0], [0, 3]])
        >>> accumulator.hull2().area
        6.0
        """
        polygon = Polygon(polygons.take())
        return polygon._labelled(self._fill("hull2", polygon))

    def maxima2(self) -> Front:
        """Returns the Pareto front of the points so far, as a `Front` whose `indices` are their 64-bit ids.

        Raises:
            HullwrightError: If the goal is not "maxima2".

        >>> accumulator = hw.Accumulator("maxima2")
        >>> accumulator.add([[3, 1], [1, 1], [1, 3]])
        >>> accumulator.maxima2().indices.tolist()
        [2, 0]
        """
        front = Front(fronts.take())
        return front._labelled(self._fill("maxima2", front))

    def hull3(self) -> Polytope:
        """Returns the 3D hull of the points so far, as a `Polytope` whose `ids` are their 64-bit ids.

        Hulls that are derived from it keep those ids, as uint32 if all of them fit.

        Raises:
            HullwrightError: If the goal is not "hull3".

        >>> accumulator = hw.Accumulator("hull3")
        >>> accumulator.add([[0, 0, 0], [3, 0, 0], [0, 3, 0], [0, 0, 4]])
        >>> accumulator.hull3().volume
        6.0
        """
        polytope = Polytope(polytopes.take())
        ids = self._fill("hull3", polytope)
        if np.array_equal(polytope.ids, ids):
            return polytope._labelled(ids)
        # Some ids do not fit in the handle's 32 bits. Build the hull again, with positions in a table as its ids.
        return hull_with_ids(polytope.vertices, ids)

    def _fill(self, goal: Goal, result: Polygon | Front | Polytope) -> Ids:
        """Fills the result's handle, and returns its 64-bit ids. Both happen in one turn, so they belong together."""

        def fill(handle: Pointer) -> Ids:
            check(getattr(lib, f"hw_accumulator_{goal}")(handle, result._handle))
            return borrow(handle, lib.hw_accumulator_ids(handle), "=u8", len(result)).copy()

        return self._turns.call(fill)
