"""Where each pixel of a result came from, in one form for all engines, and how to replay that.

Placements are an array `(rows, columns, slots)` of `PLACEMENT`, heaviest slot first. A pixel is
the weighted mean of its slots. A pixel whose first slot weighs nothing was not made by the engine:
it keeps the value that source 0 has at the same place.

A placement may lie between the source's pixels and be turned by any angle, in the same eight bytes.
One that lies on a pixel replays as an exact copy.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from texstudio.compiling.kernel import inline, kernel
from texstudio.core.boxes import Box

PLACEMENT = np.dtype(
    [
        ("row", np.uint16),
        ("column", np.uint16),
        ("source", np.uint8),
        ("turn", np.uint8),
        ("weight", np.uint8),
        ("fraction", np.uint8),  # signed sixteenths of a pixel: down in the high half, right in the low
    ],
    align=True,
)
FULL_WEIGHT = 128  # the sum over a pixel's slots
SLOTS = 2  # as many as any engine makes

# The bits of "turn": what was done to the source, in this order.
FLIP_ROWS, FLIP_COLUMNS, TRANSPOSE = 1, 2, 4
_STEPS = 32  # the five bits above those: a last turn anticlockwise, in this many steps to a right angle


def _turn_matrix(turn: int) -> np.ndarray:
    flips = np.diag([-1 if turn & FLIP_ROWS else 1, -1 if turn & FLIP_COLUMNS else 1])
    return rotation((turn >> 3) * 90 / _STEPS) @ (flips[::-1] if turn & TRANSPOSE else flips)


def rotation(degrees: float) -> np.ndarray:
    """The matrix that turns a vector (down, right) anticlockwise."""
    sine, cosine = np.sin(np.radians(degrees)), np.cos(np.radians(degrees))
    return np.array([[cosine, -sine], [sine, cosine]])


# For each turn, the matrix that takes a vector (down, right) of the source to the canvas.
TURNS = np.array([_turn_matrix(turn) for turn in range(256)])
# Keys's cubic, sharper than Catmull-Rom's, at each fraction: the weights of the pixels from -2 to 2.
_REACHES = np.abs(np.arange(-2, 3) - ((np.arange(16)[:, None] ^ 8) - 8) / 16)
TAPS = np.where(
    _REACHES < 1,
    (1.25 * _REACHES - 2.25) * _REACHES**2 + 1,
    -0.75 * (_REACHES - 1) * (_REACHES - 2) ** 2 * (_REACHES < 2),
).astype(np.float32)


def nearest_turns(matrices: np.ndarray) -> np.ndarray:
    """The turn that is most like each matrix of an array `(..., 2, 2)`."""
    return (matrices.reshape(*matrices.shape[:-2], 4) @ TURNS.reshape(256, 4).T).argmax(-1).astype(np.uint8)


# For each plain turn, what it becomes after further quarter turns.
_QUARTERS = nearest_turns(
    np.array([[rotation(90 * count) @ each for count in range(4)] for each in TURNS[:8]])
)


@inline
def split(row: float, column: float) -> tuple[int, int, int]:
    """A place in a source as a placement's row, column and fraction. Neither may be negative."""
    down, right = int(16 * row + 8.5), int(16 * column + 8.5)
    return down >> 4, right >> 4, ((down & 15) << 4 | right & 15) ^ 0x88


@inline
def turned_further(turn: int, radians: float) -> int:
    """The turn that is this much further anticlockwise."""
    steps = (turn >> 3) + int(np.floor(radians * (2 * _STEPS / np.pi) + 0.5))
    return _QUARTERS[turn & 7, steps // _STEPS % 4] | steps % _STEPS << 3


def places_of(placements: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows and the columns, with their fractions."""
    fraction = placements["fraction"] ^ 0x88
    return placements["row"] + (fraction >> 4) / 16 - 0.5, placements["column"] + (fraction & 15) / 16 - 0.5


def turned(image: np.ndarray, turn: int) -> np.ndarray:
    image = image[:: -1 if turn & FLIP_ROWS else 1, :: -1 if turn & FLIP_COLUMNS else 1]
    return image.swapaxes(0, 1) if turn & TRANSPOSE else image


def packed(placements: np.ndarray) -> np.ndarray:
    """A view of each placement as one integer, which NumPy copies many times faster."""
    return placements.view(np.uint64)


def with_slots(placements: np.ndarray, slots: int) -> np.ndarray:
    """A copy with at least this many slots."""
    copy = np.zeros((*placements.shape[:2], max(slots, placements.shape[2])), PLACEMENT)
    packed(copy)[..., : placements.shape[2]] = packed(placements)
    return copy


class Palette(NamedTuple):
    """All sources in one array, so that a kernel can read any of them."""

    pixels: np.ndarray  # (pixels of all sources, channels)
    starts: np.ndarray
    shapes: np.ndarray  # (sources, 2)

    @classmethod
    def of(cls, sources: Sequence[np.ndarray]) -> "Palette":
        """`sources` must be widened to one depth and number of channels."""
        flat = [source.reshape(-1, source.shape[2]) for source in sources]
        pixels = flat[0].view() if len(flat) == 1 else np.concatenate(flat)
        pixels.flags.writeable = False  # else read-only inputs would compile a second kernel
        starts = np.cumsum([0] + [len(each) for each in flat[:-1]], dtype=np.int64)
        return cls(pixels, starts, np.array([source.shape[:2] for source in sources], np.int64))

    def blank(self, shape: tuple[int, ...]) -> np.ndarray:
        return np.zeros((shape[0], shape[1], self.pixels.shape[1]), self.pixels.dtype)

    def replay(self, placements: np.ndarray, image: np.ndarray, box: Box) -> None:
        """Draw the placed pixels of `box` into `image`."""
        rows, columns = box
        rounding = 0.0 if image.dtype.kind == "f" else 0.5
        area = (rows.start, rows.stop, columns.start, columns.stop)
        _replay(placements, self, rounding, area, image)


@inline
def folded(place: int, side: int, wraps: bool) -> int:
    """Brought inside: round the wrap, or else to the edge."""
    if np.uint64(place) < np.uint64(side):
        return place
    if wraps and -side <= place < 2 * side:
        return place + side if place < 0 else place - side
    return place % side if wraps else min(max(place, 0), side - 1)


@inline
def index_of(palette: Palette, placed: Any) -> int:
    """Where in the palette a placement's nearest pixel is."""
    return palette.starts[placed.source] + placed.row * palette.shapes[placed.source, 1] + placed.column


@inline
def _add_between_pixels(palette: Palette, placed: Any, share: float, total: np.ndarray) -> None:
    """Add a share of the cubic's value, held between the four nearest pixels so that edges do not ring."""
    pixels, start = palette.pixels, palette.starts[placed.source]
    rows, columns = palette.shapes[placed.source, 0], palette.shapes[placed.source, 1]
    down, right = placed.fraction >> 4, placed.fraction & 15
    first_row, first_column = 1 - (down >> 3), 1 - (right >> 3)  # of the five taps, four count
    y, x = placed.row + first_row - 2, placed.column + first_column - 2
    xs = max(x, 0), max(x + 1, 0), min(x + 2, columns - 1), min(x + 3, columns - 1)
    for channel in range(pixels.shape[1]):
        value, low, high = np.float32(0), np.float32(np.inf), np.float32(-np.inf)
        for i in range(4):
            line = start + min(max(y + i, 0), rows - 1) * columns
            for j in range(4):
                tap = np.float32(pixels[np.uint64(line + xs[j]), channel])
                value += TAPS[down, first_row + i] * TAPS[right, first_column + j] * tap
                if 0 < i < 3 and 0 < j < 3:
                    low, high = min(low, tap), max(high, tap)
        total[channel] += share * min(max(value, low), high)


@inline
def add_sample(palette: Palette, placed: Any, total: np.ndarray) -> None:
    """Add a placement's share of what it shows."""
    if placed.weight > 0 and placed.fraction:
        _add_between_pixels(palette, placed, placed.weight / FULL_WEIGHT, total)
    elif placed.weight > 0:
        for channel in range(len(total)):
            total[channel] += placed.weight / FULL_WEIGHT * palette.pixels[index_of(palette, placed), channel]


@kernel
def _replay(
    placements: np.ndarray,
    palette: Palette,
    rounding: float,
    area: tuple[int, int, int, int],
    image: np.ndarray,
) -> None:
    top, bottom, left, right = area
    pixels, channels = palette.pixels, image.shape[2]
    total = np.empty(channels)
    for y in range(top, bottom):
        for x in range(left, right):
            first = placements[y, x, 0]
            if first.weight == FULL_WEIGHT and first.fraction == 0:
                at = index_of(palette, first)
                for channel in range(channels):
                    image[y, x, channel] = pixels[at, channel]
            elif first.weight > 0:
                for channel in range(channels):
                    total[channel] = rounding
                for slot in range(placements.shape[2]):
                    add_sample(palette, placements[y, x, slot], total)
                for channel in range(channels):
                    image[y, x, channel] = total[channel]
