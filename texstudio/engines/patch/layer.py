"""One texture grown over the part of a canvas that needs it, from coarse to fine."""

from dataclasses import dataclass

import numpy as np

from texstudio.core.boxes import Shape, bands, dilate
from texstudio.core.run import Run
from texstudio.engines.patch.atlas import Atlas
from texstudio.engines.patch.offsets import CELL, HALO, UNSET, cells_across, inner
from texstudio.engines.patch.relax import fill_halo, relax_band, stride_at
from texstudio.engines.patch.tree import Tree
from texstudio.engines.patch.tune import T

_BAND_ROWS = 16


@dataclass(eq=False)
class Layer:
    atlas: Atlas
    trees: list[Tree]  # per level
    shape: Shape  # in pixels
    wrap: tuple[bool, bool]
    first: np.ndarray  # the offset that each finest cell starts from
    needed: np.ndarray  # the cells that may show
    fixed: np.ndarray | None  # the cells that must keep their first offset
    grid: np.ndarray | None = None  # the offsets so far, with a halo
    cell: int = CELL  # the pixels across one of its cells

    def refine(self, level: int, run: Run) -> None:
        """Carry the grid to this level, which must be the next finer one, and heal its joints."""
        stride = stride_at(level)
        self._resample(stride << level)
        assert self.grid is not None
        free = self._free_cells()
        tree, proxy, valid = self.trees[level], self.atlas.proxies[level], self.atlas.valid[level]
        tops = [top for top in range(0, len(free), _BAND_ROWS) if free[top : top + _BAND_ROWS].any()]
        for number in range(T.passes if level else T.fine_passes):
            before, after = self.grid, self.grid.copy()

            def relax(top: int) -> None:
                bottom = min(top + _BAND_ROWS, len(free))
                relax_band(
                    before,
                    after,
                    free,
                    proxy,
                    valid,
                    *tree,
                    level,
                    top + HALO,
                    bottom + HALO,
                    number % 2 == 1,
                    T.reach,
                    T.potts,
                    level >= T.search,
                )

            run.map(relax, tops)
            fill_halo(after, self.cell, self.shape, self.wrap)
            self.grid = after

    def _resample(self, cell: int) -> None:
        rows, columns = (cells_across(side, cell) for side in self.shape)
        if self.grid is not None and cell == self.cell:
            return
        grid = np.empty((rows + 2 * HALO, columns + 2 * HALO), np.int64)
        inner(grid)[:] = first = _centres(self.first, cell // CELL)
        if self.grid is not None:
            # Cells that the coarser level left alone go back to the sharper layout.
            coarse = inner(self.grid)
            moved = np.where(coarse == _centres(self.first, self.cell // CELL), UNSET, coarse)
            moved = moved.repeat(2, 0).repeat(2, 1)[:rows, :columns]
            taken = moved != UNSET
            if self.fixed is not None:
                taken &= ~_centres(self.fixed, cell // CELL)
            np.copyto(inner(grid), moved, where=taken)
        fill_halo(grid, cell, self.shape, self.wrap)
        self.grid, self.cell = grid, cell

    def _free_cells(self) -> np.ndarray:
        step = self.cell // CELL
        free = self.needed if step == 1 else dilate(_centres(self.needed, step), 1, self.wrap)
        return free if self.fixed is None else free & ~_centres(self.fixed, step)


def _centres(cells: np.ndarray, step: int) -> np.ndarray:
    """The middle cell of each square of step × step."""
    if step == 1:
        return cells
    rows, columns = (np.minimum(np.arange(0, side, step) + step // 2, side - 1) for side in cells.shape)
    return cells[rows].take(columns, 1)
