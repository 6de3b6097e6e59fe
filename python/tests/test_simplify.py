import pickle

import hullwright as hw
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

GRID = Rotation.from_rotvec([0.3, 0.5, 0.7]).apply(np.indices((5, 5, 5)).reshape(3, -1).T)


def test_a_turned_grid_is_a_box_also_after_pickling():
    box, error = hw.hull3(GRID).simplify(1e-9, return_error=True)
    assert (len(box), len(box.faces), len(pickle.loads(pickle.dumps(box)).planes)) == (8, 6, 6)
    assert error < 1e-14
    assert np.array_equal(GRID[box.ids], box.vertices)


@pytest.mark.parametrize(("goal", "name", "dimension"), [("hull2", "indices", 2), ("hull3", "ids", 3)])
def test_a_cap_keeps_wide_ids(goal, name, dimension):
    points = np.random.default_rng(0).normal(size=(500, dimension))
    accumulator = hw.Accumulator(goal)
    accumulator.add(points, first_id=2**40)
    simple = getattr(accumulator, goal)().simplify(max_vertices=5)
    assert len(simple) == 5
    assert np.array_equal(points[getattr(simple, name) - 2**40], simple.vertices)


def test_bad_limits_are_named():
    with pytest.raises(hw.HullwrightError, match="tolerance is NaN"):
        hw.hull2(GRID[:, :2]).simplify(np.nan)
    with pytest.raises(hw.HullwrightError, match="max_vertices"):
        hw.hull3(GRID).simplify(max_vertices=-1)
