"""The order in which sites are visited, and how threads keep to it."""

from collections.abc import Callable, Iterator

import numpy as np

from texstudio.compiling.kernel import kernel
from texstudio.core.run import Run
from texstudio.engines.mrf.field import Field

Visit = Callable[[np.ndarray], None]

_BATCH_SECONDS = 0.03
_WORTH_A_THREAD_SECONDS = 3e-4


def visiting_order(free: np.ndarray, depth: np.ndarray | None, seed: int) -> np.ndarray:
    """The free sites at random; ring by ring away from the known pixels, if `depth` is given."""
    sites = np.flatnonzero(free)
    sites = sites[np.random.default_rng(seed).permutation(len(sites))]
    if depth is None:
        return sites
    return sites[np.argsort(depth.astype(np.uint16).ravel()[sites], kind="stable")]


def sweep(visit: Visit, sites: np.ndarray, field: Field, visit_seconds: float, run: Run) -> Iterator[int]:
    """Visit the sites, with the outcome of doing so one by one. Yields the size of each short batch."""
    radius = (len(field.row_starts) - field.rows) // 2
    size = max(1, int(_BATCH_SECONDS / visit_seconds)) * run.threads
    for start in range(0, len(sites), size):
        batch = sites[start : start + size]
        waves = _waves(batch, field.rows, field.columns, radius) if run.threads > 1 else None
        if waves is None or len(batch) * visit_seconds < 2 * _WORTH_A_THREAD_SECONDS * waves.max():
            visit(batch)
        else:
            ends = np.cumsum(np.bincount(waves))[1:-1]
            for wave in np.split(batch[np.argsort(waves, kind="stable")], ends):
                parts = min(run.threads, 1 + int(len(wave) * visit_seconds / _WORTH_A_THREAD_SECONDS))
                # In raster order, neighbouring visits share cache lines and threads do not.
                run.map(visit, np.array_split(np.sort(wave), parts))
        yield len(batch)


@kernel
def _waves(sites: np.ndarray, rows: int, columns: int, radius: int) -> np.ndarray:
    """Number each site, from 1, above every earlier one that may be its neighbour.

    Sites of one number cannot see each other, so they can be visited at once.
    """
    high, wide = max(1, rows // radius), max(1, columns // radius)  # in cells at least a radius across
    latest, waves = np.zeros((high, wide), np.int32), np.empty(len(sites), np.int32)
    for at, site in enumerate(sites):
        y, x = site // columns * high // rows, site % columns * wide // columns
        wave = 0
        for row in (y - 1, y, y + 1 - high):  # negative indices wrap, as the canvas may
            for column in (x - 1, x, x + 1 - wide):
                wave = max(wave, latest[row, column])
        waves[at] = latest[y, x] = wave + 1
    return waves
