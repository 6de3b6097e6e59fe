"""Prints the picture of splitting.md as SVG: `make pictures`."""

import hullwright
import numpy as np
from numpy.typing import NDArray

COLORS = ["#0b5394", "#b45f06"]


def draw(slot: int, title: str, polytope: hullwright.Polytope, tint: str, colors: NDArray[np.int64]) -> None:
    """The faces turned to the viewer, who looks down the z axis."""
    pixels = polytope.vertices[:, :2] * [100, -100] + [115 + 230 * slot, 115]
    visible: set[int] = set()
    print(f"<circle cx='{115 + 230 * slot}' cy='115' r='100' fill='none' stroke='#ddd'/>")
    for face, plane in zip(polytope.faces, polytope.planes, strict=True):
        if plane[2] > 0:
            corners = " ".join(f"{x:.1f},{y:.1f}" for x, y in pixels[face])
            print(
                f"<polygon points='{corners}' fill='{tint}' fill-opacity='{0.35 - 0.3 * plane[2]:.2f}' stroke='#555'/>"
            )
            visible.update(face.tolist())
    for vertex in sorted(visible):
        x, y = pixels[vertex]
        print(f"<circle cx='{x:.1f}' cy='{y:.1f}' r='3.5' fill='{COLORS[colors[polytope.ids[vertex]]]}'/>")
    print(f"<text x='{115 + 230 * slot}' y='242' text-anchor='middle'>{title}</text>")


def main() -> None:
    random = np.random.default_rng(4)
    points = random.normal(size=(90, 3))
    colors = random.integers(2, size=len(points))
    globe = hullwright.hull3(points / np.linalg.norm(points, axis=1, keepdims=True))
    print("<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 920 255' font-family='sans-serif' font-size='14'")
    print(" stroke-width='0.6'><rect width='920' height='255' fill='white'/>")
    draw(0, "a polytope", globe, "#333", colors)
    for color, part in enumerate(globe.split(colors[globe.ids])):
        draw(1 + color, f"split: colour {color}", part, COLORS[color], colors)
    draw(3, "halfspace: y ≥ 0.2", hullwright.HalfspaceIndex(globe).hull([0, 1, 0, -0.2]), "#333", colors)
    print("<path d='M695 95h220' stroke='#c00' stroke-width='1.2' stroke-dasharray='5 4'/></svg>")


if __name__ == "__main__":
    main()
