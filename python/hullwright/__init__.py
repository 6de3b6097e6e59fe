"""Exact convex hulls, Pareto fronts and Delaunay triangulations that reuse what is already known.

Points are an array or a list of shape (n, 2) or (n, 3). Arrays of float64, float32 and int32 are read in
place. Other numbers are converted, and refused if a double cannot hold them exactly. Results never change,
and their arrays stay valid for as long as you hold them. Calls release the GIL.
"""

from ._accumulator import Accumulator
from ._errors import FormatError, HullwrightError, NotFiniteError
from ._ffi import version as _version
from ._planar import Front, Location, Polygon, Triangulation, delaunay2, hull2, maxima2
from ._polytope import HalfspaceIndex, Polytope, hull3, merge
from ._trainer import Statistics, Trainer

__version__ = _version()

__all__ = [
    "Accumulator",
    "FormatError",
    "Front",
    "HalfspaceIndex",
    "HullwrightError",
    "Location",
    "NotFiniteError",
    "Polygon",
    "Polytope",
    "Statistics",
    "Trainer",
    "Triangulation",
    "delaunay2",
    "hull2",
    "hull3",
    "maxima2",
    "merge",
]
