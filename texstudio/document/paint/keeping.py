"""What a change to the shelf or the settings leaves of a picture, so that only the rest is grown again."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from texstudio.core.images import widen
from texstudio.document.paint.mixture import Mixture
from texstudio.document.recipe import Recipe, differences
from texstudio.engines.methods import engine_of
from texstudio.engines.result import Result
from texstudio.jobs.sources import recoloured

# Settings that leave the pieces where they lie. They choose which source shows, or its colours, or neither.
_MIXING = {"clump_size", "edge_roughness", "elevation", "invert_height"}
_COLOURING = {"even_lighting", "brightness", "tint", "tint_hue"}
_HARMLESS = {"relief", "derive_maps", "follow_stroke"}


class Kept(NamedTuple):
    start: Result  # in the new shelf's numbers. Blank placements are to be laid anew
    redraws: bool = False  # which source shows where must be chosen again


def after_settings(old: Mixture, recipe: Recipe) -> Kept | None:
    """None if nothing is left."""
    if old.mixer is None or (recipe.tile and not old.recipe.tile):  # rows must now fit the canvas
        return None
    if not engine_of(recipe.method).is_live:  # until it is run, this is as good a sketch as any
        return Kept(old.mixer.result)
    if not old.is_live or recipe.seed != old.recipe.seed:
        return None
    result, changed = old.mixer.result, differences(old.recipe.method, recipe.method)
    if changed <= _MIXING:
        return Kept(result, redraws=bool(changed))
    if not old.rerolls:
        return None
    _blank(result, ~old.rerolled[..., None])
    return Kept(result, redraws=True)


def after_shelf(old: Mixture, recipe: Recipe, forebears: Sequence[int | None]) -> Kept | None:
    """`forebears` gives each source's place on the old shelf, or None if it is new."""
    if old.mixer is None:
        return None
    result, before = replace(old.mixer.result, source_shapes=()), old.recipe.sources
    numbers, changed = result.placements["source"], set[str]()
    places, is_laid_anew = np.zeros(len(before), np.uint8), np.zeros(len(before), bool)
    for index, source in enumerate(before):
        place = forebears.index(index) if index in forebears else None
        places[index] = place or 0
        if old.table[index].any() or ((numbers == index) & (result.placements["weight"] > 0)).any():
            own = {"picture"} if place is None else differences(source, recipe.sources[place])
            is_laid_anew[index] = bool(own - _MIXING - _COLOURING - _HARMLESS)
            changed |= own
    gone = is_laid_anew[numbers] | (result.placements["weight"] == 0)
    numbers[:] = places[numbers]
    _blank(result, gone)
    if changed - _COLOURING - _HARMLESS:
        return Kept(result, redraws=True)
    if changed & _COLOURING or _format_of(recipe) != _format_of(old.recipe):
        return Kept(recoloured(result, recipe.materials))
    return Kept(result)


def after_cropping(old: Mixture, shape: tuple[int, int]) -> Kept | None:
    """About the centre. Nothing is left if the canvas is extended, or if its new edges must join."""
    if old.mixer is None or old.recipe.tile or any(np.greater(shape, old.shape)):
        return None
    rows, columns = (
        slice((side - new) // 2, (side + new) // 2) for side, new in zip(old.shape, shape, strict=True)
    )
    result = old.mixer.result
    return Kept(
        replace(result, image=result.image[rows, columns], placements=result.placements[rows, columns].copy())
    )


def without_pieces_of(old: Mixture, source: int) -> Kept | None:
    if old.mixer is None:
        return None
    result = old.mixer.result
    _blank(result, result.placements["source"] == source)
    return Kept(result, redraws=True)


def _blank(result: Result, where: np.ndarray) -> None:
    np.copyto(result.placements.view(np.uint64), np.uint64(0), where=where)


def _format_of(recipe: Recipe) -> tuple[object, ...]:
    pixel = widen([each[:1, :1] for each in recipe.source_pixels])[0]
    return recipe.profile, pixel.dtype, pixel.shape
