from pathlib import Path

import numpy as np
import pytest
from scipy import ndimage, stats

import texstudio as ts
from tests.structure.reference import planted

EXAMPLES = Path(__file__).parents[2] / "examples"
WEIGHTS = {(0, -1): 0.6, (-9, 4): 0.35}
PATCH = np.s_[50:86, 60:96]


@pytest.fixture(scope="module")
def model():
    return ts.learn(planted(WEIGHTS, 110), parents=WEIGHTS, estimator="linear")


@pytest.fixture(scope="module")
def sound():
    return planted(WEIGHTS, 150, seed=1)


def turned(image):
    flawed, truth = image.copy(), np.zeros(image.shape[:2], bool)
    flawed[PATCH], truth[PATCH] = np.rot90(image[PATCH]), True
    return flawed, truth


def area_under_roc(scores, truth):
    return stats.mannwhitneyu(scores[truth], scores[~truth]).statistic / truth.sum() / (~truth).sum()


@pytest.mark.parametrize("blur", [0, 8])
def test_sound_texture_costs_the_entropy_of_its_noise(model, sound, blur):
    """Two of the four scans cannot read both parents, so it is a little more. The far parent is at work."""
    entropy, near = np.log2(12 * (2 * np.pi * np.e) ** 0.5), ts.learn(model.greys / 255, parents=[(0, -1)])
    found, without = (each.surprise(sound, blur=blur).mean() for each in (model, near))
    assert entropy < found < min(entropy + 0.12, without - 0.05)


def test_a_turned_patch_is_found_marked_and_healed(model, sound):
    flawed, truth = turned(sound)
    assert area_under_roc(model.surprise(flawed), truth) > 0.97
    marks = model.flaws(flawed)
    assert marks[truth].mean() > 0.9 and not (marks & ~ndimage.binary_dilation(truth, iterations=16)).any()
    assert not model.flaws(sound).any() and not model.flaws(ts.fill(flawed, marks).image).any()
    assert model.flaws(flawed, sensitivity=0).sum() < model.flaws(flawed, sensitivity=1).sum()


def test_a_turned_patch_in_a_real_fabric():
    sound, flawed = (ts.read_image(EXAMPLES / f"{name}.png").pixels for name in ("fabric", "fabric-flawed"))
    truth = np.pad(np.ones((36, 36), bool), ((60, 64), (120, 68)))
    assert area_under_roc(ts.learn(sound[:48], radius=2).surprise(flawed), truth) > 0.97


@pytest.mark.parametrize("place", [(0, 0), (0, 70), (70, 146), (146, 146), (146, 0)])
def test_a_flaw_at_the_border_is_seen(model, sound, place):
    flawed = sound.copy()
    flawed[place[0] :, place[1] :][:4, :4] = 255
    bits = model.surprise(flawed, blur=2)
    assert np.abs(np.subtract(np.unravel_index(bits.argmax(), bits.shape), place)).max() < 14


def test_bands_leave_no_seam_and_threads_no_trace(model, sound):
    tall = np.tile(sound[:148], (8, 1))
    bits = model.surprise(tall, threads=1)
    np.testing.assert_allclose(bits[148:888], bits[296:1036], atol=1e-4)
    np.testing.assert_array_equal(bits, model.surprise(tall, threads=2))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("shape", [(1, 1), (3, 50), (21, 2, 3), (30, 30, 4)])
def test_any_image_gets_finite_bits(model, shape):
    image = np.zeros(shape, np.uint16)
    tiny = ts.learn(np.zeros((4, 4), np.uint8), radius=1)
    for each in model, tiny:
        assert each.surprise(image).shape == each.flaws(image).shape == shape[:2]
        assert np.isfinite(each.surprise(image, blur=0)).all()


def test_what_is_transparent_is_no_flaw(model, sound):
    cut = np.dstack([sound, np.full_like(sound, 255)])
    cut[PATCH] = 0
    assert not model.flaws(cut).any()


def test_bad_arguments_are_named(model, sound):
    with pytest.raises(ts.InputError, match="blur"):
        model.surprise(sound, blur=-1)
    with pytest.raises(ts.InputError, match="sensitivity"):
        model.flaws(sound, sensitivity=50)
