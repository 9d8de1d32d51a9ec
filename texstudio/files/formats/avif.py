"""AVIF, and the boxes that it shares with HEIC."""

import io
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
    return as_described(replace(picture, pixels=pixels), described, _codes(described))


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
    if not codes or codes == (2, 2):
        return spaces.in_space(picture, exif.stated_space(picture.metadata.get("exif")))
    space = spaces.coded_space(*codes)
    return spaces.in_space(picture, space) if space or picture.profile else picture.noting(spaces.UNKNOWN)


def _codes(described: bytes) -> tuple[int, ...] | None:
    """The primary picture's own. A thumbnail or a gain map has others, which may be listed first."""
    meta = dict(_contents(described[12:]))
    if not meta.keys() >= {b"pitm", b"iprp"}:
        return None
    parts = dict(_contents(meta[b"iprp"]))
    properties = list(_contents(parts[b"ipco"]))
    for number in _associations(parts[b"ipma"]).get(int.from_bytes(meta[b"pitm"][4:]), ()):
        kind, content = properties[number - 1]
        if kind == b"colr" and content.startswith(b"nclx"):
            return struct.unpack_from(">HH", content, 4)
    return None


def _associations(box: bytes) -> dict[int, list[int]]:
    """For each item, the numbers of its properties, from 1. The top bit of each says something else."""
    item_bytes, width = 4 if box[0] else 2, 1 + (box[3] & 1)
    stream, numbers = io.BytesIO(box[8:]), {}
    while item := stream.read(item_bytes):
        listed = (int.from_bytes(stream.read(width)) for _ in range(int.from_bytes(stream.read(1))))
        numbers[int.from_bytes(item)] = list(filter(None, (each % 2 ** (8 * width - 1) for each in listed)))
    return numbers


def _contents(data: bytes) -> Iterator[tuple[bytes, bytes]]:
    return ((kind, data[start + 8 : end]) for kind, start, end in _boxes(data))


def _boxes(data: bytes) -> Iterator[tuple[bytes, int, int]]:
    """The kind, start and end of each. A box begins with its own length."""
    start = 0
    while start + 8 <= len(data):
        length, kind = struct.unpack_from(">I4s", data, start)
        long_length = int.from_bytes(data[start + 8 : start + 16])
        end = start + max(long_length if length == 1 else length or len(data) - start, 8)
        yield kind, start, end
        start = end
