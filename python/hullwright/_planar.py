"""Released pickles look these names up in this module, so it stays for good."""

from ._front import Front, maxima2
from ._polygon import Hulls, Polygon, hull2, hull2_many
from ._result import Location
from ._triangulation import Found, Triangulation, delaunay2

__all__ = [
    "Found",
    "Front",
    "Hulls",
    "Location",
    "Polygon",
    "Triangulation",
    "delaunay2",
    "hull2",
    "hull2_many",
    "maxima2",
]
