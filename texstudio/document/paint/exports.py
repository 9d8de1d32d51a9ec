"""Writing a painting's picture, table and masks as image files. Each returns notes on what was lost."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from texstudio.core.boxes import Shape
from texstudio.core.errors import InputError
from texstudio.core.run import OnProgress
from texstudio.document.exports import export_result, grown_picture
from texstudio.document.paint.document import PaintDocument
from texstudio.document.paint.mixture import Mixture
from texstudio.engines.methods import engine_of
from texstudio.files.atomic import all_or_none
from texstudio.files.images import Picture, check_image_path, write_image
from texstudio.files.tables import splat_maps, table_picture
from texstudio.jobs.paint.exporting import PLAIN, Export, is_gltf
from texstudio.materials.material import Material

_WITH_ALPHA = ".png", ".tif", ".tga"


def render(
    path: Path,
    painting: PaintDocument,
    shape: Shape | None,
    progress: OnProgress | None,
    quality: int | None = None,
    how: Export = PLAIN,
) -> Sequence[str]:
    if not is_gltf(path):
        check_image_path(path, how.shape or shape or painting.shape)
    if shape and shape != painting.shape:
        painting.resize(shape, stretch=True, progress=progress)
        if painting.mixture.is_sketch:
            painting.run(progress)
    return export_image(path, painting.mixture, quality, how)


def export_image(
    path: Path, mixture: Mixture, quality: int | None = None, how: Export = PLAIN
) -> Sequence[str]:
    sketch = f"It is a sketch: press Run for the picture by {engine_of(mixture.recipe.method).title}."
    notes = export_result(path, mixture.result(), None, quality, how)
    return [*notes, *([sketch] if mixture.is_sketch else [])]


def mixture_picture(mixture: Mixture) -> Picture:
    return grown_picture(mixture.image, mixture.recipe)


def export_table(path: Path, mixture: Mixture) -> Sequence[str]:
    return write_image(path, table_picture(mixture.table))


def export_table_masks(path: Path, mixture: Mixture) -> Sequence[str]:
    """The table itself, exactly: a picture cannot tell apart all the blends of many colours."""
    return _write_masks(path, mixture, mixture.table)


def export_masks(path: Path, mixture: Mixture) -> Sequence[str]:
    """Where each source landed, which follows the textures' features as the table does not."""
    return _write_masks(path, mixture, _landing_masks(mixture))


def export_splats(path: Path, mixture: Mixture) -> Sequence[str]:
    """Where each layer landed, four to a file, as terrain tools take it."""
    masks = list(_landing_masks(mixture))
    masks[0] += 255 - np.sum(masks, 0).clip(max=255).astype(np.uint8)  # what rounding left over
    pictures = zip(splat_paths(path, mixture.recipe.sources), splat_maps(masks), strict=True)
    with all_or_none():
        return list(dict.fromkeys(note for each, picture in pictures for note in write_image(each, picture)))


def splat_paths(path: Path, sources: Sequence[Material]) -> list[Path]:
    if path.suffix.lower() not in _WITH_ALPHA:
        raise InputError(f"A splat map needs four exact channels; name it {' or '.join(_WITH_ALPHA)}.")
    return [path, *(path.with_stem(f"{path.stem}-{number + 2}") for number in range((len(sources) - 1) // 4))]


def mask_paths(path: Path, sources: Sequence[Material]) -> list[Path]:
    """One file for each source, named after `path`, and sorting in the shelf's order."""
    names = (re.sub(r"\W+", "-", source.name)[:60].strip("-") for source in sources)
    return [path.with_stem(f"{path.stem}-{number:02}-{name}") for number, name in enumerate(names, 1)]


def _landing_masks(mixture: Mixture) -> Iterator[np.ndarray]:
    placements = mixture.result().placements
    total = np.maximum(placements["weight"].sum(axis=-1, dtype=np.float32), 1)
    for index in range(len(mixture.recipe.sources)):
        weight = placements["weight"].sum(axis=-1, dtype=np.float32, where=placements["source"] == index)
        yield np.rint(255 * weight / total).astype(np.uint8)


def _write_masks(path: Path, mixture: Mixture, masks: Iterable[np.ndarray]) -> Sequence[str]:
    paths = mask_paths(path, mixture.recipe.sources)
    with all_or_none():
        notes = [note for each, mask in zip(paths, masks, strict=True) for note in write_image(each, mask)]
    return list(dict.fromkeys(notes))
