"""The exceptions. A wrong type is a plain TypeError, and lack of memory a plain MemoryError."""


class HullwrightError(ValueError):
    """A value was refused. The message names the cause, and nothing was changed.

    This is a `ValueError`, and the base of `NotFiniteError`, `FormatError` and `UnboundedError`.

    >>> try:
    ...     hw.hull3([[0, 0], [1, 1]])
    ... except hw.HullwrightError as error:
    ...     print(error)
    expected points of shape (n, 3), not (2, 2): add the missing column, or call hullwright.hull
    """


class NotFiniteError(HullwrightError):
    """A coordinate is NaN, or is infinite in a call that needs finite ones. The message names the row.

    >>> try:
    ...     hw.hull2([[0, 0], [1, np.inf]])
    ... except hw.NotFiniteError as error:
    ...     print(error)
    point 1: y is infinite: leave such rows out
    """


class FormatError(HullwrightError):
    """The bytes given to a `load` method are truncated, damaged, of another class or from a newer release.

    >>> try:
    ...     hw.Polygon.load(b"not a polygon")
    ... except hw.FormatError:
    ...     print("refused")
    refused
    """


class UnboundedError(HullwrightError):
    """An intersection of halfspaces is unbounded. The message gives a direction in which it is.

    >>> try:
    ...     hw.Polytope.from_halfspaces([[0, 0, 1, 0]])
    ... except hw.UnboundedError:
    ...     print("add more planes")
    add more planes
    """
