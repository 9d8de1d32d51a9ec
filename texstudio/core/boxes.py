"""Rectangles of an image, as (rows, columns) slices, and crops that may wrap round its edges."""

import math
from collections.abc import Iterator
from functools import reduce
from typing import Literal

import numpy as np

from texstudio.core.errors import InputError

Shape = tuple[int, int]
Box = tuple[slice, slice]
Tile = bool | Literal["x", "y"]  # all edges meet; or only left and right; or only top and bottom
Wrap = tuple[bool, bool]  # whether the last row touches the first, and the last column the first


def check_tile(tile: object) -> Tile:
    if not isinstance(tile, str):
        return bool(tile)
    if tile not in ("x", "y"):
        raise InputError(
            f'tile is {tile!r}; give True, False, "x" (left meets right) or "y" (top meets bottom).'
        )
    return "x" if tile == "x" else "y"


_ALIGNMENT = 8


def wrap_of(tile: Tile) -> Wrap:
    return bool(tile) and tile != "x", bool(tile) and tile != "y"


def whole(shape: tuple[int, int]) -> Box:
    return slice(0, shape[0]), slice(0, shape[1])


def corner(box: Box) -> tuple[int, int]:
    return box[0].start, box[1].start


def union(a: Box, b: Box) -> Box:
    rows, columns = (slice(min(p.start, q.start), max(p.stop, q.stop)) for p, q in zip(a, b, strict=True))
    return rows, columns


def merged(boxes: list[Box]) -> list[Box]:
    """One box round them all, where that is fewer pixels than each by itself."""
    if len(boxes) > 1 and pixel_count(around := reduce(union, boxes)) <= sum(map(pixel_count, boxes)):
        return [around]
    return boxes


def pixel_count(box: Box) -> int:
    return math.prod(shape_of(box))


def tiles(shape: tuple[int, ...], height: int, width: int) -> list[Box]:
    return [
        (slice(top, min(top + height, shape[0])), slice(left, min(left + width, shape[1])))
        for top in range(0, shape[0], height)
        for left in range(0, shape[1], width)
    ]


def bands(shape: tuple[int, ...], pixels: int = 2**16) -> list[slice]:
    """Runs of whole rows, nearly equal, and each of at most about this many pixels."""
    count = max(1, -(-shape[0] // max(1, pixels // shape[1])))
    return [rows for rows, _ in tiles(shape, max(1, -(-shape[0] // count)), shape[1])]


def bounds(mask: np.ndarray) -> Box | None:
    """The smallest box round the true pixels, if there are any."""
    rows = np.flatnonzero(mask.any(1))
    if rows.size == 0:
        return None
    down = slice(int(rows[0]), int(rows[-1]) + 1)
    columns = np.flatnonzero(mask[down].any(0))
    return down, slice(int(columns[0]), int(columns[-1]) + 1)


def shape_of(box: Box) -> Shape:
    return box[0].stop - box[0].start, box[1].stop - box[1].start


def moved(box: Box, down: int, right: int) -> Box:
    rows, columns = box
    return slice(rows.start + down, rows.stop + down), slice(columns.start + right, columns.stop + right)


def grown(box: Box, margin: int, shape: tuple[int, ...], wrap: tuple[bool, bool] = (False, False)) -> Box:
    """`box` with a margin. It stops at the image's edges, except along an axis that wraps."""
    rows, columns = (
        slice(span.start - margin, span.stop + margin)
        if wraps
        else slice(max(span.start - margin, 0), min(span.stop + margin, size))
        for span, size, wraps in zip(box, shape, wrap, strict=False)
    )
    return rows, columns


def crop_round(box: Box, margin: int, shape: Shape, wrap: Wrap) -> Box:
    """As `grown`, but at most once round, and starting where any grid of cells lies as it does at 0."""
    aligned = [
        slice(span.start - span.start % _ALIGNMENT, span.stop) for span in grown(box, margin, shape, wrap)
    ]
    rows, columns = (
        span if span.stop - span.start < side else slice(0, side)
        for span, side in zip(aligned, shape, strict=True)
    )
    return rows, columns


def pieces(box: Box, shape: tuple[int, ...]) -> Iterator[tuple[Box, Box]]:
    """Cut a box where it wraps. Yields each piece's place in the image and its place in the box."""
    for rows, local_rows in _runs(box[0], shape[0]):
        for columns, local_columns in _runs(box[1], shape[1]):
            yield (rows, columns), (local_rows, local_columns)


def _runs(span: slice, size: int) -> Iterator[tuple[slice, slice]]:
    at = span.start
    while at < span.stop:
        length = min(span.stop - at, size - at % size)
        yield slice(at % size, at % size + length), slice(at - span.start, at - span.start + length)
        at += length


def cut(array: np.ndarray, box: Box) -> np.ndarray:
    """A copy of `array[box]`, in which the box wraps round the array's edges."""
    crop = np.empty((*shape_of(box), *array.shape[2:]), array.dtype)
    for there, here in pieces(box, array.shape):
        crop[here] = array[there]
    return crop


def framed(array: np.ndarray, margin: int, wrap: Wrap) -> np.ndarray:
    """With a margin from round the wrap, or where there is none, of copies of the edge."""
    for axis, wraps in enumerate(wrap):
        places = np.arange(-margin, array.shape[axis] + margin)
        array = array.take(places, axis, mode="wrap" if wraps else "clip")
    return array


def dilate(array: np.ndarray, radius: int, wrap: tuple[bool, bool] = (False, False)) -> np.ndarray:
    """The bitwise OR over a square round each element: for masks, and for sets stored as bits."""
    array = array.copy()
    for view, wraps in zip((array, array.T), wrap, strict=True):
        reached = 0
        while reached < radius:
            step = min(reached + 1, radius - reached)  # the reach doubles with each shift
            before = view.copy(order="K")
            view[step:] |= before[:-step]
            view[:-step] |= before[step:]
            if wraps:
                view[:step] |= before[-step:]
                view[-step:] |= before[:step]
            reached += step
    return array
