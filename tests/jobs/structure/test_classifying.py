import numpy as np
import pytest
import scipy

import texstudio as ts
from texstudio.core.run import Run
from texstudio.jobs.structure.classifying import KINDS, class_files
from texstudio.structure.classify import patterns
from texstudio.structure.classify.bayes import NEAREST_CAUSAL, race

BLURS = {"across": (0, 3), "down": (3, 0), "fine": (0, 0)}


def texture(name, seed, side=40):
    """All have one mean and contrast, so only their structure tells them apart."""
    field = scipy.ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=(side, side)), BLURS[name])
    return (128 + 30 * (field - field.mean()) / field.std()).clip(0, 255).astype(np.uint8)


@pytest.fixture(scope="module", params=KINDS)
def classifier(request):
    return ts.train_classifier({name: texture(name, 0) for name in BLURS}, kind=request.param)


@pytest.mark.parametrize("name", BLURS)
def test_a_new_sample_is_ranked_under_its_class(classifier, name):
    names, scores = zip(*classifier.rank(texture(name, 1)), strict=True)
    # Patterns ignore rotation, so they know only whether there are streaks.
    streaks = isinstance(classifier.scorer, patterns.Patterns) and name != "fine"
    assert names[-1] == "fine" if streaks else names[0] == name
    assert sorted(names) == sorted(BLURS)
    assert list(scores) == sorted(scores, reverse=True)


def test_threads_depth_and_hidden_pixels_change_nothing(classifier):
    image = texture("down", 2)
    expected = classifier.rank(image, threads=1)
    assert classifier.rank(image, threads=3) == expected
    assert classifier.rank(image.astype(np.uint16) * 257) == expected
    assert (
        classifier.rank(np.pad(np.dstack([image, np.full_like(image, 255)]), ((5, 0), (0, 3), (0, 0))))
        == expected
    )


def test_flat_images_get_finite_scores_and_thin_ones_are_refused(classifier):
    assert np.isfinite([score for _, score in classifier.rank(np.zeros((19, 31), np.uint8))]).all()
    with pytest.raises(ts.InputError, match="50 × 1 px; give one with a visible area of at least"):
        classifier.rank(np.zeros((1, 50), np.uint8))


def test_fixed_scores_are_the_direct_sum_of_equation_2():
    example, image = texture("down", 0, 24), texture("down", 1, 20)
    classifier = ts.train_classifier({"down": example}, kind="fixed")
    width = classifier.scorer.models[0].bandwidth

    def rows(greys, last):
        cells = [(y, x) for y in range(1, last) for x in range(1, len(greys) - 1)]
        return np.array(
            [[greys[y + v, x + u] for v, u in ((0, 0), *NEAREST_CAUSAL)] for y, x in cells], float
        )

    logs = -((rows(image, 19)[:, None] - rows(example, 24)) ** 2) / (2 * width**2)
    joint, parents = (scipy.special.logsumexp(part.sum(-1), axis=1) for part in (logs, logs[..., 1:]))
    expected = (joint - parents - np.log(width * np.sqrt(2 * np.pi))).mean() / np.log(2)
    assert classifier.rank(image)[0][1] == pytest.approx(expected, abs=0.02)


def test_the_race_finds_the_best_mean_with_a_fraction_of_the_work():
    bits = np.random.default_rng(0).normal(size=(40, 8000)) - np.r_[0.03, 0, np.linspace(0.5, 5, 38)][:, None]
    asked = []

    def judge(row):
        return lambda positions: asked.append(len(positions)) or row[positions].mean()

    scores = race([judge(row) for row in bits], np.arange(8000), Run(0, 1))
    assert scores[:2] == pytest.approx(bits[:2].mean(axis=1))
    assert scores == pytest.approx(bits.mean(axis=1), abs=0.6)
    assert sum(asked) < bits.size / 10


def test_ring_greys_are_bilinear_and_patterns_count_adjacent_ones():
    greys, angles = texture("fine", 0).astype(np.float32), np.arange(24) * np.pi / 12
    expected = scipy.ndimage.map_coordinates(
        greys, [20 + 5 * np.sin(angles), 9 + 5 * np.cos(angles)], order=1
    )
    assert patterns.ring_greys(greys, np.array([20 * 40 + 9]), 5, 24)[:, 0] == pytest.approx(
        expected, abs=1e-3
    )
    rings = np.array(
        [[bit == "1" for bit in ring] for ring in ("00000000", "11000001", "10100000", "11111111")]
    )
    assert list(patterns.uniform_pattern(rings.T)) == [0, 3, 9, 8]


def test_a_class_scores_as_its_best_example():
    examples = {"both": [texture("down", 0), texture("fine", 0)], "other": texture("across", 0)}
    classifier = ts.train_classifier(examples, kind="patterns")
    assert [classifier.rank(image)[0] for image in examples["both"]] == [("both", 1.0)] * 2


@pytest.mark.parametrize("kind", KINDS)
def test_progress_rises_to_one_and_can_cancel(kind):
    examples, seen = {name: texture(name, 0, 24) for name in BLURS}, []
    classifier = ts.train_classifier(examples, kind=kind, progress=lambda step: seen.append(step.fraction))
    assert np.diff(seen).min() > -1e-9
    assert seen[-1] == 1

    def cancel(step):
        raise ts.Cancelled

    with pytest.raises(ts.Cancelled):
        classifier.rank(examples["fine"], progress=cancel)


@pytest.mark.parametrize(
    ("examples", "kind", "message"),
    [
        ({}, "fixed", "give a dict"),
        ({"a": []}, "fixed", "'a' has no examples"),
        ({"a": "a.png"}, "fixed", "class 'a'.*give a NumPy array"),
        ({"a": np.zeros((9, 9), np.uint8)}, "patterns", "class 'a'.*18 × 18"),
        ({"a": np.zeros((1, 9), np.uint8)}, "learned", "class 'a'.*9 × 1"),
        ({"a": texture("fine", 0)}, "neural", "choose from .*learned"),
    ],
)
def test_bad_examples_are_named(examples, kind, message):
    with pytest.raises(ts.InputError, match=message):
        ts.train_classifier(examples, kind=kind)


def test_classes_are_subfolders_or_single_images(tmp_path):
    with pytest.raises(ts.InputError, match="holds no images"):
        class_files(tmp_path)
    for name in ("wood/1.png", "wood/2.PNG", "sand.png", ".hidden/1.png"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        ts.write_image(tmp_path / name, texture("fine", 0))
    (tmp_path / "notes.txt").touch()
    assert {name: len(images) for name, images in class_files(tmp_path).items()} == {"sand": 1, "wood": 2}
    with pytest.raises(ts.InputError, match="Cannot read the folder"):
        class_files(tmp_path / "missing")
