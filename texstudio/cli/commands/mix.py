"""texstudio mix"""

from dataclasses import replace
from functools import partial
from itertools import compress
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from typer import Argument, Option

import texstudio as ts
from texstudio.cli.options import common as options
from texstudio.cli.options import exporting
from texstudio.cli.options import sources as source_options
from texstudio.cli.sources import (
    check_export,
    kinds_to_grow,
    read_materials,
    with_companions,
    write_result,
    write_variants,
)
from texstudio.cli.terminal import progress_bar, warn_if_slow
from texstudio.core.run import start_run
from texstudio.files.tables import read_table, scale_table
from texstudio.jobs.estimates import mix_seconds
from texstudio.jobs.tiles.variants import mixed_variants


@partial(source_options.with_source_options, several=True)
@options.with_method_options
def mix(
    sources: Annotated[list[Path], Argument(metavar="SOURCE", help="An example of each texture.")],
    table: Annotated[list[Path], Option(metavar="FILE...", help=options.TABLE_HELP)],
    output: options.Output,
    size: Annotated[
        str | None, Option(metavar="WxH", help="Scale the table to this width and height, as in 1024x768.")
    ] = None,
    tile: options.Tile = False,
    tile_only: options.TileOnly = None,
    variants: exporting.Variants = None,
    maps: options.Maps = None,
    quality: options.Quality = None,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    method: options.Method = "patch",
    direction: source_options.Direction = None,
    crop: source_options.Crops = None,
    corners: source_options.Corners = None,
    omit: source_options.Omit = None,
    preset: exporting.Preset = None,
    export_maps: exporting.Kinds = None,
    export_size: exporting.Size = None,
    normals: exporting.Normals = None,
    pack: exporting.Pack = None,
    **settings: Any,
) -> None:
    """Mix several textures, each where a table puts it.

    A setting of the sources takes one value for all, or one for each, as in --scale 50,,80.
    """
    adjustments = source_options.take_adjustments(
        settings, len(sources), crop=crop, corners=corners, omit=omit
    )
    turns = source_options.per_source("direction", direction, len(sources))
    how = exporting.build_export(preset, export_maps, export_size, normals, pack)
    chosen = options.build_method(method, settings)
    planes = read_table(table, len(sources))
    shape = planes.shape[1:] if size is None else options.parse_size(size)
    materials, endings = read_materials(sources, maps or [], adjustments)
    how = replace(how, endings=endings)
    inputs = [*sources, *maps] if maps else with_companions(sources)
    inputs += [*table, *source_options.files_among(adjustments, turns)]
    shows = [bool(plane.any()) for plane in planes]
    shows[0] |= not planes.any(axis=0).all()  # the first goes wherever the table is blank
    painted = list(compress(materials, shows))
    edges = options.parse_tile(tile or variants is not None, tile_only)
    check_export(output, materials, painted, shape, how, inputs, variants)
    directions = [source_options.read_direction(each, shape) for each in turns] if any(turns) else None
    images = [each.pixels for each in materials]
    weights = np.moveaxis(scale_table(planes, shape), 0, -1)
    warn_if_slow(mix_seconds(images, shape, chosen, threads) * (variants or 1))
    work: dict[str, Any] = {"tile": edges, "direction": directions, "method": chosen}
    if variants is None:
        with progress_bar() as progress:
            result = ts.mix(materials, weights, **work, seed=seed, threads=threads, progress=progress)
        write_result(output, result, materials, how, quality=quality)
        return
    kinds = kinds_to_grow(output, painted, how)
    with progress_bar() as progress:
        tiles = mixed_variants(
            materials, weights, variants, kinds, start_run(seed, threads, progress), **work
        )
    write_variants(output, tiles, how, edges, quality)
