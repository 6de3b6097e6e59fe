"""Voronoi cells agree with Shapely and SciPy, trainers agree with single calls, and bad input names its cause."""

import gc
import os
from pathlib import Path

import hullwright as hw
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import shapely
from scipy.spatial import ConvexHull, Delaunay, Voronoi

ARRAYS = ["volumes", "centroids", "starts", "neighbors", "shifts", "face_areas", "corner_starts", "corners"]
POINTS = np.random.default_rng(0).uniform(size=(300, 2))
WEIGHTS = np.random.default_rng(1).uniform(0, 0.004, size=300)
SQUARE = hw.Domain.box([0, 0], [1, 1])
TORUS = hw.Domain.box([0, 0], [1, 1], periodic=True)
SKEWED = np.array([[1, 0.1], [0.4, 0.9]])
PENTAGON = hw.hull2([[0, 0.2], [0.7, -0.1], [1.2, 0.5], [0.6, 1.1], [0.1, 0.8]])
PAIR = [[0.25, 0.5], [0.75, 0.5]]


def polygons_of(cells):
    rings = cells.starts, np.arange(len(cells) + 1)
    return shapely.from_ragged_array(shapely.GeometryType.POLYGON, cells.corners, rings)


def owners_of(cells):
    return np.repeat(np.arange(len(cells)), np.diff(cells.starts))


def assert_same_cells(cells, other):
    for name in ARRAYS:
        np.testing.assert_array_equal(getattr(cells, name), getattr(other, name), err_msg=name)


def triangle_set(triangles):
    return set(map(tuple, np.sort(triangles).tolist()))


def assert_matches_shapely(cells, points, region):
    """For distinct points, of which any may be NaN."""
    is_present = ~np.isnan(points).any(axis=1)
    diagram = shapely.voronoi_polygons(shapely.multipoints(points[is_present]), extend_to=region, ordered=True)
    expected = shapely.intersection(shapely.get_parts(diagram), region)
    volumes = cells.volumes[is_present]
    assert np.allclose(volumes, shapely.area(expected), rtol=0, atol=1e-9 * region.area)
    assert not cells.volumes[~is_present].any()
    has_area = volumes > 0
    centroids = shapely.get_coordinates(shapely.centroid(expected[has_area]))
    assert np.allclose(cells.centroids[is_present][has_area], centroids, rtol=0, atol=1e-9 * region.length)
    outlines = polygons_of(cells)[is_present][has_area]
    assert shapely.hausdorff_distance(outlines, expected[has_area]).max() < 1e-9 * region.length


def ridge_measure(corners):
    """The length of an edge, or the area of a flat polygon whose corners come in any order."""
    if corners.shape[1] == 2:
        return np.linalg.norm(np.subtract(*corners))
    offsets = corners - corners.mean(axis=0)
    return ConvexHull(offsets @ np.linalg.svd(offsets)[2][:2].T).volume


def assert_matches_scipy(cells, points, vectors):
    """Compares every face of periodic cells with SciPy's ridges among 9 or 27 images of each point."""
    dimension = len(vectors)
    steps = np.indices([3] * dimension).reshape(dimension, -1).T - 1
    homes = np.floor(points @ np.linalg.inv(vectors)).astype(int)
    shifts = (steps[:, None] - homes).reshape(-1, dimension)
    rows = np.tile(np.arange(len(points)), len(steps))
    is_central = np.repeat((steps == 0).all(axis=1), len(points))
    diagram = Voronoi(points[rows] + shifts @ vectors)
    expected = {}
    for pair, ends in zip(diagram.ridge_points, diagram.ridge_vertices, strict=True):
        for own, other in pair, pair[::-1]:
            if is_central[own]:
                face = rows[own], rows[other], *(shifts[other] - shifts[own])
                expected[face] = ridge_measure(diagram.vertices[ends])
    faces = map(tuple, np.column_stack([owners_of(cells), cells.neighbors, cells.shifts]).tolist())
    found = dict(zip(faces, cells.face_areas, strict=True))
    assert found.keys() == expected.keys()
    assert np.allclose([found[face] for face in expected], list(expected.values()), rtol=0, atol=1e-9)


@pytest.mark.parametrize(
    ("domain", "region"),
    [
        (SQUARE, shapely.box(0, 0, 1, 1)),
        (hw.Domain.box([0.3, -1], [0.6, 2]), shapely.box(0.3, -1, 0.6, 2)),
        (None, shapely.multipoints(POINTS).envelope),
        (PENTAGON, shapely.geometry.shape(PENTAGON)),
    ],
)
def test_cells_within_walls_are_shapelys(domain, region):
    assert_matches_shapely(hw.voronoi2(POINTS, domain), POINTS, region)


@pytest.mark.parametrize(("domain", "vectors"), [(TORUS, np.eye(2)), (hw.Domain.lattice(SKEWED), SKEWED)])
def test_periodic_faces_are_scipys_ridges_wherever_the_points_are_given(domain, vectors):
    points = (POINTS + np.random.default_rng(2).integers(-5, 5, POINTS.shape)) @ vectors
    cells = hw.voronoi2(points, domain)
    assert_matches_scipy(cells, points, vectors)
    assert cells.volumes.sum() == pytest.approx(np.linalg.det(vectors))
    assert shapely.contains_xy(polygons_of(cells), points).all()


@pytest.mark.parametrize(
    ("periodic", "walls"), [(False, {0, 1, 2, 3}), ((True, False), {2, 3}), (np.array([0, 1]), {0, 1}), (True, set())]
)
def test_each_axis_is_periodic_or_has_its_two_walls(periodic, walls):
    cells = hw.voronoi2(POINTS, hw.Domain.box([0, 0], [1, 1], periodic))
    assert set(-1 - cells.neighbors[cells.neighbors < 0]) == walls
    assert cells.shifts.any(axis=0).tolist() == [0 not in walls, 2 not in walls]
    for wall in walls:
        assert (cells.corners[cells.neighbors == -1 - wall, wall // 2] == wall % 2).all()


def test_a_polygons_walls_are_numbered_as_its_lines():
    cells = hw.voronoi2(POINTS, PENTAGON)
    is_wall = cells.neighbors < 0
    lines = PENTAGON.lines[-1 - cells.neighbors[is_wall]]
    assert np.allclose((lines[:, :2] * cells.corners[is_wall]).sum(axis=1) + lines[:, 2], 0)
    assert cells.face_areas[is_wall].sum() == pytest.approx(PENTAGON.perimeter)


def test_a_weighted_cell_holds_the_places_where_its_power_is_least():
    cells = hw.voronoi2(POINTS, SQUARE, WEIGHTS)
    places = np.random.default_rng(3).uniform(size=(2000, 2))
    nearest = (((places[:, None] - POINTS) ** 2).sum(axis=2) - WEIGHTS).argmin(axis=1)
    polygons = polygons_of(cells)
    assert shapely.contains_xy(polygons[nearest], places).all()
    assert np.allclose(shapely.area(polygons), cells.volumes) and cells.volumes.sum() == pytest.approx(1)
    is_hidden = cells.volumes == 0
    assert is_hidden.any() and shapely.is_empty(polygons[is_hidden]).all()
    assert np.array_equal(cells.centroids[is_hidden], POINTS[is_hidden])


def test_nearly_cocircular_points_give_a_valid_coverage_once_simplified():
    points = [
        [6.6584, 53.583000000000006],
        [6.6576, 53.583600000000004],
        [6.657, 53.5848],
        [6.6572000000000005, 53.5842],
    ]
    cells = hw.voronoi2(points, hw.Domain.box([6.65, 53.58], [6.67, 53.59]))
    areas = [1.013330357144137e-4, 1.0533749999998122e-5, 7.389238095236846e-5, 1.424083333331776e-5]
    assert np.diff(cells.starts).tolist() == [6, 3, 4, 5]
    assert np.allclose(cells.volumes, areas, rtol=1e-9, atol=0)
    assert shapely.is_valid(polygons_of(cells)).tolist() == [True, True, True, False]

    simple = cells.simplify(1e-9)
    polygons = polygons_of(simple)
    assert np.diff(simple.starts).tolist() == [5, 3, 4, 4] and np.array_equal(simple.volumes, cells.volumes)
    assert shapely.is_valid(polygons).all() and shapely.coverage_is_valid(polygons)
    assert shapely.coverage_union_all(polygons).equals(shapely.box(6.65, 53.58, 6.67, 53.59))


def test_a_rotated_grid_in_map_coordinates_becomes_a_valid_coverage():
    points = np.indices((20, 20)).reshape(2, -1).T @ [[0.6, 0.8], [-0.8, 0.6]] + [385_000, 6_672_000]
    polygons = polygons_of(hw.voronoi2(points).simplify(1e-6))
    assert shapely.is_valid(polygons).all() and shapely.coverage_is_valid(polygons)
    assert shapely.coverage_union_all(polygons).equals(shapely.multipoints(points).envelope)


@pytest.mark.parametrize("name", ARRAYS)
def test_each_array_is_signed_and_outlives_its_cells(name):
    cells = hw.voronoi2(POINTS, TORUS)
    array = getattr(cells, name)
    assert array.dtype in (np.int32, np.float64)
    before = array.copy()
    del cells
    gc.collect()
    getattr(hw.voronoi2(POINTS[::-1], TORUS), name)
    assert np.array_equal(array, before)


def test_no_points_skipped_rows_and_copies_give_empty_cells():
    nothing = hw.voronoi2([], SQUARE, [])
    shapes = [getattr(nothing, name).shape for name in ARRAYS]
    assert shapes == [(0,), (0, 2), (1,), (0,), (0, 2), (0,), (1,), (0, 2)]
    cells = hw.voronoi2([[np.nan, 0], [0.5, 0.5], [1.5, 0.5]], TORUS, [np.nan, 0, 0], skip_nan=True)
    assert (cells.volumes.tolist(), cells.starts.tolist()) == ([0, 1, 0], [0, 0, 4, 4])
    assert np.isnan(cells.centroids[0]).all()


@pytest.mark.parametrize(
    "convert",
    [list, np.float32, np.int8, pd.Series, pl.Series, pa.array, lambda values: np.repeat(values, 2)[::2]],
)
def test_weights_and_corners_may_come_in_any_container(convert):
    box = hw.Domain.box(convert([0.0, 0.0]), convert([4.0, 2.0]))
    assert hw.voronoi2([[1, 1], [3, 1]], box, convert([4.0, 0.0])).volumes.tolist() == [6, 2]


def test_threads_and_seeds_change_nothing():
    points = np.random.default_rng(4).uniform(size=(20_000, 2))
    assert_same_cells(hw.voronoi2(points, TORUS, threads=2, seed=9), hw.voronoi2(points, TORUS))


@pytest.mark.parametrize(
    ("make", "error", "cause"),
    [
        (lambda: hw.Domain([0, 0], [1, 1]), TypeError, r"call Domain\.box"),
        (lambda: hw.Domain.box([0, 1], [1, 0]), hw.HullwrightError, "inverted"),
        (lambda: hw.Domain.box([0, 1], [1, 1]), hw.HullwrightError, "flat"),
        (lambda: hw.Domain.box([0, 0], [1, np.inf]), hw.NotFiniteError, r"high\[1\] is infinite"),
        (lambda: hw.Domain.box([-1e308, 0], [1e308, 1], True), hw.NotFiniteError, "period"),
        (lambda: hw.Domain.box(0, 1), hw.HullwrightError, "low corner of 2 or 3 numbers"),
        (lambda: hw.Domain.box([0] * 4, [1] * 4), hw.HullwrightError, "low corner of 2 or 3 numbers"),
        (lambda: hw.Domain.box([0, 0], [1, 1, 1]), hw.HullwrightError, "high corner of 2 numbers"),
        (lambda: hw.Domain.box([0, 0], [1, 2**53 + 1]), hw.HullwrightError, "cannot hold"),
        (lambda: hw.Domain.box([0, 0], ["1", "1"]), TypeError, "real numbers"),
        (lambda: hw.Domain.box([0, 0], [1, 1], "xy"), TypeError, "periodic must be a bool"),
        (lambda: hw.Domain.box([0, 0], [1, 1], 3), TypeError, "periodic must be a bool"),
        (lambda: hw.Domain.box([0, 0], [1, 1], [1, 2]), TypeError, "True for a periodic axis"),
        (lambda: hw.Domain.box([0, 0], [1, 1], [True]), hw.HullwrightError, "periodic must be a bool or a pair"),
        (lambda: hw.Domain.lattice([[1, 2], [2, 4]]), hw.HullwrightError, "singular"),
        (lambda: hw.Domain.lattice([[1, 0], [1e12, 1]]), hw.HullwrightError, "skewed"),
        (lambda: hw.Domain.lattice([[1, 0], [0, np.nan]]), hw.NotFiniteError, "NaN"),
        (lambda: hw.Domain.lattice(np.eye(2, 3)), hw.HullwrightError, "lattice vector of 2 numbers"),
        (lambda: hw.Domain.lattice([1, 0, 0, 1]), hw.HullwrightError, r"shape \(2, 2\) or \(3, 3\)"),
        (lambda: hw.voronoi2(PAIR).simplify(-1), hw.HullwrightError, "tolerance"),
        (lambda: hw.Trainer(method="cutoff").voronoi2(PAIR), hw.HullwrightError, "does not apply"),
        (lambda: hw.Trainer(method="cutoff").delaunay2(PAIR), hw.HullwrightError, "does not apply"),
    ],
)
def test_a_bad_domain_tolerance_or_method_names_its_cause(make, error, cause):
    with pytest.raises(error, match=cause):
        make()


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        ((np.eye(3),), hw.HullwrightError, r"shape \(n, 2\)"),
        (([[0, 0], [np.nan, 0]],), hw.NotFiniteError, "point 1: x is NaN.*skip_nan"),
        (([[0, 0], [2.0**31, 0]], TORUS), hw.HullwrightError, "point 1: it is too many periods away"),
        ((PAIR, hw.Domain.box([0, 0, 0], [1, 1, 1], [True, False, True])), hw.HullwrightError, "dimension 3"),
        ((PAIR, hw.Domain.lattice(np.eye(3))), hw.HullwrightError, "dimension 3"),
        ((PAIR, hw.hull3(np.eye(4, 3))), hw.HullwrightError, "dimension 3"),
        ((PAIR, [1, 2], TORUS), TypeError, "not Domain: the order is points, domain, weights"),
        ((PAIR, hw.hull2(PAIR)), hw.HullwrightError, "flat"),
        ((PAIR, [[0, 0], [1, 1]]), TypeError, r"not list: call Domain\.box"),
        ((PAIR, shapely.box(0, 0, 1, 1)), TypeError, "not shapely"),
        ((PAIR, SQUARE, [1]), hw.HullwrightError, r"a weight for each point, of shape \(2,\)"),
        ((PAIR, SQUARE, 1), hw.HullwrightError, "a weight for each point"),
        ((PAIR, SQUARE, [0, np.inf]), hw.NotFiniteError, r"weights\[1\] is infinite"),
        ((PAIR, SQUARE, [0, 2**53 + 1]), hw.HullwrightError, "point 1: a double cannot hold"),
        ((PAIR, SQUARE, ["0", "1"]), TypeError, "real numbers as weights"),
        ((PAIR, SQUARE, np.ma.masked_equal([0, 1], 1)), hw.HullwrightError, "weights are masked"),
    ],
)
def test_a_bad_frame_names_its_cause_and_teaches_a_trainer_nothing(arguments, error, cause):
    trainer = hw.Trainer()
    trainer.voronoi2(POINTS, SQUARE)
    before = trainer.save()
    for call in hw.voronoi2, trainer.voronoi2:
        with pytest.raises(error, match=cause):
            call(*arguments)
    assert trainer.save() == before


def test_vertex_neighbors_are_scipys_and_circumcenters_are_its_voronoi_vertices():
    mesh = hw.delaunay2(POINTS)
    offsets, indices = mesh.vertex_neighbors
    expected_offsets, expected = Delaunay(POINTS).vertex_neighbor_vertices
    assert offsets.dtype == indices.dtype == np.int32
    assert np.array_equal(offsets, expected_offsets)
    assert list(map(set, np.split(indices, offsets[1:-1]))) == list(map(set, np.split(expected, offsets[1:-1])))
    centers, vertices = mesh.circumcenters, Voronoi(POINTS).vertices
    assert np.allclose(centers[centers[:, 0].argsort()], vertices[vertices[:, 0].argsort()])
    assert np.allclose(np.ptp(np.linalg.norm(mesh.coordinates - centers[:, None], axis=2), axis=1), 0)
    line = hw.delaunay2(PAIR)
    assert [array.tolist() for array in line.vertex_neighbors] == [[0, 0, 0], []] and line.circumcenters.shape == (0, 2)


@pytest.mark.parametrize(
    "domain_at",
    [
        lambda size: None,
        lambda size: PENTAGON,
        lambda size: hw.Domain.box([0, 0], [size, size], periodic=True),
        lambda size: hw.Domain.lattice(size * SKEWED),
    ],
)
def test_a_trainer_carries_cells_while_rows_weights_and_the_domain_change(domain_at):
    trainer = hw.Trainer(skip_nan=True)
    frames = []
    for step in range(12):
        size = 1 + 1e-4 * step
        points = size * POINTS[: 280 + step] + 1e-3 * np.sin(step * POINTS[: 280 + step, ::-1])
        points[step] = np.nan
        frames.append((points, domain_at(size), WEIGHTS[: len(points)] * size / 10))
    # Keeping every result shows that a later frame never overwrites the memory that an earlier one shares.
    for cells, frame in zip([trainer.voronoi2(*frame) for frame in frames], frames, strict=True):
        assert_same_cells(cells, hw.voronoi2(*frame, skip_nan=True))
    assert trainer.is_tuned and trainer.statistics.relearnings == 0


def test_a_trainer_carries_a_triangulation_and_counts_an_unrelated_frame():
    trainer = hw.Trainer()
    for points in POINTS, POINTS + 1e-3 * POINTS[::-1], POINTS[::-1]:
        assert trainer.statistics.relearnings == 0
        assert triangle_set(trainer.delaunay2(points).triangles) == triangle_set(Delaunay(points).simplices)
        assert trainer.is_tuned
    assert (trainer.statistics.relearnings, trainer.statistics.fallbacks) == (1, 0)


def recording(name):
    return np.load(Path(os.environ["HULLWRIGHT_DATA"], "sequences", f"{name}.npy"))


@pytest.mark.real_data
@pytest.mark.parametrize("name", ["fish", "pedestrians"])
def test_a_trainer_follows_a_recording_with_gaps(name):
    frames = recording(name)
    low, high = np.nanmin(frames, axis=(0, 1)) - 1, np.nanmax(frames, axis=(0, 1)) + 1
    box = hw.Domain.box(low, high)
    trainer = hw.Trainer(skip_nan=True)
    for step, points in enumerate(frames):
        cells = trainer.voronoi2(points, box)
        assert_same_cells(cells, hw.voronoi2(points, box, skip_nan=True))
        expected = hw.delaunay2(points, skip_nan=True).triangles
        assert triangle_set(trainer.delaunay2(points).triangles) == triangle_set(expected)
        if step % 20 == 0 and len(expected):
            assert_matches_shapely(cells, points, shapely.box(*low, *high))
    assert trainer.statistics.relearnings < trainer.statistics.frames / 10


@pytest.mark.real_data
@pytest.mark.parametrize("name", ["liquid2_step1", "liquid2_step10"])
def test_a_trainer_follows_a_periodic_liquid(name):
    trainer = hw.Trainer()
    for points, vectors in zip(recording(name), recording(f"{name}.box").astype(float), strict=True):
        lattice = hw.Domain.lattice(vectors)
        cells = trainer.voronoi2(points, lattice)
        assert_same_cells(cells, hw.voronoi2(points, lattice))
        assert cells.volumes.sum() == pytest.approx(np.linalg.det(vectors), rel=1e-9)
        assert triangle_set(trainer.delaunay2(points).triangles) == triangle_set(hw.delaunay2(points).triangles)
    assert_matches_scipy(cells, points, vectors)
    assert (trainer.statistics.relearnings, trainer.statistics.fallbacks) == (0, 0)
