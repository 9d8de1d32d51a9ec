import numpy as np
import pytest
from scipy.optimize import minimize_scalar

import texstudio as ts
from tests.structure.reference import direct_entropy, planted
from tests.textures import blobs, sample
from texstudio.structure.samples import greys_of, shared_region

PARENTS = [(0, -1), (-1, 0), (-1, 1), (-3, -2)]


def gravel(side):
    return greys_of(sample("gravel", side)).astype(np.uint8)


@pytest.mark.parametrize("count", range(5))
@pytest.mark.parametrize("bandwidth", [0.3, 4, 40])
def test_a_fixed_bandwidth_gives_the_direct_sum(count, bandwidth):
    image, parents = gravel(29), PARENTS[:count]
    found = ts.conditional_entropy(image, parents, bandwidth=bandwidth)
    assert found == pytest.approx(direct_entropy(image, parents, bandwidth), abs=0.005)


@pytest.mark.parametrize("count", [0, 1, 2, 4])
@pytest.mark.parametrize("dithered", [False, True])
def test_without_a_bandwidth_the_best_is_used(count, dithered):
    greys, parents = gravel(22), PARENTS[:count]
    image = greys
    if dithered:
        greys = greys + np.random.default_rng(0).random(greys.shape)
        image = (greys / 255).astype(np.float32)
    best = minimize_scalar(
        lambda w: direct_entropy(greys, parents, w), bounds=(0.5, 40), options={"xatol": 0.05}
    )
    assert ts.conditional_entropy(image, parents) == pytest.approx(best.fun, abs=0.01)


def test_a_gaussian_field_has_the_entropy_of_its_noise():
    image = planted({(0, -3): 0.8}, 96)
    assert ts.conditional_entropy(image, [(0, -3)]) == pytest.approx(
        np.log2(12 * np.sqrt(2 * np.pi * np.e)), abs=0.08
    )


@pytest.mark.parametrize("count", range(4))
def test_sixteen_levels_do_not_collapse_the_bandwidth(count):
    image, parents = blobs((28, 28), size=4) // 16 * 17, PARENTS[:count]
    floor = min(direct_entropy(image, parents, w) for w in (8.5, 9.5, 11, 13))
    assert ts.conditional_entropy(image, parents) == pytest.approx(floor, abs=0.02)


def test_depth_colour_and_transparency():
    image = gravel(30)
    expected = ts.conditional_entropy(image, PARENTS[:2])
    framed = np.pad(np.dstack([image, np.full_like(image, 255)]), ((3, 3), (3, 3), (0, 0)))
    for same in image * np.uint16(257), image / np.float32(255), np.dstack([image] * 3), framed:
        assert ts.conditional_entropy(same, PARENTS[:2]) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("given", [[], [(0, -1)], [(0, -1), (-3, 0)]])
def test_a_cell_is_the_entropy_of_its_set(given):
    image = gravel(48)
    region = shared_region(greys_of(image), 3, limit=1000)
    entropies = ts.entropy_map(image, radius=2, given=given, region=region)
    assert np.argwhere(np.isnan(entropies)).tolist() == [[2, 2]]
    for down, right in (0, -1), (1, 2), (-2, 0), (0, 1):
        expected = ts.conditional_entropy(image, {*given, (down, right)}, region=region)
        assert entropies[2 + down, 2 + right] == pytest.approx(expected, abs=0.01)


def test_a_map_streams_in_with_the_best_cell_first():
    image, found = planted({(0, -1): 0.45, (-3, 2): 0.45}, 40), []
    final = ts.entropy_map(
        image, radius=3, given=[(0, -1)], threads=1, progress=lambda p: found.append(p.found)
    )
    first = next(each for each in found if np.isfinite(each).sum() == 2)
    assert np.nanmin(first) == pytest.approx(np.nanmin(final), abs=0.05)
    assert np.nanmin(first) < np.nanmedian(final) - 0.1
    np.testing.assert_array_equal(found[-1], final)


@pytest.mark.parametrize("shape", [(1, 3), (2, 17), (5, 5), (33, 2)])
@pytest.mark.parametrize("flat", [False, True])
def test_tiny_thin_and_flat_images(shape, flat):
    image = np.random.default_rng(0).integers(0, 1 if flat else 256, shape).astype(np.uint8)
    for parents in [], [(0, -1)]:
        assert np.isfinite(ts.conditional_entropy(image, parents))
        found = ts.conditional_entropy(image, parents, bandwidth=0.001)
        assert found == pytest.approx(direct_entropy(image, parents, 0.001), rel=1e-4)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda image: ts.conditional_entropy(image, [(0, 0)]), "pixel itself"),
        (lambda image: ts.conditional_entropy(image, (0, 1)), "list of"),
        (lambda image: ts.conditional_entropy(image, [(0, 1), (0, 1)]), "twice"),
        (lambda image: ts.conditional_entropy(image, [(0.5, 1)]), "whole numbers"),
        (lambda image: ts.conditional_entropy(image, [(0, 40)]), "nearer parents"),
        (lambda image: ts.conditional_entropy(image, [], bandwidth=0), "bandwidth is 0"),
        (lambda image: ts.conditional_entropy(image, [], region=image[1:] > 0), "one size"),
        (lambda image: ts.conditional_entropy(image * np.float32("nan"), []), "NaN"),
        (lambda image: ts.entropy_map(image), "smaller radius"),
        (lambda image: ts.entropy_map(image, radius=0), "radius is 0"),
        (lambda image: ts.learn(image, radius=2, half_plane="up"), "degrees"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ts.InputError, match=message):
        call(gravel(30))
