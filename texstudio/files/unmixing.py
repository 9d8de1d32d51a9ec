"""Reading a painting as weights: which colours are its main ones, and how much of each is in a pixel."""

from functools import cache
from itertools import combinations

import numpy as np

# All are distances between 8-bit RGB colours.
ROUNDING = 2.0  # what rounding alone can do to a blend
NOISE = 6.0  # what lossy compression does to a flat area
DISTINCT = 24.0  # colours closer than this count as one

_SMALLEST_SHARE = 0.001  # of the flat area, for a main colour
_MOST_CANDIDATES = 96
_BLOCK = 64  # px


def flat_pixels(painting: np.ndarray) -> np.ndarray:
    """Where (rows, columns, 3) is about the colour of its four neighbours."""
    padded = np.pad(painting.astype(np.int16), ((1, 1), (1, 1), (0, 0)), mode="edge")
    neighbours = (padded[:-2, 1:-1], padded[2:, 1:-1], padded[1:-1, :-2], padded[1:-1, 2:])
    return np.logical_and.reduce([(np.abs(each - painting) <= 1).all(axis=2) for each in neighbours])


def common_colours(pixels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distinct colours of (n, 3) pixels, commonest first, and whether each stands out from its likes.

    One that does not stand out is a step of a gradient, rather than an area painted in that colour.
    """
    colours, inverse = _distinct(pixels)
    counts = np.bincount(inverse)
    left, centre = counts.copy(), pixels.mean(axis=0)
    found: list[np.ndarray] = []
    stands_out: list[bool] = []
    while left.any() and len(found) < _MOST_CANDIDATES:
        peak = left.argmax()
        distance = np.linalg.norm(colours - colours[peak], axis=1)
        if left[distance < DISTINCT].sum() >= _SMALLEST_SHARE * len(pixels):
            likes = (distance > NOISE) & (distance < DISTINCT)
            # A gradient has no peak. Take the most extreme of its steps, so that its ends are found.
            steps = colours[(distance < DISTINCT) & (left >= left[peak] / 2)]
            found.append(steps[np.linalg.norm(steps - centre, axis=1).argmax()])
            stands_out.append(counts[peak] > 4 * counts[likes].max(initial=0))
        left[distance < DISTINCT] = 0
    return np.reshape(found, (-1, 3)), np.array(stands_out, bool)


def main_colours(colours: np.ndarray, stands_out: np.ndarray, wanted: int) -> np.ndarray:
    """Drop the common colours that are blends of others. One that stands out stays if there is room."""
    kept = np.ones(len(colours), bool)
    for index in sorted(range(len(colours)), key=lambda index: (stands_out[index], -index)):  # rarest first
        if kept.sum() == 1 or (stands_out[index] and kept.sum() <= wanted):
            break
        kept[index] = False
        _, misfit = unmix(colours[index : index + 1], colours[kept])
        kept[index] = misfit[0] > (NOISE if stands_out[index] else DISTINCT / 2)
    return colours[kept]


def unmix(colours: np.ndarray, palette: np.ndarray, most: int = 3) -> tuple[np.ndarray, np.ndarray]:
    """Explain each of (n, 3) colours as a blend of as few of a palette's as will do, and `most` at most.

    Returns the weights, (n, len(palette)), and how far each blend is from its colour.
    """
    every = np.arange(len(colours))
    weights = np.zeros((len(colours), len(palette)), np.float32)
    misfit = np.full(len(colours), np.inf)
    if len(palette) > 12:
        most = min(most, 2)  # some three of so many would fit any colour
    for size in range(1, min(most, len(palette)) + 1):
        groups = _groups(len(palette), size)
        first = palette[groups[:, :1]]
        edges, offsets = palette[groups[:, 1:]] - first, colours - first
        along = (offsets @ np.linalg.pinv(edges)).clip(0, None)  # (groups, n, size - 1)
        along /= along.sum(axis=2, keepdims=True).clip(1, None)
        errors = np.linalg.norm(along @ edges - offsets, axis=2)
        best = errors.argmin(axis=0)
        better = every[errors[best, every] + ROUNDING < misfit]
        best = best[better]
        shares = along[best, better]
        weights[better] = 0
        weights[better[:, None], groups[best]] = np.column_stack([1 - shares.sum(axis=1), shares])
        misfit[better] = errors[best, better]
        if misfit.max() <= ROUNDING:
            break
    return weights, misfit


def unmix_painting(painting: np.ndarray, flat: np.ndarray, palette: np.ndarray) -> np.ndarray:
    """One uint8 plane for each colour of the palette.

    Several blends can give the same colour, so each block first tries the colours painted near it.
    """
    rows, columns = flat.shape
    planes = np.zeros((len(palette), rows, columns), np.uint8)
    for top in range(0, rows, _BLOCK):
        for left in range(0, columns, _BLOCK):
            block = np.s_[top : top + _BLOCK, left : left + _BLOCK]
            around = np.s_[
                max(top - _BLOCK, 0) : top + 2 * _BLOCK : 3, max(left - _BLOCK, 0) : left + 2 * _BLOCK : 3
            ]
            nearby, _ = _distinct(painting[around][flat[around]])
            near = (np.linalg.norm(nearby[:, None] - palette, axis=2) <= NOISE).any(axis=0)
            colours, inverse = _distinct(painting[block].reshape(-1, 3))
            weights = np.rint(255 * _unmix_preferring(colours, palette, near)).astype(np.uint8)
            planes[:, *block] = weights[inverse].T.reshape(planes[:, *block].shape)
    return planes


def _unmix_preferring(colours: np.ndarray, palette: np.ndarray, preferred: np.ndarray) -> np.ndarray:
    if preferred.all() or not preferred.any():
        return unmix(colours, palette)[0]
    weights = np.zeros((len(colours), len(palette)), np.float32)
    weights[:, preferred], misfit = unmix(colours, palette[preferred])
    doubtful = np.flatnonzero(misfit > ROUNDING)
    if len(doubtful):
        others, other_misfit = unmix(colours[doubtful], palette)
        better = other_misfit < misfit[doubtful] / 4
        weights[doubtful[better]] = others[better]
    return weights


def _distinct(pixels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """np.unique over (n, 3) uint8 rows, with its inverse; packing them is many times quicker."""
    shifts = np.array([16, 8, 0], np.int32)
    packed, inverse = np.unique(pixels @ (1 << shifts), return_inverse=True)
    return ((packed[:, None] >> shifts) & 255).astype(np.float32), inverse


@cache
def _groups(count: int, size: int) -> np.ndarray:
    return np.array(list(combinations(range(count), size)))
