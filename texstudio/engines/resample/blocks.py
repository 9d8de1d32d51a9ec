"""Weighted squared differences for a block of candidates at once, in vector registers.

Numba would keep a block's sums in memory, so this one loop is written as LLVM vector code.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

# Neighbouring candidates match about equally well, so a squat block is given up sooner than a long one.
BLOCK_ROWS, BLOCK_COLUMNS = 4, 16
BLOCK = BLOCK_ROWS * BLOCK_COLUMNS
TERMS_PER_CHECK = 8


@intrinsic
def block_distances(
    typing: Any,
    planes: Any,
    at: Any,
    stride: Any,
    terms: Any,
    count: Any,
    limit: Any,
    sums: Any,
    block: Any,
) -> Any:
    """Set `sums[block]` to `planes[p] + Σ weight · (planes[p + step] − value)²` for each p of the block.

    The block starts at `planes[at]`. `terms` is the arrays (steps, values, weights), of which `count`
    are used, a multiple of `TERMS_PER_CHECK`. Returns how many were added before every sum passed
    `limit`, or -1 if one never did. Only then are the sums stored.
    """
    number = types.int64
    signature = number(planes, number, number, terms, number, types.float32, sums, number)

    def generate(context: Any, code: Any, signature: Any, arguments: Any) -> Any:
        pixels, at, stride, lists, count, limit, output, block = arguments
        row, index = ir.VectorType(ir.FloatType(), BLOCK_COLUMNS), ir.IntType(64)

        def data(kind: Any, array: Any) -> Any:
            return context.make_array(kind)(context, code, array).data

        def row_at(start: Any, step: Any) -> Any:
            return code.bitcast(code.gep(start, [step]), row.as_pointer())

        def spread(value: Any) -> Any:
            first = code.insert_element(row(ir.Undefined), value, ir.IntType(32)(0))
            return code.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), BLOCK_COLUMNS)(None))

        steps, values, weights = map(data, terms, cgutils.unpack_tuple(code, lists))
        corner = code.gep(data(planes, pixels), [at])
        starts = [code.gep(corner, [code.mul(stride, index(down))]) for down in range(BLOCK_ROWS)]
        totals = [cgutils.alloca_once_value(code, code.load(row_at(s, index(0)), align=4)) for s in starts]
        added, done = cgutils.alloca_once_value(code, index(-1)), code.append_basic_block("done")

        with cgutils.for_range_slice(code, index(0), count, index(TERMS_PER_CHECK)) as (first, _):
            for further in range(TERMS_PER_CHECK):
                term = code.add(first, index(further))
                step, value, weight = (code.load(code.gep(each, [term])) for each in (steps, values, weights))
                for start, total in zip(starts, totals, strict=True):
                    difference = code.fsub(code.load(row_at(start, step), align=4), spread(value))
                    square = code.fmul(code.fmul(difference, spread(weight)), difference, flags=["contract"])
                    code.store(code.fadd(code.load(total), square, flags=["contract"]), total)
            alive = ir.IntType(BLOCK_COLUMNS)(0)
            for total in totals:
                within = code.fcmp_ordered("<=", code.load(total), spread(limit))
                alive = code.or_(alive, code.bitcast(within, alive.type))
            with code.if_then(code.icmp_unsigned("==", alive, alive.type(0))):
                code.store(code.add(first, index(TERMS_PER_CHECK)), added)
                code.branch(done)

        stored = code.gep(data(sums, output), [code.mul(block, index(BLOCK))])
        for down, total in enumerate(totals):
            code.store(code.load(total), row_at(stored, index(down * BLOCK_COLUMNS)), align=4)
        code.branch(done)
        code.position_at_end(done)
        return code.load(added)

    return signature, generate
