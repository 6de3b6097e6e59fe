"""Results as small SVG pictures, for notebooks. A large one is thinned, and its caption says so."""

from collections.abc import Iterable
from functools import singledispatch
from html import escape
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._planar import Front, Polygon, Triangulation, hull2
from ._polytope import Polytope
from ._result import Result

Array = NDArray[np.float64]

_WIDTH, _HEIGHT, _MARGIN = 380, 260, 14
_MOST_VERTICES, _MOST_DOTS = 400, 100
_INK, _TINT = "#1d4e89", "#d6e6f7"
# Red, green and blue, each from a face in shadow to one in full light.
_SHADES = ((20, 222), (70, 236), (140, 250))
# Rows that point right, up and at the reader, who sees x, y and z from above and no axis end-on.
_VIEW = np.array([[-0.5, 0.866, 0.0], [-0.366, -0.211, 0.906], [0.785, 0.453, 0.423]])
_LIGHT = np.array([-0.36, 0.48, 0.8])


@singledispatch
def draw(result: Result) -> str:
    raise TypeError(f"cannot draw a {type(result).__name__}")


@draw.register
def _polygon(polygon: Polygon) -> str:
    corners = _on_page(polygon.vertices)
    if len(corners) > _MOST_VERTICES:
        # Those that are still corners on a grid of half pixels.
        corners = corners[hull2((2 * corners).round()).indices]
    return _picture(polygon, [_path([corners], _TINT), _dots(corners)], _thinning(len(corners), len(polygon)))


@draw.register
def _front(front: Front) -> str:
    """Each objective has its own scale, and the notes give their ranges."""
    points = front.points
    finite = points[np.isfinite(points).all(axis=1)]
    chosen = finite[_spread(len(finite), _MOST_VERTICES)]
    steps = _on_page(chosen, axis=0)
    line = f'<polyline points="{_pairs(steps)}" fill="none" stroke-opacity="0.4"/>'
    ranges = ", ".join(f"{a} {v.min():.4g} to {v.max():.4g}" for a, v in zip("xy", finite.T, strict=True) if v.size)
    infinite = f"infinite and not drawn: {len(points) - len(finite):,}" * (len(finite) < len(points))
    return _picture(front, [line, _dots(steps, _MOST_VERTICES)], ranges, infinite, _thinning(len(chosen), len(finite)))


@draw.register
def _polytope(polytope: Polytope) -> str:
    shown = polytope.simplify(max_vertices=_MOST_VERTICES) if len(polytope) > _MOST_VERTICES else polytope
    normals, view = shown.planes[:, :3], _VIEW
    if shown.dimension == 2 and abs(view[2] @ normals[0]) < 0.3:
        view = np.roll(view, 2 - int(np.abs(view @ normals[0]).argmax()), axis=0)
    corners = _on_page(_normalised(shown.vertices) @ view[:2].T)
    if shown.dimension < 3:
        shapes = [_path([corners], _TINT), _dots(corners)]
    else:
        faces = zip(shown.faces, normals @ view.T, strict=True)
        shapes = [_path([corners[face]], _shade(normal), 0.5) for face, normal in faces if normal[2] > 0]
    return _picture(polytope, shapes, _thinning(len(shown), len(polytope)))


@draw.register
def _triangulation(triangulation: Triangulation) -> str:
    """A thinned one is that of a sample of its points, with some of the rim so that it keeps its outline."""
    shown, triangles = triangulation, triangulation.triangles
    rows = np.unique(triangles)
    if len(rows) > _MOST_VERTICES:
        is_on_rim = triangulation.neighbors < 0
        outline = hull2(triangulation.coordinates[is_on_rim]).simplify(max_vertices=_MOST_VERTICES // 8)
        sample = np.random.default_rng(0).choice(rows, _MOST_VERTICES - len(outline), replace=False)
        shown = triangulation.subset(np.concatenate([triangles[is_on_rim][outline.indices], sample]))
    corners = _on_page(shown.coordinates.reshape(-1, 2)).reshape(-1, 3, 2)
    note = _thinning(len(np.unique(shown.triangles)), len(rows))
    return _picture(triangulation, [_path(corners, _TINT, 0.6)], note)


def _spread(count: int, most: int) -> NDArray[np.intp]:
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.intp)


def _normalised(points: Array, axis: int | None = None) -> Array:
    """Moved and scaled into the unit cube, as a whole or axis by axis, from any magnitude without overflow."""
    if not len(points):
        return points
    with np.errstate(under="ignore"):
        fitting = np.where(np.abs(points).max(axis=axis) > 1e300, points / 4, points)
        offsets = fitting - fitting.min(axis=0)
        extent = offsets.max(axis=axis)
        return np.asarray(offsets / np.where(extent > 0, extent, 1))


def _on_page(points: Array, axis: int | None = None) -> Array:
    """Centred and as large as fits, with y up."""
    unit, page = _normalised(points, axis), np.array([_WIDTH, _HEIGHT])
    extent = unit.max(axis=0, initial=0)
    scales = (page - 2 * _MARGIN) / np.maximum(extent, 1e-3)
    return np.asarray(page / 2 + (unit - extent / 2) * (scales.min() if axis is None else scales) * [1, -1])


def _shade(normal: Array) -> str:
    lightness = (1 + float(normal @ _LIGHT)) / 2
    return "#" + "".join(f"{round(dark + lightness * (light - dark)):02x}" for dark, light in _SHADES)


def _pairs(points: Array) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points.tolist())


def _path(loops: Iterable[Any], fill: str, stroke: float = 1.2) -> str:
    outline = "".join(f"M{_pairs(loop)}Z" for loop in loops if len(loop))
    return f'<path d="{outline}" fill="{fill}" stroke-width="{stroke}"/>'


def _dots(points: Array, most: int = _MOST_DOTS) -> str:
    radius = 2.5 if len(points) <= _MOST_DOTS else 1
    dots = (f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius}"/>' for x, y in points.tolist())
    return "".join(dots) if len(points) <= most else ""


def _thinning(shown: int, whole: int) -> str:
    return f"thinned to {shown:,} of {whole:,} points" if shown < whole else ""


def _picture(result: object, shapes: list[str], *notes: str) -> str:
    lines = [line for line in (repr(result).strip("<>"), *notes) if line]
    height = _HEIGHT + 15 * len(lines) + 6
    caption = "".join(
        f'<text x="{_WIDTH // 2}" y="{_HEIGHT + 15 * at + 10}">{escape(line)}</text>' for at, line in enumerate(lines)
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{height}" viewBox="0 0 {_WIDTH} {height}">'
        '<rect width="100%" height="100%" fill="white"/>'
        f'<g stroke="{_INK}" fill="{_INK}" stroke-linejoin="round">{"".join(shapes)}</g>'
        f'<g font-family="sans-serif" font-size="11" text-anchor="middle" fill="#444">{caption}</g></svg>'
    )
