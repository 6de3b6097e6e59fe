"""What a subclass adds must survive pickling and copying, and results cannot be constructed from points."""

import copy
import pickle
import threading
from pathlib import Path

import hullwright as hw
import numpy as np
import pytest

CORNERS = np.array([[0, 0, 0], [4, 0, 0], [0, 3, 0], [0, 0, 2]])
COPIERS = [
    copy.copy,
    copy.deepcopy,
    *(lambda thing, protocol=protocol: pickle.loads(pickle.dumps(thing, protocol)) for protocol in (0, 2, 5)),
]


class MyTrainer(hw.Trainer):
    __slots__ = ("in_slot", "unset")

    def __init__(self, frame):
        super().__init__()
        self.hull3(frame)


class MyAccumulator(hw.Accumulator):
    __slots__ = ("in_slot",)

    def __init__(self, chunk):
        super().__init__("hull3")
        self.add(chunk)


class MyIndex(hw.HalfspaceIndex):
    __slots__ = ("in_slot",)

    def __init__(self, points):
        super().__init__(hw.hull3(points))


class MyPolygon(hw.Polygon):
    __slots__ = ("__dict__", "in_slot")


class MyFront(hw.Front):
    pass


class MyTriangulation(hw.Triangulation):
    pass


class MyTessellation(hw.Tessellation):
    pass


class MyPolytope(hw.Polytope):
    pass


class MyPolytopeND(hw.PolytopeND):
    pass


class MyCells(hw.Cells):
    pass


class MyDomain(hw.Domain):
    __slots__ = ("__dict__", "in_slot")


class Secretive(hw.Polygon):
    __slots__ = ("__secret",)


class Guarded(hw.Trainer):
    def __getstate__(self):
        return super().__getstate__(), self.name

    def __setstate__(self, state):
        super().__setstate__(state[0])
        self.name = state[1]
        self.lock = threading.Lock()


@pytest.mark.parametrize("copier", COPIERS)
@pytest.mark.parametrize(
    ("make", "read"),
    [
        (lambda: MyTrainer(CORNERS), hw.Trainer.save),
        (lambda: MyAccumulator(CORNERS), lambda accumulator: accumulator.hull3().save()),
        (lambda: MyIndex(CORNERS), lambda index: index.ids([1, 0, 0, -1]).tolist()),
        (lambda: MyPolygon.load(hw.hull2(CORNERS[:, :2]).save()), hw.Polygon.save),
        (lambda: MyFront.load(hw.maxima2(CORNERS[:, :2]).save()), hw.Front.save),
        (lambda: MyTriangulation.load(hw.delaunay2(CORNERS[:, :2]).save()), hw.Triangulation.save),
        (lambda: MyTessellation.load(hw.delaunay3(CORNERS).save()), hw.Tessellation.save),
        (lambda: MyPolytope.load(hw.hull3(CORNERS).save()), hw.Polytope.save),
        (lambda: MyPolytopeND.load(hw.hull(CORNERS).save()).simplify(0.1), hw.PolytopeND.save),
        (lambda: MyCells.load(hw.voronoi2(CORNERS[:, :2]).save()), hw.Cells.save),
        (lambda: MyDomain.box([0, 0], [4, 3], True), lambda box: hw.voronoi2(CORNERS[:, :2], box).save()),
    ],
)
def test_a_subclass_keeps_its_attributes(make, read, copier):
    original = make()
    assert copier(original) is not original
    original.notes, original.in_slot, original.itself = ["a"], 7, original
    twin = copier(original)
    assert (type(twin), twin.notes, twin.in_slot, read(twin)) == (type(original), ["a"], 7, read(original))
    is_shallow = copier is copy.copy
    assert (twin.notes is original.notes) == is_shallow
    assert twin.itself is (original if is_shallow else twin)
    twin.in_slot = 8
    assert original.in_slot == 7


@pytest.mark.parametrize("copier", COPIERS)
def test_a_private_slot_is_kept(copier):
    original = Secretive.load(hw.hull2(CORNERS[:, :2]).save())
    original._Secretive__secret = 7
    twin = copier(original)
    assert twin is not original and (twin._Secretive__secret, twin.area) == (7, 6)


@pytest.mark.parametrize("copier", COPIERS)
def test_a_subclass_that_chooses_its_state_may_hold_what_cannot_be_pickled(copier):
    original = Guarded()
    original.name, original.lock = "a", threading.Lock()
    twin = copier(original)
    assert twin.name == "a" and twin.lock is not original.lock and twin.save() == original.save()


def test_a_copy_of_a_trainer_goes_its_own_way():
    original = MyTrainer(CORNERS)
    copy.copy(original).hull3(CORNERS)
    assert original.statistics.frames == 1


def test_saved_pickles_with_attributes_load_whole():
    trainer, accumulator, index = pickle.loads((Path(__file__).parent / "saved/attributes.pickle").read_bytes())
    assert [thing.label for thing in (trainer, accumulator, index)] == ["trainer", "accumulator", "index"]
    assert (trainer.statistics.frames, accumulator.hull3().volume, index.ids([1, 0, 0, -1]).tolist()) == (1, 4, [1])


@pytest.mark.parametrize(
    ("kind", "call"),
    [
        (hw.Polygon, "hull2"),
        (hw.Front, "maxima2"),
        (hw.Triangulation, "delaunay2"),
        (hw.Polytope, "hull3"),
        (hw.PolytopeND, "hull"),
        (hw.Tessellation, "delaunay3"),
        (hw.Tessellation, "delaunay"),
        (hw.Cells, "voronoi2"),
        (hw.Cells, "voronoi3"),
        (MyPolygon, "hull2"),
        (hw.HalfspaceIndex, "hull3"),
    ],
)
def test_constructing_a_result_names_the_right_call(kind, call):
    attempts = [lambda: kind(CORNERS), lambda: kind(CORNERS.tolist())]
    if kind is not hw.HalfspaceIndex:
        attempts += [kind, lambda: kind(CORNERS, [[0, 1, 2]]), lambda: kind(points=CORNERS)]
    for attempt in attempts:
        with pytest.raises(TypeError, match=rf"hullwright\.{call}\(points\)"):
            attempt()
