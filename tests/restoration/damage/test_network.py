import numpy as np
import pytest
from scipy import ndimage

from texstudio.restoration.damage import network


def plain_convolution(features, weights, stride):
    side, margin = len(weights), (len(weights) - 1) // 2
    padded = np.pad(features.astype(float), [(margin, margin), (margin, margin), (0, 0)])
    tops, lefts = (range(0, size - side + 1, stride) for size in padded.shape[:2])
    return [[np.tensordot(padded[y : y + side, x : x + side], weights, 3) for x in lefts] for y in tops]


@pytest.mark.parametrize(("side", "stride"), [(1, 1), (1, 2), (3, 1), (3, 2), (6, 2), (7, 2)])
def test_convolution_is_the_sum_over_each_window(side, stride):
    rng = np.random.default_rng(side)
    features, weights = (
        rng.standard_normal(shape, np.float32) for shape in ((48, 32, 3), (side, side, 3, 5))
    )
    expected = plain_convolution(features, weights, stride)
    np.testing.assert_allclose(network.convolve(features, weights, stride), expected, atol=1e-4)


def test_pooling_takes_the_greatest_of_each_square():
    features = np.random.default_rng(0).standard_normal((12, 10, 4), np.float32)
    expected = ndimage.maximum_filter(features, (3, 3, 1), mode="nearest")[::2, ::2]
    np.testing.assert_array_equal(network._pooled(features), expected)


def test_the_weights_are_small_enough_to_ship():
    assert network.WEIGHTS.stat().st_size < 10e6
