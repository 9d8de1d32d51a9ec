"""EXIF: turning pixels upright, and keeping the tags that stay true of an export."""

import warnings

import numpy as np

PREFIX = b"Exif\0\0"

_DESCRIPTIVE = ("ImageDescription", "Make", "Model", "Software", "DateTime", "Artist", "Copyright")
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


def _portable_tags(block: bytes) -> bytes | None:
    from PIL.ExifTags import IFD, Base
    from PIL.Image import Exif

    old = Exif()
    old.load(block)
    new = Exif()
    new.update({Base[name]: old[Base[name]] for name in _DESCRIPTIVE if Base[name] in old})
    stale = {Base[name] for name in _STALE}
    for directory in (IFD.Exif, IFD.GPSInfo):
        if tags := {tag: value for tag, value in old.get_ifd(directory).items() if tag not in stale}:
            new[directory] = tags
    if not new:
        return None
    new[Base.Orientation] = 1
    return new.tobytes()
