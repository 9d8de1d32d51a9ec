"""A blending as a manifest entry and named arrays: one part of a project file."""

from dataclasses import asdict
from typing import Any

from texstudio.core.boxes import check_tile
from texstudio.core.images import check_image
from texstudio.core.limits import check_output_shape
from texstudio.core.run import OnProgress
from texstudio.document.blend.document import BlendDocument, State, Stock
from texstudio.document.blend.outcome import Outcome
from texstudio.document.blend.ratios import Ratios
from texstudio.document.packing import (
    Arrays,
    pack_placements,
    pack_sources,
    unpack_placements,
    unpack_sources,
)
from texstudio.document.recipe import Recipe
from texstudio.engines.result import Result
from texstudio.universal.settings import Universal


def pack(blending: BlendDocument, part: str) -> tuple[dict[str, Any], Arrays] | None:
    if blending.is_untouched_sample:
        return None
    outcome, stock, ratios = blending.finish(), blending.state.stock, blending.state.ratios
    arrays = {f"{part}/image": outcome.result.image}
    arrays |= pack_placements(outcome.result.placements, f"{part}/placements")
    if outcome.boundaries is not None:
        arrays[f"{part}/boundaries"] = outcome.boundaries
    entry = {
        "sources": pack_sources(stock.recipe.sources, arrays, part),
        "ratios": ratios.values,
        "locked": sorted(ratios.locked),
        "settings": asdict(stock.scheme),
        "seed": stock.recipe.seed,
        "tile": stock.recipe.tile,
        "polished": blending.state.is_polished,
        "entropy_bits": stock.bits.get(ratios.key),
        "phrase_length": stock.phrase_length,
    }
    return entry, arrays


def unpack(entry: dict[str, Any], arrays: Arrays, part: str, _: OnProgress | None) -> BlendDocument:
    sources = unpack_sources(entry["sources"], arrays, part)
    ratios = Ratios(tuple(map(float, entry["ratios"])), frozenset(map(int, entry["locked"])))
    if len(ratios.values) != len(sources):
        raise ValueError("the ratios do not match the sources")
    image = check_image(arrays[f"{part}/image"], "the picture")
    recipe = Recipe(
        sources, Universal(**entry["settings"]), int(entry["seed"]), check_tile(entry.get("tile"))
    )
    stock = Stock(recipe, check_output_shape(image.shape[:2], "The canvas"))
    if entry["entropy_bits"] is not None:
        stock.bits[ratios.key] = float(entry["entropy_bits"])
    if entry["phrase_length"] is not None:
        stock.phrase_length = float(entry["phrase_length"])

    result = Result(image, unpack_placements(arrays, f"{part}/placements", stock.shape), tile=recipe.tile)
    result.check_fits([source.shape for source in sources], "its sources")
    boundaries = None if entry["polished"] else arrays[f"{part}/boundaries"]
    if boundaries is not None and (boundaries.dtype != bool or boundaries.shape != stock.shape):
        raise ValueError("the boundaries do not match the picture")
    outcome = Outcome.of_result(result, len(sources), boundaries)
    return BlendDocument(State(stock, ratios, outcome, is_polished=boundaries is None))
