"""Checks and conversions of pixel arrays. Inside the engines an image always has three axes."""

import warnings
from collections.abc import Sequence

import numpy as np
from numpy.typing import DTypeLike

from texstudio.core.boxes import bands
from texstudio.core.errors import InputError
from texstudio.core.limits import check_image_size, check_source_count

DEPTHS = (np.dtype(np.uint8), np.dtype(np.uint16), np.dtype(np.float32))  # poorest first
LUMA = np.array([0.299, 0.587, 0.114], np.float32)  # BT.601
_LARGE = 2**20  # values
_BRIGHTEST_MEDIAN = 4
_BYTE_TOPS = 64, 2 * 255  # floats whose brightest lies between these were surely meant to run to 255


def check_image(image: object, name: str) -> np.ndarray:
    """Return the image at one of the `DEPTHS`: floats of any other size become float32."""
    if not isinstance(image, np.ndarray):
        raise InputError(
            f"{name} is a {type(image).__name__}; give a NumPy array, such as read_image(path).pixels."
        )
    if image.dtype not in DEPTHS and image.dtype.kind != "f":
        raise InputError(f"{name} has type {image.dtype}; convert it to uint8, uint16 or float32.")
    if image.ndim not in (2, 3) or image.size == 0 or channels_of(image) > 4:
        raise InputError(f"{name} has shape {image.shape}; give (rows, columns) or (rows, columns, 1 to 4).")
    check_image_size(image.shape[0], image.shape[1], name)
    with np.errstate(over="ignore"):  # what is too large becomes infinite, which `check_finite` names
        return np.asarray(image, np.float32 if image.dtype.kind == "f" else None)


def check_white(image: np.ndarray, name: str) -> None:
    """For work that must know where white is. Highlights may lie far above it, but not most of a picture."""
    if image.dtype.kind != "f":
        return
    colours = colours_of(image)
    sample = colours[:: len(colours) // 64 + 1]
    if np.median(sample) > _BRIGHTEST_MEDIAN:
        cause = (
            f"{name} holds floats of up to {sample.max():.0f}, but white is 1 for floats. "
            "If they run from 0 to 255, divide them by 255."
        )
        if _BYTE_TOPS[0] < sample.max() < _BYTE_TOPS[1]:
            raise InputError(cause)
        warnings.warn(cause, stacklevel=2)


def check_finite(image: np.ndarray, name: str) -> None:
    if image.dtype.kind == "f" and not np.isfinite(image).all():
        raise InputError(f"{name} holds NaN or infinite values; replace them with numbers.")


def check_images(images: object, name: str) -> list[np.ndarray]:
    """Check a list of sources or maps."""
    if not isinstance(images, Sequence) or isinstance(images, str):
        raise InputError(f"{name} is a {type(images).__name__}; give a list of images, even for one.")
    check_source_count(len(images))
    return [check_image(image, f"{name}[{index}]") for index, image in enumerate(images)]


def check_mask(mask: object, name: str, shape: tuple[int, ...] | None = None) -> np.ndarray:
    """Return `mask` as booleans: true wherever it is not zero."""
    try:
        array = np.asarray(mask)
    except ValueError as error:
        raise InputError(f"{name} is not a rectangular array; give booleans of (rows, columns).") from error
    if array.ndim != 2 or array.dtype.kind not in "bui":
        raise InputError(
            f"{name} has shape {array.shape} and type {array.dtype}; give booleans of shape (rows, columns)."
        )
    if shape is not None and array.shape != shape:
        raise InputError(
            f"{name} is {array.shape[1]} × {array.shape[0]} px but the image is {shape[1]} × {shape[0]} px; "
            "give both at one size."
        )
    # Pillow's booleans are stored as 255, which kernels and views would misread.
    return (array.view(np.uint8) if array.dtype == bool else array) != 0


def channels_of(image: np.ndarray) -> int:
    return image.shape[2] if image.ndim == 3 else 1


def has_alpha(image: np.ndarray) -> bool:
    return channels_of(image) in (2, 4)


def colours_of(image: np.ndarray) -> np.ndarray:
    """A view without the alpha channel: (rows, columns, 1 or 3)."""
    return np.atleast_3d(image)[..., : 3 if channels_of(image) >= 3 else 1]


def luma(image: np.ndarray) -> np.ndarray:
    """A float32 plane of greys on the image's own scale, with no more levels than its depth has."""
    colours = colours_of(image)
    if colours.shape[2] == 1:
        return colours[..., 0].astype(np.float32)
    red, green, blue = (weight * colours[..., channel] for channel, weight in enumerate(LUMA))
    greys: np.ndarray = red + green + blue
    return greys if image.dtype.kind == "f" else np.rint(greys)


def white(depth: DTypeLike) -> float:
    return 1.0 if np.dtype(depth).kind == "f" else float(np.iinfo(depth).max)


def as_float(pixels: np.ndarray) -> np.ndarray:
    """float32, with black at 0 and white at 1."""
    return as_depth(pixels, np.float32)


def as_depth(pixels: np.ndarray, depth: DTypeLike) -> np.ndarray:
    """The same picture at another depth. It is `pixels` itself if that has the depth already."""
    if pixels.dtype == depth:
        return pixels
    step = np.float32(white(pixels.dtype) / white(depth))
    if pixels.ndim < 2 or pixels.size < _LARGE:
        return rounded(pixels.astype(np.float32) / step, depth)
    result = np.empty(pixels.shape, depth)
    for band in bands(pixels.shape):  # copies of the whole, as floats, would cost more than the sums
        result[band] = rounded(pixels[band].astype(np.float32) / step, depth)
    return result


def rounded(values: np.ndarray, depth: DTypeLike) -> np.ndarray:
    """Floats that are already on the scale of `depth`, stored in it."""
    if np.dtype(depth).kind == "f":
        return values.astype(depth, copy=False)
    return np.rint(values).clip(0, white(depth)).astype(depth)


def widen(images: Sequence[np.ndarray]) -> list[np.ndarray]:
    """The images with three axes each, all at the richest depth and channels among them."""
    depth = max((image.dtype for image in images), key=DEPTHS.index)
    colours = max(colours_of(image).shape[2] for image in images)
    channels = colours + any(has_alpha(image) for image in images)
    return [_with_channels(as_depth(np.atleast_3d(image), depth), channels) for image in images]


def _with_channels(image: np.ndarray, channels: int) -> np.ndarray:
    if image.shape[2] == channels:
        return np.ascontiguousarray(image)
    wide = np.empty((*image.shape[:2], channels), image.dtype)
    colours_of(wide)[:] = colours_of(image)
    if has_alpha(wide):
        wide[..., -1] = image[..., -1] if has_alpha(image) else white(image.dtype)
    return wide


def shaped_like(image: np.ndarray, inputs: Sequence[np.ndarray]) -> np.ndarray:
    """Drop the channel axis again if no input had one."""
    return image[..., 0] if image.ndim == 3 and all(each.ndim == 2 for each in inputs) else image


def visible(image: np.ndarray) -> np.ndarray | None:
    """The pixels that are not fully transparent, or None if that is all of them."""
    if not has_alpha(image):
        return None
    mask = image[..., -1] > 0
    return None if mask.all() else mask


def read_only(array: np.ndarray) -> np.ndarray:
    view = array.view()
    view.flags.writeable = False
    return view


def check_source(source: np.ndarray, name: str, omits_clear: bool = True) -> np.ndarray | None:
    """Return the mask of the pixels that may be sampled, or None if that is all of them."""
    check_finite(source, name)
    usable = visible(source) if omits_clear else None
    if usable is not None and not usable.any():
        raise InputError(f"{name} is fully transparent; give an image with something to sample.")
    return usable


def is_pixel_art(image: np.ndarray) -> bool:
    """Whether it is drawn in a small palette, which blending would spoil. A dithered photo is not."""
    sample = np.ascontiguousarray(np.atleast_3d(image)[:: len(image) // 64 + 1, :1024])
    if len(np.unique(sample[:: len(sample) // 8 + 1, :, 0])) > 200:
        return False
    codes = sample @ np.array([1, 65_537, 2**32 + 15, 0.3])[: sample.shape[2]]
    count = len(np.unique(codes))
    if count <= 16 or count > 256:
        return count <= 16
    steps = np.abs(np.diff(as_float(sample), axis=1)).max(2)
    is_bold = steps.any() and steps[steps > 0].mean() > 0.08
    return bool(is_bold and (steps == 0).mean() > 0.35)
