"""The canvas at one level: each site's value, temperature and origin, and how a site sees its neighbours."""

from math import isqrt
from typing import NamedTuple

import numpy as np

from texstudio.compiling.kernel import inline
from texstudio.compiling.vectors import Code, Memory, Value, Variable, vector_code
from texstudio.core.images import as_float
from texstudio.engines.mrf.atlas import LANES, NONE, Atlas
from texstudio.engines.mrf.model import decimated, neighbourhood
from texstudio.engines.problem import Problem

ABSENT = -1.0  # the temperature of what is neither known nor to be made


class Field(NamedTuple):
    """Site (y, x) is number `y * columns + x`. One more, always absent, stands for all beyond the edges."""

    values: np.ndarray  # float32 (sites, channels)
    temperatures: np.ndarray
    origins: np.ndarray  # the pixel of the atlas that each site shows, or NONE
    rows: int
    columns: int
    row_starts: np.ndarray  # by y + radius: the first site of that row, after wrapping
    column_steps: np.ndarray  # by x + radius: that column, after wrapping

    def image_of(self, per_site: np.ndarray) -> np.ndarray:
        """A view of one of the arrays above as rows and columns."""
        return per_site[:-1].reshape(self.rows, self.columns, *per_site.shape[1:])


class Stencil(NamedTuple):
    """The neighbourhood, as steps over a field and over an atlas."""

    downs: np.ndarray  # per neighbour, plus the radius
    rights: np.ndarray
    shifts: np.ndarray  # per neighbour, the step in the atlas
    slots: np.ndarray  # per neighbour, its lane among the first channel's strips
    strips: np.ndarray  # the step in the atlas's planes to each strip, channel by channel


def build_stencil(order: int, atlas: Atlas) -> Stencil:
    offsets = neighbourhood(order)
    shifts = offsets @ (atlas.stride, 1)
    strips: list[int] = []
    slots = []
    for shift in shifts:
        if not strips or shift >= strips[-1] + LANES:
            strips.append(shift)
        slots.append((len(strips) - 1) * LANES + shift - strips[-1])
    channels, pixels = atlas.planes.shape
    downs, rights = (offsets + isqrt(order)).T.astype(np.uint64, order="C")
    all_strips = np.add.outer(np.arange(channels) * pixels, strips).ravel()
    return Stencil(downs, rights, shifts, np.array(slots, np.uint64), all_strips)


def free_at(problem: Problem, level: int) -> np.ndarray:
    return decimated(np.broadcast_to(True, problem.shape) if problem.free is None else problem.free, level)


def build_field(problem: Problem, order: int, level: int, atlas: Atlas) -> Field:
    """Free sites start at temperature 1, where their values have no weight; known ones at 0."""
    free = free_at(problem, level)
    (rows, columns), radius, beyond = free.shape, isqrt(order), free.size
    field = Field(
        np.zeros((beyond + 1, len(atlas.planes)), np.float32),
        np.full(beyond + 1, ABSENT, np.float32),
        np.full(beyond + 1, NONE, np.int64),
        rows,
        columns,
        _steps(rows, columns, radius, problem.wrap[0], beyond),
        _steps(columns, 1, radius, problem.wrap[1], beyond),
    )
    field.image_of(field.temperatures)[free] = 1
    field.image_of(field.values)[free] = atlas.planes[:, atlas.states[0]]
    if problem.pinned is not None:
        field.image_of(field.temperatures)[~free] = 0
        field.image_of(field.values)[~free] = as_float(decimated(problem.pinned.image, level)[~free])
        field.image_of(field.origins)[:] = start_origins(problem, level, atlas, ~free)
    return field


def _steps(length: int, step: int, radius: int, wraps: bool, beyond: int) -> np.ndarray:
    places = np.arange(-radius, length + radius)
    return np.where(wraps | (places % length == places), places % length * step, beyond).astype(np.uint64)


def start_origins(problem: Problem, level: int, atlas: Atlas, where: np.ndarray) -> np.ndarray:
    """The pixels of the atlas that are pinned at the sites `where`, and NONE elsewhere."""
    origins = np.full(where.shape, NONE, np.int64)
    if problem.pinned is not None and problem.pinned.placements is not None:
        start = decimated(problem.pinned.placements, level)[..., 0]
        where = where & (start["weight"] > 0) & (start["turn"] == 0)
        placed = start[where]
        origins[where] = atlas.pixels_at(placed["source"], placed["row"] >> level, placed["column"] >> level)
    return origins


def inherit(field: Field, atlas: Atlas, coarse: Field, coarse_atlas: Atlas, lasting: np.ndarray) -> None:
    """Eq. 4: the free sites that lie on the coarser lattice keep their pixels, at temperature 0.

    Only the sources marked in `lasting` hand theirs on. The sites of the others start afresh.
    """
    hot = field.image_of(field.temperatures) > 0
    # Only the preview shows what the other free sites hold.
    enlarged = coarse.image_of(coarse.values).repeat(2, 0).repeat(2, 1)[: field.rows, : field.columns]
    np.copyto(field.image_of(field.values), enlarged, where=hot[..., None])
    kept, origins = decimated(hot, 1), coarse.image_of(coarse.origins)
    kept[kept] = lasting[coarse_atlas.owner[origins[kept]]]
    source, row, column = coarse_atlas.places_of(origins[kept])
    decimated(field.image_of(field.origins), 1)[kept] = atlas.pixels_at(source, 2 * row, 2 * column)
    decimated(field.image_of(field.temperatures), 1)[kept] = 0


@inline
def find_neighbours(field: Field, stencil: Stencil, site: int, neighbours: np.ndarray) -> None:
    y, x, beyond = np.uint64(site // field.columns), np.uint64(site % field.columns), len(field.origins) - 1
    for r in range(len(neighbours)):
        neighbour = field.row_starts[y + stencil.downs[r]] + field.column_steps[x + stencil.rights[r]]
        neighbours[r] = min(neighbour, np.uint64(beyond))


@inline
def gather(
    field: Field, stencil: Stencil, neighbours: np.ndarray, values: np.ndarray, weights: np.ndarray
) -> float:
    """Set out Eq. 8's x_r and (1 − t_r)² as strips, (channels, lanes). Returns the sum of the latter."""
    total = 0.0
    for r in range(len(neighbours)):
        trust = np.float32(1) - abs(field.temperatures[neighbours[r]])  # none in the absent
        weights[0, stencil.slots[r]] = trust * trust
        total += trust * trust
    for channel in range(len(values)):
        for r in range(len(neighbours)):
            values[channel, stencil.slots[r]] = field.values[neighbours[r], channel]
        if channel:
            for lane in range(weights.shape[1]):
                weights[channel, lane] = weights[0, lane]
    return total


@inline
def distance(atlas: Atlas, stencil: Stencil, pixel: int, values: np.ndarray, weights: np.ndarray) -> float:
    """Eq. 8's ‖z‖², between the gathered neighbours and those of a pixel of the atlas."""
    return _strip_distance(atlas.planes, pixel, stencil.strips, values, weights)


@vector_code(float)
def _strip_distance(
    code: Code, planes: Memory, pixel: Value, strips: Memory, values: Memory, weights: Memory
) -> Value:
    """The sum of all `weights[i, lane] * (values[i, lane] - planes[pixel + strips[i] + lane])²`."""
    total = Variable(code.floats(0, LANES))
    with code.loop(0, strips.size) as strip:
        difference = values.load(strip * LANES, LANES) - planes.load(pixel + strips[strip], LANES)
        total.value += difference * difference * weights.load(strip * LANES, LANES)
    lanes = [total.value[lane] for lane in range(LANES)]
    while len(lanes) > 1:
        lanes = [a + b for a, b in zip(lanes[::2], lanes[1::2], strict=True)]
    return lanes[0]


@inline
def cooled(field: Field, neighbours: np.ndarray) -> float:
    """Eq. 9, over the neighbours that there are."""
    total, count = np.float32(0), 0
    for neighbour in neighbours:
        present = field.temperatures[neighbour] != ABSENT
        total += field.temperatures[neighbour] * np.float32(present)
        count += present
    return max(0.0, (float(total) - 1) / max(count, 1))


@inline
def settle(field: Field, atlas: Atlas, site: int, pixel: int, neighbours: np.ndarray) -> None:
    """Steps 5.4 and 5.5 of Figure 1: give a site its new pixel and its new temperature."""
    field.origins[site] = pixel
    for channel in range(len(atlas.planes)):
        field.values[site, channel] = atlas.planes[channel, pixel]
    if field.temperatures[site] > 0:
        field.temperatures[site] = cooled(field, neighbours)
