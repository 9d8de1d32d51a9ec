"""Writing a picture and its maps, for every workspace. Each function returns notes on what was lost."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from texstudio.document.recipe import Recipe
from texstudio.engines.result import Result
from texstudio.files.images import Picture
from texstudio.jobs.paint.exporting import PLAIN, Export, export


def export_result(
    path: Path, result: Result, recipe: Recipe | None, quality: int | None = None, how: Export = PLAIN
) -> list[str]:
    """Write the picture, and its maps beside it. A `recipe` has the sources as they are now."""
    written = export(path, replace(result, materials=recipe.materials) if recipe else result, how, quality)
    colour, *maps = written
    notes = [f"The picture is {colour.name}."] if colour != path else []  # a preset has renamed it
    if maps:
        notes.append(f"Beside it: {', '.join(each.name for each in maps)}.")
    return list(dict.fromkeys([*notes, *(note for each in written.values() for note in each)]))


def grown_picture(image: np.ndarray, recipe: Recipe) -> Picture:
    return Picture(image, recipe.profile, recipe.sources[0].metadata)
