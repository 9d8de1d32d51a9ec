"""A material on disk: a colour image, and maps beside it that are told apart by how their names end."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.images import channels_of, check_finite, colours_of
from texstudio.files.encoding import format_for
from texstudio.files.images import READ_SUFFIXES, read_image

NORMAL, HEIGHT = "normal", "height"
# Each kind of map with its endings, as patterns in which "_" is any separator or none.
KINDS = {
    NORMAL: "(normal|normals|norm|nor|nrm)(_(gl|ogl|opengl|dx|directx))?",
    HEIGHT: "height|disp|displacement",
    "bump": "bump",
    "roughness": "rough|roughness|rgh",
    "gloss": "gloss|glossiness|smoothness",
    "ao": "(mixed_)?ao|(ambient_)?occlusion",
    "metallic": "metal|metallic|metalness",
    "specular": "spec|specular",
    "arm": "arm|orm",  # occlusion, roughness and metallic in one image
    "opacity": "opacity|alpha",
    "emission": "emission|emissive",
}
_COLOUR = "diff|diffuse|col|albedo|(base_)?colou?r"
_DEEP_SUFFIXES = {2: ".png", 4: ".tif"}  # by the bytes in a channel
_SEPARATOR = "[-_. ]"
_BEST_FORMATS = (".png", ".tif", ".tiff", ".exr")


@dataclass(frozen=True, eq=False)
class Map:
    """Data that lines up with a source. No colour profile applies to it."""

    kind: str
    name: str
    pixels: np.ndarray = field(repr=False)
    is_directx: bool = False  # of a normal map: green points down, where in OpenGL it points up


def kind_of(path: Path) -> str | None:
    """What a file's name says it holds, if that is a map."""
    return next((kind for kind, endings in KINDS.items() if _split(path, endings)), None)


def material_name(colour: Path) -> str:
    """rock, for rock_diff_1k.jpg."""
    return _material(colour)[0] or colour.absolute().parent.name


def without_companions(paths: Sequence[Path]) -> list[Path]:
    """Leave out the maps of others in the list, so that a whole material counts once."""
    owners = {each for path in paths for each in _identities(path)}
    return [path for path in paths if _owner(path) not in owners]


def find_companions(colour: Path) -> list[Path]:
    """The maps beside a colour image. Within a kind, OpenGL and lossless files come first."""
    try:
        images = [path for path in colour.parent.iterdir() if path.suffix.lower() in READ_SUFFIXES]
    except OSError:  # a folder may let its files be read but not listed
        return []
    owners = _identities(colour)
    return sorted((path for path in images if _owner(path) in owners), key=_preference)


def read_companions(colour: Path, shape: tuple[int, ...]) -> tuple[list[Map], list[str]]:
    """One map of each kind found, and notes. Nobody asked for these, so a bad one is only left out."""
    maps: dict[str, Map] = {}
    notes = []
    for path in find_companions(colour):
        if (kind := kind_of(path)) and kind not in maps:
            try:
                maps[kind] = read_map(path, kind, shape)
            except InputError as error:
                notes.append(f"A {kind} map was left out: {error}")
    return [maps[kind] for kind in KINDS if kind in maps], notes


def read_map(path: Path, kind: str, shape: tuple[int, ...]) -> Map:
    pixels = read_image(path).pixels
    check_map(pixels, kind, str(path), shape)
    if kind != NORMAL:
        return Map(kind, path.name, pixels)
    if pixels.min() < -0.1:  # floats that hold the vectors themselves
        pixels = pixels.copy()
        colours_of(pixels)[:] = colours_of(pixels) / 2 + 0.5
    stated = _stated_directx(path)
    return Map(kind, path.name, pixels, _looks_directx(pixels) if stated is None else stated)


def check_map(pixels: np.ndarray, kind: str, name: str, shape: tuple[int, ...]) -> None:
    if pixels.shape[:2] != shape[:2]:
        sizes = (f"{each[1]} × {each[0]} px" for each in (pixels.shape, shape))
        raise InputError(f"{name} is {' but its source is '.join(sizes)}; make them one size.")
    if kind == NORMAL and channels_of(pixels) < 3:
        raise InputError(f"{name} is grey; a normal map needs red, green and blue.")
    check_finite(pixels, name)


def map_path(picture: Path, ending: str, maps: Sequence[np.ndarray]) -> Path:
    """Beside the picture and in its format, unless that would lose some of the maps' depth."""
    held = max(np.dtype(depth).itemsize for depth in format_for(str(picture)).depths)
    needed = max(each.itemsize for each in maps)
    return _beside(picture, ending, picture.suffix if needed <= held else _DEEP_SUFFIXES[needed])


def path_for(picture: Path, maps: Sequence[Map]) -> Path:
    """Where the replay of these maps goes. Its name gives it away as the picture's companion."""
    return map_path(picture, _ending(maps[0].kind, maps[0].is_directx), [each.pixels for each in maps])


def possible_map_paths(picture: Path, maps: Sequence[Path]) -> list[Path]:
    """All that `path_for` could answer for these files, without reading them."""
    kinds = filter(None, map(kind_of, maps))
    endings = {_ending(kind, is_directx) for kind in kinds for is_directx in (False, kind == NORMAL)}
    suffixes = {picture.suffix, *_DEEP_SUFFIXES.values()}
    return sorted(_beside(picture, ending, suffix) for ending in endings for suffix in suffixes)


def _ending(kind: str, is_directx: bool) -> str:
    return f"{kind}-dx" if is_directx else kind


def _beside(picture: Path, ending: str, suffix: str) -> Path:
    return picture.with_name(f"{picture.stem}-{ending}{suffix}")


def _split(path: Path, endings: str) -> tuple[str, str] | None:
    """The material and the resolution, ("rock", "1k") for rock_disp_1k, if the name has such an ending."""
    endings = endings.replace("_", f"{_SEPARATOR}?")
    pattern = rf"(?:(?P<name>.*?){_SEPARATOR})??(?:{endings})(?:{_SEPARATOR}(?P<size>\d+k))?"
    match = re.fullmatch(pattern, path.stem, re.IGNORECASE)
    return (match["name"] or "", match["size"] or "") if match else None


def _material(colour: Path) -> tuple[str, str]:
    sized = re.fullmatch(rf"(.+){_SEPARATOR}(\d+k)", colour.stem, re.IGNORECASE)
    return _split(colour, _COLOUR) or ((sized[1], sized[2]) if sized else (colour.stem, ""))


def _identity(path: Path, material: tuple[str, str]) -> tuple[Path, str, str]:
    return path.parent, material[0].lower(), material[1].lower()


def _identities(colour: Path) -> set[tuple[Path, str, str]]:
    """A map's ending replaces the colour's, or follows the whole name, as in our own exports."""
    return {_identity(colour, _material(colour)), _identity(colour, (colour.stem, ""))}


def _owner(path: Path) -> tuple[Path, str, str] | None:
    material = _split(path, "|".join(KINDS.values()))
    return _identity(path, material) if material else None


def _preference(path: Path) -> tuple[bool, int, str]:
    suffix = path.suffix.lower()
    return bool(_stated_directx(path)), (*_BEST_FORMATS, suffix).index(suffix), path.name


def _stated_directx(path: Path) -> bool | None:
    match = re.search(rf"(?:(dx|directx)|gl)(?:{_SEPARATOR}\d+k)?$", path.stem, re.IGNORECASE)
    return bool(match[1]) if match else None


def _looks_directx(normals: np.ndarray) -> bool:
    """Mixed derivatives are equal, so red changes down the rows as DirectX's green does along them."""
    red, green = (normals[:1024, :1024, channel].astype(np.float64) for channel in (0, 1))
    down, along = red[2:, 1:-1] - red[:-2, 1:-1], green[1:-1, 2:] - green[1:-1, :-2]
    return bool((down * along).sum() > 0)
