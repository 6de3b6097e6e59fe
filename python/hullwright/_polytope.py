"""Polytopes, and what a known one gives away."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._ffi import Method, Pointer, borrow, check, ffi, lib, options, own, unsigned, written
from ._inputs import Points, numbers_of, pointer_to, vector
from ._result import Result


def new_polytope() -> Pointer:
    return own(lib.hw_polytope_new(), lib.hw_polytope_free)


def _made(call: Callable[..., int], *arguments: object) -> "Polytope":
    out = new_polytope()
    check(call(*arguments, out))
    return Polytope(out)


class Polytope(Result):
    """A convex hull in space: a solid, a polygon, a segment, a point or nothing.

    A vertex has a number, its row in `vertices`, and an id, its row in the original input. Ids pass through
    `split`, `subset`, `merge` and halfspace queries, which select vertices and never cut the solid.
    """

    __slots__ = ()

    @staticmethod
    def from_mesh(points: ArrayLike, triangles: ArrayLike) -> "Polytope":
        """Takes over a closed, exactly convex mesh, wound either way, such as SciPy's points and simplices."""
        frame, corners = Points(points, 3), numbers_of(triangles, "triangles", 3)
        return _made(lib.hw_polytope_from_mesh, frame.view, pointer_to(corners), len(corners))

    def __len__(self) -> int:
        return int(lib.hw_polytope_vertex_count(self._handle))

    def __repr__(self) -> str:
        return f"<Polytope: dimension {self.dimension}, {len(self)} vertices, volume {self.volume:g}>"

    @property
    def dimension(self) -> int:
        """-1 if empty, 0 for a point, 1 for a segment, 2 if flat, 3 if solid."""
        return int(lib.hw_polytope_dimension(self._handle))

    @property
    def ids(self) -> NDArray[np.unsignedinteger[Any]]:
        """The id of each vertex."""
        return self._ids(lib.hw_polytope_ids(self._handle), len(self))

    @property
    def vertices(self) -> NDArray[np.float64]:
        """The coordinates of the corners, of shape (v, 3)."""
        return borrow(self._handle, lib.hw_polytope_vertices(self._handle), np.float64, len(self), 3)

    @property
    def triangles(self) -> NDArray[np.uint32]:
        """Vertex numbers, counter-clockwise from outside, of shape (t, 3). `ids[triangles]` gives input rows."""
        count = lib.hw_polytope_triangle_count(self._handle)
        return borrow(self._handle, lib.hw_polytope_triangles(self._handle), np.uint32, count, 3)

    @property
    def neighbors(self) -> NDArray[np.int32]:
        """The triangles across each one's edges from corner 0 to 1, 1 to 2 and 2 to 0; -1 on a flat rim."""
        return written(lib.hw_polytope_triangle_neighbors, self._handle, shape=self.triangles.shape, dtype=np.int32)

    @property
    def faces(self) -> list[NDArray[np.uint32]]:
        """The vertex numbers around each face, with coplanar triangles merged exactly."""
        return [
            self._list(lib.hw_polytope_face_vertices, face) for face in range(lib.hw_polytope_face_count(self._handle))
        ]

    @property
    def planes(self) -> NDArray[np.float64]:
        """Each face's outward unit normal and offset, rounded, of shape (f, 4)."""
        planes = np.empty((lib.hw_polytope_face_count(self._handle), 4))
        start = ffi.cast("double *", planes.ctypes.data)
        for face in range(len(planes)):
            check(lib.hw_polytope_face_plane(self._handle, face, start + 4 * face))
        return planes

    @property
    def volume(self) -> float:
        """The volume; 0 unless solid."""
        return float(lib.hw_polytope_volume(self._handle))

    @property
    def area(self) -> float:
        """The surface area. A flat polytope counts once."""
        return float(lib.hw_polytope_area(self._handle))

    @property
    def centroid(self) -> NDArray[np.float64]:
        """The centre of mass. An empty polytope has none, and raises."""
        return written(lib.hw_polytope_centroid, self._handle, shape=(3,), dtype=np.float64)

    def vertex_neighbors(self, vertex: int) -> NDArray[np.uint32]:
        """The vertices joined to this one by an edge between two faces."""
        return self._list(lib.hw_polytope_vertex_neighbors, unsigned(vertex, "vertex"))

    def locate(self, points: ArrayLike) -> NDArray[np.uint8]:
        """The exact `Location` of each point."""
        probes = Points(points, 3)
        return written(lib.hw_polytope_locate, self._handle, probes.view, shape=(len(probes.array),), dtype=np.uint8)

    def extreme(self, direction: ArrayLike) -> int:
        """The number of the vertex farthest along a direction; of several, the least."""
        along = vector(direction, 3, "a direction")
        return int(written(lib.hw_polytope_extreme, self._handle, along, shape=(), dtype=np.uint32))

    def validate(self) -> None:
        """Checks exactly all that a polytope promises about itself, and raises if it finds a fault."""
        check(lib.hw_polytope_validate(self._handle))

    def split(
        self, colors: ArrayLike, count: int | None = None, *, method: Method = "auto", threads: int = 1, seed: int = 0
    ) -> list["Polytope"]:
        """The hull of each colour's vertices, given an integer or a bool for each vertex number.

        `count` is the number of colours: by default 2 for bools, and otherwise one more than the largest.
        """
        given = np.asarray(colors)
        values = numbers_of(given.view(np.uint8) if given.dtype == bool else given, "colors")
        if count is None:
            count = 2 if given.dtype == bool else int(values.max(initial=0)) + 1
        parts = [new_polytope() for _ in range(unsigned(count, "count", 31))]
        settings = options(method, threads, seed)
        check(lib.hw_polytope_split(self._handle, pointer_to(values), len(values), settings, parts, len(parts)))
        return [Polytope(part) for part in parts]

    def subset(self, vertices: ArrayLike, *, method: Method = "auto", seed: int = 0) -> "Polytope":
        """The hull of the vertices with these numbers."""
        chosen = numbers_of(vertices, "vertices")
        return _made(lib.hw_polytope_subset, self._handle, pointer_to(chosen), len(chosen), options(method, seed=seed))

    def _list(self, call: Callable[..., int], number: int) -> NDArray[np.uint32]:
        start, count = ffi.new("uint32_t **"), ffi.new("size_t *")
        check(call(self._handle, number, start, count))
        return borrow(self._handle, start[0], np.uint32, count[0])


class HalfspaceIndex:
    """Finds the vertices of a polytope with `a*x + b*y + c*z + d >= 0`, for a plane given as (a, b, c, d)."""

    def __init__(self, polytope: Polytope, *, seed: int = 0) -> None:
        out = ffi.new("hw_halfspace_index **")
        check(lib.hw_halfspace_index_build(_handle_of(polytope), options(seed=seed), out))
        self._handle = own(out[0], lib.hw_halfspace_index_free)

    def __repr__(self) -> str:
        return f"<HalfspaceIndex: {lib.hw_halfspace_index_memory(self._handle)} bytes>"

    def hull(self, plane: ArrayLike) -> Polytope:
        """The hull of the vertices in the halfspace."""
        return _made(lib.hw_halfspace_index_hull, self._handle, vector(plane, 4, "a plane"))

    def count(self, plane: ArrayLike) -> int:
        """How many vertices lie in the halfspace."""
        numbers = vector(plane, 4, "a plane")
        return int(written(lib.hw_halfspace_index_ids, self._handle, numbers, ffi.NULL, 0, shape=(), dtype=np.uintp))

    def ids(self, plane: ArrayLike) -> NDArray[np.uint32]:
        """Their ids, in no particular order."""
        ids, numbers = np.empty(self.count(plane), np.uint32), vector(plane, 4, "a plane")
        check(lib.hw_halfspace_index_ids(self._handle, numbers, pointer_to(ids), len(ids), ffi.new("size_t *")))
        return ids


def _handle_of(polytope: Polytope) -> Pointer:
    if not isinstance(polytope, Polytope):
        raise TypeError(f"expected a Polytope, not {type(polytope).__name__}")
    return polytope._handle


def hull3(points: ArrayLike, *, threads: int = 1, seed: int = 0) -> Polytope:
    """The exact convex hull of points of shape (n, 3). Flat input gives a flat polytope."""
    frame = Points(points, 3)
    return _made(lib.hw_hull3, frame.view, options("auto", threads, seed))


def merge(parts: Iterable[Polytope], *, seed: int = 0) -> Polytope:
    """The hull of all the parts' vertices. Each keeps its id, so ids from different inputs may repeat."""
    handles = [_handle_of(part) for part in parts]
    return _made(lib.hw_polytope_merge, handles, len(handles), options(seed=seed))
