"""Changes of channels, which formats and displays ask for."""

import numpy as np

from texstudio.core.images import channels_of, colours_of, has_alpha


def split_alpha(pixels: np.ndarray) -> tuple[np.ndarray, np.ndarray | None]:
    """Views of the colour, (rows, columns, 1 or 3), and of any alpha, (rows, columns, 1)."""
    return colours_of(pixels), pixels[..., -1:] if has_alpha(pixels) else None


def join_alpha(colour: np.ndarray, alpha: np.ndarray | None) -> np.ndarray:
    return colour if alpha is None else np.concatenate([colour, alpha], axis=2)


def is_grey(pixels: np.ndarray) -> bool:
    return channels_of(pixels) < 3


def to_colour(pixels: np.ndarray) -> np.ndarray:
    """RGB, or RGBA if there is alpha."""
    if not is_grey(pixels):
        return pixels
    grey, alpha = split_alpha(pixels)
    return join_alpha(grey.repeat(3, axis=2), alpha)


def squeeze_grey(pixels: np.ndarray) -> np.ndarray:
    """Give a single channel as (rows, columns)."""
    return pixels[..., 0] if pixels.shape[2:] == (1,) else pixels
