"""The inner loops of the densities, in vector instructions.

The compiler cannot vectorise an exponential or a sum of floats by itself. Here each lane keeps its own
sum, so the order of the additions is fixed. All arrays are contiguous float32, read as flat, unless said.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from texstudio.structure.lanes import FLOATS, LANES, Lanes, Memory, Total, int64, repeated

REACH = 7.0  # a leaf is left out if all its kernels are this many halvings below each query's largest
ROW = 256  # the length of the rows that `sum_rows` adds

# `add_kernels` keeps these rows twice: for the parents alone, and then for the pixel with its parents.
WEIGHT, FIRST_MOMENT, SECOND_MOMENT, NEAREST, SHIFT = range(5)
PARENTS, JOINT = 0, 5


def _add_kernels(
    typing: Any, sums: Any, queries: Any, own: Any, samples: Any, start: Any, stop: Any, scale: Any
) -> Any:
    """Add the kernels of `samples[start:stop]` to the `sums` (10, LANES) of the `queries` (width, LANES).

    A kernel is 2 ** -(u - SHIFT), where u is `scale` times the squared distance. NEAREST is the least u,
    and the moments are those of u - SHIFT. Each lane leaves out the sample whose index is its `own`.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        sums, queries, own, samples = (
            Memory(context, builder, signature.args[at], arguments[at]) for at in range(4)
        )
        start, stop, scale = arguments[4], arguments[5], repeated(builder, arguments[6])
        width = builder.extract_value(samples.array.shape, 1)
        totals = [Total(sums.load(int64(row * LANES))) for row in range(2 * JOINT)]
        owners, pixels = own.load(int64(0)), queries.load(int64(0))
        with cgutils.for_range(builder, stop, start=start) as sample:
            row = builder.mul(sample.index, width)
            number = repeated(builder, builder.sitofp(sample.index, ir.FloatType()))
            is_own = builder.fcmp_ordered("==", owners.value, number.value)
            squared = Total(Lanes(builder, builder.select(is_own, owners.like(1e25), owners.like(0.0))))
            with cgutils.for_range(builder, width, start=int64(1)) as parent:
                step = queries.load(builder.mul(parent.index, int64(LANES))) - samples.repeated(
                    builder.add(row, parent.index)
                )
                squared.set(step * step + squared.get())
            step = pixels - samples.repeated(row)
            for part, distance in ((PARENTS, squared.get()), (JOINT, step * step + squared.get())):
                weight, first, second, nearest, shift = totals[part : part + JOINT]
                u = distance.times_rounded(scale)
                nearest.set(u.at_most(nearest.get()))
                u = (u - shift.get()).at_most(100.0)
                term = u.halvings()
                weight.set(weight.get() + term)
                first.set(first.get() + term * u)
                second.set(second.get() + term * u * u)
        for row, total in enumerate(totals):
            sums.store(int64(row * LANES), total.get())
        return context.get_dummy_value()

    return types.void(sums, queries, own, samples, types.int64, types.int64, types.float32), generate


def _box_matters(typing: Any, sums: Any, queries: Any, low: Any, high: Any, leaf: Any, scale: Any) -> Any:
    """Whether a sample in the box of this leaf could be within REACH of any lane's NEAREST."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        sums, queries, low, high = (
            Memory(context, builder, signature.args[at], arguments[at]) for at in range(4)
        )
        leaf, scale = arguments[4], repeated(builder, arguments[5])
        width, leaves = cgutils.unpack_tuple(builder, low.array.shape)

        def squared_gap(column: Any) -> Lanes:
            at, greys = (
                builder.add(builder.mul(column, leaves), leaf),
                queries.load(builder.mul(column, int64(LANES))),
            )
            gap = greys - greys.at_least(low.repeated(at)).at_most(high.repeated(at))
            return gap * gap

        def in_reach(part: int, squared: Lanes) -> Any:
            # The factor allows for rounding, which exceeds REACH where the distances are huge.
            return (squared * scale * 0.99999 - sums.load(int64((part + NEAREST) * LANES))).any_below(REACH)

        squared = Total(Lanes(builder, ir.Constant(FLOATS, None)))
        with cgutils.for_range(builder, width, start=int64(1)) as parent:
            squared.set(squared.get() + squared_gap(parent.index))
        return builder.or_(
            in_reach(PARENTS, squared.get()), in_reach(JOINT, squared.get() + squared_gap(int64(0)))
        )

    return types.boolean(sums, queries, low, high, types.int64, types.float32), generate


def _sum_rows(typing: Any, out: Any, table: Any, starts: Any, weights: Any) -> Any:
    """Set `out[:ROW]` to the sum over i of `weights[i] * table[starts[i]:][:ROW]`. `starts` is int64."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        out, table, starts, weights = (
            Memory(context, builder, *each) for each in zip(signature.args, arguments, strict=True)
        )
        for chunk in range(0, ROW, 8 * LANES):  # as many sums as fit in registers
            zero = Lanes(builder, ir.Constant(FLOATS, None))
            totals = {at: Total(zero) for at in range(chunk, chunk + 8 * LANES, LANES)}
            with cgutils.for_range(builder, starts.array.nitems) as loop:
                start, weight = starts.item(loop.index), weights.repeated(loop.index)
                for at, total in totals.items():
                    total.set(table.load(builder.add(start, int64(at))) * weight + total.get())
            for at, total in totals.items():
                out.store(int64(at), total.get())
        return context.get_dummy_value()

    return types.void(out, table, starts, weights), generate


add_kernels: Any = intrinsic(_add_kernels)
box_matters: Any = intrinsic(_box_matters)
sum_rows: Any = intrinsic(_sum_rows)
