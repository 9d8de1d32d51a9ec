import numpy as np

from texstudio.document import table
from texstudio.document.brush import Point
from texstudio.files.tables import scale_table


def stripes(*second):
    """One row of three sources: these weights for the second, and the rest for the first."""
    weights = np.array([second], np.uint8)
    return np.stack([255 - weights, weights, 0 * weights])


def test_painting_blends_towards_the_source():
    rng = np.random.default_rng(0)
    planes, coverage = table.normalised(rng.random((3, 20, 20))), rng.integers(0, 256, (20, 20), np.uint8)
    wanted = planes * (1 - coverage / 255) + np.array([0, 1, 0])[:, None, None] * coverage
    assert np.abs(table.painted(planes, 1, coverage) - wanted).max() <= 0.5


def test_the_bucket_takes_soft_edges_with_it_and_stops_at_gaps():
    filled = table.flooded(stripes(0, 40, 255, 90, 0, 255), 2, (0, 2), 1.0, wrap=False)
    assert filled[1:, 0].tolist() == [[0, 0, 0, 0, 0, 255], [0, 40, 255, 90, 0, 0]]


def test_the_bucket_crosses_the_seam_only_of_a_tiling_canvas():
    planes = stripes(255, 0, 255, 0, 255)
    assert table.flooded(planes, 2, (0, 0), 1.0, wrap=True)[2, 0].tolist() == [255, 0, 0, 0, 255]
    assert table.flooded(planes, 2, (0, 0), 1.0, wrap=False)[2, 0].tolist() == [255, 0, 0, 0, 0]


def test_a_gradient_falls_evenly_between_its_ends():
    coverage = table.gradient_coverage((2, 8), Point(0, 1.5), Point(0, 6.5), 1.0)
    assert coverage.tolist() == [[255, 255, 204, 153, 102, 51, 0, 0]] * 2


def test_a_mask_is_painted_and_erased_by_its_coverage():
    mask, coverage = np.random.default_rng(0).integers(0, 256, (2, 20, 20), np.uint8)
    left = mask * (1 - coverage / 255)
    assert np.abs(table.coated(mask, coverage, erases=True) - left).max() <= 0.5
    assert np.abs(table.coated(mask, coverage) - (left + coverage)).max() <= 0.5


def test_resizing_stretches():
    planes = stripes(0, 0, 255, 255)
    stretched = scale_table(planes, (7, 40))
    assert stretched.shape == (3, 7, 40)
    assert np.allclose(stretched[1], np.interp(np.arange(40) + 0.5, [15, 25], [0, 255]), atol=14)
