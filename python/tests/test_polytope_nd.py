"""Hulls and halfspace intersections in any dimension agree with SciPy, and bad input names its cause."""

import gc
import os
from pathlib import Path

import hullwright as hw
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy.optimize import linprog
from scipy.spatial import ConvexHull, HalfspaceIntersection, KDTree

CLOUD = np.random.default_rng(0).integers(-1000, 1000, size=(60, 4))


def cube(dimension):
    return np.indices((2,) * dimension).reshape(dimension, -1).T


def rotation(dimension):
    return np.linalg.qr(np.random.default_rng(0).normal(size=(dimension, dimension)))[0]


def distances(planes, points):
    """From each plane, in a row for each point."""
    return points @ planes[:, :-1].T + planes[:, -1]


@pytest.mark.parametrize("dimension", range(2, 7))
def test_a_hull_is_scipys(dimension):
    points, probes = np.random.default_rng(dimension).normal(size=(2, 40, dimension))
    hull, expected = hw.hull(points), ConvexHull(points)
    assert hull.indices.tolist() == sorted(expected.vertices) and np.array_equal(hull.vertices, points[hull.indices])
    assert (hull.volume, hull.area) == pytest.approx((expected.volume, expected.area), rel=1e-12)
    assert hull.dimension == dimension and hull.equalities.shape == (0, dimension + 1)

    ours, theirs = (np.lexsort(np.sort(shape.simplices).T) for shape in (hull, expected))
    assert np.array_equal(np.sort(hull.simplices[ours]), np.sort(expected.simplices[theirs]))
    assert np.allclose(hull.planes[hull.simplex_facets[ours]], expected.equations[theirs])
    assert np.array_equal(np.array(hull.facets)[hull.simplex_facets], np.sort(hull.simplices))
    assert (np.linalg.det(points[hull.simplices] - hull.vertices.mean(axis=0)) > 0).all()
    # Each neighbour has every corner but the one that it is opposite.
    has_corner = (hull.simplices[hull.neighbors][:, :, None] == hull.simplices[:, None, :, None]).any(axis=3)
    assert (has_corner != np.eye(dimension, dtype=bool)).all()

    depths = -distances(expected.equations, probes / 2).max(axis=1)
    assert np.allclose(hull.depth(probes / 2), depths) and np.array_equal(hull.locate(probes / 2), 1 + np.sign(depths))
    assert not hull.depth(hull.vertices).any() and (hull.locate(hull.vertices) == hw.Location.BOUNDARY).all()
    arrays = hull.indices, hull.simplices, hull.neighbors, hull.simplex_facets, hull.facets[0]
    assert {array.dtype for array in arrays} == {np.dtype(np.int32)}


def test_a_lattice_has_only_its_corners_and_whole_facets():
    lattice = np.indices((3,) * 4).reshape(4, -1).T
    hull = hw.hull(lattice)
    assert (repr(hull), hull.volume, hull.area) == ("<PolytopeND: dimension 4 in 4D, 16 vertices>", 16, 64)
    on_plane = distances(hull.planes, hull.vertices).T == 0
    assert [facet.tolist() for facet in hull.facets] == [hull.indices[mask].tolist() for mask in on_plane]
    assert on_plane.sum(axis=1).tolist() == [8] * 8


def test_simplifying_joins_the_facets_that_rounding_broke():
    exact = hw.hull(cube(5) @ rotation(5))
    simple = exact.simplify(1e-9)
    assert len(exact.facets) > 10 and [len(facet) for facet in simple.facets] == [16] * 10
    assert simple.volume == pytest.approx(1) and np.array_equal(simple.indices, exact.indices)


def test_shares_that_add_up_to_a_whole_give_the_hull_within_their_flat():
    shares = np.column_stack([CLOUD, 4000 - CLOUD.sum(axis=1)])
    hull, solid = hw.hull(shares), hw.hull(CLOUD)
    assert (hull.dimension, hull.volume, hull.area) == (4, 0, pytest.approx(solid.volume * 5**0.5))
    assert np.array_equal(hull.indices, solid.indices) and hull.simplices.shape == solid.simplices.shape
    assert np.allclose(hull.equalities / hull.equalities[0, 0], [[1, 1, 1, 1, 1, -4000]])
    assert (hull.locate(shares) == hw.Location.BOUNDARY).all() and (hull.depth(shares + 1) < 0).all()


@pytest.mark.parametrize("count", range(4))
def test_few_points_give_arrays_of_the_right_shapes(count):
    hull = hw.hull(np.eye(4)[:count])
    facets, corners = (count, count - 1) if count > 1 else (0, 0)
    assert (hull.dimension, hull.vertices.shape, hull.volume, len(hull.facets)) == (count - 1, (count, 4), 0, facets)
    assert hull.simplices.shape == hull.neighbors.shape == (facets, corners) and hull.planes.shape == (facets, 5)
    assert hull.equalities.shape == (5 - count if count else 0, 5) and hull.locate([9] * 4) == hw.Location.OUTSIDE


def test_one_column_gives_a_segment_and_an_empty_list_nothing():
    segment = hw.hull([[3], [7], [2]])
    assert (segment.volume, sorted(segment.planes.tolist())) == (5, [[-1, 2], [1, -7]])
    assert segment.depth([[3], [9]]).tolist() == [1, -2]
    assert len(hw.hull([])) == 0 and hw.hull([]).depth([0]) == -np.inf


@pytest.mark.parametrize("dimension", [2, 3, 5])
def test_an_intersection_of_halfspaces_is_scipys(dimension):
    random = np.random.default_rng(dimension)
    normals, inside = random.normal(size=(40, dimension)), np.full(dimension, 10.0)
    planes = np.column_stack([normals, -1 - normals @ inside])
    body, is_used = hw.PolytopeND.from_halfspaces(planes, return_used=True)
    expected = HalfspaceIntersection(planes, inside)
    assert np.flatnonzero(is_used).tolist() == sorted(expected.dual_vertices) and len(body.facets) == is_used.sum()
    assert (
        len(body) == len(expected.intersections) and KDTree(body.vertices).query(expected.intersections)[0].max() < 1e-9
    )
    assert body.indices.tolist() == list(range(len(body))) and body.locate(inside) == hw.Location.INSIDE
    for cost in random.normal(size=(3, dimension)):
        best = linprog(cost, normals, -planes[:, -1], bounds=(None, None))
        assert (body.vertices @ cost).min() == pytest.approx(best.fun)


def test_halfplanes_that_nearly_meet_in_a_corner_are_all_used():
    planes = [
        [0.49999999999999994, 0.8660254037844387, -1.3660253171818983],
        [0.8660254037844387, -0.49999999999999994, -0.36602545378443874],
        *([0, -1, -1], [1, 0, -1], [0, 1, -1], [-1, 0, -1]),
    ]
    body, is_used = hw.PolytopeND.from_halfspaces(planes, return_used=True)
    assert is_used.all() and body.volume == pytest.approx(2.845299577090791, rel=1e-12)


@pytest.mark.parametrize(("limit", "dimension"), [(0.5, 4), (0, 3), (-1, -1)])
def test_an_intersection_may_be_flat_or_empty(limit, dimension):
    planes = [[np.nan] * 5, [1, 0, 0, 0, -limit], *hw.hull(cube(4)).planes]
    body = hw.PolytopeND.from_halfspaces(planes, skip_nan=True)
    assert (body.dimension, body.volume) == (dimension, max(limit, 0))


@pytest.mark.parametrize(
    "form",
    [
        np.float32,
        np.int32,
        np.asfortranarray,
        lambda rows: np.float64(rows[::-1, ::-1])[::-1, ::-1],
        lambda rows: iter(rows.tolist()),
        lambda rows: np.rec.fromarrays(rows.T, names="x,y,z,t"),
        lambda rows: pd.DataFrame(rows).astype({0: float}),
        lambda rows: pl.DataFrame(rows, orient="row"),
        lambda rows: pa.table(list(rows.T), names=list("dcba")),
        lambda rows: pa.array(rows.tolist()),
    ],
)
def test_points_and_queries_may_have_any_form(form):
    assert hw.hull(form(CLOUD)).save() == hw.hull(CLOUD).save()
    inner, mesh, envelope = hw.hull(CLOUD[:20]), hw.delaunay(form(CLOUD[:9])), hw.lower_hull(form(CLOUD[:20]))
    assert np.array_equal(inner.depth(form(CLOUD)), inner.depth(CLOUD))
    assert np.array_equal(mesh.find(form(CLOUD)).simplices, hw.delaunay(CLOUD[:9]).find(CLOUD).simplices)
    np.testing.assert_equal(envelope.heights(form(CLOUD)), hw.lower_hull(CLOUD[:20]).heights(CLOUD))


def test_the_names_of_axes_count_as_in_2d_and_3d():
    points = CLOUD[:, :3]
    for records in np.rec.fromarrays(points.T[::-1], names="z,y,x"), np.rec.fromarrays(CLOUD.T, names="x,y,z,m"):
        assert hw.hull(records).save() == hw.hull(points).save() and hw.hull(points).locate(records).all()
    with pytest.warns(UserWarning, match="read by position"):
        assert hw.hull(pd.DataFrame(points, columns=list("zyx"))).save() == hw.hull(points).save()


def test_queries_keep_the_shape_of_their_grid():
    hull = hw.hull(CLOUD[:20])
    for query in hull.locate, hull.depth:
        assert np.array_equal(query(CLOUD.reshape(3, 20, 4)), query(CLOUD).reshape(3, 20))
        assert (query(CLOUD[0]).shape, query([]).shape) == ((), (0,))


def test_views_outlive_their_hull():
    hull = hw.hull(CLOUD)
    views = [hull.indices, hull.vertices, hull.simplices, hull.neighbors, hull.simplex_facets, hull.facets[-1]]
    before = [view.copy() for view in views]
    del hull
    gc.collect()
    assert len(hw.hull(CLOUD[::-1] + 1).facets) > 0
    np.testing.assert_equal(views, before)


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: hw.hull2(CLOUD), hw.HullwrightError, "pick 2 columns.*, or call hullwright.hull$"),
        (lambda: hw.hull3(CLOUD), hw.HullwrightError, "pick 3 columns.*, or call hullwright.hull$"),
        (lambda: hw.hull3(CLOUD.T[:3]), hw.HullwrightError, r"transpose them with \.T$"),
        (lambda: hw.hull(np.eye(17)), hw.HullwrightError, "17"),
        (lambda: hw.hull(np.empty((3, 0))), hw.HullwrightError, "column"),
        (lambda: hw.hull([1, 2, 3]), hw.HullwrightError, "reshape"),
        (lambda: hw.hull([[0] * 4, [0, 0, np.nan, 0]]), hw.NotFiniteError, "row 1, column 2 is NaN.*skip_nan"),
        (lambda: hw.hull([[np.inf]], skip_nan=True), hw.NotFiniteError, "infinite"),
        (lambda: hw.hull([[2**53 + 1]]), hw.HullwrightError, "cannot hold"),
        (lambda: hw.hull([["a"]]), TypeError, "real numbers"),
        (lambda: hw.hull(CLOUD, max_simplices=20), hw.HullwrightError, r"\d+ simplices"),
        (lambda: hw.hull(CLOUD).locate([0, 0, 0]), hw.HullwrightError, r"shape \(\.\.\., 4\)"),
        (lambda: hw.hull(CLOUD).depth([0, np.nan, 0, 0]), hw.NotFiniteError, "row 0, column 1"),
        (lambda: hw.hull(CLOUD).simplify(-1), hw.HullwrightError, "tolerance"),
        (lambda: hw.PolytopeND.from_halfspaces(np.eye(4, 5)), hw.UnboundedError, "direction"),
        (lambda: hw.PolytopeND.from_halfspaces([]), hw.UnboundedError, "direction"),
        (lambda: hw.PolytopeND.from_halfspaces([[1, 0, 0], [0, 0, 1]]), hw.HullwrightError, "row 1.*normal"),
        (lambda: hw.PolytopeND.load(hw.hull3(cube(3)).save()), hw.FormatError, "not a saved"),
    ],
)
def test_bad_input_names_its_cause(call, error, cause):
    with pytest.raises(error, match=cause):
        call()


@pytest.mark.real_data
def test_each_frame_of_a_robots_velocities_simplifies_to_its_zonotope():
    frames = np.load(Path(os.environ["HULLWRIGHT_DATA"], "tables/panda_twists.npy"))
    assert {len(hw.hull(frame).simplify(1e-9).facets) for frame in frames} == {42}
