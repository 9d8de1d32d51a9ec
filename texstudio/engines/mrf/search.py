"""Section 5's search among the pixels that the neighbours propose, and the improvements of section 6.3."""

import numpy as np

from texstudio.compiling.kernel import inline, kernel
from texstudio.core.hashing import hashed
from texstudio.engines.mrf.atlas import LANES, NONE, Atlas, random_state
from texstudio.engines.mrf.field import Field, Stencil, distance, find_neighbours, gather, settle

_STEPS = ((0, 1), (1, 0), (0, -1), (-1, 0))
_AVOIDED_RADIUS = 3
_FOREIGN_WEIGHT = 0.05


@inline
def _allowed(atlas: Atlas, pixel: int, source: int, avoided: int) -> bool:
    if pixel < 0 or pixel >= len(atlas.owner) or atlas.owner[pixel] != source:
        return False
    if avoided == NONE:
        return True
    down = pixel // atlas.stride - avoided // atlas.stride
    right = pixel % atlas.stride - avoided % atlas.stride
    return max(abs(down), abs(right)) > _AVOIDED_RADIUS


@inline
def coherent(
    field: Field,
    atlas: Atlas,
    stencil: Stencil,
    neighbours: np.ndarray,
    source: int,
    avoided: int,
    candidates: np.ndarray,
) -> tuple[int, bool]:
    """List Ashikhmin's candidates, each once: the pixels that would continue a neighbour's piece of source.

    Returns their count, and whether any neighbour shows a pixel that cannot be continued here.
    """
    count, last, refused = 0, NONE, False
    for r in range(len(neighbours)):
        origin = field.origins[neighbours[r]]
        if origin == NONE:
            refused |= field.temperatures[neighbours[r]] == 0
        elif origin - stencil.shifts[r] != last:
            last, at = origin - stencil.shifts[r], 0
            while at < count and candidates[at] != last:
                at += 1
            if at < count:
                continue
            if _allowed(atlas, last, source, avoided):
                candidates[count] = last
                count += 1
            else:
                refused = True
    return count, refused


@inline
def _discount_foreign(
    field: Field, atlas: Atlas, stencil: Stencil, neighbours: np.ndarray, source: int, weights: np.ndarray
) -> float:
    """Weigh down the neighbours from other sources, and return the weight taken off.

    Nothing in this source matches them, so at full weight they garble both sides of an edge.
    """
    taken = 0.0
    for r in range(len(neighbours)):
        origin = field.origins[neighbours[r]]
        if origin != NONE and atlas.owner[origin] != source:
            taken += (1 - _FOREIGN_WEIGHT) * weights[0, stencil.slots[r]]
            for channel in range(len(weights)):
                weights[channel, stencil.slots[r]] *= _FOREIGN_WEIGHT
    return taken


@inline
def _probe(atlas: Atlas, source: int, best: int, remaining: int, bits: int) -> int:
    """Uniform draws from the whole source, and at the end a step of one pixel each way from the best."""
    if remaining >= len(_STEPS):
        return random_state(atlas, source, bits)
    down, right = _STEPS[remaining]
    return best + down * atlas.stride + right


@kernel
def search(
    field: Field,
    atlas: Atlas,
    stencil: Stencil,
    labels: np.ndarray,
    avoided: np.ndarray,
    probes: int,
    coherence: float,
    sites: np.ndarray,
    seed: int,
) -> None:
    """Visit the sites in turn. With no `probes` this is the search as published.

    Per site, `labels` is its source, and `avoided` a pixel whose surroundings it should not show. A probe
    must match `coherence` times better than a pixel that continues a neighbour.
    """
    channels = len(atlas.planes)
    values = np.zeros((channels, len(stencil.strips) // channels * LANES), np.float32)
    weights, neighbours = np.zeros_like(values), np.empty(len(stencil.slots), np.uint64)
    candidates = np.empty(len(neighbours), np.int64)
    for site in sites:
        source = labels[site]
        find_neighbours(field, stencil, site, neighbours)
        count, refused = coherent(field, atlas, stencil, neighbours, source, avoided[site], candidates)
        best = candidates[0] if count else random_state(atlas, source, hashed(seed, site, 0))
        if count != 1 or refused:  # else the neighbourhood is one piece of source, a perfect match
            trust, least = gather(field, stencil, neighbours, values, weights), np.inf
            if probes and refused:
                trust -= _discount_foreign(field, atlas, stencil, neighbours, source, weights)
            for at in range(count + probes):
                if at < count:
                    pixel, factor = candidates[at], 1.0
                else:
                    remaining = count + probes - 1 - at
                    pixel, factor = _probe(atlas, source, best, remaining, hashed(seed, site, at)), coherence
                    if not _allowed(atlas, pixel, source, avoided[site]):
                        continue
                mismatch = distance(atlas, stencil, pixel, values, weights)
                if probes:
                    mismatch = factor * (mismatch + trust * atlas.handicap[pixel])
                if mismatch < least:
                    best, least = pixel, mismatch
        settle(field, atlas, site, best, neighbours)
