"""Draws the OBJ file that the shatter example prints, as SVG: `make pictures`."""

import sys

import hullwright
import numpy as np

LIGHT = np.array([-0.36, 0.48, 0.8])


def main() -> None:
    shards = [
        hullwright.hull3([[float(part) for part in line.split()[1:]] for line in lines if line.startswith("v ")])
        for lines in map(str.splitlines, sys.stdin.read().split("o shard")[1:])
    ]
    print("<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 920 400' stroke-width='0.5' stroke-linejoin='round'>")
    print("<rect width='920' height='400' fill='white'/>")
    # The viewer looks down the z axis. The seeds rise along it, so no shard is hidden by an earlier one.
    for number, shard in enumerate(shards):
        pixels = shard.vertices[:, :2] * [145, -145] + [460, 200]
        for face, plane in zip(shard.faces, shard.planes, strict=True):
            if plane[2] > 0:
                corners = " ".join(f"{x:.1f},{y:.1f}" for x, y in pixels[face])
                color = f"hsl({number * 97 % 360},55%,{45 + 30 * plane[:3] @ LIGHT:.0f}%)"
                print(f"<polygon points='{corners}' fill='{color}' stroke='{color}'/>")
    print("</svg>")


if __name__ == "__main__":
    main()
