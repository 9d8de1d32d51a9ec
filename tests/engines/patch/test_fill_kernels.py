import numba
import numpy as np
import pytest
from scipy import ndimage, sparse
from scipy.sparse.linalg import spsolve

from tests.textures import blobs, disc
from texstudio.engines.holes import rounds_of
from texstudio.engines.patch.fill.chords import Rim, Sums, cast
from texstudio.engines.patch.fill.fitting import UNSEEN, UNUSABLE, Ring, add_misfits, fit
from texstudio.engines.patch.fill.fringe import fringe_of
from texstudio.engines.patch.matching.distance import HEAVIEST, weighted_sums
from texstudio.imaging.distances import depths
from texstudio.imaging.poisson import STEPS, Grid, solve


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


def test_depths_in_a_hole_are_close_to_euclidean():
    hole = disc((70, 70), (35, 35), 20)
    ratio = depths(hole)[hole] / ndimage.distance_transform_edt(hole)[hole]
    assert 0.999 < ratio.min() <= ratio.max() < 1.09


@pytest.mark.parametrize("angle", [0.0, 0.4, 1.2, 2.0, 2.9])
def test_chords_of_one_direction_cover_a_hole_and_interpolate_a_ramp(angle):
    hole = disc((60, 60), (30, 30), 18)
    ramp, pixels = np.indices(hole.shape).sum(0).astype(np.uint32), np.argwhere(hole)
    numbers = np.full(hole.shape, -1, np.int32)
    numbers[hole] = np.arange(len(pixels))
    sums = Sums(*(np.zeros((len(pixels), width), np.float32) for width in (7, 5, 3)))
    cast(Rim(ramp * ~hole, ~hole, numbers, pixels.copy()), angle, 1.0, sums)
    assert np.abs(sums.regions[:, 1] / sums.regions[:, 0] - ramp[hole]).max() < 1.01


def test_misfits_are_capped_squared_differences():
    rng = np.random.default_rng(0)
    source, values = rng.normal(0, 9, (20, 40)).astype(np.float32), rng.normal(0, 9, 12).astype(np.float32)
    source[5:9, 10:20] = UNUSABLE
    points, costs = rng.integers(0, 6, (12, 2)), np.zeros((15, 35), np.float32)
    add_misfits(source, points, values, 81.0, costs)
    seen = np.array([source[y : y + 15, x : x + 35] for y, x in points])
    each = np.where(seen == UNUSABLE, UNSEEN * 81, np.minimum((seen - values[:, None, None]) ** 2, 2 * 81))
    assert costs == pytest.approx(each.sum(0), rel=1e-5)


def test_fitting_recovers_a_planted_homography():
    source = blobs((120, 120), size=4).astype(np.float32) - 128
    planted = np.array([[1.04, 0.02, 0.3], [-0.03, 0.97, -0.2], [0.02, -0.03, 1]])
    points = np.random.default_rng(0).uniform(-1, 1, (900, 2))
    images = np.c_[points, np.ones(900)] @ planted.T
    values = ndimage.map_coordinates(source, (60 + 30 * images[:, :2] / images[:, 2:]).T, order=1)
    warps = np.array([[[1, 0, 0.33], [0, 1, -0.17], [0, 0, 1]]])
    ring = Ring(points.astype(int), points, values, float(values.var()), source, np.array([60.0, 60]), 30.0)
    fit(ring, warps, np.ones((1, 900), bool), np.empty((1, 900), np.float32))
    assert warps[0] == pytest.approx(planted, abs=0.005)


@pytest.mark.parametrize("width", [0, 1, 2, 3])
def test_the_fringe_is_as_wide_as_the_planted_one(width):
    hole, marked = (np.pad(np.ones((30 + 2 * more,) * 2, bool), 20 - more) for more in (0, width))
    picture = np.where(marked, 40, blobs((70, 70), low=150, high=190))[..., None]
    assert (fringe_of(picture.astype(np.uint8), ~hole, hole) == marked & ~hole).all()
