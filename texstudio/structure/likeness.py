"""How like its source a made texture is, with no network. See docs/methods/scores.md."""

from collections.abc import Sequence

import numpy as np
import scipy

from texstudio.core.run import Run
from texstudio.structure.samples import samples_at

PATCH, BLOCK = 5, 16  # px a side: for the distance, and for a copy

_LEVELS = 4
_PATCHES, _LEAST_PATCHES = 8_192, 256  # at each level
_VOTERS = 512
_DIRECTIONS = 192
_QUANTILES = (np.arange(100) + 0.5) / 100
_BLOCKS = 400
_LEAST_CORRELATION = 0.95  # of a copy's fine detail with its original's. Levelling and JPEG leave more
_FLAT = 0.5  # greys: the length of a block's detail, below which it could be anyone's
_PLACES_PER_TASK = 16_384


def distance(sources: Sequence[np.ndarray], made: np.ndarray, region: np.ndarray, run: Run) -> float:
    """The sliced Wasserstein distance between their patches, over the sources' own spread; a mean of scales.

    It is NaN if no patch fits.
    """
    random, ratios = np.random.default_rng(run.seed), []
    for level in range(_LEVELS):
        run.report(level / _LEVELS, "Comparing patches")
        step = 2**level
        pools = [pool for each in sources if len(pool := _patches(each, None, step, random))]
        patches = _patches(made, region, step, random)
        if not pools or len(patches) < (_LEAST_PATCHES if level else 1):
            break
        real = _in_proportion(pools, patches, random)
        # Most of a patch is its tone. On the principal axes, evened out, its grain counts as much.
        variances, axes = np.linalg.eigh(np.cov(real.T, ddof=0))
        directions = axes / (variances + 1) ** 0.25 @ random.normal(size=(len(axes), _DIRECTIONS))
        one, other = (_quantiles(directions.T @ each.T) for each in (real, patches))
        spread = np.sqrt(one.var(1) + (directions**2).sum(0))  # plus a grey of noise, lest it be 0
        ratios.append(np.mean(np.abs(one - other).mean(1) / spread))
        sources, made = [_averaged(each, step) for each in sources], _averaged(made, step)
    return float(np.mean(ratios)) if ratios else np.nan


def copied(sources: Sequence[np.ndarray], made: np.ndarray, region: np.ndarray, run: Run) -> float:
    """The share of the made plane's blocks whose fine detail is found, as it is, anywhere in a source."""
    detail = _detail(made)
    corners = _corners(detail, BLOCK, region)
    blocks = _unit(_blocks(detail, _drawn(corners, _BLOCKS, np.random.default_rng(run.seed))))
    blocks = blocks[blocks.any(1)]
    tasks = []
    for plane in map(_detail, sources):
        places = _corners(plane, BLOCK, None)
        tasks += [
            (plane, places[at : at + _PLACES_PER_TASK]) for at in range(0, len(places), _PLACES_PER_TASK)
        ]
    if not (len(blocks) and tasks):
        return 0.0
    best = run.map(lambda task: (_unit(_blocks(*task)) @ blocks.T).max(0), tasks, "Looking for copies")
    return float(np.mean(np.max(best, 0) > _LEAST_CORRELATION))


def _patches(
    planes: np.ndarray, region: np.ndarray | None, step: int, random: np.random.Generator
) -> np.ndarray:
    corners = _drawn(_corners(planes[0], (PATCH - 1) * step + 1, region), _PATCHES, random)
    cells = [(step * down, step * right) for down, right in np.ndindex(PATCH, PATCH)][1:]
    return np.hstack([samples_at(plane, corners, cells) for plane in planes])


def _in_proportion(pools: list[np.ndarray], patches: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Patches of the sources, each as often as it holds the nearest to a made one."""
    if len(pools) == 1:
        return pools[0]
    voters = patches[random.integers(len(patches), size=_VOTERS)]
    nearest = [((pool**2).sum(1) - 2 * voters @ pool.T).min(1) for pool in pools]
    votes = np.bincount(np.argmin(nearest, 0), minlength=len(pools))
    counts = votes * (_PATCHES // _VOTERS)
    return np.vstack([random.choice(pool, count) for pool, count in zip(pools, counts, strict=True)])


def _corners(plane: np.ndarray, side: int, region: np.ndarray | None) -> np.ndarray:
    """The flat top left of every square that is inside and visible, and has its middle in the region."""
    fits = scipy.ndimage.minimum_filter(np.isfinite(plane), side, mode="constant")
    middles = np.flatnonzero(fits if region is None else fits & region)
    return middles - side // 2 * (plane.shape[1] + 1)


def _drawn(places: np.ndarray, most: int, random: np.random.Generator) -> np.ndarray:
    return places if len(places) <= most else random.choice(places, most, replace=False)


def _quantiles(rows: np.ndarray) -> np.ndarray:
    return np.sort(rows)[:, (_QUANTILES * rows.shape[1]).astype(int)]


def _averaged(planes: np.ndarray, step: int) -> np.ndarray:
    """The next scale. No pixels are dropped, or a pattern's score would depend on where it starts."""
    padded = np.pad(planes, ((0, 0), (0, step), (0, step)), constant_values=np.nan)
    rows = padded[:, :-step] + padded[:, step:]
    return (rows[..., :-step] + rows[..., step:]) / 4


def _detail(plane: np.ndarray) -> np.ndarray:
    """Each pixel less the mean of its four neighbours. Smooth shapes match by chance, and this does not."""
    return scipy.ndimage.laplace(plane, mode="constant", cval=np.nan) / -4


def _blocks(plane: np.ndarray, corners: np.ndarray) -> np.ndarray:
    """Every other pixel each way, which tells as much."""
    return samples_at(plane, corners, [(2 * a, 2 * b) for a, b in np.ndindex(BLOCK // 2, BLOCK // 2)][1:])


def _unit(blocks: np.ndarray) -> np.ndarray:
    lengths = np.linalg.norm(blocks, axis=1, keepdims=True)
    return blocks / np.where(lengths > _FLAT, lengths, np.float32(np.inf))
