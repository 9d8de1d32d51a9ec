"""A warp says, for each pixel round a hole, where else in the picture the same thing may be seen."""

from dataclasses import dataclass

import numpy as np

from texstudio.compiling.kernel import kernel
from texstudio.core.boxes import Box, corner, dilate, shape_of, whole
from texstudio.core.placements import FULL_WEIGHT, PLACEMENT, Palette, packed, split
from texstudio.engines.patch.fill.atlas import NO_PENALTY, Sheet
from texstudio.engines.patch.matching.proxy import Encoding, all_of_four, halved, is_set

_SURE_PENALTY, _DOUBTED_PENALTY = 0.7, 1.8


@dataclass(frozen=True, eq=False)
class Scene:
    """A crop round a hole and the sampling area, at one level."""

    canvas: np.ndarray
    known: np.ndarray
    hole: np.ndarray
    source: np.ndarray
    usable: np.ndarray
    home: np.ndarray  # where the canvas's first pixel lies in the source

    def halved(self) -> "Scene":
        known, hole, usable = all_of_four(self.known), ~all_of_four(~self.hole), all_of_four(self.usable)
        return Scene(halved(self.canvas), known, hole, halved(self.source), usable, self.home / 2)


@dataclass(frozen=True, eq=False)
class Warp:
    box: Box  # in the crop
    places: np.ndarray  # (rows, columns, 2), in the sampling area; NaN where it has nothing to say
    turns: np.ndarray  # of the placements: one, or one for each pixel
    confidence: np.ndarray  # from 0 to 1
    weight: np.ndarray  # among warps


def warped_sheets(warps: list[Warp], area: Sheet, encoding: Encoding) -> list[Sheet]:
    """The area as each warp shows it."""
    if not warps:
        return []
    firm = ~dilate(~area.usable, 2)  # what lies between pixels is made from those round it
    return [_warped(warp, area, firm, encoding) for warp in warps]


def _warped(warp: Warp, area: Sheet, firm: np.ndarray, encoding: Encoding) -> Sheet:
    shape = shape_of(warp.box)
    placements = np.zeros((*shape, 1), PLACEMENT)
    _place(warp.places, firm, placements)
    palette = Palette.of([area.pixels])
    pixels = palette.blank(shape)
    palette.replay(placements, pixels, whole(shape))
    local = placements[..., 0]
    usable = local["weight"] > 0
    origin = area.origin[local["row"], local["column"]].view(PLACEMENT)
    origin["fraction"], origin["turn"] = local["fraction"], warp.turns
    penalty = (NO_PENALTY * (_DOUBTED_PENALTY + (_SURE_PENALTY - _DOUBTED_PENALTY) * warp.confidence)).astype(
        np.uint8
    )
    return Sheet(pixels, encoding.proxy(pixels, usable), packed(origin), usable, penalty, corner(warp.box))


@kernel
def _place(places: np.ndarray, firm: np.ndarray, placements: np.ndarray) -> None:
    for y in range(places.shape[0]):
        for x in range(places.shape[1]):
            if 0 <= places[y, x, 0] < firm.shape[0] and 0 <= places[y, x, 1] < firm.shape[1]:
                row, column, fraction = split(places[y, x, 0], places[y, x, 1])
                if is_set(firm, row, column):
                    placed = placements[y, x, 0]
                    placed.row, placed.column, placed.fraction = row, column, fraction
                    placed.weight = FULL_WEIGHT
