"""The steps by which one quilt is laid, and laid again in part. Mixing and layers both take them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from texstudio.core.boxes import Box, dilate
from texstudio.core.run import Run
from texstudio.engines.patch.grow.blocks import Area
from texstudio.engines.patch.grow.healing.heal import heal
from texstudio.engines.patch.grow.overlap import FREE, IGNORED, LOCKED
from texstudio.engines.patch.grow.quilt import BARE, PIECE
from texstudio.engines.patch.grow.quilter import Quilter
from texstudio.engines.patch.settings import Patch
from texstudio.materials.material import Material

Cells = tuple[np.ndarray, ...]  # as `np.ix_` gives them
_LONGEST_REROLL_REACH = 96


def own_settings(material: Material, settings: Patch) -> Patch:
    return replace(
        settings,
        feature_size=material.feature_size or settings.feature_size,
        mirror=material.mirror or settings.mirror,
        rotate=material.rotate or settings.rotate,
    )


def joint_reach(quilter: Quilter) -> int:
    """How far round what is laid again its joints may run."""
    return min(quilter.band // 2, _LONGEST_REROLL_REACH)


def lay_bare(quilter: Quilter, status: np.ndarray, may_heal: bool, run: Run) -> Iterator[float]:
    """Cover all that is bare, and yield the share done after every few pieces."""
    if quilter.analysis.is_flat:
        quilter.quilt.grid[:] = quilter.add(np.zeros(1, PIECE))
        return
    for done in quilter.cover(Area(quilter.quilt.grid == BARE), status, run):
        yield 0.95 * done
    if may_heal and quilter.can_heal:
        heal(quilter, run)


def lay_again(
    quilter: Quilter,
    crop: Box,
    redo: np.ndarray,
    free: np.ndarray,
    degrees: np.ndarray | None,
    afresh: bool,
    run: Run,
) -> None:
    """Lay what has a direction in `redo`, and if `afresh` the rest too. Only what is `free` may change."""
    if quilter.analysis.is_flat:
        return
    quilt, (cells, pixels, corner) = quilter.quilt, cells_under(quilter, crop)
    wrap = quilt.wrap[0] and len(redo) == quilt.shape[0], quilt.wrap[1] and redo.shape[1] == quilt.shape[1]
    # A cell's piece blends into the pixels round it, which must all be free.
    is_free = ~dilate(~free, 1 << quilt.cell, wrap)[pixels]
    wanted = dilate(redo, 1 << quilt.cell, wrap)[pixels] & is_free
    if afresh:
        is_plain, status = True if degrees is None else np.isnan(degrees[pixels]), quilter.new_status(LOCKED)
        status[cells] = np.where(is_free & is_plain, FREE, LOCKED)
        for done in quilter.cover(Area(wanted & is_plain, corner), status, run, afresh=True):
            run.report(done, "Laying")
    if degrees is not None:
        steer(quilter, crop, degrees, run, wanted, is_free)


def steer(
    quilter: Quilter,
    crop: Box,
    degrees: np.ndarray,
    run: Run,
    wanted: np.ndarray | bool = True,
    is_free: np.ndarray | bool = True,
) -> None:
    """Lay the wanted cells that have a direction. They join one another, and ignore the unturned."""
    if quilter.analysis.is_flat:
        return
    cells, pixels, corner = cells_under(quilter, crop)
    radians = np.radians(degrees[pixels].astype(np.float64))
    is_turned, status = ~np.isnan(radians), quilter.new_status(IGNORED)
    status[cells] = np.where(is_turned, np.where(is_free, FREE, LOCKED), IGNORED)
    quilter.quilt.grid[cells] = np.where(is_turned & wanted, BARE, quilter.quilt.grid[cells])
    list(quilter.cover(Area(is_turned & wanted, corner, radians), status, run))


def cells_under(quilter: Quilter, crop: Box) -> tuple[Cells, Cells, tuple[int, int]]:
    """A quilt's cells under a crop: their places in the grid, a pixel in each, and the first."""
    cells, pixels, cell = [], [], 1 << quilter.quilt.cell
    for span, side in zip(crop, quilter.quilt.shape, strict=True):
        places = np.arange(span.start, span.stop) % side
        is_middle = (places % cell == cell // 2) | ((places == side - 1) & (places % cell < cell // 2))
        cells.append(places[is_middle] // cell)
        pixels.append(np.flatnonzero(is_middle))
    return np.ix_(*cells), np.ix_(*pixels), (int(cells[0][0]), int(cells[1][0]))
