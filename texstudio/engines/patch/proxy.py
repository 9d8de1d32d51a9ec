"""What patches are matched on: three bytes of colour and one of local contrast, at several scales.

The contrast byte survives halving where the detail itself does not, so flat regions cannot take
over textured ones at coarse levels.
"""

import numpy as np

from texstudio.core.images import as_float, colours_of, has_alpha
from texstudio.core.kernel import inline, kernel
from texstudio.engines.patch.distance import SIDE

_EVERY_OTHER_BYTE = np.uint64(0x00FF00FF00FF00FF)
_HALVES = np.uint64(0x0080008000800080)


def tonal_range(image: np.ndarray, known: np.ndarray | None) -> tuple[float, float]:
    """The values to show as black and white. Deep images may use any part of their range."""
    if image.dtype == np.uint8:
        return 0.0, 1.0
    colours = colours_of(image)
    sample = colours.reshape(-1, colours.shape[2]) if known is None else colours[known]
    low, high = np.percentile(as_float(sample[:: len(sample) // 50_000 + 1]).astype(np.float64), (0.1, 99.9))
    return (low, high) if high > low else (min(low, 0), max(high, 1))


def proxy_of(image: np.ndarray, known: np.ndarray | None, tones: tuple[float, float]) -> np.ndarray:
    """The proxy of the `known` pixels, on which the others have no influence."""
    colours = colours_of(image)
    if image.dtype != np.uint8 or has_alpha(image):
        low, high = tones
        values = (as_float(colours).clip(low, high) - low) / (high - low)
        if has_alpha(image):
            values *= as_float(image[..., -1:]).clip(0, 1)
        colours = (np.nan_to_num(values) * 255 + 0.5).astype(np.uint8)
    proxy = np.empty(image.shape[:2], np.uint32)
    _pack(
        np.require(colours, None, ["C", "W"]), np.ones(proxy.shape, bool) if known is None else known, proxy
    )
    return proxy


def halved(proxy: np.ndarray) -> np.ndarray:
    half = np.empty((proxy.shape[0] // 2, proxy.shape[1] // 2), np.uint32)
    _halve(proxy, half)
    return half


def outline_of(proxy: np.ndarray) -> np.ndarray:
    """The proxy with its broad tones subdued and its contrast byte made as loud as a colour.

    Blocks are laid by this, so that a wall lines up by its mortar and not by the tints of its bricks.
    """
    planes = proxy.view(np.uint8).reshape(*proxy.shape, 4).transpose(2, 0, 1).astype(np.float32, order="C")
    planes -= planes.mean((1, 2), keepdims=True)
    broad = (planes[:, :-2] + planes[:, 1:-1] + planes[:, 2:]) / 3
    planes[:, 1:-1, 1:-1] -= (broad[..., :-2] + broad[..., 1:-1] + broad[..., 2:]) / 6
    planes[:, [0, -1]] /= 2
    planes[:, 1:-1, [0, -1]] /= 2
    for group in planes[:3], planes[3]:
        group *= 24 / (group.std() + 1)
    outline = (planes + 128).clip(0, 255).transpose(1, 2, 0).astype(np.uint8, order="C")
    return outline.view(np.uint32).reshape(proxy.shape)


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
def _pack(colours: np.ndarray, known: np.ndarray, proxy: np.ndarray) -> None:
    rows, columns, channels = colours.shape
    green, blue = channels // 2, channels - 1
    grey = np.empty((rows + 2, columns + 2), np.int16)  # -1 where not known
    for x in range(columns + 2):
        grey[0, x] = grey[rows + 1, x] = -1
    for y in range(rows):
        grey[y + 1, 0] = grey[y + 1, columns + 1] = -1
        for x in range(columns):
            r, g, b = (
                np.int64(colours[y, x, 0]),
                np.int64(colours[y, x, green]),
                np.int64(colours[y, x, blue]),
            )
            proxy[y, x] = (r | g << 8 | b << 16) * known[y, x]
            grey[y + 1, x + 1] = r + 2 * g + b if known[y, x] else -1
    for y in range(rows):
        for x in range(columns):
            centre = grey[y + 1, x + 1]
            slope = _slope(centre, grey[y, x + 1], grey[y + 2, x + 1]) + _slope(
                centre, grey[y + 1, x], grey[y + 1, x + 2]
            )
            proxy[y, x] |= (min(slope >> 4, 255) << 24) * (centre >= 0)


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
