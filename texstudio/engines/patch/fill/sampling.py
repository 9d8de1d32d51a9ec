"""Choose the area that a hole is filled from, and make it ready for matching."""

from dataclasses import dataclass

import numpy as np

from texstudio.core.boxes import Box, bounds, corner, cut, dilate, grown, moved
from texstudio.core.images import has_alpha
from texstudio.engines.holes import Group, nothing_to_sample, transparency_of, usable_in
from texstudio.engines.patch.fill.atlas import (
    FEWEST_PATCHES,
    NO_PENALTY,
    Atlas,
    Sheet,
    origins,
    with_room_for_patches,
)
from texstudio.engines.patch.fill.match import Source
from texstudio.engines.patch.matching.distance import SIDE
from texstudio.engines.patch.matching.proxy import Encoding, all_of_four, patch_means, whole_patches
from texstudio.engines.patch.matching.tree import build_tree
from texstudio.engines.problem import Problem

_COARSEST_DEPTH, _COARSEST_SIDE = 8, 28  # halving stops before the hole or the area would fall below these
_COVERED = 0.92  # of the usable pixels must lie in whole patches at the coarsest level
_FARNESS = 0.5  # the extra cost of a patch from as far away as the hole is deep
_CLIMBING = 4  # times more, in a vast hole, if it is from another height
_INDEXED = 1024
_ENOUGH = 0.4  # of the first area tried must be usable, or a wider one is taken


@dataclass(frozen=True, eq=False)
class SamplingArea:
    sheet: Sheet
    encoding: Encoding
    halvings: int
    surrounds: bool  # whether it lies round the hole, so that looking nearby finds enough


def sampling_area(problem: Problem, group: Group, reroll: np.random.Generator | None) -> SamplingArea:
    """A `reroll` makes most parts of it dear, so that a reroll draws on others."""
    scale = 1 << max(0, int(np.log2(group.depth / _COARSEST_DEPTH)))
    margin = 20 if group.thin else 40 + 3 * group.depth
    box, usable = _usable_within(problem, group, margin, scale)
    wanted, surrounds = _ENOUGH * usable.size, True
    while np.count_nonzero(usable) < wanted and margin < max(problem.shape):
        margin, surrounds = 2 * margin, False
        box, usable = _usable_within(problem, group, margin, scale)
    tight = bounds(usable)
    if tight is None:
        raise nothing_to_sample()
    if not surrounds:
        rows, columns = (slice(span.start // scale * scale, span.stop) for span in tight)
        box, usable = moved((rows, columns), *corner(box)), usable[rows, columns].copy()
    pixels = cut(problem.sources[0], box)
    encoding = Encoding.of(pixels, usable, has_alpha(pixels) and transparency_of(problem) != "data")
    origin = origins(
        *(np.arange(span.start, span.stop) % side for span, side in zip(box, problem.shape, strict=True))
    )
    penalty = np.full(usable.shape, NO_PENALTY, np.uint8)
    if reroll is not None:
        cell = 2 * group.depth + SIDE
        prices = np.array([NO_PENALTY, 4 * NO_PENALTY], np.uint8)
        cells = reroll.choice(prices, np.array(usable.shape) // cell + 2, p=(0.4, 0.6))
        down, across = np.arange(len(usable))[:, None], np.arange(usable.shape[1])
        penalty = cells[(down + reroll.integers(cell)) // cell, (across + reroll.integers(cell)) // cell]
    sheet = with_room_for_patches(
        Sheet(pixels, encoding.proxy(pixels, usable), origin, usable, penalty, corner(box))
    )
    return SamplingArea(sheet, encoding, _halvings(sheet.usable, scale), surrounds)


def sources_of(
    area: SamplingArea, atlas: Atlas, homes: np.ndarray, overlays: int, group: Group, vastness: float
) -> list[Source]:
    """One per level. `homes` says where the crop's first pixel lies in each sheet; overlays come last."""
    homes = homes + np.outer(atlas.tops[:-1], (1, 0))
    plain = len(homes) - overlays
    homes[1:plain] = homes[0]  # turned sheets are far from everywhere
    sources = []
    for level, (proxy, penalties) in enumerate(zip(atlas.proxies, atlas.penalties, strict=True)):
        indexed = _INDEXED if level > 0 or not area.surrounds else 8
        tree = build_tree(proxy, penalties[: atlas.tops[plain] >> level] > 0, indexed)
        farness = _FARNESS * 2**level / (group.depth + 12)
        sources.append(
            Source(
                proxy,
                proxy if group.thin else patch_means(proxy),  # a scratch has no forecast to hold means to
                penalties,
                *tree,
                np.repeat(homes >> level, np.diff(atlas.tops) >> level, 0),
                homes[plain:] >> level,
                12 + (group.depth >> level),
                (farness * (1 + _CLIMBING * vastness), farness),
            )
        )
    return sources


def _usable_within(problem: Problem, group: Group, margin: int, scale: int) -> tuple[Box, np.ndarray]:
    rows, columns = grown(group.box, margin, problem.shape, problem.wrap)
    # Starting on a multiple of the scale, it is halved in step with the crop round the hole.
    top, left = rows.start - rows.start % scale, columns.start - columns.start % scale
    box = slice(top, rows.stop), slice(left, columns.stop)
    usable = usable_in(box, problem)
    usable[moved(group.box, -box[0].start, -box[1].start)] &= ~group.mask  # which has taken in the fringe
    return box, usable


def _halvings(usable: np.ndarray, scale: int) -> int:
    """As many as leave whole patches on most of what is usable. Else a strip of sky could not be copied."""
    count, area = 0, np.count_nonzero(usable)
    while 2 << count <= scale and min(usable.shape) >= 2 * _COARSEST_SIDE:
        usable = all_of_four(usable)
        corners = whole_patches(usable)
        covered = np.count_nonzero(dilate(np.roll(corners, SIDE // 2, (0, 1)), SIDE // 2)) * 4 ** (count + 1)
        if np.count_nonzero(corners) < FEWEST_PATCHES or covered < _COVERED * area:
            break
        count += 1
    return count
