"""What replace and clone share: a mask whose soft edge is kept."""

from pathlib import Path
from typing import Annotated

import numpy as np
from typer import Option

from texstudio.cli import photos
from texstudio.cli.terminal import say
from texstudio.imaging.masks import grow_matte
from texstudio.jobs.repair.matting import MOST_PIXELS

Feather = Annotated[
    float,
    Option(metavar="N", min=0, max=MOST_PIXELS, help="Fade the mask's edge over N pixels to either side."),
]


def read_region(mask: Path, photo: Path, pixels: np.ndarray, invert: bool, grow: int) -> np.ndarray:
    matte = photos.read_matte(mask, photo, pixels)
    matte = grow_matte(1 - matte if invert else matte, grow)
    if not matte.any():
        say("Nothing is marked, so the photo is unchanged.")
    return matte
