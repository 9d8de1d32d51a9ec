from pathlib import Path

import numpy as np
import pytest

import texstudio as ts
from tests.textures import blobs
from texstudio.files.archive import read_archive, write_archive

VERSION_1 = Path(__file__).with_name("version-1.tsclassifier")
EXAMPLES = {"fine": blobs((24, 24), size=0.6), "coarse": blobs((24, 24), size=2)}
FINE, COARSE = blobs((40, 40), 1, size=0.6), blobs((40, 40), 1, size=2)


@pytest.mark.parametrize("kind", ["patterns", "fixed", "learned"])
def test_a_classifier_comes_back_the_same(tmp_path, kind):
    classifier = ts.train_classifier(EXAMPLES, kind=kind)
    ts.save_classifier(tmp_path / "a.tsclassifier", classifier)
    loaded, both = ts.load_classifier(tmp_path / "a.tsclassifier"), np.hstack([FINE, COARSE])
    assert (loaded.kind, loaded.rank(FINE)) == (kind, classifier.rank(FINE))
    np.testing.assert_array_equal(loaded.segment(both), classifier.segment(both))


def test_version_1_still_opens_and_gives_a_confusion_matrix():
    confusion = ts.load_classifier(VERSION_1).confusion({"coarse": [COARSE, FINE, FINE], "fine": FINE})
    assert confusion.classes == ("fine", "coarse") and confusion.accuracy == 0.5
    assert np.asarray(confusion).tolist() == [[1, 0], [2, 1]]
    with pytest.raises(ts.InputError, match="no class 'rough'"):
        ts.load_classifier(VERSION_1).confusion({"rough": FINE})


def test_models_can_stand_in_for_examples():
    classifier = ts.train_classifier({name: ts.learn(each, radius=1) for name, each in EXAMPLES.items()})
    assert classifier.rank(COARSE)[0][0] == "coarse"
    np.testing.assert_array_equal(classifier.examples[0], EXAMPLES["fine"])


@pytest.mark.parametrize(
    "damage",
    [
        lambda entry, arrays: entry.update(kind="fixed"),
        lambda entry, arrays: entry.update(kind="magic"),
        lambda entry, arrays: entry.update(labels=["one"]),
        lambda entry, arrays: entry.update(labels=[1, 2]),
        lambda entry, arrays: entry.update(labels=[]),
        lambda entry, arrays: arrays.pop("examples/1"),
        lambda entry, arrays: arrays.update({"examples/0": np.full((9, 9), np.nan)}),
        lambda entry, arrays: arrays.update({"patterns/discounts": np.zeros(1)}),
    ],
)
def test_contents_that_make_no_classifier(tmp_path, damage):
    _, entry, arrays = read_archive(VERSION_1, "classifier", 1)
    damage(entry, arrays)
    write_archive(tmp_path / "a.tsclassifier", "classifier", 1, entry, arrays)
    with pytest.raises(ts.InputError, match=r"a\.tsclassifier is damaged"):
        ts.load_classifier(tmp_path / "a.tsclassifier")
