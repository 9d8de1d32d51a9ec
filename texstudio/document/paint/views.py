"""The painting as the screen shows it: its colour, under a light, or one of its maps.

It all comes from the stack's own compositor, so it is what Export writes.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from texstudio.core.boxes import Box, merged, pixel_count, whole
from texstudio.core.images import as_depth
from texstudio.core.placements import PLACEMENT, packed
from texstudio.core.run import Report, Run, start_run
from texstudio.document.paint.mixture import Mixture
from texstudio.files.colour import to_display
from texstudio.files.tables import table_picture
from texstudio.layers.composed import GREYS, range_of, within
from texstudio.layers.compositor import render, table_of
from texstudio.layers.finishing import Maps
from texstudio.layers.layer import Layer
from texstudio.materials import normals
from texstudio.materials.lighting import SHADOW_REACH, light
from texstudio.materials.maps import is_directx
from texstudio.materials.material import HEIGHT, NORMAL

COLOUR, LIT = "colour", "lit"

_ROUGH_PIXELS = 270_000  # as many as are composed while a slider or the light is on the move
_ROUGH_LAYERS = 2.7  # with more layers, there are fewer of those pixels
_PATIENT_PIXELS = 2_500_000  # a larger change is shown roughly first, even after a click
_BRUSH_RIM, _BRUSH_MARGIN = 20, 12  # pixels round a dab that are composed at once, and looked at for that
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
    table: float = 0.0  # how opaque the table is over it


@dataclass(frozen=True)
class Region:
    """Copies of a part of the canvas, for the thread that draws."""

    box: Box
    result: np.ndarray  # its colour, as uint8 RGBA
    shown: np.ndarray  # likewise, in the view
    origin: np.ndarray | None  # each pixel's heaviest placement; None on a draft


def first_kind(mixture: Mixture) -> str:
    """Materials are shown lit, and plain pictures as they are."""
    has_maps = any(each.kinds for each in mixture.materials)
    return LIT if has_maps and math.prod(mixture.shape) <= _LARGEST_LIT else COLOUR


@dataclass(frozen=True, eq=False)
class _Planes:
    """What was composed, at the depth that a screen needs."""

    colour: np.ndarray
    origin: np.ndarray  # packed
    shading: np.ndarray
    height: np.ndarray  # in pixels, as shadows need it

    @classmethod
    def of(cls, maps: Maps, mixture: Mixture) -> "_Planes":
        colour, shading = to_display(maps.colour, mixture.recipe.profile), as_depth(maps.shading, np.uint8)
        return cls(
            colour,
            packed(maps.placements)[..., 0].copy(),
            shading,
            maps.height / np.float32(mixture.stack.canvas.pixel),
        )

    def put(self, box: Box, part: "_Planes") -> None:
        self.colour[box], self.origin[box] = part.colour, part.origin
        self.shading[box], self.height[box] = part.shading, part.height


class Viewer:
    """Turns the changes to a painting into regions of one view of it."""

    def __init__(self, view: View, may_be_rough: bool = False) -> None:
        self.view = view
        self.is_hurried = False  # something is being dragged, so another change is about to follow
        self.is_brushing = False  # a stroke is under way, so what is under the brush comes first
        self._may_be_rough = may_be_rough
        self._followed: Mixture | None = None
        self._planes: _Planes | None = None
        self._shown: tuple[View, object] | None = None  # and the range of its heights
        self._stale: list[Box] = []  # yet to be composed
        self._put_off: list[Box] = []  # likewise, but near enough right to wait until the hand rests
        self._unshown: list[Box] = []

    @property
    def is_settled(self) -> bool:
        """Whether nothing is left to do when the hand rests."""
        return self.is_hurried or not (self._stale or self._put_off)

    def settle(self, progress: Report = None) -> None:
        """Compose all that has only been shown roughly."""
        if self._followed is not None:
            for boxes in self._stale, self._put_off:
                self._compose(self._followed, boxes, start_run(0, None, progress))

    def follow(
        self, mixture: Mixture, changed: Sequence[Box], brushed: list[Box], is_draft: bool
    ) -> list[Region] | np.ndarray:
        """What has changed since last time, or a rough picture of it all if that is too much to wait for."""
        self._followed = None if is_draft else mixture
        if is_draft:
            is_new, self._planes, self._shown = self._shown != (self.view, None), None, (self.view, None)
            return [
                _drafted(mixture, box, self.view)
                for box in ([whole(mixture.shape)] if is_new else merged(list(changed)))
            ]
        run, everything = start_run(0, None, None), whole(mixture.shape)
        if self._planes is None or self._planes.height.shape != mixture.shape:
            self._planes = self._shown = None
            self._stale, self._put_off, self._unshown = [everything], [], []
        if self.is_brushing and not self._stale:
            self._put_off = merged([*self._put_off, *changed])
            rims = [there for box in merged(brushed) for there in mixture.stack.on_canvas(box, _BRUSH_RIM)]
            self._compose(mixture, rims, run, _BRUSH_MARGIN)
        else:
            self._stale = merged([*self._stale, *changed])
        if self._may_be_rough and self._planes and (rough := self._rough(mixture, run)) is not None:
            return rough
        self._compose(mixture, self._stale, run)
        planes = self._planes
        assert planes is not None
        span = self.view.kind == HEIGHT and range_of(planes.height * np.float32(mixture.stack.canvas.pixel))
        wanted = self.view, span
        boxes = merged(self._unshown) if wanted == self._shown else [everything]
        self._shown, self._unshown = wanted, []
        return [self._region(mixture, planes, box, span, run) for box in boxes]

    def _compose(self, mixture: Mixture, boxes: list[Box], run: Run, margin: int | None = None) -> None:
        """Each box is taken off the list once it is done."""
        shape, stack = mixture.shape, mixture.stack
        while boxes:
            part = _Planes.of(render(stack, box := boxes[-1], run, margin=margin), mixture)
            if self._planes is None or box == whole(shape):
                self._planes = part
            else:
                self._planes.put(box, part)
            boxes.pop()
            self._unshown += stack.on_canvas(box, SHADOW_REACH * (self.view.kind == LIT))

    def _rough(self, mixture: Mixture, run: Run) -> np.ndarray | None:
        assert self._planes is not None
        pixels, everything = math.prod(mixture.shape), whole(mixture.shape)
        most = _ROUGH_PIXELS * min(_ROUGH_LAYERS / len(mixture.layers), 1)
        if sum(map(pixel_count, self._stale)) > (most if self.is_hurried else _PATIENT_PIXELS):
            step = math.ceil(math.sqrt(pixels / most))
            planes = _Planes.of(render(mixture.stack, everything, run, step), mixture)
            return _picture(mixture, planes, whole(planes.height.shape), self.view, None, run, step)
        if self.is_hurried and not self._stale and self._shown and self._shown[0] != self.view:  # the light
            step = math.ceil(math.sqrt(pixels / _ROUGH_PIXELS))
            return _picture(mixture, self._planes, np.s_[::step, ::step], self.view, None, run)
        return None

    def _region(self, mixture: Mixture, planes: _Planes, box: Box, span: object, run: Run) -> Region:
        shown = _picture(mixture, planes, box, self.view, span, run)
        if self.view.table:
            _overlay(shown, table_of(mixture.stack, box, run), self.view.table)
        return Region(box, planes.colour[box].copy(), shown, planes.origin[box].copy().view(PLACEMENT))


def _picture(
    mixture: Mixture, planes: _Planes, box: Box, view: View, span: object, run: Run, spacing: int = 1
) -> np.ndarray:
    if view.kind == HEIGHT:
        millimetres = planes.height[box] * np.float32(mixture.stack.canvas.pixel)
        return to_display(within(millimetres, span if isinstance(span, tuple) else range_of(millimetres)))
    if view.kind == NORMAL:
        normal = planes.shading[box][..., :3]
        return to_display(normal if is_directx(mixture.materials) else normals.flipped(normal))
    if view.kind in GREYS:
        return to_display(planes.shading[box][..., GREYS[view.kind]])
    colour = planes.colour[box].copy()
    if view.kind == LIT:
        light(
            colour,
            planes.shading,
            planes.height,
            box,
            view.light.towards,
            mixture.stack.canvas.wrap,
            run,
            spacing,
        )
    return colour


def _overlay(shown: np.ndarray, table: np.ndarray, opacity: float) -> None:
    colours = to_display(table_picture(table))
    shown[:] = (
        colours if opacity == 1 else shown * np.float32(1 - opacity) + colours * np.float32(opacity) + 0.5
    )


def _drafted(mixture: Mixture, box: Box, view: View) -> Region:
    """Each source repeated like wallpaper, and cut out along the table. It needs no engine."""
    table = table_of(mixture.stack, box, None)
    heaviest, draft = table.argmax(axis=0), np.empty((*table.shape[1:], 4), np.uint8)
    for number, (layer, source) in enumerate(zip(mixture.layers, mixture.materials, strict=True)):
        if isinstance(layer, Layer) and (shows := heaviest == number).any():
            rows, columns = (np.arange(span.start, span.stop) for span in box)
            repeated = source.pixels.take(rows, axis=0, mode="wrap").take(columns, axis=1, mode="wrap")
            np.copyto(draft, to_display(repeated, source.profile), where=shows[..., None])
    shown = draft.copy()
    if view.table:
        _overlay(shown, table, view.table)
    return Region(box, draft, shown, None)
