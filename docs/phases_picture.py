"""Draws the made-up ternary phase diagram of dimensions.md, as SVG: `make pictures`."""

import re

import hullwright
import numpy as np

# Atoms of A, B and C, then their total energy in eV.
PHASES = {
    "A": [1, 0, 0, 0.0],
    "B": [0, 1, 0, 0.0],
    "C": [0, 0, 1, 0.0],
    "AB": [1, 1, 0, -1.0],
    "AC": [1, 0, 1, -0.75],
    "BC2": [0, 1, 2, -1.5],
    "ABC": [1, 1, 1, -2.25],
    "A2B": [2, 1, 0, -0.75],
    "AB3C2": [1, 3, 2, -2.7],
}
DECOMPOSING = "AB3C2"
# The pixels of the pure elements.
CORNERS = np.array([[50, 400], [470, 400], [260, 36]])
BLUE, ORANGE = "#246", "#c40"


def draw_text(x: float, y: float, text: str, color: str, anchor: str = "middle") -> None:
    print(f"<text x='{x:.1f}' y='{y:.1f}' fill='{color}' text-anchor='{anchor}'>{text}</text>")


def draw_dot(x: float, y: float, is_stable: bool) -> None:
    fill, stroke = (BLUE, BLUE) if is_stable else ("white", ORANGE)
    print(f"<circle cx='{x:.1f}' cy='{y:.1f}' r='5' fill='{fill}' stroke='{stroke}' stroke-width='2'/>")


def label_offset(counts: list[float]) -> tuple[int, int]:
    """Puts a label outside the triangle if its phase is on the rim, and otherwise to the right of the dot."""
    a, b, c = counts
    if c == 0:
        return 0, 24
    if a == 0 and b == 0:
        return 0, -12
    return (-24, 0) if b == 0 else (34, 4)


def main() -> None:
    rows = np.array(list(PHASES.values()))
    diagram = hullwright.lower_hull(rows, amounts=True)
    pixels = rows[:, :3] @ CORNERS / rows[:, :3].sum(axis=1, keepdims=True)
    (marked,), _ = diagram.find([PHASES[DECOMPOSING][:3]])

    print("<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 760 460' font-family='sans-serif' font-size='15'>")
    print("<rect width='760' height='460' fill='white'/>")
    for number, simplex in enumerate(diagram.simplices):
        points = " ".join(f"{x:.1f},{y:.1f}" for x, y in pixels[simplex])
        print(f"<polygon points='{points}' fill='{'#fde3cf' if number == marked else '#e3eff8'}' stroke='{BLUE}'/>")
    for (name, row), (x, y), height in zip(PHASES.items(), pixels, diagram.heights(rows), strict=True):
        draw_dot(x, y, height == 0)
        right, down = label_offset(row[:3])
        formula = re.sub(r"\d", lambda digit: chr(ord("₀") + int(digit[0])), name)
        draw_text(x + right, y + down, formula, ORANGE if height else BLUE)
        if height:
            draw_text(x + right, y + down + 18, f"+{height:.3f}", ORANGE)

    for y, is_stable, meaning in (60, True, "stable"), (88, False, "unstable, with eV/atom above the hull"):
        draw_dot(400, y, is_stable)
        draw_text(415, y + 5, meaning, BLUE if is_stable else ORANGE, "start")
    print("</svg>")


if __name__ == "__main__":
    main()
