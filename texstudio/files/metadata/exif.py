"""EXIF: the orientation and colour space that it states, and the tags that stay true of an export."""

import struct
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np

from texstudio.files.spaces import ADOBE_RGB, SRGB, Space, Tables

PREFIX = b"Exif\0\0"

_DESCRIPTIVE = ("ImageDescription", "Make", "Model", "Software", "DateTime", "Artist", "Copyright")
_FROM_WINDOWS = ("Rating", "XPTitle", "XPComment", "XPAuthor", "XPKeywords", "XPSubject")
_EXPOSURE, _GPS, _INTEROPERABILITY = 0x8769, 0x8825, 0xA005
_DIRECTORIES = (_EXPOSURE, _GPS)
_ORIENTATION, _WHITE, _PRIMARIES, _COLOUR_SPACE, _GAMMA = 0x112, 0x13E, 0x13F, 0xA001, 0xA500
_ACROSS, _DOWN, _UNIT, _TRANSFER, _IPTC = 0x11A, 0x11B, 0x128, 0x12D, 0x83BB
_SRGB, _ADOBE_RGB, _UNCALIBRATED = 1, 2, 0xFFFF
_SIGNED = (0x9201, 0x9203, 0x9204)  # shutter speed, brightness and exposure bias
_BYTE, _ASCII, _RATIONAL, _UNDEFINED, _SIGNED_RATIONAL, _UTF8 = 1, 2, 5, 7, 10, 129
_SIZES = {3: 2, 8: 2, 4: 4, 9: 4, 11: 4, 5: 8, 10: 8, 12: 8}  # bytes, for each type that takes more than one
# The size changes, the curve goes into the profile, and the other two hold offsets into the original file.
_STALE = ("ExifImageWidth", "ExifImageHeight", "Gamma", "MakerNote", "ExifInteroperabilityOffset")


def upright(pixels: np.ndarray, orientation: int) -> np.ndarray:
    """Undo an EXIF orientation, 1 to 8. Any other value changes nothing."""
    if swaps_axes(orientation):
        pixels = pixels.swapaxes(0, 1)
    if orientation in (2, 3, 6, 7):
        pixels = pixels[:, ::-1]
    if orientation in (3, 4, 7, 8):
        pixels = pixels[::-1]
    return pixels


def swaps_axes(orientation: int) -> bool:
    return orientation in (5, 6, 7, 8)


def orientation(block: bytes | None) -> int:
    with suppress(ValueError), _tags_of(block) as tags:
        return int(tags.get(_ORIENTATION, 1))
    return 1


def resolution(block: bytes | None) -> tuple[float, float]:
    """Pixels an inch, across and down, or zeros."""
    with suppress(ValueError), _tags_of(block) as tags:
        per_inch = {2: 1, 3: 2.54}[tags.get(_UNIT, 2)]
        return int(100 * tags[_ACROSS]) * per_inch / 100, int(100 * tags[_DOWN]) * per_inch / 100
    return 0, 0


def stated_space(block: bytes | None) -> Space | None:
    """Cameras embed no profile for Adobe RGB. They state the rules called R03, or list the primaries.

    A TIFF's own tags are the same ones, and may give the curve as a table.
    """
    with suppress(ValueError), _tags_of(block) as tags:
        exposure = tags.get_ifd(_EXPOSURE)
        if exposure.get(_COLOUR_SPACE) == _SRGB:
            return None
        rules = tags.get_ifd(_INTEROPERABILITY).get(1) if _INTEROPERABILITY in exposure else None
        if rules == "R03" or exposure.get(_COLOUR_SPACE) == _ADOBE_RGB:
            return ADOBE_RGB
        primaries = (*tags.get(_PRIMARIES, SRGB[:6]), *tags.get(_WHITE, SRGB[6:]))
        if _TRANSFER in tags:
            return Space(tuple(map(float, primaries)), _tables(tags[_TRANSFER]))
        if _PRIMARIES in tags or _GAMMA in exposure:
            return Space(
                tuple(map(float, primaries)), float(exposure[_GAMMA]) if _GAMMA in exposure else "sRGB"
            )
    return None


def _tables(transfer: Sequence[int]) -> Tables:
    """One table serves all three channels, or there is one for each. Its length is a power of two."""
    return tuple(map(tuple, np.reshape(transfer, (1 if len(transfer) % 3 else 3, -1)).tolist()))


def portable(block: bytes) -> bytes | None:
    """The camera, place and author tags of an EXIF block or a whole TIFF, with the orientation reset.

    The thumbnail is dropped, since it would show the picture as it was before editing.
    """
    with _tags_of(block) as tags:
        return _portable_tags(tags, _DIRECTORIES)


def without_position(block: bytes) -> bytes | None:
    with _tags_of(block) as tags:
        return _portable_tags(tags, [_EXPOSURE]) if _GPS in tags else block


@contextmanager
def _tags_of(block: bytes | None) -> Iterator[Any]:
    """Pillow reads tags late, and fails in many ways on damaged ones. Each becomes a ValueError."""
    try:
        with warnings.catch_warnings(action="ignore"):
            if not block:
                raise ValueError("no tags")
            from PIL.Image import Exif

            (tags := Exif()).load(_with_utf8_as_ascii(block))
            yield tags
    except Exception as error:
        raise ValueError("damaged EXIF") from error


def added_to_tiff(tiff: bytes, block: bytes | None, iptc: bytes | None) -> bytes:
    """A TIFF of one page with a portable block's tags, which libvips drops, and IPTC, which it cuts short.

    The tags go at the end, and then a new directory that lists both them and the old ones.
    """
    from PIL.Image import Exif

    order, start = "<" if tiff.startswith(b"II") else ">", len(tiff) + len(tiff) % 2
    given, tags = Exif(), Exif()
    if block:
        given.load(block)
    if iptc:
        tags[_IPTC] = iptc
    tags.endian = order
    tags.update(_verbatim({tag: given.get_ifd(tag) if tag in _DIRECTORIES else given[tag] for tag in given}))
    added = tags.tobytes(start)[len(PREFIX) + 8 :]  # less the TIFF header
    added = _with_standard_types(added, 0, start, order) + bytes(len(added) % 2)
    (old,) = struct.unpack_from(f"{order}I", tiff, 4)
    entries = _entries(added, 0, order) | _entries(tiff, old, order)
    header = tiff[:4] + struct.pack(f"{order}I", start + len(added))
    directory = [struct.pack(f"{order}H", len(entries)), *map(entries.__getitem__, sorted(entries)), bytes(4)]
    return b"".join([header, memoryview(tiff)[8:], bytes(start - len(tiff)), added, *directory])


def end_of_tags(tiff: bytes) -> int:
    """How far into a TIFF the values of its first page's tags reach. Libraries skip any that are cut off."""
    order = "<" if tiff.startswith(b"II") else ">"
    entries = _entries(tiff, struct.unpack_from(f"{order}I", tiff, 4)[0], order).values()
    fields = (struct.unpack(f"{order}2xHII", entry) for entry in entries)
    lengths = ((count * _SIZES.get(kind, 1), start) for kind, count, start in fields)
    return max((start + length for length, start in lengths if length > 4), default=0)


def _entries(data: bytes, start: int, order: str) -> dict[int, bytes]:
    """The twelve bytes of each tag in the TIFF directory at `start`."""
    (count,) = struct.unpack_from(f"{order}H", data, start)
    entries = (data[at : at + 12] for at in range(start + 2, start + 2 + 12 * count, 12))
    return {struct.unpack_from(f"{order}H", entry)[0]: entry for entry in entries}


def _portable_tags(old: Any, directories: Sequence[int]) -> bytes | None:
    from PIL.ExifTags import Base
    from PIL.Image import Exif

    new = Exif()
    wanted = (Base[name] for name in _DESCRIPTIVE + _FROM_WINDOWS)
    new.update({tag: _verbatim(old[tag]) for tag in wanted if tag in old})
    stale = {Base[name] for name in _STALE}
    for directory in directories:
        if tags := {tag: value for tag, value in old.get_ifd(directory).items() if tag not in stale}:
            if tags.get(_COLOUR_SPACE) == _ADOBE_RGB:  # from here on, the profile says so
                tags[_COLOUR_SPACE] = _UNCALIBRATED
            new[directory] = _verbatim(tags)
    if not new:
        return None
    new[Base.Orientation] = 1
    new.endian = ">"
    return PREFIX + _with_standard_types(new.tobytes().removeprefix(PREFIX), 8, 0, ">")


class _Verbatim(str):
    """Pillow reads a tag's bytes as Latin-1, and would write all but ASCII as "?". These are kept."""

    def encode(self, *_: Any, **__: Any) -> bytes:
        return super().encode("latin-1")


def _verbatim(value: Any) -> Any:
    if isinstance(value, dict):
        return {tag: _verbatim(each) for tag, each in value.items()}
    return _Verbatim(value) if isinstance(value, str) else value


def _with_utf8_as_ascii(block: bytes) -> bytes:
    """Pillow skips text of EXIF 3's own type. Nearly every program takes UTF-8 under the older type."""
    origin = len(PREFIX) * block.startswith(PREFIX)
    order, places = "<" if block.startswith(b"II", origin) else ">", []
    with suppress(struct.error):
        starts = list(struct.unpack_from(f"{order}I", block, origin + 4))
        for start in starts:
            first = origin + start + 2
            for at in range(first, first + 12 * struct.unpack_from(f"{order}H", block, first - 2)[0], 12):
                tag, kind, value = struct.unpack_from(f"{order}HH4xI", block, at)
                places += [at + 2] * (kind == _UTF8)
                starts += [value] * (tag == _EXPOSURE and len(starts) == 1)
    if not places:
        return block  # which may be a whole TIFF, and too large to copy for nothing
    mended = bytearray(block)
    for at in places:
        struct.pack_into(f"{order}H", mended, at, _ASCII)
    return bytes(mended)


def _with_standard_types(data: bytes, first: int, origin: int, order: str) -> bytes:
    """Pillow guesses the exposure tags' types from their values, and libtiff skips those it gets wrong.

    `data` has its first directory at `first`, and will lie at `origin` in the file.
    """
    pointer = _entries(data, first, order).get(_EXPOSURE)
    if pointer is None:
        return data
    start, mended = struct.unpack_from(f"{order}I", pointer, 8)[0] - origin, bytearray(data)
    for index, (tag, entry) in enumerate(_entries(data, start, order).items()):
        (kind,) = struct.unpack_from(f"{order}H", entry, 2)
        if kind == _BYTE or (kind == _RATIONAL and tag in _SIGNED):
            standard = _UNDEFINED if kind == _BYTE else _SIGNED_RATIONAL
            struct.pack_into(f"{order}H", mended, start + 4 + 12 * index, standard)
    return bytes(mended)
