"""The two ways to draw one candidate, given every candidate's distance.

A distance is the weighted mean squared difference over the known neighbours, on greys from 0 to 1.
"""

import numpy as np

from texstudio.compiling.kernel import inline
from texstudio.engines.resample.blocks import BLOCK

# A kernel weight below e^-32 of the best is left out: 2^24 of them would add up to float32's rounding.
_NEGLIGIBLE = 32.0
_FARTHEST = float(np.finfo(np.float32).max)


@inline
def farthest_drawn(best: float, kernel: bool, bandwidth: float) -> np.float32:
    """The largest distance that has a chance. For uniform weights it is (1 + ε) times the best."""
    limit = best + 2 * bandwidth**2 * _NEGLIGIBLE if kernel else (1 + bandwidth) * best
    return np.float32(min(limit, _FARTHEST))


@inline
def kernel_weight(distance: float, best: float, b: float) -> float:
    """Section 3.1's Gaussian W_b, relative to the best candidate's so that it cannot underflow."""
    return np.exp((best - distance) / (2 * b**2)) if distance > best else 1.0


@inline
def draw(
    distances: np.ndarray, least: np.ndarray, best: float, kernel: bool, bandwidth: float, chance: float
) -> tuple[int, int]:
    """A block and a place in it. `least` is each block's smallest distance, and `chance` is in [0, 1)."""
    limit = farthest_drawn(best, kernel, bandwidth)
    goal, chosen = np.inf, (0, 0)
    for _ in range(2):  # once to find the total Z, and once to stop at a share of it
        total = 0.0
        for block in range(len(least)):
            if least[block] > limit:
                continue
            for place in range(BLOCK):
                distance = distances[block, place]
                if distance <= limit:
                    total += kernel_weight(distance, best, bandwidth) if kernel else 1.0
                    chosen = block, place
                    if total > goal:
                        return chosen
        goal = chance * total
    return chosen
