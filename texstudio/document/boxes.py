"""What editing needs of boxes, beyond `core.boxes`."""

import math
from functools import reduce

from texstudio.core.boxes import Box, shape_of


def whole(shape: tuple[int, int]) -> Box:
    return slice(0, shape[0]), slice(0, shape[1])


def corner(box: Box) -> tuple[int, int]:
    return box[0].start, box[1].start


def union(a: Box, b: Box) -> Box:
    rows, columns = (slice(min(p.start, q.start), max(p.stop, q.stop)) for p, q in zip(a, b, strict=True))
    return rows, columns


def merged(boxes: list[Box]) -> list[Box]:
    """One box round them all, where that is fewer pixels than each by itself."""
    if len(boxes) > 1 and pixel_count(around := reduce(union, boxes)) <= sum(map(pixel_count, boxes)):
        return [around]
    return boxes


def pixel_count(box: Box) -> int:
    return math.prod(shape_of(box))
