"""Sets of parents, and half planes by their angle."""

from collections.abc import Sequence
from math import atan2, cos, degrees, gcd, isfinite, radians, sin
from numbers import Integral, Real
from reprlib import repr as brief
from typing import Any

from texstudio.core.errors import InputError
from texstudio.imaging.half_planes import HalfPlane, Offset, half_plane_of

MAX_RADIUS = 63  # as far as a context of `Resample` reaches

Parents = tuple[Offset, ...]


def half_plane_at(angle: float) -> HalfPlane:
    """The raster scan's half plane, turned anticlockwise: at 0 degrees it lies above, at 90 to the left."""
    down, right = (round(10**6 * part(radians(angle))) for part in (cos, sin))
    common = gcd(down, right)
    down, right = down // common, right // common
    return HalfPlane((down, right), (-right, down))


def angle_holding(parents: Sequence[Offset]) -> float:
    """The angle of a half plane that holds the parents: a multiple of 45 degrees if one will do."""
    if half_plane_of(parents) is None:
        raise InputError(
            f"The parents {brief(list(parents))} surround the pixel, so no scan can visit them all before "
            "it; give offsets that lie in one half plane."
        )
    for angle in (0, 90, 180, 270, 45, 135, 225, 315):
        if all(parent in half_plane_at(angle) for parent in parents):
            return float(angle)
    bearings = sorted(degrees(atan2(-right, -down)) % 360 for down, right in parents)
    gaps = zip(bearings, [*bearings[1:], bearings[0] + 360], strict=True)
    start, stop = max(gaps, key=lambda gap: gap[1] - gap[0])
    return ((start + stop) / 2 + 180) % 360


def offsets_within(radius: int) -> list[Offset]:
    """Every cell of a map but its centre, nearest first."""
    steps = range(-radius, radius + 1)
    cells = [(down, right) for down in steps for right in steps]
    return sorted(cells, key=lambda cell: cell[0] ** 2 + cell[1] ** 2)[1:]


def reach_of(parents: Sequence[Offset]) -> int:
    """The radius of the smallest map that shows them all."""
    return max((abs(step) for parent in parents for step in parent), default=0)


def check_parents(parents: Any, name: str) -> Parents:
    try:
        pairs = [(down, right) for down, right in parents]
    except (TypeError, ValueError):
        raise InputError(f"{name} is {brief(parents)}; give a list of (down, right) offsets.") from None
    for pair in pairs:
        if not all(isinstance(step, Integral) and abs(int(step)) <= MAX_RADIUS for step in pair):
            raise InputError(
                f"{name} has the offset {pair!r}; give whole numbers from {-MAX_RADIUS} to {MAX_RADIUS}."
            )
        if pair == (0, 0):
            raise InputError(f"{name} has the offset (0, 0), which is the pixel itself; leave it out.")
        if pairs.count(pair) > 1:
            raise InputError(f"{name} has the offset {pair!r} twice; give it once.")
    return tuple((int(down), int(right)) for down, right in pairs)


def check_radius(radius: object) -> int:
    if not (isinstance(radius, Integral) and 1 <= int(radius) <= MAX_RADIUS):
        raise InputError(f"radius is {radius!r}; give a whole number from 1 to {MAX_RADIUS}.")
    return int(radius)


def check_angle(half_plane: object) -> float:
    if half_plane is None:
        return 0.0
    if not (isinstance(half_plane, Real) and isfinite(half_plane)):
        raise InputError(f"half_plane is {half_plane!r}; give degrees: 0 is above the pixel, 90 to its left.")
    return float(half_plane) % 360
