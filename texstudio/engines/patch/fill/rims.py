"""Rims that would tint a fill: a discoloured halo, and what may not be sampled."""

import numpy as np

from texstudio.core.boxes import dilate
from texstudio.core.images import LUMA, as_float, colours_of

WIDEST_HALO = 14
BEYOND = WIDEST_HALO + 6  # out to here lie the colours that a rim is held against
_FEWEST, _MOST = 30, 600  # pixels to judge by
_ODD = 1.5  # times as far as the sound colours stray
_FAINTEST = 2 / 255
_LEVELS = 12  # of each channel, in a palette


def halo_of(crop: np.ndarray, known: np.ndarray, hole: np.ndarray) -> np.ndarray:
    """The known pixels of a band whose hue is off, to one side, all round the hole. A crack leaves one.

    Brightness is not judged, so an eye or a letter that a scratch crosses is not taken for it.
    """
    colours, nothing = colours_of(crop), np.zeros_like(hole)
    if colours.shape[2] == 1:
        return nothing
    near = dilate(hole, WIDEST_HALO)
    rim, sound = (
        _sample(colours, known & ring)
        for ring in (dilate(hole, 3), dilate(near, BEYOND - WIDEST_HALO) & ~near)
    )
    if min(len(rim), len(sound)) < _FEWEST:
        return nothing
    hue_by_grey = np.linalg.lstsq(_grey_terms(sound), sound)[0]

    def stray(values: np.ndarray) -> np.ndarray:
        return values - _grey_terms(values) @ hue_by_grey

    usual, tint = np.median(np.linalg.norm(stray(sound), axis=1)), np.median(stray(rim), axis=0)
    if (strength := np.linalg.norm(tint)) < _ODD * usual + _FAINTEST:
        return nothing
    halo = near & known
    halo[halo] = stray(as_float(colours[halo])) @ (tint / strength) > usual + _FAINTEST / 2
    return dilate(halo, 1) & near & known


def foreign(crop: np.ndarray, known: np.ndarray, allowed: np.ndarray) -> np.ndarray:
    """The known pixels that may not be sampled, and look like none that may. No patch could continue them."""
    levels = (np.nan_to_num(as_float(colours_of(crop))).clip(0, 1) * (_LEVELS - 0.01)).astype(np.intp)
    codes = levels @ _LEVELS ** np.arange(levels.shape[2])
    return known & (np.bincount(codes[known & allowed], minlength=_LEVELS**3) == 0)[codes]


def _sample(colours: np.ndarray, mask: np.ndarray) -> np.ndarray:
    places = np.flatnonzero(mask)
    return as_float(colours[np.divmod(places[:: len(places) // _MOST + 1], mask.shape[1])])


def _grey_terms(colours: np.ndarray) -> np.ndarray:
    return np.column_stack([np.ones(len(colours)), colours @ LUMA])
