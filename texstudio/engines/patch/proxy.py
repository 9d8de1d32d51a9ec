"""What patches are matched on: three bytes of colour and one of local contrast, at several scales.

The contrast byte survives halving where the detail itself does not, so flat regions cannot take
over textured ones at coarse levels.
"""

import numpy as np

from texstudio.core.images import as_float, colours_of, has_alpha
from texstudio.core.kernel import inline, kernel
from texstudio.engines.patch.distance import SIDE
from texstudio.engines.patch.tune import T

_EVERY_OTHER_BYTE = 0x00FF00FF00FF00FF


def colour_bytes(image: np.ndarray, usable: np.ndarray | None = None) -> np.ndarray:
    """uint8 (rows, columns, 1 or 3). Deep images are stretched, since they may use any range."""
    colours = colours_of(image)
    if image.dtype == np.uint8 and not has_alpha(image):
        return colours
    values = as_float(colours)
    sample = (values if usable is None else values[usable]).ravel()
    low, high = np.percentile(sample[:: sample.size // 50_000 * 6 + 1].astype(np.float64), (0.1, 99.9))
    if image.dtype == np.uint8 or high <= low:
        low, high = min(low, 0), max(high, 1)
    values = ((values.clip(low, high) - low) / (high - low)).astype(np.float32)
    if has_alpha(image):
        values *= as_float(image[..., -1:]).clip(0, 1)
    return (values * 255 + 0.5).astype(np.uint8)


def proxy_of(colours: np.ndarray) -> np.ndarray:
    proxy = np.empty(colours.shape[:2], np.uint32)
    _pack(np.require(colours, None, "CW"), T.contrast, proxy)
    return proxy


def halved(proxy: np.ndarray) -> np.ndarray:
    half = np.empty((proxy.shape[0] // 2, proxy.shape[1] // 2), np.uint32)
    _halve(proxy, half)
    return half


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
def spread(pixel: int) -> int:
    """A pixel's four bytes in the 16-bit lanes of one integer, where weighted sums have room."""
    wide = np.int64(pixel)
    return (wide | wide << 24) & _EVERY_OTHER_BYTE  # type: ignore[return-value]


@inline
def gathered(lanes: int) -> int:
    """The inverse of `spread`, from lanes that hold a sum whose weights add up to 256."""
    low = (lanes + 0x0080008000800080) >> 8 & _EVERY_OTHER_BYTE
    return (low | low >> 24) & 0xFFFFFFFF


@kernel
def _pack(colours: np.ndarray, gain: int, proxy: np.ndarray) -> None:
    rows, columns, channels = colours.shape
    green, blue = channels // 2, channels - 1
    grey = np.empty((rows, columns), np.int16)
    for y in range(rows):
        for x in range(columns):
            r, g, b = (
                np.int64(colours[y, x, 0]),
                np.int64(colours[y, x, green]),
                np.int64(colours[y, x, blue]),
            )
            proxy[y, x] = r | g << 8 | b << 16
            grey[y, x] = r + 2 * g + b
    for y in range(rows):
        above, below = max(y - 1, 0), min(y + 1, rows - 1)
        for x in range(columns):
            centre = np.int64(grey[y, x])
            slope = abs(centre - grey[above, x]) + abs(centre - grey[below, x])
            slope += abs(centre - grey[y, max(x - 1, 0)]) + abs(centre - grey[y, min(x + 1, columns - 1)])
            proxy[y, x] |= min(slope * gain >> 5, 255) << 24


@kernel
def _halve(proxy: np.ndarray, half: np.ndarray) -> None:
    for y in range(half.shape[0]):
        for x in range(half.shape[1]):
            upper = spread(proxy[2 * y, 2 * x]) + spread(proxy[2 * y, 2 * x + 1])
            lower = spread(proxy[2 * y + 1, 2 * x]) + spread(proxy[2 * y + 1, 2 * x + 1])
            half[y, x] = gathered((upper + lower) * 64)
