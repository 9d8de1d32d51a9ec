"""Find, for each patch over a hole, the most alike patch of the sampling area."""

from typing import NamedTuple

import numpy as np

from texstudio.core.hashing import hashed
from texstudio.core.kernel import inline, kernel
from texstudio.engines.patch.distance import SIDE, weighted_sums
from texstudio.engines.patch.offsets import is_valid
from texstudio.engines.patch.tree import similar


class Target(NamedTuple):
    """One level of the crop round a hole."""

    canvas: np.ndarray  # the proxy, with the present guess in the hole
    trust: np.ndarray  # a weight for each byte of the canvas
    corners: np.ndarray  # (patches, 2), in raster order
    index: np.ndarray  # the number of the patch at each point of the lattice, or -1
    stride: int  # of the lattice


class Source(NamedTuple):
    """The same level of the sampling area."""

    proxy: np.ndarray
    valid: np.ndarray
    corners: np.ndarray  # of its tree
    nodes: np.ndarray
    home_y: int  # where the target's first pixel lies in it
    home_x: int
    farness: float  # the extra cost per pixel away from home


@inline
def _total_trust(trust: np.ndarray, y: int, x: int) -> int:
    total = 1
    for row in range(y, y + SIDE):
        for column in range(x, x + SIDE):
            total += trust[np.uint64(row), np.uint64(column)] & 0xFF
    return total


@inline
def _cost(target: Target, source: Source, y: int, x: int, sy: int, sx: int, forgiven: float) -> float:
    if not is_valid(source.valid, sy, sx):
        return np.inf
    squares, red, green, blue = weighted_sums(target.canvas, target.trust, y, x, source.proxy, sy, sx)
    away = np.sqrt(np.float32((sy - y - source.home_y) ** 2 + (sx - x - source.home_x) ** 2))
    return (squares + 256 - forgiven * (red * red + green * green + blue * blue)) * (
        1 + source.farness * away
    )


@kernel
def match(
    target: Target,
    source: Source,
    before: np.ndarray,
    after: np.ndarray,
    fits: np.ndarray,
    first: int,
    last: int,
    backwards: bool,
    tries: int,
    radius: int,
    bias: float,
    tree: bool,
    cohere: float,
    seed: int,
) -> None:
    stride = target.stride
    for step in range(last - first):
        n = last - 1 - step if backwards else first + step
        y, x = np.int64(target.corners[n, 0]), np.int64(target.corners[n, 1])
        total = _total_trust(target.trust, y, x)
        forgiven = bias / total
        by, bx = np.int64(before[n, 0]), np.int64(before[n, 1])
        least = _cost(target, source, y, x, by, bx, forgiven)
        for side in range(8):
            reach = 1 if side < 4 else 4 // stride + 1
            di, dj = ((side & 3 == 2) - (side & 3 == 0)) * reach, ((side & 3 == 3) - (side & 3 == 1)) * reach
            i, j = y // stride + di, x // stride + dj
            if (
                not (0 <= i < target.index.shape[0] and 0 <= j < target.index.shape[1])
                or target.index[i, j] < 0
            ):
                continue
            m = target.index[i, j]
            if first <= m < last:
                sy, sx = after[m, 0] - di * stride, after[m, 1] - dj * stride
            else:
                sy, sx = before[m, 0] - di * stride, before[m, 1] - dj * stride
            if sy != by or sx != bx:
                cost = _cost(target, source, y, x, sy, sx, forgiven)
                if cost < least:
                    by, bx, least = sy, sx, cost
        least /= 1 + cohere
        for attempt in range(tries):
            bits = hashed(seed, n, attempt)
            sy = y + source.home_y + ((bits & 0xFFFF) * (2 * radius + 1) >> 16) - radius
            sx = x + source.home_x + ((bits >> 16 & 0xFFFF) * (2 * radius + 1) >> 16) - radius
            cost = _cost(target, source, y, x, sy, sx, forgiven)
            if cost < least:
                by, bx, least = sy, sx, cost
        if tree or least == np.inf:
            start, stop = similar(source.proxy, source.nodes, len(source.corners), target.canvas, y, x)
            for leaf in range(start, stop):
                sy, sx = np.int64(source.corners[leaf, 0]), np.int64(source.corners[leaf, 1])
                cost = _cost(target, source, y, x, sy, sx, forgiven)
                if cost < least:
                    by, bx, least = sy, sx, cost
        cy, cx = by, bx
        for side in range(4):
            sy, sx = cy + (side == 2) - (side == 0), cx + (side == 3) - (side == 1)
            cost = _cost(target, source, y, x, sy, sx, forgiven)
            if cost < least:
                by, bx, least = sy, sx, cost
        after[n, 0], after[n, 1] = by, bx
        _, red, green, blue = weighted_sums(target.canvas, target.trust, y, x, source.proxy, by, bx)
        fits[n, 0], fits[n, 1], fits[n, 2], fits[n, 3] = (
            red * forgiven,
            green * forgiven,
            blue * forgiven,
            least / total,
        )


@kernel
def peel(
    target: Target,
    source: Source,
    order: np.ndarray,
    pending: np.ndarray,
    guess: int,
    matches: np.ndarray,
    fits: np.ndarray,
    tries: int,
    radius: int,
    bias: float,
    seed: int,
) -> None:
    """The first guess, from the rim inward: each patch matches what is there, and fills what is not."""
    stride = target.stride
    for n in order:
        y, x = np.int64(target.corners[n, 0]), np.int64(target.corners[n, 1])
        total = _total_trust(target.trust, y, x)
        forgiven = bias / total
        by, bx, least = 0, 0, np.inf
        for attempt in range(8 + tries):
            bits = hashed(seed, n, attempt)
            if attempt < 8:
                k = attempt + (attempt >= 4)
                di, dj = k // 3 - 1, k % 3 - 1
                i, j = y // stride + di, x // stride + dj
                if (
                    not (0 <= i < target.index.shape[0] and 0 <= j < target.index.shape[1])
                    or target.index[i, j] < 0
                ):
                    continue
                m = target.index[i, j]
                if matches[m, 0] < 0:
                    continue
                sy, sx = matches[m, 0] - di * stride, matches[m, 1] - dj * stride
            elif attempt & 1:
                sy = y + source.home_y + ((bits & 0xFFFF) * (2 * radius + 1) >> 16) - radius
                sx = x + source.home_x + ((bits >> 16 & 0xFFFF) * (2 * radius + 1) >> 16) - radius
            else:
                leaf = (bits & 0xFFFFFF) * len(source.corners) >> 24
                sy, sx = np.int64(source.corners[leaf, 0]), np.int64(source.corners[leaf, 1])
            cost = _cost(target, source, y, x, sy, sx, forgiven)
            if cost < least:
                by, bx, least = sy, sx, cost
        matches[n, 0], matches[n, 1] = by, bx
        _, red, green, blue = weighted_sums(target.canvas, target.trust, y, x, source.proxy, by, bx)
        fits[n, 0], fits[n, 1], fits[n, 2], fits[n, 3] = (
            red * forgiven,
            green * forgiven,
            blue * forgiven,
            least / total,
        )
        if guess:
            for dy in range(2, SIDE - 2):
                for dx in range(2, SIDE - 2):
                    if pending[y + dy, x + dx]:
                        pending[y + dy, x + dx] = False
                        target.canvas[y + dy, x + dx] = source.proxy[by + dy, bx + dx]
                        target.trust[y + dy, x + dx] = guess * 0x01010101
