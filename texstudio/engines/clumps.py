"""Turn weights into clumps: one source per pixel, each covering its share of the area.

Each source has a field of smooth noise that depends only on the seed and the place on the canvas.
Going through the sources in order, one takes a pixel if its noise there is below the quantile for its
share of the weight that is left. Gradient noise has no low frequencies, so shares hold in small areas.
"""

from functools import cache

import numpy as np

from texstudio.compiling.kernel import inline, kernel
from texstudio.core.boxes import bands
from texstudio.core.hashing import hashed, subseed
from texstudio.core.run import Run
from texstudio.engines.problem import Frame, Problem

_QUANTILES = 1024
_ANGLES = np.arange(64) * (2 * np.pi / 64)
_GRADIENTS = np.stack([np.sin(_ANGLES), np.cos(_ANGLES)], 1)


def clumps(problem: Problem, clump_size: int, seed: int, run: Run) -> np.ndarray:
    """The source of each pixel, as uint8. Where all weights are zero it is the first."""
    labels = np.zeros(problem.shape, np.uint8)
    if len(problem.sources) == 1:
        return labels
    frame = problem.frame
    (ys, period_y), (xs, period_x) = (
        _lattice(np.arange(corner, corner + length), whole, wraps, clump_size)
        for corner, length, whole, wraps in zip(
            frame.corner, problem.shape, frame.shape, frame.wrap, strict=True
        )
    )
    table = np.require(problem.table, None, ["C", "W"])
    quantiles, seed = _quantiles(), subseed(seed, "clumps")

    def label(rows: slice) -> None:
        _label(table, ys, xs, (period_y, period_x), quantiles, seed, rows.start, rows.stop, labels)

    run.map(label, bands(problem.shape))
    return labels


def clump_noise(frame: Frame, ys: np.ndarray, xs: np.ndarray, clump_size: int, seed: int) -> np.ndarray:
    """Smooth noise with a deviation of 1, at these rows and columns of the canvas."""
    (down, period_y), (right, period_x) = (
        _lattice(pixels, whole, wraps, clump_size)
        for pixels, whole, wraps in zip((ys, xs), frame.shape, frame.wrap, strict=True)
    )
    noise = np.empty((len(ys), len(xs)))
    _noise_rows(seed, down, right, (period_y, period_x), noise)
    return noise / _deviation()


@cache
def _deviation() -> float:
    return float(_quantiles()[1:-1].std())


@kernel
def _noise_rows(
    seed: int, ys: np.ndarray, xs: np.ndarray, period: tuple[int, int], noise: np.ndarray
) -> None:
    for row in range(len(ys)):
        _noise_row(seed, ys[row], xs, period, noise[row])


def _lattice(pixels: np.ndarray, whole: int, wraps: bool, clump_size: int) -> tuple[np.ndarray, int]:
    """Pixel positions along one axis in cells of the noise, and after how many cells it repeats."""
    if not wraps:
        return pixels / clump_size, 2**20
    period = max(2, round(whole / clump_size))
    return pixels % whole * (period / whole), period


@cache
def _quantiles() -> np.ndarray:
    places = np.arange(256) * 0.618
    noise = np.empty((256, 256))
    for y, row in zip(places, noise, strict=True):
        _noise_row(0, y, places, (2**20, 2**20), row)
    inner = np.sort(noise, None)[:: noise.size // _QUANTILES][1:]
    return np.concatenate([[-np.inf], inner, [np.inf]])


@inline
def _fade(t: float) -> float:
    return t * t * (3 - 2 * t)


@inline
def _lattice_column(seed: int, y: float, column: int, period: tuple[int, int]) -> tuple[float, float]:
    """The value and the slope to the right that one column of the lattice gives at height y."""
    row = int(y)
    down = y - row
    above = hashed(seed, row % period[0], column % period[1]) & 63
    below = hashed(seed, (row + 1) % period[0], column % period[1]) & 63
    share = _fade(down)
    value = (1 - share) * _GRADIENTS[above, 0] * down + share * _GRADIENTS[below, 0] * (down - 1)
    return value, (1 - share) * _GRADIENTS[above, 1] + share * _GRADIENTS[below, 1]


@kernel
def _noise_row(seed: int, y: float, xs: np.ndarray, period: tuple[int, int], noise: np.ndarray) -> None:
    noise[:] = 0
    # Gradient noise is zero on its lattice, which would show. A second, shifted lattice hides that.
    for lattice in range(2):
        shift, column = lattice / 2, -1
        left = left_slope = right = right_slope = 0.0
        for index in range(len(xs)):
            x = xs[index] + shift
            if int(x) != column:
                column = int(x)
                left, left_slope = _lattice_column(seed ^ lattice, y + shift, column, period)
                right, right_slope = _lattice_column(seed ^ lattice, y + shift, column + 1, period)
            along = x - column
            share = _fade(along)
            noise[index] += (1 - share) * (left + left_slope * along)
            noise[index] += share * (right + right_slope * (along - 1))


@kernel
def _label(
    table: np.ndarray,
    ys: np.ndarray,
    xs: np.ndarray,
    period: tuple[int, int],
    quantiles: np.ndarray,
    seed: int,
    top: int,
    bottom: int,
    labels: np.ndarray,
) -> None:
    count, _, columns = table.shape
    noise = np.empty(columns)
    remaining = np.empty(columns, np.int32)  # the weight of the sources yet to be asked; 0 once taken
    for y in range(top, bottom):
        for x in range(columns):
            remaining[x] = 0
        for source in range(count):
            for x in range(columns):
                remaining[x] += table[source, y, x]
        for source in range(count):
            contested = 0
            for x in range(columns):
                contested += (table[source, y, x] > 0) & (table[source, y, x] < remaining[x])
            if contested:
                _noise_row(hashed(seed, source, 0), ys[y], xs, period, noise)
            for x in range(columns):
                weight = table[source, y, x]
                if weight == 0 or remaining[x] == 0:
                    continue
                if weight == remaining[x] or noise[x] < quantiles[int(_QUANTILES * weight / remaining[x])]:
                    labels[y, x], remaining[x] = source, 0
                else:
                    remaining[x] -= weight
