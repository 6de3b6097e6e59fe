import gc
import pickle
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import hullwright as hw
import numpy as np
import pytest
from scipy.spatial import ConvexHull, Delaunay


def cloud(count, dimension, seed=0):
    return np.random.default_rng(seed).normal(size=(count, dimension))


def as_sets(triangles):
    return {frozenset(corners) for corners in triangles.tolist()}


def test_planar_hull_agrees_with_scipy():
    points = cloud(20_000, 2)
    ours, theirs = hw.hull2(points), ConvexHull(points)
    assert ours.indices.tolist() == np.roll(theirs.vertices, -np.argmin(points[theirs.vertices, 0])).tolist()
    assert (ours.area, ours.perimeter) == pytest.approx((theirs.volume, theirs.area))
    assert np.array_equal(ours.vertices, points[ours.indices])
    assert ours.locate([ours.centroid, ours.vertices[0], [99, 0]]).tolist() == [2, 1, hw.Location.OUTSIDE]
    assert ours.indices[ours.extreme([0, 1])] == np.argmax(points[:, 1])
    assert np.array_equal(hw.hull2(points, method="sampled_median", seed=3).indices, ours.indices)
    assert repr(hw.hull2([[0, 0], [2, 0], [0, 3]])) == "<Polygon: 3 vertices, area 3>"


def test_hull_in_space_agrees_with_scipy():
    points = cloud(20_000, 3)
    ours, theirs = hw.hull3(points), ConvexHull(points)
    assert as_sets(ours.ids[ours.triangles]) == as_sets(theirs.simplices)
    assert (ours.volume, ours.area) == pytest.approx((theirs.volume, theirs.area))
    assert np.sort(ours.planes, axis=0) == pytest.approx(np.sort(theirs.equations, axis=0))
    assert as_sets(ours.triangles) == {frozenset(face.tolist()) for face in ours.faces}
    assert 0 in ours.neighbors[ours.neighbors[0, 0]]
    assert 0 in ours.vertex_neighbors(ours.vertex_neighbors(0)[0])
    assert ours.ids[ours.extreme([0, 0, -1])] == np.argmin(points[:, 2])
    assert ours.locate([ours.centroid]).tolist() == [hw.Location.INSIDE]
    imported = hw.Polytope.from_mesh(points, theirs.simplices)
    imported.validate()
    assert as_sets(imported.ids[imported.triangles]) == as_sets(theirs.simplices)


@pytest.mark.parametrize("count", [0, 1, 2, 4, 27])
def test_faces_in_bulk(count):
    polytope = hw.hull3(np.indices((3, 3, 3)).reshape(3, -1).T[:count])
    vertices, starts = polytope.face_loops
    assert [face.tolist() for face in polytope.faces] == [part.tolist() for part in np.split(vertices, starts)[1:-1]]
    assert polytope.planes.shape == (len(starts) - 1, 4) and polytope.planes.flags.writeable
    planes = polytope.planes[polytope.triangle_faces]
    assert not (np.einsum("tcx,tx->tc", polytope.vertices[polytope.triangles], planes[:, :3]) + planes[:, 3:]).any()


def test_edge_lines_agree_with_scipy():
    points = cloud(100, 2)
    assert np.sort(hw.hull2(points).lines, axis=0) == pytest.approx(np.sort(ConvexHull(points).equations, axis=0))
    assert [len(hw.hull2(points[:count]).lines) for count in range(4)] == [0, 0, 2, 3]


def test_many_hulls():
    points, offsets = cloud(300, 2), np.array([5, 5, 6, 30, 300], np.int32)
    indices, starts, areas = hw.hull2_many(points, offsets, threads=2)
    singles = [hw.hull2(points[start:end]) for start, end in pairwise(offsets)]
    assert indices.tolist() == [
        start + at for start, hull in zip(offsets, singles, strict=False) for at in hull.indices
    ]
    assert np.diff(starts).tolist() == [len(hull) for hull in singles]
    assert areas.tolist() == [hull.area for hull in singles]
    assert hw.hull2_many([], []).starts.tolist() == [0]
    for bad, cause in ([0, 9, 3], "group 1"), ([0, 301], "group 0"), ([0, 4, -1], "group 1"), ([[0, 1]], "shape"):
        with pytest.raises(hw.HullwrightError, match=cause):
            hw.hull2_many(points, bad)
    with pytest.raises(TypeError, match="integers"):
        hw.hull2_many(points, [0.0, 3.0])


def test_triangulation_agrees_with_scipy():
    points = cloud(3000, 2)
    whole = hw.delaunay2(points)
    assert as_sets(whole.triangles) == as_sets(Delaunay(points).simplices)
    assert (whole.neighbors == -1).sum() == len(hw.hull2(points))
    assert as_sets(whole.subset(range(0, 3000, 2)).triangles) == as_sets(2 * Delaunay(points[::2]).simplices)


def test_front():
    points = [[1, 9], [4, 4], [5, 6], [8, 2], [4, 4], [np.inf, 0]]
    assert hw.maxima2(points).indices.tolist() == [0, 2, 3, 5]
    assert hw.maxima2(points, minimize=True, keep_ties=True).indices.tolist() == [0, 1, 4, 3, 5]
    assert hw.maxima2(points, minimize=(True, False)).points.tolist() == [[1, 9]]


def test_split_subset_merge_and_halfspaces():
    points = cloud(500, 3)
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    globe = hw.hull3(points)
    is_north = globe.vertices[:, 2] >= 0
    south, north = globe.split(is_north)
    index = hw.HalfspaceIndex(globe)
    expected = np.flatnonzero(points[:, 2] >= 0)
    for part in north, globe.subset(np.flatnonzero(is_north), method="trace"), index.hull([0, 0, 1, 0]):
        assert as_sets(part.ids[part.triangles]) == as_sets(expected[ConvexHull(points[expected]).simplices])
    assert sorted(index.ids((0, 0, 1, 0))) == expected.tolist()
    assert (index.count([0, 0, 1, -2]), index.ids([0, 0, 1, -2]).size) == (0, 0)
    assert hw.merge([south, north]).volume == pytest.approx(globe.volume)
    assert [len(part) for part in globe.split(globe.ids % 2, 3, method="peel")] == [250, 250, 0]


def test_empty_and_flat_input_are_results():
    assert hw.hull2([]).vertices.shape == (0, 2)
    assert hw.maxima2([]).points.shape == (0, 2)
    assert hw.delaunay2([[0, 0], [1, 1]]).neighbors.shape == (0, 3)
    assert [hw.hull3(np.eye(3)[:count]).dimension for count in range(4)] == [-1, 0, 1, 2]


def test_arrays_outlive_their_result_and_later_calls():
    trainer = hw.Trainer()
    arrays = [
        hw.hull2(cloud(1000, 2)).vertices[1:],
        trainer.hull2(cloud(1000, 2)).indices,
        hw.hull3(cloud(99, 3)).faces[0],
    ]
    copies = [array.copy() for array in arrays]
    for seed in range(1, 20):
        hw.hull2(cloud(1000, 2, seed)), trainer.hull2(cloud(1000, 2, seed)), hw.hull3(cloud(99, 3, seed))
        gc.collect(0)
    assert all(
        np.array_equal(array, copy) and not array.flags.writeable for array, copy in zip(arrays, copies, strict=True)
    )


def test_a_trainer_learns_and_survives_pickling():
    trainer = hw.Trainer(minimize=True)
    for seed in range(32):
        trainer.feed(cloud(5000, 3, seed))
    revived = pickle.loads(pickle.dumps(trainer))
    assert repr(revived) == "<Trainer: tuned after 32 frames>"
    frame = cloud(5000, 3, 99)
    assert np.array_equal(revived.maxima2(frame[:, :2]).indices, hw.maxima2(frame[:, :2], minimize=True).indices)
    assert sorted(revived.hull3(frame).ids) == sorted(ConvexHull(frame).vertices)
    assert revived.statistics.discarded_share > 0.5
    with pytest.raises(hw.FormatError, match="truncated"):
        hw.Trainer.load(trainer.save()[:-1])
    revived.reset()
    assert not revived.is_tuned


def test_threads_take_turns_on_one_trainer():
    trainer, frames = hw.Trainer(), [cloud(20_000, 2, seed) for seed in range(8)]
    expected = [hw.hull2(frame).indices.tolist() for frame in frames]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda frame: trainer.hull2(frame).indices.tolist(), frames * 50)) == expected * 50
    assert trainer.statistics.frames == 400


def test_calls_release_the_gil():
    points, order = cloud(300_000, 2), []
    started = threading.Event()
    other = threading.Thread(target=lambda: (started.wait(), order.append("other")))
    interval = sys.getswitchinterval()
    # With switching off, the other thread can run only if the call lets go of the lock.
    sys.setswitchinterval(1000)
    try:
        other.start()
        started.set()
        hw.delaunay2(points)
        order.append("call")
    finally:
        sys.setswitchinterval(interval)
    other.join()
    assert order == ["other", "call"]


def test_accumulators_merge_and_survive_pickling():
    points = cloud(9000, 2)
    first, second = hw.Accumulator("hull2"), hw.Accumulator("hull2")
    first.add(points[:4000], 2**40)
    first.add(points[4000:5000])
    second.add(points[5000:], 2**40 + 5000)
    first.merge(pickle.loads(pickle.dumps(second)))
    assert (first.hull2().indices - np.uint64(2**40)).tolist() == hw.hull2(points).indices.tolist()
    assert repr(first) == "<Accumulator: hull2 of 9000 points>"
    with pytest.raises(hw.HullwrightError, match="is for Hull2"):
        first.hull3()
