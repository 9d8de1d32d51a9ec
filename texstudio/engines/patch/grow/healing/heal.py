"""Relax a laid quilt from coarse to fine: lines bend to meet, and small pieces bridge what cannot.

Filling also matches and votes, and the two share `matching`. Their loops stay apart. A hole's patches are
weighed by trust, held to a forecast and kept in lists, where these are a bare grid of offsets in which all
but the joints are skipped. That is what lets a whole canvas heal in a fraction of one hole's time.
"""

from functools import partial

import numpy as np

from texstudio.core.run import Run
from texstudio.engines.patch.grow.healing.offsets import CELL, HALO, cells_across, fill_halo, inner
from texstudio.engines.patch.grow.healing.relax import COARSE_STRIDE, relax_band
from texstudio.engines.patch.grow.quilt import PIECE
from texstudio.engines.patch.grow.quilter import Quilter
from texstudio.engines.patch.matching.distance import SIDE
from texstudio.engines.patch.matching.proxy import halved, whole_patches
from texstudio.engines.patch.matching.tree import build_tree

_COARSEST_SIDE = 28  # a source is halved as long as it stays this wide
_PASSES = 2
_BAND_ROWS = 64


def heal(quilter: Quilter, run: Run) -> None:
    """Only for a quilt of exact copies."""
    quilt, proxies = quilter.quilt, [quilter.exemplar.sharp.plane.astype(np.uint32)]  # four of the features
    while min(proxies[-1].shape) >= 2 * _COARSEST_SIDE and min(quilt.shape) >= 2 * SIDE << len(proxies):
        proxies.append(halved(proxies[-1]))
    first = _offsets_of(quilter)
    cell = _cell_at(len(proxies) - 1)
    offsets = _centres(first, cell)
    for level in reversed(range(len(proxies))):
        if _cell_at(level) < cell:  # cells that were left alone go back to the layout, which is sharper
            is_healed, cell = offsets != _centres(first, cell), cell // 2
            rows, columns = (cells_across(side, cell) for side in quilt.shape)
            offsets, is_healed = (
                each.repeat(2, 1).repeat(2, 0)[:rows, :columns] for each in (offsets, is_healed)
            )
            offsets = np.where(is_healed, offsets, _centres(first, cell))
        offsets = _relaxed(offsets, quilter, proxies, level, run)
    _adopt(quilter, offsets, offsets != first)


def _relaxed(
    offsets: np.ndarray, quilter: Quilter, proxies: list[np.ndarray], level: int, run: Run
) -> np.ndarray:
    valid, rows = whole_patches(np.ones(proxies[level].shape, bool)), len(offsets)
    # Unless it is the only one, the finest level is searched just to replace a patch that cannot stay.
    tree = build_tree(proxies[level], valid, 256 if level == 0 and len(proxies) > 1 else 2048)
    grid = np.pad(offsets, HALO)
    for number in range(_PASSES):
        fill_halo(grid, _cell_at(level), quilter.quilt.shape, quilter.quilt.wrap)
        before, grid = grid, grid.copy()
        relax = partial(relax_band, before, grid, proxies[0], proxies[level], valid, *tree, level)
        height, backwards = min(_BAND_ROWS, -(-rows // 2)), number % 2 == 1
        bands = [(top, min(top + height, rows), backwards) for top in range(0, rows, height)]
        run.map(lambda band: relax(*band), bands)  # noqa: B023
    return inner(grid)


def _offsets_of(quilter: Quilter) -> np.ndarray:
    quilt = quilter.quilt
    pieces, moves = quilt.pieces[: quilter.count], []
    for axis, (centre, shown) in enumerate([("y", "row"), ("x", "column")]):
        move, side = (pieces[shown] - pieces[centre]).astype(np.int64)[quilt.grid], quilt.shape[axis]
        if quilt.wrap[axis]:  # a piece may be reached round the wrap
            places = np.expand_dims(np.arange(quilt.grid.shape[axis]) * CELL, 1 - axis)
            move -= side * np.rint((places - pieces[centre][quilt.grid]) / side).astype(np.int64)
        moves.append(move)
    return (moves[0] << 32) + moves[1]


def _adopt(quilter: Quilter, offsets: np.ndarray, is_healed: np.ndarray) -> None:
    """Each healed cell becomes a piece of its own, unless it merely continues the one to its left."""
    begins, thirds = is_healed.copy(), np.s_[:, :: max(1, offsets.shape[1] // 3)]
    begins[:, 1:] &= ~is_healed[:, :-1] | (offsets[:, 1:] != offsets[:, :-1])
    begins[thirds] = is_healed[thirds]  # so that none spans the wrap
    (rows, columns), pieces = np.nonzero(begins), np.zeros(np.count_nonzero(begins), PIECE)
    down = (offsets[begins] + 2**31) >> 32
    pieces["y"], pieces["x"] = rows * CELL, columns * CELL
    pieces["matrix"], pieces["is_copy"] = (1, 0, 0, 1), True
    pieces["row"], pieces["column"] = pieces["y"] + down, pieces["x"] + offsets[begins] - (down << 32)
    quilter.quilt.grid[is_healed] = quilter.add(pieces) - 1 + np.cumsum(begins[is_healed])


def _cell_at(level: int) -> int:
    return max(CELL, COARSE_STRIDE << level)


def _centres(finest: np.ndarray, cell: int) -> np.ndarray:
    """The finest cell in the middle of each larger one."""
    step = cell // CELL
    rows, columns = (np.arange(step // 2, side + step // 2, step) for side in finest.shape)
    return finest.take(rows, 0, mode="clip").take(columns, 1, mode="clip")
