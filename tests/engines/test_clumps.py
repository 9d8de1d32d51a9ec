import numpy as np
import pytest

from texstudio.core.run import Run
from texstudio.engines.clumps import clumps
from texstudio.engines.problem import Frame, Problem


def labels(weights, shape, frame=None, size=24):
    table = np.uint8(weights)[:, None, None] * np.ones(shape, np.uint8)
    problem = Problem((None,) * len(table), (None,) * len(table), table, frame or Frame(shape))
    return clumps(problem, size, 3, Run(0, 2))


@pytest.mark.parametrize("weights", [(30, 70), (5, 95), (10, 0, 40, 20, 30)])
def test_shares_of_area_follow_the_weights(weights):
    shares = np.bincount(labels(weights, (600, 600)).ravel()) / 3600
    assert shares == pytest.approx(weights, abs=1.5)


def test_no_weight_at_all_means_the_first_source():
    assert not labels((0, 0), (20, 20)).any()


def test_twice_the_clump_size_gives_half_the_edges():
    small, large = (np.diff(labels((1, 1), (600, 600), size=size)).astype(bool).mean() for size in (16, 32))
    assert small / large == pytest.approx(2, abs=0.2)


def test_a_crop_across_the_wrap_sees_the_same_clumps():
    whole = labels((1, 2, 1), (101, 130), Frame((101, 130), True))
    crop = labels((1, 2, 1), (40, 50), Frame((101, 130), True, (-15, 100)))
    assert (crop == np.roll(whole, (15, -100), (0, 1))[:40, :50]).all()
    assert (whole[0] != whole[-1]).mean() < 0.2
