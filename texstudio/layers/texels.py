"""A source with all its maps side by side, and how a layer's window is sampled from that.

Settings that act on each pixel alone, such as brightness or depth, are applied while sampling. So they can
follow a slider without the source being scaled, studied or laid again.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import scipy

from texstudio.compiling.kernel import inline, kernel
from texstudio.compiling.vectors import Code, Memory, Value, vector_code
from texstudio.core.images import as_float, colours_of, has_alpha, visible
from texstudio.core.placements import FULL_WEIGHT, TAPS, TURNS, folded
from texstudio.core.settings import values_of
from texstudio.imaging.levelling import CELL
from texstudio.layers.surface import (
    ALPHA,
    AO,
    HEIGHT,
    LANES,
    LEAN_DOWN,
    LEAN_RIGHT,
    METALLIC,
    RANK,
    ROUGHNESS,
)
from texstudio.layers.window import Window
from texstudio.materials import normals
from texstudio.materials.deriving import plane_of
from texstudio.materials.material import Material
from texstudio.materials.relief import mixing_ranks
from texstudio.materials.sizes import depth_by_normals, pixels_deep

CORRECTED = 8  # the lanes up to the roughness
QUANTILES = 65
_TONE = "brightness", "contrast", "saturation", "tint", "tint_hue", "roughness", "metallic"
_WHILE_SAMPLING = *_TONE, "elevation", "relief", "depth", "derive_maps", "follow_stroke"


def bare(source: Material, zoom: float) -> Material:
    """Without the settings that are applied while sampling."""
    usual = values_of(Material)
    return replace(source, **{name: usual[name] for name in _WHILE_SAMPLING}, dye=None, zoom=zoom)


def is_same_when_bare(one: Material, other: Material) -> bool:
    def settings(source: Material) -> list[object]:
        values = [value for name, value in values_of(source).items() if name not in _WHILE_SAMPLING]
        return [*values, source.crop, source.corners, source.directx, source.estimates_height, source.profile]

    def arrays(source: Material) -> dict[str, int]:
        return {
            kind: id(each) for kind, each in {**source.maps, "": source.colour, "omit": source.omit}.items()
        }

    return settings(one) == settings(other) and arrays(one) == arrays(other)


class Adjustment(NamedTuple):
    tone: np.ndarray  # (3, 4), as `Material.tone`
    gains: np.ndarray  # for each lane, and then
    offsets: np.ndarray


@dataclass(frozen=True, eq=False)
class Texels:
    material: Material  # bare
    is_grown: bool = True  # a decal's is not, and so needs no ranks

    @cached_property
    def values(self) -> np.ndarray:
        """(rows, columns, LANES). Heights run from 0 to 1 as yet."""
        material, pixels = self.material, np.atleast_3d(self.material.pixels)
        values = np.zeros((*material.shape, LANES), np.float32)
        values[..., :3], values[..., ALPHA] = as_float(colours_of(pixels)), 1
        if has_alpha(pixels):
            values[..., ALPHA] = as_float(pixels[..., -1])
        values[..., AO] = 1  # what it would derive from its height, the whole stack does
        has_ao = "ao" in material.maps or "arm" in material.maps
        for lane, kind in (
            (HEIGHT, "height"),
            (ROUGHNESS, "roughness"),
            (METALLIC, "metallic"),
            *[(AO, "ao")] * has_ao,
        ):
            if (own := material.map_or_derived(kind)) is not None:
                values[..., lane] = as_float(plane_of(own))
        if (normal := material.map("normal")) is not None:
            explained = np.float32(depth_by_normals(material)) * normals.slopes(values[..., HEIGHT])
            values[..., LEAN_DOWN : LEAN_RIGHT + 1] = normals.leans(normal, material.directx) + explained
        if self.is_grown:
            values[..., RANK] = mixing_ranks(material).scores
        if material.transparency != "data" and (seen := visible(pixels)) is not None and seen.any():
            nearest = scipy.ndimage.distance_transform_edt(~seen, None, False, True)
            values = values[tuple(nearest)]  # what lies hidden must not bleed into what shows
            values[..., ALPHA] *= seen
        return values

    @cached_property
    def _heights(self) -> tuple[float, np.ndarray]:
        """Their mean, and their quantiles about that."""
        step = max(1, min(self.material.shape) // 150) | 1
        sample = self.values[::step, ::step, HEIGHT]
        return (mean := float(sample.mean(dtype=float))), np.quantile(
            sample, np.linspace(0, 1, QUANTILES)
        ) - mean

    def depth(self, source: Material, pixel: float) -> float:
        """The millimetres that its height's range spans, as `source` adjusts it."""
        own = source.depth * source.scale / 100 if source.depth else pixel * pixels_deep(self.material)
        return own * source.relief / 100

    def levels(self, source: Material, pixel: float) -> np.ndarray:
        """The quantiles of its heights, in millimetres about their mean."""
        return (self._heights[1] * self.depth(source, pixel)).astype(np.float32)

    def adjustment(self, source: Material, depth: float) -> Adjustment:
        gains, offsets = np.ones(LANES, np.float32), np.zeros(LANES, np.float32)
        gains[HEIGHT], offsets[HEIGHT] = depth, -depth * self._heights[0]
        gains[LEAN_DOWN] = gains[LEAN_RIGHT] = source.relief / 100
        gains[METALLIC], offsets[METALLIC] = 1 - source.metallic / 100, source.metallic / 100
        offsets[ROUGHNESS] = source.roughness / 100
        return Adjustment(source.tone if source.is_toned else np.zeros((0, 4), np.float32), gains, offsets)

    def sample(
        self, window: Window, placements: np.ndarray, correction: np.ndarray, adjustment: Adjustment
    ) -> np.ndarray:
        """Zeros where nothing is placed. `correction` has CORRECTED lanes for each cell, or is empty."""
        values = np.zeros((*window.shape, LANES), np.float32)
        _sample(self.values, placements, correction, *window.places, window.canvas.wrap, *adjustment, values)
        return values


@vector_code()
def _copy(_: Code, texels: Memory, at: Value, into: Memory, to: Value) -> None:
    into.store(to, texels.load(at, LANES))


@vector_code()
def _add(_: Code, texels: Memory, share: Value, into: Memory, to: Value) -> None:
    into.store(to, into.load(to, LANES) + texels.load(0, LANES) * share)


@vector_code()
def _cubic(
    _: Code,
    texels: Memory,
    rows: tuple[Value, ...],
    columns: tuple[Value, ...],
    down: tuple[Value, ...],
    right: tuple[Value, ...],
    into: Memory,
) -> None:
    """Held between the four nearest texels, so that edges do not ring."""
    taps = [[texels.load((row + column) * LANES, LANES) for column in columns] for row in rows]
    lines = [a * right[0] + b * right[1] + c * right[2] + d * right[3] for a, b, c, d in taps]
    value = lines[0] * down[0] + lines[1] * down[1] + lines[2] * down[2] + lines[3] * down[3]
    a, b, c, d = taps[1][1], taps[1][2], taps[2][1], taps[2][2]
    low, high = a.at_most(b).at_most(c.at_most(d)), a.at_least(b).at_least(c.at_least(d))
    into.store(0, value.at_least(low).at_most(high))


@vector_code()
def _correct(
    _: Code, cells: Memory, corners: tuple[Value, ...], lower: Value, second: Value, into: Memory, to: Value
) -> None:
    a, b, c, d = (cells.load(corner * CORRECTED, CORRECTED) for corner in corners)
    above, below = a + (b - a) * second, c + (d - c) * second
    into.store(to, into.load(to, CORRECTED) + above + (below - above) * lower)


@vector_code()
def _adjust(_: Code, gains: Memory, offsets: Memory, into: Memory, to: Value) -> None:
    into.store(to, into.load(to, LANES) * gains.load(0, LANES) + offsets.load(0, LANES))


@inline
def _taps(place: int, fraction: int, side: int, stride: int) -> tuple[Any, Any]:
    """The four texels round a place along one axis, and their weights."""
    first = 0 if fraction >= 8 else 1
    at, last, weights = place + first - 2, side - 1, TAPS[fraction]
    places = (
        max(at, 0) * stride,
        max(at + 1, 0) * stride,
        min(at + 2, last) * stride,
        min(at + 3, last) * stride,
    )
    return places, (weights[first], weights[first + 1], weights[first + 2], weights[first + 3])


@inline
def _read(texels: np.ndarray, placed: Any, into: np.ndarray) -> None:
    """What one placement shows, with its leans turned as it is."""
    rows, columns = texels.shape[0], texels.shape[1]
    if placed.fraction:
        ys, down = _taps(placed.row, placed.fraction >> 4, rows, columns)
        xs, right = _taps(placed.column, placed.fraction & 15, columns, 1)
        _cubic(texels, ys, xs, down, right, into)
    else:
        _copy(texels, (np.int64(placed.row) * columns + np.int64(placed.column)) * LANES, into, 0)
    if placed.turn:
        lean_down, lean_right, turn = into[LEAN_DOWN], into[LEAN_RIGHT], placed.turn
        into[LEAN_DOWN] = TURNS[turn, 0, 0] * lean_down + TURNS[turn, 0, 1] * lean_right
        into[LEAN_RIGHT] = TURNS[turn, 1, 0] * lean_down + TURNS[turn, 1, 1] * lean_right


@inline
def _cells_round(pixel: int, cells: int, wraps: bool) -> tuple[int, int, np.float32]:
    second, share = (pixel + CELL // 2) // CELL, np.float32(((pixel + CELL // 2) % CELL + 0.5) / CELL)
    return folded(second - 1, cells, wraps), folded(second, cells, wraps), share


@kernel
def _sample(
    texels: np.ndarray,
    placements: np.ndarray,
    correction: np.ndarray,
    ys: np.ndarray,
    xs: np.ndarray,
    wrap: tuple[bool, bool],
    tone: np.ndarray,
    gains: np.ndarray,
    offsets: np.ndarray,
    values: np.ndarray,
) -> None:
    one, tall, wide = np.empty(LANES, np.float32), max(correction.shape[0], 1), max(correction.shape[1], 1)
    for i in range(len(ys)):
        above, below, lower = _cells_round(ys[i], tall, wrap[0])
        above, below = above * wide, below * wide
        for j in range(len(xs)):
            if not placements[i, j, 0].weight:
                continue
            to = (i * len(xs) + j) * LANES
            for slot in range(2):
                if placements[i, j, slot].weight:
                    _read(texels, placements[i, j, slot], one)
                    _add(one, np.float32(placements[i, j, slot].weight / FULL_WEIGHT), values, to)
            if correction.size:
                left, right, second = _cells_round(xs[j], wide, wrap[1])
                _correct(
                    correction,
                    (above + left, above + right, below + left, below + right),
                    lower,
                    second,
                    values,
                    to,
                )
            _adjust(gains, offsets, values, to)
            red, green, blue = values[i, j, 0], values[i, j, 1], values[i, j, 2]
            for lane in range(len(tone)):
                values[i, j, lane] = (
                    tone[lane, 0] * red + tone[lane, 1] * green + tone[lane, 2] * blue + tone[lane, 3]
                )
