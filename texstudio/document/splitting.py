"""One photo of several materials, made into a source for each."""

from dataclasses import replace

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.images import has_alpha
from texstudio.core.run import OnProgress
from texstudio.document.areas import area_of
from texstudio.imaging.masks import grow_mask
from texstudio.jobs.structure.classifying import split
from texstudio.materials.material import Material

_DOUBTFUL = 0.015  # of the picture's side: the band along a border, which may show the other material


def split_source(
    source: Material, count: int, progress: OnProgress | None = None
) -> list[tuple[Material, np.ndarray]]:
    """Up to `count` sources, the largest first, each with its region: uint8 of `source.shape`, 255 inside.

    Each keeps the maps and settings of `source`, and leaves out the rest of the photo, so that can be undone.
    """
    if has_alpha(source.colour) and source.transparency != "omit":
        raise InputError(f"{source.name} keeps its transparency, so no part can be left out; set it to omit.")
    source = _straightened(source)
    labels = np.asarray(split(replace(source, scale=100, rotation=0).pixels, count, progress=progress))
    regions = [labels == label for label in np.unique(labels)]
    shares = [_as_adjusted(region, source) for region in regions]
    shown = np.argmax(shares, axis=0)
    return [
        (_part(source, region, f"{source.name} {index + 1}"), np.uint8(255) * (shown == index))
        for index, region in enumerate(regions)
    ]


def _straightened(source: Material) -> Material:
    """What is left out is a mask of the photo itself, so perspective has to come off first."""
    if source.corners is None:
        return source
    flat = Material(source.colour, source.maps, corners=source.corners, omit=source.omit)
    maps = {kind: flat.adjusted(pixels) for kind, pixels in source.maps.items()}
    return replace(source, colour=flat.pixels, maps=maps, corners=None, omit=None)


def _as_adjusted(region: np.ndarray, source: Material) -> np.ndarray:
    return Material(np.uint8(255) * region, scale=source.scale, rotation=source.rotation).pixels


def _part(source: Material, region: np.ndarray, name: str) -> Material:
    sure = grow_mask(region, -round(_DOUBTFUL * region.size**0.5))
    area = area_of(sure if 4 * sure.sum() > region.sum() else region)
    assert area is not None
    (top, left), (rows, columns) = (source.crop or (0, 0))[:2], area.mask.shape
    top, left = top + area.box[0].start, left + area.box[1].start
    omit = np.ones(source.colour.shape[:2], bool)
    omit[top : top + rows, left : left + columns] = ~area.mask
    if source.omit is not None:
        omit |= source.omit
    return replace(source, name=name, crop=(top, left, rows, columns), omit=omit, transparency="omit")
