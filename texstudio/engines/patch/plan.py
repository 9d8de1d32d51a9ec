"""The first layout of a texture: large blocks of the source, laid like bricks so that they agree.

Starting from matched blocks, not noise, is what keeps rows in line and objects whole. Each block is
the part of the source that best continues its neighbours, with a penalty on parts already worn by
use, which keeps the source's proportions. Then each is lifted and laid again, now with neighbours all round.
"""

from itertools import pairwise

import numpy as np

from texstudio.core.boxes import Box, Shape, shape_of
from texstudio.core.hashing import hashed, uniform
from texstudio.core.kernel import inline, kernel
from texstudio.engines.patch.atlas import Atlas
from texstudio.engines.patch.distance import FAR, SIDE
from texstudio.engines.patch.offsets import CELL, UNSET, clamp, offset_of, parts
from texstudio.engines.patch.probes import MOST_PROBES, aim, find_probes, mismatch, unrolled
from texstudio.engines.patch.settings import Patch

_MOST_POSITIONS = 4096  # tried for one block
_ROUNDS = 2
_WEAR = 1.5  # the extra cost of a part that has had the average use
_UNUSABLE = 1000.0  # the wear of a patch that must not be copied
_CLEAR_GAIN = 0.4  # see _aligned
_NONE = np.empty(0, np.int64)

Block = tuple[int, int, int, int]  # top, bottom, left, right, in cells


def lay_blocks(
    offsets: np.ndarray,
    area: Box,
    shape: Shape,
    wrap: tuple[bool, bool],
    atlas: Atlas,
    settings: Patch,
    seed: int,
    avoid: np.ndarray = _NONE,
) -> None:
    """Fill the unset cells of `offsets[area]`, on a canvas of `shape` pixels, with none of `avoid`."""
    sides = [max(1.0, settings.feature_size * extent / CELL) for extent in atlas.extent]
    level = len(atlas.proxies) - 1
    pyramid = atlas.outline, atlas.valid[level], level, atlas.proxies[0]
    blocks = _running_bond(area, sides, wrap)
    _lay(offsets, offsets == UNSET, blocks, shape, wrap, *pyramid, avoid, settings.variety, seed)


def _running_bond(area: Box, sides: list[float], wrap: tuple[bool, bool]) -> np.ndarray:
    """Blocks of about these sides, every other course shifted by half a block."""
    rows, columns = shape_of(area)
    courses = _cuts(rows, sides[0], wrap[0], 0) + area[0].start
    joints = [(_cuts(columns, sides[1], wrap[1], shift) + area[1].start).tolist() for shift in (0, 0.5)]
    blocks = [
        (*course, *span)
        for number, course in enumerate(pairwise(courses.tolist()))
        for span in pairwise(joints[number % 2])
    ]
    return np.array(blocks, np.int64)


def _cuts(length: int, side: float, wraps: bool, shift: float) -> np.ndarray:
    count = min(max(1 + wraps, round(length / side)), length)  # a block cannot meet itself
    if count == 1:
        return np.array([0, length])
    if wraps:
        shift += 0.25  # so that no joint lies on the wrap
    cuts = ((np.arange(count + 1) + shift) * length / count).astype(np.int64)
    return cuts if wraps else np.unique([0, *cuts.clip(0, length)])


@kernel
def _lay(
    offsets: np.ndarray,
    free: np.ndarray,
    blocks: np.ndarray,
    shape: Shape,
    wrap: tuple[bool, bool],
    outline: np.ndarray,
    valid: np.ndarray,
    level: int,
    finest: np.ndarray,
    avoid: np.ndarray,
    variety: float,
    seed: int,
) -> None:
    rows, columns = valid.shape
    uses, wear = np.empty((rows, columns)), np.empty((rows + 1, columns + 1))
    usable, used = 0, 1
    for y in range(rows):
        for x in range(columns):
            uses[y, x] = 0
            usable += valid[y, x]
    probes = np.empty((4 * (offsets.shape[0] + offsets.shape[1]) + 4096, 3), np.int64)
    taboo = np.empty((len(avoid) + MOST_PROBES, 2), np.int64)
    for index in range(len(avoid)):
        taboo[index, 0], taboo[index, 1] = parts(avoid[index], level)
    aimed = np.empty((MOST_PROBES, 4), np.int64)
    taken = np.empty((len(blocks), 2), np.int64)  # each block's corner in `uses`
    for turn in range(_ROUNDS * len(blocks)):
        number = turn % len(blocks)
        block = top, bottom, left, right = (
            blocks[number, 0],
            blocks[number, 1],
            blocks[number, 2],
            blocks[number, 3],
        )
        # The block as a box of patch corners on the coarsest level.
        corner = (top * CELL >> level) - SIDE // 2, (left * CELL >> level) - SIDE // 2
        height = clamp((bottom - top) * CELL >> level, 1, rows - SIDE + 1)
        width = clamp((right - left) * CELL >> level, 1, columns - SIDE + 1)
        if turn >= len(blocks):
            _lift(offsets, free, block)
            used += _add_use(uses, taken[number, 0], taken[number, 1], height, width, -1)

        found = probes[: find_probes(offsets, block, shape, wrap, probes)]
        _sum_wear(uses, valid, _WEAR * usable / used, wear)
        coarse = aim(found, outline, level, aimed)
        # A neighbour's own offset fits perfectly, but would make the two blocks one large copy.
        for index in range(len(coarse)):
            for axis in range(2):
                taboo[len(avoid) + index, axis] = coarse[index, 2 + axis] - coarse[index, axis]
        barred = taboo[: len(avoid) + len(coarse)]
        down, across = _best_fit(
            outline, coarse, barred, wear, corner, (height, width), variety, hashed(seed, number, 0)
        )
        taken[number, 0], taken[number, 1] = corner[0] + down, corner[1] + across
        used += _add_use(uses, taken[number, 0], taken[number, 1], height, width, 1)
        offset = _aligned(finest, aim(found, finest, 0, aimed), offset_of(down, across) << level, level)
        _stamp(offsets, block, shape, wrap, offset)


@inline
def _lift(offsets: np.ndarray, free: np.ndarray, block: Block) -> None:
    rows, columns = offsets.shape
    for i in range(block[0], block[1]):
        for j in range(block[2], block[3]):
            if free[i % rows, j % columns]:
                offsets[i % rows, j % columns] = UNSET


@inline
def _add_use(uses: np.ndarray, top: int, left: int, height: int, width: int, change: int) -> int:
    for y in range(top, top + height):
        for x in range(left, left + width):
            uses[y, x] += change
    return change * height * width


@inline
def _sum_wear(uses: np.ndarray, valid: np.ndarray, scale: float, wear: np.ndarray) -> None:
    """A summed-area table of what it costs to use each patch again."""
    for x in range(wear.shape[1]):
        wear[0, x] = 0
    for y in range(uses.shape[0]):
        wear[y + 1, 0] = running = 0.0
        for x in range(uses.shape[1]):
            running += uses[y, x] * scale if valid[y, x] else _UNUSABLE
            wear[y + 1, x + 1] = wear[y, x + 1] + running


@inline
def _best_fit(
    outline: np.ndarray,
    aimed: np.ndarray,
    taboo: np.ndarray,
    wear: np.ndarray,
    corner: Shape,
    size: Shape,
    variety: float,
    seed: int,
) -> tuple[int, int]:
    """The cheapest offset, on the coarsest level, for the block at `corner`."""
    height, width = size
    rows, columns = outline.shape[0] - SIDE + 2 - height, outline.shape[1] - SIDE + 2 - width
    step = 1 + rows * columns // _MOST_POSITIONS
    best, least = (-corner[0], -corner[1]), np.inf
    for y in range(rows):
        for x in range(hashed(seed, y, -1) % step, columns, step):
            worn = wear[y + height, x + width] - wear[y, x + width] - wear[y + height, x] + wear[y, x]
            factor = (1 + worn / (height * width)) * (1 + variety * uniform(seed, y, x))
            down, right = y - corner[0], x - corner[1]
            cost = factor * mismatch(outline, aimed, down, right, least / factor)
            if cost < least and _is_near(taboo, down, right):
                cost += FAR
            if cost < least:
                best, least = (down, right), cost
    return best


@inline
def _is_near(offsets: np.ndarray, down: int, right: int) -> bool:
    near = False
    for index in range(len(offsets)):
        near |= max(abs(offsets[index, 0] - down), abs(offsets[index, 1] - right)) <= 2
    return near


@inline
def _aligned(finest: np.ndarray, aimed: np.ndarray, offset: int, level: int) -> int:
    """Move a block by less than a coarse pixel if that is clearly better, as on a regular pattern.

    Otherwise it stays on the coarse grid, where every level of the pyramid shows it exactly.
    """
    down, right = parts(offset, 0)
    reach = min((1 << level) // 2, SIDE)
    least = _CLEAR_GAIN * mismatch(finest, aimed, down, right, np.inf)
    for y in range(down - reach, down + reach + 1):
        for x in range(right - reach, right + reach + 1):
            cost = mismatch(finest, aimed, y, x, least)
            if cost < least:
                offset, least = offset_of(y, x), cost
    return offset


@inline
def _stamp(offsets: np.ndarray, block: Block, shape: Shape, wrap: tuple[bool, bool], offset: int) -> None:
    for i in range(block[0], block[1]):
        row, past_y = unrolled(i, offsets.shape[0], shape[0], wrap[0])
        for j in range(block[2], block[3]):
            column, past_x = unrolled(j, offsets.shape[1], shape[1], wrap[1])
            if offsets[row, column] == UNSET:
                offsets[row, column] = offset + offset_of(past_y, past_x)
