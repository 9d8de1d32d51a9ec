"""A material as it is downloaded: a zip or a folder, with previews and other files among its maps."""

import lzma
import os
import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PureWindowsPath

from texstudio.core.errors import InputError
from texstudio.files import map_names, records
from texstudio.files.atomic import reading
from texstudio.files.folders import entries_of, has_image_suffix

SUFFIX = ".zip"
MOST_FILES = 2000
MOST_BYTES = 2**32  # what the largest image allowed would take, in four channels of floats
_DEEPEST = 3  # folders within a folder
_DAMAGE = zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, ValueError


def is_download(path: Path) -> bool:
    return path.suffix.lower() == SUFFIX or os.path.isdir(path)  # noqa: PTH112 - Path.is_dir may raise


def images_under(folder: Path, depth: int = _DEEPEST) -> list[Path]:
    entries = [each for each in entries_of(folder) if each.name != "__MACOSX"]
    deeper = (path for each in entries if depth and each.is_dir() for path in images_under(each, depth - 1))
    return [*(each for each in entries if has_image_suffix(each) and each.is_file()), *deeper]


@contextmanager
def unpacked(path: Path) -> Iterator[Path]:
    """A folder with its pictures. That of a zip is temporary."""
    if path.is_dir():
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        try:
            with reading(path) as file, zipfile.ZipFile(file) as archive:
                _extract(archive, path, Path(folder))
        except InputError:
            raise
        except _DAMAGE:
            raise InputError(f"{path} is not a whole zip file; download it again.") from None
        except RuntimeError:
            raise InputError(f"{path} has a password or an unusual compression; unpack it first.") from None
        yield Path(folder)


def colours_among(candidates: list[Path]) -> list[Path]:
    """Of pictures that are no other's maps: the colour of each material, in its largest edition."""
    colours = [each for each in candidates if map_names.find_companions(each)] or candidates
    colours = [each for each in colours if map_names.is_named_as_colour(each)] or colours
    colours = sorted(colours, key=lambda each: (map_names.resolution_of(each), each.stat().st_size))
    return sorted(
        {
            re.sub(map_names.EDITION, "", map_names.material_name(each).lower()): each for each in colours
        }.values()
    )


def only_colour(candidates: list[Path], download: Path) -> Path:
    if not (colours := colours_among(candidates)):
        raise InputError(f"{download} holds no images; give one that does.")
    if len(colours) > 1:
        listed = ", ".join(each.name for each in colours[:4]) + ", …" * (len(colours) > 4)
        raise InputError(f"{download} holds several materials ({listed}); give the colour image of one.")
    return colours[0]


def _extract(archive: zipfile.ZipFile, path: Path, folder: Path) -> None:
    """No path in the zip is used: each of its folders gets a number, and each file keeps only its name."""
    named = ((PureWindowsPath(each.filename), each) for each in archive.infolist() if not each.is_dir())
    members = [
        (name, each)
        for name, each in named
        if not name.name.startswith(".") and ":" not in name.name
        if has_image_suffix(Path(name.name)) or name.name.endswith(records.ENDING)
    ]
    if len(members) > MOST_FILES:
        raise InputError(f"{path} holds {len(members):,} pictures, over the limit of {MOST_FILES:,}.")
    if (size := sum(each.file_size for _, each in members)) > MOST_BYTES:
        limit = MOST_BYTES // 2**30
        raise InputError(f"{path} would inflate to {size / 2**30:.1f} GiB, over the limit of {limit} GiB.")
    numbers: dict[PureWindowsPath, int] = {}
    for name, member in members:
        home = folder / str(numbers.setdefault(name.parent, len(numbers)))
        home.mkdir(exist_ok=True)
        with archive.open(member) as packed, (home / name.name).open("wb") as file:
            shutil.copyfileobj(packed, file)  # zipfile stops at the size that was stated
