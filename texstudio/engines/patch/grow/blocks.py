"""Where pieces go, and when: a running bond over the cells that want one."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from texstudio.core.boxes import Box, Shape, Wrap, bounds, grown, moved, pieces, shape_of
from texstudio.engines.patch.grow.overlap import Block

_LARGEST_ROUND = 16  # so that a job can soon be cancelled, and few pieces choose unaware of each other
_SAFETY = 4  # pixels round a block's band, for the cells that reach out of it


@dataclass(frozen=True, eq=False)
class Area:
    """A window of a quilt's grid. On a tiling canvas it may reach past the edges."""

    wanted: np.ndarray  # the cells to cover
    corner: tuple[int, int] = (0, 0)
    directions: np.ndarray | None = None  # radians for each cell, where the pieces are to follow them

    @cached_property
    def is_whole(self) -> bool:
        return bool(self.wanted.all())


def running_bond(
    wanted: np.ndarray, sides: tuple[float, float], wraps: tuple[bool, bool], rng: np.random.Generator
) -> Iterator[Box]:
    """Boxes of at most about these sides. Along an axis that wraps, the last one reaches past the end."""
    box = bounds(wanted)
    if box is None:
        return
    rows, columns = shape_of(box)
    wraps = wraps[0] and rows == wanted.shape[0], wraps[1] and columns == wanted.shape[1]
    shift = rng.random()
    for number, (top, bottom) in enumerate(pairwise(_cuts(rows, sides[0], wraps[0], 0.3 * wraps[0]))):
        # Uneven shifts keep the pieces, and what is in them, off any grid.
        shift = (shift + rng.uniform(0.3, 0.7)) % 1 if wraps[1] or columns > 3 * sides[1] else number % 2 / 2
        for left, right in pairwise(_cuts(columns, sides[1], wraps[1], shift)):
            yield moved((slice(top, bottom), slice(left, right)), box[0].start, box[1].start)


def rounds(blocks: list[Block], shape: Shape, wrap: Wrap) -> Iterator[list[int]]:
    """The blocks' numbers, in groups that can be fitted at once. Those that overlap keep their order."""
    unit = max(2, max((block.band for block in blocks), default=0) // 8)
    latest = np.zeros([-(-side // unit) for side in shape], np.int32)  # the last round to touch each square
    groups: dict[int, list[int]] = {}
    for number, (y, x, reach_y, reach_x, band) in enumerate(blocks):
        tall, wide = reach_y + band + _SAFETY, reach_x + band + _SAFETY
        box = grown((slice(y - tall, y + tall + 1), slice(x - wide, x + wide + 1)), 0, shape, wrap)
        windows = [
            latest[*(slice(span.start // unit, -(-span.stop // unit)) for span in there)]
            for there, _ in pieces(box, shape)
        ]
        turn = 1 + max(int(window.max()) for window in windows)
        for window in windows:
            window[:] = turn
        groups.setdefault(turn, []).append(number)
    for _, group in sorted(groups.items()):
        for first in range(0, len(group), _LARGEST_ROUND):
            yield group[first : first + _LARGEST_ROUND]


def _cuts(length: int, side: float, wraps: bool, shift: float) -> list[int]:
    count = min(max(1 + 2 * wraps, int(np.ceil(length / side - 0.15))), length)
    if count == 1:
        return [0, length]
    cuts = ((np.arange(-1, count + 1) + shift) * length / count).astype(int)
    if wraps:
        return cuts[1:].tolist()
    sliver = 0.15 * length / count
    return [0, *cuts[(cuts > sliver) & (cuts < length - sliver)].tolist(), length]
