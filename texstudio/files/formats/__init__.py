"""One module for each format, imported when a file needs it. The table in files/decoding.py lists them.

Each has `shape(path)`, which reads (rows, columns) from the header alone, and `decode(data, name)`, which
gives an upright Picture. Those that are written have `encode(picture, quality)` too.
"""

from dataclasses import replace
from pathlib import Path

from texstudio.core.errors import InputError
from texstudio.core.picture import Metadata, Picture
from texstudio.files.metadata import MAX_DPI
from texstudio.files.pixels import split_alpha

_UNSTATED_DPI = (25.4, 71.98)  # what libvips reports of a file that gives none


def header_of(path: Path, length: int) -> bytes:
    with path.open("rb") as file:
        return file.read(length)


def check_whole(length: int, data: bytes, name: str) -> None:
    """Several libraries would leave the missing part blank, and say nothing."""
    if length > len(data):
        raise InputError(f"{name} is cut off after {len(data):,} of {length:,} bytes; copy or save it again.")


def unsupported(name: str, kind: str, instead: str = "PNG or TIFF") -> InputError:
    """For a file that is sound, but of a kind that is not read."""
    return InputError(f"{name} is {kind}, which cannot be opened here; save it as {instead}.")


def first_of(frames: int) -> tuple[str, ...]:
    return (f"Only the first of {frames} frames was read.",) if frames > 1 else ()


def stated_dpi(across: float, down: float) -> Metadata:
    """PNG and BMP count whole pixels a metre, so 300 comes back as 299.9994."""
    across, down = (round(each, 0 if abs(each - round(each)) < 0.013 else 2) for each in (across, down))
    dpi = float(across), float(down)
    is_stated = all(1 < each <= MAX_DPI for each in dpi) and dpi[0] not in _UNSTATED_DPI
    return {"dpi": dpi} if is_stated else {}


def is_named_as_alpha(name: str) -> bool:
    """Some programs mean transparency by a channel that their header disowns. A person can say so."""
    return "alpha" in Path(name).stem.lower()


def without_fourth_channel(picture: Picture, advice: str = "") -> Picture:
    """For a last channel that is not transparency. If it is flat, it was only padding."""
    colour, fourth = split_alpha(picture.pixels)
    picture = replace(picture, pixels=colour)
    if fourth is None or fourth.min() == fourth.max():
        return picture
    return picture.noting(f"Its last channel is not marked as transparency, so it was left out{advice}.")


def without_blank_alpha(picture: Picture) -> Picture:
    """Programs that write these older formats often declare alpha, and never fill it in."""
    alpha = split_alpha(picture.pixels)[1]
    return picture if alpha is None or alpha.any() else without_fourth_channel(picture)


NAME_IT_ALPHA = '; if it is that, put "alpha" in the file\'s name'
