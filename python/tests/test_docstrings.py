"""What `help` shows is complete and true: examples, arguments, methods, and which arrays are views."""

import doctest
import importlib
import inspect
import pkgutil
import pydoc
import re
import typing

import dask.array as da
import hullwright as hw
import numpy as np
import pytest
from hullwright._options import Method

SUBMODULES = [found.name for found in pkgutil.iter_modules(hw.__path__, "hullwright.") if not found.ispkg]
MODULES = [importlib.import_module(name) for name in ["hullwright", *SUBMODULES]]
EXAMPLES = [found for module in MODULES for found in doctest.DocTestFinder().find(module) if found.examples]
CUBE = np.indices((2, 2, 2)).reshape(3, -1).T
SQUARE = CUBE[:4, 1:]


def public_items():
    """Each function and class by name, with the methods and properties that this package gives the classes."""
    items = {name: getattr(hw, name) for name in hw.__all__ if callable(getattr(hw, name))}
    items |= {f"dask.{name}": getattr(hw.dask, name) for name in hw.dask.__all__}
    for name, item in list(items.items()):
        if inspect.isclass(item) and not issubclass(item, tuple | int | Exception):
            items |= {f"{name}.{member}": getattr(item, member) for member in dir(item) if not member.startswith("_")}
    return items


PUBLIC = public_items()


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.name)
def test_each_example_prints_what_it_shows(example):
    # Only the imports that the modules' docstrings mention, and none of the private names around the example.
    example.globs = {"hw": hw, "np": np}
    if example.name.startswith("hullwright.dask."):
        example.globs["da"] = da
    if example.name.startswith("hullwright.spatial."):
        example.globs |= {name: getattr(hw.spatial, name) for name in hw.spatial.__all__}
    assert doctest.DocTestRunner(verbose=False).run(example).failed == 0


@pytest.mark.parametrize("name", PUBLIC)
def test_each_public_item_has_an_example_and_explains_its_arguments(name):
    item = PUBLIC[name]
    assert ">>> " in item.__doc__
    if inspect.isroutine(item) or item in (hw.Trainer, hw.Accumulator, hw.HalfspaceIndex):
        arguments = [argument for argument in inspect.signature(item).parameters if argument != "self"]
    else:
        arguments = list(getattr(item, "_fields", ()))
    assert re.findall(r"^    ([a-z_]+): ", inspect.getdoc(item), re.MULTILINE) == arguments


@pytest.mark.parametrize(
    "name",
    [
        "Polygon",
        "Front",
        "Triangulation",
        "Tessellation",
        "Polytope",
        "PolytopeND",
        "Cells",
        "Domain",
        "Trainer",
        "Accumulator",
    ],
)
def test_a_class_names_all_its_members_before_help_sorts_them_by_base(name):
    kind = PUBLIC[name]
    members = {member for member in dir(kind) if not member.startswith("_")}
    assert members <= set(re.findall(r"\w+", kind.__doc__))


def test_help_starts_with_an_example_and_has_readable_signatures():
    text = pydoc.plain(pydoc.render_doc(hw))
    assert "hw.hull2(" in "".join(text.splitlines()[:12])
    assert "_SupportsArray" not in text


@pytest.mark.parametrize(
    ("function", "call"),
    [
        (hw.hull2, lambda method: hw.hull2(SQUARE, method=method)),
        (hw.Polytope.split, lambda method: hw.hull3(CUBE).split([0, 1] * 4, method=method)),
        (hw.Polytope.subset, lambda method: hw.hull3(CUBE).subset([0, 1], method=method)),
        (hw.Triangulation.subset, lambda method: hw.delaunay2(SQUARE).subset([0, 1], method=method)),
        (hw.Trainer.__init__, lambda method: hw.Trainer(method=method).hull2(SQUARE)),
    ],
)
def test_a_signature_lists_exactly_the_methods_that_the_call_accepts(function, call):
    listed = typing.get_args(typing.get_type_hints(function)["method"])
    for method in listed:
        call(method)
    for method in set(typing.get_args(Method)) - set(listed):
        with pytest.raises(hw.HullwrightError, match="does not apply"):
            call(method)
