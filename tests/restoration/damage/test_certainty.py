import numpy as np
import pytest
from scipy import ndimage

from texstudio.restoration.damage.certainty import narrowed, widened

VALUES = np.random.default_rng(0).integers(0, 200, (30, 41), np.uint8)


@pytest.mark.parametrize("radius", [0, 1, 3])
def test_widening_and_narrowing_take_the_extremes_of_a_square(radius):
    np.testing.assert_array_equal(widened(VALUES, radius), ndimage.maximum_filter(VALUES, 2 * radius + 1))
    np.testing.assert_array_equal(narrowed(VALUES, radius), ndimage.minimum_filter(VALUES, 2 * radius + 1))
