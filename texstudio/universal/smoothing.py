"""Algorithm A5: soften the false contours between phrases.

The finest bands of the picture hold the sharp steps between phrases, and those of the sources do not.
So each pixel takes these bands from where it was copied. Unlike the thesis, the outcome is used only
beside the boundaries, since elsewhere it can only blur pixels that are right already.
"""

from collections.abc import Sequence

import numpy as np
import scipy

from texstudio.core.boxes import Tile, Wrap, framed, wrap_of
from texstudio.core.images import rounded, widen
from texstudio.core.run import Run
from texstudio.engines.result import Result
from texstudio.universal.pyramid import Pyramid, collapse, decompose

_MARGIN = 8  # mirrored pixels round an image, or the FFT would join its opposite edges


def smooth(result: Result, phrases: np.ndarray, sources: Sequence[np.ndarray], run: Run) -> np.ndarray:
    """The image of `result`, smoothed. `phrases` is each pixel's phrase number."""
    image, sources = result.image, widen(sources)
    wrap = wrap_of(result.tile)
    top, left = (0 if wraps else _MARGIN for wraps in wrap)
    inside = slice(top, top + image.shape[0]), slice(left, left + image.shape[1])
    source, row, column = np.moveaxis(result.origin, 2, 0)
    owned = {number: source == number for number in np.flatnonzero(np.bincount(source.ravel()))}
    seams = beside_boundaries(phrases, result.tile)

    def smoothed(channel: int) -> np.ndarray:
        plane = image[..., channel]
        made = _pyramid(plane, wrap)
        for number, own in owned.items():
            real = _pyramid(sources[number][..., channel])
            origins = (row[own] + _MARGIN) * real.high.shape[1] + column[own] + _MARGIN
            for ours, theirs in zip(_finest(made), _finest(real), strict=True):
                ours[inside][own] = theirs.take(origins)
        hybrid = collapse(made)[inside]
        # Ringing must not make values that were never there, such as negative light.
        hybrid = hybrid.clip(plane.min(), plane.max())
        return np.where(seams, rounded(hybrid, image.dtype), plane)

    return np.dstack(run.map(smoothed, range(image.shape[2]), "Smoothing"))


def beside_boundaries(phrases: np.ndarray, tile: Tile = False) -> np.ndarray:
    """The pixels that have a side against another phrase."""
    around = framed(phrases, 1, wrap_of(tile))
    neighbours = around[:-2, 1:-1], around[2:, 1:-1], around[1:-1, :-2], around[1:-1, 2:]
    return np.any([each != phrases for each in neighbours], 0)


def _pyramid(plane: np.ndarray, wrap: Wrap = (False, False)) -> Pyramid:
    """Of the plane with its margin, widened to a size at which FFTs are quick."""
    margins = [
        (0, 0) if wraps else (_MARGIN, scipy.fft.next_fast_len(side + 2 * _MARGIN) - side - _MARGIN)
        for side, wraps in zip(plane.shape, wrap, strict=True)
    ]
    return decompose(np.pad(plane.astype(np.float32), margins, "symmetric"), 1)


def _finest(pyramid: Pyramid) -> list[np.ndarray]:
    return [pyramid.high, *pyramid.scales[0]]
