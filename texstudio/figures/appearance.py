"""What a plot shows, apart from how it is drawn, so that the screen and an exported figure agree."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from texstudio.imaging.half_planes import HalfPlane, Offset
from texstudio.structure.model import Node, lineage_of
from texstudio.structure.offsets import reach_of

Colour = tuple[int, ...]
Frame = tuple[int, tuple[float, float], tuple[float, float]]

OFFSET_AXES = "pixels right", "pixels down"
TREE_AXES = "parents in the set", "entropy, bits"
GAIN_AXIS = "gain, bits"
SURPRISE_AXIS = "surprise, bits"
SURPRISE_COLOURS = (0, 0, 4), (87, 16, 110), (188, 55, 84), (249, 142, 9), (252, 255, 164)
SHADE = 90, 90, 90, 90  # over the cells outside the half plane

_LEAST_TOP = 0.25  # bits. A scale that ended any lower would make noise look like structure
_LEAST_SURPRISE = 0.5  # likewise, over the usual
_CROWDING = 1.25  # of the colours towards low gains, or the nearest pixels would leave all the others dark
_ZERO, _LOSS = (14, 14, 18), (170, 70, 70)
_GAINS = (49, 84, 141), (33, 145, 140), (94, 201, 98), (253, 231, 37)
_PARENT, _PIXEL = (70, 150, 235), (225, 50, 45)  # blue and red, as in the paper's Figure 4
_LABEL_COLOURS = "e69f00", "56b4e9", "009e73", "f0e442", "cc79a7", "d55e00", "0072b2", "bebebe"
_FAINTEST = 0.3  # the opacity of a parent with next to no weight


class Scale(NamedTuple):
    low: float
    high: float
    stops: np.ndarray  # from 0 at `low` to 1 at `high`
    colours: Sequence[Colour]


def gain_scale(gains: np.ndarray) -> Scale:
    """Black is always no gain. A parent that tells nothing thins the samples out, and such a loss is red."""
    known = gains[np.isfinite(gains)]
    high = float(known.max(initial=_LEAST_TOP))
    low = float(known.min(initial=-high / 8))  # so that zero is never the scale's end
    deepest = np.add(_ZERO, np.subtract(_LOSS, _ZERO) * min(-low / high, 1))
    bits = np.array([low, *(high * np.linspace(0, 1, len(_GAINS) + 1) ** _CROWDING)])
    return Scale(low, high, (bits - low) / (high - low), [tuple(deepest.round().astype(int)), _ZERO, *_GAINS])


def surprise_range(bits: np.ndarray) -> tuple[float, float]:
    low = float(bits.min())
    return low, max(float(bits.max()), float(np.median(bits)) + _LEAST_SURPRISE)


def label_colours(count: int) -> np.ndarray:
    """uint8 RGB, no two alike. The first eight are Okabe and Ito's, for the colour-blind."""
    first = [list(bytes.fromhex(each)) for each in _LABEL_COLOURS]
    return np.vstack([first, np.random.default_rng(0).integers(60, 256, (count, 3))])[:count].astype(np.uint8)


def label_picture(labels: np.ndarray) -> np.ndarray:
    return label_colours(int(labels.max()) + 1)[labels]


def held_out_line(nodes: Sequence[Node]) -> np.ndarray:
    """(size, bits) of each set that has such a score."""
    points = [(len(node.parents), node.held_out) for node in nodes if node.held_out is not None]
    return np.reshape(sorted(points), (-1, 2))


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
    return lineage_of(nodes, min(kept, key=lambda index: nodes[index].entropy)) if kept else []


def context_picture(context: Mapping[Offset, float], radius: int) -> np.ndarray:
    """RGBA cells laid out like a map's. The more a parent weighs, the stronger its blue."""
    picture = np.zeros((2 * radius + 1, 2 * radius + 1, 4), np.uint8)
    picture[radius, radius] = *_PIXEL, 255
    heaviest = max(context.values(), default=1)
    for (down, right), weight in context.items():
        opacity = _FAINTEST + (1 - _FAINTEST) * weight / heaviest
        picture[radius + down, radius + right] = *_PARENT, round(255 * opacity)
    return picture


def context_frame(contexts: Iterable[Iterable[Offset]]) -> Frame:
    """The radius that holds them all, and the ranges to show, across and then down."""
    cells = [(0, 0), *(cell for context in contexts for cell in context)]
    (top, left), (bottom, right) = np.min(cells, 0) - 1.5, np.max(cells, 0) + 1.5
    return reach_of(cells), (left, right), (top, bottom)
