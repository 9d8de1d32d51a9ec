"""A picture made from the table as a whole, which stands in for the layers until they are edited there.

That is what a slow method gives, and what a project from before layers holds.
"""

from dataclasses import dataclass
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from texstudio.core.images import as_float, colours_of, has_alpha
from texstudio.core.placements import PLACEMENT, SLOTS, packed, with_slots
from texstudio.engines.result import Result
from texstudio.layers.surface import (
    ALPHA,
    AO,
    HEIGHT,
    LANES,
    LEAN_DOWN,
    LEAN_RIGHT,
    METALLIC,
    ROUGHNESS,
    Surface,
)
from texstudio.layers.window import Window
from texstudio.materials import normals
from texstudio.materials.deriving import plane_of
from texstudio.materials.maps import is_directx, kinds_among
from texstudio.materials.material import DERIVED

SEAM = 6  # pixels over which the layers' height goes over to its own


class _Maps(NamedTuple):
    by_kind: dict[str, np.ndarray]
    mean: float  # of its heights
    depth: float


_MAPS: WeakKeyDictionary[Result, _Maps] = WeakKeyDictionary()  # all the states of one picture share them


def _maps_of(result: Result) -> _Maps:
    has_metal = {"metallic", "arm"} & set(kinds_among(result.materials))
    maps = result.laid_out([*DERIVED, *["metallic"] * bool(has_metal)])
    return _Maps(maps, float(as_float(plane_of(maps["height"])[::3, ::3]).mean()), result.depth or 0.0)


@dataclass(frozen=True, eq=False)
class Kept:
    result: Result
    numbers: tuple[int | None, ...]  # for each of its sources, the layer that it is now, if any
    held: np.ndarray  # where it still stands
    is_finished: bool  # whether it is by the method that is chosen
    table: np.ndarray | None = None  # that it was made from, exactly, until the stack changes

    @property
    def maps(self) -> _Maps:
        if self.result not in _MAPS:
            _MAPS[self.result] = _maps_of(self.result)
        return _MAPS[self.result]

    @property
    def is_whole(self) -> bool:
        return bool(self.held.all())

    def showing(self, number: int) -> np.ndarray:
        """Where a layer has any part in it."""
        placements, is_it = self.result.placements, np.array([each == number for each in self.numbers])
        return (is_it[placements["source"]] & (placements["weight"] > 0)).any(2)

    def renumbered(self, placements: np.ndarray) -> np.ndarray:
        """A copy of some of its placements, whose sources are the layers."""
        copy = with_slots(placements, SLOTS)
        copy["source"] = np.array([each or 0 for each in self.numbers], np.uint8)[copy["source"]]
        return copy

    def surface(self, window: Window) -> Surface:
        (maps, mean, depth), image = self.maps, window.of(self.result.image)
        values = np.zeros((*window.shape, LANES), np.float32)
        values[..., :3] = as_float(colours_of(image))
        values[..., ALPHA] = as_float(image[..., -1]) if has_alpha(image) else 1
        for lane, kind in (HEIGHT, "height"), (ROUGHNESS, "roughness"), (AO, "ao"), (METALLIC, "metallic"):
            if kind in maps:
                values[..., lane] = as_float(plane_of(window.of(maps[kind])))
        values[..., HEIGHT] = (values[..., HEIGHT] - mean) * depth
        leans = normals.leans(window.of(maps["normal"]), is_directx(self.result.materials))
        explained = normals.slopes(values[..., HEIGHT]) / (window.canvas.pixel * window.step)
        values[..., LEAN_DOWN : LEAN_RIGHT + 1] = leans + explained
        return Surface(values, self.renumbered(window.of(packed(self.result.placements)).view(PLACEMENT)))

    def lay(self, window: Window, beneath: Surface) -> None:
        own, cover = self.surface(window), window.of(self.held).astype(np.float32)
        height = beneath.values[..., HEIGHT]
        height += np.minimum(2 * window.blurred(cover, SEAM), 1) * (own.values[..., HEIGHT] - height)
        beneath.cover_with(own, cover)
