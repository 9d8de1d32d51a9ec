"""Split a source into its stones, bricks or planks, by a watershed on the distance from its gaps."""

import numpy as np
import scipy

from texstudio.compiling.kernel import inline, kernel
from texstudio.core.placements import folded
from texstudio.engines.patch.grow.exemplar import Look
from texstudio.engines.patch.grow.quilt import BARE, Quilt, locate, piece_at, step_on_canvas, turning_at

_LARGEST_OBJECT = 0.2  # of the source's side, from its centre
_LARGEST_PIT = 0.0003  # of the source's area: a smaller gap is only a mark on an object
_NECK = 0.62  # two parts are one object if they meet at this share of the narrower one's width
_MOSTLY = 0.8  # of the source must be objects, or those that were found are accidents
SAME_CENTRE = 16  # pixels
_SLIVER = 0.35  # of the usual object's width


def steps_to_centres(look: Look) -> np.ndarray:
    """(2, rows, columns) at the size of the features: source pixels down and right to its object's centre.

    A gap belongs to the nearest object. Whatever is too large to be one has no steps.
    """
    if not look.is_jointed:
        return np.zeros((2, *look.gaps.shape), np.int16)
    margins = [(side // 8 * wraps,) * 2 for side, wraps in zip(look.gaps.shape, look.soft.wraps, strict=True)]
    solid = np.pad((look.gaps < 0.5) & (look.edges < 2.2), margins, "wrap")
    gaps, _ = scipy.ndimage.label(~solid, np.ones((3, 3)))
    solid |= (np.bincount(gaps.ravel()) < _LARGEST_PIT * solid.size)[gaps]
    if solid.all() or not solid.any():
        return np.zeros((2, *look.gaps.shape), np.int16)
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
    is_far = np.square(steps).sum(0) > (_LARGEST_OBJECT * min(look.gaps.shape)) ** 2
    is_small = (np.bincount(objects.ravel(), is_far.ravel()) == 0)[objects]
    steps *= look.shrink * is_small * (is_small.mean() > _MOSTLY)
    (top, _), (left, _) = margins
    return (
        steps[:, top:, left:][:, : look.gaps.shape[0], : look.gaps.shape[1]]
        .round()
        .astype(np.int16, order="C")
    )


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


@inline
def _centre_in_source(quilt: Quilt, steps: np.ndarray, number: int, y: int, x: int) -> tuple[int, int, int]:
    """The piece, and the centre of the object that it shows at a pixel. The piece is BARE if it shows none.

    An object's pixels must all agree, or an edge would stripe it.
    """
    place = locate(quilt, quilt.pieces[number], y, x)
    (rows, columns), wraps = quilt.source_shape, quilt.source_wraps
    row, column = int(np.floor(place[0] + 0.5)), int(np.floor(place[1] + 0.5))
    i, extra_rows = divmod(folded(row, rows, wraps[0]), quilt.shrink)
    j, extra_columns = divmod(folded(column, columns, wraps[1]), quilt.shrink)
    if steps[0, i, j] == 0 and steps[1, i, j] == 0 and steps[0, i - 1, j] == 0:
        return BARE, y, x
    return number, row - extra_rows + steps[0, i, j], column - extra_columns + steps[1, i, j]


@inline
def _on_canvas(quilt: Quilt, centre: tuple[int, int, int]) -> tuple[int, int]:
    number, row, column = centre
    if number == BARE:
        return row, column
    piece, (rows, columns) = quilt.pieces[number], quilt.shape
    down, right = step_on_canvas(piece, row - piece.row, column - piece.column)
    return folded(piece.y + round(down), rows, quilt.tile), folded(
        piece.x + round(right), columns, quilt.tile
    )


@inline
def _shown_instead(quilt: Quilt, steps: np.ndarray, own: int, y: int, x: int) -> tuple[int, int, bool]:
    """Where a joint cuts an object: the centre that shows at its own, and whether the two lie alike."""
    other = piece_at(quilt, y, x)
    if (own == other) | (own == BARE):
        return y, x, True
    twist = turning_at(quilt, quilt.pieces[own], y, x) - turning_at(quilt, quilt.pieces[other], y, x)
    shown_y, shown_x = _on_canvas(quilt, _centre_in_source(quilt, steps, other, y, x))
    return shown_y, shown_x, abs(np.cos(twist)) > 0.97


@inline
def _apart(quilt: Quilt, y: int, x: int, other_y: int, other_x: int) -> int:
    down, right = abs(y - other_y), abs(x - other_x)
    return min(down, quilt.shape[0] - down) + min(right, quilt.shape[1] - right)


@kernel
def find_centres(
    quilt: Quilt, steps: np.ndarray, ys: np.ndarray, xs: np.ndarray, wanted: np.ndarray, centres: np.ndarray
) -> None:
    """`centres` holds the pixels at these rows and columns. Move those wanted to their objects' centres."""
    last, y, x, shown_y, shown_x, is_alike = (BARE, -1, -1), 0, 0, 0, 0, False
    for i in range(len(ys)):
        for j in range(len(xs)):
            if not wanted[i, j]:
                continue
            centre = _centre_in_source(quilt, steps, piece_at(quilt, ys[i], xs[j]), ys[i], xs[j])
            if centre != last:  # most pixels are of the same object as the one before
                last, (y, x) = centre, _on_canvas(quilt, centre)
                shown_y, shown_x, is_alike = _shown_instead(quilt, steps, centre[0], y, x)
            # The halves of a cut object agree on the centre that shows, if that is near.
            moved, own = _apart(quilt, y, x, shown_y, shown_x), _apart(quilt, y, x, ys[i], xs[j])
            if is_alike and 3 * moved < own + 3 * SAME_CENTRE:
                centres[i, j, 0], centres[i, j, 1] = shown_y, shown_x
