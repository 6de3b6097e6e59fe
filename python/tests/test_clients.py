"""trimesh and scikit-image give the same results with our ConvexHull in place of SciPy's."""

import os
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
import skimage.measure
import skimage.morphology.convex_hull
import trimesh
from hullwright.spatial import ConvexHull

REAL = pytest.mark.real_data


@contextmanager
def swapped(module):
    with mock.patch.object(module, "ConvexHull", wraps=ConvexHull) as ours:
        yield
    assert ours.called


def groups(name):
    folder = Path(os.environ["HULLWRIGHT_DATA"], "groups")
    return np.split(np.load(folder / f"{name}.points.npy"), np.load(folder / f"{name}.offsets.npy")[1:-1])


def clouds():
    return [np.random.default_rng(count).normal(size=(count, 3)) for count in (4, 30, 3000)]


def blobs():
    return [np.random.default_rng(count).integers(0, 20, (count, 2)) for count in (1, 2, 9, 200)]


def image_of(pixels):
    places = (pixels - pixels.min(axis=0)).astype(int) + 1
    image = np.zeros(places.max(axis=0) + 2, np.uint8)
    image[tuple(places.T)] = 1
    return image


@pytest.mark.parametrize("bodies", [clouds, pytest.param(lambda: groups("robot_links"), marks=REAL, id="links")])
def test_trimesh_gets_the_same_solid(bodies):
    for points in bodies():
        expected = trimesh.convex.convex_hull(points)
        with swapped(trimesh.convex):
            found = trimesh.convex.convex_hull(points)
        assert set(map(tuple, found.vertices)) == set(map(tuple, expected.vertices))
        assert found.is_watertight >= expected.is_watertight and found.is_winding_consistent
        assert (found.volume, found.area) == pytest.approx((expected.volume, expected.area), rel=1e-12)
        assert np.allclose(
            found.moment_inertia, expected.moment_inertia, rtol=0, atol=1e-12 * found.moment_inertia.max()
        )


@pytest.mark.filterwarnings("ignore:invalid value")
def test_trimesh_gets_both_sides_of_a_flat_part_by_asking_for_joggle():
    with swapped(trimesh.convex):
        found = trimesh.convex.convex_hull([[0, 0, 0], [2, 0, 0], [0, 1, 0], [2, 1, 0], [1, 0.5, 0]])
    assert (len(found.vertices), len(found.faces), found.area, found.is_watertight) == (4, 4, 4, True)


@pytest.mark.parametrize("regions", [blobs, pytest.param(lambda: groups("nuclei"), marks=REAL, id="nuclei")])
def test_scikit_image_gets_the_same_masks_and_properties(regions):
    def observe(image):
        [region] = skimage.measure.regionprops(image)
        masks = skimage.morphology.convex_hull_image(image), region.image_convex
        return [mask.tolist() for mask in masks], region.area_convex, region.solidity, region.feret_diameter_max

    for image in map(image_of, regions()):
        expected = observe(image)
        with swapped(skimage.morphology.convex_hull):
            assert observe(image) == expected


@pytest.mark.parametrize("bodies", [clouds, pytest.param(lambda: groups("robot_links"), marks=REAL, id="links")])
@pytest.mark.filterwarnings("ignore:Failed to get convex hull")
def test_scikit_image_gets_the_same_voxels(bodies):
    for points in bodies():
        image = image_of(np.round(24 * points / np.ptp(points, axis=0).max()))
        expected = skimage.morphology.convex_hull_image(image)
        with swapped(skimage.morphology.convex_hull):
            assert np.array_equal(skimage.morphology.convex_hull_image(image), expected)
