"""Mix materials by height, and keep their objects whole at a hard edge.

Materials are asked in turn, boldest first. One takes a pixel if its surface there ranks high enough for its
share of the weight that is left, so sand fills the joints before it covers the stones, and shares match the
table.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy

from texstudio.compiling.kernel import inline, kernel
from texstudio.core.placements import folded
from texstudio.engines.patch.grow.centres import SAME_CENTRE
from texstudio.engines.patch.grow.quilter import Quilter
from texstudio.materials.material import Material
from texstudio.materials.objects import steps_to_centres
from texstudio.materials.relief import mixing_ranks, normal_scores

_STEPS = 32  # of a stored rank to one deviation
_SAMPLED = 233  # rows, and columns, of the canvas
# How far an object's share must differ from its pixel's, for the edge to count as soft, and as hard.
_SOFT, _HARD = 0.2, 0.45
_THRESHOLDS = scipy.special.ndtri(1 - np.arange(256) / 255)  # by share


@dataclass(frozen=True, eq=False)
class Surface:
    ranks: np.ndarray  # int8 for each pixel of the source: its height, as if heights were normal
    to_centre: np.ndarray  # as `steps_to_centres` gives them
    correlation: float
    lift: float  # in deviations

    @cached_property
    def has_objects(self) -> bool:
        return bool(self.to_centre.any())

    @cached_property
    def reach(self) -> int:
        return int(np.hypot(*self.to_centre).max()) + SAME_CENTRE

    def scores(self, placements: np.ndarray, noise: np.ndarray) -> np.ndarray:
        """Standard normal, unless it is lifted."""
        first = placements[..., 0]
        ranks = self.ranks.take(first["row"] * np.intp(self.ranks.shape[1]) + first["column"])
        return ranks * (self.correlation / _STEPS) + noise * np.sqrt(1 - self.correlation**2) + self.lift


def surface_of(material: Material, quilter: Quilter) -> Surface:
    """Heights are ranked among what the laid quilt shows, since it uses some parts more than others."""
    levels, correlation = mixing_ranks(material)
    scatter = np.arange(_SAMPLED) * 0.6180339887 % 1  # off any grid that a pattern could share
    ys, xs = (np.sort(scatter * side).astype(np.int64) for side in quilter.quilt.shape)
    shown = quilter.placements(0, ys, xs, np.ones((_SAMPLED, _SAMPLED), bool))[..., 0]
    ranks = (_STEPS * normal_scores(levels[shown["row"], shown["column"]])).astype(np.int8)
    return Surface(ranks[levels], steps_to_centres(material), correlation, material.elevation / 50)


class Tables(NamedTuple):
    """An object's centre may lie outside the crop that is being solved, where the table is as it was."""

    crop: np.ndarray
    corner: tuple[int, int]
    canvas: np.ndarray


@inline
def _share(tables: Tables, sources: np.ndarray, y: int, x: int) -> float:
    """The first source's share of the weight of these, at a pixel of the canvas; or -1 if they have none."""
    crop, corner, canvas = tables
    down, right = folded(y - corner[0], canvas.shape[1], True), folded(x - corner[1], canvas.shape[2], True)
    is_inside, total, weight = down < crop.shape[1] and right < crop.shape[2], 0, 0
    for index in range(len(sources) - 1, -1, -1):
        weight = crop[sources[index], down, right] if is_inside else canvas[sources[index], y, x]
        total += weight
    return weight / total if total else -1.0


@kernel
def claim(
    tables: Tables,
    sources: np.ndarray,
    scores: np.ndarray,
    centres: np.ndarray,
    asked: np.ndarray,
    labels: np.ndarray,
) -> None:
    """Let the first of `sources` take what it wins of the pixels labelled -1, against those after it.

    `asked` says where on the canvas each pixel reads the table. When an object gives way, its pixels go on to
    read at its centre, where the others have weight.
    """
    for i in range(labels.shape[0]):
        for j in range(labels.shape[1]):
            if labels[i, j] >= 0:
                continue
            share = _share(tables, sources, asked[i, j, 0], asked[i, j, 1])
            difference = _share(tables, sources, centres[i, j, 0], centres[i, j, 1]) - share
            if share < 0:  # where all weights are zero, the first source is used
                share = 1.0 * (sources[0] == 0)
            elif difference >= -share:
                if difference < -_SOFT:
                    asked[i, j, 0], asked[i, j, 1] = centres[i, j, 0], centres[i, j, 1]
                share += difference * min(max((abs(difference) - _SOFT) / (_HARD - _SOFT), 0), 1)
            if scores[i, j] > _THRESHOLDS[round(255 * share)]:
                labels[i, j] = sources[0]
