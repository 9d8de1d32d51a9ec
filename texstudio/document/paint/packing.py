"""A mixture as a manifest entry and named arrays: one part of a project file.

Up to version 4, a painting was a table and the picture grown from it.
That opens as layers under a kept picture.
"""

from typing import Any

import numpy as np

from texstudio.core.boxes import Shape, check_tile, whole
from texstudio.core.images import check_image, check_mask
from texstudio.core.limits import check_output_shape
from texstudio.core.placements import packed
from texstudio.core.run import OnProgress
from texstudio.core.settings import values_of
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
from texstudio.document.paint.mixture import Mixture, canvas_for, in_one_profile
from texstudio.document.recipe import Recipe
from texstudio.engines.patch.grow.quilt import PIECE
from texstudio.engines.result import Result
from texstudio.imaging.levelling import CELL
from texstudio.jobs.paint.composing import check_width
from texstudio.jobs.paint.mixing import check_degrees
from texstudio.layers.kept import Kept
from texstudio.layers.layer import AnyLayer, Decal, Layer, Rule
from texstudio.layers.sheets import Laid, Sheet
from texstudio.layers.stack import Stack, texels_for
from texstudio.layers.texels import CORRECTED
from texstudio.materials.material import Material

_FARTHEST = 1e6  # no number in a sound piece comes near this


def pack(painting: PaintDocument, part: str) -> tuple[dict[str, Any], Arrays]:
    painting.grow()
    mixture, arrays = painting.mixture, dict[str, np.ndarray]()
    layers = [
        _pack_layer(layer, sheet.laid, arrays, f"{part}/layers/{number}")
        for number, (layer, sheet) in enumerate(zip(mixture.layers, mixture.stack.sheets, strict=True))
    ]
    for number, degrees in enumerate(mixture.directions):
        if degrees is not None:
            arrays[f"{part}/directions/{number}"] = degrees
    if mixture.rerolls:
        arrays[f"{part}/rerolled"] = mixture.rerolled.astype(np.uint8)
    if mixture.stack.kept is not None:
        arrays |= _pack_kept(mixture.stack.kept, part)
    entry = {
        "sources": pack_sources(mixture.recipe.sources, arrays, part),
        "layers": layers,
        "shape": mixture.shape,
        "width": mixture.width,
        **pack_method(mixture.recipe.method),
        "seed": mixture.recipe.seed,
        "tile": mixture.recipe.tile,
        "sketch": mixture.is_sketch,
    }
    return entry, arrays


def unpack(entry: dict[str, Any], arrays: Arrays, part: str, progress: OnProgress | None) -> PaintDocument:
    sources = unpack_sources(entry["sources"], arrays, part)
    recipe = Recipe(sources, unpack_method(entry), int(entry["seed"]), check_tile(entry["tile"]))
    has_picture = "layers" not in entry or f"{part}/image" in arrays
    image = check_image(arrays[f"{part}/image"], "the picture") if has_picture else None
    shape = check_output_shape(
        entry["shape"] if "layers" in entry or image is None else image.shape[:2], "The canvas"
    )
    table = arrays.get(f"{part}/table") if "layers" in entry else arrays[f"{part}/table"]
    if table is not None and (table.dtype != np.uint8 or table.shape != (len(sources), *shape)):
        raise ValueError("the table does not match the picture and its sources")
    mixture = (
        _from_layers(entry, arrays, part, recipe, shape)
        if table is None or "layers" in entry
        else Mixture(recipe, table)
    )
    if (rerolled := arrays.get(f"{part}/rerolled")) is not None:
        mixture.rerolls = ((whole(shape), check_mask(rerolled, "the rerolled area", shape)),)
    for number, sheet in enumerate(mixture.stack.sheets):
        if (degrees := arrays.get(f"{part}/directions/{number}")) is not None:
            sheet.directions = check_degrees(degrees, shape).astype(np.float16)
    if image is not None:
        mixture = _with_picture(mixture, image, table, not entry.get("sketch"), arrays, part)
    painting = PaintDocument(mixture)
    painting.grow(progress)
    return painting


def _pack_layer(
    layer: AnyLayer, laid: Laid | None, arrays: dict[str, np.ndarray], prefix: str
) -> dict[str, Any]:
    entry = {"settings": values_of(layer), "hidden": layer.hidden, "seed": layer.seed}
    if isinstance(layer, Decal):
        return entry | {"centre": layer.centre}
    assert layer.mask is not None
    arrays[f"{prefix}/mask"] = layer.mask
    arrays |= {
        f"{prefix}/rules/{n}": rule.picture for n, rule in enumerate(layer.rules) if rule.picture is not None
    }
    entry |= {"offset": layer.offset, "rules": [values_of(rule) for rule in layer.rules]}
    if laid is not None:
        arrays |= {f"{prefix}/grid": laid.grid, f"{prefix}/correction": laid.correction.astype(np.float16)}
        arrays |= {
            f"{prefix}/pieces/{name}": np.ascontiguousarray(laid.pieces[name]) for name in PIECE.names or ()
        }
        entry["quilt"] = {"cell": laid.cell, "origin": laid.origin, "wraps": laid.source_wraps}
    return entry


def _from_layers(entry: dict[str, Any], arrays: Arrays, part: str, recipe: Recipe, shape: Shape) -> Mixture:
    entries = list(enumerate(zip(entry["layers"], recipe.sources, strict=True)))
    layers = [
        _unpack_layer(each, source, arrays, f"{part}/layers/{number}", shape)
        for number, (each, source) in entries
    ]
    canvas, shown = canvas_for(recipe, shape, check_width(entry["width"]) or 1), in_one_profile(layers)
    sheets = [
        Sheet(
            texels_for(layer, canvas),
            canvas,
            layer.seed or 0,
            None,
            _unpack_laid(each, arrays, f"{part}/layers/{number}", shape),
        )
        for layer, (number, (each, _)) in zip(shown, entries, strict=True)
    ]
    return Mixture.of(recipe, layers, Stack(shown, canvas, sheets))


def _unpack_layer(
    entry: dict[str, Any], source: Material, arrays: Arrays, prefix: str, shape: Shape
) -> AnyLayer:
    common = {**entry["settings"], "hidden": bool(entry["hidden"]), "seed": int(entry["seed"])}
    if "centre" in entry:
        return Decal(source, entry["centre"], **common)
    mask = arrays[f"{prefix}/mask"]
    if mask.dtype != np.uint8 or mask.shape != shape:
        raise ValueError(f"the mask of {source.name} does not match the canvas")
    rules = [
        Rule(**rule, picture=arrays.get(f"{prefix}/rules/{number}"))
        for number, rule in enumerate(entry["rules"])
    ]
    return Layer(source, np.array(mask, order="C"), rules=rules, offset=entry["offset"], **common)


def _unpack_laid(entry: dict[str, Any], arrays: Arrays, prefix: str, shape: Shape) -> Laid | None:
    """Kernels check no bounds, so all that they will look up is checked here."""
    if (quilt := entry.get("quilt")) is None:
        return None
    grid, correction, cell = arrays[f"{prefix}/grid"], arrays[f"{prefix}/correction"], int(quilt["cell"])
    pieces = np.zeros(len(arrays[f"{prefix}/pieces/y"]), PIECE)
    for name in PIECE.names or ():
        if not (np.abs(values := arrays[f"{prefix}/pieces/{name}"]) < _FARTHEST).all():
            raise ValueError("a layer's pieces lie nowhere")
        pieces[name] = values
    (row, column), (down, across) = map(float, quilt["origin"]), map(bool, quilt["wraps"])
    is_sound = (
        0 <= cell <= 2 and grid.dtype == np.int32 and grid.shape == tuple(-(-side >> cell) for side in shape)
    )
    is_sound &= (
        correction.shape == (*(-(-side // CELL) for side in shape), CORRECTED)
        and abs(row + column) < _FARTHEST
    )
    if not (is_sound and 0 <= grid.min() <= grid.max() < len(pieces) and not (pieces["turn"] >> 8).any()):
        raise ValueError("a layer's pieces do not match the canvas")
    return Laid(
        np.ascontiguousarray(grid), pieces, correction.astype(np.float32), cell, (row, column), (down, across)
    )


def _pack_kept(kept: Kept, part: str) -> Arrays:
    placements = kept.renumbered(kept.result.placements)
    packed(placements)[~kept.held] = 0  # those may be of sources that have changed since
    arrays = {f"{part}/image": kept.result.image, **pack_placements(placements, f"{part}/placements")}
    arrays |= {} if kept.held.all() else {f"{part}/held": kept.held.astype(np.uint8)}
    return arrays | ({} if kept.table is None else {f"{part}/table": kept.table})


def _with_picture(
    mixture: Mixture,
    image: np.ndarray,
    table: np.ndarray | None,
    is_finished: bool,
    arrays: Arrays,
    part: str,
) -> Mixture:
    """The layers that are yet to be laid will take its pieces, so that an edit carries on from it."""
    if image.shape[:2] != mixture.shape:
        raise ValueError("the picture does not match the canvas")
    placements, materials = unpack_placements(arrays, f"{part}/placements", mixture.shape), mixture.materials
    result = Result(image, placements, materials=materials, tile=mixture.recipe.tile)
    result.check_fits([each.shape for each in materials], "sources")
    held = check_mask(
        arrays.get(f"{part}/held", np.ones(mixture.shape, bool)), "the kept area", mixture.shape
    )
    for number, sheet in enumerate(mixture.stack.sheets):
        sheet.start = sheet.start or (placements, number)
    return mixture.keeping(Kept(result, tuple(range(len(materials))), held, is_finished, table))
