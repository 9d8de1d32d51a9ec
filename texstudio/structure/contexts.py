"""Two rules for choosing the context of a resampling: the paper's, and our spread one."""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from texstudio.imaging.half_planes import HalfPlane, Offset
from texstudio.structure.offsets import MAX_RADIUS, Parents, offsets_within, reach_of
from texstudio.structure.samples import samples_at, shared_region

USUAL_SIZE = 60  # pixels. It is also that of the rectangular window with w = 6

_LEAST_WEIGHT = 1e-3  # bits; `Resample` takes only weights above zero
_POSITIONS, _QUERIES, _MATCHES = 4_000, 500, 8
_AHEAD = 4  # px: how much of what comes next a match should share
_SAME_PLACE = 3, 8  # rows and columns within which two positions are too close to count as a match
_LINEAR_ONE_IN = 3
_TRAIL_RADII = 1.5  # a brick is longer than the period of its courses
_TOUCHING_WEIGHT = 3.0  # or the many far pixels outvote a thin line, and break it


def by_gain(gains: Mapping[Offset, float], n: int) -> dict[Offset, float]:
    """Section 3: the offsets with the largest single gains, weighted by gain."""
    chosen = sorted(gains, key=gains.__getitem__, reverse=True)[:n]
    # Where even a useful parent costs more than it gives, count from the most useless instead.
    zero = 0.0 if gains[chosen[-1]] > 0 else min(gains.values()) - _LEAST_WEIGHT
    return {offset: gains[offset] - zero for offset in chosen}


def spread_context(
    greys: np.ndarray, region: np.ndarray, radius: int, plane: HalfPlane
) -> Iterator[tuple[Offset, float]]:
    """Offsets and their weights: by turns a telling one, and the next along the trail."""
    trail = trail_of(plane, min(round(_TRAIL_RADII * radius), MAX_RADIUS))
    rules, taken = deque([telling_offsets(greys, region, radius, plane), iter(trail)]), set()
    while rules:
        rule = rules.popleft()
        if cell := next((each for each in rule if each not in taken), None):
            yield cell, _TOUCHING_WEIGHT if reach_of([cell]) == 1 else 1.0
            taken.add(cell)
            rules.append(rule)


def trail_of(plane: HalfPlane, reach: int) -> list[Offset]:
    """The pixels that the scan has just passed on its own line, the latest first.

    They tell how long ago the last upright line was. Without that, "no joint in sight" matches the middle of
    a brick for ever, and a wall turns to stripes.
    """
    one_line = max(map(abs, plane.across))
    return [
        cell
        for cell in offsets_within(reach)
        if -one_line < np.dot(cell, plane.across) <= 0 and np.dot(cell, plane.along) < 0
    ]


def telling_offsets(greys: np.ndarray, region: np.ndarray, radius: int, plane: HalfPlane) -> Iterator[Offset]:
    """The half plane's offsets, each chosen for what it adds to those before it.

    A third of them predict the pixel, which keeps the grain. The rest tell apart places that the context
    would confuse, which keeps a pattern in step, down to lines too thin for a correlation to see.
    """
    positions = np.flatnonzero(shared_region(greys, radius, region, limit=_POSITIONS))
    cells = [cell for cell in offsets_within(radius) if cell in plane]
    samples = samples_at(greys, positions, cells)
    samples -= samples.mean(0)
    ahead = [cell for cell in offsets_within(min(radius, _AHEAD)) if cell not in plane]
    linear = _Regression(samples)
    matches = _Matches(
        samples[:, 1:], samples_at(greys, positions, ahead), np.divmod(positions, greys.shape[1])
    )
    is_taken = np.zeros(len(cells), bool)
    for step in range(len(cells)):
        merits = matches.merits() if step % _LINEAR_ONE_IN else linear.merits()
        index = int(np.where(is_taken, -np.inf, merits).argmax())
        yield cells[index]
        is_taken[index] = True
        linear.add(index)
        matches.add(index)


def extended(
    greys: np.ndarray, region: np.ndarray, parents: Parents, others: Sequence[Offset], count: int
) -> Parents:
    """The parents, and then the others of largest partial correlation, until there are `count`."""
    cells, chosen = [*parents, *others], list(range(len(parents)))
    samples = samples_at(
        greys, np.flatnonzero(shared_region(greys, reach_of(cells), region, limit=_POSITIONS)), cells
    )
    linear = _Regression(samples - samples.mean(0))
    for step in range(min(count, len(cells))):
        if step == len(chosen):
            merits = linear.merits()
            merits[chosen] = -np.inf
            chosen.append(int(merits.argmax()))
        linear.add(chosen[step])
    return tuple(cells[index] for index in chosen)


class _Regression:
    """Forward selection among columns 1 and up of centred samples, to predict column 0."""

    def __init__(self, samples: np.ndarray) -> None:
        self._samples = samples
        self._basis = np.empty((0, len(samples)), np.float32)  # orthonormal; it spans the chosen columns
        # Of what the chosen columns leave unexplained: each column's square, and its product with the first.
        self._squares = np.einsum("ij,ij->j", samples, samples).astype(float)
        self._products = (samples[:, 0] @ samples).astype(float)
        self._rounding = 1e-5 * self._squares.max() + 1e-9

    def merits(self) -> np.ndarray:
        """In proportion to each candidate's squared partial correlation with the pixel."""
        return self._products[1:] ** 2 / (self._squares[1:].clip(0) + self._rounding)

    def add(self, index: int) -> None:
        column = self._samples[:, 1 + index]
        new = column - self._basis @ column @ self._basis
        if new @ new > self._rounding:
            new /= np.linalg.norm(new)
            along = (new @ self._samples).astype(float)
            self._basis = np.vstack([self._basis, new])
            self._squares -= along**2
            self._products -= along * along[0]


class _Matches:
    """A trial of resampling: some positions, and how far the context so far puts all others from each."""

    def __init__(self, candidates: np.ndarray, ahead: np.ndarray, places: Sequence[np.ndarray]) -> None:
        self._candidates, self._ahead = candidates, ahead
        self._queries = np.s_[:: -(-len(candidates) // _QUERIES)]
        rows, columns = (
            np.abs(axis[self._queries, None] - axis) < near
            for axis, near in zip(places, _SAME_PLACE, strict=True)
        )
        self._distances = np.where(rows & columns, np.float32(np.inf), np.float32(0))

    def merits(self) -> np.ndarray:
        """How much more each candidate differs in the best matches that go on wrongly than in the others."""
        kept = min(_MATCHES, len(self._candidates))
        best = np.argpartition(self._distances, kept - 1)[:, :kept]
        errors = ((self._ahead[self._queries, None] - self._ahead[best]) ** 2).sum(2)
        errors -= errors.mean(1, keepdims=True)
        merits = np.zeros(self._candidates.shape[1])
        for match, error in zip(best.T, errors.T, strict=True):
            merits += error @ (self._candidates[self._queries] - self._candidates[match]) ** 2
        return merits

    def add(self, index: int) -> None:
        column = np.ascontiguousarray(self._candidates[:, index])
        self._distances += (column[self._queries, None] - column) ** 2
