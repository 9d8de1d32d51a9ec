"""Read pixel-sized things (labels, masks, placements) onto the grid of finest cells."""

import numpy as np

from texstudio.core.boxes import Shape
from texstudio.core.kernel import kernel
from texstudio.core.placements import FLIP_COLUMNS, FLIP_ROWS, TRANSPOSE
from texstudio.engines.patch.atlas import Atlas
from texstudio.engines.patch.distance import SIDE
from texstudio.engines.patch.offsets import CELL, UNSET, cells_across, is_valid, offset_of


def labels_by_cell(labels: np.ndarray) -> np.ndarray:
    """For each cell, one bit for every label among its pixels."""
    present = np.zeros([cells_across(side) for side in labels.shape], np.uint32)
    _mark(labels, present)
    return present


def cells_touched(mask: np.ndarray) -> np.ndarray:
    return labels_by_cell(mask.view(np.uint8)) > 1


def offsets_shown(placements: np.ndarray, source: int, atlas: Atlas) -> np.ndarray:
    """The offsets of the cells in whose middle `source` shows, and UNSET for the others."""
    shown = np.full([cells_across(side) for side in placements.shape[:2]], UNSET)
    slot_tops = np.full(256, -1)
    slot_tops[atlas.turns] = np.arange(len(atlas.turns)) * atlas.slot_height
    _read_offsets(placements, source, slot_tops, atlas.source_shape, atlas.valid[0], shown)
    return shown


@kernel
def _mark(labels: np.ndarray, present: np.ndarray) -> None:
    for y in range(labels.shape[0]):
        for x in range(labels.shape[1]):
            present[y // CELL, x // CELL] |= 1 << labels[y, x]


@kernel
def _read_offsets(
    placements: np.ndarray,
    source: int,
    slot_tops: np.ndarray,
    shape: Shape,
    valid: np.ndarray,
    shown: np.ndarray,
) -> None:
    lead = (SIDE - CELL) // 2
    for i in range(shown.shape[0]):
        for j in range(shown.shape[1]):
            y, x = min(i * CELL + 1, placements.shape[0] - 1), min(j * CELL + 1, placements.shape[1] - 1)
            placed = placements[y, x, 0]
            if placed.source != source or placed.weight == 0 or slot_tops[placed.turn] < 0:
                continue
            row = shape[0] - 1 - placed.row if placed.turn & FLIP_ROWS else placed.row
            column = shape[1] - 1 - placed.column if placed.turn & FLIP_COLUMNS else placed.column
            if placed.turn & TRANSPOSE:
                row, column = column, row
            down, right = slot_tops[placed.turn] + row - y, column - x
            if is_valid(valid, i * CELL - lead + down, j * CELL - lead + right):
                shown[i, j] = offset_of(down, right)
