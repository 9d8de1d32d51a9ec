"""A stack of layers with the settings to grow it: one state of a painting."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from texstudio.core.boxes import Box, Shape, whole
from texstudio.core.limits import check_output_shape
from texstudio.core.run import OnProgress, start_run
from texstudio.core.settings import Settings
from texstudio.document.recipe import Recipe
from texstudio.document.slow_runs import Estimate
from texstudio.engines.methods import engine_of, live_method
from texstudio.engines.result import Result
from texstudio.jobs.estimates import mix_seconds
from texstudio.jobs.paint.composing import own_width
from texstudio.jobs.paint.mixer import Mixer
from texstudio.jobs.sources import matched
from texstudio.layers.composed import composed, materials_of
from texstudio.layers.compositor import table_of
from texstudio.layers.kept import Kept
from texstudio.layers.layer import AnyLayer, Layer
from texstudio.layers.sheets import Sheet
from texstudio.layers.stack import Stack, texels_for
from texstudio.layers.tables import masks_of
from texstudio.layers.window import Canvas
from texstudio.materials.material import Material
from texstudio.materials.sizes import USUAL_PIXEL

Rerolls = tuple[tuple[Box, np.ndarray], ...]  # each a mask, and where it lies


class Mixture:
    """Its stack keeps up with the brush. For a slow method that is a sketch, and `run` does the work.

    Strokes edit its masks and sheets in place. Any other change makes a new one, which shares what it can.
    """

    def __init__(self, recipe: Recipe, table: np.ndarray, width: float | None = None) -> None:
        """With a layer for each source, as a table shares them out."""
        shape = check_output_shape(table.shape[1:], "The canvas")
        sources = zip(recipe.sources, masks_of(table), strict=True)
        layers = [Layer(source, mask, seed=number) for number, (source, mask) in enumerate(sources)]
        self.recipe, self.layers = recipe, tuple[AnyLayer, ...](layers)
        self.rerolls: Rerolls = ()  # what was grown afresh by hand, which a new setting leaves alone
        canvas = canvas_for(recipe, shape, width or own_width(layers, shape) or shape[1] * USUAL_PIXEL / 1000)
        shown = in_one_profile(layers)
        self.stack = Stack(
            shown, canvas, [Sheet(texels_for(each, canvas), canvas, each.seed or 0) for each in shown]
        )

    @classmethod
    def of(cls, recipe: Recipe, layers: Sequence[AnyLayer], stack: Stack, rerolls: Rerolls = ()) -> Mixture:
        """`stack` has the `layers` in one profile, and `recipe` their sources."""
        mixture = cls.__new__(cls)
        mixture.recipe, mixture.layers, mixture.stack, mixture.rerolls = recipe, tuple(layers), stack, rerolls
        return mixture

    def keeping(self, kept: Kept | None) -> Mixture:
        stack = Stack(self.stack.layers, self.stack.canvas, self.stack.sheets, kept)
        return Mixture.of(self.recipe, self.layers, stack, self.rerolls)

    @property
    def shape(self) -> Shape:
        return self.stack.canvas.shape

    @property
    def width(self) -> float:
        """In metres."""
        return self.stack.canvas.width or 0.0

    @property
    def is_live(self) -> bool:
        return engine_of(self.recipe.method).is_live

    @property
    def is_sketch(self) -> bool:
        """Whether some of the picture is not by the recipe's method."""
        return not (self.is_live or (self.stack.kept and self.stack.kept.is_finished))

    @property
    def table(self) -> np.ndarray:
        """The flattened stack. A decal's plane is empty."""
        if (kept := self.stack.kept) and kept.table is not None:
            return kept.table
        return table_of(self.stack, whole(self.shape), start_run(0, None, None))

    @property
    def directions(self) -> list[np.ndarray | None]:
        return [sheet.directions for sheet in self.stack.sheets]

    @property
    def rerolled(self) -> np.ndarray:
        """`rerolls` as one mask."""
        mask = np.zeros(self.shape, bool)
        for box, part in self.rerolls:
            mask[box] |= part
        return mask

    @cached_property
    def materials(self) -> tuple[Material, ...]:
        """The sources as a result has them."""
        return materials_of(self.stack)

    @cached_property
    def grown_numbers(self) -> list[int]:
        """Of the layers that are not decals."""
        return [number for number, layer in enumerate(self.layers) if isinstance(layer, Layer)]

    @property
    def grown_materials(self) -> list[Material]:
        return [self.materials[number] for number in self.grown_numbers]

    @property
    def weights(self) -> np.ndarray:
        """For `mix`, with `grown_materials`."""
        return np.moveaxis(self.table[self.grown_numbers], 0, -1)

    @cached_property
    def source_area(self) -> int:
        """Of the largest source, in pixels."""
        return max(math.prod(each.shape) for each in self.grown_materials)

    def grow(self, progress: OnProgress | None = None) -> None:
        """Lay the sheets that show, so that composing is quick."""
        run = start_run(0, None, progress)
        self.stack.lay_sheets(self.stack.showing(whole(self.shape)), run)
        run.report(1, "Done")

    def result(self, progress: OnProgress | None = None) -> Result:
        if (kept := self.stack.kept) and kept.held.all():
            return replace(
                kept.result,
                placements=kept.renumbered(kept.result.placements),
                materials=self.materials,
                source_shapes=tuple(each.shape for each in self.materials),
            )
        return composed(self.stack, start_run(0, None, progress))

    @property
    def image(self) -> np.ndarray:
        return self.result().image

    def run(self, progress: OnProgress | None = None) -> Result:
        """The whole picture by the recipe's own method, however long that takes. Nothing here changes."""
        return self.mixer(self.recipe.method, self.recipe.seed, None, progress).result

    def mixer(self, method: Settings, seed: int, start: Result | None, progress: OnProgress | None) -> Mixer:
        """On the flattened stack."""
        tile, sources = self.recipe.tile, self.grown_materials
        return Mixer(
            sources, self.weights, tile=tile, start=start, method=method, seed=seed, progress=progress
        )

    def seconds_for(self, shape: tuple[int, int]) -> float:
        return mix_seconds([each.pixels for each in self.grown_materials], shape, self.recipe.method)

    @cached_property
    def estimate(self) -> Estimate:
        """Of `run`."""
        return Estimate.of(self.seconds_for(self.shape))

    def nbytes_beyond(self, other: Mixture) -> int:
        """A rough guess at the memory that it holds and the other does not."""

        def arrays(mixture: Mixture) -> dict[int, int]:
            stack, kept = mixture.stack, mixture.stack.kept
            held: list[np.ndarray | Sheet | None] = [
                each.mask for each in stack.layers if isinstance(each, Layer)
            ]
            held += [*stack.sheets, *([kept.held, kept.result.image, kept.result.placements] if kept else [])]
            return {id(each): each.nbytes for each in held if each is not None}

        shared = arrays(other)
        return sum(size for key, size in arrays(self).items() if key not in shared)


def canvas_for(recipe: Recipe, shape: Shape, width: float) -> Canvas:
    return Canvas(shape, recipe.tile, width, live_method(recipe.method), recipe.seed)


def in_one_profile(layers: Sequence[AnyLayer]) -> list[AnyLayer]:
    sources = matched([each.source for each in layers])
    return [
        each if each.source is source else replace(each, source=source)
        for each, source in zip(layers, sources, strict=True)
    ]
