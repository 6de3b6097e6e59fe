"""3D Voronoi cells agree with SciPy, trainers agree with single calls, and bad input names its cause."""

import pickle

import hullwright as hw
import numpy as np
import pytest
from scipy.spatial import ConvexHull, HalfspaceIntersection
from test_voronoi import ARRAYS, assert_matches_scipy, assert_same_cells, owners_of, recording

POINTS = np.random.default_rng(0).uniform(size=(400, 3))
WEIGHTS = np.random.default_rng(1).uniform(0, 0.02, size=400)
CUBE = hw.Domain.box([0, 0, 0], [1, 1, 1])
# A row for each wall of the cube, as in `Polytope.planes`.
CUBE_WALLS = np.array([[-1, 0, 0, 0], [1, 0, 0, -1], [0, -1, 0, 0], [0, 1, 0, -1], [0, 0, -1, 0], [0, 0, 1, -1]])
TORUS = hw.Domain.box([0, 0, 0], [1, 1, 1], periodic=True)
SKEWED = np.array([[1, 0.1, 0], [0.4, 0.9, -0.1], [0.2, 0.3, 1.1]])
PEBBLE = hw.hull3(np.random.default_rng(2).uniform(-0.2, 1.2, size=(30, 3)))
PAIR = [[0.25, 0.5, 0.5], [0.75, 0.5, 0.5]]


def area_vectors(cells):
    """Each face's outward normal times its area, from its corners."""
    loops = np.split(cells.corners, cells.corner_starts[1:-1])
    return np.array([np.cross(loop[1:-1] - loop[0], loop[2:] - loop[0]).sum(axis=0) / 2 for loop in loops])


@pytest.mark.parametrize("weights", [np.zeros(400), WEIGHTS])
@pytest.mark.parametrize(("domain", "walls", "volume"), [(CUBE, CUBE_WALLS, 1), (PEBBLE, PEBBLE.planes, PEBBLE.volume)])
def test_cells_within_walls_are_scipys_intersections_of_halfspaces(domain, walls, volume, weights):
    cells = hw.voronoi3(POINTS, domain, weights)
    assert cells.volumes.sum() == pytest.approx(volume, rel=1e-9)
    assert np.array_equal(cells.volumes == 0, np.diff(cells.starts) == 0)
    lifted = (POINTS**2).sum(axis=1) - weights
    names = np.concatenate([np.arange(len(POINTS)), -1 - np.arange(len(walls))])
    for row in np.flatnonzero(cells.volumes > 1e-6)[::4]:
        planes = np.vstack([np.column_stack([2 * (POINTS - POINTS[row]), lifted[row] - lifted]), walls])
        expected = HalfspaceIntersection(planes[names != row], cells.centroids[row])
        faces = slice(*cells.starts[row : row + 2])
        assert sorted(cells.neighbors[faces]) == sorted(names[names != row][np.unique(np.hstack(expected.dual_facets))])
        hull = ConvexHull(expected.intersections)
        assert np.allclose([cells.volumes[row], cells.face_areas[faces].sum()], [hull.volume, hull.area], 1e-8, 0)
        assert np.allclose(cells.centroids[row], hw.hull3(expected.intersections).centroid, rtol=0, atol=1e-9)


@pytest.mark.parametrize(("domain", "vectors"), [(TORUS, np.eye(3)), (hw.Domain.lattice(SKEWED), SKEWED)])
def test_periodic_faces_are_scipys_ridges_wherever_the_points_are_given(domain, vectors):
    points = (POINTS + np.random.default_rng(2).integers(-5, 5, POINTS.shape)) @ vectors
    cells = hw.voronoi3(points, domain)
    assert_matches_scipy(cells, points, vectors)
    assert cells.volumes.sum() == pytest.approx(np.linalg.det(vectors))
    towards = points[cells.neighbors] + cells.shifts @ vectors - points[owners_of(cells)]
    expected = towards * (cells.face_areas / np.linalg.norm(towards, axis=1))[:, None]
    assert np.allclose(area_vectors(cells), expected, rtol=0, atol=1e-9)


def test_a_slab_has_walls_only_on_its_closed_axis():
    cells = hw.voronoi3(POINTS, hw.Domain.box([0, 0, 0], [1, 1, 1], (True, False, True)))
    assert set(-1 - cells.neighbors[cells.neighbors < 0]) == {2, 3}
    assert cells.shifts.any(axis=0).tolist() == [True, False, True]
    assert cells.face_areas[cells.neighbors < 0].sum() == pytest.approx(2)


def test_no_domain_means_the_bounding_box():
    assert_same_cells(hw.voronoi3(POINTS), hw.voronoi3(POINTS, hw.Domain.box(POINTS.min(axis=0), POINTS.max(axis=0))))


@pytest.mark.parametrize(
    ("basis", "faces"),
    [([[0, 0, 0]], 6), ([[0, 0, 0], [1, 1, 1]], 14), ([[0, 0, 0], [0, 1, 1], [1, 0, 1], [1, 1, 0]], 12)],
)
def test_a_crystal_has_its_ideal_faces_when_exact_or_simplified(basis, faces):
    atoms = (2 * np.indices((4, 4, 4)).reshape(3, -1).T[:, None] + basis).reshape(-1, 3)
    exact = hw.voronoi3(atoms, hw.Domain.lattice(8 * np.eye(3)))
    assert set(np.diff(exact.starts)) == {faces} and np.allclose(exact.volumes, 8 / len(basis))
    turn = np.linalg.qr(SKEWED)[0]
    rounded = hw.voronoi3(np.float32(atoms @ turn), hw.Domain.lattice(8 * turn))
    simple = pickle.loads(pickle.dumps(rounded.simplify(1e-3)))
    assert set(np.diff(simple.starts)) == {faces} and np.array_equal(simple.volumes, rounded.volumes)


def test_no_points_skipped_rows_and_copies_give_empty_cells():
    nothing = hw.voronoi3([], CUBE, [])
    shapes = [getattr(nothing, name).shape for name in ARRAYS]
    assert shapes == [(0,), (0, 3), (1,), (0,), (0, 3), (0,), (1,), (0, 3)]
    cells = hw.voronoi3([[np.nan, 0, 0], [0.5, 0.5, 0.5], [1.5, 0.5, 0.5]], TORUS, [np.nan, 0, 0], skip_nan=True)
    assert (repr(cells), cells.starts.tolist()) == ("<Cells: 3 in 3D>", [0, 0, 6, 6])
    assert np.allclose(cells.volumes, [0, 1, 0], atol=0) and np.isnan(cells.centroids[0]).all()
    assert (cells.shifts.shape, cells.corners.shape) == ((6, 3), (24, 3))


def test_threads_and_seeds_change_nothing():
    points = np.random.default_rng(4).uniform(size=(20_000, 3))
    assert_same_cells(hw.voronoi3(points, TORUS, threads=2, seed=9), hw.voronoi3(points, TORUS))


@pytest.mark.parametrize("domain", [TORUS, hw.Domain.lattice(SKEWED), PEBBLE])
def test_cells_are_pickled_with_their_domain_and_weights(domain):
    cells = hw.voronoi3(POINTS, domain, WEIGHTS)
    assert_same_cells(pickle.loads(pickle.dumps(cells)), cells)
    assert_same_cells(hw.voronoi3(POINTS, pickle.loads(pickle.dumps(domain)), WEIGHTS), cells)


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        ((np.eye(2),), hw.HullwrightError, r"shape \(n, 3\)"),
        (([[0, 0, 0], [0, 0, np.nan]],), hw.NotFiniteError, "point 1: z is NaN.*skip_nan"),
        (([[0, 0, 0], [2.0**31, 0, 0]], TORUS), hw.HullwrightError, "point 1: it is too many periods away"),
        ((PAIR, hw.Domain.box([0, 0], [1, 1])), hw.HullwrightError, "dimension 2"),
        ((PAIR, hw.hull2([[0, 0], [1, 0], [0, 1]])), hw.HullwrightError, "dimension 2"),
        ((PAIR, hw.hull3(np.eye(3))), hw.HullwrightError, "flat"),
        ((PAIR, hw.hull3([])), hw.HullwrightError, "flat"),
        ((PAIR, ConvexHull(POINTS)), TypeError, "not scipy.*hull3"),
        ((PAIR, [1, 2], TORUS), TypeError, "the order is points, domain, weights"),
        ((PAIR, CUBE, [1]), hw.HullwrightError, "a weight for each point"),
        ((PAIR, CUBE, [0, np.inf]), hw.NotFiniteError, r"weights\[1\] is infinite"),
    ],
)
def test_a_bad_frame_names_its_cause_and_teaches_a_trainer_nothing(arguments, error, cause):
    trainer = hw.Trainer()
    trainer.voronoi3(POINTS, CUBE)
    before = trainer.save()
    for call in hw.voronoi3, trainer.voronoi3:
        with pytest.raises(error, match=cause):
            call(*arguments)
    assert trainer.save() == before


@pytest.mark.parametrize(
    "domain_at",
    [
        lambda size: None,
        lambda size: PEBBLE,
        lambda size: hw.Domain.box([0, 0, 0], [size] * 3, periodic=True),
        lambda size: hw.Domain.box([0, 0, 0], [size] * 3, periodic=(True, True, False)),
        lambda size: hw.Domain.lattice(size * SKEWED),
    ],
)
def test_a_trainer_carries_cells_through_changes_and_a_pickle(domain_at):
    trainer = hw.Trainer(skip_nan=True)
    frames, results = [], []
    for step in range(8):
        size = 1 + 1e-4 * step
        points = size * POINTS[: 390 + step] + 1e-3 * np.sin(step * POINTS[: 390 + step, ::-1])
        points[step] = np.nan
        frames.append((points, domain_at(size), WEIGHTS[: len(points)] * size / 10))
        # Keeping every result shows that a later frame never overwrites the memory that an earlier one shares.
        results.append(trainer.voronoi3(*frames[-1]))
        if step == 4:
            trainer = pickle.loads(pickle.dumps(trainer))
    for cells, frame in zip(results, frames, strict=True):
        assert_same_cells(cells, hw.voronoi3(*frame, skip_nan=True))
    assert trainer.is_tuned and trainer.statistics.frames == 8


def test_one_trainer_serves_both_dimensions():
    trainer = hw.Trainer()
    for points in POINTS, POINTS + 1e-3 * POINTS[::-1]:
        assert_same_cells(trainer.voronoi3(points, TORUS), hw.voronoi3(points, TORUS))
        assert_same_cells(trainer.voronoi2(points[:, :2]), hw.voronoi2(points[:, :2]))


@pytest.mark.real_data
@pytest.mark.parametrize("name", ["liquid3_step1", "peptide_water"])
def test_a_trainer_follows_a_periodic_recording(name):
    trainer = hw.Trainer()
    for points, vectors in zip(recording(name)[:10], recording(f"{name}.box")[:10].astype(float), strict=True):
        lattice = hw.Domain.lattice(vectors)
        cells = trainer.voronoi3(points, lattice)
        assert np.array_equal(cells.volumes, hw.voronoi3(points, lattice).volumes)
        assert cells.volumes.sum() == pytest.approx(np.linalg.det(vectors), rel=1e-9)
