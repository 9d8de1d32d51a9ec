"""Solve a Problem with the multiscale MRF."""

from collections import deque
from dataclasses import replace
from itertools import cycle
from threading import Event

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.images import as_depth
from texstudio.core.run import Run
from texstudio.engines.mrf.field import free_at
from texstudio.engines.mrf.plan import plan
from texstudio.engines.mrf.relax import State, relax
from texstudio.engines.mrf.settings import Mrf
from texstudio.engines.pixelwise import PixelSolver, result_from_origins
from texstudio.engines.problem import Problem
from texstudio.engines.result import Result

_PREVIEW_SIDE = 768
_PREPARING_SECONDS = 1e-7  # per pixel of the sources and of the canvas
_STAGE = "Relaxing"


def solver(settings: Mrf) -> PixelSolver:
    return PixelSolver(settings, solve, estimate_seconds)


def solve(problem: Problem, settings: Mrf, run: Run) -> Result:
    for index, mask in enumerate(problem.usable):
        if mask is not None and not mask.any():
            raise InputError(f"Source {index} has no pixel that may be copied; give one that has some.")
    run.report(0.0, _STAGE)
    latest: State | None = None
    finished: deque[State] = deque()  # the coarser levels, which a short run leaves before any report is due
    stopped = Event()

    def work() -> Result | None:
        nonlocal latest
        for state in relax(problem, settings, run):
            if latest and latest.level != state.level:
                finished.append(latest)
            latest = state
            if stopped.is_set():
                return None
        return result_from_origins(problem, _origins(problem, state))

    # One step can be long: compiling, or an exact visit to a large source.
    pictures = cycle([True, False])

    def report() -> None:
        finished.clear()
        _report(run, problem, latest, next(pictures))

    try:
        result = run.in_background(work, report)
    finally:
        stopped.set()
    assert result is not None and latest is not None
    for state in (*finished, replace(latest, fraction=1.0)):
        _report(run, problem, state, True)
    return result


def estimate_seconds(problem: Problem, settings: Mrf, threads: int) -> float:
    """Roughly how long `solve` takes, once compiled."""
    pixels = problem.table[0].size + sum(source.shape[0] * source.shape[1] for source in problem.sources)
    return (
        pixels * _PREPARING_SECONDS + sum(level.seconds for level in plan(problem, settings)) / threads**0.6
    )


def _origins(problem: Problem, state: State) -> np.ndarray:
    origins, free = np.full((*problem.shape, 3), -1, np.int32), free_at(problem, 0)
    origins[free] = np.stack(state.atlas.places_of(state.field.image_of(state.field.origins)[free]), 1)
    return origins


def _report(run: Run, problem: Problem, state: State | None, pictures: bool) -> None:
    if state is None or not pictures:
        run.report(state.fraction if state else 0.0, _STAGE)
        return
    field = state.field
    step = -(-max(field.rows, field.columns) // _PREVIEW_SIDE)
    run.report(
        state.fraction,
        _STAGE,
        lambda: as_depth(field.image_of(field.values)[::step, ::step].copy(), problem.sources[0].dtype),
        lambda: field.image_of(field.temperatures)[::step, ::step].clip(0, 1),
    )
