"""The first layout of a texture: large blocks of the source, laid like bricks so that they agree.

Starting from matched blocks, not noise, is what keeps rows in line and objects whole. A block is
judged by probes: patches that straddle its border with the cells already laid.
"""

import numpy as np

from texstudio.core.boxes import Box, Shape, shape_of
from texstudio.core.hashing import hashed, uniform
from texstudio.core.kernel import inline, kernel
from texstudio.engines.patch.atlas import Atlas
from texstudio.engines.patch.distance import SIDE, distance
from texstudio.engines.patch.offsets import CELL, UNSET, clamp, offset_of, parts
from texstudio.engines.patch.settings import Patch
from texstudio.engines.patch.tune import T

_MOST_POSITIONS = 4096  # tried for one block
_UNUSABLE = 1000.0  # the wear of a patch that must not be copied


def lay_blocks(
    offsets: np.ndarray,
    area: Box,
    shape: Shape,
    wrap: tuple[bool, bool],
    atlas: Atlas,
    settings: Patch,
    seed: int,
) -> None:
    """Fill the unset cells of `offsets[area]`, for a canvas of `shape` pixels."""
    level = min(max(0, int(np.log2(min(atlas.extent) / T.plan_side))), len(atlas.proxies) - 1)
    sides = [max(1, round(settings.feature_size * extent / CELL)) for extent in atlas.extent]
    blocks = _bond(area, sides, wrap, np.random.default_rng(seed))
    pyramid = np.zeros(
        (sum(len(proxy) for proxy in atlas.proxies[: level + 1]), atlas.proxies[0].shape[1]), np.uint32
    )
    tops = np.cumsum([0] + [len(proxy) for proxy in atlas.proxies[: level + 1]])
    for top, proxy in zip(tops, atlas.proxies[: level + 1], strict=False):
        pyramid[top : top + len(proxy), : proxy.shape[1]] = proxy
    _lay(
        offsets,
        blocks,
        shape,
        wrap,
        pyramid,
        tops,
        atlas.valid[level],
        settings.variety * T.jitter,
        T.usage,
        T.probes,
        T.finalists,
        seed,
    )


def _bond(area: Box, sides: list[int], wrap: tuple[bool, bool], rng: np.random.Generator) -> np.ndarray:
    """Blocks as (top, bottom, left, right) in cells, each row shifted against the one above."""
    rows, columns = shape_of(area)
    courses = _cuts(rows, sides[0], wrap[0], rng.random()) + area[0].start
    shifts = np.cumsum(rng.uniform(0.35, 0.65, len(courses) - 1)) % 1
    blocks = []
    for top, bottom, shift in zip(courses, courses[1:], shifts, strict=False):
        joints = (_cuts(columns, sides[1], wrap[1], shift) + area[1].start).tolist()
        blocks += [(top, bottom, left, right) for left, right in zip(joints, joints[1:], strict=False)]
    return np.array(blocks, np.int64)


def _cuts(length: int, side: int, wraps: bool, shift: float) -> np.ndarray:
    if wraps:
        count = min(max(2, -(-length // side)), length)
        return ((np.arange(count + 1) * length + int(shift * length)) // count).astype(np.int64)
    if length <= side:
        return np.array([0, length])
    return np.array([0, *range(1 + int(shift * side), length, side), length])


@inline
def _unrolled(cell: int, cells: int, pixels: int, wraps: bool) -> tuple[int, int]:
    """For a cell that may lie past an edge: its index in the grid (or -1), and how many pixels past."""
    if 0 <= cell < cells:
        return cell, 0
    if not wraps:
        return -1, 0
    return cell % cells, cell // cells * pixels


@kernel
def _find_probes(
    offsets: np.ndarray,
    block: tuple[int, int, int, int],
    shape: Shape,
    wrap: tuple[bool, bool],
    probes: np.ndarray,
) -> int:
    """List (y, x, offset) wherever an unset cell of the block touches a laid cell; return how many."""
    top, bottom, left, right = block
    rows, columns = offsets.shape
    count = 0
    for side in range(4):
        down, across = (side == 2) - (side == 0), (side == 3) - (side == 1)
        for i in range(top, bottom):
            own_row, own_past_y = _unrolled(i, rows, shape[0], wrap[0])
            row, past_y = _unrolled(i + down, rows, shape[0], wrap[0])
            for j in range(left, right):
                own_column, own_past_x = _unrolled(j, columns, shape[1], wrap[1])
                column, past_x = _unrolled(j + across, columns, shape[1], wrap[1])
                if row < 0 or column < 0 or offsets[row, column] == UNSET:
                    continue
                if offsets[own_row, own_column] == UNSET and count < len(probes):
                    probes[count, 0] = own_row * CELL + own_past_y + (1 + down) * CELL // 2
                    probes[count, 1] = own_column * CELL + own_past_x + (1 + across) * CELL // 2
                    probes[count, 2] = offsets[row, column] - offset_of(past_y, past_x)
                    count += 1
    return count


@inline
def _aim(
    probes: np.ndarray, count: int, most: int, tops: np.ndarray, width: int, level: int, aimed: np.ndarray
) -> int:
    """Choose evenly among the probes, and find each one's corner on the canvas and in the pyramid."""
    chosen = min(count, most)
    for index in range(chosen):
        probe = (2 * index + 1) * count // (2 * chosen)
        y, x = (probes[probe, 0] >> level) - SIDE // 2, (probes[probe, 1] >> level) - SIDE // 2
        down, right = parts(probes[probe, 2], level)
        there_y = clamp(y + down, 0, tops[level + 1] - tops[level] - SIDE)
        there_x = clamp(x + right, 0, (width >> level) - SIDE)
        aimed[index, 0], aimed[index, 1] = there_y - down, there_x - right
        aimed[index, 2], aimed[index, 3] = tops[level] + there_y, there_x
    return chosen


@inline
def _mismatch(
    pyramid: np.ndarray,
    tops: np.ndarray,
    level: int,
    aimed: np.ndarray,
    count: int,
    down: int,
    right: int,
    limit: float,
) -> float:
    """How badly a block at this offset meets its neighbours. Stops counting beyond `limit`."""
    first, last_y, last_x = tops[level], tops[level + 1] - SIDE, (pyramid.shape[1] >> level) - SIDE
    total = 256 * (count + 1)  # a floor, so that wear and chance still count on flat sources
    for index in range(count):
        y, x = clamp(first + aimed[index, 0] + down, first, last_y), clamp(aimed[index, 1] + right, 0, last_x)
        total += distance(pyramid, aimed[index, 2], aimed[index, 3], pyramid, y, x)
        if total > limit:
            break
    return total


@kernel
def _lay(
    offsets: np.ndarray,
    blocks: np.ndarray,
    shape: Shape,
    wrap: tuple[bool, bool],
    pyramid: np.ndarray,
    tops: np.ndarray,
    valid: np.ndarray,
    variety: float,
    usage: float,
    most_probes: int,
    finalists: int,
    seed: int,
) -> None:
    level = len(tops) - 2
    rows, columns = valid.shape
    wear = np.zeros((rows, columns))
    sums = np.zeros((rows + 1, columns + 1))
    laid_area, usable_area = 1.0, 0
    for y in range(rows):
        for x in range(columns):
            usable_area += valid[y, x]
    probes = np.empty((4 * (offsets.shape[0] + offsets.shape[1]) + 4096, 3), np.int64)
    aimed = np.empty((64, 4), np.int64)
    costs, picks, factors = np.empty(finalists), np.empty((finalists, 2), np.int64), np.empty(finalists)
    for number in range(len(blocks)):
        top, bottom, left, right = blocks[number, 0], blocks[number, 1], blocks[number, 2], blocks[number, 3]
        found = _find_probes(offsets, (top, bottom, left, right), shape, wrap, probes)
        count = _aim(probes, found, most_probes, tops, pyramid.shape[1], level, aimed)
        height = clamp((bottom - top) * CELL >> level, 1, rows - SIDE + 1)
        width = clamp((right - left) * CELL >> level, 1, columns - SIDE + 1)
        corner_y, corner_x = (top * CELL >> level) - SIDE // 2, (left * CELL >> level) - SIDE // 2
        scale = usage * usable_area / laid_area
        for y in range(rows):
            running = 0.0
            for x in range(columns):
                running += wear[y, x] * scale if valid[y, x] else _UNUSABLE
                sums[y + 1, x + 1] = sums[y, x + 1] + running
        span_y, span_x = rows - SIDE + 2 - height, columns - SIDE + 2 - width
        step = 1 + span_y * span_x // _MOST_POSITIONS
        costs[:] = np.inf
        picks[:] = 0
        worst = 0
        salt = hashed(seed, number, 0)
        for y in range(span_y):
            for x in range(hashed(salt, y, -1) % step if step > 1 else 0, span_x, step):
                worn = sums[y + height, x + width] - sums[y, x + width] - sums[y + height, x] + sums[y, x]
                factor = (1 + worn / (height * width)) * (1 + variety * uniform(salt, y, x))
                down, across = y - corner_y, x - corner_x
                cost = factor * _mismatch(
                    pyramid, tops, level, aimed, count, down, across, costs[worst] / factor
                )
                if cost < costs[worst]:
                    for index in range(count):
                        if (
                            abs(aimed[index, 0] + down + tops[level] - aimed[index, 2]) <= 2
                            and abs(aimed[index, 1] + across - aimed[index, 3]) <= 2
                        ):
                            cost = 1e30
                    slot = worst
                    for index in range(finalists):
                        if (
                            costs[index] < np.inf
                            and abs(picks[index, 0] - down) <= 1
                            and abs(picks[index, 1] - across) <= 1
                        ):
                            slot = index
                    if cost < costs[slot]:
                        costs[slot], picks[slot, 0], picks[slot, 1], factors[slot] = (
                            cost,
                            down,
                            across,
                            factor,
                        )
                        for index in range(finalists):
                            if costs[index] > costs[worst]:
                                worst = index
        for index in range(finalists):
            costs[index] /= count + 1
        for finer in range(level - 1, -1, -1):
            count = _aim(probes, found, 2 * most_probes, tops, pyramid.shape[1], finer, aimed)
            for index in range(finalists):
                down, across = 2 * picks[index, 0], 2 * picks[index, 1]
                best = np.inf
                for nudge in range(9):
                    y, x = down + (nudge // 3 + 1) % 3 - 1, across + (nudge + 1) % 3 - 1
                    cost = _mismatch(pyramid, tops, finer, aimed, count, y, x, best)
                    if cost < best:
                        best, picks[index, 0], picks[index, 1] = cost, y, x
                if costs[index] < np.inf:
                    costs[index] += factors[index] * best / (count + 1)
        winner = 0
        for index in range(finalists):
            if costs[index] < costs[winner]:
                winner = index
        offset = offset_of(picks[winner, 0], picks[winner, 1])
        down, across = parts(offset, level)
        for y in range(max(corner_y + down, 0), min(corner_y + down + height, rows)):
            for x in range(max(corner_x + across, 0), min(corner_x + across + width, columns)):
                wear[y, x] += 1
        laid_area += height * width
        for i in range(top, bottom):
            row, past_y = _unrolled(i, offsets.shape[0], shape[0], wrap[0])
            for j in range(left, right):
                column, past_x = _unrolled(j, offsets.shape[1], shape[1], wrap[1])
                if offsets[row, column] == UNSET:
                    offsets[row, column] = offset + offset_of(past_y, past_x)
