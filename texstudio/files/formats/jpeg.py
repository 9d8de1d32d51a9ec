"""JPEG. It has no checksum, so damage shows only in how its data decodes."""

import re
import struct
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.picture import Metadata, Picture
from texstudio.files import spaces
from texstudio.files.formats import by_vips
from texstudio.files.metadata import exif, photoshop
from texstudio.imaging import vips

shape = by_vips.shape

MOST_BYTES = 65_500  # of one block of tags
_END = b"\xff\xd9"
_BASELINE, _HUFFMAN, _SCAN, _APP1, _APP13, _COMMENT = 0xC0, 0xC4, 0xDA, 0xE1, 0xED, 0xFE
_QUANTISATION, _FRAMES = 0xDB, (0xC0, 0xC1, 0xC2)
_SUBSAMPLINGS: dict[tuple[int, ...], str] = {(1, 1): "4:4:4", (2, 1): "4:2:2", (2, 2): "4:2:0"}
# For each place in a block, where the file has it: along the diagonals, to and fro.
_ZIGZAG = np.argsort(
    np.argsort([(y + x) * 8 + (y if (y + x) % 2 else x) for y, x in np.ndindex(8, 8)])
).reshape(8, 8)
_DAMAGED = "Its data is damaged, so part of the picture may be wrong; look it over."
_HARMLESS = re.compile(r"JFIF revision|Invalid SOS|extraneous bytes before marker 0x(c.|d[abd]|e.|fe)")
_GAIN_MAP = re.compile(rb"hdr-gain-map|HDRGainMap|iso:ts:21496")


def decode(data: bytes, name: str) -> Picture:
    picture = _pixels(data, name)
    metadata, blocks = picture.metadata | Metadata(lossy=True), b""
    for marker, content, _ in _segments(data):
        if marker == _COMMENT and content.strip(b"\0"):
            metadata["text"] = {"Comment": _as_text(content.strip(b"\0"))}
        elif marker == _APP13 and content.startswith(photoshop.JPEG_PREFIX):
            blocks += content.removeprefix(photoshop.JPEG_PREFIX)
        elif marker == _APP1 and content.startswith(b"http://ns.adobe.com/xmp/extension/"):
            picture = picture.noting("Only the first 64 KB of its XMP tags were read.")
        elif marker == _APP1 and content.startswith(exif.PREFIX):
            metadata["exif"] = content
    metadata["iptc"] = photoshop.resources(blocks).get(photoshop.IPTC, b"")
    if coding := _coding(data, exif.orientation(metadata.get("exif"))):
        metadata["coding"] = coding
    if _GAIN_MAP.search(data, 0, 2**20):
        picture = picture.noting("Its gain map for HDR screens was left out.")
    picture = replace(picture, metadata=metadata, notes=tuple(dict.fromkeys(picture.notes)))
    return spaces.in_space(picture, exif.stated_space(metadata.get("exif")))


def encode(picture: Picture, quality: int) -> bytes:
    """If its tags hold a "coding", that takes the place of the quality."""
    from texstudio.files.formats import by_imageio  # libvips would drop EXIF tags that it had not read itself

    extra = b""
    if "iptc" in picture.metadata:
        content = photoshop.JPEG_PREFIX + photoshop.resource(photoshop.IPTC, picture.metadata["iptc"])
        extra = struct.pack(">BBH", 0xFF, _APP13, len(content) + 2) + content
    comment = picture.metadata.get("text", {}).get("Comment", "").encode(errors="replace")
    how: dict[str, Any] = {"quality": quality, "subsampling": "4:4:4" if quality >= 90 else "4:2:0"}
    if coding := picture.metadata.get("coding"):
        how = {"qtables": coding[1:], "subsampling": _SUBSAMPLINGS[tuple(coding[0])], "optimize": True}
    return by_imageio.write(picture, ".jpg", comment=comment, extra=extra, **how)


def is_coding(coding: object) -> bool:
    """A coding is the size of the colour's cells, across and down, and then each channel's 64 steps."""
    return (
        isinstance(coding, list)
        and len(coding) in (2, 4)
        and coding[0] in map(list, _SUBSAMPLINGS)
        and all(isinstance(steps, list) and len(steps) == 64 for steps in coding[1:])
        and all(isinstance(step, int) and 0 < step < 256 for steps in coding[1:] for step in steps)
    )


def _coding(data: bytes, orientation: int) -> list[list[int]] | None:
    """How to write the upright picture so that each block that has not changed comes out as it was.

    There is no such way if turning it upright has moved the blocks off their grid.
    """
    frame, tables = b"", {}
    for marker, content, _ in _segments(data):
        frame = content if marker in _FRAMES else frame
        while marker == _QUANTISATION and len(content) >= 65 and content[0] < 4:
            tables[content[0]], content = np.frombuffer(content[1:65], np.uint8)[_ZIGZAG], content[65:]
    channels = [frame[at : at + 3] for at in range(6, len(frame) - 2, 3)]
    if not channels or not {each[2] for each in channels} <= tables.keys():
        return None
    if any(each[1] != 0x11 for each in channels[1:]):
        return None
    cell = list(divmod(channels[0][1], 16)) if len(channels) > 1 else [1, 1]
    (rows, columns), steps = struct.unpack_from(">HH", frame, 1), [tables[each[2]] for each in channels]
    is_ragged = (orientation in (2, 3, 7, 8) and columns % (8 * cell[0] or 1)) or (
        orientation in (3, 4, 6, 7) and rows % (8 * cell[1] or 1)
    )
    if exif.swaps_axes(orientation):
        cell, steps = cell[::-1], [each.T for each in steps]
    coding = [cell if tuple(cell) in _SUBSAMPLINGS else [1, 1], *(each.ravel().tolist() for each in steps)]
    return coding if is_coding(coding) and not is_ragged else None


def _pixels(data: bytes, name: str) -> Picture:
    def read(data: bytes, fail_on: str) -> Picture:
        return by_vips.picture_of(by_vips.load("jpeg", data, name, fail_on=fail_on, unlimited=True))

    try:
        picture = read(data, "warning")
        return picture.noting(_DAMAGED) if _is_blanked(data) else picture
    except vips.library().Error as error:
        warning = str(error)
    if re.search("premature end of (JPEG|input)", warning, re.IGNORECASE):
        try:
            whole = read(data + _END, "warning")
        except vips.library().Error:
            raise InputError(f"{name} is cut off; copy or save it again.") from None
        return whole.noting("It lacks its end marker, but every pixel is there.")
    picture = read(data, "truncated")
    return picture if _HARMLESS.search(warning) and not _is_blanked(data) else picture.noting(_DAMAGED)


def _is_blanked(data: bytes) -> bool:
    """A failing disk leaves a run of zeros, which may decode without a warning.

    Flat colour makes such runs too, but only if it is progressive, or if end-of-block has the first code.
    """
    segments = list(_segments(data))
    first_symbols = []
    for tables in (content for marker, content, _ in segments if marker == _HUFFMAN):
        while len(tables) > 17:
            first_symbols += [tables[17]] if tables[0] & 0x10 else []  # of the tables for AC coefficients
            tables = tables[17 + sum(tables[1:17]) :]
    if not (any(first_symbols) and any(marker == _BASELINE for marker, _, _ in segments)):
        return False
    start = segments[-1][2]
    return data.find(bytes(256), start, data.find(_END, start)) >= 0


def _segments(data: bytes) -> Iterator[tuple[int, bytes, int]]:
    """Each marker before the pixels, with its content and where that ends."""
    marker, at = re.compile(rb"\xff([\xc0-\xcf\xda-\xfe])(..)", re.DOTALL), 2
    while (found := marker.search(data, at)) and found[1][0] != _SCAN:
        at = found.end() + max(int.from_bytes(found[2]) - 2, 0)
        yield found[1][0], data[found.end() : at], at


def _as_text(comment: bytes) -> str:
    try:
        return comment.decode()
    except UnicodeDecodeError:  # JPEG names no encoding
        return comment.decode("latin-1")
