"""The weighted squared distance between two neighbourhoods, in vector instructions.

A neighbourhood's rows are too short for the compiler to vectorise by itself, so they are cut into
strips of `LANES` pixels, whose spare lanes weigh nothing.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

LANES = 8


def _strip_distance(typing: Any, planes: Any, pixel: Any, strips: Any, values: Any, weights: Any) -> Any:
    """The sum over i and lane of `weights[i, lane] * (values[i, lane] - planes[pixel + strips[i] + lane])²`.

    All arrays are contiguous and read as flat; `strips` is int64 and the others are float32.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        planes, strips, values, weights = (
            context.make_array(signature.args[at])(context, builder, arguments[at]) for at in (0, 2, 3, 4)
        )
        vector = ir.VectorType(ir.FloatType(), LANES)

        def load(array: Any, at: Any) -> Any:
            return builder.load(builder.bitcast(builder.gep(array.data, [at]), vector.as_pointer()), align=4)

        total = cgutils.alloca_once_value(builder, ir.Constant(vector, None))
        with cgutils.for_range(builder, strips.nitems) as loop:
            here = builder.mul(loop.index, loop.index.type(LANES))
            there = builder.add(arguments[1], builder.load(builder.gep(strips.data, [loop.index])))
            difference = builder.fsub(load(values, here), load(planes, there))
            term = builder.fmul(builder.fmul(difference, difference), load(weights, here))
            builder.store(builder.fadd(builder.load(total), term), total)
        sums = builder.load(total)
        lanes = [builder.extract_element(sums, ir.IntType(32)(lane)) for lane in range(LANES)]
        while len(lanes) > 1:
            lanes = [builder.fadd(a, b) for a, b in zip(lanes[::2], lanes[1::2], strict=True)]
        return lanes[0]

    return types.float32(planes, types.int64, strips, values, weights), generate


strip_distance: Any = intrinsic(_strip_distance)
