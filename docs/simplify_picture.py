"""Draws a hull, the same under two caps, and its box, as SVG: `make pictures`."""

from itertools import combinations, product

import hullwright
import numpy as np
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

LIGHT = np.array([-0.36, 0.48, 0.8])


def pixels(points: NDArray[np.float64], panel: int) -> str:
    return " ".join(f"{115 + 230 * panel + 56 * x:.1f},{125 - 56 * y:.1f}" for x, y, _ in points)


def draw(hull: hullwright.Polytope, panel: int, caption: str) -> None:
    for face, plane in zip(hull.faces, hull.planes, strict=True):
        if plane[2] > 0:
            color = f"hsl(205,55%,{58 + 28 * plane[:3] @ LIGHT:.0f}%)"
            print(f"<polygon points='{pixels(hull.vertices[face], panel)}' fill='{color}' stroke='#246'/>")
    print(f"<text x='{115 + 230 * panel}' y='268' text-anchor='middle' font-family='sans-serif'>{caption}</text>")


def main() -> None:
    # A robot's link: a drum at one end, and a smaller one across it at the other.
    angles = np.linspace(0, 2 * np.pi, 48, endpoint=False)
    drum = np.array([[np.cos(angle), np.sin(angle), side] for angle in angles for side in (-0.6, 0.6)])
    points = np.vstack([0.8 * drum - [0.7, 0, 0], 0.55 * drum[:, [0, 2, 1]] + [0.95, 0, 0]])
    hull = hullwright.hull3(Rotation.from_rotvec([-0.6, 0.35, 0.6]).apply(points))
    print("<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 920 285' stroke-width='0.5' font-size='14'>")
    print("<rect width='920' height='285' fill='white'/>")
    draw(hull, 0, f"exact: {len(hull)} vertices")
    for panel, cap in (1, 32), (2, 12):
        simple, error = hull.simplify(1e-9, cap, return_error=True)
        draw(simple, panel, f"{len(simple)} vertices, error {error:.3f}")
    draw(hull, 3, "its box")
    center, axes, half_sizes = hull.box
    for ends in combinations(product((-1, 1), repeat=3), 2):
        if np.dot(*ends) == 1:
            print(f"<polyline points='{pixels(center + ends * half_sizes @ axes, 3)}' stroke='#c40' stroke-width='1'/>")
    print("</svg>")


if __name__ == "__main__":
    main()
