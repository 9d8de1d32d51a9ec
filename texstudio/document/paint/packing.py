"""A mixture as a manifest entry and named arrays: one part of a project file."""

from typing import Any

import numpy as np

from texstudio.core.boxes import whole
from texstudio.core.images import check_image, check_mask
from texstudio.core.run import OnProgress
from texstudio.document.packing import (
    Arrays,
    pack_method,
    pack_placements,
    pack_sources,
    unpack_method,
    unpack_placements,
    unpack_sources,
)
from texstudio.document.paint.document import PaintDocument
from texstudio.document.paint.mixture import Mixture
from texstudio.document.recipe import Recipe
from texstudio.engines.result import Result


def pack(painting: PaintDocument, part: str) -> tuple[dict[str, Any], Arrays]:
    painting.grow()
    mixture = painting.mixture
    recipe, mixer = mixture.recipe, mixture.grow()
    arrays = {f"{part}/table": mixture.table, f"{part}/image": mixer.image}
    arrays |= pack_placements(mixer.placements, f"{part}/placements")
    for index, degrees in enumerate(mixture.directions):
        if degrees is not None:
            arrays[f"{part}/directions/{index}"] = degrees
    if mixture.rerolls:
        arrays[f"{part}/rerolled"] = mixture.rerolled.astype(np.uint8)
    entry = {
        "sources": pack_sources(recipe.sources, arrays, part),
        **pack_method(recipe.method),
        "seed": recipe.seed,
        "tile": recipe.tile,
        "sketch": mixture.is_sketch,
    }
    return entry, arrays


def unpack(entry: dict[str, Any], arrays: Arrays, part: str, progress: OnProgress | None) -> PaintDocument:
    sources = unpack_sources(entry["sources"], arrays, part)
    recipe = Recipe(sources, unpack_method(entry), int(entry["seed"]), bool(entry["tile"]))
    table, image = arrays[f"{part}/table"], check_image(arrays[f"{part}/image"], "the picture")
    if table.dtype != np.uint8 or table.shape != (len(sources), *image.shape[:2]):
        raise ValueError("the table does not match the picture and its sources")
    placements = unpack_placements(arrays, f"{part}/placements", image.shape[:2])
    directions = [arrays.get(f"{part}/directions/{index}") for index in range(len(sources))]
    mixture = Mixture(recipe, table, directions)
    if (rerolled := arrays.get(f"{part}/rerolled")) is not None:
        mixture.rerolls = ((whole(mixture.shape), check_mask(rerolled, "the rerolled area", mixture.shape)),)
    mixture.is_sketch &= bool(entry.get("sketch"))
    mixture.grow(progress, start=Result(image, placements))
    return PaintDocument(mixture)
