"""Delaunay simplices and point location agree with SciPy, and bad input names its cause."""

import gc

import hullwright as hw
import numpy as np
import pandas as pd
import pytest
from scipy.spatial import ConvexHull, Delaunay, Voronoi

POINTS = np.random.default_rng(0).uniform(size=(500, 3))
LATTICE = np.indices((5, 5, 5)).reshape(3, -1).T
# Every pair of a gap on one line and a gap on the other makes a tetrahedron.
SKEW_LINES = [[step, 0, 0] for step in range(60)] + [[0, step, 1] for step in range(60)]


def across_each_corner(mesh):
    """For a mesh of ours or of SciPy's, in a form that does not depend on any order."""
    names = [frozenset(corners) for corners in mesh.simplices.tolist()]
    return {
        (name, corner): names[neighbor] if neighbor >= 0 else None
        for name, corners, neighbors in zip(names, mesh.simplices.tolist(), mesh.neighbors.tolist(), strict=True)
        for corner, neighbor in zip(corners, neighbors, strict=True)
    }


def volumes_of(mesh, points):
    corners = points[mesh.simplices]
    return np.linalg.det(corners[:, 1:] - corners[:, :1]) / 6


def rebuilt(mesh, points, found):
    """The points that the weights stand for."""
    return np.einsum("...c,...cx->...x", found.weights, points[mesh.simplices[found.simplices]])


def test_tetrahedra_and_their_neighbors_are_scipys():
    mesh, expected = hw.delaunay3(POINTS), Delaunay(POINTS)
    assert across_each_corner(mesh) == across_each_corner(expected)
    assert (len(mesh), mesh.dimension) == (expected.nsimplex, 3) and (volumes_of(mesh, POINTS) > 0).all()
    offsets, indices = mesh.vertex_neighbors
    expected_offsets, expected_indices = expected.vertex_neighbor_vertices
    assert np.array_equal(offsets, expected_offsets)
    assert indices.tolist() == [row for rows in np.split(expected_indices, offsets[1:-1]) for row in sorted(rows)]
    assert mesh.simplices.dtype == mesh.neighbors.dtype == offsets.dtype == indices.dtype == np.int32


@pytest.mark.parametrize("dimension", [2, 3, 4, 5])
def test_simplices_in_any_dimension_are_scipys(dimension):
    points, probes = np.random.default_rng(dimension).uniform(size=(2, 40, dimension))
    mesh, expected = hw.delaunay(points), Delaunay(points)
    assert across_each_corner(mesh) == across_each_corner(expected)
    assert mesh.dimension == dimension and (volumes_of(mesh, points) > 0).all()
    radii = np.linalg.norm(points[mesh.simplices] - mesh.circumcenters[:, None], axis=2)
    assert np.allclose(radii, radii[:, :1])
    found, walls = mesh.find(probes), ConvexHull(points).equations
    is_inside = (probes @ walls[:, :-1].T + walls[:, -1] < 0).all(axis=1)
    assert np.array_equal(found.simplices >= 0, is_inside) and is_inside.any()
    assert np.allclose(rebuilt(mesh, points, found)[is_inside], probes[is_inside])


def test_a_line_is_divided_into_intervals_and_a_flat_into_nothing():
    mesh = hw.delaunay([[5], [np.nan], [1], [3], [5]], skip_nan=True)
    assert sorted(mesh.simplices.tolist()) == [[2, 3], [3, 0]] and sorted(mesh.circumcenters.ravel()) == [2, 4]
    assert hw.delaunay(np.eye(4)).simplices.shape == (0, 5) and len(hw.delaunay([])) == 0


def test_circumcenters_are_scipys_voronoi_vertices():
    mesh = hw.delaunay3(POINTS)
    centers, vertices = mesh.circumcenters, Voronoi(POINTS).vertices
    assert np.allclose(centers[centers[:, 0].argsort()], vertices[vertices[:, 0].argsort()])
    assert np.allclose(np.ptp(np.linalg.norm(POINTS[mesh.simplices] - centers[:, None], axis=2), axis=1), 0)


def test_a_lattice_has_no_flat_tetrahedra_and_the_same_ones_in_any_order():
    mesh = hw.delaunay3(LATTICE)
    volumes = volumes_of(mesh, LATTICE)
    assert volumes.min() > 0.16 and volumes.sum() == pytest.approx(64)
    order = np.random.default_rng(1).permutation(len(LATTICE))
    shuffled = hw.delaunay3(LATTICE[order], seed=5)
    assert sorted(np.sort(order[shuffled.simplices]).tolist()) == sorted(np.sort(mesh.simplices).tolist())


def test_points_are_found_in_scipys_tetrahedra():
    mesh, expected = hw.delaunay3(POINTS), Delaunay(POINTS)
    # More than are sorted at once.
    probes = np.random.default_rng(1).uniform(-0.1, 1.1, size=(150_000, 3))
    found, theirs = mesh.find(probes), expected.find_simplex(probes)
    is_inside = theirs >= 0
    assert np.array_equal(found.simplices >= 0, is_inside) and np.isnan(found.weights[~is_inside]).all()
    ours = mesh.simplices[found.simplices[is_inside]]
    assert np.array_equal(np.sort(ours), np.sort(expected.simplices[theirs[is_inside]]))
    assert np.abs(rebuilt(mesh, POINTS, found) - probes)[is_inside].max() < 4e-12
    assert found.weights[is_inside].min() >= 0


def test_a_point_on_a_shared_face_gets_the_lowest_tetrahedron_and_exact_zeros():
    mesh = hw.delaunay3(LATTICE)
    probes = np.indices((9, 9, 9)).reshape(3, -1).T / 2
    corners = np.concatenate([LATTICE[mesh.simplices], np.ones((len(mesh), 4, 1))], axis=2)
    # Every tetrahedron has the volume 1/6 or 1/3, so every weight is a multiple of a quarter.
    weights = (4 * np.column_stack([probes, np.ones(len(probes))]) @ np.linalg.inv(corners)).round() / 4
    lowest = (weights >= 0).all(axis=2).argmax(axis=0)
    found = mesh.find(probes)
    assert np.array_equal(found.simplices, lowest)
    assert np.allclose(found.weights, weights[lowest, np.arange(len(probes))], rtol=1e-12, atol=0)


@pytest.mark.parametrize("points", [POINTS, LATTICE / 4])
def test_a_tolerance_gives_the_nearest_point_of_the_hull(points):
    mesh = hw.delaunay3(points)
    probes = np.random.default_rng(2).uniform(-0.5, 1.5, size=(1000, 3))
    distances, nearest = hw.hull3(points).nearest(probes)
    expected = np.where(distances[:, None] > 0, nearest, probes)
    assert np.allclose(rebuilt(mesh, points, mesh.find(probes, np.inf)), expected, rtol=0, atol=1e-9)
    for tolerance in 0, 1e-3, 0.2:
        assert np.array_equal(mesh.find(probes, tolerance).simplices >= 0, distances <= tolerance)
    assert (mesh.find(nearest, 1e-14).simplices >= 0).all()


def test_queries_keep_their_shape_and_may_have_any_layout():
    mesh = hw.delaunay3(LATTICE)
    probes = np.random.default_rng(3).integers(-1, 6, size=(24, 3))
    expected = mesh.find(probes.astype(float))
    forms = [probes.tolist(), np.float32(probes), np.int32(probes), np.asfortranarray(probes), pd.DataFrame(probes)]
    for form in [*forms, np.float64(probes[::-1, ::-1])[::-1, ::-1]]:
        np.testing.assert_equal(tuple(mesh.find(form)), tuple(expected))
    grid = mesh.find(probes.reshape(2, 3, 4, 3))
    assert (grid.simplices.shape, grid.weights.shape) == ((2, 3, 4), (2, 3, 4, 4))
    assert [np.shape(part) for part in (*mesh.find([1, 1, 1]), *mesh.find([]))] == [(), (4,), (0,), (0, 4)]


@pytest.mark.parametrize("points", [[], LATTICE[:3], LATTICE[:25]])
def test_flat_points_give_no_tetrahedra(points):
    mesh = hw.delaunay3(points)
    assert (mesh.simplices.shape, mesh.neighbors.shape, mesh.circumcenters.shape) == ((0, 4), (0, 4), (0, 3))
    assert [array.tolist() for array in mesh.vertex_neighbors] == [[0] * (len(points) + 1), []]
    assert mesh.find([0, 0, 0], np.inf).simplices == -1


def test_skipped_rows_and_copies_keep_the_others_numbers():
    mesh = hw.delaunay3(np.vstack([[[np.nan, 0, 0]], POINTS, POINTS]), skip_nan=True)
    assert sorted(np.sort(mesh.simplices - 1).tolist()) == sorted(np.sort(hw.delaunay3(POINTS).simplices).tolist())
    assert np.flatnonzero(np.diff(mesh.vertex_neighbors[0])).tolist() == list(range(1, 501))
    assert (mesh.find(POINTS).weights.max(axis=1) == 1).all()


def test_views_outlive_their_tessellation_and_the_trainers_next_frame():
    trainer = hw.Trainer()
    mesh = trainer.delaunay3(POINTS)
    views = [mesh.simplices, mesh.neighbors, *mesh.vertex_neighbors]
    before = [view.copy() for view in views]
    del mesh
    gc.collect()
    for step in range(3):
        trainer.delaunay3(POINTS[step:][::-1])
    np.testing.assert_equal(views, before)


def test_a_trainer_carries_tetrahedra_while_rows_come_and_go():
    trainer = hw.Trainer(skip_nan=True)
    for step in range(10):
        points = POINTS[: 480 + step] + 1e-3 * np.sin(step * POINTS[: 480 + step, ::-1])
        points[step] = np.nan
        assert across_each_corner(trainer.delaunay3(points)) == across_each_corner(hw.delaunay3(points, skip_nan=True))
    assert trainer.is_tuned and trainer.statistics.relearnings == 0


def test_max_simplices_stops_each_call_and_is_saved_with_a_trainer():
    assert len(hw.delaunay3(SKEW_LINES, max_simplices=0)) == len(hw.delaunay3(SKEW_LINES, max_simplices=9999)) == 59**2
    trainer = hw.Trainer.load(hw.Trainer(max_simplices=1000).save())
    calls = [lambda points, call=call: call(points, max_simplices=1000) for call in (hw.delaunay3, hw.voronoi3)]
    for call in [*calls, trainer.delaunay3, trainer.voronoi3]:
        with pytest.raises(hw.HullwrightError, match=r"\d+ simplices"):
            call(SKEW_LINES)
        assert len(call(POINTS[:20])) > 0


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: hw.delaunay3(POINTS[:, :2]), hw.HullwrightError, r"shape \(n, 3\).* hullwright.delaunay$"),
        (lambda: hw.delaunay2(POINTS), hw.HullwrightError, r"shape \(n, 2\).* hullwright.delaunay$"),
        (lambda: hw.delaunay(POINTS.T), hw.HullwrightError, "500"),
        (lambda: hw.delaunay(POINTS.reshape(-1, 4), max_simplices=99), hw.HullwrightError, r"\d+ simplices"),
        (lambda: hw.delaunay(POINTS).planes, hw.HullwrightError, "lower.hull"),
        (lambda: hw.delaunay(POINTS).heights(POINTS), hw.HullwrightError, "lower.hull"),
        (lambda: hw.delaunay3([[0, 0, np.nan]]), hw.NotFiniteError, "point 0: z is NaN.*skip_nan"),
        (lambda: hw.delaunay3([[0, 0, np.inf]], skip_nan=True), hw.NotFiniteError, "infinite"),
        (lambda: hw.delaunay3(POINTS, max_simplices=-1), hw.HullwrightError, "max_simplices must be from 0"),
        (lambda: hw.delaunay3(POINTS, max_simplices=1.5), TypeError, "integer"),
        (lambda: hw.Trainer(method="cutoff").delaunay3(POINTS), hw.HullwrightError, "does not apply"),
        (lambda: hw.delaunay3(POINTS).find([[0, 0]]), hw.HullwrightError, r"shape \(\.\.\., 3\)"),
        (lambda: hw.delaunay3(POINTS).find([[0] * 3, [0, np.nan, 0]]), hw.NotFiniteError, "row 1, column 1 is NaN"),
        (lambda: hw.delaunay3(POINTS).find([0, 0, 2**53 + 1]), hw.HullwrightError, "cannot hold"),
        (lambda: hw.delaunay3(POINTS).find(POINTS, -1), hw.HullwrightError, "tolerance"),
        (lambda: hw.delaunay3(POINTS).find(POINTS, np.nan), hw.HullwrightError, "tolerance"),
        (lambda: hw.Tessellation.load(hw.hull3(POINTS).save()), hw.FormatError, "not a saved tessellation"),
    ],
)
def test_bad_input_names_its_cause(call, error, cause):
    with pytest.raises(error, match=cause):
        call()
