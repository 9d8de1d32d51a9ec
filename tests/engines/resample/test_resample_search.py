"""The engine against the paper's algorithm, written directly in NumPy."""

import numpy as np
import pytest
from scipy import stats

import texstudio as ts
from tests.textures import blobs
from texstudio.core.run import Run
from texstudio.engines.problem import Frame, Pinned, Problem
from texstudio.engines.resample.canvas import starting_canvas
from texstudio.engines.resample.engine import solve
from texstudio.engines.resample.scans import spiral
from texstudio.engines.resample.synthesis import prepared, resample


def weights_of(scan, w, weighting):
    """The (2w − 1)² mask of section 3."""
    down, right = np.mgrid[1 - w : w, 1 - w : w]
    mask = np.exp(-(down**2 + right**2) / (2 * ((2 * w - 1) / 6.4) ** 2))
    if weighting == "kernel":
        mask[:] = 1
    return mask * ((right <= 0) if scan == "corner" else 1)


def distances(source, image, known, y, x, mask):
    """From one pixel's known neighbours to every source pixel's; infinite where they do not fit."""
    reach = len(mask) // 2
    padded = np.pad(np.atleast_3d(source) / 255, [(reach,), (reach,), (0,)], constant_values=np.inf)
    rows, columns = source.shape[:2]
    total, weight = np.zeros((rows, columns)), 0
    for i, j in np.argwhere(mask > 0):
        at = y + i - reach, x + j - reach
        if min(at) >= 0 and at[0] < known.shape[0] and at[1] < known.shape[1] and known[at]:
            total += mask[i, j] * ((padded[i : i + rows, j : j + columns] - image[at] / 255) ** 2).mean(2)
            weight += mask[i, j]
    return total / weight


@pytest.mark.parametrize("scan", ["spiral", "rectangular", "corner"])
@pytest.mark.parametrize(("weighting", "bandwidth"), [("uniform", 0.0), ("uniform", 0.3), ("kernel", 0.0)])
def test_every_pixel_is_within_the_tolerance_of_the_best_match(scan, weighting, bandwidth):
    source = np.dstack([blobs((13, 19), seed) for seed in range(3)])
    method = ts.Resample(window=3, scan=scan, weighting=weighting, bandwidth=bandwidth, limit_reuse=False)
    result = ts.synthesize(source, (21, 21), method=method)
    known = np.zeros((21, 21), bool)
    known[np.s_[8:13, 8:13] if scan == "spiral" else np.s_[:3, :3]] = True
    order = spiral(np.zeros((21, 21), int)) if scan == "spiral" else range(21 * 21)
    excess = []
    for y, x in (divmod(index, 21) for index in order if not known.flat[index]):
        found = distances(source, result.image, known, y, x, weights_of(scan, 3, weighting))
        excess.append((found[tuple(result.origin[y, x, 1:])] + 1e-12) / (found.min() + 1e-12) - 1)
        known[y, x] = True
    assert bandwidth / 2 <= max(excess) <= bandwidth + 1e-4


@pytest.mark.parametrize(
    "settings",
    [
        ts.Resample(window=2, weighting="kernel", bandwidth=0.08, limit_reuse=False),
        ts.Resample(window=2, bandwidth=3.0, limit_reuse=False),
        ts.Resample(context={(0, -1): 5, (-1, 1): 1}, weighting="kernel", bandwidth=0.05, limit_reuse=False),
    ],
)
def test_draws_follow_the_distribution_of_step_2(settings):
    source, around = blobs((9, 20), size=1.0), blobs((3, 3), seed=4, low=90, high=160)
    free, labels = np.pad([[True]], 1), np.zeros((3, 3), np.uint8)
    problem = Problem(
        (source[..., None],), (None,), labels[None], Frame((3, 3)), free, pinned=Pinned(around[..., None])
    )
    mask = np.array([[0, 0, 1], [5, 0, 5], [1, 0, 0]])
    found = distances(
        source, around, ~free, 1, 1, mask if settings.context else weights_of("spiral", 2, settings.weighting)
    )
    b = settings.bandwidth
    law = np.exp(-found / (2 * b**2)) if settings.weighting == "kernel" else found <= (1 + b) * found.min()
    expected, counts = 3000 * law / law.sum(), np.zeros(source.shape)
    laid_out = prepared(problem, 0, settings, 2, b)
    for seed in range(3000):
        canvas = starting_canvas(problem, labels)
        list(resample(canvas, laid_out, np.array([4]), seed))
        counts[tuple(canvas.origins[1, 1, 1:])] += 1
    often = expected > 5
    assert often.sum() > 3 and not counts[expected == 0].any()
    assert stats.chi2.sf(((counts - expected)[often] ** 2 / expected[often]).sum(), often.sum()) > 0.001


def test_the_spiral_steps_from_neighbour_to_neighbour_ring_by_ring():
    places = np.column_stack(np.divmod(spiral(np.zeros((7, 7), int)), 7)) - 3
    assert places[:4].tolist() == [[0, 0], [0, 1], [1, 1], [1, 0]]
    assert (np.abs(np.diff(places, axis=0)).sum(1) == 1).all()


def test_a_search_that_pauses_within_a_pixel_still_finds_the_one_exact_match():
    source = np.random.default_rng(0).integers(0, 256, (700, 700, 1), np.uint8)
    free, around = np.pad([[True]], 15), source[650:681, 600:631].copy()
    problem = Problem(
        (source,), (None,), np.ones((1, 31, 31), np.uint8), Frame((31, 31)), free, pinned=Pinned(around)
    )
    reports = []
    result = solve(problem, ts.Resample(window=16, bandwidth=0.1), Run(0, 1, reports.append))
    assert result.origin[15, 15].tolist() == [0, 665, 615]
    assert [report.stage for report in reports].count("Resampling") > 1
