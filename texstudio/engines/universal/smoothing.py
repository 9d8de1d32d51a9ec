"""Algorithm A5: soften the false contours between phrases."""

from collections.abc import Sequence

import numpy as np

from texstudio.core.images import rounded, widen
from texstudio.core.result import Result
from texstudio.core.run import Run
from texstudio.engines.universal.pyramid import collapse, decompose


def smooth(result: Result, phrases: np.ndarray, sources: Sequence[np.ndarray], run: Run) -> np.ndarray:
    """The image of `result`, with its finest bands taken from the sources' own, pixel by pixel."""
    sources = widen(sources)
    source, row, column = np.moveaxis(result.origin, 2, 0)

    def channel(index: int) -> np.ndarray:
        made = decompose(result.image[..., index].astype(np.float32), 1)
        for number, each in enumerate(sources):
            real, own = decompose(each[..., index].astype(np.float32), 1), source == number
            for band, theirs in zip([made.high, *made.scales[0]], [real.high, *real.scales[0]], strict=True):
                band[own] = theirs[row[own], column[own]]
        return rounded(collapse(made), result.image.dtype)

    return np.dstack(run.map(channel, range(result.image.shape[2]), "Smoothing"))
