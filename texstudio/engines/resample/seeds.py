"""The patch from which a picture, or a clump of one source, starts."""

import numpy as np

from texstudio.core.hashing import hashed
from texstudio.core.kernel import inline
from texstudio.engines.resample.blocks import BLOCK
from texstudio.engines.resample.canvas import EMPTY, Canvas, copy, neighbour
from texstudio.engines.resample.sources import Source, candidate, is_usable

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
