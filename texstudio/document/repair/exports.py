"""A repaired photo, its repairs and its marks as files. Each function returns notes for the user."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from texstudio.core.boxes import Shape
from texstudio.core.errors import InputError
from texstudio.core.images import as_float
from texstudio.core.run import OnProgress
from texstudio.document.repair.document import RepairDocument
from texstudio.document.repair.finishing import finished, finished_shape
from texstudio.document.repair.layering import export_layers
from texstudio.document.repair.photo import Photo
from texstudio.files.atomic import all_or_none
from texstudio.files.images import write_picture
from texstudio.files.layered import LAYERED_SUFFIXES
from texstudio.files.masks import write_mask
from texstudio.imaging.transforms import Corners
from texstudio.restoration.cropping import Crop


def render(
    path: Path,
    document: RepairDocument,
    shape: Shape | None,
    _: OnProgress | None,
    quality: int | None = None,
) -> Sequence[str]:
    if shape and shape != (own := finished_shape(document.photo)):
        rows, columns = own
        raise InputError(f"A repaired photo keeps its size, {columns} × {rows} px; leave out --size.")
    return export_photo(path, document.photo, quality)


def export_photo(path: Path, photo: Photo, quality: int | None = None) -> Sequence[str]:
    """The suffix says whether it is flat or in layers."""
    if path.suffix.lower() in LAYERED_SUFFIXES:
        return export_layers(path, photo)
    is_in_place = photo.tone.is_neutral and not photo.crop and photo.shape == photo.original.pixels.shape[:2]
    return write_picture(path, finished(photo), quality, is_retouched=is_in_place)


def export_prints(prints: Mapping[Path, Corners], photo: Photo) -> Sequence[str]:
    """With any repairs, but in the scan's own tone, since each print will want another."""
    notes: list[str] = []
    with all_or_none():
        for path, corners in prints.items():
            notes += write_picture(
                path, replace(photo.original, pixels=Crop(corners, photo.shape).of(photo.image))
            )
    return list(dict.fromkeys(notes))


def export_repairs(path: Path, photo: Photo) -> Sequence[str]:
    return write_picture(path, replace(photo.original, pixels=photo.layer()))


def export_marks(path: Path, photo: Photo) -> Sequence[str]:
    write_mask(path, as_float(photo.marks))
    return ()
