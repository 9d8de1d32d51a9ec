"""From the certainty of single pixels to that of whole marks. A mark is a connected part of a mask."""

import numpy as np
import scipy

from texstudio.restoration.damage.certainty import STEP

_TOUCHING = np.ones((3, 3), bool)

_SPECK = 10  # pixels
_PER_AREA, _PER_SLENDERNESS = 0.6, 1.0  # log-odds lost and regained with each doubling


class Marks:
    def __init__(self, mask: np.ndarray) -> None:
        labels, self._count = scipy.ndimage.label(mask, _TOUCHING)
        self._mask, self._labels = mask, labels[mask] - 1
        self.areas = np.bincount(self._labels, minlength=self._count)
        self.lengths = np.array([np.hypot(*labels[box].shape) for box in scipy.ndimage.find_objects(labels)])

    def peaks(self, certainty: np.ndarray) -> np.ndarray:
        """The greatest certainty in each mark."""
        greatest = np.zeros(self._count, np.uint8)
        np.maximum.at(greatest, self._labels, certainty[self._mask])
        return greatest

    def doubts(self) -> np.ndarray:
        """The certainty that each mark loses by its shape.

        Damage is tiny or slender. What is neither is mostly a collar or a button, and costly to erase.
        """
        slenderness = self.lengths**2 / self.areas
        odds = _PER_AREA * np.log2(self.areas / _SPECK) - _PER_SLENDERNESS * np.log2(slenderness / 2)
        return STEP * odds.clip(0)

    def painted(self, values: np.ndarray) -> np.ndarray:
        """A map with each mark's value all over it, and zero elsewhere."""
        result = np.zeros(self._mask.shape, values.dtype)
        result[self._mask] = values[self._labels]
        return result
