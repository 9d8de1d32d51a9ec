"""A grid of cells, each saying where in the source its patch comes from.

A cell holds an offset, `source position - canvas position`, so the cells of one copied piece are
equal. Offsets are in pixels of the finest level at every level: a piece never loses its alignment
to rounding. Both parts are packed in one integer, which adds and compares as a pair.
"""

import numpy as np

from texstudio.compiling.kernel import inline, kernel
from texstudio.core.boxes import Shape

CELL = 4  # pixels between the patches of the finest level
HALO = 3  # cells round a grid, so that a patch's neighbours always exist


@inline
def offset_of(down: int, right: int) -> int:
    return (down << 32) + right


@inline
def parts(offset: int, level: int) -> tuple[int, int]:
    """Down and right, in the nearest whole pixels of a level."""
    down, half = (offset + 2**31) >> 32, (1 << level) >> 1
    return (down + half) >> level, (offset - (down << 32) + half) >> level


@inline
def clamp(value: int, low: int, high: int) -> int:
    return min(max(value, low), high)


def cells_across(pixels: int, cell: int = CELL) -> int:
    return -(-pixels // cell)


def inner(grid: np.ndarray) -> np.ndarray:
    return grid[HALO:-HALO, HALO:-HALO]


@kernel
def fill_halo(grid: np.ndarray, cell: int, shape: Shape, wrap: tuple[bool, bool]) -> None:
    """Continue the grid past its edges, or round them. Its cells are `cell` pixels wide."""
    rows, columns = grid.shape
    for ring in range(2 * HALO):
        j = ring if ring < HALO else columns - 2 * HALO + ring
        column, right = _repeated(j, columns, cell, shape[1], wrap[1])
        for i in range(HALO, rows - HALO):
            grid[i, j] = grid[i, column] + offset_of(0, right)
    for ring in range(2 * HALO):
        i = ring if ring < HALO else rows - 2 * HALO + ring
        row, down = _repeated(i, rows, cell, shape[0], wrap[0])
        for j in range(columns):
            grid[i, j] = grid[row, j] + offset_of(down, 0)


@inline
def _repeated(index: int, cells: int, cell: int, pixels: int, wraps: bool) -> tuple[int, int]:
    """The inner cell that a halo cell repeats, and how many pixels away that one is."""
    if not wraps:
        return clamp(index, HALO, cells - HALO - 1), 0
    centre = (index - HALO) * cell + cell // 2
    return centre % pixels // cell + HALO, centre % pixels - centre
