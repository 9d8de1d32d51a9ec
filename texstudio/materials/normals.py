"""Normal maps as vectors (right, down, out), which follow the axes of the pixel array."""

import math

import numpy as np
from numpy.typing import DTypeLike

from texstudio.core.images import as_float, rounded, white

_FLATTEST = np.float32(0.02)


def decode(pixels: np.ndarray, is_directx: bool) -> np.ndarray:
    return (2 * as_float(pixels[..., :3]) - 1) * _axes(is_directx)


def encode(vectors: np.ndarray, is_directx: bool, depth: DTypeLike) -> np.ndarray:
    """Renormalised. Vectors that have cancelled out face straight out."""
    planes = np.moveaxis(vectors, -1, 0).copy()  # NumPy is slow along an axis of three
    length = np.sqrt(np.square(planes).sum(0))
    planes /= np.maximum(length, 1e-2)
    planes[:, length <= 1e-2] = [[0], [0], [1]]
    signs = _axes(is_directx)
    coded = [rounded((planes[axis] * signs[axis] + 1) / 2 * white(depth), depth) for axis in range(3)]
    return np.stack(coded, -1)


def rotated(vectors: np.ndarray, degrees: float) -> np.ndarray:
    """The vectors of a surface that was turned clockwise."""
    sine, cosine = math.sin(math.radians(degrees)), math.cos(math.radians(degrees))
    right, down, out = np.moveaxis(vectors, -1, 0)
    return np.stack([cosine * right - sine * down, sine * right + cosine * down, out], -1)


def flipped(pixels: np.ndarray) -> np.ndarray:
    """From OpenGL's convention to DirectX's, or back."""
    other = pixels.copy()
    other[..., 1] = pixels.dtype.type(white(pixels.dtype)) - pixels[..., 1]
    return other


def leans(pixels: np.ndarray, is_directx: bool) -> np.ndarray:
    """How far each normal leans down and right, for a step out of the surface."""
    vectors = decode(pixels, is_directx)
    return vectors[..., 1::-1] / np.maximum(vectors[..., 2:], _FLATTEST)


def slopes(height: np.ndarray) -> np.ndarray:
    """How much a plane of heights rises per pixel, as (rows, columns, 2): going down, and going right."""
    padded = np.pad(as_float(height), 1, "reflect", reflect_type="odd")
    return np.dstack([padded[2:, 1:-1] - padded[:-2, 1:-1], padded[1:-1, 2:] - padded[1:-1, :-2]]) / 2


def _axes(is_directx: bool) -> np.ndarray:
    return np.array([1, 1 if is_directx else -1, 1], np.float32)
