"""Our linear estimator."""

import numpy as np
import pytest
from scipy.special import logsumexp

import texstudio as ts
from tests.structure.reference import dots, periodicity, planted, rows_of
from tests.textures import blobs
from texstudio.core.run import Run
from texstudio.jobs.structure.learning import Texture, model_with_parents
from texstudio.structure.samples import fitting_region, greys_of

WEIGHTS = {(0, -1): 0.26, (-1, 0): 0.24, (0, -4): -0.24, (-3, 2): 0.24}


def log2_density(queries, samples, bandwidth, leave_out=False):
    """Kernels on the residual of a least-squares fit, and wider ones on the parents."""
    count = samples.shape[1] - 1
    slopes = np.linalg.lstsq(np.column_stack([samples[:, 1:], np.ones(len(samples))]), samples[:, 0])[0][:-1]
    steps = queries[:, None] - samples[None]
    parents = (steps[..., 1:] ** 2).sum(2) / (2 * 2.5**2 * count * bandwidth**2)
    if leave_out:
        np.fill_diagonal(parents, np.inf)
    residuals = (steps[..., 0] - steps[..., 1:] @ slopes) ** 2 / (2 * bandwidth**2)
    ratio = logsumexp(-parents - residuals, axis=1) - logsumexp(-parents, axis=1)
    return ratio / np.log(2) - np.log2(bandwidth * np.sqrt(2 * np.pi))


@pytest.mark.parametrize("count", [1, 2, 4])
def test_entropy_and_likelihood_are_the_direct_sums(count):
    source, other, parents = blobs((30, 30), size=1), blobs((20, 20), 1, size=1), list(WEIGHTS)[:count]
    model, samples = (
        model_with_parents(Texture.of(source, "linear"), parents, None, Run(0, 1)),
        rows_of(source, parents),
    )
    direct = -log2_density(samples, samples, model.bandwidth, leave_out=True).mean()
    at_that_width = ts.conditional_entropy(source, parents, bandwidth=model.bandwidth, estimator="linear")
    assert (at_that_width, model.entropy) == pytest.approx((direct, direct), abs=0.01)
    positions = np.flatnonzero(fitting_region(greys_of(other), parents))
    assert model.log_likelihood_at(greys_of(other)[None], positions, Run(0, 1)) == pytest.approx(
        log2_density(rows_of(other, parents), samples, model.bandwidth).mean(), abs=0.01
    )


def test_it_finds_a_linear_field_and_comes_nearer_its_entropy_than_the_paper():
    field, held_out = planted(WEIGHTS, 56), planted(WEIGHTS, 40, seed=1)
    paper, linear = (ts.learn(field, radius=4, estimator=name) for name in ("paper", "linear"))
    assert set(linear.parents) == set(WEIGHTS)
    assert linear.entropy == pytest.approx(np.log2(12 * np.sqrt(2 * np.pi * np.e)), abs=0.08)
    assert linear.log_likelihood(held_out) > paper.log_likelihood(held_out) + 0.05
    assert linear.drawing_parents[:4] == linear.parents and len(set(linear.drawing_parents)) == 16
    given = ts.entropy_map(field, radius=4, given=linear.parents[:-1], estimator="linear")
    assert given[tuple(np.add(linear.parents[-1], 4))] == pytest.approx(linear.entropy, abs=0.01)


def test_a_sample_larger_than_the_source_keeps_its_pattern():
    source = dots(54, 9)
    model = model_with_parents(
        Texture.of(source, "linear"), [(0, -9), (-9, 0), (0, -1), (-1, 0)], None, Run(0, 1)
    )
    assert model.drawing_parents == model.parents  # they were given, so none is added
    drawn = model.sample((70, 120))
    assert periodicity(drawn[-40:, -40:], 9) > 0.9
    assert drawn[-40:, -40:].std() == pytest.approx(source.std(), rel=0.1)
    assert (drawn != model.sample((70, 120), seed=1)).mean() > 0.5


@pytest.mark.filterwarnings("error", "ignore:Held out")  # so few pixels are indeed overfitted
@pytest.mark.parametrize("angle", [0, 135])
def test_flat_tiny_and_cut_out_images(angle):
    cut_out = np.dstack([blobs((20, 20)), np.where(np.eye(20), 0, 255).astype(np.uint8)])
    ramp = np.tile(np.linspace(0, 1, 12, dtype=np.float32), (12, 1))
    for image in (np.ones((5, 6), np.uint16), blobs((3, 4)), cut_out, ramp):
        model = ts.learn(image, radius=1, half_plane=angle, estimator="linear")
        assert np.isfinite([model.log_likelihood(image), *model.sample((1, 9)).ravel()]).all()
        assert len(model.context(4, spread=True)) == 4


@pytest.mark.parametrize(
    "call", [ts.learn, ts.entropy_map, lambda *a, **k: ts.conditional_entropy(*a, [], **k)]
)
def test_an_unknown_estimator_is_refused(call):
    with pytest.raises(ts.InputError, match="choose from paper, linear"):
        call(blobs(), estimator="cubic")
