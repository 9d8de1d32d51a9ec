import numpy as np
import pytest
from scipy.ndimage import gaussian_filter

from texstudio.core.images import as_depth
from texstudio.core.placements import FULL_WEIGHT, PLACEMENT
from texstudio.core.run import Run
from texstudio.engines.result import Result
from texstudio.universal.pyramid import collapse, decompose
from texstudio.universal.smoothing import smooth

RANDOM = np.random.default_rng(0)


@pytest.mark.parametrize("shape", [(64, 64), (37, 50), (1, 1), (1, 9), (2, 3), (6, 101)])
@pytest.mark.parametrize("scales", [0, 1, 4])
def test_the_pyramid_reconstructs(shape, scales):
    image = RANDOM.random(shape, np.float32)
    assert np.abs(collapse(decompose(image, scales)) - image).max() < 1e-5


@pytest.mark.parametrize(("scale", "cycles"), [(0, 16), (1, 8), (2, 4)])
@pytest.mark.parametrize(("orientation", "down", "right"), [(0, 0, 1), (1, 1, 1), (2, 1, 0), (3, 1, -1)])
def test_a_wave_lands_in_the_band_of_its_scale_and_direction(scale, cycles, orientation, down, right):
    y, x = np.indices((64, 64))
    steps = cycles * (0.75 if down and right else 1)
    pyramid = decompose(np.cos(2 * np.pi * steps * (down * y + right * x) / 64), 3)
    power = np.array([[band.var() for band in bands] for bands in pyramid.scales])
    assert divmod(power.argmax(), 4) == (scale, orientation)


def texture(channels, depth):
    broad = gaussian_filter(RANDOM.normal(size=(90, 75, channels)), (6, 6, 0))
    return as_depth(np.float32(0.5 + 0.12 * broad / broad.std() + RANDOM.normal(0, 0.02, broad.shape)), depth)


def squares(sources, shape, side=12):
    """Squares copied from random places, and their numbers."""
    y, x = np.indices(shape)
    phrases = np.int32(y // side * shape[1] + x // side)
    top, left, source = RANDOM.integers(0, 60, (3, phrases.max() + 1))[:, phrases]
    placements = np.zeros(shape, PLACEMENT)
    placements["row"], placements["column"] = top + y % side, left + x % side
    placements["source"], placements["weight"] = source % len(sources), FULL_WEIGHT
    placements = placements[..., None]
    return Result(Result(np.empty(0), placements).apply(sources), placements), phrases


@pytest.mark.parametrize(("channels", "depth"), [(1, np.uint8), (3, np.uint16), (4, np.float32)])
def test_seams_soften_and_the_grain_stays(channels, depth):
    sources = [texture(channels, depth), texture(channels, depth)]
    result, phrases = squares(sources, (85, 110))
    image = smooth(result, phrases, sources, Run(0, 1))
    assert image.dtype == depth and image.shape == result.image.shape
    before, after = (np.abs(np.diff(each.astype(float), axis=1)) for each in (result.image, image))
    across = np.diff(phrases) != 0
    assert after[:, 11::12].mean() < 0.5 * before[across].mean()
    assert after[11::12][~across[11::12]].mean() > 0.75 * before[~across].mean()  # along a seam
    assert np.array_equal(image[1:11, 1:11], result.image[1:11, 1:11])
    assert np.array_equal(image, smooth(result, phrases, sources, Run(0, 3)))


def test_a_copy_in_order_is_left_as_it_is():
    source = texture(3, np.uint8)
    placements = np.zeros((*source.shape[:2], 1), PLACEMENT)
    placements["row"], placements["column"], _ = np.indices(placements.shape)
    placements["weight"] = FULL_WEIGHT
    phrases = RANDOM.integers(0, 9, source.shape[:2], np.int32)
    assert np.array_equal(smooth(Result(source, placements), phrases, [source], Run(0, 1)), source)


@pytest.mark.parametrize("shape", [(1, 1), (1, 40), (30, 2)])
def test_flat_and_thin_pictures_stay_flat(shape):
    sources = [np.full((80, 80, 1), 77, np.uint8)]
    assert (smooth(*squares(sources, shape), sources, Run(0, 1)) == 77).all()
