"""Between a stack's masks and the papers' table. Both are uint8 planes, bottom first."""

from collections.abc import Sequence

import numpy as np


def flattened(shares: Sequence[np.ndarray | None], shape: tuple[int, int]) -> np.ndarray:
    """Each layer takes its share, from 0 to 1, of what those above it leave. The first takes the rest."""
    table, left = np.zeros((len(shares), *shape), np.uint8), np.full(shape, 255, np.uint8)
    for plane, share in zip(table[:0:-1], shares[:0:-1], strict=True):
        if share is not None:
            np.rint(left * share, plane, casting="unsafe")
            left -= plane
    table[0] = left
    return table


def masks_of(table: np.ndarray) -> list[np.ndarray]:
    """The masks that flatten to a table. The first is full."""
    masks = [np.full(table.shape[1:], 255, np.uint8)]
    total = table[0].astype(np.float32)
    for plane in table[1:]:
        if plane.any():
            total += plane
            masks.append(np.rint(plane * np.float32(255) / np.maximum(total, 1)).astype(np.uint8))
        else:
            masks.append(np.zeros(plane.shape, np.uint8))  # untouched, it takes no memory
    return masks
