"""A stack of layers: which of them can show where, and how far a change to one reaches."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import product

import numpy as np

from texstudio.core.boxes import Box, bounds, grown, pieces, whole
from texstudio.core.errors import InputError
from texstudio.core.images import DEPTHS, colours_of, has_alpha
from texstudio.core.limits import MAX_SOURCES
from texstudio.core.run import Run
from texstudio.engines.patch.grow.centres import SAME_CENTRE
from texstudio.layers import among, coats, decals, finishing, kept, liquids, masks
from texstudio.layers.kept import Kept
from texstudio.layers.layer import AMONG, LIQUID, ON_TOP, AnyLayer, Decal, Layer
from texstudio.layers.sheets import Sheet
from texstudio.layers.surface import ALPHA
from texstudio.layers.texels import Texels, bare, is_same_when_bare
from texstudio.layers.window import Canvas, Window
from texstudio.materials.adjusting import colours_greys
from texstudio.materials.sizes import zoom_for

WAYS = {AMONG: among, ON_TOP: coats, LIQUID: liquids}  # each has `reach(layer, canvas)` and `lay(turn)`


class Stack:
    """Layers, bottom first, whose sources share one profile and whose masks are uint8.

    The first is the ground, and shows wherever the others leave it. Masks and sheets may be edited in place.
    """

    def __init__(
        self, layers: Sequence[AnyLayer], canvas: Canvas, sheets: Sequence[Sheet], kept: Kept | None = None
    ) -> None:
        self.layers, self.canvas, self.sheets, self.kept = tuple(layers), canvas, tuple(sheets), kept
        if not 1 <= len(layers) <= MAX_SOURCES:
            raise InputError(
                f"There are {len(layers)} layers; a stack has from 1 to {MAX_SOURCES}, with its decals."
            )
        if isinstance(layers[0], Decal):
            raise InputError(f"{layers[0].source.name} is a decal, so it needs a layer beneath it.")

    @cached_property
    def pixel_format(self) -> tuple[np.dtype, list[int]]:
        """The richest depth among its sources, and the lanes of colour that they call for."""
        sources = [each.source for each in self.layers]
        depth = max((each.colour.dtype for each in sources), key=DEPTHS.index)
        is_coloured = any(
            colours_of(each.colour).shape[2] == 3 or (each.is_toned and colours_greys(each.tone))
            for each in sources
        )
        has_gaps = any(
            has_alpha(each.colour) for each in sources if each is sources[0] or each.transparency == "data"
        )
        has_gaps |= self.kept is not None and has_alpha(self.kept.result.image)
        return depth, [*range(3 if is_coloured else 1), *[ALPHA] * has_gaps]

    def extent(self, number: int) -> list[Box]:
        """The boxes in which a layer may show, or bear on those above."""
        layer, everything = self.layers[number], whole(self.canvas.shape)
        if isinstance(layer, Decal):
            return self.touched_by(number, decals.box_of(layer, self.canvas))
        box = bounds(layer.mask) if number and layer.mask is not None else everything
        return self.touched_by(number, box) if box else []

    def reach_of(self, number: int) -> int:
        """How many pixels away a change to a layer's mask or sheet can show."""
        layer, above = self.layers[number], self.layers[number:]
        own = self._reading_reach(number) if isinstance(layer, Layer) else 0
        return own + self.margin([each for each in above if not each.hidden])

    def touched_by(self, number: int, box: Box) -> list[Box]:
        """The boxes that must be composed again after such a change within `box`."""
        boxes = self.on_canvas(box, self.reach_of(number))
        for above, layer in enumerate(self.layers[number + 1 :], number + 1):
            if isinstance(layer, Decal) and not layer.hidden:  # its seat may have moved
                own = decals.box_of(layer, self.canvas)
                boxes += self.on_canvas(own, self.reach_of(above)) * any(
                    self._meet(own, each) for each in boxes
                )
        return boxes

    def lay_sheets(self, numbers: Sequence[int], run: Run) -> None:
        waiting = [self.sheets[each] for each in numbers if isinstance(self.layers[each], Layer)]
        waiting = [each for each in waiting if not each.is_laid]
        for done, sheet in enumerate(waiting):
            sheet.lay(run.part(done / len(waiting), (done + 1) / len(waiting)))

    def footprint(self, number: int) -> np.ndarray:
        """Where on the canvas a decal lies."""
        decal, covered = self.layers[number], np.zeros(self.canvas.shape, bool)
        assert isinstance(decal, Decal)
        placed = decals.Placed(decal, self.sheets[number].texels, self.canvas)
        for there in self.on_canvas(decals.box_of(decal, self.canvas)) * (not decal.hidden):
            covered[there] = placed.surface(number, Window(self.canvas, there))[1] > 0
        return covered

    def showing(self, box: Box) -> list[int]:
        """The layers that could show in a box."""
        margin = self.margin([each for each in self.layers if not each.hidden])
        if self.kept and all(self.kept.held[there].all() for there in self.on_canvas(box, margin)):
            return []
        return [number for number in range(len(self.layers)) if self._may_show(number, box, margin)]

    def _may_show(self, number: int, box: Box, margin: int) -> bool:
        layer = self.layers[number]
        if layer.hidden or number == 0:
            return not layer.hidden
        if isinstance(layer, Decal):
            return self._meet(
                decals.box_of(layer, self.canvas), grown(box, margin, self.canvas.shape, (True, True))
            )
        if layer.mask is None or not layer.amount:
            return bool(layer.amount)
        near = self.on_canvas(box, margin + self._reading_reach(number, is_sure=False))
        return any(layer.mask[there].any() for there in near)

    def _reading_reach(self, number: int, is_sure: bool = True) -> int:
        """How far from a pixel its mask may be read: along a wandering edge, or at an object's centre."""
        layer = self.layers[number]
        assert isinstance(layer, Layer)
        reaches = [
            sheet.object_reach if sheet.is_laid else min(sheet.texels.material.shape) // 4 + SAME_CENTRE
            for each, sheet in zip(self.layers[: number + 1], self.sheets, strict=False)
            if layer.lies == AMONG
            and isinstance(each, Layer)
            and not each.hidden
            and (sheet.is_laid or not is_sure)
        ]
        return masks.roughness_of(layer, self.canvas) + max(reaches, default=0)

    def margin(self, layers: Sequence[AnyLayer]) -> int:
        """How far round a pixel these layers look, one through another."""
        canvas = self.canvas
        grown_ones = [each for each in layers if isinstance(each, Layer) and each is not self.layers[0]]
        own = sum(
            masks.rules_reach(each, canvas) + WAYS[each.lies].reach(each, canvas) for each in grown_ones
        )
        own += sum(decals.SEAT for each in layers if isinstance(each, Decal)) + kept.SEAM * bool(self.kept)
        return (
            own
            + max((masks.softening(each, canvas) for each in grown_ones), default=0)
            + finishing.reach(canvas)
        )

    def on_canvas(self, box: Box, margin: int = 0) -> list[Box]:
        """The parts of the canvas under a box and a margin round it, each once."""
        shape = self.canvas.shape
        wide = grown(box, margin, shape, self.canvas.wrap)
        rows, columns = (
            span if span.stop - span.start < side else slice(0, side)
            for span, side in zip(wide, shape, strict=True)
        )
        return [there for there, _ in pieces((rows, columns), shape)]

    def _meet(self, one: Box, other: Box) -> bool:
        return any(
            all(a.start < b.stop and b.start < a.stop for a, b in zip(first, second, strict=True))
            for first, second in product(self.on_canvas(one), self.on_canvas(other))
        )


def texels_for(layer: AnyLayer, canvas: Canvas, earlier: Texels | None = None) -> Texels:
    """The `earlier` ones, if they still serve."""
    is_grown = isinstance(layer, Layer)
    zoom = (
        decals.zoom_of(layer, canvas)
        if isinstance(layer, Decal)
        else zoom_for(layer.source, canvas.stated_pixel)
    )
    if (
        earlier
        and earlier.is_grown == is_grown
        and math.isclose(earlier.material.zoom, zoom)
        and is_same_when_bare(earlier.material, layer.source)
    ):
        return earlier
    return Texels(bare(layer.source, zoom), is_grown)
