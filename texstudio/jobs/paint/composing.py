"""Compose a material from layers that lie among, on top of, or in the hollows of one another."""

from collections.abc import Sequence
from dataclasses import replace
from numbers import Real

import numpy as np

from texstudio.core.boxes import Shape, Tile, check_tile
from texstudio.core.errors import InputError
from texstudio.core.images import as_depth
from texstudio.core.limits import check_output_shape, check_source_count
from texstudio.core.run import OnProgress, start_run
from texstudio.engines.methods import DEFAULT_METHOD
from texstudio.engines.patch.settings import Patch
from texstudio.engines.result import Result
from texstudio.jobs.sources import matched
from texstudio.layers.composed import composed
from texstudio.layers.layer import AnyLayer, Decal, Layer
from texstudio.layers.sheets import Sheet
from texstudio.layers.stack import Stack, texels_for
from texstudio.layers.window import Canvas
from texstudio.materials.sizes import pixel_among

WIDTHS = 0.001, 100_000.0  # metres


def compose(
    layers: Sequence[Layer | Decal],
    shape: tuple[int, int],
    *,
    width: float | None = None,
    tile: Tile = False,
    method: Patch = DEFAULT_METHOD,
    seed: int = 0,
    threads: int | None = None,
    progress: OnProgress | None = None,
) -> Result:
    """Grow a stack of layers into one material, as Paint does.

    Parameters
    ----------
    layers
        `Layer`s and `Decal`s, bottom first. The first is the ground: it shows wherever the others leave it.
    shape
        The (rows, columns) to make.
    width
        How many metres that is across. Sources that state their own width are scaled to suit.
        With None, the first such source keeps its pixels; and if there is none, a pixel is taken for 2 mm.
    tile
        Make opposite edges meet without a seam: all of them, or for "x" or "y" only one pair.
    method
        A `Patch`, with the settings by which each layer is grown.
    seed, threads, progress
        As for all long work: see `help(texstudio)`.

    Returns
    -------
    Result
        Its `maps` hold at least "height", "normal", "roughness" and "ao". Its `depth` is the
        millimetres that the height's whole range spans, and its `origin` gives each pixel's layer.

    Examples
    --------
    >>> mask = np.zeros((64, 96))
    >>> mask[:, 48:] = 1
    >>> layers = [ts.Layer((150, 60, 40)), ts.Layer((230, 225, 210), mask, lies="on top", thickness=12)]
    >>> wall = ts.compose(layers, (64, 96))
    >>> millimetres = wall.maps["height"] / 65535 * wall.depth
    >>> round(float(millimetres[32, -1] - millimetres[32, 0]))
    12
    """
    run, shape = start_run(seed, threads, progress), check_output_shape(shape)
    if not isinstance(layers, Sequence) or not all(isinstance(each, Layer | Decal) for each in layers):
        raise InputError("layers is not a list of layers; give Layer and Decal, bottom first.")
    if not isinstance(method, Patch):
        raise InputError(f"method is {method!r}; layers are grown by Patch. For the others, use mix.")
    check_source_count(len(layers))
    sources = matched([replace(each.source, derive_maps=True) for each in layers])
    checked = [
        replace(
            _with_paint(layer, f"layers[{number}]", shape),
            source=source,
            seed=number if layer.seed is None else layer.seed,
        )
        for number, (layer, source) in enumerate(zip(layers, sources, strict=True))
    ]
    canvas = Canvas(
        shape, check_tile(tile), check_width(width) or own_width(checked, shape), method, run.seed
    )
    sheets = [Sheet(texels_for(each, canvas), canvas, each.seed or 0) for each in checked]
    for layer, sheet in zip(checked, sheets, strict=True):
        if isinstance(layer, Layer):
            sheet.texels.material.check_usable()
    result = composed(Stack(checked, canvas, sheets), run)
    run.report(1, "Done")
    return result


def check_width(width: object) -> float | None:
    if width is not None and not (isinstance(width, Real) and WIDTHS[0] <= float(width) <= WIDTHS[1]):
        raise InputError(f"width is {width!r}; give metres from {WIDTHS[0]:g} to {WIDTHS[1]:g}, or None.")
    return None if width is None else float(width)


def own_width(layers: Sequence[AnyLayer], shape: Shape) -> float | None:
    """The metres across a canvas on which the first grown source that states its width keeps its pixels."""
    pixel = pixel_among(
        [replace(each.source, zoom=1.0) for each in layers if isinstance(each, Layer) and each.source.width][
            :1
        ]
    )
    return pixel and pixel * shape[1] / 1000


def _with_paint(layer: AnyLayer, name: str, shape: Shape) -> AnyLayer:
    if isinstance(layer, Decal) or (mask := layer.mask) is None:
        return layer
    if mask.shape != shape:
        raise InputError(f"The mask of {name} has shape {mask.shape}; give it the canvas's, {shape}.")
    is_image = mask.dtype in (np.uint8, np.uint16) and mask.max() > 1
    return replace(
        layer, mask=np.array(as_depth(mask if is_image else mask.astype(np.float32), np.uint8), order="C")
    )
