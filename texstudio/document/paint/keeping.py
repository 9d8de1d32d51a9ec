"""What a change to the stack or the settings leaves of a picture, so that only the rest is grown again."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from texstudio.core.boxes import Box, Shape, whole
from texstudio.core.images import widen
from texstudio.core.run import start_run
from texstudio.document.paint.mixture import Mixture, canvas_for, in_one_profile
from texstudio.document.recipe import Recipe, differences
from texstudio.engines.methods import engine_of
from texstudio.jobs.sources import recoloured
from texstudio.layers.compositor import table_of
from texstudio.layers.kept import Kept
from texstudio.layers.layer import AnyLayer, Decal, Layer
from texstudio.layers.sheets import DATA, Sheet
from texstudio.layers.stack import Stack, texels_for
from texstudio.layers.surface import HEIGHT
from texstudio.layers.texels import is_same_when_bare
from texstudio.layers.window import Canvas
from texstudio.materials.material import Material

Forebears = Sequence[int | None]  # for each layer, its number in the old stack, or None if it is new

# A source's settings that leave its pieces where they lie, and change its colours, maps or share.
_COLOURING = {"even_lighting", "brightness", "contrast", "saturation", "tint", "tint_hue", "dye"}
_MAPS = {"relief", "depth", "roughness", "metallic", "derive_maps", "follow_stroke"}
_MIXING = {"elevation", "invert_height"}
_IN_THE_TABLE = {"amount"}  # of a layer's own settings


def changed(
    old: Mixture,
    layers: Sequence[AnyLayer],
    forebears: Forebears | None = None,
    *,
    recipe: Recipe | None = None,
    shape: Shape | None = None,
    width: float | None = None,
) -> Mixture:
    """With these layers, and whatever else is given. Without `forebears`, each layer is where it was."""
    forebears = range(len(layers)) if forebears is None else forebears
    recipe, sources = recipe or old.recipe, tuple(each.source for each in layers)
    recipe = recipe if recipe.sources == sources else replace(recipe, sources=sources)
    canvas, shown = canvas_for(recipe, shape or old.shape, width or old.width), in_one_profile(layers)
    is_same_canvas = (canvas.shape, canvas.seed) == (old.shape, old.recipe.seed) and recipe.tile in (
        False,
        old.recipe.tile,
    )
    sheets = [
        _sheet(layer, canvas, old, forebear, is_same_canvas, is_copy=forebear in forebears[:number])
        for number, (layer, forebear) in enumerate(zip(shown, forebears, strict=True))
    ]
    new = Mixture.of(recipe, layers, Stack(shown, canvas, sheets), old.rerolls if is_same_canvas else ())
    stays = is_same_canvas and (
        not engine_of(recipe.method).is_live or (canvas == old.stack.canvas and old.is_live)
    )
    return new.keeping(_kept(old, new, forebears)) if old.stack.kept and stays else new


def cropped(old: Mixture, new: Mixture, box: Box) -> Mixture:
    """`new` has the old layers cut to this box. Give it the old pieces too."""
    sheets = [
        Sheet(sheet.texels, sheet.canvas, sheet.seed, sheet.directions, earlier.laid.cropped(box))
        if earlier.laid
        else sheet
        for sheet, earlier in zip(new.stack.sheets, old.stack.sheets, strict=True)
    ]
    kept = old.stack.kept
    if kept is not None:
        result = replace(
            kept.result, image=kept.result.image[box], placements=kept.result.placements[box].copy()
        )
        kept = replace(kept, result=result, held=kept.held[box].copy(), table=None)
    return Mixture.of(new.recipe, new.layers, Stack(new.stack.layers, new.stack.canvas, sheets, kept), ())


def with_directions(old: Mixture, directions: Sequence[np.ndarray | None]) -> Mixture:
    """Each sheet whose direction is another is laid afresh."""
    stack = old.stack
    sheets = [
        sheet if degrees is sheet.directions else Sheet(sheet.texels, sheet.canvas, sheet.seed, degrees)
        for sheet, degrees in zip(stack.sheets, directions, strict=True)
    ]
    if (kept := stack.kept) is not None:
        turned = [
            kept.showing(number) for number, each in enumerate(sheets) if each is not stack.sheets[number]
        ]
        kept = _released(kept, np.any(turned, 0), kept.numbers)
    return Mixture.of(old.recipe, old.layers, Stack(stack.layers, stack.canvas, sheets, kept), old.rerolls)


def _sheet(
    layer: AnyLayer, canvas: Canvas, old: Mixture, forebear: int | None, is_same_canvas: bool, is_copy: bool
) -> Sheet:
    seed = layer.seed or 0
    if forebear is None:
        return Sheet(texels_for(layer, canvas), canvas, seed)
    earlier = old.stack.sheets[forebear]
    texels = texels_for(layer, canvas, earlier.texels)
    lays_alike = earlier.canvas.lays_like(canvas) and earlier.seed == seed
    if texels is earlier.texels and lays_alike and not is_copy:
        return earlier
    directions = (
        earlier.directions.copy() if earlier.directions is not None and canvas.shape == old.shape else None
    )
    before, after = earlier.texels.material, texels.material
    own = differences(before, after)
    if (
        not (isinstance(layer, Layer) and is_same_canvas)
        or before.shape != after.shape
        or own - _COLOURING - _MIXING
    ):
        return Sheet(texels, canvas, seed, directions)
    if lays_alike and earlier.laid:
        stale = [np.s_[:HEIGHT]] * bool(own & _COLOURING) + [DATA] * (texels is not earlier.texels)
        return Sheet(texels, canvas, seed, directions, earlier.laid.unlevelled(*stale))
    mask = np.ones(old.shape, bool) if earlier.canvas.tile != canvas.tile else old.rerolled
    return Sheet(
        texels,
        canvas,
        seed,
        directions,
        earlier.pieces_within(mask) if earlier.is_laid and mask.any() else None,
    )


def _kept(old: Mixture, new: Mixture, forebears: Forebears) -> Kept | None:
    """The old picture, wherever the table is as it was and no layer that shows has changed."""
    kept, run, everything = old.stack.kept, start_run(0, None, None), whole(old.shape)
    assert kept is not None
    before, after = table_of(old.stack, everything, run), table_of(new.stack, everything, run)
    released, recolour = np.zeros(old.shape, bool), np.zeros(old.shape, bool)
    for number in set(range(len(old.layers))) - set(forebears):
        released |= kept.showing(number)
    for number, (layer, forebear) in enumerate(zip(new.layers, forebears, strict=True)):
        released |= after[number] != (0 if forebear is None else before[forebear])
        if isinstance(layer, Decal):
            released |= new.stack.footprint(number)
        if forebear is None:
            continue
        earlier = old.layers[forebear]
        own = differences(earlier.source, layer.source)
        is_resized = old.materials[forebear].shape != new.materials[number].shape
        if (
            is_resized
            or own - _COLOURING - _MAPS
            or type(earlier) is not type(layer)
            or differences(earlier, layer) - _IN_THE_TABLE
        ):
            released |= kept.showing(forebear) | (after[number] > 0)
        elif own & _COLOURING:
            recolour |= kept.showing(forebear)
    numbers = tuple(
        forebears.index(each) if each is not None and each in forebears else None for each in kept.numbers
    )
    kept = replace(kept, is_finished=kept.is_finished and new.recipe.method == old.recipe.method)
    return _released(_with_sources(kept, numbers, new, recolour), released, numbers)


def _with_sources(kept: Kept, numbers: Sequence[int | None], new: Mixture, recolour: np.ndarray) -> Kept:
    """Its maps follow the layers' sources as they are now, and so do its colours within `recolour`."""
    result, sources = kept.result, new.materials
    materials = tuple(
        earlier if number is None or _stands_for(earlier, sources[number]) else sources[number]
        for number, earlier in zip(numbers, result.materials, strict=True)
    )
    if materials != result.materials:  # or its maps would be laid out again for nothing
        result = replace(result, materials=materials)
    if recolour.any():
        old_image, new_image = widen([result.image, recoloured(result, materials).image])
        image = np.where(recolour[..., None], new_image, old_image)
        result = replace(result, image=image[..., 0] if image.shape[2] == 1 else image)
    return replace(kept, result=result)


def _stands_for(earlier: Material, source: Material) -> bool:
    """Whether it would give the same picture, or else must stay because placements point into it."""
    is_same = is_same_when_bare(earlier, source) and not differences(earlier, source)
    return is_same or earlier.shape != source.shape


def _released(kept: Kept, released: np.ndarray, numbers: Sequence[int | None]) -> Kept | None:
    held = kept.held & ~released
    is_finished = kept.is_finished and not (kept.held & released).any()
    return Kept(kept.result, tuple(numbers), held, is_finished) if held.any() else None
