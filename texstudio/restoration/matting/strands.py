"""Whiskers and stray hairs, which are too thin and faint to be told from a background by their colour.

They are told by their shape: narrow, long, and lighter or darker than both their sides.
"""

from functools import cache

import numpy as np
import scipy

from texstudio.core.boxes import dilate
from texstudio.imaging import transforms

_WIDEST = 3  # pixels
_LENGTH = 11  # over which a strand is taken to be straight
_DIRECTIONS = 16
_FAINTEST = 1.2 / 255
_ABOVE_BACKGROUND = 1.5  # a strand stands out this much more than nearly all of the sure background does
_LEAST_CONTRAST = 0.12  # between a strand's own colour and the background
_GAP = 6  # how far from the subject a strand may fade from sight


def strand_opacity(
    image: np.ndarray, opacity: np.ndarray, band: np.ndarray, background: np.ndarray, scale: int
) -> np.ndarray:
    """Of the strands in `band` that start at the subject, and 0 elsewhere.

    `opacity` is the subject's without them. They are looked for in the image reduced `scale` times.
    """
    grey = image.mean(axis=2)
    subject, found = opacity > 0.5, np.zeros_like(opacity)
    if not subject.any():
        return found
    small_shape = max(1, grey.shape[0] // scale), max(1, grey.shape[1] // scale)
    small = _resized(grey, small_shape)
    ground = scipy.ndimage.median_filter(small, 2 * _WIDEST + 1)
    along = np.stack([scipy.ndimage.correlate(small - ground, line) for line in _lines()])
    along -= np.median(along, axis=0)  # a speck stands out in every direction
    ground = _resized(ground, grey.shape)
    for sign in (1, -1):
        score = _resized((sign * along).max(axis=0), grey.shape)
        usual = np.percentile(score[background], 95) if background.any() else 0
        score /= max(_FAINTEST, _ABOVE_BACKGROUND * usual)
        relief = (sign * (grey - ground)).clip(0)
        is_strand = _rooted(
            band & (opacity < 0.9) & (score > 0.6) & (relief > 0), score > 1.5, subject, scale
        )
        own = np.percentile(sign * grey[subject], 99)  # hairs that show are among the lightest, or darkest
        peak = scipy.ndimage.maximum_filter(relief, 2 * _WIDEST * scale + 1)
        contrast = np.maximum(own - sign * ground, np.maximum(peak, _LEAST_CONTRAST))
        found = np.maximum(found, is_strand * relief / contrast)
    if background.any():  # a strand that runs out of the band fades there, and is not cut off
        found *= (scipy.ndimage.distance_transform_edt(~background) / (_GAP * scale)).clip(0, 1)
    return found


def _rooted(likely: np.ndarray, sure: np.ndarray, subject: np.ndarray, scale: int) -> np.ndarray:
    """The likely pixels that form long pieces, are sure somewhere, and lead to the subject."""
    labels, count = scipy.ndimage.label(likely, np.ones((3, 3)))
    lengths = [
        np.hypot(*(span.stop - span.start for span in box)) for box in scipy.ndimage.find_objects(labels)
    ]
    is_kept = (np.array([0, *lengths]) >= _LENGTH * scale) & (
        np.bincount(labels[sure], minlength=count + 1) > 0
    )
    pieces = is_kept[labels]
    joined = dilate(pieces | subject, _GAP * scale // 2)
    return pieces & scipy.ndimage.binary_propagation(subject, mask=joined)


@cache
def _lines() -> list[np.ndarray]:
    """Kernels that average along a line, one for each direction."""
    down, right = np.indices((_LENGTH, _LENGTH)) - _LENGTH // 2
    lines = []
    for angle in np.linspace(0, np.pi, _DIRECTIONS, endpoint=False):
        line = (1 - np.abs(down * np.cos(angle) + right * np.sin(angle))).clip(0)
        line[np.hypot(down, right) > _LENGTH / 2] = 0
        lines.append(line / line.sum())
    return lines


def _resized(plane: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    if plane.shape == shape:
        return plane
    return transforms.resize(plane, (shape[0], shape[1]), "linear")
