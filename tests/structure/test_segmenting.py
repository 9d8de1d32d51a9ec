from itertools import product

import numpy as np
import pytest

import texstudio as ts
from tests.textures import disc, sample
from texstudio.core.run import Run
from texstudio.structure.potts import shares_of

NAMES = "planks", "gravel", "granite", "grey-bricks"
ROWS, COLUMNS = np.indices((192, 192))
TRUTH = np.where(disc((192, 192), (96, 96), 50), 3, np.where(ROWS < 70, 0, 1 + (COLUMNS > ROWS // 4 + 60)))


def evened(image):
    greys = np.atleast_3d(image).mean(2)
    return np.rint(128 + 40 * (greys - greys.mean()) / greys.std()).clip(0, 255).astype(np.uint8)


@pytest.fixture(scope="module")
def mosaic():
    return np.choose(TRUTH, [evened(sample(name)[-192:, -192:]) for name in NAMES])


def agreement(labels, truth):
    return sum(np.bincount(truth[labels == label]).max() for label in np.unique(labels)) / truth.size


def test_textures_of_equal_mean_and_contrast_with_examples(mosaic):
    classifier = ts.train_classifier({name: evened(sample(name)[:120]) for name in NAMES}, kind="patterns")
    assert classifier.classes == NAMES and (classifier.segment(mosaic) == TRUTH).mean() > 0.95


def test_and_with_none(mosaic):
    labels = ts.split(mosaic, 4, threads=1)
    assert agreement(labels, TRUTH) > 0.92 and (np.diff(np.bincount(labels.ravel())) <= 0).all()
    np.testing.assert_array_equal(labels, ts.split(mosaic, 4, threads=2))


def test_hue_alone_is_enough_at_any_size():
    truth = disc((1100, 1200), (500, 700), 300).astype(int)
    noise = np.random.default_rng(0).integers(0, 20, (*truth.shape, 1), np.uint8)
    image = np.uint8([(190, 90, 100), (72, 150, 100)])[truth] + noise
    assert (ts.split(image, 2) == truth).mean() > 0.98


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("shape", [(1, 1), (5, 90), (40, 40, 3), (40, 40, 4)])
def test_a_picture_with_nothing_to_tell_apart_is_one_region(shape):
    labels = ts.split(np.zeros(shape, np.uint8), 3)
    assert labels.shape == shape[:2] and not labels.any()


@pytest.mark.parametrize("count", [0, 33, 2.0])
def test_a_bad_count_is_named(count):
    with pytest.raises(ts.InputError, match="count"):
        ts.split(np.zeros((8, 8), np.uint8), count)


@pytest.mark.parametrize("seed", range(3))
def test_a_row_of_cells_gets_the_cheapest_labels_of_all(seed):
    costs = np.random.default_rng(seed).uniform(0, 2, (3, 1, 8)).astype(np.float32)
    best = min(
        product(range(3), repeat=8),
        key=lambda labels: costs[labels, 0, range(8)].sum() + np.count_nonzero(np.diff(labels)),
    )
    assert tuple(shares_of(costs, 400, Run(0, 1)).argmax(0)[0]) == best
