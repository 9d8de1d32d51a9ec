"""Split a source into its stones, bricks or planks, by a watershed on the distance from its gaps."""

import numpy as np
import scipy

from texstudio.compiling.kernel import inline, kernel
from texstudio.materials.analysis import analysis_of
from texstudio.materials.material import Material, once_per_material

_LARGEST_OBJECT = 0.2  # of the source's side, from its centre
_LARGEST_PIT = 0.0003  # of the source's area: a smaller gap is only a mark on an object
_NECK = 0.62  # two parts are one object if they meet at this share of the narrower one's width
_MOSTLY = 0.8  # of the source must be objects, or those that were found are accidents
_SLIVER = 0.35  # of the usual object's width


@once_per_material
def steps_to_centres(material: Material) -> np.ndarray:
    """(2, rows, columns) at the size of the analysis: source pixels down and right to its object's centre.

    A gap belongs to the nearest object. Whatever is too large to be one has no steps.
    """
    analysis = analysis_of(material)
    if not analysis.is_jointed:
        return np.zeros((2, *analysis.gaps.shape), np.int16)
    margins = [
        (side // 8 * wraps,) * 2 for side, wraps in zip(analysis.gaps.shape, analysis.wraps, strict=True)
    ]
    solid = np.pad((analysis.gaps < 0.5) & (analysis.edges < 2.2), margins, "wrap")
    gaps, _ = scipy.ndimage.label(~solid, np.ones((3, 3)))
    solid |= (np.bincount(gaps.ravel()) < _LARGEST_PIT * solid.size)[gaps]
    if solid.all() or not solid.any():
        return np.zeros((2, *analysis.gaps.shape), np.int16)
    depth = (4 * scipy.ndimage.distance_transform_edt(solid)).astype(np.uint16)
    objects = _basins(depth, np.argsort(depth, None, "stable")[::-1][: np.count_nonzero(depth)].copy())
    width = depth.ravel()[objects]
    is_object = solid & (width >= _SLIVER * np.median(width[solid]))
    objects = objects[
        tuple(scipy.ndimage.distance_transform_cdt(~is_object, return_distances=False, return_indices=True))
    ]
    sizes = np.maximum(np.bincount(objects.ravel()), 1)
    steps = np.stack(
        [
            (np.bincount(objects.ravel(), each.ravel()) / sizes).round()[objects] - each
            for each in np.indices(solid.shape)
        ]
    )
    is_far = np.square(steps).sum(0) > (_LARGEST_OBJECT * min(analysis.gaps.shape)) ** 2
    is_small = (np.bincount(objects.ravel(), is_far.ravel()) == 0)[objects]
    steps *= analysis.shrink * is_small * (is_small.mean() > _MOSTLY)
    (top, _), (left, _) = margins
    rows, columns = analysis.gaps.shape
    return steps[:, top : top + rows, left : left + columns].round().astype(np.int16, order="C")


@inline
def _root(parents: np.ndarray, pixel: int) -> int:
    while parents[pixel] != pixel:
        parents[pixel] = parents[parents[pixel]]
        pixel = parents[pixel]
    return pixel


@kernel
def _basins(depth: np.ndarray, deepest_first: np.ndarray) -> np.ndarray:
    """For each pixel, the flat index of the deepest point of its object."""
    rows, columns = depth.shape
    depths, parents = depth.ravel(), np.full(depth.size, -1, np.int64)
    for pixel in deepest_first:
        y, x, parents[pixel] = pixel // columns, pixel % columns, pixel
        for side in range(4):
            near_y, near_x = y + (side == 2) - (side == 0), x + (side == 3) - (side == 1)
            if 0 <= near_y < rows and 0 <= near_x < columns and parents[near_y * columns + near_x] >= 0:
                one, other = _root(parents, pixel), _root(parents, near_y * columns + near_x)
                lesser, greater = (one, other) if depths[one] <= depths[other] else (other, one)
                if depths[pixel] >= _NECK * depths[lesser]:
                    parents[lesser] = greater
    for pixel in range(depth.size):
        parents[pixel] = _root(parents, pixel) if parents[pixel] >= 0 else pixel
    return parents.reshape(rows, columns)
