"""Scaling a colour or a map, each as what it is."""

import numpy as np
from PIL import Image

from texstudio.core.boxes import Shape, Wrap, framed
from texstudio.core.images import as_depth, as_float, has_alpha, is_pixel_art, shaped_like
from texstudio.files.linear import linear_to_srgb, srgb_to_linear
from texstudio.imaging import transforms
from texstudio.materials import normals
from texstudio.materials.material import NORMAL

_REACH = 3  # of the Lanczos filter
_CLEAR = 0.02  # below this alpha, a colour that was weighed by it is mostly rounding


def scaled_colour(
    pixels: np.ndarray, shape: Shape, wrap: Wrap, *, is_linear: bool, is_cover: bool
) -> np.ndarray:
    """In linear light, or fine detail would darken. `is_cover` says that any alpha is transparency."""
    (down, extra_rows), (across, extra_columns) = map(divmod, shape, pixels.shape)
    if not (extra_rows or extra_columns) and is_pixel_art(pixels):
        return pixels.repeat(down, 0).repeat(across, 1)
    floats = np.atleast_3d(as_float(pixels))
    light = floats if is_linear else srgb_to_linear(floats)
    scaled = _within(light, _resized(light, shape, wrap))
    if is_cover and has_alpha(pixels):
        # What is hidden must not tint what shows. It stays where it was, for the engine's filtering.
        colour, alpha = light[..., :-1], light[..., -1:]
        weighed = _resized(np.dstack([colour * alpha, alpha]), shape, wrap)
        np.divide(
            weighed[..., :-1], weighed[..., -1:], out=scaled[..., :-1], where=weighed[..., -1:] > _CLEAR
        )
        scaled = _within(light, scaled)
    return shaped_like(as_depth(scaled if is_linear else linear_to_srgb(scaled), pixels.dtype), [pixels])


def scaled_map(pixels: np.ndarray, kind: str, shape: Shape, wrap: Wrap) -> np.ndarray:
    if kind == "emission":
        return scaled_colour(pixels, shape, wrap, is_linear=pixels.dtype.kind == "f", is_cover=False)
    floats = np.atleast_3d(as_float(pixels))
    floats = _within(floats, _resized(floats, shape, wrap))
    if kind == NORMAL:  # a mean of vectors is shorter than they are
        floats[..., :3] = normals.encode(normals.decode(floats, False), False, np.float32)
    return shaped_like(as_depth(floats, pixels.dtype), [pixels])


def _resized(floats: np.ndarray, shape: Shape, wrap: Wrap) -> np.ndarray:
    rows, columns = floats.shape[:2]
    if shape[0] <= rows and shape[1] <= columns:
        return transforms.resize_tile(floats, shape, wrap) if any(wrap) else transforms.resize(floats, shape)
    # libvips would enlarge it half a pixel off centre, and a small map would no longer lie on its colour.
    wider, box = framed(floats, _REACH, wrap), (_REACH, _REACH, _REACH + columns, _REACH + rows)
    planes = (Image.fromarray(plane) for plane in np.moveaxis(wider, -1, 0))
    return np.dstack([np.asarray(each.resize(shape[::-1], Image.Resampling.LANCZOS, box)) for each in planes])


def _within(original: np.ndarray, scaled: np.ndarray) -> np.ndarray:
    """A sharp filter overshoots at edges, to values that were never there."""
    return np.clip(scaled, original.min(0).min(0), original.max(0).max(0))
