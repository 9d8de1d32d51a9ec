"""The MRF engine on whole problems."""

import threading
from dataclasses import replace

import numpy as np
import pytest

import texstudio as ts
from tests.textures import blobs, disc, hard_weights, pattern, sample
from texstudio.core.images import as_depth
from texstudio.core.placements import FULL_WEIGHT
from texstudio.core.run import Run
from texstudio.engines.mrf.engine import estimate_seconds, solve
from texstudio.engines.mrf.relax import relax
from texstudio.engines.mrf.settings import EXACT_SAMPLERS, SEARCHES
from texstudio.engines.problem import Frame, Pinned, Problem, Task

every_sampler = pytest.mark.parametrize("sampler", SEARCHES + EXACT_SAMPLERS)
RUN = Run(0, 1)


def problem_of(sources, shape, usable=None, **rest):
    """Each source gets an upright stripe."""
    stripes = np.broadcast_to(np.arange(shape[1]) * len(sources) // shape[1], shape)
    table = np.moveaxis(hard_weights(stripes, len(sources)), 2, 0) * np.uint8(255)
    sources = tuple(np.atleast_3d(source) for source in sources)
    return Problem(sources, usable or (None,) * len(sources), table.copy(), Frame(shape), **rest)


def roughness(image):
    return np.mean([np.abs(np.diff(image.astype(float), axis=axis)).mean() for axis in (0, 1)])


@every_sampler
def test_gives_texture_from_the_painted_source(sampler):
    sources = [blobs((40, 40), 1, 0, 120), blobs((36, 44), 2, 135, 255)]
    result = ts.mix(sources, hard_weights(np.indices((48, 96))[1] >= 48), method=ts.Mrf(sampler=sampler))
    for index, part in enumerate([np.s_[:, :36], np.s_[:, 60:]]):
        assert (result.origin[part][..., 0] == index).all()
        assert 0.7 < roughness(result.image[part]) / roughness(sources[index]) < 1.6  # noise has 3.5
        assert result.image[part].std() > 0.6 * sources[index].std()


def test_fast_has_fewer_specks_and_softer_joins_than_ashikhmin():
    source, specks, joins = sample("clouds")[::4, ::4, 0], {}, {}
    for sampler in SEARCHES:
        result = ts.synthesize(source, (160, 160), method=ts.Mrf(sampler=sampler))
        cut = (np.diff(result.origin, axis=1) != (0, 0, 1)).any(2)
        steps = np.abs(np.diff(result.image.astype(float), axis=1))
        specks[sampler] = (cut[:, 1:] & cut[:, :-1] & (steps[:, 1:] > 10)).sum()
        joins[sampler] = steps[cut].mean()
    assert specks["fast"] < specks["ashikhmin"] / 3
    assert joins["fast"] < 0.8 * joins["ashikhmin"]


@pytest.mark.parametrize("sampler", ["ashikhmin", *EXACT_SAMPLERS])
def test_every_level_ends_cold_and_survives_into_the_next(sampler):
    states = {
        s.level: s for s in relax(problem_of([blobs((56, 56))], (25, 30)), ts.Mrf(sampler=sampler), RUN)
    }
    assert list(states) == [2, 1, 0]
    final = states[0].field.image_of(states[0].field.values)
    for level, state in states.items():
        assert not state.field.image_of(state.field.temperatures).any()
        assert np.array_equal(state.field.image_of(state.field.values), final[:: 2**level, :: 2**level])


@every_sampler
def test_threads_change_nothing_and_the_seed_does(sampler):
    problem, method = problem_of([blobs((48, 48)), blobs((40, 56), 1)], (56, 64)), ts.Mrf(sampler=sampler)
    one, three, other = (solve(problem, method, Run(*run)).image for run in [(0, 1), (0, 3), (1, 1)])
    assert np.array_equal(one, three) and not np.array_equal(one, other)


@every_sampler
@pytest.mark.parametrize(
    ("depth", "channels", "order"), [("u1", 1, 17), ("u2", 2, 1), ("f4", 3, 100), ("u1", 4, 5)]
)
def test_awkward_sizes_copy_real_pixels(sampler, depth, channels, order):
    rng = np.random.default_rng(0)
    shapes = [(1, 1), (1, 23), (31, 2), (13, 17)]
    sources = [as_depth(rng.integers(0, 256, (*shape, channels), np.uint8), depth) for shape in shapes]
    sources.append(np.zeros_like(sources[-1]))
    for shape, tile in [((1, 1), True), ((1, 19), False), ((17, 2), True), ((7, 15), True)]:
        problem = replace(problem_of(sources, shape), frame=Frame(shape, tile))
        result = solve(problem, ts.Mrf(sampler=sampler, order=order), Run(0, 2))
        for place in np.ndindex(shape):
            source, row, column = result.origin[place]
            assert problem.table[source][place]
            assert np.array_equal(result.image[place], sources[source][row, column])


@every_sampler
def test_unusable_and_free_pixels_have_no_influence(sampler):
    usable, free, results = ~disc((40, 40), (12, 25), 9), disc((36, 36), (18, 18), 11), []
    for garbage in (np.nan, 1e30):
        source, canvas = (as_depth(blobs(mask.shape)[..., None], "f4") for mask in (usable, free))
        source[~usable] = canvas[free] = garbage
        problem = problem_of([source], free.shape, (usable,), free=free, pinned=Pinned(canvas))
        results.append(solve(problem, ts.Mrf(sampler=sampler), RUN))
    assert np.array_equal(results[0].image, results[1].image)
    assert np.array_equal(results[0].image[~free], canvas[~free])
    assert usable[tuple(results[0].origin[free][:, 1:].T)].all()


def test_without_a_canvas_only_the_free_pixels_are_made():
    free = disc((40, 40), (20, 20), 12)
    result = solve(problem_of([blobs(low=1)], free.shape, free=free), ts.Mrf(), RUN)
    assert np.array_equal(result.image[..., 0] > 0, free)


def test_a_source_with_nothing_usable_is_refused():
    with pytest.raises(ts.InputError, match="no pixel"):
        solve(problem_of([blobs((9, 9))], (8, 8), (np.zeros((9, 9), bool),)), ts.Mrf(), RUN)


@pytest.mark.parametrize("sampler", ["fast", "gibbs", "icm"])
def test_a_hole_in_a_pattern_is_restored(sampler):
    image, hole = pattern((72, 72), (10, 12)), disc((72, 72), (36, 36), 9)
    filled = ts.fill(np.where(hole, np.uint8(0), image), hole, method=ts.Mrf(sampler=sampler)).image
    assert (filled == image)[hole].mean() > 0.95


def test_regrowing_carries_on_from_the_start_unless_told_to_redo():
    source = np.random.default_rng(0).integers(0, 256, (96, 96, 1), np.uint8)
    free = disc((40, 40), (20, 20), 8)
    problem = problem_of([source], free.shape, free=free, pinned=Pinned(source[28:68, 32:72]))
    start = solve(problem, ts.Mrf(), RUN).placements.copy()
    start["row"][..., 0], start["column"][..., 0] = np.mgrid[28:68, 32:72]
    start["weight"] = FULL_WEIGHT
    pinned = Pinned(problem.pinned.image, start)
    for sampler in SEARCHES:
        carried, redone = (
            solve(replace(problem, task=task, pinned=pinned, redo=redo), ts.Mrf(sampler=sampler), RUN).image
            for task, redo in ((Task.REPAINT, None), (Task.REROLL, free))
        )
        assert np.array_equal(carried, pinned.image)
        assert (redone != pinned.image)[free].mean() > 0.9


def test_a_tile_has_no_seam():
    image = ts.synthesize(blobs(size=3), (90, 75), tile=True, method=ts.Mrf()).image.astype(float)
    seam = np.concatenate([image[0] - image[-1], image[:, 0] - image[:, -1]])
    assert np.abs(seam).mean() < 1.5 * roughness(image)


def test_progress_ends_with_the_cold_picture():
    reports = []
    result = solve(problem_of([blobs()], (200, 150)), ts.Mrf(), Run(0, 1, reports.append))
    fractions = [report.fraction for report in reports]
    assert fractions == sorted(fractions) and (fractions[0], fractions[-1]) == (0, 1)
    assert np.array_equal(reports[-1].preview, result.image) and not reports[-1].temperatures.any()


def test_cancelling_stops_work_that_would_take_hours():
    def cancel_once_warm(report):
        if report.temperatures is not None and report.temperatures.any():
            raise KeyboardInterrupt

    problem, method = problem_of([blobs((400, 400))], (2000, 2000)), ts.Mrf(sampler="gibbs")
    assert estimate_seconds(problem, method, 1) > 3600 > 60 * estimate_seconds(problem, ts.Mrf(), 1)
    with pytest.raises(KeyboardInterrupt):
        solve(problem, method, Run(0, 2, cancel_once_warm))
    for thread in threading.enumerate():
        if thread.name.startswith("texstudio-mrf"):
            thread.join(120)
            assert not thread.is_alive()


def test_a_ramp_changes_gradually_and_even_weights_keep_their_clumps():
    def labels(share, **settings):
        method = ts.Mrf(sampler="ashikhmin", order=2, **settings)
        return ts.mix([blobs((16, 16))] * 2, np.dstack([1 - share, share]), method=method).origin[..., 0]

    def worst_square(made):
        return np.abs((made - ramp).reshape(4, 32, 4, 32).mean((1, 3))).max()

    ramp, even = np.tile(np.linspace(0, 1, 128), (128, 1)), np.full((64, 64), 0.5)
    assert worst_square(labels(ramp)) < 0.15 < 0.25 < worst_square(labels(ramp, gradual=False))
    assert np.array_equal(labels(even), labels(even, gradual=False))


def test_each_source_starts_at_its_own_coarsest_level():
    problem = problem_of([blobs((28, 28)), blobs((56, 56), 1)], (24, 48))
    inherited = {}
    for state in relax(problem, ts.Mrf(sampler="metropolis"), RUN):
        inherited.setdefault(state.level, state.field.image_of(state.field.temperatures)[::2, ::2] == 0)
    assert list(inherited) == [2, 1, 0]
    assert inherited[0].all() and inherited[1][:, 6:].all() and not inherited[1][:, :6].any()
