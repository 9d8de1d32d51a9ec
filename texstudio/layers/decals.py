"""A decal: placed and never grown, on a seat that levels the ground."""

import math
from dataclasses import dataclass

import numpy as np

from texstudio.core.boxes import Box, Shape
from texstudio.core.placements import PLACEMENT, SLOTS, nearest_turns, rotation
from texstudio.engines.patch.grow.quilt import PIECE, Quilt, place
from texstudio.layers.layer import Decal
from texstudio.layers.surface import ALPHA, BASE, HEIGHT, Surface
from texstudio.layers.texels import CORRECTED, Texels
from texstudio.layers.window import Canvas, Window
from texstudio.materials.sizes import zoom_for

SEAT = 6  # pixels over which the ground rises or sinks to it
_ONE_CELL = 20  # the log2 of a cell's side that no canvas exceeds


def magnification(decal: Decal, canvas: Canvas) -> float:
    return decal.scale / 100 * zoom_for(decal.source, canvas.stated_pixel)


def zoom_of(decal: Decal, canvas: Canvas) -> float:
    """What its source is first reduced by, against aliasing. It goes in steps, so a drag can keep it."""
    return min(2 ** (math.ceil(2 * math.log2(magnification(decal, canvas)) - 1e-6) / 2), 1.0)


def half_sides(decal: Decal, canvas: Canvas) -> np.ndarray:
    """In pixels of the canvas, before it is turned."""
    return np.multiply(decal.source.shape, magnification(decal, canvas) / 2)


def box_of(decal: Decal, canvas: Canvas) -> Box:
    """All that it covers. The box may reach past the edges."""
    reach = np.abs(rotation(decal.rotation)) @ half_sides(decal, canvas) + 2
    rows, columns = (
        slice(math.floor(at - far), math.ceil(at + far) + 1)
        for at, far in zip(decal.centre, reach, strict=True)
    )
    return rows, columns


@dataclass(frozen=True, eq=False)
class Placed:
    decal: Decal
    texels: Texels
    canvas: Canvas

    def surface(self, number: int, window: Window) -> tuple[Surface, np.ndarray]:
        """Its maps over a window, about a height of 0, and how much of each pixel it covers."""
        decal, shape = self.decal, self.texels.material.shape
        down, right = self._from_centre(window)
        turn, inside = rotation(decal.rotation), np.ones(window.shape, np.float32)
        for (a, b), half in zip(turn, half_sides(decal, self.canvas), strict=True):
            inside *= (half + 0.5 - np.abs(a * down[:, None] + b * right)).clip(0, 1)
        placements = np.zeros((*window.shape, SLOTS), PLACEMENT)
        place(self._as_quilt(shape), number, True, *window.places, inside > 0, placements)
        source, pixel = decal.source, self.canvas.pixel
        grown = (
            decal.scale / 100
            if source.depth
            else magnification(decal, self.canvas) / self.texels.material.zoom
        )
        adjustment = self.texels.adjustment(
            source, grown * self.texels.depth(source, pixel) * self._has_relief
        )
        values = self.texels.sample(window, placements, np.zeros((0, 0, CORRECTED), np.float32), adjustment)
        if source.transparency != "data":
            inside *= values[..., ALPHA].clip(0, 1)
            values[..., ALPHA] = 1
        return Surface(values, placements), inside

    @property
    def _has_relief(self) -> bool:
        """A poster's lettering is no relief, so a height is only guessed for a decal that asks for it."""
        source = self.decal.source
        return source.estimates_height or bool({"height", "bump"} & source.maps.keys())

    def _from_centre(self, window: Window) -> list[np.ndarray]:
        """To the middles of the window's pixels, the shorter way round."""
        steps = [places + 0.5 - at for places, at in zip(window.places, self.decal.centre, strict=True)]
        sides = zip(steps, self.canvas.shape, self.canvas.wrap, strict=True)
        return [
            ((each + side / 2) % side - side / 2 if wraps else each).astype(np.float32)
            for each, side, wraps in sides
        ]

    def _as_quilt(self, shape: Shape) -> Quilt:
        """Of one piece, which has the decal's place, turn and scale."""
        decal, piece, canvas = self.decal, np.zeros(1, PIECE), self.canvas
        matrix = np.divide(shape, 2 * half_sides(decal, canvas))[:, None] * rotation(decal.rotation)
        centre = np.where(canvas.wrap, np.mod(decal.centre, canvas.shape), decal.centre)
        piece["y"], piece["x"] = whole = np.floor(centre)
        piece["row"], piece["column"] = (np.subtract(shape, 1)) / 2 + matrix @ (whole + 0.5 - centre)
        piece["matrix"], piece["turn"] = matrix.ravel(), nearest_turns(rotation(-decal.rotation))
        grid = np.zeros((1, 1), np.int32)
        return Quilt(grid, piece, _ONE_CELL, canvas.shape, canvas.wrap, shape, (False, False), 1)


def lay(own: Surface, cover: np.ndarray, seat: float, window: Window, beneath: Surface) -> None:
    own.values[..., BASE] = seat
    own.values[..., HEIGHT] += seat
    nearness = np.minimum(2 * window.blurred(cover, SEAT), 1)
    height = beneath.values[..., HEIGHT]
    height -= nearness * np.maximum(height - seat, 0)
    beneath.cover_with(own, cover)
