"""Heal the joints between copied pieces: vote a picture from the patches, then match them to it.

Inside a piece the vote is the source itself and nothing could match better, so only cells beside a
joint are visited. A pass reads the grid as it was and writes one band of a new grid, which makes the
outcome independent of the threads.
"""

import numpy as np

from texstudio.core.boxes import Shape
from texstudio.core.hashing import hashed
from texstudio.core.kernel import inline, kernel
from texstudio.engines.patch.distance import FAR, SIDE, distance
from texstudio.engines.patch.offsets import CELL, HALO, clamp, is_valid, offset_of, parts
from texstudio.engines.patch.proxy import gathered, spread
from texstudio.engines.patch.tree import similar

# A patch's weight along one axis. The weights of the patches that cover a pixel add up to 16.
COARSE_WINDOW = np.array([1, 3, 5, 7, 7, 5, 3, 1])
FINE_WINDOW = np.array([1, 5, 11, 15, 15, 11, 5, 1])


def stride_at(level: int) -> int:
    """The pixels of a level between its patches. The two finest levels share one grid."""
    return CELL if level == 0 else 2


@inline
def _wrapped(cell: int, cells: int, size: int, pixels: int, wraps: bool) -> tuple[int, int]:
    """The inner cell that a halo cell repeats, and how many pixels away that one is."""
    if not wraps:
        return clamp(cell, HALO, cells - HALO - 1), 0
    centre = (cell - HALO) * size + size // 2
    return centre % pixels // size + HALO, centre % pixels - centre


@kernel
def fill_halo(grid: np.ndarray, size: int, shape: Shape, wrap: tuple[bool, bool]) -> None:
    """Continue the grid past its edges, or round them. Its cells are `size` pixels wide."""
    rows, columns = grid.shape
    for ring in range(2 * HALO):
        j = ring if ring < HALO else columns - 2 * HALO + ring
        column, right = _wrapped(j, columns, size, shape[1], wrap[1])
        for i in range(HALO, rows - HALO):
            grid[i, j] = grid[i, column] + offset_of(0, right)
    for ring in range(2 * HALO):
        i = ring if ring < HALO else rows - 2 * HALO + ring
        row, down = _wrapped(i, rows, size, shape[0], wrap[0])
        for j in range(columns):
            grid[i, j] = grid[row, j] + offset_of(down, 0)


@inline
def _vote(
    grid: np.ndarray,
    i: int,
    j: int,
    proxy: np.ndarray,
    level: int,
    stride: int,
    window: np.ndarray,
    canvas: np.ndarray,
    top: int,
) -> None:
    """Draw the block where the patch of cell (i, j) begins: the mean of the patches over it."""
    lead = HALO * stride + (SIDE - stride) // 2
    for y in range(0, stride, 2):
        for x in range(0, stride, 2):
            a = b = c = d = 0
            for up in range(SIDE // stride):
                for back in range(SIDE // stride):
                    down, right = parts(grid[i - up, j - back], level)
                    row = np.uint64(clamp(i * stride + y - lead + down, 0, proxy.shape[0] - 2))
                    column = np.uint64(clamp(j * stride + x - lead + right, 0, proxy.shape[1] - 2))
                    one = np.uint64(1)
                    upper, lower = window[up * stride + y], window[up * stride + y + 1]
                    first, second = window[back * stride + x], window[back * stride + x + 1]
                    a += upper * first * spread(proxy[row, column])
                    b += upper * second * spread(proxy[row, column + one])
                    c += lower * first * spread(proxy[row + one, column])
                    d += lower * second * spread(proxy[row + one, column + one])
            cy, cx = (i - top) * stride + y, j * stride + x
            canvas[cy, cx], canvas[cy, cx + 1] = gathered(a), gathered(b)
            canvas[cy + 1, cx], canvas[cy + 1, cx + 1] = gathered(c), gathered(d)


@inline
def _agreeing(grid: np.ndarray, i: int, j: int, offset: int) -> int:
    """How many of the eight neighbours have this offset."""
    count = 0
    for di in range(-1, 2):
        for dj in range(-1, 2):
            count += grid[np.uint64(i + di), np.uint64(j + dj)] == offset
    return count - (grid[np.uint64(i), np.uint64(j)] == offset)


@kernel
def relax_band(
    before: np.ndarray,
    after: np.ndarray,
    free: np.ndarray,
    proxy: np.ndarray,
    valid: np.ndarray,
    corners: np.ndarray,
    nodes: np.ndarray,
    level: int,
    top: int,
    bottom: int,
    backwards: bool,
    reach: int,
    potts: float,
    search: bool,
) -> None:
    stride = CELL if level == 0 else 2
    span = SIDE // stride
    lead = HALO * stride + (SIDE - stride) // 2
    columns = before.shape[1]
    canvas = np.empty(((bottom - top + span) * stride, columns * stride), np.uint32)
    drawn = np.zeros((bottom - top + span, columns), np.bool_)
    grid = before[top - HALO : bottom + HALO].copy()
    tried = np.empty(32, np.int64)
    for row in range(bottom - top):
        i = bottom - 1 - row if backwards else top + row
        local = i - top + HALO
        for column in range(HALO, columns - HALO):
            j = columns - 1 - column if backwards else column
            if not free[i - HALO, j - HALO]:
                continue
            own = grid[local, j]
            y, x = i * stride - lead, j * stride - lead
            down, right = parts(own, level)
            if _agreeing(before, i, j, own) == 8 and (level > 0 or is_valid(valid, y + down, x + right)):
                if reach == 1 or (
                    before[i - 2, j] == own
                    and before[i + 2, j] == own
                    and before[i, j - 2] == own
                    and before[i, j + 2] == own
                ):
                    continue
            for bi in range(i, i + span):
                for bj in range(j, j + span):
                    if not drawn[bi - top, bj]:
                        drawn[bi - top, bj] = True
                        if level == 0:
                            _vote(before, bi, bj, proxy, 0, CELL, FINE_WINDOW, canvas, top)
                        else:
                            _vote(before, bi, bj, proxy, level, 2, COARSE_WINDOW, canvas, top)
            cy, cx = (i - top) * stride, j * stride
            best, least = own, float(FAR)
            count = 0
            for neighbour in range(9):
                offset = grid[local + (neighbour // 3 + 1) % 3 - 1, j + (neighbour + 1) % 3 - 1]
                fresh = True
                for index in range(count):
                    fresh &= tried[index] != offset
                if not fresh:
                    continue
                tried[count] = offset
                count += 1
                down, right = parts(offset, level)
                if is_valid(valid, y + down, x + right):
                    cost = (64 + distance(canvas, cy, cx, proxy, y + down, x + right)) * (
                        1 + potts * (8 - _agreeing(grid, local, j, offset))
                    )
                    if cost < least:
                        best, least = offset, cost
            alone = 1 + potts * 8
            if search or least == FAR:
                first, last = similar(proxy, nodes, len(corners), canvas, cy, cx)
                for index in range(first, last):
                    cost = (
                        64 + distance(canvas, cy, cx, proxy, corners[index, 0], corners[index, 1])
                    ) * alone
                    if cost < least:
                        best, least = offset_of(corners[index, 0] - y, corners[index, 1] - x) << level, cost
            centre = best
            for nudge in range(4):
                offset = centre + (
                    offset_of((nudge == 2) - (nudge == 0), (nudge == 3) - (nudge == 1)) << level
                )
                down, right = parts(offset, level)
                if is_valid(valid, y + down, x + right):
                    cost = (64 + distance(canvas, cy, cx, proxy, y + down, x + right)) * alone
                    if cost < least:
                        best, least = offset, cost
            grid[local, j] = after[i, j] = best
