"""What each program asks of a material's files: their names, packing, formats, depths and colour space.

docs/reference/exporting.md has the sources.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from texstudio.core.images import as_depth, as_float, colours_of, has_alpha
from texstudio.files import blender, godot
from texstudio.files.colour import convert_profile
from texstudio.files.encoding import FORMATS
from texstudio.files.linear import is_linear, linear_profile, linear_to_srgb
from texstudio.files.names import fitted
from texstudio.files.packing import OCCLUDED_NORMAL, Channels, plain_kinds
from texstudio.files.records import Record
from texstudio.materials.deriving import ARM
from texstudio.materials.material import HEIGHT, NORMAL, Material

_EVERYWHERE = (".png", ".tga", ".jpg", ".jpeg", ".bmp", ".exr")


@dataclass(frozen=True)
class Preset:
    title: str
    colour: str  # the ending of the colour's name
    maps: Mapping[str, Channels]  # by each file's ending, its one kind or the kind in each channel
    alpha: str | None = "opacity"  # what the colour's alpha holds
    suffixes: tuple[str, ...] = _EVERYWHERE  # of the formats that it imports, the usual one first
    colour_depth: type = np.uint8  # the richest that it takes for sRGB
    map_depth: type = np.uint16
    needs: tuple[str, ...] = ()  # maps that are derived if need be
    prefix: str = ""
    directx: bool = False
    material_file: tuple[str, Callable[[str, Record], str]] | None = None  # its name's end, and its text

    def placing(self, kinds: Sequence[str]) -> list[str]:
        """The kinds to lay out in place of these. Some have another form here, and some no place."""
        held = plain_kinds([self.alpha or "0", *(word for each in self.maps.values() for word in each)])
        return [each for each in plain_kinds(kinds) if each in held]

    def files_for(self, kinds: Sequence[str]) -> dict[str, Channels]:
        """Those that hold any of these."""
        wanted = set(plain_kinds(kinds))
        return {ending: each for ending, each in self.maps.items() if wanted & set(plain_kinds(each))}

    def name_of(self, chosen: Path) -> str:
        """wall, whether wall.png or T_wall_BC.png was chosen."""
        return chosen.stem.removeprefix(self.prefix).removesuffix(f"_{self.colour}")

    def path(self, chosen: Path, ending: str) -> Path:
        """In the chosen format, unless the program cannot import that."""
        is_foreign = chosen.suffix.lower() in FORMATS.keys() - set(self.suffixes)
        suffix = self.suffixes[0] if is_foreign else chosen.suffix
        return chosen.with_name(fitted(self.prefix + self.name_of(chosen), f"_{ending}{suffix}"))


PRESETS = {
    "blender": Preset(
        "Blender",
        "color",  # Node Wrangler in Blender 3.4 does not know "basecolor"
        {
            "normal": (NORMAL,),
            "displacement": (HEIGHT,),
            "roughness": ("roughness",),
            "metallic": ("metallic",),
            "specular": ("specular",),
            "ao": ("ao",),
            "alpha": ("opacity",),
            "emission": ("emission",),
        },
        alpha=None,  # Node Wrangler wires only the colour of each file
        suffixes=(*_EVERYWHERE, ".tif", ".tiff", ".webp"),
        colour_depth=np.uint16,
        material_file=("_blender.py", blender.script),
    ),
    "godot": Preset(
        "Godot",
        "albedo",
        {"normal": (NORMAL,), "height": (HEIGHT,), "orm": ARM, "emission": ("emission",)},
        suffixes=(*_EVERYWHERE, ".webp"),
        material_file=(".tres", godot.material),
    ),
    "terrain3d": Preset(
        "Terrain3D",
        "alb_ht",
        {"nrm_rgh": (OCCLUDED_NORMAL, "roughness")},
        alpha=HEIGHT,
        suffixes=(".png", ".tga"),
        map_depth=np.uint8,
        needs=(HEIGHT, NORMAL, "roughness"),  # the textures of one terrain must all have one format
    ),
    "unity": Preset(
        "Unity",
        "BaseMap",
        {
            "Normal": (NORMAL,),
            "Height": (HEIGHT,),
            "MaskMap": ("metallic", "ao", "0", "gloss"),
            "Emission": ("emission",),
        },
        suffixes=(*_EVERYWHERE, ".tif", ".tiff"),
    ),
    "unreal": Preset(
        "Unreal",
        "BC",
        {"N": (NORMAL,), "H": (HEIGHT,), "ORM": ARM, "S": ("specular",), "E": ("emission",)},
        prefix="T_",
        directx=True,
    ),
}


def conformed(material: Material, preset: Preset, is_exr: bool) -> tuple[Material, list[str]]:
    """With its colour and emission in sRGB, or for EXR in linear light, and notes on what that changed.

    No engine reads a colour profile, and some take anything deeper than 8 bits for linear.
    """
    colour, profile, notes = material.colour, material.profile, []
    if is_exr:
        linear = linear_profile(colour)
        return replace(
            material, colour=convert_profile(as_float(colour), profile, linear), profile=linear
        ), []
    depth = _at_most(colour, preset.colour_depth)
    if profile or depth != colour.dtype:
        colour = convert_profile(as_float(colour) if is_linear(profile) else colour, profile, None)
        is_clipped = colour.dtype.kind == "f" and not -0.002 < colour.min() <= colour.max() < 1.002
        ending = ", and those beyond its range were clipped." if is_clipped else "."
        notes.append(
            f"For {preset.title}, the colours were converted to {8 * depth.itemsize}-bit sRGB{ending}"
        )
    maps = dict(material.maps)
    if (emission := maps.get("emission")) is not None:
        curved = linear_to_srgb(emission) if emission.dtype.kind == "f" else emission
        maps["emission"] = as_depth(curved, _at_most(curved, preset.colour_depth))
    return replace(material, colour=as_depth(colour, depth), profile=None, maps=maps), notes


def in_range(material: Material, record: Record) -> tuple[Material, Record, list[str]]:
    """With its float maps between 0 and 1. What a height or a light loses by that goes into the record."""
    maps, notes = dict(material.maps), []
    for kind, pixels in material.maps.items():
        if pixels.dtype.kind != "f":
            continue
        pixels = pixels.copy()
        values = colours_of(pixels)
        low, high = min(float(values.min()), 0), max(float(values.max()), 1)
        if kind == HEIGHT and high - low > 1:
            values[:] = (values - low) / (high - low)
            record = replace(record, depth=record.depth and record.depth * (high - low))
            notes.append(f"The height ran from {low:.3g} to {high:.3g}, and was brought between 0 and 1.")
        elif kind == "emission" and high > 1:
            values /= high
            record = replace(record, emission_strength=high)
            notes.append(
                f"The emission is brighter than white, so it is to be used at a strength of {high:.3g}."
            )
        elif high - low > 1.01:
            notes.append(f"The {kind} map was clipped to between 0 and 1.")
        maps[kind] = pixels.clip(0, 1)
    return replace(material, maps=maps), record, notes


def stored(pixels: np.ndarray, preset: Preset, is_exr: bool) -> np.ndarray:
    """A map at a depth that the program takes."""
    if is_exr and not has_alpha(pixels):  # EXR would multiply three packed channels by the fourth
        return as_float(pixels)
    return as_depth(pixels, _at_most(pixels, preset.map_depth))


def _at_most(pixels: np.ndarray, depth: type) -> np.dtype:
    return min(pixels.dtype, np.dtype(depth), key=lambda each: each.itemsize)
