"""Several maps in the channels of one picture: putting them in, and taking them out.

A file's channels are listed as words. Most are kinds of map, and take one channel; a normal takes three.
"""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.images import as_depth, as_float, channels_of, colours_of, has_alpha, widen
from texstudio.files.pixels import to_colour
from texstudio.materials import normals
from texstudio.materials.deriving import ARM, inverted, plane_of
from texstudio.materials.material import HEIGHT, NORMAL, Material

Channels = tuple[str, ...]
Place = int | slice | tuple[int, ...] | str | None  # of a map in a file: channels, LENGTH, or None for all
Contents = Mapping[str, Place]

COLOUR = "colour"
OCCLUDED_NORMAL = "normal*ao"  # Terrain3D's: the vector is shortened where it is occluded
LENGTH = "length"  # the place of that occlusion
_PARTS = ("normal.x", "normal.y")
_GREYS = (HEIGHT, "roughness", "gloss", "ao", "metallic", "specular", "opacity", "emission")
WORDS = (*_GREYS, NORMAL, *_PARTS, "0", "1")

_ALIASES = {"arm": ARM, "gloss": ("roughness",), "bump": (HEIGHT,), "0": (), "1": (), COLOUR: ()}
_ALIASES |= {OCCLUDED_NORMAL: (NORMAL, "ao")} | dict.fromkeys(_PARTS, (NORMAL,))
_NEUTRAL = {"ao": 255, "roughness": 184, HEIGHT: 128, "opacity": 255, "1": 255}  # the others are black
_SHORTENED = 0.95  # rounding alone leaves a normal longer than this


def plain_kinds(words: Sequence[str]) -> list[str]:
    """The maps that these channels, or maps in another form, are made from."""
    return list(dict.fromkeys(each for word in words for each in _ALIASES.get(word, (word,))))


def check_pack(pack: object) -> dict[str, Channels]:
    """An artist's own packing: for each file's ending, its channels. That of `colour` is its alpha."""
    if not isinstance(pack, Mapping):
        raise InputError(f"pack is {pack!r}; give a dict, such as {{'mask': ['metallic', 'ao', 'gloss']}}.")
    checked: dict[str, Channels] = {}
    for ending, words in pack.items():
        if not (isinstance(ending, str) and re.fullmatch(r"\w{1,40}", ending)):
            raise InputError(f"A packed file's name cannot end in {ending!r}; use letters, digits and _.")
        if ending.lower() in map(str.lower, checked):
            raise InputError(f"Two packed files are called {ending}; rename one.")
        channels = tuple(map(str, words)) if isinstance(words, list | tuple) else (str(words),)
        if unknown := [each for each in channels if each not in WORDS]:
            raise InputError(f"{ending} cannot hold {unknown[0]!r}; choose from {', '.join(WORDS)}.")
        count, most = sum(map(_width, channels)), 1 if ending == COLOUR else 4
        if not 1 <= count <= most:
            room = "only its alpha" if ending == COLOUR else "from 1 to 4, and a normal takes 3"
            raise InputError(f"{ending} is given {count} channels; it has room for {room}.")
        checked[ending] = channels
    return checked


def packed(material: Material, channels: Channels) -> np.ndarray:
    """At the richest depth among them. Two channels get a third, or they would be grey and alpha."""
    if len(channels) == 1 and channels[0] in material.maps:
        return material.maps[channels[0]]
    planes = [plane for word in channels for plane in _planes(material, word)]
    if len(planes) == 2:
        planes += _planes(material, "0")
    return np.dstack(widen(planes)) if len(planes) > 1 else planes[0]


def contents_of(channels: Sequence[str]) -> Contents:
    """Where `packed` put each map."""
    if len(channels) == 1 and channels[0] not in WORDS[-4:]:
        return {} if channels[0] in ("", COLOUR) else {channels[0]: None}
    contents: dict[str, Place] = {}
    starts = dict(zip(channels, np.cumsum([0, *map(_width, channels)]).tolist(), strict=False))
    for word, start in starts.items():
        if word in (NORMAL, OCCLUDED_NORMAL):
            contents |= {NORMAL: slice(start, start + 3)} | ({} if word == NORMAL else {"ao": LENGTH})
        elif word in _GREYS:
            contents[word] = start
    if all(part in starts for part in _PARTS):
        contents[NORMAL] = tuple(starts[part] for part in _PARTS)
    return contents


def unpacked(pixels: np.ndarray, contents: Contents) -> dict[str, np.ndarray]:
    """The maps that a picture holds. One whose channel is missing is left out."""
    maps = {}
    for kind, place in contents.items():
        if place is None:
            maps[kind] = pixels
        elif not isinstance(place, str) and np.max(np.r_[place]) < 3 + has_alpha(pixels):
            maps[kind] = np.ascontiguousarray(to_colour(pixels)[..., place])
    if NORMAL in maps and (isinstance(contents[NORMAL], tuple) or channels_of(maps[NORMAL]) >= 3):
        maps[NORMAL] = _as_normal(maps[NORMAL])
        if LENGTH in contents.values():
            maps |= _without_occlusion(maps[NORMAL])
    return maps


def _as_normal(pixels: np.ndarray) -> np.ndarray:
    if pixels.min() < -0.1:  # floats that hold the vectors themselves
        pixels = pixels.copy()
        pixels[..., :3] = pixels[..., :3] / 2 + 0.5
    if pixels.shape[2] > 2 and pixels[..., 2].any():
        return pixels
    flat = 2 * as_float(pixels[..., :2]) - 1  # games often keep only these two
    out = np.sqrt(np.maximum(1 - np.square(flat).sum(2), 0))
    return np.dstack([pixels[..., :2], as_depth((out + 1) / 2, pixels.dtype)])


def _without_occlusion(normal: np.ndarray) -> dict[str, np.ndarray]:
    vectors = normals.decode(normal, False)
    lengths = np.sqrt(np.square(vectors).sum(2))
    if lengths.min() > _SHORTENED:
        return {}
    occlusion = as_depth(np.square((2 * lengths - 1).clip(0, 1)), normal.dtype)
    return {NORMAL: normals.encode(vectors, False, normal.dtype), "ao": occlusion}


def _width(word: str) -> int:
    return 3 if word in (NORMAL, OCCLUDED_NORMAL, COLOUR) else 1


def _planes(material: Material, word: str) -> list[np.ndarray]:
    if word == OCCLUDED_NORMAL:
        unit = normals.encode(normals.decode(material.maps[NORMAL], False), False, np.float32)
        length = np.sqrt(as_float(_planes(material, "ao")[0]).clip(0, 1)) / 2 + 0.5
        return [(unit[..., axis] - 0.5) * length + 0.5 for axis in range(3)]
    if word == NORMAL or word in _PARTS:
        axes = range(3) if word == NORMAL else [_PARTS.index(word)]
        return [material.maps[NORMAL][..., axis] for axis in axes]
    if word == "gloss" and word not in material.maps:
        return [inverted(_planes(material, "roughness")[0])]
    if word == "emission" and word in material.maps:  # as a mask: a blue light is a light too
        return [colours_of(material.maps[word]).max(2)]
    if word in material.maps:
        return [plane_of(material.maps[word])]
    return [np.full(material.shape, _NEUTRAL.get(word, 0), np.uint8)]
