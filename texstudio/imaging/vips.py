"""libvips, loaded on first use so that importing the package stays quick."""

from functools import cache
from typing import Any

import numpy as np

from texstudio.core.images import channels_of

_INTERPRETATIONS = {"uint8": ("srgb", "b-w"), "uint16": ("rgb16", "grey16"), "float32": ("scrgb", "b-w")}


@cache
def library() -> Any:
    import pyvips

    pyvips.cache_set_max(0)  # no image is asked for twice, so the cache would only hold memory
    return pyvips


def from_pixels(pixels: np.ndarray, profile: bytes | None = None) -> Any:
    interpretation = _INTERPRETATIONS[pixels.dtype.name][channels_of(pixels) < 3]
    image = library().Image.new_from_array(np.atleast_3d(pixels)).copy(interpretation=interpretation)
    if profile:
        image.set_type(library().GValue.blob_type, "icc-profile-data", profile)
    return image


def to_pixels(image: Any) -> np.ndarray:
    # pyvips drops axes of length one.
    return np.asarray(image.numpy()).reshape(image.height, image.width, image.bands)


def field(image: Any, name: str) -> Any:
    return image.get(name) if image.get_typeof(name) else None
