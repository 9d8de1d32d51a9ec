"""The resampling loop: gather a pixel's known neighbours, search the source exactly, draw, copy."""

from typing import NamedTuple

import numpy as np

from texstudio.compiling.kernel import inline, kernel
from texstudio.core.hashing import hashed, uniform
from texstudio.engines.resample.blocks import (
    BLOCK,
    BLOCK_COLUMNS,
    BLOCK_ROWS,
    TERMS_PER_CHECK,
    block_distances,
)
from texstudio.engines.resample.canvas import ANY_SOURCE, EMPTY, Canvas, copy, neighbour
from texstudio.engines.resample.draws import draw, farthest_drawn
from texstudio.engines.resample.sources import Source, candidate, is_usable

_WORK_PER_CALL = 2_000_000  # in terms added to a block: some hundredths of a second
_MOST_USES = 4  # of one source pixel in a round, where its fair share is at most 1
_HINTS = 4


class Search(NamedTuple):
    """Working memory. It outlasts a call, since one pixel of a large source can take many."""

    terms: tuple[np.ndarray, np.ndarray, np.ndarray]  # steps, values, weights
    distances: np.ndarray
    least: np.ndarray
    paused: np.ndarray  # the next block, and the best distance so far
    uses: np.ndarray  # of each pixel of a plane, in this round
    drawn: np.ndarray  # one number: the draws in this round

    @classmethod
    def of(cls, source: Source, channels: int) -> "Search":
        room, blocks = len(source.offsets) * channels + TERMS_PER_CHECK, len(source.blocks)
        terms = np.zeros(room, np.int64), np.zeros(room, np.float32), np.zeros(room, np.float32)
        distances = np.empty((blocks, BLOCK), np.float32)
        reuse = np.zeros(source.plane_size, np.uint8), np.zeros(1, np.int64)
        return cls(terms, distances, np.empty(blocks, np.float32), np.zeros(2), *reuse)


@kernel
def grow(canvas: Canvas, source: Source, search: Search, order: np.ndarray, done: int, seed: int) -> int:
    """Carry on for a moment from `order[done]`, and return how many pixels are done now."""
    work = 0
    while done < len(order) and work < _WORK_PER_CALL:
        y, x = divmod(order[done], canvas.owners.shape[1])
        if canvas.owners[y, x] != EMPTY:  # part of a seed
            done += 1
            continue
        block, best = int(search.paused[0]), search.paused[1]
        count = _gather(canvas, source, y, x, search.terms)
        work += len(source.offsets) + len(source.blocks)
        if count == 0:
            work += plant_seed(canvas, source, y, x, seed)
        else:
            if block == 0:
                best = _best_continuation(canvas, source, search, y, x, count)
            while block < len(source.blocks) and work < _WORK_PER_CALL:
                work += _measure(source, search, block, count, best)
                best = min(best, search.least[block])
                block += 1
            if block < len(source.blocks):
                search.paused[0], search.paused[1] = block, best
                break
            chance = uniform(seed, y, x)
            block, place = draw(search.distances, search.least, best, source.kernel, source.bandwidth, chance)
            at = candidate(source, block, place)
            copy(canvas, source, y, x, at)
            if source.round_length:
                _count_use(source, search, at)
        search.paused[0] = 0
        done += 1
    return done


@inline
def _gather(canvas: Canvas, source: Source, y: int, x: int, terms: tuple) -> int:
    """List the known neighbours as terms of the distance, and return how many there are.

    Those from another source are left out. The flattest place would match them best, and then itself.
    """
    steps, values, weights = terms
    count, total = 0, 0.0
    for index in range(len(source.offsets)):
        if index == source.first_spare and count >= source.enough * canvas.values.shape[2] > 0:
            break
        down, right = source.offsets[index, 0], source.offsets[index, 1]
        row, column = neighbour(canvas, y + down, x + right)
        if row < 0:
            continue
        owner = canvas.owners[row, column]
        if owner == canvas.wanted[y, x] or owner == ANY_SOURCE:
            for channel in range(canvas.values.shape[2]):
                steps[count] = (1 + channel) * source.plane_size + down * source.stride + right
                values[count], weights[count] = canvas.values[row, column, channel], source.weights[index]
                total += weights[count]
                count += 1
    for term in range(count):
        weights[term] *= np.float32(1 / total)
    while count % TERMS_PER_CHECK:  # plane 0 adds nothing
        steps[count], values[count], weights[count] = 0, 0, 1
        count += 1
    return count


@inline
def _measure(source: Source, search: Search, block: int, count: int, best: float) -> int:
    """Find a block's distances, unless none can be drawn. Returns the work done."""
    at, limit = source.blocks[block], farthest_drawn(best, source.kernel, source.bandwidth)
    added: int = block_distances(
        source.planes, at, source.stride, search.terms, count, limit, search.distances, block
    )
    least = np.float32(np.inf)
    if added < 0:
        added = count + 4 * BLOCK  # drawing costs time too
        for place in range(BLOCK):
            least = min(least, search.distances[block, place])
    search.least[block] = least
    return added


@inline
def _best_continuation(canvas: Canvas, source: Source, search: Search, y: int, x: int, count: int) -> float:
    """The best distance near where the neighbours came from. It lets the search give most blocks up early."""
    best, tried, last = np.inf, 0, -1
    for index in range(min(len(source.offsets), 4 * _HINTS)):
        down, right = source.offsets[index, 0], source.offsets[index, 1]
        row, column = neighbour(canvas, y + down, x + right)
        if row < 0 or canvas.origins[row, column, 0] != canvas.wanted[y, x]:
            continue
        top = (canvas.origins[row, column, 1] - down) // BLOCK_ROWS
        left = (canvas.origins[row, column, 2] - right) // BLOCK_COLUMNS
        if 0 <= top < source.block_at.shape[0] and 0 <= left < source.block_at.shape[1]:
            block = source.block_at[top, left]
            if block >= 0 and block != last and tried < _HINTS:
                _measure(source, search, block, count, best)
                best, tried, last = min(best, search.least[block]), tried + 1, block
    return best


@inline
def _count_use(source: Source, search: Search, at: int) -> None:
    """Rest an overused pixel until the round ends. A flat place matches itself, and would spread for ever.

    A round has as many draws as the window has places, so candidates never run out.
    """
    search.uses[at] += 1
    if search.uses[at] == _MOST_USES:
        source.planes[at] = np.inf
    search.drawn[0] = (search.drawn[0] + 1) % source.round_length
    if search.drawn[0] == 0:
        for each in range(source.plane_size):
            if search.uses[each]:
                search.uses[each] = source.planes[each] = 0


_SEED_TRIES = 256


@inline
def plant_seed(canvas: Canvas, source: Source, y: int, x: int, seed: int) -> int:
    """Step 1: copy a random patch round a pixel that has no known neighbour. Returns the work done."""
    rows, columns = source.seed_reach
    chosen, fewest, work = -1, np.inf, 0
    for attempt in range(_SEED_TRIES):
        bits = hashed(hashed(seed, y, x), attempt, 0)
        block, place = (bits // BLOCK) % len(source.blocks), bits % BLOCK
        missing = 0
        while not is_usable(source, candidate(source, block, place)):
            place, missing = (place + 1) % BLOCK, 1  # a last resort, as it favours some places
        at = candidate(source, block, place)
        for down in range(-rows, rows + 1):
            for right in range(-columns, columns + 1):
                missing += not is_usable(source, at + down * source.stride + right)
        work += (2 * rows + 1) * (2 * columns + 1)
        if missing < fewest:
            chosen, fewest = at, missing
        if fewest == 0:
            break
    copy(canvas, source, y, x, chosen)
    for down in range(-rows, rows + 1):
        for right in range(-columns, columns + 1):
            row, column = neighbour(canvas, y + down, x + right)
            at = chosen + down * source.stride + right
            is_open = row >= 0 and canvas.owners[row, column] == EMPTY
            if is_open and canvas.wanted[row, column] == canvas.wanted[y, x] and is_usable(source, at):
                copy(canvas, source, row, column, at)
    return work
