"""What the library shows: the samples, and the materials in a folder."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from texstudio.document.recipe import real_sample
from texstudio.files.colour import to_display
from texstudio.files.folders import by_number, entries_of, has_image_suffix
from texstudio.files.images import read_image
from texstudio.files.materials import read_material, without_companions
from texstudio.files.samples import MATERIALS, TEXTURES, sample_path
from texstudio.materials.adjusting import fitted
from texstudio.materials.material import Material

MAX_ENTRIES = 2000
_DEEPEST = 3  # folders within folders


class Entry(NamedTuple):
    name: str
    colour: Path
    read: Callable[[], Material]


def samples() -> list[Entry]:
    return [Entry(name, sample_path(name), partial(real_sample, name)) for name in MATERIALS + TEXTURES]


def entries_in(folder: Path, depth: int = _DEEPEST) -> list[Entry]:
    """One for each material, however many maps it has. One that has a folder to itself is called by that."""
    inside = sorted(entries_of(folder), key=by_number)
    colours = without_companions([each for each in inside if has_image_suffix(each) and each.is_file()])
    is_alone = len(colours) == 1 and depth < _DEEPEST
    entries = [
        Entry(folder.name if is_alone else each.stem, each, partial(read_material, each)) for each in colours
    ]
    for each in inside:
        if depth and len(entries) < MAX_ENTRIES and each.is_dir():
            entries += entries_in(each, depth - 1)
    return entries[:MAX_ENTRIES]


def thumbnail_of(entry: Entry, side: int) -> np.ndarray:
    """uint8 RGBA, square."""
    source = Material.from_picture(entry.name, read_image(entry.colour))
    return to_display(fitted(source.swatch, side), source.profile)
