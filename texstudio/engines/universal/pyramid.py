"""Simoncelli's steerable pyramid (section 3.6), made with FFTs, for an image of any size.

The squares of the filters sum to one, so filtering each band again and adding gives back the image.
"""

from dataclasses import dataclass
from math import comb

import numpy as np
import scipy

from texstudio.core.boxes import Shape

ORIENTATIONS = 4


@dataclass(frozen=True, eq=False)
class Pyramid:
    high: np.ndarray  # the residue above the finest scale
    scales: list[list[np.ndarray]]  # finest first, a band for each orientation; each scale is halved
    low: np.ndarray


def decompose(image: np.ndarray, scales: int) -> Pyramid:
    """The pyramid of a float image of (rows, columns), which is taken to repeat."""
    spectrum = scipy.fft.fft2(image, norm="forward")
    down, right = _frequencies(image.shape)
    radius = np.hypot(down, right)
    high = _picture(spectrum * high_pass(radius, 0))
    spectrum *= low_pass(radius, 0)
    bands = []
    for scale in range(1, scales + 1):
        bands.append([_picture(spectrum * each) for each in _oriented(down, right, scale)])
        spectrum *= low_pass(np.hypot(down, right), scale)
        rows, columns = _lower_half(spectrum.shape)
        spectrum, down, right = spectrum[rows, columns], down[rows[:, 0]], right[columns[0]]
    return Pyramid(high, bands, _picture(spectrum))


def collapse(pyramid: Pyramid) -> np.ndarray:
    spectrum = scipy.fft.fft2(pyramid.low, norm="forward")
    for scale, bands in reversed(list(enumerate(pyramid.scales, 1))):
        coarser, spectrum = spectrum, np.zeros(bands[0].shape, spectrum.dtype)
        spectrum[_lower_half(spectrum.shape)] = coarser
        down, right = _frequencies(spectrum.shape, pyramid.high.shape)
        spectrum *= low_pass(np.hypot(down, right), scale)
        for band, each in zip(bands, _oriented(down, right, scale), strict=True):
            spectrum += scipy.fft.fft2(band, norm="forward") * each.conj()
    radius = np.hypot(*_frequencies(spectrum.shape))
    high = scipy.fft.fft2(pyramid.high, norm="forward")
    return _picture(spectrum * low_pass(radius, 0) + high * high_pass(radius, 0))


def high_pass(radius: np.ndarray, scale: int) -> np.ndarray:
    """Rises from 0 to 1 over the octave below 2 ** -scale. The highest frequency on an axis is 1."""
    return np.sin(np.pi / 2 * _octave(radius, scale))


def low_pass(radius: np.ndarray, scale: int) -> np.ndarray:
    return np.sin(np.pi / 2 * (1 - _octave(radius, scale)))


def _octave(radius: np.ndarray, scale: int) -> np.ndarray:
    return np.log2((radius * 2 ** (scale + 1)).clip(1, 2))


def _oriented(down: np.ndarray, right: np.ndarray, scale: int) -> list[np.ndarray]:
    """Derivatives of order ORIENTATIONS - 1, in evenly spread directions."""
    order, angle = ORIENTATIONS - 1, np.arctan2(down, right)
    gain = (-1j) ** order * 2**order / (ORIENTATIONS * comb(2 * order, order)) ** 0.5
    ring = gain * high_pass(np.hypot(down, right), scale)
    return [ring * np.cos(angle - np.pi * turn / ORIENTATIONS) ** order for turn in range(ORIENTATIONS)]


def _frequencies(shape: Shape, whole: Shape | None = None) -> tuple[np.ndarray, np.ndarray]:
    """Down and to the right, for a spectrum of `shape` that was cut from one of `whole`."""
    down, right = (
        (2 * _cycles(side) / full).astype(np.float32)
        for side, full in zip(shape, whole or shape, strict=True)
    )
    return down[:, None], right


def _cycles(side: int) -> np.ndarray:
    return np.fft.ifftshift(np.arange(side) - side // 2)


def _lower_half(shape: Shape) -> tuple[np.ndarray, ...]:
    return np.ix_(*(_cycles((side + 1) // 2) for side in shape))


def _picture(spectrum: np.ndarray) -> np.ndarray:
    return scipy.fft.ifft2(spectrum, norm="forward").real.copy()
