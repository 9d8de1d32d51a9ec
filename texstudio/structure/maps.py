"""Entropy maps: what each pixel near the centre tells about it."""

from collections.abc import Sequence
from dataclasses import replace
from threading import get_ident

import numpy as np

from texstudio.core.run import Progress, Run
from texstudio.imaging.half_planes import Offset
from texstudio.structure.bandwidth import Fit
from texstudio.structure.entropy import Plane, Sampled
from texstudio.structure.offsets import Parents, offsets_within
from texstudio.structure.samples import samples_at

_RANKING_SAMPLES = 4_000
_STAGE = "Mapping entropy"


def first_order_map(sampled: Sampled, radius: int, run: Run) -> tuple[np.ndarray, dict[Offset, Fit]]:
    """The entropy with each offset as the only parent, as a map and as fits."""
    entropies = np.full((2 * radius + 1,) * 2, np.nan)
    # Most cells tell as little as a far corner does, and so want the same bandwidth.
    start = sampled.best_fit(((-radius, -radius),), showing(run, 0, _STAGE, entropies.copy()))
    return entropies, _fill(entropies, sampled, (), offsets_within(radius), start, 1.0, run)


def map_given(sampled: Sampled, radius: int, given: Parents, run: Run) -> np.ndarray:
    """The entropy with each offset added to the given parents. The most promising are done first."""
    entropies = np.full((2 * radius + 1,) * 2, np.nan)
    waiting = showing(run, 0, _STAGE, entropies.copy())
    alone = sampled.best_fit(given, waiting)
    for down, right in set(given).intersection(offsets_within(radius)):
        entropies[radius + down, radius + right] = alone.entropy
    cells = by_promise(
        sampled, given, [cell for cell in offsets_within(radius) if cell not in given], waiting
    )
    # The bandwidth grows with the number of parents.
    _fill(entropies, sampled, given, cells, alone, 1.25, run)
    return entropies


def showing(run: Run, fraction: float, stage: str, found: object) -> Run:
    """A run for one step of a search, whose own reports repeat the search's, so that Cancel is heard."""
    if run.progress is None:
        return run
    return replace(run, progress=lambda _: run.report(fraction, stage, found=found))


def _fill(
    entropies: np.ndarray,
    sampled: Sampled,
    given: Parents,
    cells: Sequence[Offset],
    near: Fit,
    growth: float,
    run: Run,
) -> dict[Offset, Fit]:
    """Measure the cells into `entropies`, and return their fits."""
    radius, caller = len(entropies) // 2, get_ident()

    def report(_: Progress | None = None) -> None:
        if run.progress is not None and get_ident() == caller:
            found = entropies.copy()
            run.report(np.isfinite(found).sum() / (found.size - 1), _STAGE, found=found)

    def measure(cell: Offset) -> Fit:
        fit = sampled.best_fit((*given, cell), Run(run.seed, 1, report), near, growth)
        entropies[radius + cell[0], radius + cell[1]] = fit.entropy
        report()
        return fit

    fits = run.map(measure, cells)
    report()
    return dict(zip(cells, fits, strict=True))


def by_promise(sampled: Sampled, given: Parents, cells: list[Offset], run: Run) -> list[Offset]:
    """Sort by squared partial correlation: what each would add if the texture were linear."""
    promises = np.sum([_promises(plane, given, cells, run) for plane in sampled.planes], axis=0)
    return [cells[index] for index in np.argsort(-promises, kind="stable")]


def _promises(plane: Plane, given: Parents, cells: list[Offset], run: Run) -> list[float]:
    positions = plane.positions[:: 1 + len(plane.positions) // _RANKING_SAMPLES]
    known = samples_at(plane.greys, positions, given).astype(float)
    basis = np.linalg.qr(np.column_stack([np.ones(len(known)), known[:, 1:]]))[0]

    def unexplained(greys: np.ndarray) -> np.ndarray:
        return greys - basis @ (greys @ basis)

    residual, promises = unexplained(known[:, 0]), []
    for index, (down, right) in enumerate(cells):
        if index % 200 == 0:
            run.report(0, _STAGE)
        new = unexplained(plane.greys.ravel()[positions + down * plane.greys.shape[1] + right])
        promises.append(float((new @ residual) ** 2 / (new @ new + 1e-9) / (residual @ residual + 1e-9)))
    return promises
