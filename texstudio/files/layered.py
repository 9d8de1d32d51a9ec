"""Writing a picture with its layers, as OpenRaster or as Photoshop's PSD."""

import struct
import zipfile
import zlib
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO, NamedTuple
from xml.etree import ElementTree

import numpy as np
from PIL import ImageCms

from texstudio.core.errors import InputError
from texstudio.core.images import as_depth, colours_of, has_alpha, rounded
from texstudio.core.picture import Picture
from texstudio.files.atomic import writing
from texstudio.files.colour import to_display
from texstudio.files.images import encode_image
from texstudio.files.metadata import exif, photoshop, portable
from texstudio.files.pixels import to_colour
from texstudio.imaging import transforms

LAYERED = {"OpenRaster": [".ora"], "Photoshop": [".psd"]}
LAYERED_SUFFIXES = tuple(suffix for each in LAYERED.values() for suffix in each)

_THUMBNAIL = 256
_PSD_SIDE, _PSD_BYTES, _PSD_LAYERS = 30_000, 2**31, 8000
_RAW, _ZIP = b"\0\0", b"\0\2"


class FileLayer(NamedTuple):
    name: str
    pixels: np.ndarray  # the flat picture's colours and depth, and alpha
    corner: tuple[int, int] = (0, 0)
    opacity: int = 100
    is_shown: bool = True
    is_hard_light: bool = False


def write_layers(path: Path, flat: Picture, layers: Iterable[FileLayer]) -> tuple[str, ...]:
    """The lowest layer comes first. Returns sentences on whatever the format could not hold."""
    metadata, notes = portable(flat.metadata)
    if flat.pixels.dtype.kind == "f":
        notes.append("Layers hold 16 bits a channel, so some depth was lost; TIFF keeps all.")
    flat = replace(flat, pixels=_whole_numbers(flat.pixels), metadata=metadata)
    layers = (each._replace(pixels=_whole_numbers(each.pixels)) for each in layers)
    is_psd = path.suffix.lower() == ".psd"
    with writing(path) as file:
        if is_psd:
            _write_psd(file, flat, layers, path)
        else:
            _write_ora(file, flat, layers)
    if (lost := "text" if is_psd else "iptc") in metadata:
        notes.append(
            f"This file has no room for some tags, so they were left out: {lost if is_psd else 'IPTC'}."
        )
    return tuple(notes)


def _whole_numbers(pixels: np.ndarray) -> np.ndarray:
    return as_depth(np.nan_to_num(pixels), np.uint16) if pixels.dtype.kind == "f" else pixels


def _write_ora(file: BinaryIO, flat: Picture, layers: Iterable[FileLayer]) -> None:
    """The format has no place for tags, so they go in the merged picture's PNG."""
    rows, columns = flat.pixels.shape[:2]
    image = ElementTree.Element("image", version="0.0.6", w=str(columns), h=str(rows))
    for name, dpi in zip(("xres", "yres"), flat.metadata.get("dpi", ()), strict=False):
        image.set(name, str(round(dpi)))
    stack = ElementTree.SubElement(image, "stack")
    with zipfile.ZipFile(file, "w") as archive:

        def add(name: str, data: bytes) -> None:
            archive.writestr(zipfile.ZipInfo(name), data)  # with no date

        add("mimetype", b"image/openraster")
        for index, layer in enumerate(layers):
            add(source := f"data/{index}.png", _png_of(layer.pixels, flat.profile))
            attributes = {
                "name": layer.name,
                "src": source,
                "y": str(layer.corner[0]),
                "x": str(layer.corner[1]),
                "opacity": str(layer.opacity / 100),
                "visibility": "visible" if layer.is_shown else "hidden",
                "composite-op": "svg:hard-light" if layer.is_hard_light else "svg:src-over",
            }
            stack.insert(0, ElementTree.Element("layer", attributes))
        add("stack.xml", ElementTree.tostring(image, "utf-8", xml_declaration=True))
        add(
            "mergedimage.png", encode_image(flat.pixels, ".png", profile=flat.profile, metadata=flat.metadata)
        )
        zoom = min(1, _THUMBNAIL / max(rows, columns))
        small = transforms.resize(flat.pixels, (max(1, round(rows * zoom)), max(1, round(columns * zoom))))
        add("Thumbnails/thumbnail.png", encode_image(to_display(small, flat.profile), ".png"))


def _png_of(pixels: np.ndarray, profile: bytes | None) -> bytes:
    """Krita takes a deep PNG without a profile for linear light, and asks about every such layer."""
    if profile is None and pixels.itemsize > 1:
        pixels = to_colour(pixels)
        profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    return encode_image(pixels, ".png", profile=profile)


def _write_psd(file: BinaryIO, flat: Picture, layers: Iterable[FileLayer], path: Path) -> None:
    pixels = np.atleast_3d(flat.pixels)
    (rows, columns, channels), bits = pixels.shape, 8 * pixels.itemsize
    records, planes = zip(*map(_psd_layer, layers), strict=True)
    # A negative count says that the merged picture's last channel is its alpha.
    listed = b"".join([struct.pack(">h", len(records) * (-1 if has_alpha(pixels) else 1)), *records, *planes])
    size = len(listed) + pixels.nbytes
    if max(rows, columns) > _PSD_SIDE or size > _PSD_BYTES or len(records) > _PSD_LAYERS:
        raise InputError(f"Cannot write {path}: PSD holds 30,000 px a side, 8,000 layers and 2 GB; use ORA.")
    listed, nothing = _sized(listed + bytes(-len(listed) % 4)), _sized(b"")
    section = listed + nothing if bits == 8 else nothing + nothing + b"8BIMLr16" + listed
    file.write(
        struct.pack(">4sH6xHIIHH", b"8BPS", 1, channels, rows, columns, bits, 1 if channels < 3 else 3)
    )
    file.writelines([nothing, _sized(_psd_resources(flat)), _sized(section), _RAW])
    for index in range(channels):
        plane = pixels[..., index]
        if has_alpha(pixels) and index < colours_of(pixels).shape[2]:  # Photoshop keeps it flattened on white
            white = np.iinfo(pixels.dtype).max
            plane = rounded(white - (white - plane) * (pixels[..., -1] / np.float32(white)), pixels.dtype)
        file.write(_big_endian(plane))


def _psd_layer(layer: FileLayer) -> tuple[bytes, bytes]:
    """Its record, and its channels."""
    (top, left), (rows, columns, count) = layer.corner, layer.pixels.shape
    planes = {
        number: _ZIP + zlib.compress(_big_endian(layer.pixels[..., number]), 3)
        for number in range(-1, count - 1)
    }
    name = bytes([len(layer.name)]) + layer.name.encode("ascii")
    mode, opacity = b"hLit" if layer.is_hard_light else b"norm", round(layer.opacity * 2.55)
    record = [
        struct.pack(">4iH", top, left, top + rows, left + columns, count),
        *(struct.pack(">hI", number, len(plane)) for number, plane in planes.items()),
        struct.pack(">4s4sBxBx", b"8BIM", mode, opacity, 0 if layer.is_shown else 2),
        _sized(bytes(8) + name + bytes(-len(name) % 4)),  # no mask, and no blending ranges
    ]
    return b"".join(record), b"".join(planes.values())


def _psd_resources(flat: Picture) -> bytes:
    tags = flat.metadata
    blocks = {
        photoshop.RESOLUTION: b"".join(
            struct.pack(">IHH", round(dpi * 2**16), 1, 1) for dpi in tags.get("dpi", ())
        ),
        photoshop.IPTC: tags.get("iptc"),
        photoshop.PROFILE: flat.profile,
        photoshop.EXIF: tags.get("exif", b"").removeprefix(exif.PREFIX),
        photoshop.XMP: tags.get("xmp"),
    }
    return b"".join(photoshop.resource(number, block) for number, block in blocks.items() if block)


def _sized(data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + data


def _big_endian(plane: np.ndarray) -> bytes:
    return plane.astype(plane.dtype.newbyteorder(">")).tobytes()
