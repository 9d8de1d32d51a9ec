"""Solve a problem by resampling, one source after another."""

import time

import numpy as np

from texstudio.core.clumps import clumps
from texstudio.core.hashing import subseed
from texstudio.core.pixelwise import result_from_origins
from texstudio.core.problem import Problem
from texstudio.core.result import Result
from texstudio.core.run import Run
from texstudio.engines.resample.scans import scan_order
from texstudio.engines.resample.settings import Resample
from texstudio.engines.resample.synthesis import looks_all_round, prepared, resample, starting_canvas
from texstudio.engines.resample.trials import choose
from texstudio.engines.resample.windows import fitted, window_of

_SECONDS_PER_PREVIEW = 0.1
_SHARE_OF_TRIALS = 0.1  # of the progress bar

# The cost model, fitted to the bundled textures.
_TYPICAL_WINDOW = 12
_SECONDS_PER_TERM = 3e-11  # for one candidate, allowing for those given up early
_SECONDS_PER_CANDIDATE = 5e-10
_SECONDS_PER_NEIGHBOUR = 1e-8
_SECONDS_OF_TRIALS = 1.0


def solve(problem: Problem, settings: Resample, run: Run) -> Result:
    labels = clumps(problem, settings.clump_size, run.seed, run)
    run.report(0.0, "Resampling")
    canvas, order = starting_canvas(problem, labels), scan_order(problem, labels, settings)
    turns = labels.ravel()[order]
    finished, next_preview = 0, 0.0
    for index in np.flatnonzero(np.bincount(turns)).tolist():
        own = order[turns == index]
        part = run.part(finished / len(order), (finished + len(own)) / len(order))
        choice = choose(
            problem.sources[index], problem.usable[index], settings, part.part(0, _SHARE_OF_TRIALS)
        )
        source, part = prepared(problem, index, settings, *choice), part.part(_SHARE_OF_TRIALS, 1)
        for done in resample(canvas, source, own, subseed(run.seed, "resample")):
            if time.monotonic() < next_preview:
                part.report(done / len(own), "Resampling")
            else:
                part.report(
                    done / len(own), "Resampling", lambda: result_from_origins(problem, canvas.origins).image
                )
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
    seconds = 0.0
    for image, usable, share in zip(problem.sources, problem.usable, shares / shares.sum(), strict=True):
        rows, columns, channels = image.shape
        candidates = rows * columns if usable is None else np.count_nonzero(usable)
        terms = len(fitted(window, (rows, columns)).offsets) * known * channels
        per_candidate = _SECONDS_PER_CANDIDATE + terms * _SECONDS_PER_TERM
        seconds += free * share * (candidates * per_candidate + terms * _SECONDS_PER_NEIGHBOUR)
        seconds += trials * _SECONDS_OF_TRIALS * min(1.0, candidates / 128**2) * (share > 1e-6)
    return float(seconds)
