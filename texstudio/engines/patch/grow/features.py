"""Eight bytes for each pixel of a source, and what it costs to put two pixels side by side.

Seven bytes are compared. The last says how exposed a joint would be there: least in a gap or on an edge.
"""

from typing import NamedTuple

import numpy as np

from texstudio.compiling.kernel import inline
from texstudio.compiling.vectors import INT8, INT32, INT64, Code, Value, vector_code
from texstudio.core.placements import folded

RIM = 2  # pixels along a source's edge that pieces avoid, since a crop or a scan often has a stray line there
_LENGTH = np.float32(250)  # what even a perfect joint costs, so that it is short and seeks the gaps


class Features(NamedTuple):
    plane: np.ndarray  # uint64
    wraps: tuple[bool, bool]


@vector_code(int)
def _squared_distance(_: Code, one: Value, other: Value) -> Value:
    difference = one.view(INT8).to(INT32, signed=False) - other.view(INT8).to(INT32, signed=False)
    return (difference * difference).sum().to(INT64)


@inline
def mismatch(one: np.uint64, other: np.uint64) -> np.float32:
    compared = np.uint64(2**56 - 1)
    return np.float32(_squared_distance(one & compared, other & compared))


@inline
def joint_cost(one: np.uint64, other: np.uint64) -> np.float32:
    exposure = np.float32(max(one, other) >> np.uint64(56)) * np.float32(1 / 255)
    return (mismatch(one, other) + _LENGTH) * exposure


@inline
def feature_at(features: Features, row: int, column: int) -> np.uint64:
    plane, wraps = features
    return plane[
        np.uint64(folded(row, plane.shape[0], wraps[0])), np.uint64(folded(column, plane.shape[1], wraps[1]))
    ]
