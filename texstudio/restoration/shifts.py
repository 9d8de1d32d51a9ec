"""Where a clone takes each pixel from."""

from typing import NamedTuple

import numpy as np

from texstudio.core.boxes import Box, Tile, wrap_of


class Shift(NamedTuple):
    """Pixel (y, x) comes from (down + y, right + x), or if mirrored from (down + y, right - x)."""

    down: int
    right: int
    mirrored: bool = False
    wraps: Tile = False  # round the picture's edges

    @classmethod
    def between(cls, target: tuple[int, int], source: tuple[int, int], mirrored: bool) -> "Shift":
        """The one that takes the pixel `target` from the pixel `source`."""
        return cls(source[0] - target[0], source[1] + (target[1] if mirrored else -target[1]), mirrored)

    def of(
        self, rows: np.ndarray, columns: np.ndarray, shape: tuple[int, ...]
    ) -> tuple[np.ndarray, np.ndarray]:
        """The sources of these pixels, which may lie outside a picture that does not wrap."""
        rows, columns = self.down + rows, self.right + (-columns if self.mirrored else columns)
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
