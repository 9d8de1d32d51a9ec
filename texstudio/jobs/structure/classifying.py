"""Training a classifier on labelled textures, and ranking its classes. See docs/methods/classification.md."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from reprlib import repr as brief
from typing import TypeVar

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.run import OnProgress, Run, start_run
from texstudio.files.atomic import AnyPath
from texstudio.files.folders import entries_of, has_image_suffix
from texstudio.jobs.structure.learning import learn, model_with_parents
from texstudio.structure.classify import KINDS
from texstudio.structure.classify.bayes import NEAREST_CAUSAL, Bayes
from texstudio.structure.classify.patterns import Patterns, describe
from texstudio.structure.model import TextureModel
from texstudio.structure.samples import greys_of, shared_region

T = TypeVar("T")

_RADIUS = 10
_SEARCH_POSITIONS = 2_500


@dataclass(frozen=True, eq=False)
class Classifier:
    """What `train_classifier` returns."""

    labels: tuple[str, ...]  # the class of each example
    scorer: Bayes | Patterns = field(repr=False)

    def rank(
        self,
        image: np.ndarray,
        *,
        seed: int = 0,
        threads: int | None = None,
        progress: OnProgress | None = None,
    ) -> list[tuple[str, float]]:
        """Rank the classes by how well each explains an image.

        Parameters
        ----------
        image
            An image. Colour is taken as grey.
        seed, threads, progress
            As for all long work.

        Returns
        -------
        list
            (name, score) for every class, the best first. A class gets the score of its best example.
        """
        run, greys = start_run(seed, threads, progress), greys_of(image)
        scores = self.scorer.scores(greys, _positions(greys, self.scorer, run), run)
        ranking: dict[str, float] = {}
        for example in np.argsort(-scores, kind="stable"):
            ranking.setdefault(self.labels[example], float(scores[example]))
        run.report(1, "Scoring")
        return list(ranking.items())


def train_classifier(
    examples: Mapping[str, np.ndarray | Sequence[np.ndarray]],
    *,
    kind: str = "learned",
    seed: int = 0,
    threads: int | None = None,
    progress: OnProgress | None = None,
) -> Classifier:
    """Learn to tell textures apart.

    Parameters
    ----------
    examples
        A dict from each class's name to an image, or to a list of images.
    kind
        "learned" and "fixed" are Bayes classifiers, on each example's best parents or on the four nearest.
        "patterns" compares local binary patterns, and is the most accurate and by far the quickest.
    seed, threads, progress
        As for all long work: see `help(texstudio)`.

    Returns
    -------
    Classifier
        Its `rank` orders the classes for an image.

    Examples
    --------
    >>> rows = np.random.default_rng(0).integers(0, 256, (48, 1), np.uint8).repeat(48, axis=1)
    >>> classifier = ts.train_classifier({"rows": rows, "columns": rows.T}, kind="fixed")
    >>> classifier.rank(rows[::-1])[0][0]
    'rows'
    """
    run = start_run(seed, threads, progress)
    if kind not in KINDS:
        raise InputError(f"kind is {kind!r}; choose from {', '.join(KINDS)}.")
    labelled = _labelled(examples)

    def of_each(train: Callable[[np.ndarray, Run], T]) -> list[T]:
        trained = []
        for index, (name, image) in enumerate(labelled):
            with _blaming(name):
                trained.append(train(image, run.part(index / len(labelled), (index + 1) / len(labelled))))
        run.report(1, "Training")
        return trained

    labels = tuple(name for name, _ in labelled)
    if kind == "patterns":
        return Classifier(labels, Patterns.of(of_each(_described)))
    return Classifier(labels, Bayes(of_each(_learned_model if kind == "learned" else _fixed_model)))


def classifier_of(models: Sequence[tuple[str, TextureModel]]) -> Classifier:
    """Not public: the Bayes classifier over named models that are learned already."""
    return Classifier(tuple(name for name, _ in models), Bayes([model for _, model in models]))


def class_files(folder: AnyPath) -> dict[str, list[Path]]:
    """Each subfolder is a class, and so is each image beside them, under its name without the suffix."""
    classes: dict[str, list[Path]] = {}
    for entry in entries_of(Path(folder)):
        name, files = (entry.name, entries_of(entry)) if entry.is_dir() else (entry.stem, [entry])
        if images := [file for file in files if has_image_suffix(file) and file.is_file()]:
            classes.setdefault(name, []).extend(images)
    if not classes:
        raise InputError(f"{folder} holds no images; give it one subfolder, or one image, for each class.")
    return classes


def _labelled(examples: object) -> list[tuple[str, np.ndarray]]:
    """Each example with its name. All are checked before the long work on the first."""
    if not (isinstance(examples, Mapping) and examples and all(isinstance(name, str) for name in examples)):
        raise InputError(f"examples is {brief(examples)}; give a dict from each class's name to its images.")
    labelled = []
    for name, given in examples.items():
        images = given if isinstance(given, list | tuple) else [given]
        if not images:
            raise InputError(f"The class {name!r} has no examples; give it at least one image.")
        for image in images:
            with _blaming(name):
                greys_of(image)
            labelled.append((name, image))
    return labelled


@contextmanager
def _blaming(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"In the class {name!r}: {error}") from error


def _learned_model(image: np.ndarray, run: Run) -> TextureModel:
    """Search on a sample of the positions, then make the density of them all, which may bear more parents."""
    radius = max(min(_RADIUS, min(image.shape[:2]) // 6), 1)  # a small example must keep some samples
    sample = shared_region(greys_of(image), radius, seed=run.seed, limit=_SEARCH_POSITIONS)
    found = learn(
        image,
        radius=radius,
        region=sample,
        seed=run.seed,
        threads=run.threads,
        progress=run.part(0, 0.8).relay,
    )
    models = [model_with_parents(image, found.parents, None, run.part(0.8, 0.9))]
    if larger := [node for node in found.tree if len(node.parents) == found.order + 1]:
        parents = min(larger, key=lambda node: node.entropy).parents
        models.append(model_with_parents(image, parents, None, run.part(0.9, 1)))
    return min(models, key=lambda model: model.entropy)


def _fixed_model(image: np.ndarray, run: Run) -> TextureModel:
    return model_with_parents(image, NEAREST_CAUSAL, None, run)


def _described(image: np.ndarray, run: Run) -> np.ndarray:
    greys = greys_of(image)
    return describe(greys, _positions(greys, Patterns, run), run)


def _positions(greys: np.ndarray, scorer: Bayes | Patterns | type[Patterns], run: Run) -> np.ndarray:
    """Flat positions at which every class can be scored, so that none wins by seeing less."""
    try:
        return np.flatnonzero(shared_region(greys, scorer.reach, seed=run.seed, limit=scorer.most_positions))
    except InputError as error:
        side = 2 * scorer.reach + 2
        raise InputError(
            f"The image is {greys.shape[1]} × {greys.shape[0]} px; "
            f"give one with a visible area of at least {side} × {side} px."
        ) from error
