"""Finding the bandwidth of least entropy. Both searches work on its logarithm."""

from collections.abc import Callable
from functools import cache
from math import copysign, exp, log
from typing import NamedTuple

_RUNG = log(2) / 3
_LONGEST_STEP = 0.7
_TRUSTED_STEP = 0.15  # this close, the parabola gives the least entropy to about a thousandth of a bit
_MOST_STEPS = 60


class Fit(NamedTuple):
    entropy: float
    bandwidth: float
    chroma: tuple[float, ...] = ()  # in colour, the bandwidths of the other two planes


def by_newton(
    entropy: Callable[[float], tuple[float, float, float]], start: float, low: float, high: float
) -> Fit:
    """For an entropy that comes with its first two derivatives."""
    floor, ceiling = below, above = log(low), log(high)
    at = min(max(log(start), floor), ceiling)
    visited = set()
    for _ in range(_MOST_STEPS):
        bits, slope, bend = entropy(exp(at))
        visited.add(at)
        below, above = (below, at) if slope > 0 else (at, above)
        step = -slope / bend if abs(slope) < bend * _LONGEST_STEP else copysign(_LONGEST_STEP, -slope)
        target = min(max(at + step, below), above)
        step = target - at
        if abs(step) <= _TRUSTED_STEP:
            return Fit(bits + slope * step + bend * step**2 / 2, exp(target))
        at = (below + above) / 2 if target in visited else target
    return Fit(entropy(exp(at))[0], exp(at))


def by_ladder(entropy: Callable[[float], float], start: float, low: float, high: float) -> Fit:
    """For an entropy alone: walk downhill by rungs, then fit a parabola to the lowest three."""
    top = max(round(log(high / low) / _RUNG), 2)

    @cache
    def bits(rung: int) -> float:
        return entropy(low * exp(rung * _RUNG))

    rung = min(max(round(log(start / low) / _RUNG), 1), top - 1)
    while rung > 1 and bits(rung - 1) < bits(rung):
        rung -= 1
    while rung < top - 1 and bits(rung + 1) < bits(rung):
        rung += 1
    before, here, after = bits(rung - 1), bits(rung), bits(rung + 1)
    slope, bend = (after - before) / 2, before - 2 * here + after
    step = -slope / bend if abs(slope) < bend else copysign(1, -slope)
    return Fit(here + slope * step + bend * step**2 / 2, low * exp((rung + step) * _RUNG))
