import pickle

import hullwright as hw
import numpy as np
import pytest
from scipy.spatial import ConvexHull, HalfspaceIntersection

CUBE = np.indices((2, 2, 2)).reshape(3, -1).T * 2.0


def test_a_cut_gives_both_parts_and_marks_new_corners():
    above, below = hw.hull3(CUBE).cut([0, 0, 2, -3])
    assert (above.volume, below.volume) == (2, 6)
    assert sorted(above.ids) == [1, 3, 5, 7, *[hw.NO_ID] * 4]
    assert np.array_equal(pickle.loads(pickle.dumps(below)).ids, below.ids)


def test_an_intersection_agrees_with_scipy():
    random = np.random.default_rng(1)
    a, b = hw.hull3(random.normal(size=(60, 3))), hw.hull3(random.normal(size=(60, 3)) + 0.3)
    planes = np.vstack([a.planes, b.planes])
    expected = ConvexHull(HalfspaceIntersection(planes, np.zeros(3)).intersections).volume
    assert a.intersect(b).volume == pytest.approx(expected, rel=1e-12)
    assert hw.Polytope.from_halfspaces(np.asfortranarray(planes)).volume == pytest.approx(expected, rel=1e-12)


def test_halfspaces_tell_which_are_used():
    planes = [[-1, 0, 0, 0], [0, -1, 0, 0], [0, 0, -1, 0], [1, 1, 1, -3], [2, 2, 2, -6], [1, 0, 0, -3]]
    corner, is_used = hw.Polytope.from_halfspaces(planes, return_used=True)
    assert (corner.volume, is_used.tolist()) == (4.5, [True] * 4 + [False] * 2)


@pytest.mark.parametrize(
    ("planes", "error", "cause"),
    [
        ([], hw.UnboundedError, "direction"),
        ([[1, 0, 0, 0], [0, np.nan, 0, 0]], hw.NotFiniteError, r"planes\[1\]"),
        ([[0, 0, 0, 1]], hw.HullwrightError, r"planes\[0\]: the normal is zero"),
        ([[1, 0, 0]], hw.HullwrightError, "shape.*PolytopeND.from_halfspaces"),
        ([[2**53 + 1, 0, 0, 0]], hw.HullwrightError, "exactly"),
    ],
)
def test_bad_planes_are_named(planes, error, cause):
    with pytest.raises(error, match=cause):
        hw.Polytope.from_halfspaces(planes)


def test_wide_ids_pass_through_a_cut():
    accumulator = hw.Accumulator("hull3")
    accumulator.add(CUBE, first_id=2**40)
    whole = accumulator.hull3()
    above, _ = whole.cut([0, 0, 1, -1])
    expected = [hw.NO_ID] * 4 + [2**40 + at for at in (1, 3, 5, 7)]
    for part in above, pickle.loads(pickle.dumps(above)), whole.intersect(above), hw.merge([above]):
        assert sorted(part.ids.tolist()) == expected
    assert hw.HalfspaceIndex(above).ids([0, 0, -1, 1]).tolist() == [hw.NO_ID] * 4
