"""BMP. Versions 4 and 5 of its header can state a colour space."""

import struct
from dataclasses import replace
from pathlib import Path

from texstudio.core.picture import Picture
from texstudio.files import spaces
from texstudio.files.formats import by_imageio, header_of, without_blank_alpha

_HEADER = 14  # where it starts
_OS2_LENGTH, _V4_LENGTH, _V5_LENGTH = 12, 108, 124


def shape(path: Path) -> tuple[int, int]:
    return _shape(header_of(path, 26))


def decode(data: bytes, name: str) -> Picture:
    picture = without_blank_alpha(by_imageio.read(data, name, _shape(data)))
    if data[_HEADER] < _V4_LENGTH:
        return picture
    kind, *points = struct.unpack_from("<4s9i", data, _HEADER + 56)
    powers = [each / 2**16 for each in struct.unpack_from("<3I", data, _HEADER + 96)]
    if kind == b"DEBM" and data[_HEADER] == _V5_LENGTH:
        start, length = struct.unpack_from("<II", data, _HEADER + 112)
        return replace(picture, profile=data[_HEADER + start :][:length])
    if kind == b"KNIL":
        return picture.noting("Its colour profile is in another file, so it was read as sRGB.")
    ends = [points[at : at + 3] for at in (0, 3, 6)]  # X, Y and Z of each primary
    if any(kind) or not all(powers) or not all(map(sum, ends)):
        return picture
    primaries = (each / sum(end) for end in ends for each in end[:2])
    return spaces.in_space(picture, spaces.Space((*primaries, *spaces.SRGB[6:]), spaces.curve_of(powers)))


def encode(picture: Picture, quality: int) -> bytes:
    return by_imageio.write(picture, ".bmp")


def _shape(header: bytes) -> tuple[int, int]:
    columns, rows = struct.unpack_from("<HH" if header[_HEADER] == _OS2_LENGTH else "<ii", header, 18)
    return abs(rows), columns  # a negative height runs downwards
