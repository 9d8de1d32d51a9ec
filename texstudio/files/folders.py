"""Listing the images in a folder."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from texstudio.files.atomic import explained
from texstudio.files.images import READ_SUFFIXES
from texstudio.files.names import fitted


def entries_of(folder: Path) -> list[Path]:
    """Its files and subfolders by name, without the hidden ones."""
    with explained("read the folder", folder):
        return sorted(entry for entry in folder.iterdir() if not entry.name.startswith("."))


def has_image_suffix(path: Path) -> bool:
    return path.suffix.lower() in READ_SUFFIXES


def name_made_from(image: Path, beside: Iterable[Path], suffix: str, ending: str = "") -> str:
    """a.psd gives a.png. If another of the images `beside` it has that stem too, it gives a.psd.png."""
    rivals = (each for each in beside if each.name != image.name)
    is_shared = image.suffix != suffix and any(
        each.stem.casefold() == image.stem.casefold() for each in rivals
    )
    return fitted(image.name if is_shared else image.stem, ending + suffix)


def without_exports(images: Sequence[Path], endings: Iterable[str]) -> list[Path]:
    """Those that `name_made_from` would not give for another of them, with one of these endings."""
    stems = [stem for each in images for stem in (each.stem, each.name)]
    suffixes = {each.suffix for each in images}
    made = {fitted(stem, ending + suffix) for ending in endings for stem in stems for suffix in suffixes}
    return [each for each in images if each.name not in made]


def by_number(path: Path) -> tuple[list[int | str], str]:
    """A key that sorts as a file manager does, so that scan 9 comes before scan 10."""
    parts = re.split(r"([0-9]+)", path.stem.casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], path.name
