"""One texture grown over the part of a canvas that needs it, from coarse to fine."""

from dataclasses import dataclass, field

import numpy as np

from texstudio.core.boxes import Shape, dilate
from texstudio.core.run import Run
from texstudio.engines.patch.atlas import Atlas
from texstudio.engines.patch.offsets import CELL, HALO, cells_across, fill_halo, inner
from texstudio.engines.patch.relax import COARSE_STRIDE, relax_band
from texstudio.engines.patch.tree import Tree

_COARSE_PASSES, _FINE_PASSES = 2, 2
_BAND_ROWS = 16
_WORTH_A_THREAD = 1000  # free cells


@dataclass(eq=False)
class Layer:
    atlas: Atlas
    trees: list[Tree]  # per level
    shape: Shape  # in pixels
    wrap: tuple[bool, bool]
    first: np.ndarray  # the offset that each finest cell starts from
    needed: np.ndarray  # the finest cells that may show
    fixed: np.ndarray | None  # the finest cells that must keep their first offset
    cell: int = field(init=False)  # the pixels across a cell of the grid
    grid: np.ndarray = field(init=False)  # the offsets so far, with a halo

    def __post_init__(self) -> None:
        self.cell = _cell_at(len(self.trees) - 1)
        self._set_grid(_centres(self.first, self.cell))

    def refine(self, level: int, run: Run) -> None:
        """Heal the joints at this level. Call it for each level in turn, coarsest first."""
        if _cell_at(level) < self.cell:
            self._split_cells()
        free = self.needed if self.cell == CELL else dilate(_centres(self.needed, self.cell), 1, self.wrap)
        if self.fixed is not None:
            free = free & ~_centres(self.fixed, self.cell)
        tops = (np.unique(np.flatnonzero(free.any(1)) // _BAND_ROWS) * _BAND_ROWS).tolist()
        if np.count_nonzero(free) < _WORTH_A_THREAD:
            run = run.alone()
        for number in range(_COARSE_PASSES if level else _FINE_PASSES):
            self._relax(level, free, tops, number % 2 == 1, run)

    def _relax(self, level: int, free: np.ndarray, tops: list[int], backwards: bool, run: Run) -> None:
        before, after = self.grid, self.grid.copy()
        proxies = self.atlas.proxies
        source = proxies[0], proxies[level], self.atlas.valid[level], *self.trees[level], level

        def relax(top: int) -> None:
            relax_band(before, after, free, *source, top, min(top + _BAND_ROWS, len(free)), backwards)

        run.map(relax, tops)
        fill_halo(after, self.cell, self.shape, self.wrap)
        self.grid = after

    def _split_cells(self) -> None:
        """Halve the cells. Those that were left alone go back to the layout, which is sharper."""
        coarse = inner(self.grid)
        healed = coarse != _centres(self.first, self.cell)
        self.cell //= 2
        rows, columns = (cells_across(side, self.cell) for side in self.shape)
        coarse, healed = (each.repeat(2, 1).repeat(2, 0)[:rows, :columns] for each in (coarse, healed))
        if self.fixed is not None:
            healed &= ~_centres(self.fixed, self.cell)
        self._set_grid(np.where(healed, coarse, _centres(self.first, self.cell)))

    def _set_grid(self, offsets: np.ndarray) -> None:
        self.grid = np.empty([side + 2 * HALO for side in offsets.shape], np.int64)
        inner(self.grid)[:] = offsets
        fill_halo(self.grid, self.cell, self.shape, self.wrap)


def _cell_at(level: int) -> int:
    return max(CELL, COARSE_STRIDE << level)


def _centres(finest: np.ndarray, cell: int) -> np.ndarray:
    """The finest cell in the middle of each larger one."""
    step = cell // CELL
    if step == 1:
        return finest
    rows, columns = (np.arange(step // 2, side + step // 2, step) for side in finest.shape)
    return finest.take(rows, 0, mode="clip").take(columns, 1, mode="clip")
