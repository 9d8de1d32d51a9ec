"""The compositor: any box of a stack's maps, from its layers.

A pixel depends only on the masks and settings near it. So a box that is composed alone is just what it would be in
the whole picture, and the screen, the export and `compose` cannot differ.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import product

import numpy as np

from texstudio.core.boxes import Box, bounds, corner, grown, moved, pieces, shape_of, tiles, whole
from texstudio.core.errors import InputError
from texstudio.core.images import DEPTHS, as_depth, colours_of, has_alpha
from texstudio.core.limits import MAX_SOURCES
from texstudio.core.placements import FULL_WEIGHT, PLACEMENT, SLOTS, packed
from texstudio.core.run import Run
from texstudio.engines.patch.grow.centres import SAME_CENTRE
from texstudio.layers import among, coats, decals, finishing, kept, liquids, masks
from texstudio.layers.finishing import Maps
from texstudio.layers.kept import Kept
from texstudio.layers.layer import AMONG, LIQUID, ON_TOP, AnyLayer, Decal, Layer
from texstudio.layers.sheets import Sheet
from texstudio.layers.surface import ALPHA, AO, HEIGHT, LANES, ROUGHNESS, Surface
from texstudio.layers.tables import flattened
from texstudio.layers.texels import QUANTILES, Texels, bare, is_same_when_bare
from texstudio.layers.turn import Reliefs, Turn
from texstudio.layers.window import Canvas, Window
from texstudio.materials import lighting
from texstudio.materials.adjusting import colours_greys
from texstudio.materials.relief import mixing_ranks, prominence
from texstudio.materials.sizes import zoom_for

WAYS = {AMONG: among, ON_TOP: coats, LIQUID: liquids}  # each has `reach(layer, canvas)` and `lay(turn)`
_TILE = 512
_BACKDROP = 0.5  # the grey that shows while the ground is hidden
_SEAT_SAMPLES, _SEAT_QUANTILE = 32, 0.85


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
        return own + self._margin([each for each in above if not each.hidden])

    def touched_by(self, number: int, box: Box) -> list[Box]:
        """The boxes that must be composed again after such a change within `box`."""
        boxes = self._on_canvas(box, self.reach_of(number))
        for above, layer in enumerate(self.layers[number + 1 :], number + 1):
            if isinstance(layer, Decal) and not layer.hidden:  # its seat may have moved
                own = decals.box_of(layer, self.canvas)
                boxes += self._on_canvas(own, self.reach_of(above)) * any(
                    self._meet(own, each) for each in boxes
                )
        return boxes

    def lay_sheets(self, numbers: Sequence[int], run: Run) -> None:
        waiting = [self.sheets[each] for each in numbers if isinstance(self.layers[each], Layer)]
        waiting = [each for each in waiting if not each.is_laid]
        for done, sheet in enumerate(waiting):
            sheet.lay(run.part(done / len(waiting), (done + 1) / len(waiting)))

    def render(self, box: Box, run: Run, step: int = 1) -> Maps:
        """Every `step`th pixel of a box. Only with a step of 1 are they exact."""
        shape, (depth, lanes) = Window(self.canvas, box, step).shape, self.pixel_format
        made = Maps(
            np.empty((*shape, len(lanes)), depth),
            np.empty(shape, np.float32),
            np.empty((*shape, lighting.CHANNELS), np.uint16),
            np.empty((*shape, SLOTS), PLACEMENT),
        )

        def finish(tile: Box, window: Window, inner: Box, surface: Surface, _: object) -> None:
            maps = finishing.finish(surface, window, inner, lanes)
            made.colour[tile], made.height[tile], made.shading[tile] = (
                as_depth(maps.colour, depth),
                maps.height,
                maps.shading,
            )
            packed(made.placements)[tile] = packed(maps.placements)

        self._by_tiles(box, step, run, finish)
        return made

    def table(self, box: Box, run: Run | None) -> np.ndarray:
        """The flattened stack. Without a `run`, rules are left out, and so nothing needs to be laid."""
        table = np.empty((len(self.layers), *shape_of(box)), np.uint8)

        def flatten(tile: Box, window: Window, inner: Box, _: object, ruled: dict[int, np.ndarray]) -> None:
            shares: list[np.ndarray | None] = [None] * len(self.layers)
            for number, layer in enumerate(self.layers):
                if isinstance(layer, Layer) and not layer.hidden:
                    paint = np.uint8(255) if layer.mask is None else window.of(layer.mask)[inner]
                    through = ruled[number][inner] if number in ruled else np.ones(1, np.float32)
                    shares[number] = through * np.float32(layer.amount / 100 / 255) * paint
            table[:, *tile] = flattened(shares, shape_of(tile))

        if run is not None and any(
            isinstance(each, Layer) and each.rules and not each.hidden for each in self.layers
        ):
            Stack(self.layers, self.canvas, self.sheets)._by_tiles(box, 1, run, flatten)
            return table
        for tile in tiles(shape_of(box), _TILE, _TILE):
            window = Window(self.canvas, moved(tile, box[0].start, box[1].start))
            flatten(tile, window, np.s_[:, :], None, {})
        return table

    def footprint(self, number: int) -> np.ndarray:
        """Where on the canvas a decal lies."""
        decal, covered = self.layers[number], np.zeros(self.canvas.shape, bool)
        assert isinstance(decal, Decal)
        placed = decals.Placed(decal, self.sheets[number].texels, self.canvas)
        for there in self._on_canvas(decals.box_of(decal, self.canvas)) * (not decal.hidden):
            covered[there] = placed.surface(number, Window(self.canvas, there))[1] > 0
        return covered

    def showing(self, box: Box) -> list[int]:
        """The layers that could show in a box."""
        margin = self._margin([each for each in self.layers if not each.hidden])
        if self.kept and all(self.kept.held[there].all() for there in self._on_canvas(box, margin)):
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
        near = self._on_canvas(box, margin + self._reading_reach(number, is_sure=False))
        return any(layer.mask[there].any() for there in near)

    def _reading_reach(self, number: int, is_sure: bool = True) -> int:
        """How far from a pixel a layer's mask may be read: along a wandering edge, or at an object's centre."""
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

    def _margin(self, layers: Sequence[AnyLayer]) -> int:
        """How far round a pixel these layers look, one through another."""
        canvas, grown_ones = (
            self.canvas,
            [each for each in layers if isinstance(each, Layer) and each is not self.layers[0]],
        )
        own = sum(
            masks.rules_reach(each, canvas) + WAYS[each.lies].reach(each, canvas) for each in grown_ones
        )
        own += sum(decals.SEAT for each in layers if isinstance(each, Decal)) + kept.SEAM * bool(self.kept)
        return (
            own
            + max((masks.softening(each, canvas) for each in grown_ones), default=0)
            + finishing.reach(canvas)
        )

    def _on_canvas(self, box: Box, margin: int = 0) -> list[Box]:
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
            for first, second in product(self._on_canvas(one), self._on_canvas(other))
        )

    def _by_tiles(self, box: Box, step: int, run: Run, take: Callable[..., None]) -> None:
        """Compose a box a tile at a time, each in a window with a margin."""
        numbers, seats = self.showing(box), dict[int, float]()
        laying = 0.7 * any(
            isinstance(self.layers[each], Layer) and not self.sheets[each].is_laid for each in numbers
        )
        self.lay_sheets(numbers, run.part(0, laying))
        self._find_seats(numbers, seats, replace(run, progress=None))
        reliefs, shape = self._reliefs(numbers), Window(self.canvas, box, step).shape
        if self.kept is not None:
            _ = self.kept.maps  # once, and not on each thread

        def compose(tile: Box) -> None:
            rows, columns = (slice(span.start * step, span.stop * step) for span in tile)
            part = moved((rows, columns), *corner(box))
            here = numbers if len(parts) <= 2 else [each for each in self.showing(part) if each in numbers]
            margin, ruled = (
                -(-self._margin([self.layers[each] for each in here]) // step),
                dict[int, np.ndarray](),
            )
            window = Window(self.canvas, grown(part, margin * step, self.canvas.shape, (True, True)), step)
            surface = self._compose(here, window, reliefs, seats, ruled)
            if self.kept is not None:
                self.kept.lay(window, surface)
            take(tile, window, moved(tile, margin - tile[0].start, margin - tile[1].start), surface, ruled)

        # Even tiles, and two even for a dab, so that both threads have work.
        counts = np.maximum(np.ceil(np.divide(shape, _TILE)), (1 + (shape[0] > 128), 1))
        parts = tiles(shape, *np.ceil(shape / counts).astype(int).tolist())
        run.part(laying, 1).map(compose, parts, "Composing")

    def _compose(
        self,
        numbers: list[int],
        window: Window,
        reliefs: Reliefs,
        seats: dict[int, float],
        ruled: dict[int, np.ndarray],
    ) -> Surface:
        """It adds to `ruled` what each layer's rules let through."""
        surface = self._ground(numbers, window)
        for number in filter(None, numbers):
            layer, sheet = self.layers[number], self.sheets[number]
            if isinstance(layer, Decal):
                own, cover = decals.Placed(layer, sheet.texels, self.canvas).surface(number, window)
                decals.lay(own, cover, seats[number], window, surface)
            else:
                ruled[number] = masks.ruled(layer, window, surface, reliefs.deviation)
                paint = masks.painted(layer, window)
                WAYS[layer.lies].lay(
                    Turn(number, layer, sheet, window, reliefs, surface, paint, ruled[number])
                )
        return surface

    def _ground(self, numbers: list[int], window: Window) -> Surface:
        if 0 not in numbers:
            return _backdrop(window)
        surface = self.sheets[0].surface(0, self.layers[0].source, window, np.ones(window.shape, bool))
        if any(_asks_centres(self.layers[each]) for each in numbers[1:]):
            surface.centres = self.sheets[0].centres(window)
        return surface

    def _find_seats(self, numbers: list[int], seats: dict[int, float], run: Run) -> None:
        """A decal lies level with the higher parts of what is beneath it."""
        for number in numbers:
            if isinstance(decal := self.layers[number], Decal) and number not in seats:
                box, plain = (
                    decals.box_of(decal, self.canvas),
                    Stack(self.layers[:number], self.canvas, self.sheets),
                )
                beneath = plain.showing(box)
                self.lay_sheets(beneath, run)
                self._find_seats(beneath, seats, run)
                window = Window(self.canvas, box, max(shape_of(box)) // _SEAT_SAMPLES | 1)
                heights = self._compose(beneath, window, self._reliefs(beneath), seats, {}).values[
                    ..., HEIGHT
                ]
                seats[number] = float(np.quantile(heights, _SEAT_QUANTILE)) + decal.thickness

    def _reliefs(self, numbers: list[int]) -> Reliefs:
        count, pixel = len(self.layers), self.canvas.pixel
        reliefs = Reliefs(np.zeros((count, QUANTILES), np.float32), *np.zeros((5, count), np.float32))
        for number in numbers:
            layer, texels = self.layers[number], self.sheets[number].texels
            if isinstance(layer, Decal):
                continue
            reliefs.levels[number] = levels = texels.levels(layer.source, pixel)
            reliefs.deviation[number] = levels[1:-1].std()
            reliefs.lift[number] = layer.source.elevation / 50
            if layer.lies == LIQUID and number:
                reliefs.highest[number] = self._highest_beneath(number)
            elif layer.source.relief:
                reliefs.correlation[number] = mixing_ranks(texels.material).correlation
                reliefs.boldness[number] = prominence(texels.material) * (layer.source.relief / 100) ** 0.5
        return reliefs

    def _highest_beneath(self, number: int) -> float:
        """The most that the layers beneath could stand above the ground's mean, wherever they are painted."""
        highest = coated = 0.0
        for index, (layer, sheet) in enumerate(zip(self.layers[:number], self.sheets, strict=False)):
            if isinstance(layer, Layer) and not layer.hidden and (index == 0 or layer.lies != LIQUID):
                levels = sheet.texels.levels(layer.source, self.canvas.pixel)
                coated += layer.thickness * (index > 0 and layer.lies == ON_TOP)
                highest = max(highest, levels[-1] - (levels[QUANTILES // 10] if index else 0))
        return highest + coated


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


def _asks_centres(layer: AnyLayer) -> bool:
    return isinstance(layer, Layer) and layer.lies == AMONG and layer.mask is not None


def _backdrop(window: Window) -> Surface:
    """What shows while the ground is hidden."""
    texel, placed = np.zeros(LANES, np.float32), np.zeros(SLOTS, PLACEMENT)
    texel[:ALPHA], texel[[ALPHA, ROUGHNESS, AO]], placed["weight"][0] = _BACKDROP, 1, FULL_WEIGHT
    return Surface(
        np.tile(texel, (*window.shape, 1)), np.tile(packed(placed), (*window.shape, 1)).view(PLACEMENT)
    )
