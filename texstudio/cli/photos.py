"""What fill and replace share: the photo, and the mask of what to change in it."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import numpy as np
from typer import Argument, Option

from texstudio.cli.sources import same_file
from texstudio.cli.terminal import say
from texstudio.core.errors import InputError
from texstudio.core.images import has_alpha
from texstudio.files.images import Picture, read_image, write_retouched
from texstudio.files.masks import Marking, erased, read_marking
from texstudio.imaging.masks import grow_mask

Photo = Annotated[Path, Argument(metavar="PHOTO", help="The picture to change. The file is left as it is.")]
Invert = Annotated[bool, Option("--invert", help="Change what the mask does not mark.")]
Grow = Annotated[int, Option(metavar="N", help="Widen the mask by N pixels, or narrow it if N is negative.")]

MASK_HELP = "What to change: white on black, strokes on a transparent layer, or PHOTO if parts are erased."


def read_photo(path: Path) -> Picture:
    picture = read_image(path)
    _say_of(path, picture.notes)
    return picture


def write_photo(output: Path, pixels: np.ndarray, source: Path, photo: Picture, quality: int | None) -> None:
    """Write what became of `photo`, or copy its file, `source`, if nothing changed."""
    _say_of(output, write_retouched(output, pixels, source, photo, quality))


def _say_of(path: Path, notes: Sequence[str]) -> None:
    for note in notes:
        say(f"{path}: {note}")


def read_hole(mask: Path, photo: Path, pixels: np.ndarray) -> np.ndarray:
    """What `mask` marks on the photo, which may be its own mask."""
    return _marking(mask, photo, pixels).hole


def read_matte(mask: Path, photo: Path, pixels: np.ndarray) -> np.ndarray:
    """As `read_hole`, but from 0 to 1, so that a soft edge stays soft."""
    return _marking(mask, photo, pixels).matte


def _marking(mask: Path, photo: Path, pixels: np.ndarray) -> Marking:
    if not same_file(mask, photo):
        marking = read_marking(mask, pixels)
        _say_of(mask, marking.notes)
        return marking
    if not has_alpha(pixels):
        raise InputError(f"{photo} has no transparency, so it cannot be its own mask; give a mask image.")
    return erased(pixels)


def adjusted(hole: np.ndarray, invert: bool, grow: int) -> np.ndarray:
    hole = grow_mask(~hole if invert else hole, grow)
    if not hole.any():
        say("Nothing is marked, so the photo is unchanged.")
    return hole


def hint_if_mostly_hole(hole: np.ndarray, invert: bool) -> None:
    """Programs disagree on whether white means keep or change, so a mask is often the wrong way round."""
    share = np.count_nonzero(hole) / hole.size
    if not invert and 0.5 < share < 1:
        say(f"The mask covers {share:.0%} of the photo; if that is the part to keep, add --invert.")
