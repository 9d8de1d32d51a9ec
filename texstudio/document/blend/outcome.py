"""A blended picture, with what the overlays and the readouts say about it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from texstudio.document.blend.ratios import Shares
from texstudio.engines.result import Result
from texstudio.jobs.blend.simulating import Blend


@dataclass(frozen=True, eq=False)
class Outcome:
    result: Result
    shares: Shares  # of the visible pixels, for each source
    boundaries: np.ndarray | None  # of the phrases. Polishing leaves none

    @classmethod
    def of_blend(cls, blend: Blend) -> Outcome:
        return cls(blend.result, tuple(map(float, blend.shares)), boundaries_of(blend.phrases))

    @classmethod
    def of_result(cls, result: Result, sources: int, boundaries: np.ndarray | None = None) -> Outcome:
        heaviest = result.placements["source"][..., 0]
        counts = np.bincount(heaviest.ravel(), minlength=sources)
        return cls(result, tuple((counts / heaviest.size).tolist()), boundaries)

    @property
    def nbytes(self) -> int:
        edges = 0 if self.boundaries is None else self.boundaries.nbytes
        return self.result.image.nbytes + self.result.placements.nbytes + edges


def boundaries_of(phrases: np.ndarray) -> np.ndarray:
    """The pixels whose neighbour above or to the left lies in another phrase."""
    edges = np.zeros(phrases.shape, bool)
    edges[1:] = phrases[1:] != phrases[:-1]
    edges[:, 1:] |= phrases[:, 1:] != phrases[:, :-1]
    return edges
