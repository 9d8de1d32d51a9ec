"""Which files are one material, and what each holds, going by how their names end."""

import re
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from texstudio.files.decoding import is_picture
from texstudio.files.images import READ_SUFFIXES
from texstudio.files.packing import LENGTH, Contents
from texstudio.materials.material import HEIGHT, NORMAL

Identity = tuple[Path, str, str]  # a material's folder, name and tags, in small letters

_RED, _GREEN, _BLUE, _ALPHA, _COLOURS = 0, 1, 2, 3, slice(3)
_GLOSS, _METAL = "(gloss|glossiness|smoothness)", "(metal|metallic|metalness)"
_NORMAL, _ALBEDO = "(normal|nrm)", "(alb|albedo|basecolor)"
# In these endings, "_" is any separator or none. One of a single letter needs a separator before it.
_MAPS: dict[str, Contents] = {
    "arm|a?orm|(ambient_)?occlusion_roughness_metallic": {"arm": None},
    "(arm|orm)[hd]": {"ao": _RED, "roughness": _GREEN, "metallic": _BLUE, HEIGHT: _ALPHA},
    "ordp?|orh|ard": {"ao": _RED, "roughness": _GREEN, HEIGHT: _BLUE},
    f"{_NORMAL}_(rgh|rough|roughness)": {NORMAL: _COLOURS, "roughness": _ALPHA, "ao": LENGTH},
    f"ddna|{_NORMAL}_{_GLOSS}": {NORMAL: _COLOURS, "gloss": _ALPHA},
    f"{_NORMAL}_(ht|height)": {NORMAL: _COLOURS, HEIGHT: _ALPHA},
    "mer": {"metallic": _RED, "emission": _GREEN, "roughness": _BLUE},
    f"{_METAL}_{_GLOSS}": {"metallic": _RED, "gloss": _ALPHA},
    f"spec(ular)?_{_GLOSS}": {"specular": _COLOURS, "gloss": _ALPHA},
    "metallic_roughness|metalrough": {"roughness": _GREEN, "metallic": _BLUE},
    "mask_map": {"metallic": _RED, "ao": _GREEN, "gloss": _ALPHA},
    "rmao?": {"roughness": _RED, "metallic": _GREEN, "ao": _BLUE},
    "mrao?": {"metallic": _RED, "roughness": _GREEN, "ao": _BLUE},
    "(normal|normals|norm|nor|nrm|nml|ddn|n)(16)?(_(gl|ogl|opengl|dx|directx))?": {NORMAL: None},
    "(height|heights|hgt|depth|disp|displ|displace|displacement|h)(16)?": {HEIGHT: None},
    "bump(16)?": {"bump": None},
    "rough|roughness|rgh|r": {"roughness": None},
    _GLOSS: {"gloss": None},
    "(mixed_)?ao|occ|(ambient_)?occlusion": {"ao": None},
    f"{_METAL}|mtl|m": {"metallic": None},
    "spec|specular|specular_level|refl|reflection|s": {"specular": None},
    "opacity|alpha|alphamasked|transparency": {"opacity": None},
    "emission|emissive|emit|e": {"emission": None},
    # Maps for which a material has no place.
    "cavity|curvature|thickness|translucency|transmission|sss|subsurface|scattering|fuzz|sheen|anisotropy"
    "|(clear_)?coat|bent_normal|detail|(material_)?id|mask|flow": {},
}
# Colours whose fourth channel is a map. Beside rock_albedo, though, rock_albedo_height is only its height.
_PACKED_COLOURS = {f"{_ALBEDO}_{_GLOSS}": "gloss", f"{_ALBEDO}_(ht|height|bump)": HEIGHT}
_COLOUR = "|".join(
    [
        *_PACKED_COLOURS,
        "(diff|diffuse|dif|col|alb|albedo|(base_)?colou?r|base|bc|d)(transparency|opacity|alpha)?",
    ]
)
_SEPARATOR = "[-_. ]"
_TAG = rf"{_SEPARATOR}(?:\d+k|\d{{3,4}})"  # a resolution or a UDIM tile, which a material's files share
_IGNORED = rf"{_SEPARATOR}(?:var\d+|lod\d|srgb|raw|linear|(?<=\dk.)(?:metalness|specular))"
EDITION = rf"{_SEPARATOR}\d+k(?:{_SEPARATOR}(?:jpg|png))?$"  # as in Ground037_1K-JPG, in small letters
_PREVIEW = r"(?<![a-z])(preview|thumb|thumbnail|sphere|ball|cube|flat|render|sample)s?(?![a-z])"
_LETTERS = "dnhrmse"
_BEST_FORMATS = (".png", ".tif", ".tiff", ".exr")


class _Reading(NamedTuple):
    name: str
    tags: str
    is_letter: bool = False


def kind_of(path: Path) -> str | None:
    """What a file's name says it holds, if that is a map. Of several packed together, the first."""
    return next(iter(contents_of(path)), None)


def contents_of(path: Path, colour: Path | None = None) -> Contents:
    """The maps in a file. Its colour image settles a name such as blue_metallic_roughness."""
    readings = _as_map(path.stem)
    if colour:
        owners = set(map(_sizeless, _identities(colour)))
        readings = [each for each in readings if _sizeless(_identity(path, each[0])) in owners]
    return readings[0][1] if readings else {}


def possible_kinds(path: Path) -> set[str]:
    return {kind for _, contents in _as_map(path.stem) for kind in contents}


def kind_in_alpha(colour: Path) -> str | None:
    """The map that a colour image holds in place of transparency."""
    return next((kind for endings, kind in _PACKED_COLOURS.items() if _read(colour.stem, endings)), None)


def material_name(colour: Path) -> str:
    """rock, for rock_diff_1k.jpg."""
    return _as_colour(colour.stem).name or colour.absolute().parent.name


def is_named_as_colour(path: Path) -> bool:
    return _read(path.stem, _COLOUR) is not None


def resolution_of(path: Path) -> int:
    """2 for rock_diff_2k, and 0 if the name does not say."""
    match = re.search(rf"{_SEPARATOR}(\d{{1,3}})k(?![a-z])", path.stem.lower())
    return int(match[1]) if match else 0


def without_companions(paths: Sequence[Path]) -> list[Path]:
    """Leave out the maps and previews of others in the list, so that a whole material counts once."""
    owners, series = {_sizeless(each) for path in paths for each in _identities(path)}, _series(paths)
    others = [path for path in paths if not owners.intersection(map(_sizeless, _owners(path, series)))]
    previews = previews_among(paths)
    return [path for path in others if path not in previews]


def previews_among(paths: Sequence[Path]) -> set[Path]:
    """Pictures of a material that is in the list, such as a lit ball: named as it is, or as previews."""
    series = _series(paths)
    mapped = {each for path in paths for each in _owners(path, series)}
    colours = [path for path in paths if _identities(path) & mapped]
    names = {re.sub(EDITION, "", material_name(each).lower()) for each in colours if is_named_as_colour(each)}
    previews = set()
    for path in set(paths) - set(colours) if colours else ():
        rest, count = re.subn(_PREVIEW, "", path.stem.lower())
        name = re.sub(EDITION, "", rest.strip("-_. "))
        if not _as_map(path.stem) and (name in names or (count and re.fullmatch(r"\d*", name))):
            previews.add(path)
    return previews


def find_companions(colour: Path) -> list[Path]:
    """The maps beside a colour image. Within a kind, OpenGL and lossless files come first."""
    images = [path for path in _beside(colour) if path.suffix.lower() in READ_SUFFIXES]
    owners, series = _identities(colour), _series(images)
    sizeless = set(map(_sizeless, owners))
    related = [path for path in images if sizeless.intersection(map(_sizeless, _owners(path, series)))]
    found = [path for path in related if _owners(path, series) & owners]
    # A map of another resolution serves only where there is none of this one.
    for path in sorted(set(related) - set(found), key=lambda path: (-resolution_of(path), _preference(path))):
        if contents_of(path, colour).keys() - {kind for each in found for kind in contents_of(each, colour)}:
            found.append(path)
    return sorted(found, key=lambda path: (len(contents_of(path, colour)) > 1, *_preference(path)))


def near_misses(colour: Path, lacking: Collection[str]) -> list[Path]:
    """Files named as this colour's maps of the kinds in `lacking`, but for their format or tags."""
    names = {name for _, name, _ in _identities(colour)}
    return sorted(
        path
        for path in _beside(colour)
        for reading, contents in _as_map(path.stem)[:1]
        if reading.name.lower() in names and not reading.is_letter and contents.keys() & lacking
        if is_picture(path)
    )


def stated_directx(path: Path) -> bool | None:
    match = re.search(rf"(?:(dx|directx)|gl)(?:{_TAG}|{_IGNORED})*$", path.stem, re.IGNORECASE)
    return bool(match[1]) if match else None


def _beside(colour: Path) -> list[Path]:
    try:
        return [path for path in colour.parent.iterdir() if path.name != colour.name]
    except OSError:  # a folder may let its files be read but not listed
        return []


@lru_cache(maxsize=2**14)  # a batch asks about each name once for each source
def _as_map(stem: str) -> list[tuple[_Reading, Contents]]:
    return [(reading, contents) for endings, contents in _MAPS.items() if (reading := _read(stem, endings))]


def _as_colour(stem: str) -> _Reading:
    tagged = re.fullmatch(rf"(.+){_SEPARATOR}(\d+k|1\d{{3}})", stem, re.IGNORECASE)
    return _read(stem, _COLOUR) or (_Reading(tagged[1], tagged[2]) if tagged else _Reading(stem, ""))


def _read(stem: str, endings: str) -> _Reading | None:
    """The material and its tags, ("rock", "1k") for rock_disp_1k, if the name has such an ending."""
    endings = endings.replace("_", f"{_SEPARATOR}?")
    start = rf"(?:(?P<name>.*?)(?:(?P<gap>{_SEPARATOR})|(?-i:(?<=[a-z\d])(?=[A-Z]))))??"
    rest = rf"(?:{_SEPARATOR}?map)?(?P<tags>(?:{_TAG}|{_IGNORED})*)"
    match = re.fullmatch(rf"{start}(?P<ending>{endings}){rest}", stem, re.IGNORECASE)
    if match is None or (len(match["ending"]) == 1 and not match["gap"]):
        return None
    tags = " ".join(tag[1:] for tag in re.findall(_TAG, match["tags"], re.IGNORECASE))
    return _Reading(match["name"] or "", tags, len(match["ending"]) == 1)


def _identity(path: Path, reading: _Reading) -> Identity:
    return path.parent, reading.name.lower(), reading.tags.lower()


def _identities(colour: Path) -> set[Identity]:
    """A map's ending replaces the colour's, or follows the whole name, as in our own exports."""
    return {_identity(colour, _as_colour(colour.stem)), _identity(colour, _Reading(colour.stem, ""))}


def _sizeless(identity: Identity) -> Identity:
    folder, name, tags = identity
    return folder, name, re.sub(r"\d+k", "k", tags)


def _owners(path: Path, series: Collection[tuple[Path, str]]) -> set[Identity]:
    """The materials whose map this could be."""
    return {
        _identity(path, reading)
        for reading, _ in _as_map(path.stem)
        if not (reading.is_letter and (path.parent, reading.name.lower()) in series)
    }


def _series(paths: Iterable[Path]) -> set[tuple[Path, str]]:
    """Names whose letters only count variants or sides: beside tile_b and tile_c, tile_h is no height."""
    letters: dict[tuple[Path, str], set[str]] = {}
    for path in paths:
        if match := re.fullmatch(rf"(.+){_SEPARATOR}([a-z])", path.stem.lower()):
            letters.setdefault((path.parent, match[1]), set()).add(match[2])
    return {name for name, used in letters.items() if "w" in used or len(used - set(_LETTERS)) > 1}


def _preference(path: Path) -> tuple[bool, int, bool, str]:
    suffix = path.suffix.lower()
    return (
        bool(stated_directx(path)),
        (*_BEST_FORMATS, suffix).index(suffix),
        "16" not in path.stem,
        path.name,
    )
