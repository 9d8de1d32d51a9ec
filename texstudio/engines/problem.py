"""The one job behind growing, mixing, filling and replacing."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from texstudio.core.boxes import Shape, Tile, Wrap, wrap_of
from texstudio.materials.material import Material


@dataclass(frozen=True)
class Frame:
    """The whole canvas, and where a problem's first pixel lies on it."""

    shape: Shape
    tile: Tile = False
    corner: tuple[int, int] = (0, 0)  # on a tiling canvas, a crop may reach past the edges

    @property
    def wrap(self) -> Wrap:
        return wrap_of(self.tile)


class Task(Enum):
    """What an engine is asked to do."""

    GROW = auto()  # make the free pixels from nothing
    RESUME = auto()  # get ready to carry on from the pinned picture
    POLISH = auto()  # grow round the large pieces of the pinned picture
    TILE = auto()  # keep the middle of the only source, and lay its edges so that they meet
    REPAINT = auto()  # follow a change of the table, and keep what is pinned wherever that still serves
    REROLL = auto()  # make the pixels in `redo` differ from what is pinned
    STEER = auto()  # lay the `steered` source again in `redo`, along its direction
    FILL = auto()  # the picture is its own only source, and its free pixels are never usable


@dataclass(frozen=True, eq=False)
class Pinned:
    """What the canvas shows already. Pixels that are not free stay so."""

    image: np.ndarray  # at the sources' depth and channels
    placements: np.ndarray | None = None  # a photo has none


@dataclass(frozen=True, eq=False)
class Problem:
    """Make the free pixels of a canvas look like the sources, as the table shares them out."""

    sources: tuple[np.ndarray, ...]  # (rows, columns, channels), all of one depth and channels
    usable: tuple[np.ndarray | None, ...]  # per source, the pixels that may be copied; None is all
    table: np.ndarray  # uint8 weights, (sources, rows, columns)
    frame: Frame
    free: np.ndarray | None = None  # the pixels to make; None is all
    task: Task = Task.GROW
    pinned: Pinned | None = None
    materials: tuple[Material, ...] = ()  # whose pixels the sources are, unless those were plain arrays
    # Per source, None or the degrees anticlockwise by which it is turned at each pixel; NaN leaves it.
    directions: tuple[np.ndarray | None, ...] = ()
    redo: np.ndarray | None = None  # for REROLL and STEER
    steered: int = 0  # for STEER

    @property
    def shape(self) -> Shape:
        return self.table.shape[1], self.table.shape[2]

    @property
    def wrap(self) -> tuple[bool, bool]:
        """Whether the last row touches the first, and the last column the first."""
        wrap, (rows, columns) = self.frame.wrap, self.frame.shape
        return wrap[0] and self.shape[0] == rows, wrap[1] and self.shape[1] == columns

    @property
    def pinned_placements(self) -> np.ndarray:
        """For the tasks that start from an earlier result."""
        assert self.pinned is not None and self.pinned.placements is not None
        return self.pinned.placements
