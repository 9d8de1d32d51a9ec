import subprocess
import sys

import numpy as np
import pytest

import texstudio as ts
from tests.structure.reference import dots, log2_density, periodicity, planted, rows_of
from tests.textures import blobs
from texstudio.core.run import Run
from texstudio.jobs.structure.learning import Texture, model_with_parents
from texstudio.structure.contexts import trail_of
from texstudio.structure.offsets import angle_holding, half_plane_at
from texstudio.structure.samples import fitting_region, greys_of, shared_region
from texstudio.structure.search import chances

WEIGHTS = {(0, -7): 0.5, (-5, 3): 0.4}
RUN = Run(0, 2)


@pytest.fixture(scope="module")
def field():
    return planted(WEIGHTS, 80)


@pytest.fixture(scope="module")
def model(field):
    return ts.learn(field, radius=8)


def test_planted_parents_come_back(model):
    assert set(model.parents) == set(WEIGHTS)
    assert model.order == 2


def test_white_noise_gives_no_gain():
    noise = np.random.default_rng(0).normal(128, 30, (96, 96)).clip(0, 255).astype(np.uint8)
    assert ts.learn(noise, radius=6).parents == ()


def test_the_tree_hangs_together_and_agrees_with_single_measurements(field, model):
    region = shared_region(greys_of(field), 8)
    assert model.tree[0].parents == ()
    for index, node in enumerate(model.tree[1:], 1):
        assert node.subset < index
        assert node.parents[:-1] == model.tree[node.subset].parents
        assert node.pruned or node.entropy < model.tree[node.subset].entropy
    for node in model.tree[::25]:
        assert node.entropy == pytest.approx(
            ts.conditional_entropy(field, node.parents, region=region), abs=0.01
        )


def test_the_best_node_is_drawn_one_time_in_ten():
    assert chances(np.linspace(0.01, 2, 300)).max() == pytest.approx(0.1)
    assert chances(np.array([1.0, 2, 3])) == pytest.approx([1 / 3] * 3)
    assert chances(np.ones(20)) == pytest.approx([0.05] * 20)


def test_a_turned_half_plane_holds_the_parents():
    turned = ts.learn(blobs((40, 40), size=1), radius=2, half_plane=90)
    assert turned.parents
    assert all(
        right < 0 or (right == 0 and down > 0) for down, right in [*turned.parents, *turned.context(12)]
    )


@pytest.mark.parametrize(
    "parents", [[(0, 1), (-1, 0)], [(1, 9), (-1, -8), (0, 1)], [(1, 0), (0, -1), (-9, -1)]]
)
def test_any_half_plane_has_an_angle(parents):
    assert all(parent in half_plane_at(angle_holding(parents)) for parent in parents)


def test_parents_in_a_cycle_are_refused(field):
    with pytest.raises(ts.InputError, match="half plane"):
        model_with_parents(Texture.of(field), [(0, 1), (1, -1), (-1, 0)], None, RUN)


def test_threads_and_listening_change_nothing(field, model):
    reports = []
    again = ts.learn(field, radius=8, threads=1, progress=reports.append)
    assert again.tree == model.tree
    assert reports[0].found.shape == (17, 17)
    assert reports[-1].found == model.tree
    fractions = [report.fraction for report in reports]
    assert fractions == sorted(fractions)


def test_cancel_stops_the_search(field):
    def cancel(report):
        if isinstance(report.found, tuple):
            raise ts.Cancelled

    with pytest.raises(ts.Cancelled):
        ts.learn(field, radius=3, progress=cancel)


@pytest.mark.parametrize("shape", [(1, 1), (3, 30), (17, 17), (20, 23)])
def test_each_pixel_uses_the_best_node_that_fits(model, shape):
    kept = sorted((node for node in model.tree if not node.pruned), key=lambda node: node.entropy)
    for (row, column), index in np.ndenumerate(model.border_classes(shape)):
        fitting = (
            node
            for node in kept
            if all(
                0 <= row + down < shape[0] and 0 <= column + right < shape[1] for down, right in node.parents
            )
        )
        assert model.tree[index] == next(fitting)


@pytest.mark.parametrize(
    "other", [blobs((20, 20), 1, 60, 120), blobs((20, 20), 2, size=0.3)], ids=["near", "far"]
)
def test_the_likelihood_is_the_direct_sum(other):
    source, parents = blobs((30, 30), 0, 60, 120), [(0, -1), (-1, 0), (-1, 1)]
    model = model_with_parents(Texture.of(source), parents, None, RUN)
    assert model.parents == tuple(parents)
    samples = rows_of(source, parents)
    expected = log2_density(rows_of(other, parents), samples, model.bandwidth).mean()
    assert model.log_likelihood_at(
        greys_of(other)[None], np.flatnonzero(fitting_region(greys_of(other), model.parents)), RUN
    ) == pytest.approx(expected, abs=0.01)

    classes, terms = model.border_classes(other.shape), []
    for index in np.unique(classes):
        node = model.tree[index]
        columns = [0, *(1 + parents.index(parent) for parent in node.parents)]
        terms.extend(
            log2_density(rows_of(other, node.parents, classes == index), samples[:, columns], node.bandwidth)
        )
    assert model.log_likelihood(other) == pytest.approx(np.mean(terms), abs=0.01)


def test_a_sample_has_the_planted_structure(field, model):
    drawn = model.sample((90, 100), seed=3)
    assert (drawn.shape, drawn.dtype) == ((90, 100), np.uint8)
    rows = rows_of(drawn, [*WEIGHTS, (0, -1)]) - drawn.mean()
    assert np.linalg.lstsq(rows[:, 1:], rows[:, 0])[0] == pytest.approx([*WEIGHTS.values(), 0], abs=0.1)
    assert drawn.std() == pytest.approx(field.std(), rel=0.15)
    np.testing.assert_array_equal(drawn, model.sample((90, 100), seed=3, threads=1))
    assert (drawn != model.sample((90, 100), seed=4)).any()


@pytest.mark.parametrize("depth", [np.uint8, np.uint16, np.float32])
@pytest.mark.parametrize("shape", [(1, 1), (1, 9), (7, 2)])
def test_a_flat_image_gives_flat_samples(depth, shape):
    image = np.ones((5, 6), depth)
    drawn = ts.learn(image, radius=1).sample(shape)
    assert (drawn.shape, drawn.dtype) == (shape, depth)
    assert np.abs(greys_of(drawn) - greys_of(image)[0, 0]).max() < 3


def test_the_context_is_the_largest_gains(model):
    context = model.context(5)
    gains = sorted(
        (model.tree[0].entropy - node.entropy for node in model.tree if len(node.parents) == 1), reverse=True
    )
    assert list(context.values()) == pytest.approx(gains[:5])
    assert min(model.context(144).values()) > 0
    with pytest.raises(ts.InputError, match="144 offsets"):
        model.context(145)


def test_the_context_keeps_a_period_that_the_square_window_loses():
    source = dots(72, 13)
    context = ts.learn(source, radius=14).context(24)
    learned, square = (
        periodicity(ts.synthesize(source, (80, 80), method=ts.Resample(bandwidth=0.1, **settings)).image, 13)
        for settings in ({"context": context}, {"window": 4, "scan": "rectangular"})
    )
    assert learned > 0.8
    assert square < 0.5


def test_models_import_no_numba():
    code = "import sys, texstudio.jobs.structure.models; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_the_spread_context_starts_with_the_best_predictor_and_only_grows(model):
    few, many = model.context(9, spread=True), model.context(144, spread=True)
    assert list(few.items()) == list(many.items())[:9] and len(many) == 144
    assert next(iter(few)) == (0, -7)
    assert list(few)[1::2] == [(0, -1), (0, -2), (0, -3), (0, -4)] and (few[0, -1], few[0, -2]) == (3, 1)


@pytest.mark.parametrize(("angle", "last"), [(0, (0, -6)), (90, (6, 0)), (45, (6, -6)), (20, (2, -6))])
def test_the_trail_runs_back_along_the_scans_line(angle, last):
    plane = half_plane_at(angle)
    trail = trail_of(plane, 6)
    assert len(trail) == 6 and trail[-1] == last and all(cell in plane for cell in trail)


def test_the_spread_context_keeps_thin_upright_joints():
    down, right = np.indices((72, 72))
    mortar = (down % 9 < 2) | ((right + 7 * (down // 9)) % 14 == 0)
    wall = (np.where(mortar, 200, 80) + np.random.default_rng(0).normal(0, 6, mortar.shape)).astype(np.uint8)
    method = ts.Resample(context=ts.learn(wall, radius=12).context(30, spread=True), bandwidth=0.1)
    light = ts.synthesize(wall, (110, 110), method=method).image[-54:, -56:] > 140
    assert light[light.mean(1) < 0.5].mean() == pytest.approx(1 / 14, rel=0.2)
