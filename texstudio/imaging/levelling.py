"""Level the steps in tone or height where pieces meet.

Where two pieces are blended, both are known, and so is the step between them. A smooth correction that
cancels the steps is found on a grid of cells, from the placements alone. A step that lies on an edge of the
source is left alone, since an edge is where a step belongs.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from texstudio.compiling.kernel import inline, kernel
from texstudio.compiling.vectors import Code, Memory, Value, vector_code
from texstudio.core.boxes import bands
from texstudio.core.placements import FULL_WEIGHT, PLACEMENT, Palette, folded, index_of, packed
from texstudio.core.run import Run
from texstudio.imaging.poisson import LANES, solve_everywhere

CELL = 4
_HELD = np.float32(2)  # the anchor of a pixel whose correction is given
_FADING = 0.2  # of a source's side: how far a correction reaches
_EDGE = 3.5  # times the usual steepness: where the source is this steep, a joint holds half as firmly
_SAME_PIECE = 7  # pixels. Placements of neighbouring cells that lie no further apart are of one piece


class _Cells(NamedTuple):
    owners: np.ndarray  # the placement in each one's middle
    steps: np.ndarray  # (rows, columns, 2, LANES): the step to the next cell down, and to the right
    links: np.ndarray  # (rows, columns, 2): how firmly it holds to those
    is_parted: np.ndarray  # (rows, columns, 2): whether they are of another piece
    wrap: tuple[bool, bool]


def level(
    image: np.ndarray,
    placements: np.ndarray,
    palette: Palette,
    channels: int,
    wrap: tuple[bool, bool],
    run: Run,
    kept: tuple[np.ndarray, np.ndarray] | None = None,
) -> None:
    """Correct the first `channels` of a replayed image, in place.

    `kept` is a mask of pixels that were levelled earlier, and the picture that holds them.
    """
    if placements.shape[2] < 2:
        return
    cells = _measured(placements, palette, channels, wrap, run)
    b, anchors = _divergence(cells), np.full(cells.owners.shape, _screening(palette), np.float32)
    if kept is not None:
        _hold(image, *kept, channels, anchors, b)
    if b.any():
        correction = solve_everywhere(cells.links, anchors, b)
        white = _white_of(image)
        sources = cells.owners["source"]
        if len(palette.starts) > 1:  # coarse grids leak a little, into a source that has no steps of its own
            has_steps = np.bincount(sources[b.any(2)], minlength=len(palette.starts)) > 0
            correction[~has_steps[sources]] = 0
        lines = correction.reshape(len(b), -1)
        flat = image.reshape(len(image), -1)
        run.map(
            lambda rows: _correct(
                cells, lines, placements, palette.shapes, white, rows.start, rows.stop, flat
            ),
            bands(image.shape, 2**15),
        )


def correction_for(
    placements: np.ndarray,
    palette: Palette,
    wrap: tuple[bool, bool],
    run: Run,
    held: np.ndarray,
    earlier: np.ndarray,
) -> np.ndarray:
    """For one source: (rows, columns, LANES) to add. Cells that are `held` keep the `earlier`."""
    cells = _measured(placements, palette, palette.pixels.shape[1], wrap, run)
    b, anchors = _divergence(cells), held * _HELD + np.float32(_screening(palette))
    b[held] += _HELD * earlier[held]
    correction = solve_everywhere(cells.links, anchors, b) if b.any() else b
    correction[held] = earlier[held]
    return correction


def _measured(
    placements: np.ndarray, palette: Palette, channels: int, wrap: tuple[bool, bool], run: Run
) -> _Cells:
    ys, xs = (np.minimum(np.arange(0, side, CELL) + CELL // 2, side - 1) for side in placements.shape[:2])
    owners, shape = packed(placements)[ys[:, None], xs, 0].view(PLACEMENT), (len(ys), len(xs), 2)
    steps, links = np.zeros((*shape, LANES), np.float32), np.ones(shape, np.float32)
    cells = _Cells(owners, steps, links, np.zeros(shape, bool), wrap)
    edge = _EDGE * _usual_steepness(palette, channels)
    run.map(
        lambda rows: _measure(cells, placements, palette, channels, edge, rows.start, rows.stop),
        bands(shape, 2**14),
    )
    return cells


def seat(
    height: np.ndarray,
    placements: np.ndarray,
    palette: Palette,
    order: Sequence[int],
    wrap: tuple[bool, bool],
) -> None:
    """Raise or sink each source, in place, until it meets those before it in `order` without a step."""
    if placements.shape[2] < 2:
        return
    shape, shown = (-(-height.shape[0] // CELL), -(-height.shape[1] // CELL)), placements["source"]
    contacts = np.nonzero((placements["weight"][..., 1] > 0) & (shown[..., 0] != shown[..., 1]))
    pairs = placements[contacts][:, :2]
    ranks, at = np.argsort(order)[pairs["source"]], palette.starts[pairs["source"]]
    values = palette.pixels[
        at + pairs["row"] * palette.shapes[pairs["source"], 1] + pairs["column"], 0
    ].astype(np.float32)
    cell, links = contacts[0] // CELL * shape[1] + contacts[1] // CELL, np.ones((*shape, 2), np.float32)
    links[-1, :, 0], links[:, -1, 1] = wrap
    for rank in np.unique(ranks.max(1)).tolist():
        own, yields = ranks == rank, ranks.max(1) == rank
        steps = ((values * ~own).sum(1) - (values * own).sum(1))[yields]
        counts, sums = (
            np.bincount(cell[yields], each, shape[0] * shape[1]).reshape(shape) for each in (None, steps)
        )
        # Away from the contacts it keeps to their mean level, or a wide bed of sand would bulge.
        b = np.zeros((*shape, LANES), np.float32)
        b[..., 0] = sums - counts * steps.mean()
        lift = (
            solve_everywhere(links, (counts + _screening(palette)).astype(np.float32), b)[..., 0]
            + steps.mean()
        )
        values += own * lift.ravel()[cell, None]
        _lift(height, placements, order[rank], lift, wrap, _white_of(height))


def _white_of(image: np.ndarray) -> float:
    return np.inf if image.dtype.kind == "f" else float(np.iinfo(image.dtype).max)


def _screening(palette: Palette) -> float:
    return 1 / max(_FADING * np.sqrt(palette.shapes.prod(1).mean()) / CELL, 1) ** 2


def _usual_steepness(palette: Palette, channels: int) -> float:
    stride = len(palette.pixels) // 4096 | 1
    following = palette.pixels[CELL::stride, :channels].astype(np.float32)
    steps = np.abs(following - palette.pixels[::stride, :channels][: len(following)])
    return float(steps.sum()) / max(len(steps), 1) + 1e-9


@inline
def _is_same_piece(one: Any, other: Any, shapes: np.ndarray) -> bool:
    down = abs(np.int64(one.row) - np.int64(other.row))
    right = abs(np.int64(one.column) - np.int64(other.column))
    apart = max(min(down, shapes[one.source, 0] - down), min(right, shapes[one.source, 1] - right))
    return bool(one.weight > 0 and other.weight > 0 and one.source == other.source and apart <= _SAME_PIECE)


@inline
def _steepness(palette: Palette, placed: Any, channels: int) -> float:
    """The most that the source changes within a cell's width of a placement."""
    start, own, most = palette.starts[placed.source], index_of(palette, placed), 0.0
    rows, columns = palette.shapes[placed.source, 0], palette.shapes[placed.source, 1]
    for side in range(4):
        row = folded(placed.row + CELL * ((side == 2) - (side == 0)), rows, False)
        column = folded(placed.column + CELL * ((side == 3) - (side == 1)), columns, False)
        change, other = 0.0, start + row * columns + column
        for channel in range(channels):
            change += abs(float(palette.pixels[other, channel]) - float(palette.pixels[own, channel]))
        most = max(most, change)
    return most


@kernel
def _measure(
    cells: _Cells, placements: np.ndarray, palette: Palette, channels: int, edge: float, top: int, bottom: int
) -> None:
    """Find the steps and links of some rows. Two pieces that are not blended are not linked."""
    (rows, columns), shapes = cells.owners.shape, palette.shapes
    for i in range(top, bottom):
        for j in range(columns):
            for axis in range(2):
                next_i, next_j = i + 1 - axis, j + axis
                if (next_i == rows or next_j == columns) and not cells.wrap[axis]:
                    cells.links[i, j, axis] = 0
                    continue
                own = cells.owners[i, j]
                other = cells.owners[next_i * (next_i < rows), next_j * (next_j < columns)]
                if _is_same_piece(own, other, shapes):
                    continue
                count, steep = 0, 0.0
                for pixel in range(4 * (own.source == other.source)):  # those mid-way along their border
                    along, across = CELL - 1 + pixel // 2, CELL // 2 - pixel % 2
                    y = min(i * CELL + (across if axis else along), placements.shape[0]) % placements.shape[0]
                    x = min(j * CELL + (along if axis else across), placements.shape[1]) % placements.shape[1]
                    ours = 0 if _is_same_piece(own, placements[y, x, 0], shapes) else 1
                    one, two = placements[y, x, ours], placements[y, x, 1 - ours]
                    if _is_same_piece(own, one, shapes) and _is_same_piece(other, two, shapes):
                        count += 1
                        steep += max(_steepness(palette, one, channels), _steepness(palette, two, channels))
                        here, there = index_of(palette, one), index_of(palette, two)
                        for channel in range(channels):
                            cells.steps[i, j, axis, channel] += palette.pixels[there, channel]
                            cells.steps[i, j, axis, channel] -= palette.pixels[here, channel]
                for channel in range(channels):
                    cells.steps[i, j, axis, channel] /= max(count, 1)
                cells.is_parted[i, j, axis] = True
                cells.links[i, j, axis] = 1 / (1 + (steep / count / edge) ** 4) if count else 0


@kernel
def _divergence(cells: _Cells) -> np.ndarray:
    rows, columns = cells.owners.shape
    b = np.zeros((rows, columns, LANES), np.float32)
    for i in range(rows):
        for j in range(columns):
            for axis in range(2):
                for lane in range(LANES * cells.is_parted[i, j, axis]):
                    pull = cells.links[i, j, axis] * cells.steps[i, j, axis, lane]
                    b[i, j, lane] += pull
                    b[(i + 1 - axis) % rows, (j + axis) % columns, lane] -= pull
    return b


@kernel
def _hold(
    image: np.ndarray,
    mask: np.ndarray,
    earlier: np.ndarray,
    channels: int,
    anchors: np.ndarray,
    b: np.ndarray,
) -> None:
    """Anchor the cells whose middles are kept to the correction that those have had."""
    for i in range(image.shape[0] // CELL):
        for j in range(image.shape[1] // CELL):
            y, x = i * CELL + CELL // 2, j * CELL + CELL // 2
            anchors[i, j] += _HELD * mask[y, x]
            for channel in range(channels * mask[y, x]):
                b[i, j, channel] += _HELD * (
                    np.float32(earlier[y, x, channel]) - np.float32(image[y, x, channel])
                )


@inline
def _between(pixel: int, cells: int, wraps: bool) -> tuple[int, int, np.float32]:
    """The two cells whose centres a pixel lies between, and the second one's share of it."""
    second, share = (pixel + CELL // 2) // CELL, np.float32(((pixel + CELL // 2) % CELL + 0.5) / CELL)
    if 0 < second < cells:
        return second - 1, second, share
    return (cells - 1, 0, share) if wraps else (min(second, cells - 1), min(second, cells - 1), share)


@inline
def _stored(value: float, white: float) -> float:
    return min(max(value + 0.5, 0.0), white) if white < np.inf else value


@kernel
def _correct(
    cells: _Cells,
    lines: np.ndarray,
    placements: np.ndarray,
    shapes: np.ndarray,
    white: float,
    top: int,
    bottom: int,
    image: np.ndarray,
) -> None:
    """Add the correction, bilinearly. At a joint, each slot takes it from its own piece's cells.

    `lines` and `image` have their columns and channels in one axis, since reshaping is slow to compile.
    Lanes that are not levelled hold zeros, and those that spill into the next pixel are overwritten.
    """
    (rows, columns), parted, width = cells.owners.shape, cells.is_parted, placements.shape[1]
    step = image.shape[1] // width
    line, added = np.empty(columns * LANES, np.float32), np.empty(width * step + LANES, np.float32)
    for y in range(top, bottom):
        above, below, lower = _between(y, rows, cells.wrap[0])
        upper, under, pixels = lines[above], lines[below], image[y]
        for at in range(len(line)):
            line[at] = upper[at] + lower * (under[at] - upper[at])
        for start in range(-CELL // 2, width, CELL):  # the pixels between the centres of two cells
            left, right, _ = _between(max(start, 0), columns, cells.wrap[1])
            is_joint = parted[above, left, 0] | parted[above, right, 0] | parted[above, left, 1]
            for x in range(max(start, 0), min(start + CELL, width)):
                second = np.float32((x - start + 0.5) / CELL)
                if not is_joint:
                    _interpolate(line, left * LANES, right * LANES, second, added, x * step)
                    continue
                for lane in range(LANES):
                    added[x * step + lane] = 0
                for slot in range(2):
                    placed, found = placements[y, x, slot], np.float32(0)
                    for visit in range(8):  # first to sum the shares of its cells, then to add them
                        i, j = below if visit & 2 else above, right if visit & 1 else left
                        share = (lower if visit & 2 else 1 - lower) * (second if visit & 1 else 1 - second)
                        if _is_same_piece(placed, cells.owners[i, j], shapes):
                            found += share * (visit < 4)
                            for lane in range(LANES * (visit >= 4)):
                                added[x * step + lane] += (
                                    placed.weight / FULL_WEIGHT * share / found * lines[i, j * LANES + lane]
                                )
        for at in range(len(pixels)):
            pixels[at] = _stored(np.float32(pixels[at]) + added[at], white)


@vector_code()
def _interpolate(
    _: Code, line: Memory, one: Value, other: Value, share: Value, into: Memory, at: Value
) -> None:
    first = line.load(one, LANES)
    into.store(at, first + (line.load(other, LANES) - first) * share)


@kernel
def _lift(
    height: np.ndarray,
    placements: np.ndarray,
    source: int,
    lift: np.ndarray,
    wrap: tuple[bool, bool],
    white: float,
) -> None:
    for y in range(height.shape[0]):
        above, below, lower = _between(y, lift.shape[0], wrap[0])
        for x in range(height.shape[1]):
            one, other = placements[y, x, 0], placements[y, x, 1]
            share = (
                one.weight * (one.source == source) + other.weight * (other.source == source)
            ) / FULL_WEIGHT
            if share > 0:
                left, right, second = _between(x, lift.shape[1], wrap[1])
                upper = lift[above, left] + second * (lift[above, right] - lift[above, left])
                under = lift[below, left] + second * (lift[below, right] - lift[below, left])
                for channel in range(3 if height.shape[2] > 2 else 1):
                    height[y, x, channel] = _stored(
                        height[y, x, channel] + share * (upper + lower * (under - upper)), white
                    )
