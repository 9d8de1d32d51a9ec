"""Half planes of offsets: the pixels that a scan has visited before the one it is at.

A pixel can be drawn from its parents only if some scan reaches all of them first. It is not enough
that no two parents are opposite: (0, 1), (1, -1) and (-1, 0) would wait for each other in a cycle.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from math import gcd

import numpy as np

Offset = tuple[int, int]  # (down, right)


@dataclass(frozen=True)
class HalfPlane:
    """A scan whose lines follow one another towards `across`, and each run towards `along`."""

    across: Offset
    along: Offset  # at a right angle to `across`

    def __contains__(self, offset: Offset) -> bool:
        """Whether the scan visits the pixel at this offset earlier. (0, 0) is in no half plane."""
        return (_dot(offset, self.across), _dot(offset, self.along)) < (0, 0)

    def order(self, shape: tuple[int, int]) -> np.ndarray:
        """The flat index of every pixel of a canvas, in the order of the scan."""
        rows, columns = np.indices(shape).reshape(2, -1)
        return np.lexsort([rows * down + columns * right for down, right in (self.along, self.across)])


def _both_ways(along: Offset) -> tuple[HalfPlane, HalfPlane]:
    down, right = along
    return HalfPlane((right, -down), along), HalfPlane((-right, down), along)


# The eight scans by rows or by columns, the raster scan first.
UPRIGHT = tuple(plane for along in ((0, 1), (0, -1), (1, 0), (-1, 0)) for plane in _both_ways(along))
RASTER = UPRIGHT[0]


def half_plane_of(offsets: Iterable[Offset]) -> HalfPlane | None:
    """A half plane that holds all the offsets, upright if one will do, or None if there is none."""
    held = sorted((int(down), int(right)) for down, right in offsets)
    if (0, 0) in held:
        return None
    # Any half plane that holds them can be turned until its edge meets one of them.
    edges = ((-down // gcd(down, right), -right // gcd(down, right)) for down, right in held)
    planes = [*UPRIGHT, *(plane for along in edges for plane in _both_ways(along))]
    return next((plane for plane in planes if all(offset in plane for offset in held)), None)


def _dot(a: Offset, b: Offset) -> int:
    return a[0] * b[0] + a[1] * b[1]
