"""A multigrid solver for Poisson's equation on any set of pixels. Its cost follows their number."""

from typing import NamedTuple

import numpy as np

from texstudio.compiling.kernel import kernel

STEPS = np.array([(-1, 0), (0, -1), (1, 0), (0, 1)])
_STIFFNESS = 0.6  # a link twice as long is half as stiff; a little more keeps the cycle stable
_SWEEPS = 2  # they double at each coarser level, where they cost a quarter


class Grid(NamedTuple):
    """Equations `(anchor + sum(links)) x - sum(links * x[neighbours]) = b`, one per pixel."""

    pixels: np.ndarray  # (n, 2)
    neighbours: np.ndarray  # (n, 4), in the order of STEPS; any index will do where the link is 0
    links: np.ndarray  # (n, 4)
    anchors: np.ndarray  # (n,), how strongly each unknown is held to zero


def solve(grid: Grid, b: np.ndarray, depth: int, cycles: int = 4) -> np.ndarray:
    """`b` is (n, channels). `depth` is how many pixels the farthest unknown lies from an anchor."""
    grids, parents = [grid], []
    for _ in range(max(depth // 2, 1).bit_length() - 1):
        coarse, parent = _coarser(grids[-1])
        grids.append(coarse)
        parents.append(parent)

    def cycle(level: int, b: np.ndarray, x: np.ndarray) -> np.ndarray:
        _smooth(grids[level], b, x, _SWEEPS << level)
        if level < len(parents):
            left_over = np.zeros((len(grids[level + 1].pixels), b.shape[1]), np.float32)
            _gather_residual(grids[level], b, x, parents[level], left_over)
            x += cycle(level + 1, left_over, np.zeros_like(left_over)).take(parents[level], 0)
        _smooth(grids[level], b, x, _SWEEPS << level)
        return x

    x = np.zeros_like(b)
    for _ in range(cycles):
        cycle(0, b, x)
    return x


def _coarser(grid: Grid) -> tuple[Grid, np.ndarray]:
    """Merge squares of 2 × 2. Returns the new grid, and each old unknown's place in it."""
    halves = grid.pixels >> 1
    keys = halves[:, 0].astype(np.int64) << 32 | halves[:, 1]
    _, firsts, parent = np.unique(keys, return_index=True, return_inverse=True)
    count = len(firsts)
    coarse = Grid(
        halves[firsts],
        np.zeros((count, 4), np.int32),
        np.zeros((count, 4), np.float32),
        np.zeros(count, np.float32),
    )
    _merge(grid, parent, coarse)
    return coarse, parent


@kernel
def _merge(fine: Grid, parent: np.ndarray, coarse: Grid) -> None:
    for n in range(len(parent)):
        coarse.anchors[parent[n]] += fine.anchors[n] * _STIFFNESS
        for side in range(4):
            other = parent[fine.neighbours[n, side]]
            if fine.links[n, side] > 0 and other != parent[n]:
                coarse.neighbours[parent[n], side] = other
                coarse.links[parent[n], side] += fine.links[n, side] * _STIFFNESS


@kernel
def _smooth(grid: Grid, b: np.ndarray, x: np.ndarray, sweeps: int) -> None:
    """Gauss-Seidel."""
    neighbours, links = grid.neighbours, grid.links
    for _ in range(sweeps):
        for n in range(len(b)):
            scale = np.float32(1) / (grid.anchors[n] + links[n, 0] + links[n, 1] + links[n, 2] + links[n, 3])
            for channel in range(b.shape[1]):
                total = b[n, channel]
                for side in (0, 2, 3, 1):  # last, the neighbour that was only just computed
                    total += links[n, side] * x[np.uint64(neighbours[n, side]), channel]
                x[n, channel] = total * scale


@kernel
def _gather_residual(
    grid: Grid, b: np.ndarray, x: np.ndarray, parent: np.ndarray, coarse: np.ndarray
) -> None:
    for n in range(len(b)):
        for channel in range(b.shape[1]):
            residual = b[n, channel] - grid.anchors[n] * x[n, channel]
            for side in range(4):
                residual += grid.links[n, side] * (x[grid.neighbours[n, side], channel] - x[n, channel])
            coarse[parent[n], channel] += residual
