"""Maps that a source lacks, made from those that it has."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from texstudio.core.images import as_depth, as_float, colours_of, white, widen
from texstudio.imaging import transforms
from texstudio.materials import normals

FROM_HEIGHT = ("normal", "ao", "roughness")
ARM = ("ao", "roughness", "metallic")  # the channels of an "arm" map

_SIDES_TO_DEPTH = 50  # a metre of ground has about two centimetres of relief
_LEAST_DEPTH = 8


def depth_of(shape: tuple[int, ...]) -> float:
    """How many pixels the whole range of a height map is taken to span."""
    return max(_LEAST_DEPTH, math.sqrt(shape[0] * shape[1]) / _SIDES_TO_DEPTH)


def plane_of(pixels: np.ndarray, channel: int = 0) -> np.ndarray:
    """One channel of a map. A grey one has the same in all."""
    colours = colours_of(pixels)
    return colours[..., channel % colours.shape[2]]


def inverted(pixels: np.ndarray) -> np.ndarray:
    flipped = pixels.copy()
    colours_of(flipped)[:] = pixels.dtype.type(white(pixels.dtype)) - colours_of(pixels)
    return flipped


def stacked(maps: Sequence[np.ndarray | None], shape: tuple[int, ...]) -> np.ndarray:
    """Grey maps as the channels of one picture, at the richest depth among them. None is black."""
    planes = [np.zeros(shape[:2], np.uint8) if each is None else plane_of(each) for each in maps]
    return np.dstack(widen(planes))


def converted(kind: str, own: Callable[[str], np.ndarray | None]) -> np.ndarray | None:
    """A map that `own` holds in another form, as gloss holds roughness."""
    if kind in ARM and (arm := own("arm")) is not None:
        return plane_of(arm, ARM.index(kind))
    if kind == "roughness" and (gloss := own("gloss")) is not None:
        return inverted(gloss)
    return own("bump") if kind == "height" else None


def from_height(kind: str, height: np.ndarray, directx: bool) -> np.ndarray:
    """One of `FROM_HEIGHT`, at 8 bits."""
    depth = depth_of(height.shape)
    surface = as_float(plane_of(height)) * np.float32(depth)
    if kind == "normal":
        return normals.encode(
            np.dstack([-normals.slopes(surface)[..., ::-1], np.ones_like(surface)]), directx, np.uint8
        )
    near, far = (_sunken(surface, reach) for reach in (depth / 4, depth))
    if kind == "ao":
        return as_depth(np.exp(-0.7 * np.maximum(near, 0) - 1.6 * np.maximum(far, 0)), np.uint8)
    return as_depth(0.72 + 0.22 * np.tanh(4 * far), np.uint8)  # tops wear smooth, and hollows hold dust


def _sunken(surface: np.ndarray, reach: float) -> np.ndarray:
    """The slope up from each pixel to the mean of its surroundings."""
    return (transforms.blur(surface, reach) - surface) / np.float32(reach)
