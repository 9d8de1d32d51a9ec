"""How deep in its region each pixel lies, by steps to its eight neighbours.

This is within 9% of the straight distance, and many times quicker than SciPy's exact transform.
"""

import numpy as np

from texstudio.compiling.kernel import inline, kernel

VOID = 255  # the label of pixels that are no part of the picture, and so make no edge
_STRAIGHT, _DIAGONAL = np.float32(1), np.float32(2**0.5)


def depths(labels: np.ndarray, most: float = 1e4) -> np.ndarray:
    """Each pixel's distance to another label, up to `most`. In a mask, only what is true has a depth."""
    depth = labels * np.float32(most) if labels.dtype == bool else np.full(labels.shape, most, np.float32)
    _sweep(labels.view(np.uint8), depth)
    return depth


@kernel
def _sweep(labels: np.ndarray, depth: np.ndarray) -> None:
    rows, columns = depth.shape
    for step in 1, -1:
        for row in range(1, rows):
            y = row if step > 0 else rows - 1 - row
            for column in range(1, columns - 1):
                x = column if step > 0 else columns - 1 - column
                own, before = labels[y, x], y - step
                if depth[y, x] > 0 and own != VOID:
                    straight = min(_of(labels, depth, own, before, x), _of(labels, depth, own, y, x - step))
                    diagonal = min(
                        _of(labels, depth, own, before, x - 1), _of(labels, depth, own, before, x + 1)
                    )
                    depth[y, x] = min(depth[y, x], straight + _STRAIGHT, diagonal + _DIAGONAL)


@inline
def _of(labels: np.ndarray, depth: np.ndarray, own: int, y: int, x: int) -> float:
    """A neighbour's depth, which is none if it is across the edge."""
    return depth[y, x] * ((labels[y, x] == own) | (labels[y, x] == VOID))
