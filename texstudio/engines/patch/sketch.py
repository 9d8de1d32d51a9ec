"""What polishing keeps of a rough result: where each source lies, and its large pieces.

Small pieces are dropped. Healing them where they lie would settle on the blandest parts of the source.
"""

import numpy as np
import scipy

from texstudio.core.result import Result
from texstudio.engines.patch.atlas import Atlas
from texstudio.engines.patch.cells import offsets_shown
from texstudio.engines.patch.offsets import CELL, UNSET, cells_across
from texstudio.engines.patch.settings import Patch

_BLURS_PER_CLUMP = 4
_BALANCING_ROUNDS = 12
_LARGE = 1 / 8  # of a block's area: a piece this large is kept
_FEWEST_CELLS = 64  # unless that is most of a block: else a small source's phrases would count as large
_SPREAD = 4  # cells by which the kept pieces grow, to close the joints between them


def gathered_regions(labels: np.ndarray, clump_size: int) -> np.ndarray:
    """Each pixel's source, with specks gathered into clumps that cover the same areas."""
    shares = np.bincount(labels.ravel()) / labels.size
    present = np.flatnonzero(shares)
    if len(present) == 1:
        return labels
    blur = clump_size / _BLURS_PER_CLUMP / CELL
    densities = np.stack([scipy.ndimage.gaussian_filter(_by_cell(labels == each), blur) for each in present])
    densities += _handicaps(densities.reshape(len(present), -1), shares[present])[:, None, None]
    regions, most = np.zeros_like(labels), np.full(labels.shape, -np.inf, np.float32)
    for source, density in zip(present, densities, strict=True):
        fine = scipy.ndimage.uniform_filter(density.repeat(CELL, 0).repeat(CELL, 1), CELL + 1)
        fine = fine[: labels.shape[0], : labels.shape[1]]
        regions[fine > most] = source
        np.maximum(most, fine, out=most)
    return regions


def _by_cell(mask: np.ndarray) -> np.ndarray:
    whole = np.pad(mask, [(0, -side % CELL) for side in mask.shape], "edge")
    return whole.reshape(-1, CELL, cells_across(mask.shape[1]), CELL).mean((1, 3), np.float32)


def _handicaps(densities: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """What to add to each density so that it is the highest on its share of the cells."""
    sample = densities[:, :: densities.shape[1] // 20_000 | 1]
    handicaps = np.zeros(len(shares), np.float32)
    for _ in range(_BALANCING_ROUNDS):
        for source, share in enumerate(shares):
            rivals = np.delete(sample + handicaps[:, None], source, 0).max(0)
            handicaps[source] = np.quantile(rivals - sample[source], share)
    return handicaps


def large_pieces(sketch: Result, source: int, atlas: Atlas, settings: Patch) -> np.ndarray:
    """The offsets of the cells in or beside a large piece of `source`, and UNSET for the others."""
    shown = offsets_shown(sketch.placements, source, atlas)
    block = settings.feature_size**2 * atlas.extent[0] * atlas.extent[1] / CELL**2
    least = max(_LARGE * min(block, shown.size), min(0.75 * block, _FEWEST_CELLS))
    offsets, cells = np.unique(shown[shown != UNSET], return_counts=True)
    large = np.isin(shown, offsets[cells >= least])
    if not large.any():
        return np.full_like(shown, UNSET)
    distance, nearest = scipy.ndimage.distance_transform_edt(~large, return_indices=True)
    return np.where(distance <= _SPREAD, shown[tuple(nearest)], UNSET)
