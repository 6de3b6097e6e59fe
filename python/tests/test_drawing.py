import re
from xml.etree import ElementTree

import hullwright as hw
import numpy as np
import pytest

pytestmark = pytest.mark.filterwarnings("error")
CUBE = np.indices((2, 2, 2)).reshape(3, -1).T
CALLS = [(hw.hull2, 2), (hw.maxima2, 2), (hw.hull3, 3), (hw.delaunay2, 2)]


def drawn(result):
    """The picture's loops and lines, and its caption. Every point must lie on the page."""
    picture = ElementTree.fromstring(result._repr_svg_())
    outlines = "".join(shape.get("d", "") + shape.get("points", "") for shape in picture.iter())
    loops = [np.array(re.split("[ ,]", loop), float).reshape(-1, 2) for loop in re.findall("[^MZ]+", outlines)]
    page = int(picture.get("width")), int(picture.get("height"))
    assert all(((loop > 0) & (loop < page)).all() for loop in loops)
    return loops, " ".join(picture.itertext())


@pytest.mark.parametrize("scale", [1, 5e-324, 2.0**1022])
def test_each_result_draws_its_own_shape_at_any_scale(scale):
    corners = (CUBE * 4 - 2) * scale
    [triangle], caption = drawn(hw.hull2(np.array([[-2, -2], [2, -2], [-2, 0]]) * scale))
    assert np.allclose((triangle - triangle[0]) / np.ptp(triangle[:, 0]), [[0, 0], [1, 0], [0, -0.5]])
    assert "Polygon: 3 vertices" in caption
    assert list(map(len, drawn(hw.hull3(corners))[0])) == [4, 4, 4]
    assert list(map(len, drawn(hw.delaunay2(corners[:, 1:]))[0])) == [3, 3]


@pytest.mark.parametrize(("call", "axes"), CALLS)
@pytest.mark.parametrize("count", range(4))
def test_nothing_a_point_a_segment_and_a_triangle_are_drawn(call, axes, count):
    result = call(np.eye(3, axes)[:count])
    loops, caption = drawn(result)
    assert type(result).__name__ in caption
    assert sum(map(len, loops)) == (result.triangles.size if call is hw.delaunay2 else len(result))


@pytest.mark.parametrize(("call", "axes"), CALLS)
def test_a_large_result_is_thinned_and_says_so(call, axes):
    points = np.random.default_rng(0).normal(size=(30_000, axes))
    result = call(points / np.linalg.norm(points, axis=1, keepdims=True))
    assert len(result._repr_svg_()) < 60_000 and re.search(r"thinned to \d{3} of [\d,]{5,} points", drawn(result)[1])


def test_a_front_has_a_scale_for_each_objective_and_counts_what_is_infinite():
    [line], caption = drawn(hw.maxima2([[0, 5e9], [1, 0], [np.inf, -1]]))
    assert np.ptp(line, axis=0).min() > 200
    assert "x 0 to 1, y 0 to 5e+09" in caption and "not drawn: 1" in caption


@pytest.mark.parametrize("scale", [1, 5e-324, 2.0**1021])
def test_cells_are_drawn_at_any_scale_without_the_empty_ones(scale):
    points = np.array([[-2, -2], [2, 2], [2, 2]]) * scale
    loops, caption = drawn(hw.voronoi2(points))
    assert list(map(len, loops)) == [3, 3] and "Cells: 3 in 2D" in caption
    assert drawn(hw.voronoi2(points[:1]))[0] == drawn(hw.voronoi2([]))[0] == []


def test_many_cells_or_corners_give_a_small_picture():
    points = np.random.default_rng(0).normal(size=(30_000, 2))
    many = hw.voronoi2(points)
    assert len(many._repr_svg_()) < 60_000 and "the middle 400 of 30,000 cells" in drawn(many)[1]
    disc = hw.voronoi2([[0, 0]], hw.hull2(points / np.linalg.norm(points, axis=1, keepdims=True)))
    assert len(disc._repr_svg_()) < 60_000 and len(drawn(disc)[0]) == 1


@pytest.mark.parametrize("scale", [1, 5e-324, 2.0**1021])
def test_solids_are_drawn_at_any_scale_without_their_back_faces(scale):
    loops, caption = drawn(hw.voronoi3((np.vstack([CUBE, CUBE]) * 4 - 2) * scale))
    assert list(map(len, loops)) == [4] * 24 and "Cells: 16 in 3D" in caption
    # The slanted face points at the reader, and the three others do when the corner is mirrored.
    for sign, visible in (1, 1), (-1, 3):
        loops, caption = drawn(hw.delaunay3(np.eye(4, 3) * 4 * sign * scale))
        assert list(map(len, loops)) == [3] * visible and "Tessellation: 1 simplices in 3D" in caption
    assert drawn(hw.voronoi3([]))[0] == drawn(hw.delaunay3(CUBE[:4]))[0] == []


def test_many_solids_or_faces_give_a_small_picture():
    points = np.random.default_rng(0).normal(size=(3000, 3))
    ball = hw.hull3(points / np.linalg.norm(points, axis=1, keepdims=True))
    for result, note in [
        (hw.delaunay3(points), r"the middle 150 of [\d,]+ tetrahedra"),
        (hw.voronoi3(points), "the middle 48 of 3,000 cells"),
        (hw.voronoi3([[0, 0, 0]], ball), r"the largest 400 of [\d,]+ faces"),
    ]:
        assert len(result._repr_svg_()) < 60_000 and re.search(note, drawn(result)[1])


@pytest.mark.parametrize("scale", [1, 5e-324, 2.0**1021])
def test_results_of_any_dimension_are_drawn_if_it_is_low(scale):
    corners = (CUBE * 4 - 2) * scale
    for call, axes, sizes in (
        (hw.hull, 2, [4]),
        (hw.hull, 3, [4, 4, 4]),
        (hw.delaunay, 2, [3, 3]),
        (hw.delaunay, 1, [2]),
    ):
        result = call(corners[:, :axes])
        loops, caption = drawn(result)
        assert list(map(len, loops)) == sizes and repr(result).strip("<>") in caption
        assert drawn(call(corners[:0, :axes]))[0] == []
    assert list(map(len, drawn(hw.lower_hull(corners))[0])) == [3, 3]
    assert hw.hull(np.eye(4))._repr_svg_() is hw.delaunay(np.eye(4))._repr_svg_() is None


def test_a_ternary_system_is_an_equilateral_triangle():
    [triangle], _ = drawn(hw.lower_hull([[1, 0, 0, -1], [0, 2, 0, -5], [0, 0, 3, -2]], amounts=True))
    sides = np.linalg.norm(triangle - np.roll(triangle, 1, axis=0), axis=1)
    assert sides.min() > 200 and np.ptp(sides) < 0.5


def test_a_lower_hull_over_a_line_is_drawn_with_its_heights():
    [line], caption = drawn(hw.lower_hull([[4, 10], [0, 30], [1, 10], [2, 50]]))
    assert np.allclose((line - line[0]) / np.ptp(line, axis=0), [[0, 0], [0.25, 1], [1, 1]], atol=0.01)
    assert "x 0 to 4, height 10 to 30" in caption
    binary = np.array([[1, 0, -10], [0, 1, -50], [1, 1, -62]])
    [line], caption = drawn(hw.lower_hull(binary, amounts=True))
    assert line[0, 1] == line[2, 1] < line[1, 1] and "energy of formation -1 to 0" in caption
    [line], _ = drawn(hw.lower_hull(np.insert(binary, 1, 0, axis=1), amounts=True))
    assert len(line) == 3


def test_many_triangles_or_segments_give_a_small_picture():
    points = np.random.default_rng(0).normal(size=(3000, 2))
    for result, note in [
        (hw.delaunay(points), r"the middle 400 of [\d,]+ triangles"),
        (hw.lower_hull(points[:, :1] ** [1, 2]), "thinned to 400 of 3,000 points"),
    ]:
        assert len(result._repr_svg_()) < 60_000 and re.search(note, drawn(result)[1])
