"""The package's modules import each other in one direction, and only at the top of a file."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import hullwright as hw

SOURCES = {path.stem: ast.parse(path.read_text()) for path in Path(hw.__file__).parent.glob("*.py")}


def siblings_imported_in(tree):
    imports = [node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom) and node.level]
    return {node.module or alias.name for node in imports for alias in node.names}


def test_no_imports_form_a_cycle():
    graph = {name: siblings_imported_in(tree) for name, tree in SOURCES.items()}
    order = list(TopologicalSorter(graph).static_order())
    assert order.index("_drawing") < order.index("_polygon") < order.index("__init__")


def test_no_function_imports_a_sibling():
    functions = [node for tree in SOURCES.values() for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]
    assert [function.name for function in functions if siblings_imported_in(function)] == []
