import numba
import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import spsolve

from tests.textures import disc
from texstudio.core.holes import rounds_of
from texstudio.engines.patch.distance import HEAVIEST, weighted_sums
from texstudio.engines.patch.fill.poisson import STEPS, Grid, solve


@pytest.mark.parametrize("extreme", [False, True])
def test_weighted_sums_are_what_they_say(extreme):
    rng = np.random.default_rng(0)
    a, b = rng.integers(0, 256, (2, 12, 12, 4), np.uint8)
    weights = rng.integers(0, HEAVIEST + 1, a.shape, np.uint8)
    if extreme:
        a[:], b[:], weights[:] = 0, 255, HEAVIEST
    measure = numba.njit(lambda a, weights, b: weighted_sums(a, weights, 1, 2, b, 4, 3))
    difference, under = a[1:9, 2:10] - b[4:12, 3:11].astype(int), weights[1:9, 2:10]
    expected = (under * difference**2).sum(), *(under * difference).sum((0, 1))[:3]
    assert measure(*(each.view(np.uint32)[..., 0] for each in (a, weights, b))) == expected


@pytest.mark.parametrize("radius", [3, 30, 100])
def test_multigrid_agrees_with_a_direct_solver(radius):
    side = 2 * radius + 4
    pixels = np.argwhere(disc((side, side), (side / 2, side / 2), radius))
    count = len(pixels)
    numbers = np.full((side, side), -1, np.int32)
    numbers[*pixels.T] = np.arange(count)
    neighbours = np.stack([numbers[*(pixels + step).T] for step in STEPS], 1)
    links = (neighbours >= 0).astype(np.float32)
    grid = Grid(pixels, neighbours.clip(0), links, 4 - links.sum(1))
    b = (grid.anchors * (20 + 10 * np.sin(3 * pixels[:, 0] / radius))).astype(np.float32)

    coupling = sparse.coo_array((links.ravel(), (np.arange(count).repeat(4), grid.neighbours.ravel())))
    exact = spsolve((4 * sparse.eye_array(count) - coupling).tocsc(), b)
    assert np.abs(solve(grid, b[:, None], radius)[:, 0] - exact).max() < 1


@pytest.mark.parametrize("tile", [False, True])
def test_groups_hold_every_hole_pixel_once(tile):
    hole = (np.random.default_rng(0).random((301, 415)) < 0.002) | disc((301, 415), (10, 200), 40)
    covered = np.zeros(hole.shape, int)
    for groups in rounds_of(hole, tile):
        for group in groups:
            ys, xs = np.nonzero(group.mask)
            np.add.at(covered, ((ys + group.box[0].start) % 301, (xs + group.box[1].start) % 415), 1)
    assert (covered == hole).all()
