"""Make a hole's pixels from the patches that cover them."""

from typing import NamedTuple

import numpy as np

from texstudio.compiling.kernel import inline, kernel
from texstudio.core.placements import FULL_WEIGHT
from texstudio.engines.patch.fill.match import STRIDE, Matches, Target
from texstudio.engines.patch.matching.distance import SIDE

_WINDOW = np.exp(-((np.arange(SIDE) - 3.5) ** 2) / 8).astype(np.float32)  # a Gaussian of 2 px


class Choice(NamedTuple):
    """Where in the atlas each pixel of a hole comes from."""

    pixels: np.ndarray  # (n, 2), in the crop
    places: np.ndarray  # (n, slots, 2)
    weights: np.ndarray  # (n, slots)


@inline
def _covering(at: int) -> range:
    """The rows (or columns) of the lattice whose patches cover this one. Holes keep clear of the edges."""
    return range((at - SIDE) // STRIDE + 1, at // STRIDE + 1)


@kernel
def vote(
    target: Target,
    proxy: np.ndarray,
    matches: Matches,
    votes: np.ndarray,
    pixels: np.ndarray,
    forecast: np.ndarray,
    confidence: np.ndarray,
) -> None:
    """Set each of `pixels` to the weighted mean of its patches, each moved in tone, and of its forecast."""
    lattice, (corners, fits) = target.lattice, matches
    for p in range(len(pixels)):
        y, x = pixels[p, 0], pixels[p, 1]
        red = green = blue = contrast = total = np.float32(0)
        for i in _covering(y):
            dy = np.uint64(y - i * STRIDE)  # unsigned indices spare numba's check for negative ones
            for j in _covering(x):
                number = lattice[np.uint64(i), np.uint64(j)]
                if number < 0:
                    continue
                n, dx = np.uint64(number), np.uint64(x - j * STRIDE)
                weight = votes[n] * _WINDOW[dy] * _WINDOW[dx]
                pixel = np.int64(proxy[np.uint64(corners[n, 0]) + dy, np.uint64(corners[n, 1]) + dx])
                red += weight * (np.float32(pixel & 0xFF) + fits[n, 0])
                green += weight * (np.float32(pixel >> 8 & 0xFF) + fits[n, 1])
                blue += weight * (np.float32(pixel >> 16 & 0xFF) + fits[n, 2])
                contrast += weight * np.float32(pixel >> 24)
                total += weight
        sure, packed = confidence[p], 0
        for channel, voted in enumerate((red, green, blue, contrast)):
            packed |= _byte(voted / total * (1 - sure) + forecast[p, channel] * sure) << 8 * channel
        target.canvas[y, x] = packed


@inline
def _byte(value: np.float32) -> int:
    return int(min(max(float(value) + 0.5, 0.0), 255.0))


@kernel
def choose(
    target: Target,
    corners: np.ndarray,
    votes: np.ndarray,
    pixels: np.ndarray,
    places: np.ndarray,
    weights: np.ndarray,
) -> None:
    """For each of `pixels`, the two atlas pixels with the most votes, and their weights. More would blur."""
    lattice = target.lattice
    found, totals = np.empty(SIDE * SIDE + 1, np.int64), np.empty(SIDE * SIDE + 1)
    for p in range(len(pixels)):
        y, x = pixels[p, 0], pixels[p, 1]
        count = 0
        for i in _covering(y):
            for j in _covering(x):
                n, dy, dx = lattice[i, j], y - i * STRIDE, x - j * STRIDE
                if n < 0:
                    continue
                found[count], totals[count] = (corners[n, 0] + dy << 32) + corners[n, 1] + dx, 0
                same = 0
                while found[same] != found[count]:
                    same += 1
                totals[same] += votes[n] * _WINDOW[dy] * _WINDOW[dx]
                count += same == count
        first, second = 0, count
        found[count], totals[count] = found[0], 0
        for other in range(1, count):
            if totals[other] > totals[first]:
                first, second = other, first
            elif totals[other] > totals[second]:
                second = other
        share = int(FULL_WEIGHT * totals[second] / (totals[first] + totals[second]))
        weights[p, 0], weights[p, 1] = FULL_WEIGHT - share, share
        places[p, 0, 0], places[p, 0, 1] = found[first] >> 32, found[first] & 0xFFFFFFFF
        places[p, 1, 0], places[p, 1, 1] = found[second] >> 32, found[second] & 0xFFFFFFFF
