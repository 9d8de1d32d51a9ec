"""DirectDraw Surface, as game engines keep textures. The largest level of the first surface is read."""

import struct
from dataclasses import replace
from pathlib import Path

import numpy as np

from texstudio.core.images import as_depth, as_float, has_alpha
from texstudio.core.limits import check_image_size
from texstudio.core.picture import Picture
from texstudio.files import formats
from texstudio.files.formats import by_imageio
from texstudio.files.pixels import unpremultiplied

_HAS_ALPHA, _IS_RGB = 0x1, 0x40
_CUBE_OR_VOLUME = 0x200200
_PREMULTIPLIED, _OPAQUE, _CUSTOM = 2, 3, 4
# The numbers of DXGI_FORMAT.
_RGBA, _BGRA = (0xFF, 0xFF00, 0xFF0000, 0xFF000000), (0xFF0000, 0xFF00, 0xFF, 0xFF000000)
_MASKS = {27: _RGBA, 28: _RGBA, 29: _RGBA, 87: _BGRA, 91: _BGRA, 88: _BGRA[:3], 93: _BGRA[:3]}
_WITHOUT_SRGB = {72: 71, 75: 74, 78: 77}  # the same blocks, under the numbers that Pillow knows
_TWO_CHANNELS = (b"ATI2", b"BC5U", b"BC5S", 82, 83, 84)
_HDR = (94, 95, 96)


def shape(path: Path) -> tuple[int, int]:
    return struct.unpack_from("<II", formats.header_of(path, 20), 12)


def decode(data: bytes, name: str) -> Picture:
    size: tuple[int, int] = struct.unpack_from("<II", data, 12)
    check_image_size(*size, name)
    flags, kind, bits, *masks, _, caps = struct.unpack_from("<I4s7I", data, 80)
    has_more, alpha_mode = bool(caps & _CUBE_OR_VOLUME), 0
    if kind == b"DX10":
        kind, _, is_cube, surfaces, alpha_mode = struct.unpack_from("<5I", data, 128)
        has_more = has_more or bool(is_cube & 4) or surfaces > 1
    if kind in _HDR:
        raise formats.unsupported(name, "a DDS of HDR blocks (BC6H)", "EXR")

    if flags & _IS_RGB:
        picture = _unpacked(data, name, 128, size, bits, tuple(masks[: 4 if flags & _HAS_ALPHA else 3]))
    elif kind in _MASKS:
        picture = _unpacked(data, name, 148, size, 32, _MASKS[kind])
    else:
        if kind in _WITHOUT_SRGB:
            data = data[:128] + struct.pack("<I", _WITHOUT_SRGB[kind]) + data[132:]
        picture = replace(by_imageio.read(data, name, size), metadata={"lossy": kind != bytes(4)})

    if kind in _TWO_CHANNELS:
        picture = replace(picture, pixels=_with_blue(picture.pixels))
        picture = picture.noting("It holds only red and green, so blue was worked out as for a normal map.")
    if not alpha_mode & 7:
        picture = formats.without_blank_alpha(picture)
    if alpha_mode & 7 == _PREMULTIPLIED:
        picture = replace(picture, pixels=unpremultiplied(picture.pixels))
    is_opaque = has_alpha(picture.pixels) and picture.pixels[..., -1].min() == 255
    if is_opaque or alpha_mode & 7 in (_OPAQUE, _CUSTOM):
        picture = formats.without_fourth_channel(picture)
    return picture.noting("Only the first of its faces or slices was read.") if has_more else picture


def _unpacked(
    data: bytes, name: str, start: int, size: tuple[int, int], bits: int, masks: tuple[int, ...]
) -> Picture:
    """Pillow takes these a pixel at a time in Python, and cuts deeper channels to 8 bits."""
    count = size[0] * size[1] * (bits // 8)
    formats.check_whole(start + count, data, name)
    padded = np.zeros((*size, 4), np.uint8)
    padded[..., : bits // 8] = np.frombuffer(data, np.uint8, count, start).reshape(*size, -1)
    words = padded.view("<u4")[..., 0]
    depth = np.uint16 if max(mask.bit_count() for mask in masks) > 8 else np.uint8
    return Picture(
        np.dstack([as_depth(((words & mask) / (mask or 1)).astype(np.float32), depth) for mask in masks])
    )


def _with_blue(normals: np.ndarray) -> np.ndarray:
    across = as_float(normals[..., :2]) * 2 - 1
    up = np.sqrt((1 - (across**2).sum(axis=2)).clip(0))
    return np.dstack([normals[..., :2], as_depth(up / 2 + 0.5, normals.dtype)])
