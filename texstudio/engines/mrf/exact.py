"""Gibbs, ICM and Metropolis over the full density (Eq. 5 to 10).

The states are the sources' pixels, and h weighs only the neighbours. Drawing from 256 greys, as the
paper has it, would add noise as wide as h to every pixel.
"""

from math import exp, log

import numpy as np

from texstudio.compiling.kernel import inline, kernel
from texstudio.core.hashing import hashed, uniform
from texstudio.engines.mrf.atlas import LANES, NONE, Atlas, random_state
from texstudio.engines.mrf.field import Field, Stencil, distance, find_neighbours, gather, settle
from texstudio.engines.mrf.search import coherent
from texstudio.engines.mrf.settings import EXACT_SAMPLERS

GIBBS, ICM = EXACT_SAMPLERS.index("gibbs"), EXACT_SAMPLERS.index("icm")
PROPOSALS = 64  # per Metropolis visit; with one, the result is noise
_CANDIDATE_ONE_IN = 4
_NEGLIGIBLE = 24.0  # a term this far below the largest in the log domain is taken as zero
_BLOCK = 2048  # pixels whose sums stay in the nearest cache


def value_classes(atlas: Atlas) -> np.ndarray:
    """For each state, a number that it shares with the states of equal value."""
    classes = np.zeros(len(atlas.states), np.int64)
    for plane in atlas.planes:
        levels, ranks = np.unique(plane[atlas.states], return_inverse=True)
        classes = np.unique(classes * len(levels) + ranks, return_inverse=True)[1]
    return classes


@kernel
def distances(
    atlas: Atlas, stencil: Stencil, first: int, values: np.ndarray, weights: np.ndarray, sums: np.ndarray
) -> None:
    """Eq. 8's ‖z‖² for a run of pixels from `first`. Neighbourhoods always come in fours."""
    sums[:] = 0
    for start in range(0, len(sums), _BLOCK):
        block, at = sums[start : start + _BLOCK], first + start
        for channel in range(len(values)):
            plane, x, w = atlas.planes[channel], values[channel], weights[channel]
            for r in range(0, len(stencil.slots), 4):
                a, b, c, d = stencil.slots[r : r + 4]
                xa, xb, xc, xd, wa, wb, wc, wd = x[a], x[b], x[c], x[d], w[a], w[b], w[c], w[d]
                ya, yb = plane[at + stencil.shifts[r] :], plane[at + stencil.shifts[r + 1] :]
                yc, yd = plane[at + stencil.shifts[r + 2] :], plane[at + stencil.shifts[r + 3] :]
                for p in range(len(block)):
                    za, zb, zc, zd = xa - ya[p], xb - yb[p], xc - yc[p], xd - yd[p]
                    block[p] += (wa * za * za + wb * zb * zb) + (wc * zc * zc + wd * zd * zd)


@kernel
def density(
    atlas: Atlas,
    stencil: Stencil,
    source: int,
    values: np.ndarray,
    weights: np.ndarray,
    sums: np.ndarray,
    likely: np.ndarray,
    chances: np.ndarray,
) -> int:
    """Eq. 5 and 6 for one source. Lists the states that are not negligible, and returns their count."""
    states = atlas.states[atlas.spans[source] : atlas.spans[source + 1]]
    first, spread = states[0], 2 * atlas.widths[source] ** 2
    distances(atlas, stencil, first, values, weights, sums[: states[-1] - first + 1])
    count, least, limit = 0, np.inf, np.inf
    for state in range(len(states)):
        squared = sums[np.uint64(states[state] - first)]
        if squared <= limit:
            least = min(least, squared)
            limit = least + _NEGLIGIBLE * spread
            likely[count], chances[count] = atlas.spans[source] + state, squared
            count += 1
    q = 0.0
    for at in range(count):
        chances[at] = exp((least - chances[at]) / spread) if chances[at] <= limit else 0.0
        q += chances[at]
    for at in range(count):
        chances[at] /= q
    return count


@inline
def _draw(weights: np.ndarray, count: int, chance: float) -> int:
    """An index below `count`, in proportion to its weight. It is 0 if nothing has weight."""
    left, drawn = 0.0, 0
    for at in range(count):
        left += weights[at]
    left *= chance
    for at in range(count):
        if weights[at] > 0:
            drawn, left = at, left - weights[at]
            if left < 0:
                break
    return drawn


@inline
def _log_proposal(pixel: int, states: int, candidates: np.ndarray, count: int) -> float:
    """The log of how many times more often a pixel is proposed than one that is not a candidate."""
    for at in range(count):
        if candidates[at] == pixel:
            return log(1 + states / count / (_CANDIDATE_ONE_IN - 1))
    return 0.0


@inline
def _metropolis(
    atlas: Atlas,
    stencil: Stencil,
    pixel: int,
    values: np.ndarray,
    weights: np.ndarray,
    candidates: np.ndarray,
    count: int,
    seed: int,
) -> int:
    """Walk from `pixel` within its source.

    Uniform proposals alone seldom find the density's narrow peaks, so some are Ashikhmin's candidates.
    Hastings's correction for that is part of the energy.
    """
    source = atlas.owner[pixel]
    spread, states = 2 * atlas.widths[source] ** 2, atlas.spans[source + 1] - atlas.spans[source]
    proposal, energy = pixel, np.inf
    for step in range(1 + PROPOSALS):
        proposed = distance(atlas, stencil, proposal, values, weights) / spread
        if proposed - energy < _NEGLIGIBLE:
            proposed += _log_proposal(proposal, states, candidates, count)
            if proposed - energy <= -log(1 - uniform(seed, step, 1)):
                pixel, energy = proposal, proposed
        bits = hashed(seed, step, 0)
        if count and (bits >> 32) % _CANDIDATE_ONE_IN == 0:
            proposal = candidates[((bits & 0xFFFFFFFF) * count) >> 32]
        else:
            proposal = random_state(atlas, source, bits)
    return pixel


@kernel
def sample(
    field: Field,
    atlas: Atlas,
    stencil: Stencil,
    table: np.ndarray,
    classes: np.ndarray,
    sampler: int,
    sites: np.ndarray,
    seed: int,
) -> None:
    """Visit the sites in turn. `table` is (sites, sources); only ICM reads `classes`."""
    channels, states = len(atlas.planes), len(atlas.states)
    values = np.zeros((channels, len(stencil.strips) // channels * LANES), np.float32)
    weights, neighbours = np.zeros_like(values), np.empty(len(stencil.slots), np.uint64)
    sums = np.empty(len(atlas.owner), np.float32)
    likely = np.empty(states, np.int64)
    chances = np.empty(states)
    votes, heaviest, holder = np.empty(len(classes)), np.empty(len(classes)), np.empty_like(classes)
    candidates = np.empty(len(neighbours), np.int64)
    for site in sites:
        find_neighbours(field, stencil, site, neighbours)
        gather(field, stencil, neighbours, values, weights)
        # To draw from Eq. 10's mixture, draw a source and then draw from its density.
        drawn = _draw(table[site], table.shape[1], uniform(seed, site, 0))
        pixel = random_state(atlas, drawn, hashed(seed, site, 1))
        if sampler == GIBBS:
            count = density(atlas, stencil, drawn, values, weights, sums, likely, chances)
            if count:
                pixel = atlas.states[likely[_draw(chances, count, uniform(seed, site, 2))]]
        elif sampler == ICM:
            votes[:] = heaviest[:] = most = 0.0
            for source in range(table.shape[1]):
                if table[site, source] == 0 and source != drawn:
                    continue
                for at in range(density(atlas, stencil, source, values, weights, sums, likely, chances)):
                    value, vote = classes[likely[at]], max(table[site, source], 1) * chances[at]
                    votes[value] += vote
                    if vote > heaviest[value]:
                        heaviest[value], holder[value] = vote, likely[at]
                    if votes[value] > most:
                        most, pixel = votes[value], atlas.states[holder[value]]
        else:
            if field.origins[site] != NONE and atlas.owner[field.origins[site]] == drawn:
                pixel = field.origins[site]
            count, _ = coherent(field, atlas, stencil, neighbours, drawn, NONE, candidates)
            pixel = _metropolis(
                atlas, stencil, pixel, values, weights, candidates, count, hashed(seed, site, 2)
            )
        settle(field, atlas, site, pixel, neighbours)
