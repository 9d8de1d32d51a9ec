"""Find where the rim lies: the fringe of an object that a tight mask missed, or a stray line along it.

Either shows as a step between one ring of pixels round the hole and the next, which keeps its sign
along the rim and is larger than the steps farther out.
"""

import numpy as np

from texstudio.compiling.kernel import kernel
from texstudio.core.images import colours_of, white

WIDEST_FRINGE = 3
REACH = WIDEST_FRINGE + 2  # the rings that are read
_STAMP = np.abs(np.indices((2 * REACH + 1,) * 2) - REACH).max(0).astype(np.uint8)
_CELL = 8  # steps are averaged over 3 × 3 cells
_FEWEST = 12  # pixels of a ring, to judge it by
_UNUSUAL = 4  # times the mean squared step of the outermost ring
_FAINTEST = 2 / 255


def fringe_of(crop: np.ndarray, known: np.ndarray, hole: np.ndarray) -> np.ndarray:
    """The known pixels beside the hole that are not to be trusted. The crop has a margin past `REACH`."""
    rings = known * np.uint8(REACH + 1)
    _draw_rings(hole, rings)
    sums = np.zeros((len(hole) // _CELL + 3, hole.shape[1] // _CELL + 3, REACH - 1, 5), np.float32)
    _sum_steps(crop, colours_of(crop).shape[2], 1 / white(crop.dtype), rings, sums)
    sums = sums[:-2] + sums[1:-1] + sums[2:]
    sums = sums[:, :-2] + sums[:, 1:-1] + sums[:, 2:]
    count = np.maximum(sums[..., 0], 1)
    power, steady = sums[..., 1] / count, np.square(sums[..., 2:]).sum(-1) / count**2
    usual = _UNUSUAL * power[..., -1:] + colours_of(crop).shape[2] * _FAINTEST**2
    lies = (count >= _FEWEST) & (count[..., -1:] >= _FEWEST) & (steady > usual) & (steady > power / 2)
    if not lies.any():
        return np.zeros_like(hole)
    widths = (lies * np.arange(1, REACH, dtype=np.uint8)).max(-1)
    return known & (rings <= widths.repeat(_CELL, 0).repeat(_CELL, 1)[: len(hole), : hole.shape[1]])


@kernel
def _draw_rings(hole: np.ndarray, rings: np.ndarray) -> None:
    """Lower each of `rings` to its distance from the hole, counted in a king's moves."""
    for y in range(REACH, hole.shape[0] - REACH):
        for x in range(REACH, hole.shape[1] - REACH):
            if hole[y, x] and not (hole[y - 1, x] and hole[y + 1, x] and hole[y, x - 1] and hole[y, x + 1]):
                for i in range(np.uint64(len(_STAMP))):
                    row, left = np.uint64(y - REACH) + i, np.uint64(x - REACH)
                    for j in range(np.uint64(len(_STAMP))):
                        rings[row, left + j] = min(rings[row, left + j], _STAMP[i, j])


@kernel
def _sum_steps(crop: np.ndarray, colours: int, scale: float, rings: np.ndarray, sums: np.ndarray) -> None:
    """Per cell and ring: the number of steps to the next ring, their squares, and their sum by colour."""
    for y in range(1, rings.shape[0] - 1):
        for x in range(1, rings.shape[1] - 1):
            ring = rings[y, x]
            if not 0 < ring < REACH:
                continue
            for down, right in (-1, 0), (0, -1), (1, 0), (0, 1):
                if rings[y + down, x + right] == ring + 1:
                    i, j = y // _CELL + 1, x // _CELL + 1
                    sums[i, j, ring - 1, 0] += 1
                    for channel in range(colours):
                        step = scale * crop[y, x, channel] - scale * crop[y + down, x + right, channel]
                        sums[i, j, ring - 1, 1] += step * step
                        sums[i, j, ring - 1, 2 + channel] += step
                    break
