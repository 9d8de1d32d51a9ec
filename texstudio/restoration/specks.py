"""Fields of tiny specks, which are too many to mark and lie too close together to be filled with patches."""

import numpy as np
import scipy

from texstudio.core.boxes import dilate
from texstudio.core.images import as_float, colours_of, rounded, white
from texstudio.imaging import vips

_BOLD, _FAINT = 4.0, 2.0  # times the grain: a speck's core, and its fringe
_LEAST_GRAIN = 0.6 / 255
_CELL = 24  # the grain is measured in squares of this side


def without_specks(image: np.ndarray, size: int) -> tuple[np.ndarray, np.ndarray]:
    """Where light or dark specks of up to `size` pixels lie, and the image with the print's grain there.

    A speck stands out from the median round it on every side. An edge does not, and a hair is too long.
    """
    colours = colours_of(image)
    usual = _median(colours, 2 * size + 1)
    detail = np.nan_to_num(as_float(colours) - as_float(usual))
    step = detail.mean(axis=2)
    # At a corner of the picture the median itself steps, and what stands out from it is no speck.
    cliff = scipy.ndimage.morphological_gradient(np.nan_to_num(as_float(usual)).mean(axis=2), 3)
    grain, specks, lines = _grain(step), np.zeros(step.shape, bool), np.zeros(step.shape, bool)
    for height in (step, -step):
        labels, _ = scipy.ndimage.label(height > _BOLD * grain, np.ones((3, 3)))
        lengths = [0, *(max(labels[box].shape) for box in scipy.ndimage.find_objects(labels))]
        is_long = np.greater(lengths, 1.5 * size)[labels]
        cores = (labels > 0) & ~is_long & (height > 1.5 * cliff)
        fringe = dilate(cores, 1) | (dilate(cores, 2) & (height > _FAINT * grain))
        specks |= cores | (fringe & (cliff < 2 * _BOLD * grain))
        lines |= is_long
    specks &= ~lines
    borrowed = np.roll(detail * (np.abs(step) < _FAINT * grain)[..., None], (2 * size, size), (0, 1))
    cleaned = image.copy()
    colours_of(cleaned)[specks] = rounded(usual + borrowed * np.float32(white(image.dtype)), image.dtype)[
        specks
    ]
    return specks, cleaned


def _median(colours: np.ndarray, side: int) -> np.ndarray:
    padded = np.pad(colours, ((side, side), (side, side), (0, 0)), "symmetric")
    return vips.to_pixels(vips.library().Image.new_from_array(padded).median(side))[side:-side, side:-side]


def _grain(step: np.ndarray) -> np.ndarray:
    """A deviation, from the median, which the specks themselves hardly move."""
    padded = np.pad(np.abs(step), [(0, -side % _CELL) for side in step.shape], "symmetric")
    cells = np.median(padded.reshape(len(padded) // _CELL, _CELL, -1, _CELL), axis=(1, 3))
    grain = scipy.ndimage.uniform_filter(cells.repeat(_CELL, 0).repeat(_CELL, 1), _CELL)
    return np.maximum(1.48 * grain[: step.shape[0], : step.shape[1]], _LEAST_GRAIN)
