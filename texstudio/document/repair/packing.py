"""A photo under repair as a manifest entry and named arrays: one part of a project file."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from texstudio.core.boxes import Box, Shape, corner, moved, whole
from texstudio.core.images import check_image, read_only
from texstudio.core.run import OnProgress
from texstudio.document.packing import (
    Arrays,
    pack_method,
    pack_sources,
    pack_tags,
    unpack_method,
    unpack_sources,
    unpack_tags,
)
from texstudio.document.repair.document import RepairDocument
from texstudio.document.repair.photo import FULL, Line, Photo, Replacement
from texstudio.files.images import Picture
from texstudio.jobs.repair.matting import check_pixels

_FARTHEST_POINT = 1e6


def pack(document: RepairDocument, part: str) -> tuple[dict[str, Any], Arrays] | None:
    if document.is_untouched_sample:
        return None
    photo, original = document.photo, document.photo.original
    repaired, marked = photo.repairs > 0, photo.marks > 0
    planes = {
        "original": original.pixels,
        "repairs": photo.repairs,
        "marks": marked,
        "sampling": photo.sampling,
        "pixels": photo.image[repaired].ravel(),
        **_extras(photo, repaired, marked),
    }
    arrays = {f"{part}/{name}": array for name, array in planes.items()}
    arrays |= pack_tags(original.profile, original.metadata, part)
    replacements = []
    for number, each in photo.replacements.items():
        if photo.region(number):
            folder = f"{part}/replacements/{number}"
            arrays[f"{folder}/table"] = each.table
            sources = pack_sources(each.sources, arrays, folder)
            if each.matte is not None:
                arrays[f"{folder}/matte"] = each.matte
            replacements.append(
                {
                    "number": number,
                    "corner": corner(each.box),
                    "seed": each.seed,
                    "sources": sources,
                    "blur": each.blur,
                    "defringe": each.defringe,
                }
            )
    entry = {
        "name": photo.name,
        "dpi": original.metadata.get("dpi"),
        "offset": photo.offset,
        "tile": photo.tile,
        "seam": photo.seam,
        **pack_method(document.method),
        "replacements": replacements,
        "clones": sorted(photo.clones),
        "guides": photo.guides,
        "has_fringe": photo.has_fringe,
    }
    return entry, arrays


def _extras(photo: Photo, repaired: np.ndarray, marked: np.ndarray) -> dict[str, np.ndarray]:
    """The arrays that are left out when they say nothing, as they are in the files of version 3."""
    extras = {}
    if (photo.marks[marked] < FULL).any():
        extras["matte"] = photo.marks
    if photo.protected.any():
        extras["protected"] = photo.protected
    if photo.original.infrared is not None:
        extras["infrared"] = photo.original.infrared
    if photo.fade.max():
        extras |= {"fade": photo.fade, "unfaded": photo.unfaded[photo.fade > 0].ravel()}
    beneath = photo.beneath[repaired]
    if not np.array_equal(beneath, _original_at(photo, repaired), equal_nan=True):
        extras["beneath"] = beneath.ravel()
    return extras


def _original_at(photo: Photo, mask: np.ndarray) -> np.ndarray:
    """Beyond the original, the photo as it is stands in."""
    values, inside = photo.image[mask], np.zeros(photo.shape, bool)
    inside[photo.original_box] = True
    values[inside[mask]] = photo.original.pixels[mask[photo.original_box]]
    return values


def unpack(entry: dict[str, Any], arrays: Arrays, part: str, _: OnProgress | None) -> RepairDocument:
    pixels = read_only(check_image(arrays[f"{part}/original"], "the photo"))
    if (infrared := arrays.get(f"{part}/infrared")) is not None:
        check_image(infrared, "the infrared plane")
        _check_plane(infrared, pixels.shape[:2], infrared.dtype)
    original = Picture(pixels, *unpack_tags(entry, arrays, part), infrared=infrared)
    rows, columns = shape = arrays[f"{part}/repairs"].shape
    box = _placed(entry["offset"], pixels.shape, (rows, columns))
    photo = replace(
        Photo.showing(str(entry["name"]), original, np.zeros(shape + pixels.shape[2:], pixels.dtype)),
        offset=corner(box),
        tile=bool(entry["tile"]),
        seam=int(entry["seam"]),
        replacements={
            int(each["number"]): _unpack_replacement(each, arrays, part, (rows, columns))
            for each in entry["replacements"]
        },
        clones=frozenset(map(int, entry.get("clones", ()))),
        guides=tuple(map(_unpack_line, entry.get("guides", ()))),
        has_fringe=bool(entry.get("has_fringe")),
    )
    photo.image[box] = pixels
    return RepairDocument(_with_planes(photo, arrays, part), unpack_method(entry))


def _with_planes(photo: Photo, arrays: Arrays, part: str) -> Photo:
    def plane(name: str, kind: DTypeLike, default: np.ndarray | None = None) -> np.ndarray:
        key = f"{part}/{name}"
        return _check_plane(arrays[key] if default is None else arrays.get(key, default), photo.shape, kind)

    def put(target: np.ndarray, mask: np.ndarray, name: str) -> None:
        if (values := arrays[f"{part}/{name}"]).dtype != target.dtype:
            raise ValueError("the repairs do not match the photo")
        target[mask] = values.reshape(np.count_nonzero(mask), *target.shape[2:])

    photo = replace(
        photo,
        repairs=plane("repairs", np.uint32),
        marks=plane("matte", np.uint8, plane("marks", bool) * np.uint8(FULL)),
        sampling=plane("sampling", bool),
        protected=plane("protected", bool, photo.protected),
        fade=plane("fade", np.uint8, photo.fade),
    )
    repaired = photo.repairs > 0
    put(photo.image, repaired, "pixels")
    if f"{part}/beneath" in arrays:
        put(photo.beneath, repaired, "beneath")
    else:
        photo.beneath[repaired] = _original_at(photo, repaired)
    if photo.fade.max() > 100:
        raise ValueError("a repair's opacity is below 0")
    if photo.fade.max():
        put(photo.unfaded, photo.fade > 0, "unfaded")
    return photo


def _check_plane(plane: np.ndarray, shape: tuple[int, ...], kind: DTypeLike) -> np.ndarray:
    if plane.shape != shape or plane.dtype != kind:
        raise ValueError("the repairs and their masks do not match")
    return plane


def _unpack_line(points: list[list[float]]) -> Line:
    line = tuple((float(row), float(column)) for row, column in points)
    if len(line) < 2 or not (np.abs(line) < _FARTHEST_POINT).all():
        raise ValueError("a guide line has too few points, or one far off the photo")
    return line


def _unpack_replacement(entry: dict[str, Any], arrays: Arrays, part: str, shape: Shape) -> Replacement:
    folder = f"{part}/replacements/{entry['number']}"
    sources, table = unpack_sources(entry["sources"], arrays, folder), arrays[f"{folder}/table"]
    if table.dtype != np.uint8 or table.ndim != 3 or len(table) != len(sources):
        raise ValueError("a replacement's table does not match its sources")
    if (matte := arrays.get(f"{folder}/matte")) is not None:
        _check_plane(matte, table.shape[1:], np.uint8)
    box, blur = _placed(entry["corner"], table.shape[1:], shape), check_pixels(entry.get("blur", 0), "blur")
    return Replacement(box, sources, table, int(entry["seed"]), matte, blur, bool(entry.get("defringe")))


def _placed(at: list[int], size: tuple[int, ...], canvas: Shape) -> Box:
    top, left = map(int, at)
    if not (0 <= top <= canvas[0] - size[0] and 0 <= left <= canvas[1] - size[1]):
        raise ValueError("a part of the photo lies outside it")
    return moved(whole((size[0], size[1])), top, left)
