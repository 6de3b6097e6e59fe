"""Each array that a call gives is a read-only view or a fresh copy, and its docstring says which."""

import inspect
import pickle

import hullwright as hw
import numpy as np
import pytest

CUBE = np.indices((2, 2, 2)).reshape(3, -1).T
SQUARE = CUBE[:4, 1:]
ENVELOPE = hw.lower_hull(CUBE)
VIEWS = {
    hw.Polygon: {"indices", "vertices"},
    hw.Front: {"indices"},
    hw.Triangulation: {"triangles", "vertex_neighbors"},
    hw.Tessellation: {"simplices", "neighbors", "vertex_neighbors"},
    hw.Cells: {"volumes", "centroids", "starts", "neighbors", "shifts", "face_areas", "corner_starts", "corners"},
    hw.Polytope: {"ids", "vertices", "triangles", "faces", "face_loops", "triangle_faces", "vertex_neighbors"},
    hw.PolytopeND: {"indices", "vertices", "facets", "simplices", "neighbors", "simplex_facets"},
    hw.HalfspaceIndex: set(),
}
COPIES = {
    hw.Polygon: {"lines", "centroid", "box", "locate", "nearest"},
    hw.Front: {"points"},
    hw.Triangulation: {"coordinates", "neighbors", "circumcenters", "find", "rim_slivers"},
    hw.Tessellation: {"circumcenters", "find"},
    hw.Cells: set(),
    hw.Polytope: {"neighbors", "planes", "inertia", "centroid", "box", "locate", "nearest"},
    hw.PolytopeND: {"planes", "equalities", "locate", "depth"},
    hw.HalfspaceIndex: {"ids"},
}
# A Delaunay tessellation refuses this, so it is tested with the functions.
LOWER_HULL_PLANES = hw.Tessellation.planes


def arrays_in(value):
    if isinstance(value, tuple | list):
        return [array for item in value for array in arrays_in(item)]
    return [value] if isinstance(value, np.ndarray) else []


def arrays_by_member(result):
    """The arrays of every property, and of every method that returns some."""
    points = CUBE if isinstance(result, hw.Polytope | hw.PolytopeND | hw.Tessellation) else SQUARE
    arguments = {"locate": points, "nearest": points, "find": points, "rim_slivers": 0.1, "vertex_neighbors": 0}
    arguments |= {"ids": [0, 0, 1, 0], "depth": points}
    values = {}
    for name, member in inspect.getmembers(type(result)):
        if isinstance(member, property) and member is not LOWER_HULL_PLANES:
            values[name] = getattr(result, name)
        elif name in arguments:
            values[name] = member(result, arguments[name])
    return {name: arrays_in(value) for name, value in values.items() if arrays_in(value)}


def assert_read_only(array):
    assert not array.flags.writeable
    with pytest.raises(ValueError):
        array.flags.writeable = True


def assert_fresh(arrays, again):
    for array, other in zip(arrays, again, strict=True):
        assert array.flags.writeable and not np.shares_memory(array, other)


def accumulated(goal, points, first_id):
    accumulator = hw.Accumulator(goal)
    accumulator.add(points, first_id)
    return getattr(accumulator, goal)()


def results():
    plain = [hw.hull2(SQUARE), hw.maxima2(SQUARE), hw.delaunay2(SQUARE), hw.hull3(CUBE), hw.hull3(CUBE[:4])]
    plain += [hw.voronoi2(SQUARE), hw.voronoi2(SQUARE).simplify(0.1), hw.voronoi3(CUBE), hw.delaunay3(CUBE)]
    plain += [hw.hull(CUBE), hw.hull(CUBE[:4])]
    goals = {"hull2": SQUARE, "maxima2": SQUARE, "hull3": CUBE}
    with_full_ids = [accumulated(goal, points, first_id) for goal, points in goals.items() for first_id in (0, 2**40)]
    wide = with_full_ids[-1]
    made = [*plain, *with_full_ids, wide.simplify(0.1), hw.HalfspaceIndex(wide), hw.HalfspaceIndex(hw.hull3(CUBE))]
    return made + pickle.loads(pickle.dumps(made))


@pytest.mark.parametrize("result", results(), ids=lambda result: type(result).__name__)
def test_each_array_of_a_result_is_what_its_docstring_says(result):
    kind = type(result)
    first = arrays_by_member(result)
    second = arrays_by_member(result)
    assert set(first) == VIEWS[kind] | COPIES[kind]
    for name in VIEWS[kind]:
        assert "read-only view" in getattr(kind, name).__doc__
        for array, other in zip(first[name], second[name], strict=True):
            assert_read_only(array)
            assert np.shares_memory(array, other)
    for name in COPIES[kind]:
        assert "fresh copy" in getattr(kind, name).__doc__
        assert_fresh(first[name], second[name])


def test_the_arrays_of_empty_results_are_of_the_same_kinds():
    polytope = hw.hull3([])
    for view in hw.hull2([]).indices, polytope.vertices, polytope.triangle_faces, *polytope.face_loops:
        assert_read_only(view)
    assert polytope.planes.flags.writeable and hw.hull2([]).lines.flags.writeable


@pytest.mark.parametrize(
    ("function", "call"),
    [
        (hw.maxima, lambda: hw.maxima(CUBE)),
        (hw.ranks, lambda: hw.ranks(CUBE)),
        (hw.hull2_many, lambda: hw.hull2_many(SQUARE, [0, 4])),
        (hw.Polytope.from_halfspaces, lambda: hw.Polytope.from_halfspaces(hw.hull3(CUBE).planes, return_used=True)),
        (hw.PolytopeND.from_halfspaces, lambda: hw.PolytopeND.from_halfspaces([[1, 0], [-1, 0]], return_used=True)),
        (hw.Tessellation.planes, lambda: ENVELOPE.planes),
        (hw.Tessellation.heights, lambda: ENVELOPE.heights(CUBE)),
    ],
)
def test_functions_return_fresh_copies(function, call):
    arrays = arrays_in(call())
    assert arrays and "fresh copy" in function.__doc__
    assert_fresh(arrays, arrays_in(call()))
