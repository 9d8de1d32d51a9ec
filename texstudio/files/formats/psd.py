"""Photoshop's PSD and PSB: the merged picture that follows the layers.

Pillow's reader has no deep files, takes a saved selection for alpha, and loses its place if there are two.
"""

import io
import re
import struct
from dataclasses import replace
from pathlib import Path

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.images import as_depth, as_float
from texstudio.core.limits import check_image_size
from texstudio.core.picture import Metadata, Picture
from texstudio.files import formats
from texstudio.files.formats import by_vips
from texstudio.files.linear import linear_profile
from texstudio.files.metadata import photoshop
from texstudio.imaging import vips

_BITMAP, _GREY, _INDEXED, _RGB, _CMYK, _DUOTONE, _LAB = 0, 1, 2, 3, 4, 8, 9
_COLOURS = {_BITMAP: 1, _GREY: 1, _INDEXED: 1, _RGB: 3, _CMYK: 4, _DUOTONE: 1, _LAB: 3}
_DEPTHS = {1: "u1", 8: "u1", 16: ">u2", 32: ">f4"}
_RAW, _PACKBITS = 0, 1


def shape(path: Path) -> tuple[int, int]:
    return struct.unpack_from(">II", formats.header_of(path, 22), 14)


def decode(data: bytes, name: str) -> Picture:
    version, count, rows, columns, bits, mode = struct.unpack_from(">H6xHIIHH", data, 4)
    check_image_size(rows, columns, name)
    if mode not in _COLOURS:
        raise formats.unsupported(name, "a multichannel Photoshop file", "RGB")
    stream, width = io.BytesIO(data), 4 * version  # PSB, version 2, has longer numbers
    stream.seek(26)
    palette, block, layers = (stream.read(int.from_bytes(stream.read(each))) for each in (4, 4, width))
    resources = photoshop.resources(block)
    if resources.get(photoshop.VERSION, b"")[4:5] == b"\0":
        raise InputError(f"{name} holds layers but no merged picture; save it with Maximize Compatibility.")

    layer_count, colours = _layer_count(layers, width), _COLOURS[mode]
    kept = min(count, colours + (layer_count < 0))  # a negative count says that the next channel is alpha
    planes = _planes(data, name, stream.tell(), (count, rows, columns), kept, bits, version)
    pixels = _off_white(planes, mode) if kept > colours else planes
    picture = _in_rgb(pixels, mode, palette, resources)
    if bits == 32:
        picture = replace(picture, profile=linear_profile(picture.pixels))
    if abs(layer_count) > 1:
        picture = picture.noting("Its layers were read as one flat picture.")
    if kept < count:
        picture = picture.noting("Its saved selections and spot channels were left out.")
    return replace(picture, metadata=_metadata(resources))


def _layer_count(section: bytes, width: int) -> int:
    """Deep files leave the usual list of layers empty, and keep theirs under a key further on."""
    if any(section[:width]):
        return int.from_bytes(section[width : width + 2], signed=True)
    found = re.search(rb"8B(?:IM|64)Lr(?:16|32).{%d}(..)" % width, section, re.DOTALL)
    return int.from_bytes(found[1], signed=True) if found else 0


def _planes(
    data: bytes, name: str, start: int, stored: tuple[int, int, int], kept: int, bits: int, version: int
) -> np.ndarray:
    """The first `kept` channels, as (rows, columns, kept)."""
    from PIL import Image

    count, rows, columns = stored
    formats.check_whole(start + 2, data, name)
    compression = int.from_bytes(data[start : start + 2])
    start = start + 2
    row_bytes = -(-columns * bits // 8)
    if compression == _RAW:
        formats.check_whole(start + kept * rows * row_bytes, data, name)
        content = data[start : start + kept * rows * row_bytes]
    elif compression == _PACKBITS:
        lengths = np.frombuffer(data, f">u{2 * version}", count * rows, start)
        start += lengths.nbytes
        formats.check_whole(start + int(lengths[: kept * rows].sum()), data, name)
        content = Image.frombytes("L", (row_bytes, kept * rows), data[start:], "packbits", "L").tobytes()
    else:
        raise formats.unsupported(name, "a Photoshop file with ZIP compression")
    planes = np.frombuffer(content, _DEPTHS[bits]).reshape(kept, rows, -1)
    if bits == 1:
        planes = (1 - np.unpackbits(planes, axis=2, count=columns)) * np.uint8(255)
    return np.moveaxis(planes, 0, 2).astype(planes.dtype.newbyteorder("="), order="C")


def _off_white(pixels: np.ndarray, mode: int) -> np.ndarray:
    """Photoshop merges a transparent picture over white. A value too dark for that shows another program."""
    values, alpha = np.split(as_float(pixels), [-1], axis=2)
    if (values[..., :1] < 1 - alpha - 2 / 255).any():
        return pixels
    paper = np.array([1, 128 / 255, 128 / 255] if mode == _LAB else 1, np.float32)
    colour = paper + (values - paper) / np.where(alpha > 0, alpha, 1)
    return as_depth(np.dstack([colour, alpha]), pixels.dtype)


def _in_rgb(pixels: np.ndarray, mode: int, palette: bytes, resources: dict[int, bytes]) -> Picture:
    profile = resources.get(photoshop.PROFILE)
    if mode == _INDEXED:
        colours = np.frombuffer(palette, np.uint8, 768).reshape(3, 256).T
        if clear := resources.get(photoshop.TRANSPARENT_INDEX):
            colours = np.column_stack([colours, (np.arange(256) != int.from_bytes(clear)) * np.uint8(255)])
        return Picture(colours[pixels[..., 0]], profile)
    if mode == _CMYK:
        pixels[..., :4] = ~pixels[..., :4]  # it stores how much of the paper shows
        return by_vips.in_rgb(vips.from_pixels(pixels, profile).copy(interpretation="cmyk"))
    if mode == _LAB:
        lab = as_float(pixels[..., :3]) * (100, 255, 255) - (0, 128, 128)
        picture = by_vips.in_rgb(vips.from_pixels(lab.astype(np.float32)).copy(interpretation="lab"))
        return replace(picture, pixels=np.dstack([as_depth(picture.pixels, pixels.dtype), pixels[..., 3:]]))
    return Picture(pixels, profile, notes=("Duotone was read as grey.",) * (mode == _DUOTONE))


def _metadata(resources: dict[int, bytes]) -> Metadata:
    across, down = struct.unpack_from(">I4xI", resources.get(photoshop.RESOLUTION, bytes(12)))
    exif, xmp, iptc = (resources.get(each, b"") for each in (photoshop.EXIF, photoshop.XMP, photoshop.IPTC))
    return formats.stated_dpi(across / 2**16, down / 2**16) | Metadata(exif=exif, xmp=xmp, iptc=iptc)
