"""Changes of depth and channels, which formats and displays ask for."""

import numpy as np
from numpy.typing import DTypeLike

LUMA = np.array([0.299, 0.587, 0.114], np.float32)


def white_of(dtype: DTypeLike) -> int:
    return int(np.iinfo(np.dtype(dtype).name).max) if np.dtype(dtype).kind in "iu" else 1


def to_depth(pixels: np.ndarray, dtype: DTypeLike) -> np.ndarray:
    """Rescale so that white stays white. Only an integer depth clips."""
    if pixels.dtype == dtype:
        return pixels
    scaled = pixels.astype(np.float32)
    scaled *= white_of(dtype) / white_of(pixels.dtype)
    if np.dtype(dtype).kind != "f":
        np.nan_to_num(scaled, copy=False).clip(0, white_of(dtype), out=scaled).round(out=scaled)
    return scaled.astype(dtype, copy=False)


def split_alpha(pixels: np.ndarray) -> tuple[np.ndarray, np.ndarray | None]:
    """Views of the colour, (rows, columns, 1 or 3), and of any alpha, (rows, columns, 1)."""
    pixels = np.atleast_3d(pixels)
    return (pixels[..., :-1], pixels[..., -1:]) if pixels.shape[2] in (2, 4) else (pixels, None)


def join_alpha(colour: np.ndarray, alpha: np.ndarray | None) -> np.ndarray:
    return colour if alpha is None else np.concatenate([colour, alpha], axis=2)


def is_grey(pixels: np.ndarray) -> bool:
    return pixels.ndim == 2 or pixels.shape[2] < 3


def to_colour(pixels: np.ndarray) -> np.ndarray:
    """RGB, or RGBA if there is alpha."""
    if not is_grey(pixels):
        return pixels
    grey, alpha = split_alpha(pixels)
    return join_alpha(grey.repeat(3, axis=2), alpha)


def squeeze_grey(pixels: np.ndarray) -> np.ndarray:
    """Give a single channel as (rows, columns)."""
    return pixels[..., 0] if pixels.shape[2:] == (1,) else pixels
