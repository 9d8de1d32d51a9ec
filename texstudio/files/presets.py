"""How game engines and Blender like a material's maps packed and named.

docs/reference/materials.md has the sources.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from texstudio.core.images import as_depth, colours_of, has_alpha
from texstudio.files.names import fitted
from texstudio.materials.deriving import ARM, inverted, plane_of, stacked
from texstudio.materials.material import HEIGHT, NORMAL, Material

_ALIASES = {"arm": ARM, "gloss": ("roughness",), "bump": (HEIGHT,)}
_NEUTRAL = {"ao": 255, "roughness": 184}  # for a channel without its map; the others are black


@dataclass(frozen=True)
class Preset:
    colour: str  # the ending of the colour's name
    maps: Mapping[str, tuple[str, ...]]  # by each file's ending, its one kind or the kind in each channel
    prefix: str = ""
    directx: bool = False

    def placing(self, kinds: Sequence[str]) -> list[str]:
        """The kinds to lay out in place of these. Some have another form here, and some no place."""
        held = {"opacity", *(each for channels in self.maps.values() for each in _plain(channels))}
        return [each for each in _plain(kinds) if each in held]

    def endings_for(self, kinds: Sequence[str]) -> list[str]:
        """Of the files that hold any of these."""
        return [
            ending for ending, channels in self.maps.items() if set(_plain(channels)) & set(_plain(kinds))
        ]

    def path(self, chosen: Path, ending: str) -> Path:
        """T_wall_N.png, whether wall.png or T_wall_BC.png was chosen."""
        name = chosen.stem.removeprefix(self.prefix).removesuffix(f"_{self.colour}")
        return chosen.with_name(fitted(self.prefix + name, f"_{ending}{chosen.suffix}"))

    def packed(self, material: Material) -> Material:
        """With its maps keyed by their files' endings. Opacity without a file becomes the colour's alpha."""
        colour, maps = material.colour, {}
        for ending in self.endings_for(material.kinds):
            channels = [_channel(material, kind) for kind in self.maps[ending]]
            maps[ending] = channels[0] if len(channels) == 1 else stacked(channels, colour.shape)
        if "opacity" in material.maps and ("opacity",) not in self.maps.values():
            alpha = as_depth(plane_of(material.maps["opacity"]), colour.dtype)
            is_clear_too = has_alpha(colour) and material.transparency != "data"
            colour = np.dstack(
                [colours_of(colour), np.minimum(alpha, colour[..., -1]) if is_clear_too else alpha]
            )
            material = replace(material, transparency="pattern")
        return replace(material, colour=colour, maps=maps)


PRESETS = {
    "blender": Preset(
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
    ),
    "godot": Preset(
        "albedo", {"normal": (NORMAL,), "height": (HEIGHT,), "orm": ARM, "emission": ("emission",)}
    ),
    "unity": Preset(
        "BaseMap",
        {
            "Normal": (NORMAL,),
            "Height": (HEIGHT,),
            "MaskMap": ("metallic", "ao", "detail", "gloss"),
            "Emission": ("emission",),
        },
    ),
    "unreal": Preset(
        "BC",
        {"N": (NORMAL,), "H": (HEIGHT,), "ORM": ARM, "S": ("specular",), "E": ("emission",)},
        prefix="T_",
        directx=True,
    ),
}


def _plain(kinds: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(each for kind in kinds for each in _ALIASES.get(kind, (kind,))))


def _channel(material: Material, kind: str) -> np.ndarray:
    if kind == "gloss":
        return inverted(_channel(material, "roughness"))
    if kind in material.maps:
        return material.maps[kind]
    return np.full(material.shape, _NEUTRAL.get(kind, 0), np.uint8)
