"""The sources at one level, laid out in one array so that a pixel is one number."""

from math import isqrt
from typing import NamedTuple

import numpy as np
import scipy

from texstudio.compiling.kernel import inline
from texstudio.core.images import as_float
from texstudio.engines.mrf.model import decimated, neighbourhood, parzen_width
from texstudio.engines.mrf.settings import Mrf
from texstudio.engines.problem import Problem

LANES = 8  # a neighbourhood's rows are cut into strips of this many pixels, whose spare lanes weigh nothing
NONE = -1  # in place of a pixel of the atlas, or of a source
_LEAST_WHOLE = 0.05  # a source with a smaller share of whole neighbourhoods offers its partial ones too
_LEAST_VARIANCE = 1e-10


class Atlas(NamedTuple):
    """The sources one below the other, with margins. Pixel (y, x) of it is number `y * stride + x`."""

    planes: np.ndarray  # float32 (channels, pixels). Margins and unusable pixels hold their source's mean
    stride: int
    corners: np.ndarray  # the first pixel of each source
    owner: np.ndarray  # per pixel, its source if it may be copied, else NONE
    handicap: np.ndarray  # per pixel, the mismatch to expect of the neighbours that it lacks, per neighbour
    states: np.ndarray  # the pixels that may be copied, in order
    spans: np.ndarray  # those of source i are states[spans[i] : spans[i + 1]]
    widths: np.ndarray  # each source's h

    def pixels_at(self, source: np.ndarray, row: np.ndarray, column: np.ndarray) -> np.ndarray:
        return self.corners[source] + row.astype(np.int64) * self.stride + column

    def places_of(self, pixels: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The source, row and column of each pixel."""
        source = np.searchsorted(self.corners, pixels, "right") - 1
        row, column = np.divmod(pixels - self.corners[source], self.stride)
        return source, row, column


def build_atlas(problem: Problem, settings: Mrf, level: int) -> Atlas:
    margin, neighbours = isqrt(settings.order), len(neighbourhood(settings.order))
    images = [decimated(source, level) for source in problem.sources]
    tops = np.cumsum([0] + [len(image) + 2 * margin for image in images])
    stride = max(image.shape[1] for image in images) + 2 * margin
    shape = (tops[-1] + 1 + LANES // stride, stride)  # the last vector may be read past the last pixel
    planes = np.zeros((images[0].shape[2], *shape), np.float32)
    owner, handicap = np.full(shape, NONE, np.int16), np.zeros(shape, np.float32)
    widths = np.empty(len(images))
    for source, (image, mask) in enumerate(zip(images, problem.usable, strict=True)):
        usable = np.ones(image.shape[:2], bool) if mask is None else decimated(mask, level)
        top = tops[source] + margin
        rows, columns = slice(top, top + image.shape[0]), slice(margin, margin + image.shape[1])
        variance = _LEAST_VARIANCE
        for plane, channel in zip(planes, np.moveaxis(image, 2, 0), strict=True):
            values = as_float(channel[usable])
            plane[tops[source] : tops[source + 1]] = values.mean(dtype=np.float64)
            plane[rows, columns][usable] = values
            variance += values.var(dtype=np.float64)
        lacking = _lacking(usable, margin)
        copyable = usable if settings.sampler == "fast" else _whole(usable, settings.order)
        owner[rows, columns][copyable] = source
        handicap[rows, columns] = variance * lacking
        widths[source] = settings.smoothing * parzen_width(variance**0.5, len(values), neighbours)
    states = np.flatnonzero(owner != NONE)
    return Atlas(
        planes.reshape(len(planes), -1),
        stride,
        (tops[:-1] + margin) * stride + margin,
        owner.ravel(),
        handicap.ravel(),
        states,
        np.searchsorted(states, tops * stride),
        widths,
    )


def _lacking(usable: np.ndarray, radius: int) -> np.ndarray:
    """The share of the square round each pixel that is unusable or outside the source."""
    return scipy.ndimage.uniform_filter(~usable, 2 * radius + 1, np.float32, "constant", 1)


def _whole(usable: np.ndarray, order: int) -> np.ndarray:
    """The pixels that Eq. 5 sums over: those whose neighbourhood lies within the source."""
    radius, (rows, columns) = isqrt(order), usable.shape
    padded, whole = np.pad(usable, radius), usable.copy()
    for top, left in neighbourhood(order) + radius:
        whole &= padded[top : top + rows, left : left + columns]
    return whole if np.count_nonzero(whole) >= _LEAST_WHOLE * np.count_nonzero(usable) else usable


@inline
def random_state(atlas: Atlas, source: int, bits: int) -> int:
    """One of the pixels of a source that may be copied, chosen by 32 random bits."""
    first, count = atlas.spans[source], atlas.spans[source + 1] - atlas.spans[source]
    return atlas.states[first + (((bits & 0xFFFFFFFF) * count) >> 32)]
