"""The attributes of `hullwright.spatial.ConvexHull`. src/scipy computes them, and explains how."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._errors import NotFiniteError
from ._ffi import Pointer, check, ffi, lib
from ._polygon import Polygon
from ._polytope import Polytope
from ._qhull_options import QhullOptions

_VIEW, _DOUBLES = ffi.typeof("hw_private_scipy_hull_view *"), ffi.typeof("double[]")
_INTEGER, _DOUBLE = np.dtype(np.int32), np.dtype(np.float64)


class Attributes(NamedTuple):
    """`entries` holds SciPy's attributes by name, unless the exact hull's `dimension` is too low to have facets."""

    dimension: int
    is_nearly_flat: bool
    entries: dict[str, Any]


def of_points(points: NDArray[np.float64], options: QhullOptions, rows: NDArray[Any] | None = None) -> Attributes:
    """For contiguous points. If they are only some of the input, `rows` says which."""
    eye = None
    if options.viewpoint is not None:
        eye, rows = points[options.viewpoint], np.delete(np.arange(len(points)), options.viewpoint)
        if not np.isfinite(eye).all():
            raise NotFiniteError(f"point {options.viewpoint} is not finite")
        points = points[rows]
    elif not points.flags.aligned:
        points = points.copy()

    count, width = points.shape
    view = ffi.new(_VIEW)
    try:
        flags = options.scale_axes, options.keep_coplanar, options.keep_inside
        check(lib.hw_private_scipy_hull(ffi.from_buffer(_DOUBLES, points), count, width, view, *flags))
        entries = _copied_entries(view, width) if view.facet_count else {}
    finally:
        lib.hw_private_scipy_hull_free(view.owner)

    if entries and rows is not None:
        _renumber(entries, rows.astype(np.int32))
    if entries and eye is not None:
        # As in Qhull, a point does not see a facet in whose plane it lies.
        is_seen = entries["equations"] @ np.append(eye, 1) > _tolerances(entries, view.tolerance, options)
        entries["good"] = is_seen if options.good_if_seen else ~is_seen
        entries["min_bound"] = np.minimum(entries["min_bound"], eye)
        entries["max_bound"] = np.maximum(entries["max_bound"], eye)
    return Attributes(view.dimension, bool(view.is_nearly_flat), entries)


def _copied_entries(view: Pointer, width: int) -> dict[str, Any]:
    facets, corners, others = view.facet_count, view.vertex_count, view.coplanar_count
    bounds = _copied(view.bounds, (2, width), 2 * width, _DOUBLE)
    return {
        "vertices": _copied(view.vertices, (corners,), corners, _INTEGER),
        "simplices": _copied(view.simplices, (facets, width), facets * width, _INTEGER),
        "neighbors": _copied(view.neighbors, (facets, width), facets * width, _INTEGER),
        "equations": _copied(view.equations, (facets, width + 1), facets * (width + 1), _DOUBLE),
        "coplanar": _copied(view.coplanar, (others, 3), 3 * others, _INTEGER) if others else np.empty((0, 3), _INTEGER),
        "good": None,
        "area": view.area,
        "volume": view.volume,
        "min_bound": bounds[0],
        "max_bound": bounds[1],
        "nsimplex": facets,
    }


def _copied(start: Pointer, shape: tuple[int, ...], size: int, dtype: np.dtype[Any]) -> NDArray[Any]:
    array: NDArray[Any] = np.ndarray(shape, dtype, ffi.buffer(start, size * dtype.itemsize))
    return array.copy()


def _renumber(entries: dict[str, Any], rows: NDArray[np.int32]) -> None:
    entries["simplices"], entries["vertices"] = rows[entries["simplices"]], rows[entries["vertices"]]
    if entries["simplices"].shape[1] == 3:
        entries["vertices"].sort()
    # The first and last columns hold points, and the middle one a facet.
    entries["coplanar"][:, ::2] = rows[entries["coplanar"][:, ::2]]


def _tolerances(entries: dict[str, Any], tolerance: float, options: QhullOptions) -> NDArray[np.float64] | float:
    """Along each facet's normal. Under QbB the tolerance holds on the longest axis, and shrinks with the others."""
    if not options.scale_axes:
        return tolerance
    half_extents = entries["max_bound"] / 2 - entries["min_bound"] / 2
    return np.asarray(tolerance * np.abs(entries["equations"][:, :-1]) @ (half_extents / half_extents.max()))


def of_released_pickle(state: dict[str, Any]) -> dict[str, Any]:
    """Migrates a pickle from before facets were merged. It keeps the exact facets that it had, in their order."""
    state = {**state, "_hw_options": QhullOptions(), "_hw_is_open": state["_accumulator"] is not None}
    hull: Polygon | Polytope | None = state.pop("_hull", None)
    state.pop("_rows", None)
    if hull is None:
        # Points had just been added, so it had no facets yet.
        return state
    rows = hull.indices if isinstance(hull, Polygon) else hull.ids
    entries = of_points(hull.vertices, QhullOptions(), rows).entries
    if isinstance(hull, Polygon):
        own = np.arange(len(hull))
        entries.update(vertices=rows, simplices=np.column_stack([rows, np.roll(rows, -1)]), equations=hull.lines)
        entries.update(neighbors=np.column_stack([np.roll(own, -1), np.roll(own, 1)]), area=hull.perimeter)
        entries.update(volume=hull.area)
    elif hull.dimension == 3:
        entries.update(vertices=np.sort(rows), simplices=rows[hull.triangles], area=hull.area, volume=hull.volume)
        entries.update(neighbors=np.roll(hull.neighbors, -1, axis=1), equations=hull.planes[hull.triangle_faces])
    else:
        # It had the same two fans. The one on the back ran the other way, with its shared corner last.
        entries.update(
            area=2 * hull.area, equations=np.repeat([hull.planes[0], -hull.planes[0]], len(hull) - 2, axis=0)
        )
        half = entries["nsimplex"] // 2
        order = np.r_[:half, 2 * half - 1 : half - 1 : -1]
        entries.update(simplices=entries["simplices"][order], neighbors=order[entries["neighbors"][order]])
        for table in entries["simplices"], entries["neighbors"]:
            table[half:] = np.roll(table[half:], -1, axis=1)
    entries.update({name: entries[name].astype(np.int32) for name in ("vertices", "simplices", "neighbors")})
    return {**state, "_hw_entries": {**entries, "nsimplex": len(entries["simplices"])}}
