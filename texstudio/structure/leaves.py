"""Samples sorted into the leaves of a k-d tree, so that those with like parents lie together."""

import numpy as np

from texstudio.compiling.kernel import inline, kernel

LANES = 16  # the rows in a leaf, which fill one vector


@kernel
def sort_into_leaves(samples: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The rows reordered; the index that each had; and each column's least and greatest in each run of LANES.

    Those last two are (width, leaves).
    """
    count, width = samples.shape
    leaves = (count + LANES - 1) // LANES
    rows, order = samples.copy(), np.arange(count)
    low, high = np.empty((width, leaves), np.float32), np.empty((width, leaves), np.float32)
    ends = np.empty(leaves, np.int64)  # for the first leaf of each branch, the leaf after its last
    ends[0], leaf = leaves, 0
    while leaf < leaves:
        start, stop = leaf * LANES, min(ends[leaf] * LANES, count)
        is_leaf = ends[leaf] == leaf + 1
        stride = 1 if is_leaf else 1 + (stop - start) // 32  # a few rows are enough to choose a cut
        widest, extent = 0, -1.0
        for column in range(width):
            least = most = rows[start, column]
            for row in range(start, stop, stride):
                least, most = min(least, rows[row, column]), max(most, rows[row, column])
            low[column, leaf], high[column, leaf] = least, most
            if column > 0 and most - least > extent:
                widest, extent = column, most - least
        if is_leaf:
            leaf += 1
        else:
            middle = (leaf + ends[leaf]) // 2
            _partition(rows, order, widest, start, stop - 1, middle * LANES)
            ends[middle], ends[leaf] = ends[leaf], middle
    return rows, order, low, high


@inline
def _partition(rows: np.ndarray, order: np.ndarray, column: int, first: int, last: int, middle: int) -> None:
    """Hoare's selection: afterwards no row before `middle` is greater in this column than any after."""
    while first < last:
        pivot, left, right = rows[middle, column], first, last
        while left <= right:
            while rows[left, column] < pivot:
                left += 1
            while rows[right, column] > pivot:
                right -= 1
            if left <= right:
                for each in range(rows.shape[1]):
                    rows[left, each], rows[right, each] = rows[right, each], rows[left, each]
                order[left], order[right] = order[right], order[left]
                left, right = left + 1, right - 1
        if right < middle:
            first = left
        if middle < left:
            last = right
