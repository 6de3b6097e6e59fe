"""Which named fields are the coordinates, and the warning for names that their positions contradict."""

import sys
import warnings
from collections.abc import Sequence
from typing import TypeAlias

from ._errors import HullwrightError
from ._ffi import lib

# The numbers of coordinates that a call takes, in rising order. Empty if its columns are not axes.
Widths: TypeAlias = tuple[int, ...]

# Those of `hull` and `delaunay`, for which every field is a coordinate.
ANY_WIDTH: Widths = tuple(range(1, lib.HW_MAX_DIMENSION + 1))


def axis_fields(fields: tuple[str, ...], widths: Widths) -> tuple[str, ...]:
    """x, y and z as far as the widths go, or all fields if there are no widths."""
    if not widths:
        return fields
    if widths == ANY_WIDTH:
        # The m of GeoArrow is a measure, and not an axis.
        axes = fields[:-1] if fields in (("x", "y", "m"), ("x", "y", "z", "m")) else fields
        return tuple(sorted(axes, key=str.lower)) if _are_axes(axes) else axes
    for width in reversed(widths):
        for letters in "xyz"[:width], "XYZ"[:width]:
            if set(letters) <= set(fields):
                return tuple(letters)
    # The m of GIS formats is a measure, and not a height.
    if fields in (("x", "y"), ("x", "y", "m")):
        raise without_z()
    raise HullwrightError(
        f"expected the fields {', '.join('xyz'[: widths[0]])}, not {', '.join(fields)}: "
        "rename them, or join the right ones with numpy.column_stack"
    )


def names_axes(fields: Sequence[str]) -> bool:
    return {"x", "y"} <= set(fields) or {"X", "Y"} <= set(fields)


def _are_axes(names: Sequence[str]) -> bool:
    """Whether the names are x and y, or x, y and z, in any order and case."""
    return sorted(name.lower() for name in names) == list("xyz"[: len(names)])


def without_z() -> HullwrightError:
    return HullwrightError("expected points with x, y and z, but these have no z: add it, or use a 2D call")


def warn_of_order(columns: Sequence[object], widths: Widths) -> bool:
    """Warns if columns that are read by position have the names of the axes in another order. Says whether it did."""
    if len(columns) not in widths:
        return False
    names = [str(column) for column in columns]
    axes = [name.lower() for name in names]
    if not _are_axes(names) or axes == sorted(axes):
        return False
    warnings.warn(
        f"the columns {', '.join(names)} are read by position, as {', '.join(sorted(axes))}: select them in the order "
        f"{', '.join(sorted(names, key=str.lower))}, or rename them if this order is meant",
        stacklevel=_callers_level(),
    )
    return True


def _callers_level() -> int:
    """The `stacklevel` of the nearest frame outside the package, for the function that calls this one."""
    level = 1
    frame = sys._getframe(level)
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    return level
