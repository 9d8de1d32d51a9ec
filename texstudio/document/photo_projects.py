"""A photo and its project find each other by lying side by side, as 007.tif and 007.tstudio do.

Where 007.jpg lies there too, the projects are 007.tif.tstudio and 007.jpg.tstudio.
The project file itself names no path, so that it is the same on any machine.
"""

import os
from contextlib import suppress
from pathlib import Path

import numpy as np

from texstudio.core.errors import InputError
from texstudio.document.project import SUFFIX, Project
from texstudio.files.folders import entries_of, has_image_suffix, name_made_from
from texstudio.files.images import WRITE_SUFFIXES, Picture, read_image
from texstudio.files.names import fitted


def project_for(photo: Path) -> Path:
    """Where a project that has no file yet is saved."""
    is_shared = any(each.name != photo.name for each in _images_named(photo.stem, photo.parent))
    return photo.with_name(fitted(photo.name if is_shared else photo.stem, SUFFIX))


def export_for(photo: Path, ending: str) -> Path:
    """Beside the photo and in its format, or else as a PNG. No other photo's export has this name."""
    suffix = photo.suffix if photo.suffix.lower() in WRITE_SUFFIXES else ".png"
    return photo.with_name(name_made_from(photo, _images_named(photo.stem, photo.parent), suffix, ending))


def project_beside(photo: Path) -> Path | None:
    """One that is named by the stem alone may be another photo's, as `photo_beside` can tell."""
    paths = (photo.with_name(fitted(name, SUFFIX)) for name in (photo.name, photo.stem))
    return next(filter(os.path.isfile, paths), None)


def holds_photo(project: Project, picture: Picture) -> bool:
    """The names alone do not prove it: there may be a 007.jpg too, or the print was scanned again."""
    repair = project.documents.get("repair")
    return repair is not None and np.array_equal(repair.photo.original.pixels, picture.pixels)


def photo_beside(path: Path, project: Project) -> Path | None:
    """The image that is named as the project's photo is, in the folder of the project's file `path`.

    Of several, it is the one that the project is named after, or else the one whose pixels it holds.
    """
    if (repair := project.documents.get("repair")) is None:
        return None
    images = _images_named(repair.photo.name, path.absolute().parent)
    if len(images) == 1:
        return images[0]
    named = (each for each in images if fitted(each.name, SUFFIX) == path.name)
    return next(named, None) or next((each for each in images if _is_held(each, project)), None)


def _is_held(image: Path, project: Project) -> bool:
    with suppress(InputError):
        return holds_photo(project, read_image(image))
    return False


def _images_named(stem: str, folder: Path) -> list[Path]:
    """In any case, as many disks would take them."""
    with suppress(InputError):
        images = filter(has_image_suffix, entries_of(folder))
        return [each for each in images if each.stem.casefold() == stem.casefold()]
    return []
