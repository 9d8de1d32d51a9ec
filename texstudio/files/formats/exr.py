"""OpenEXR: linear light, with the colour multiplied by alpha, in any number of parts and layers."""

import io
import re
import struct
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import imageio.v3 as iio
import numpy as np
from imageio.core.v3_plugin_api import PluginV3

from texstudio.core.errors import InputError
from texstudio.core.limits import check_image_size
from texstudio.core.picture import Picture
from texstudio.files import spaces
from texstudio.files.formats import by_imageio, check_whole, unsupported
from texstudio.files.pixels import premultiplied, split_alpha, unpremultiplied

_CHANNELS = {1: "Y", 2: "YA", 3: "RGB", 4: "RGBA"}
_MAIN_LAYER = re.compile(r"(^|\.)(combined|beauty|rgba?|image|colou?r|c)$", re.IGNORECASE)
_NAMED_SPACE = re.compile(r"(?:\w+:)?(lin|srgb|g\d\d)_(\w+)_(?:scene|display)")  # its curve and primaries
_TILED, _DEEP, _MULTIPART = 0x200, 0x800, 0x1000  # flags in the version field


def library(name: str) -> Any:
    try:
        import OpenEXR
    except ImportError:
        raise InputError(f"{name} needs EXR support; add it with: pip install OpenEXR") from None
    return OpenEXR


class ExrPlugin(PluginV3):
    """imageio's own way to EXR is a library that it would have to download. An index names a part."""

    def metadata(self, index: int = 0, exclude_applied: bool = True) -> dict[str, Any]:
        return {"parts": [dict(part.header) for part in self._open(header_only=True).parts]}

    def read(self, *, index: int = 0, channels: Iterable[str] = "RGB") -> np.ndarray:
        stored = self._open(separate_channels=True).channels(index)
        return np.dstack([stored[each].pixels.astype(np.float32) for each in channels])

    def write(self, ndimage: Any) -> None:
        openexr, planes = library("This file"), np.moveaxis(np.atleast_3d(ndimage), 2, 0)
        channels = dict(zip(_CHANNELS[len(planes)], np.ascontiguousarray(planes), strict=True))
        header = {"compression": openexr.ZIP_COMPRESSION, "type": openexr.scanlineimage}
        openexr.File(header, channels).write(self.request.get_file())

    def _open(self, **options: bool) -> Any:
        self.request.get_file().seek(0)
        return library("This file").File(self.request.get_file(), **options)


def shape(path: Path) -> tuple[int, int]:
    with path.open("rb") as stream, iio.imopen(stream, "r", plugin=ExrPlugin) as file:
        return _box(file.metadata()["parts"][0]["displayWindow"])[2:]


def decode(data: bytes, name: str) -> Picture:
    library(name)
    if int.from_bytes(data[4:8], "little") & _DEEP:
        raise unsupported(name, "a deep EXR", "a flat one")
    check_whole(_length(data), data, name)  # the library would print its own complaints
    with by_imageio.opened(data, ExrPlugin) as file:
        parts = file.metadata()["parts"]
        for part in parts:
            for window in "dataWindow", "displayWindow":
                check_image_size(*_box(part[window])[2:], name)
        index, channels = _main_picture(parts, name)
        stored = file.read(index=index, channels=channels)
    header = parts[index]
    picture = _as_displayed(stored, _box(header["dataWindow"]), _box(header["displayWindow"]))
    if len(channels) < sum(len(part["channels"]) for part in parts):
        picture = picture.noting(f"Only the channels {', '.join(channels)} were read.")
    colour, alpha = split_alpha(picture.pixels)
    if alpha is not None and colour[alpha[..., 0] <= 0].any():
        picture = picture.noting("It has light where it is transparent, such as a glow, which will not show.")
    picture = replace(picture, pixels=unpremultiplied(picture.pixels))
    return _in_stated_space(picture, {**parts[0], **header})


def encode(picture: Picture, quality: int) -> bytes:
    stream = io.BytesIO()
    with iio.imopen(stream, "w", plugin=ExrPlugin) as file:
        file.write(premultiplied(picture.pixels))
    return stream.getvalue()


def _in_stated_space(picture: Picture, header: dict[str, Any]) -> Picture:
    """In the Color Interop Forum's order: the flag of ACES, the name of a space, and then chromaticities."""
    name = (
        "lin_ap0_scene"
        if header.get("acesImageContainerFlag")
        else str(header.get("colorInteropID", "unknown"))
    )
    if name == "data":
        return spaces.as_linear_srgb(picture, spaces.SRGB)  # which changes no value
    named = _NAMED_SPACE.fullmatch(name)
    if named and named[2] in spaces.NAMED_PRIMARIES:
        primaries = spaces.NAMED_PRIMARIES[named[2]]
        if named[1] == "lin":
            return spaces.as_linear_srgb(picture, primaries)
        return spaces.in_space(
            picture, spaces.Space(primaries, "sRGB" if named[1] == "srgb" else int(named[1][1:]) / 10)
        )
    if name != "unknown" and "chromaticities" not in header:
        picture = picture.noting(
            f"Its colour space, {name:.60}, is not known, so it was read as linear sRGB."
        )
    return spaces.as_linear_srgb(picture, tuple(header.get("chromaticities", spaces.SRGB)))


def _length(data: bytes) -> int:
    """Where the last block of pixels ends, or with several parts, begins."""
    flags, at = int.from_bytes(data[4:8], "little"), 8
    while data[at] or (flags & _MULTIPART and data[(at := at + 1)]):  # each header ends with a zero
        at = data.index(0, data.index(0, at) + 1) + 1  # past an attribute's name and type
        at += 4 + int.from_bytes(data[at : at + 4], "little")
    at, first, last = at + 1, len(data), 0
    while at < first:  # the table of blocks runs up to the first of them
        (start,) = struct.unpack_from("<Q", data, at)
        at, first, last = at + 8, min(first, start), max(last, start)
    if not first:
        raise ValueError("the table was never filled in, as when a render is stopped")
    if flags & _MULTIPART:
        return last
    size = last + (16 if flags & _TILED else 4)
    return size + 4 + int.from_bytes(data[size : size + 4], "little")


def _main_picture(parts: list[dict[str, Any]], name: str) -> tuple[int, list[str]]:
    """The part and the channels of the finished picture, among a renderer's passes."""
    layers: dict[tuple[int, str], dict[str, str]] = {}
    for index, part in enumerate(parts):
        for channel in part["channels"]:
            layer, _, short = channel.name.rpartition(".")
            short = short[0] if short.lower() in ("red", "green", "blue", "alpha") else short
            layers.setdefault((index, layer), {})[short.upper()] = channel.name

    def rank(key: tuple[int, str]) -> tuple[bool, bool, bool]:
        title = key[1] or parts[key[0]].get("name", "")
        is_picture = layers[key].keys() >= set("RGB") or "Y" in layers[key]
        return is_picture, not title or bool(_MAIN_LAYER.search(title)), title.startswith("Composite")

    best = max(layers, key=rank)
    channels = layers[best]
    if "RY" in channels:
        raise unsupported(name, "an EXR of luminance and chroma", "an RGB one")
    wanted = next((each for each in ("RGB", "XYZ", "Y") if channels.keys() >= set(each)), None)
    colours = [each for each in channels if each != "A"]
    if wanted is None and len(colours) > 1:
        raise InputError(
            f"{name} has the channels {', '.join(channels.values())}, but no R, G and B; save those."
        )
    names = [channels[each] for each in (*(wanted or colours), "A") if each in channels]
    return best[0], names


def _box(window: Any) -> tuple[int, int, int, int]:
    """Top, left, rows and columns."""
    (left, top), (right, bottom) = (corner.tolist() for corner in window)
    return top, left, bottom - top + 1, right - left + 1


def _as_displayed(pixels: np.ndarray, stored: tuple[int, ...], frame: tuple[int, ...]) -> Picture:
    """A file may store less than its frame, where the rest is empty, or more."""
    if stored == frame:
        return Picture(pixels)
    shown = np.zeros((*frame[2:], pixels.shape[2]), np.float32)
    down, right = stored[0] - frame[0], stored[1] - frame[1]
    target = shown[max(down, 0) :, max(right, 0) :]
    inside = pixels[max(-down, 0) :, max(-right, 0) :][: target.shape[0], : target.shape[1]]
    target[: inside.shape[0], : inside.shape[1]] = inside
    return Picture(shown, notes=("What lies outside its frame was left out.",) * (inside.size < pixels.size))
