"""The light marks in one small grey picture.

A mark is thin, lighter than its ground, and has no dark detail round it. That last test spares the white
of an eye and the gleam on a lip, which lie between dark lines, and texture, which dips as often as it rises.
"""

import numpy as np
from scipy import ndimage

from texstudio.engines.damage.filters import darkest, lightest, median
from texstudio.engines.damage.paths import line_score

_WIDTH = 7  # marks are thinner than this
_GROUND = 15  # the side of the square whose median is the ground
_NEAR, _FAR = 9, 41  # the sides of the squares over which grain is measured
_FAR_SHARE = 0.5
_LEAST_GRAIN = 1.0  # greys
_LEAST_OPACITY = 0.15  # added to every mark's, so that faint ones still count

# The rest are in units of strength: a mark's rise over the grain, weighted by its opacity.
_MOST_PER_PIXEL = 2.0  # times the bar for a line, so that one bright spot makes no line
_LINE = 3.5
_LINE_END = 0.5  # times that: once found, a line is followed until it fades to this
_SPECK = 7.0
_LEAST_RISE = 8  # greys
_LEAST_SPECK_RISE = 20
_SHORT = 24  # pixels

_TOUCHING = np.ones((3, 3), bool)


def find_marks(grey: np.ndarray, bar: float) -> np.ndarray:
    """The marks in a uint8 picture. `bar` multiplies every threshold."""
    ground = median(grey, _GROUND)
    opened = lightest(darkest(grey, _WIDTH), _WIDTH)
    base = np.minimum(np.maximum(opened, ground), grey)
    rise = grey - base
    opacity = rise / (np.float32(275) - base)  # a little past white, lest noise near white look opaque
    worth = 2 * (_LEAST_OPACITY + opacity) / _grain(grey, ground)
    strength = rise * worth

    body = (rise > np.float32(0.4) * lightest(rise, 5)) & (rise > _LEAST_RISE * bar)
    score = line_score(grey, worth, np.minimum(strength, _MOST_PER_PIXEL * _LINE * bar)) / (_LINE * bar)
    lines = _holding(body & (score > _LINE_END), score > 1)
    specks = body & (strength > _SPECK * bar) & (rise > _LEAST_SPECK_RISE * bar)
    marks = _holding(lines | (body & (strength > _SPECK * bar / 3)), lines | specks)
    return ndimage.binary_dilation(_without_corners(marks, grey, opened))  # a mark's soft edge goes with it


def _grain(grey: np.ndarray, ground: np.ndarray) -> np.ndarray:
    """The depth of the thin dark detail round each pixel, which a light mark does not add to."""
    closed = darkest(lightest(grey, _WIDTH), _WIDTH)
    dip = (np.maximum(np.minimum(closed, ground), grey) - grey).astype(np.float32)
    near = np.sqrt(ndimage.uniform_filter(ndimage.uniform_filter(dip**2, _NEAR), _NEAR).clip(0))
    return _LEAST_GRAIN + (1 - _FAR_SHARE) * near + _FAR_SHARE * ndimage.uniform_filter(near, _FAR)


def _holding(mask: np.ndarray, seeds: np.ndarray) -> np.ndarray:
    """The connected parts of `mask` that hold a seed."""
    labels, count = ndimage.label(mask, _TOUCHING)
    kept = np.zeros(count + 1, bool)
    kept[labels[seeds & mask]] = True
    return kept[labels]


def _without_corners(marks: np.ndarray, grey: np.ndarray, opened: np.ndarray) -> np.ndarray:
    """Drop short marks that adjoin something broad and nearly as light, as the tip of a collar does."""
    labels, _ = ndimage.label(marks, _TOUCHING)
    beside = lightest(opened, 5)
    for label, box in enumerate(ndimage.find_objects(labels), 1):
        if max(labels[box].shape) < _SHORT:
            mark = labels[box] == label
            top, low = np.median(grey[box][mark]), opened[box][mark].min()
            if beside[box][mark].max() > low + 0.6 * (top - low):
                marks[box] &= ~mark
    return marks
