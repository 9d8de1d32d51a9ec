"""A screened Poisson equation on a whole grid, solved by multigrid for up to four channels at once."""

import numpy as np

from texstudio.compiling.kernel import inline, kernel
from texstudio.compiling.vectors import Code, Memory, Value, vector_code

LANES = 4  # channels are padded to this, so that one vector instruction serves all


def solve(links: np.ndarray, anchors: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Solve `(anchor + sum(links)) x - sum(links * x[neighbours]) = b` for x.

    `links` is (rows, columns, 2): to the next cell down and to the right, round the edges too.
    """
    grids = [(links, anchors)]
    while min(grids[-1][1].shape) > 2 and grids[-1][1].min() < 1:
        grids.append(_coarser(*grids[-1]))

    def cycle(depth: int, b: np.ndarray, x: np.ndarray) -> np.ndarray:
        _smooth(*grids[depth], b, x, 1 + depth)
        if depth + 1 < len(grids):
            left_over = _residual(*grids[depth], b, x)
            _add_coarse(cycle(depth + 1, left_over, np.zeros_like(left_over)), x)
        _smooth(*grids[depth], b, x, 2 + depth)
        return x

    x = np.zeros_like(b)
    for _ in range(2):
        cycle(0, b, x)
    return x


@kernel
def _coarser(links: np.ndarray, anchors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    rows, columns = anchors.shape
    coarse_links = np.zeros(((rows + 1) // 2, (columns + 1) // 2, 2), np.float32)
    coarse_anchors = np.zeros(((rows + 1) // 2, (columns + 1) // 2), np.float32)
    for i in range(rows):
        for j in range(columns):
            coarse_anchors[i // 2, j // 2] += anchors[i, j]
            # A link twice as long is half as stiff; a little more keeps the cycle stable.
            coarse_links[i // 2, j // 2, 0] += 0.6 * links[i, j, 0] * (i % 2 == 1 or i == rows - 1)
            coarse_links[i // 2, j // 2, 1] += 0.6 * links[i, j, 1] * (j % 2 == 1 or j == columns - 1)
    return coarse_links, coarse_anchors


def _pull(
    code: Code, links: Memory, anchors: Memory, b: Memory, x: Memory, cell: tuple[Value, ...]
) -> tuple[Value, Value]:
    """The right side of a cell's equation, with its neighbours moved there, and what multiplies its x."""
    i, j, up, down, left, right = cell
    zero, one = code.value(0), code.value(1)
    pull, stiffness = b.load((i, j, zero), LANES), anchors[i, j]
    for link, (row, column) in [
        (links[up, j, zero], (up, j)),
        (links[i, j, zero], (down, j)),
        (links[i, left, one], (i, left)),
        (links[i, j, one], (i, right)),
    ]:
        pull, stiffness = pull + x.load((row, column, zero), LANES) * link, stiffness + link
    return pull, stiffness


@vector_code()
def _settle(
    code: Code, links: Memory, anchors: Memory, b: Memory, x: Memory, cell: tuple[Value, ...]
) -> None:
    pull, stiffness = _pull(code, links, anchors, b, x, cell)
    x.store((*cell[:2], code.value(0)), pull / stiffness)


@vector_code()
def _add_residual(
    code: Code,
    links: Memory,
    anchors: Memory,
    b: Memory,
    x: Memory,
    cell: tuple[Value, ...],
    total: Memory,
    at: Value,
) -> None:
    pull, stiffness = _pull(code, links, anchors, b, x, cell)
    total.store(at, total.load(at, LANES) + pull - x.load((*cell[:2], code.value(0)), LANES) * stiffness)


@inline
def _with_neighbours(i: int, j: int, rows: int, columns: int) -> tuple[int, int, int, int, int, int]:
    up, down = i - 1 if i else rows - 1, i + 1 if i + 1 < rows else 0
    return i, j, up, down, j - 1 if j else columns - 1, j + 1 if j + 1 < columns else 0


@kernel
def _smooth(links: np.ndarray, anchors: np.ndarray, b: np.ndarray, x: np.ndarray, sweeps: int) -> None:
    """Red-black Gauss-Seidel."""
    rows, columns = anchors.shape
    for sweep in range(2 * sweeps):
        for i in range(rows):
            for j in range((i + sweep) % 2, columns, 2):
                _settle(links, anchors, b, x, _with_neighbours(i, j, rows, columns))


@kernel
def _residual(links: np.ndarray, anchors: np.ndarray, b: np.ndarray, x: np.ndarray) -> np.ndarray:
    """Summed over squares of 2 × 2."""
    rows, columns = anchors.shape
    coarse = np.zeros(((rows + 1) // 2, (columns + 1) // 2, LANES), np.float32)
    for i in range(rows):
        for j in range(columns):
            at = (i // 2 * coarse.shape[1] + j // 2) * LANES
            _add_residual(links, anchors, b, x, _with_neighbours(i, j, rows, columns), coarse, at)
    return coarse


@kernel
def _add_coarse(coarse: np.ndarray, x: np.ndarray) -> None:
    for i in range(x.shape[0]):
        for j in range(x.shape[1]):
            for lane in range(LANES):
                x[i, j, lane] += coarse[i // 2, j // 2, lane]
