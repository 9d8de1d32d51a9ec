"""The order in which the pixels are made."""

import numpy as np
import scipy

from texstudio.engines.pixelwise import distance_from_known
from texstudio.engines.problem import Problem
from texstudio.engines.resample.settings import Resample, checked_context
from texstudio.imaging.half_planes import RASTER, Offset, half_plane_of


def scan_order(problem: Problem, labels: np.ndarray, settings: Resample) -> np.ndarray:
    """The flat indices of the free pixels, first to last. `labels` is each pixel's source."""
    distance = distance_from_known(problem)
    if distance is not None:
        free = np.flatnonzero(distance)
        rows, columns = np.divmod(free, problem.shape[1])
        if not len(free):
            return free
        turn = _turn(rows - rows.mean(), columns - columns.mean())
        return free[np.lexsort([turn, np.rint(distance.flat[free])])]
    if settings.context is not None:
        return context_order([offset for offset, _ in checked_context(settings.context)], problem.shape)
    return spiral(labels) if settings.scan == "spiral" else np.arange(labels.size)


def context_order(context: list[Offset], shape: tuple[int, int]) -> np.ndarray:
    """The scan of the context's half plane. Its first lines, as many as the context spans, advance abreast.

    Alone, the very first would see one line of the context, and lose step for all that follow.
    """
    plane = half_plane_of(context) or RASTER
    rows, columns = np.indices(shape).reshape(2, -1)
    lines, along = (rows * down + columns * right for down, right in (plane.across, plane.along))
    band = lines.min() - (np.array(context) @ plane.across).min()
    return np.lexsort([lines, along, np.maximum(lines, band)])


def spiral(labels: np.ndarray) -> np.ndarray:
    """Section 3.2's order. Each clump has its own spiral, so that it grows from one seed."""
    places: np.ndarray = np.indices(labels.shape, np.int32)
    for source in np.flatnonzero(np.bincount(labels.ravel())):
        clumps, _ = scipy.ndimage.label(labels == source)
        for number, box in enumerate(scipy.ndimage.find_objects(clumps), 1):
            inside = clumps[box] == number
            for axis, middle in zip(places, _middle(inside), strict=True):
                part = axis[box]
                part[inside] -= part[inside].min() + middle
    down, right = places.reshape(2, -1)
    return np.lexsort([_turn(down, right), np.maximum(np.abs(down), np.abs(right))])


def _middle(inside: np.ndarray) -> np.ndarray:
    """The pixel of a clump that is nearest to its centre of mass."""
    places = np.argwhere(inside)
    return places[((places - places.mean(0)) ** 2).sum(1).argmin()]


def _turn(down: np.ndarray, right: np.ndarray) -> np.ndarray:
    """The clockwise angle. A ring starts just after its top right corner, where the one before ended."""
    return (np.arctan2(down, right) + np.pi / 4 - 1e-9) % (2 * np.pi)
