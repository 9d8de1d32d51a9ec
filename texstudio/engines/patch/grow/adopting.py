"""Take pieces into a layer from a picture: to carry on from it, to polish it, or to make it tile."""

import numpy as np
import scipy

from texstudio.core.boxes import dilate
from texstudio.core.placements import TURNS, places_of
from texstudio.core.run import Run
from texstudio.engines.patch.grow.blocks import Area
from texstudio.engines.patch.grow.quilt import BARE, PIECE
from texstudio.engines.patch.grow.quilter import Layer
from texstudio.engines.patch.grow.ring import LOCKED

_LARGE = 1 / 8  # of a piece's usual area: polishing keeps one this large
_FEWEST_PIXELS = 1024  # unless that is most of a piece: else a small source's phrases would count as large
_TURNED_TILE = 8  # cells. A bent piece is taken as straight ones of this side
_SCATTER = np.array([2**44, 2**26, 2**17, 2**8, 1])  # packs a group's five numbers into one
_FRAME = 0.3  # of a piece's side: how much of each edge makes way for the joint of a tile


def take_phase_from(layer: Layer, placements: np.ndarray, source: int) -> None:
    """Before a layer is laid: if the picture's pattern has another phase, let that be the layer's."""
    ys, xs = _middles(layer)
    shown, waves = placements[..., 0][ys[::4]][:, xs[::4]], layer.repeats.waves
    cells = np.nonzero((shown["source"] == source) & (shown["weight"] > 0) & (shown["turn"] == 0))
    if len(waves) and len(cells[0]):
        canvas = np.column_stack([ys[::4][cells[0]], xs[::4][cells[1]]])
        moves = np.column_stack(places_of(shown[cells])) - canvas @ layer.to_phase.T - layer.origin
        cycles = np.angle(np.exp(2j * np.pi * moves @ waves.T).mean(0)) / (2 * np.pi)
        if np.abs(cycles).max() > layer.slack:
            layer.origin = (layer.origin + np.linalg.pinv(waves) @ cycles).round()


def carry_on_from(layer: Layer, placements: np.ndarray, source: int, run: Run) -> None:
    """Make a laid layer agree with the picture wherever its source shows."""
    ys, xs = _middles(layer)
    shown = placements[..., 0][ys][:, xs]
    is_shown = (shown["source"] == source) & (shown["weight"] > 0)
    own = layer.placements(source, ys, xs, is_shown)[..., 0]
    differs = is_shown & ((own["row"] != shown["row"]) | (own["column"] != shown["column"]))
    if not differs.any():
        return
    adopted = _adopt(layer, shown, differs, 2 * (1 << layer.quilt.cell) ** 2)
    grid, reach = layer.quilt.grid, max(2, layer.band >> layer.quilt.cell + 1)
    hidden = dilate(differs, reach, _wrap(layer)) & ~is_shown
    if hidden.any():  # join what is hidden to it, ready for the brush
        grid[hidden] = BARE
        _spread(grid, adopted, hidden, reach // 2)
        list(layer.cover(Area(hidden), is_shown * np.uint8(LOCKED), run))


def keep_large_pieces(layer: Layer, placements: np.ndarray, source: int) -> np.ndarray:
    """Start a bare layer from a rough picture. Returns the status of its cells, for covering the rest.

    Small pieces are dropped, and so are those out of phase with the largest.
    """
    ys, xs = _middles(layer)
    shown, usual = placements[..., 0][ys][:, xs], layer.sides[0] * layer.sides[1]
    least = max(_LARGE * min(usual, placements[..., 0].size), min(0.75 * usual, _FEWEST_PIXELS))
    kept, grid = _adopt(layer, shown, shown["source"] == source, least), layer.quilt.grid
    if kept.any() and len(layer.repeats.waves):
        pieces = layer.quilt.pieces[: layer.count]
        origins = (
            np.column_stack([pieces["row"], pieces["column"]])
            - np.column_stack([pieces["y"], pieces["x"]]) @ layer.to_phase.T
        )
        layer.origin = origins[np.bincount(grid[kept]).argmax()]
        cycles = (origins - layer.origin) @ layer.repeats.waves.T
        in_phase = (np.abs(cycles - cycles.round()) <= layer.slack + 0.01).all(1) & (pieces["turn"] == 0)
        kept &= in_phase[grid]
        grid[~kept] = BARE
    _spread(grid, kept, ~kept, 3)  # to close the joints between them
    return ~dilate(grid == BARE, max(1, layer.band >> layer.quilt.cell + 1), _wrap(layer)) * np.uint8(LOCKED)


def keep_middle(layer: Layer) -> np.ndarray:
    """Start a bare layer of the source's size from all but the source's edges. Returns the status."""
    grid, centre, piece = layer.quilt.grid, np.array(layer.quilt.shape) // 2, np.zeros(1, PIECE)
    (piece["y"], piece["x"]), (piece["row"], piece["column"]) = centre, centre
    piece["matrix"], piece["is_copy"] = layer.stretch.ravel(), (layer.stretch == np.eye(2)).all()
    layer.origin = centre - layer.to_phase @ centre
    overhang = np.maximum(np.abs(layer.stretch) @ centre - centre, 0)
    rows, columns = ((int(each + _FRAME / 3 * min(layer.sides)) >> layer.quilt.cell) + 1 for each in overhang)
    grid[rows:-rows, columns:-columns] = layer.add(piece)
    return ~dilate(grid == BARE, int(_FRAME * min(layer.sides)) >> layer.quilt.cell) * np.uint8(LOCKED)


def _wrap(layer: Layer) -> tuple[bool, bool]:
    return layer.quilt.tile, layer.quilt.tile


def _middles(layer: Layer) -> list[np.ndarray]:
    side = 1 << layer.quilt.cell
    return [np.minimum(np.arange(0, length, side) + side // 2, length - 1) for length in layer.quilt.shape]


def _adopt(layer: Layer, shown: np.ndarray, chosen: np.ndarray, least: float) -> np.ndarray:
    """Make a piece of any chosen cells that map alike and cover `least` pixels. Returns those cells."""
    quilt, cells = layer.quilt, np.nonzero(chosen)
    placed, (ys, xs) = shown[cells], _middles(layer)
    canvas, places = np.column_stack([ys[cells[0]], xs[cells[1]]]), np.column_stack(places_of(placed))
    is_plain = placed["turn"] < 8
    matrices = TURNS[placed["turn"]].swapaxes(1, 2) @ np.where(
        is_plain[:, None, None], layer.stretch, np.eye(2)
    )
    offsets = (places - (matrices @ canvas[..., None])[..., 0] + 0.3).round().astype(np.int64)
    # A piece's cells must lie within half the canvas of its centre, or they would be reached round the wrap.
    tiles = np.where(
        is_plain[:, None], 2 * canvas // quilt.shape * quilt.tile, np.column_stack(cells) // _TURNED_TILE
    )
    keys = np.column_stack([offsets * is_plain[:, None], tiles, placed["turn"]]) @ _SCATTER
    _, firsts, groups, counts = np.unique(keys, return_index=True, return_inverse=True, return_counts=True)
    is_large = counts << 2 * quilt.cell >= least
    firsts, pieces = firsts[is_large], np.zeros(np.count_nonzero(is_large), PIECE)
    (pieces["y"], pieces["x"]), (pieces["row"], pieces["column"]) = canvas[firsts].T, places[firsts].T
    pieces["matrix"], pieces["turn"] = matrices[firsts].reshape(-1, 4), placed["turn"][firsts]
    pieces["is_copy"] = (matrices[firsts] == np.eye(2)).all((1, 2)) & (placed["fraction"][firsts] == 0)
    numbers, adopted = layer.add(pieces) + np.cumsum(is_large) - 1, np.zeros_like(chosen)
    adopted[cells] = is_large[groups]
    quilt.grid[adopted] = numbers[groups][is_large[groups]]
    return adopted


def _spread(grid: np.ndarray, kept: np.ndarray, into: np.ndarray, reach: int) -> None:
    """Let kept pieces run on a little, so that the next have an overlap to cut in."""
    if kept.any():
        distance, nearest = scipy.ndimage.distance_transform_edt(~kept, return_indices=True)
        np.copyto(grid, grid[tuple(nearest)], where=into & (distance <= reach))
