"""texstudio classify"""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

import texstudio as ts
from texstudio.cli import options
from texstudio.cli.layers import check_not_an_input, read_pixels
from texstudio.cli.terminal import plain, progress_bar, show
from texstudio.core.errors import InputError
from texstudio.core.run import OnProgress
from texstudio.files.atomic import check_writable, reading
from texstudio.files.spreadsheets import write_csv

if TYPE_CHECKING:
    from texstudio.jobs.classifying import Classifier

HEADER = "image", "rank", "class", "score"

Row = tuple[str, int, str, float]


def classify(
    images: Annotated[list[Path], Argument(metavar="IMAGE", help="The textures to classify.")],
    classes: Annotated[
        Path | None, Option(metavar="FOLDER", help="Examples: one subfolder, or one image, for each class.")
    ] = None,
    models: Annotated[
        list[Path] | None,
        Option(metavar="FILE...", help="In place of --classes: models from learn, one for each class."),
    ] = None,
    kind: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="For --classes: learned, fixed, or patterns, the quickest.",
            show_default="learned",
        ),
    ] = None,
    top: Annotated[
        int | None, Option(metavar="N", min=1, help="Classes to list for each image.", show_default="all")
    ] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="OUT", help="Write a CSV file in place of the table.")
    ] = None,
    seed: options.Seed = 0,
    threads: options.Threads = None,
) -> None:
    """Rank known textures by how well each explains an image."""
    from texstudio.jobs.classifying import class_files, classifier_of  # loads numba, unlike --help

    if (classes is None) == (not models):
        raise InputError("Give one of --classes FOLDER and --models FILE..., to say what the classes are.")
    if models and kind not in (None, "learned"):
        raise InputError(
            f"--kind is {kind!r}, but models are learned already; leave it out, or use --classes."
        )
    files = class_files(classes) if classes else {}
    _check_files([*images, *(models or []), *(path for paths in files.values() for path in paths)], output)

    if models:
        classifier = classifier_of([(path.stem, ts.load_model(path)) for path in models])
    else:
        examples = {name: [read_pixels(path) for path in paths] for name, paths in files.items()}
        with progress_bar() as progress:
            classifier = ts.train_classifier(
                examples,
                kind="learned" if kind is None else kind,
                seed=seed,
                threads=threads,
                progress=progress,
            )
    rows: list[Row] = []
    for image in images:
        with progress_bar() as progress:
            rows += classify_file(image, classifier, seed, threads, progress)[:top]
    if output is None:
        _show_table(rows)
    else:
        write_csv(output, HEADER, rows)


def classify_file(
    image: Path, classifier: "Classifier", seed: int, threads: int | None, progress: OnProgress | None
) -> list[Row]:
    """All the work for one file: a row for each class, best first."""
    pixels = read_pixels(image)
    try:
        ranking = classifier.rank(pixels, seed=seed, threads=threads, progress=progress)
    except InputError as error:
        raise InputError(f"Cannot classify {image}: {error}") from error
    return [(str(image), rank, name, score) for rank, (name, score) in enumerate(ranking, 1)]


def _check_files(inputs: Sequence[Path], output: Path | None) -> None:
    """Refuse now what would otherwise fail after the training."""
    for path in inputs:
        with reading(path):
            pass
    if output is not None:
        if output.suffix.lower() != ".csv":
            raise InputError(f"The output is {output}; end its name with .csv.")
        check_writable(output)
        check_not_an_input(output, inputs)


def _show_table(rows: Sequence[Row]) -> None:
    lines = [
        HEADER,
        *((plain(image), str(rank), plain(name), f"{score:.3f}") for image, rank, name, score in rows),
    ]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        show(
            "  ".join(f"{cell:{side}{width}}" for cell, side, width in zip(line, "<><>", widths, strict=True))
        )
