"""The picture as it forms."""

from typing import NamedTuple

import numpy as np

from texstudio.compiling.kernel import inline
from texstudio.core.images import as_depth
from texstudio.engines.problem import Problem
from texstudio.engines.resample.sources import Source, comparable

EMPTY, ANY_SOURCE = -1, 256  # in `Canvas.owners`, beside the sources' numbers
_PREVIEW_SIDE = 1024


class Canvas(NamedTuple):
    values: np.ndarray  # float32 (rows, columns, channels), read only where there is an owner
    owners: np.ndarray  # int16: the source that each known pixel is matched against
    wanted: np.ndarray  # int16: the source of each free pixel, and EMPTY at the others
    origins: np.ndarray  # int32 (rows, columns, 3)
    wrap: tuple[bool, bool]


def starting_canvas(problem: Problem, labels: np.ndarray) -> Canvas:
    """`labels` is the source of each pixel."""
    values = np.zeros((*problem.shape, problem.sources[0].shape[2]), np.float32)
    owners, wanted = np.full(problem.shape, EMPTY, np.int16), labels.astype(np.int16, order="C")
    if problem.free is not None:
        known = ~problem.free
        wanted[known] = EMPTY
        if problem.pinned is not None:
            values[known], owners[known] = comparable(problem.pinned.image[known]), ANY_SOURCE
            if (placements := problem.pinned.placements) is not None:
                placed = known & (placements["weight"][..., 0] > 0)
                owners[placed] = placements["source"][..., 0][placed]
    origins = np.full((*problem.shape, 3), -1, np.int32)
    return Canvas(values, owners, wanted, origins, (bool(problem.wrap[0]), bool(problem.wrap[1])))


def picture_of(canvas: Canvas, depth: np.dtype) -> np.ndarray:
    step = -(-max(canvas.owners.shape) // _PREVIEW_SIDE)
    return as_depth(canvas.values[::step, ::step].copy(), depth)


@inline
def neighbour(canvas: Canvas, y: int, x: int) -> tuple[int, int]:
    """The place on the canvas, or a row of -1 if it is outside."""
    rows, columns = canvas.owners.shape
    if 0 <= y < rows and 0 <= x < columns:
        return y, x
    if (canvas.wrap[0] or 0 <= y < rows) and (canvas.wrap[1] or 0 <= x < columns):
        return y % rows, x % columns
    return -1, -1


@inline
def copy(canvas: Canvas, source: Source, y: int, x: int, at: int) -> None:
    for channel in range(canvas.values.shape[2]):
        canvas.values[y, x, channel] = source.planes[(1 + channel) * source.plane_size + at]
    canvas.owners[y, x] = canvas.origins[y, x, 0] = canvas.wanted[y, x]
    canvas.origins[y, x, 1], canvas.origins[y, x, 2] = divmod(at - source.first, source.stride)
