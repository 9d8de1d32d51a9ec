"""texstudio fill"""

import re
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from typer import Argument, Option

from texstudio.cli import options, photos
from texstudio.cli.layers import check_outputs, read_layer, write_layers
from texstudio.cli.terminal import progress_bar, warn_if_slow
from texstudio.core.errors import InputError
from texstudio.core.images import visible
from texstudio.files.masks import mask_from_alpha, read_mask


@options.with_method_options
def fill(
    photo: photos.Photo,
    output: options.Output,
    mask: Annotated[Path | None, Argument(metavar="MASK", help=photos.MASK_HELP)] = None,
    invert: photos.Invert = False,
    grow: photos.Grow = 0,
    sample_from: Annotated[
        Path | None, Option(metavar="MASK", help="Copy only from what this mask marks.")
    ] = None,
    damage: Annotated[
        str | None,
        Option(metavar="MARKS", help="Find scratches and dust, in place of a mask: light, dark or both."),
    ] = None,
    sensitivity: Annotated[
        float | None,
        Option(metavar="N", min=0, max=1, help="Higher finds fainter damage.", show_default="0.5"),
    ] = None,
    tile: Annotated[
        bool, Option("--tile", help="Alone, make the photo tileable. With a mask, keep it so.")
    ] = False,
    extend: Annotated[
        str | None, Option(metavar="N|T,R,B,L", help="Continue the photo past its borders by so many pixels.")
    ] = None,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    method: options.Method = "patch",
    **settings: Any,
) -> None:
    """Remove damage or an object from a photo, make it tileable, or extend it."""
    from texstudio.jobs import borders, estimates, filling  # these load numba, which --help does without
    from texstudio.jobs.damage import find_damage

    chosen = options.build_method(method, settings)
    at_borders = extend is not None or (tile and mask is None and damage is None)
    if sum(each is not None for each in (mask, damage, extend)) > 1:
        raise InputError("Give only one of MASK, --damage and --extend; run the command once for each.")
    if sensitivity is not None and damage is None:
        raise InputError("--sensitivity is for finding damage; add --damage light, dark or both.")
    if at_borders and (invert or grow or sample_from):
        raise InputError("--invert, --grow and --sample-from need a MASK or --damage; leave them out.")
    margins = _parse_margins(extend) if extend is not None else None

    layer = read_layer([photo], output)
    pixels = layer.images[0]
    shape = borders.extended_shape(pixels.shape, margins) if margins else (pixels.shape[0], pixels.shape[1])
    check_outputs([output], shape, [photo, *filter(None, (mask, sample_from))])
    allowed = None if sample_from is None else read_mask(sample_from, shape)

    if margins:
        pixels, hole = borders.with_margins(pixels, margins)
    elif at_borders:
        pixels, hole = borders.with_edges_freed(pixels)
    else:
        if damage is None:
            hole = _given_hole(mask, photo, pixels)
        else:
            level = 0.5 if sensitivity is None else sensitivity
            with progress_bar() as progress:
                hole = find_damage(
                    pixels, marks=damage, sensitivity=level, threads=threads, progress=progress
                )
        hole = photos.adjusted(hole, invert, grow)
        photos.hint_if_mostly_hole(hole, invert)
    warn_if_slow(estimates.fill_seconds(pixels, hole, chosen, allowed, threads))
    with progress_bar() as progress:
        result = filling.fill(
            pixels,
            hole,
            sample_from=allowed,
            tile=tile,
            method=chosen,
            seed=seed,
            threads=threads,
            progress=progress,
        )
    write_layers([layer], result)


def _given_hole(mask: Path | None, photo: Path, pixels: np.ndarray) -> np.ndarray:
    if mask is not None:
        return photos.read_hole(mask, photo, pixels)
    if visible(pixels) is None:
        raise InputError(f"Nothing in {photo} is erased; give a MASK, --damage light, --tile or --extend.")
    return mask_from_alpha(pixels)


def _parse_margins(text: str) -> list[int]:
    """From "N" or "TOP,RIGHT,BOTTOM,LEFT" to four numbers."""
    if not re.fullmatch(r"\d{1,20}((,\d{1,20}){3})?", text):
        raise InputError(f"--extend is {text!r}; give pixels for all sides, or top,right,bottom,left.")
    sides = [int(side) for side in text.split(",")]
    return sides * (4 // len(sides))
