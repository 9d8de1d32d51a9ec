"""The stones, bricks or planks of a grown tile, so that joints and transitions can go round them."""

from typing import NamedTuple

import numpy as np
import scipy

from texstudio.core.boxes import framed
from texstudio.imaging import transforms
from texstudio.materials.analysis import analysis_of
from texstudio.materials.material import HEIGHT, Material
from texstudio.materials.objects import steps_to_centres
from texstudio.tiles.bundles import COLOUR, Bundle, shape_of

_WORKING_SIDE = 256  # with its margins, such a tile is analysed without being reduced again
_FEWEST_PIXELS = 8
_THIN_GAPS = 0.3  # the skew of a relief that is mostly tops, with thin gaps between
_CORE = 0.4  # of the usual distance from a stone's middle to its gap
_LARGEST = 1 / 30  # of the area that is looked at, which is about that of two tiles


class Stones(NamedTuple):
    labels: np.ndarray  # each pixel's stone, from 1, or 0 for none. A gap belongs to the nearest
    steps: np.ndarray  # (rows, columns, 2): down and right to that stone's centre, perhaps past an edge

    @property
    def bodies(self) -> np.ndarray:
        """The pixels that lie clear of the lines between stones."""
        reach = 2 * max(1, min(self.labels.shape) // 200) + 1
        low, high = (
            extreme(self.labels, reach, mode="wrap")
            for extreme in (scipy.ndimage.minimum_filter, scipy.ndimage.maximum_filter)
        )
        bodies: np.ndarray = (low == high) & (self.labels > 0)
        return bodies


def has_stones(source: Material) -> bool:
    gaps = analysis_of(source).gaps[::2, ::2]
    return bool(steps_to_centres(source).any() or (gaps * gaps * gaps).mean() > _THIN_GAPS)


def find_stones(bundle: Bundle, has_height: bool) -> Stones:
    """Of a bundle that tiles. `has_height` says that its height was measured, and not guessed."""
    shape = np.array(shape_of(bundle))
    small = np.maximum(np.rint(shape * min(1, _WORKING_SIDE / shape.max())), 1).astype(int)
    margin = int(small.max()) // 4

    def with_neighbours(kind: str) -> np.ndarray:
        return framed(transforms.resize_tile(bundle[kind], (small[0], small[1])), margin, (True, True))

    maps = {HEIGHT: with_neighbours(HEIGHT)} if has_height else {}
    wide = Material(with_neighbours(COLOUR), maps, transparency="pattern")
    found = (
        steps_to_centres(wide) if steps_to_centres(wide).any() else _steps_to_cores(analysis_of(wide).gaps)
    )
    centres = np.indices(small) + found[:, margin:-margin, margin:-margin]
    labels = 1 + np.ravel_multi_index(tuple(centres), tuple(small), mode="wrap")
    labels[np.bincount(labels.ravel())[labels] < _FEWEST_PIXELS] = 0

    nearest = np.ix_(*(np.arange(side) * few // side for side, few in zip(shape, small, strict=True)))
    places = (np.moveaxis(centres, 0, -1)[nearest] + 0.5) * shape / small
    steps = (
        places.astype(np.int32) - (places < 0) - np.moveaxis(np.indices(shape_of(bundle), np.int32), 0, -1)
    )
    return Stones(labels[nearest], steps * (labels[nearest] > 0)[..., None])


def _steps_to_cores(gaps: np.ndarray) -> np.ndarray:
    """As `steps_to_centres`, for stones that are too small or crowded for that, as in gravel."""
    depth = scipy.ndimage.distance_transform_edt(gaps < 0.4)
    cores, count = scipy.ndimage.label(depth > max(1, _CORE * np.percentile(depth, 95)))
    if count < 2:
        return np.zeros((2, *gaps.shape), int)
    labels = cores[tuple(scipy.ndimage.distance_transform_edt(cores == 0, None, False, True))]
    sizes = np.maximum(np.bincount(labels.ravel()), 1)
    steps = [(np.bincount(labels.ravel(), at.ravel()) // sizes)[labels] - at for at in np.indices(gaps.shape)]
    return (np.stack(steps) * (sizes < _LARGEST * gaps.size)[labels]).astype(int)


def no_stones(bundle: Bundle) -> Stones:
    return Stones(np.zeros(shape_of(bundle), int), np.zeros((*shape_of(bundle), 2), np.int32))
