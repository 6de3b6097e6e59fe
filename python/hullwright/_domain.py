"""The region that Voronoi cells fill. Pickles name this module, so its class stays in it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeVar

from numpy.typing import ArrayLike, NDArray

from ._convert import as_array
from ._errors import HullwrightError
from ._ffi import Pointer, check, ffi, lib
from ._inputs import vector
from ._memory import own
from ._options import axis_flags
from ._pickling import added_attributes
from ._polygon import Polygon
from ._polytope import Polytope

Self = TypeVar("Self", bound="Domain")

_DIMENSIONS = (2, 3)


class Domain:
    """A box or a lattice for Voronoi cells to fill. To fill a `Polygon` or a `Polytope`, pass that itself.

    A domain never changes, so threads may share it. If your box changes in each frame, make a domain for each.

    >>> channel = hw.Domain.box([0, 0], [4, 1], periodic=(True, False))
    >>> hw.voronoi2([[1, 0.5], [2, 0.5]], channel).volumes.tolist()
    [2.0, 2.0]

    Making one: box, lattice
    Storage:    pickling
    """

    __slots__ = ("_arguments", "_handle", "_maker")
    _handle: Pointer
    # The name and the checked arguments of the class method that made it. They are all that a pickle holds.
    _maker: str
    _arguments: tuple[object, ...]

    def __init__(self, *args: object, **kwargs: object) -> None:
        """Raises `TypeError`. Get a domain from `box` or `lattice`."""
        raise TypeError("a Domain is not constructed directly: call Domain.box(low, high) or Domain.lattice(vectors)")

    def __repr__(self) -> str:
        return f"Domain.{self._maker}({', '.join(map(repr, self._arguments))})"

    def __reduce__(self) -> tuple[object, ...]:
        return getattr(type(self), self._maker), self._arguments, self.__getstate__()

    def __getstate__(self) -> object:
        return added_attributes(self, Domain.__slots__)

    @classmethod
    def box(cls: type[Self], low: ArrayLike, high: ArrayLike, periodic: bool | Sequence[bool] = False) -> Self:
        """Returns a box whose sides are parallel to the axes. Each axis has two walls, or is periodic.

        Axis k has wall 2k at `low[k]` and wall 2k + 1 at `high[k]`, or else the period `high[k] - low[k]`, rounded.

        Args:
            low: The least coordinate on each of 2 or 3 axes.
            high: The greatest coordinate on each axis.
            periodic: Whether an axis is periodic: one bool for all axes, or one for each.

        Raises:
            NotFiniteError: If a bound or a period is NaN or infinite.
            HullwrightError: If the box is inverted or flat, or a shape is wrong.
            TypeError: If the bounds are not numbers, or `periodic` does not hold bools.

        >>> hw.Domain.box([0, 0], [4, 1], periodic=True)
        Domain.box([0.0, 0.0], [4.0, 1.0], [True, True])
        """
        low = _per_axis(low, "a low corner of 2 or 3 numbers")
        dimension = len(low)
        corners = vector(low, dimension, "a low corner"), vector(high, dimension, "a high corner")
        flags = axis_flags(periodic, dimension, "periodic", "True for a periodic axis and False for one with walls")
        periodic_axes = sum(flag << axis for axis, flag in enumerate(flags))
        domain = cls._unset("box", *corners, flags)
        check(lib.hw_domain_set_box(domain._handle, dimension, *corners, periodic_axes))
        return domain

    @classmethod
    def lattice(cls: type[Self], vectors: ArrayLike) -> Self:
        """Returns a domain that is periodic along each of the vectors, however skewed they are. It has no walls.

        Args:
            vectors: A matrix of shape (2, 2) or (3, 3), with a vector in each row.

        Raises:
            NotFiniteError: If a value is NaN or infinite.
            HullwrightError: If the shape is wrong, or the vectors are linearly dependent. Also if they are so skewed
                that a point's nearest images are more than 2**28 vectors away, or in 3D about 2**26.
            TypeError: If the values are not numbers.

        >>> sheared = hw.Domain.lattice([[4, 0], [2, 4]])
        >>> hw.voronoi2([[0, 0]], sheared).volumes.tolist()
        [16.0]
        """
        matrix = _per_axis(vectors, "vectors of shape (2, 2) or (3, 3)")
        rows = [vector(row, len(matrix), "a lattice vector") for row in matrix]
        domain = cls._unset("lattice", rows)
        check(lib.hw_domain_set_lattice(domain._handle, len(rows), [value for row in rows for value in row]))
        return domain

    @classmethod
    def _unset(cls: type[Self], maker: str, *arguments: object) -> Self:
        domain = cls.__new__(cls)
        domain._handle = _new_handle()
        domain._maker = maker
        domain._arguments = arguments
        return domain


def domain_handle(domain: Domain | Polygon | Polytope | None) -> Pointer:
    """The `hw_domain` for a call's argument, or NULL for the bounding box of the points."""
    if isinstance(domain, Domain):
        return domain._handle
    if domain is None:
        return ffi.NULL
    if not isinstance(domain, Polygon | Polytope):
        remedy = "call Domain.box(low, high), Domain.lattice(vectors), hullwright.hull2(corners) or hull3(corners)"
        kind = f"{type(domain).__module__}.{type(domain).__name__}".removeprefix("builtins.")
        raise TypeError(f"expected a Domain, a hullwright.Polygon or a Polytope as the domain, not {kind}: {remedy}")
    handle = _new_handle()
    set_walls = lib.hw_domain_set_polygon if isinstance(domain, Polygon) else lib.hw_domain_set_polytope
    check(set_walls(handle, domain._handle))
    return handle


def _per_axis(values: ArrayLike, expected: str) -> Sequence[Any] | NDArray[Any]:
    """The items of an argument that has one for each axis, which tells the dimension. They are not checked yet."""
    if isinstance(values, list | tuple) and len(values) in _DIMENSIONS:
        return values
    array = as_array(values, "parts of a domain")
    if array.ndim == 0 or len(array) not in _DIMENSIONS:
        raise HullwrightError(f"expected {expected}, not the shape {array.shape}")
    return array


def _new_handle() -> Pointer:
    return own(lib.hw_domain_new(), lib.hw_domain_free)
