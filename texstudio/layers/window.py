"""The canvas that a stack covers, and the windows of it that are composed one at a time."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from texstudio.core.boxes import Box, Shape, Tile, Wrap, wrap_of
from texstudio.core.hashing import subseed
from texstudio.engines.methods import DEFAULT_METHOD
from texstudio.engines.patch.settings import Patch
from texstudio.imaging.noise import fractal_noise
from texstudio.imaging.planes import tent_blur
from texstudio.materials.sizes import USUAL_PIXEL


@dataclass(frozen=True)
class Canvas:
    shape: Shape
    tile: Tile = False
    width: float | None = None  # metres across
    method: Patch = DEFAULT_METHOD
    seed: int = 0

    @property
    def wrap(self) -> Wrap:
        return wrap_of(self.tile)

    @property
    def pixel(self) -> float:
        """Millimetres across."""
        return 1000 * self.width / self.shape[1] if self.width else USUAL_PIXEL

    @property
    def stated_pixel(self) -> float | None:
        return self.pixel if self.width else None

    def lays_like(self, other: "Canvas") -> bool:
        """Whether a source would get the same pieces on both. Clumps and edges do not bear on them."""
        method = replace(
            other.method, clump_size=self.method.clump_size, edge_roughness=self.method.edge_roughness
        )
        return self == replace(other, method=method, width=self.width)

    def radius(self, millimetres: float, most: int) -> int:
        """In whole pixels. The limit keeps a dab's surroundings, and so its cost, in bounds."""
        return min(round(millimetres / self.pixel), most)


@dataclass(frozen=True, eq=False)
class Window:
    """Every `step`th pixel of a box, which may reach past the canvas's edges."""

    canvas: Canvas
    box: Box
    step: int = 1

    @cached_property
    def beyond(self) -> list[np.ndarray]:
        """Its rows and columns as the box has them."""
        return [np.arange(span.start, span.stop, self.step) for span in self.box]

    @cached_property
    def places(self) -> tuple[np.ndarray, np.ndarray]:
        """Its rows and columns on the canvas: round the wrap, or else held at the edge."""
        sides = zip(self.beyond, self.canvas.shape, self.canvas.wrap, strict=True)
        ys, xs = (places % side if wraps else places.clip(0, side - 1) for places, side, wraps in sides)
        return ys, xs

    @property
    def shape(self) -> Shape:
        return len(self.beyond[0]), len(self.beyond[1])

    def of(self, plane: np.ndarray) -> np.ndarray:
        """A copy of its part of an array that covers the canvas."""
        if all(
            span.start >= 0 and span.stop <= side for span, side in zip(self.box, plane.shape, strict=False)
        ):
            return plane[self.box][:: self.step, :: self.step].copy()
        return plane[np.ix_(*self.places)]

    def blurred(self, plane: np.ndarray, radius: int) -> np.ndarray:
        """`radius` is in pixels of the canvas."""
        return tent_blur(plane, radius // self.step)

    def noise(self, size: float, gain: float, offset: tuple[int, int], *purpose: object) -> np.ndarray:
        ys, xs = (places - moved for places, moved in zip(self.beyond, offset, strict=True))
        canvas, seed = (self.canvas.shape, self.canvas.wrap), subseed(self.canvas.seed, *purpose)
        return fractal_noise(ys, xs, canvas, size, gain, seed)
