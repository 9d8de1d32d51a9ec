"""The distance between two patches, as vector code.

Matching works on a proxy of four bytes a pixel, held as uint32. A row of an 8 × 8 patch is then 32
bytes. The distance is written in portable LLVM vector IR, which becomes AVX, SSE or NEON.
"""

from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

SIDE = 8
HEAVIEST = 31  # four weighted differences then fit in 16 bits
FAR = 2**40  # more than any distance

_I8, _I16, _I32, _I64 = (ir.IntType(bits) for bits in (8, 16, 32, 64))
_ROW_BYTES = 4 * SIDE


def _distance(_: Any, a: Any, ay: Any, ax: Any, b: Any, by: Any, bx: Any) -> Any:
    """The sum of squared byte differences between `a[ay:ay + 8, ax:ax + 8]` and the same of `b`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        ours = _row_pairs(context, builder, signature.args[0], *values[:3])
        theirs = _row_pairs(context, builder, signature.args[3], *values[3:])
        differences = [builder.sub(one, other) for one, other in zip(ours, theirs, strict=True)]
        return _dot(builder, differences, differences)

    return types.int64(a, types.intp, types.intp, b, types.intp, types.intp), generate


distance: Callable[[np.ndarray, int, int, np.ndarray, int, int], int] = intrinsic(_distance)  # type: ignore[assignment]


def _weighted_sums(_: Any, a: Any, weights: Any, ay: Any, ax: Any, b: Any, by: Any, bx: Any) -> Any:
    """For the differences d = a - b: the sum of w d², then the sum of w d in each colour.

    `weights` lies over `a`, with one byte, of at most `HEAVIEST`, for each of its bytes.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        ours = _row_pairs(context, builder, signature.args[0], values[0], *values[2:4])
        factors = _row_pairs(context, builder, signature.args[1], *values[1:4])
        theirs = _row_pairs(context, builder, signature.args[4], *values[4:])
        differences = [builder.sub(one, other) for one, other in zip(ours, theirs, strict=True)]
        weighted = [builder.mul(one, other) for one, other in zip(differences, factors, strict=True)]
        sums = builder.sext(reduce(builder.add, weighted), ir.VectorType(_I32, 2 * _ROW_BYTES))
        while (lanes := sums.type.count) > 4:
            halves = range(lanes // 2), range(lanes // 2, lanes)
            sums = builder.add(*(_lanes(builder, sums, sums, half) for half in halves))
        colours = [builder.sext(builder.extract_element(sums, _I32(lane)), _I64) for lane in range(3)]
        return context.make_tuple(
            builder, signature.return_type, [_dot(builder, differences, weighted), *colours]
        )

    return types.UniTuple(types.int64, 4)(
        a, weights, types.intp, types.intp, b, types.intp, types.intp
    ), generate


weighted_sums: Any = intrinsic(_weighted_sums)


def _row_pairs(context: Any, builder: Any, array_type: Any, array: Any, y: Any, x: Any) -> list[Any]:
    """Load a patch as four vectors of 64 16-bit lanes, two rows in each."""
    array = context.make_array(array_type)(context, builder, array)

    def pointer(down: int, right: int) -> Any:
        place = [builder.add(y, y.type(down)), builder.add(x, x.type(right))]
        checked = context.enable_boundscheck
        return cgutils.get_item_pointer(context, builder, array_type, array, place, boundscheck=checked)

    pointer(SIDE - 1, SIDE - 1)  # only for its bounds check, where those are on
    row_type = ir.VectorType(_I8, _ROW_BYTES).as_pointer()
    rows = [builder.load(builder.bitcast(pointer(down, 0), row_type), align=4) for down in range(SIDE)]
    pairs = [_lanes(builder, rows[down], rows[down + 1], range(2 * _ROW_BYTES)) for down in range(0, SIDE, 2)]
    return [builder.zext(pair, ir.VectorType(_I16, 2 * _ROW_BYTES)) for pair in pairs]


def _dot(builder: Any, left: list[Any], right: list[Any]) -> Any:
    """The sum of products of 16-bit lanes, in the shape that LLVM knows as multiply-and-add-pairs."""
    lanes = left[0].type.count
    wide = ir.VectorType(_I32, lanes)
    total = None
    for one, other in zip(left, right, strict=True):
        products = builder.mul(builder.sext(one, wide), builder.sext(other, wide))
        even, odd = (_lanes(builder, products, products, range(first, lanes, 2)) for first in (0, 1))
        total = builder.add(even, odd) if total is None else builder.add(total, builder.add(even, odd))
    assert total is not None
    name = f"llvm.vector.reduce.add.v{lanes // 2}i32"
    add_lanes = cgutils.get_or_insert_function(builder.module, ir.FunctionType(_I32, [total.type]), name)
    return builder.sext(builder.call(add_lanes, [total]), _I64)


def _lanes(builder: Any, first: Any, second: Any, chosen: range) -> Any:
    return builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(_I32, len(chosen)), list(chosen)))
