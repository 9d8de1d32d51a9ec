"""Where on the canvas lies the centre of the object that a quilt shows at each pixel."""

import numpy as np

from texstudio.compiling.kernel import inline, kernel
from texstudio.core.boxes import Shape, Wrap
from texstudio.core.hashing import hashed
from texstudio.core.placements import folded
from texstudio.engines.patch.grow.quilt import BARE, Quilt, locate, piece_at, step_on_canvas, turning_at

SAME_CENTRE = 16  # pixels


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
    y, x = piece.y + round(down), piece.x + round(right)
    return folded(y, rows, quilt.wrap[0]), folded(x, columns, quilt.wrap[1])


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


@inline
def wandered(y: int, x: int, offset: tuple[int, int], most: int) -> tuple[int, int]:
    """Where an object with this centre asks whether it is in: up to `most` pixels off, for a ragged edge."""
    bits = hashed(0, y - offset[0], x - offset[1])
    down, right = (bits & 0xFF) * (2 * most + 1) >> 8, (bits >> 8 & 0xFF) * (2 * most + 1) >> 8
    return y + down - most, x + right - most


@kernel
def wander(centres: np.ndarray, pixels: np.ndarray, most: int, shape: Shape, wrap: Wrap) -> np.ndarray:
    """Move the centres of objects so. Returns which pixels belong to one."""
    is_object = np.empty(centres.shape[:2], np.bool_)
    for i in range(centres.shape[0]):
        for j in range(centres.shape[1]):
            is_object[i, j] = centres[i, j, 0] != pixels[i, j, 0] or centres[i, j, 1] != pixels[i, j, 1]
            if is_object[i, j]:
                y, x = wandered(centres[i, j, 0], centres[i, j, 1], (0, 0), most)
                centres[i, j, 0] = folded(y, shape[0], wrap[0])
                centres[i, j, 1] = folded(x, shape[1], wrap[1])
    return is_object
