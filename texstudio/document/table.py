"""Edits to a table: one uint8 plane per source, `(sources, rows, columns)`, that sum to about 255."""

from itertools import compress

import numpy as np
import scipy

from texstudio.core.boxes import Tile, wrap_of
from texstudio.document.brush import Point


def blank(count: int, shape: tuple[int, int]) -> np.ndarray:
    """The first source everywhere."""
    planes = np.zeros((count, *shape), np.uint8)
    planes[0] = 255
    return planes


def normalised(planes: np.ndarray) -> np.ndarray:
    """Scale the weights at each pixel to sum to 255. Where there are none, the sources share evenly."""
    total = planes.sum(axis=0, dtype=np.float32)
    gain = 255 / np.maximum(total, 1e-6)
    scaled = np.stack([np.rint(plane * gain).astype(np.uint8) for plane in planes])
    scaled[:, total == 0] = 255 // len(planes)
    return scaled


def painted(planes: np.ndarray, source: int, coverage: np.ndarray) -> np.ndarray:
    """Lay `source` over the table, as far as uint8 `coverage` says."""
    left_showing = 255 - coverage.astype(np.uint16)
    result = np.stack([((plane * left_showing + 127) // 255).astype(np.uint8) for plane in planes])
    result[source] += coverage
    return result


def coated(mask: np.ndarray, coverage: np.ndarray, erases: bool = False) -> np.ndarray:
    """A layer's mask, painted or erased as far as uint8 `coverage` says."""
    left = ((mask * (255 - coverage.astype(np.uint16)) + 127) // 255).astype(np.uint8)
    return left if erases else left + coverage


def flooded(planes: np.ndarray, source: int, at: tuple[int, int], opacity: float, wrap: Tile) -> np.ndarray:
    """Replace the heaviest source at a pixel by `source`, as far as it reaches without a gap.

    Handing over its weight, instead of painting its region, leaves no halo along soft edges.
    """
    replaced = int(planes[:, at[0], at[1]].argmax())
    moved = np.rint(planes[replaced] * np.float32(opacity)).astype(np.uint8)
    moved *= connected(planes[replaced] > 0, at, wrap)
    result = planes.copy()
    result[replaced] -= moved
    result[source] += np.minimum(moved, 255 - result[source])
    return result


def gradient_coverage(shape: tuple[int, int], start: Point, end: Point, opacity: float) -> np.ndarray:
    """Full at `start` and behind it, falling evenly to nothing at `end`."""
    down, right = end.row - start.row, end.column - start.column
    y = np.arange(shape[0], dtype=np.float32)[:, None] + (0.5 - start.row)
    x = np.arange(shape[1], dtype=np.float32) + (0.5 - start.column)
    along = (y * down + x * right) / max(down**2 + right**2, 1e-6)
    return np.rint(255 * opacity * np.clip(1 - along, 0, 1)).astype(np.uint8)


def connected(mask: np.ndarray, at: tuple[int, int], wrap: Tile) -> np.ndarray:
    labels, count = scipy.ndimage.label(mask)
    reached = np.arange(count + 1) == labels[at]
    if wrap:
        facing = labels[[0, -1]], labels[:, [0, -1]].T
        seams = np.hstack(list(compress(facing, wrap_of(wrap))))
        seams = seams[:, seams.all(axis=0)]
        while not reached[joined := seams[:, reached[seams].any(axis=0)]].all():
            reached[joined] = True
    return reached[labels]
