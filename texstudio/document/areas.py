"""Parts of a photo, as the selection tools outline them. Each function gives None for an empty one."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from texstudio.core.boxes import Box, Shape, bands, bounds, corner, moved, shape_of, tiles
from texstudio.core.images import as_float
from texstudio.document.brush import Point


class Area(NamedTuple):
    """A mask, cropped so that work on it costs by its own size and not by the photo's."""

    box: Box
    mask: np.ndarray

    def spread(self, shape: Shape) -> np.ndarray:
        """As a mask of the whole photo."""
        mask = np.zeros(shape, bool)
        mask[self.box] = self.mask
        return mask

    def squares(self, side: int = 256) -> list[Box]:
        """Boxes that hold it. One box round scattered specks would be mostly empty."""
        squares = tiles(self.mask.shape, side, side)
        return [moved(square, *corner(self.box)) for square in squares if self.mask[square].any()]


def area_of(mask: np.ndarray, at: tuple[int, int] = (0, 0)) -> Area | None:
    """The true pixels of a mask whose top left corner lies `at`."""
    box = bounds(mask)
    return box and Area(moved(box, *at), mask[box].copy())


def rectangle(shape: Shape, corners: Sequence[Point]) -> Area | None:
    rows, columns = (
        slice(max(round(min(values)), 0), min(round(max(values)), size))
        for values, size in zip(zip(*corners, strict=True), shape, strict=False)
    )
    size = shape_of((rows, columns))
    return Area((rows, columns), np.ones(size, bool)) if min(size) > 0 else None


def polygon(shape: Shape, points: Sequence[Point]) -> Area | None:
    from PIL import Image, ImageDraw

    frame = rectangle(shape, points)
    if frame is None or len(points) < 3:
        return None
    top, left = corner(frame.box)
    drawing = Image.new("1", frame.mask.shape[::-1])
    ImageDraw.Draw(drawing).polygon([(each.column - left, each.row - top) for each in points], fill=1)
    return area_of(np.asarray(drawing) > 0, (top, left))


def similar(image: np.ndarray, at: Point, tolerance: float) -> Area | None:
    """The magic wand: all that joins `at` and is within `tolerance` of it in every channel, white being 1."""
    pixel = pixel_at(at, image.shape)
    if pixel is None:
        return None
    image = np.atleast_3d(image)
    colour, alike = as_float(image[pixel]), np.ones(image.shape[:2], bool)
    for rows in bands(image.shape):
        for channel, value in enumerate(colour):
            alike[rows] &= np.abs(as_float(image[rows, :, channel]) - value) <= tolerance
    return part_at(alike, pixel)


def part_at(mask: np.ndarray, pixel: tuple[int, int]) -> Area | None:
    """The part of a mask that joins a pixel, if only by corners, as a thin scratch does."""
    from scipy import ndimage  # too slow to import before the window shows

    if not mask[pixel] or (area := area_of(mask)) is None:
        return None
    top, left = corner(area.box)
    labels, _ = ndimage.label(area.mask, np.ones((3, 3)))
    return area_of(labels == labels[pixel[0] - top, pixel[1] - left], (top, left))


def pixel_at(point: Point, shape: tuple[int, ...]) -> tuple[int, int] | None:
    row, column = math.floor(point.row), math.floor(point.column)
    return (row, column) if 0 <= row < shape[0] and 0 <= column < shape[1] else None
