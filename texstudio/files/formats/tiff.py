"""TIFF. tifffile reads the tags, which say what each page and channel is; libvips reads most pixels."""

import logging
import re
from dataclasses import replace
from typing import Any

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.images import channels_of, white
from texstudio.core.limits import check_image_size
from texstudio.core.picture import Metadata, Picture
from texstudio.files import formats, spaces
from texstudio.files.formats import by_imageio, by_vips
from texstudio.files.metadata import exif
from texstudio.files.pixels import at_full_range, unpremultiplied
from texstudio.imaging import vips

Tags = dict[str, Any]

shape = by_vips.shape

_WHITE_IS_ZERO, _GREY, _RGB, _PALETTE, _MASK, _CMYK, _YCBCR, _LAB = 0, 1, 2, 3, 4, 5, 6, 8
_SENSOR = (32803, 34892)
_UNSPECIFIED, _PREMULTIPLIED, _STRAIGHT = range(3)
_LOSSY = (6, 7, 34892)  # the kinds of JPEG
_COMMON = (5, 8, 32773, 32946, 50000)  # LZW, ZIP, PackBits, ZIP again and Zstandard
_MOST_PAGES = 16  # that are searched for the picture and its infrared plane
_LACKING = re.compile("support|not configured|not implemented|samples|bits|bad labq")  # as libvips puts it
_LEFT_OUT = {
    "ImageSourceData": "Its layers were read as one flat picture.",
    "GeoKeyDirectoryTag": "Its place on the map (GeoTIFF) is not carried to exports.",
    "GDAL_NODATA": "The value that marks missing data was read as a value like any other.",
}

logging.getLogger("tifffile").addHandler(logging.NullHandler())  # or it prints a line for each odd tag


def decode(data: bytes, name: str) -> Picture:
    if data[8:10] == b"CR":
        raise raw_file(name)
    with by_imageio.opened(data, "tifffile") as file:
        first = file.metadata(page=0)
        if _is_raw(first):
            raise raw_file(name)
        count = file.properties(index=..., page=...).n_images
        pages = [first, *(file.metadata(page=number) for number in range(1, min(count, _MOST_PAGES)))]
    main, *others = [number for number, tags in enumerate(pages) if not _is_preview(tags)] or [0]
    tags = pages[main]
    picture = _with_channels_as_stated(_page(data, name, main, tags), tags, name)
    if len(others) == 1 and _is_infrared_for(pages[others[0]], tags):
        plane = _page(data, name, others[0], pages[others[0]] | {"Orientation": tags.get("Orientation", 1)})
        picture = _with_infrared(picture, plane.pixels[..., 0], "second page")
    else:
        picture = picture.noting(*formats.first_of(1 + len(others) + count - len(pages)))
    picture = picture.noting(*(note for tag, note in _LEFT_OUT.items() if tag in tags))
    if not _is_bigtiff(data) and exif.end_of_tags(data) > len(data):
        picture = picture.noting("It is cut off among its tags, so some are missing, perhaps its profile.")
    if _is_bigtiff(data) and tags.keys() & {"ExifTag", "GPSTag", "Make", "Artist", "Copyright"}:
        picture = picture.noting("The EXIF tags of a BigTIFF cannot be read, so they were left out.")
    return spaces.in_space(
        replace(picture, metadata=picture.metadata | _metadata(data, tags)), exif.stated_space(data)
    )


def encode(picture: Picture, quality: int) -> bytes:
    image, tags = by_vips.image_of(picture), picture.metadata
    if "xmp" in tags:
        image.set_type(vips.library().GValue.blob_type, "xmp-data", tags["xmp"])
    keep = vips.library().ForeignKeep.ICC | vips.library().ForeignKeep.XMP
    data = image.tiffsave_buffer(
        keep=keep, compression="deflate", resunit="inch", bigtiff=is_big(picture.pixels)
    )
    return (
        exif.added_to_tiff(data, tags.get("exif"), tags.get("iptc"))
        if tags.keys() & {"exif", "iptc"}
        else data
    )


def is_big(pixels: np.ndarray) -> bool:
    return pixels.nbytes > 2**31


def raw_file(name: str) -> InputError:
    return formats.unsupported(name, "a camera's raw file", "TIFF from a raw developer")


def _is_raw(first: Tags) -> bool:
    """Most raw formats are TIFFs that show a preview, and keep the sensor's data in a directory below it."""
    is_cover = "SubIFDs" in first and (_is_preview(first) or "ImageWidth" not in first)
    return is_cover or "DNGVersion" in first or first.get("PhotometricInterpretation") in _SENSOR


def _is_preview(tags: Tags) -> bool:
    return bool(tags.get("NewSubfileType", 0) & 1)


def _is_infrared_for(page: Tags, scan: Tags) -> bool:
    is_plane = page.get("SamplesPerPixel", 1) == 1 and _bits(page) >= 8 and "ColorMap" not in page
    return is_plane and scan.get("SamplesPerPixel") == 3 and _size(page) == _size(scan)


def _size(tags: Tags) -> tuple[int, int]:
    return tags["ImageLength"], tags["ImageWidth"]


def _bits(tags: Tags) -> int:
    return int(np.max(tags.get("BitsPerSample", 1)))


def _page(data: bytes, name: str, number: int, tags: Tags) -> Picture:
    """Upright, with three axes, and with every channel that it has. Alpha is straight."""
    check_image_size(*_size(tags), name)
    starts = tags.get("TileOffsets") or tags["StripOffsets"]
    lengths = tags.get("TileByteCounts") or tags.get("StripByteCounts", ())
    formats.check_whole(max(map(sum, zip(starts, lengths, strict=False)), default=0), data, name)
    model = tags.get("PhotometricInterpretation", _GREY)
    if model == _PALETTE and "ColorMap" not in tags:
        raise ValueError("no palette")
    if model not in (*range(7), _LAB) or (model == _CMYK and tags.get("SamplesPerPixel", 1) < 4):
        raise formats.unsupported(name, f"a TIFF in the colour model {getattr(model, 'name', model)}", "RGB")
    picture = _usual_page(data, name, number, tags) or _unusual_page(data, name, number, tags)
    metadata = Metadata()
    if "resolution" in tags and tags["resolution_unit"] in (2, 3):
        per_inch = 2.54 if tags["resolution_unit"] == 3 else 1
        metadata = formats.stated_dpi(*(per_inch * each for each in tags["resolution"]))
    return by_vips.upright(replace(picture, metadata=metadata), tags.get("Orientation", 1))


def _usual_page(data: bytes, name: str, number: int, tags: Tags) -> Picture | None:
    if tags.get("PhotometricInterpretation") == _YCBCR and tags["compression"] not in _LOSSY:
        return None  # libvips would take its luma and chroma for RGB
    try:
        return by_vips.in_rgb(by_vips.load("tiff", data, name, page=number, unlimited=True))
    except vips.library().Error as error:
        if _LACKING.search(str(error)):
            return None
        raise


def _unusual_page(data: bytes, name: str, number: int, tags: Tags) -> Picture:
    """What libvips lacks: 64-bit and 12-bit values, and some compressions. As it is stored."""
    model = tags.get("PhotometricInterpretation", _GREY)
    bits = _bits(tags)
    profile = tags.get("InterColorProfile")
    try:
        if model in (_GREY, _RGB) and bits % 8 == 0:
            with by_imageio.opened(data, "tifffile") as file:
                pixels = file.read(index=..., page=number)
            is_planar = tags["planar_configuration"] == 2 and pixels.ndim == 3
            pixels = np.moveaxis(pixels, 0, 2) if is_planar else np.atleast_3d(pixels)
            is_premultiplied = tags.get("ExtraSamples") == (_PREMULTIPLIED,)
            return Picture(unpremultiplied(pixels) if is_premultiplied else pixels, profile)
    except (ValueError, ImportError, NotImplementedError):  # tifffile has few compressions of its own
        pass
    kind = f"a TIFF of {bits}-bit values with {getattr(tags['compression'], 'name', 'unknown')} compression"
    refusal = formats.unsupported(name, kind, "one with ZIP compression, of 8, 16 or 32 bits")
    if number or (bits > 8 and tags.get("SamplesPerPixel", 1) > 1):  # Pillow cuts deep colour to 8 bits
        raise refusal
    try:
        pixels = np.atleast_3d(by_imageio.read(data, name, _size(tags)).pixels)
    except Exception as error:
        is_damage = "decoder error" in str(error) and tags["compression"] in _COMMON
        if is_damage or isinstance(error, MemoryError):
            raise
        raise refusal from error
    turn = int(tags.get("Orientation", 1))
    pixels = exif.upright(pixels, {6: 8, 8: 6}.get(turn, turn))  # Pillow has turned it; turn it back
    if model in (_CMYK, _LAB):
        return Picture(pixels, notes=(f"{'Lab' if model == _LAB else 'CMYK'} was converted to sRGB.",))
    return Picture(at_full_range(pixels << 4, 12) if bits == 12 else pixels, profile)


def _with_channels_as_stated(picture: Picture, tags: Tags, name: str) -> Picture:
    """Beyond the colours, only a channel that the file marks as alpha is transparency."""
    pixels, software = picture.pixels, str(tags.get("Software", "")).lower()
    count, stated = channels_of(pixels), [int(each) for each in np.ravel(tags.get("ExtraSamples", ()))]
    is_grey = tags.get("PhotometricInterpretation") in (_WHITE_IS_ZERO, _GREY) and any(stated[:2])
    colours = 1 if is_grey or count < 3 else 3  # some programs call three colours a grey and two extras
    if count == colours:
        return picture
    is_scan = "vuescan" in software or "silverfast" in software
    kinds = stated[colours - count :] or [_STRAIGHT]
    alpha = next((colours + index for index, kind in enumerate(kinds) if kind != _UNSPECIFIED), None)
    if formats.is_named_as_alpha(name):
        alpha = alpha or colours
    elif is_scan:
        alpha = None
    if alpha:
        picture = replace(picture, pixels=pixels[..., [*range(colours), alpha]])
    elif count == colours + 1 and (
        is_scan or ("photoshop" not in software and _is_continuous(pixels[..., -1]))
    ):
        return _with_infrared(replace(picture, pixels=pixels[..., :-1]), pixels[..., -1], "last channel")
    elif count == colours + 1:
        return formats.without_fourth_channel(picture, formats.NAME_IT_ALPHA)
    else:
        picture = replace(picture, pixels=pixels[..., :colours])
    kept = channels_of(picture.pixels)
    return picture.noting(f"Only {kept} of its {count} channels were read.") if kept < count else picture


def _is_continuous(plane: np.ndarray) -> bool:
    """Padding is flat, and a saved selection is mostly all or nothing."""
    return bool(np.mean((plane > 0) & (plane < white(plane.dtype))) > 0.5 and plane.min() < plane.max())


def _with_infrared(picture: Picture, plane: np.ndarray, place: str) -> Picture:
    note = f"Its {place} was taken for a scanner's infrared, which helps to find damage and is not exported."
    return replace(picture, infrared=plane).noting(note)


def _is_bigtiff(data: bytes) -> bool:
    return b"+" in data[2:4]


def _metadata(data: bytes, tags: Tags) -> Metadata:
    metadata = Metadata(lossy=tags["compression"] in _LOSSY)
    if not _is_bigtiff(data):
        metadata["exif"] = data  # a TIFF's tags are its EXIF
    xmp, iptc = tags.get("XMP"), tags.get("IPTCNAA")
    metadata["xmp"] = xmp.encode() if isinstance(xmp, str) else xmp or b""
    if isinstance(iptc, bytes):
        metadata["iptc"] = iptc
    elif iptc is not None:  # Photoshop calls its bytes 32-bit numbers
        metadata["iptc"] = np.asarray(iptc, "<u4" if data.startswith(b"II") else ">u4").tobytes()
    return metadata
