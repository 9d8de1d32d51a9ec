from itertools import combinations

import numpy as np
import pytest

from texstudio.engines.patch.grow.blocks import rounds
from texstudio.engines.patch.grow.overlap import Block

SHAPE = 203, 310


def pixels_of(block, tile):
    near = []
    for centre, reach, side in zip(block[:2], block[2:4], SHAPE, strict=True):
        apart = abs(np.arange(side) - centre)
        near.append((np.minimum(apart, side - apart) if tile else apart) <= reach + block.band)
    return np.outer(*near)


@pytest.mark.parametrize("tile", [False, True])
def test_blocks_that_overlap_are_fitted_in_their_order_and_others_together(tile):
    sizes = np.random.default_rng(0).integers(1, (*SHAPE, 12, 12, 9), (60, 5))
    blocks = [Block(*each) for each in sizes.tolist()]
    groups = list(rounds(blocks, SHAPE, (tile, tile)))
    assert sorted(number for group in groups for number in group) == list(range(60))
    assert len(groups) < 30
    round_of = {number: index for index, group in enumerate(groups) for number in group}
    for earlier, later in combinations(range(60), 2):
        if (pixels_of(blocks[earlier], tile) & pixels_of(blocks[later], tile)).any():
            assert round_of[earlier] < round_of[later]
