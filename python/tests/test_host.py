"""The package among finalisers, signals and forks. Each program has a process of its own, which must end well."""

import subprocess
import sys
import textwrap

import hullwright as hw
import numpy as np
import pytest

PRELUDE = """
import gc, os, signal, threading, time
import hullwright as hw, numpy as np

def sphere(count):
    points = np.random.default_rng(0).normal(size=(count, 3))
    return points / np.linalg.norm(points, axis=1, keepdims=True)
"""


def printed(program, prelude=PRELUDE):
    command = [sys.executable, "-W", "ignore", "-c", prelude + textwrap.dedent(program)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.split()


@pytest.mark.parametrize("ending", ["del owner; gc.collect(); revived.pop().__del__(); revived.clear()", "pass"])
def test_a_finaliser_in_a_cycle_may_use_everything(ending):
    program = """
        points, revived = sphere(500), []
        hw.hull2(points[:, :2])
        polytope, trainer, accumulator = hw.hull3(points), hw.Trainer(), hw.Accumulator("hull3")
        things = polytope, hw.hull2([[0, 0], [4, 0], [0, 3]]), hw.HalfspaceIndex(polytope), trainer, accumulator
        del polytope, trainer, accumulator

        class Owner:
            def __del__(self):
                polytope, polygon, index, trainer, accumulator = self.things
                accumulator.add(points)
                others = hw.hull2(points[:, :2]), trainer.hull3(points)
                loaded = hw.Trainer.load(trainer.save())
                print(len(polytope.ids), polygon.area, index.count([0, 0, 1, 2]), len(accumulator.hull3()), flush=True)
                revived.append(self)

        owner = Owner()
        owner.things, owner.cycle = things, owner
        del things
        """
    words = printed(program + ending)
    assert words == ["500", "6.0", "500", "500"] * (1 if ending == "pass" else 2)


def test_a_finaliser_may_use_a_trainer_that_its_thread_is_using():
    program = """
        trainer, sizes = hw.Trainer(), []

        class Saver:
            def __del__(self):
                sizes.append(len(trainer.save()))

        for step in range(600):
            gc.set_threshold(1 + step % 40)
            saver = Saver()
            saver.cycle = saver
            del saver
            trainer.hull2([[0, 0], [1, 1]]), trainer.statistics, trainer.save()
        gc.collect()
        print(len(sizes))
        """
    assert printed(program) == ["600"]


def test_no_array_of_a_result_can_be_made_writeable():
    accumulator = hw.Accumulator("hull3")
    accumulator.add(np.eye(3), 2**40)
    polygon, polytope = hw.hull2(np.eye(2)), hw.hull3(np.eye(3))
    arrays = [polygon.indices, polygon.vertices, polytope.ids, polytope.triangles, polytope.faces[0]]
    for array in [*arrays, accumulator.hull3().ids, hw.delaunay2(np.eye(3)[:, :2]).triangles]:
        while isinstance(array, np.ndarray):
            with pytest.raises(ValueError, match="WRITEABLE"):
                array.setflags(write=True)
            array = array.base


def test_sparse_colours_need_no_handle_for_each_number():
    parts = hw.hull3(np.eye(3)).split([7, 10_000_000, 7])
    assert [len(parts[color]) for color in (0, 7, -1)] == [0, 2, 1]


@pytest.mark.parametrize(
    "importer",
    ["", "import threading; (t := threading.Thread(target=__import__, args=['hullwright'])).start(); t.join()"],
)
def test_a_signal_handler_cancels_a_call_and_nothing_changes(importer):
    program = """
        points, trainer = sphere(1_500_000), hw.Trainer.load(hw.Trainer().save())

        def handler(*_):
            try:
                trainer.reset()
            except RuntimeError:
                raise KeyboardInterrupt from None

        signal.signal(signal.SIGALRM, handler)
        signal.setitimer(signal.ITIMER_REAL, 0.01, 0.5)
        try:
            trainer.hull3(points)
        except KeyboardInterrupt:
            signal.setitimer(signal.ITIMER_REAL, 0)
            print(trainer.statistics.frames, len(trainer.hull3(points[:99])))
        """
    assert printed(program, importer + PRELUDE) == ["0", "99"]


@pytest.mark.parametrize(
    "call",
    [
        "hw.delaunay3(points)",
        "hw.voronoi3(points, torus).volumes",
        "trainer.delaunay3(points)",
        "trainer.voronoi3(points, torus)",
        "mesh.find(points + 2, np.inf)",
    ],
)
def test_ctrl_c_cancels_a_call_on_tetrahedra_and_nothing_changes(call):
    program = f"""
        points = np.random.default_rng(0).uniform(size=(1_000_000, 3))
        torus = hw.Domain.box([0, 0, 0], [1, 1, 1], periodic=True)
        trainer = hw.Trainer()
        mesh = trainer.delaunay3(points[:1000])
        before = trainer.save()

        def handler(_signal, frame):
            # The handler runs inside the progress callback only if the call is still going on.
            print(frame.f_code.co_name)
            raise KeyboardInterrupt

        signal.signal(signal.SIGALRM, handler)
        try:
            signal.setitimer(signal.ITIMER_REAL, 0.2)
            {call}
        except KeyboardInterrupt:
            print(trainer.save() == before, (mesh.find(points[:1000]).weights.max(axis=1) == 1).all())
        """
    assert printed(program) == ["_let_handlers_run", "True", "True"]


def test_ctrl_c_cancels_each_call_in_many_dimensions():
    program = """
        points = np.random.default_rng(0).normal(size=(3000, 12))
        planes = np.column_stack([points, -np.ones(len(points))])

        def handler(_signal, frame):
            print(frame.f_code.co_name)
            raise KeyboardInterrupt

        signal.signal(signal.SIGALRM, handler)
        for call in hw.hull, hw.delaunay, hw.lower_hull, hw.PolytopeND.from_halfspaces:
            try:
                signal.setitimer(signal.ITIMER_REAL, 0.1)
                call(planes if call is hw.PolytopeND.from_halfspaces else points)
            except KeyboardInterrupt:
                print(len(hw.hull(points[:13])))
        """
    assert printed(program) == ["_let_handlers_run", "13"] * 4


def test_a_hull_that_outgrows_a_memory_cap_ends_with_an_exception():
    program = """
        import resource
        points = np.random.default_rng(0).normal(size=(1000, 16))
        with open("/proc/self/statm") as sizes:
            cap = int(sizes.read().split()[0]) * resource.getpagesize() + 20_000_000
        resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
        try:
            hw.hull(points)
        except MemoryError:
            print(len(hw.hull(points[:17]).facets))
        """
    assert printed(program) == ["17"]


def test_an_array_of_cells_is_whole_after_a_read_that_was_interrupted():
    program = """
        cells = hw.voronoi2(np.random.default_rng(0).uniform(size=(500_000, 2)), hw.Domain.box([0, 0], [1, 1]))
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        try:
            signal.setitimer(signal.ITIMER_REAL, 0.001)
            cells.corners
            signal.pause()
        except KeyboardInterrupt:
            print(len(cells.corners) == cells.starts[-1], len(np.unique(cells.corners[:, 0])) > 900_000)
        """
    assert printed(program) == ["True", "True"]


def test_a_child_forked_during_another_threads_calls_can_use_everything():
    program = """
        points, trainer = sphere(20_000), hw.Trainer()
        accumulator, other = hw.Accumulator("hull3"), hw.Accumulator("hull3")
        polytope, is_over = hw.hull3(points), False
        other.add(points)

        def work():
            global polytope
            while not is_over:
                polytope = trainer.hull3(points)
                accumulator.merge(other), polytope.faces, hw.hull2([[0, 0]])

        worker = threading.Thread(target=work)
        worker.start()
        for _ in range(12):
            time.sleep(0.02)
            if (child := os.fork()) == 0:
                signal.alarm(30)
                accumulator.merge(other)
                sizes = {len(trainer.hull3(points)), len(accumulator.hull3()), len(polytope.faces) // 2 + 2}
                os._exit(sizes != {20_000} or len(hw.hull2([[0, 0]])) != 1)
            print(os.waitpid(child, 0)[1])
        is_over = True
        """
    assert printed(program) == ["0"] * 12


def test_no_call_imports_a_module():
    program = """
        import sys
        before = set(sys.modules)
        hw.hull3([[0, 0, 2**60], [0.5, 0, 0]]).split([0, 9])[9].save()
        print(sorted(set(sys.modules) - before))
        """
    assert printed(program) == ["[]"]


def test_threads_with_a_trainer_each_do_not_disturb_one_another_or_a_fork():
    program = """
        class Ident(int):
            # Lets other threads run in the middle of a loop over thread ids, as they do where there is no GIL.
            def __eq__(self, other):
                time.sleep(0.0002)
                return int(self) == other

            def __hash__(self):
                time.sleep(0.0002)
                return int(self)

        points, get_ident, is_over = sphere(2000), threading.get_ident, False
        threading.get_ident = lambda: Ident(get_ident())

        def work(count):
            trainer = hw.Trainer()
            while not is_over:
                assert len(trainer.hull3(points[:count])) == count

        workers = [threading.Thread(target=work, args=[count]) for count in (10, 100, 1000, 2000)]
        for worker in workers:
            worker.start()
        for _ in range(20):
            time.sleep(0.01)
            if (child := os.fork()) == 0:
                os._exit(0)
            os.waitpid(child, 0)
        print(sum(worker.is_alive() for worker in workers))
        is_over = True
        """
    assert printed(program) == ["4"]


def test_the_modules_that_need_other_packages_are_imported_on_first_use():
    program = """
        import sys
        print(sorted({"scipy", "dask", "pandas", "pyarrow", "shapely"} & set(sys.modules)), "spatial" in dir(hw))
        print(hw.spatial.ConvexHull([[0, 0], [4, 0], [0, 3]]).volume, hasattr(hw, "special"))
        sys.modules["dask"] = None
        print(hasattr(hw, "dask"))
        del sys.modules["dask"]
        print(hw.dask.__name__)
        """
    assert printed(program) == ["[]", "True", "6.0", "False", "False", "hullwright.dask"]
