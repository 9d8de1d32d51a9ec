"""Variants of a painting: tiles that meet, with its masks, patches and decals but other stones."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from texstudio.core.boxes import whole
from texstudio.core.errors import InputError
from texstudio.core.hashing import subseed
from texstudio.core.run import start_run
from texstudio.document.paint.mixture import Mixture
from texstudio.engines.result import Result
from texstudio.jobs.paint.exporting import Export
from texstudio.jobs.tiles import variants
from texstudio.layers.composed import composed
from texstudio.layers.sheets import Sheet
from texstudio.layers.stack import Stack


def export_variants(path: Path, mixture: Mixture, count: int, how: Export) -> Sequence[str]:
    """The first is the painting as its layers compose it. Returns notes."""
    variants.check_variants(mixture.shape, count, mixture.recipe.tile)
    if not mixture.is_live:
        raise InputError("Variants are composed from the layers, so choose the method Patch first.")
    first = _rendition(mixture.stack, 0)
    kinds, dropped = how.kinds_for(path, first.materials)
    tiles = variants.make_variants(
        lambda number: _rendition(mixture.stack, number) if number else first, count, kinds=[*kinds, *dropped]
    )
    written = variants.export_variants(path, tiles, how, mixture.recipe.tile)
    return list(dict.fromkeys(note for notes in written.values() for note in notes))


def _rendition(stack: Stack, number: int) -> Result:
    """Copies of its sheets are rerolled, not laid anew, so that rows of bricks stay in phase."""
    canvas, layers, sheets = stack.canvas, stack.layers, list(stack.sheets)
    run, everything = start_run(subseed(canvas.seed, "variant", number), None, None), whole(canvas.shape)
    showing = Stack(layers, canvas, sheets).showing(everything)
    stack.lay_sheets(showing, run)
    for each in showing if number else ():
        if (laid := (own := sheets[each]).laid) is not None:
            sheets[each] = Sheet(own.texels, canvas, own.seed, own.directions, laid.unlevelled())
            sheets[each].lay(run)
            sheets[each].reroll(everything, np.ones(canvas.shape, bool), run)
    return composed(Stack(layers, canvas, sheets), run)
