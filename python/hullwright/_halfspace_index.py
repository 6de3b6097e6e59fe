"""Halfspace queries among a polytope's vertices. Pickles name this module, so its class stays in it."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._ffi import check, ffi, lib, written
from ._inputs import pointer_to, vector
from ._memory import own
from ._options import options
from ._pickling import added_attributes
from ._polytope import Polytope, _checked, _looked_up, _made
from ._result import Ids


class HalfspaceIndex:
    """An index that quickly finds the vertices of one polytope on one side of a plane, for many planes.

    A query takes a plane (a, b, c, d), and selects exactly the vertices with `a*x + b*y + c*z + d >= 0`. That sign is
    the opposite of `Polytope.from_halfspaces`. It makes no new vertices: to slice the solid, use `Polytope.cut`.
    An index can be pickled, and is built again on loading.

    Args:
        polytope: The polytope whose vertices to index.
        seed: Seeds the random choices. It does not change which vertices are found.

    Raises:
        TypeError: If `polytope` is not a `Polytope`.

    >>> index = hw.HalfspaceIndex(hw.hull3(np.ndindex(2, 2, 2)))
    >>> index.count([0, 0, 1, -0.5])  # The vertices with z >= 0.5.
    4
    """

    def __init__(self, polytope: Polytope, *, seed: int = 0) -> None:
        out = ffi.new("hw_halfspace_index **")
        check(lib.hw_halfspace_index_build(_checked(polytope)._handle, options(seed=seed), out))
        self._handle = own(out[0], lib.hw_halfspace_index_free)
        self._polytope = polytope
        self._seed = seed

    def __reduce__(self) -> tuple[object, ...]:
        return self._unpickle, (self._polytope, self._seed), self.__getstate__()

    def __getstate__(self) -> Any:
        return added_attributes(self, own=("_handle", "_polytope", "_seed"))

    # Pickles name this method, so it stays for good. It avoids a subclass's constructor, whose arguments it lacks.
    @classmethod
    def _unpickle(cls, polytope: Polytope, seed: int) -> HalfspaceIndex:
        index = cls.__new__(cls)
        HalfspaceIndex.__init__(index, polytope, seed=seed)
        return index

    def __repr__(self) -> str:
        return f"<HalfspaceIndex: {lib.hw_halfspace_index_memory(self._handle)} bytes>"

    def hull(self, plane: ArrayLike) -> Polytope:
        """Returns the hull of the vertices in a halfspace, as a `Polytope` whose vertices keep their ids.

        Args:
            plane: The four numbers (a, b, c, d) of the halfspace `a*x + b*y + c*z + d >= 0`.

        Raises:
            NotFiniteError: If the plane has a NaN or an infinity.
            HullwrightError: If the plane does not have four numbers, or its normal is zero.

        >>> hw.HalfspaceIndex(hw.hull3(np.ndindex(2, 2, 2))).hull([0, 0, 1, -0.5])
        <Polytope: dimension 2, 4 vertices, volume 0>
        """
        return _made(
            lib.hw_halfspace_index_hull, self._handle, vector(plane, 4, "a plane"), id_table=self._polytope._id_table
        )

    def count(self, plane: ArrayLike) -> int:
        """Returns the number of vertices in a halfspace.

        Args:
            plane: The four numbers (a, b, c, d) of the halfspace `a*x + b*y + c*z + d >= 0`.

        Raises:
            NotFiniteError: If the plane has a NaN or an infinity.
            HullwrightError: If the plane does not have four numbers, or its normal is zero.

        >>> hw.HalfspaceIndex(hw.hull3(np.ndindex(2, 2, 2))).count([1, 1, 1, -3])
        1
        """
        numbers = vector(plane, 4, "a plane")
        # Without a buffer for the ids, the C function only counts them.
        return int(written(lib.hw_halfspace_index_ids, self._handle, numbers, ffi.NULL, 0, shape=(), dtype=np.uintp))

    def ids(self, plane: ArrayLike) -> Ids:
        """Returns the ids of the vertices in a halfspace, in no particular order. A fresh copy.

        Args:
            plane: The four numbers (a, b, c, d) of the halfspace `a*x + b*y + c*z + d >= 0`.

        Raises:
            NotFiniteError: If the plane has a NaN or an infinity.
            HullwrightError: If the plane does not have four numbers, or its normal is zero.

        >>> index = hw.HalfspaceIndex(hw.hull3(np.ndindex(2, 2, 2)))
        >>> sorted(index.ids([0, 0, 1, -0.5]).tolist())
        [1, 3, 5, 7]
        """
        ids = np.empty(self.count(plane), np.uint32)
        numbers = vector(plane, 4, "a plane")
        check(lib.hw_halfspace_index_ids(self._handle, numbers, pointer_to(ids), len(ids), ffi.new("size_t *")))
        return ids if self._polytope._id_table is None else _looked_up(ids, self._polytope._id_table)
