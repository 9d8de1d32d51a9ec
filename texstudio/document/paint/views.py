"""The painting under a light, or one of its maps, kept up with the brush."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from texstudio.core.boxes import (
    Box,
    bounds,
    corner,
    cut,
    grown,
    moved,
    pieces,
    pixel_count,
    shape_of,
    union,
    whole,
)
from texstudio.core.images import as_depth
from texstudio.core.placements import PLACEMENT
from texstudio.core.run import Report, Run, start_run
from texstudio.document.paint.mixture import Mixture
from texstudio.files.colour import to_display
from texstudio.materials import normals
from texstudio.materials.deriving import depth_of, plane_of
from texstudio.materials.layout import Layout
from texstudio.materials.lighting import CHANNELS, SHADOW_REACH, light
from texstudio.materials.maps import is_directx
from texstudio.materials.material import DERIVED, HEIGHT, NORMAL

COLOUR, LIT = "colour", "lit"
Inset = tuple[Box, np.ndarray]  # a part of the canvas, and uint8 RGBA to stretch over it

_GREYS = "roughness", "ao", "metallic"  # in the order of a surface's channels, after the normal's three
_MARGIN = 12  # round a change, for its levelling to fade out in
_ROUGH_PIXELS = 400_000  # while the light is on the move
_LARGEST_LIT = 4096**2  # a larger canvas opens on its colour, since lighting it takes much memory


@dataclass(frozen=True)
class Light:
    """Where it stands on a dome over the picture, seen from above: at most 1 from the middle."""

    right: float = -0.62
    down: float = -0.56

    @property
    def towards(self) -> tuple[float, float, float]:
        return self.right, self.down, math.sqrt(max(1 - self.right**2 - self.down**2, 0))


@dataclass(frozen=True)
class View:
    kind: str = COLOUR  # or LIT, or a kind of map
    light: Light = Light()
    is_rough: bool = False  # fewer pixels will do, since another view is about to follow


def first_kind(mixture: Mixture) -> str:
    """Materials are shown lit, and plain pictures as they are."""
    has_maps = any(each.kinds for each in mixture.recipe.sources)
    return LIT if has_maps and math.prod(mixture.shape) <= _LARGEST_LIT else COLOUR


class Viewer:
    """Turns the changes to a painting into insets of one view of it."""

    def __init__(self, view: View) -> None:
        self.view = view
        self._shown: View | None = None
        self._maps: _Maps | None = None
        self._settled: list[Box] = []

    @property
    def is_settled(self) -> bool:
        return self._maps is None or self._maps.unsettled is None

    def settle(self, progress: Report = None) -> None:
        """Level in one go what the dabs levelled piecemeal."""
        if self._maps is not None and (box := self._maps.unsettled) is not None:
            self._maps.update(box, start_run(0, None, progress), stage="Levelling")
            self._settled += self._maps.reached_from(box)
            self._maps.unsettled = None

    def insets(self, mixture: Mixture, changed: Sequence[Box]) -> list[Inset] | None:
        """What has changed in the view since this was last asked, or None if the plain colour is shown."""
        if self.view.kind == COLOUR or mixture.mixer is None:
            self._maps = self._shown = None
            return None
        run, everything = start_run(0, None, None), whole(mixture.shape)
        boxes, self._settled = self._settled, []
        if self._maps is None or self._maps.mixture.mixer is not mixture.mixer:
            self._maps, self._shown, changed = _Maps(mixture, run), None, []
        for box in changed:
            self._maps.follow(box, run)
            boxes += self._maps.reached_from(box)
        if self.view == self._shown and not (self.view.is_rough and boxes):
            return [(box, self._maps.picture(self.view, box, run)) for box in boxes]
        self._shown = self.view
        step = math.ceil(math.sqrt(pixel_count(everything) / _ROUGH_PIXELS)) if self.view.is_rough else 1
        sparse = slice(None, None, step), slice(None, None, step)
        return [(everything, self._maps.picture(self.view, sparse, run))]


class _Maps:
    """A grown mixture's maps over its whole canvas, as the lighting takes them."""

    def __init__(self, mixture: Mixture, run: Run) -> None:
        self.mixture, materials = mixture, mixture.recipe.materials
        self.unsettled: Box | None = None
        self._surface = np.zeros((*mixture.shape, CHANNELS), np.uint8)
        self._height = np.zeros(mixture.shape, np.uint16)
        self._depth = float(np.median([depth_of(each.shape) for each in materials]))
        has_metal = any(each.map_or_derived("metallic") is not None for each in materials)
        # Apart, so that there is somewhere to cancel. Normals follow how the height was levelled.
        groups = [[HEIGHT, NORMAL], *([kind] for kind in _GREYS if kind in DERIVED or has_metal)]
        self._layouts: list[Layout] = [Layout(materials, kinds) for kinds in groups]
        self._laid = self._placed[..., 0].copy()  # each pixel's heaviest placement, as its maps have it
        self.update(whole(mixture.shape), run)

    @property
    def _placed(self) -> np.ndarray:
        return self.mixture.grow().placements.view(np.uint64)

    def follow(self, box: Box, run: Run) -> None:
        """Keep up with a dab. Most of its box is only the engine's elbow room, and is left for later."""
        if differs := bounds(self._placed[*box, 0] != self._laid[box]):
            self._laid[box] = self._placed[*box, 0]
            self.update(moved(differs, *corner(box)), run)
        self.unsettled = union(self.unsettled or box, box)

    def reached_from(self, box: Box) -> list[Box]:
        """Where the view may differ for a change, shadows included."""
        shape, tile = self.mixture.shape, self.mixture.recipe.tile
        wide = grown(box, SHADOW_REACH, shape, (tile, tile))
        return (
            [whole(shape)]
            if pixel_count(wide) >= math.prod(shape)
            else [there for there, _ in pieces(wide, shape)]
        )

    def update(self, box: Box, run: Run, stage: str = "") -> None:
        """Lay out the maps round a change."""
        shape, tile = self.mixture.shape, self.mixture.recipe.tile
        crop = grown(box, _MARGIN, shape, (tile, tile))
        is_whole = pixel_count(crop) >= math.prod(shape)
        crop = whole(shape) if is_whole else crop
        placements = cut(self._placed, crop).view(PLACEMENT)
        made: dict[str, np.ndarray] = {}
        for done, layout in enumerate(self._layouts):
            run.report(done / len(self._layouts), stage)
            made |= layout.maps(placements, tile and is_whole, run)
        surface = np.zeros((*shape_of(crop), self._surface.shape[2]), np.uint8)
        normal = as_depth(made[NORMAL][..., :3], np.uint8)
        surface[..., :3] = normal if is_directx(self.mixture.recipe.materials) else normals.flipped(normal)
        for channel, kind in enumerate(_GREYS, 3):
            if kind in made:
                surface[..., channel] = as_depth(plane_of(made[kind]), np.uint8)
        height = as_depth(plane_of(made[HEIGHT]), np.uint16)
        if (
            not is_whole
        ):  # a crop is levelled a little otherwise than the rest, and a step would cast a shadow
            height = _faded_into(cut(self._height, crop), height, box, crop)
        for there, here in pieces(crop, shape):
            self._surface[there], self._height[there] = surface[here], height[here]

    def picture(self, view: View, box: Box, run: Run) -> np.ndarray:
        if view.kind == LIT:
            colour, tile = self.mixture.display(box), self.mixture.recipe.tile
            light(colour, self._surface, self._height, box, view.light.towards, self._depth, tile, run)
            return colour
        if view.kind == NORMAL:  # as Export would write it
            normal = self._surface[box][..., :3]
            return to_display(
                normal if is_directx(self.mixture.recipe.materials) else normals.flipped(normal)
            )
        if view.kind == HEIGHT:
            return to_display(self._height[box])
        return to_display(self._surface[box][..., 3 + _GREYS.index(view.kind)])


def _faded_into(old: np.ndarray, new: np.ndarray, box: Box, crop: Box) -> np.ndarray:
    """`new` inside `box`, and going over to `old` in the margin round that."""
    rows, columns = (
        np.interp(
            np.arange(wide.start, wide.stop),
            (span.start - _MARGIN, span.start, span.stop, span.stop + _MARGIN),
            (0, 1, 1, 0),
        ).astype(np.float32)
        for span, wide in zip(box, crop, strict=True)
    )
    return np.rint(old + rows[:, None] * columns * (new.astype(np.float32) - old)).astype(np.uint16)
