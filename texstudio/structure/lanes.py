"""Vectors of floats for numba's intrinsics, so that the loops in simd.py read as formulas."""

from dataclasses import dataclass
from typing import Any

from llvmlite import ir
from numba.core import cgutils

LANES = 16

FLOATS, _INTEGERS = (ir.VectorType(kind, LANES) for kind in (ir.FloatType(), ir.IntType(32)))
_FUSE = ("contract",)


@dataclass
class Lanes:
    """A vector of floats, whose operators emit instructions."""

    builder: Any
    value: Any

    def like(self, other: Any) -> Any:
        return other.value if isinstance(other, Lanes) else ir.Constant(FLOATS, [other] * LANES)

    def __add__(self, other: Any) -> "Lanes":
        return Lanes(self.builder, self.builder.fadd(self.value, self.like(other), flags=_FUSE))

    def __sub__(self, other: Any) -> "Lanes":
        return Lanes(self.builder, self.builder.fsub(self.value, self.like(other), flags=_FUSE))

    def __mul__(self, other: Any) -> "Lanes":
        return Lanes(self.builder, self.builder.fmul(self.value, self.like(other), flags=_FUSE))

    def times_rounded(self, other: Any) -> "Lanes":
        """A product that is never fused with a later sum, so that it has one value wherever it is used."""
        return Lanes(self.builder, self.builder.fmul(self.value, self.like(other)))

    def at_most(self, other: Any) -> "Lanes":
        less = self.builder.fcmp_ordered("<", self.value, self.like(other))
        return Lanes(self.builder, self.builder.select(less, self.value, self.like(other)))

    def at_least(self, other: Any) -> "Lanes":
        more = self.builder.fcmp_ordered(">", self.value, self.like(other))
        return Lanes(self.builder, self.builder.select(more, self.value, self.like(other)))

    def any_below(self, other: Any) -> Any:
        less = self.builder.fcmp_ordered("<", self.value, self.like(other))
        bits = self.builder.bitcast(less, ir.IntType(LANES))
        return self.builder.icmp_unsigned("!=", bits, bits.type(0))

    def halvings(self) -> "Lanes":
        """2 to the power of minus this, to 1 part in 10,000. This must be from 0 to 120."""
        builder, rounder = self.builder, 1.5 * 2**23  # adding it leaves the whole part in the lowest bits
        whole = self + rounder
        rest = self - (whole - rounder)
        power = ((rest * -0.05517162 + 0.24261112) * rest - 0.69326099) * rest + 0.99992807
        exponent = builder.shl(builder.bitcast(whole.value, _INTEGERS), ir.Constant(_INTEGERS, [23] * LANES))
        bits = builder.sub(builder.bitcast(power.value, _INTEGERS), exponent)
        return Lanes(builder, builder.bitcast(bits, FLOATS))


class Memory:
    """An array argument, addressed in floats."""

    def __init__(self, context: Any, builder: Any, kind: Any, argument: Any) -> None:
        self.builder, self.array = builder, context.make_array(kind)(context, builder, argument)

    def item(self, at: Any) -> Any:
        return self.builder.load(self.builder.gep(self.array.data, [at]))

    def repeated(self, at: Any) -> Lanes:
        return repeated(self.builder, self.item(at))

    def load(self, at: Any) -> Lanes:
        return Lanes(self.builder, self.builder.load(self._pointer(at), align=4))

    def store(self, at: Any, lanes: Lanes) -> None:
        self.builder.store(lanes.value, self._pointer(at), align=4)

    def _pointer(self, at: Any) -> Any:
        return self.builder.bitcast(self.builder.gep(self.array.data, [at]), FLOATS.as_pointer())


class Total:
    """A vector that is carried round a loop."""

    def __init__(self, start: Lanes) -> None:
        self.builder, self.slot = start.builder, cgutils.alloca_once_value(start.builder, start.value)

    def get(self) -> Lanes:
        return Lanes(self.builder, self.builder.load(self.slot))

    def set(self, lanes: Lanes) -> None:
        self.builder.store(lanes.value, self.slot)


def int64(number: int) -> Any:
    return ir.IntType(64)(number)


def repeated(builder: Any, number: Any) -> Lanes:
    one = builder.insert_element(ir.Constant(FLOATS, None), number, ir.IntType(32)(0))
    return Lanes(builder, builder.shuffle_vector(one, one, ir.Constant(_INTEGERS, None)))
