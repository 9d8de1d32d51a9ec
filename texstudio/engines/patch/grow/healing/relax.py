"""Heal the joints between copied pieces: vote a picture from the patches, then match them to it.

Inside a piece the vote is the source itself and nothing could match better, so only cells beside a
joint are visited. A pass reads the grid as it was and writes one band of a new grid, which makes the
outcome independent of the threads.
"""

import numpy as np

from texstudio.compiling.kernel import inline, kernel
from texstudio.engines.patch.grow.healing.offsets import CELL, HALO, clamp, offset_of, parts
from texstudio.engines.patch.matching.distance import SIDE, distance
from texstudio.engines.patch.matching.proxy import gathered, is_set, spread
from texstudio.engines.patch.matching.tree import similar

# A patch's weight along one axis. The weights of the patches that cover a pixel add up to 16.
_COARSE_WINDOW = np.array([1, 3, 5, 7, 7, 5, 3, 1], np.uint64)
_FINE_WINDOW = np.array([1, 5, 11, 15, 15, 11, 5, 1], np.uint64)
FAR = 2**40  # more than any distance
_INVISIBLE = 4 * SIDE * SIDE  # the distance of patches that differ by one grey throughout
COARSE_STRIDE = 2  # pixels of a level between its patches; so the two finest levels share one grid


@kernel
def relax_band(
    before: np.ndarray,
    after: np.ndarray,
    finest: np.ndarray,
    proxy: np.ndarray,
    valid: np.ndarray,
    corners: np.ndarray,
    nodes: np.ndarray,
    level: int,
    top: int,
    bottom: int,
    backwards: bool,
) -> None:
    """One pass over rows `top` to `bottom` of the grid, counted without its halo."""
    stride = COARSE_STRIDE if level else CELL
    span, rows, columns = SIDE // stride, bottom - top, before.shape[1] - 2 * HALO
    lead = (SIDE - stride) // 2  # how far a patch reaches out of its cell
    old = before[top : bottom + 2 * HALO]
    grid = old.copy()
    canvas = np.empty(((rows + span) * stride, (columns + span) * stride), np.uint32)
    drawn = np.zeros((rows + span, columns + span), np.bool_)
    for row in range(rows):
        i = rows - 1 - row if backwards else row
        for column in range(columns):
            j = columns - 1 - column if backwards else column
            y, x = (top + i) * stride - lead, j * stride - lead
            best = old[i + HALO, j + HALO]
            # A coarse patch may hang over the source's edge, as long as its own cell is inside.
            if _is_calm(old, i + HALO, j + HALO) and (level > 0 or _fits(valid, y, x, best, level)):
                continue
            if level > 0 and _is_seamless(old, i, j, top, stride << level, finest):
                continue
            for bi in range(i, i + span):
                for bj in range(j, j + span):
                    if not drawn[bi, bj]:
                        drawn[bi, bj] = True
                        if level:
                            _vote(old, top, bi, bj, proxy, level, COARSE_STRIDE, _COARSE_WINDOW, canvas)
                        else:
                            _vote(old, top, bi, bj, proxy, 0, CELL, _FINE_WINDOW, canvas)

            cy, cx = i * stride, j * stride
            least, last = FAR, best + 1
            for neighbour in range(9):  # its own offset first, so that a tie changes nothing
                offset = grid[i + HALO + (neighbour // 3 + 1) % 3 - 1, j + HALO + (neighbour + 1) % 3 - 1]
                if offset != last and (offset != best or neighbour == 0):
                    last, cost = offset, _cost(canvas, cy, cx, proxy, valid, y, x, offset, level)
                    if cost < least:
                        best, least = offset, cost
            if level > 0 or least == FAR:  # at the finest level a new piece would only add grain
                first, stop = similar(proxy, nodes, len(corners), canvas, cy, cx)
                for index in range(first, stop):
                    cost = distance(canvas, cy, cx, proxy, corners[index, 0], corners[index, 1])
                    cost += cost // 2  # a new piece brings new joints, so it must fit clearly better
                    if cost < least:
                        best, least = offset_of(corners[index, 0] - y, corners[index, 1] - x) << level, cost
            centre = best
            for side in range(4):  # steps of a pixel bend a line to meet its other half
                offset = centre + (offset_of((side == 2) - (side == 0), (side == 3) - (side == 1)) << level)
                cost = _cost(canvas, cy, cx, proxy, valid, y, x, offset, level)
                if cost < least:
                    best, least = offset, cost
            grid[i + HALO, j + HALO] = after[top + i + HALO, j + HALO] = best


@inline
def _is_calm(grid: np.ndarray, i: int, j: int) -> bool:
    """Whether the cell and its four neighbours belong to one piece."""
    own = grid[i, j]
    return (
        (grid[i - 1, j] == own) & (grid[i + 1, j] == own) & (grid[i, j - 1] == own) & (grid[i, j + 1] == own)
    )


@inline
def _is_seamless(grid: np.ndarray, i: int, j: int, top: int, cell: int, finest: np.ndarray) -> bool:
    """Whether the pieces that meet at a coarse cell show the same there at full size.

    The pieces of a regular pattern can do so and still differ when halved. Healing would spoil them.
    """
    y, x = (top + i) * cell + (cell - SIDE) // 2, j * cell + (cell - SIDE) // 2
    own_y, own_x = _corner(finest, y, x, grid[i + HALO, j + HALO])
    for side in range(4):
        offset = grid[i + HALO + (side == 2) - (side == 0), j + HALO + (side == 3) - (side == 1)]
        other_y, other_x = _corner(finest, y, x, offset)
        if distance(finest, own_y, own_x, finest, other_y, other_x) > _INVISIBLE:
            return False
    return True


@inline
def _corner(finest: np.ndarray, y: int, x: int, offset: int) -> tuple[int, int]:
    down, right = parts(offset, 0)
    return clamp(y + down, 0, finest.shape[0] - SIDE), clamp(x + right, 0, finest.shape[1] - SIDE)


@inline
def _fits(valid: np.ndarray, y: int, x: int, offset: int, level: int) -> bool:
    down, right = parts(offset, level)
    return is_set(valid, y + down, x + right)


@inline
def _cost(
    canvas: np.ndarray,
    cy: int,
    cx: int,
    proxy: np.ndarray,
    valid: np.ndarray,
    y: int,
    x: int,
    offset: int,
    level: int,
) -> int:
    down, right = parts(offset, level)
    if not is_set(valid, y + down, x + right):
        return FAR
    return distance(canvas, cy, cx, proxy, y + down, x + right)


@inline
def _vote(
    grid: np.ndarray,
    top: int,
    i: int,
    j: int,
    proxy: np.ndarray,
    level: int,
    stride: int,
    window: np.ndarray,
    canvas: np.ndarray,
) -> None:
    """Draw the block where the patch of cell (i, j) begins: the mean of the patches over it."""
    lead = (SIDE - stride) // 2
    one = np.uint64(1)  # unsigned indices spare numba's check for negative ones
    for y in range(0, stride, 2):
        for x in range(0, stride, 2):
            a = b = c = d = np.uint64(0)
            for up in range(SIDE // stride):
                for back in range(SIDE // stride):
                    down, right = parts(grid[np.uint64(i + HALO - up), np.uint64(j + HALO - back)], level)
                    row = np.uint64(clamp((top + i) * stride + y - lead + down, 0, proxy.shape[0] - 2))
                    column = np.uint64(clamp(j * stride + x - lead + right, 0, proxy.shape[1] - 2))
                    upper, lower = window[up * stride + y], window[up * stride + y + 1]
                    first, second = window[back * stride + x], window[back * stride + x + 1]
                    a += upper * first * spread(proxy[row, column])
                    b += upper * second * spread(proxy[row, column + one])
                    c += lower * first * spread(proxy[row + one, column])
                    d += lower * second * spread(proxy[row + one, column + one])
            cy, cx = i * stride + y, j * stride + x
            canvas[cy, cx], canvas[cy, cx + 1] = gathered(a), gathered(b)
            canvas[cy + 1, cx], canvas[cy + 1, cx + 1] = gathered(c), gathered(d)
