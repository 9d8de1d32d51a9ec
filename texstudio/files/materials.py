"""A material on disk: a colour image, and the maps beside it."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from texstudio.core.boxes import Shape
from texstudio.core.errors import InputError
from texstudio.core.images import as_depth, as_float, colours_of, has_alpha, white
from texstudio.files import downloads, map_names, records
from texstudio.files.atomic import AnyPath, all_or_none, check_path
from texstudio.files.colour import convert_profile
from texstudio.files.encoding import format_for
from texstudio.files.images import Picture, read_image, write_picture
from texstudio.files.linear import linear_profile, srgb_to_linear
from texstudio.files.map_names import kind_of
from texstudio.files.names import fitted
from texstudio.files.packing import LENGTH, Contents, contents_of, unpacked
from texstudio.files.pixels import squeeze_grey
from texstudio.files.scaling import scaled_map
from texstudio.imaging.seams import tiles_already
from texstudio.materials.material import HEIGHT, KINDS, NORMAL, Material, check_map

__all__ = [
    "beside",
    "ending_of",
    "find_companions",
    "kind_of",
    "possible_map_paths",
    "read_material",
    "suffix_for",
    "with_map_from",
    "without_companions",
    "write_material",
]

_LOSSLESS_SUFFIXES = {1: ".png", 2: ".png", 4: ".tif"}  # by the bytes in a channel


def read_material(path: AnyPath) -> Material:
    """Read a colour image, together with the maps that lie beside it.

    Parameters
    ----------
    path
        The colour image. Its maps are known by their names, such as rock_nor_gl_1k.png beside
        rock_diff_1k.jpg. A zip or a folder that holds one material will do too.

    Returns
    -------
    Material
        `.colour` holds the pixels and `.maps` each map by its kind. A map that cannot be used is left out,
        and `.notes` says which and why.

    Examples
    --------
    >>> for name in ("rock_diff_1k.png", "rock_disp_1k.png"):
    ...     notes = ts.write_image(name, np.full((20, 30), 128, np.uint8))
    >>> list(ts.read_material("rock_diff_1k.png").maps)
    ['height']
    """
    path = Path(check_path(path))
    return _read_download(path) if downloads.is_download(path) else _read_set(path)


def find_companions(colour: Path) -> list[Path]:
    """The maps that `read_material` reads with this picture; or all the pictures of a folder."""
    if downloads.is_download(colour):
        return downloads.images_under(colour) if colour.is_dir() else []
    return list(dict.fromkeys([*_recorded_maps(colour), *map_names.find_companions(colour)]))


def without_companions(paths: Sequence[Path]) -> list[Path]:
    """Leave out the maps, previews and records of others in the list, so that a material counts once."""
    paths = [each for each in paths if not each.name.endswith(records.ENDING)] or paths
    recorded = {each for path in paths for each in _recorded_maps(path)}
    return [each for each in map_names.without_companions(paths) if each not in recorded]


def with_map_from(path: Path, kind: str, material: Material) -> Material:
    """If the file's name says that it packs several maps, only the channel of this kind is taken."""
    contents = map_names.contents_of(path)
    wanted = {kind: contents.get(kind)}
    if LENGTH in contents.values() and kind in (NORMAL, "ao"):  # the two are taken apart together
        wanted = {each: contents[each] for each in (NORMAL, "ao")}
    return _with_maps(material, path, wanted, [kind])


def _read_download(path: Path) -> Material:
    with downloads.unpacked(path) as folder:
        candidates = without_companions(downloads.images_under(folder))
        colour = downloads.only_colour(candidates, path)

        def located(sentence: str) -> str:  # a temporary folder's name would mean nothing
            return sentence.replace(str(colour.parent), str(path)) if folder != path else sentence

        try:
            material = _read_set(colour)
        except InputError as error:
            raise InputError(located(str(error))) from error
    notes = [*map(located, material.notes)]
    if others := [each.name for each in candidates if each != colour]:
        notes.append(f"Its colour is {colour.name}. Passed over: {', '.join(others)}.")
    is_nameless = folder != path and material.name == colour.parent.name
    return replace(material, name=path.stem if is_nameless else material.name, notes=tuple(notes))


def _read_set(path: Path) -> Material:
    material, companions = Material.from_picture(path.stem, read_image(path)), find_companions(path)
    try:
        record = records.read_record(path)
    except InputError as error:
        record, material = None, _noting(material, f"Its real size is not known: {error}")
    listed = record.files if record else {}
    in_alpha = listed[path.name][1:] if record else (map_names.kind_in_alpha(path),)
    if in_alpha and (kind := in_alpha[0]) in KINDS and kind != "opacity" and has_alpha(material.colour):
        colour, alpha = squeeze_grey(colours_of(material.colour)), material.colour[..., -1]
        material = replace(material, colour=colour).with_map(str(kind), alpha, path.name)
    for each in companions:
        is_listed = each.name in listed
        contents = contents_of(listed[each.name]) if is_listed else map_names.contents_of(each, path)
        material = _with_companion(material, each, contents)
    lacking = set(KINDS) - set(material.maps)
    if others := [each.name for each in map_names.near_misses(path, lacking) if each not in companions]:
        material = _noting(material, f"Passed over for another format or tile: {', '.join(others)}.")
    material = _as_recorded(material, record) if record else material.with_transparency_judged()
    return replace(material, name=map_names.material_name(path)) if material.maps else material


def _recorded_maps(colour: Path) -> list[Path]:
    with suppress(InputError):  # reading the material will say so
        if record := records.read_record(colour):
            return [path for name in list(record.files)[1:] if (path := colour.with_name(name)).is_file()]
    return []


def _as_recorded(material: Material, record: records.Record) -> Material:
    maps = dict(material.maps)
    if "emission" in maps and record.emission_strength != 1:
        light = (
            maps["emission"]
            if maps["emission"].dtype.kind == "f"
            else srgb_to_linear(as_float(maps["emission"]))
        )
        maps["emission"] = colours_of(light) * np.float32(record.emission_strength)
    material = replace(material, maps=maps)
    if material.map_names.get(NORMAL) in record.files:
        material = replace(material, directx=record.directx)
    if has_alpha(material.colour) and record.alpha:
        material = replace(material, transparency="data" if record.alpha == "data" else "pattern")
    else:
        material = material.with_transparency_judged()
    width = None if "width" in record.assumed else record.width
    try:
        return replace(material, width=width, depth=None if "depth" in record.assumed else record.depth)
    except InputError as error:
        return _noting(material, f"Its real size was left out: {error}")


def _with_companion(material: Material, path: Path, contents: Contents) -> Material:
    """Nobody asked for this file, so a bad one is only left out."""
    if not contents:
        return _noting(material, f"{path.name} was passed over, since a material has no map of that kind.")
    wanted = [kind for kind in contents if kind not in material.maps]
    try:
        return _with_maps(material, path, contents, wanted) if wanted else material
    except InputError as error:
        return _noting(material, f"A {wanted[0]} map was left out: {error}")


def _with_maps(material: Material, path: Path, contents: Contents, wanted: Sequence[str]) -> Material:
    picture, shape = read_image(path), (material.colour.shape[0], material.colour.shape[1])
    notes = [f"{path.name}: {note}" for note in picture.notes]
    for kind, pixels in unpacked(picture.pixels, contents).items():
        if kind not in wanted:
            continue
        check_map(pixels, kind, path.name, pixels.shape)
        directx = False
        if kind == NORMAL:
            stated = map_names.stated_directx(path)
            directx = _looks_directx(pixels) if stated is None else stated
        elif kind == "emission" and contents[kind] is None and picture.profile:
            # It is a colour, kept in sRGB as whole numbers and in linear light as floats.
            space = linear_profile(pixels) if pixels.dtype.kind == "f" else None
            pixels = convert_profile(pixels, picture.profile, space)
        if pixels.shape[:2] != shape and _covers_the_same(pixels, shape):
            notes.append(f"{path.name} is {pixels.shape[1]} × {pixels.shape[0]} px, and was scaled to fit.")
            pixels = _scaled_to(shape, pixels, kind)
        material = material.with_map(kind, pixels, path.name, directx)
    return _noting(material, *dict.fromkeys(notes))


def _covers_the_same(pixels: np.ndarray, shape: Shape) -> bool:
    """It has the colour's proportions, give or take a pixel; or it is flat, as a stand-in often is."""
    rows, columns = pixels.shape[:2]
    is_alike = abs(rows * shape[1] - columns * shape[0]) < max(rows, columns, *shape)
    return is_alike or bool((pixels == pixels[0, 0]).all())


def _scaled_to(shape: Shape, pixels: np.ndarray, kind: str) -> np.ndarray:
    if kind == HEIGHT and pixels.dtype == np.uint8:  # or its slopes would turn into terraces
        pixels = as_depth(pixels, np.uint16)
    wrap = (
        (tiles_already(pixels, "y"), tiles_already(pixels, "x"))
        if min(pixels.shape[:2]) > 4
        else (False,) * 2
    )
    return scaled_map(pixels, kind, shape, wrap)


def _noting(material: Material, *notes: str) -> Material:
    return replace(material, notes=(*material.notes, *notes)) if notes else material


def write_material(
    path: Path, material: Material, paths: Mapping[str, Path] | None = None, *, quality: int | None = None
) -> dict[Path, Sequence[str]]:
    """Write the colour, and each map beside it or at its place in `paths`. Returns each file's notes.

    They are written all or none. The colour comes last, so that a program that watches it finds its maps.
    """
    if paths is None:
        paths = {
            kind: beside(path, ending_of(kind, material.directx), suffix_for(pixels, path))
            for kind, pixels in material.maps.items()
        }
    notes: dict[Path, Sequence[str]] = {path: ()}
    with all_or_none():
        for kind, target in paths.items():
            applies = target.suffix == path.suffix and format_for(str(target)).lossy
            notes[target] = write_picture(target, Picture(material.maps[kind]), quality if applies else None)
        notes[path] = write_picture(
            path, Picture(material.pixels, material.profile, material.metadata), quality
        )
    return notes


def suffix_for(pixels: np.ndarray, picture: Path) -> str:
    """A map takes its picture's format, if that holds its depth and channels."""
    form = format_for(str(picture))
    fits = pixels.itemsize <= max(np.dtype(depth).itemsize for depth in form.depths)
    if not form.alpha or form.name == "EXR":  # they would blend a fourth channel into the other three
        fits = fits and not _has_fourth(pixels)
    return picture.suffix if fits else _LOSSLESS_SUFFIXES[pixels.itemsize]


def _has_fourth(pixels: np.ndarray) -> bool:
    return has_alpha(pixels) and bool(pixels[..., -1].min() < white(pixels.dtype))


def possible_map_paths(picture: Path, maps: Sequence[Path]) -> list[Path]:
    """All the names that an export could give to the maps in these files, without reading them."""
    kinds = {kind for path in maps for kind in map_names.possible_kinds(path)}
    endings = {ending_of(kind, directx) for kind in kinds for directx in (False, True)}
    suffixes = {picture.suffix, *_LOSSLESS_SUFFIXES.values()}
    return sorted(beside(picture, ending, suffix) for ending in endings for suffix in suffixes)


def ending_of(kind: str, directx: bool) -> str:
    """That of a map's name, which gives it away as its picture's companion."""
    return f"{kind}-dx" if directx and kind == NORMAL else kind


def beside(picture: Path, ending: str, suffix: str) -> Path:
    return picture.with_name(fitted(picture.stem, f"-{ending}{suffix}"))


def _looks_directx(normals: np.ndarray) -> bool:
    """Mixed derivatives are equal, so red changes down the rows as DirectX's green does along them."""
    red, green = (normals[:1024, :1024, channel].astype(np.float64) for channel in (0, 1))
    down, along = red[2:, 1:-1] - red[:-2, 1:-1], green[1:-1, 2:] - green[1:-1, :-2]
    return bool((down * along).sum() > 0)
