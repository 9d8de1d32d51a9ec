"""How deep in a hole each pixel lies."""

import numpy as np

from texstudio.compiling.kernel import kernel

_STRAIGHT, _DIAGONAL, _DEEPEST = np.float32(1), np.float32(2**0.5), np.float32(1e4)


def depths(known: np.ndarray) -> np.ndarray:
    """Each pixel's distance from a known one, by steps to its eight neighbours."""
    depth = ~known * _DEEPEST
    _sweep(depth)
    return depth


@kernel
def _sweep(depth: np.ndarray) -> None:
    rows, columns = depth.shape
    for step in 1, -1:
        for row in range(1, rows):
            y = row if step > 0 else rows - 1 - row
            for column in range(1, columns - 1):
                x = column if step > 0 else columns - 1 - column
                if depth[y, x] > 0:
                    straight = min(depth[y - step, x], depth[y, x - step]) + _STRAIGHT
                    diagonal = min(depth[y - step, x - 1], depth[y - step, x + 1]) + _DIAGONAL
                    depth[y, x] = min(depth[y, x], straight, diagonal)
