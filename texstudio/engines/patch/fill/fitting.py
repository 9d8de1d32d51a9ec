"""Kernels for finding where a stretch of the picture recurs, and under what homography.

Pictures are grey, with `UNUSABLE` where there is nothing to compare. A homography is a 3 × 3 matrix on
(row, column, 1), whose last entry stays 1.
"""

from typing import NamedTuple

import numpy as np

from texstudio.compiling.kernel import inline, kernel

UNUSABLE = np.float32(1e6)
UNSEEN = 0.7  # the misfit that is assumed there, as a share of the ring's power
_STEPS, _SETTLED = 7, 0.15  # at most so many steps, until one moves nothing by so many pixels
_OVERSHOOT = 1.3  # the slopes of a detailed picture make steps too short
_TOLERANCE = 0.5  # the squared error, as a share of the ring's power, at which a point counts half
_STIFFNESS = np.array([10, 10, 0, 10, 10, 0, 40, 40.0])  # holds each entry to that of a plain shift


class Ring(NamedTuple):
    """Samples of the ring round a hole. Points are from the crop's middle, in halves of its longer side."""

    pixels: np.ndarray  # (n, 2), in the crop
    points: np.ndarray
    values: np.ndarray
    power: float  # their mean square
    source: np.ndarray
    origin: np.ndarray  # where the crop's middle lies in the source
    unit: float  # in pixels


@kernel
def add_misfits(
    source: np.ndarray, points: np.ndarray, values: np.ndarray, power: float, costs: np.ndarray
) -> None:
    """For each shift of the `points` over the source, add up their squared differences, each capped."""
    cap, unknown = np.float32(2 * power), np.float32(UNSEEN * power)
    for y in range(costs.shape[0]):
        for n in range(len(points)):
            value, row, left = values[n], np.uint64(y + points[n, 0]), np.uint64(points[n, 1])
            for x in range(np.uint64(costs.shape[1])):  # unsigned indices let this loop be vectorised
                square = (source[row, left + x] - value) * (source[row, left + x] - value)
                capped = square if square < cap else cap
                costs[y, x] += unknown if square > UNUSABLE else capped


@kernel
def fit(ring: Ring, warps: np.ndarray, counts: np.ndarray, errors: np.ndarray) -> None:
    """Bend each warp by Gauss-Newton steps to fit the points that it `counts`.

    `errors` (warps, points) are from before the last step, and NaN where there was nothing to compare.
    """
    system, slopes = np.empty((8, 9)), np.empty(9)
    for w in range(len(warps)):
        for _ in range(_STEPS):
            for i in range(8):
                for j in range(9):
                    system[i, j] = 0
                stiffness = _STIFFNESS[i] * ring.power
                system[i, i] = stiffness + ring.power  # damped, as by Levenberg
                system[i, 8] = stiffness * ((i % 4 == 0) - warps[w, i // 3, i % 3])
            for n in range(len(ring.points)):
                errors[w, n] = np.nan
                if counts[w, n] and _linearise(ring, warps, w, n, slopes):
                    errors[w, n] = slopes[8]
                    weight = 1 / (1 + slopes[8] ** 2 / (_TOLERANCE * ring.power))  # Cauchy's
                    for i in range(8):
                        for j in range(9):
                            system[i, j] += weight * slopes[i] * slopes[j]
            _eliminate(system)
            moved = 0.0
            for i in range(8):
                warps[w, i // 3, i % 3] += _OVERSHOOT * system[i, 8]
                moved += abs(system[i, 8]) * ring.unit
            if moved < _SETTLED:
                break


@inline
def _linearise(ring: Ring, warps: np.ndarray, w: int, n: int, slopes: np.ndarray) -> bool:
    """Set `slopes` to how point n's grey changes with each entry of warp w, and last to its error."""
    source, v, u = ring.source, ring.points[n, 0], ring.points[n, 1]
    depth = warps[w, 2, 0] * v + warps[w, 2, 1] * u + 1
    down = (warps[w, 0, 0] * v + warps[w, 0, 1] * u + warps[w, 0, 2]) / depth
    right = (warps[w, 1, 0] * v + warps[w, 1, 1] * u + warps[w, 1, 2]) / depth
    row, column = ring.origin[0] + ring.unit * down, ring.origin[1] + ring.unit * right
    if not (depth > 0.2 and 0 <= row < source.shape[0] - 1 and 0 <= column < source.shape[1] - 1):
        return False
    y, x = int(row), int(column)
    a, b, c, d = source[y, x], source[y, x + 1], source[y + 1, x], source[y + 1, x + 1]
    above, below = a + (column - x) * (b - a), c + (column - x) * (d - c)
    gy, gx = (below - above) * ring.unit / depth, (b - a + (row - y) * (d - c - b + a)) * ring.unit / depth
    inward = -gy * down - gx * right
    slopes[0], slopes[1], slopes[2] = gy * v, gy * u, gy
    slopes[3], slopes[4], slopes[5] = gx * v, gx * u, gx
    slopes[6], slopes[7] = inward * v, inward * u
    slopes[8] = ring.values[n] - above - (row - y) * (below - above)
    return a + b + c + d < UNUSABLE / 2


@inline
def _eliminate(system: np.ndarray) -> None:
    """Gauss-Jordan on a positive definite system, whose last column becomes the solution."""
    for pivot in range(len(system)):
        scale = 1 / system[pivot, pivot]
        for j in range(system.shape[1]):
            system[pivot, j] *= scale
        for i in range(len(system)):
            factor = system[i, pivot] * (i != pivot)
            for j in range(system.shape[1]):
                system[i, j] -= factor * system[pivot, j]
