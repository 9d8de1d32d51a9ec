"""The two inner loops of the densities, in vector instructions.

The compiler cannot vectorise an exponential or a sum of floats by itself. Here each lane keeps its own
sum, so the order of the additions is fixed. All arrays are contiguous float32, read as flat, unless said.
"""

from dataclasses import dataclass
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

LANES = 16
ROW = 256  # the length of the rows that `sum_rows` adds

# `add_kernels` keeps these rows twice: for the parents alone, and then for the pixel with its parents.
WEIGHT, FIRST_MOMENT, SECOND_MOMENT, NEAREST, SHIFT = range(5)
PARENTS, JOINT = 0, 5

_FLOATS, _INTEGERS = (ir.VectorType(kind, LANES) for kind in (ir.FloatType(), ir.IntType(32)))
_FUSE = ("contract",)


@dataclass
class _Lanes:
    """A vector of floats, whose operators emit instructions."""

    builder: Any
    value: Any

    def like(self, other: Any) -> Any:
        return other.value if isinstance(other, _Lanes) else ir.Constant(_FLOATS, [other] * LANES)

    def __add__(self, other: Any) -> "_Lanes":
        return _Lanes(self.builder, self.builder.fadd(self.value, self.like(other), flags=_FUSE))

    def __sub__(self, other: Any) -> "_Lanes":
        return _Lanes(self.builder, self.builder.fsub(self.value, self.like(other), flags=_FUSE))

    def __mul__(self, other: Any) -> "_Lanes":
        return _Lanes(self.builder, self.builder.fmul(self.value, self.like(other), flags=_FUSE))

    def at_most(self, other: Any) -> "_Lanes":
        less = self.builder.fcmp_ordered("<", self.value, self.like(other))
        return _Lanes(self.builder, self.builder.select(less, self.value, self.like(other)))

    def halvings(self) -> "_Lanes":
        """2 to the power of minus this, to 1 part in 10,000. This must be from 0 to 120."""
        builder, rounder = self.builder, 1.5 * 2**23  # adding it leaves the whole part in the lowest bits
        whole = self + rounder
        rest = self - (whole - rounder)
        power = ((rest * -0.05517162 + 0.24261112) * rest - 0.69326099) * rest + 0.99992807
        exponent = builder.shl(builder.bitcast(whole.value, _INTEGERS), ir.Constant(_INTEGERS, [23] * LANES))
        bits = builder.sub(builder.bitcast(power.value, _INTEGERS), exponent)
        return _Lanes(builder, builder.bitcast(bits, _FLOATS))


class _Memory:
    """An array argument, addressed in floats."""

    def __init__(self, context: Any, builder: Any, kind: Any, argument: Any) -> None:
        self.builder, self.array = builder, context.make_array(kind)(context, builder, argument)

    def item(self, at: Any) -> Any:
        return self.builder.load(self.builder.gep(self.array.data, [at]))

    def repeated(self, at: Any) -> _Lanes:
        return _repeated(self.builder, self.item(at))

    def load(self, at: Any) -> _Lanes:
        return _Lanes(self.builder, self.builder.load(self._pointer(at), align=4))

    def store(self, at: Any, lanes: _Lanes) -> None:
        self.builder.store(lanes.value, self._pointer(at), align=4)

    def _pointer(self, at: Any) -> Any:
        return self.builder.bitcast(self.builder.gep(self.array.data, [at]), _FLOATS.as_pointer())


class _Total:
    """A vector that is carried round a loop."""

    def __init__(self, start: _Lanes) -> None:
        self.builder, self.slot = start.builder, cgutils.alloca_once_value(start.builder, start.value)

    def get(self) -> _Lanes:
        return _Lanes(self.builder, self.builder.load(self.slot))

    def set(self, lanes: _Lanes) -> None:
        self.builder.store(lanes.value, self.slot)


def _index(number: int) -> Any:
    return ir.IntType(64)(number)


def _repeated(builder: Any, number: Any) -> _Lanes:
    one = builder.insert_element(ir.Constant(_FLOATS, None), number, ir.IntType(32)(0))
    return _Lanes(builder, builder.shuffle_vector(one, one, ir.Constant(_INTEGERS, None)))


def _add_kernels(
    typing: Any, sums: Any, queries: Any, own: Any, samples: Any, start: Any, stop: Any, scale: Any
) -> Any:
    """Add the kernels of `samples[start:stop]` to the `sums` (10, LANES) of the `queries` (width, LANES).

    A kernel is 2 ** -(u - SHIFT), where u is `scale` times the squared distance. NEAREST is the least u,
    and the moments are those of u - SHIFT. Each lane leaves out the sample whose index is its `own`.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        sums, queries, own, samples = (
            _Memory(context, builder, signature.args[at], arguments[at]) for at in range(4)
        )
        start, stop, scale = arguments[4], arguments[5], _repeated(builder, arguments[6])
        width = builder.extract_value(samples.array.shape, 1)
        totals = [_Total(sums.load(_index(row * LANES))) for row in range(2 * JOINT)]
        owners, pixels = own.load(_index(0)), queries.load(_index(0))
        with cgutils.for_range(builder, stop, start=start) as sample:
            row = builder.mul(sample.index, width)
            number = _repeated(builder, builder.sitofp(sample.index, ir.FloatType()))
            is_own = builder.fcmp_ordered("==", owners.value, number.value)
            squared = _Total(_Lanes(builder, builder.select(is_own, owners.like(1e25), owners.like(0.0))))
            with cgutils.for_range(builder, width, start=_index(1)) as parent:
                step = queries.load(builder.mul(parent.index, _index(LANES))) - samples.repeated(
                    builder.add(row, parent.index)
                )
                squared.set(step * step + squared.get())
            step = pixels - samples.repeated(row)
            for part, distance in ((PARENTS, squared.get()), (JOINT, step * step + squared.get())):
                weight, first, second, nearest, shift = totals[part : part + JOINT]
                u = distance * scale
                nearest.set(u.at_most(nearest.get()))
                u = (u - shift.get()).at_most(100.0)
                term = u.halvings()
                weight.set(weight.get() + term)
                first.set(first.get() + term * u)
                second.set(second.get() + term * u * u)
        for row, total in enumerate(totals):
            sums.store(_index(row * LANES), total.get())
        return context.get_dummy_value()

    return types.void(sums, queries, own, samples, types.int64, types.int64, types.float32), generate


def _sum_rows(typing: Any, out: Any, table: Any, starts: Any, weights: Any) -> Any:
    """Set `out[:ROW]` to the sum over i of `weights[i] * table[starts[i]:][:ROW]`. `starts` is int64."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        out, table, starts, weights = (
            _Memory(context, builder, *each) for each in zip(signature.args, arguments, strict=True)
        )
        for chunk in range(0, ROW, 8 * LANES):  # as many sums as fit in registers
            zero = _Lanes(builder, ir.Constant(_FLOATS, None))
            totals = {at: _Total(zero) for at in range(chunk, chunk + 8 * LANES, LANES)}
            with cgutils.for_range(builder, starts.array.nitems) as loop:
                start, weight = starts.item(loop.index), weights.repeated(loop.index)
                for at, total in totals.items():
                    total.set(table.load(builder.add(start, _index(at))) * weight + total.get())
            for at, total in totals.items():
                out.store(_index(at), total.get())
        return context.get_dummy_value()

    return types.void(out, table, starts, weights), generate


add_kernels: Any = intrinsic(_add_kernels)
sum_rows: Any = intrinsic(_sum_rows)
