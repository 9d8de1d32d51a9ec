"""Colour profiles. Throughout, a profile of None stands for sRGB."""

import io
import tempfile
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from texstudio.core.images import as_depth
from texstudio.core.picture import Picture
from texstudio.files.linear import is_linear, linear_to_srgb, srgb_to_linear
from texstudio.files.pixels import is_grey, join_alpha, split_alpha, squeeze_grey, to_colour
from texstudio.imaging import vips


def to_display(pixels: np.ndarray, profile: bytes | None = None) -> np.ndarray:
    """A new (rows, columns, 4) array of uint8 sRGB and straight alpha. Floats are clipped to 0..1."""
    with np.errstate(invalid="ignore", over="ignore"):  # a file may hold NaN
        if is_linear(profile):  # before rounding, or the shadows would show bands
            pixels, profile = linear_to_srgb(pixels), None
        colour, alpha = split_alpha(as_depth(pixels, np.uint8))
    if profile and colour.size and (transform := _display_transform(profile)):
        colour = _apply(transform, colour)
    shown = np.empty((*colour.shape[:2], 4), np.uint8)
    for channel in range(3):  # several times quicker than one copy with an inner loop of three
        shown[..., channel] = colour[..., channel % colour.shape[2]]
    shown[..., 3:] = 255 if alpha is None else alpha
    return shown


def convert_profile(pixels: np.ndarray, profile: bytes | None, target: bytes | None) -> np.ndarray:
    """The values that show under `target` as `pixels` do under `profile`.

    Alpha is kept, and depth too, but linear light gets 16 bits for 8. Grey stays grey, unless `target`
    is an RGB profile.
    """
    if profile == target:
        return pixels
    if is_linear(target):  # by formula, which unlike a profile holds beyond white
        light = pixels if is_linear(profile) else srgb_to_linear(convert_profile(pixels, profile, None))
        return light if _is_grey_profile(target) else to_colour(light)
    if is_linear(profile):
        return convert_profile(as_depth(linear_to_srgb(pixels), pixels.dtype), None, target)
    colour, alpha = split_alpha(pixels)
    to_grey = _is_grey_profile(target) if target else is_grey(pixels)
    deep = as_depth(colour, np.uint16)
    with tempfile.TemporaryDirectory() as folder:  # libvips takes the target only as a file
        file = Path(folder, "target.icc")
        file.write_bytes(target or b"")
        image = vips.from_pixels(deep if _is_grey_profile(profile) else to_colour(deep), profile)
        # In two steps: a direct 16-bit transform interpolates a coarse table, and shifts vivid colours.
        image = image.icc_import(embedded=True, input_profile="srgb")
        image = image.icc_export(output_profile=str(file) if target else "srgb", depth=16)
        converted = as_depth(vips.to_pixels(image), pixels.dtype)
    if pixels.dtype == np.float32:
        converted = converted + (colour - colour.clip(0, 1))  # a profile says nothing of values beyond 0..1
    if to_grey and is_grey(pixels):
        converted = converted[..., :1]
    return np.ascontiguousarray(squeeze_grey(join_alpha(converted, alpha)))


def in_one_profile(pictures: Sequence[Picture]) -> tuple[list[np.ndarray], bytes | None]:
    """The pictures' pixels, ready to mix, and the profile they now share: that of the first in colour."""
    leader = next((each for each in pictures if not is_grey(each.pixels)), pictures[0])
    return [convert_profile(each.pixels, each.profile, leader.profile) for each in pictures], leader.profile


def profile_fits(profile: bytes, pixels: np.ndarray) -> bool:
    """Whether a profile is sound, and describes these channels."""
    return _is_grey_profile(profile) == is_grey(pixels) and _display_transform(profile) is not None


def _is_grey_profile(profile: bytes | None) -> bool:
    return profile is not None and profile[16:20] == b"GRAY"


@lru_cache(maxsize=64)
def _display_transform(profile: bytes) -> Any:
    """None if the profile is damaged, or is neither grey nor RGB."""
    from PIL import ImageCms

    mode = "L" if _is_grey_profile(profile) else "RGB"
    try:
        source, screen = ImageCms.ImageCmsProfile(io.BytesIO(profile)), ImageCms.createProfile("sRGB")
        return ImageCms.buildTransform(source, screen, mode, "RGB", ImageCms.Intent.RELATIVE_COLORIMETRIC)
    except (OSError, ImageCms.PyCMSError):
        return None


def _apply(transform: Any, colour: np.ndarray) -> np.ndarray:
    from PIL import Image

    return np.asarray(transform.apply(Image.fromarray(squeeze_grey(colour)).convert(transform.input_mode)))
