"""What the engines that make one pixel at a time have in common."""

import numpy as np
import scipy

from texstudio.core.placements import FULL_WEIGHT, PLACEMENT, Palette
from texstudio.core.problem import Problem
from texstudio.core.result import Result


def distance_from_known(problem: Problem) -> np.ndarray | None:
    """Each pixel's distance to the nearest one that is not free, or None if all are free.

    Filling in this order takes holes from the rim inward, and backgrounds outward from the kept object.
    """
    free = problem.free
    if free is None or free.all():
        return None
    margins = [
        (side // 2,) * 2 if wraps else (0, 0) for side, wraps in zip(free.shape, problem.wrap, strict=True)
    ]
    distance = scipy.ndimage.distance_transform_edt(np.pad(free, margins, "wrap"))
    return distance[margins[0][0] :, margins[1][0] :][: free.shape[0], : free.shape[1]].astype(np.float32)


def result_from_origins(problem: Problem, origins: np.ndarray) -> Result:
    """`origins` is (rows, columns, 3): each pixel's source, row and column, or -1 where none is chosen.

    Pixels without an origin show the canvas if they are known, and are zero otherwise.
    """
    made = origins[..., 0] >= 0
    placements = np.zeros((*problem.shape, 1), PLACEMENT)
    for axis, name in enumerate(("source", "row", "column")):
        placements[name][..., 0] = origins[..., axis] * made
    placements["weight"][..., 0] = FULL_WEIGHT * made
    palette = Palette.of(problem.sources)
    image = palette.blank(problem.shape)
    if problem.canvas is not None and problem.free is not None:
        np.copyto(image, problem.canvas, where=~problem.free[..., None])
    palette.replay(placements, image, (slice(0, problem.shape[0]), slice(0, problem.shape[1])))
    return Result(image, placements)
