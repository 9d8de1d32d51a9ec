"""Laying out the sources' maps as a result laid out their colours."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from texstudio.core.images import as_depth, as_float, colours_of, rounded, visible, white
from texstudio.files import vips
from texstudio.files.materials import HEIGHT, KINDS, NORMAL, Map
from texstudio.jobs import normals

if TYPE_CHECKING:  # it loads numba, which is too slow to do before the window shows
    from texstudio.core.result import Result

# What stands in for a map that a source lacks. Other kinds have no neutral value, and take an average.
_NEUTRAL = {
    NORMAL: ((0.5, 0.5, 1.0), "it is flat there"),
    "ao": (1.0, "it is white there"),
    "opacity": (1.0, "it is white there"),
    "metallic": (0.0, "it is black there"),
    "emission": (0.0, "it is black there"),
}
_BAND = 128  # rows turned at a time, which bounds the memory
_SMOOTH = 0.1  # a smaller deviation of brightness is stretched no further, so ice stays smoother than gravel


@dataclass(frozen=True, eq=False)
class Material:
    """A source with its maps, all of one size."""

    name: str
    colour: np.ndarray
    maps: Sequence[Map]

    def map(self, kind: str) -> Map | None:
        return next((each for each in self.maps if each.kind == kind), None)


def kinds_among(materials: Sequence[Material]) -> list[str]:
    return [kind for kind in KINDS if any(each.map(kind) for each in materials)]


def map_set(kind: str, materials: Sequence[Material]) -> tuple[list[Map], list[str]]:
    """One map for each material, and a note on those that had none of this kind."""
    own = [each.map(kind) for each in materials]
    present = [each for each in own if each]
    lacking = [material.name for material, each in zip(materials, own, strict=True) if not each]
    maps = [
        each or _stand_in(material.colour, present) for material, each in zip(materials, own, strict=True)
    ]
    if kind == HEIGHT:
        outcome = "it is estimated from brightness there"
    else:
        outcome = _NEUTRAL[kind][1] if kind in _NEUTRAL else "it is the others' average there"
    return maps, [f"There is no {kind} map for {', '.join(lacking)}, so {outcome}."] if lacking else []


def replay(result: Result, maps: Sequence[Map]) -> np.ndarray:
    """One map per source, arranged like the result. Normals come out in the first map's convention."""
    image = result.apply([each.pixels for each in maps])
    if maps[0].kind == NORMAL:
        _redraw_normals(image, result.placements, maps)
    return image


def estimated_height(colour: np.ndarray) -> np.ndarray:
    """A guess that bright is high, at 16 bits. All guesses lie about 0.5, so no source towers."""
    brightness = np.ascontiguousarray(as_float(colours_of(colour)).mean(axis=2))
    blurred = vips.library().Image.new_from_array(brightness).gaussblur(1.5, min_ampl=0.01, precision="float")
    height = vips.to_pixels(blurred).reshape(brightness.shape)
    mask = visible(colour)
    seen = height[mask] if mask is not None and mask.any() else height
    deviations = (height - seen.mean()) / max(seen.std(), _SMOOTH)
    return as_depth(0.5 + np.tanh(deviations / 3) / 2, np.uint16)  # clipping would leave flat tops


def _stand_in(colour: np.ndarray, others: Sequence[Map]) -> Map:
    like = others[0]
    if like.kind == HEIGHT:
        return replace(like, pixels=as_depth(estimated_height(colour), like.pixels.dtype))
    if like.kind in _NEUTRAL:
        value = np.array(_NEUTRAL[like.kind][0], np.float32)
    else:
        means = [as_float(colours_of(each.pixels)).mean(axis=(0, 1), dtype=np.float64) for each in others]
        value = np.mean(np.broadcast_arrays(*means), axis=0).astype(np.float32).squeeze()
    level = rounded(value * white(like.pixels.dtype), like.pixels.dtype)
    return replace(like, pixels=np.full(colour.shape[:2] + value.shape, level))


def _redraw_normals(image: np.ndarray, placements: np.ndarray, maps: Sequence[Map]) -> None:
    """Each layer has a turn of its own, so the vectors are turned before they are blended."""
    from texstudio.core.placements import FLIP_COLUMNS, FLIP_ROWS, FULL_WEIGHT, TRANSPOSE, Palette

    palette = Palette.of([normals.decode(each.pixels, each.is_directx) for each in maps])
    for top in range(0, len(image), _BAND):
        band, colours = placements[top : top + _BAND], image[top : top + _BAND, :, :3]
        total = np.zeros(colours.shape, np.float32)
        for layer in np.moveaxis(band, -1, 0):
            is_used = layer["weight"] > 0
            used = layer[is_used]
            source, turn = used["source"], used["turn"]
            at = palette.starts[source] + used["row"] * palette.widths[source] + used["column"]
            vectors = palette.pixels[at]
            vectors[turn & FLIP_ROWS > 0, 1] *= -1
            vectors[turn & FLIP_COLUMNS > 0, 0] *= -1
            vectors = np.where(turn[:, None] & TRANSPOSE, vectors[:, [1, 0, 2]], vectors)
            total[is_used] += vectors * used["weight"][:, None] / FULL_WEIGHT
        is_placed = band["weight"][..., :1] > 0
        np.copyto(colours, normals.encode(total, maps[0].is_directx, image.dtype), where=is_placed)
