"""Weighted squared differences for a block of candidates at once, in vector registers.

Numba would keep a block's sums in memory, so this one loop is written as vector code.
"""

from functools import reduce
from operator import or_

from texstudio.compiling.vectors import Code, Memory, Value, Variable, vector_code

# Neighbouring candidates match about equally well, so a squat block is given up sooner than a long one.
BLOCK_ROWS, BLOCK_COLUMNS = 4, 16
BLOCK = BLOCK_ROWS * BLOCK_COLUMNS
TERMS_PER_CHECK = 8


@vector_code(int, fuse=True)
def block_distances(
    code: Code,
    planes: Memory,
    at: Value,
    stride: Value,
    terms: tuple[Memory, ...],
    count: Value,
    limit: Value,
    sums: Memory,
    block: Value,
) -> Value:
    """Set `sums[block]` to `planes[p] + Σ weight · (planes[p + step] − value)²` for each p of the block.

    The block starts at `planes[at]`. `terms` is the arrays (steps, values, weights), of which `count`
    are used, a multiple of `TERMS_PER_CHECK`. Returns how many were added before every sum passed
    `limit`, or -1 if one never did. Only then are the sums stored.
    """
    starts = [at + stride * down for down in range(BLOCK_ROWS)]
    totals = [Variable(planes.load(start, BLOCK_COLUMNS)) for start in starts]
    added = Variable(code.value(-1))
    with code.block() as leave_if:
        with code.loop(0, count, TERMS_PER_CHECK) as first:
            for further in range(TERMS_PER_CHECK):
                step, value, weight = (each[first + further] for each in terms)
                for start, total in zip(starts, totals, strict=True):
                    difference = planes.load(start + step, BLOCK_COLUMNS) - value
                    total.value += difference.times_rounded(weight) * difference
            beaten = ~reduce(or_, (total.value <= limit for total in totals)).any()
            added.value = (first + TERMS_PER_CHECK).where(beaten, -1)
            leave_if(beaten)
        for down, total in enumerate(totals):
            sums.store(block * BLOCK + down * BLOCK_COLUMNS, total.value)
    return added.value
