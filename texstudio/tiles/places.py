"""Where in a donor a variant's middle might come from. Every place is scored at once, by FFT."""

import numpy as np
import scipy

from texstudio.core.boxes import Wrap
from texstudio.tiles.loops import depth_in

RING = 0.15  # of the side: the part of the border by which a place is shortlisted
_SHORTLIST = 6
# Where a border of unrelated pixels costs 1, this is what it costs to show:
_WORN = 0.3  # what an earlier variant shows
_SAME = 0.8  # the same in the same place
_STRIKING = 0.5  # a blot, by which a variant would be known again


class Places:
    """`donor` and `tile` are features, scaled so that unrelated pixels have a squared distance of 2."""

    def __init__(self, donor: np.ndarray, tile: np.ndarray, wrap: Wrap) -> None:
        self.features, self._size, self._wrap = donor, donor.shape[:2], wrap
        self._shape = tile.shape[0], tile.shape[1]
        ring = (depth_in(self._shape, wrap) <= RING).astype(np.float32)
        self._middle = (1 - ring) / (1 - ring).sum()
        self._spectra = scipy.fft.rfft2(np.dstack([donor, np.square(donor).sum(2)]), axes=(0, 1))
        self._misfit = self._distances(tile, ring / ring.sum())
        self._blots = _STRIKING * blots(donor, min(self._shape))
        self._nearest = np.full(self._size, np.inf, np.float32)

    def shun(self, variant: np.ndarray) -> None:
        """Take note of the features of one that exists."""
        self._nearest = np.minimum(self._nearest, self._distances(variant, self._middle))

    def shortlist(self, is_worn: np.ndarray) -> list[tuple[np.ndarray, float]]:
        """A few corners whose borders fit, each with what its middle costs."""
        spectrum = scipy.fft.rfft2(_WORN * is_worn + self._blots)
        costs = self._sums(spectrum[..., None], self._middle[..., None]) + _SAME * np.exp(-4 * self._nearest)
        scores, spares = self._misfit + costs, np.subtract(self._size, self._shape)
        for view, wraps, spare in zip((scores, scores.T), self._wrap, spares, strict=True):
            if not wraps:
                view[max(1, spare - 1) :] = np.inf
        around = scipy.ndimage.minimum_filter(scores, min(self._shape) // 4 + 1, mode="wrap")
        is_lowest = (scores == around) & np.isfinite(scores)
        best = np.argwhere(is_lowest)[np.argsort(scores[is_lowest], kind="stable")[:_SHORTLIST]]
        return [(corner, float(costs[tuple(corner)])) for corner in best]

    def _distances(self, wanted: np.ndarray, weights: np.ndarray) -> np.ndarray:
        crossed = self._sums(self._spectra, np.dstack([-2 * wanted * weights[..., None], weights]))
        return (crossed + float((np.square(wanted).sum(2) * weights).sum())).clip(0) / 2

    def _sums(self, spectra: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """For each place of a window, the weighted sum under it."""
        product = spectra * scipy.fft.rfft2(weights, self._size, axes=(0, 1)).conj()
        sums: np.ndarray = scipy.fft.irfft2(product.sum(2), self._size)
        return sums


def blots(features: np.ndarray, side: int) -> np.ndarray:
    """How far each pixel's surroundings stand out in a tile of this side, with a mean of about 1."""
    patches = scipy.ndimage.uniform_filter(features, max(2, side // 12), mode="wrap", axes=(0, 1))
    patches -= patches.mean((0, 1))
    strengths = np.square(np.square(patches / (patches.std() + 1e-6)).sum(2))
    scaled: np.ndarray = strengths / (strengths.mean() + 1e-6)
    return scaled
