"""From a file's bytes to a Picture. The content decides the format."""

import re
import warnings
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from types import ModuleType

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.images import DEPTHS, as_depth
from texstudio.core.picture import Picture
from texstudio.files.atomic import AnyPath
from texstudio.files.colour import profile_fits
from texstudio.files.formats import header_of, unsupported
from texstudio.files.metadata import portable
from texstudio.files.pixels import squeeze_grey
from texstudio.files.spaces import UNFIT

SIGNATURE_BYTES = 64
# Each name, in small letters, is that of a module in formats/.
_SIGNATURES = {
    "PNG": rb"\x89PNG",
    "JPEG": rb"\xff\xd8\xff",
    "TIFF": rb"II[*+]\0|MM\0[*+]",
    "WebP": rb"RIFF....WEBP",
    "GIF": rb"GIF8[79]a",
    "AVIF": rb"....ftyp(m[is]f1(....){1,6})?avi[fs]",
    "HEIC": rb"....ftyp(he[iv][cxms]|mif1|msf1)",
    "EXR": rb"\x76\x2f\x31\x01",
    "PSD": rb"8BPS\0[\x01\x02]",
    "DDS": rb"DDS \x7c\0",
    "BMP": rb"BM.{12}[\x0c\x28\x34\x38\x40\x6c\x7c]\0",
    "PPM": rb"P[1-6fF]\s",
    "TGA": rb".[\x00\x01][\x01-\x03\x09-\x0b].{13}[\x01\x08\x0f\x10\x18\x20]",  # a type and a depth
}
# Pictures that are not read, but deserve better than "not an image".
_FOREIGN = {
    "a camera's raw file": rb"IIR[OS]|MMOR|IIU\0|FUJIFILM|....ftypcrx |FOVb|\0MRM|II.{4}HEAPCCDR",
    "a JPEG XL image": rb"\xff\x0a|\0\0\0\x0cJXL ",
    "a JPEG 2000 image": rb"\xff\x4f\xff\x51|\0\0\0\x0cjP  ",
    "a Radiance HDR image": rb"#\?(RADIANCE|RGBE)",
    "a KTX texture": rb"\xabKTX ",
    "a QOI image": rb"qoif",
    "a PAM image": rb"P7\n",
    "a GIMP file": rb"gimp xcf",
    "a Krita or OpenRaster file": rb"PK.{28}mimetype(application/x-krita|image/openraster)",
    "a PDF": rb"%PDF",
    "an SVG drawing": rb"(<\?xml.*)?<svg",
}
_NO_MEMORY = re.compile(
    r"out of memory|insufficient memory|bad_alloc|(unable to|cannot|failed to) allocate", re.I
)
_NOT_KNOWN = re.compile(r"[^\n:]*(unsupported|not supported|unimplemented)[^\n]*", re.IGNORECASE)


def decode_image(data: bytes, name: str) -> Picture:
    """Decode the bytes of an image file. `name` stands for them in errors."""
    kind = identify(data, name)
    try:
        with warnings.catch_warnings(action="ignore"):  # Pillow warns of the damage before it fails
            return _tidy(module_for(kind).decode(data, name))
    except InputError:
        raise
    except Exception as error:  # six libraries, and each fails in several ways of its own
        raise _explained(error, kind, name) from error


def identify(data: bytes, name: str) -> str:
    """The format's name, from the first SIGNATURE_BYTES of a file."""
    if not data:
        raise InputError(f"{name} is empty; save or copy it again.")
    if kind := _match(_FOREIGN, data):
        raise unsupported(name, kind)
    if kind := _match(_SIGNATURES, data):
        return kind
    if data.startswith(b"version https://git-lfs"):
        raise InputError(f"{name} only stands for a file in Git LFS; fetch that with git lfs pull.")
    raise InputError(f"{name} is not an image in a known format; use one of {', '.join(_SIGNATURES)}.")


def is_picture(path: Path) -> bool:
    """Whether a file holds a picture, even one that cannot be opened."""
    try:
        return path.is_file() and bool(_match(_FOREIGN | _SIGNATURES, header_of(path, SIGNATURE_BYTES)))
    except OSError:
        return False


def stated_shape(path: AnyPath) -> tuple[int, int] | None:
    """(rows, columns) as stored, or None if the header does not tell. The decoders check it again."""
    path = Path(path)
    try:
        if not path.is_file():  # a pipe can be read only once
            return None
        return module_for(identify(header_of(path, SIGNATURE_BYTES), str(path))).shape(path)
    except Exception:  # whatever is wrong, the decoder will put it into words
        return None


def module_for(kind: str) -> ModuleType:
    return import_module(f"texstudio.files.formats.{kind.lower()}")


def is_out_of_memory(error: Exception) -> bool:
    """The libraries in C say so only in words."""
    return isinstance(error, MemoryError) or bool(_NO_MEMORY.search(str(error)))


def _match(signatures: dict[str, bytes], data: bytes) -> str | None:
    start = data[:SIGNATURE_BYTES]
    return next((kind for kind, pattern in signatures.items() if re.match(pattern, start, re.DOTALL)), None)


def _explained(error: Exception, kind: str, name: str) -> InputError:
    """A file is called damaged only once every other cause is ruled out."""
    if is_out_of_memory(error):
        return InputError(f"{name} does not fit in the free memory; scale it down.")
    if isinstance(error, ImportError):
        return InputError(
            f"{name} needs a library that cannot be loaded ({error}); install the program again."
        )
    if reason := _NOT_KNOWN.search(str(error)):
        return unsupported(name, f"an unusual kind of {kind} ({reason[0].strip(' .')})")
    return InputError(f"{name} is cut off or damaged; copy or save it again.")


def _tidy(picture: Picture) -> Picture:
    """Bring what any decoder gave to the depths and tags that the rest of the package takes."""
    if not picture.pixels.size:
        raise ValueError("no pixels")
    pixels, notes = _at_known_depth(picture.pixels)
    profile = picture.profile or None
    if profile and not profile_fits(profile, pixels):
        notes.append(UNFIT)
        profile = None
    metadata, on_tags = portable(picture.metadata)
    infrared = None if picture.infrared is None else _at_known_depth(picture.infrared)[0]
    return replace(picture, pixels=pixels, profile=profile, metadata=metadata, infrared=infrared).noting(
        *notes, *on_tags
    )


def _at_known_depth(pixels: np.ndarray) -> tuple[np.ndarray, list[str]]:
    notes = []
    if pixels.dtype.kind == "c":
        raise ValueError("unsupported complex values")
    if pixels.dtype not in DEPTHS:
        kind = {"u": "whole numbers", "i": "signed whole numbers", "f": "floats"}[pixels.dtype.kind]
        note = f"Its {8 * pixels.itemsize}-bit {kind} became 32-bit floats"
        if pixels.dtype.kind == "u":
            notes.append(f"{note}, divided by {np.iinfo(pixels.dtype).max:,}.")
            pixels = as_depth(pixels, np.float32)
        else:  # these are measurements, such as heights in metres, and have no white
            notes.append(f"{note}, with their values kept.")
            pixels = pixels.astype(np.float32)
    return np.require(squeeze_grey(pixels), requirements=["C", "W"]), notes
