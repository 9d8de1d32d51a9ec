"""Where each pixel of a result came from, in one form for all engines, and how to replay that.

Placements are an array `(rows, columns, layers)` of `PLACEMENT`, heaviest layer first. A pixel is
the weighted mean of its layers. A pixel whose first layer weighs nothing was not made by the engine:
it keeps the value that source 0 has at the same place.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from texstudio.core.boxes import Box
from texstudio.core.kernel import kernel

PLACEMENT = np.dtype(
    [
        ("row", np.uint16),
        ("column", np.uint16),
        ("source", np.uint8),
        ("turn", np.uint8),
        ("weight", np.uint16),
    ],
    align=True,
)
FULL_WEIGHT = 256  # the sum over a pixel's layers

# The bits of "turn": what was done to the source, in this order.
FLIP_ROWS, FLIP_COLUMNS, TRANSPOSE = 1, 2, 4


def turned(image: np.ndarray, turn: int) -> np.ndarray:
    image = image[:: -1 if turn & FLIP_ROWS else 1, :: -1 if turn & FLIP_COLUMNS else 1]
    return image.swapaxes(0, 1) if turn & TRANSPOSE else image


def packed(placements: np.ndarray) -> np.ndarray:
    """A view of each placement as one integer, which NumPy copies many times faster."""
    return placements.view(np.uint64)


def with_layers(placements: np.ndarray, layers: int) -> np.ndarray:
    """A copy with at least this many layers."""
    copy = np.zeros((*placements.shape[:2], max(layers, placements.shape[2])), PLACEMENT)
    packed(copy)[..., : placements.shape[2]] = packed(placements)
    return copy


@dataclass(frozen=True)
class Palette:
    """All sources in one array, so that a kernel can read any of them."""

    pixels: np.ndarray  # (pixels of all sources, channels)
    starts: np.ndarray
    widths: np.ndarray

    @classmethod
    def of(cls, sources: Sequence[np.ndarray]) -> "Palette":
        """`sources` must be widened to one depth and number of channels."""
        flat = [source.reshape(-1, source.shape[2]) for source in sources]
        pixels = flat[0].view() if len(flat) == 1 else np.concatenate(flat)
        pixels.flags.writeable = False  # else read-only inputs would compile a second kernel
        starts = np.cumsum([0] + [len(each) for each in flat[:-1]], dtype=np.int64)
        return cls(pixels, starts, np.array([source.shape[1] for source in sources], np.int64))

    def blank(self, shape: tuple[int, ...]) -> np.ndarray:
        return np.zeros((shape[0], shape[1], self.pixels.shape[1]), self.pixels.dtype)

    def replay(self, placements: np.ndarray, image: np.ndarray, box: Box) -> None:
        """Draw the placed pixels of `box` into `image`."""
        rows, columns = box
        rounding = 0.0 if image.dtype.kind == "f" else 0.5
        area = (rows.start, rows.stop, columns.start, columns.stop)
        _replay(placements, self.pixels, self.starts, self.widths, rounding, area, image)


@kernel
def _replay(
    placements: np.ndarray,
    pixels: np.ndarray,
    starts: np.ndarray,
    widths: np.ndarray,
    rounding: float,
    area: tuple[int, int, int, int],
    image: np.ndarray,
) -> None:
    top, bottom, left, right = area
    channels = pixels.shape[1]
    for y in range(top, bottom):
        for x in range(left, right):
            first = placements[y, x, 0]
            if first.weight == FULL_WEIGHT:
                at = starts[first.source] + first.row * widths[first.source] + first.column
                for channel in range(channels):
                    image[y, x, channel] = pixels[at, channel]
            elif first.weight > 0:
                for channel in range(channels):
                    total = 0.0
                    for layer in range(placements.shape[2]):
                        each = placements[y, x, layer]
                        if each.weight > 0:
                            at = starts[each.source] + each.row * widths[each.source] + each.column
                            total += float(each.weight) * pixels[at, channel]
                    image[y, x, channel] = total / FULL_WEIGHT + rounding
