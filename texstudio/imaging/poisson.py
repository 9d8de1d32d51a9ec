"""A screened Poisson equation on any set of pixels, solved by multigrid. Its cost follows their number."""

from typing import NamedTuple

import numpy as np

from texstudio.compiling.kernel import kernel
from texstudio.compiling.vectors import Code, Memory, Value, vector_code

LANES = 4  # channels are padded to this, so that one vector instruction serves all
STEPS = np.array([(-1, 0), (0, -1), (1, 0), (0, 1)])
_BLOCK = 128  # unknowns that stay in the cache between the two halves of a sweep
_STIFFNESS = np.float32(0.6)  # a link twice as long is half as stiff; a little more keeps the cycle stable


class Grid(NamedTuple):
    """Equations `(anchor + sum(links)) x - sum(links * x[neighbours]) = b`, one per pixel."""

    pixels: np.ndarray  # (n, 2), from the top row down
    neighbours: np.ndarray  # (n, 4), in the order of STEPS; any index will do where the link is 0
    links: np.ndarray  # (n, 4)
    anchors: np.ndarray  # (n,), how strongly each unknown is held to zero


def solve(grid: Grid, b: np.ndarray, depth: int, cycles: int = 4) -> np.ndarray:
    """For a hole that its rim anchors. `b` is (n, channels), and the rim is at most `depth` pixels away."""
    padded = np.zeros((len(b), LANES), np.float32)
    padded[:, : b.shape[1]] = b
    # A rim is a link to a known pixel, so it softens as links do.
    return _v_cycles(grid, padded, (depth // 4).bit_length(), _STIFFNESS, cycles, 2)[:, : b.shape[1]]


def solve_everywhere(links: np.ndarray, anchors: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Roughly, for a whole picture that is anchored all over. `b` is (rows, columns, LANES).

    `links` is (rows, columns, 2): to the next pixel down and to the right, round the edges too.
    """
    reach = min(float(anchors.min()) ** -0.5, min(anchors.shape) / 2)
    halvings = max(int(np.ceil(np.log2(reach))), 0)
    grid = _whole_grid(links, anchors)
    return _v_cycles(grid, b.reshape(-1, LANES), halvings, np.float32(1), 2, 1).reshape(b.shape)


def _v_cycles(
    grid: Grid, b: np.ndarray, halvings: int, anchoring: np.float32, cycles: int, sweeps: int
) -> np.ndarray:
    grids, parents, width = [grid], [], int(grid.pixels.max()) // 2 + 1
    for _ in range(halvings):
        coarse, parent = _coarser(grids[-1], width, anchoring)
        grids.append(coarse)
        parents.append(parent)

    def cycle(level: int, b: np.ndarray, x: np.ndarray) -> np.ndarray:
        _smooth(grids[level], b, x, sweeps * (level + 1))  # coarse sweeps are cheap
        if level < halvings:
            left_over = np.zeros((len(grids[level + 1].pixels), LANES), np.float32)
            _gather_residual(grids[level], b, x, parents[level], left_over)
            _add_coarse(cycle(level + 1, left_over, np.zeros_like(left_over)), parents[level], x)
        _smooth(grids[level], b, x, sweeps * level + 2)
        return x

    x = np.zeros_like(b)
    for _ in range(cycles):
        cycle(0, b, x)
    return x


@kernel
def _whole_grid(links: np.ndarray, anchors: np.ndarray) -> Grid:
    (rows, columns), count = anchors.shape, anchors.size
    pixels, neighbours = np.empty((count, 2), np.int32), np.empty((count, 4), np.int32)
    own = np.empty((count, 4), np.float32)
    for i in range(rows):
        up, down = i - 1 if i else rows - 1, i + 1 if i + 1 < rows else 0
        for j in range(columns):
            left, right = j - 1 if j else columns - 1, j + 1 if j + 1 < columns else 0
            n = np.uint64(i * columns + j)
            pixels[n, 0], pixels[n, 1] = i, j
            neighbours[n, 0], own[n, 0] = up * columns + j, links[up, j, 0]
            neighbours[n, 1], own[n, 1] = i * columns + left, links[i, left, 1]
            neighbours[n, 2], own[n, 2] = down * columns + j, links[i, j, 0]
            neighbours[n, 3], own[n, 3] = i * columns + right, links[i, j, 1]
    return Grid(pixels, neighbours, own, anchors.ravel())


@kernel
def _coarser(fine: Grid, width: int, anchoring: np.float32) -> tuple[Grid, np.ndarray]:
    """Merge squares of 2 × 2. Returns the new grid, and each old unknown's place in it."""
    parent, pixels = np.empty(len(fine.pixels), np.int32), np.empty_like(fine.pixels)
    latest, count = np.full(width, -1, np.int32), 0  # the last square in each column
    for n in range(len(parent)):
        row, column = fine.pixels[n, 0] >> 1, fine.pixels[n, 1] >> 1
        if latest[column] < 0 or pixels[latest[column], 0] != row:
            pixels[count, 0], pixels[count, 1], latest[column], count = row, column, count, count + 1
        parent[n] = latest[column]
    neighbours, links = np.zeros((count, 4), np.int32), np.zeros((count, 4), np.float32)
    anchors = np.zeros(count, np.float32)
    for n in range(len(parent)):
        own = np.uint64(parent[n])  # unsigned indices spare numba's check for negative ones
        anchors[own] += fine.anchors[n] * anchoring
        for side in range(4):
            other = parent[np.uint64(fine.neighbours[n, side])]
            if fine.links[n, side] > 0 and other != parent[n]:
                neighbours[own, side] = other
                links[own, side] += fine.links[n, side] * _STIFFNESS
    return Grid(pixels[:count], neighbours, links, anchors), parent


def _pull(
    neighbours: Memory, links: Memory, anchors: Memory, b: Memory, x: Memory, n: Value
) -> tuple[Value, Value]:
    """The right side of an equation, with its neighbours moved there, and what multiplies its x."""
    others, weights = neighbours.load(n * 4, 4).to(n.ir.type), links.load(n * 4, 4)
    pull, stiffness = b.load(n * LANES, LANES), anchors[n]
    for side in range(4):
        pull = pull + x.load(others[side] * LANES, LANES) * weights[side]
        stiffness = stiffness + weights[side]
    return pull, stiffness


@vector_code()
def _settle(
    _: Code, neighbours: Memory, links: Memory, anchors: Memory, b: Memory, x: Memory, n: Value
) -> None:
    pull, stiffness = _pull(neighbours, links, anchors, b, x, n)
    x.store(n * LANES, pull / stiffness)


@vector_code()
def _add_residual(
    _: Code,
    neighbours: Memory,
    links: Memory,
    anchors: Memory,
    b: Memory,
    x: Memory,
    n: Value,
    total: Memory,
    at: Value,
) -> None:
    pull, stiffness = _pull(neighbours, links, anchors, b, x, n)
    total.store(at, total.load(at, LANES) + pull - x.load(n * LANES, LANES) * stiffness)


@kernel
def _smooth(grid: Grid, b: np.ndarray, x: np.ndarray, sweeps: int) -> None:
    """Gauss-Seidel, on every other unknown at a time, so that none waits for the one before."""
    neighbours, links, anchors = grid.neighbours, grid.links, grid.anchors
    for _ in range(sweeps):
        for start in range(0, len(b), _BLOCK):
            for first in start, start + 1:
                for n in range(first, min(start + _BLOCK, len(b)), 2):
                    _settle(neighbours, links, anchors, b, x, n)


@kernel
def _gather_residual(
    grid: Grid, b: np.ndarray, x: np.ndarray, parent: np.ndarray, coarse: np.ndarray
) -> None:
    neighbours, links, anchors = grid.neighbours, grid.links, grid.anchors
    for n in range(len(b)):
        _add_residual(neighbours, links, anchors, b, x, n, coarse, parent[n] * LANES)


@kernel
def _add_coarse(coarse: np.ndarray, parent: np.ndarray, x: np.ndarray) -> None:
    for n in range(len(x)):
        for lane in range(LANES):
            x[n, lane] += coarse[np.uint64(parent[n]), lane]
