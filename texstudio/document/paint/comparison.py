"""A painting's table and sources, made small enough to compare the methods on."""

from collections.abc import Sequence
from functools import partial
from itertools import chain

from texstudio.core.settings import Settings
from texstudio.document.comparison import SIDES, Comparison, first_quick, size_text
from texstudio.document.paint.framing import is_reduced, reduced
from texstudio.document.paint.mixture import Mixture
from texstudio.files.colour import to_display
from texstudio.files.tables import table_picture
from texstudio.jobs import estimates
from texstudio.jobs.paint.mixing import mix


def mixing_comparison(mixture: Mixture, methods: Sequence[Settings]) -> Comparison:
    smaller = (reduced(mixture, side) for side in SIDES if not is_reduced(mixture, side))
    return first_quick((_mixing(each, mixture) for each in chain([mixture], smaller)), methods)


def _mixing(mixture: Mixture, full: Mixture) -> Comparison:
    recipe, sources = mixture.recipe, [each.pixels for each in mixture.grown_materials]
    side = max(max(each.shape[:2]) for each in sources)
    text = f"Your table and sources at full size, {size_text(mixture.shape)}."
    if mixture is not full:
        text = (
            f"Reduced so that all finish in seconds: a canvas of {size_text(mixture.shape)}, "
            f"from sources of up to {side} px a side."
        )
    return Comparison(
        text,
        "Table",
        to_display(table_picture(mixture.table)),
        recipe.profile,
        mixture.shape[1] / full.shape[1],
        partial(estimates.mix_seconds, sources, mixture.shape),
        partial(mix, sources, mixture.weights, tile=recipe.tile, seed=recipe.seed),
        tuple(mixture.grown_materials),
    )
