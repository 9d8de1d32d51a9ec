"""Take pieces into a quilt from a picture: to carry on from it, to polish it, or to make it tile."""

import numpy as np
import scipy

from texstudio.core.boxes import dilate
from texstudio.core.placements import TURNS, places_of
from texstudio.core.run import Run
from texstudio.engines.patch.grow.blocks import Area
from texstudio.engines.patch.grow.overlap import LOCKED
from texstudio.engines.patch.grow.quilt import BARE, PIECE
from texstudio.engines.patch.grow.quilter import Quilter

_LARGE = 1 / 8  # of a piece's usual area: polishing keeps one this large
_FEWEST_PIXELS = 1024  # unless that is most of a piece: else a small source's phrases would count as large
_TURNED_TILE = 8  # cells. A bent piece is taken as straight ones of this side
_SCATTER = np.array([2**44, 2**26, 2**17, 2**8, 1])  # packs a group's five numbers into one
_FRAME = 0.3  # of a piece's side: how much of each edge makes way for the joint of a tile


def take_phase_from(quilter: Quilter, placements: np.ndarray, source: int) -> None:
    """Before a quilt is laid: if the picture's pattern has another phase, let that be the quilt's."""
    ys, xs = _middles(quilter)
    shown, waves = placements[..., 0][ys[::4]][:, xs[::4]], quilter.repeats.waves
    cells = np.nonzero((shown["source"] == source) & (shown["weight"] > 0) & (shown["turn"] == 0))
    if len(waves) and len(cells[0]):
        canvas = np.column_stack([ys[::4][cells[0]], xs[::4][cells[1]]])
        moves = np.column_stack(places_of(shown[cells])) - canvas @ quilter.to_phase.T - quilter.origin
        cycles = np.angle(np.exp(2j * np.pi * moves @ waves.T).mean(0)) / (2 * np.pi)
        if np.abs(cycles).max() > quilter.slack:
            quilter.origin = (quilter.origin + np.linalg.pinv(waves) @ cycles).round()


def carry_on_from(quilter: Quilter, placements: np.ndarray, source: int, run: Run) -> None:
    """Make a laid quilt agree with the picture wherever its source shows."""
    ys, xs = _middles(quilter)
    shown = placements[..., 0][ys].take(xs, 1)  # in rows, as the kernels are compiled for
    is_shown = (shown["source"] == source) & (shown["weight"] > 0)
    own = quilter.placements(source, ys, xs, is_shown)[..., 0]
    differs = is_shown & ((own["row"] != shown["row"]) | (own["column"] != shown["column"]))
    if not differs.any():
        return
    adopted = _adopt(quilter, shown, differs, 2 * (1 << quilter.quilt.cell) ** 2)
    grid, reach = quilter.quilt.grid, max(2, quilter.band >> quilter.quilt.cell + 1)
    hidden = dilate(differs, reach, quilter.quilt.wrap) & ~is_shown
    if hidden.any():  # join what is hidden to it, ready for the brush
        grid[hidden] = BARE
        _spread(grid, adopted, hidden, reach // 2)
        list(quilter.cover(Area(hidden), is_shown * np.uint8(LOCKED), run))


def keep_large_pieces(quilter: Quilter, placements: np.ndarray, source: int) -> np.ndarray:
    """Start a bare quilt from a rough picture. Returns the status of its cells, for covering the rest.

    Small pieces are dropped, and so are those out of phase with the largest.
    """
    ys, xs = _middles(quilter)
    shown, usual = placements[..., 0][ys][:, xs], quilter.sides[0] * quilter.sides[1]
    least = max(_LARGE * min(usual, placements[..., 0].size), min(0.75 * usual, _FEWEST_PIXELS))
    kept, grid = _adopt(quilter, shown, shown["source"] == source, least), quilter.quilt.grid
    if kept.any() and len(quilter.repeats.waves):
        pieces = quilter.quilt.pieces[: quilter.count]
        origins = (
            np.column_stack([pieces["row"], pieces["column"]])
            - np.column_stack([pieces["y"], pieces["x"]]) @ quilter.to_phase.T
        )
        quilter.origin = origins[np.bincount(grid[kept]).argmax()]
        cycles = (origins - quilter.origin) @ quilter.repeats.waves.T
        in_phase = (np.abs(cycles - cycles.round()) <= quilter.slack + 0.01).all(1) & (pieces["turn"] == 0)
        kept &= in_phase[grid]
        grid[~kept] = BARE
    _spread(grid, kept, ~kept, 3)  # to close the joints between them
    reach = max(1, quilter.band >> quilter.quilt.cell + 1)
    return ~dilate(grid == BARE, reach, quilter.quilt.wrap) * np.uint8(LOCKED)


def keep_middle(quilter: Quilter) -> np.ndarray:
    """Start a bare quilt of the source's size from all but the source's edges. Returns the status."""
    grid, centre, piece = quilter.quilt.grid, np.array(quilter.quilt.shape) // 2, np.zeros(1, PIECE)
    (piece["y"], piece["x"]), (piece["row"], piece["column"]) = centre, centre
    piece["matrix"], piece["is_copy"] = quilter.stretch.ravel(), (quilter.stretch == np.eye(2)).all()
    quilter.origin = centre - quilter.to_phase @ centre
    overhang = np.maximum(np.abs(quilter.stretch) @ centre - centre, 0)
    rows, columns = (
        (int(each + _FRAME / 3 * min(quilter.sides)) >> quilter.quilt.cell) + 1 if wraps or each else 0
        for each, wraps in zip(overhang, quilter.quilt.wrap, strict=True)
    )
    grid[rows : -rows or None, columns : -columns or None] = quilter.add(piece)
    return ~dilate(grid == BARE, int(_FRAME * min(quilter.sides)) >> quilter.quilt.cell) * np.uint8(LOCKED)


def _middles(quilter: Quilter) -> list[np.ndarray]:
    side = 1 << quilter.quilt.cell
    return [np.minimum(np.arange(0, length, side) + side // 2, length - 1) for length in quilter.quilt.shape]


def _adopt(quilter: Quilter, shown: np.ndarray, chosen: np.ndarray, least: float) -> np.ndarray:
    """Make a piece of any chosen cells that map alike and cover `least` pixels. Returns those cells."""
    quilt, cells = quilter.quilt, np.nonzero(chosen)
    placed, (ys, xs) = shown[cells], _middles(quilter)
    canvas, places = np.column_stack([ys[cells[0]], xs[cells[1]]]), np.column_stack(places_of(placed))
    is_plain = placed["turn"] < 8
    matrices = TURNS[placed["turn"]].swapaxes(1, 2) @ np.where(
        is_plain[:, None, None], quilter.stretch, np.eye(2)
    )
    offsets = (places - (matrices @ canvas[..., None])[..., 0] + 0.3).round().astype(np.int64)
    # A piece's cells must lie within half the canvas of its centre, or they would be reached round the wrap.
    tiles = np.where(
        is_plain[:, None], 2 * canvas // quilt.shape * quilt.wrap, np.column_stack(cells) // _TURNED_TILE
    )
    keys = np.column_stack([offsets * is_plain[:, None], tiles, placed["turn"]]) @ _SCATTER
    _, firsts, groups, counts = np.unique(keys, return_index=True, return_inverse=True, return_counts=True)
    is_large = counts << 2 * quilt.cell >= least
    firsts, pieces = firsts[is_large], np.zeros(np.count_nonzero(is_large), PIECE)
    (pieces["y"], pieces["x"]), (pieces["row"], pieces["column"]) = canvas[firsts].T, places[firsts].T
    pieces["matrix"], pieces["turn"] = matrices[firsts].reshape(-1, 4), placed["turn"][firsts]
    pieces["is_copy"] = (matrices[firsts] == np.eye(2)).all((1, 2)) & (placed["fraction"][firsts] == 0)
    numbers, adopted = quilter.add(pieces) + np.cumsum(is_large) - 1, np.zeros_like(chosen)
    adopted[cells] = is_large[groups]
    quilt.grid[adopted] = numbers[groups][is_large[groups]]
    return adopted


def _spread(grid: np.ndarray, kept: np.ndarray, into: np.ndarray, reach: int) -> None:
    """Let kept pieces run on a little, so that the next have an overlap to cut in."""
    if kept.any():
        distance, nearest = scipy.ndimage.distance_transform_edt(~kept, return_indices=True)
        np.copyto(grid, grid[tuple(nearest)], where=into & (distance <= reach))
