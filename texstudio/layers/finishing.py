"""From a composed surface to its maps: normals from the whole height, and occlusion from its hollows."""

from dataclasses import dataclass

import numpy as np

from texstudio.compiling.kernel import inline, kernel
from texstudio.core.boxes import Box, corner, shape_of
from texstudio.layers.surface import AO, HEIGHT, LEAN_DOWN, LEAN_RIGHT, METALLIC, ROUGHNESS, Surface
from texstudio.layers.window import Canvas, Window
from texstudio.materials import lighting

_OCCLUDING, _WIDEST = 30.0, 16  # how far round a place its occluders are sought: in millimetres, and pixels


@dataclass(frozen=True, eq=False)
class Maps:
    """Of a box of the canvas."""

    colour: np.ndarray
    height: np.ndarray  # float32 millimetres
    shading: np.ndarray  # uint16, in the channels of `lighting`
    placements: np.ndarray


def reach(canvas: Canvas) -> int:
    return max(canvas.radius(_OCCLUDING, _WIDEST), 4)


def finish(surface: Surface, window: Window, inner: Box, lanes: list[int]) -> Maps:
    """The maps of the `inner` part of a window, with these lanes of its colour."""
    far, height = reach(window.canvas), np.ascontiguousarray(surface.values[..., HEIGHT])
    near = max(far // 4, 1)
    hollows = np.zeros(window.shape, np.float32)
    for radius, strength in (near, 0.8), (far, 2.0):
        slope = np.float32(strength / (radius * window.canvas.pixel))
        hollows += slope * np.maximum(window.blurred(height, radius) - height, 0)
    shape, pixel = shape_of(inner), window.canvas.pixel * window.step
    colour = np.empty((*shape, len(lanes)), np.float32)
    shading = np.empty((*shape, lighting.CHANNELS), np.uint16)
    _finish(surface.values, hollows, *corner(inner), pixel, np.array(lanes), colour, shading)
    return Maps(colour, height[inner], shading, surface.placements[inner])


@inline
def _coded(share: float) -> int:
    return int(min(max(share, 0.0), 1.0) * 65535 + 0.5)


@kernel
def _finish(
    values: np.ndarray,
    hollows: np.ndarray,
    top: int,
    left: int,
    pixel: float,
    lanes: np.ndarray,
    colour: np.ndarray,
    shading: np.ndarray,
) -> None:
    per_step, one, half = np.float32(0.5 / pixel), np.float32(1), np.float32(0.5)
    for i in range(colour.shape[0]):
        for j in range(colour.shape[1]):
            y, x = top + i, left + j
            for channel in range(len(lanes)):
                colour[i, j, channel] = values[y, x, lanes[channel]]
            down = values[y, x, LEAN_DOWN] - (values[y + 1, x, HEIGHT] - values[y - 1, x, HEIGHT]) * per_step
            right = (
                values[y, x, LEAN_RIGHT] - (values[y, x + 1, HEIGHT] - values[y, x - 1, HEIGHT]) * per_step
            )
            out = half / np.sqrt(down * down + right * right + one)
            shading[i, j, lighting.RIGHT] = _coded(half + right * out)
            shading[i, j, lighting.DOWN] = _coded(half + down * out)
            shading[i, j, lighting.OUT] = _coded(half + out)
            shading[i, j, lighting.ROUGHNESS] = _coded(values[y, x, ROUGHNESS])
            hollow = hollows[y, x]
            shading[i, j, lighting.AO] = _coded(
                min(values[y, x, AO], one / (one + hollow + half * hollow * hollow))
            )
            shading[i, j, lighting.METALLIC] = _coded(values[y, x, METALLIC])
