"""Small SVG pictures of results, for notebooks.

This module works on plain arrays, and knows none of the result classes. Each class's `_repr_svg_` calls one of the
`draw_` functions, after thinning a result that is too large to draw. The caption then says so.
"""

from collections.abc import Iterable
from html import escape
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.signedinteger[Any]]

# The most vertices in a picture. More would show more detail, and make the notebook larger.
MAX_DRAWN = 400
# The most vertices that get a full-sized dot each.
_MAX_DOTS = 100
# The most tetrahedra and 3D cells in a picture. Either way, about `MAX_DRAWN` faces point at the reader.
_MAX_TETRAHEDRA = 150
_MAX_POLYHEDRA = 48
# Solids that touch are drawn at this share of their size, which shows those behind through the gaps.
_SHRINKAGE = 0.8
# The faces of a tetrahedron of positive orientation, counter-clockwise from outside.
_TETRAHEDRON = np.array([[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]])

# In pixels. The caption goes below this area.
_WIDTH = 380
_HEIGHT = 260
_MARGIN = 14
_LINE_HEIGHT = 15

_LINE_COLOR = "#1d4e89"
_FILL_COLOR = "#d6e6f7"
# Red, green and blue, each from a face in shadow to one in full light.
_SHADES = ((20, 222), (70, 236), (140, 250))
# A rotation whose rows point right, up and at the reader, who sees x, y and z from above and no axis end-on.
_VIEW = np.array([[-0.5, 0.866, 0.0], [-0.366, -0.211, 0.906], [0.785, 0.453, 0.423]])
# The unit vector towards the light, in the coordinates of the view.
_LIGHT = np.array([-0.36, 0.48, 0.8])
# A flat polytope is nearly edge-on if the cosine between its normal and the line of sight is below this.
_EDGE_ON = 0.3
# The rows are where the second and third pure components of a ternary system lie, when the first is at the origin.
_TERNARY = np.array([[1, 0], [0.5, 0.75**0.5]])


def draw_polygon(title: str, corners: Array, total: int) -> str:
    """A polygon of `total` vertices. `corners` are those to draw, already placed by `on_page`."""
    return _picture(title, [_path([corners], _FILL_COLOR), _dots(corners)], _thinning(len(corners), total))


def draw_front(title: str, points: Array) -> str:
    """A Pareto front. Each objective has its own scale, and the caption gives their ranges."""
    finite = points[np.isfinite(points).all(axis=1)]
    chosen = finite[_evenly_spaced(len(finite), MAX_DRAWN)]
    steps = on_page(chosen, axis=0)
    notes = [_extent(finite, "x", "y")]
    if len(finite) < len(points):
        notes.append(f"infinite and not drawn: {len(points) - len(finite):,}")
    return _picture(title, _chain(steps), *notes, _thinning(len(chosen), len(finite)))


def draw_envelope(title: str, positions: Array, heights: Array, has_amounts: bool) -> str:
    """The corners of a lower hull over a line, from left to right. Positions and heights each have their own scale."""
    if has_amounts and len(heights):
        # As in a binary phase diagram, the two ends are the zero of energy. Total energies would look like a line.
        heights = heights - np.interp(positions, positions[[0, -1]], heights[[0, -1]])
    corners = np.nan_to_num(np.column_stack([positions, heights]))
    chosen = corners[_evenly_spaced(len(corners), MAX_DRAWN)]
    names = ("fraction", "energy of formation") if has_amounts else ("x", "height")
    return _picture(
        title, _chain(on_page(chosen, axis=0)), _extent(corners, *names), _thinning(len(chosen), len(corners))
    )


def draw_intervals(title: str, positions: Array) -> str:
    """The ends of intervals on a line, from left to right."""
    chosen = positions[_evenly_spaced(len(positions), MAX_DRAWN)]
    ends = on_page(np.column_stack([chosen, np.zeros(len(chosen))]))
    return _picture(title, _chain(ends), _thinning(len(chosen), len(positions)))


def draw_polytope(title: str, vertices: Array, faces: list[NDArray[np.uint32]], normals: Array, total: int) -> str:
    """A polytope of `total` vertices, given those to draw with their faces and each face's outward normal."""
    # A solid has at least four faces, a flat polytope has one, and a segment or a point has none.
    is_solid = len(faces) > 1
    is_flat = len(faces) == 1
    view = _VIEW
    if is_flat and abs(view[2] @ normals[0]) < _EDGE_ON:
        # Rotate the rows so that the one nearest to the normal comes last, and so points at the reader.
        nearest_row = int(np.abs(view @ normals[0]).argmax())
        view = np.roll(view, 2 - nearest_row, axis=0)
    corners = on_page(_normalised(vertices) @ view[:2].T)
    if is_solid:
        # The faces of a convex body that point at the reader never hide each other, so they need no sorting.
        turned = zip(faces, normals @ view.T, strict=True)
        shapes = [_path([corners[face]], _shade(normal), 0.5) for face, normal in turned if normal[2] > 0]
    else:
        shapes = [_path([corners], _FILL_COLOR), _dots(corners)]
    return _picture(title, shapes, _thinning(len(vertices), total))


def draw_triangles(title: str, coordinates: Array, shown: int, total: int) -> str:
    """Triangles of shape (t, 3, 2), which join `shown` of a triangulation's `total` points."""
    corners = on_page(coordinates.reshape(-1, 2)).reshape(-1, 3, 2)
    return _picture(title, [_path(corners, _FILL_COLOR, 0.6)], _thinning(shown, total))


def draw_mesh(title: str, points: Array, simplices: Indices, are_fractions: bool) -> str:
    """Triangles, given by the rows of their corners. Of many, it draws a patch in the middle."""
    shown, note = _middle(_centroids(points, simplices), MAX_DRAWN, "triangles")
    corners = points[simplices[shown]].reshape(-1, 2)
    with np.errstate(under="ignore"):
        placed = on_page(corners @ _TERNARY if are_fractions else corners)
    return _picture(title, [_path(placed.reshape(-1, 3, 2), _FILL_COLOR, 0.6), _dots(np.unique(placed, axis=0))], note)


def draw_cells(title: str, corners: Array, starts: Indices) -> str:
    """2D cells, of which cell i has `corners[starts[i] : starts[i + 1]]`. Of many, it draws a patch in the middle."""
    # A periodic cell may reach beyond the largest double.
    corners = np.nan_to_num(corners)
    cells = np.flatnonzero(np.diff(starts))
    if not len(cells):
        return _picture(title, [])
    shown, note = _middle(corners[starts[cells]], MAX_DRAWN, "cells")
    loops = [corners[starts[cell] : starts[cell + 1]] for cell in cells[shown]]
    ends = np.cumsum([len(loop) for loop in loops])
    placed = np.split(on_page(np.concatenate(loops)), ends[:-1])
    return _picture(title, [_path(map(_one_per_pixel, placed), _FILL_COLOR, 0.6)], note)


def draw_tetrahedra(title: str, points: Array, simplices: Indices) -> str:
    """Tetrahedra, given by the rows of their corners. Of many, it draws a block in the middle."""
    shown, note = _middle(_centroids(points, simplices), _MAX_TETRAHEDRA, "tetrahedra")
    corners = points[simplices[shown][:, _TETRAHEDRON]].reshape(-1, 3)
    return _draw_solids(title, corners, np.full(4 * len(shown), 3), np.full(len(shown), 4), note)


def draw_polyhedra(title: str, corners: Array, corner_starts: Indices, starts: Indices) -> str:
    """3D cells, in the arrays of `Cells`. Of many, it draws a block in the middle."""
    cells = np.flatnonzero(np.diff(starts))
    # A periodic cell may reach beyond the largest double.
    shown, note = _middle(np.nan_to_num(corners[corner_starts[starts[cells]]]), _MAX_POLYHEDRA, "cells")
    faces, face_counts = _ranges(starts, cells[shown])
    rows, corner_counts = _ranges(corner_starts, faces)
    return _draw_solids(title, np.nan_to_num(corners[rows]), corner_counts, face_counts, note)


def _draw_solids(title: str, corners: Array, corner_counts: Indices, face_counts: Indices, note: str) -> str:
    """Convex solids that do not overlap. `corners` run around one face after another, and solid after solid."""
    if not len(corners):
        return _picture(title, [])
    face_starts = np.cumsum(corner_counts) - corner_counts
    solid_of_face = np.repeat(np.arange(len(face_counts)), face_counts)
    solid_of_corner = np.repeat(solid_of_face, corner_counts)
    with np.errstate(under="ignore"):
        turned = _normalised(corners) @ _VIEW.T
        sums = np.add.reduceat(turned, face_starts[np.cumsum(face_counts) - face_counts])
        centers = sums / np.bincount(solid_of_corner)[:, None]
        offsets = turned - centers[solid_of_corner]
        # Newell's rule: the cross products of each corner and the next add up to the normal, times twice the area.
        following = np.arange(1, len(corners) + 1)
        following[face_starts + corner_counts - 1] = face_starts
        normals = np.add.reduceat(np.cross(offsets, offsets[following]), face_starts)
        areas = np.linalg.norm(normals, axis=1)
        loops = np.split(on_page((turned - (1 - _SHRINKAGE) * offsets)[:, :2]), face_starts[1:])

    visible = np.flatnonzero((normals[:, 2] > 0) & (areas > 0))
    largest = visible[np.argsort(-areas[visible], kind="stable")[:MAX_DRAWN]]
    # From back to front, so that nearer solids cover those behind.
    ordered = largest[np.argsort(centers[solid_of_face[largest], 2], kind="stable")]
    shapes = [_path([_one_per_pixel(loops[face])], _shade(normals[face] / areas[face]), 0.5) for face in ordered]
    omission = f"the largest {MAX_DRAWN} of {len(visible):,} faces in view" if len(visible) > MAX_DRAWN else ""
    return _picture(title, shapes, note, omission)


def _centroids(points: Array, simplices: Indices) -> Array:
    """Dividing before adding keeps the sums from overflowing."""
    count, width = simplices.shape
    with np.errstate(under="ignore"):
        return sum((points[corners] / width for corners in simplices.T), np.zeros((count, width - 1)))


def _middle(places: Array, most: int, things: str) -> tuple[Indices, str]:
    """The rows of up to `most` places, in a square or cube around their median, and a note if some are left out."""
    if len(places) <= most:
        return np.arange(len(places)), ""
    places = _normalised(places)
    distances = np.abs(places - np.median(places, axis=0)).max(axis=1)
    return np.argsort(distances, kind="stable")[:most], f"the middle {most} of {len(places):,} {things}"


def _ranges(starts: Indices, chosen: Indices) -> tuple[Indices, Indices]:
    """The numbers from `starts[k]` up to `starts[k + 1]` for each chosen k, end to end, and how many each has."""
    counts = starts[chosen + 1] - starts[chosen]
    return np.repeat(starts[chosen + 1] - np.cumsum(counts), counts) + np.arange(counts.sum()), counts


def _one_per_pixel(loop: Array) -> Array:
    """Leaves out each corner in the same pixel as the one before, since a cell may have any number of them."""
    pixels = loop.round()
    return np.asarray(loop[(pixels != np.roll(pixels, 1, axis=0)).any(axis=1)])


def _evenly_spaced(count: int, most: int) -> NDArray[np.intp]:
    """At most `most` positions below `count`, from the first to the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.intp)


def _normalised(points: Array, axis: int | None = None) -> Array:
    """Moved and scaled into the unit cube, as a whole or axis by axis, from any magnitude without overflow."""
    if not len(points):
        return points
    with np.errstate(under="ignore"):
        # The difference of two huge coordinates could overflow, but that of their quarters cannot.
        fitting = np.where(np.abs(points).max(axis=axis) > 1e300, points / 4, points)
        offsets = fitting - fitting.min(axis=0)
        extent = offsets.max(axis=axis)
        return np.asarray(offsets / np.where(extent > 0, extent, 1))


def on_page(points: Array, axis: int | None = None) -> Array:
    """Pixel coordinates: centred and as large as fits. With `axis=0`, x and y each get their own scale."""
    unit = _normalised(points, axis)
    page = np.array([_WIDTH, _HEIGHT])
    extent = unit.max(axis=0, initial=0)
    # The lower bound avoids a division by zero for points on a horizontal or vertical line.
    scales = (page - 2 * _MARGIN) / np.maximum(extent, 1e-3)
    scale = scales.min() if axis is None else scales
    # SVG's y points down.
    return np.asarray(page / 2 + (unit - extent / 2) * scale * [1, -1])


def _shade(normal: Array) -> str:
    lightness = (1 + float(normal @ _LIGHT)) / 2
    return "#" + "".join(f"{round(dark + lightness * (light - dark)):02x}" for dark, light in _SHADES)


def _pairs(points: Array) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points.tolist())


def _path(loops: Iterable[Any], fill: str, stroke: float = 1.2) -> str:
    outline = "".join(f"M{_pairs(loop)}Z" for loop in loops if len(loop))
    return f'<path d="{outline}" fill="{fill}" stroke-width="{stroke}"/>'


def _dots(points: Array, most: int = _MAX_DOTS) -> str:
    radius = 2.5 if len(points) <= _MAX_DOTS else 1
    dots = (f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius}"/>' for x, y in points.tolist())
    return "".join(dots) if len(points) <= most else ""


def _chain(points: Array) -> list[str]:
    return [f'<polyline points="{_pairs(points)}" fill="none" stroke-opacity="0.4"/>', _dots(points, MAX_DRAWN)]


def _extent(points: Array, *names: str) -> str:
    """The range on each axis, for a picture whose axes have different scales."""
    if not len(points):
        return ""
    return ", ".join(f"{name} {axis.min():.4g} to {axis.max():.4g}" for name, axis in zip(names, points.T, strict=True))


def _thinning(shown: int, whole: int) -> str:
    return f"thinned to {shown:,} of {whole:,} points" if shown < whole else ""


def _picture(title: str, shapes: list[str], *notes: str) -> str:
    lines = [line for line in (title.strip("<>"), *notes) if line]
    height = _HEIGHT + _LINE_HEIGHT * len(lines) + 6
    caption = "".join(
        f'<text x="{_WIDTH // 2}" y="{_HEIGHT + _LINE_HEIGHT * at + 10}">{escape(line)}</text>'
        for at, line in enumerate(lines)
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{height}" viewBox="0 0 {_WIDTH} {height}">'
        '<rect width="100%" height="100%" fill="white"/>'
        f'<g stroke="{_LINE_COLOR}" fill="{_LINE_COLOR}" stroke-linejoin="round">{"".join(shapes)}</g>'
        f'<g font-family="sans-serif" font-size="11" text-anchor="middle" fill="#444">{caption}</g></svg>'
    )
