"""Times the Python package beside the C interface and its peers: `make compare-python`. ROWS=name picks one table."""

import os
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from operator import attrgetter
from pathlib import Path

import freud
import hullwright as hw
import manifold3d
import moocore
import numpy as np
import shapely
import trimesh
from hullwright import spatial
from hullwright._ffi import ffi, lib
from hullwright._inputs import Points
from numpy.typing import NDArray
from scipy.spatial import ConvexHull, Delaunay, HalfspaceIntersection, Voronoi
from scipy.spatial.transform import Rotation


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
    show = partial(beside, runs=201)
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
    scipy_class("robot links", links, "QbB Pp Qt", runs=201)


def scipy_class(name: str, bodies: list[NDArray[np.float64]], options: str | None, runs: int) -> None:
    read = attrgetter(*(name for name in dir(ConvexHull(bodies[0])) if not name.startswith("_")))

    def by(kind: type) -> object:
        return [read(kind(body, qhull_options=options)) for body in bodies]

    calls = partial(by, spatial.ConvexHull), partial(by, ConvexHull)
    beside(f"`ConvexHull` with every attribute, {name}", len(bodies), *calls, runs=runs)


def drop_in() -> None:
    print("\n| job | Hullwright, µs | SciPy | speed-up |\n" + "| --- " * 4 + "|")
    random = np.random.default_rng(7)
    for count, width in (4, 2), (8, 2), (1000, 2), (4, 3), (8, 3), (1000, 3):
        scipy_class(f"{count:,} Gaussian points in {width}D", list(random.normal(size=(20, count, width))), None, 101)
    for side in 2, 5:
        grids = [turn.apply(np.indices([side] * 3).reshape(3, -1).T) for turn in Rotation.random(20, random_state=1)]
        scipy_class(f"a rotated grid of {side**3} points", grids, None, 101)


def hard_shapes() -> None:
    """Hubs, huge flat faces and thin triangles, rotated so that nothing is exactly flat."""

    def circle(count: int, z: float = 0) -> NDArray[np.float64]:
        angles = 2 * np.pi * np.arange(count) / count
        return np.column_stack([np.cos(angles), np.sin(angles), np.full(count, z)])

    def ball(count: int, seed: int) -> NDArray[np.float64]:
        points = np.random.default_rng(seed).normal(size=(count, 3))
        return points / np.linalg.norm(points, axis=1, keepdims=True)

    def hull(points: NDArray[np.float64]) -> hw.Polytope:
        return hw.hull3(Rotation.random(random_state=1).apply(points))

    print("\n| body | hull, ms | `simplify(1e-10)` | `simplify(1e-8)` |\n" + "| --- " * 4 + "|")
    count = 100_000
    bodies = {
        "cone": np.vstack([circle(count), [0, 0, 1]]),
        "disc": circle(count),
        "cylinder": np.vstack([circle(count // 2), circle(count // 2, 1)]),
        "helix": circle(count) + np.outer(np.linspace(0, 6, count), [0, 0, 1]),
        "sphere": ball(count, 1),
    }
    builds: dict[str, Callable[[], hw.Polytope | hw.Polygon]] = {
        f"{name} of {count:,} vertices": partial(hull, points) for name, points in bodies.items()
    }
    builds["polygon of 1,000,000 vertices"] = partial(hw.hull2, circle(1_000_000)[:, :2])
    for name, build in builds.items():
        times = medians([build, partial(build().simplify, 1e-10), partial(build().simplify, 1e-8)], 3)
        print(f"| {name} | " + " | ".join(figure(time / 1000) for time in times) + " |")

    print("\n| two bodies of 20,000 vertices | `intersect`, ms |\n" + "| --- " * 2 + "|")
    shift, disc = np.array([0.5, 0, 0]), circle(20_000)
    pairs = {"balls": (ball(20_000, 1), ball(20_000, 2)), "discs in one plane": (disc, disc)}
    calls = [partial(hull(first).intersect, hull(second + shift)) for first, second in pairs.values()]
    for name, microseconds in zip(pairs, medians(calls, 7), strict=True):
        print(f"| {name} | {figure(microseconds / 1000)} |")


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


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def beside(job: str, count: int, ours: Callable[[], object], peer: Callable[[], object], runs: int = 5) -> None:
    own, other = medians([ours, peer], runs)
    print(f"| {job} | {figure(own / count)} | {figure(other / count)} | {other / own:.1f} |")


def real_measures() -> None:
    print("\n| job | Hullwright, µs | trimesh | speed-up |\n" + "| --- " * 4 + "|")
    points, offsets = groups("robot_links")
    links = np.split(points.astype(np.float64), offsets[1:-1])
    random = np.random.default_rng(3)
    queries = [link.mean(axis=0) + np.ptp(link, axis=0) * random.uniform(-1, 1, (1000, 3)) for link in links]
    meshes = [trimesh.convex.convex_hull(link) for link in links]

    def ours() -> list[NDArray[np.float64]]:
        return [hw.hull3(link).nearest(own).distances for link, own in zip(links, queries, strict=True)]

    def peer() -> list[NDArray[np.float64]]:
        return [trimesh.proximity.closest_point(mesh, own)[1] for mesh, own in zip(meshes, queries, strict=True)]

    assert np.allclose(np.abs(ours()), peer(), rtol=0, atol=1e-4)
    beside("nearest of 1,000 points to a link, each", 1000 * len(links), ours, peer)
    folder = Path(os.environ["HULLWRIGHT_DATA"], "meshes")
    for name, bodies in ("link", links), ("mesh", [np.loadtxt(file) for file in sorted(folder.glob("*.txt"))]):
        boxes(name, bodies)


def boxes(name: str, bodies: list[NDArray[np.float64]]) -> None:
    def ours() -> list[float]:
        return [8 * hw.hull3(body).box.half_sizes.prod() for body in bodies]

    def peer() -> list[float]:
        return [trimesh.bounds.oriented_bounds(body)[1].prod() for body in bodies]

    shares = np.divide(ours(), peer())
    assert shares.max() <= 1 + 1e-12
    job = f"hull and box of a {name}, with {shares.min():.3f} to {shares.max():.3f} of trimesh's volume"
    beside(job, len(bodies), ours, peer)


def balls() -> None:
    print("\n| vertices on a sphere | nearest point from outside, µs | from inside | box, ms |\n" + "| --- " * 4 + "|")
    directions = np.random.default_rng(5).normal(size=(1_010_000, 3))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    for count in 1000, 10_000, 100_000, 1_000_000:
        hull = hw.hull3(directions[:count])
        queries = [partial(hull.nearest, radius * directions[-10_000:]) for radius in (1.5, 0.5)]
        times = np.divide(medians([*queries, partial(getattr, hull, "box")], 3), [10_000, 10_000, 1000])
        print(f"| {count:,} | " + " | ".join(map(figure, times)) + " |")


def lookups() -> None:
    print("\n| queries | Hullwright, µs each | SciPy's `find_simplex` | speed-up |\n" + "| --- " * 4 + "|")
    random = np.random.default_rng(4)
    raster = np.indices((316, 316)).reshape(2, -1).T / 315
    for count in 1000, 100_000:
        sites = random.random((count, 2))
        own, peer = hw.delaunay2(sites), Delaunay(sites)
        for name, queries in ("scattered", random.random(raster.shape)), ("a raster", raster):
            assert np.array_equal(own.find(queries).triangles < 0, peer.find_simplex(queries) < 0)
            calls = partial(own.find, queries), partial(peer.find_simplex, queries)
            beside(f"{name}, among {count:,} sites", len(queries), *calls, runs=11)


def cells() -> None:
    """Shapely gets its geometry ready made. Neither peer clips its cells to the box, as we do."""
    print("\n| cells with corners | Hullwright, µs | Shapely | speed-up | SciPy | speed-up |\n" + "| --- " * 6 + "|")
    random = np.random.default_rng(8)
    box, region = hw.Domain.box([0, 0], [1, 1]), shapely.box(0, 0, 1, 1)

    def ours(points: NDArray[np.float64]) -> object:
        found = hw.voronoi2(points, box)
        return found.corners, found.starts

    for count, runs in (1000, 101), (100_000, 5):
        points = random.random((count, 2))
        by_shapely = partial(shapely.voronoi_polygons, shapely.multipoints(points), extend_to=region)
        areas = shapely.area(shapely.intersection(shapely.get_parts(by_shapely()), region))
        assert np.allclose(np.sort(hw.voronoi2(points, box).volumes), np.sort(areas), rtol=1e-6, atol=0)
        own, *others = medians([partial(ours, points), by_shapely, partial(Voronoi, points)], runs)
        peers = " | ".join(f"{figure(other)} | {other / own:.1f}" for other in others)
        print(f"| {count:,} points in a square | {figure(own)} | {peers} |")


def check_against_freud(found: hw.Cells, peer: freud.locality.Voronoi) -> None:
    """For a box so large that two points share at most one face. freud leaves out about one face in a thousand."""
    assert np.allclose(found.volumes, peer.volumes, rtol=2e-9, atol=0)
    count, bonds = len(found), peer.nlist
    own = np.repeat(np.arange(count), np.diff(found.starts)) * count + found.neighbors
    other = bonds.query_point_indices.astype(np.int64) * count + bonds.point_indices
    shared, own_faces, other_faces = np.intersect1d(own, other, return_indices=True)
    assert len(shared) == len(other) > 0.99 * len(own)
    assert np.allclose(found.face_areas[own_faces], bonds.weights[other_faces], rtol=1e-6, atol=1e-9)


def real_trajectory() -> None:
    """Both sides run on one thread, and read the volumes, neighbours and face areas of each frame."""
    print("\n| periodic 3D cells | freud, ns a point | one-shot | carried | times freud |\n" + "| --- " * 5 + "|")
    folder = Path(os.environ["HULLWRIGHT_DATA"], "sequences")
    frames, boxes = (np.load(folder / f"liquid3_step1{suffix}.npy") for suffix in ("", ".box"))
    freud.set_num_threads(1)
    peer = freud.locality.Voronoi()
    latest: dict[str, hw.Cells] = {}

    def by_freud(box: freud.Box, points: NDArray[np.float32]) -> object:
        peer.compute((box, points))
        return peer.volumes, peer.nlist.point_indices, peer.nlist.weights

    def ours(name: str, call: Callable[..., hw.Cells], points: NDArray[np.float32], box: NDArray[np.float32]) -> object:
        found = latest[name] = call(points, hw.Domain.lattice(box))
        return found.volumes, found.neighbors, found.face_areas

    times = []
    for _ in range(3):
        trainer = hw.Trainer()
        for number, (points, box) in enumerate(zip(frames, boxes, strict=True)):
            calls: list[Callable[[], object]] = [
                partial(by_freud, freud.Box.from_matrix(box.T), points),
                partial(ours, "one-shot", hw.voronoi3, points, box),
                partial(ours, "carried", trainer.voronoi3, points, box),
            ]
            taken = medians(calls, 1)
            for name in latest:
                check_against_freud(latest[name], peer)
            if number >= 3:
                times.append(taken)
    other, once, carried = 1000 * np.median(times, axis=0) / frames.shape[1]
    print(f"| liquid3_step1 | {figure(other)} | {figure(once)} | {figure(carried)} | {other / carried:.1f} |")


def objectives(job: str, values: NDArray[np.float64], runs: int) -> None:
    ours, peer = (hw.maxima, moocore.is_nondominated) if job == "front" else (hw.ranks, moocore.pareto_rank)
    assert np.array_equal(ours(values), peer(values, maximise=True))
    beside(
        f"{job} of {len(values):,} by {values.shape[1]}",
        1,
        partial(ours, values),
        partial(peer, values, maximise=True),
        runs,
    )


def real_objectives() -> None:
    print("\n| rmnk landscape | Hullwright, µs | moocore | speed-up |\n" + "| --- " * 4 + "|")
    values = np.load(Path(os.environ["HULLWRIGHT_DATA"], "pareto", "rmnk_10_objectives.npy"))
    for job, count, runs in ("front", len(values), 11), ("ranks", 200, 501), ("ranks", 10_000, 11):
        for columns in 3, 5, 10:
            objectives(job, values[:count, :columns], runs)


def drawn_objectives() -> None:
    random = np.random.default_rng(6)
    for name in "uniform", "on a sphere's octant":
        print(f"\n| {name} | Hullwright, µs | moocore | speed-up |\n" + "| --- " * 4 + "|")
        for job, *shape in ("front", 1_000_000, 3), ("ranks", 100_000, 3), ("front", 200_000, 4), ("ranks", 50_000, 10):
            values = random.random(shape) if name == "uniform" else abs(random.normal(size=shape))
            objectives(job, values if name == "uniform" else values / np.linalg.norm(values, axis=1)[:, None], 3)


def calls() -> None:
    random = np.random.default_rng(1)
    print("| call | C, µs | Python, µs | overhead | SciPy or moocore, µs | speed-up |\n" + "| --- " * 6 + "|")
    for count in 10, 1_000_000:
        row("hull2", "square", random.random((count, 2)))
        row("maxima2", "square", random.random((count, 2)))
        row("hull3", "cube", random.random((count, 3)))
    angles = 2 * np.pi * random.random(1_000_000)
    row("hull2", "circle", np.column_stack([np.cos(angles), np.sin(angles)]))


def main() -> None:
    drawn = calls, drop_in, solids, hard_shapes, balls, lookups, cells, drawn_objectives
    for table in *drawn, real_objectives, real_groups, real_measures, real_trajectory:
        if "".join(sys.argv[1:]) not in table.__name__:
            continue
        if "HULLWRIGHT_DATA" in os.environ or not table.__name__.startswith("real"):
            table()
        else:
            print(f"skipping {table.__name__}: set HULLWRIGHT_DATA to the folder of the public data", file=sys.stderr)


if __name__ == "__main__":
    main()
