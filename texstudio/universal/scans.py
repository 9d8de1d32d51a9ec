"""The plane-filling curves of section 3.4, on any rectangle.

A curve is an array (2, pixels) of x and y, joined from the curves of smaller rectangles. Those come in
only a few sizes, and each size is made once, so the work is linear in the pixels.
"""

from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np

from texstudio.core.boxes import Shape, Wrap
from texstudio.core.errors import InputError

Curve = Callable[[int, int], np.ndarray]  # of a width and a height


@lru_cache(maxsize=8)
def scan_order(name: str, shape: Shape) -> np.ndarray:
    """The flat index of every pixel of `shape`, first to last, as read-only int32."""
    rows, columns = map(int, shape)
    if name != "raster" and name not in _RULES:
        raise InputError(f"scan is {name!r}; choose from {', '.join(_RULES)}, raster.")
    if name == "raster" or min(rows, columns) == 1:
        order = np.arange(rows * columns, dtype=np.int32)
    else:

        @cache
        def curve(width: int, height: int) -> np.ndarray:
            return _RULES[name](width, height, curve)

        # The curves are best along the longer side.
        x, y = curve(columns, rows) if columns >= rows else curve(rows, columns)[::-1]
        curve.cache_clear()  # it refers to itself, so it would wait for the garbage collector
        order = y * np.int32(columns) + x
    order.flags.writeable = False
    return order


def rolled(order: np.ndarray, shape: Shape, wrap: Wrap) -> np.ndarray:
    """The scan moved round a tiling canvas, so that it runs over the edges as over any other line."""
    rows, columns = map(np.int32, shape)
    y, x = np.divmod(order, columns)
    # A third of the way is where a halving curve's cuts never fall, and a little more avoids Peano's.
    down, right = (rows // 3 + 2) * wrap[0], (columns // 3 + 2) * wrap[1]
    moved: np.ndarray = (y + down) % rows * columns + (x + right) % columns
    return moved


def _hilbert(width: int, height: int, curve: Curve) -> np.ndarray:
    """From the top left corner to the top right. Even cuts let the parts meet without a diagonal step."""
    if min(width, height) == 1:
        return _line(width, height)
    if 2 * width > 3 * height:
        left = _even_half(width)
        return np.hstack([curve(left, height), _moved(curve(width - left, height), left, 0)])
    left, upper = width // 2, _even_half(height)
    down, up = curve(upper, left)[::-1], curve(upper, width - left)[::-1]
    across = _moved(curve(width, height - upper), 0, upper)
    return np.hstack([down, across, np.stack([width - 1 - up[0], upper - 1 - up[1]])])


def _peano(width: int, height: int, curve: Curve) -> np.ndarray:
    """From the top left corner to the bottom right, by three strips of which the outer two are odd."""
    if min(width, height) == 1:
        return _line(width, height)
    if height > width:
        return _three_strips(height, width, lambda long, short: curve(short, long)[::-1])[::-1]
    if width == 2:
        return _points((0, 0), (0, 1), (1, 0), (1, 1))
    return _three_strips(width, height, curve)


def _three_strips(width: int, height: int, curve: Curve) -> np.ndarray:
    side = (width // 3 - 1) | 1
    outer, (x, y) = curve(side, height), curve(width - 2 * side, height)
    return np.hstack([outer, np.stack([side + x, height - 1 - y]), _moved(outer, width - side, 0)])


def _sierpinski(width: int, height: int, curve: Curve) -> np.ndarray:
    """A clockwise loop from the top left corner: the loops of four quarters, joined in the middle."""
    if height > width:
        return np.roll(curve(height, width)[::-1, ::-1], 1, 1)
    if width <= 3:
        return _ring(width, height)
    left, upper = width // 2, height // 2
    if height < 4 or 2 * width > 3 * height:
        loops = [
            np.roll(_from(curve(left, height), left - 1, 0), -1, 1),
            _moved(curve(width - left, height), left, 0),
        ]
    else:
        right, lower = width - left, height - upper
        loops = [
            _from(curve(left, upper), left - 1, upper - 1),
            _moved(_from(curve(right, upper), 0, upper - 1), left, 0),
            _moved(curve(right, lower), left, upper),
            _moved(_from(curve(left, lower), left - 1, 0), 0, upper),
        ]
    return _from(np.hstack(loops), 0, 0)


def _ring(width: int, height: int) -> np.ndarray:
    if height == 3:
        return _points((0, 0), (1, 0), (2, 0), (2, 1), (2, 2), (1, 2), (0, 2), (1, 1), (0, 1))
    return _points(*((x, 0) for x in range(width)), *((x, 1) for x in reversed(range(width))))


def _from(loop: np.ndarray, x: int, y: int) -> np.ndarray:
    """The same loop, begun at this pixel."""
    return np.roll(loop, -np.argmax((loop[0] == x) & (loop[1] == y)), 1)


def _even_half(side: int) -> int:
    half = side // 2
    return half + half % 2 if side > 2 else half


def _line(width: int, height: int) -> np.ndarray:
    return np.indices((width, height), np.uint16).reshape(2, -1)


def _points(*points: tuple[int, int]) -> np.ndarray:
    return np.array(points, np.uint16).T


def _moved(curve: np.ndarray, right: int, down: int) -> np.ndarray:
    return curve + _points((right, down))


_RULES = {"hilbert": _hilbert, "peano": _peano, "sierpinski": _sierpinski}
