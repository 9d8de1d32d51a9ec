"""Small operations on one plane of floats."""

import numpy as np

from texstudio.compiling.kernel import kernel


def reduced(plane: np.ndarray, step: int) -> np.ndarray:
    """Means of squares, as float32."""
    if any(side % step for side in plane.shape):
        plane = np.pad(plane, [(0, -side % step) for side in plane.shape], "edge")
    rows = sum((plane[start::step] for start in range(1, step)), plane[::step].astype(np.float32))
    return sum((rows[:, start::step] for start in range(1, step)), rows[:, ::step]) / step**2


def differences(plane: np.ndarray) -> np.ndarray:
    """(2, rows, columns): the change from the pixel before to the one after, down and right."""
    padded = np.pad(plane, 1, "edge")
    return np.stack([padded[2:, 1:-1] - padded[:-2, 1:-1], padded[1:-1, 2:] - padded[1:-1, :-2]])


def standardised(plane: np.ndarray) -> np.ndarray:
    """With a mean of 0 and a deviation of 1."""
    sample = plane[::2, ::2]
    return (plane - sample.mean()) / (sample.std() + np.float32(1e-5))


def tent_blur(plane: np.ndarray, radius: int) -> np.ndarray:
    """Two boxes each way, which together reach `radius` pixels. Its cost does not grow with that.

    Sums are in whole numbers, so a pixel gets the same value in whatever window it lies.
    """
    blurred = np.array(plane, np.float32, order="C")
    if radius > 0:
        _tent_blur(blurred, radius)
    return blurred


@kernel
def _tent_blur(plane: np.ndarray, radius: int) -> None:
    rows, columns = plane.shape
    width, unit = radius + 1, 2**16
    # Running sums of running sums. Their second difference is the tent.
    line, sums = np.empty(columns + 2 * width, np.int64), np.empty((rows + 2 * width, columns), np.int64)
    once = np.zeros(columns, np.int64)
    sums[0] = 0
    for i in range(1, len(sums)):
        y, first, second = min(max(i - 1 - width, 0), rows - 1), 0, 0
        for j in range(len(line)):
            line[j] = second
            first += int(plane[y, min(max(j - width, 0), columns - 1)] * unit)
            second += first
        now, before, middle, right = sums[i], sums[i - 1], line[width:], line[2 * width :]
        for x in range(columns):
            once[x] += right[x] - 2 * middle[x] + line[x]
            now[x] = before[x] + once[x]
    for y in range(rows):
        own, above, level, below = plane[y], sums[y], sums[y + width], sums[y + 2 * width]
        for x in range(columns):
            own[x] = (below[x] - 2 * level[x] + above[x]) / (unit * width**4)
