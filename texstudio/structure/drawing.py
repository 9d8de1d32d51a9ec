"""Direct synthesis: each pixel in turn is drawn from the density, given its parents on the canvas."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from texstudio.compiling.kernel import inline, kernel
from texstudio.core.hashing import uniform
from texstudio.core.run import Run
from texstudio.imaging.half_planes import Offset
from texstudio.structure.estimators import Coordinates
from texstudio.structure.offsets import Parents, reach_of
from texstudio.structure.samples import samples_at

_SUMMED_PER_TRY = 32  # a try at random costs as much as this many samples of the sum over all, in vectors
_WORK_PER_REPORT = 4_000_000  # samples summed
_NEGLIGIBLE = 14  # nats below the likeliest sample
_PREVIEW_SIDE = 512


class Law(NamedTuple):
    """What one class of pixels is drawn from."""

    parents: Parents
    bandwidth: float
    coordinates: Coordinates


class _Tables(NamedTuple):
    """The samples and the laws, for the kernel. The laws' parents are listed one after another."""

    columns: np.ndarray  # (cells, samples): the greys at each offset that is used, the pixel's own first
    firsts: np.ndarray  # where each law's parents start
    bandwidths: np.ndarray  # (laws, 2): of the pixel, and of its parents
    cells: np.ndarray  # per parent, its index in `columns`
    steps: np.ndarray  # per parent, on the canvas
    slopes: np.ndarray  # per parent
    limits: tuple[float, float]


def draw(
    canvas: np.ndarray,
    order: np.ndarray,
    classes: np.ndarray,
    laws: Sequence[Law],
    greys: np.ndarray,
    region: np.ndarray,
    run: Run,
) -> None:
    """Draw the pixels of `order` into a float32 canvas, each by the law that `classes` names.

    Each pixel waits for its parents, so this uses one thread.
    """
    parents = [parent for law in laws for parent in law.parents]
    cells = list(dict.fromkeys([(0, 0), *parents]))
    slopes = np.concatenate([law.coordinates.slopes for law in laws])
    tables = _Tables(
        _columns(greys, region, cells),
        np.cumsum([0, *(len(law.parents) for law in laws)]),
        np.array([(law.bandwidth, law.bandwidth * law.coordinates.widening) for law in laws]),
        np.array([cells.index(parent) for parent in parents], np.int64),
        np.array([down * canvas.shape[1] + right for down, right in parents], np.int64),
        slopes,
        # A linear prediction can feed on itself and run away. A grey that is copied cannot.
        (float(np.nanmin(greys)), float(np.nanmax(greys))) if slopes.any() else (-np.inf, np.inf),
    )
    stride, done = -(-max(canvas.shape) // _PREVIEW_SIDE), 0
    while done < len(order):
        done += _draw_pixels(canvas.ravel(), order[done:], classes.ravel(), tables, run.seed)
        run.report(
            done / len(order), "Drawing", lambda: canvas[::stride, ::stride].clip(0, 255).astype(np.uint8)
        )


def _columns(greys: np.ndarray, region: np.ndarray, cells: Sequence[Offset]) -> np.ndarray:
    """A parent outside the source is NaN, like a transparent one, which gives its sample no chance."""
    margin = reach_of(cells)
    positions = np.flatnonzero(np.pad(region & np.isfinite(greys), margin))
    source = np.pad(greys, margin, constant_values=np.nan)
    return np.ascontiguousarray(samples_at(source, positions, cells[1:]).T)


@kernel
def _draw_pixels(
    canvas: np.ndarray, order: np.ndarray, classes: np.ndarray, tables: _Tables, seed: int
) -> int:
    """Draw the first pixels of `order` until it is time to report, and return how many."""
    columns, samples = tables.columns, tables.columns.shape[1]
    wanted = np.empty(len(tables.steps), np.float32)
    energies = np.empty(samples, np.float32)
    weights = np.empty(samples)
    likely, work = np.empty(samples, np.int64), 0
    for done, pixel in enumerate(order):
        if work > _WORK_PER_REPORT:
            return done
        law = classes[pixel]
        first, last = tables.firsts[law], tables.firsts[law + 1]
        for parent in range(first, last):
            wanted[parent] = canvas[pixel + tables.steps[parent]]
        scale, chosen = 0.5 / tables.bandwidths[law, 1] ** 2, -1
        for attempt in range(2, 3 + samples // _SUMMED_PER_TRY):
            sample, squared = int(uniform(seed, pixel, 2 * attempt) * samples), 0.0
            for parent in range(first, last):
                squared += (columns[tables.cells[parent], sample] - wanted[parent]) ** 2
            work += _SUMMED_PER_TRY
            if scale * squared < _NEGLIGIBLE and uniform(seed, pixel, 2 * attempt + 1) < np.exp(
                -scale * squared
            ):
                chosen = sample
                break
        if chosen < 0:
            energies[:] = 0
            for parent in range(first, last):
                _add_squares(energies, columns[tables.cells[parent]], wanted[parent], np.float32(scale))
            chosen = _draw_by_energy(energies, likely, weights, uniform(seed, pixel, 0))
            work += samples
        radius = np.sqrt(-2 * np.log(1 - uniform(seed, pixel, 1)))  # Box and Muller's normal deviate
        noise = radius * np.cos(2 * np.pi * uniform(seed, pixel, 2))
        grey = columns[0, chosen] + tables.bandwidths[law, 0] * noise
        for parent in range(first, last):
            grey += tables.slopes[parent] * (wanted[parent] - columns[tables.cells[parent], chosen])
        canvas[pixel] = min(max(grey, tables.limits[0]), tables.limits[1])
    return len(order)


@inline
def _add_squares(energies: np.ndarray, column: np.ndarray, wanted: np.float32, scale: np.float32) -> None:
    for sample in range(len(energies)):
        energies[sample] += scale * (column[sample] - wanted) ** 2


@inline
def _draw_by_energy(energies: np.ndarray, likely: np.ndarray, totals: np.ndarray, chance: float) -> int:
    """An index with probability in proportion to exp(-energy), never a NaN's. The rest is scratch."""
    least, count = np.inf, 0
    for index in range(len(energies)):
        if energies[index] - least < _NEGLIGIBLE:
            least, likely[count] = min(least, energies[index]), index
            count += 1
    total = 0.0
    for at in range(count):
        total += np.exp(least - energies[likely[at]])
        totals[at] = total
    for at in range(count):
        if totals[at] > chance * total:
            return likely[at]
    return 0
