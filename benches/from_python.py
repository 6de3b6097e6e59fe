"""Times the Python package beside the C interface, SciPy, Shapely, moocore and manifold3d: `make compare-python`."""

import os
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import hullwright as hw
import manifold3d
import moocore
import numpy as np
import shapely
from hullwright._ffi import ffi, lib
from hullwright._inputs import Points
from numpy.typing import NDArray
from scipy.spatial import ConvexHull, HalfspaceIntersection


def medians(calls: list[Callable[[], object]], runs: int) -> list[float]:
    """Microseconds for each call, taking turns so that all meet the same machine."""
    times: list[list[float]] = [[] for _ in calls]
    for _ in range(runs):
        for call, own in zip(calls, times, strict=True):
            start = time.perf_counter()
            call()
            own.append(1e6 * (time.perf_counter() - start))
    return [statistics.median(own) for own in times]


def row(job: str, name: str, points: NDArray[np.float64]) -> None:
    kind, attribute, peer = {
        "hull2": ("polygon", "indices", ConvexHull),
        "maxima2": ("front", "indices", lambda points: moocore.is_nondominated(points, maximise=True)),
        "hull3": ("polytope", "ids", ConvexHull),
    }[job]
    frame, out = Points(points, 2, 3), getattr(lib, f"hw_{kind}_new")()
    bare, wrapped = getattr(lib, f"hw_{job}"), getattr(hw, job)
    calls = [lambda: bare(frame.view, ffi.NULL, out), lambda: getattr(wrapped(points), attribute)]
    is_small = len(points) < 1000
    c, python = medians(calls, 5001 if is_small else 41)
    [other] = medians([lambda: peer(points)], 501 if is_small else 1 if name == "circle" else 3)
    gap = f"+{python - c:.1f} µs" if is_small else f"{python / c:.2f} times"
    print(f"| {job}, {name} {len(points):,} | {c:,.1f} | {python:,.1f} | {gap} | {other:,.0f} | {other / python:.1f} |")
    getattr(lib, f"hw_{kind}_free")(out)


def groups(name: str) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    folder = Path(os.environ["HULLWRIGHT_DATA"], "groups")
    return np.load(folder / f"{name}.points.npy"), np.load(folder / f"{name}.offsets.npy")


def real_groups() -> None:
    def show(job: str, count: int, ours: Callable[[], object], peer: Callable[[], object]) -> None:
        own, other = medians([ours, peer], 201)
        print(f"| {job} | {own / count:,.2f} | {other / count:,.2f} | {other / own:.1f} |")

    print("\n| job | Hullwright, µs a hull | Shapely or SciPy | speed-up |\n" + "| --- " * 4 + "|")
    points, offsets = groups("buildings")
    owners = np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))
    shapes = shapely.polygons(shapely.linearrings(points, indices=owners))
    _, closed, (rings, _) = shapely.to_ragged_array(shapes)
    footprints, by_shapely = np.split(closed, rings[1:-1]), partial(shapely.convex_hull, shapes)
    show("footprints, `hull2_many`", len(shapes), lambda: hw.hull2_many(closed, rings), by_shapely)
    show("footprints, in a loop", len(shapes), lambda: [hw.hull2(own).indices for own in footprints], by_shapely)

    points, offsets = groups("robot_links")
    links = np.split(points, offsets[1:-1])
    show(
        "robot links with their planes",
        len(links),
        lambda: [hw.hull3(link).planes for link in links],
        lambda: [ConvexHull(link).equations for link in links],
    )


def solids() -> None:
    def show(job: str, ours: Callable[[], object], name: str, peer: Callable[[], object]) -> None:
        own, other = medians([lambda: [ours() for _ in range(10)], lambda: [peer() for _ in range(10)]], 51)
        print(f"| {job} | {own / 10:,.1f} | {name} | {other / 10:,.0f} | {other / own:.1f} |")

    print("\n| job | Hullwright, µs | peer | µs | speed-up |\n" + "| --- " * 5 + "|")
    points = np.random.default_rng(2).normal(size=(2, 96, 3))
    points /= np.linalg.norm(points, axis=2, keepdims=True)
    points[1, :, 0] += 1
    (a, b), (c, d) = map(hw.hull3, points), map(manifold3d.Manifold.hull_points, points)
    planes, inner = np.vstack([a.planes, b.planes]), np.array([0.5, 0, 0])

    def by_scipy() -> float:
        return float(ConvexHull(HalfspaceIntersection(planes, inner).intersections).volume)

    assert np.allclose([by_scipy(), (c ^ d).volume()], a.intersect(b).volume)
    show("volume of an intersection", lambda: a.intersect(b).volume, "SciPy", by_scipy)
    show("the same", lambda: a.intersect(b).volume, "manifold3d", lambda: (c ^ d).volume())
    show("the same from their planes", lambda: hw.Polytope.from_halfspaces(planes).volume, "SciPy", by_scipy)
    plane = np.array([0.36, 0.48, 0.8, -0.1])
    show(
        "both parts of a cut",
        lambda: [len(part) for part in a.cut(plane)],
        "manifold3d",
        lambda: [part.num_vert() for part in c.split_by_plane((0.36, 0.48, 0.8), 0.1)],
    )


def main() -> None:
    random = np.random.default_rng(1)
    print("| call | C, µs | Python, µs | overhead | SciPy or moocore, µs | speed-up |\n" + "| --- " * 6 + "|")
    for count in 10, 1_000_000:
        row("hull2", "square", random.random((count, 2)))
        row("maxima2", "square", random.random((count, 2)))
        row("hull3", "cube", random.random((count, 3)))
    angles = 2 * np.pi * random.random(1_000_000)
    row("hull2", "circle", np.column_stack([np.cos(angles), np.sin(angles)]))
    solids()
    if "HULLWRIGHT_DATA" in os.environ:
        real_groups()
    else:
        print("skipping a table: set HULLWRIGHT_DATA to the folder that holds groups/", file=sys.stderr)


if __name__ == "__main__":
    main()
