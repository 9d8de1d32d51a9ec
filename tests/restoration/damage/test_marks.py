import numpy as np
import pytest
from scipy import ndimage

from texstudio.restoration.damage.marks import Marks


@pytest.mark.parametrize("bar", [150, 180, 197])
def test_cutting_the_peaks_is_growing_from_one_threshold_down_to_another(bar):
    values = np.random.default_rng(0).integers(0, 200, (30, 41), np.uint8)
    expected = ndimage.binary_propagation(values >= bar, np.ones((3, 3)), mask=values >= 140)
    marks = Marks(values >= 140)
    np.testing.assert_array_equal(marks.painted(marks.peaks(values)) >= bar, expected)


def test_a_blob_is_doubted_but_not_a_speck_or_a_crease_of_the_same_area():
    mask = np.zeros((60, 320), bool)
    mask[2:5, 2:5] = mask[10:13, 10:310] = mask[20:50, 20:50] = True
    marks = Marks(mask)
    assert marks.areas.tolist() == [9, 900, 900]
    assert (marks.doubts() > 0).tolist() == [False, False, True]
