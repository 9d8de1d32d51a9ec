"""Guide lines, which say where an edge runs through a hole."""

import math
from collections.abc import Iterable
from itertools import pairwise

import numpy as np
import scipy

from texstudio.core.boxes import corner
from texstudio.document.areas import Area, area_of
from texstudio.document.repair.photo import Line, Photo
from texstudio.document.repair.repairs import Repair

Place = tuple[float, float]


def with_segment(guides: tuple[Line, ...], start: Place, end: Place, reach: float) -> tuple[Line, ...]:
    """A segment that starts within `reach` of a line's end carries that line on. That is how one bends."""
    for line in guides:
        for way in (line, line[::-1]):
            if math.dist(way[-1], start) <= reach:
                return (*(each for each in guides if each is not line), (*way, end))
    return (*guides, (start, end))


def without_nearest(guides: tuple[Line, ...], place: Place, reach: float) -> tuple[Line, ...]:
    distances = [np.hypot(*(_points_along(line) - place).T).min() for line in guides]
    if not guides or min(distances) > max(reach, 1):
        return guides
    nearest = int(np.argmin(distances))
    return guides[:nearest] + guides[nearest + 1 :]


def healed_along(photo: Photo, lines: Iterable[Line]) -> list[tuple[Repair, Area]]:
    """The healed holes that these lines cross, with the repairs that they belong to."""
    points = np.rint(np.concatenate([np.empty((0, 2)), *map(_points_along, lines)])).astype(int)
    points = points[((points >= 0) & (points < photo.shape)).all(axis=1)]
    crossed = []
    for repair in photo.of_kind("heal", "extend"):
        if len(own := points[np.isin(points @ (photo.shape[1], 1), repair.places)] - corner(repair.box)):
            labels, _ = scipy.ndimage.label(repair.area().mask, np.ones((3, 3)))
            if area := area_of(np.isin(labels, labels[*own.T]), corner(repair.box)):
                crossed.append((repair, area))
    return crossed


def _points_along(line: Line) -> np.ndarray:
    return np.concatenate([np.linspace(a, b, 2 + int(2 * math.dist(a, b))) for a, b in pairwise(line)])
