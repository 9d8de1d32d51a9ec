"""Training a classifier on labelled textures, and ranking its classes for an image."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.images import as_float, check_finite, check_image, colours_of, visible
from texstudio.core.run import OnProgress, start_run
from texstudio.files.atomic import AnyPath
from texstudio.files.images import READ_SUFFIXES, read_image
from texstudio.files.pixels import LUMA
from texstudio.structure.classify import patterns
from texstudio.structure.classify.positions import inner_positions

KINDS = ("learned", "fixed", "patterns")


@dataclass(frozen=True)
class Classifier:
    names: tuple[str, ...]
    kind: str
    _scorer: patterns.Patterns = field(repr=False)

    def rank(
        self,
        image: np.ndarray,
        *,
        seed: int = 0,
        threads: int | None = None,
        progress: OnProgress | None = None,
    ) -> list[tuple[str, float]]:
        """Every class with its score, best first. Higher is better."""
        run = start_run(seed, threads, progress)
        greys = _greys(image, "image")
        positions = inner_positions(greys, self._scorer.reach, patterns.MOST_POSITIONS, run.seed, "image")
        scores = self._scorer.scores(greys, positions, run)
        return sorted(zip(self.names, scores, strict=True), key=lambda entry: -entry[1])


def train_classifier(
    examples: Mapping[str, np.ndarray | Sequence[np.ndarray]],
    *,
    kind: str = "learned",
    seed: int = 0,
    threads: int | None = None,
    progress: OnProgress | None = None,
) -> Classifier:
    """Learn to tell textures apart, from an image or a list of images for each name."""
    run = start_run(seed, threads, progress)
    if kind != "patterns":
        raise InputError(f"kind is {kind!r}; choose patterns.")

    def describe(name: str) -> np.ndarray:
        given = examples[name]
        rows = []
        for image in given if isinstance(given, list | tuple) else [given]:
            greys = _greys(image, f"The example of {name!r}")
            at = inner_positions(greys, patterns.REACH, patterns.MOST_POSITIONS, run.seed, name)
            rows.append(patterns.histograms(greys, at, start_run(0, 1, None)))
        return np.array(rows)

    return Classifier(tuple(examples), kind, patterns.Patterns(run.map(describe, examples, "training")))


def _greys(image: object, name: str) -> np.ndarray:
    pixels = check_image(image, name)
    check_finite(pixels, name)
    colours = as_float(colours_of(pixels)) * 255
    greys = colours @ LUMA if colours.shape[2] == 3 else colours[..., 0]
    return greys if (mask := visible(pixels)) is None else np.where(mask, greys, np.nan)


def read_classes(folder: AnyPath) -> dict[str, list[np.ndarray]]:
    """The images of each class in a folder."""
    return {name: [read_image(path).pixels for path in paths] for name, paths in class_files(folder).items()}


def class_files(folder: AnyPath) -> dict[str, list[Path]]:
    """Each subfolder is a class, and so is each image beside them, under its name without the suffix."""
    classes: dict[str, list[Path]] = {}
    for entry in _entries(Path(folder)):
        name, files = (entry.name, _entries(entry)) if entry.is_dir() else (entry.stem, [entry])
        if images := [file for file in files if file.suffix.lower() in READ_SUFFIXES and file.is_file()]:
            classes.setdefault(name, []).extend(images)
    if not classes:
        raise InputError(f"{folder} holds no images; give it one subfolder, or one image, for each class.")
    return classes


def _entries(folder: Path) -> list[Path]:
    try:
        return sorted(entry for entry in folder.iterdir() if not entry.name.startswith("."))
    except OSError as error:
        raise InputError(f"Cannot read the folder {folder}: {(error.strerror or '').lower()}.") from error
