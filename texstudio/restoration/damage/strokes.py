"""Narrowing a rough brush stroke to the damage under it."""

import numpy as np

from texstudio.core.boxes import bounds, dilate, grown
from texstudio.core.run import Run
from texstudio.restoration.damage.search import CONTEXT, scales_for, search

_VOUCHED = 0.4  # what a person's pointing at a mark adds to the sensitivity


def snap(image: np.ndarray, stroke: np.ndarray, marks: str, sensitivity: float, run: Run) -> np.ndarray:
    """The marks under a stroke, and the stroke itself along any stretch that has none."""
    found = np.zeros(stroke.shape, bool)
    box = bounds(stroke)
    if box is None:
        return found
    reach = _half_width(stroke[grown(box, 1, stroke.shape)])
    scales = scales_for(image.shape)
    scales = [scale for scale in scales if scale <= max(reach / 2, scales[0])]  # no mark outgrows the brush
    crop = grown(box, CONTEXT * scales[-1], stroke.shape)
    under = stroke[crop]
    seen = under & search(image[crop], scales, run).marked(marks, min(sensitivity + _VOUCHED, 1))
    bare = under & ~dilate(seen, 3 * reach)
    found[crop] = seen | (under & dilate(bare, 3 * reach))
    return found


def _half_width(stroke: np.ndarray) -> int:
    """A long stroke's area is its half width times its outline."""
    outline = np.count_nonzero(stroke & dilate(~stroke, 1))
    return min(1 + int(np.count_nonzero(stroke)) // max(int(outline), 1), max(stroke.shape))
