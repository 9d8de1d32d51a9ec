"""Going through a folder of scans."""

from collections.abc import Collection
from pathlib import Path

from texstudio.files.folders import by_number, entries_of, has_image_suffix, without_exports

# What Export adds to a photo's name.
PHOTO_ENDING, LAYER_ENDING, MASK_ENDING = _ENDINGS = "-repaired", "-repairs", "-mask"


def photos_beside(photo: Path, skipped: Collection[Path] = ()) -> list[Path]:
    """With the photo itself, in a file manager's order. What was exported from them is left out."""
    images = [path for path in entries_of(photo.parent) if has_image_suffix(path) and path.is_file()]
    others = (path for path in without_exports(images, _ENDINGS) if path not in skipped)
    return sorted({photo, *others}, key=by_number)


def print_paths(scan: Path, count: int) -> list[Path]:
    """For the prints that are split from a scan, in a format that loses nothing."""
    suffix = ".png" if scan.suffix.lower() == ".png" else ".tif"
    return [scan.with_name(f"{scan.stem}-{number}{suffix}") for number in range(1, count + 1)]
