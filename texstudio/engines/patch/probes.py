"""How well a new block would meet the cells already laid.

A probe is a patch that straddles the block's border. It compares what the laid cell's piece of the
source would have shown there with what the block shows, so no picture has to be drawn.
"""

import numpy as np

from texstudio.core.boxes import Shape
from texstudio.core.kernel import inline, kernel
from texstudio.engines.patch.distance import SIDE, distance
from texstudio.engines.patch.offsets import CELL, UNSET, clamp, offset_of, parts

MOST_PROBES = 24


@inline
def unrolled(cell: int, cells: int, pixels: int, wraps: bool) -> tuple[int, int]:
    """For a cell that may lie past an edge: its index in the grid (or -1), and how many pixels past."""
    if 0 <= cell < cells:
        return cell, 0
    if not wraps:
        return -1, 0
    return cell % cells, cell // cells * pixels


@kernel
def find_probes(
    offsets: np.ndarray,
    block: tuple[int, int, int, int],
    shape: Shape,
    wrap: tuple[bool, bool],
    probes: np.ndarray,
) -> int:
    """List (y, x, offset) wherever an unset cell of the block touches a laid cell; return how many."""
    top, bottom, left, right = block
    rows, columns = offsets.shape
    count = 0
    for side in range(4):
        down, across = (side == 2) - (side == 0), (side == 3) - (side == 1)
        for i in range(top, bottom):
            own_row, own_past_y = unrolled(i, rows, shape[0], wrap[0])
            row, past_y = unrolled(i + down, rows, shape[0], wrap[0])
            for j in range(left, right):
                column, past_x = unrolled(j + across, columns, shape[1], wrap[1])
                if row < 0 or column < 0 or offsets[row, column] == UNSET:
                    continue
                own_column, own_past_x = unrolled(j, columns, shape[1], wrap[1])
                if offsets[own_row, own_column] == UNSET and count < len(probes):
                    probes[count, 0] = own_row * CELL + own_past_y + (1 + down) * CELL // 2
                    probes[count, 1] = own_column * CELL + own_past_x + (1 + across) * CELL // 2
                    probes[count, 2] = offsets[row, column] - offset_of(past_y, past_x)
                    count += 1
    return count


@kernel
def aim(probes: np.ndarray, proxy: np.ndarray, level: int, aimed: np.ndarray) -> np.ndarray:
    """Fill `aimed` evenly from the probes: each one's corner on the canvas, then in the proxy."""
    count = min(len(probes), len(aimed))
    for index in range(count):
        probe = (2 * index + 1) * len(probes) // (2 * count)
        down, right = parts(probes[probe, 2], level)
        y = clamp((probes[probe, 0] >> level) - SIDE // 2 + down, 0, proxy.shape[0] - SIDE)
        x = clamp((probes[probe, 1] >> level) - SIDE // 2 + right, 0, proxy.shape[1] - SIDE)
        aimed[index, 0], aimed[index, 1], aimed[index, 2], aimed[index, 3] = y - down, x - right, y, x
    return aimed[:count]


@inline
def mismatch(proxy: np.ndarray, aimed: np.ndarray, down: int, right: int, limit: float) -> int:
    """The summed distance of the probes for a block at this offset. Stops counting beyond `limit`."""
    total = 256 * (len(aimed) + 1)  # a floor, so that wear and chance still count on a flat source
    for index in range(len(aimed)):
        y = clamp(aimed[index, 0] + down, 0, proxy.shape[0] - SIDE)
        x = clamp(aimed[index, 1] + right, 0, proxy.shape[1] - SIDE)
        total += distance(proxy, aimed[index, 2], aimed[index, 3], proxy, y, x)
        if total > limit:
            break
    return total
