import copy
import pickle
import subprocess
import sys

import numpy as np
import pytest
import scipy.spatial
from hullwright.spatial import ConvexHull, QhullError

TRIANGLE = [[0, 0], [7, 0], [0, 7]]
ARRAYS = ["points", "vertices", "simplices", "neighbors", "equations", "coplanar", "min_bound", "max_bound"]


def by_facet(hull):
    """Each facet's equation and the facet opposite each corner, whatever the order of either."""
    names = [frozenset(simplex) for simplex in hull.simplices.tolist()]
    return {
        name: ({corner: names[other] for corner, other in zip(simplex, around, strict=True)}, equation)
        for name, simplex, around, equation in zip(names, hull.simplices, hull.neighbors, hull.equations, strict=True)
    }


def assert_same(ours, theirs):
    for name in ARRAYS:
        own, other = getattr(ours, name), getattr(theirs, name)
        assert (own.dtype, own.shape, own.flags.c_contiguous) == (other.dtype, other.shape, True), name
        assert own.flags.writeable
    for name in "points", "min_bound", "max_bound", "ndim", "npoints", "nsimplex", "good":
        assert np.array_equal(getattr(ours, name), getattr(theirs, name)), name
    start = ours.vertices.tolist().index(theirs.vertices[0]) if ours.ndim == 2 else 0
    assert np.array_equal(np.roll(ours.vertices, -start), theirs.vertices)
    assert (ours.area, ours.volume) == pytest.approx((theirs.area, theirs.volume), rel=1e-12)
    expected = by_facet(theirs)
    for name, (around, equation) in by_facet(ours).items():
        assert around == expected[name][0] and np.allclose(equation, expected[name][1], rtol=0, atol=1e-11)


def assert_closed(hull):
    for simplex, around in zip(hull.simplices.tolist(), hull.neighbors, strict=True):
        for corner, other in zip(simplex, hull.simplices[around].tolist(), strict=True):
            assert set(simplex) - {corner} <= set(other)
    corners = hull.points[hull.simplices]
    assert np.allclose(np.einsum("fcd,fd->fc", corners, hull.equations[:, :-1]), -hull.equations[:, -1:])
    edges = corners[:, 1:] - corners[:, :1]
    assert (np.linalg.det(np.concatenate([hull.equations[:, None, :-1], edges], axis=1)) > 0).all()


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("count", [4, 40, 20_000])
def test_every_attribute_is_scipys(dimension, count):
    points = np.random.default_rng(count).normal(size=(count, dimension))
    for given in points, points.astype(np.float32), np.asfortranarray(points), (points * 50).tolist():
        assert_same(ConvexHull(given), scipy.spatial.ConvexHull(given))
    public = {name for name in dir(scipy.spatial.ConvexHull(points)) if not name.startswith("_")}
    assert public == {name for name in dir(ConvexHull(points)) if not name.startswith("_")}


@pytest.mark.parametrize("dimension", [2, 3])
def test_points_are_added_until_it_is_closed(dimension):
    first, *chunks = np.split(np.random.default_rng(1).normal(size=(300, dimension)), [5, 6, 6, 100])
    ours, theirs = ConvexHull(first, incremental=True), scipy.spatial.ConvexHull(first, incremental=True)
    for chunk in chunks:
        ours.add_points(buffer := chunk.copy())
        buffer[:] = 99
        theirs.add_points(chunk)
        with pytest.raises(ValueError, match="NaN, as row 1"):
            ours.add_points([[9] * dimension, [np.nan] * dimension])
        assert_same(ours, theirs)
        ours = pickle.loads(pickle.dumps(copy.deepcopy(ours)))
    ours.add_points(2 * first)
    theirs.add_points(2 * first)
    ours.close()
    assert_same(ours, theirs)
    with pytest.raises(RuntimeError, match="closed"):
        ours.add_points(first)


@pytest.mark.parametrize("dimension", [2, 3])
def test_a_grid_has_only_its_corners_and_outward_facets(dimension):
    hull = ConvexHull(np.indices([4] * dimension).reshape(dimension, -1).T)
    assert (len(hull.vertices), hull.volume) == (2**dimension, 3**dimension)
    assert_closed(hull)


@pytest.mark.parametrize("options", ["", "Qt", "QJ", "QJ1e-8 Pp", "QbB Pp Qt", " Qx  Q12 "])
def test_harmless_options_change_nothing(options):
    assert_same(ConvexHull(TRIANGLE, qhull_options=options), scipy.spatial.ConvexHull(TRIANGLE))


@pytest.mark.parametrize("sides", [3, 4, 9])
@pytest.mark.parametrize("tilt", [1, -1])
def test_joggle_gives_flat_input_two_sides(sides, tilt):
    polygon = np.array([[x, x * x, tilt * x] for x in range(sides)])[::tilt]
    hull = ConvexHull(polygon, qhull_options="QJ")
    assert (hull.nsimplex, hull.volume) == (2 * sides - 4, 0)
    assert hull.area == pytest.approx(
        scipy.spatial.ConvexHull(polygon * 1.0, qhull_options="QJ").area if sides > 3 else 8**0.5
    )
    assert_closed(hull)
    segment = ConvexHull([[0, 0], [6, 8], [3, 4]], qhull_options="QJ")
    assert (segment.vertices.tolist(), segment.area, segment.volume) == ([0, 1], 20, 0)
    assert_closed(segment)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (([[0, 0], [1, 1], [2, 2]],), scipy.spatial.QhullError, "lie on one line"),
        (([[1, 1]] * 3, True), scipy.spatial.QhullError, "all equal"),
        ((np.eye(3),), scipy.spatial.QhullError, "lie in one plane"),
        ((np.eye(3)[:2], False, "QJ"), scipy.spatial.QhullError, "lie on one line"),
        (([*TRIANGLE, [np.inf, 0]],), scipy.spatial.QhullError, "row 3 is infinite"),
        (([*TRIANGLE, [np.nan, 0]],), ValueError, "NaN, as row 3"),
        ((np.eye(5, 4),), ValueError, "dimensions are supported, not 4"),
        ((np.zeros((3, 2, 2)),), ValueError, r"not \(3, 2, 2\)"),
        ((np.zeros((0, 2)),), ValueError, "no points"),
        ((TRIANGLE, False, "Qt Qc QG0"), ValueError, "qhull_options Qc, QG0:"),
    ],
)
def test_refusals_name_their_cause(arguments, error, message):
    assert QhullError is scipy.spatial.QhullError
    with pytest.raises(error, match=message):
        ConvexHull(*arguments)


def test_scipy_is_optional():
    program = """
import sys
sys.modules["scipy"] = None
from hullwright.spatial import ConvexHull, QhullError
try:
    print(ConvexHull([[0, 0], [2, 0], [0, 2]]).volume)
    ConvexHull([[0, 0], [2, 0]])
except QhullError as error:
    print(isinstance(error, RuntimeError))
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True).split() == ["2.0", "True"]
