import numpy as np
import pytest

from tests.textures import blobs, pattern
from texstudio.structure.periods import autocorrelation, period_of, repeats, tiled


def test_the_autocorrelation_is_that_of_the_visible_pairs():
    greys = blobs((20, 26)).astype(np.float32)
    greys[3:6, 4:9] = np.nan
    centred = greys - np.nanmean(greys)
    expected = np.nanmean(centred[2:, :-3] * centred[:-2, 3:]) / np.nanvar(greys)
    assert autocorrelation(greys, (5, 6))[5 + 2, 6 - 3] == pytest.approx(expected, abs=1e-4)


def test_both_repeats_are_found_under_noise():
    noisy = pattern((150, 150), (23, 31)) + np.random.default_rng(0).normal(0, 20, (150, 150))
    assert repeats(noisy) == [(-23, 0), (0, -31)]
    assert period_of(noisy) == 31


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "greys",
    [blobs((200, 200)), np.ones((40, 40)), np.ones((1, 2)), np.full((9, 9), np.nan), np.mgrid[:60, :60][1]],
)
def test_what_does_not_repeat_has_no_period(greys):
    assert period_of(greys.astype(np.float32)) is None


def test_a_pattern_is_carried_on_in_step():
    made = tiled(pattern((60, 70)).astype(np.float32)[None], (150, 200), seed=3)[0]
    assert made.std() > 20 and np.array_equal(made[11:, 13:], made[:-11, :-13])
