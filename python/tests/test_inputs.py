import tracemalloc
from fractions import Fraction

import hullwright as hw
import numpy as np
import pandas as pd
import pytest

WIDE = np.random.default_rng(0).integers(-1000, 1000, size=(100_000, 5))


@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.int32])
@pytest.mark.parametrize("order", ["C", "F"])
def test_supported_arrays_are_read_in_place(dtype, order):
    wide = WIDE.astype(dtype, order=order)
    for view in wide[:, :2], wide[::3, 1::2], wide[:, 3:1:-1]:
        tracemalloc.start()
        polygon = hw.hull2(view)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < 20_000
        assert np.array_equal(polygon.indices, hw.hull2(view.astype(float).copy()).indices)


def test_other_arrays_are_converted_exactly():
    points = WIDE[:500, :2]
    expected = hw.hull2(points.astype(float)).vertices
    others = [points, points[::-1], points.astype(">f8"), points.astype(np.int16), points.astype(np.float16)]
    for other in [*others, points.tolist(), points.astype(object), points.astype(np.longdouble), pd.DataFrame(points)]:
        assert np.array_equal(hw.hull2(other).vertices, expected)
    assert hw.hull2(np.broadcast_to([1.0, 2.0], (9, 2))).indices.tolist() == [0]
    assert hw.hull2(np.array([[2**62, -(2**63)]])).vertices.tolist() == [[2.0**62, -(2.0**63)]]


@pytest.mark.parametrize(
    "points",
    [
        np.array([[0, 0], [2**53 + 1, 0]]),
        np.array([[0, 0], [2**63 - 1, 0]]),
        np.array([[0, 0], [2**64 - 1, 0]], np.uint64),
        [[0.5, 0], [2**53 + 1, 0]],
        [[0, 0], [10**30, 0]],
        [[0, 0], [Fraction(1, 3), 0]],
        pd.DataFrame({"x": [0, 2**53 + 1], "y": [0.5, 0.5]}),
    ],
)
def test_values_that_a_double_cannot_hold_are_refused(points):
    with pytest.raises(hw.HullwrightError, match="point 1: a double cannot hold"):
        hw.hull2(points)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: hw.hull2(np.zeros((4, 3))), ValueError, r"shape \(n, 2\), not \(4, 3\)"),
        (lambda: hw.hull3([1, 2, 3]), ValueError, r"shape \(n, 3\), not \(3,\)"),
        (lambda: hw.hull2([[0, 0], [1]]), ValueError, r"shape \(n, 2\)"),
        (lambda: hw.hull2([["1", "2"]]), TypeError, "real numbers"),
        (lambda: hw.hull2([[1, None]]), TypeError, "real numbers"),
        (lambda: hw.hull2(np.zeros((1, 2), complex)), TypeError, "real numbers"),
        (lambda: hw.hull2(np.ma.masked_equal([[0, 1]], 1)), ValueError, "masked"),
        (lambda: hw.hull2([[0, 0], [1, np.nan]]), hw.NotFiniteError, "point 1: y is NaN"),
        (lambda: hw.hull2([], method="quick"), ValueError, "one of auto, random_slope"),
        (lambda: hw.hull2([], method="peel"), ValueError, "does not apply"),
        (lambda: hw.hull2([], threads=-1), ValueError, "threads must be"),
        (lambda: hw.hull2([]).extreme([1, 2, 3]), ValueError, "2 numbers"),
        (lambda: hw.hull3(np.eye(3)).split([0, 1]), ValueError, "2 colours for 3 vertices"),
        (lambda: hw.hull3(np.eye(3)).split([0, -1, 0]), ValueError, "from 0 to"),
        (lambda: hw.hull3(np.eye(3)).subset([True, False, True]), TypeError, "integers"),
        (lambda: hw.merge([np.eye(3)]), TypeError, "expected a Polytope"),
        (lambda: hw.Accumulator("hull"), ValueError, "goal must be"),
        (lambda: hw.Trainer(epsilon=2), ValueError, "epsilon"),
    ],
)
def test_errors_say_what_was_expected(call, error, message):
    with pytest.raises(error, match=message):
        call()
