"""What adjusting a source does to pixels, with care for their transparency."""

import math
from collections.abc import Sequence
from colorsys import hsv_to_rgb

import numpy as np
import scipy

from texstudio.core.images import LUMA, as_depth, as_float, colours_of, has_alpha, shaped_like, visible, white
from texstudio.imaging import transforms

_DYE_SATURATION = 0.6
_MOST_DYE = 2.0
_SIDES_TO_JOINT = 35  # a picture is at least this many times as wide as a joint in it
_SMOOTH = 0.1  # a smaller deviation of brightness is stretched no further, so ice stays smoother than gravel


def scaled_shape(pixels: np.ndarray, factor: float) -> tuple[int, int]:
    return max(1, round(pixels.shape[0] * factor)), max(1, round(pixels.shape[1] * factor))


def fitted(pixels: np.ndarray, side: int) -> np.ndarray:
    longest = max(pixels.shape[:2])
    if longest <= side:
        return pixels
    step = max(1, longest // (3 * side))
    sparse = premultiplied(pixels[::step, ::step])
    return restored(transforms.resize(sparse, scaled_shape(pixels, side / longest)), like=pixels)


def split_alpha(pixels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Views of the colour channels and of alpha; without alpha, ones in its place."""
    if has_alpha(pixels):
        return pixels[..., :-1], pixels[..., -1:]
    return pixels, np.ones_like(pixels[..., :1])


def premultiplied(pixels: np.ndarray) -> np.ndarray:
    """So that the colour of transparent pixels does not bleed into their neighbours."""
    floats = np.atleast_3d(as_float(pixels)).copy()
    colour, alpha = split_alpha(floats)
    colour *= alpha
    return floats


def restored(pixels: np.ndarray, like: np.ndarray) -> np.ndarray:
    """Undo `premultiplied`, to the depth of `like`, and to its axes if it is still grey."""
    floats = pixels.copy()
    colour, alpha = split_alpha(floats)
    np.divide(colour, alpha, out=colour, where=alpha > 1e-4)
    np.clip(alpha, 0, 1, out=alpha)
    stored = as_depth(floats, like.dtype)
    return shaped_like(stored, [like]) if stored.shape[2] == 1 else stored


def estimated_height(colour: np.ndarray, is_inverted: bool = False) -> np.ndarray:
    """A guess that bright is high, at 16 bits. All guesses lie about 0.5, so no source towers.

    A thin dark line is a joint, where a broad dark area may be only a dark stone. So thin lines sink deepest.
    """
    brightness = as_float(colours_of(colour)).mean(axis=2) * (-1 if is_inverted else 1)
    joint = max(7, round(math.sqrt(brightness.size) / _SIDES_TO_JOINT)) | 1
    brightness = transforms.blur(brightness, 1)
    grooves = scipy.ndimage.grey_closing(brightness, joint) - brightness
    grooves *= grooves / (grooves + 2 * grooves.mean() + 1e-6)  # faint ones are only the stone's grain
    height = transforms.blur(brightness, max(1, joint / 8)) / 3 - transforms.blur(
        grooves, max(0.8, joint / 16)
    )
    mask = visible(colour)
    seen = height[mask] if mask is not None and mask.any() else height
    deviations = (height - seen.mean()) / max(seen.std(), _SMOOTH)
    return as_depth(0.5 + np.tanh(deviations / 3) / 2, np.uint16)  # clipping would leave flat tops


def judged_transparency(image: np.ndarray) -> str | None:
    """What an alpha channel is: "data", "pattern" or an area to "omit". None if all is opaque."""
    if not has_alpha(image) or (alpha := as_float(image[..., -1])).min() >= 1:
        return None
    if ((alpha > 0.02) & (alpha < 0.98)).mean() > 0.6:
        return "data"
    # Gaps that are part of a pattern lie all over it, between its solid parts.
    parts = [
        part for rows in np.array_split(alpha, 5) for part in np.array_split(rows, 5, axis=1) if part.size
    ]
    return "pattern" if np.mean([part.min() < 0.5 < part.max() for part in parts]) >= 0.8 else "omit"


def toned(pixels: np.ndarray, tone: np.ndarray) -> np.ndarray:
    """Premultiplied floats under a matrix from `tone_matrix`. Grey stays grey unless that colours it."""
    colour, alpha = split_alpha(pixels)
    colour = np.broadcast_to(colour, (*colour.shape[:2], 3)) @ tone[:, :3].T + alpha * tone[:, 3]
    if pixels.shape[2] < 3 and not colours_greys(tone):
        colour = colour[..., :1]
    return np.dstack([colour, alpha]) if has_alpha(pixels) else colour


def colours_greys(tone: np.ndarray) -> bool:
    return bool(np.ptp(tone[:, :3].sum(1)) + np.ptp(tone[:, 3]) > 1e-5)


def tone_matrix(
    mean: np.ndarray,
    dye: Sequence[int] | None,
    gain: float,
    contrast: float,
    saturation: float,
    tint: float,
    hue: float,
) -> np.ndarray:
    """(3, 4): the linear map of a colour, and what is then added. `mean` is the picture's usual colour."""
    matrix = np.eye(4)
    matrix[:3, :3], matrix[:3, 3] = contrast * np.eye(3), (1 - contrast) * mean
    if dye is not None:  # by scaling, as far as that keeps the contrast sane, and the rest by adding
        scale = (np.divide(dye, 255) / np.maximum(mean, 1e-3)).clip(max=_MOST_DYE)
        matrix[:3] *= scale[:, None]
        matrix[:3, 3] += np.divide(dye, 255) - scale * mean
    greys, shade = np.outer(np.ones(3), LUMA), np.array(hsv_to_rgb(hue / 360, _DYE_SATURATION, 1))
    saturating = greys + saturation * (np.eye(3) - greys)
    tinting = np.eye(3) + tint * (np.outer(shade / (shade @ LUMA), LUMA) - np.eye(3))
    return (gain * tinting @ saturating @ matrix[:3]).astype(np.float32)


def mean_colour(pixels: np.ndarray) -> np.ndarray:
    """Red, green and blue from 0 to 1, of what can be seen."""
    step = max(1, min(pixels.shape[:2]) // 64) | 1
    colour, alpha = split_alpha(premultiplied(pixels[::step, ::step]))
    return np.broadcast_to(colour.sum((0, 1), float) / max(float(alpha.sum()), 1e-6), 3)


def leaving_out(pixels: np.ndarray, left_out: np.ndarray) -> np.ndarray:
    """With an alpha channel that is clear under a mask."""
    alpha = (
        pixels[..., -1] if has_alpha(pixels) else np.full(left_out.shape, white(pixels.dtype), pixels.dtype)
    )
    return np.dstack([colours_of(pixels), alpha * ~left_out])


def reshaped_height(height: np.ndarray, relief: float, lift: float) -> np.ndarray:
    """Deepened about its middle, and raised. Whole numbers bend towards their limits, never cut off."""
    centred = 2 * as_float(colours_of(height)) - 1
    if height.dtype.kind == "f":
        return (relief * centred + lift + 1) / 2
    spread = np.arctanh(0.995 * min(relief, 1) * centred)
    return as_depth((np.tanh(max(relief, 1) * spread + lift) + 1) / 2, np.uint16)
