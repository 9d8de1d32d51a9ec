import numpy as np
import pytest
from scipy import ndimage

import texstudio as ts
from tests.textures import blobs, disc
from texstudio.core.boxes import dilate
from texstudio.imaging.masks import grow_matte
from texstudio.jobs.repair.matting import feather
from texstudio.restoration.matting.closed_form import closed_form

SHAPE = (120, 300)  # wider than a tile
ROWS, COLUMNS = np.indices(SHAPE)


def composed(subject, opacity, background):
    noise = np.random.default_rng(0).normal(0, 1, (*SHAPE, 3))
    return np.uint8(np.rint(background + opacity[..., None] * (subject - background) + noise))


def test_a_furry_edge_is_found_from_a_straight_outline():
    opacity = ((ROWS - 60 - 6 * np.sin(COLUMNS / 2)) / 4).clip(0, 1)
    fur, grass = (
        blobs(SHAPE, seed=n)[..., None] / 6 + each for n, each in enumerate([(170, 110, 60), (40, 120, 50)])
    )
    matte = ts.refine_edge(composed(fur, opacity, grass), ROWS < 60, 14)
    band = np.abs(ROWS - 59.5) < 14
    assert np.abs(1 - matte - opacity)[band].mean() < 0.2 * np.abs((ROWS >= 60) - opacity)[band].mean()
    assert matte.dtype == np.float32 and np.array_equal(matte[~band], ROWS[~band] < 60)


@pytest.mark.parametrize("hair", [230, 30])
def test_a_faint_whisker_is_kept_and_a_like_line_in_the_background_is_not(hair):
    whisker = (np.abs(COLUMNS - 60 - (100 - ROWS) / 2) < 0.8) & (ROWS > 50)
    twig = (ROWS == 60) & (np.abs(COLUMNS - 180) < 30)
    cat = np.where(blobs(SHAPE)[..., None] > 128, hair, (150, 120, 90))
    room = ndimage.gaussian_filter(blobs(SHAPE, seed=3) * 1.0, 8)[..., None] + np.zeros(3)
    photo = composed(cat, (ROWS >= 100) * 1.0, room + 0.2 * (whisker | twig)[..., None] * (hair - room))
    opacity = 1 - ts.refine_edge(photo, ROWS < 100, (ROWS > 35) & (ROWS < 105))
    assert opacity[whisker & (ROWS < 90)].mean() == pytest.approx(0.2, abs=0.07)
    assert opacity[twig].mean() < 0.05 and opacity[~dilate(whisker, 2) & (ROWS < 90)].mean() < 0.005


def test_the_solver_agrees_with_the_papers_matrix():
    random = np.random.default_rng(0)
    image, opacity, unknown = random.random((9, 10, 3)), random.random((9, 10)), disc((9, 10), (4, 5), 3)
    laplacian, numbers = np.zeros((90, 90)), np.arange(90).reshape(9, 10)
    for top, left in np.ndindex(7, 8):  # equation 12
        window = numbers[top : top + 3, left : left + 3].ravel()
        colours = image.reshape(-1, 3)[window] - image.reshape(-1, 3)[window].mean(0)
        inverse = np.linalg.inv(colours.T @ colours / 9 + 1e-5 * np.eye(3))
        laplacian[np.ix_(window, window)] += np.eye(9) - (1 + colours @ inverse @ colours.T) / 9
    free, guess = unknown.ravel(), np.full(unknown.sum(), 0.5)
    exact = np.linalg.solve(
        laplacian[free][:, free] + np.eye(len(guess)), guess - laplacian[free][:, ~free] @ opacity[~unknown]
    )
    assert closed_form(image, opacity, unknown, guess, np.ones_like(guess)) == pytest.approx(exact, abs=1e-3)


@pytest.mark.parametrize("shape", [(1, 1), (2, 40), (40, 3, 2), (20, 20, 4)])
@pytest.mark.parametrize("level", [0, 0.5, 1])
def test_any_picture_region_and_band_give_a_matte(shape, level):
    random = np.random.default_rng(0)
    image, region = random.random(shape, np.float32), random.random(shape[:2]) < level
    for band in (0, 3, np.ones(shape[:2], bool), random.random(shape[:2]) < 0.5):
        matte = ts.refine_edge(image, region, band)
        assert matte.shape == shape[:2] and matte.min() >= 0 and matte.max() <= 1


@pytest.mark.parametrize("pixels", [4, 30])
def test_feathering_is_a_gaussian_that_leaves_the_far_parts_exact(pixels):
    soft = feather(COLUMNS >= 150, pixels)
    assert np.abs(soft - ndimage.gaussian_filter((COLUMNS >= 150) * 1.0, pixels / 2)).max() < 0.03
    assert (soft[:, :80] == 0).all() and (soft[:, 220:] == 1).all()


@pytest.mark.parametrize("pixels", [3, -3])
def test_growing_moves_a_soft_edge_and_keeps_it_soft(pixels):
    ramp = ((COLUMNS - 100) / 20).clip(0, 1)
    assert np.array_equal(grow_matte(ramp, pixels), ((COLUMNS + pixels - 100) / 20).clip(0, 1))
    assert np.array_equal(grow_matte(ramp.T, pixels), grow_matte(ramp, pixels).T)


@pytest.mark.parametrize(("band", "message"), [(-1, "band is -1"), (2.5, "whole"), (np.eye(3) > 0, "3 × 3")])
def test_a_bad_band_is_named(band, message):
    with pytest.raises(ts.InputError, match=message):
        ts.refine_edge(blobs(SHAPE), ROWS < 60, band)
