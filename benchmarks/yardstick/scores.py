"""Scores of a result. Lower is better throughout; docs/benchmarks.md says what each one sees."""

from collections.abc import Callable
from zlib import crc32

import numpy as np
from scipy.signal import fftconvolve

from benchmarks.yardstick.features import STRIDES, features

Scores = dict[str, float]
Judge = Callable[[np.ndarray], Scores]


def grow_judge(source: np.ndarray) -> Judge:
    # The network is not shift invariant, so the source is shown to it at several phases.
    shifts = [(y, (x + y // 4) % 16) for y in range(0, 16, 4) for x in range(0, 16, 4)]
    views = [features(source[y:, x:]) for y, x in shifts]
    reals = {level: _sample([view[level] for view in views], 20000) for level in (1, 2, 3)}

    # Those phases are multiples of 4 px. Cropping the result keeps a tool from gaining by matching them.
    down, right = np.random.default_rng(crc32(source.tobytes())).integers(0, 4, 2)

    def judge(result: np.ndarray) -> Scores:
        made = features(result[down:, right:])
        flaws, drift = [], []
        for level, real in reals.items():
            fake = _sample([made[level]], 4000)
            flaws.append((1 - (unit(fake) @ unit(real).T).max(1)).mean())
            axes = np.random.default_rng(0).standard_normal((128, real.shape[1]), np.float32)
            a, b = (_percentiles(axes @ x.T) for x in (real, fake))
            drift.append(np.abs(a - b).mean() / a.std(1).mean())
        return {
            "flaws": 100 * float(np.mean(flaws)),
            "drift": 100 * float(np.mean(drift)),
            "copied": 100 * largest_copy(source, result),
        }

    return judge


def fill_judge(photo: np.ndarray, hole: np.ndarray) -> Judge:
    rows, columns = np.nonzero(hole)

    def in_hole(image: np.ndarray) -> list[np.ndarray]:
        return [x[rows // s, columns // s] for s, x in zip(STRIDES, features(image), strict=True)]

    reals = in_hole(photo)

    def judge(result: np.ndarray) -> Scores:
        distance, grain = [], []
        for real, fake in zip(reals, in_hole(result), strict=True):
            distance.append((1 - (unit(real) * unit(fake)).sum(1)).mean())
            grain.append(np.linalg.norm(real.std(0) - fake.std(0)) / np.linalg.norm(real.std(0)))
        return {
            "distance": 100 * float(np.mean(distance)),
            "grain": 100 * float(np.mean(grain)),
            "spill": float((photo != result).any(2)[~hole].sum()),
        }

    return judge


def _percentiles(rows: np.ndarray) -> np.ndarray:
    return np.sort(rows)[:, np.arange(1, 100) * rows.shape[1] // 100]


def unit(x: np.ndarray) -> np.ndarray:
    return x / (np.linalg.norm(x, axis=1, keepdims=True) + 1e-9)


def _sample(maps: list[np.ndarray], most: int) -> np.ndarray:
    cells = np.concatenate([m[1:-1, 1:-1].reshape(-1, m.shape[2]) for m in maps])
    return cells[np.random.default_rng(0).permutation(len(cells))[:most]]


def largest_copy(source: np.ndarray, result: np.ndarray, side: int = 12) -> float:
    """The share of the source found in the result under one shift, averaged over the top three."""
    a, b = source.mean(2), result.mean(2)
    energy = fftconvolve(a * a, np.ones((side, side)), "valid")
    votes: dict[tuple[int, int], int] = {}
    for y in range(0, b.shape[0] - side + 1, side):
        for x in range(0, b.shape[1] - side + 1, side):
            block = b[y : y + side, x : x + side]
            cost = energy - 2 * fftconvolve(a, block[::-1, ::-1], "valid")
            sy, sx = divmod(int(cost.argmin()), cost.shape[1])
            votes[y - sy, x - sx] = votes.get((y - sy, x - sx), 0) + 1
    return float(np.mean(sorted(votes.values())[-3:])) * side * side / a.size
