"""The sources, laid out for the search."""

from typing import NamedTuple

import numpy as np

from texstudio.compiling.kernel import inline
from texstudio.core.images import as_float
from texstudio.engines.resample.blocks import BLOCK_COLUMNS, BLOCK_ROWS
from texstudio.engines.resample.settings import Resample
from texstudio.engines.resample.windows import Window, places_for

_BRIGHTEST = 1e12  # squares of float pixels must stay finite


class Source(NamedTuple):
    """One source with its window and weighting.

    `planes` is (1 + channels, rows, columns), flattened. Plane 0 is zero and the others are the picture.
    All are infinite at unusable pixels and in a margin, so a window that touches one is infinitely far.
    The search also makes plane 0 infinite at the pixels that it rests.
    """

    planes: np.ndarray
    plane_size: int
    stride: int
    first: int  # where in a plane the source's first pixel is
    blocks: np.ndarray  # where each block of candidates starts
    block_at: np.ndarray  # (rows, columns) of blocks: the index into `blocks`, or -1 if it has no candidate
    offsets: np.ndarray
    weights: np.ndarray
    first_spare: int
    enough: float  # known neighbours, to do without the spares
    seed_reach: tuple[int, int]
    kernel: bool  # or else uniform weights
    bandwidth: float
    round_length: int  # in draws, over which reuse is counted; 0 for no limit


def comparable(pixels: np.ndarray) -> np.ndarray:
    return as_float(pixels).clip(-_BRIGHTEST, _BRIGHTEST)


def laid_out(
    image: np.ndarray, usable: np.ndarray | None, window: Window, settings: Resample, bandwidth: float
) -> Source:
    rows, columns, channels = image.shape
    margin = int(window.reach.max())
    grid = -(-rows // BLOCK_ROWS), -(-columns // BLOCK_COLUMNS)
    height, width = grid[0] * BLOCK_ROWS, grid[1] * BLOCK_COLUMNS
    planes = np.full((1 + channels, height + 2 * margin, width + 2 * margin), np.inf, np.float32)
    inner = planes[:, margin : margin + height, margin : margin + width]
    allowed = True if usable is None else usable
    np.copyto(inner[0, :rows, :columns], 0, where=allowed)
    np.copyto(inner[1:, :rows, :columns], comparable(image).transpose(2, 0, 1), where=allowed)

    occupied = (inner[0] == 0).reshape(grid[0], BLOCK_ROWS, grid[1], BLOCK_COLUMNS).any((1, 3))
    stride = planes.shape[2]
    first = margin * stride + margin
    regular = int(np.count_nonzero(~window.spare))
    return Source(
        planes.ravel(),
        planes[0].size,
        stride,
        first,
        first + np.argwhere(occupied) @ np.array([BLOCK_ROWS * stride, BLOCK_COLUMNS], np.int64),
        np.where(occupied, occupied.cumsum(dtype=np.int64).reshape(grid) - 1, -1),
        np.ascontiguousarray(window.offsets, np.int64),
        np.ascontiguousarray(window.weights, np.float32),
        regular,
        regular * window.enough,
        (min(margin, 3 * rows // 8), min(margin, 3 * columns // 8)),
        settings.weighting == "kernel",
        float(bandwidth),
        places_for(window, (rows, columns), usable) if settings.limit_reuse else 0,
    )


@inline
def is_usable(source: Source, at: int) -> bool:
    return source.planes[source.plane_size + at] < np.inf


@inline
def candidate(source: Source, block: int, place: int) -> int:
    return source.blocks[block] + place // BLOCK_COLUMNS * source.stride + place % BLOCK_COLUMNS
