"""AVIF, and the boxes that it shares with HEIC."""

import re
import struct
from collections.abc import Iterator
from dataclasses import replace

from texstudio.core.picture import Metadata, Picture
from texstudio.files import spaces
from texstudio.files.formats import by_vips, check_whole
from texstudio.files.metadata import exif
from texstudio.files.pixels import at_full_range, unpremultiplied
from texstudio.imaging import vips

shape = by_vips.shape


def decode(data: bytes, name: str) -> Picture:
    described = description(data, name)
    image = by_vips.load("heif", data, name)
    picture = by_vips.picture_of(image)
    pixels = at_full_range(picture.pixels, vips.field(image, "bits-per-sample") or 8)
    codes = re.search(rb"colrnclx(..)(..)", described, re.DOTALL)
    return as_described(
        replace(picture, pixels=pixels), described, codes and tuple(map(int.from_bytes, codes.groups()))
    )


def description(data: bytes, name: str) -> bytes:
    """The box that describes the pictures, once it is known that the box of their data is whole."""
    described = b""
    for kind, start, end in _boxes(data):
        if kind == b"meta":
            described = data[start:end]
        elif kind == b"mdat":
            check_whole(end, data, name)
            if described:
                break  # some phones add bytes of their own after it
    return described


def as_described(picture: Picture, described: bytes, codes: tuple[int, ...] | None) -> Picture:
    """`codes` are those of the primaries and the curve."""
    picture = replace(picture, metadata=picture.metadata | Metadata(lossy=True))
    if b"\0\0\0\x0eprem" in described:
        picture = replace(picture, pixels=unpremultiplied(picture.pixels))
    if re.search(rb"hdrgainmap|\0\0tmap", described):
        picture = picture.noting("Its gain map for HDR screens was left out.")
    if codes and codes != (2, 2):
        return spaces.in_coded_space(picture, *codes)
    return spaces.in_space(picture, exif.stated_space(picture.metadata.get("exif")))


def _boxes(data: bytes) -> Iterator[tuple[bytes, int, int]]:
    """The kind, start and end of each. A box begins with its own length."""
    start = 0
    while start + 16 <= len(data):
        length, kind, long_length = struct.unpack_from(">I4sQ", data, start)
        end = start + max(long_length if length == 1 else length or len(data) - start, 8)
        yield kind, start, end
        start = end
