"""Lower hulls and phase diagrams agree with Qhull, a linear programme and ASE."""

import os
from pathlib import Path

import hullwright as hw
import numpy as np
import pytest
from ase.phasediagram import PhaseDiagram
from scipy.optimize import linprog
from scipy.spatial import ConvexHull

METALS = "Cu", "Au", "Ag", "Pt"
SIX_PHASES = [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [1, 1, 1, -0.9], [0, 1, 1, -1.5], [0, 1, 4, -0.1]]


def system(elements, compounds):
    """Counts of atoms and a total energy. Many compositions repeat, or lie on the diagram's edges."""
    random = np.random.default_rng(elements)
    counts = np.vstack([np.eye(elements), random.integers(0, 4, (compounds, elements))])
    counts = counts[counts.any(axis=1)]
    return np.column_stack([counts, counts.sum(axis=1) * random.uniform(-3, -2, len(counts))])


def assert_matches_linear_programme(diagram, entries, rows):
    """Checks the heights, decompositions and chemical potentials of these rows of the entries."""
    counts, energies, atoms = entries[:, :-1], entries[:, -1], entries[:, :-1].sum(axis=1)
    least = np.array([linprog(energies, A_eq=counts.T, b_eq=counts[row]).fun for row in rows])
    assert np.allclose(diagram.heights(entries[rows]), (energies[rows] - least) / atoms[rows], rtol=0, atol=1e-7)
    simplices, shares = diagram.find(counts[rows])
    per_atom = entries / atoms[:, None]
    mixtures = np.einsum("rc,rcx->rx", shares, per_atom[diagram.simplices[simplices]])
    assert np.allclose(mixtures * atoms[rows, None], np.column_stack([counts[rows], least]))
    assert np.allclose((diagram.planes[simplices] * counts[rows]).sum(axis=1), least)


@pytest.mark.parametrize("columns", [2, 3, 5])
def test_a_lower_hull_has_the_facets_of_scipys_that_face_down(columns):
    rows = np.random.default_rng(columns).normal(size=(60, columns))
    envelope, whole = hw.lower_hull(rows), ConvexHull(rows)
    expected = whole.simplices[whole.equations[:, -2] < 0]
    assert sorted(np.sort(envelope.simplices).tolist()) == sorted(np.sort(expected).tolist())
    assert repr(envelope) == f"<Tessellation: lower hull of {len(expected)} simplices in {columns - 1}D>"
    floor = (rows[:, :-1] @ envelope.planes[:, :-1].T + envelope.planes[:, -1]).max(axis=1)
    heights = envelope.heights(rows)
    assert np.allclose(heights, rows[:, -1] - floor)
    assert np.array_equal(np.flatnonzero(heights == 0), np.unique(expected)) and heights.min() == 0


@pytest.mark.parametrize("elements", [2, 3, 5])
def test_a_phase_diagram_solves_the_linear_programme(elements):
    entries = system(elements, 20)
    diagram = hw.lower_hull(entries, amounts=True)
    assert diagram.dimension == elements - 1 and diagram.planes.shape == (len(diagram), elements)
    assert_matches_linear_programme(diagram, entries, np.arange(len(entries)))


@pytest.mark.parametrize("elements", [2, 3, 4])
def test_decompositions_are_ases(elements):
    entries = system(elements, 20)
    formulas = [{metal: int(count) for metal, count in zip(METALS, row[:-1], strict=False)} for row in entries]
    diagram = hw.lower_hull(entries, amounts=True)
    expected = PhaseDiagram(list(zip(formulas, entries[:, -1], strict=True)), verbose=False)
    counts = [7, 11, 13, 17][:elements]
    energy, phases, _ = expected.decompose(**dict(zip(METALS, counts, strict=False)))
    simplex = diagram.find(counts).simplices
    assert sorted(diagram.simplices[simplex]) == sorted(phases)
    assert diagram.planes[simplex] @ counts == pytest.approx(energy)


def test_a_phase_above_an_edge_of_the_diagram_is_not_stable():
    diagram = hw.lower_hull(SIX_PHASES, amounts=True)
    assert np.unique(diagram.simplices).tolist() == [0, 1, 2, 4]
    assert diagram.heights(SIX_PHASES[5]) == pytest.approx(0.28)


def test_an_entry_exactly_on_the_hull_has_height_zero_and_is_no_corner():
    entries = [[1, 0, 0], [0, 1, 0], [1, 2, -3], [2, 1, -1.5], [2, 4, -6], [np.nan, 1, 0]]
    diagram = hw.lower_hull(entries, amounts=True, skip_nan=True)
    assert np.unique(diagram.simplices).tolist() == [0, 1, 2] and not diagram.heights(entries[:5]).any()
    below, above = diagram.heights([[2, 1, np.nextafter(-1.5, limit)] for limit in (-2, 0)])
    assert below < 0 < above


def test_an_absent_element_lowers_the_dimension():
    entries = np.insert(system(3, 10), 1, 0, axis=1)
    diagram = hw.lower_hull(entries, amounts=True)
    assert diagram.dimension == 2 and diagram.planes.shape == (len(diagram), 4)
    assert_matches_linear_programme(diagram, entries, np.arange(len(entries)))
    assert np.isnan(diagram.heights([1, 1, 1, 1, 0])) and diagram.find([1, 1, 1, 1]).simplices == -1


def test_one_composition_gives_one_corner_and_no_rows_give_none():
    diagram = hw.lower_hull([[1, 1, -2], [2, 2, -6]], amounts=True)
    assert (diagram.dimension, diagram.simplices.tolist(), diagram._repr_svg_()) == (0, [[1]], None)
    assert diagram.heights([[[1, 1, -2]]]).tolist() == [[0.5]] and diagram.find([3, 3]).weights.tolist() == [1]
    assert len(hw.lower_hull([])) == len(hw.lower_hull(np.empty((0, 4)), amounts=True).planes) == 0


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: hw.lower_hull([[1], [2]]), hw.HullwrightError, "column"),
        (lambda: hw.lower_hull([[1, 0, 0], [2, -1, 0]], amounts=True), hw.HullwrightError, "row 1, column 1"),
        (lambda: hw.lower_hull([[1, 0, 0], [0, 0, 5]], amounts=True), hw.HullwrightError, "row 1"),
        (lambda: hw.lower_hull([[1, np.nan]]), hw.NotFiniteError, "row 0, column 1 is NaN"),
        (lambda: hw.lower_hull(SIX_PHASES, "no"), TypeError, "amounts must be True or False"),
        (lambda: hw.lower_hull(system(4, 20), True, max_simplices=3), hw.HullwrightError, r"\d+ simplices"),
        (lambda: hw.lower_hull(SIX_PHASES, True).circumcenters, hw.HullwrightError, "lower hull"),
        (lambda: hw.lower_hull(SIX_PHASES, True).heights([1, 1, 1]), hw.HullwrightError, r"shape \(\.\.\., 4\)"),
        (lambda: hw.lower_hull(SIX_PHASES, True).find(SIX_PHASES), hw.HullwrightError, r"shape \(\.\.\., 3\)"),
        (lambda: hw.lower_hull(SIX_PHASES, True).find([1, -1, 1]), hw.HullwrightError, "row 0, column 1"),
    ],
)
def test_bad_input_names_its_cause(call, error, cause):
    with pytest.raises(error, match=cause):
        call()


@pytest.mark.real_data
@pytest.mark.parametrize(("name", "stable"), [("Fe-Li-O-P", 40), ("Cl-Mn-Na-O-Y", 44)])
def test_a_real_system_has_its_stable_phases(name, stable):
    entries = np.loadtxt(Path(os.environ["HULLWRIGHT_DATA"], "tables", f"phase_{name}.txt"))
    diagram = hw.lower_hull(entries, amounts=True)
    phases, heights = np.unique(diagram.simplices), diagram.heights(entries)
    assert len(phases) == stable and heights.min() == 0 and not heights[phases].any()
    assert_matches_linear_programme(diagram, entries, np.arange(0, len(entries), 4))
