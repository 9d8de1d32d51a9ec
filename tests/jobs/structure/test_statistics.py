import numpy as np
import pytest
from scipy import linalg, ndimage

import texstudio as ts
from tests.textures import blobs, pattern, sample

GRAVEL = sample("gravel")
SOURCE, OTHER = GRAVEL[:128, :128], GRAVEL[128:256, :128]


def test_the_distance_ranks_what_the_eye_would():
    shuffled = np.random.default_rng(0).permutation(SOURCE.ravel()).reshape(SOURCE.shape)
    worse = ndimage.gaussian_filter(OTHER, 2), shuffled, sample("sand", 128), OTHER // 2
    same, other, *rest = (ts.score(SOURCE, each)["distance"] for each in (SOURCE, OTHER, *worse))
    assert same < 0.03 < other < 0.15 and min(rest) > 2 * other


@pytest.mark.parametrize("columns", [0, 48, 128])
def test_the_share_copied_is_that_of_a_planted_copy(columns):
    made = OTHER.astype(np.float32)
    made[:, :columns] = 0.9 * SOURCE[:, 128 - columns :] + 12  # as levelling might leave it
    inside = max(columns - 17, 0) / (128 - 17)  # of the blocks, with the rim that their detail reads
    assert ts.score(SOURCE, made / 255)["copied"] == pytest.approx(inside, abs=0.05)


def test_the_distance_does_not_depend_on_where_a_pattern_starts():
    weave = pattern((140, 140), (8, 8))
    assert ts.score(weave[:128, :128], weave[3:131, 5:133])["distance"] < 0.05


def test_smooth_shapes_do_not_match_by_chance():
    assert ts.score(blobs(seed=0, size=4), blobs(seed=1, size=4))["copied"] == 0


def test_a_mixture_is_scored_against_all_its_sources_in_its_own_proportions():
    sand = sample("sand", 128)
    mixed = np.hstack([sand, sand, sand, SOURCE[..., None].repeat(3, 2)])
    both, one = ts.score([SOURCE, ts.Material(sand)], mixed), ts.score(sand, mixed)
    assert both["distance"] < one["distance"] / 2 and both["copied"] > one["copied"] + 0.15


def test_a_region_alone_is_judged():
    made, region = np.hstack([SOURCE, 0 * SOURCE]), np.indices((128, 256))[1] < 110
    scores = ts.score(SOURCE, made, region=region)
    assert scores["copied"] == 1 and scores["distance"] < 0.1 < ts.score(SOURCE, made)["distance"]
    with pytest.raises(ts.InputError, match="too little"):
        ts.score(SOURCE, made, region=region & False)


def test_the_bootstrap_finds_the_variance_of_a_correlated_fields_mean():
    correlation = linalg.toeplitz(0.5 ** np.arange(32))
    root, truth = np.linalg.cholesky(correlation), (0.1 * correlation.mean()) ** 2
    fields = 0.5 + 0.1 * root @ np.random.default_rng(0).normal(size=(4, 32, 32)) @ root.T
    found = np.mean([ts.bootstrap(each, count=30).var(ddof=1) for each in fields])
    assert 0.6 < found / truth < 1.4  # taking the pixels for independent would give 0.12


def test_the_bootstrap_repeats_and_takes_any_statistic():
    first, again = (ts.bootstrap(SOURCE[:16, :16], lambda x: (x.min(), x.max()), count=3) for _ in "ab")
    assert first.shape == (3, 2) and np.array_equal(first, again)
    for wrong in {"count": 0}, {"statistic": "mean"}:
        with pytest.raises(ts.InputError, match=next(iter(wrong))):
            ts.bootstrap(SOURCE, **wrong)
