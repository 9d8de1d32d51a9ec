"""OpenEXR, through the optional package of that name."""

import io
from typing import Any

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.limits import check_image_size
from texstudio.files.picture import Picture

_CHANNELS = {1: "Y", 2: "YA", 3: "RGB", 4: "RGBA"}


def library(name: str) -> Any:
    try:
        import OpenEXR
    except ImportError:
        raise InputError(f"{name} needs EXR support; add it with: pip install OpenEXR") from None
    return OpenEXR


def decode(data: bytes, name: str) -> Picture:
    openexr = library(name)
    for part in openexr.File(io.BytesIO(data), header_only=True).parts:
        (left, top), (right, bottom) = (corner.tolist() for corner in part.header["dataWindow"])
        check_image_size(bottom - top + 1, right - left + 1, name)
    channels = openexr.File(io.BytesIO(data), separate_channels=True).channels()
    names = list("RGB") if channels.keys() >= set("RGB") else ["Y" if "Y" in channels else max(channels)]
    if "A" in channels and names != ["A"]:
        names.append("A")
    notes = () if len(names) == len(channels) else (f"Only the channels {', '.join(names)} were read.",)
    return Picture(np.dstack([channels[each].pixels for each in names]).astype(np.float32), notes=notes)


def encode(pixels: np.ndarray) -> bytes:
    openexr = library("This file")
    planes = np.moveaxis(np.atleast_3d(pixels), 2, 0)
    channels = dict(zip(_CHANNELS[len(planes)], np.ascontiguousarray(planes), strict=True))
    stream = io.BytesIO()
    openexr.File({"compression": openexr.ZIP_COMPRESSION, "type": openexr.scanlineimage}, channels).write(
        stream
    )
    return stream.getvalue()
