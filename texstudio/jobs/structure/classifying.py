"""Training a classifier on labelled textures, and ranking its classes. See docs/methods/classification.md."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from numbers import Integral
from pathlib import Path
from reprlib import repr as brief
from typing import Any, TypeVar

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.images import check_image, visible
from texstudio.core.limits import MAX_SOURCES
from texstudio.core.run import OnProgress, Run, start_run
from texstudio.files.atomic import AnyPath
from texstudio.files.folders import entries_of, has_image_suffix
from texstudio.jobs.structure.learning import Texture, model_with_parents, search
from texstudio.structure import segmenting
from texstudio.structure.classify import KINDS
from texstudio.structure.classify.bayes import NEAREST_CAUSAL, Bayes
from texstudio.structure.classify.patterns import Patterns, describe
from texstudio.structure.findings import Confusion, LabelMap
from texstudio.structure.model import TextureModel
from texstudio.structure.samples import greys_of, has_colour, image_of, planes_of, shared_region

T = TypeVar("T")
Example = np.ndarray | TextureModel

_RADIUS = 10
_SEARCH_POSITIONS = 2_500
_KEPT_SIDE = 512  # of an example


@dataclass(frozen=True, eq=False)
class Classifier:
    """What `train_classifier` returns.

    Attributes
    ----------
    classes
        The names, in the order in which they were given.
    kind
        As it was given to `train_classifier`.
    """

    labels: tuple[str, ...]  # the class of each example
    kind: str
    scorer: Bayes | Patterns = field(repr=False)
    examples: tuple[np.ndarray, ...] = field(repr=False)  # the middle of each, which `segment` learns from

    @property
    def classes(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.labels))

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
            An image. Colour is taken as grey, unless every example was a model in colour.
        seed, threads, progress
            As for all long work.

        Returns
        -------
        list
            (name, score) for every class, the best first. A class gets the score of its best example.
        """
        run, planes = start_run(seed, threads, progress), planes_of(image, self.scorer.colour)
        scores = self.scorer.scores(planes, _positions(planes[0], self.scorer, run), run)
        ranking: dict[str, float] = {}
        for example in np.argsort(-scores, kind="stable"):
            ranking.setdefault(self.labels[example], float(scores[example]))
        run.report(1, "Scoring")
        return list(ranking.items())

    def segment(
        self, image: np.ndarray, *, threads: int | None = None, progress: OnProgress | None = None
    ) -> np.ndarray:
        """Say which class each pixel of an image shows. All kinds of classifier do this alike.

        Parameters
        ----------
        image
            An image, at the scale of the examples. Colour counts if it and all the examples have some.
        threads, progress
            As for all long work.

        Returns
        -------
        ndarray
            (rows, columns) indices into `classes`.

        Examples
        --------
        >>> rows = np.random.default_rng(0).integers(0, 256, (64, 1), np.uint8).repeat(64, axis=1)
        >>> classifier = ts.train_classifier({"rows": rows, "columns": rows.T}, kind="patterns")
        >>> classifier.segment(np.hstack([rows.T, rows]))[32, [20, 100]].tolist()
        [1, 0]
        """
        run, image = start_run(0, threads, progress), check_image(image, "image")
        colour, classes = all(map(has_colour, (image, *self.examples))), defaultdict(list)
        for name, example in zip(self.labels, self.examples, strict=True):
            classes[name].append(planes_of(example, colour))
        labels = segmenting.segment(planes_of(image, colour), list(classes.values()), run)
        run.report(1, "Segmenting")
        return LabelMap.of(labels, self.classes)

    def confusion(
        self,
        tests: Mapping[str, np.ndarray | Sequence[np.ndarray]],
        *,
        seed: int = 0,
        threads: int | None = None,
        progress: OnProgress | None = None,
    ) -> Confusion:
        """Count which class comes first for images whose class is known.

        Parameters
        ----------
        tests
            A dict from the names of some classes to their images, which should not be the examples.
        seed, threads, progress
            As for all long work.

        Returns
        -------
        Confusion
            The confusion matrix.

        Examples
        --------
        >>> rows = np.random.default_rng(0).integers(0, 256, (48, 1), np.uint8).repeat(48, axis=1)
        >>> classifier = ts.train_classifier({"rows": rows, "columns": rows.T}, kind="fixed")
        >>> classifier.confusion({"rows": [rows[::-1], rows.T]}).counts.tolist()
        [[1, 1], [0, 0]]
        """
        run, labelled = start_run(seed, threads, progress), _labelled(tests, "tests")
        self.check_knows(tests)

        def first(image: np.ndarray, part: Run) -> str:
            return self.rank(image, seed=seed, threads=threads, progress=part.relay)[0][0]

        names = [name for name, _ in labelled]
        return Confusion.of(self.classes, list(zip(names, _of_each(first, labelled, run), strict=True)))

    def check_knows(self, names: Iterable[str]) -> None:
        """Not public."""
        if unknown := [name for name in names if name not in self.labels]:
            raise InputError(
                f"There is no class {unknown[0]!r}; the classes are {brief(list(self.classes))}."
            )


def train_classifier(
    examples: Mapping[str, Example | Sequence[Example]],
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
        A dict from each class's name to an image, or to a list of images. For "learned", a model may
        stand in for an image.
    kind
        "learned" and "fixed" are Bayes classifiers, on each example's best parents or on the four nearest.
        "patterns" compares local binary patterns, and is the most accurate and by far the quickest.
    seed, threads, progress
        As for all long work: see `help(texstudio)`.

    Returns
    -------
    Classifier
        Its `rank` orders the classes for an image, and its `segment` labels each pixel.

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
    labelled = _labelled(examples, "examples", takes_models=kind == "learned")
    scorer: Bayes | Patterns
    if kind == "patterns":
        scorer = Patterns.of(_of_each(_described, labelled, run))
    else:
        scorer = Bayes(_of_each(_learned_model if kind == "learned" else _fixed_model, labelled, run))
    names, given = zip(*labelled, strict=True)
    return Classifier(names, kind, scorer, tuple(map(_middle, given)))


def split(
    image: np.ndarray,
    count: int,
    *,
    seed: int = 0,
    threads: int | None = None,
    progress: OnProgress | None = None,
) -> np.ndarray:
    """Divide a picture into regions of like texture and colour, with no examples.

    Parameters
    ----------
    image
        An image. One of more than a megapixel is judged at that size.
    count
        How many textures it shows, up to 32.
    seed, threads, progress
        As for all long work: see `help(texstudio)`.

    Returns
    -------
    ndarray
        (rows, columns) indices from 0, the largest region's. A picture that has too little to tell apart
        gets fewer than `count`.

    Examples
    --------
    >>> rows = np.random.default_rng(0).integers(0, 256, (64, 1), np.uint8).repeat(64, axis=1)
    >>> ts.split(np.hstack([rows, rows, rows.T]), 2)[32, [20, 100, 170]].tolist()
    [0, 0, 1]
    """
    run, image = start_run(seed, threads, progress), check_image(image, "image")
    if not (isinstance(count, Integral) and 1 <= count <= MAX_SOURCES):
        raise InputError(f"count is {count!r}; give a whole number from 1 to {MAX_SOURCES}.")
    planes = planes_of(image, has_colour(image))
    labels = segmenting.split(planes, int(count), run)
    areas = np.bincount(labels[np.isfinite(planes[0])], minlength=count)
    ranks = np.argsort(np.argsort(-areas, kind="stable")).astype(np.int32)
    run.report(1, "Splitting")
    return LabelMap.of(ranks[labels], ())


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


def _labelled(examples: object, title: str, takes_models: bool = False) -> list[tuple[str, Any]]:
    """Each example with its name. All are checked before the long work on the first."""
    if not (isinstance(examples, Mapping) and examples and all(isinstance(name, str) for name in examples)):
        raise InputError(f"{title} is {brief(examples)}; give a dict from each class's name to its images.")
    labelled = []
    for name, given in examples.items():
        images = given if isinstance(given, list | tuple) else [given]
        if not images:
            raise InputError(f"The class {name!r} has no {title}; give it at least one image.")
        for image in images:
            if not (takes_models and isinstance(image, TextureModel)):
                with _blaming(name):
                    greys_of(image := check_image(image, "image"))
            labelled.append((name, image))
    return labelled


def _of_each(work: Callable[[Any, Run], T], labelled: Sequence[tuple[str, Any]], run: Run) -> list[T]:
    done = []
    for index, (name, example) in enumerate(labelled):
        with _blaming(name):
            done.append(work(example, run.part(index / len(labelled), (index + 1) / len(labelled))))
    run.report(1, "Finishing")
    return done


def _middle(example: Example) -> np.ndarray:
    """The middle of what is visible."""
    image = image_of(example.planes, example.depth) if isinstance(example, TextureModel) else example
    seen = visible(image)
    middle = np.divide(image.shape[:2], 2) if seen is None else np.argwhere(seen)[seen.sum() // 2]
    corner = np.minimum(middle - _KEPT_SIDE // 2, np.subtract(image.shape[:2], _KEPT_SIDE))
    top, left = corner.clip(0).astype(int)
    return image[top : top + _KEPT_SIDE, left : left + _KEPT_SIDE].copy()


@contextmanager
def _blaming(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"In the class {name!r}: {error}") from error


def _learned_model(example: Example, run: Run) -> TextureModel:
    """Search on a sample of the positions, then make the density of them all, which may bear more parents."""
    if isinstance(example, TextureModel):
        return example
    texture = Texture.of(example)
    radius = max(min(_RADIUS, min(example.shape[:2]) // 6), 1)  # a small example must keep some samples
    sample = shared_region(texture.planes[0], radius, seed=run.seed, limit=_SEARCH_POSITIONS)
    found = search(texture, radius, 0.0, sample, run.part(0, 0.8), holds_out=False)
    models = [model_with_parents(texture, found.parents, None, run.part(0.8, 0.9), holds_out=False)]
    if larger := [node for node in found.tree if len(node.parents) == found.order + 1]:
        parents = min(larger, key=lambda node: node.entropy).parents
        models.append(model_with_parents(texture, parents, None, run.part(0.9, 1), holds_out=False))
    return min(models, key=lambda model: model.entropy)


def _fixed_model(image: np.ndarray, run: Run) -> TextureModel:
    return model_with_parents(Texture.of(image), NEAREST_CAUSAL, None, run, holds_out=False)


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
