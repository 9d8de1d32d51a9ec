from dataclasses import replace

import numpy as np
import pytest
from scipy import ndimage

import texstudio as ts
from tests.textures import blobs, disc, hard_weights, pattern, sample
from texstudio.core.placements import FULL_WEIGHT, PLACEMENT
from texstudio.core.run import Run
from texstudio.engines.problem import Frame, Pinned, Problem
from texstudio.engines.resample.engine import estimate_seconds, solve
from texstudio.engines.resample.scans import context_order
from texstudio.engines.resample.window_choice import choose

SCANS = ["spiral", "rectangular", "corner"]
QUICK = ts.Resample(window=4, bandwidth=0.1)
RUN = Run(0, 1)


def problem_of(source, shape, usable=None, **more):
    return Problem((np.atleast_3d(source),), (usable,), np.ones((1, *shape), np.uint8), Frame(shape), **more)


def roughness(grey):
    return np.mean([np.abs(np.diff(grey.astype(float), axis=axis)).mean() for axis in (0, 1)])


def wall(seed=0):
    """Noisy bricks, 12 by 24 px. Their faces are alike, so a small window cannot tell where they end."""
    y, x = np.indices((80, 80))
    mortar = (y % 12 < 2) | ((x + y // 12 * 12) % 24 < 2)
    return (np.where(mortar, 200, 80) + np.random.default_rng(seed).normal(0, 6, y.shape)).astype(np.uint8)


@pytest.mark.parametrize("scan", SCANS)
@pytest.mark.parametrize(("weighting", "bandwidth"), [("uniform", 0.1), ("kernel", 0.01)])
def test_every_scan_gives_texture_on_both_sides_of_a_hard_edge(scan, weighting, bandwidth):
    sources = [blobs((48, 48)), sample("gravel")[:144:3, :168:3]]
    y, x = np.indices((96, 96))
    labels = x + y / 2 > 72
    method = ts.Resample(window=5, scan=scan, weighting=weighting, bandwidth=bandwidth)
    result = ts.mix(sources, hard_weights(labels), method=method)
    assert (result.origin[..., 0] == labels).all()
    for source, part in zip(sources, (result.image[:48, :48], result.image[48:, 48:]), strict=True):
        assert 0.6 < roughness(part) / roughness(source) < 1.4
        assert part.std() > 0.6 * source.std()


def test_limiting_reuse_stops_a_flat_place_from_spreading():
    source = blobs((40, 40), size=1.0)
    source[-5:] = 128  # nothing in the source leads downward out of this

    def flat_share(limit_reuse):
        method = replace(QUICK, scan="rectangular", limit_reuse=limit_reuse)
        images = [ts.synthesize(source, (96, 96), method=method, seed=seed).image for seed in range(4)]
        return max((ndimage.morphological_gradient(image, 3) == 0).mean() for image in images)

    assert flat_share(True) < 0.7 * flat_share(False)


def test_the_automatic_window_keeps_a_period_that_a_small_one_loses():
    def out_of_step(method, seed):
        mortar = ts.synthesize(wall(), (128, 128), method=method, seed=seed).image > 140
        return (mortar[12:, 12:] != mortar[:-12, :-12]).mean()

    for seed in range(3):
        assert out_of_step(ts.Resample(), seed) < 0.005 < 0.05 < out_of_step(ts.Resample(window=3), seed)


def test_the_automatic_window_is_smaller_for_noise_than_for_bricks():
    noise = np.random.default_rng(0).integers(0, 256, (96, 96, 1), np.uint8)
    bricks = sample("old-bricks")[::3, ::3]
    assert choose(noise, None, ts.Resample(), RUN).window < choose(bricks, None, ts.Resample(), RUN).window


@pytest.mark.parametrize(
    "context",
    [
        [(-11, 0), (0, -13), (0, -1), (-1, 0)],
        [(0, 1), (1, 1), (1, 0), (2, -1)],
        [(-1, -2), (2, 1), (-1, -3), (3, 2)],
    ],
)
def test_a_context_keeps_a_regular_pattern(context):
    method = ts.Resample(context=context, bandwidth=0.1)
    for seed in range(4):
        image = ts.synthesize(pattern((60, 60)), (70, 70), method=method, seed=seed).image
        assert (image[11:, 13:] == image[:-11, :-13]).mean() > 0.95


@pytest.mark.parametrize("scan", SCANS)
def test_a_tile_has_no_seam(scan):
    image = ts.synthesize(blobs((64, 64)), (48, 48), tile=True, method=replace(QUICK, scan=scan)).image
    for seam in (image[[0, -1]], image.T[[0, -1]]):
        assert np.abs(np.diff(seam.astype(float), axis=0)).mean() < 2 * roughness(image)


@pytest.mark.parametrize("scan", SCANS)
def test_a_hole_in_a_pattern_is_restored_whatever_it_held(scan):
    truth, hole = (pattern((70, 70)) / 255).astype(np.float32), disc((70, 70), (33, 36), 9)
    damaged = np.where(hole, np.nan, truth)[..., None]
    problem = problem_of(damaged, hole.shape, ~hole, free=hole, pinned=Pinned(damaged))
    assert (solve(problem, ts.Resample(scan=scan, window=4), RUN).image[..., 0] == truth).all()


@pytest.mark.parametrize("share", [0.002, 0.5, 0.97])
def test_unusable_pixels_are_neither_copied_nor_matched(share):
    source, usable = blobs((40, 40)), np.random.default_rng(1).random((40, 40)) < share
    one, other = (
        solve(problem_of(np.where(usable, source, grey), (30, 30), usable), ts.Resample(), RUN).origin
        for grey in (0, 255)
    )
    assert (one == other).all() and usable[one[..., 1], one[..., 2]].all()


def test_known_pixels_of_another_source_have_no_influence():
    free, start = disc((32, 32), (16, 16), 9), np.zeros((32, 32, 1), PLACEMENT)
    alone = problem_of(blobs((40, 40)), (32, 32), free=free)
    beside = replace(alone, pinned=Pinned(blobs((32, 32), 3)[..., None], start))
    absent = solve(alone, QUICK, RUN).image[free]
    assert (solve(beside, QUICK, RUN).image[free] != absent).any()
    start["source"], start["weight"] = 1, FULL_WEIGHT
    assert (solve(beside, QUICK, RUN).image[free] == absent).all()


@pytest.mark.parametrize("shape", [(1, 1), (1, 37), (29, 2), (5, 7), (13, 17)])
@pytest.mark.parametrize(("depth", "channels"), [(np.uint8, 1), (np.uint16, 4), (np.float32, 2)])
def test_odd_sources_and_canvases(shape, depth, channels):
    noise = np.random.default_rng(0).integers(1, 200, (*shape, channels)).astype(depth)
    sources = (noise, np.ones((14, 12, channels), depth))
    methods = [ts.Resample(), ts.Resample(window=64, scan="corner", weighting="kernel", bandwidth=1.0)]
    for method in [*methods, ts.Resample(context=[(-9, 30)])]:
        for canvas, tile in [((19, 23), False), ((1, 9), True), ((5, 3), True)]:
            table = np.moveaxis(hard_weights(np.indices(canvas)[1] > 4), 2, 0)
            problem = Problem(sources, (None, None), table, Frame(canvas, tile))
            result = solve(problem, method, RUN)
            for index, source in enumerate(sources):
                _, rows, columns = result.origin[table[index] > 0].T
                assert (result.image[table[index] > 0] == source[rows, columns]).all()
            assert 0 < estimate_seconds(problem, method, 1) < 5


def test_the_seed_alone_decides_the_picture():
    one, same, other = (
        ts.synthesize(blobs((32, 32)), (48, 48), method=QUICK, seed=seed, threads=threads).image
        for seed, threads in [(1, 1), (1, 3), (2, 1)]
    )
    assert (one == same).all() and (one != other).any()


def test_progress_covers_the_trials_and_shows_the_picture():
    reports = []
    ts.synthesize(blobs((40, 40), seed=77), (64, 64), method=ts.Resample(), progress=reports.append)
    fractions = [report.fraction for report in reports]
    assert fractions == sorted(fractions)
    assert any(report.stage == "Choosing the window" for report in reports)
    assert any(report.preview is not None for report in reports)


def test_a_reroll_changes_even_a_plain_copy():
    mixer = ts.Mixer([blobs((96, 96))], np.ones((24, 24, 1)), method=replace(QUICK, window=8))
    before, mask = mixer.result.origin.copy(), disc((24, 24), (12, 12), 4)
    mixer.reroll((0, 0), mask)
    assert (mixer.result.origin != before).any(2)[mask].all()


@pytest.mark.parametrize("context", [[(-3, 1), (0, -2)], [(1, 2), (-1, 1)], [(0, -1)], [(2, 1), (-1, -3)]])
def test_past_its_first_lines_a_scan_has_made_the_whole_context(context):
    rank = np.argsort(context_order(context, (20, 24))).reshape(20, 24)
    late = np.zeros(rank.shape, bool)
    for down, right in context:
        moved = np.pad(rank, 3, constant_values=-1)[3 + down :, 3 + right :][:20, :24]
        late |= moved > rank
    assert rank[late].max(initial=0) < 4 * 24
