"""Tests the manual's advice where running its programs is not enough."""

import hullwright as hw
import numpy as np
import pytest
from distributed import Client, LocalCluster
from scipy.spatial.distance import cdist
from test_manual import BLOCKS


def test_the_dask_recipe_gives_every_frames_volumes_on_a_cluster():
    [recipe] = [block for block in BLOCKS if block.page == "docs/voronoi.md" and "import dask" in block.code]
    names = {"__name__": "__main__"}
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, processes=True, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster):
        exec(recipe.code, names)
    assert names["frames"].npartitions > 1
    for points, vectors, volumes in zip(names["walk"], names["boxes"].compute(), names["volumes"], strict=True):
        assert np.array_equal(volumes, hw.voronoi3(points, hw.Domain.lattice(vectors)).volumes)


@pytest.mark.parametrize("count", [7, 600])
@pytest.mark.parametrize("dimension", [2, 3])
def test_each_row_of_the_table_for_freud_gives_what_freud_does(dimension, count):
    freud = pytest.importorskip("freud")
    box = freud.Box(7, 8, 9, xy=0.3, xz=-0.2, yz=0.4) if dimension == 3 else freud.Box(7, 8, xy=0.3, is2D=True)
    points = box.make_absolute(np.random.default_rng(3).random((count, 3)))
    theirs = freud.locality.Voronoi().compute((box, points))
    bonds = theirs.nlist

    p, vectors = points[:, :dimension], box.to_matrix()[:dimension, :dimension].T
    c = (hw.voronoi2 if dimension == 2 else hw.voronoi3)(p, hw.Domain.lattice(vectors))
    owners = np.repeat(np.arange(len(c)), np.diff(c.starts))
    reaches = p[c.neighbors] + c.shifts @ vectors - p[owners]

    # freud holds its box and its bonds in float32.
    rounding = 1e-4
    assert np.allclose(c.volumes, theirs.volumes, rtol=rounding, atol=0)

    def faces(owners, neighbors, reaches, areas):
        """The area of each face, by its cell and the image beyond it."""
        shifts = (reaches + p[owners] - p[neighbors]) @ np.linalg.inv(vectors)
        assert np.allclose(shifts, shifts.round(), rtol=0, atol=rounding)
        return dict(zip(map(tuple, np.column_stack([owners, neighbors, shifts.round()])), areas, strict=True))

    own = faces(owners, c.neighbors, reaches, c.face_areas)
    other = faces(bonds.query_point_indices, bonds.point_indices, bonds.vectors[:, :dimension], bonds.weights)
    assert other.keys() <= own.keys()
    assert max(abs(area - other.get(face, 0)) for face, area in own.items()) < rounding
    left_out = np.bincount([int(face[0]) for face in own.keys() - other.keys()], minlength=count)
    assert np.array_equal(np.diff(c.starts) - left_out, bonds.neighbor_counts)

    for corners, polytope in zip(np.split(c.corners, c.corner_starts[c.starts[1:-1]]), theirs.polytopes, strict=True):
        distances = cdist(np.unique(corners, axis=0), polytope[:, :dimension])
        assert distances.shape == (len(polytope), len(polytope))
        assert max(distances.min(axis=0).max(), distances.min(axis=1).max()) < 10 * rounding
