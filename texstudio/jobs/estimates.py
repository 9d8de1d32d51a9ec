"""How long a job would take, so that a slow method can say so before it starts."""

from collections.abc import Sequence

import numpy as np

from texstudio.core.images import channels_of, widen
from texstudio.core.run import start_run
from texstudio.core.settings import Settings
from texstudio.engines.methods import DEFAULT_METHOD, solver_for
from texstudio.jobs.paint.mixing import blank_problem
from texstudio.jobs.repair.filling import hole_problem
from texstudio.structure.estimators import USUAL_SAMPLES
from texstudio.structure.offsets import check_radius
from texstudio.structure.samples import MAX_SAMPLES
from texstudio.universal.settings import Universal

# Seconds on one thread, for the bundled textures: enough to tell seconds from minutes from hours.
_PARSING_A_PIXEL = 4e-7
_DRAWING_A_PIXEL = 1e-7
_SMOOTHING_A_VALUE = 4e-7
_GROWING_A_TREE = 6.0
_FIRST_ORDER_CELL, _SECOND_ORDER_CELL = 0.0012, 0.016
_TRAINING_AN_EXAMPLE = {"learned": 1.8, "fixed": 0.5, "patterns": 0.25}


def mix_seconds(
    sources: Sequence[np.ndarray], shape: tuple[int, ...], method: Settings, threads: int | None = None
) -> float:
    """For equal shares everywhere, which no table is slower than."""
    table = np.broadcast_to(np.uint8(255), (len(sources), *shape[:2]))
    return solver_for(method).estimate_seconds(blank_problem(list(sources), table, False), _threads(threads))


def fill_seconds(
    image: np.ndarray,
    hole: np.ndarray,
    method: Settings,
    sample_from: np.ndarray | None = None,
    threads: int | None = None,
) -> float:
    if hole.all() or not hole.any():
        return 0.0
    return solver_for(method).estimate_seconds(
        hole_problem(image, hole, sample_from, False), _threads(threads)
    )


def replace_seconds(
    image: np.ndarray,
    region: np.ndarray,
    sources: Sequence[np.ndarray],
    method: Settings,
    threads: int | None = None,
) -> float:
    side = round(np.count_nonzero(region) ** 0.5)
    return mix_seconds(widen([image[:1, :1], *sources])[1:], (side, side), method, threads) if side else 0.0


def simulate_seconds(
    sources: Sequence[np.ndarray],
    shape: tuple[int, ...],
    scheme: Universal,
    polish: bool,
    frames: int = 1,
    threads: int | None = None,
) -> float:
    """Threads share out the sources to parse them once, and the channels to smooth each frame."""
    canvas, given = shape[0] * shape[1], sum(each.shape[0] * each.shape[1] for each in sources)
    channels, cores = max(map(channels_of, sources)), _threads(threads)
    parsing = _PARSING_A_PIXEL * (given + len(sources) * canvas) / min(cores, len(sources))
    frame = _DRAWING_A_PIXEL * canvas
    if scheme.smooth and not (polish and frames > 1):  # a polished sweep does without
        frame += _SMOOTHING_A_VALUE * channels * (given + canvas) / min(cores, channels)
    if polish:
        frame += mix_seconds(sources, shape, DEFAULT_METHOD, threads)
    return parsing + frames * frame


def learn_seconds(
    shape: tuple[int, ...], radius: int, second_map: bool, estimator: str, threads: int | None = None
) -> float:
    """Each entropy is a sum over pairs of samples, and a map has one for each cell."""
    side = 2 * check_radius(radius) + 1
    samples = min(max(shape[0] - 2 * radius, 0) * max(shape[1] - 2 * radius, 0), USUAL_SAMPLES[estimator])
    maps = side**2 * (_FIRST_ORDER_CELL + second_map * _SECOND_ORDER_CELL)
    return (_GROWING_A_TREE + maps) * (samples / USUAL_SAMPLES[estimator]) ** 2 / _threads(threads)


def training_seconds(examples: Sequence[np.ndarray], kind: str, threads: int | None = None) -> float:
    whole_examples = sum(min(each.shape[0] * each.shape[1] / MAX_SAMPLES, 1) for each in examples)
    return _TRAINING_AN_EXAMPLE.get(kind, 0) * whole_examples / _threads(threads)


def in_words(seconds: float) -> str:
    """As in "about 3 minutes". Estimates are rough, so large numbers are rounded."""
    if seconds < 1:
        return "under a second"
    for unit, length in ("day", 86_400), ("hour", 3600), ("minute", 60), ("second", 1):
        if seconds >= 1.5 * length:
            count = round(seconds / length)
            return f"about {round(count, 1 - len(str(count))):,} {unit}s"
    return "about a second"


def _threads(threads: int | None) -> int:
    return start_run(0, threads, None).threads
