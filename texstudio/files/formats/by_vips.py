"""What the formats that libvips has share."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from texstudio.core.limits import check_image_size
from texstudio.core.picture import Metadata, Picture
from texstudio.files.formats import first_of, stated_dpi
from texstudio.files.metadata import exif
from texstudio.imaging import vips

DEFAULT_DPI = (72.0, 72.0)  # libvips always writes one, and its own default is 25.4


def shape(path: Path) -> tuple[int, int]:
    source = vips.library().Source.new_from_file(str(path))
    image = vips.library().Image.new_from_source(source, "", access="sequential")
    return image.height, image.width


def load(kind: str, data: bytes, name: str, **options: Any) -> Any:
    """A libvips image, of which only the header has been read."""
    loader = getattr(vips.library().Image, f"{kind}load_buffer")
    image = loader(data, **{"access": "sequential", "fail_on": "error"} | options)
    check_image_size(image.height, image.width, name)
    return image


def picture_of(image: Any) -> Picture:
    """Upright, in grey or RGB, and with its tags as the file has them."""
    metadata = stated_dpi(image.xres * 25.4, image.yres * 25.4)
    metadata |= Metadata(exif=vips.field(image, "exif-data"), xmp=vips.field(image, "xmp-data"))
    stored = in_rgb(image)
    picture = replace(stored, metadata=metadata, notes=first_of(vips.field(image, "n-pages") or 1))
    return upright(picture.noting(*stored.notes), vips.field(image, "orientation") or 1)


def in_rgb(image: Any) -> Picture:
    """Grey and RGB as they are; CMYK and Lab as sRGB."""
    depth = 8 if image.format == "uchar" else 16
    if image.interpretation == "cmyk":
        # The stand-in for a missing profile has a blue black, except in its perceptual table.
        intent = "relative" if vips.field(image, "icc-profile-data") else "perceptual"
        # Without black-point compensation, the darkest ink would come out as a grey.
        image = image.icc_transform(
            "srgb",
            embedded=True,
            input_profile="cmyk",
            intent=intent,
            black_point_compensation=True,
            depth=depth,
        )
        return Picture(vips.to_pixels(image), notes=("CMYK was converted to sRGB.",))
    if image.interpretation in ("lab", "labs", "labq"):
        # Through a profile, since files state Lab under D50, and `colourspace` would take it for D65.
        stored = vips.to_pixels(image := image.copy_memory()) if image.interpretation == "labs" else None
        colour = (image if stored is None else image[:3]).colourspace("lab")
        pixels = vips.to_pixels(colour.icc_export(output_profile="srgb", depth=depth))
        if stored is not None:  # libvips calls any alpha signed, as a and b are
            pixels = np.dstack([pixels, stored[..., 3:].view(np.uint16)])
        return Picture(pixels, notes=("Lab was converted to sRGB.",))
    return Picture(vips.to_pixels(image), vips.field(image, "icc-profile-data"))


def upright(picture: Picture, orientation: int) -> Picture:
    metadata = picture.metadata.copy()
    if "dpi" in metadata and exif.swaps_axes(orientation):
        metadata["dpi"] = metadata["dpi"][::-1]
    return replace(picture, pixels=exif.upright(picture.pixels, orientation), metadata=metadata)


def image_of(picture: Picture) -> Any:
    across, down = picture.metadata.get("dpi", DEFAULT_DPI)
    return vips.from_pixels(picture.pixels, picture.profile).copy(xres=across / 25.4, yres=down / 25.4)
