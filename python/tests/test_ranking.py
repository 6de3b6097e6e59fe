import hullwright as hw
import moocore
import numpy as np
import pandas as pd
import pytest

VALUES = np.random.default_rng(1).integers(0, 12, size=(4000, 6))


@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.int32, np.uint8])
@pytest.mark.parametrize("columns", [2, 3, 6])
def test_any_layout_agrees_with_moocore(dtype, columns):
    whole = VALUES.astype(dtype)
    part = whole[:, :columns]
    minimize = [column % 2 == 0 for column in range(columns)]
    repeated = np.broadcast_to(part[:1], part.shape), np.broadcast_to(part[:, :1], part.shape)
    for values in part, np.asfortranarray(part), part[::-1], part[::2, ::-1], pd.DataFrame(part), *repeated:
        costs = np.where(minimize, 1.0, -1.0) * np.asarray(values)
        ranks = moocore.pareto_rank(costs)
        assert np.array_equal(hw.ranks(values, minimize), ranks)
        assert np.array_equal(hw.maxima(values, minimize, keep_ties=True), ranks == 0)
        firsts = np.unique(costs, axis=0, return_index=True)[1]
        assert np.flatnonzero(hw.maxima(values, minimize)).tolist() == sorted(firsts[ranks[firsts] == 0])


def test_one_objective_and_no_rows():
    assert hw.ranks([[3], [1], [3], [2]]).tolist() == [0, 2, 0, 1]
    assert hw.maxima([[3], [1], [3], [1]], True).tolist() == [False, True, False, False]
    for empty in [], np.empty((0, 4)):
        assert hw.maxima(empty, True).shape == hw.ranks(empty).shape == (0,)


def test_nan_is_named_or_left_out():
    values = [[1, 1, 1], [5, np.nan, 5], [2, 1, np.inf]]
    for call in hw.maxima, hw.ranks:
        with pytest.raises(hw.NotFiniteError, match="row 1, column 1"):
            call(values)
    assert hw.ranks(values, skip_nan=True).tolist() == [1, hw.NO_RANK, 0]
    assert hw.maxima(values, skip_nan=True).tolist() == [False, False, True]


@pytest.mark.parametrize(
    ("values", "minimize", "error", "cause"),
    [
        ([1, 2, 3], False, hw.HullwrightError, "shape"),
        ([[1, 2, 3], [1]], False, hw.HullwrightError, "row 1 has length 1"),
        ([[], []], False, hw.HullwrightError, "no column"),
        ([[1, 2, 3]], [True, False], hw.HullwrightError, "a bool or 3 of them"),
        ([[1, 2, 3]], ["min", "max", "min"], TypeError, "True to minimise"),
    ],
)
def test_bad_input_names_its_cause(values, minimize, error, cause):
    with pytest.raises(error, match=cause):
        hw.ranks(values, minimize)
