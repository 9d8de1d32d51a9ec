"""texstudio learn"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import texstudio as ts
from texstudio.cli.options import common as options
from texstudio.cli.sources import check_not_an_input, read_pixels
from texstudio.cli.terminal import progress_bar, show, warn_if_slow
from texstudio.core.errors import InputError
from texstudio.core.run import OnProgress, start_run
from texstudio.document.structure.syntheses import learned_contexts
from texstudio.figures import SUFFIXES, export_contexts, export_map, export_tree
from texstudio.files.atomic import all_or_none, check_writable
from texstudio.jobs.estimates import learn_seconds
from texstudio.structure.contexts import USUAL_SIZE
from texstudio.structure.estimators import PAPER, bandwidths_in_words, check_estimator
from texstudio.structure.model import TextureModel
from texstudio.structure.periods import fitting_scale, period_of

MODEL_SUFFIX = ".tsmodel"


def learn(
    source: Annotated[Path, Argument(metavar="SOURCE", help="An example of the texture.")],
    output: Annotated[
        Path, Option("--output", "-o", metavar="OUT", help=f"The model to write, as NAME{MODEL_SUFFIX}.")
    ],
    radius: Annotated[int, Option(metavar="N", help="How far away a parent may be, in pixels.")] = 20,
    half_plane: Annotated[
        float, Option(metavar="DEGREES", help="Where parents may lie: 0 is above the pixel, 90 to its left.")
    ] = 0,
    estimator: Annotated[
        str, Option(metavar="NAME", help="paper for its Eq. 2, or linear for ours, which predicts better.")
    ] = PAPER,
    figures: Annotated[
        str,
        Option(metavar="FORMATS", help="For the figures: png, svg, csv, several as png,csv, or none."),
    ] = "png",
    seed: options.Seed = 0,
    threads: options.Threads = None,
) -> None:
    """Learn which pixels of a texture predict which: a model, its entropy maps, tree and contexts."""
    suffixes = _parse_formats(figures)
    with progress_bar() as progress:
        model = learn_file(
            source, output, suffixes, radius, half_plane, check_estimator(estimator), seed, threads, progress
        )
    show(f"parents    {' '.join(map(str, model.parents)) or 'none'}")
    show(f"entropy    {model.entropy:.3f} bits, from {model.tree[0].entropy:.3f} with no parents")
    show(f"bandwidth  {bandwidths_in_words(estimator, model.bandwidth, model.order)} greys")
    period = period_of(model.greys)
    if period is not None and period > radius:
        scale = fitting_scale(period, radius)
        show(f"period     {period} px, beyond the radius: scale the source to {scale:.0%} to bring it within")


def learn_file(
    source: Path,
    output: Path,
    suffixes: list[str],
    radius: int,
    half_plane: float,
    estimator: str,
    seed: int,
    threads: int | None,
    progress: OnProgress | None,
) -> TextureModel:
    """All the work for one file. The model and its figures are written together, or not at all."""
    if output.suffix.lower() != MODEL_SUFFIX:
        raise InputError(f"The output is {output}; end a model's name with {MODEL_SUFFIX}.")
    figures = [
        [output.with_name(f"{output.stem}-{name}{suffix}") for name in ("map1", "map2", "tree", "contexts")]
        for suffix in suffixes
    ]
    for path in (output, *(path for paths in figures for path in paths)):
        check_writable(path)
        check_not_an_input(path, [source])

    image = read_pixels(source)
    seconds = learn_seconds(image.shape, radius, bool(figures), estimator, threads)
    warn_if_slow(seconds, "a smaller --radius, or --figures none, is much faster")
    run, searched = start_run(seed, threads, progress), 0.5 if figures else 1
    model = ts.learn(
        image,
        radius=radius,
        half_plane=half_plane,
        estimator=estimator,
        seed=seed,
        threads=threads,
        progress=run.part(0, searched).relay,
    )
    if figures:
        given = list(model.context(1))
        second_order = ts.entropy_map(
            image,
            radius=radius,
            given=given,
            estimator=estimator,
            seed=seed,
            threads=threads,
            progress=run.part(searched, 1).relay,
        )
        contexts = learned_contexts(model, min(USUAL_SIZE, len(model.gains)), run.part(1, 1))
        with_given = second_order[radius + given[0][0], radius + given[0][1]]
    with all_or_none():
        for first, second, tree, offsets in figures:
            export_map(first, model.entropy_map, model.tree[0].entropy, (), model.half_plane)
            export_map(second, second_order, with_given, given, model.half_plane)
            export_tree(tree, model.tree)
            export_contexts(offsets, contexts)
        ts.save_model(output, model)
    return model


def _parse_formats(text: str) -> list[str]:
    suffixes = [] if text == "none" else [f".{each}" for each in dict.fromkeys(text.split(","))]
    if not set(suffixes) <= set(SUFFIXES):
        raise InputError(f"--figures is {text!r}; give png, svg or csv, several as in png,csv, or none.")
    return suffixes
