"""One layer's turn to be laid over a window: all that each way of lying is given."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from texstudio.core.boxes import dilate
from texstudio.layers.layer import Layer
from texstudio.layers.sheets import Sheet
from texstudio.layers.surface import ALPHA, RANK, Surface
from texstudio.layers.window import Window

_GRAINY = 0.7


class Reliefs(NamedTuple):
    """What is known of the surface of each layer, by its number. Lengths are millimetres."""

    levels: np.ndarray  # (layers, quantiles): its heights about their mean
    deviation: np.ndarray
    boldness: np.ndarray  # a bolder layer keeps its tops and its objects, and a softer one settles round them
    correlation: np.ndarray  # how far its ranks decide that, and not noise
    lift: np.ndarray  # in deviations
    highest: np.ndarray  # for a liquid: the most that anything beneath it could stand


@dataclass(frozen=True, eq=False)
class Turn:
    number: int
    layer: Layer
    sheet: Sheet
    window: Window
    reliefs: Reliefs
    beneath: Surface
    painted: np.ndarray  # from 0 to 1
    ruled: np.ndarray  # likewise

    @property
    def share(self) -> np.ndarray:
        return self.painted * self.ruled * np.float32(self.layer.amount / 100)

    def sampled(self, needed: np.ndarray, margin: int = 0) -> Surface:
        """The layer's own surface where it is needed, and as far round that as its edge may spread."""
        spread = -(-(self.layer.feather + margin) // self.window.step)
        return self.sheet.surface(self.number, self.layer.source, self.window, dilate(needed, spread))

    def noise(self, size: float, gain: float) -> np.ndarray:
        return self.window.noise(size, gain, self.layer.offset, "clumps", self.layer.seed)

    def show(self, own: Surface, cover: np.ndarray) -> None:
        """Lay it down. What lies beneath shows through its feathered edge, and wherever it is clear."""
        if self.layer.feather:  # it fades last from the hollows, or it would look out of focus
            cover = self.window.blurred(cover, self.layer.feather)
            grain = (own.values[..., RANK] - self.beneath.values[..., RANK]).clip(-3, 3)
            cover += cover * (1 - cover) * (grain * np.float32(_GRAINY))
        if self.sheet.has_gaps:
            cover = cover * own.values[..., ALPHA].clip(0, 1)
            own.values[..., ALPHA] = 1
        self.beneath.cover_with(own, cover)
