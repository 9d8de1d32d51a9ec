"""A quilt: pieces of one source, and a grid of cells that says which piece shows where.

A piece maps the canvas round its centre to the source. Its matrix holds any flip, turn or stretch, and its
bend lets it follow a curve. A piece that has neither is an exact copy.
"""

from typing import Any, NamedTuple

import numpy as np

from texstudio.compiling.kernel import inline, kernel
from texstudio.core.placements import FULL_WEIGHT, folded, split, turned_further

PIECE = np.dtype(
    [
        ("y", np.int64),  # its centre on the canvas
        ("x", np.int64),
        ("row", np.float64),  # the place in the source that shows there
        ("column", np.float64),
        ("matrix", np.float64, 4),  # from a step (down, right) on the canvas to one in the source, by rows
        ("bend", np.float64, 2),  # the radians by which it turns anticlockwise for a step down, and right
        ("turn", np.int64),  # as placements have it, at the centre
        ("is_copy", np.int64),  # whether it is only moved, by whole pixels
    ]
)
BARE = -1


class Quilt(NamedTuple):
    grid: np.ndarray  # int32: each cell's piece, or BARE
    pieces: np.ndarray
    cell: int  # the log2 of a cell's side in pixels
    shape: tuple[int, int]  # of the canvas
    wrap: tuple[bool, bool]
    source_shape: tuple[int, int]
    source_wraps: tuple[bool, bool]
    shrink: int  # of the source's features


@inline
def _bent_by(piece: Any, down: float, right: float) -> float:
    """The angle, seen from the centre of the bend, between the piece's centre and a step from it."""
    if piece.bend[0] == 0 and piece.bend[1] == 0:
        return 0.0
    return np.arctan2(
        down * piece.bend[0] + right * piece.bend[1], 1 + down * piece.bend[1] - right * piece.bend[0]
    )


@inline
def step_in_source(piece: Any, down: float, right: float) -> tuple[float, float]:
    if piece.bend[0] != 0 or piece.bend[1] != 0:  # unroll circles round the centre of the bend
        curvature = np.sqrt(piece.bend[0] ** 2 + piece.bend[1] ** 2)
        ty, tx = piece.bend[0] / curvature, piece.bend[1] / curvature
        along, outward = down * ty + right * tx, down * tx - right * ty + 1 / curvature
        radius = np.sqrt(along**2 + outward**2)
        along, outward = np.arctan2(along, outward) / curvature, radius - 1 / curvature
        down, right = along * ty + outward * tx, along * tx - outward * ty
    return piece.matrix[0] * down + piece.matrix[1] * right, piece.matrix[2] * down + piece.matrix[3] * right


@inline
def step_on_canvas(piece: Any, rows: float, columns: float) -> tuple[float, float]:
    """The inverse of `step_in_source`."""
    a, b, c, d = piece.matrix[0], piece.matrix[1], piece.matrix[2], piece.matrix[3]
    down, right = (d * rows - b * columns) / (a * d - b * c), (a * columns - c * rows) / (a * d - b * c)
    if piece.bend[0] == 0 and piece.bend[1] == 0:
        return down, right
    curvature = np.sqrt(piece.bend[0] ** 2 + piece.bend[1] ** 2)
    ty, tx = piece.bend[0] / curvature, piece.bend[1] / curvature
    angle, radius = (down * ty + right * tx) * curvature, down * tx - right * ty + 1 / curvature
    along, outward = radius * np.sin(angle), radius * np.cos(angle) - 1 / curvature
    return along * ty + outward * tx, along * tx - outward * ty


@inline
def _shortest(step: int, side: int, wraps: bool) -> int:
    return step + side * ((2 * step < -side) - (2 * step > side)) if wraps else step


@inline
def from_centre(quilt: Quilt, piece: Any, y: int, x: int) -> tuple[int, int]:
    rows, columns = quilt.shape
    return _shortest(y - piece.y, rows, quilt.wrap[0]), _shortest(x - piece.x, columns, quilt.wrap[1])


@inline
def locate(quilt: Quilt, piece: Any, y: int, x: int) -> tuple[float, float]:
    """The place in the source that a piece would show at a pixel of the canvas."""
    down, right = from_centre(quilt, piece, y, x)
    row, column = step_in_source(piece, down, right)
    return piece.row + row, piece.column + column


@inline
def turning_at(quilt: Quilt, piece: Any, y: int, x: int) -> float:
    """The radians anticlockwise at which the source's rows run at a pixel of the canvas."""
    down, right = from_centre(quilt, piece, y, x)
    return np.arctan2(-piece.matrix[2], piece.matrix[3]) + _bent_by(piece, down, right)


@inline
def on_canvas(quilt: Quilt, y: int, x: int) -> tuple[int, int]:
    """Brought in round the wrap, or else (-1, -1) if it is outside."""
    if 0 <= y < quilt.shape[0] and 0 <= x < quilt.shape[1]:
        return y, x
    if (quilt.wrap[0] or 0 <= y < quilt.shape[0]) and (quilt.wrap[1] or 0 <= x < quilt.shape[1]):
        return y % quilt.shape[0], x % quilt.shape[1]
    return -1, -1


@inline
def piece_at(quilt: Quilt, y: int, x: int) -> int:
    """For a pixel from `on_canvas`."""
    return quilt.grid[y >> quilt.cell, x >> quilt.cell] if y >= 0 else BARE


@inline
def _set(quilt: Quilt, number: int, y: int, x: int, placed: Any) -> None:
    piece, (rows, columns) = quilt.pieces[number], quilt.source_shape
    wraps, (down, right) = quilt.source_wraps, from_centre(quilt, piece, y, x)
    if piece.is_copy:
        placed.turn = placed.fraction = 0
        placed.row = folded(int(piece.row) + down, rows, wraps[0])
        placed.column = folded(int(piece.column) + right, columns, wraps[1])
        return
    row, column = step_in_source(piece, down, right)
    row, column = _inside(piece.row + row, rows, wraps[0]), _inside(piece.column + column, columns, wraps[1])
    placed.row, placed.column, placed.fraction = split(row, column)
    placed.turn = turned_further(piece.turn, _bent_by(piece, down, right))


@inline
def _inside(place: float, side: int, wraps: bool) -> float:
    if 0 <= place <= side - 1:
        return place
    if wraps:
        place -= side * np.floor((place + 0.5) / side)
    return min(max(place, -0.5 * wraps), side - 1 + 0.4 * wraps)


@kernel
def place(
    quilt: Quilt,
    source: int,
    blends: bool,
    ys: np.ndarray,
    xs: np.ndarray,
    chosen: np.ndarray,
    placements: np.ndarray,
) -> None:
    """Place the `chosen` pixels, which lie at rows `ys` and columns `xs` of the canvas, on blank placements.

    A pixel lies between the centres of four cells. Their pieces share it bilinearly, and the heaviest two are
    kept.
    """
    grid, side = quilt.grid, 1 << quilt.cell
    firsts, seconds, shares = np.empty(len(xs), np.int64), np.empty(len(xs), np.int64), np.empty(len(xs))
    for column in range(len(xs)):
        firsts[column], seconds[column], shares[column] = _between(
            xs[column], side, grid.shape[1], quilt.wrap[1]
        )
    for row in range(len(ys)):
        y = ys[row]
        above, below, lower = _between(y, side, grid.shape[0], quilt.wrap[0])
        for column in range(len(xs)):
            if not chosen[row, column]:
                continue
            x, left, right, second = xs[column], firsts[column], seconds[column], shares[column]
            a, b, c, d = grid[above, left], grid[above, right], grid[below, left], grid[below, right]
            best, share = a, 0
            if (a != b) | (a != c) | (a != d):
                wa, wb = (1 - lower) * (1 - second), (1 - lower) * second
                wc, wd = lower * (1 - second), lower * second
                other, most, next_most = a, 0.0, 0.0
                for number in (a, b, c, d):
                    weight = wa * (number == a) + wb * (number == b) + wc * (number == c) + wd * (number == d)
                    if weight > most:
                        best, other, most, next_most = number, best, weight, most
                    elif weight > next_most and number != best:
                        other, next_most = number, weight
                share = int(FULL_WEIGHT * next_most / (most + next_most) + 0.5) * blends
                if share:
                    _set(quilt, other, y, x, placements[row, column, 1])
                    placements[row, column, 1].source, placements[row, column, 1].weight = source, share
            _set(quilt, best, y, x, placements[row, column, 0])
            placements[row, column, 0].source, placements[row, column, 0].weight = source, FULL_WEIGHT - share


@inline
def _between(pixel: int, side: int, cells: int, wraps: bool) -> tuple[int, int, float]:
    """The two cells whose centres a pixel lies between, and the second one's share of it."""
    place = (pixel + 0.5) / side + 0.5
    second = int(place)
    if wraps:
        return (second - 1) % cells, second % cells, place - second
    return max(second - 1, 0), min(second, cells - 1), place - second
