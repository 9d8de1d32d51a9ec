"""Taking out a fine pattern that covers a whole print: the grain of silk paper, or a halftone screen.

Such a pattern is a few sharp peaks in the spectrum of nearly every window, which a fence or a tweed is not.
So the peaks are found in the median of the windows' spectra. Each window then loses what it holds at the
peaks, as far as that stands above the picture's own detail round them.
"""

from typing import NamedTuple

import numpy as np
import scipy

from texstudio.core.images import as_float
from texstudio.core.run import Run

_SIDES = {96: 128, 192: 1000, 384: 2500}  # of a window, and the smallest picture that it is tried on
_FEWEST_CYCLES = 6  # across a window
_SEARCHED = 960  # pixels, down and across
_PEAK, _SHOULDER = 8.0, 1.6  # how far the power of a peak and of its slopes stands above what lies round it
_MOST_UNEVEN = 12  # times weaker, in the fifth of the windows that show a peak least
_AROUND = 9  # bins
_MOST_LOUDNESS = 6  # times the usual power of the pattern. What is louder belongs to the picture
_HALFTONE = 0.06  # the deviation of a pattern of ink dots
_FAINTEST = 0.002
_KEPT = 0.55, 0.85  # of a screen's frequency: finer detail than this was never printed


class Pattern(NamedTuple):
    power: np.ndarray  # (channels, side, side): its usual power in each bin, which is 0 off the peaks
    frequency: float  # of its strongest peak, in cycles a pixel
    strength: float  # its deviation, white being 1


def find_pattern(colours: np.ndarray) -> Pattern | None:
    """In (rows, columns, 1 or 3) pixels of any depth."""
    best = None
    for side in (side for side, least in _SIDES.items() if min(colours.shape[:2]) >= least):
        if (found := _pattern_at(colours, side)) and (best is None or found.strength > 1.3 * best.strength):
            best = found
    return best


def without_pattern(colours: np.ndarray, pattern: Pattern, run: Run) -> np.ndarray:
    """What to add to the colours, as float32 with white at 1."""
    side, (rows, columns) = pattern.power.shape[1], colours.shape[:2]
    hop, taper = side // 2, _taper(side)
    padded = np.pad(colours, [(hop, hop + -size % hop) for size in (rows, columns)] + [(0, 0)], "edge")
    change = np.zeros(padded.shape, np.float32)

    def clean_row(top: int) -> None:
        for left in range(0, padded.shape[1] - side + 1, hop):
            box = np.s_[top : top + side, left : left + side]
            spectrum = _spectrum(padded[box], taper)
            removed = scipy.fft.ifft2(spectrum * _share_of_pattern(spectrum, pattern)).real
            change[box] -= np.moveaxis(removed * taper, 0, -1)

    tops = range(0, padded.shape[0] - side + 1, hop)
    for half in (0, 1):  # rows of windows that do not overlap can be done side by side
        run.part(half / 2, (half + 1) / 2).map(clean_row, tops[half::2], "Removing the pattern")
    return change[hop : hop + rows, hop : hop + columns]


def _share_of_pattern(spectrum: np.ndarray, pattern: Pattern) -> np.ndarray:
    """Wiener's estimate, for each bin of one window."""
    power, is_off = np.abs(spectrum) ** 2, pattern.power == 0
    size = (1, _AROUND, _AROUND)
    total, count = (
        scipy.ndimage.uniform_filter(each, size, mode="wrap") for each in (power * is_off, np.float32(is_off))
    )
    picture = total.clip(0) / np.maximum(count, 1e-3)
    nearby = scipy.ndimage.uniform_filter(power, (1, 3, 3), mode="wrap")
    own = np.minimum(((power + nearby) / 2 - picture).clip(pattern.power / 2), _MOST_LOUDNESS * pattern.power)
    ceiling = np.sqrt(np.minimum(_MOST_LOUDNESS * pattern.power / (power + 1e-12), 1))
    share = ceiling * own / (own + picture + 1e-12)
    if pattern.strength > _HALFTONE:  # dots swell with the picture, so their peaks have wide skirts
        finer = np.interp(_frequencies(power.shape[1]) / pattern.frequency, _KEPT, (0, 1))
        return np.maximum(share, finer.astype(np.float32))
    return share


def _pattern_at(colours: np.ndarray, side: int) -> Pattern | None:
    taper, frequencies = _taper(side) ** 2, _frequencies(side)
    tops, lefts = (
        np.linspace(0, size - side, min(2 * size // side, _SEARCHED // side + 2)).astype(int)
        for size in colours.shape[:2]
    )
    windows = [colours[top : top + side, left : left + side] for top in tops for left in lefts]
    powers = np.sort([np.abs(_spectrum(each, taper)) ** 2 for each in windows], axis=0)
    least, usual = powers[len(powers) // 5], powers[len(powers) // 2]
    around = _around(usual)
    height = usual / (around + 1e-7 * side**2) * (frequencies * side >= _FEWEST_CYCLES)
    is_peak = (height > _PEAK) & (usual == scipy.ndimage.maximum_filter(usual, (1, 3, 3), mode="wrap"))
    if not (is_peak & (least > _PEAK * _around(least)) & (least > usual / _MOST_UNEVEN)).any():
        return None
    peaks = scipy.ndimage.binary_propagation(height > 2 * _SHOULDER, mask=height > _SHOULDER)
    peaks = scipy.ndimage.maximum_filter(peaks, (1, 3, 3), mode="wrap")
    excess = (usual - around).clip(0) * peaks
    strength = float(np.sqrt(excess.sum() / len(excess) / np.square(taper).sum()) / side)
    if strength < _FAINTEST:
        return None
    power = excess.clip(1e-12) * peaks * np.square(_taper(side)).sum() / np.square(taper).sum()
    return Pattern(power.astype(np.float32), float(frequencies.flat[excess.sum(axis=0).argmax()]), strength)


def _around(power: np.ndarray) -> np.ndarray:
    """The level beside each bin. Edges that are level or upright make ridges, which are no peaks."""
    down, across = (
        scipy.ndimage.median_filter(power, 2 * _AROUND - 1, mode="wrap", axes=axis) for axis in (1, 2)
    )
    return np.maximum(down, across)


def _spectrum(window: np.ndarray, taper: np.ndarray) -> np.ndarray:
    planes = np.moveaxis(np.nan_to_num(as_float(window), posinf=0, neginf=0), -1, 0)
    return scipy.fft.fft2((planes - planes.mean(axis=(1, 2), keepdims=True)) * taper)


def _taper(side: int) -> np.ndarray:
    """Applied before and after the transform, it sums to 1 over windows that overlap by half."""
    wave = np.sin(np.pi * (np.arange(side, dtype=np.float32) + 0.5) / side)
    return np.outer(wave, wave)


def _frequencies(side: int) -> np.ndarray:
    along = np.fft.fftfreq(side)
    return np.hypot(along[:, None], along)
