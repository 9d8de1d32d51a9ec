"""TGA. The header says whether a fourth channel is alpha, and version 2's extension says what kind."""

import struct
from dataclasses import replace
from pathlib import Path

import numpy as np

from texstudio.core.picture import Picture
from texstudio.files import formats, spaces
from texstudio.files.formats import by_imageio
from texstudio.files.pixels import unpremultiplied

_FOOTER = b"TRUEVISION-XFILE.\0"
_EXTENSION_LENGTH = 495
_BY_PALETTE = 1
_ALPHA = np.array([0, 0, 0, 255], np.uint8)
_STRAIGHT, _PREMULTIPLIED = 3, 4


def shape(path: Path) -> tuple[int, int]:
    return _shape(formats.header_of(path, 18))


def decode(data: bytes, name: str) -> Picture:
    has_palette, alpha_bits = data[2] & 7 == _BY_PALETTE, data[17] & 15
    picture = by_imageio.read(data, name, _shape(data))
    if data[7 if has_palette else 16] == 16 and picture.pixels.shape[2:] == (4,):
        picture = replace(picture, pixels=picture.pixels ^ _ALPHA)  # Pillow takes a set bit for transparent
    picture = formats.without_blank_alpha(picture)
    fourth = _STRAIGHT if alpha_bits or has_palette else None
    start = int.from_bytes(data[-26:-22], "little") if data.endswith(_FOOTER) else 0
    if 0 < start <= len(data) - _EXTENSION_LENGTH:
        above, below, table, fourth = struct.unpack_from("<HHI8xB", data, start + 478)
        if table:
            picture = picture.noting("Its table of colour corrections was not applied.")
        if above and below and above != below:  # a gamma of 1 is what programs write for "none stated"
            picture = spaces.in_space(picture, spaces.Space(curve=above / below))
    if fourth == _PREMULTIPLIED:
        return replace(picture, pixels=unpremultiplied(picture.pixels))
    if fourth == _STRAIGHT or formats.is_named_as_alpha(name):
        return picture
    return formats.without_fourth_channel(picture, formats.NAME_IT_ALPHA)


def encode(picture: Picture, quality: int) -> bytes:
    return by_imageio.write(picture, ".tga")


def _shape(header: bytes) -> tuple[int, int]:
    columns, rows = struct.unpack_from("<HH", header, 12)
    return rows, columns
