"""The band round a new piece in which its joint may run, and the cheapest way round it.

The band is sampled along rays that point out of the piece. A joint crosses each ray once, and may run along
it. So the best joint is a shortest path, which dynamic programming finds in one sweep.
"""

from typing import NamedTuple

import numpy as np

from texstudio.compiling.kernel import inline, kernel
from texstudio.engines.patch.grow.features import RIM, Features, feature_at, joint_cost
from texstudio.engines.patch.grow.quilt import BARE, Quilt, locate, on_canvas, piece_at, step_in_source

LAID, UNLAID, OUTSIDE = 0, 1, 2  # what lies under a node
FREE, LOCKED, IGNORED = 0, 1, 2  # a cell may be covered; must be left and joined; or be left and not minded
_IMPASSABLE, _OFF_SOURCE = np.float32(1e6), np.float32(5e4)
_DIAGONAL = np.float32(0.41)


class Block(NamedTuple):
    """Where a piece goes. It covers `reach` pixels each way from its centre, and up to `band` more."""

    y: int
    x: int
    reach_y: int
    reach_x: int
    band: int


class Overlap(NamedTuple):
    """All are (rays, nodes on a ray, ...)."""

    places: np.ndarray  # (down, right) from the centre, on the canvas
    steps: np.ndarray  # the same in the source's features
    under: np.ndarray  # the features that the canvas shows there now
    kinds: np.ndarray


@kernel
def overlap_round(
    quilt: Quilt, features: Features, block: Block, number: int, spacing: float, status: np.ndarray
) -> Overlap:
    """For the piece with this number, which has its matrix and bend. `status` has one entry for each cell."""
    depth, fan = int(block.band / spacing) + 1, int(block.band / spacing / 2) + 1
    tall, wide = int(2 * block.reach_y / spacing) + 1, int(2 * block.reach_x / spacing) + 1
    rays, scale = 2 * (tall + wide) + 8 * fan, 1 / quilt.shrink
    places, steps = np.empty((rays, depth, 2), np.int32), np.empty((rays, depth, 2), np.int32)
    under, kinds = np.empty((rays, depth), np.uint64), np.empty((rays, depth), np.uint8)
    for ray in range(rays):
        base_y, base_x, out_y, out_x = _ray(ray, tall, wide, fan)
        for node in range(depth):
            far = block.band * node / max(depth - 1, 1)
            ideal = base_y * block.reach_y + out_y * far, base_x * block.reach_x + out_x * far
            down, right = _drawn_in(quilt, block, ideal[0], ideal[1], status)
            places[ray, node, 0], places[ray, node, 1] = down, right
            rows, columns = step_in_source(quilt.pieces[number], down, right)
            steps[ray, node, 0], steps[ray, node, 1] = _rounded(rows * scale), _rounded(columns * scale)
            y, x = on_canvas(quilt, block.y + down, block.x + right)
            if y < 0 or status[y >> quilt.cell, x >> quilt.cell] == IGNORED:
                kinds[ray, node] = OUTSIDE
            elif piece_at(quilt, y, x) == BARE:
                kinds[ray, node] = UNLAID
            else:
                rows, columns = locate(quilt, quilt.pieces[piece_at(quilt, y, x)], y, x)
                kinds[ray, node] = LAID
                under[ray, node] = feature_at(features, _rounded(rows * scale), _rounded(columns * scale))
    return Overlap(places, steps, under, kinds)


@inline
def _rounded(value: float) -> int:
    return int(np.floor(value + 0.49))


@inline
def _ray(ray: int, tall: int, wide: int, fan: int) -> tuple[float, float, float, float]:
    """Where on the unit square a ray starts, and its direction. Rays go clockwise, and fan out at corners."""
    half = tall + wide + 4 * fan
    sign, ray = (1.0, ray) if ray < half else (-1.0, ray - half)
    is_upright = ray >= wide + 2 * fan
    count, ray = (tall, ray - wide - 2 * fan) if is_upright else (wide, ray)
    along = min(max(2 * (ray - fan + 0.5) / count - 1, -1.0), 1.0)
    slant = (min(ray - fan + 0.5, 0.0) + max(ray - fan - count + 0.5, 0.0)) / fan
    return (
        (sign * along, sign, sign * slant, sign) if is_upright else (-sign, sign * along, -sign, sign * slant)
    )


@inline
def _drawn_in(quilt: Quilt, block: Block, down: float, right: float, status: np.ndarray) -> tuple[int, int]:
    """The piece will stop short of locked cells, so a node on one moves in to where the joint really lies."""
    for step in range(16):
        dy, dx = _rounded(down * (1 - step / 16)), _rounded(right * (1 - step / 16))
        y, x = on_canvas(quilt, block.y + dy, block.x + dx)
        if y < 0 or status[y >> quilt.cell, x >> quilt.cell] != LOCKED:
            return dy, dx
    return _rounded(down), _rounded(right)


@inline
def _fill_costs(overlap: Overlap, features: Features, row: int, column: int, costs: np.ndarray) -> None:
    """What a joint costs at each node, for the piece whose centre shows this place of the features."""
    (rays, depth), (rows, columns) = costs.shape, features.plane.shape
    for ray in range(rays):
        for node in range(depth):
            if overlap.kinds[ray, node] != LAID:  # it takes what is bare, for the next to cut in
                costs[ray, node] = 1 + _IMPASSABLE * (overlap.kinds[ray, node] == UNLAID and node < depth - 1)
                continue
            y, x = row + overlap.steps[ray, node, 0], column + overlap.steps[ray, node, 1]
            is_off = not (features.wraps[0] or RIM <= y < rows - RIM)
            is_off |= not (features.wraps[1] or RIM <= x < columns - RIM)
            costs[ray, node] = (
                joint_cost(feature_at(features, y, x), overlap.under[ray, node]) + _OFF_SOURCE * is_off
            )


@inline
def _sweep(costs: np.ndarray, first_ray: int, first_node: int, totals: np.ndarray) -> int:
    """The cost of the best joint up to each node, in the order visited. A `first_node` of -1 is any.

    `totals` has a row more than `costs`, and a wall on either side. Returns the best node to end on.
    """
    rays, depth = costs.shape
    for node in range(depth + 2):
        totals[0, node] = 0 if (first_node < 0 or first_node == node - 1) and 0 < node <= depth else np.inf
    for step in range(rays):
        ray, now = (first_ray + step) % rays, step + 1
        totals[now, 0] = totals[now, depth + 1] = np.inf
        for node in range(depth):
            slanting = min(totals[step, node], totals[step, node + 2]) + _DIAGONAL * costs[ray, node]
            totals[now, node + 1] = costs[ray, node] + min(totals[step, node + 1], slanting)
        for node in range(1, depth):
            totals[now, node + 1] = min(totals[now, node + 1], totals[now, node] + costs[ray, node])
        for node in range(depth - 2, -1, -1):
            totals[now, node + 1] = min(totals[now, node + 1], totals[now, node + 2] + costs[ray, node])
    last = 0
    for node in range(depth):
        last = node if totals[rays, node + 1] < totals[rays, last + 1] else last
    return last


@inline
def _trace(totals: np.ndarray, costs: np.ndarray, first_ray: int, node: int, path: np.ndarray) -> int:
    """List the (ray, node) of each step of the joint that ends at `node`, backward. Returns how many."""
    rays = len(costs)
    count, step, came_from = 0, rays, -2
    while step > 0 and count < len(path):
        ray = (first_ray + step - 1) % rays
        path[count, 0], path[count, 1], count = ray, node, count + 1
        slanting = _DIAGONAL * costs[ray, node]
        best, least, leaves = node, totals[step - 1, node + 1], True
        for other in (node - 1, node + 1):
            if totals[step - 1, other + 1] + slanting < least:
                best, least = other, totals[step - 1, other + 1] + slanting
        for other in (node - 1, node + 1):
            if totals[step, other + 1] < least and other != came_from:  # or it could go to and fro for free
                best, least, leaves = other, totals[step, other + 1], False
        node, step, came_from = best, step - leaves, -2 if leaves else node
    return count


@kernel
def joint_costs(overlap: Overlap, features: Features, places: np.ndarray) -> np.ndarray:
    """For each (row, column) that the centre might show: what its best joint costs per ray."""
    rays, depth = overlap.kinds.shape
    costs, totals = np.empty((rays, depth), np.float32), np.empty((rays + 1, depth + 2), np.float32)
    least, joined = np.empty(len(places)), 1
    for ray in range(rays):
        joined += overlap.kinds[ray, depth // 2] == LAID
    for index in range(len(places)):
        _fill_costs(overlap, features, round(places[index, 0]), round(places[index, 1]), costs)
        least[index] = totals[rays, _sweep(costs, 0, -1, totals) + 1] / joined
    return least


@kernel
def best_outline(overlap: Overlap, features: Features, row: int, column: int) -> np.ndarray:
    """The best closed joint, as (down, right). An open one is found first, to give it a place to begin."""
    rays, depth = overlap.kinds.shape
    costs, totals = np.empty((rays, depth), np.float32), np.empty((rays + 1, depth + 2), np.float32)
    path, ray, node, count = np.empty((rays * depth, 2), np.int64), 0, -1, 0
    _fill_costs(overlap, features, row, column, costs)
    for _ in range(2):
        last = _sweep(costs, ray, node, totals)
        count = _trace(totals, costs, ray, last if node < 0 else node, path)
        ray, node = path[count // 2, 0] + 1, path[count // 2, 1]
    for index in range(count):
        ray, node = path[index, 0], path[index, 1]
        path[index, 0], path[index, 1] = overlap.places[ray, node, 0], overlap.places[ray, node, 1]
    return path[:count]


@kernel
def stamp(quilt: Quilt, block: Block, number: int, outline: np.ndarray, status: np.ndarray) -> None:
    """Give a piece the free cells inside its outline, and the bare ones within its band."""
    side, (rows, columns) = 1 << quilt.cell, quilt.grid.shape
    ys, xs = np.empty((rows, 2), np.int64), np.empty((columns, 2), np.int64)
    tall = _cells_within(block.y, block.reach_y + block.band, quilt.shape[0], side, quilt.wrap[0], ys)
    wide = _cells_within(block.x, block.reach_x + block.band, quilt.shape[1], side, quilt.wrap[1], xs)
    crossings = np.zeros((tall, wide + 1), np.uint8)
    for index in range(len(outline)):
        ay, ax, by, bx = outline[index - 1, 0], outline[index - 1, 1], outline[index, 0], outline[index, 1]
        for i in range(_count_below(ys, tall, min(ay, by)), _count_below(ys, tall, max(ay, by))):
            crossings[i, _count_below(xs, wide, ax + (bx - ax) * (ys[i, 1] - ay) / (by - ay))] ^= 1
    for i in range(tall):
        is_inside = 0
        for j in range(wide):
            is_inside ^= crossings[i, j]
            row, column = ys[i, 0], xs[j, 0]
            if status[row, column] == FREE and (is_inside or quilt.grid[row, column] == BARE):
                quilt.grid[row, column] = number


@inline
def _cells_within(centre: int, reach: int, length: int, side: int, wraps: bool, cells: np.ndarray) -> int:
    """List in order each cell within reach, and how far its middle lies from the centre. Returns how many."""
    count = 0
    for pixel in range(centre - reach - side // 2, centre + reach + side // 2 + 1):
        there = pixel % length if wraps else pixel
        is_middle = there % side == side // 2 or (there == length - 1 and there % side < side // 2)
        if 0 <= there < length and is_middle and count < len(cells):
            cells[count, 0], cells[count, 1], count = there // side, pixel - centre, count + 1
    return count


@inline
def _count_below(cells: np.ndarray, count: int, value: float) -> int:
    low, high = 0, count
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if cells[middle, 1] < value else (low, middle)
    return low
