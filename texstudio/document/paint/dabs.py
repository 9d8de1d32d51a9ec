"""The changes that strokes make in place, each holding what it takes to go back."""

from dataclasses import dataclass, replace

import numpy as np

from texstudio.core.boxes import Box, dilate, grown
from texstudio.document.paint.mixture import Mixture, Rerolls
from texstudio.layers.kept import Kept
from texstudio.layers.layer import Layer
from texstudio.layers.sheets import SheetEdit

_RELEASED = 4  # pixels round a change, in which a kept picture gives way too


@dataclass(frozen=True, eq=False)
class Dab:
    """Whichever of a layer's mask, its sheet and the kept picture were changed, as they were."""

    mixture: Mixture
    changed: list[Box]  # the document's own list of what the screen must follow
    number: int
    box: Box
    mask: np.ndarray | None = None
    sheet: SheetEdit | None = None
    kept: tuple[Kept, Box, np.ndarray] | None = None  # and where it was held within a box
    rerolls: Rerolls = ()

    @property
    def nbytes(self) -> int:
        return sum(
            each.nbytes for each in (self.mask, self.sheet, self.kept and self.kept[2]) if each is not None
        )

    def revert(self) -> "Dab":
        mixture, stack = self.mixture, self.mixture.stack
        forward = replace(self, rerolls=mixture.rerolls)
        if self.mask is not None:
            mask = mask_of(mixture, self.number)
            forward = replace(forward, mask=mask[self.box].copy())
            mask[self.box] = self.mask
        if self.sheet is not None:
            forward = replace(forward, sheet=self.sheet.sheet.revert(self.sheet))
        if self.kept is not None and stack.kept is not None:
            kept, box, held = self.kept
            forward = replace(forward, kept=(stack.kept, box, kept.held[box].copy()))
            stack.kept, kept.held[box] = kept, held
        mixture.rerolls = self.rerolls
        return forward.announced()

    def announced(self) -> "Dab":
        stack = self.mixture.stack
        self.changed.extend(stack.touched_by(self.number, self.sheet.crop if self.sheet else self.box))
        return self

    def releasing(self, where: np.ndarray) -> "Dab":
        """Let the layers show through any kept picture, round a mask of its box."""
        stack = self.mixture.stack
        if (kept := stack.kept) is None:
            return self
        wide = grown(self.box, _RELEASED, self.mixture.shape)
        margins = [
            (own.start - span.start, span.stop - own.stop) for own, span in zip(self.box, wide, strict=True)
        ]
        dab = replace(self, kept=(kept, wide, kept.held[wide].copy()))
        kept.held[wide] &= ~dilate(np.pad(where, margins), _RELEASED)
        stack.kept = replace(kept, is_finished=False, table=None)
        return dab


def mask_of(mixture: Mixture, number: int) -> np.ndarray:
    layer = mixture.layers[number]
    assert isinstance(layer, Layer) and layer.mask is not None, "in a painting, every layer has a mask"
    return layer.mask
