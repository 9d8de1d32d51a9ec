"""Vector code, for the inner loops that the compiler cannot vectorise by itself.

A function marked `@vector_code` runs when a kernel that calls it is compiled. Its arithmetic emits
portable LLVM instructions, which become AVX, SSE or NEON, and its Python loops are thereby unrolled.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partialmethod, wraps
from typing import Any

from llvmlite import ir

from texstudio.compiling.loading import Deferred, numba

FLOAT32 = ir.FloatType()
INT8, INT16, INT32, INT64 = (ir.IntType(bits) for bits in (8, 16, 32, 64))


def vector_code(returns: Any = None, fuse: bool = False) -> Callable[[Callable[..., Any]], Any]:
    """Let kernels call the function, leaving out its first argument, which is a `Code`.

    It gets each array as a `Memory`, and each number as a `Value` of int64 or float32. It `returns` None, an
    int, a float, a bool or a tuple of those. With `fuse`, a product and a sum may become one instruction,
    which rounds once.
    """
    return lambda function: Deferred(function, lambda: _intrinsic(function, _type_of(returns), fuse))


def _type_of(kind: Any) -> Any:
    types = numba().types
    if isinstance(kind, tuple):
        return types.Tuple([_type_of(each) for each in kind])
    return {None: types.void, int: types.int64, float: types.float32, bool: types.boolean}[kind]


def _intrinsic(function: Callable[..., Any], returns: Any, fuse: bool) -> Any:
    types = numba().types
    numbers = {types.Integer: types.int64, types.IntegerLiteral: types.int64, types.Float: types.float32}

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        code = Code(context, builder, ("contract",) if fuse else ())
        result = function(code, *map(code.argument, signature.args, arguments))
        if isinstance(result, tuple):
            return context.make_tuple(builder, returns, [each.ir for each in result])
        return context.get_dummy_value() if result is None else result.ir

    def typed(_: Any, *kinds: Any) -> Any:
        return returns(*(numbers.get(type(kind), kind) for kind in kinds)), generate

    return numba().extending.intrinsic(wraps(function)(typed))


def _cgutils() -> Any:
    return numba().core.cgutils


@dataclass
class Code:
    """The function that is being written."""

    context: Any
    builder: Any
    float_flags: tuple[str, ...]

    def argument(self, kind: Any, given: Any) -> Any:
        types = numba().types
        if isinstance(kind, types.Tuple | types.UniTuple):
            return tuple(map(self.argument, kind.types, _cgutils().unpack_tuple(self.builder, given)))
        return Memory(self, kind, given) if isinstance(kind, types.Array) else Value(self, given)

    def emit(self, instruction: str, *operands: Any, **options: Any) -> "Value":
        plain = (each.ir if isinstance(each, Value) else each for each in operands)
        return Value(self, getattr(self.builder, instruction)(*plain, **options))

    def value(self, number: "Value | float", kind: Any = INT64) -> "Value":
        """`number` as this type. For a vector type, a single number goes into every lane."""
        if not isinstance(number, Value):
            return Value(self, kind([number] * kind.count if isinstance(kind, ir.VectorType) else number))
        if number.ir.type == kind:
            return number
        return self.emit("insert_element", kind(None), number, INT32(0)).pick([0] * kind.count)

    def floats(self, number: "Value | float", lanes: int) -> "Value":
        return self.value(number, ir.VectorType(FLOAT32, lanes))

    @contextmanager
    def loop(self, start: "Value | int", stop: "Value", step: int = 1) -> Iterator["Value"]:
        """A loop at run time, which gives its index. Only a `Variable` carries a value round it."""
        first = self.value(start).ir
        with _cgutils().for_range_slice(self.builder, first, stop.ir, INT64(step)) as (index, _):
            yield Value(self, index)

    @contextmanager
    def block(self) -> Iterator[Callable[["Value"], None]]:
        """Gives a function that skips the rest of the block if its condition holds."""
        end = self.builder.append_basic_block("end")

        def leave_if(condition: Value) -> None:
            with self.builder.if_then(condition.ir):
                self.builder.branch(end)

        yield leave_if
        self.builder.branch(end)
        self.builder.position_at_end(end)


@dataclass
class Value:
    """A number or a vector of numbers. An operator's right side may be one number, for all lanes."""

    code: Code
    ir: Any

    def _arithmetic(self, name: str, other: "Value | float") -> "Value":
        kind = self.ir.type
        if getattr(kind, "element", kind) == FLOAT32:
            return self.code.emit(f"f{name}", self, self.code.value(other, kind), flags=self.code.float_flags)
        return self.code.emit(name, self, self.code.value(other, kind))

    def _compare(self, how: str, other: "Value | float") -> "Value":
        return self.code.emit("fcmp_ordered", how, self, self.code.value(other, self.ir.type))

    __add__ = partialmethod(_arithmetic, "add")
    __sub__ = partialmethod(_arithmetic, "sub")
    __mul__ = partialmethod(_arithmetic, "mul")
    __truediv__ = partialmethod(_arithmetic, "div")  # of floats
    __or__ = partialmethod(_arithmetic, "or_")
    __lshift__ = partialmethod(_arithmetic, "shl")
    __lt__ = partialmethod(_compare, "<")
    __le__ = partialmethod(_compare, "<=")
    __gt__ = partialmethod(_compare, ">")
    equals = partialmethod(_compare, "==")

    def __invert__(self) -> "Value":
        return self.code.emit("not_", self)

    def __len__(self) -> int:
        return self.ir.type.count

    def __getitem__(self, lane: int) -> "Value":
        return self.code.emit("extract_element", self, INT32(lane))

    def times_rounded(self, other: "Value") -> "Value":
        """A product that is never fused with a later sum, so that it has one value wherever it is used."""
        return self.code.emit("fmul", self, self.code.value(other, self.ir.type))

    def at_most(self, other: "Value | float") -> "Value":
        return self.where(self < other, other)

    def at_least(self, other: "Value | float") -> "Value":
        return self.where(self > other, other)

    def where(self, condition: "Value", otherwise: "Value | float") -> "Value":
        return self.code.emit("select", condition, self, self.code.value(otherwise, self.ir.type))

    def any(self) -> "Value":
        """Whether a comparison holds in some lane."""
        bits = ir.IntType(len(self))
        return self.code.emit("icmp_unsigned", "!=", self.code.emit("bitcast", self, bits), bits(0))

    def sum(self) -> "Value":
        """Of all lanes, which are integers."""
        kind = ir.FunctionType(self.ir.type.element, [self.ir.type])
        name = f"llvm.vector.reduce.add.v{len(self)}{kind.return_type}"
        return self.code.emit(
            "call", _cgutils().get_or_insert_function(self.code.builder.module, kind, name), [self.ir]
        )

    def pick(self, lanes: range | list[int], then: "Value | None" = None) -> "Value":
        """These lanes. Those of `then` are numbered after this vector's."""
        chosen = ir.VectorType(INT32, len(lanes))(list(lanes))
        return self.code.emit("shuffle_vector", self, self if then is None else then, chosen)

    def to(self, element: Any, signed: bool = True) -> "Value":
        """Integers as wider ones, or as floats."""
        kind = ir.VectorType(element, len(self)) if isinstance(self.ir.type, ir.VectorType) else element
        return self.code.emit("sitofp" if element == FLOAT32 else "sext" if signed else "zext", self, kind)

    def view(self, element: Any) -> "Value":
        """The same bits as a vector of another type."""
        size = self.code.context.get_abi_sizeof
        return self.code.emit("bitcast", self, ir.VectorType(element, size(self.ir.type) // size(element)))


class Variable:
    """A value that is carried round a loop."""

    def __init__(self, start: Value) -> None:
        self._code, self._slot = start.code, _cgutils().alloca_once_value(start.code.builder, start.ir)

    @property
    def value(self) -> Value:
        return self._code.emit("load", self._slot)

    @value.setter
    def value(self, value: Value) -> None:
        self._code.emit("store", value, self._slot)


Place = Value | int | tuple[Value, ...]


class Memory:
    """An array. A place is one index for each axis, or else one into all of a contiguous array.

    With NUMBA_BOUNDSCHECK=1, reaching outside it with any lane raises IndexError.
    """

    def __init__(self, code: Code, kind: Any, given: Any) -> None:
        self._code, self._kind = code, kind
        self._array = code.context.make_array(kind)(code.context, code.builder, given)
        self.shape = [Value(code, side) for side in _cgutils().unpack_tuple(code.builder, self._array.shape)]
        self.size = Value(code, self._array.nitems)

    def __getitem__(self, at: Place) -> Value:
        return self._code.emit("load", self._pointer(at, 1))

    def load(self, at: Place, lanes: int) -> Value:
        return self._code.emit("load", self._vector_pointer(at, lanes), align=self._kind.dtype.bitwidth // 8)

    def store(self, at: Place, vector: Value) -> None:
        pointer = self._vector_pointer(at, len(vector))
        self._code.emit("store", vector, pointer, align=self._kind.dtype.bitwidth // 8)

    def _vector_pointer(self, at: Place, lanes: int) -> Value:
        kind = ir.VectorType(self._code.context.get_data_type(self._kind.dtype), lanes)
        return self._code.emit("bitcast", self._pointer(at, lanes), kind.as_pointer())

    def _pointer(self, at: Place, lanes: int) -> Any:
        context, builder = self._code.context, self._code.builder
        place, sides = (at, self.shape) if isinstance(at, tuple) else ((self._code.value(at),), [self.size])
        if context.enable_boundscheck:
            for index, side in [*zip(place, sides, strict=True), (place[-1] + (lanes - 1), sides[-1])]:
                _cgutils().do_boundscheck(context, builder, index.ir, side.ir)
        if isinstance(at, tuple):
            return _cgutils().get_item_pointer(
                context, builder, self._kind, self._array, [each.ir for each in at]
            )
        if self._kind.layout != "C":
            raise TypeError(f"{self._kind} cannot be read as flat; give a contiguous array.")
        return builder.gep(self._array.data, [place[0].ir])
