"""Solve a problem by resampling, one source after another."""

import time
from functools import partial

import numpy as np

from texstudio.core.hashing import subseed
from texstudio.core.run import Run
from texstudio.engines.clumps import clumps
from texstudio.engines.pixelwise import PixelSolver, result_from_origins
from texstudio.engines.problem import Problem
from texstudio.engines.resample.canvas import picture_of, starting_canvas
from texstudio.engines.resample.scans import scan_order
from texstudio.engines.resample.settings import Resample
from texstudio.engines.resample.synthesis import looks_all_round, prepared, resample
from texstudio.engines.resample.window_choice import choose
from texstudio.engines.resample.windows import fitted, window_of
from texstudio.engines.result import Result

_SECONDS_PER_PREVIEW = 0.1
_SHARE_OF_TRIALS = 0.1  # of the progress bar

# The cost model, fitted to the bundled textures.
_TYPICAL_WINDOW = 12
_SECONDS_PER_CANDIDATE = {"uniform": 5e-10, "kernel": 5e-9}
_SECONDS_PER_TERM = 4e-10  # times the source's side: a larger source is copied in longer, cheaper runs
_COST_OF_FITTING_IN = 3  # beside known pixels no match is exact, and fewer candidates are given up early
_SECONDS_OF_TRIALS = 1.5


def solver(settings: Resample) -> PixelSolver:
    return PixelSolver(settings, solve, estimate_seconds)


def solve(problem: Problem, settings: Resample, run: Run) -> Result:
    labels = clumps(problem, settings.clump_size, run.seed, run)
    preparing = partial(run.report, 0.0, "Preparing")
    canvas = run.in_background(partial(starting_canvas, problem, labels), preparing)
    order = run.in_background(partial(scan_order, problem, labels, settings), preparing)
    turns = labels.ravel()[order]
    preview = partial(picture_of, canvas, problem.sources[0].dtype)
    finished, next_preview = 0, 0.0
    for index in np.flatnonzero(np.bincount(turns)).tolist():
        own = order[turns == index]
        part = run.part(finished / len(order), (finished + len(own)) / len(order))
        trials, part = part.part(0, _SHARE_OF_TRIALS), part.part(_SHARE_OF_TRIALS, 1)
        choice = choose(problem.sources[index], problem.usable[index], settings, trials)
        preparing = partial(part.report, 0.0, "Preparing")
        source = run.in_background(partial(prepared, problem, index, settings, *choice), preparing)
        for done in resample(canvas, source, own, subseed(run.seed, "resample")):
            due = time.monotonic() >= next_preview
            part.report(done / len(own), "Resampling", preview if due else None)
            if due:
                next_preview = time.monotonic() + _SECONDS_PER_PREVIEW
        finished += len(own)
    return result_from_origins(problem, canvas.origins)


def estimate_seconds(problem: Problem, settings: Resample, threads: int) -> float:
    """A rough guess. Each pixel waits for the one before, so more threads do not help."""
    free = problem.table[0].size if problem.free is None else np.count_nonzero(problem.free)
    step = max(1, min(problem.shape) // 64)
    shares = problem.table[:, ::step, ::step].sum((1, 2), dtype=float) + 1e-9
    window = window_of(settings, settings.window or _TYPICAL_WINDOW, looks_all_round(problem))
    known = 0.5 if looks_all_round(problem) or (settings.scan == "spiral" and not settings.context) else 1.0
    trials = (settings.window is None and not settings.context) + (settings.bandwidth is None) / 2
    per_term = _SECONDS_PER_TERM * (1 if problem.pinned is None else _COST_OF_FITTING_IN)
    seconds = 0.0
    for image, usable, share in zip(problem.sources, problem.usable, shares / shares.sum(), strict=True):
        rows, columns, channels = image.shape
        candidates = rows * columns if usable is None else np.count_nonzero(usable)
        terms = np.count_nonzero(~fitted(window, (rows, columns)).spare) * known * channels
        per_pixel = (
            candidates * _SECONDS_PER_CANDIDATE[settings.weighting] + terms * candidates**0.5 * per_term
        )
        seconds += free * share * per_pixel
        seconds += trials * _SECONDS_OF_TRIALS * min(1.0, candidates / 128**2) * (share > 1e-6)
    return float(seconds)
