"""Scaling, turning, straightening and blurring of `(rows, columns, channels)` pixels, by libvips."""

import math
from typing import Any

import numpy as np

from texstudio.core.boxes import Wrap
from texstudio.core.images import shaped_like
from texstudio.imaging import vips

Corners = tuple[tuple[float, float], ...]  # four of (row, column), clockwise from the top left

_ASKEW = 0.08  # how far from square, as a cosine, corners that were set by hand may be
_LENS_SPREAD = 0.5  # of the logarithm of focal lengths, about one as long as the photo's longer side
_MOST_STRETCH = 4


def resize(pixels: np.ndarray, shape: tuple[int, int], kernel: str = "lanczos3") -> np.ndarray:
    """`pixels` may also be a plane without the axis of channels."""
    image = _to_vips(pixels)
    image = image.resize(shape[1] / image.width, vscale=shape[0] / image.height, kernel=kernel)
    return shaped_like(vips.to_pixels(image.gravity("centre", shape[1], shape[0], extend="copy")), [pixels])


def rotate(pixels: np.ndarray, degrees: float) -> np.ndarray:
    """Turn clockwise, and keep the largest upright rectangle that has no empty corners."""
    if degrees % 90 == 0:
        return np.rot90(pixels, -int(degrees // 90))
    rows, columns = rotated_shape(pixels.shape[0], pixels.shape[1], degrees)
    sine, cosine = math.sin(math.radians(degrees)), math.cos(math.radians(degrees))
    turned = _to_vips(pixels).affine(
        [cosine, -sine, sine, cosine], interpolate=vips.library().Interpolate.new("bicubic"), extend="copy"
    )
    return vips.to_pixels(turned.gravity("centre", columns, rows))


def resize_tile(pixels: np.ndarray, shape: tuple[int, int], wrap: Wrap = (True, True)) -> np.ndarray:
    """Scale a picture that repeats along the axes that `wrap`, so that it still does."""
    (rows, columns), (new_rows, new_columns) = pixels.shape[:2], shape
    # libvips works out only what the middle copy needs.
    image = _to_vips(pixels).replicate(1 + 2 * wrap[1], 1 + 2 * wrap[0])
    image = image.resize(new_columns / columns, vscale=new_rows / rows)
    return vips.to_pixels(image.crop(new_columns * wrap[1], new_rows * wrap[0], new_columns, new_rows))


def is_convex(corners: Corners) -> bool:
    """Whether they run clockwise round a shape without a dent, as a rectangle's do from any viewpoint."""
    down, right = (np.roll(corners, -1, axis=0) - np.array(corners)).T
    return bool((right * np.roll(down, -1) - down * np.roll(right, -1) > 0).all())


def straightened_shape(corners: Corners, photo: tuple[int, ...]) -> tuple[int, int]:
    """The rectangle in its true proportions, as far as a `photo` of this shape tells them.

    Its sides are square to each other in space, which gives the lens. Where they say little about it, as when
    two are parallel in the photo, an ordinary lens is assumed. The less shortened side keeps its pixels.
    """
    first, second, _, fourth = np.array(corners) - np.array(photo[:2]) / 2
    across, down = _distances(corners)
    lenses = max(photo[:2]) * np.geomspace(1 / 3, 3, 201)
    along, downward = (
        np.column_stack([np.tile(far * end - first, (len(lenses), 1)), lenses * (far - 1)])
        for far, end in ((across, second), (down, fourth))
    )
    widths, heights = np.linalg.norm(along, axis=1), np.linalg.norm(downward, axis=1)
    askew = (along * downward).sum(axis=1) / (widths * heights)
    best = np.argmin(np.square(askew / _ASKEW) + np.square(np.log(lenses / max(photo[:2])) / _LENS_SPREAD))
    aspect = float(widths[best] / heights[best])
    top, right, bottom, left = (math.dist(corners[at], corners[(at + 1) % 4]) for at in range(4))
    rows, columns = (left + right) / 2, (top + bottom) / 2
    stretch = min(max(aspect * rows / columns, 1 / _MOST_STRETCH), _MOST_STRETCH)
    return max(1, round(rows / min(stretch, 1))), max(1, round(columns * max(stretch, 1)))


def _distances(corners: Corners) -> np.ndarray:
    """How much further from the camera the two corners beside the first are."""
    first, second, third, fourth = np.array(corners, float)
    return np.linalg.solve(np.column_stack([second - third, fourth - third]), first - third)


def straighten(pixels: np.ndarray, corners: Corners) -> np.ndarray:
    """What lies between four corners, as a rectangle seen from the front."""
    first, second, _, fourth = np.array(corners, float)
    across, down = _distances(corners)  # these give the homography from the unit square
    rows, columns = straightened_shape(corners, pixels.shape)
    v, u = (np.arange(rows)[:, None, None] + 0.5) / rows, (np.arange(columns)[:, None] + 0.5) / columns
    places = (first * (1 - u - v) + second * across * u + fourth * down * v) / (
        1 - u - v + across * u + down * v
    )
    index = (places[..., ::-1] - 0.5).clip(0, (pixels.shape[1] - 1, pixels.shape[0] - 1)).astype(np.float32)
    bicubic = vips.library().Interpolate.new("bicubic")
    return vips.to_pixels(_to_vips(pixels).mapim(_to_vips(index), interpolate=bicubic, extend="copy"))


def blur(pixels: np.ndarray, sigma: float) -> np.ndarray:
    """`pixels` may also be a plane without the axis of channels."""
    image = _to_vips(pixels).gaussblur(sigma, min_ampl=0.01, precision="float")
    return shaped_like(vips.to_pixels(image), [pixels])


def rotated_shape(rows: int, columns: int, degrees: float) -> tuple[int, int]:
    if degrees % 90 == 0:
        return (columns, rows) if degrees % 180 else (rows, columns)
    sine, cosine = abs(math.sin(math.radians(degrees))), abs(math.cos(math.radians(degrees)))
    short, long = sorted((rows, columns))
    if short <= 2 * sine * cosine * long + 1e-6:  # only the two long sides hem it in
        across, along = short / (2 * cosine), short / (2 * sine)
    else:
        across = (short * cosine - long * sine) / (cosine**2 - sine**2)
        along = (long * cosine - short * sine) / (cosine**2 - sine**2)
    across, along = (max(1, int(side) - 3) for side in (across, along))  # clear of the rim's rounding
    return (across, along) if rows <= columns else (along, across)


def _to_vips(pixels: np.ndarray) -> Any:
    return vips.library().Image.new_from_array(np.ascontiguousarray(pixels))
