"""How long a job would take, so that a slow method can say so before it starts."""

from collections.abc import Sequence

import numpy as np

from texstudio.core.images import widen
from texstudio.core.run import start_run
from texstudio.core.settings import Settings
from texstudio.jobs.filling import hole_problem
from texstudio.jobs.methods import estimate_seconds
from texstudio.jobs.mixing import blank_problem


def mix_seconds(
    sources: Sequence[np.ndarray], shape: tuple[int, ...], method: Settings, threads: int | None = None
) -> float:
    """For equal shares everywhere, which no table is slower than."""
    table = np.broadcast_to(np.uint8(255), (len(sources), *shape[:2]))
    return estimate_seconds(blank_problem(list(sources), table, False), method, _threads(threads))


def fill_seconds(
    image: np.ndarray,
    hole: np.ndarray,
    method: Settings,
    sample_from: np.ndarray | None = None,
    threads: int | None = None,
) -> float:
    if hole.all() or not hole.any():
        return 0.0
    return estimate_seconds(hole_problem(image, hole, sample_from, False), method, _threads(threads))


def replace_seconds(
    image: np.ndarray,
    region: np.ndarray,
    sources: Sequence[np.ndarray],
    method: Settings,
    threads: int | None = None,
) -> float:
    side = round(np.count_nonzero(region) ** 0.5)
    return mix_seconds(widen([image[:1, :1], *sources])[1:], (side, side), method, threads) if side else 0.0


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
