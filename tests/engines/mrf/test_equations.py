"""Each equation and each sampler against its direct NumPy version."""

import numpy as np
import pytest
from scipy import stats

from tests.engines.mrf import reference
from texstudio.core.run import Run
from texstudio.engines.mrf import exact
from texstudio.engines.mrf.atlas import build_atlas
from texstudio.engines.mrf.field import build_field, build_stencil
from texstudio.engines.mrf.model import decimated, neighbourhood
from texstudio.engines.mrf.schedule import sweep, visiting_order
from texstudio.engines.mrf.search import search
from texstudio.engines.mrf.settings import EXACT_SAMPLERS, Mrf
from texstudio.engines.problem import Frame, Problem

SHAPE = (11, 12)
SITES = [(5, 6), (0, 0), (10, 3)]


class Scene:
    """Two random sources, and a canvas of random values at random temperatures."""

    def __init__(self, order=17, channels=1, smoothing=0.5, greys=256, seed=0):
        rng, rim = np.random.default_rng(seed), 2 * int(order**0.5)
        images = [
            (rng.integers(0, greys, (rows + rim, columns + rim, channels)) / greys).astype(np.float32)
            for rows, columns in [(6, 7), (8, 5)]
        ]
        problem = Problem(tuple(images), (None, None), np.ones((2, *SHAPE), np.uint8), Frame(SHAPE))
        self.sources = [reference.Source(image.astype(float), order, smoothing) for image in images]
        self.atlas = build_atlas(problem, Mrf(order=order, sampler="gibbs", smoothing=smoothing), 0)
        self.field = build_field(problem, order, 0, self.atlas)
        self.stencil = build_stencil(order, self.atlas)
        self.canvas = self.field.image_of(self.field.values)
        self.temperatures = self.field.image_of(self.field.temperatures)
        self.canvas[:], self.temperatures[:] = rng.random(self.canvas.shape), rng.random(SHAPE) * 0.6
        self.classes = exact.value_classes(self.atlas)

    def mixture(self, site, weights):
        """Eq. 10."""
        parts = [source.density(self.canvas, self.temperatures, np.array(site)) for source in self.sources]
        return np.concatenate([w * part for w, part in zip(weights, parts, strict=True)]) / sum(weights)

    def visit(self, sampler, site, weights, seed=0):
        """The state that one visit chooses."""
        table = np.full((self.temperatures.size, 2), weights, np.uint8)
        sites, sampler = np.array([site[0] * SHAPE[1] + site[1]]), EXACT_SAMPLERS.index(sampler)
        exact.sample(self.field, self.atlas, self.stencil, table, self.classes, sampler, sites, seed)
        return np.searchsorted(self.atlas.states, self.field.origins[sites[0]])

    def propose(self, site, step, state):
        """Make the neighbour at `step` propose this state."""
        origin = self.atlas.states[state] + step[0] * self.atlas.stride + step[1]
        self.field.image_of(self.field.origins)[site[0] + step[0], site[1] + step[1]] = origin

    def search(self, site, probes):
        labels, avoided = np.zeros(self.temperatures.size, np.uint8), np.full(self.temperatures.size, -1)
        sites = np.array([site[0] * SHAPE[1] + site[1]])
        search(self.field, self.atlas, self.stencil, labels, avoided, probes, 1.0, sites, 0)
        return np.searchsorted(self.atlas.states, self.field.origins[sites[0]])


def test_lattices_and_neighbourhoods():
    assert [len(neighbourhood(order)) for order in (1, 2, 4, 8, 17)] == [4, 8, 12, 24, 56]
    assert np.array_equal(neighbourhood(100), reference.offsets(100))
    assert decimated(np.arange(45).reshape(5, 9), 2).tolist() == [[0, 4, 8], [36, 40, 44]]


@pytest.mark.parametrize(("order", "channels"), [(1, 1), (5, 4), (17, 1), (17, 3), (100, 2)])
def test_the_density_is_the_direct_sum(order, channels):
    scene = Scene(order, channels, smoothing=1.0)
    atlas, stencil, site = scene.atlas, scene.stencil, np.array([5, 6])
    around = site + reference.offsets(order)
    inside = ((around >= 0) & (around < SHAPE)).all(1)
    at, slots = tuple(around[inside].T), stencil.slots[inside]
    values, weights = np.zeros((2, channels, len(stencil.strips) // channels * 8), np.float32)
    values[:, slots], weights[:, slots] = scene.canvas[at].T, (1 - scene.temperatures[at]) ** 2
    for index, source in enumerate(scene.sources):
        sums, found = np.empty(len(atlas.owner), np.float32), np.zeros(len(atlas.states))
        likely, chances = np.empty(len(found), np.int64), np.empty(len(found))
        count = exact.density(atlas, stencil, index, values, weights, sums, likely, chances)
        found[likely[:count]] = chances[:count]
        expected = source.density(scene.canvas, scene.temperatures, site)
        assert atlas.widths[index] == pytest.approx(source.h)
        assert found[atlas.spans[index] : atlas.spans[index + 1]] == pytest.approx(expected, 1e-3, 1e-9)


@pytest.mark.parametrize("sampler", ["gibbs", "metropolis"])
@pytest.mark.parametrize("site", SITES[:2])
def test_draws_follow_the_weighted_density(sampler, site):
    scene, weights, draws = Scene(smoothing=2.0), (60, 180), 4000
    for step, state in [((0, 1), 3), ((1, 0), 9), ((1, 1), 50)]:  # these must not bias Metropolis
        scene.propose(site, step, state)
    expected = scene.mixture(site, weights) * draws
    counts = np.bincount([scene.visit(sampler, site, weights, seed) for seed in range(draws)], None, 82)
    common = expected >= 5
    pooled = [np.append(each[common], each[~common].sum() + 1) for each in (counts, expected)]
    assert common.sum() > 20
    assert stats.chisquare(*pooled).pvalue > 1e-3


@pytest.mark.parametrize("seed", range(6))
def test_icm_takes_the_value_with_the_most_weight(seed):
    scene, weights = Scene(order=4, smoothing=2.0, greys=5, seed=seed), (100, 150)
    values = np.concatenate([source.values[:, 0] for source in scene.sources])
    for site in SITES:
        chances = scene.mixture(site, weights)
        best = max(set(values), key=lambda value: chances[values == value].sum())
        assert values[scene.visit("icm", site, weights)] == best


@pytest.mark.parametrize("site", SITES)
def test_a_visit_cools_its_site(site):
    scene = Scene()
    expected = reference.cooled(scene.temperatures, np.array(site), reference.offsets(17))
    scene.visit("gibbs", site, (1, 1))
    assert scene.temperatures[site] == pytest.approx(expected, 1e-5)


@pytest.mark.parametrize("seed", range(4))
def test_ashikhmin_takes_the_best_proposal_and_probing_finds_the_best_of_all(seed):
    scene, site = Scene(channels=3, seed=seed), SITES[0]
    norms = scene.sources[0].squared_norms(scene.canvas, scene.temperatures, np.array(site))
    proposed = np.argsort(norms)[[20, 7, 30]]
    for step, state in zip([(-1, 0), (2, 3), (0, 4)], proposed, strict=True):
        scene.propose(site, step, state)
    assert scene.search(site, probes=0) == proposed[1]
    scene.atlas.handicap[:] = 0
    assert scene.search(site, probes=1000) == norms.argmin()


def test_sites_are_visited_ring_by_ring_and_at_random_within_a_ring():
    depth = np.hypot(*np.indices((20, 20)))
    order = visiting_order(depth > 3, depth, seed=1)
    assert np.array_equal(np.sort(order), np.flatnonzero(depth > 3))
    assert (np.diff(depth.ravel()[order].astype(int)) >= 0).all()
    assert not np.array_equal(order, visiting_order(depth > 3, depth, seed=2))


def test_threads_never_reorder_neighbours():
    field, calls = Scene(order=4).field._replace(rows=41, columns=37, row_starts=np.zeros(45)), []
    order = np.random.default_rng(0).permutation(41 * 37)
    list(sweep(calls.append, order, field, 1e-3, Run(0, 8)))
    visited = np.concatenate(calls)
    wanted, got = (np.argsort(each).reshape(41, 37) for each in (order, visited))
    assert not np.array_equal(order, visited)
    for step in reference.offsets(4):
        assert np.array_equal(wanted < np.roll(wanted, step, (0, 1)), got < np.roll(got, step, (0, 1)))
