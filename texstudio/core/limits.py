"""The largest work accepted. Check these before allocating anything."""

from numbers import Integral

from texstudio.core.errors import InputError

MAX_IMAGE_PIXELS = 250_000_000
MAX_IMAGE_SIDE = 65_535  # placements hold rows and columns in 16 bits
MAX_OUTPUT_SIDE = 16_384
MAX_SOURCES = 32


def check_image_size(rows: int, columns: int, name: str) -> None:
    size = f"{name} is {columns} × {rows} px"
    if rows * columns > MAX_IMAGE_PIXELS:
        raise InputError(f"{size}, over the limit of {MAX_IMAGE_PIXELS // 10**6} megapixels; scale it down.")
    if max(rows, columns) > MAX_IMAGE_SIDE:
        raise InputError(f"{size}, over the limit of {MAX_IMAGE_SIDE:,} px a side; crop it or scale it down.")


def check_output_shape(shape: object, name: str = "shape") -> tuple[int, int]:
    """Return `shape` as (rows, columns), if an output may have it."""
    try:
        rows, columns = shape  # type: ignore[misc]
    except (TypeError, ValueError):
        rows = columns = None
    if not (isinstance(rows, Integral) and isinstance(columns, Integral)):
        raise InputError(f"{name} is {shape!r}; give two whole numbers, (rows, columns).")
    rows, columns = int(rows), int(columns)
    if min(rows, columns) < 1 or max(rows, columns) > MAX_OUTPUT_SIDE:
        raise InputError(f"{name} is {columns} × {rows} px; each side must be from 1 to {MAX_OUTPUT_SIDE:,}.")
    return rows, columns


def check_source_count(count: int) -> None:
    if not 1 <= count <= MAX_SOURCES:
        raise InputError(f"There are {count} sources; give from 1 to {MAX_SOURCES}.")
