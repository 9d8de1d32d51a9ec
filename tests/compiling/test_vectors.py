import re
from pathlib import Path

import numba
import numpy as np
import pytest

import texstudio
from texstudio.compiling.kernel import inline
from texstudio.compiling.vectors import INT64, Variable, vector_code


@vector_code()
def copy_eight(code, source, start, target, at):
    target.store(at, source.load(start, 8))


@vector_code(int)
def sum_of_four(code, array, row, column):
    return array.load((row, column), 4).sum().to(INT64)


@vector_code(float)
def total_before_a_negative(code, array, stop):
    total = Variable(code.floats(0, 4))
    with code.block() as leave_if, code.loop(0, stop) as index:
        leave_if(array[index] < 0)
        total.value += array[index]
    return total.value[3]


@pytest.fixture
def checked(monkeypatch):
    """Compiles as with NUMBA_BOUNDSCHECK=1."""
    monkeypatch.setattr(numba.config, "BOUNDSCHECK", 1)
    return numba.njit


def test_a_load_or_store_with_any_lane_outside_the_array_raises(checked):
    inlined = inline(lambda source, start, target, at: copy_eight(source, start, target, at))
    copy = checked(lambda source, start, target, at: inlined(source, start, target, at))
    source, target = np.arange(12, dtype=np.float32).reshape(3, 4), np.zeros(10, np.float32)
    for start, at in (5, 0), (-1, 0), (0, 3), (0, -1):
        with pytest.raises(IndexError):
            copy(source, start, target, at)
    assert not target.any()
    copy(source, 4, target, 2)
    assert target.tolist() == [0, 0, *range(4, 12)]


def test_a_place_with_two_indices_is_checked_on_each_axis(checked):
    total = checked(lambda array, row, column: sum_of_four(array, row, column))
    array = np.arange(18, dtype=np.int32).reshape(3, 6)
    assert total(array, 2, 2) == array[2, 2:].sum()
    for place in (0, 3), (1, -1), (3, 0), (-1, 0):
        with pytest.raises(IndexError):
            total(array, *place)


def test_a_loop_can_be_left_and_its_single_loads_are_checked(checked):
    total = checked(lambda array, stop: total_before_a_negative(array, stop))
    assert total(np.float32([1, 2, -1, 8]), 9) == 3
    with pytest.raises(IndexError):
        total(np.float32([1, 2, 4, 8]), 5)
    with pytest.raises(TypeError, match="contiguous"):
        total(np.float32([1, 2, 4, 8])[::2], 2)


def test_no_other_file_writes_instructions_that_would_escape_the_checks():
    files = Path(texstudio.__file__).parent.rglob("*.py")
    raw = [file.name for file in files if re.search(rb"llvmlite(?!\.binding)|\.intrinsic", file.read_bytes())]
    assert raw == ["vectors.py"]  # llvmlite's binding writes no instructions
