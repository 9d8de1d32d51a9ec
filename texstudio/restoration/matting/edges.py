"""The subject's opacity in a band round a rough outline, from all the clues together."""

import numpy as np
import scipy

from texstudio.restoration.matting.closed_form import closed_form
from texstudio.restoration.matting.colours import opacity_by_colour
from texstudio.restoration.matting.strands import strand_opacity

_TRUST_IN_COLOUR = 1e-2  # times its sureness, beside the closed form's 1
_TRUST_IN_OUTLINE = 1e-3  # times the squared distance from it
_SNAP = 0.08  # an opacity this near to 0 or 1 is noise


def refined(image: np.ndarray, rough: np.ndarray, band: np.ndarray, scale: int) -> np.ndarray:
    """`rough` is the opacity so far, and stands outside `band`. `scale` is about a hair's width in pixels."""
    opacity = rough.copy()
    subject, background = (rough == 1) & ~band, (rough == 0) & ~band
    if min(rough.shape) < 3:
        return opacity
    # Where colour says little, the outline holds: the more firmly, the farther a pixel is from it.
    trust = _TRUST_IN_OUTLINE * (_distance_from_outline(rough > 0.5)[band] / scale) ** 2
    pull = trust * rough[band]
    if subject.any() and background.any():
        by_colour, sureness = opacity_by_colour(image, subject, background, band)
        trust += _TRUST_IN_COLOUR * sureness
        pull += _TRUST_IN_COLOUR * sureness * by_colour
    solved = closed_form(image, rough, band, pull / trust, trust)
    opacity[band] = ((solved - _SNAP) / (1 - 2 * _SNAP)).clip(0, 1)
    return opacity + (1 - opacity) * strand_opacity(image, opacity, band, background, scale)


def _distance_from_outline(inside: np.ndarray) -> np.ndarray:
    if inside.all() or not inside.any():
        return np.full(inside.shape, float(max(inside.shape)))
    return scipy.ndimage.distance_transform_edt(inside) + scipy.ndimage.distance_transform_edt(~inside)
