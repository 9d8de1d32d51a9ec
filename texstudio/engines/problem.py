"""The one job behind growing, mixing, filling and replacing."""

from dataclasses import dataclass

import numpy as np

from texstudio.core.boxes import Shape
from texstudio.materials.material import Material


@dataclass(frozen=True)
class Frame:
    """The whole canvas, and where a problem's first pixel lies on it."""

    shape: Shape
    tile: bool = False
    corner: tuple[int, int] = (0, 0)  # on a tiling canvas, a crop may reach past the edges


@dataclass(frozen=True, eq=False)
class Problem:
    """Make the free pixels of a canvas look like the sources, as the table shares them out."""

    sources: tuple[np.ndarray, ...]  # (rows, columns, channels), all of one depth and channels
    usable: tuple[np.ndarray | None, ...]  # per source, the pixels that may be copied; None is all
    table: np.ndarray  # uint8 weights, (sources, rows, columns)
    frame: Frame
    free: np.ndarray | None = None  # the pixels to make; None is all
    start: np.ndarray | None = None  # placements to carry on from
    canvas: np.ndarray | None = None  # the pixels that are not free, at the sources' depth and channels
    redo: np.ndarray | None = None  # the free pixels that must come out different from `start`
    materials: tuple[Material, ...] = ()  # whose pixels the sources are, unless those were plain arrays
    # Per source, None or the degrees anticlockwise by which it is turned at each pixel; NaN leaves it.
    directions: tuple[np.ndarray | None, ...] = ()
    steered: int | None = None  # the one source that `redo` is about, because its direction has changed there

    @property
    def shape(self) -> Shape:
        return self.table.shape[1], self.table.shape[2]

    @property
    def wrap(self) -> tuple[bool, bool]:
        """Whether the last row touches the first, and the last column the first."""
        tile, (rows, columns) = self.frame.tile, self.frame.shape
        return tile and self.shape[0] == rows, tile and self.shape[1] == columns

    @property
    def is_hole(self) -> bool:
        """Whether the canvas is its own only source. Its free pixels are then never usable."""
        return self.canvas is self.sources[0]
