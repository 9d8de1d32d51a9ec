"""A photo as layers for another program: the original, each repair, and the tone, all cropped alike.

No adjustment layer is common to the programs that read these files. So the tone and the filters are layers in
the mode Hard Light, which can take any value to any other, and still lets what lies beneath show through.
"""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from texstudio.core.boxes import Box, bands, corner, dilate, whole
from texstudio.core.images import as_depth, as_float, colours_of, has_alpha, visible, white
from texstudio.document.repair.finishing import finished, ready_for_tone
from texstudio.document.repair.photo import Photo, flattened
from texstudio.document.repair.repairs import FILTERS, Repair
from texstudio.files.layered import FileLayer, write_layers
from texstudio.restoration.cropping import REACH, Crop, corners_of

_CLEAR = "Where the photo is transparent, its layers may not add up to the flat picture."


def export_layers(path: Path, photo: Photo) -> tuple[str, ...]:
    flat = finished(photo)
    notes = write_layers(path, flat, _layers(photo, flat.pixels))
    return notes if visible(photo.image) is None else (*notes, _CLEAR)


def _layers(photo: Photo, flat: np.ndarray) -> Iterator[FileLayer]:
    crop = Crop(photo.crop or corners_of(whole(photo.shape)), photo.shape)
    image = np.zeros_like(photo.image)  # with the repairs so far
    image[photo.original_box] = photo.original.pixels

    def shown(part: Box | None = None) -> np.ndarray:
        return ready_for_tone(crop.of(image, part), photo).pixels

    def lay(repair: Repair, under: np.ndarray) -> None:
        flattened(image)[repair.places] = repair.over(under, np.s_[:])

    yield FileLayer("Original", _with_alpha(shown(), True))
    for repair in photo.repairs:
        if (part := crop.box_showing(repair.box)) is None:
            continue
        before, under = shown(part), flattened(image)[repair.places]
        lay(replace(repair, opacity=100), under)
        pixels, is_filter = shown(part), repair.kind in FILTERS
        lay(repair if repair.is_shown else replace(repair, opacity=0), under)
        # A resampled repair reaches a little further, where it must still hide what it has healed.
        covers = crop.of(photo.covered([replace(repair, is_shown=True)]).view(np.uint8), part) > 0
        if not crop.is_exact:
            covers = dilate(covers, REACH) | (np.atleast_3d(pixels != before).any(axis=2))
        pixels = _with_alpha(_hard_light(before, pixels) if is_filter else pixels, covers)
        yield FileLayer(repair.title, pixels, corner(part), repair.opacity, repair.is_shown, is_filter)
    if not photo.tone.is_neutral:
        yield FileLayer("Tone", _with_alpha(_hard_light(shown(), flat), True), is_hard_light=True)


def _hard_light(before: np.ndarray, after: np.ndarray) -> np.ndarray:
    """The layer that turns one into the other: below a half it multiplies, and above it screens."""
    layer = after.copy()
    for rows in bands(after.shape):
        old, new = (np.nan_to_num(as_float(colours_of(each[rows]))).clip(0, 1) for each in (before, after))
        room = np.where(new < old, old, 1 - old).clip(1e-6)
        colours_of(layer[rows])[:] = as_depth(0.5 + (new - old) / (2 * room), layer.dtype)
    return layer


def _with_alpha(pixels: np.ndarray, covers: np.ndarray | bool) -> np.ndarray:
    opaque = np.full(pixels.shape[:2], white(pixels.dtype), pixels.dtype)
    alpha = pixels[..., -1] if has_alpha(pixels) else opaque
    layer = np.dstack([colours_of(pixels), alpha])
    layer[~np.broadcast_to(covers, alpha.shape)] = 0
    return layer
