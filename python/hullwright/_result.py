"""What all results share."""

from __future__ import annotations

from collections.abc import Callable
from copy import deepcopy
from enum import IntEnum
from typing import Any, ClassVar, Literal, NamedTuple, TypeVar, cast, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import HullwrightError
from ._ffi import Pointer, check, ffi, lib, saved, written
from ._inputs import Queries, Rows, vector
from ._memory import Pool, borrow, frozen
from ._options import unsigned
from ._pickling import added_attributes, set_attributes, slots_of

Self = TypeVar("Self", bound="Result")
SameHull = TypeVar("SameHull", bound="Hull")
Ids = NDArray[np.unsignedinteger[Any]]

_HANDLE = ffi.CData
_COUNT = ffi.typeof("size_t *")
_OWN_SLOTS = ("_handle", "_full_ids", "_id_table")
_MAKERS = {
    "polygon": "hullwright.hull2(points)",
    "front": "hullwright.maxima2(points)",
    "triangulation": "hullwright.delaunay2(points)",
    "tessellation": "hullwright.delaunay3(points), hullwright.delaunay(points) or hullwright.lower_hull(rows)",
    "cells": "hullwright.voronoi2(points) or hullwright.voronoi3(points)",
    "polytope": "hullwright.hull3(points), Polytope.from_mesh(points, triangles) or Polytope.from_halfspaces(planes)",
    "polytope_nd": "hullwright.hull(points) or PolytopeND.from_halfspaces(planes)",
}


class Result:
    """The base of all result classes. It provides saving, loading, copying and pickling.

    A result owns a C handle that is never filled again, so any number of threads may read it.
    """

    __slots__ = ("_full_ids", "_handle")
    # The word in the names of its C functions, as in `hw_polygon_save`.
    _kind: ClassVar[str]
    _pool: ClassVar[Pool]

    def __init__(self, handle: Pointer = None, *args: object, **kwargs: object) -> None:
        """For the package's own use. Get a result from a call such as `hull2` or `hull3`, or from `load`."""
        # It takes any arguments, so that a mistake such as `Polytope(points, triangles)` gets this message too.
        if not isinstance(handle, _HANDLE):
            raise TypeError(f"a {type(self).__name__} is not constructed directly: call {_MAKERS[self._kind]}")
        self._handle = handle
        # An accumulator's 64-bit ids, which stand in for the handle's own.
        self._full_ids: NDArray[np.uint64] | None = None

    def save(self) -> bytes:
        """Returns the result as bytes, which `load` reads in every later release and in C, C++ and Rust too.

        Raises:
            HullwrightError: If it came from an accumulator or from Dask, and has 64-bit ids that the format cannot
                hold. Pickle it.

        >>> data = hw.hull2([[0, 0], [4, 0], [0, 3]]).save()
        >>> hw.Polygon.load(data).area
        6.0
        """
        if self._has_wide_ids():
            raise HullwrightError("a saved result has 32-bit ids, and this has 64-bit ones: pickle it instead")
        return self._save_handle()

    @classmethod
    def load(cls: type[Self], data: bytes) -> Self:
        """Returns the result that was saved. Unlike a pickle, the bytes need not be trusted: they are checked.

        Args:
            data: What `save` returned, for a result of this class.

        Raises:
            FormatError: If the bytes are truncated, damaged, of another class or from a newer release.

        >>> data = hw.maxima2([[0, 2], [1, 1], [0, 0]]).save()
        >>> hw.Front.load(data)
        <Front: 2 points>
        """
        out = cls._pool.take()
        buffer = ffi.from_buffer("uint8_t[]", data)
        check(cls._call("load")(buffer, len(buffer), out))
        return cls(out)

    def __reduce__(self) -> tuple[object, ...]:
        full_ids = None if self._full_ids is None else self._full_ids.astype("<u8").tobytes()
        return self._unpickle, (self._save_handle(), full_ids), self.__getstate__()

    def __getstate__(self) -> Any:
        return added_attributes(self, _OWN_SLOTS)

    def __copy__(self: Self) -> Self:
        return self._copy(None)

    def __deepcopy__(self: Self, memo: dict[int, Any]) -> Self:
        return self._copy(memo)

    def _copy(self: Self, deep_memo: dict[int, Any] | None) -> Self:
        """Shares all but a subclass's attributes, since nothing else can change. A plain result is its own copy."""
        slots = set(slots_of(type(self)))
        if not hasattr(self, "__dict__") and slots.issubset(_OWN_SLOTS):
            return self
        twin = object.__new__(type(self))
        set_attributes(twin, ({}, {name: getattr(self, name) for name in slots.intersection(_OWN_SLOTS)}))
        state = self.__getstate__()
        if deep_memo is not None:
            deep_memo[id(self)] = twin
            state = deepcopy(state, deep_memo)
        if state is not None:
            twin.__setstate__(state)
        return twin

    def __setstate__(self, state: Any) -> None:
        # A subclass's `__getstate__` may give a plain dict.
        set_attributes(self, (state, {}) if isinstance(state, dict) else state)

    # Pickles name this method and the class's module, so both stay for good.
    @classmethod
    def _unpickle(cls: type[Self], data: bytes, full_ids: bytes | None) -> Self:
        result = cls.load(data)
        return result if full_ids is None else result._labelled(np.frombuffer(full_ids, "<u8"))

    @classmethod
    def _call(cls, name: str) -> Callable[..., int]:
        """The C function `hw_<kind>_<name>` for this class."""
        call: Callable[..., int] = getattr(lib, f"hw_{cls._kind}_{name}")
        return call

    def _labelled(self: Self, full_ids: Ids) -> Self:
        """Gives a new result 64-bit ids, one for each vertex or point. Returns `self`."""
        self._full_ids = frozen(full_ids.astype(np.uint64))
        return self

    def _has_wide_ids(self) -> bool:
        return self._full_ids is not None and int(self._full_ids.max(initial=0)) >= 1 << 32

    def _save_handle(self) -> bytes:
        return saved(self._call("save"), self._handle)

    def _computed(self, call: Callable[..., int], kind: object, *which: int) -> tuple[Pointer, int]:
        """The start and the count of an array. The library computes it on the first call, and then keeps it."""
        start = ffi.new(kind)
        count = ffi.new(_COUNT)
        check(call(self._handle, *which, start, count))
        return start[0], count[0]

    def _planes(self, call: Callable[..., int], axes: int) -> NDArray[np.float64]:
        """Rows of a normal and an offset. They are a copy, because callers write into them."""
        start, count = self._computed(call, "double **")
        return np.frombuffer(ffi.buffer(start, 8 * (axes + 1) * count)).reshape(-1, axes + 1).copy()

    def _ids(self, start: Pointer, count: int) -> Ids:
        return borrow(self._handle, start, "=u4", count) if self._full_ids is None else self._full_ids.view()


class Box(NamedTuple):
    """An oriented box around a hull, as `Polygon.box` and `Polytope.box` give it.

    Every vertex `v` has `abs(axes @ (v - center)) <= half_sizes`. Below, d is 2 or 3. The arrays are fresh copies.

    Attributes:
        center: The centre, of shape (d,).
        axes: A rotation matrix of shape (d, d). Its rows are the directions of the sides, longest first.
        half_sizes: Half the length of the box along each of those axes, of shape (d,).

    >>> box = hw.hull2([[0, 0], [4, 0], [4, 2], [0, 2]]).box
    >>> box.center.round(9).tolist(), box.half_sizes.round(9).tolist()
    ([2.0, 1.0], [2.0, 1.0])
    """

    center: NDArray[np.float64]
    axes: NDArray[np.float64]
    half_sizes: NDArray[np.float64]


class Nearest(NamedTuple):
    """What `Polygon.nearest` and `Polytope.nearest` return. The arrays are fresh copies.

    Attributes:
        distances: Each query point's distance to the boundary: negative inside, and 0 only exactly on it.
        points: For each query point, the coordinates of a nearest point of the boundary.

    >>> distances, points = hw.hull2([[0, 0], [4, 0], [0, 4]]).nearest([[1, -2]])
    >>> distances.round(9).tolist(), points.round(9).tolist()
    ([2.0], [[1.0, 0.0]])
    """

    distances: NDArray[np.float64]
    points: NDArray[np.float64]


class Location(IntEnum):
    """The values that `Polygon.locate`, `Polytope.locate` and `PolytopeND.locate` give.

    A hull with no interior, such as a segment in 2D or a flat polytope in 3D, is all boundary.

    >>> found = hw.hull2([[0, 0], [4, 0], [0, 4]]).locate([[1, 1], [5, 5]])
    >>> (found == hw.Location.INSIDE).tolist()
    [True, False]
    """

    OUTSIDE = 0
    BOUNDARY = 1
    INSIDE = 2


class Hull(Result):
    """The base of `Polygon` and `Polytope`. It provides the measures and queries that work in both 2D and 3D."""

    __slots__ = ()
    # The number of coordinates: 2 or 3.
    _axes: ClassVar[int]

    @property
    def centroid(self) -> NDArray[np.float64]:
        """The centre of mass, of shape (2,) or (3,). A fresh copy.

        Raises:
            HullwrightError: If the hull is empty.

        >>> hw.hull2([[0, 0], [3, 0], [0, 6]]).centroid.round(9).tolist()
        [1.0, 2.0]
        """
        return written(self._call("centroid"), self._handle, shape=(self._axes,), dtype=np.float64)

    @property
    def box(self) -> Box:
        """An enclosing `Box`, which may be rotated. Each of its arrays is a fresh copy.

        A polygon or a flat polytope gets its rectangle of least area. A solid gets a small box: up to 200 vertices,
        its volume is within 1 % of the minimum, apart from rounding.

        Raises:
            HullwrightError: If the hull is empty.

        >>> diamond = hw.hull2([[1, 0], [0, 1], [-1, 0], [0, -1]])
        >>> (2 * diamond.box.half_sizes).round(3).tolist()
        [1.414, 1.414]
        """
        box = Box(np.empty(self._axes), np.empty((self._axes, self._axes)), np.empty(self._axes))
        outputs = [ffi.from_buffer("double[]", array) for array in box]
        check(self._call("box")(self._handle, *outputs))
        return box

    def locate(self, points: Rows) -> NDArray[np.uint8]:
        """Tells exactly whether each point is outside the hull, on its boundary or inside it.

        Args:
            points: One point, rows of points, or a grid of any shape with the coordinates along its last axis.

        Returns:
            A `Location` value for each point, in the shape of the grid: 0 outside, 1 on the boundary and 2 inside.
            A fresh copy, or a scalar for one point.

        Raises:
            NotFiniteError: If a coordinate is NaN or infinite.
            HullwrightError: If the points have the wrong number of coordinates.

        >>> hull = hw.hull2([[0, 0], [4, 0], [0, 4]])
        >>> hull.locate([[5, 5], [2, 2], [1, 1]]).tolist()
        [0, 1, 2]
        """
        probes = Queries(points, self._axes)
        return cast(NDArray[np.uint8], probes.answered(self._call("locate"), self._handle, np.uint8))

    def nearest(self, points: Rows) -> Nearest:
        """Finds each point's signed distance to the boundary, and a nearest point of the boundary.

        Args:
            points: One point, rows of points, or a grid of any shape with the coordinates along its last axis.

        Returns:
            A `Nearest` of `distances` and `points`, in the shape of the grid. Each array is a fresh copy.
            A distance is negative inside the hull. Its sign is exact, and its size is rounded.

        Raises:
            NotFiniteError: If a coordinate is NaN or infinite.
            HullwrightError: If the hull is empty, or the points have the wrong number of coordinates.

        >>> square = hw.hull2([[0, 0], [4, 0], [4, 4], [0, 4]])
        >>> square.nearest([[6, 2], [1, 2]]).distances.round(9).tolist()
        [2.0, -1.0]
        """
        probes = Queries(points, self._axes)
        distances = np.empty(len(probes.array))
        nearest = np.empty(probes.array.shape)
        outputs = ffi.from_buffer("double[]", distances), ffi.from_buffer("double[]", nearest)
        check(self._call("nearest")(self._handle, probes.view, *outputs))
        return Nearest(probes.shaped(distances), probes.shaped(nearest))

    def extreme(self, direction: ArrayLike) -> int:
        """Finds the vertex that lies farthest along a direction, also known as the support point.

        Args:
            direction: Two numbers for a polygon, or three for a polytope. Its length does not matter.

        Returns:
            The vertex's row in `vertices`, which is not its input row. A tie goes to the least x, then y, then z.

        Raises:
            NotFiniteError: If the direction has a NaN or an infinity.
            HullwrightError: If the hull is empty, or the direction is zero or of the wrong shape.

        >>> hull = hw.hull2([[0, 0], [4, 0], [0, 3]])
        >>> hull.vertices[hull.extreme([0, 1])].tolist()
        [0.0, 3.0]
        """
        along = vector(direction, self._axes, "a direction")
        return int(written(self._call("extreme"), self._handle, along, shape=(), dtype=np.uint32))

    @overload
    def simplify(
        self: SameHull, tolerance: float = 0, max_vertices: int | None = None, *, return_error: Literal[False] = False
    ) -> SameHull: ...

    @overload
    def simplify(
        self: SameHull, tolerance: float = 0, max_vertices: int | None = None, *, return_error: Literal[True]
    ) -> tuple[SameHull, float]: ...

    def simplify(
        self: SameHull, tolerance: float = 0, max_vertices: int | None = None, *, return_error: bool = False
    ) -> SameHull | tuple[SameHull, float]:
        """Approximates the hull from inside, by the exact hull of a few of its vertices.

        The vertices keep their indices or ids, and the result keeps the hull's dimension.

        Args:
            tolerance: How far a dropped vertex may lie from the result. A polytope's faces are also merged within it.
            max_vertices: The most vertices to keep, or None or 0 for no limit. It takes priority over the tolerance.
            return_error: Whether to return the largest distance of a dropped vertex too.

        Returns:
            A new hull of the same class or, with `return_error`, the pair `(hull, error)`.

        Raises:
            HullwrightError: If the tolerance is negative or NaN, or `max_vertices` is too small to keep the dimension.
                A polygon needs 3 vertices, and a solid 4.

        >>> hull = hw.hull2([[0, 0], [2, -0.01], [4, 0], [4, 4], [0, 4]])
        >>> simple, error = hull.simplify(0.1, return_error=True)
        >>> simple.indices.tolist(), round(error, 9)
        ([0, 2, 3, 4], 0.01)
        """
        # In C, a limit of 0 means none.
        cap = 0 if max_vertices is None else unsigned(max_vertices, "max_vertices", 63)
        out = self._pool.take()
        error = ffi.new("double *")
        check(self._call("simplify")(self._handle, tolerance, cap, out, error))
        simple = self._with_own_ids(type(self)(out))
        return (simple, float(error[0])) if return_error else simple

    def _with_own_ids(self: SameHull, part: SameHull) -> SameHull:
        """Gives a hull of some of its vertices their full ids."""
        raise NotImplementedError
