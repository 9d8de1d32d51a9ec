"""How much of each pixel a stroke covers. What is then done with that is up to the caller."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from texstudio.core.boxes import Box, Tile, shape_of, union, wrap_of

_LONGEST_SEGMENT = 128


class Point(NamedTuple):
    """A place on the canvas. The first pixel's centre is at (0.5, 0.5)."""

    row: float
    column: float
    pressure: float = 1.0


@dataclass(frozen=True)
class Brush:
    size: float = 96  # across, in pixels
    softness: float = 0.3  # the part of the radius that fades
    opacity: float = 1.0
    pressure_sets_size: bool = True
    pressure_sets_opacity: bool = False


class Stroke:
    """One pass of a brush. Where it crosses itself it does not build up beyond its opacity."""

    def __init__(self, brush: Brush, shape: tuple[int, int], wrap: Tile = False) -> None:
        self.brush = brush
        self.wrap = wrap
        self.coverage = np.zeros(shape, np.uint8)
        self._last: Point | None = None

    def extend(self, points: Iterable[Point]) -> list[Box]:
        """Carry on through `points`, and return boxes that together hold all that was touched."""
        touched: dict[tuple[int, int], list[Box]] = {}  # by lap, on a canvas that wraps
        for point in points:
            for start, end in pairwise(_subdivide(self._last or point, point)):
                for lap, box in self._stamp(start, end):
                    boxes = touched.setdefault(lap, [box])
                    # Merge while the box stays narrow: round a long diagonal it would be mostly empty.
                    merged = union(boxes[-1], box)
                    if min(shape_of(merged)) <= 1.5 * self.brush.size + _LONGEST_SEGMENT:
                        boxes[-1] = merged
                    else:
                        boxes.append(box)
            self._last = point
        return [box for boxes in touched.values() for box in boxes]

    def _stamp(self, start: Point, end: Point) -> Iterator[tuple[tuple[int, int], Box]]:
        height, width = self.coverage.shape
        reach = self.brush.size / 2 + 1
        for (down, rows), (right, columns) in product(
            self._spans(min(start.row, end.row) - reach, max(start.row, end.row) + reach, 0),
            self._spans(min(start.column, end.column) - reach, max(start.column, end.column) + reach, 1),
        ):
            y = np.arange(rows.start, rows.stop, dtype=np.float32)[:, None] + (down * height + 0.5)
            x = np.arange(columns.start, columns.stop, dtype=np.float32) + (right * width + 0.5)
            covered = np.rint(255 * _segment_coverage(self.brush, start, end, y, x)).astype(np.uint8)
            np.maximum(self.coverage[rows, columns], covered, out=self.coverage[rows, columns])
            yield (down, right), (rows, columns)

    def _spans(self, low: float, high: float, axis: int) -> Iterator[tuple[int, slice]]:
        """The parts of an interval that land on the canvas, each with the lap it lands in."""
        first, stop, length = math.floor(low), math.ceil(high), self.coverage.shape[axis]
        for lap in range(first // length, stop // length + 1) if wrap_of(self.wrap)[axis] else [0]:
            span = slice(max(first - lap * length, 0), min(stop - lap * length, length))
            if span.start < span.stop:
                yield lap, span


def _subdivide(start: Point, end: Point) -> list[Point]:
    pieces = 1 + int(math.dist(start[:2], end[:2]) / _LONGEST_SEGMENT)
    return [Point(*each) for each in np.linspace(start, end, pieces + 1).tolist()]


def _segment_coverage(brush: Brush, start: Point, end: Point, y: np.ndarray, x: np.ndarray) -> np.ndarray:
    """Coverage from 0 to 1, by distance to the segment, so that no separate dabs show at any speed."""
    down, right = end.row - start.row, end.column - start.column
    y, x = y - start.row, x - start.column
    along = np.clip((y * down + x * right) / max(down**2 + right**2, 1e-6), 0, 1)
    distance = np.hypot(y - along * down, x - along * right)
    pressure = start.pressure + along * (end.pressure - start.pressure)
    radius = brush.size / 2 * (pressure if brush.pressure_sets_size else 1)
    opacity = brush.opacity * (pressure if brush.pressure_sets_opacity else 1)
    depth = np.clip((radius + 0.5 - distance) / np.maximum(radius * brush.softness, 1), 0, 1)
    return opacity * depth * depth * (3 - 2 * depth)
