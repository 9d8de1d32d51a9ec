"""What patches are matched on: three bytes of colour and one of local contrast, at several scales.

The contrast byte survives halving where the detail itself does not, so flat regions cannot take
over textured ones at coarse levels.
"""

from dataclasses import dataclass

import numpy as np

from texstudio.compiling.kernel import inline, kernel
from texstudio.core.images import as_float, colours_of
from texstudio.engines.patch.matching.distance import SIDE

_EVERY_OTHER_BYTE = np.uint64(0x00FF00FF00FF00FF)
_BACKDROP = np.array([1, 0, 1], np.float32)  # clear pixels show as a colour that pictures seldom have
# The contrast byte for each sum of steps in `_pack`. It is compressed, so that faint grain counts too.
_CONTRASTS = np.minimum(20 * (np.arange(4096) / 160) ** 0.8, 255).astype(np.uint8)
_HALVES = np.uint64(0x0080008000800080)


@dataclass(frozen=True)
class Encoding:
    """How pixels become a proxy."""

    black: float
    white: float
    shows_alpha: bool

    @classmethod
    def of(cls, image: np.ndarray, known: np.ndarray, shows_alpha: bool) -> "Encoding":
        """Deep images may use any part of their range."""
        if image.dtype == np.uint8:
            return cls(0.0, 1.0, shows_alpha)
        sample = colours_of(image)[known]
        sample = as_float(sample[:: len(sample) // 50_000 + 1]).astype(np.float64)
        low, high = np.percentile(sample, (0.1, 99.9))
        return cls(low, high, shows_alpha) if high > low else cls(min(low, 0), max(high, 1), shows_alpha)

    def proxy(self, image: np.ndarray, known: np.ndarray) -> np.ndarray:
        """The proxy of the `known` pixels, on which the others have no influence."""
        colours = colours_of(image)
        if image.dtype != np.uint8 or self.shows_alpha:
            values = (as_float(colours).clip(self.black, self.white) - self.black) / (self.white - self.black)
            if self.shows_alpha:
                values = _BACKDROP + (values - _BACKDROP) * as_float(image[..., -1:]).clip(0, 1)
            colours = (np.nan_to_num(values) * 255 + 0.5).astype(np.uint8)
        proxy = np.empty(image.shape[:2], np.uint32)
        _pack(np.require(colours, None, ["C", "W"]), known, _CONTRASTS, proxy)
        return proxy


def halved(proxy: np.ndarray) -> np.ndarray:
    half = np.empty((proxy.shape[0] // 2, proxy.shape[1] // 2), np.uint32)
    _halve(proxy, half)
    return half


def patch_means(proxy: np.ndarray) -> np.ndarray:
    """The mean of each patch, at its top left corner."""
    means = np.zeros(proxy.shape, np.uint32)
    _average_patches(proxy, np.zeros(proxy.shape[1], np.uint64), means)
    return means


def bytes_of(proxy: np.ndarray) -> np.ndarray:
    """A view with one more axis: red, green, blue and contrast."""
    return proxy[..., None].view(np.uint8)


def all_of_four(mask: np.ndarray) -> np.ndarray:
    """A mask at half the size, true where all four pixels were."""
    rows = mask[:-1:2] & mask[1::2]
    return rows[:, :-1:2] & rows[:, 1::2]


def whole_patches(usable: np.ndarray) -> np.ndarray:
    """True at the top left corner of each patch that lies wholly on usable pixels."""
    inside, step = usable, 1
    while step < SIDE:
        inside = inside[:-step] & inside[step:]
        inside = inside[:, :-step] & inside[:, step:]
        step *= 2
    corners = np.zeros(usable.shape, bool)
    corners[: inside.shape[0], : inside.shape[1]] = inside
    return corners


@inline
def is_set(mask: np.ndarray, y: int, x: int) -> bool:
    return 0 <= y < mask.shape[0] and 0 <= x < mask.shape[1] and mask[y, x] != 0


@inline
def spread(pixel: int) -> np.uint64:
    """A pixel's four bytes in the 16-bit lanes of one integer, where weighted sums have room."""
    wide = np.uint64(pixel)
    return (wide | wide << np.uint64(24)) & _EVERY_OTHER_BYTE


@inline
def gathered(lanes: np.uint64) -> np.uint32:
    """The inverse of `spread`, from lanes that hold a sum whose weights add up to 256."""
    low = (lanes + _HALVES) >> np.uint64(8) & _EVERY_OTHER_BYTE
    return np.uint32(low | low >> np.uint64(24))


@kernel
def _pack(colours: np.ndarray, known: np.ndarray, contrasts: np.ndarray, proxy: np.ndarray) -> None:
    rows, columns, channels = colours.shape
    green, blue = channels // 2, channels - 1
    grey = np.empty((rows + 2, columns + 2), np.int16)  # -1 where not known
    for x in range(columns + 2):
        grey[0, x] = grey[rows + 1, x] = -1
    for y in range(rows):
        grey[y + 1, 0] = grey[y + 1, columns + 1] = -1
        for x in range(columns):
            r = np.int64(colours[y, x, 0])
            g = np.int64(colours[y, x, green])
            b = np.int64(colours[y, x, blue])
            proxy[y, x] = (r | g << 8 | b << 16) * known[y, x]
            grey[y + 1, x + 1] = r + 2 * g + b if known[y, x] else -1
    for y in range(rows):
        for x in range(columns):
            centre = grey[y + 1, x + 1]
            slope = _slope(centre, grey[y, x + 1], grey[y + 2, x + 1]) + _slope(
                centre, grey[y + 1, x], grey[y + 1, x + 2]
            )
            proxy[y, x] |= (np.int64(contrasts[slope]) << 24) * (centre >= 0)


@inline
def _slope(centre: int, before: int, after: int) -> int:
    """The steps to both neighbours. A known one stands in for one that is not."""
    before = before if before >= 0 else after if after >= 0 else centre
    after = after if after >= 0 else before
    return abs(centre - before) + abs(centre - after)


@kernel
def _halve(proxy: np.ndarray, half: np.ndarray) -> None:
    for y in range(half.shape[0]):
        for x in range(half.shape[1]):
            upper = spread(proxy[2 * y, 2 * x]) + spread(proxy[2 * y, 2 * x + 1])
            lower = spread(proxy[2 * y + 1, 2 * x]) + spread(proxy[2 * y + 1, 2 * x + 1])
            half[y, x] = gathered((upper + lower) * np.uint64(64))


@kernel
def _average_patches(proxy: np.ndarray, columns: np.ndarray, means: np.ndarray) -> None:
    for y in range(proxy.shape[0]):
        for x in range(proxy.shape[1]):
            columns[x] += spread(proxy[y, x])
        if y >= SIDE - 1:
            top, total = y - SIDE + 1, np.uint64(0)
            for x in range(proxy.shape[1]):
                total += columns[x]
                if x >= SIDE - 1:
                    left = x - SIDE + 1
                    means[top, left] = gathered(total * np.uint64(256 // SIDE**2))
                    total -= columns[left]
            for x in range(proxy.shape[1]):
                columns[x] -= spread(proxy[top, x])
