"""A source made ready for matching: its allowed turns in one image, as a pyramid."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from texstudio.core.boxes import Shape
from texstudio.core.placements import FLIP_COLUMNS, FLIP_ROWS, PLACEMENT, TRANSPOSE, packed, turned
from texstudio.engines.patch.distance import SIDE
from texstudio.engines.patch.proxy import (
    all_of_four,
    halved,
    outline_of,
    whole_patches,
)
from texstudio.engines.patch.settings import Patch

_SMALLEST_SIDE = 3 * SIDE  # smaller sources are repeated up to this
_COARSEST_SIDE = 28  # a source is halved as long as it stays this wide
_FEWEST_PATCHES = 32  # a level with fewer has too little to choose from


@dataclass(frozen=True, eq=False)
class Atlas:
    """The turns of one source, stacked in slots of equal height."""

    proxies: list[np.ndarray]  # per level, finest first
    valid: list[np.ndarray]  # per level, the corners of the patches that may be used
    usable: np.ndarray  # the pixels of the finest level that may be read
    origin: np.ndarray  # the placement, without a weight, that each pixel of the finest level stands for
    turns: list[int]  # per slot
    source_shape: Shape
    extent: Shape  # of the usable part, whichever way it is turned

    @cached_property
    def outline(self) -> np.ndarray:
        return outline_of(self.proxies[-1])

    @property
    def slot_height(self) -> int:
        return len(self.origin) // len(self.turns)


def allowed_turns(settings: Patch) -> list[int]:
    if settings.mirror:
        return list(range(8 if settings.rotate else 4))
    if settings.rotate:
        return [0, TRANSPOSE | FLIP_ROWS, FLIP_ROWS | FLIP_COLUMNS, TRANSPOSE | FLIP_COLUMNS]
    return [0]


def build_atlas(
    proxy: np.ndarray, origin: np.ndarray, usable: np.ndarray, turns: list[int], largest_scale: int
) -> Atlas:
    """`origin` comes from `origins`. No level has pixels wider than `largest_scale`."""
    shape = proxy.shape[0], proxy.shape[1]
    if not usable.all() and np.count_nonzero(whole_patches(usable)) < _FEWEST_PATCHES:
        proxy, origin = with_gaps_closed(usable, proxy, origin)
        usable = np.ones(shape, bool)
    if min(shape) < _SMALLEST_SIDE:
        repeats = [-(-_SMALLEST_SIDE // side) for side in shape]
        proxy, origin, usable = (np.tile(each, repeats) for each in (proxy, origin, usable))

    extent = int(usable.any(1).sum()), int(usable.any(0).sum())
    if any(turn & TRANSPOSE for turn in turns):
        extent = min(extent), min(extent)
    halvings = max(0, int(np.log2(min(min(extent) / _COARSEST_SIDE, largest_scale))))
    proxy, origin = (_stacked(each, turns, 1 << halvings, "edge") for each in (proxy, origin))
    usable = _stacked(usable, turns, 1 << halvings, "constant")
    origin = origin.view(PLACEMENT)
    for slot, turn in enumerate(turns[1:], 1):
        origin.reshape(len(turns), -1)["turn"][slot] = turn

    proxies, valid = [proxy], [whole_patches(usable)]
    coarse = usable
    for _ in range(halvings):
        coarse = all_of_four(coarse)
        corners = whole_patches(coarse)
        if np.count_nonzero(corners) < _FEWEST_PATCHES:
            break
        proxies.append(halved(proxies[-1]))
        valid.append(corners)
    return Atlas(proxies, valid, usable, origin, turns, shape, extent)


def origins(source: int, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """Packed placements for these rows and columns of a source."""
    down, across = np.zeros((len(rows), 1), PLACEMENT), np.zeros(len(columns), PLACEMENT)
    down["row"][:, 0], down["source"], across["column"] = rows, source, columns
    return packed(down) | packed(across)


def with_gaps_closed(usable: np.ndarray, *images: np.ndarray) -> list[np.ndarray]:
    """The images with each unusable pixel replaced by the nearest usable one."""
    nearest = tuple(scipy.ndimage.distance_transform_edt(~usable, None, False, True))
    return [image[nearest] for image in images]


def _stacked(image: np.ndarray, turns: list[int], multiple: int, mode: str) -> np.ndarray:
    """The turns below one another, with a gap, in slots that stay aligned as the image is halved."""
    if turns == [0]:
        return image
    views = [turned(image, turn) for turn in turns]
    height = (max(view.shape[0] for view in views) // multiple + 1) * multiple
    width = max(view.shape[1] for view in views)
    gaps = [((0, height - view.shape[0]), (0, width - view.shape[1])) for view in views]
    padded = [np.pad(view, gap, mode) for view, gap in zip(views, gaps, strict=True)]  # type: ignore[call-overload]
    return np.ascontiguousarray(np.concatenate(padded))
