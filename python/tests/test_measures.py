import hullwright as hw
import numpy as np
import pytest
import shapely
import trimesh
from matplotlib.tri import Triangulation
from scipy.interpolate import LinearNDInterpolator

CLOUD = np.random.default_rng(0).normal(size=(400, 3)) @ [[3, 1, 0], [0, 2, 1], [1, 0, 1]]
PROBES = np.random.default_rng(1).normal(scale=5, size=(200, 3))


def test_measures_in_space_agree_with_trimesh():
    hull, mesh = hw.hull3(CLOUD), trimesh.convex.convex_hull(CLOUD)
    distances, points = hull.nearest(PROBES)
    assert np.allclose(distances, -trimesh.proximity.signed_distance(mesh, PROBES), atol=1e-4)
    assert np.allclose(np.linalg.norm(points - PROBES, axis=1), abs(distances))
    assert np.allclose(hull.inertia, mesh.moment_inertia)
    center, axes, half_sizes = hull.box
    assert (abs((CLOUD - center) @ axes.T) <= half_sizes).all()
    assert 8 * half_sizes.prod() <= trimesh.bounds.oriented_bounds(CLOUD)[1].prod() * (1 + 1e-12)


def test_measures_in_the_plane_agree_with_shapely():
    hull, shape = hw.hull2(CLOUD[:, :2]), shapely.MultiPoint(CLOUD[:, :2]).convex_hull
    assert np.allclose(abs(hull.nearest(PROBES[:, :2]).distances), shape.boundary.distance(shapely.points(PROBES)))
    assert 4 * hull.box.half_sizes.prod() == pytest.approx(shape.minimum_rotated_rectangle.area)
    assert hull.diameter == pytest.approx(np.linalg.norm(hull.vertices[:, None] - hull.vertices, axis=2).max())


def test_weights_interpolate_as_scipy_does():
    mesh = hw.delaunay2(CLOUD[:, :2])
    triangles, weights = mesh.find(PROBES[:, :2])
    values = (CLOUD[mesh.triangles[triangles], 2] * weights).sum(axis=1)
    assert np.allclose(values, LinearNDInterpolator(CLOUD[:, :2], CLOUD[:, 2])(PROBES[:, :2]), equal_nan=True)
    assert np.array_equal(triangles == -1, np.isnan(values)) and 0 < np.isnan(values).sum() < len(values)


def test_matplotlib_takes_a_turned_grid_without_its_slivers():
    for angle in np.radians(range(90)):
        grid = np.indices((5, 5)).reshape(2, -1).T @ [[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]
        mesh = hw.delaunay2(grid)
        is_sliver = mesh.rim_slivers(1e-9)
        assert (~is_sliver).sum() == 32
        assert Triangulation(*grid.T, mesh.triangles, is_sliver).get_trifinder()(*grid[7:9].mean(axis=0)) >= 0
