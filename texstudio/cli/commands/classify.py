"""texstudio classify"""

from collections.abc import Sequence
from functools import cache, partial
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import texstudio as ts
from texstudio.cli.batch import folders
from texstudio.cli.batch.running import Batch, Work, run_many, run_one
from texstudio.cli.batch.tasks import Task, fingerprint
from texstudio.cli.options import common as options
from texstudio.cli.sources import check_not_an_input, read_pixels
from texstudio.cli.terminal import plain, progress_bar, show, warn_if_slow
from texstudio.core.errors import InputError
from texstudio.core.run import OnProgress
from texstudio.figures import check_figure_path, export_confusion, export_table
from texstudio.files.atomic import check_writable, reading
from texstudio.files.names import fitted
from texstudio.jobs.estimates import training_seconds
from texstudio.jobs.structure.classifiers import SUFFIX
from texstudio.jobs.structure.classifying import Classifier, class_files
from texstudio.structure.findings import Confusion

HEADER = "image", "rank", "class", "score"

Ranking = list[tuple[str, float]]
Row = tuple[str, int, str, float]


def classify(
    images: Annotated[
        list[Path], Argument(metavar="IMAGE", help="The textures to classify, or folders of them.")
    ],
    classes: Annotated[
        Path | None, Option(metavar="FOLDER", help="Examples: one subfolder, or one image, for each class.")
    ] = None,
    models: Annotated[
        list[Path] | None,
        Option(metavar="FILE...", help="In place of --classes: models from learn, one for each class."),
    ] = None,
    classifier: Annotated[
        Path | None, Option(metavar="FILE", help="In place of --classes: a classifier from --save.")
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
        Path | None,
        Option("--output", "-o", metavar="OUT", help="Write the table to a CSV, SVG or PDF file."),
    ] = None,
    save: Annotated[
        Path | None, Option(metavar="FILE", help=f"Keep the classifier, as NAME{SUFFIX}.")
    ] = None,
    confusion: Annotated[
        Path | None,
        Option(
            metavar="FILE", help="Write the confusion matrix. An image's true class is its folder's name."
        ),
    ] = None,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    scheduler: options.Scheduler = None,
) -> None:
    """Rank known textures by how well each explains an image."""
    if sum(map(bool, (classes, models, classifier))) != 1:
        raise InputError(
            "Give one of --classes FOLDER, --models FILE... and --classifier FILE, to name the classes."
        )
    if classifier and kind is not None:
        raise InputError(f"--kind is {kind!r}, but the classifier is trained already; leave it out.")
    if models and kind not in (None, "learned"):
        raise InputError(
            f"--kind is {kind!r}, but models are learned already; leave it out, or use --classes."
        )
    files = class_files(classes) if classes else {}
    examples = [
        *(models or []),
        *filter(None, [classifier]),
        *(path for paths in files.values() for path in paths),
    ]
    alone = len(images) == 1 and not folders.is_folder(images[0])
    tasks = [Task(path) for path in _listed(images)]
    _check_files([*images, *examples] if alone else examples, output)
    written = [path for path in (output, save, confusion) if path]
    for index, path in enumerate(written):
        check_writable(path)
        check_not_an_input(path, [*(task.source for task in tasks), *examples, *written[:index]])
    if save and save.suffix.lower() != SUFFIX:
        raise InputError(f"--save is {save}; end a classifier's name with {SUFFIX}.")
    if confusion:
        check_figure_path(confusion)
    kind = "learned" if kind is None else kind

    @cache
    def trained() -> Classifier:
        return (
            ts.load_classifier(classifier) if classifier else _train(files, models or [], kind, seed, threads)
        )

    def work() -> Work:
        return partial(_rank, trained(), seed, threads)

    def report(rankings: dict[Path, Ranking]) -> None:
        _report(rankings, top, output)
        if confusion and rankings:
            _report_confusion(rankings, trained().classes, confusion)

    if confusion:
        trained().check_knows(task.source.absolute().parent.name for task in tasks)
    if save:
        ts.save_classifier(save, trained())
    if alone:
        report({images[0]: run_one(tasks[0], work, scheduler)})
        return
    ledger = output and output.with_name(fitted(f".{output.name}", folders.LEDGER))
    recipe = kind, seed, {name: len(paths) for name, paths in files.items()}, fingerprint("", examples)
    with run_many(Batch(tasks, ledger=ledger), work, recipe, scheduler) as found:
        report({task.source: found[task] for task in tasks if task in found})


def _train(
    files: dict[str, list[Path]], models: Sequence[Path], kind: str, seed: int, threads: int | None
) -> Classifier:
    examples: dict[str, list[Any]] = {name: list(map(read_pixels, paths)) for name, paths in files.items()}
    seconds = training_seconds([each for images in examples.values() for each in images], kind, threads)
    warn_if_slow(seconds, "--kind patterns is the quickest")
    for path in models:
        examples.setdefault(path.stem, []).append(ts.load_model(path))
    with progress_bar() as progress:
        return ts.train_classifier(examples, kind=kind, seed=seed, threads=threads, progress=progress)


def _listed(images: Sequence[Path]) -> list[Path]:
    """Each file once, with the images of each folder in its place."""
    lists = (folders.sources_in(path) if folders.is_folder(path) else [path] for path in images)
    return list({path.absolute(): path for paths in lists for path in paths}.values())


def _rank(
    classifier: Classifier, seed: int, threads: int | None, task: Task, progress: OnProgress | None
) -> Ranking:
    """All the work for one image."""
    pixels = read_pixels(task.source)
    try:
        return classifier.rank(pixels, seed=seed, threads=threads, progress=progress)
    except InputError as error:
        raise InputError(f"Cannot classify {task.source}: {error}") from error


def _report(rankings: dict[Path, Ranking], top: int | None, output: Path | None) -> None:
    rows = [
        (str(image), rank, name, score)
        for image, ranking in rankings.items()
        for rank, (name, score) in enumerate(ranking[:top], 1)
    ]
    if not rows:
        return  # every image failed, so keep any older file
    if output is None:
        _show_table(rows)
    else:
        export_table(output, HEADER, rows)


def _check_files(inputs: Sequence[Path], output: Path | None) -> None:
    """Refuse now what would otherwise fail after the training."""
    for path in inputs:
        with reading(path):
            pass
    if output is not None:
        if output.suffix.lower() not in (".csv", ".svg", ".pdf"):
            raise InputError(f"The output is {output}; end its name with .csv, .svg or .pdf.")
        check_not_an_input(output, inputs)


def _report_confusion(rankings: dict[Path, Ranking], classes: Sequence[str], path: Path) -> None:
    verdicts = [(image.absolute().parent.name, ranking[0][0]) for image, ranking in rankings.items()]
    export_confusion(path, matrix := Confusion.of(classes, verdicts))
    show(f"{matrix.counts.trace()} of {matrix.counts.sum()} right: {matrix.accuracy:.1%}")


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
