"""Fractal noise as a function of the place on a canvas, so that any window of it can be drawn alone."""

import math

import numpy as np

from texstudio.compiling.kernel import inline, kernel
from texstudio.core.boxes import Shape, Wrap
from texstudio.core.hashing import hashed

_SPLINE_DEVIATION = 151 / 315  # what a cubic B-spline leaves of its knots' deviation, in two dimensions
_NEVER = 2**20  # knots after which noise repeats on a canvas that does not tile


def fractal_noise(
    ys: np.ndarray, xs: np.ndarray, canvas: tuple[Shape, Wrap], size: float, gain: float, seed: int
) -> np.ndarray:
    """Near enough standard normal, at rows and columns that rise evenly and may reach past the edges.

    Its largest features are about `size` pixels across. Each finer octave is `gain` times as strong.
    """
    noise, (shape, wrap) = np.zeros((len(ys), len(xs)), np.float32), canvas
    octaves = min(max(int(math.log(size / 2, 2.3)), 1), 6)
    strength = 1 / (_SPLINE_DEVIATION * math.sqrt(sum(gain ** (2 * each) for each in range(octaves))))
    for octave in range(octaves):
        cell = size / 1.6 / 2.3**octave
        if octave and len(ys) > 1 and cell < ys[1] - ys[0]:
            break  # too fine to be seen in so sparse a window
        knots = [
            max(3, round(side / cell)) if wraps else _NEVER for side, wraps in zip(shape, wrap, strict=True)
        ]
        down, right = (
            count / side if count < _NEVER else 1 / cell for count, side in zip(knots, shape, strict=True)
        )
        _add_octave(ys * down, xs * right, knots[0], knots[1], strength * gain**octave, seed ^ octave, noise)
    return noise


@inline
def _spline(t: np.float32) -> tuple[np.float32, np.float32, np.float32, np.float32]:
    """The weights of the four knots round a place, which is `t` past the second."""
    first, last = (np.float32(1) - t) ** 3 / np.float32(6), t**3 / np.float32(6)
    second = np.float32(2 / 3) - t * t + np.float32(3) * last
    return first, second, np.float32(1) - first - second - last, last


@kernel
def _add_octave(
    ys: np.ndarray, xs: np.ndarray, tall: int, wide: int, strength: float, seed: int, noise: np.ndarray
) -> None:
    """Random knots under a cubic B-spline. Places are in knots, which repeat after `tall` and `wide`."""
    top, left = math.floor(ys[0]), math.floor(xs[0])
    knots = np.empty((math.floor(ys[-1]) - top + 4, math.floor(xs[-1]) - left + 4), np.float32)
    for i in range(knots.shape[0]):
        for j in range(knots.shape[1]):
            bits = hashed(seed, (top + i) % tall, (left + j) % wide)
            knots[i, j] = ((bits & 0xFFFF) + (bits >> 16 & 0xFFFF) - 0xFFFF) * (strength * 6**0.5 / 0x10000)
    across = np.empty((len(knots), len(xs)), np.float32)
    for column in range(len(xs)):
        j = math.floor(xs[column]) - left
        a, b, c, d = _spline(np.float32(xs[column] - left - j))
        for i in range(len(knots)):
            across[i, column] = (
                a * knots[i, j] + b * knots[i, j + 1] + c * knots[i, j + 2] + d * knots[i, j + 3]
            )
    for row in range(len(ys)):
        i = math.floor(ys[row]) - top
        a, b, c, d = _spline(np.float32(ys[row] - top - i))
        line, one, two, three, four = noise[row], across[i], across[i + 1], across[i + 2], across[i + 3]
        for x in range(len(xs)):
            line[x] += a * one[x] + b * two[x] + c * three[x] + d * four[x]
