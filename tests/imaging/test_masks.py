import numpy as np
import pytest
from scipy import ndimage

from texstudio.imaging.masks import grow_mask


@pytest.mark.parametrize("radius", [0, 1, 2, 7, 40, 900])
def test_growing_and_shrinking_go_by_distance(radius):
    mask = np.random.default_rng(radius).random((530, 600)) < 1e-4
    mask[0, 0] = mask[511, 512] = True
    expected = ndimage.distance_transform_edt(~mask) < radius + 0.5
    np.testing.assert_array_equal(grow_mask(mask, radius), expected)
    np.testing.assert_array_equal(grow_mask(~mask, -radius), ~expected)
