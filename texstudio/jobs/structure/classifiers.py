"""Classifiers in files of their own. See docs/methods/classification.md."""

from collections.abc import Mapping
from dataclasses import asdict, fields
from typing import Any

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.images import check_image
from texstudio.files.archive import read_archive, write_archive
from texstudio.files.atomic import AnyPath
from texstudio.jobs.structure.classifying import Classifier
from texstudio.jobs.structure.models import pack_model, unpack_model
from texstudio.structure.classify import KINDS
from texstudio.structure.classify.bayes import Bayes
from texstudio.structure.classify.patterns import Patterns
from texstudio.structure.samples import greys_of

SUFFIX = ".tsclassifier"
KIND = "classifier"
VERSION = 1


def save_classifier(path: AnyPath, classifier: Classifier) -> None:
    """Write a classifier to a file. A failure leaves any older file whole.

    Parameters
    ----------
    path
        The file, whose name usually ends with .tsclassifier.
    classifier
        What `train_classifier` returned. The file holds pixels of its examples.

    Examples
    --------
    >>> noise = np.random.default_rng(0).integers(0, 256, (24, 24), np.uint8)
    >>> ts.save_classifier("a.tsclassifier", ts.train_classifier({"noise": noise}, kind="patterns"))
    """
    if not isinstance(classifier, Classifier):
        raise InputError(
            f"classifier is a {type(classifier).__name__}; give what train_classifier() returned."
        )
    entry: dict[str, Any] = {"kind": classifier.kind, "labels": classifier.labels, "models": []}
    arrays = {f"examples/{index}": each for index, each in enumerate(classifier.examples)}
    if isinstance(classifier.scorer, Patterns):
        arrays |= {f"patterns/{name}": array for name, array in asdict(classifier.scorer).items()}
    else:
        for index, model in enumerate(classifier.scorer.models):
            packed, more = pack_model(model, f"models/{index}/")
            entry["models"].append(packed)
            arrays |= more
    write_archive(path, KIND, VERSION, entry, arrays)


def load_classifier(path: AnyPath) -> Classifier:
    """Read a classifier that `save_classifier` wrote.

    Parameters
    ----------
    path
        The file.

    Returns
    -------
    Classifier
        It ranks and segments as the one that was saved.

    Examples
    --------
    >>> noise = np.random.default_rng(0).integers(0, 256, (24, 24), np.uint8)
    >>> ts.save_classifier("a.tsclassifier", ts.train_classifier({"noise": noise}, kind="patterns"))
    >>> ts.load_classifier("a.tsclassifier").classes
    ('noise',)
    """
    _, entry, arrays = read_archive(path, KIND, VERSION)
    try:
        return _unpacked(entry, arrays)
    except (KeyError, IndexError, TypeError, ValueError) as error:
        raise InputError(f"{path} is damaged; open another copy.") from error


def _unpacked(entry: Any, arrays: Mapping[str, np.ndarray]) -> Classifier:
    labels, kind = entry["labels"], entry["kind"]
    if not (kind in KINDS and isinstance(labels, list) and {type(each) for each in labels} == {str}):
        raise ValueError("not a valid classifier")
    examples = tuple(check_image(arrays[f"examples/{index}"], "an example") for index in range(len(labels)))
    for each in examples:
        greys_of(each)
    scorer: Bayes | Patterns
    if kind == "patterns":
        scorer = Patterns(*(arrays[f"patterns/{each.name}"] for each in fields(Patterns)))
        scorer.check(len(labels))
    else:
        entries = entry["models"]
        scorer = Bayes([unpack_model(entries[at], arrays, f"models/{at}/") for at in range(len(labels))])
    return Classifier(tuple(labels), kind, scorer, examples)
