"""Find, for each patch over a hole, the most alike patch of the atlas."""

from typing import NamedTuple

import numpy as np

from texstudio.compiling.kernel import inline, kernel
from texstudio.core.hashing import hashed
from texstudio.engines.patch.fill.atlas import NO_PENALTY
from texstudio.engines.patch.matching.distance import SIDE, weighted_sums
from texstudio.engines.patch.matching.proxy import is_set
from texstudio.engines.patch.matching.tree import similar

STRIDE = 2  # pixels between patches
_FORGIVEN = 0.8  # of a difference in mean tone, since tone is corrected afterwards
_FLOOR = 10  # under every cost, so that the factors on it decide among perfect matches
_BREAK = 1.3  # the factor on a patch that continues no neighbour's. Large pieces stay sharp
_FARTHEST = 4.0  # the most that distance adds to the factor
_NEIGHBOURS = np.array([(-1, 0), (0, -1), (1, 0), (0, 1), (-3, 0), (0, -3), (3, 0), (0, 3)])
_NUDGES = 4


class Target(NamedTuple):
    """One level of the crop round a hole."""

    canvas: np.ndarray  # the proxy, with the present guess in the hole
    trust: np.ndarray  # a weight for each byte of the canvas
    corners: np.ndarray  # (patches, 2), in raster order
    lattice: np.ndarray  # the number of the patch at each point, or -1
    priors: np.ndarray  # (patches, 8): four expected means, how firm colour and contrast are, and a heading


class Source(NamedTuple):
    """The same level of the atlas."""

    proxy: np.ndarray
    means: np.ndarray  # of its patches
    penalties: np.ndarray
    corners: np.ndarray  # of its tree
    nodes: np.ndarray
    homes: np.ndarray  # (rows, 2): where the canvas's first pixel lies, for the sheet in each row
    overlays: np.ndarray  # (n, 2): the same for each sheet that is in register with the canvas
    radius: int  # what counts as nearby
    farness: tuple[float, float]  # the extra cost of each pixel of distance, down and across


class Matches(NamedTuple):
    corners: np.ndarray  # (patches, 2), in the source; -1 until matched
    fits: np.ndarray  # (patches, 4): the tone to add in each colour, and the cost per unit of trust


class Effort(NamedTuple):
    """How many patches to try, besides those that continue a neighbour's."""

    nearby: int
    ahead: int  # along the heading
    anywhere: int
    seed: int


@kernel
def improve(
    target: Target,
    source: Source,
    matches: Matches,
    before: np.ndarray,
    order: np.ndarray,
    pending: np.ndarray,
    effort: Effort,
) -> None:
    """Match a run of patches, in this `order`. Those outside the run are read as they were `before`.

    A patch at once fills the middle of what it covers, where that is `pending`, with so much trust.
    """
    first, last = order.min(), order.max()
    tried = np.empty(
        (64 + len(source.overlays) + effort.nearby + effort.ahead + effort.anywhere, 2), np.int64
    )
    for n in order:
        y, x = target.corners[n, 0], target.corners[n, 1]
        count = 0
        for side in range(len(_NEIGHBOURS)):
            i, j = y // STRIDE + _NEIGHBOURS[side, 0], x // STRIDE + _NEIGHBOURS[side, 1]
            inside = 0 <= i < target.lattice.shape[0] and 0 <= j < target.lattice.shape[1]
            m = target.lattice[i, j] if inside else -1
            found = matches.corners if first <= m <= last else before
            if m >= 0 and found[m, 0] >= 0:
                count = _add(tried, count, found[m, 0] + y - i * STRIDE, found[m, 1] + x - j * STRIDE)
        following, count = count, _add(tried, count, before[n, 0], before[n, 1])
        count = _add_fresh(target, source, n, effort, tried, count)
        _take_best(target, source, n, tried, following, count, matches)
        if len(pending):
            sy, sx = matches.corners[n, 0], matches.corners[n, 1]
            for dy in range(2, SIDE - 2):
                for dx in range(2, SIDE - 2):
                    if pending[y + dy, x + dx]:
                        target.canvas[y + dy, x + dx] = source.proxy[sy + dy, sx + dx]
                        target.trust[y + dy, x + dx] = pending[y + dy, x + dx] * 0x01010101
                        pending[y + dy, x + dx] = 0


@inline
def _add(tried: np.ndarray, count: int, sy: int, sx: int) -> int:
    tried[count, 0], tried[count, 1] = sy, sx
    return count + 1


@inline
def _add_fresh(target: Target, source: Source, n: int, effort: Effort, tried: np.ndarray, count: int) -> int:
    """Add the candidates that owe nothing to earlier matches."""
    y, x, radius = target.corners[n, 0], target.corners[n, 1], source.radius
    for overlay in range(len(source.overlays)):
        count = _add(tried, count, y + source.overlays[overlay, 0], x + source.overlays[overlay, 1])
    home_y, home_x, width = y + source.homes[0, 0], x + source.homes[0, 1], 2 * radius + 1
    for attempt in range(effort.nearby + effort.ahead + effort.anywhere):
        bits = hashed(effort.seed, n, attempt)
        down, right = ((bits & 0xFFFF) * width >> 16) - radius, ((bits >> 16 & 0xFFFF) * width >> 16) - radius
        if attempt < effort.nearby:
            count = _add(tried, count, home_y + down, home_x + right)
        elif attempt < effort.nearby + effort.ahead:
            far = 2 * down + (right & 1)
            down, right = round(far * target.priors[n, 6]), round(far * target.priors[n, 7])
            count = _add(tried, count, home_y + down, home_x + right)
        else:
            any_one = (bits & 0xFFFFFF) * len(source.corners) >> 24
            count = _add(tried, count, source.corners[any_one, 0], source.corners[any_one, 1])
    if len(source.nodes) > 1:
        low, high = similar(source.proxy, source.nodes, len(source.corners), target.canvas, y, x)
        for leaf in range(low, high):
            count = _add(tried, count, source.corners[leaf, 0], source.corners[leaf, 1])
    return count


@inline
def _take_best(
    target: Target, source: Source, n: int, tried: np.ndarray, following: int, count: int, matches: Matches
) -> None:
    """Record the cheapest of the candidates, or of the four patches beside that one.

    The first so many are `following` a neighbour.
    """
    y, x = target.corners[n, 0], target.corners[n, 1]
    total = 1
    for dy in range(SIDE):
        for dx in range(SIDE):
            total += target.trust[np.uint64(y) + np.uint64(dy), np.uint64(x) + np.uint64(dx)] & 0xFF
    share, best_y, best_x, least = _FORGIVEN / total, -1, -1, np.inf
    for index in range(count + _NUDGES):
        if index == count:
            for side in range(_NUDGES):
                _add(tried, count + side, best_y + _NEIGHBOURS[side, 0], best_x + _NEIGHBOURS[side, 1])
        sy, sx = tried[index, 0], tried[index, 1]
        if (sy == best_y and sx == best_x) or not is_set(source.penalties, sy, sx):
            continue
        squares, red, green, blue = weighted_sums(target.canvas, target.trust, y, x, source.proxy, sy, sx)
        cost = _FLOOR + (squares - share * (red * red + green * green + blue * blue)) / total
        penalty = source.penalties[sy, sx] / NO_PENALTY * (1 if index < following else _BREAK)
        if cost * penalty >= least:
            continue
        cost = (cost + _prior_cost(target.priors, n, source.means[sy, sx])) * penalty
        down = (sy - y - source.homes[sy, 0]) * source.farness[0]
        right = (sx - x - source.homes[sy, 1]) * source.farness[1]
        cost *= 1 + min(np.sqrt(down * down + right * right), _FARTHEST)
        if cost < least:
            best_y, best_x, least, fits = sy, sx, cost, matches.fits
            fits[n, 0], fits[n, 1], fits[n, 2], fits[n, 3] = red * share, green * share, blue * share, cost
    matches.corners[n, 0], matches.corners[n, 1] = best_y, best_x


@inline
def _prior_cost(priors: np.ndarray, n: int, mean: int) -> float:
    """The cost of a patch whose mean is not what was forecast."""
    cost = np.float32(0)
    for channel in range(4):
        off = np.float32(np.int64(mean) >> 8 * channel & 0xFF) - priors[n, channel]
        cost += priors[n, 4 + channel // 3] * off * off
    return float(cost)
