"""The margin, the held-out score and colour, against sums done directly."""

import warnings

import numpy as np
import pytest
from scipy.special import logsumexp

import texstudio as ts
from tests.structure.reference import direct_entropy, log2_density, planted, rows_of
from tests.textures import blobs

FIELD = planted({(0, -1): 0.5, (-3, 2): 0.4}, 40)
INSIDE = np.pad(np.ones((30, 30), bool), 5)


def with_margin(samples, places, bandwidth, margin):
    energies = (samples[:, None] - samples) ** 2 / (2 * bandwidth**2)
    parents = energies[..., 1:].sum(2)
    parents[np.abs(places[:, None] - places).max(2) <= margin] = np.inf
    ratios = logsumexp(-parents - energies[..., 0], 1) - logsumexp(-parents, 1)
    return np.log2(bandwidth * np.sqrt(2 * np.pi)) - ratios.mean() / np.log(2)


@pytest.mark.parametrize("count", [0, 1, 3])
@pytest.mark.parametrize("estimator", ["paper", "linear"])
def test_a_margin_leaves_out_the_samples_within_it(count, estimator):
    image, parents = blobs((40, 40), size=3), [(0, -1), (-1, 0), (-2, 2)][:count]
    model = ts.learn(image, parents=parents, region=INSIDE, margin=3, estimator=estimator)
    samples = rows_of(image, parents, INSIDE)
    if estimator == "linear" and count:
        centred = samples - samples.mean(0)
        samples[:, 0] -= samples[:, 1:] @ np.linalg.lstsq(centred[:, 1:], centred[:, 0])[0]
        samples[:, 1:] /= 2.5 * count**0.5
    expected, leaking = (with_margin(samples, np.argwhere(INSIDE), model.bandwidth, each) for each in (3, 0))
    assert model.entropy == pytest.approx(expected, abs=0.006) and expected > leaking + 0.02


def test_a_held_out_score_judges_each_ninth_by_the_rest():
    parents, bits = [(0, -1), (-3, 2)], []
    for top, left in np.ndindex(3, 3):
        block, near = np.zeros((2, 40, 40), bool)
        block[5 + 10 * top :, 5 + 10 * left :][:10, :10] = True
        near[1 + 10 * top :, 1 + 10 * left :][:18, :18] = True
        known = rows_of(FIELD, parents, INSIDE & ~near)
        bits.append(-log2_density(rows_of(FIELD, parents, block), known, 6).mean())
    found = ts.conditional_entropy(FIELD, parents, bandwidth=6, region=INSIDE, held_out=True)
    assert found == pytest.approx(np.mean(bits), abs=0.005)


def test_a_model_warns_only_when_its_scores_part():
    with warnings.catch_warnings(action="error"):
        sound = ts.learn(planted({(0, -1): 0.5, (-3, 2): 0.4}, 60), radius=3)
    assert sound.held_out == pytest.approx(sound.entropy, abs=0.05) and not sound.notes
    # Doubled rows give every sample a twin, which tells it the answer.
    twins = np.random.default_rng(0).integers(0, 256, (16, 32), np.uint8).repeat(2, 0)
    parents = [(0, -1), (0, -2), (0, -3)]
    with pytest.warns(UserWarning, match="Held out.*margin of 2"):
        leaking = ts.learn(twins, parents=parents)
    assert leaking.entropy < 2 and leaking.held_out > 8
    assert ts.conditional_entropy(twins, parents, margin=2) > 7.9  # noise holds 8 bits


@pytest.mark.parametrize("margin", [-1, 11, 1.5, 10])
def test_a_bad_margin_is_named(margin):
    with pytest.raises(ts.InputError, match="margin"):
        ts.conditional_entropy(FIELD[:20, :20], [], margin=margin)


def stripes():
    """Red and green columns of one brightness, in no order, under noise."""
    random = np.random.default_rng(0)
    hues = np.array([(190, 90, 100), (72, 150, 100)])[random.integers(2, size=48)]
    return np.rint(hues + random.normal(0, 4, (48, 48, 1))).astype(np.uint8)


def test_stripes_of_equal_brightness_are_seen_only_in_colour():
    grey, colour = (ts.learn(stripes(), radius=2, colour=each) for each in (False, True))
    assert grey.tree[0].entropy - grey.entropy < 0.05
    assert colour.tree[0].entropy - colour.entropy == pytest.approx(1, abs=0.05)  # red or green
    assert colour.parents[0] in ((-1, 0), (-2, 0)) and next(iter(colour.context(1)))[1] == 0
    turned = stripes().transpose(1, 0, 2)
    assert colour.log_likelihood(stripes()) > colour.log_likelihood(turned) + 10
    assert colour.surprise(turned).mean() > colour.surprise(stripes()).mean() + 3
    is_red = np.diff(colour.sample((20, 40)).astype(int))[..., 0] < 0
    assert 0.2 < is_red.mean() < 0.8 and (is_red == is_red[10]).mean() > 0.95


def test_colours_entropy_is_that_of_luma_and_two_differences():
    image = np.dstack([blobs((24, 24), seed) for seed in range(3)])
    luma = np.rint(image @ np.float32([0.299, 0.587, 0.114]))
    planes = luma, image[..., 0] - luma, image[..., 2] - luma
    expected = sum(direct_entropy(plane, [(0, -1)], 5) for plane in planes)
    assert ts.conditional_entropy(image, [(0, -1)], bandwidth=5, colour=True) == pytest.approx(
        expected, abs=0.01
    )


def test_the_bar_follows_the_work():
    """A large radius on few samples is mostly map, and a small one on many is mostly tree."""
    for side, radius, (low, high) in (46, 15, (0.35, 0.7)), (64, 2, (0, 0.05)):
        steps = []
        ts.learn(planted({(0, -1): 0.5, (-2, 2): 0.4}, side), radius=radius, progress=steps.append)
        fractions = [each.fraction for each in steps]
        assert fractions == sorted(fractions) and fractions[-1] == 1
        assert low < max(each.fraction for each in steps if each.stage == "Mapping entropy") < high
