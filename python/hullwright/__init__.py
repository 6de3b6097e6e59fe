"""Exact convex hulls, Pareto fronts, Delaunay triangulations and Voronoi cells.

    >>> import hullwright as hw
    >>> hull = hw.hull2([[0, 0], [4, 0], [1, 1], [0, 3]])
    >>> hull.indices.tolist()  # The input rows that are corners, counter-clockwise.
    [0, 1, 3]
    >>> hull.area
    6.0

Which call to use:
    The convex hull of 2D points           hull2(points) gives a Polygon
    The convex hull of 3D points           hull3(points) gives a Polytope
    The convex hull in 1 to 16 dimensions  hull(points) gives a PolytopeND
    A lower hull or a phase diagram        lower_hull(rows, amounts) gives a Tessellation
    Many small 2D hulls at once            hull2_many(points, offsets)
    The Pareto front of 2 objectives       maxima2(points) gives a Front
    Fronts and ranks of any number         maxima(values), ranks(values)
    A 2D Delaunay triangulation            delaunay2(points) gives a Triangulation
    Delaunay tetrahedra of 3D points       delaunay3(points) gives a Tessellation
    Delaunay simplices in any dimension    delaunay(points) gives a Tessellation
    Voronoi cells of 2D points             voronoi2(points, domain) gives Cells. A Domain may be periodic
    Voronoi cells of 3D points             voronoi3(points, domain) gives Cells
    Similar point sets, frame after frame  Trainer
    Points that arrive in chunks           Accumulator
    Hulls of parts of a known 3D hull      Polytope.split, Polytope.subset, HalfspaceIndex
    The hull of several 3D hulls           merge(parts)
    Cutting and intersecting solids        Polytope.cut, Polytope.intersect, Polytope.from_halfspaces
    Halfspaces in any dimension            PolytopeND.from_halfspaces(planes)
    Inside or outside, and how far         hull.locate(points), hull.nearest(points)
    A hull with fewer vertices             hull.simplify(tolerance)
    A replacement for SciPy's ConvexHull   hullwright.spatial
    Dask arrays and dataframes             hullwright.dask

Each has its own help, such as `help(hw.hull2)` or `help(hw.Polytope)`. The examples there assume
`import hullwright as hw` and `import numpy as np`.

Points:
    An argument of type `Rows` has one row for each point. It may be a NumPy array or a list of shape (n, 2) or (n, 3),
    any iterable of rows, or a pandas, Polars or Arrow table. It may also be an OpenCV contour, a structured array with
    the fields x, y and z, a column of structs, lists or GeoArrow points, or Shapely points.
    `hull`, `delaunay` and `lower_hull` take up to 16 columns, and read every column or field.

    Arrays of float64, float32 and int32 are read in place. Other numbers are converted to float64, and refused if that
    would round them. A NaN or a null is refused, unless `skip_nan=True` leaves its row out.

Results:
    "Exact" means that no tolerance or rounding error decides which points are vertices. Measures such as areas are
    rounded. Empty, collinear and flat inputs are not errors: they give an empty or flat result.

    A result never changes, and threads may share it. Each array that it gives is either a read-only view of the result
    or a fresh copy that you may write to, and its docstring says which. Both stay valid for as long as you hold them.
    Results can be pickled, and draw themselves in a notebook.

Errors:
    A bad value raises `HullwrightError`, which is a `ValueError`. A bad type raises `TypeError`, and lack of memory
    `MemoryError`. Calls release the GIL, and Ctrl-C cancels them. A call that fails or is cancelled changes nothing.
"""

import importlib as _importlib
import typing as _typing

# Imported now, so that loading an old pickle imports nothing.
from . import _planar as _planar
from . import _polytope
from ._accumulator import Accumulator
from ._domain import Domain
from ._errors import FormatError, HullwrightError, NotFiniteError, UnboundedError
from ._ffi import version as _version
from ._front import Front, maxima2
from ._halfspace_index import HalfspaceIndex
from ._interrupt import watch_main_thread as _watch_main_thread
from ._polygon import Hulls, Polygon, hull2, hull2_many
from ._polytope import NO_ID, Polytope, hull3, merge
from ._polytope_nd import PolytopeND, hull
from ._ranking import NO_RANK, maxima, ranks
from ._result import Box, Location, Nearest
from ._tessellation import FoundSimplices, Tessellation, delaunay, delaunay3, lower_hull
from ._trainer import Statistics, Trainer
from ._triangulation import Found, Triangulation, delaunay2
from ._voronoi import Cells, voronoi2, voronoi3

if _typing.TYPE_CHECKING:
    from . import dask as dask
    from . import spatial as spatial
else:
    # Hidden from type checkers, which would otherwise accept any misspelt name.
    def __getattr__(name: str) -> object:
        """Imports `spatial` and `dask` on first use, since they import SciPy and Dask."""
        if name not in ("dask", "spatial"):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        try:
            return _importlib.import_module(f".{name}", __name__)
        except ModuleNotFoundError as error:
            # Any other exception would escape from `hasattr`.
            raise AttributeError(f"{__name__}.{name} needs {error.name}: install it") from error

    def __dir__() -> list[str]:
        """Leaves out `dask`, which may not be importable."""
        return sorted({*globals(), "spatial"})


__version__ = _version()

_watch_main_thread()
# The library and NumPy set a little up on first use, under locks and by importing. Neither is safe while another
# thread forks, or in a finaliser at exit.
hull3([[x, x * x, 0] for x in range(32)]).subset([0])
Accumulator("hull3").hull3()

# Released pickles look for this class in that module.
vars(_polytope)["HalfspaceIndex"] = HalfspaceIndex

__all__ = [
    "NO_ID",
    "NO_RANK",
    "Accumulator",
    "Box",
    "Cells",
    "Domain",
    "FormatError",
    "Found",
    "FoundSimplices",
    "Front",
    "HalfspaceIndex",
    "Hulls",
    "HullwrightError",
    "Location",
    "Nearest",
    "NotFiniteError",
    "Polygon",
    "Polytope",
    "PolytopeND",
    "Statistics",
    "Tessellation",
    "Trainer",
    "Triangulation",
    "UnboundedError",
    "delaunay",
    "delaunay2",
    "delaunay3",
    "hull",
    "hull2",
    "hull2_many",
    "hull3",
    "lower_hull",
    "maxima",
    "maxima2",
    "merge",
    "ranks",
    "voronoi2",
    "voronoi3",
]
