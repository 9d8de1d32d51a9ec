"""The one door for reading and writing still images."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.limits import check_image_size
from texstudio.core.picture import Metadata, Picture
from texstudio.files.atomic import AnyPath, check_path, check_writable, reading, writing
from texstudio.files.decoding import SIGNATURE_BYTES, decode_image, identify, stated_shape
from texstudio.files.encoding import FORMATS, encode, format_for

__all__ = [
    "READ_SUFFIXES",
    "WRITE_SUFFIXES",
    "Metadata",
    "Picture",
    "check_image_path",
    "decode_image",
    "encode_image",
    "read_image",
    "write_image",
    "write_picture",
    "write_retouched",
]

_QUALITY = 95
WRITE_SUFFIXES = tuple(FORMATS)
# For file dialogs and folders only: the content decides how a file is read.
READ_SUFFIXES = (
    *WRITE_SUFFIXES,
    *(".jfif", ".jpe", ".apng", ".gif", ".heic", ".heif", ".hif", ".avif", ".psd", ".psb", ".dds"),
    *(".ppm", ".pgm", ".pbm", ".pnm", ".pfm"),
)


def read_image(path: AnyPath) -> Picture:
    """Read an image file, upright and at its full depth.

    Parameters
    ----------
    path
        The file. Its content decides how it is read, whatever its suffix.

    Returns
    -------
    Picture
        It has `.pixels`, `.profile` (ICC bytes or None), `.metadata` (a dict of tags for `write_image`),
        `.notes` (sentences on whatever was converted or left out) and `.infrared` (a scanner's plane, or
        None).

    Examples
    --------
    >>> notes = ts.write_image("deep.png", np.full((20, 30, 3), 40000, np.uint16))
    >>> pixels = ts.read_image("deep.png").pixels
    >>> pixels.shape, pixels.dtype.name
    ((20, 30, 3), 'uint16')
    """
    path = check_path(path)
    with reading(path) as file:
        start = file.read(SIGNATURE_BYTES)
        identify(start, path)  # before reading gigabytes of something else
        if shape := stated_shape(path):
            check_image_size(*shape, path)
        try:
            return decode_image(start + file.read(), path)
        except MemoryError:
            raise InputError(f"{path} does not fit in the free memory; scale it down.") from None


def write_image(
    path: AnyPath,
    pixels: np.ndarray,
    *,
    profile: bytes | None = None,
    metadata: Metadata | None = None,
    quality: int = _QUALITY,
) -> tuple[str, ...]:
    """Write an image file. A failure leaves any older file whole.

    Parameters
    ----------
    path
        The file. Its suffix names the format.
    pixels
        An image.
    profile, metadata
        The colour profile and the tags to write with it, as `read_image` gives them.
    quality
        From 1 to 100, for JPEG and WebP.

    Returns
    -------
    tuple
        Sentences on whatever the format could not hold.

    Examples
    --------
    >>> ts.write_image("grey.png", np.full((20, 30), 128, np.uint8))
    ()
    """
    data, notes = encode(Picture(pixels, profile, metadata or {}), check_path(path), quality)
    with writing(path) as file:
        file.write(data)
    return notes


def write_picture(
    path: AnyPath, picture: Picture, quality: int | None = None, is_retouched: bool = False
) -> tuple[str, ...]:
    """As `write_image`, for what a person exports. Without a `quality`, no loss is added in silence.

    So a picture that came from a lossless file makes a lossless WebP, and a JPEG with a note. A JPEG
    that `is_retouched`, with most pixels as and where they were, is coded as it was before.
    """
    form, notes = format_for(check_path(path)), []
    if quality is None and form.lossy and not picture.metadata.get("lossy"):
        if form.name == "WebP":
            quality = 100
        else:
            notes.append(f"{form.name} loses a little detail everywhere; PNG and TIFF lose none.")
    elif quality is not None and not form.lossy:
        notes.append(f"{form.name} loses nothing, so the quality had no effect.")
    as_coded = is_retouched and quality is None
    data, written = encode(replace(picture, notes=()), check_path(path), quality or _QUALITY, as_coded)
    with writing(path) as file:
        file.write(data)
    return (*written, *notes)


def write_retouched(
    path: AnyPath, pixels: np.ndarray, source: AnyPath, original: Picture, quality: int | None = None
) -> tuple[str, ...]:
    """Write new pixels for the picture that was read from `source`. If none changed, copy that file.

    It is encoded all the same if another format, or a quality, is asked for.
    """
    if not np.array_equal(pixels, original.pixels):
        return write_picture(
            path, replace(original, pixels=pixels), quality, pixels.shape == original.pixels.shape
        )
    if quality is None and Path(source).is_file():  # a pipe cannot be read again
        with reading(source) as file:
            data = file.read()
        if identify(data, str(source)) == format_for(check_path(path)).name:
            with writing(path) as file:
                file.write(data)
            return ()
    # All the loss would be new, whatever the source had.
    return write_picture(path, replace(original, metadata=original.metadata | {"lossy": False}), quality)


def encode_image(
    pixels: np.ndarray,
    suffix: str,
    *,
    profile: bytes | None = None,
    metadata: Metadata | None = None,
    quality: int = _QUALITY,
) -> bytes:
    """The bytes that `write_image` would put in a file with this suffix, such as ".png"."""
    return encode(Picture(pixels, profile, metadata or {}), f"image{suffix}", quality)[0]


def check_image_path(path: AnyPath, shape: tuple[int, int]) -> None:
    """Fail now, rather than after long work, if an image of this shape cannot be written to `path`."""
    check_writable(path)
    format_for(check_path(path), shape)
