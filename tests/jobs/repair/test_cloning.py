import numpy as np
import pytest
from scipy import ndimage, sparse

import texstudio as ts
from tests.textures import blobs, disc

SHAPE = (96, 128)
REGION = disc(SHAPE, (40, 36), 22)
OFFSET = (10, 60)


def shifted(image, offset=OFFSET):
    return np.roll(image, np.negative(offset), (0, 1))


def poisson(image, region):
    """The paper's equation 7, solved directly."""
    lines = [sparse.diags_array([-1.0, 2, -1], offsets=[-1, 0, 1], shape=(side, side)) for side in SHAPE]
    laplacian, inside = sparse.kronsum(lines[1], lines[0]).tocsr(), region.ravel()
    wanted = laplacian @ (shifted(image) - image * ~region).ravel()
    return sparse.linalg.spsolve(laplacian[inside][:, inside], wanted[inside])


@pytest.mark.parametrize("depth", [np.uint8, np.uint16, np.float32])
@pytest.mark.parametrize("channels", [(), (3,), (4,)])
def test_a_plain_clone_is_a_copy_and_says_where_it_came_from(depth, channels):
    image = np.random.default_rng(0).integers(1, 256, SHAPE + channels).astype(depth)
    result = ts.clone(image, REGION, OFFSET, heal=False)
    assert result.image.dtype == depth and np.array_equal(result.image[~REGION], image[~REGION])
    assert np.array_equal(result.image[REGION], shifted(image)[REGION])
    assert result.origin[40, 36].tolist() == [0, 50, 96]
    assert np.array_equal(result.apply([image]), result.image)
    assert np.array_equal(ts.clone(image, REGION, OFFSET).image[~REGION], image[~REGION])


def test_healing_solves_poissons_equation():
    rows, columns = np.indices(SHAPE)
    image = np.float32(0.2 + rows * columns / 30_000 + blobs(SHAPE) / 5000)
    healed = ts.clone(np.where(REGION, np.float32(np.nan), image), REGION, OFFSET).image
    assert np.abs(healed[REGION] - poisson(image, REGION)).max() < 1 / 255


def test_the_end_of_a_scratch_does_not_bleed_into_a_healed_copy():
    image = np.full(SHAPE, 90, np.uint8)
    image[:, 64:], image[:40, 35:38] = 60, 255
    assert (ts.clone(image, REGION, OFFSET).image[REGION] == 90).all()


def test_a_mirrored_clone_is_flipped_about_the_regions_middle():
    image, region = blobs(SHAPE), np.zeros(SHAPE, bool)
    region[10:30, 10:40] = True
    result = ts.clone(image, region, OFFSET, heal=False, mirror=True)
    assert np.array_equal(result.image[10:30, 10:40], image[20:40, 70:100][:, ::-1])


def test_a_soft_region_blends():
    image, matte = blobs(SHAPE), ndimage.gaussian_filter(REGION * 1.0, 2)
    result = ts.clone(image, matte, OFFSET, heal=False)
    assert np.abs(result.image - (image * (1 - matte) + shifted(image) * matte)).max() < 0.51
    assert np.abs(result.apply([image]) - result.image.astype(int)).max() <= 1


def test_on_a_tile_it_makes_no_difference_where_the_edges_are():
    image, turn = blobs(SHAPE, low=100, high=120), (40, 36)
    middle = ts.clone(image, REGION, OFFSET).image
    corners = ts.clone(shifted(image, turn), shifted(REGION, turn), OFFSET, tile=True).image
    assert np.abs(corners - shifted(middle, turn).astype(int)).max() <= 1


@pytest.mark.parametrize(
    ("offset", "message"),
    [
        ((0, -30), "outside the image"),
        ((1.5, 2), "two whole numbers"),
        (3, "two whole"),
        ((1, 2, 3), "two whole"),
    ],
)
def test_a_bad_offset_is_named(offset, message):
    with pytest.raises(ts.InputError, match=message):
        ts.clone(blobs(SHAPE), REGION, offset)
