"""Find, for each patch over a hole, the most alike patch of the sampling area."""

from typing import NamedTuple

import numpy as np

from texstudio.core.hashing import hashed
from texstudio.core.kernel import inline, kernel
from texstudio.engines.patch.distance import SIDE, weighted_sums
from texstudio.engines.patch.offsets import is_valid
from texstudio.engines.patch.tree import similar

STRIDE = 2  # pixels between patches
_FORGIVEN = 0.7  # of a difference in mean tone, since tone is corrected afterwards
_FLOOR = 256  # under every cost, so that nearness decides among perfect matches

Patch = tuple[int, int, int]  # a corner on the canvas, and the total trust under it
Best = tuple[int, int, float]  # a corner in the source, and its cost


class Target(NamedTuple):
    """One level of the crop round a hole."""

    canvas: np.ndarray  # the proxy, with the present guess in the hole
    trust: np.ndarray  # a weight for each byte of the canvas
    corners: np.ndarray  # (patches, 2), in raster order
    lattice: np.ndarray  # the number of the patch at each point, or -1


class Source(NamedTuple):
    """The same level of the sampling area."""

    proxy: np.ndarray
    valid: np.ndarray
    corners: np.ndarray  # of its tree
    nodes: np.ndarray
    home: tuple[int, int]  # where the canvas's first pixel lies in it
    radius: int  # what counts as nearby
    farness: float  # the extra cost of each pixel of distance


class Matches(NamedTuple):
    corners: np.ndarray  # (patches, 2), in the source; -1 until matched
    fits: np.ndarray  # (patches, 4): the tone to add in each colour, and the cost per unit of trust


@kernel
def peel(
    target: Target,
    source: Source,
    matches: Matches,
    order: np.ndarray,
    pending: np.ndarray,
    trust: int,
    tries: int,
    seed: int,
) -> None:
    """The first guess, from the rim inward: a patch matches what is there, then fills what is `pending`."""
    for n in order:
        y, x, _ = patch = _patch(target, n)
        best = _try(target, source, patch, (0, 0, np.inf), source.corners[0, 0], source.corners[0, 1])
        for around in range(9):
            m = _neighbour(target, n, around // 3 - 1, around % 3 - 1)
            if m >= 0 and matches.corners[m, 0] >= 0:
                best = _try_following(target, source, patch, best, matches.corners, m)
        for attempt in range(tries):
            bits = hashed(seed, n, attempt)
            if attempt % 4:
                best = _try_nearby(target, source, patch, best, bits)
            else:
                anywhere = (bits & 0xFFFFFF) * len(source.corners) >> 24
                best = _try(
                    target, source, patch, best, source.corners[anywhere, 0], source.corners[anywhere, 1]
                )
        _record(target, source, patch, _nudged(target, source, patch, best), matches, n)
        for dy in range(2, SIDE - 2):
            for dx in range(2, SIDE - 2):
                if pending[y + dy, x + dx]:
                    pending[y + dy, x + dx] = False
                    target.canvas[y + dy, x + dx] = source.proxy[best[0] + dy, best[1] + dx]
                    target.trust[y + dy, x + dx] = trust


@kernel
def improve(
    target: Target,
    source: Source,
    matches: Matches,
    before: np.ndarray,
    chunk: tuple[int, int],
    backwards: bool,
    tries: int,
    use_tree: bool,
    seed: int,
) -> None:
    """One pass over a chunk of the patches. Those of other chunks are read as they were `before`."""
    first, stop = chunk
    for step in range(stop - first):
        n = stop - 1 - step if backwards else first + step
        y, x, _ = patch = _patch(target, n)
        best = _try(target, source, patch, (-1, -1, np.inf), before[n, 0], before[n, 1])
        for side in range(8):
            reach = 1 if side < 4 else 3
            m = _neighbour(
                target,
                n,
                ((side & 3 == 2) - (side & 3 == 0)) * reach,
                ((side & 3 == 3) - (side & 3 == 1)) * reach,
            )
            if first <= m < stop:
                best = _try_following(target, source, patch, best, matches.corners, m)
            elif m >= 0:
                best = _try_following(target, source, patch, best, before, m)
        for attempt in range(tries):
            best = _try_nearby(target, source, patch, best, hashed(seed, n, attempt))
        if use_tree:
            low, high = similar(source.proxy, source.nodes, len(source.corners), target.canvas, y, x)
            for leaf in range(low, high):
                best = _try(target, source, patch, best, source.corners[leaf, 0], source.corners[leaf, 1])
        _record(target, source, patch, _nudged(target, source, patch, best), matches, n)


@inline
def _patch(target: Target, n: int) -> Patch:
    y, x = target.corners[n, 0], target.corners[n, 1]
    total = 1
    for dy in range(SIDE):
        for dx in range(SIDE):
            total += target.trust[np.uint64(y) + np.uint64(dy), np.uint64(x) + np.uint64(dx)] & 0xFF
    return y, x, total


@inline
def _neighbour(target: Target, n: int, down: int, right: int) -> int:
    i, j = (target.corners[n, 0] // STRIDE) + down, (target.corners[n, 1] // STRIDE) + right
    inside = 0 <= i < target.lattice.shape[0] and 0 <= j < target.lattice.shape[1]
    return target.lattice[i, j] if inside else -1


@inline
def _try(target: Target, source: Source, patch: Patch, best: Best, sy: int, sx: int) -> Best:
    """The better of `best` and the source's patch at (sy, sx)."""
    y, x, total = patch
    if (sy == best[0] and sx == best[1] and best[2] < np.inf) or not is_valid(source.valid, sy, sx):
        return best
    squares, red, green, blue = weighted_sums(target.canvas, target.trust, y, x, source.proxy, sy, sx)
    cost = _FLOOR + squares - _FORGIVEN / total * (red * red + green * green + blue * blue)
    if cost >= best[2]:
        return best
    away = np.sqrt(float((sy - y - source.home[0]) ** 2 + (sx - x - source.home[1]) ** 2))
    cost *= 1 + source.farness * min(away, 4 * source.radius)
    return (sy, sx, cost) if cost < best[2] else best


@inline
def _try_following(
    target: Target, source: Source, patch: Patch, best: Best, found: np.ndarray, m: int
) -> Best:
    """Try the continuation of patch m's match."""
    sy, sx = found[m, 0] + patch[0] - target.corners[m, 0], found[m, 1] + patch[1] - target.corners[m, 1]
    return _try(target, source, patch, best, sy, sx)


@inline
def _try_nearby(target: Target, source: Source, patch: Patch, best: Best, bits: int) -> Best:
    """Try a random patch near the hole's own place."""
    width = 2 * source.radius + 1
    sy = patch[0] + source.home[0] + ((bits & 0xFFFF) * width >> 16) - source.radius
    sx = patch[1] + source.home[1] + ((bits >> 16 & 0xFFFF) * width >> 16) - source.radius
    return _try(target, source, patch, best, sy, sx)


@inline
def _nudged(target: Target, source: Source, patch: Patch, best: Best) -> Best:
    sy, sx, _ = best
    for side in range(4):
        best = _try(
            target, source, patch, best, sy + (side == 2) - (side == 0), sx + (side == 3) - (side == 1)
        )
    return best


@inline
def _record(target: Target, source: Source, patch: Patch, best: Best, matches: Matches, n: int) -> None:
    (y, x, total), (sy, sx, cost) = patch, best
    _, red, green, blue = weighted_sums(target.canvas, target.trust, y, x, source.proxy, sy, sx)
    share, fits = _FORGIVEN / total, matches.fits
    matches.corners[n, 0], matches.corners[n, 1] = sy, sx
    fits[n, 0], fits[n, 1], fits[n, 2], fits[n, 3] = red * share, green * share, blue * share, cost / total
