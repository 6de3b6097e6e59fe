"""Learning from a stream of similar frames."""

from __future__ import annotations

from functools import partial
from typing import Literal, NamedTuple

from numpy.typing import ArrayLike

from ._domain import Domain
from ._ffi import check, lib
from ._front import Front, fronts
from ._inputs import Points, Rows
from ._options import options
from ._pickling import join_state, split_state
from ._polygon import Polygon, polygons
from ._polytope import Polytope, polytopes
from ._tessellation import Tessellation, tessellations
from ._triangulation import Triangulation, triangulations
from ._turns import Turns
from ._voronoi import Cells, solve_cells


class Statistics(NamedTuple):
    """What a trainer has done so far, as `Trainer.statistics` gives it.

    Attributes:
        frames: The number of frames that it has taken, including those given to `feed`.
        discarded_share: The fraction of the last frame's points that were ruled out before its result was built.
        fallbacks: The number of frames in which a prediction failed its exact check, or a repair was given up.
        relearnings: How many times the frames changed so much that learning started again.
        memory: The bytes that it holds.

    >>> hw.Trainer().statistics.frames
    0
    """

    frames: int
    discarded_share: float
    fallbacks: int
    relearnings: int
    memory: int


class Trainer:
    """Computes hulls, fronts, triangulations or cells for a sequence of similar point sets, faster than separate calls.

    Each point set is called a frame. A trainer helps with a moving body whose row i is the same point in every frame,
    and with large samples from one distribution. Every result is exact from the first frame on. Frames may change in
    any way at any time: that can cost speed, but never changes a result.

    >>> body = np.random.default_rng(0).uniform(size=(1000, 3))
    >>> trainer = hw.Trainer()
    >>> hulls = [trainer.hull3(body + 0.01 * step) for step in range(30)]
    >>> len(hulls[-1]) == len(hw.hull3(body)), trainer.is_tuned
    (True, True)

    Queries:  hull2, hull3, maxima2, delaunay2, delaunay3, voronoi2, voronoi3
    Learning: feed, set_frozen, reset, is_tuned, statistics
    Storage:  save, load, and pickling. Later releases load both forms.

    Threads may share a trainer, but their calls run one at a time.

    Args:
        minimize: For `maxima2`, whether smaller is better: one bool for both axes, or a pair.
        keep_ties: For `hull2`, whether points on an edge count as vertices. For `maxima2`, whether to keep every copy
            of a front point.
        skip_nan: Whether to leave out rows that have a NaN or a null. The other rows keep their numbers.
        method: The algorithm. "auto" is the fastest, and serves every query. The others are Clarkson, Mulzer and
            Seshadhri's: "interleaved" serves `hull2` and `maxima2`, and "cutoff" only `hull2`.
        epsilon: For those two methods, a number above 0 and at most 1, or None for 0.25. Each point gets a search tree
            of about n**epsilon nodes, so a larger one takes more memory and more frames to learn.
        max_simplices: For `delaunay3` and `voronoi3`, the most tetrahedra to hold at once, as in those calls.
        threads: The most threads to use, or 0 for one per core. The results do not depend on it.
        seed: Seeds the random choices. The geometry does not depend on it.

    Raises:
        HullwrightError: If an option is out of range, or the method is unknown. A method that exists but does not
            serve a query is refused by that query.
        TypeError: If `minimize` does not hold bools.
    """

    def __init__(
        self,
        *,
        minimize: bool | tuple[bool, bool] = False,
        keep_ties: bool = False,
        skip_nan: bool = False,
        method: Literal["auto", "interleaved", "cutoff"] = "auto",
        epsilon: float | None = None,
        max_simplices: int | None = None,
        threads: int = 1,
        seed: int = 0,
    ) -> None:
        settings = options(method, threads, seed, keep_ties, minimize, epsilon, skip_nan, max_simplices)
        self._turns = Turns(lib.hw_trainer_new(settings), "trainer")

    def __repr__(self) -> str:
        return f"<Trainer: {'tuned' if self.is_tuned else 'learning'} after {self.statistics.frames} frames>"

    def __getstate__(self) -> object:
        return join_state(self, Trainer, self.save(), own=("_turns",))

    def __setstate__(self, state: object) -> None:
        self._turns = Turns.load(split_state(self, state), "trainer")

    def save(self) -> bytes:
        """Returns the trainer's options and all that it has learned, as bytes.

        `load` reads them in every later release, and in C, C++ and Rust too.

        >>> data = hw.Trainer().save()
        >>> hw.Trainer.load(data)
        <Trainer: learning after 0 frames>
        """
        return self._turns.save()

    @classmethod
    def load(cls, data: bytes) -> Trainer:
        """Returns a trainer that continues as the saved one would. Unlike a pickle, the bytes need not be trusted.

        Args:
            data: What `Trainer.save` returned.

        Raises:
            FormatError: If the bytes are truncated, damaged, of another class or from a newer release.

        >>> trainer = hw.Trainer()
        >>> trainer.feed([[0, 0], [4, 0], [0, 3]])
        >>> hw.Trainer.load(trainer.save()).statistics.frames
        1
        """
        trainer = cls.__new__(cls)
        trainer.__setstate__(data)
        return trainer

    def hull2(self, points: Rows) -> Polygon:
        """Returns the `Polygon` that `hullwright.hull2` would, and learns from the frame.

        Args:
            points: The frame, of shape (n, 2).

        Raises:
            NotFiniteError: If a coordinate is infinite, or is NaN without `skip_nan`.
            HullwrightError: If the shape is wrong, or the trainer's method does not serve this query.

        >>> hw.Trainer().hull2([[0, 0], [4, 0], [1, 1], [0, 3]]).indices.tolist()
        [0, 1, 3]
        """
        frame = Points(points, 2)
        out = polygons.take()
        check(self._turns.call(lib.hw_trainer_hull2, frame.view, out))
        return Polygon(out)

    def maxima2(self, points: Rows) -> Front:
        """Returns the `Front` that `hullwright.maxima2` would, and learns from the frame.

        Args:
            points: The frame, of shape (n, 2). Coordinates may be infinite.

        Raises:
            NotFiniteError: If a coordinate is NaN without `skip_nan`.
            HullwrightError: If the shape is wrong, or the trainer's method does not serve this query.

        >>> hw.Trainer(minimize=True).maxima2([[1, 3], [3, 3], [3, 1]]).indices.tolist()
        [0, 2]
        """
        frame = Points(points, 2)
        out = fronts.take()
        check(self._turns.call(lib.hw_trainer_maxima2, frame.view, out))
        return Front(out)

    def hull3(self, points: Rows) -> Polytope:
        """Returns the `Polytope` that `hullwright.hull3` would, and learns from the frame.

        The vertices have the same ids, but may come in a different order.

        Args:
            points: The frame, of shape (n, 3).

        Raises:
            NotFiniteError: If a coordinate is infinite, or is NaN without `skip_nan`.
            HullwrightError: If the shape is wrong, or the trainer's method is not "auto".

        >>> hw.Trainer().hull3([[0, 0, 0], [3, 0, 0], [0, 3, 0], [0, 0, 4]]).volume
        6.0
        """
        frame = Points(points, 3)
        out = polytopes.take()
        check(self._turns.call(lib.hw_trainer_hull3, frame.view, out))
        return Polytope(out)

    def delaunay2(self, points: Rows) -> Triangulation:
        """Returns the triangles that `hullwright.delaunay2` would, perhaps in another order.

        If the points have moved only a little since the last frame, it repairs that frame's triangulation. Rows may
        turn to NaN and come back under `skip_nan`, and may be added or dropped at the end.

        Args:
            points: The frame, of shape (n, 2).

        Raises:
            NotFiniteError: If a coordinate is infinite, or is NaN without `skip_nan`.
            HullwrightError: If the shape is wrong, or the trainer's method is not "auto".

        >>> hw.Trainer().delaunay2([[0, 0], [4, 0], [0, 4], [1, 1]])
        <Triangulation: 3 triangles>
        """
        frame = Points(points, 2)
        out = triangulations.take()
        check(self._turns.call(lib.hw_trainer_delaunay2, frame.view, out))
        return Triangulation(out)

    def delaunay3(self, points: Rows) -> Tessellation:
        """Returns the tetrahedra that `hullwright.delaunay3` would, perhaps in another order and with corners rotated.

        It repairs the last frame's tetrahedra where that pays. Frames may change as for `delaunay2`.

        Args:
            points: The frame, of shape (n, 3).

        Raises:
            NotFiniteError: If a coordinate is infinite, or is NaN without `skip_nan`.
            HullwrightError: If `hullwright.delaunay3` would refuse the input, or the trainer's method is not "auto".

        >>> hw.Trainer().delaunay3([[0, 0, 0], [4, 0, 0], [0, 4, 0], [0, 0, 4], [1, 1, 1]])
        <Tessellation: 4 simplices in 3D>
        """
        frame = Points(points, 3)
        out = tessellations.take()
        check(self._turns.call(lib.hw_trainer_delaunay3, frame.view, out))
        return Tessellation(out)

    def voronoi2(self, points: Rows, domain: Domain | Polygon | None = None, weights: ArrayLike | None = None) -> Cells:
        """Returns the very `Cells` that `hullwright.voronoi2` would, by repairing the last frame's where that pays.

        Besides what `delaunay2` allows, the domain and the weights may change, and points may wrap around a periodic
        domain. The cells share memory with the trainer. It reuses the memory of the frame before last, unless you still
        hold those cells or one of their arrays. So copy any array that you keep for longer.

        Args:
            points: The frame, of shape (n, 2).
            domain: The region to fill: a 2D `Domain`, a `Polygon`, or None for the bounding box of the points.
            weights: A number for each point, or None for equal ones.

        Raises:
            NotFiniteError: If a weight is not finite, or a coordinate is infinite, or is NaN without `skip_nan`.
            HullwrightError: If `hullwright.voronoi2` would refuse the input, or the trainer's method is not "auto".

        Lloyd's relaxation moves each point to the centroid of its cell:

        >>> square = hw.Domain.box([0, 0], [2, 2])
        >>> points = [[0.1, 0.2], [1.2, 0.1], [0.3, 1.1], [1.4, 1.3]]
        >>> trainer = hw.Trainer()
        >>> for _ in range(100):
        ...     points = trainer.voronoi2(points, square).centroids
        >>> points.round(2).tolist()
        [[0.5, 0.5], [1.5, 0.5], [0.5, 1.5], [1.5, 1.5]]
        """
        return solve_cells(partial(self._turns.call, lib.hw_trainer_voronoi2), Points(points, 2), domain, weights)

    def voronoi3(
        self, points: Rows, domain: Domain | Polytope | None = None, weights: ArrayLike | None = None
    ) -> Cells:
        """Returns the very `Cells` that `hullwright.voronoi3` would, by repairing the last frame's where that pays.

        Frames may change, and the cells share memory with the trainer, as for `voronoi2`.

        Args:
            points: The frame, of shape (n, 3).
            domain: The region to fill: a 3D `Domain`, a `Polytope`, or None for the bounding box of the points.
            weights: A number for each point, or None for equal ones.

        Raises:
            NotFiniteError: If a weight is not finite, or a coordinate is infinite, or is NaN without `skip_nan`.
            HullwrightError: If `hullwright.voronoi3` would refuse the input, or the trainer's method is not "auto".

        >>> atoms = np.random.default_rng(0).uniform(0, 2, size=(100, 3))
        >>> box = hw.Domain.box([0, 0, 0], [2, 2, 2], periodic=True)
        >>> trainer = hw.Trainer()
        >>> [round(float(trainer.voronoi3(atoms + 0.01 * step, box).volumes.sum()), 6) for step in range(3)]
        [8.0, 8.0, 8.0]
        """
        return solve_cells(partial(self._turns.call, lib.hw_trainer_voronoi3), Points(points, 3), domain, weights)

    def feed(self, points: Rows) -> None:
        """Learns from a frame without returning a result.

        It learns for the queries that have been made so far. Before the first query it learns for the hulls and fronts
        that the method and the frame allow. It costs as much as making each of those queries. Cells are learned in the
        last frame's domain, without weights.

        Args:
            points: The frame, of shape (n, 2) or (n, 3).

        Raises:
            NotFiniteError: If a coordinate is NaN without `skip_nan`. Also if one is infinite, unless the method serves
                `maxima2` and no hull has been asked for.
            HullwrightError: If the shape is wrong, or the method is not one for trainers.

        >>> trainer = hw.Trainer()
        >>> trainer.feed([[0, 0], [4, 0], [0, 3]])
        >>> trainer.statistics.frames
        1
        """
        frame = Points(points, 2, 3)
        check(self._turns.call(lib.hw_trainer_feed, frame.view))

    def set_frozen(self, frozen: bool) -> None:
        """Stops or resumes learning. A frozen trainer still uses what it has learned, and its results stay exact.

        Args:
            frozen: True to stop learning, and False to resume.

        >>> trainer = hw.Trainer()
        >>> trainer.set_frozen(True)
        >>> hulls = [trainer.hull2([[0, 0], [4, 0], [0, 3]]) for _ in range(30)]
        >>> trainer.is_tuned
        False
        """
        check(self._turns.call(lib.hw_trainer_set_frozen, bool(frozen)))

    def reset(self) -> None:
        """Forgets everything, as if this were a new trainer with the same options.

        >>> trainer = hw.Trainer()
        >>> trainer.feed([[0, 0], [4, 0], [0, 3]])
        >>> trainer.reset()
        >>> trainer.statistics.frames
        0
        """
        check(self._turns.call(lib.hw_trainer_reset))

    @property
    def is_tuned(self) -> bool:
        """Whether the trainer has finished warming up for the queries made so far.

        "auto" needs 24 frames of a hull or a front, and one of a triangulation or cells.

        >>> trainer = hw.Trainer()
        >>> hulls = [trainer.hull2([[0, 0], [4, 0], [0, 3]]) for _ in range(24)]
        >>> trainer.is_tuned
        True
        """
        return bool(self._turns.call(lib.hw_trainer_is_tuned))

    @property
    def statistics(self) -> Statistics:
        """A `Statistics` with counts of what the trainer has done, and the memory that it holds.

        >>> trainer = hw.Trainer()
        >>> hull = trainer.hull2([[0, 0], [4, 0], [0, 3]])
        >>> trainer.statistics.frames, trainer.statistics.fallbacks
        (1, 0)
        """
        names = ("frame_count", "discarded_share", "fallback_count", "relearn_count", "memory")
        # Holding the lock makes all five describe the same frame.
        with self._turns.lock:
            return Statistics(*(self._turns.call(getattr(lib, f"hw_trainer_{name}")) for name in names))
