"""EXIF: turning pixels upright, and keeping the tags that stay true of an export."""

import struct
import warnings

import numpy as np

PREFIX = b"Exif\0\0"

_DESCRIPTIVE = ("ImageDescription", "Make", "Model", "Software", "DateTime", "Artist", "Copyright")
_DIRECTORIES = (0x8769, 0x8825)  # of the exposure, and of GPS
_SIGNED = (0x9201, 0x9203, 0x9204)  # shutter speed, brightness and exposure bias
_BYTE, _RATIONAL, _UNDEFINED, _SIGNED_RATIONAL = 1, 5, 7, 10
# The size changes, and the other two hold offsets into the original file.
_STALE = ("ExifImageWidth", "ExifImageHeight", "MakerNote", "ExifInteroperabilityOffset")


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


def portable(block: bytes | None) -> bytes | None:
    """The camera, place and author tags of an EXIF block or a whole TIFF, with the orientation reset.

    The thumbnail is dropped, since it would show the picture as it was before editing.
    """
    if not block:
        return None
    try:
        with warnings.catch_warnings(action="ignore"):
            return _portable_tags(block)
    except Exception:  # Pillow fails in many ways on damaged tags, and they must not cost the picture
        return None


def added_to_tiff(tiff: bytes, block: bytes) -> bytes:
    """A TIFF of one page with the tags of a portable block, which libvips does not write.

    The tags go at the end, and then a new directory that lists both them and the old ones.
    """
    from PIL.Image import Exif

    order, start = "<" if tiff.startswith(b"II") else ">", len(tiff) + len(tiff) % 2
    given, tags = Exif(), Exif()
    given.load(block)
    tags.endian = order
    tags.update({tag: given.get_ifd(tag) if tag in _DIRECTORIES else given[tag] for tag in given})
    added = tags.tobytes(start)[len(PREFIX) + 8 :]  # less the TIFF header
    added = _with_standard_types(added, 0, start, order) + bytes(len(added) % 2)
    (old,) = struct.unpack_from(f"{order}I", tiff, 4)
    entries = _entries(added, 0, order) | _entries(tiff, old, order)
    header = tiff[:4] + struct.pack(f"{order}I", start + len(added))
    directory = [struct.pack(f"{order}H", len(entries)), *map(entries.__getitem__, sorted(entries)), bytes(4)]
    return b"".join([header, memoryview(tiff)[8:], bytes(start - len(tiff)), added, *directory])


def _entries(data: bytes, start: int, order: str) -> dict[int, bytes]:
    """The twelve bytes of each tag in the TIFF directory at `start`."""
    (count,) = struct.unpack_from(f"{order}H", data, start)
    entries = (data[at : at + 12] for at in range(start + 2, start + 2 + 12 * count, 12))
    return {struct.unpack_from(f"{order}H", entry)[0]: entry for entry in entries}


def _portable_tags(block: bytes) -> bytes | None:
    from PIL.ExifTags import Base
    from PIL.Image import Exif

    old = Exif()
    old.load(block)
    new = Exif()
    new.update({Base[name]: old[Base[name]] for name in _DESCRIPTIVE if Base[name] in old})
    stale = {Base[name] for name in _STALE}
    for directory in _DIRECTORIES:
        if tags := {tag: value for tag, value in old.get_ifd(directory).items() if tag not in stale}:
            new[directory] = tags
    if not new:
        return None
    new[Base.Orientation] = 1
    new.endian = ">"
    return PREFIX + _with_standard_types(new.tobytes().removeprefix(PREFIX), 8, 0, ">")


def _with_standard_types(data: bytes, first: int, origin: int, order: str) -> bytes:
    """Pillow guesses the exposure tags' types from their values, and libtiff skips those it gets wrong.

    `data` has its first directory at `first`, and will lie at `origin` in the file.
    """
    pointer = _entries(data, first, order).get(_DIRECTORIES[0])
    if pointer is None:
        return data
    start, mended = struct.unpack_from(f"{order}I", pointer, 8)[0] - origin, bytearray(data)
    for index, (tag, entry) in enumerate(_entries(data, start, order).items()):
        (kind,) = struct.unpack_from(f"{order}H", entry, 2)
        if kind == _BYTE or (kind == _RATIONAL and tag in _SIGNED):
            standard = _UNDEFINED if kind == _BYTE else _SIGNED_RATIONAL
            struct.pack_into(f"{order}H", mended, start + 4 + 12 * index, standard)
    return bytes(mended)
