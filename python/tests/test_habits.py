"""The forms in which Python programs hold their points, and want their answers."""

import json
import tracemalloc

import hullwright as hw
import numpy as np
import pytest
import shapely

CLOUD = np.random.default_rng(0).integers(-1000, 1000, size=(50_000, 3))
BOX = np.indices((2, 2, 2)).reshape(3, -1).T * [4, 2, 2]


def records(fields, points=CLOUD):
    array = np.zeros(len(points), fields)
    for name in array.dtype.names:
        if name.lower() in "xyz":
            array[name] = points[:, "xyz".index(name.lower())]
    return array


@pytest.mark.parametrize(
    "points",
    [
        CLOUD[:, None, :2].astype(np.int32),
        records([("label", "u1"), ("x", "f4"), ("y", "f4"), ("z", "f4")]),
        records([("Y", "f8"), ("time", "i8"), ("X", "f8")]).view(np.recarray),
    ],
)
def test_contours_and_records_are_read_in_place(points):
    tracemalloc.start()
    polygon = hw.hull2(points)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20_000 and np.array_equal(polygon.indices, hw.hull2(CLOUD[:, :2]).indices)


def test_records_of_any_layout_give_their_values():
    expected = sorted(hw.hull3(CLOUD).ids)
    for types in ("f4", "f4", "f4"), ("i8", "f4", ">f8"), ("O", "O", "O"):
        points = records([("z", types[0]), ("x", types[1]), ("pad", "S3"), ("y", types[2])])
        assert sorted(hw.hull3(points).ids) == expected == sorted(hw.hull3(np.ma.array(points)).ids)
    table = records([("x", "i8"), ("y", "f4"), ("z", "f8")], CLOUD[:500])
    assert np.array_equal(hw.ranks(table), hw.ranks(CLOUD[:500]))
    assert np.array_equal(hw.ranks(list(table)), hw.ranks(CLOUD[:500]))


@pytest.mark.parametrize(
    "form",
    [
        iter,
        lambda rows: zip(*zip(*rows, strict=True), strict=True),
        lambda rows: set(map(tuple, rows)),
        lambda rows: dict(enumerate(rows)).values(),
        lambda rows: (map(float, row) for row in rows),
        lambda rows: memoryview(np.array(rows, float)),
    ],
)
def test_any_iterable_of_rows_will_do(form):
    rows = BOX.tolist()
    assert hw.hull3(form(rows)).volume == 16 and hw.maxima(form(rows)).sum() == 1
    assert hw.hull3(BOX).locate(form(rows)).tolist() == [hw.Location.BOUNDARY] * 8
    assert hw.Polytope.from_halfspaces(form(hw.hull3(BOX).planes.tolist())).volume == 16
    assert len(hw.hull2(iter([]))) == 0


@pytest.mark.parametrize("axes", [2, 3])
def test_queries_keep_the_shape_of_their_grid(axes):
    hull = (hw.hull2 if axes == 2 else hw.hull3)(BOX[:, :axes])
    for shape in (), (0,), (axes,), (5, 1), (3, 0), (2, 3, 4):
        grid = np.random.default_rng(0).uniform(-1, 4, (*shape, axes))
        rows = grid.reshape(-1, axes)
        answers = [hull.locate(grid), *hull.nearest(grid)]
        for found, flat in zip(answers, [hull.locate(rows), *hull.nearest(rows)], strict=True):
            assert found.shape == shape + flat.shape[1:] and np.array_equal(found.ravel(), flat.ravel())
    assert hull.locate([1] * axes) == hw.Location.INSIDE and hull.locate([]).shape == (0,)
    assert isinstance(distance := hull.nearest([7, 1, 1][:axes]).distances, float) and distance == 3
    assert hull.locate(records([(axis, "f4") for axis in "xyz"], CLOUD[:6]).reshape(2, 3)).shape == (2, 3)


def test_a_triangulation_finds_a_grid_and_knows_its_coordinates():
    mesh = hw.delaunay2(CLOUD[:99, :2])
    assert np.array_equal(mesh.coordinates, CLOUD[mesh.triangles, :2])
    grid = np.stack(np.meshgrid([-9, 0, 9], [3, 4]), axis=-1)
    triangles, weights = mesh.find(grid)
    assert np.allclose(np.einsum("ijc,ijcd->ijd", weights, mesh.coordinates[triangles]), grid)


@pytest.mark.parametrize("points", [BOX[:, :2], [[0, 0], [1, 1], [3, 3]], [[2, 1]], np.eye(3, 2) * 1e-200])
@pytest.mark.parametrize("keep_ties", [False, True])
def test_shapely_takes_a_polygon(points, keep_ties):
    polygon = hw.hull2(points, keep_ties=keep_ties)
    shape = shapely.geometry.shape(polygon)
    assert set(map(tuple, shapely.get_coordinates(shape))) == set(map(tuple, hw.hull2(points).vertices))
    assert shape.geom_type == ["Point", "LineString", "Polygon"][min(len(hw.hull2(points)), 3) - 1]
    assert shapely.from_geojson(json.dumps(polygon.__geo_interface__)).equals_exact(shape, 0)
    assert shapely.geometry.shape(hw.hull2([])).is_empty
    assert shapely.geometry.shape(hw.hull2(BOX[:, :2])).exterior.is_ccw


@pytest.mark.parametrize(
    ("points", "error", "message"),
    [
        ([[0, 0], [1, 1], [2]], ValueError, "row 2 has length 1, but row 0 has 2: complete"),
        (iter([[0, 0], 5]), ValueError, "row 1 has length 1"),
        ([[0, 0], [1, None]], TypeError, "point 1: .* not None: write NaN"),
        ([[0, 0], [1, "2"]], TypeError, r"point 1: .* not '2': convert it with float\(\)"),
        ([[0, np.nan], [1, 10**400]], ValueError, "point 1: .* too large .*: scale"),
        ([[0, 0], [1, np.nan]], hw.NotFiniteError, "point 1: y is NaN: .* skip_nan=True"),
        ([[0, 0], [np.inf, 1]], hw.NotFiniteError, "point 1: x is .*: leave such rows out$"),
        (np.ma.masked_equal([[0, 0], [1, 1], [2, 9]], 9), ValueError, "row 2: .* masked: leave them out"),
        ([[0, 0], [1, np.ma.masked]], ValueError, "row 1: .* masked"),
        (
            np.ma.array(np.zeros(2, "f8,f8").astype([("x", "f8"), ("y", "f8")]), mask=[0, 1]),
            ValueError,
            "row 1: .* masked",
        ),
        (np.array([(0, 0), (2**53 + 1, 0)], [("x", "i8"), ("y", "f8")]), ValueError, "point 1: a double cannot hold"),
        (np.zeros(3, [("lon", "f8"), ("lat", "f8")]), ValueError, "fields x, y, not lon, lat: rename"),
        (np.zeros((2, 50)), ValueError, "transpose"),
        (np.zeros((50, 3)), ValueError, r"pick 2 columns"),
        (np.zeros((5, 5, 2)), ValueError, r"reshape\(-1, 2\)"),
        ({"x": [0], "y": [0]}, TypeError, "column_stack"),
    ],
)
def test_a_refusal_names_the_row_and_the_remedy(points, error, message):
    with pytest.raises(error, match=message):
        hw.hull2(points)


def test_a_grid_with_its_coordinates_first_is_refused():
    with pytest.raises(ValueError, match=r"\(\.\.\., 2\), not \(2, 3, 4\): put the coordinates last"):
        hw.hull2(BOX[:, :2]).locate(np.mgrid[:3, :4])
