"""What a plot shows, apart from how it is drawn, so that the screen and an exported figure agree."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import product

import numpy as np

from texstudio.imaging.half_planes import HalfPlane, Offset
from texstudio.structure.model import Node
from texstudio.structure.offsets import reach_of

OFFSET_AXES = "pixels right", "pixels down"
TREE_AXES = "parents in the set", "entropy, bits"
GAIN_AXIS = "gain, bits"
CROWDING = 1.5  # of the colours towards low gains, or the nearest pixels would leave all the others dark
SHADE = 27, 27, 27, 115  # over the cells outside the half plane
LEAST_TOP = 0.05  # bits. A scale that ended any lower would make noise look like structure

_PARENT, _PIXEL = (70, 150, 235), (225, 50, 45)  # blue and red, as in the paper's Figure 4
_FAINTEST = 0.3  # the opacity of a parent with next to no weight


def gain_range(gains: np.ndarray) -> tuple[float, float]:
    """A parent that tells nothing thins the samples out, so gains may be negative."""
    known = gains[np.isfinite(gains)]
    return float(known.min(initial=0)), float(known.max(initial=LEAST_TOP))


def inside_of(plane: HalfPlane, radius: int) -> np.ndarray:
    """A mask of a map's cells that lie in the half plane."""
    steps = range(-radius, radius + 1)
    return np.reshape([cell in plane for cell in product(steps, steps)], (len(steps),) * 2)


def outline_of(inside: np.ndarray) -> np.ndarray:
    """The edges round the marked cells of a map: (edges, two ends, right and down)."""
    padded, corner = np.pad(inside, 1), len(inside) / 2
    level = np.argwhere(np.diff(padded[:, 1:-1], axis=0))[:, None] + [(0, 0), (0, 1)]
    upright = np.argwhere(np.diff(padded[1:-1], axis=1))[:, None] + [(0, 0), (1, 0)]
    return np.concatenate([level, upright])[..., ::-1] - corner


def best_lineage(nodes: Sequence[Node]) -> list[int]:
    """The index of the best set, and of each subset back to the root."""
    kept = [index for index, node in enumerate(nodes) if not node.pruned]
    lineage = [min(kept, key=lambda index: nodes[index].entropy)] if kept else []
    while lineage and (subset := nodes[lineage[-1]].subset) is not None:
        lineage.append(subset)
    return lineage


def context_picture(context: Mapping[Offset, float], radius: int) -> np.ndarray:
    """RGBA cells laid out like a map's. The more a parent weighs, the stronger its blue."""
    picture = np.zeros((2 * radius + 1, 2 * radius + 1, 4), np.uint8)
    picture[radius, radius] = *_PIXEL, 255
    heaviest = max(context.values(), default=1)
    for (down, right), weight in context.items():
        opacity = _FAINTEST + (1 - _FAINTEST) * weight / heaviest
        picture[radius + down, radius + right] = *_PARENT, round(255 * opacity)
    return picture


def context_frame(
    contexts: Iterable[Iterable[Offset]],
) -> tuple[int, tuple[float, float], tuple[float, float]]:
    """The radius that holds them all, and the ranges to show, across and then down."""
    cells = [(0, 0), *(cell for context in contexts for cell in context)]
    (top, left), (bottom, right) = np.min(cells, 0) - 1.5, np.max(cells, 0) + 1.5
    return reach_of(cells), (left, right), (top, bottom)
