"""texstudio tiles"""

import inspect
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import texstudio as ts
from texstudio.cli.options import common as options
from texstudio.cli.options import sources as source_options
from texstudio.cli.sources import check_not_an_input, read_materials, with_companions
from texstudio.cli.terminal import progress_bar, say
from texstudio.files.tile_sets import paths_for
from texstudio.jobs.tiles.terrains import SPAN, VARIANTS
from texstudio.materials.maps import kinds_among, stand_in_notes


def _with_source_options(command: options.Command) -> options.Command:
    """There are no methods here, whose options would have taken the place of `**settings`."""
    signature = inspect.signature(command)
    command.__signature__ = signature.replace(parameters=list(signature.parameters.values())[:-1])  # type: ignore[attr-defined]
    return source_options.with_source_options(command, several=True)


@_with_source_options
def tiles(
    sources: Annotated[
        list[Path], Argument(metavar="SOURCE", help="An example of each terrain, up to four.")
    ],
    output: Annotated[
        Path, Option("--output", "-o", metavar="OUT", help="A .tsx file for Tiled, or a .tres for Godot 4.")
    ],
    size: Annotated[str, Option(metavar="WxH", help="The width and height of one tile.")] = "128x128",
    variants: Annotated[int, Option(metavar="N", help="How many tiles for each set of corners.")] = VARIANTS,
    span: Annotated[
        float | None,
        Option(
            metavar="N",
            help="Scale down any source that would span more tiles than this.",
            show_default=f"{SPAN:g}, unless --scale is given",
        ),
    ] = None,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    crop: source_options.Crops = None,
    corners: source_options.Corners = None,
    omit: source_options.Omit = None,
    **settings: Any,
) -> None:
    """Grow a terrain set, ready for the terrain brush of Tiled or Godot.

    A setting of the sources takes one value for all, or one for each, as in --scale 50,,80.
    """
    adjustments = source_options.take_adjustments(
        settings, len(sources), crop=crop, corners=corners, omit=omit
    )
    shape = options.parse_size(size)
    materials, _ = read_materials(sources, [], adjustments, keeps_names=True)
    inputs = [*with_companions(sources), *source_options.files_among(adjustments, [])]
    for path in (paths := paths_for(output, kinds_among(materials))):
        check_not_an_input(path, inputs)
    if span is None and not any("scale" in each for each in adjustments):
        span = SPAN
    with progress_bar() as progress:
        made = ts.make_tiles(
            materials, shape, variants=variants, span=span, seed=seed, threads=threads, progress=progress
        )
    for note in (*ts.write_tiles(output, made), *stand_in_notes(materials)):
        say(f"{output}: {note}")
    say(f"Wrote {len(made.corners)} tiles: {', '.join(path.name for path in paths)}.")
