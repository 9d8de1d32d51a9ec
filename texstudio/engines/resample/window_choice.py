"""Choose the window and the bandwidth by cross-validation, as section 5 suggests.

Small trials are grown from two thirds of a source, and scored against the third that they never saw.
"""

from collections import OrderedDict
from collections.abc import Sequence
from hashlib import blake2b
from typing import NamedTuple

import numpy as np
import scipy

from texstudio.core.run import Run
from texstudio.engines.problem import Frame, Problem
from texstudio.engines.resample.canvas import EMPTY, starting_canvas
from texstudio.engines.resample.likeness import period, unlikeness
from texstudio.engines.resample.scans import scan_order
from texstudio.engines.resample.settings import Resample
from texstudio.engines.resample.sources import comparable
from texstudio.engines.resample.synthesis import prepared, resample

WINDOWS = (3, 5, 8, 12, 17, 24)
BANDWIDTHS = {"uniform": (0.1, 0.03, 0.3), "kernel": (0.003, 0.001, 0.01)}  # windows are tried at the first
SAMPLE_SIDE = 128
TRIAL_SHAPE = (72, 72)
_SEED_SIDE = 13
_AS_GOOD = 0.03  # a score within this share of the best differs by chance
_UNSEEN = 0.001  # and one within this much of it looks the same
_SMALLEST_SAMPLE = 12
_REMEMBERED = 64


class Choice(NamedTuple):
    window: int
    bandwidth: float


_choices: OrderedDict[tuple[bytes, Resample], Choice] = OrderedDict()  # each brush stroke asks again


def choose(image: np.ndarray, usable: np.ndarray | None, settings: Resample, run: Run) -> Choice:
    """Fill in what the settings leave open. The choice does not depend on the run's seed."""
    fixed = settings.window or (WINDOWS[0] if settings.context else None)  # a context ignores the window
    bandwidths = BANDWIDTHS[settings.weighting] if settings.bandwidth is None else (settings.bandwidth,)
    if fixed and len(bandwidths) == 1:
        return Choice(fixed, bandwidths[0])
    grey = _sample(image, usable, SAMPLE_SIDE)
    if min(grey.shape) < _SMALLEST_SAMPLE:
        return Choice(fixed or WINDOWS[1], bandwidths[0])
    key = blake2b(repr(grey.shape).encode() + grey.tobytes()).digest(), settings
    choice = _choices.get(key)
    if choice is None:
        trials = [Choice(w, bandwidths[0]) for w in ([fixed] if fixed else _windows_to_try(grey))]
        scores = _scores(grey, trials, settings, run.part(0, 0.7))
        winner = _first_as_good(scores)
        rivals = [Choice(trials[winner].window, bandwidth) for bandwidth in bandwidths]
        scores = [scores[winner], *_scores(grey, rivals[1:], settings, run.part(0.7, 1))]
        choice = _choices[key] = rivals[_first_as_good(scores)]
        if len(_choices) > _REMEMBERED:
            _choices.popitem(last=False)
    return choice


def _sample(image: np.ndarray, usable: np.ndarray | None, side: int) -> np.ndarray:
    """The most usable part of a source, in grey, with NaN at the pixels that are not."""
    sides = np.minimum(image.shape[:2], side)
    corner = (image.shape[:2] - sides) // 2
    if usable is not None:
        step = max(1, min(usable.shape) // SAMPLE_SIDE)
        coarse = usable[::step, ::step].astype(np.float32)
        share = scipy.ndimage.uniform_filter(coarse, sides // step, mode="constant")
        middle = np.multiply(np.unravel_index(share.argmax(), share.shape), step)
        corner = (middle - sides // 2).clip(0, image.shape[:2] - sides)
    box = tuple(map(slice, corner, corner + sides))
    pixels = comparable(image[box])
    return (pixels if usable is None else np.where(usable[box][..., None], pixels, np.nan)).mean(2)


def _windows_to_try(grey: np.ndarray) -> list[int]:
    """A window near half the source's width has few places and makes streaks. Only a period justifies it."""
    largest, repeat = max(WINDOWS[0], min(grey.shape) // 5), period(grey)
    windows = {min(w, largest) for w in WINDOWS}
    if repeat:
        # A smaller window can get through one trial by luck, and lose step on a larger canvas.
        spanning = min(repeat + repeat // 4 + 1, WINDOWS[-1])
        windows = {max(w, spanning) for w in (*windows, repeat + 1)}
    return sorted(windows)


def _first_as_good(scores: Sequence[float]) -> int:
    return int(np.argmax(np.array(scores) <= min(scores) * (1 + _AS_GOOD) + _UNSEEN))


def _scores(grey: np.ndarray, trials: Sequence[Choice], settings: Resample, run: Run) -> list[float]:
    counts = np.isfinite(grey).sum(1).cumsum()
    cut = int(np.searchsorted(counts, counts[-1] * 2 / 3)) + 1
    seen, held_out = grey[:cut], grey[cut:]
    if not np.isfinite(held_out).any():
        return [0.0] * len(trials)
    parts = (run.part(index / len(trials), (index + 1) / len(trials)) for index in range(len(trials)))
    return [unlikeness(_trial(seen, held_out, trial, settings, next(parts)), held_out) for trial in trials]


def _trial(
    seen: np.ndarray, held_out: np.ndarray, choice: Choice, settings: Resample, run: Run
) -> np.ndarray:
    labels = np.zeros(TRIAL_SHAPE, np.uint8)
    problem = Problem((seen[..., None],), (np.isfinite(seen),), labels[None], Frame(TRIAL_SHAPE))
    source = prepared(problem, 0, settings, *choice)
    canvas, order = starting_canvas(problem, labels), scan_order(problem, labels, settings)
    if settings.context is None:
        # From a seed of its own source, a trial would be a plain copy whatever the window.
        first = np.unravel_index(order[0], TRIAL_SHAPE)
        seed = _sample(held_out[..., None], np.isfinite(held_out), _SEED_SIDE)
        corner = np.maximum(first - np.array(seed.shape) // 2, 0)
        box = tuple(map(slice, corner, corner + seed.shape))
        canvas.values[box], canvas.owners[box] = seed[..., None], np.where(np.isfinite(seed), 0, EMPTY)
    for done in resample(canvas, source, order, seed=0):
        run.report(done / labels.size, "Choosing the window")
    return canvas.values[..., 0]
