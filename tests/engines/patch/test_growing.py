"""The growing engine's parts, each against a planted structure or a slow and obvious version."""

import numba
import numpy as np
import pytest
import scipy

from tests.textures import blobs, pattern, wall
from texstudio.engines.patch.grow import overlap
from texstudio.engines.patch.grow.features import mismatch
from texstudio.engines.patch.grow.healing import relax
from texstudio.engines.patch.grow.healing.offsets import HALO
from texstudio.imaging.poisson import solve_everywhere
from texstudio.imaging.repeats import Repeats
from texstudio.materials.analysis import analysis_of
from texstudio.materials.material import Material
from texstudio.materials.objects import steps_to_centres


def repeats_of(image):
    return analysis_of(Material(image)).repeats


def test_mismatch_is_the_squared_distance_of_seven_bytes():
    pairs = np.random.default_rng(0).integers(0, 256, (20, 2, 8), np.uint8)
    measure = numba.njit(lambda one, other: mismatch(one, other))
    for pair in pairs:
        assert (
            measure(*pair.view(np.uint64).ravel()) == np.square(pair[0, :7].astype(int) - pair[1, :7]).sum()
        )


@pytest.mark.parametrize("seed", range(5))
def test_the_sweep_finds_the_shortest_path(seed):
    costs = np.random.default_rng(seed).random((14, 6), np.float32) ** 3
    graph = scipy.sparse.lil_array((costs.size + 1, costs.size + 1))
    graph[-1, :6] = costs[0]
    for ray, node in np.ndindex(costs.shape):
        for ahead, aside, length in (0, -1, 1), (0, 1, 1), (1, 0, 1), (1, -1, 1.41), (1, 1, 1.41):
            if ray + ahead < 14 and 0 <= node + aside < 6:
                graph[6 * ray + node, 6 * (ray + ahead) + node + aside] = (
                    length * costs[ray + ahead, node + aside]
                )
    totals = np.empty((15, 8), np.float32)
    numba.njit(lambda *arguments: overlap._sweep(*arguments))(costs, 0, -1, totals)
    wanted = scipy.sparse.csgraph.dijkstra(graph, indices=costs.size)[:-1].reshape(costs.shape)
    np.testing.assert_allclose(totals[1:, 1:-1], wanted, rtol=1e-4)


def as_bytes(proxy):
    return proxy.view(np.uint8).reshape(*proxy.shape, 4).astype(int)


@pytest.mark.parametrize(
    ("level", "stride", "window"), [(0, 4, relax._FINE_WINDOW), (1, 2, relax._COARSE_WINDOW)]
)
def test_a_vote_is_the_weighted_mean_of_the_patches(level, stride, window):
    proxy, lead = np.random.default_rng(0).integers(0, 2**32, (80, 80), np.uint32), (8 - stride) // 2
    shifts = np.random.default_rng(0).integers(20, 40, (2, 9, 9))
    total = np.zeros((9 * stride + 8, 9 * stride + 8, 4))
    for i, j in np.ndindex(9, 9):
        y, x = (np.array([i, j]) - HALO) * stride - lead + shifts[:, i, j]
        weighted = np.outer(window, window)[..., None] * as_bytes(proxy)[y : y + 8, x : x + 8]
        total[i * stride : i * stride + 8, j * stride : j * stride + 8] += weighted

    canvas = np.zeros((3 * stride, 3 * stride), np.uint32)
    grid = ((shifts[0] << 32) + shifts[1]) << level
    vote = numba.njit(lambda *arguments: relax._vote(*arguments))
    for i, j in np.ndindex(3, 3):
        vote(grid, 0, i, j, proxy, level, stride, window, canvas)
    inner = slice(HALO * stride, (HALO + 3) * stride)
    assert (as_bytes(canvas) == np.floor(total[inner, inner] / 256 + 0.5)).all()


def test_multigrid_comes_close_to_the_exact_solution():
    rng, (rows, columns) = np.random.default_rng(0), (37, 50)
    links = rng.uniform(0.3, 1, (rows, columns, 2)).astype(np.float32)
    anchors = np.full((rows, columns), 0.01, np.float32)
    b = rng.normal(size=(rows, columns, 4)).astype(np.float32)
    index = np.arange(rows * columns).reshape(rows, columns)
    matrix = scipy.sparse.diags(anchors.ravel()).tocsc()
    for axis in 0, 1:
        steps = scipy.sparse.eye(index.size, format="csr")[
            np.roll(index, -1, axis).ravel()
        ] - scipy.sparse.eye(index.size)
        matrix += steps.T @ scipy.sparse.diags(links[..., axis].ravel()) @ steps
    exact = scipy.sparse.linalg.spsolve(matrix, b.reshape(-1, 4)).reshape(b.shape)
    assert (solve_everywhere(links, anchors, b) - exact).std() < 0.1 * exact.std()


def test_a_lattice_is_found_exactly():
    waves = repeats_of(pattern((150, 140), (11, 13))).waves
    assert abs(np.linalg.det(waves)) == pytest.approx(1 / (11 * 13))
    np.testing.assert_allclose(waves * (11, 13), (waves * (11, 13)).round(), atol=1e-9)


@pytest.mark.parametrize("axis", [0, 1])
def test_rows_are_found_alone_and_between_pixels(axis):
    rows = 60 * (np.arange(300) % 23.7 < 4)[:, None] + blobs((300, 300), high=150)
    (wave,) = repeats_of(np.uint8(np.moveaxis(rows, 0, axis))).waves
    assert 1 / abs(wave[axis]) == pytest.approx(23.7, abs=0.05) and abs(wave[1 - axis]) < 1e-4


@pytest.mark.parametrize("seed", range(6))
def test_noise_has_no_repeats(seed):
    assert len(repeats_of(blobs((200, 160), seed, size=1 + seed)).waves) == 0


@pytest.mark.parametrize("canvas", [(500, 700), (333, 1024), (960, 560)])
def test_a_slight_stretch_makes_whole_cycles_fit(canvas):
    repeats, stretch = Repeats(np.array([[1 / 48, 1 / 56], [1 / 48, -1 / 56]]), 1.0).fitted_to(canvas)
    cycles = repeats.waves @ stretch * canvas
    np.testing.assert_allclose(cycles, cycles.round(), atol=0.02)
    assert len(cycles) == 2 and np.abs(stretch - np.eye(2)).max() < 0.1


def test_each_brick_is_one_object():
    colour, height = wall((240, 336))
    steps = steps_to_centres(Material(colour, {"height": height}))
    bricks, _ = scipy.ndimage.label(height > 0.5)
    for number, box in enumerate(scipy.ndimage.find_objects(bricks), 1):
        if box[1].stop - box[1].start > 40:
            centres = (np.indices(bricks.shape) + steps)[:, bricks == number]
            assert np.abs(centres.T - [(span.start + span.stop - 1) / 2 for span in box]).max() < 2.5
