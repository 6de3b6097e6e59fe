import sys
import tracemalloc
from collections import deque
from fractions import Fraction

import hullwright as hw
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

WIDE = np.random.default_rng(0).integers(-1000, 1000, size=(100_000, 5))
TABLES = [pd.DataFrame, pl.DataFrame, pa.table, pa.record_batch]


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
        [[0.5, 0], [np.int64(2**53 + 1), 0]],
        [np.array([0.5, 0]), np.array([2**53 + 1, 0])],
        [[0, np.inf], [2**53 + 1, 0]],
        [[-1, 0], [2**63 + 1, 0]],
        deque([(0.5, 0), (2**53 + 1, 0)]),
        pd.DataFrame({"x": pd.array([None, 2**53 + 1], "Int64"), "y": [0.5, 0.5]}),
        pd.DataFrame({"x": np.array([0, 2**53 + 1], np.uint64), "y": [1, 1]}),
        *(table({"x": [0, 2**53 + 1], "y": [0.5, 0.5]}) for table in TABLES),
        *(table({"x": [None, 2**53 + 1], "y": [0.5, 0.5]}) for table in TABLES[1:]),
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
        (lambda: hw.hull2([[0, 0], [1]]), ValueError, "row 1 has length 1"),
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
        (lambda: hw.maxima2([], minimize=("min", "max")), TypeError, "True to minimise an axis"),
        (lambda: hw.Trainer(minimize=(1, -1)), TypeError, "True to minimise an axis"),
        (lambda: hw.Accumulator("maxima2", minimize="xy"), TypeError, "a bool or a pair"),
        (lambda: hw.hull2([], keep_ties="no"), TypeError, "True or False"),
        (lambda: hw.hull2(np.array([[0, 1700000000000000001]])), ValueError, "subtract an origin"),
        (lambda: hw.hull2(list(np.ma.masked_equal([[0, 0], [99, 99]], 99))), ValueError, "masked"),
        (lambda: hw.hull2(deque([[0, 0], [1, np.ma.masked]]), skip_nan=True), ValueError, "masked"),
        (lambda: hw.hull2([[0, 0]]).extreme(np.ma.masked_equal([1, 2], 2)), ValueError, "masked"),
        (lambda: hw.hull3(np.eye(3)).split(np.ma.masked_equal([0, 1, 0], 1)), ValueError, "colors are masked"),
        (lambda: hw.hull3(np.eye(3)).split([0, 9, 0], 5), ValueError, r"colors\[1\] is 9"),
        (lambda: hw.hull3(np.eye(3)).subset([0, np.ma.masked]), ValueError, "vertices are masked"),
        (lambda: hw.delaunay2(np.eye(2)).subset(np.ma.masked_equal([0, 1], 1)), ValueError, "indices are masked"),
        (lambda: hw.Polytope.from_mesh(np.eye(3), [np.ma.masked_equal([0, 1, 2], 2)]), ValueError, "masked"),
        (lambda: hw.Accumulator("hull"), ValueError, "goal must be"),
        (lambda: hw.Trainer(epsilon=2), ValueError, "epsilon"),
    ],
)
def test_errors_say_what_was_expected(call, error, message):
    with pytest.raises(error, match=message):
        call()


@pytest.mark.parametrize("table", TABLES)
def test_tables_keep_their_values(table):
    costs = table({"x": [0, 1, 2, 3], "y": [np.inf, 1.0, 0.0, 2.0]})
    assert hw.maxima2(costs, minimize=True).indices.tolist() == [0, 1, 2]
    assert hw.hull2(table({"x": [2**60, 0], "y": [0.5, 1e300]})).vertices.tolist() == [[0, 1e300], [2**60, 0.5]]
    holed = table({"x": [0, None, 4, 0], "y": [0.0, 9.0, 0.0, 3.0]})
    assert hw.hull2(holed, skip_nan=True).indices.tolist() == [0, 2, 3]
    with pytest.raises(hw.NotFiniteError, match="point 1: x is NaN"):
        hw.hull2(holed)


def test_flags_may_be_numbers_and_rows_may_have_empty_masks():
    points = list(np.ma.masked_equal([[0, 0], [1, 1], [0, 1], [1, 0]], 99))
    for minimize in (1, 0), np.array([True, False]):
        assert hw.maxima2(points, minimize=minimize, keep_ties=4).indices.tolist() == [2]


def test_nan_is_left_out_on_request():
    points = np.array([[np.nan, 0, 0], [0, 0, 0], [4, 0, 0], [9, np.nan, 9], [0, 3, 0]])
    accumulator = hw.Accumulator("hull3", skip_nan=True)
    accumulator.add(points)
    for ids in [
        hw.hull2(points[:, :2], skip_nan=True).indices,
        hw.hull3(points, skip_nan=True).ids,
        hw.delaunay2(points[:, :2], skip_nan=True).triangles[0],
        hw.Trainer(skip_nan=True).hull3(points).ids,
        accumulator.hull3().ids,
    ]:
        assert sorted(ids) == [1, 2, 4]
    assert hw.maxima2(points[:, :2], skip_nan=True).indices.tolist() == [4, 2]


@pytest.mark.parametrize(
    "form",
    [
        *(lambda x, y, table=table: table({"x": x, "y": y}) for table in TABLES),
        lambda x, y: np.column_stack([x, x]),
        lambda x, y: list(zip(x, y, strict=True)),
        lambda x, y: np.array(list(zip(x.tolist(), y.tolist(), strict=True)), object),
        lambda x, y: list(np.ma.masked_less(np.column_stack([y, y]), -1)),
    ],
)
def test_no_check_runs_python_for_each_cell(form):
    def lines_run(count):
        points, lines = form(np.arange(count) << 54, np.append(np.inf, np.arange(1.0, count) * 1e20)), []

        def trace(*event):
            lines.append(event)
            return trace

        sys.settrace(trace)
        try:
            hw.maxima2(points)
        finally:
            sys.settrace(None)
        return len(lines)

    assert lines_run(10) + 50 > lines_run(500)
