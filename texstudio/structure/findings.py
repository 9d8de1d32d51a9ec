"""Arrays and dicts that know what they mean, so that they can draw themselves."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import DTypeLike

from texstudio.core.showing import Plotted, PlottedArray
from texstudio.imaging.half_planes import Offset
from texstudio.structure.offsets import Parents


class EntropyMap(PlottedArray):
    baseline: float | None = None  # the entropy with only the given parents. A pickle does not keep these
    given: Parents = ()
    half_plane: float | None = None

    @staticmethod
    def of(bits: np.ndarray, baseline: float, given: Parents, half_plane: float | None) -> "EntropyMap":
        made = bits.view(EntropyMap)
        made.baseline, made.given, made.half_plane = baseline, given, half_plane
        return made


class SurpriseMap(PlottedArray):
    """Bits for each pixel of a picture."""


class LabelMap(PlottedArray):
    names: Sequence[str] = ()

    @staticmethod
    def of(labels: np.ndarray, names: Sequence[str]) -> "LabelMap":
        made = labels.view(LabelMap)
        made.names = names
        return made


class Context(dict[Offset, float], Plotted):
    """Weights by offset."""


@dataclass(frozen=True, eq=False)
class Confusion(Plotted):
    """How often each class was taken for each. `np.asarray` gives the counts.

    Attributes
    ----------
    classes
        The names, in the order of the rows and the columns.
    counts
        At `[true, found]`, how many images of one class were ranked first as the other.
    accuracy
        The share of the images that got their own class.
    """

    classes: tuple[str, ...]
    counts: np.ndarray

    @property
    def accuracy(self) -> float:
        return float(self.counts.trace() / self.counts.sum())

    @staticmethod
    def of(classes: Sequence[str], verdicts: Sequence[tuple[str, str]]) -> "Confusion":
        """From pairs of the true class and the one that was found."""
        counts = np.zeros((len(classes),) * 2, np.int64)
        for true, found in verdicts:
            counts[classes.index(true), classes.index(found)] += 1
        return Confusion(tuple(classes), counts)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> np.ndarray:
        return np.array(self.counts, dtype, copy=copy)
