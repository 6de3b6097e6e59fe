"""3D hulls, and the hulls that are derived from them. Pickles name this module, so its classes stay in it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Literal, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._convert import as_array
from ._drawing import MAX_DRAWN, draw_polytope
from ._errors import HullwrightError
from ._ffi import Pointer, check, ffi, lib, written
from ._inputs import Points, Rows, numbers_of, planes_of, pointer_to, vector
from ._memory import Pool, borrow
from ._options import options, unsigned
from ._result import Hull, Ids

polytopes = Pool("polytope", spares=0)

NO_ID: int = lib.HW_NO_ID
"""The id of a vertex that cutting or intersecting has made."""


def _made(call: Callable[..., int], *arguments: object, id_table: Ids | None = None) -> Polytope:
    """The polytope that a C function fills through its last argument."""
    out = polytopes.take()
    check(call(*arguments, out))
    return Polytope(out)._through(id_table)


class Polytope(Hull):
    """A 3D convex hull, as `hull3` returns it. It may also be a flat polygon, a segment, a single point or empty.

    >>> points = [[0.5, 0.5, 0.5], [0, 0, 0], [3, 0, 0], [0, 3, 0], [0, 0, 4]]
    >>> hull = hw.hull3(points)
    >>> len(hull), sorted(hull.ids.tolist()), hull.volume
    (4, [1, 2, 3, 4], 6.0)

    Vertices:        vertices, ids, vertex_neighbors. `len(polytope)` is their count, called v below.
    Triangles (t):   triangles, neighbors, triangle_faces
    Faces (f):       faces, face_loops, planes
    Measures:        dimension, volume, area, centroid, inertia, box
    Queries:         locate, nearest, extreme, validate
    Select vertices: split, subset, simplify
    Cut the solid:   cut, intersect
    Other sources:   from_mesh, from_halfspaces
    Storage:         save, load, and pickling

    Each vertex has a number and an id. Its number is its row in `vertices`, and is what `triangles`, `faces`, `split`
    and `subset` use. Its id is its row in the original input, and stays the same in every hull derived from this one.
    `cut`, `intersect` and `from_halfspaces` make new vertices, which are rounded and have the id `NO_ID`, 2**32 - 1.
    """

    __slots__ = ("_id_table",)
    _kind = "polytope"
    _pool = polytopes
    _axes = 3

    def __init__(self, handle: Pointer = None, *args: object, **kwargs: object) -> None:
        """For the package's own use. Get a polytope from `hull3`, `from_mesh`, `from_halfspaces` or `load`."""
        super().__init__(handle)
        # For ids too wide for the handle, which then holds positions in this table. Parts share their parent's.
        self._id_table: Ids | None = None

    @staticmethod
    def from_mesh(points: Rows, triangles: ArrayLike) -> Polytope:
        """Makes a polytope from a closed, exactly convex triangle mesh, such as another library's hull.

        Args:
            points: The mesh's points, of shape (n, 3). Unused ones are ignored, and equal ones are joined.
            triangles: Three rows of `points` for each triangle, in either winding order, like SciPy's `simplices`.

        Returns:
            A `Polytope` whose ids are rows of `points`. Vertices that are not corners are dropped.

        Raises:
            NotFiniteError: If a point of the mesh has a NaN or an infinity.
            HullwrightError: If a shape or an index is wrong, or the mesh is open or not exactly convex.
                For a mesh that is only nearly convex, use `hull3(points)`.
            TypeError: If the points are not numbers, or the triangles are not integers.

        >>> points = [[0, 0, 0], [3, 0, 0], [0, 3, 0], [0, 0, 4]]
        >>> hw.Polytope.from_mesh(points, [[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]]).volume
        6.0
        """
        frame = Points(points, 3)
        corners = numbers_of(triangles, "triangles", 3)
        return _made(lib.hw_polytope_from_mesh, frame.view, pointer_to(corners), len(corners))

    @overload
    @staticmethod
    def from_halfspaces(planes: Rows, *, return_used: Literal[False] = False, seed: int = 0) -> Polytope: ...

    @overload
    @staticmethod
    def from_halfspaces(
        planes: Rows, *, return_used: Literal[True], seed: int = 0
    ) -> tuple[Polytope, NDArray[np.bool_]]: ...

    @staticmethod
    def from_halfspaces(
        planes: Rows, *, return_used: bool = False, seed: int = 0
    ) -> Polytope | tuple[Polytope, NDArray[np.bool_]]:
        """Intersects 3D halfspaces. No interior point is needed. `PolytopeND.from_halfspaces` takes any dimension.

        Args:
            planes: A row (a, b, c, d) for each halfspace `a*x + b*y + c*z + d <= 0`. That is the sign convention of
                `Polytope.planes`, and the opposite of that of `HalfspaceIndex`.
            return_used: Whether to also return a mask of the planes that contain a face. It is a fresh copy.
            seed: Seeds the random choices. The geometry does not depend on it.

        Returns:
            A `Polytope` or, with `return_used`, the pair `(polytope, mask)`. The polytope may be flat or empty.
            Its vertices are the true corners rounded to the nearest doubles, and have the id `NO_ID`.

        Raises:
            UnboundedError: If the intersection is unbounded.
            NotFiniteError: If a plane has a NaN or an infinity.
            HullwrightError: If the shape is not (n, 4), a normal is zero, or a corner is beyond the range of doubles.

        >>> planes = [[-1, 0, 0, 0], [0, -1, 0, 0], [0, 0, -1, 0], [1, 1, 1, -6], [1, 0, 0, -99]]
        >>> solid, is_used = hw.Polytope.from_halfspaces(planes, return_used=True)
        >>> solid.volume, is_used.tolist()
        (36.0, [True, True, True, True, False])
        """
        rows = planes_of(planes)
        out = polytopes.take()
        is_used = np.empty(len(rows) if return_used else 0, bool)
        flags = ffi.from_buffer("bool[]", is_used) if return_used else ffi.NULL
        numbers = ffi.from_buffer("double[]", rows)
        check(lib.hw_polytope_from_halfspaces(numbers, len(rows), options(seed=seed), out, flags))
        return (Polytope(out), is_used) if return_used else Polytope(out)

    def __len__(self) -> int:
        return int(lib.hw_polytope_vertex_count(self._handle))

    def __repr__(self) -> str:
        return f"<Polytope: dimension {self.dimension}, {len(self)} vertices, volume {self.volume:g}>"

    def _repr_svg_(self) -> str:
        return self._drawn(repr(self))

    def _drawn(self, title: str) -> str:
        shown = self.simplify(max_vertices=MAX_DRAWN) if len(self) > MAX_DRAWN else self
        return draw_polytope(title, shown.vertices, shown.faces, shown.planes[:, :3], len(self))

    @property
    def dimension(self) -> int:
        """3 for a solid, 2 for a flat polygon, 1 for a segment, 0 for a point and -1 if empty.

        >>> hw.hull3([[0, 0, 5], [1, 0, 5], [0, 1, 5]]).dimension
        2
        """
        return int(lib.hw_polytope_dimension(self._handle))

    @property
    def ids(self) -> Ids:
        """Each vertex's row in the original input, or `NO_ID` if cutting made it, of shape (v,). A read-only view.

        The type is uint32, or uint64 in a result of an accumulator or of `hullwright.dask`.

        >>> points = np.random.default_rng(0).normal(size=(100, 3))
        >>> hull = hw.hull3(points)
        >>> np.array_equal(points[hull.ids], hull.vertices)
        True
        """
        return self._ids(lib.hw_polytope_ids(self._handle), lib.hw_polytope_vertex_count(self._handle))

    @property
    def vertices(self) -> NDArray[np.float64]:
        """The coordinates of the vertices, of shape (v, 3). A read-only view.

        Only corners are vertices. Those of a flat polytope come in order around it.

        >>> sorted(hw.hull3([[0, 0, 0], [1, 1, 1], [2, 2, 2]]).vertices.tolist())
        [[0.0, 0.0, 0.0], [2.0, 2.0, 2.0]]
        """
        count = lib.hw_polytope_vertex_count(self._handle)
        return borrow(self._handle, lib.hw_polytope_vertices(self._handle), "=f8", count, 3)

    @property
    def triangles(self) -> NDArray[np.uint32]:
        """The vertex numbers of each triangle, counter-clockwise from outside, of shape (t, 3). A read-only view.

        They are rows of `vertices`, and not of the input. `ids[triangles]` gives input rows.

        >>> cube = hw.hull3(np.ndindex(2, 2, 2))
        >>> cube.vertices[cube.triangles].shape
        (12, 3, 3)
        """
        count = lib.hw_polytope_triangle_count(self._handle)
        return borrow(self._handle, lib.hw_polytope_triangles(self._handle), "=u4", count, 3)

    @property
    def neighbors(self) -> NDArray[np.int32]:
        """The three triangles next to each triangle, of shape (t, 3). A fresh copy.

        The columns are for the edges from corner 0 to 1, 1 to 2 and 2 to 0. A flat polytope's outer edges have -1.

        >>> tetrahedron = hw.hull3([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]])
        >>> sorted(tetrahedron.neighbors[0].tolist())
        [1, 2, 3]
        """
        count = lib.hw_polytope_triangle_count(self._handle)
        return written(lib.hw_polytope_triangle_neighbors, self._handle, shape=(count, 3), dtype=np.int32)

    @property
    def faces(self) -> list[NDArray[np.uint32]]:
        """The vertex numbers around each face, counter-clockwise from outside. Each array is a read-only view.

        A face is a polygon of exactly coplanar triangles. After `simplify`, they are coplanar within its tolerance.

        >>> cube = hw.hull3(np.ndindex(2, 2, 2))
        >>> [len(face) for face in cube.faces]
        [4, 4, 4, 4, 4, 4]
        """
        vertices, starts = self.face_loops
        return [vertices[start:end] for start, end in pairwise(starts.tolist())]

    @property
    def face_loops(self) -> tuple[NDArray[np.uint32], NDArray[np.uint32]]:
        """All of `faces` as two flat arrays, `(numbers, starts)`. Each is a read-only view.

        Face i is `numbers[starts[i] : starts[i + 1]]`. This is faster than `faces` when there are many.

        >>> numbers, starts = hw.hull3(np.ndindex(2, 2, 2)).face_loops
        >>> starts.tolist()
        [0, 4, 8, 12, 16, 20, 24]
        """
        numbers = ffi.new("uint32_t **")
        starts = ffi.new("uint32_t **")
        count = ffi.new("size_t *")
        check(lib.hw_polytope_face_loops(self._handle, numbers, starts, count))
        face_count = count[0]
        # The last offset ends the last face, so it is the length of `numbers`.
        length = starts[0][face_count]
        return borrow(self._handle, numbers[0], "=u4", length), borrow(self._handle, starts[0], "=u4", face_count + 1)

    @property
    def planes(self) -> NDArray[np.float64]:
        """A rounded row (a, b, c, d) for each face, of shape (f, 4). A fresh copy.

        (a, b, c) is the outward unit normal, and `a*x + b*y + c*z + d` is the signed distance from the face's plane.

        >>> planes = hw.hull3(np.ndindex(2, 2, 2)).planes
        >>> planes[:, 3] -= 0.5  # Move every face of the unit cube outwards.
        >>> hw.Polytope.from_halfspaces(planes).volume
        8.0
        """
        return self._planes(lib.hw_polytope_face_planes, 3)

    @property
    def triangle_faces(self) -> NDArray[np.uint32]:
        """The face that each triangle lies in, of shape (t,). A read-only view.

        >>> cube = hw.hull3(np.ndindex(2, 2, 2))
        >>> cube.planes[cube.triangle_faces].shape  # A plane for each triangle.
        (12, 4)
        """
        return self._list(lib.hw_polytope_triangle_faces)

    @property
    def volume(self) -> float:
        """The volume, which is 0 unless the polytope is a solid.

        >>> hw.hull3([[0, 0, 0], [3, 0, 0], [0, 3, 0], [0, 0, 4]]).volume
        6.0
        """
        return float(lib.hw_polytope_volume(self._handle))

    @property
    def area(self) -> float:
        """The surface area. A flat polytope counts one side only.

        >>> hw.hull3(np.ndindex(2, 2, 2)).area
        6.0
        """
        return float(lib.hw_polytope_area(self._handle))

    @property
    def inertia(self) -> NDArray[np.float64]:
        """The inertia tensor about the centroid at density 1, of shape (3, 3); zeros unless solid. A fresh copy.

        >>> hw.hull3(np.ndindex(2, 2, 2)).inertia.diagonal().round(4).tolist()
        [0.1667, 0.1667, 0.1667]
        """
        return written(lib.hw_polytope_inertia, self._handle, shape=(3, 3), dtype=np.float64)

    def vertex_neighbors(self, vertex: int) -> NDArray[np.uint32]:
        """Finds the vertices that share an edge with one vertex. Diagonals inside a flat face are not edges.

        Args:
            vertex: A vertex number, which is a row of `vertices`.

        Returns:
            Their vertex numbers, counter-clockwise from outside. A read-only view.

        Raises:
            HullwrightError: If there is no such vertex.

        >>> len(hw.hull3(np.ndindex(2, 2, 2)).vertex_neighbors(0))
        3
        """
        return self._list(lib.hw_polytope_vertex_neighbors, unsigned(vertex, "vertex"))

    def validate(self) -> None:
        """Checks exactly that the polytope is closed, convex and wound outward, and returns None.

        It also checks that every vertex is a corner, and that no triangle has zero area.

        Raises:
            HullwrightError: If a check fails, which would be a bug in this library.

        >>> hw.hull3(np.ndindex(2, 2, 2)).validate()
        """
        check(lib.hw_polytope_validate(self._handle))

    def split(
        self,
        colors: ArrayLike,
        count: int | None = None,
        *,
        method: Literal["auto", "peel", "random_colors", "any_colors"] = "auto",
        threads: int = 1,
        seed: int = 0,
    ) -> list[Polytope]:
        """Divides the vertices into groups by colour, and computes the hull of each group.

        This selects vertices and makes no new ones. To slice the solid with a plane, use `cut`.

        Args:
            colors: An integer from 0 up, or a bool, for each row of `vertices`. If you have a colour for each input
                point, pass `yours[polytope.ids]`.
            count: The number of colours. By default it is 2 for bools, and otherwise one more than the largest colour.
            method: The algorithm. "auto" picks a fast one, and the others are Chazelle and Mulzer's.
                All give the same hulls.
            threads: The most threads to use, or 0 for one per core. The result does not depend on it.
            seed: Seeds the random choices. The geometry does not depend on it.

        Returns:
            A list of `count` polytopes, indexed by colour. An unused colour has an empty one. Vertices keep their ids.

        Raises:
            HullwrightError: If there is not one colour per vertex, a colour is negative or not below `count`, or the
                method is not one of those listed.
            TypeError: If the colours are neither integers nor bools.

        >>> cube = hw.hull3(np.ndindex(2, 2, 2))
        >>> bottom, top = cube.split(cube.vertices[:, 2] > 0.5)
        >>> top.dimension, sorted(top.ids.tolist())
        (2, [1, 3, 5, 7])
        """
        given = as_array(colors, "colors")
        values = numbers_of(given.view(np.uint8) if given.dtype == bool else given, "colors")
        if count is None:
            count = 2 if given.dtype == bool else int(values.max(initial=0)) + 1
        count = unsigned(count, "count", 31)
        settings = options(method, threads, seed)
        if count <= len(values):
            return self._split(values, count, settings)
        if values.size and values.max() >= count:
            raise HullwrightError(f"colors[{values.argmax()}] is {values.max()}, but there are {count} colours")
        # Colours may be sparse labels, and a handle for each unused one could exhaust memory.
        used, ranks = np.unique(values, return_inverse=True)
        # So split by each colour's rank among those in use. One extra rank gives an empty part for all the others.
        *parts, empty = self._split(ranks.astype(np.uint32), len(used) + 1, settings)
        spread = [empty] * count
        for color, part in zip(used, parts, strict=True):
            spread[color] = part
        return spread

    def subset(
        self, vertices: ArrayLike, *, method: Literal["auto", "peel", "trace"] = "auto", seed: int = 0
    ) -> Polytope:
        """Computes the hull of some of the vertices.

        Args:
            vertices: Their numbers, which are rows of `Polytope.vertices`, in any order. Repeats are ignored.
            method: The algorithm. "auto" picks a fast one, and the others are Chazelle and Mulzer's.
                All give the same hull.
            seed: Seeds the random choices. The geometry does not depend on it.

        Returns:
            A new `Polytope`. Its vertices keep their ids, and get new numbers.

        Raises:
            HullwrightError: If there is no such vertex, or the method is not one of those listed.
            TypeError: If the numbers are not integers. Convert a mask with `np.flatnonzero`.

        >>> cube = hw.hull3(np.ndindex(2, 2, 2))
        >>> corner = cube.subset(np.flatnonzero(cube.vertices.sum(axis=1) <= 1))
        >>> sorted(corner.ids.tolist())
        [0, 1, 2, 4]
        """
        chosen = numbers_of(vertices, "vertices")
        return _made(
            lib.hw_polytope_subset,
            self._handle,
            pointer_to(chosen),
            len(chosen),
            options(method, seed=seed),
            id_table=self._id_table,
        )

    def cut(self, plane: ArrayLike) -> tuple[Polytope, Polytope]:
        """Slices the polytope in two with a plane.

        Args:
            plane: The four numbers (a, b, c, d) of the plane `a*x + b*y + c*z + d == 0`.

        Returns:
            The polytopes `(above, below)`, where that sum is `>= 0` and `<= 0`. Either may be flat or empty.
            New vertices are rounded to the nearest doubles, and have the id `NO_ID`.

        Raises:
            NotFiniteError: If the plane has a NaN or an infinity.
            HullwrightError: If the plane does not have four numbers, or its normal is zero.

        >>> above, below = hw.hull3(np.ndindex(2, 2, 2)).cut([0, 0, 1, -0.25])
        >>> above.volume, below.volume
        (0.75, 0.25)
        """
        above = polytopes.take()
        below = polytopes.take()
        check(lib.hw_polytope_cut(self._handle, vector(plane, 4, "a plane"), above, below))
        return Polytope(above)._through(self._id_table), Polytope(below)._through(self._id_table)

    def intersect(self, other: Polytope, *, seed: int = 0) -> Polytope:
        """Computes the intersection with another polytope, from their exact faces and not their rounded `planes`.

        Args:
            other: The other polytope.
            seed: Seeds the random choices. The geometry does not depend on it.

        Returns:
            A new `Polytope`, which may be flat or empty. Vertices of this polytope keep their ids. All others have the
            id `NO_ID`, and new ones are rounded to the nearest doubles.

        Raises:
            TypeError: If `other` is not a `Polytope`.

        >>> cube = hw.hull3(np.ndindex(2, 2, 2))
        >>> cube.intersect(hw.hull3(cube.vertices + 0.5)).volume
        0.125
        """
        second = _checked(other)._handle
        settings = options(seed=seed)
        return _made(lib.hw_polytope_intersect, self._handle, second, settings, id_table=self._id_table)

    def _split(self, colors: NDArray[np.uint32], count: int, settings: Pointer) -> list[Polytope]:
        parts = [polytopes.take() for _ in range(count)]
        check(lib.hw_polytope_split(self._handle, pointer_to(colors), len(colors), settings, parts, count))
        return [Polytope(part)._through(self._id_table) for part in parts]

    def _with_own_ids(self, part: Polytope) -> Polytope:
        return part._through(self._id_table)

    def _through(self, id_table: Ids | None) -> Polytope:
        """Treats the handle's ids as positions in a table of 64-bit ids, if there is one. Returns `self`."""
        if id_table is not None:
            self._id_table = id_table
            super()._labelled(_looked_up(self.ids, id_table))
        return self

    def _labelled(self, full_ids: Ids) -> Polytope:
        """Also rebuilds the id table if the ids differ from the handle's, as they do after unpickling."""
        if np.array_equal(self.ids, full_ids):
            return super()._labelled(full_ids)
        # The handle's ids are positions in the table, so each full id goes back to its position.
        has_id = self.ids != NO_ID
        id_table = np.zeros(int(self.ids[has_id].max(initial=0)) + 1, np.uint64)
        id_table[self.ids[has_id]] = full_ids[has_id]
        return self._through(id_table)

    def _has_wide_ids(self) -> bool:
        return self._id_table is not None

    def _list(self, call: Callable[..., int], *which: int) -> NDArray[np.uint32]:
        """A read-only view of a list that the handle owns, from a C function that gives its start and length."""
        start, count = self._computed(call, "uint32_t **", *which)
        return borrow(self._handle, start, "=u4", count)


def _looked_up(ids: Ids, id_table: Ids) -> Ids:
    """The table's entry for each id. `NO_ID` stays, and "clip" keeps it from being out of range."""
    return np.where(ids == NO_ID, ids, id_table.take(ids, mode="clip"))


def _checked(polytope: Polytope) -> Polytope:
    if not isinstance(polytope, Polytope):
        raise TypeError(f"expected a Polytope, not {type(polytope).__name__}: hullwright.hull3(points) makes one")
    return polytope


def hull3(points: Rows, *, skip_nan: bool = False, threads: int = 1, seed: int = 0) -> Polytope:
    """Computes the exact convex hull of 3D points.

    Args:
        points: An array, list or table of shape (n, 3). `help(hullwright)` lists the other forms.
        skip_nan: Whether to leave out rows that have a NaN or a null. The other rows keep their numbers.
        threads: The most threads to use, or 0 for one per core. The result does not depend on it.
        seed: Seeds the random choices. The geometry does not depend on it.

    Returns:
        A `Polytope`. Coplanar points give a flat one. Of equal points, the first is the vertex.

    Raises:
        NotFiniteError: If a coordinate is infinite, or is NaN without `skip_nan`.
        HullwrightError: If the shape or an option is wrong, or a double cannot hold a coordinate exactly.
        TypeError: If the points are not numbers.

    >>> grid = [[x, y, z] for x in range(3) for y in range(3) for z in range(3)]
    >>> hw.hull3(grid)
    <Polytope: dimension 3, 8 vertices, volume 8>
    """
    frame = Points(points, 3, general="hull")
    return _made(lib.hw_hull3, frame.view, options("auto", threads, seed, skip_nan=skip_nan))


def merge(parts: Iterable[Polytope], *, seed: int = 0) -> Polytope:
    """Computes the convex hull of several polytopes.

    Args:
        parts: The polytopes. They may be apart, overlapping or nested.
        seed: Seeds the random choices. The geometry does not depend on it.

    Returns:
        A new `Polytope`. Each vertex keeps its id, and equal vertices take the lowest of theirs. If the parts were
        built from different inputs, two vertices may therefore have the same id.

    Raises:
        TypeError: If a part is not a `Polytope`.

    >>> cube = hw.hull3(np.ndindex(2, 2, 2))
    >>> hw.merge([cube, hw.hull3(cube.vertices + [2, 0, 0])]).volume
    3.0
    """
    parts = [_checked(part) for part in parts]
    # Positions in different id tables cannot be mixed in one handle, so such parts are merged from their vertices.
    if any(part._id_table is not None for part in parts):
        vertices = np.concatenate([part.vertices for part in parts])
        ids = np.concatenate([part.ids for part in parts])
        return hull_with_ids(vertices, ids, seed)
    return _made(lib.hw_polytope_merge, [part._handle for part in parts], len(parts), options(seed=seed))


def hull_with_ids(points: NDArray[np.float64], ids: Ids, seed: int = 0) -> Polytope:
    """The hull of points that have the given ids, which may need 64 bits.

    Of equal points `hull3` keeps the first. Sorting by id makes that the one with the lowest id.
    """
    order = np.argsort(ids, kind="stable")
    return hull3(points[order], seed=seed)._through(ids[order])
