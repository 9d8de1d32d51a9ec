"""Everything that a hole may be copied from, stacked in one image, as a pyramid."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy

from texstudio.core.placements import PLACEMENT, packed, turned
from texstudio.engines.patch.matching.distance import SIDE
from texstudio.engines.patch.matching.proxy import all_of_four, halved, whole_patches

NO_PENALTY = 16
FEWEST_PATCHES = 32  # a level with fewer has too little to choose from
_SMALLEST_SIDE = 3 * SIDE  # smaller sheets are repeated up to this
_ARRAYS = "pixels", "proxy", "origin", "usable", "penalty"


@dataclass(frozen=True, eq=False)
class Sheet:
    """A part of the picture as it lies, or turned, or warped."""

    pixels: np.ndarray
    proxy: np.ndarray
    origin: np.ndarray  # the packed placement, without a weight, that each pixel stands for
    usable: np.ndarray
    penalty: np.ndarray  # the factor on the cost of a patch from here, over NO_PENALTY
    corner: tuple[int, int]  # where its first pixel belongs on the canvas


@dataclass(frozen=True, eq=False)
class Atlas:
    whole: Sheet
    proxies: list[np.ndarray]  # per level, finest first
    penalties: list[np.ndarray]  # per level, at the corner of each patch; 0 if it may not be used
    tops: np.ndarray  # the first row of each sheet, and the row after the last


def origins(rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """Packed placements for these rows and columns of the picture."""
    down, across = np.zeros((len(rows), 1), PLACEMENT), np.zeros(len(columns), PLACEMENT)
    down["row"][:, 0], across["column"] = rows, columns
    return packed(down) | packed(across)


def with_room_for_patches(sheet: Sheet) -> Sheet:
    """The sheet itself, unless it is too ragged or too small to cut patches from."""
    if not sheet.usable.all() and np.count_nonzero(whole_patches(sheet.usable)) < FEWEST_PATCHES:
        nearest = tuple(scipy.ndimage.distance_transform_edt(~sheet.usable, None, False, True))
        sheet = replace(sheet, **{name: getattr(sheet, name)[nearest] for name in _ARRAYS})
    if min(sheet.usable.shape) < _SMALLEST_SIDE:
        repeated = np.ix_(
            *(np.arange(-(-_SMALLEST_SIDE // side) * side) % side for side in sheet.usable.shape)
        )
        sheet = replace(sheet, **{name: getattr(sheet, name)[repeated] for name in _ARRAYS})
    return sheet


def turned_sheet(sheet: Sheet, turn: int) -> Sheet:
    arrays: dict[str, Any] = {name: turned(getattr(sheet, name), turn).copy() for name in _ARRAYS}
    arrays["origin"].view(PLACEMENT)["turn"] = turn
    return replace(sheet, **arrays)


def build_atlas(sheets: list[Sheet], halvings: int) -> Atlas:
    """Sheets lie below one another, with a gap, in slots that stay aligned as the image is halved."""
    whole, unit = sheets[0], 1 << halvings
    tops = np.cumsum([0] + [(len(sheet.usable) // unit + 1) * unit for sheet in sheets])
    if len(sheets) > 1:
        stacks: dict[str, Any] = {
            name: _stacked([getattr(s, name) for s in sheets], tops) for name in _ARRAYS
        }
        whole = replace(whole, **stacks)
    proxies, penalties, usable = [whole.proxy], [], whole.usable
    for level in range(halvings + 1):
        if level:
            usable = all_of_four(usable)
            proxies.append(halved(proxies[-1]))
        penalty = np.zeros(usable.shape, np.uint8)
        middles = whole.penalty[SIDE // 2 << level :: 1 << level, SIDE // 2 << level :: 1 << level]
        penalty[: len(middles), : middles.shape[1]] = middles
        penalties.append(penalty * whole_patches(usable))
    return Atlas(whole, proxies, penalties, tops)


def _stacked(images: list[np.ndarray], tops: np.ndarray) -> np.ndarray:
    width = max(image.shape[1] for image in images)
    stack = np.zeros((tops[-1], width, *images[0].shape[2:]), images[0].dtype)
    for top, image in zip(tops, images, strict=False):
        stack[top : top + len(image), : image.shape[1]] = image
    return stack
