"""texstudio replace"""

import dataclasses
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from typer import Argument, Option

from texstudio.cli import photos
from texstudio.cli.mattes import Feather, read_region
from texstudio.cli.options import common as options
from texstudio.cli.sources import check_outputs, read_pictures, write_result
from texstudio.cli.terminal import progress_bar, say, warn_if_slow
from texstudio.core.limits import check_source_count
from texstudio.core.run import start_run
from texstudio.files.materials import read_material
from texstudio.files.tables import read_table, scale_table
from texstudio.jobs import estimates
from texstudio.jobs.repair import matting, replacing
from texstudio.jobs.repair.matting import MOST_PIXELS
from texstudio.jobs.sources import matched
from texstudio.materials.material import Material

_REFINING = 0.5  # its share of the progress bar


@options.with_method_options
def replace(
    photo: photos.Photo,
    mask: Annotated[Path, Argument(metavar="MASK", help=photos.MASK_HELP)],
    sources: Annotated[list[Path], Argument(metavar="SOURCE", help="An example of each new texture.")],
    output: options.Output,
    table: Annotated[
        list[Path] | None, Option(metavar="FILE...", help=options.TABLE_HELP, show_default="equal shares")
    ] = None,
    invert: photos.Invert = False,
    grow: photos.Grow = 0,
    refine_edge: Annotated[
        int,
        Option(
            metavar="N", min=0, max=MOST_PIXELS, help="Find hair and fur within N pixels of the mask's edge."
        ),
    ] = 0,
    refine_band: Annotated[
        Path | None, Option(metavar="MASK", help="Find them where this mask marks, such as over whiskers.")
    ] = None,
    feather: Feather = 0,
    defringe: Annotated[
        bool | None,
        Option(
            "--defringe/--no-defringe",
            help="Take the old background's colour out of a soft edge.",
            show_default="if the edge is refined",
        ),
    ] = None,
    blur: Annotated[
        float, Option(metavar="N", min=0, max=MOST_PIXELS, help="Blur the new textures by N pixels.")
    ] = 0,
    quality: options.Quality = None,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    method: options.Method = "patch",
    **settings: Any,
) -> None:
    """Put new textures in a region of a photo, such as its background."""
    chosen = options.build_method(method, settings)
    check_source_count(len(sources))
    picture, *textures = matched([*read_pictures([photo]), *map(_read_texture, sources)])
    pixels = picture.pixels
    shape = pixels.shape[0], pixels.shape[1]
    check_outputs([output], shape, [photo, mask, *sources, *(table or []), *filter(None, [refine_band])])
    weights = np.moveaxis(scale_table(read_table(table, len(sources)), shape), 0, -1) if table else None
    region = read_region(mask, photo, pixels, invert, grow)
    photos.hint_if_mostly_hole(region > 0.5, invert)
    band = matting.band_round(region > 0.5, refine_edge)
    if refine_band is not None:
        band |= photos.read_hole(refine_band, photo, pixels)
    warn_if_slow(
        estimates.replace_seconds(pixels, region > 0, [each.pixels for each in textures], chosen, threads)
    )
    with progress_bar() as progress:
        if refines := bool(band.any()):
            run = start_run(seed, threads, progress)
            region = matting.refine_edge(
                pixels, region, band, threads=threads, progress=run.part(0, _REFINING).relay
            )
            progress = run.part(_REFINING, 1).relay
        result = replacing.replace(
            pixels,
            matting.feather(region, feather),
            textures,
            weights,
            blur=blur,
            defringe=refines if defringe is None else defringe,
            method=chosen,
            seed=seed,
            threads=threads,
            progress=progress,
        )
    # The textures' heights decide how they mix, but a photo has no use for their maps.
    write_result(output, dataclasses.replace(result, materials=()), [picture], quality=quality)


def _read_texture(path: Path) -> Material:
    texture = read_material(path)
    for note in texture.notes:
        say(f"{path}: {note}")
    return texture
