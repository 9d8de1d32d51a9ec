"""texstudio learn"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import texstudio as ts
from texstudio.cli.options import common as options
from texstudio.cli.sources import check_not_an_input, read_pixels
from texstudio.cli.terminal import progress_bar, show, warn_if_slow
from texstudio.core.errors import InputError
from texstudio.core.run import Run, start_run
from texstudio.document.structure.syntheses import learned_contexts
from texstudio.figures import SUFFIXES, check_figure_path, export_contexts, export_map, export_tree
from texstudio.files.atomic import all_or_none, check_writable
from texstudio.jobs.estimates import learn_seconds
from texstudio.jobs.structure.learning import Texture, search
from texstudio.jobs.structure.models import SUFFIX
from texstudio.structure.contexts import USUAL_SIZE
from texstudio.structure.estimators import PAPER, bandwidths_in_words
from texstudio.structure.maps import map_given
from texstudio.structure.model import TextureModel
from texstudio.structure.offsets import check_angle, check_radius
from texstudio.structure.periods import fitting_scale

_FIGURES = "map1", "map2", "tree", "contexts"


def learn(
    source: Annotated[Path, Argument(metavar="SOURCE", help="An example of the texture.")],
    output: Annotated[
        Path, Option("--output", "-o", metavar="OUT", help=f"The model to write, as NAME{SUFFIX}.")
    ],
    radius: Annotated[int, Option(metavar="N", help="How far away a parent may be, in pixels.")] = 20,
    half_plane: Annotated[
        float, Option(metavar="DEGREES", help="Where parents may lie: 0 is above the pixel, 90 to its left.")
    ] = 0,
    estimator: Annotated[
        str, Option(metavar="NAME", help="paper for its Eq. 2, or linear for ours, which predicts better.")
    ] = PAPER,
    margin: Annotated[
        int, Option(metavar="N", help="Judge each pixel without the samples this near it. Try 2.")
    ] = 0,
    colour: Annotated[bool, Option("--colour", help="Measure hue too, and not only brightness.")] = False,
    figures: Annotated[
        str,
        Option(metavar="FORMATS", help="For the figures: png, svg, pdf, csv, several as png,csv, or none."),
    ] = "png",
    seed: options.Seed = 0,
    threads: options.Threads = None,
) -> None:
    """Learn which pixels of a texture predict which: a model, its entropy maps, tree and contexts."""
    suffixes = _parse_formats(figures)
    if output.suffix.lower() != SUFFIX:
        raise InputError(f"The output is {output}; end a model's name with {SUFFIX}.")
    figure_sets = [
        [output.with_name(f"{output.stem}-{name}{each}") for name in _FIGURES] for each in suffixes
    ]
    check_writable(output)
    for path in (output, *(path for paths in figure_sets for path in paths)):
        check_not_an_input(path, [source])
        if path != output:
            check_figure_path(path)

    image = read_pixels(source)
    texture = Texture.of(image, estimator, margin, colour)
    seconds = len(texture.planes) * learn_seconds(image.shape, radius, bool(suffixes), estimator, threads)
    warn_if_slow(seconds, "a smaller --radius, or --figures none, is much faster")
    with progress_bar() as progress:
        run, searched = start_run(seed, threads, progress), 0.5 if suffixes else 1
        model = search(texture, check_radius(radius), check_angle(half_plane), None, run.part(0, searched))
        _write(output, figure_sets, texture, model, run.part(searched, 1))

    show(f"parents    {' '.join(map(str, model.parents)) or 'none'}")
    show(f"entropy    {model.entropy:.3f} bits, from {model.tree[0].entropy:.3f} with no parents")
    show(f"held out   {model.held_out:.3f} bits, from {model.tree[0].held_out:.3f}")
    show(f"bandwidth  {bandwidths_in_words(estimator, model.bandwidth, model.order)} greys")
    if (period := model.period) and period > radius:
        scale = fitting_scale(period, radius)
        show(f"period     {period} px, beyond the radius: scale the source to {scale:.0%} to bring it within")
    for note in model.notes:
        show(f"warning    {note}")


def _write(
    output: Path, figure_sets: list[list[Path]], texture: Texture, model: TextureModel, run: Run
) -> None:
    """The model and its figures are written together, or not at all."""
    if figure_sets:
        radius, (best,) = model.radius, model.context(1)
        second_order = map_given(texture.sampled(texture.shared(radius, None, run)), radius, (best,), run)
        contexts = learned_contexts(model, USUAL_SIZE, run.part(1, 1))
        with_best = second_order[radius + best[0], radius + best[1]]
    with all_or_none():
        for first, second, tree, offsets in figure_sets:
            export_map(first, model.entropy_map, model.tree[0].entropy, (), model.half_plane)
            export_map(second, second_order, with_best, [best], model.half_plane)
            export_tree(tree, model.tree)
            export_contexts(offsets, contexts)
        ts.save_model(output, model)


def _parse_formats(text: str) -> list[str]:
    suffixes = [] if text == "none" else [f".{each}" for each in dict.fromkeys(text.split(","))]
    if not set(suffixes) <= set(SUFFIXES):
        raise InputError(f"--figures is {text!r}; give png, svg, pdf or csv, several as in png,csv, or none.")
    return suffixes
