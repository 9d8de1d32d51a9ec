import numpy as np
import pytest
from scipy import ndimage

from texstudio.imaging.noise import fractal_noise
from texstudio.imaging.planes import tent_blur


@pytest.mark.parametrize("radius", [0, 1, 6, 40])
def test_the_blur_is_a_tent(radius):
    plane = np.random.default_rng(0).normal(size=(23, 31))
    tent = radius + 1.0 - np.abs(np.arange(-radius, radius + 1))
    expected = ndimage.convolve(np.pad(plane, radius, "edge"), np.outer(tent, tent) / tent.sum() ** 2)
    np.testing.assert_allclose(tent_blur(plane, radius), expected[radius:, radius:][:23, :31], atol=1e-4)


def test_noise_is_standard_normal_and_the_same_in_any_window_and_round_the_wrap():
    def noise(ys, xs):
        return fractal_noise(np.arange(*ys), np.arange(*xs), ((500, 700), (False, True)), 20, 0.5, 7)

    everything = noise((0, 500), (0, 700))
    assert np.percentile(everything, (16, 50, 84)) == pytest.approx((-1, 0, 1), abs=0.08)
    np.testing.assert_array_equal(noise((90, 130), (33, 81)), everything[90:130, 33:81])
    np.testing.assert_allclose(noise((0, 500), (-50, 0)), everything[:, -50:], atol=1e-4)
    assert np.abs(noise((-50, 0), (0, 700)) - everything[-50:]).mean() > 0.5
