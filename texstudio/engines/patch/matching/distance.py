"""The distance between two patches, as vector code.

Matching works on a proxy of four bytes a pixel, held as uint32. A row of an 8 × 8 patch is then 32 bytes.
"""

from functools import reduce
from operator import add

from texstudio.compiling.vectors import INT8, INT16, INT32, INT64, Code, Memory, Value, vector_code

SIDE = 8
HEAVIEST = 31  # four weighted differences then fit in 16 bits


@vector_code(int)
def distance(_: Code, a: Memory, ay: Value, ax: Value, b: Memory, by: Value, bx: Value) -> Value:
    """The sum of squared byte differences between `a[ay:ay + 8, ax:ax + 8]` and the same of `b`."""
    ours, theirs = _row_pairs(a, ay, ax), _row_pairs(b, by, bx)
    differences = [one - other for one, other in zip(ours, theirs, strict=True)]
    return _dot(differences, differences)


@vector_code((int,) * 4)
def weighted_sums(
    _: Code, a: Memory, weights: Memory, ay: Value, ax: Value, b: Memory, by: Value, bx: Value
) -> tuple[Value, ...]:
    """For the differences d = a - b: the sum of w d², then the sum of w d in each colour.

    `weights` lies over `a`, with one byte, of at most `HEAVIEST`, for each of its bytes.
    """
    ours, factors, theirs = _row_pairs(a, ay, ax), _row_pairs(weights, ay, ax), _row_pairs(b, by, bx)
    differences = [one - other for one, other in zip(ours, theirs, strict=True)]
    weighted = [one * other for one, other in zip(differences, factors, strict=True)]
    sums = reduce(add, weighted).to(INT32)
    while (lanes := len(sums)) > 4:
        sums = sums.pick(range(lanes // 2)) + sums.pick(range(lanes // 2, lanes))
    colours = [sums[lane].to(INT64) for lane in range(3)]
    return _dot(differences, weighted), *colours


def _row_pairs(array: Memory, y: Value, x: Value) -> list[Value]:
    """Load a patch as four vectors of 64 16-bit lanes, two rows in each."""
    rows = [array.load((y + down, x), SIDE).view(INT8) for down in range(SIDE)]
    pairs = [rows[down].pick(range(2 * len(rows[0])), rows[down + 1]) for down in range(0, SIDE, 2)]
    return [pair.to(INT16, signed=False) for pair in pairs]


def _dot(left: list[Value], right: list[Value]) -> Value:
    """The sum of products of 16-bit lanes, in the shape that LLVM knows as multiply-and-add-pairs."""
    products = (one.to(INT32) * other.to(INT32) for one, other in zip(left, right, strict=True))
    pairs = (each.pick(range(0, len(each), 2)) + each.pick(range(1, len(each), 2)) for each in products)
    return reduce(add, pairs).sum().to(INT64)
