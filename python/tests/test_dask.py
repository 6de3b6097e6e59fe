import os
import pickle
import signal

import dask
import dask.array as da
import dask.dataframe as dd
import hullwright as hw
import hullwright.dask
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import shapely
from distributed import Client, LocalCluster

POINTS = np.random.default_rng(1).normal(size=(60_000, 3)).round(1)


@pytest.fixture(scope="module")
def client():
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, processes=True, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        yield client


def test_an_array_gives_global_row_numbers(client):
    array = da.from_array(POINTS, chunks=(2_900, 1))
    assert (
        hw.dask.hull2(array[:, :2], keep_ties=True).indices.tolist()
        == hw.hull2(POINTS[:, :2], keep_ties=True).indices.tolist()
    )
    assert sorted(hw.dask.hull3(array).ids) == sorted(hw.hull3(POINTS).ids)


def test_ids_stay_row_numbers_in_all_that_is_made_from_a_polytope(client):
    whole = hw.dask.hull3(da.from_array(POINTS, chunks=(2_900, 3)))
    parts, index = whole.split(whole.vertices[:, 0] > 0), hw.HalfspaceIndex(whole)
    saved = hw.Polytope.load(whole.save())
    for made in [*parts, hw.merge(parts), whole.subset(range(9)), index.hull([0, 0, 1, 0]), saved]:
        assert np.array_equal(POINTS[made.ids], made.vertices)
    assert sorted(index.ids([0, 0, 1, 0])) == sorted(whole.ids[whole.vertices[:, 2] >= 0])


def test_rows_with_nan_keep_their_numbers(client):
    points = POINTS[:, :2].copy()
    points[::3, 0] = np.nan
    for rows in points, points[::3]:
        polygon = hw.dask.hull2(da.from_array(rows, chunks=7_000), skip_nan=True)
        assert polygon.indices.tolist() == hw.hull2(rows, skip_nan=True).indices.tolist()


def test_a_filtered_dataframe_with_empty_partitions(client):
    table = pd.DataFrame(POINTS, columns=["x", "y", "z"]).sort_values("z")
    frame = dd.from_pandas(table, npartitions=11, sort=False)
    front = hw.dask.maxima2(frame[frame.z > 0][["x", "y"]], minimize=(True, False))
    expected = hw.maxima2(table[table.z > 0][["x", "y"]], minimize=(True, False))
    assert (front.indices.tolist(), front.points.tolist()) == (expected.indices.tolist(), expected.points.tolist())


def test_bad_data_names_its_partition(client):
    points = POINTS[:100, :2].copy()
    points[57, 0] = np.nan
    with pytest.raises(hw.NotFiniteError, match="partition 5: point 7: x is NaN"):
        hw.dask.hull2(da.from_array(points, chunks=10))
    with pytest.raises(TypeError, match="Dask array or dataframe"):
        hw.dask.hull2(points)


def test_a_worker_killed_in_mid_run(client, tmp_path):
    marker = tmp_path / "killed"

    def die_once(block, block_id=None):
        if block_id[0] == 13 and not marker.exists():
            marker.write_text(str(os.getpid()))
            os.kill(os.getpid(), signal.SIGKILL)
        return block

    workers = set(client.run(os.getpid).values())
    array = da.from_array(POINTS, chunks=(2_000, 3)).map_blocks(die_once, meta=POINTS[:0])
    assert sorted(hw.dask.hull3(array).ids) == sorted(hw.hull3(POINTS).ids)
    assert int(marker.read_text()) in workers


@pytest.mark.parametrize("keep_ties", [False, True])
def test_a_front_of_many_objectives(client, keep_ties):
    values = np.random.default_rng(2).integers(0, 6, size=(5000, 5)).astype(float)
    values[:, 0] = values[:, 1:].sum(axis=1) // 3
    values[1234, 3] = np.nan
    settings = {"minimize": [True, False, False, False, False], "keep_ties": keep_ties}
    array = da.from_array(values, chunks=((0, *[250] * 20), (2, 3)))
    expected = hw.maxima(values, skip_nan=True, **settings)
    for data in array, dd.from_pandas(pd.DataFrame(values), npartitions=3):
        assert np.array_equal(hw.dask.maxima(data, skip_nan=True, **settings), expected)
    with pytest.raises(hw.NotFiniteError, match=r"partition \d: row 234, column 3"):
        hw.dask.maxima(array, **settings)


def test_a_hull_in_four_dimensions_has_global_rows_in_all_its_arrays(client):
    points = np.random.default_rng(3).normal(size=(1000, 4))
    points = np.vstack([points, points])
    points[1234, 3] = np.nan
    array = da.from_array(points, chunks=((0, *[200] * 10), (1, 3)))
    whole, expected = hw.dask.hull(array, skip_nan=True), hw.hull(points, skip_nan=True)
    for made in whole, pickle.loads(pickle.dumps(whole)):
        assert np.array_equal(made.indices, expected.indices) and made.volume == pytest.approx(expected.volume)
        assert sorted(map(list, made.facets)) == sorted(map(list, expected.facets))
        assert sorted(np.sort(made.simplices).tolist()) == sorted(np.sort(expected.simplices).tolist())
        assert made.indices.dtype == made.simplices.dtype == np.int64 and not made.simplices.flags.writeable
    simple = whole.simplify(0.5)
    assert len(simple) < len(whole) and np.array_equal(points[simple.indices], simple.vertices)
    assert np.array_equal(np.unique(simple.simplices), simple.indices)
    with pytest.raises(hw.HullwrightError, match="pickle it instead"):
        whole.save()
    with pytest.raises(hw.NotFiniteError, match="partition 7: row 34, column 3"):
        hw.dask.hull(array)
    with pytest.raises(hw.HullwrightError, match=r"\d+ simplices"):
        hw.dask.hull(array[:200], max_simplices=9)
    assert hw.dask.hull(array[:0]).vertices.shape == (0, 4)


def test_collections_with_a_point_in_each_cell():
    rows = [None] * 30 + POINTS[:90].tolist()
    points = np.array([row or [np.nan] * 3 for row in rows])
    structs = pa.array([row and dict(zip("xyz", row, strict=True)) for row in rows])
    columns = [pd.Series(column, dtype=pd.ArrowDtype(column.type)) for column in (structs, pa.array(rows))]
    for data in [
        *(dd.from_pandas(column, npartitions=4) for column in columns),
        dd.from_pandas(columns[0].to_frame("point"), npartitions=4),
        da.from_array(np.array([row and shapely.Point(row) for row in rows]), chunks=30),
        da.from_array(np.rec.fromarrays(points.T, names="x,y,z"), chunks=30),
    ]:
        assert sorted(hw.dask.hull3(data, skip_nan=True).ids) == sorted(hw.hull3(points, skip_nan=True).ids)
        assert np.array_equal(hw.dask.hull(data, skip_nan=True).indices, hw.hull(points, skip_nan=True).indices)
        for minimize in False, (True, False, True):
            expected = hw.maxima(points, minimize, skip_nan=True)
            assert np.array_equal(hw.dask.maxima(data, minimize, skip_nan=True), expected)


@pytest.mark.parametrize(("name", "columns"), [("hull2", "yx"), ("maxima2", "yx"), ("hull3", "zyx"), ("hull", "zyx")])
def test_axes_out_of_order_warn_the_caller_once(name, columns):
    points = POINTS[:100, : len(columns)]
    frame = dd.from_pandas(pd.DataFrame(points, columns=list(columns)), npartitions=4)
    with dask.config.set(scheduler="synchronous"), pytest.warns(UserWarning, match="read by position") as caught:
        result = getattr(hw.dask, name)(frame)
    assert [warning.filename for warning in caught] == [__file__]
    rows = result.ids if name == "hull3" else result.indices
    assert np.array_equal(result.points if name == "maxima2" else result.vertices, points[rows])
