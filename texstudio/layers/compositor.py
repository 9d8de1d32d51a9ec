"""The compositor: any box of a stack's maps, from its layers.

A pixel depends only on the masks and settings near it. So a box that is composed alone is just what it would
be in the whole picture, and the screen, the export and `compose` cannot differ.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from texstudio.core.boxes import Box, corner, grown, moved, shape_of, tiles
from texstudio.core.images import as_depth
from texstudio.core.placements import FULL_WEIGHT, PLACEMENT, SLOTS, packed
from texstudio.core.run import Run
from texstudio.layers import decals, finishing, masks
from texstudio.layers.finishing import Maps
from texstudio.layers.layer import AMONG, LIQUID, ON_TOP, AnyLayer, Decal, Layer
from texstudio.layers.stack import WAYS, Stack
from texstudio.layers.surface import ALPHA, AO, HEIGHT, LANES, ROUGHNESS, Surface
from texstudio.layers.tables import flattened
from texstudio.layers.texels import QUANTILES
from texstudio.layers.turn import Reliefs, Turn
from texstudio.layers.window import Window
from texstudio.materials import lighting
from texstudio.materials.relief import mixing_ranks, prominence

_TILE = 512
_BACKDROP = 0.5  # the grey that shows while the ground is hidden
_SEAT_SAMPLES, _SEAT_QUANTILE = 32, 0.85


def render(stack: Stack, box: Box, run: Run, step: int = 1, margin: int | None = None) -> Maps:
    """Every `step`th pixel of a box. They are exact without a step, or a narrower `margin` round it."""
    shape, (depth, lanes) = Window(stack.canvas, box, step).shape, stack.pixel_format
    made = Maps(
        np.empty((*shape, len(lanes)), depth),
        np.empty(shape, np.float32),
        np.empty((*shape, lighting.CHANNELS), np.uint16),
        np.empty((*shape, SLOTS), PLACEMENT),
    )

    def finish(tile: Box, window: Window, inner: Box, surface: Surface, _: object) -> None:
        maps = finishing.finish(surface, window, inner, lanes)
        made.colour[tile] = as_depth(maps.colour, depth)
        made.height[tile] = maps.height
        made.shading[tile] = maps.shading
        packed(made.placements)[tile] = packed(maps.placements)

    _by_tiles(stack, box, step, run, finish, margin)
    return made


def table_of(stack: Stack, box: Box, run: Run | None) -> np.ndarray:
    """The flattened stack. Without a `run`, rules are left out, and so nothing needs to be laid."""
    table = np.empty((len(stack.layers), *shape_of(box)), np.uint8)

    def flatten(tile: Box, window: Window, inner: Box, _: object, ruled: dict[int, np.ndarray]) -> None:
        shares: list[np.ndarray | None] = [None] * len(stack.layers)
        for number, layer in enumerate(stack.layers):
            if isinstance(layer, Layer) and not layer.hidden:
                paint = np.uint8(255) if layer.mask is None else window.of(layer.mask)[inner]
                through = ruled[number][inner] if number in ruled else np.ones(1, np.float32)
                shares[number] = through * np.float32(layer.amount / 100 / 255) * paint
        table[:, *tile] = flattened(shares, shape_of(tile))

    if run is not None and any(
        isinstance(each, Layer) and each.rules and not each.hidden for each in stack.layers
    ):
        _by_tiles(Stack(stack.layers, stack.canvas, stack.sheets), box, 1, run, flatten)
        return table
    for tile in tiles(shape_of(box), _TILE, _TILE):
        window = Window(stack.canvas, moved(tile, box[0].start, box[1].start))
        flatten(tile, window, np.s_[:, :], None, {})
    return table


def _by_tiles(
    stack: Stack, box: Box, step: int, run: Run, take: Callable[..., None], widest: int | None = None
) -> None:
    """Compose a box a tile at a time, each in a window with a margin."""
    numbers, seats = stack.showing(box), dict[int, float]()
    laying = 0.7 * any(
        isinstance(stack.layers[each], Layer) and not stack.sheets[each].is_laid for each in numbers
    )
    stack.lay_sheets(numbers, run.part(0, laying))
    _find_seats(stack, numbers, seats, replace(run, progress=None))
    reliefs, shape = _reliefs(stack, numbers), Window(stack.canvas, box, step).shape
    if stack.kept is not None:
        _ = stack.kept.maps  # once, and not on each thread

    def compose(tile: Box) -> None:
        rows, columns = (slice(span.start * step, span.stop * step) for span in tile)
        part = moved((rows, columns), *corner(box))
        here = numbers if len(parts) <= 2 else [each for each in stack.showing(part) if each in numbers]
        margin = -(-(widest or stack.margin([stack.layers[each] for each in here])) // step)
        ruled = dict[int, np.ndarray]()
        window = Window(stack.canvas, grown(part, margin * step, stack.canvas.shape, (True, True)), step)
        surface = _compose(stack, here, window, reliefs, seats, ruled)
        if stack.kept is not None:
            stack.kept.lay(window, surface)
        take(tile, window, moved(tile, margin - tile[0].start, margin - tile[1].start), surface, ruled)

    # Even tiles, and two even for a dab, so that both threads have work.
    counts = np.maximum(np.ceil(np.divide(shape, _TILE)), (1 + (shape[0] > 128), 1))
    parts = tiles(shape, *np.ceil(shape / counts).astype(int).tolist())
    run.part(laying, 1).map(compose, parts, "Composing")


def _compose(
    stack: Stack,
    numbers: list[int],
    window: Window,
    reliefs: Reliefs,
    seats: dict[int, float],
    ruled: dict[int, np.ndarray],
) -> Surface:
    """It adds to `ruled` what each layer's rules let through."""
    surface = _ground(stack, numbers, window)
    for number in filter(None, numbers):
        layer, sheet = stack.layers[number], stack.sheets[number]
        if isinstance(layer, Decal):
            own, cover = decals.Placed(layer, sheet.texels, stack.canvas).surface(number, window)
            decals.lay(own, cover, seats[number], window, surface)
        else:
            ruled[number] = masks.ruled(layer, window, surface, reliefs.deviation)
            paint = masks.painted(layer, window)
            WAYS[layer.lies].lay(Turn(number, layer, sheet, window, reliefs, surface, paint, ruled[number]))
    return surface


def _ground(stack: Stack, numbers: list[int], window: Window) -> Surface:
    if 0 not in numbers:
        return _backdrop(window)
    surface = stack.sheets[0].surface(0, stack.layers[0].source, window, np.ones(window.shape, bool))
    if any(_asks_centres(stack.layers[each]) for each in numbers[1:]):
        surface.centres = stack.sheets[0].centres(window)
    return surface


def _find_seats(stack: Stack, numbers: list[int], seats: dict[int, float], run: Run) -> None:
    """A decal lies level with the higher parts of what is beneath it."""
    for number in numbers:
        if isinstance(decal := stack.layers[number], Decal) and number not in seats:
            box = decals.box_of(decal, stack.canvas)
            plain = Stack(stack.layers[:number], stack.canvas, stack.sheets)
            beneath = plain.showing(box)
            stack.lay_sheets(beneath, run)
            _find_seats(stack, beneath, seats, run)
            window = Window(stack.canvas, box, max(shape_of(box)) // _SEAT_SAMPLES | 1)
            surface = _compose(stack, beneath, window, _reliefs(stack, beneath), seats, {})
            seats[number] = float(np.quantile(surface.values[..., HEIGHT], _SEAT_QUANTILE)) + decal.thickness


def _reliefs(stack: Stack, numbers: list[int]) -> Reliefs:
    count, pixel = len(stack.layers), stack.canvas.pixel
    reliefs = Reliefs(np.zeros((count, QUANTILES), np.float32), *np.zeros((5, count), np.float32))
    for number in numbers:
        layer, texels = stack.layers[number], stack.sheets[number].texels
        if isinstance(layer, Decal):
            continue
        reliefs.levels[number] = levels = texels.levels(layer.source, pixel)
        reliefs.deviation[number] = levels[1:-1].std()
        reliefs.lift[number] = layer.source.elevation / 50
        if layer.lies == LIQUID and number:
            reliefs.highest[number] = _highest_beneath(stack, number)
        elif layer.source.relief:
            reliefs.correlation[number] = mixing_ranks(texels.material).correlation
            reliefs.boldness[number] = prominence(texels.material) * (layer.source.relief / 100) ** 0.5
    return reliefs


def _highest_beneath(stack: Stack, number: int) -> float:
    """The most that the layers beneath could stand above the ground's mean, wherever they are painted."""
    highest = coated = 0.0
    for index, (layer, sheet) in enumerate(zip(stack.layers[:number], stack.sheets, strict=False)):
        if isinstance(layer, Layer) and not layer.hidden and (index == 0 or layer.lies != LIQUID):
            levels = sheet.texels.levels(layer.source, stack.canvas.pixel)
            coated += layer.thickness * (index > 0 and layer.lies == ON_TOP)
            highest = max(highest, levels[-1] - (levels[QUANTILES // 10] if index else 0))
    return highest + coated


def _asks_centres(layer: AnyLayer) -> bool:
    return isinstance(layer, Layer) and layer.lies == AMONG and layer.mask is not None


def _backdrop(window: Window) -> Surface:
    """What shows while the ground is hidden."""
    texel, placed = np.zeros(LANES, np.float32), np.zeros(SLOTS, PLACEMENT)
    texel[:ALPHA], texel[[ALPHA, ROUGHNESS, AO]], placed["weight"][0] = _BACKDROP, 1, FULL_WEIGHT
    return Surface(
        np.tile(texel, (*window.shape, 1)), np.tile(packed(placed), (*window.shape, 1)).view(PLACEMENT)
    )
