"""A material on disk: a colour image, and the maps beside it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.images import channels_of, colours_of, has_alpha, white
from texstudio.files import map_names
from texstudio.files.atomic import AnyPath, all_or_none, check_path
from texstudio.files.encoding import format_for
from texstudio.files.images import Picture, read_image, write_picture
from texstudio.files.map_names import find_companions, kind_of, without_companions
from texstudio.files.names import fitted
from texstudio.files.pixels import squeeze_grey, to_colour
from texstudio.materials.maps import is_directx, kinds_among
from texstudio.materials.material import KINDS, NORMAL, Material

__all__ = [
    "find_companions",
    "kind_of",
    "map_paths",
    "possible_map_paths",
    "read_material",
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
        rock_diff_1k.jpg.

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
    material, companions = Material.from_picture(path.stem, read_image(path)), find_companions(path)
    if (kind := map_names.kind_in_alpha(path)) and has_alpha(material.colour):
        packed, material = (
            material.colour,
            replace(material, colour=squeeze_grey(colours_of(material.colour))),
        )
        material = material.with_map(kind, packed[..., -1], path.name)
    for companion in companions:
        material = _with_companion(material, companion, map_names.contents_of(companion, path))
    lacking = set(KINDS) - set(material.maps)
    if others := [each.name for each in map_names.near_misses(path, lacking) if each not in companions]:
        material = _noting(material, f"Passed over for another resolution or format: {', '.join(others)}.")
    material = material.with_transparency_judged()
    return replace(material, name=map_names.material_name(path)) if material.maps else material


def with_map_from(path: Path, kind: str, material: Material) -> Material:
    """If the file's name says that it packs several maps, only the channel of this kind is taken."""
    return _with_maps(material, path, {kind: map_names.contents_of(path).get(kind)})


def _with_companion(material: Material, path: Path, contents: map_names.Contents) -> Material:
    """Nobody asked for this file, so a bad one is only left out."""
    if not contents:
        return _noting(material, f"{path.name} was passed over, since a material has no map of that kind.")
    wanted = {kind: channels for kind, channels in contents.items() if kind not in material.maps}
    try:
        return _with_maps(material, path, wanted) if wanted else material
    except InputError as error:
        return _noting(material, f"A {next(iter(wanted))} map was left out: {error}")


def _with_maps(material: Material, path: Path, contents: map_names.Contents) -> Material:
    picture = read_image(path)
    for kind, channels in contents.items():
        pixels, directx = picture.pixels, False
        if channels is not None:
            if channels == 3 and not has_alpha(pixels):
                continue
            pixels = np.ascontiguousarray(to_colour(pixels)[..., channels])
        if kind == NORMAL and channels_of(pixels) >= 3:
            if pixels.min() < -0.1:  # floats that hold the vectors themselves
                pixels = pixels.copy()
                colours_of(pixels)[:] = colours_of(pixels) / 2 + 0.5
            stated = map_names.stated_directx(path)
            directx = _looks_directx(pixels) if stated is None else stated
        material = material.with_map(kind, pixels, path.name, directx)
    return _noting(material, *(f"{path.name}: {note}" for note in picture.notes))


def _noting(material: Material, *notes: str) -> Material:
    return replace(material, notes=(*material.notes, *notes)) if notes else material


def write_material(
    path: Path, material: Material, paths: Mapping[str, Path] | None = None, *, quality: int | None = None
) -> dict[Path, Sequence[str]]:
    """Write the colour, and each map beside it or at its place in `paths`. Returns each file's notes.

    They are written all or none. The colour comes last, so that a program that watches it finds its maps.
    """
    paths = map_paths(path, [material]) if paths is None else paths
    notes: dict[Path, Sequence[str]] = {path: ()}
    with all_or_none():
        for kind, target in paths.items():
            if (pixels := material.map(kind)) is not None:
                applies = target.suffix == path.suffix and format_for(str(target)).lossy
                notes[target] = write_picture(target, Picture(pixels), quality if applies else None)
        notes[path] = write_picture(
            path, Picture(material.pixels, material.profile, material.metadata), quality
        )
    return notes


def map_paths(picture: Path, sources: Sequence[Material], endings: Mapping[str, str] = {}) -> dict[str, Path]:
    """Where each kind of map goes. Its name gives it away as the picture's companion."""
    paths, form = {}, format_for(str(picture))
    for kind in kinds_among(sources):
        # An estimated height has 16 bits.
        needed = max(
            each.maps[kind].itemsize if kind in each.maps else 2 for each in sources if kind in each.kinds
        )
        fits = needed <= max(np.dtype(depth).itemsize for depth in form.depths)
        if not form.alpha or form.name == "EXR":  # they would blend a fourth channel into the other three
            fits = fits and not any(_has_fourth(each.maps[kind]) for each in sources if kind in each.maps)
        ending = endings.get(kind) or _ending(kind, kind == NORMAL and is_directx(sources))
        paths[kind] = _beside(picture, ending, picture.suffix if fits else _LOSSLESS_SUFFIXES[needed])
    return paths


def _has_fourth(pixels: np.ndarray) -> bool:
    return has_alpha(pixels) and bool(pixels[..., -1].min() < white(pixels.dtype))


def possible_map_paths(picture: Path, maps: Sequence[Path]) -> list[Path]:
    """All that `map_paths` could answer for these files, without reading them."""
    kinds = {kind for path in maps for kind in map_names.possible_kinds(path)}
    endings = {_ending(kind, directx) for kind in kinds for directx in (False, kind == NORMAL)}
    suffixes = {picture.suffix, *_LOSSLESS_SUFFIXES.values()}
    return sorted(_beside(picture, ending, suffix) for ending in endings for suffix in suffixes)


def _ending(kind: str, directx: bool) -> str:
    return f"{kind}-dx" if directx else kind


def _beside(picture: Path, ending: str, suffix: str) -> Path:
    return picture.with_name(fitted(picture.stem, f"-{ending}{suffix}"))


def _looks_directx(normals: np.ndarray) -> bool:
    """Mixed derivatives are equal, so red changes down the rows as DirectX's green does along them."""
    red, green = (normals[:1024, :1024, channel].astype(np.float64) for channel in (0, 1))
    down, along = red[2:, 1:-1] - red[:-2, 1:-1], green[1:-1, 2:] - green[1:-1, :-2]
    return bool((down * along).sum() > 0)
