"""Choose the area that a hole is filled from, and make it ready for matching."""

from dataclasses import dataclass

import numpy as np

from texstudio.core.boxes import Box, bounds, cut, grown, moved
from texstudio.core.holes import Group, nothing_to_sample, usable_in
from texstudio.core.problem import Problem
from texstudio.engines.patch.atlas import Atlas, build_atlas, origins
from texstudio.engines.patch.fill.match import Source
from texstudio.engines.patch.proxy import proxy_of, tonal_range
from texstudio.engines.patch.tree import build_tree

_COARSEST_DEPTH = 7  # a hole is halved as long as it stays this deep
_ENOUGH = 0.4  # of the first area tried must be usable, or a wider one is taken
_FARNESS = 0.5  # the extra cost of a patch from as far away as the hole is deep
_INDEXED = 2048


@dataclass(frozen=True, eq=False)
class SamplingArea:
    box: Box
    atlas: Atlas
    tones: tuple[float, float]
    depth: int  # of the hole
    surrounds: bool  # whether it lies round the hole, so that looking nearby finds enough

    def sources(self, crop: Box) -> list[Source]:
        """Its levels, as seen from a crop of the canvas."""
        down, right = crop[0].start - self.box[0].start, crop[1].start - self.box[1].start
        sources = []
        for level, (proxy, valid) in enumerate(zip(self.atlas.proxies, self.atlas.valid, strict=True)):
            tree = build_tree(proxy, valid, _INDEXED if level > 0 or not self.surrounds else 8)
            home, radius = (down >> level, right >> level), 12 + (self.depth >> level)
            sources.append(Source(proxy, valid, *tree, home, radius, _FARNESS * 2**level / (self.depth + 12)))
        return sources


def sampling_area(problem: Problem, group: Group, turns: list[int]) -> SamplingArea:
    scale = 1 << max(0, int(np.log2(group.depth / _COARSEST_DEPTH)))
    margin = 20 if group.thin else 40 + 3 * group.depth // 2
    box, usable = _usable_within(problem, group, margin, scale)
    wanted, surrounds = _ENOUGH * usable.size, True
    while np.count_nonzero(usable) < wanted and margin < max(problem.shape):
        margin, surrounds = 2 * margin, False
        box, usable = _usable_within(problem, group, margin, scale)
    tight = bounds(usable)
    if tight is None:
        raise nothing_to_sample()
    if not surrounds:
        box, usable = moved(tight, box[0].start, box[1].start), usable[tight].copy()
    pixels = cut(problem.sources[0], box)
    tones = tonal_range(pixels, usable)
    rows, columns = (
        np.arange(span.start, span.stop) % side for span, side in zip(box, problem.shape, strict=True)
    )
    atlas = build_atlas(proxy_of(pixels, usable, tones), origins(0, rows, columns), usable, turns, scale)
    return SamplingArea(box, atlas, tones, group.depth, surrounds)


def _usable_within(problem: Problem, group: Group, margin: int, scale: int) -> tuple[Box, np.ndarray]:
    rows, columns = grown(group.box, margin, problem.shape, problem.wrap)
    # Starting on a multiple of the scale, it is halved in step with the crop round the hole.
    box = (
        slice(rows.start - rows.start % scale, rows.stop),
        slice(columns.start - columns.start % scale, columns.stop),
    )
    return box, usable_in(box, problem)
