"""Changes to a painting's canvas as a whole: its size, and the table that it is given."""

import math
from dataclasses import replace

import numpy as np

from texstudio.core.boxes import Shape
from texstudio.core.limits import check_output_shape
from texstudio.document import table
from texstudio.document.paint import directions, keeping
from texstudio.document.paint.mixture import Mixture
from texstudio.document.recipe import reduced_source, scaled_method
from texstudio.files.tables import scale_table
from texstudio.imaging.levelling import CELL
from texstudio.jobs.paint.composing import check_width
from texstudio.layers.layer import AnyLayer, Decal, Layer
from texstudio.layers.tables import masks_of

PAPERS_SIDE = 64  # Qin and Yang mix sources of 64² into 128²


def resized(old: Mixture, shape: Shape, stretch: bool, width: float | None = None) -> Mixture:
    """Masks are stretched, or else cropped or extended about the centre."""
    shape = check_output_shape(shape, "The canvas")
    same_pixels = old.width * shape[1] / old.shape[1]
    width = check_width(width) or same_pixels
    if shape == old.shape:
        return old if math.isclose(width, old.width) else keeping.changed(old, old.layers, width=width)
    # A crop starts on a cell of the quilts, so that they can be cropped too.
    top, left = ((side - new) // 2 // CELL * CELL for side, new in zip(old.shape, shape, strict=True))
    first = None if stretch else (top, left)
    new = keeping.changed(
        old, [_framed(each, old.shape, shape, first) for each in old.layers], shape=shape, width=width
    )
    turns = [
        None if each is None else directions.resized(each, shape, first, directions.grain_of(source))
        for each, source in zip(old.directions, old.recipe.sources, strict=True)
    ]
    new = keeping.with_directions(new, turns)
    if (
        first is None
        or old.recipe.tile
        or any(np.greater(shape, old.shape))
        or not math.isclose(width, same_pixels)
    ):
        return new
    return keeping.cropped(
        old, new, (slice(first[0], first[0] + shape[0]), slice(first[1], first[1] + shape[1]))
    )


def unpainted(old: Mixture, shape: Shape) -> Mixture:
    """A blank canvas with the same sources and settings, and pixels of the same size."""
    sources = tuple(old.recipe.sources[number] for number in old.grown_numbers)
    planes, width = table.blank(len(sources), shape), old.width * shape[1] / old.shape[1]
    return Mixture(replace(old.recipe, sources=sources), planes, width)


def with_table(old: Mixture, planes: np.ndarray) -> Mixture:
    """The canvas takes the table's size. Amounts and rules give way, so that the stack flattens to it."""
    mixture = resized(old, (planes.shape[1], planes.shape[2]), stretch=True)
    layers = list(mixture.layers)
    masks = masks_of(table.normalised(planes[mixture.grown_numbers]))
    for number, mask in zip(mixture.grown_numbers, masks, strict=True):
        if isinstance(layer := layers[number], Layer):
            layers[number] = replace(layer, mask=mask, amount=100.0, rules=(), hidden=False)
    return keeping.changed(mixture, layers)


def reduced(mixture: Mixture, side: int) -> Mixture:
    """For the slow methods: sources of at most `side` squared, and a canvas of four times that area."""
    rows, columns = mixture.shape
    zoom = min(1, 2 * side / math.sqrt(rows * columns))
    shape, layers = (max(1, round(rows * zoom)), max(1, round(columns * zoom))), []
    for layer, sized in zip(mixture.layers, mixture.materials, strict=True):
        if isinstance(layer, Layer):
            scale = min(max(round(sized.scale * sized.zoom), 2), 400)
            layer = replace(
                layer, source=reduced_source(replace(layer.source, width=None, scale=scale), side)
            )
        elif not layer.source.width:
            layer = replace(layer, scale=max(layer.scale * zoom, 1))
        layers.append(_framed(layer, mixture.shape, shape, None))
    recipe = replace(mixture.recipe, method=scaled_method(mixture.recipe.method, zoom))
    return keeping.changed(mixture, layers, recipe=recipe, shape=shape)


def is_reduced(mixture: Mixture, side: int) -> bool:
    """Whether `reduced` would gain next to nothing."""
    return max(math.prod(mixture.shape) / 4, mixture.source_area) <= 1.1 * side**2


def _framed(layer: AnyLayer, old: Shape, shape: Shape, first: tuple[int, int] | None) -> AnyLayer:
    """On a canvas whose `first` pixel is this one of the old. With None, it is stretched."""
    if isinstance(layer, Decal):
        centre = np.multiply(layer.centre, shape) / old if first is None else np.subtract(layer.centre, first)
        return replace(layer, centre=tuple(centre))
    assert layer.mask is not None
    if first is None:
        return replace(layer, mask=scale_table(layer.mask[None], shape)[0].copy())
    rows, columns = (np.arange(side) + at for side, at in zip(shape, first, strict=True))
    mask = layer.mask.take(rows, 0, mode="clip").take(columns, 1, mode="clip")
    return replace(layer, mask=mask, offset=tuple(np.subtract(layer.offset, first)))
