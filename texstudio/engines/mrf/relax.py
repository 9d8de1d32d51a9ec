"""Figure 1: stochastic relaxation, level by level."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from texstudio.core.hashing import subseed
from texstudio.core.run import Run
from texstudio.engines.mrf.atlas import Atlas, build_atlas
from texstudio.engines.mrf.exact import sample, value_classes
from texstudio.engines.mrf.field import Field, build_field, build_stencil, free_at, inherit, start_origins
from texstudio.engines.mrf.labels import source_labels
from texstudio.engines.mrf.model import decimated
from texstudio.engines.mrf.plan import REVISIONS, Level, plan
from texstudio.engines.mrf.schedule import sweep, visiting_order
from texstudio.engines.mrf.search import search
from texstudio.engines.mrf.settings import EXACT_SAMPLERS, SEARCHES, Mrf
from texstudio.engines.pixelwise import distance_from_known
from texstudio.engines.problem import Problem


@dataclass(frozen=True)
class State:
    """Where the relaxation stands. The field goes on changing."""

    fraction: float
    level: int
    field: Field
    atlas: Atlas


def relax(problem: Problem, settings: Mrf, run: Run) -> Iterator[State]:
    """Yields at the start of each level and after each batch of visits. It reports nothing itself."""
    levels, depth = plan(problem, settings), distance_from_known(problem)
    labels = source_labels(problem, settings, run) if settings.sampler in SEARCHES else None
    total, done = sum(level.seconds for level in levels), 0.0
    coarse = None
    for level in levels:
        atlas = build_atlas(problem, settings, level.number)
        field = build_field(problem, settings.order, level.number, atlas)
        if coarse is not None:
            inherit(field, atlas, *coarse)
        yield State(done / total, level.number, field, atlas)
        rings = None if depth is None else decimated(depth, level.number) / 2**level.number
        order = visiting_order(
            free_at(problem, level.number), rings, subseed(run.seed, "order", level.number)
        )
        sampler, visits = _sampler(problem, settings, level, field, atlas, labels), 0
        for number, sites in enumerate(_sweeps(field, order, REVISIONS if level.probes else 0)):
            visit = partial(sampler, seed=subseed(run.seed, "sweep", level.number, number))
            for count in sweep(visit, sites, field, level.visit_seconds, run):
                visits += count
                seconds = done + min(visits, level.visits) * level.visit_seconds
                yield State(min(seconds / total, 1.0), level.number, field, atlas)
        done += level.seconds
        coarse = field, atlas, level.wide_enough


def _sweeps(field: Field, order: np.ndarray, revisions: int) -> Iterator[np.ndarray]:
    """The sites of each sweep: those still warm until there are none, and then all for each revision."""
    warm = order
    while len(warm := warm[field.temperatures[warm] > 0]):
        yield warm
    yield from [order] * revisions


def _sampler(
    problem: Problem, settings: Mrf, level: Level, field: Field, atlas: Atlas, labels: np.ndarray | None
) -> Callable[..., None]:
    """A kernel that still needs its sites and its seed."""
    stencil = build_stencil(settings.order, atlas)
    if labels is None:
        table = (
            decimated(np.moveaxis(problem.table, 0, 2), level.number).copy().reshape(-1, len(atlas.widths))
        )
        classes = value_classes(atlas) if settings.sampler == "icm" else np.empty(0, np.int64)
        return partial(sample, field, atlas, stencil, table, classes, EXACT_SAMPLERS.index(settings.sampler))
    labels = decimated(labels, level.number)
    redo = np.zeros(labels.shape, bool) if problem.redo is None else decimated(problem.redo, level.number)
    avoided = start_origins(problem, level.number, atlas, redo)
    return partial(
        search, field, atlas, stencil, labels.flatten(), avoided.ravel(), level.probes, level.coherence
    )
