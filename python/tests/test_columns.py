"""Points in the columns of pandas, Polars and Arrow, in Shapely's geometries and behind DLPack."""

import sys
import tracemalloc
import warnings
from decimal import Decimal

import hullwright as hw
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
import pytest
import shapely

CLOUD = np.random.default_rng(0).integers(-1000, 1000, size=(60, 3))
TABLES = [pd.DataFrame, pl.DataFrame, pa.table, pa.record_batch]


class GeoArrow(pa.ExtensionType):
    def __init__(self, storage, name="geoarrow.point"):
        super().__init__(storage, name)

    def __arrow_ext_serialize__(self):
        return b"{}"

    @classmethod
    def __arrow_ext_deserialize__(cls, storage, _serialized):
        return cls(storage)


def exporting(source, *methods):
    """An object of another library, which has only these methods of the source."""
    return type("Foreign", (), {name: staticmethod(getattr(source, name)) for name in methods})()


def dicts(rows, names="xyzm"):
    return [row and dict(zip(names, row, strict=False)) for row in rows]


def width_of(rows):
    return max(len(row or ()) for row in rows)


def separated(rows, names="xyzm"):
    return pa.array(dicts(rows, names))


def interleaved(rows, names="xyzm"):
    item = pa.field(names[: width_of(rows)], pa.array(rows).type.value_type)
    return pa.array(rows, pa.list_(item, width_of(rows)))


def geoarrow(storage, name="geoarrow.point"):
    return pa.ExtensionArray.from_storage(GeoArrow(storage.type, name), storage)


def geometries(rows):
    return [row and shapely.Point(row) for row in rows]


def in_pandas(column):
    return pd.Series(column, dtype=pd.ArrowDtype(column.type))


# Each makes a column from rows, which are lists or None.
ARROW = {
    "struct": separated,
    "fixed list": interleaved,
    "list": pa.array,
    "large list": lambda rows: pa.array(rows, pa.large_list(pa.array(rows).type.value_type)),
    "separated": lambda rows: geoarrow(separated(rows)),
    "interleaved": lambda rows: geoarrow(interleaved(rows)),
}
HOLDERS = {
    "array": lambda column: column,
    "slice": lambda column: pa.concat_arrays([column, column])[len(column) :],
    "chunks": lambda column: pa.chunked_array([column[:1], column[:0], column[1:]]),
    "table": lambda column: pa.table({"geometry": column}),
    "pandas": in_pandas,
    "capsule": lambda column: exporting(column, "__arrow_c_array__"),
    "stream": lambda column: exporting(pa.table({"geometry": column}), "__arrow_c_stream__"),
}
NUMBERS = {
    **{
        f"arrow {layout} {holder}": lambda rows, make=make, hold=hold: hold(make(rows))
        for layout, make in ARROW.items()
        for holder, hold in HOLDERS.items()
    },
    "polars struct": lambda rows: pl.Series(dicts(rows)),
    "polars struct frame": lambda rows: pl.DataFrame({"point": dicts(rows)}),
    "polars array": lambda rows: pl.Series(interleaved(rows)),
    "polars list": lambda rows: pl.Series(rows),
    "polars slice": lambda rows: pl.Series(rows + rows)[len(rows) :],
    "polars separated": lambda rows: pl.Series(geoarrow(separated(rows))),
    "polars interleaved": lambda rows: pl.Series(geoarrow(interleaved(rows))),
    "pandas lists": lambda rows: pd.Series(rows),
    "pandas dicts": lambda rows: pd.Series(dicts(rows)),
}
SHAPELY = {
    "shapely list": geometries,
    "shapely iterator": lambda rows: iter(geometries(rows)),
    "shapely array": lambda rows: np.array(geometries(rows)),
    "shapely series": lambda rows: pd.Series(geometries(rows)),
    "shapely frame": lambda rows: pd.DataFrame({"geometry": geometries(rows)}),
}
FORMS = NUMBERS | SHAPELY


@pytest.mark.parametrize("form", FORMS)
def test_a_column_of_points_serves_every_call(form):
    for solve, rows in (hw.hull2, CLOUD[:, :2]), (hw.hull3, CLOUD), (hw.hull, CLOUD[:, :2]), (hw.hull, CLOUD):
        assert solve(FORMS[form](rows.tolist())).save() == solve(rows).save()
        inner = solve(rows[:20])
        assert np.array_equal(inner.locate(FORMS[form](rows.tolist())), inner.locate(rows))
        assert np.array_equal(hw.ranks(FORMS[form](rows.tolist())), hw.ranks(rows))


@pytest.mark.parametrize("form", FORMS)
def test_a_null_point_is_nan_and_keeps_its_row(form):
    rows = [[0, 0], None, [4, 0], None, [0, 3]]
    assert hw.hull2(FORMS[form](rows), skip_nan=True).indices.tolist() == [0, 2, 4]
    assert hw.hull(FORMS[form](rows), skip_nan=True).indices.tolist() == [0, 2, 4]
    assert hw.ranks(FORMS[form](rows), skip_nan=True).tolist() == [1, hw.NO_RANK, 0, hw.NO_RANK, 0]
    with pytest.raises(hw.NotFiniteError, match="point 1: x is NaN"):
        hw.hull2(FORMS[form](rows))


@pytest.mark.parametrize("form", NUMBERS)
def test_no_integer_in_a_column_of_points_is_rounded(form):
    for other in [1, 1], [1, None], None:
        with pytest.raises(hw.HullwrightError, match="point 2: a double cannot hold 9007199254740993"):
            hw.hull2(NUMBERS[form]([[0, 0], other, [0, 2**53 + 1]]), skip_nan=True)
        polygon = hw.hull2(NUMBERS[form]([[0, 0], other, [0, 2**60]]), skip_nan=True)
        assert polygon.vertices[-1].tolist() == [0, 2**60]


@pytest.mark.parametrize("column", [pl.Series, pa.array, pd.Series])
def test_no_integer_beside_a_float_in_a_struct_is_rounded(column):
    points = column([{"x": 0, "y": 0.5}, {"x": 2**53 + 1, "y": 0.5}])
    for call in hw.hull2, hw.maxima, hw.hull2([[0, 0]]).nearest:
        with pytest.raises(hw.HullwrightError, match="point 1: a double cannot hold"):
            call(points)


@pytest.mark.parametrize("encode", [pc.dictionary_encode, pc.run_end_encode])
def test_no_integer_in_an_encoded_column_is_rounded(encode):
    with pytest.raises(hw.HullwrightError, match="point 1: a double cannot hold"):
        hw.hull2(pa.table({"x": encode(pa.array([None, 2**53 + 1])), "y": [0, 0]}), skip_nan=True)


@pytest.mark.parametrize("layout", ARROW)
def test_a_column_may_have_no_points(layout):
    column = ARROW[layout]([[1, 2, 3], None])
    for part in column[:0], column[1:], pa.chunked_array([], column.type):
        for form in part, pl.Series(part), in_pandas(part), pd.Series([None] * len(part), dtype=object).to_frame():
            assert len(hw.hull3(form, skip_nan=True)) == 0
            assert hw.ranks(form, skip_nan=True).tolist() == [hw.NO_RANK] * len(part)


@pytest.mark.parametrize(
    "points",
    [
        [shapely.Point(), shapely.Point(1, 2)],
        shapely.from_wkt("MULTIPOINT (EMPTY, (1 2))"),
        pd.Series([np.nan, shapely.Point(1, 2)]),
        pa.array([[], [1, 2]]),
        pl.Series([[], [1, 2]]),
    ],
)
def test_an_empty_point_is_missing(points):
    assert hw.hull2(points, skip_nan=True).indices.tolist() == [1]


@pytest.mark.parametrize(
    "column",
    [
        pl.Series([Decimal(0), None, Decimal(1), Decimal(0)]),
        pl.Series([False, None, True, False]),
        pl.Series([0, None, 1, 0], dtype=pl.Int128),
        pa.array([Decimal(0), None, Decimal(1), Decimal(0)]),
        pa.array([False, None, True, False]),
        pa.array([0, None, 1, 0]).dictionary_encode(),
        pc.run_end_encode(pa.array([0, None, 1, 0])),
        *(pd.Series([0, None, 1, 0], dtype=kind) for kind in ("Int8", "UInt64", "Float32", "boolean", "category")),
        *(pd.Series([Decimal(0), null, 1, 0]) for null in (None, pd.NA)),
        in_pandas(pa.array([Decimal(0), None, Decimal(1), Decimal(0)])),
        in_pandas(pa.array([False, None, True, False])),
    ],
)
def test_a_null_of_any_type_is_nan(column):
    table = {"polars": pl.DataFrame, "pyarrow": pa.table, "pandas": pd.DataFrame}[type(column).__module__.split(".")[0]]
    holed = table({"x": column, "y": [0.0, 9.0, 0.0, 3.0]})
    assert hw.hull2(holed, skip_nan=True).indices.tolist() == [0, 2, 3]
    assert hw.maxima(table({"x": column, "y": column}), skip_nan=True).tolist() == [False, False, True, False]
    with pytest.raises(hw.NotFiniteError, match="point 1: x is NaN"):
        hw.hull2(holed)


def test_the_nulls_of_pandas_are_nan_outside_their_table_too():
    table = pd.DataFrame({"x": pd.array([0, None, 1], "Int64"), "y": pd.array([0.5, 1, 2], "Float64")})
    for rows in table.to_numpy(object), table.itertuples(index=False):
        assert hw.hull2(rows, skip_nan=True).indices.tolist() == [0, 2]


@pytest.mark.parametrize("layout", [separated, interleaved])
def test_geoarrow_dimensions_are_read_by_name(layout):
    wide = np.column_stack([CLOUD, CLOUD[::-1, 0]])
    for names in "xyz", "xym", "xyzm":
        points = geoarrow(layout(wide[:, : len(names)].tolist(), names))
        assert hw.hull2(points).save() == hw.hull2(CLOUD[:, :2]).save()
    assert hw.hull3(points).save() == hw.hull3(CLOUD).save()
    for names in "xy", "xym":
        with pytest.raises(hw.HullwrightError, match="have no z"):
            hw.hull3(geoarrow(layout(wide[:, : len(names)].tolist(), names)))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("column", [pa.array, pl.Series, pd.Series])
def test_a_struct_is_read_by_name_if_it_has_x_and_y(column):
    assert hw.hull2(column([{"label": "a", "y": 1, "x": 2}])).vertices.tolist() == [[2, 1]]
    assert hw.hull2(column([{"east": 2, "north": 1}])).vertices.tolist() == [[2, 1]]


def test_shapely_points_come_alone_together_or_in_a_grid():
    square = hw.hull2([[0, 0], [2, 0], [2, 2], [0, 2]])
    assert square.locate(shapely.Point(1, 1)).shape == () and square.nearest(shapely.Point(5, 1, 9)).distances == 3
    assert square.locate([shapely.Point(1, 1)]).shape == square.locate(shapely.MultiPoint([[1, 1]])).shape == (1,)
    grid = CLOUD[:, :2].reshape(4, 15, 2) / 300
    assert np.array_equal(square.locate(shapely.points(grid)), square.locate(grid))
    assert hw.hull2(shapely.Point(1, 2)).vertices.tolist() == [[1, 2]]
    assert hw.hull3(shapely.MultiPoint(CLOUD)).save() == hw.hull3(CLOUD).save()
    assert hw.hull2(shapely.points(CLOUD)).save() == hw.hull2(CLOUD[:, :2]).save()
    assert len(hw.hull3(shapely.MultiPoint())) == len(hw.hull3([shapely.Point()], skip_nan=True)) == 0


def test_lists_of_fixed_size_may_be_grids_or_triangles():
    grid = CLOUD.reshape(4, 15, 3)
    hull = hw.hull3(CLOUD[:20])
    assert np.array_equal(hull.locate(pl.Series(grid)), hull.locate(grid))
    assert hw.Polytope.from_mesh(hull.vertices, interleaved(hull.triangles.tolist(), "abc")).volume == hull.volume


def test_dlpack_and_interleaved_points_are_read_in_place():
    points = np.random.default_rng(0).normal(size=(100_000, 2))
    tensor = exporting(points, "__dlpack__", "__dlpack_device__")
    for form in tensor, pa.FixedSizeListArray.from_arrays(points.ravel(), 2), pl.Series(points):
        assert hw.hull2(form).save() == hw.hull2(points).save()
        tracemalloc.start()
        hw.hull2(form)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < points.nbytes / 2


def test_dlpack_serves_every_argument():
    def tensor(values):
        return exporting(np.array(values), "__dlpack__", "__dlpack_device__")

    hull = hw.hull3(tensor(np.eye(3, dtype=np.float32)))
    assert hull.locate(tensor([1, 0, 0])) == hw.Location.BOUNDARY
    assert hull.vertices[hull.extreme(tensor([0, 1, 0]))].tolist() == [0, 1, 0]
    assert len(hull.subset(tensor([0, 1]))) == 2
    assert hw.ranks(tensor([[0, 0], [1, 1]])).tolist() == [1, 0]
    with pytest.raises(hw.HullwrightError, match="point 0: a double cannot hold"):
        hw.hull2(tensor([[0, 2**53 + 1]]))


def test_polars_needs_no_pyarrow(monkeypatch):
    capsule = exporting(separated([[0, 0]]), "__arrow_c_array__")
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    for points in pl.Series([[1, 2]]), pl.Series(dicts([[1, 2]])), pl.Series(np.array([[1, 2]])):
        assert hw.hull2(points).vertices.tolist() == [[1, 2]]
    with pytest.raises(TypeError, match="needs pyarrow"):
        hw.hull2(capsule)


@pytest.mark.parametrize(
    ("points", "error", "message"),
    [
        (pa.array([None, [0, 0, 0], [1]]), ValueError, "row 2 has length 1, but row 1 has 3"),
        (pl.Series([[0, 0, 0], [1]]), ValueError, "row 1 has length 1, but row 0 has 3"),
        (pa.array([dicts([[0, 0, 0]])]), ValueError, "not a list of them: flatten"),
        (geoarrow(pa.array([dicts([[0, 0, 0]])]), "geoarrow.multipoint"), ValueError, "multipoint: .*get_coordinates"),
        (pa.array([shapely.Point(0, 0, 0).wkb]), ValueError, "shapely.from_wkb"),
        ([shapely.Point(0, 0)], ValueError, "have no z"),
        ([shapely.Point(0, 0, 0), shapely.Point(1, 1)], hw.NotFiniteError, "point 1: z is NaN"),
        (shapely.box(0, 0, 1, 1), ValueError, "not Polygon: pass shapely.get_coordinates"),
        ([None, shapely.MultiPoint([[0, 0, 0]])], ValueError, "row 1: expected a Point, not MultiPoint"),
        ([shapely.Point(0, 0, 0), 1.5], ValueError, "row 1: expected a Point, not float"),
        (pd.DataFrame({"name": ["a"], "at": [shapely.Point(0, 0, 0)]}), TypeError, "'at' holds whole points: pass it"),
        (pl.DataFrame({"id": [1], "at": dicts([[0, 0, 0]])}), TypeError, "'at' holds whole points: pass it"),
        (pl.Series([["1", "2", "3"]]), TypeError, "real numbers"),
        (pa.array([[1, 2, 3], None], pa.list_(pa.timestamp("ns"), 3)), TypeError, "real numbers"),
        (exporting(np.zeros((1, 3), ">f8"), "__dlpack__", "__dlpack_device__"), TypeError, "through DLPack"),
        (pl.LazyFrame({"x": [0]}), ValueError, "pass an array, a table or an iterable"),
    ],
)
def test_a_refusal_gives_advice_that_fits(points, error, message):
    with pytest.raises(error, match=message):
        hw.hull3(points)


@pytest.mark.parametrize(
    "table",
    [
        *TABLES,
        lambda columns: pd.DataFrame(columns).convert_dtypes(),
        lambda columns: pl.DataFrame(columns).to_struct(),
        lambda columns: pa.table(columns).to_reader(),
        lambda columns: list(pd.DataFrame(columns).to_records(index=False)),
    ],
)
def test_axes_out_of_order_are_read_by_position_with_a_warning(table):
    calls = [hw.hull2, hw.maxima2, hw.Trainer().feed, hw.Accumulator("hull2").add, hw.delaunay2(np.eye(2)).find]
    for call, names in [*((call, "yx") for call in calls), (hw.hull2, "YX"), (hw.hull3, "xzy")]:
        with pytest.warns(UserWarning, match=f"{', '.join(names)} are read by position") as caught:
            line = sys._getframe().f_lineno + 1
            call(table({name: [1] for name in names}))
        assert [(warning.filename, warning.lineno) for warning in caught] == [(__file__, line)]
    with pytest.warns(UserWarning, match="select them in the order x, y"):
        assert hw.hull2(table({"y": [1], "x": [2]})).vertices.tolist() == [[1, 2]]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for names in "xy", "zx", "ba":
            hw.hull2(table({name: [1] for name in names}))
        # Objectives go by position in records too.
        assert hw.maxima(table({"y": [0, 1], "x": [1, 0]}), (True, False)).tolist() == [True, False]
