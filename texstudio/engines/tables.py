"""The constraint table: how much of each source goes where, as one uint8 plane per source."""

import numpy as np

from texstudio.compiling.kernel import kernel
from texstudio.core.boxes import bands
from texstudio.core.errors import InputError
from texstudio.core.limits import check_output_shape
from texstudio.core.run import Run


def table_from_weights(weights: object, count: int, run: Run, name: str = "weights") -> np.ndarray:
    """New planes for `(rows, columns, count)` weights. Only the ratios within a pixel matter."""
    try:
        array = np.asarray(weights)
    except ValueError as error:
        raise InputError(f"{name} is not a rectangular array; give (rows, columns, {count}).") from error
    if array.ndim != 3 or array.shape[2] != count:
        raise InputError(f"{name} has shape {array.shape}; give (rows, columns, {count}), one per source.")
    if array.dtype.kind not in "buif":
        raise InputError(f"{name} has type {array.dtype}; give real numbers, zero or more.")
    shape = check_output_shape(array.shape[:2], name)
    if array.dtype in (np.uint8, np.bool_):
        return np.array(np.moveaxis(array, -1, 0), np.uint8, order="C")

    table = np.empty((count, *shape), np.uint8)

    def convert(rows: slice) -> bool:
        return _quantise(np.require(array[rows], np.float64, ["C", "W"]), rows.start, table)

    if not all(run.map(convert, bands(shape))):
        row, column, source = np.argwhere(~(np.isfinite(array) & (array >= 0)))[0]
        raise InputError(
            f"{name}[{row}, {column}, {source}] is {array[row, column, source]}; "
            "give finite numbers, zero or more."
        )
    return table


def plain_table(shape: tuple[int, int]) -> np.ndarray:
    """The table of a single source. It takes no memory."""
    return np.broadcast_to(np.uint8(255), (1, *shape))


@kernel
def _quantise(weights: np.ndarray, top: int, table: np.ndarray) -> bool:
    """Scale each pixel so that its largest weight is 255. False if a weight is not allowed."""
    rows, columns, count = weights.shape
    for y in range(rows):
        for x in range(columns):
            largest = 1e-300
            for source in range(count):
                if not 0 <= weights[y, x, source] < np.inf:
                    return False
                largest = max(largest, weights[y, x, source])
            scale = 255 / largest
            for source in range(count):
                table[source, top + y, x] = np.uint8(weights[y, x, source] * scale + 0.5)
    return True
