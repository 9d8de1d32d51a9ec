"""A whole stack as a `Result`, with its maps as files hold them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from texstudio.core.boxes import whole
from texstudio.core.images import DEPTHS, as_depth
from texstudio.core.run import Run
from texstudio.engines.result import Result
from texstudio.layers.compositor import render
from texstudio.layers.layer import AMONG, Layer
from texstudio.layers.stack import Stack
from texstudio.layers.window import Canvas
from texstudio.materials import deriving, lighting, normals
from texstudio.materials.maps import is_directx, kinds_among
from texstudio.materials.material import HEIGHT, NORMAL, Material

GREYS = {"roughness": lighting.ROUGHNESS, "ao": lighting.AO, "metallic": lighting.METALLIC}
_SHALLOWEST = 1.0  # millimetres that the height's range spans, however flat the surface is


@dataclass(frozen=True, eq=False, kw_only=True)
class Composed(Result):
    heights: np.ndarray = field(repr=False)  # millimetres
    shading: np.ndarray = field(repr=False)  # as `finishing.Maps` has it
    canvas: Canvas

    @property
    def width(self) -> float | None:
        return self.canvas.width

    @property
    def depth(self) -> float:
        low, high = range_of(self.heights)
        return high - low

    def laid_out(self, kinds: Sequence[str] | None) -> dict[str, np.ndarray]:
        """What the stack does not compose, such as emission, follows the placements."""
        kinds = kinds_among(self.materials) if kinds is None else kinds
        made = {kind: self._composed(kind) for kind in kinds}
        others = super().laid_out([kind for kind, pixels in made.items() if pixels is None])
        return {kind: others[kind] if pixels is None else pixels for kind, pixels in made.items()}

    def _composed(self, kind: str) -> np.ndarray | None:
        own = [each.maps[kind].dtype for each in self.materials if kind in each.maps]
        depth = max([np.dtype(np.uint16 if kind in (HEIGHT, "bump") else np.uint8), *own], key=DEPTHS.index)
        if kind in (HEIGHT, "bump"):
            return as_depth(within(self.heights, range_of(self.heights)), depth)
        if kind == NORMAL:
            normal = np.ascontiguousarray(as_depth(self.shading[..., :3], depth))
            return normal if is_directx(self.materials) else normals.flipped(normal)
        if kind == "arm":
            return as_depth(np.dstack([self.shading[..., GREYS[each]] for each in deriving.ARM]), depth)
        if kind == "gloss":
            return deriving.inverted(as_depth(self.shading[..., lighting.ROUGHNESS], depth))
        return (
            np.ascontiguousarray(as_depth(self.shading[..., GREYS[kind]], depth)) if kind in GREYS else None
        )


def range_of(heights: np.ndarray) -> tuple[float, float]:
    """The millimetres of a height map's black and white. They are round, so most edits leave them."""
    low, high = float(heights.min()), float(heights.max())
    unit = 2.0 ** math.floor(math.log2(max(high - low, _SHALLOWEST) / 4))
    low, high = unit * math.floor(low / unit), unit * math.ceil(high / unit)
    return (low, high) if high - low >= _SHALLOWEST else (low - _SHALLOWEST / 2, low + _SHALLOWEST)


def within(heights: np.ndarray, span: tuple[float, float]) -> np.ndarray:
    return (heights - np.float32(span[0])) / np.float32(span[1] - span[0])


def materials_of(stack: Stack) -> tuple[Material, ...]:
    """Its sources at the sizes to which placements refer. Thickness brings maps, in which to show."""
    is_flat = all(
        each.hidden or (isinstance(each, Layer) and each.lies == AMONG) for each in stack.layers[1:]
    )
    return tuple(
        replace(
            layer.source, zoom=sheet.texels.material.zoom, derive_maps=layer.source.derive_maps or not is_flat
        )
        for layer, sheet in zip(stack.layers, stack.sheets, strict=True)
    )


def composed(stack: Stack, run: Run) -> Result:
    maps, materials = render(stack, whole(stack.canvas.shape), run), materials_of(stack)
    return Composed(
        maps.colour[..., 0] if maps.colour.shape[2] == 1 and materials[0].colour.ndim == 2 else maps.colour,
        maps.placements,
        tuple(each.shape for each in materials),
        materials=materials,
        tile=stack.canvas.tile,
        heights=maps.height,
        shading=maps.shading,
        canvas=stack.canvas,
    )
