"""Eq. 2 for one parent in linear time: the joint histogram, blurred along each axis in turn."""

from typing import NamedTuple

import numpy as np

from texstudio.compiling.kernel import inline, kernel
from texstudio.compiling.vectors import Code, Memory, Variable, vector_code

LEVELS = 256
_LANES = 16
_REACH = 5.5  # bandwidths, beyond which the blur is cut off
_LONELY = 1e-4  # a sum of kernels that the cut and rounding would spoil


class Bins(NamedTuple):
    """Samples with one parent, rounded to the levels of a histogram and sorted by the pixel's."""

    pixels: np.ndarray
    parents: np.ndarray
    firsts: np.ndarray  # those of level k run from `firsts[k]` to `firsts[k + 1]`
    places: np.ndarray  # in the picture
    margin: int
    pairs: np.ndarray  # of the samples that lie within the margin of each other


@kernel
def binned_surprise(bins: Bins, bandwidth: float) -> float:
    """The mean of log2(denominator / numerator) of Eq. 2, each sample left out in turn with those near it.

    The bandwidth is in levels.
    """
    pixels, parents, firsts = bins.pixels, bins.parents, bins.firsts
    centre, reach = LEVELS - 1, int(min(_REACH * bandwidth, LEVELS)) + 1
    bell = np.zeros(2 * LEVELS - 1, np.float32)
    for step in range(min(reach, LEVELS)):
        bell[centre - step] = bell[centre + step] = np.exp(-0.5 * (step / bandwidth) ** 2)
    bells, rows = np.empty(len(parents), np.int64), np.empty(LEVELS, np.int64)
    for sample in range(len(parents)):
        bells[sample] = centre - parents[sample]
    ones = np.ones(max(len(parents), LEVELS), np.float32)
    blurred = np.empty((LEVELS, LEVELS), np.float32)
    for level in range(LEVELS):
        _sum_rows(blurred[level], bell, bells[firsts[level] : firsts[level + 1]], ones)
        rows[level] = level * LEVELS
    denominators, numerators = np.empty(LEVELS, np.float32), np.empty(LEVELS, np.float32)
    _sum_rows(denominators, blurred, rows, ones)

    left_out = np.ones((len(pixels), 2))  # of each sample's numerator and denominator
    for pair in range(len(bins.pairs)):
        one, other = bins.pairs[pair, 0], bins.pairs[pair, 1]
        weight = bell[centre + parents[one] - parents[other]]
        joint = weight * bell[centre + pixels[one] - pixels[other]]
        for sample in (one, other):
            left_out[sample, 0] += joint
            left_out[sample, 1] += weight

    bits, product = 0.0, 1.0  # one logarithm serves many samples
    for level in range(LEVELS):
        if firsts[level] == firsts[level + 1]:
            continue
        low, high = max(level - reach, pixels[0]), min(level + reach, pixels[-1] + 1)
        _sum_rows(numerators, blurred, rows[low:high], bell[centre + low - level :])
        for sample in range(firsts[level], firsts[level + 1]):
            numerator = numerators[parents[sample]] - left_out[sample, 0]
            denominator = denominators[parents[sample]] - left_out[sample, 1]
            if numerator > _LONELY * left_out[sample, 0]:
                product *= denominator / numerator
            else:
                bits -= _log2_sum(bins, sample, 1, bandwidth)
                if denominator > _LONELY * left_out[sample, 1]:
                    product *= denominator
                else:
                    bits += _log2_sum(bins, sample, 0, bandwidth)
            if product > 1e200:
                bits, product = bits + np.log2(product), 1.0
    return (bits + np.log2(product)) / len(pixels)


@inline
def _log2_sum(bins: Bins, sample: int, joint: int, bandwidth: float) -> float:
    """The numerator (`joint` is 1) or denominator (0) of one sample, summed outwards from it."""
    pixels, parents, places, scale = bins.pixels, bins.parents, bins.places, 0.5 / bandwidth**2
    nearest, total = np.inf, 0.0
    for direction in (-1, 1):
        other = sample + direction
        while 0 <= other < len(pixels):
            u = scale * joint * (pixels[other] - pixels[sample]) ** 2
            if u > nearest + 10:
                break
            u += scale * (parents[other] - parents[sample]) ** 2
            down, right = places[other, 0] - places[sample, 0], places[other, 1] - places[sample, 1]
            if max(abs(down), abs(right)) <= bins.margin:
                pass
            elif u < nearest:
                nearest, total = u, total * np.exp(u - nearest) + 1
            elif u < nearest + 10:
                total += np.exp(nearest - u)
            other += direction
    return np.log2(total) - nearest / np.log(2)


@vector_code(fuse=True)
def _sum_rows(code: Code, out: Memory, table: Memory, starts: Memory, weights: Memory) -> None:
    """Set `out[:LEVELS]` to the sum over i of `weights[i] * table.flat[starts[i]:][:LEVELS]`."""
    for chunk in range(0, LEVELS, 8 * _LANES):  # as many sums as fit in registers
        totals = {at: Variable(code.floats(0, _LANES)) for at in range(chunk, chunk + 8 * _LANES, _LANES)}
        with code.loop(0, starts.size) as row:
            start, weight = starts[row], weights[row]
            for at, total in totals.items():
                total.value = table.load(start + at, _LANES) * weight + total.value
        for at, total in totals.items():
            out.store(at, total.value)
