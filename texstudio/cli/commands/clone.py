"""texstudio clone"""

import re
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from texstudio.cli import photos
from texstudio.cli.mattes import Feather, read_region
from texstudio.cli.options import common as options
from texstudio.cli.sources import check_outputs
from texstudio.core.errors import InputError
from texstudio.jobs.repair import cloning, matting


def clone(
    photo: photos.Photo,
    mask: Annotated[Path, Argument(metavar="MASK", help=photos.MASK_HELP)],
    output: options.Output,
    offset: Annotated[
        str,
        Option(
            metavar="RIGHT,DOWN", help="How far from the mask to copy from, in pixels: 0,-20 is above it."
        ),
    ],
    heal: Annotated[
        bool, Option("--heal/--no-heal", help="Give the copy the tone of its new surroundings.")
    ] = True,
    mirror: Annotated[bool, Option("--mirror", help="Flip the copy from left to right.")] = False,
    rotation: Annotated[
        float, Option(metavar="DEGREES", min=-180, max=180, help="Turn the copy clockwise.")
    ] = 0,
    opacity: Annotated[
        int, Option(metavar="N", min=0, max=100, help="How many per cent of the copy show.")
    ] = 100,
    tile: Annotated[bool, Option("--tile", help="Take opposite edges to touch.")] = False,
    tile_only: options.TileOnly = None,
    invert: photos.Invert = False,
    grow: photos.Grow = 0,
    feather: Feather = 0,
    quality: options.Quality = None,
) -> None:
    """Cover a part of a photo with a copy of another part."""
    away, edges = _parse_offset(offset), options.parse_tile(tile, tile_only)
    picture = photos.read_photo(photo)
    pixels = picture.pixels
    check_outputs([output], (pixels.shape[0], pixels.shape[1]), [photo, mask])
    region = matting.feather(read_region(mask, photo, pixels, invert, grow), feather)
    region = region * (opacity / 100)
    result = cloning.clone(pixels, region, away, heal=heal, mirror=mirror, rotation=rotation, tile=edges)
    photos.write_photo(output, result.image, photo, picture, quality)


def _parse_offset(text: str) -> tuple[int, int]:
    """The command line gives x first, and the library rows first."""
    if (match := re.fullmatch(r"([-+]?\d{1,9}), ?([-+]?\d{1,9})", text)) is None:
        raise InputError(f"--offset is {text!r}; give pixels to the right and down, as in 35,-20.")
    return int(match[2]), int(match[1])
