"""What polishing keeps of where each source lies in a rough result."""

import numpy as np
import scipy

CELL = 4  # pixels, each way, that count as one while specks are gathered
_BLURS_PER_CLUMP = 4
_BALANCING_ROUNDS = 12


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
    return whole.reshape(-1, CELL, whole.shape[1] // CELL, CELL).mean((1, 3), np.float32)


def _handicaps(densities: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """What to add to each density so that it is the highest on its share of the cells."""
    sample = densities[:, :: densities.shape[1] // 20_000 | 1]
    handicaps = np.zeros(len(shares), np.float32)
    for _ in range(_BALANCING_ROUNDS):
        for source, share in enumerate(shares):
            rivals = np.delete(sample + handicaps[:, None], source, 0).max(0)
            handicaps[source] = np.quantile(rivals - sample[source], share)
    return handicaps
