import copy
import multiprocessing
import pickle
from pathlib import Path

import hullwright as hw
import numpy as np
import pytest

SAVED = Path(__file__).parent / "saved"
GLOBE = np.random.default_rng(0).normal(size=(300, 3))
GLOBE /= np.linalg.norm(GLOBE, axis=1, keepdims=True)
RESULTS = [
    (hw.hull2, 2, ["indices", "vertices"]),
    (hw.maxima2, 2, ["indices", "points"]),
    (hw.delaunay2, 2, ["triangles", "neighbors"]),
    (hw.voronoi2, 2, ["volumes", "starts", "neighbors", "corners"]),
    (hw.delaunay3, 3, ["simplices", "neighbors", "circumcenters"]),
    (hw.voronoi3, 3, ["volumes", "starts", "neighbors", "corners"]),
    (hw.hull3, 3, ["ids", "vertices", "triangles", "planes"]),
    (hw.hull, 3, ["indices", "vertices", "simplices", "neighbors", "simplex_facets", "planes", "equalities"]),
    (hw.delaunay, 1, ["simplices", "neighbors", "circumcenters"]),
    (hw.lower_hull, 3, ["simplices", "neighbors", "planes"]),
]


def accumulated(goal, points, first_id):
    accumulator = hw.Accumulator(goal)
    accumulator.add(points, first_id)
    return accumulator


@pytest.mark.parametrize(("solve", "dimension", "arrays"), RESULTS)
def test_results_are_saved_pickled_and_copied(solve, dimension, arrays):
    for count in 0, 2, 300:
        result = solve(GLOBE[:count, :dimension])
        twins = [type(result).load(result.save()), pickle.loads(pickle.dumps(result)), copy.deepcopy(result)]
        for twin in [*twins, copy.copy(result)]:
            assert all(np.array_equal(getattr(twin, name), getattr(result, name)) for name in arrays)
    with pytest.raises(hw.FormatError, match="truncated"):
        type(result).load(result.save()[:-1])


@pytest.mark.parametrize(
    "domain", [hw.Domain.box([0, 0], [0.1, 3], [True, False]), hw.Domain.lattice([[2, 0], [1, 3]])]
)
def test_domains_and_their_simplified_cells_are_pickled(domain):
    points, weights = GLOBE[:, :2], GLOBE[:, 2] / 1000
    cells = hw.voronoi2(points, domain, weights)
    for twin in pickle.loads(pickle.dumps(domain)), copy.deepcopy(domain):
        assert hw.voronoi2(points, twin, weights).save() == cells.save()
    simple = pickle.loads(pickle.dumps(cells.simplify(0.01)))
    assert np.array_equal(simple.corners, cells.simplify(0.01).corners) and len(simple.corners) < len(cells.corners)


def test_a_worker_process_returns_a_result():
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        polytope = pool.apply(hw.hull3, (GLOBE,))
        index = pool.apply(hw.HalfspaceIndex, (polytope,))
    assert polytope.volume == hw.hull3(GLOBE).volume
    assert sorted(index.ids([0, 0, 1, 0])) == np.flatnonzero(GLOBE[:, 2] >= 0).tolist()


@pytest.mark.parametrize("goal", ["hull2", "maxima2", "hull3"])
def test_an_accumulator_is_saved_with_its_goal(goal):
    points = GLOBE if goal == "hull3" else GLOBE[:, :2]
    loaded = hw.Accumulator.load(accumulated(goal, points[:200], 0).save())
    loaded.add(points[200:])
    assert repr(loaded) == f"<Accumulator: {goal} of 300 points>"
    assert len(getattr(loaded, goal)()) == len(getattr(hw, goal)(points))
    with pytest.raises(hw.FormatError, match="not a saved accumulator"):
        hw.Accumulator.load(hw.Trainer().save())


def test_wide_ids_pass_to_parts_and_through_pickles():
    first = 2**32 - 100
    whole = accumulated("hull3", GLOBE, first).hull3()
    parts = pickle.loads(pickle.dumps(whole.split(whole.ids % 2, 400)[:3]))
    index = pickle.loads(pickle.dumps(hw.HalfspaceIndex(whole)))
    for made in [whole, *parts, hw.merge(parts), parts[1].subset([0, 5]), index.hull([0, 0, 1, 0])]:
        assert np.array_equal(GLOBE[made.ids.astype(np.int64) - first], made.vertices)
    assert sorted(index.ids([0, 0, 1, 0])) == (first + np.flatnonzero(GLOBE[:, 2] >= 0)).tolist()
    assert sorted(hw.merge([whole, hw.hull3(GLOBE[:100])]).ids) == [*range(100), *range(first + 100, first + 300)]
    polygon = accumulated("hull2", [[0, 0]], 2**40).hull2()
    assert pickle.loads(pickle.dumps(polygon)).indices.tolist() == [2**40]
    for result in whole, polygon:
        with pytest.raises(hw.HullwrightError, match="pickle it instead"):
            result.save()


def test_released_pickles_load_whole():
    trainer, accumulator = pickle.loads((SAVED / "v1.pickle").read_bytes())
    assert (trainer.statistics.frames, trainer.maxima2([[0, 0], [1, 1]]).indices.tolist()) == (3, [0])
    assert (accumulator.hull2().indices - np.uint64(2**40)).tolist() == [0, 1, 2]
    polygon, front, triangulation, polytope, index = pickle.loads((SAVED / "v2.pickle").read_bytes())
    assert (polygon.area, front.indices.tolist(), len(triangulation.triangles)) == (6, [2, 1], 1)
    assert polytope.subset(range(3)).ids.min() == 2**40
    assert index.ids([1, 0, 0, -1]).tolist() == [2**40]


def test_pickles_of_cut_and_simplified_results_and_of_scipys_class_load_whole():
    half, simple, trainer, accumulator, done, growing, *answers = pickle.loads((SAVED / "v3.pickle").read_bytes())
    assert (half.volume, sorted(half.ids), len(simple.faces)) == (2, [0, 1, 2, 3, *[hw.NO_ID] * 4], 6)
    assert (trainer.statistics.frames, len(trainer.hull3([[np.nan] * 3, [0] * 3]))) == (4, 1)
    assert sorted(accumulator.hull3().ids) == list(range(1, 9))
    assert (done.volume, done.simplices.shape, done.neighbors.shape, done.npoints) == (6, (12, 3), (12, 3), 8)
    growing.add_points([[6, 2]])
    assert (growing.volume, growing.vertices.tolist(), len(growing.points)) == (12, [0, 8, 9, 2], 10)
    hulls, box, nearest, found = answers
    assert (hulls.areas[0], box.center[0], nearest.distances[0], found.triangles[0]) == (6, 0.5, 8, -1)


def test_pickles_of_domains_cells_and_carried_meshes_load_whole():
    channel, lattice, cube, weighted, simple, mesh, trainer = pickle.loads((SAVED / "v4.pickle").read_bytes())
    assert repr(channel) == "Domain.box([0.0, 0.0], [4.0, 1.0], [True, False])"
    assert repr(lattice) == "Domain.lattice([[4.0, 0.0], [2.0, 4.0]])"
    assert repr(cube) == "Domain.box([0.0, 0.0, 0.0], [1.0, 2.0, 3.0], [False, False, True])"
    assert (weighted.volumes.tolist(), weighted.shifts.any()) == ([3, 1, 0], True)
    assert (simple.starts.tolist(), simple.neighbors.min()) == ([0, 4, 8, 12, 16], -4)
    assert mesh.vertex_neighbors[0].tolist() == [0, 2, 4, 6, 6]
    # Its two frames had these points.
    points = [[x, x * x % 7] for x in range(7)]
    assert trainer.is_tuned and trainer.voronoi2(points, lattice).volumes.sum() == pytest.approx(16)
    assert len(trainer.delaunay2(points).triangles) == len(hw.delaunay2(points).triangles)
    assert (trainer.statistics.frames, trainer.statistics.relearnings) == (4, 0)


def test_pickles_of_tetrahedra_and_3d_cells_load_whole():
    mesh, found, shards, crystal, trainer = pickle.loads((SAVED / "v5.pickle").read_bytes())
    assert (mesh.simplices.shape, (mesh.neighbors == -1).sum()) == ((4, 4), 4)
    assert (found.simplices[1], found.weights[0].max()) == (-1, 1)
    assert (shards.volumes.tolist(), shards.neighbors.min()) == (pytest.approx([16 / 3, 16 / 3]), -4)
    assert (crystal.neighbors.tolist(), crystal.corners.shape) == ([0] * 12, (48, 3))
    # Its two frames had these points.
    points = [[x, x * x % 7, x**3 % 11] for x in range(9)]
    assert trainer.is_tuned and len(trainer.delaunay3(points).simplices) == len(hw.delaunay3(points).simplices)
    assert trainer.voronoi3(points).volumes.tolist() == hw.voronoi3(points).volumes.tolist()
    assert (trainer.statistics.frames, trainer.statistics.relearnings) == (4, 0)


def test_pickles_of_hulls_in_any_dimension_load_whole():
    cube, flat, simple, corner, from_dask, *tessellations = pickle.loads((SAVED / "v6.pickle").read_bytes())
    assert (cube.volume, len(cube.facets), flat.dimension, flat.equalities.shape) == (16, 8, 3, (1, 5))
    assert (simple.indices.tolist(), len(simple.facets)) == (list(range(1, 17)), 8)
    # The true body's corners are at 1/3, which is above the nearest double.
    assert corner.vertices.max() == 1 / 3 and corner.locate([1 / 3, 1e-20]) == hw.Location.INSIDE
    assert from_dask.indices.tolist() == np.unique(from_dask.simplices).tolist() == [3, 4, 5, 6, 7]
    mesh, envelope, diagram = tessellations
    assert (mesh.simplices.shape, envelope.planes.tolist()) == ((5, 5), [[2, 1]])
    assert sorted(diagram.planes.tolist()) == [[-4, 0], [0, -4]] and diagram.heights([3, 1, -2]) == pytest.approx(0.5)
