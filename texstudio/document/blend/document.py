"""The Blend workspace's document."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, cast

from texstudio.core.limits import check_output_shape
from texstudio.core.run import Report
from texstudio.document.blend.outcome import Outcome
from texstudio.document.blend.ratios import Ratios, Shares
from texstudio.document.history import Step
from texstudio.document.recipe import Recipe, ShelfDocument
from texstudio.jobs.blend.polishing import Polisher
from texstudio.jobs.blend.simulating import Blender
from texstudio.jobs.estimates import simulate_seconds
from texstudio.materials.material import Material
from texstudio.universal.settings import Universal

_HISTORY_BYTES = 2**28


@dataclass(eq=False)
class Stock:
    """All that the picture depends on apart from the ratios, and what has been measured of it."""

    recipe: Recipe
    shape: tuple[int, int]
    bits: dict[Shares, float] = field(default_factory=dict)  # the entropy, by `Ratios.key`
    phrase_length: float | None = None  # the mean that the parse reached
    notes: tuple[str, ...] = ()  # on the parse

    @property
    def scheme(self) -> Universal:
        return cast(Universal, self.recipe.method)

    @property
    def layers_key(self) -> object:
        """All that polishing's study depends on. The scheme only says where each source shows."""
        return self.recipe.sources, self.recipe.seed, self.recipe.tile, self.shape


@dataclass(eq=False)
class State:
    stock: Stock
    ratios: Ratios
    outcome: Outcome | None = None  # until `BlendDocument.finish`
    is_polished: bool = True


class BlendDocument(ShelfDocument[State]):
    def __init__(self, state: State, is_sample: bool = False) -> None:
        super().__init__(state, is_sample)
        self.history.budget = _HISTORY_BYTES
        self._built: tuple[Stock, Blender] | None = None  # only one, since it holds a canvas per source
        self._studied: tuple[object, Polisher] | None = None

    @property
    def recipe(self) -> Recipe:
        return self.state.stock.recipe

    @property
    def shape(self) -> tuple[int, int]:
        return self.state.stock.shape

    def seconds_to_resize(self, shape: tuple[int, int]) -> float:
        if shape == self.shape:
            return 0.0
        return simulate_seconds(
            self.recipe.source_pixels, shape, self.state.stock.scheme, self.state.is_polished
        )

    # Work that is no step of the history

    def blender(self, progress: Report = None) -> Blender:
        return self._blender_of(self.state.stock, progress)

    def preview(self, ratios: Ratios, progress: Report = None) -> Outcome:
        """The picture for a slider on its way. Smoothing is too slow for that, but polishing is not."""
        return self._picture(replace(self.state, ratios=ratios), progress, smooth=False)

    def prepare(self, progress: Report = None) -> None:
        """The slow part of the first preview."""
        self.blender(progress)
        if self.state.is_polished:
            self._polisher_of(self.state.stock, progress)

    def finish(self, progress: Report = None) -> Outcome:
        """The picture, made now if it is missing."""
        if self.state.outcome is None:
            self.state.outcome = self._picture(self.state, progress)
        return self.state.outcome

    def measure(self, ratios: Ratios, progress: Report = None) -> None:
        if self.fits(ratios):
            self.state.stock.bits[ratios.key] = self.blender(progress).entropy_bits(ratios.values, progress)

    def fits(self, ratios: Ratios) -> bool:
        """False for ratios that were on their way while the shelf changed."""
        return len(ratios.values) == len(self.recipe.sources)

    # Edits

    def set_ratios(self, ratios: Ratios) -> None:
        """This is instant, and leaves the picture to `finish`."""
        present = self.state.ratios
        if self.fits(ratios) and ratios.key != present.key:
            self.swap(Step("Ratios"), replace(self.state, ratios=ratios, outcome=None))
        elif self.fits(ratios) and ratios.locked != present.locked:
            name = "Lock" if ratios.locked > present.locked else "Unlock"
            self.swap(Step(name), replace(self.state, ratios=replace(present, locked=ratios.locked)))

    def set_polished(self, is_polished: bool) -> None:
        """Likewise instant."""
        if is_polished != self.state.is_polished:
            step = Step("Polish" if is_polished else "Remove Polish")
            self.swap(step, replace(self.state, is_polished=is_polished, outcome=None))

    def fix_phrase_length(self, progress: Report = None) -> None:
        """Keep the automatic length as a number, with the same picture."""
        fitted = replace(self.blender(progress).scheme, steady=self.state.stock.scheme.steady)
        self.change("Settings", progress, method=fitted)

    def change(self, name: str, progress: Report = None, **fields: Any) -> None:
        """Change fields of the recipe, keeping the number of sources."""
        if (recipe := replace(self.recipe, **fields)) != self.recipe:
            self._restock(name, Stock(recipe, self.shape), self.state.ratios, progress)

    def resize(self, shape: tuple[int, int], progress: Report = None) -> None:
        if check_output_shape(shape, "The canvas") != self.shape:
            self._restock("Resize", Stock(self.recipe, shape), self.state.ratios, progress)

    def add_sources(self, sources: Sequence[Material], progress: Report = None) -> None:
        stock = Stock(replace(self.recipe, sources=(*self.recipe.sources, *sources)), self.shape)
        self._restock("Add Source", stock, self.state.ratios.with_more(len(sources)), progress)

    def replace_source(self, old: Material, new: Material, progress: Report = None) -> None:
        self.change("Change Source", progress, sources=self.recipe.replacing({old: new}).sources)

    def remove_source(self, source: Material, progress: Report = None) -> None:
        stock = Stock(self.recipe.without(source), self.shape)
        self._restock("Remove Source", stock, self.state.ratios.without(self.recipe.index(source)), progress)

    def _restock(self, name: str, stock: Stock, ratios: Ratios, progress: Report) -> None:
        state = replace(self.state, stock=stock, ratios=ratios)
        self.swap(Step(name), replace(state, outcome=self._picture(state, progress)))

    def _same_picture_with(self, recipe: Recipe) -> State:
        return replace(self.state, stock=replace(self.state.stock, recipe=recipe))

    def _left(self, old: State) -> int:
        return old.outcome.nbytes if old.outcome and old.outcome is not self.state.outcome else 0

    def _picture(self, state: State, progress: Report, smooth: bool = True) -> Outcome:
        blender, ratios = self._blender_of(state.stock, progress), state.ratios.values
        if not state.is_polished:
            return Outcome.of_blend(blender.blend(ratios, smooth=smooth, progress=progress))
        rough = blender.blend(ratios, smooth=False).result
        return Outcome.of_result(
            self._polisher_of(state.stock, progress).polish(rough, progress), len(ratios)
        )

    def _blender_of(self, stock: Stock, progress: Report) -> Blender:
        if self._built is None or self._built[0] is not stock:
            recipe, steady = stock.recipe, replace(stock.scheme, steady=True)
            blender = Blender(
                recipe.materials, stock.shape, steady, tile=recipe.tile, seed=recipe.seed, progress=progress
            )
            self._built = stock, blender
            stock.phrase_length, stock.notes = float(blender.mean_phrase_length), blender.notes
        return self._built[1]

    def _polisher_of(self, stock: Stock, progress: Report) -> Polisher:
        if self._studied is None or self._studied[0] != stock.layers_key:
            recipe = stock.recipe
            polisher = Polisher(
                recipe.materials, stock.shape, tile=recipe.tile, seed=recipe.seed, progress=progress
            )
            self._studied = stock.layers_key, polisher
        return self._studied[1]
