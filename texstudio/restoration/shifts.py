"""Where a clone takes each pixel from."""

import math
from typing import NamedTuple

import numpy as np
import scipy

from texstudio.core.boxes import Box, Tile, wrap_of
from texstudio.core.images import rounded


class Shift(NamedTuple):
    """Pixel (y, x) comes from (down + y, right + x), or if mirrored from (down + y, right - x).

    The copy is then turned clockwise by `rotation` degrees about the pixel `pivot`.
    """

    down: int
    right: int
    mirrored: bool = False
    wraps: Tile = False  # round the picture's edges
    rotation: float = 0
    pivot: tuple[float, float] = (0, 0)

    @classmethod
    def between(
        cls, target: tuple[int, int], source: tuple[int, int], mirrored: bool, rotation: float = 0
    ) -> "Shift":
        """The one that takes the pixel `target` from the pixel `source`."""
        right = source[1] + (target[1] if mirrored else -target[1])
        return cls(source[0] - target[0], right, mirrored, False, rotation, target)

    def places(self, rows: np.ndarray, columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Where these pixels come from, which may be between pixels."""
        if self.rotation:
            sine, cosine = math.sin(math.radians(self.rotation)), math.cos(math.radians(self.rotation))
            y, x = rows - self.pivot[0], columns - self.pivot[1]
            rows, columns = self.pivot[0] + cosine * y - sine * x, self.pivot[1] + sine * y + cosine * x
        return self.down + rows, self.right + (-columns if self.mirrored else columns)

    def of(
        self, rows: np.ndarray, columns: np.ndarray, shape: tuple[int, ...]
    ) -> tuple[np.ndarray, np.ndarray]:
        """The nearest sources of these pixels, which may lie outside a picture that does not wrap."""
        rows, columns = (np.rint(each).astype(np.intp) for each in self.places(rows, columns))
        wrap = wrap_of(self.wraps)
        return rows % shape[0] if wrap[0] else rows, columns % shape[1] if wrap[1] else columns

    def sources(self, box: Box, shape: tuple[int, ...]) -> tuple[np.ndarray, np.ndarray]:
        """An index that reads the box's sources. Those outside the picture are taken from its edge."""
        rows, columns = self.of(np.r_[box[0]][:, None], np.r_[box[1]], shape)
        return rows.clip(0, shape[0] - 1), columns.clip(0, shape[1] - 1)

    def reaches(self, box: Box, shape: tuple[int, ...]) -> np.ndarray:
        """Which pixels of the box have their source in the picture."""
        rows, columns = self.of(np.r_[box[0]][:, None], np.r_[box[1]], shape)
        return ((rows >= 0) & (rows < shape[0])) & ((columns >= 0) & (columns < shape[1]))

    def copy(self, image: np.ndarray, box: Box) -> np.ndarray:
        """What the box would show. A cubic spline keeps the grain of a copy that is turned."""
        if not self.rotation:
            return image[self.sources(box, image.shape)]
        places = self.places(np.r_[box[0]][:, None], np.r_[box[1]])
        spans = [np.arange(math.floor(each.min()) - 4, math.ceil(each.max()) + 5) for each in places]
        rows, columns = (
            span % side if wraps else span.clip(0, side - 1)
            for span, side, wraps in zip(spans, image.shape, wrap_of(self.wraps), strict=False)
        )
        near = np.atleast_3d(image)[rows[:, None], columns]
        within = [each - span[0] for each, span in zip(places, spans, strict=True)]
        planes = np.moveaxis(np.nan_to_num(near.astype(np.float32)), -1, 0)
        copy = np.dstack([scipy.ndimage.map_coordinates(plane, within, mode="nearest") for plane in planes])
        return rounded(copy, image.dtype).reshape(*copy.shape[:2], *image.shape[2:])
