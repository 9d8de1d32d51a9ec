"""From pixels to a file's bytes, with a note on whatever the format cannot hold."""

from dataclasses import dataclass, replace
from numbers import Integral
from pathlib import Path
from typing import Any, cast

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.images import as_depth, check_image
from texstudio.core.picture import Metadata, Picture
from texstudio.files.colour import convert_profile, profile_fits
from texstudio.files.decoding import is_out_of_memory, module_for
from texstudio.files.formats import jpeg, png
from texstudio.files.linear import is_linear, linear_profile
from texstudio.files.metadata import check_metadata, portable
from texstudio.files.pixels import is_grey, split_alpha, to_colour
from texstudio.files.spaces import UNFIT

_TITLES = {"exif": "EXIF", "xmp": "XMP", "iptc": "IPTC", "text": "text", "dpi": "DPI"}
_USUAL_DPI = (72, 96)  # what programs write for want of a real one


@dataclass(frozen=True)
class Format:
    """What a file format can hold. Its module in formats/ writes it."""

    name: str
    depths: tuple[str, ...] = ("uint8",)  # the richest last
    grey: bool = True
    alpha: bool = True
    profile: bool = True
    metadata: tuple[str, ...] = ()
    lossy: bool = False
    max_side: int = 65_535


_JPEG = Format("JPEG", alpha=False, metadata=tuple(_TITLES), lossy=True, max_side=65_500)
_TIFF = Format("TIFF", ("uint8", "uint16", "float32"), metadata=("dpi", "exif", "xmp", "iptc"))
FORMATS = {
    ".png": Format("PNG", ("uint8", "uint16"), metadata=("dpi", "exif", "xmp", "text")),
    ".jpg": _JPEG,
    ".jpeg": _JPEG,
    ".tif": _TIFF,
    ".tiff": _TIFF,
    ".webp": Format("WebP", grey=False, metadata=("exif", "xmp"), lossy=True, max_side=16_383),
    ".tga": Format("TGA", profile=False),
    ".bmp": Format("BMP", alpha=False, profile=False, metadata=("dpi",)),
    ".exr": Format("EXR", ("float32",), profile=False),
}


def format_for(name: str, shape: tuple[int, ...] = (1, 1)) -> Format:
    """The format that a file's name asks for, if it can hold an image of this shape."""
    form = FORMATS.get(Path(name).suffix.lower())
    if form is None:
        raise InputError(f"Cannot write {name}: end its name with one of {', '.join(FORMATS)}.")
    if max(shape[:2]) > form.max_side:
        raise InputError(
            f"Cannot write {name}: {form.name} holds {form.max_side:,} px a side at most; use PNG."
        )
    if form.name == "EXR":
        module_for("EXR").library(name)
    return form


def encode(
    picture: Picture, name: str, quality: int, as_coded: bool = False
) -> tuple[bytes, tuple[str, ...]]:
    """The bytes of a file called `name`, and notes on what they leave out."""
    picture = replace(picture, pixels=check_image(picture.pixels, "pixels"))
    _check(picture, quality)
    form = format_for(name, picture.pixels.shape)
    try:
        fitted = _fit_tags(_fit(picture, form), form)
        if as_coded and jpeg.is_coding(picture.metadata.get("coding")):
            fitted.metadata["coding"] = picture.metadata["coding"]
        return module_for(form.name).encode(fitted, int(quality)), fitted.notes
    except Exception as error:
        if not is_out_of_memory(error):
            raise
        raise InputError(
            f"Cannot write {name}: there is not enough free memory; close other programs."
        ) from None


def _check(picture: Picture, quality: int) -> None:
    if not (isinstance(quality, Integral) and 1 <= quality <= 100):
        raise InputError(f"quality is {quality!r}; give a whole number from 1 to 100.")
    if not isinstance(picture.profile, bytes | None):
        raise InputError(f"profile is {picture.profile!r}; give the bytes of an ICC profile, or None.")
    check_metadata(picture.metadata)


def _fit(picture: Picture, form: Format) -> Picture:
    """Reduce the pixels and the profile to what a format holds."""
    pixels, profile, notes = picture.pixels, picture.profile, []
    if profile and not profile_fits(profile, pixels):
        notes.append(UNFIT)
        profile = None
    needs_colour = is_grey(pixels) and not form.grey
    if form.name == "EXR":
        if profile and not is_linear(profile):
            notes.append("EXR holds linear light, so the colours were converted to that.")
            pixels = convert_profile(as_depth(pixels, np.float32), profile, linear_profile(pixels))
        elif not profile and pixels.dtype.kind == "u":  # it may be a map of heights or normals
            notes.append("The values were kept; EXR is shown as linear light, so they will look lighter.")
    elif is_linear(profile) and form.depths == ("uint8",):
        notes.append(f"{form.name} has too few levels for linear light, so it was converted to sRGB.")
        pixels, profile = convert_profile(pixels, profile, None), None
    elif profile and (needs_colour or not form.profile):
        notes.append(f"{form.name} cannot hold this colour profile, so the colours were converted to sRGB.")
        pixels, profile = convert_profile(pixels, profile, None), None
    if needs_colour:
        pixels = to_colour(pixels)

    colour, alpha = split_alpha(pixels)
    if alpha is not None and not form.alpha:
        cover = as_depth(alpha, np.float32).clip(0, 1)
        pixels = as_depth(as_depth(colour, np.float32) * cover + (1 - cover), pixels.dtype)
        if cover.min() < 1:
            notes.append(f"{form.name} has no transparency, so the image was flattened onto white.")

    if pixels.dtype.name not in form.depths:
        depth = np.dtype(form.depths[-1])
        if depth.itemsize < pixels.itemsize:
            clipped = pixels.dtype.kind == "f" and (pixels.min() < 0 or pixels.max() > 1)
            loss = "values outside 0..1 were clipped" if clipped else "some depth was lost"
            notes.append(f"{form.name} holds {8 * depth.itemsize} bits a channel, so {loss}; TIFF keeps all.")
        pixels = as_depth(np.nan_to_num(pixels), depth)

    return Picture(pixels, profile, picture.metadata, tuple(notes))


def _fit_tags(picture: Picture, form: Format) -> Picture:
    given, notes = portable(picture.metadata)
    kept: dict[str, Any] = {key: value for key, value in given.items() if key in form.metadata}
    if form.name == "PNG":
        kept["text"] = {key: text for key, text in kept.get("text", {}).items() if png.KEYWORD.fullmatch(key)}
    elif form.name == "JPEG":
        comment = kept.pop("text", {}).get("Comment", "")
        kept = {key: value for key, value in kept.items() if len(value) <= jpeg.MOST_BYTES}
        if 0 < len(comment.encode(errors="replace")) <= jpeg.MOST_BYTES:
            kept["text"] = {"Comment": comment}
    elif form.name == "TIFF" and module_for("TIFF").is_big(picture.pixels):
        kept = {key: value for key, value in kept.items() if key not in ("exif", "iptc")}
    lost = [key for key in _TITLES if key in given and key not in kept]
    if "text" in given and "text" in kept and kept["text"] != given["text"]:
        lost.append("text")
    if "dpi" in lost and round(given["dpi"][0]) in _USUAL_DPI:
        lost.remove("dpi")
    if titles := ", ".join(_TITLES[key] for key in lost):
        notes.append(f"This {form.name} has no room for some tags, so they were left out: {titles}.")
    return replace(picture, metadata=cast(Metadata, kept)).noting(*notes)
