"""Move the edges between sources into the gaps between their features.

Each texture floods outward from the core of its region. Crossing a gap (the shadow between pebbles,
the mortar between stones) is slow, so the floods meet in gaps, and whole objects lie side by side.
All floods cross the same ground, so no texture gains area for being smooth or bright.
"""

import numpy as np

from texstudio.compiling.kernel import inline, kernel
from texstudio.imaging.distances import VOID

_DIAGONAL = np.float32(np.sqrt(2))
_STEEPNESS = 1.5  # the log of how much slower a flood is, per standard deviation of gap
_PACE = 0.4  # the time that a flood takes per pixel, given that it finds the quick ways
_QUICKEST = np.float32(-0.9)  # or a flood could come from beyond the margin of its tile


@kernel
def add_gaps(
    placements: np.ndarray,
    gaps: np.ndarray,
    shrink: int,
    contrast: float,
    source: int,
    ground: np.ndarray,
    allowed: np.ndarray,
) -> None:
    """Add one texture to a window: its gaps and their variance, and where it may go."""
    for y in range(placements.shape[0]):
        for x in range(placements.shape[1]):
            placed = placements[y, x, 0]
            if placed.weight:
                ground[y, x, 0] += contrast * gaps[placed.row // shrink, placed.column // shrink]
                ground[y, x, 1] += contrast * contrast
                allowed[y, x] |= 1 << source


@inline
def _may_go(label: int, allowed: int) -> bool:
    return label != VOID and allowed >> label & 1 == 1


@inline
def _on_ridge(depth: np.ndarray, y: int, x: int) -> bool:
    highest = max(depth[y - 1, x], depth[y + 1, x], depth[y, x - 1], depth[y, x + 1])
    return highest < depth[y, x] + 0.2


@kernel
def flood(
    labels: np.ndarray,
    depth: np.ndarray,
    locked: np.ndarray,
    ground: np.ndarray,
    allowed: np.ndarray,
    roughness: int,
) -> None:
    """Relabel, in place, the pixels within `roughness` of an edge that are not locked."""
    rows, columns = labels.shape
    time = np.zeros((rows, columns), np.float32)
    band = np.empty((rows * columns, 2), np.int32)
    slowness = np.empty(rows * columns, np.float32)
    count = 0
    for y in range(rows):
        for x in range(columns):
            if depth[y, x] > roughness:
                continue
            # A region too thin to have a core starts from its ridge, as late as a flood would get there.
            time[y, x] = _PACE * (roughness + 1 - depth[y, x])
            if not (0 < y < rows - 1 and 0 < x < columns - 1):
                time[y, x] = 1e9
            elif not locked[y, x] and not _on_ridge(depth, y, x):
                time[y, x] = 1e9
                band[count, 0], band[count, 1] = y, x
                score = ground[y, x, 0] / np.sqrt(ground[y, x, 1] + np.float32(1))
                slowness[count] = np.exp(_STEEPNESS * min(max(score, _QUICKEST), np.float32(3)))
                count += 1
    for sweep in range(4):
        step = 1 - 2 * (sweep % 2)
        for number in range(count):
            index = number if step > 0 else count - 1 - number
            y, x = band[index, 0], band[index, 1]
            earliest, label = time[y, x], labels[y, x]
            for neighbour in range(4):
                ny, nx = (y, x - step) if neighbour == 3 else (y - step, x + neighbour - 1)
                arrival = time[ny, nx] + slowness[index] * (np.float32(1) if neighbour % 2 else _DIAGONAL)
                if arrival < earliest and _may_go(labels[ny, nx], allowed[y, x]):
                    earliest, label = arrival, labels[ny, nx]
            time[y, x], labels[y, x] = earliest, label


@kernel
def smooth(labels: np.ndarray, settled: np.ndarray, allowed: np.ndarray) -> np.ndarray:
    """Give each pixel to a label that holds most of its 3 × 3, which removes spurs and specks."""
    smoothed = labels.copy()
    for y in range(1, labels.shape[0] - 1):
        for x in range(1, labels.shape[1] - 1):
            if settled[y, x]:
                continue
            own, rival, votes = labels[y, x], labels[y, x], 0
            for ny in range(y - 1, y + 2):
                for nx in range(x - 1, x + 2):
                    if labels[ny, nx] != own:
                        rival = labels[ny, nx]
                        votes += 1
            if votes >= 5 and _may_go(rival, allowed[y, x]):
                smoothed[y, x] = rival
    return smoothed
