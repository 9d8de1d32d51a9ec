"""Make a hole's pixels from the patches that cover them."""

import numpy as np

from texstudio.core.kernel import inline, kernel
from texstudio.core.placements import FULL_WEIGHT
from texstudio.engines.patch.distance import SIDE
from texstudio.engines.patch.fill.match import Target


@inline
def _covering(at: int, stride: int, size: int) -> range:
    """The rows (or columns) of the lattice whose patches cover this one of the canvas."""
    return range(max(at - SIDE + stride, 0) // stride, min(at // stride + 1, size))


@kernel
def vote(
    target: Target,
    proxy: np.ndarray,
    matches: np.ndarray,
    fits: np.ndarray,
    say: np.ndarray,
    window: np.ndarray,
    pixels: np.ndarray,
) -> None:
    """Set each of `pixels` in the canvas to the weighted mean of its patches, each moved in tone."""
    index, stride = target.index, target.stride
    for p in range(len(pixels)):
        y, x = pixels[p, 0], pixels[p, 1]
        red = green = blue = contrast = total = np.float32(0)
        for i in _covering(y, stride, index.shape[0]):
            dy = np.uint64(y - i * stride)
            for j in _covering(x, stride, index.shape[1]):
                if index[np.uint64(i), np.uint64(j)] < 0:
                    continue
                n, dx = np.uint64(index[np.uint64(i), np.uint64(j)]), np.uint64(x - j * stride)
                weight = say[n] * window[dy] * window[dx]
                pixel = np.int64(proxy[np.uint64(matches[n, 0]) + dy, np.uint64(matches[n, 1]) + dx])
                red += weight * (np.float32(pixel & 0xFF) + fits[n, 0])
                green += weight * (np.float32(pixel >> 8 & 0xFF) + fits[n, 1])
                blue += weight * (np.float32(pixel >> 16 & 0xFF) + fits[n, 2])
                contrast += weight * np.float32(pixel >> 24)
                total += weight
        target.canvas[y, x] = (
            _byte(red / total)
            | _byte(green / total) << 8
            | _byte(blue / total) << 16
            | _byte(contrast / total) << 24
        )


@inline
def _byte(value: float) -> int:
    return int(min(max(value + 0.5, 0), 255))


@kernel
def choose(
    target: Target,
    matches: np.ndarray,
    say: np.ndarray,
    window: np.ndarray,
    sharp: float,
    pixels: np.ndarray,
    places: np.ndarray,
    weights: np.ndarray,
) -> None:
    """For each of `pixels`, the atlas pixels with most say, in `places`, and their shares of the full weight."""
    index, stride, layers = target.index, target.stride, weights.shape[1]
    found, says = np.empty((SIDE * SIDE, 2), np.int32), np.empty(SIDE * SIDE)
    kept = np.empty(layers)
    for p in range(len(pixels)):
        y, x = pixels[p, 0], pixels[p, 1]
        count = 0
        for i in _covering(y, stride, index.shape[0]):
            for j in _covering(x, stride, index.shape[1]):
                n, dy, dx = index[i, j], y - i * stride, x - j * stride
                if n < 0:
                    continue
                found[count, 0], found[count, 1], says[count] = matches[n, 0] + dy, matches[n, 1] + dx, 0
                same = 0
                while found[same, 0] != found[count, 0] or found[same, 1] != found[count, 1]:
                    same += 1
                says[same] += say[n] * window[dy] * window[dx]
                count += same == count
        total = 0.0
        for layer in range(layers):
            best = 0
            for other in range(count):
                if says[other] > says[best]:
                    best = other
            places[p, layer, 0], places[p, layer, 1] = found[best, 0], found[best, 1]
            kept[layer], says[best] = says[best] ** sharp, 0
            total += kept[layer]
        weights[p, 0] = FULL_WEIGHT
        for layer in range(1, layers):
            weights[p, layer] = int(FULL_WEIGHT * kept[layer] / total)
            weights[p, 0] -= weights[p, layer]
