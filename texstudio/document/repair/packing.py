"""A photo under repair as a manifest entry and named arrays: one part of a project file."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from texstudio.core.boxes import Box, Shape, corner, moved, whole
from texstudio.core.errors import InputError
from texstudio.core.images import channels_of, check_image, read_only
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
from texstudio.document.repair.migration import listed_repairs
from texstudio.document.repair.photo import Line, Photo, flattened
from texstudio.document.repair.repairs import FILTERS, FULL, KINDS, Repair, Replacement, in_chunks, signed
from texstudio.files.images import Picture
from texstudio.jobs.repair.matting import check_pixels
from texstudio.restoration.cropping import as_corners, check_crop
from texstudio.restoration.fading import Fading, Levels
from texstudio.restoration.tone import Tone

_FARTHEST_POINT = 1e6


def pack(document: RepairDocument, part: str) -> tuple[dict[str, Any], Arrays] | None:
    if document.is_untouched_sample:
        return None
    photo, original = document.photo, document.photo.original
    marked = photo.marks > 0
    planes = {"original": original.pixels, "marks": marked, "sampling": photo.sampling}
    if (photo.marks[marked] < FULL).any():
        planes["matte"] = photo.marks
    if photo.protected.any():
        planes["protected"] = photo.protected
    if original.infrared is not None:
        planes["infrared"] = original.infrared
    arrays = {f"{part}/{name}": array for name, array in planes.items()}
    arrays |= pack_tags(original.profile, original.metadata, part)
    entry = {
        "name": photo.name,
        "dpi": original.metadata.get("dpi"),
        "offset": photo.offset,
        "tile": photo.tile,
        **pack_method(document.method),
        "repairs": [_pack_repair(each, arrays, f"{part}/repairs/{each.number}") for each in photo.repairs],
        "tone": asdict(photo.tone),
        "crop": photo.crop,
        "guides": photo.guides,
        "has_fringe": photo.has_fringe,
    }
    return entry, arrays


def _pack_repair(repair: Repair, arrays: dict[str, np.ndarray], folder: str) -> dict[str, Any]:
    arrays[f"{folder}/steps"] = np.diff(repair.places, prepend=np.int32(0))  # mostly ones, which deflate well
    arrays[f"{folder}/pixels"], arrays[f"{folder}/cover"] = repair.pixels, repair.matte
    entry: dict[str, Any] = {
        "number": repair.number,
        "kind": repair.kind,
        "opacity": repair.opacity,
        "shown": repair.is_shown,
    }
    if (each := repair.replacement) is None:
        return entry
    arrays[f"{folder}/table"] = each.table
    if each.matte is not None:
        arrays[f"{folder}/matte"] = each.matte
    sources = pack_sources(each.sources, arrays, folder)
    entry |= {"corner": corner(each.box), "seed": each.seed, "sources": sources}
    return entry | {"blur": each.blur, "defringe": each.defringe}


def unpack(entry: dict[str, Any], arrays: Arrays, part: str, _: OnProgress | None) -> RepairDocument:
    pixels = read_only(check_image(arrays[f"{part}/original"], "the photo"))
    if (infrared := arrays.get(f"{part}/infrared")) is not None:
        check_image(infrared, "the infrared plane")
        _check_plane(infrared, pixels.shape[:2], infrared.dtype)
    original = Picture(pixels, *unpack_tags(entry, arrays, part), infrared=infrared)
    rows, columns = shape = arrays[f"{part}/sampling"].shape
    box = _placed(entry["offset"], pixels.shape, (rows, columns))

    def plane(name: str, kind: DTypeLike, default: np.ndarray | None = None) -> np.ndarray:
        key = f"{part}/{name}"
        return _check_plane(arrays[key] if default is None else arrays.get(key, default), shape, kind)

    photo = Photo(
        str(entry["name"]),
        original,
        np.zeros(shape + pixels.shape[2:], pixels.dtype),
        marks=plane("matte", np.uint8, plane("marks", bool) * np.uint8(FULL)),
        sampling=plane("sampling", bool),
        protected=plane("protected", bool, np.zeros(shape, bool)),
        tone=_unpack_tone(entry["tone"]) if "tone" in entry else Tone(),
        crop=check_crop(as_corners(entry["crop"]), (rows, columns)) if entry.get("crop") else None,
        offset=corner(box),
        tile=bool(entry["tile"]),
        guides=tuple(map(_unpack_line, entry.get("guides", ()))),
        has_fringe=bool(entry.get("has_fringe")),
    )
    photo = replace(photo, repairs=_unpack_repairs(photo, entry, arrays, part))
    photo.image[box] = pixels
    for places in (chunk for each in photo.repairs for chunk in in_chunks(each.places)):
        flattened(photo.image)[places] = photo.values_at(places, photo.repairs)
    return RepairDocument(photo, unpack_method(entry))


def _unpack_repairs(photo: Photo, entry: dict[str, Any], arrays: Arrays, part: str) -> tuple[Repair, ...]:
    if "repairs" in entry:
        repairs = tuple(_unpack_repair(photo, each, arrays, part) for each in entry["repairs"])
    else:
        replacements = {
            int(each["number"]): _unpack_replacement(each, arrays, f"{part}/replacements", photo.shape)
            for each in entry["replacements"]
        }
        _check_plane(arrays[f"{part}/repairs"], photo.shape, np.uint32)
        repairs = listed_repairs(photo, entry, arrays, part, replacements)
    if len({each.number for each in repairs}) < len(repairs):
        raise ValueError("two repairs have one number")
    return repairs


def _unpack_repair(photo: Photo, entry: dict[str, Any], arrays: Arrays, part: str) -> Repair:
    number, kind, opacity = int(entry["number"]), entry["kind"], int(entry["opacity"])
    if kind not in KINDS:
        raise InputError(f"It has a repair of the kind {kind!r:.40}; update Texture Studio.")
    steps, pixels, cover = (
        arrays[f"{part}/repairs/{number}/{name}"] for name in ("steps", "pixels", "cover")
    )
    depth, count = photo.image.dtype, len(steps)
    _check_plane(steps, (count,), np.int32)
    _check_plane(pixels, (count, channels_of(photo.image)), signed(depth) if kind in FILTERS else depth)
    _check_plane(cover, (count,), np.uint8)
    if steps[0] < 0 or (steps[1:] <= 0).any() or steps.sum(dtype=np.int64) >= photo.marks.size:
        raise ValueError("a repair lies outside the photo")
    if not 0 <= opacity <= 100:
        raise ValueError("a repair's opacity is not from 0 to 100")
    replacement = (
        _unpack_replacement(entry, arrays, f"{part}/repairs", photo.shape) if kind == "replace" else None
    )
    places = steps.cumsum(dtype=np.int32)
    return Repair(
        number, kind, photo.shape[1], places, pixels, cover, opacity, bool(entry["shown"]), replacement
    )


def _unpack_tone(entry: dict[str, Any]) -> Tone:
    fields: dict[str, Any] = {"curve": tuple((float(x), float(y)) for x, y in entry["curve"])}
    for picker in ("black", "grey", "white"):
        fields[picker] = None if entry[picker] is None else tuple(_finite(entry[picker], (3,)).tolist())
    if entry["fading"] is not None:
        levels, saturation, tint = entry["fading"]
        black, white, power = _finite(levels, (3, 3))
        if (white <= black).any() or (power <= 0).any():
            raise ValueError("the fading's levels are the wrong way round")
        red, green, blue = _finite(tint, (3,)).tolist()
        strength = float(_finite(saturation, ()))
        fields["fading"] = Fading(Levels.of(black, white, power), strength, (red, green, blue))
    return Tone(**entry | fields)


def _finite(values: object, shape: tuple[int, ...]) -> np.ndarray:
    array = np.array(values, float)
    if array.shape != shape or not (np.abs(array) < _FARTHEST_POINT).all():
        raise ValueError("the tone holds something that is not a colour")
    return array


def _check_plane(plane: np.ndarray, shape: tuple[int, ...], kind: DTypeLike) -> np.ndarray:
    if plane.shape != shape or plane.dtype != kind:
        raise ValueError("the repairs and their masks do not match")
    return plane


def _unpack_line(points: list[list[float]]) -> Line:
    line = tuple((float(row), float(column)) for row, column in points)
    if len(line) < 2 or not (np.abs(line) < _FARTHEST_POINT).all():
        raise ValueError("a guide line has too few points, or one far off the photo")
    return line


def _unpack_replacement(entry: dict[str, Any], arrays: Arrays, folders: str, shape: Shape) -> Replacement:
    folder = f"{folders}/{entry['number']}"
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
