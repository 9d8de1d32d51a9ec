"""Choose the part of the source for a block: in phase, little worn, and with a good joint to be had.

Many places are tried on a few samples of the overlap. The best are nudged into line, and then judged by the
joint that each would really get.
"""

from typing import NamedTuple

import numpy as np

from texstudio.compiling.kernel import inline, kernel
from texstudio.core.hashing import hashed, uniform
from texstudio.core.placements import folded
from texstudio.engines.patch.grow.features import RIM, Features, feature_at, mismatch
from texstudio.engines.patch.grow.overlap import LAID, UNLAID, Block, Overlap
from texstudio.engines.patch.grow.quilt import BARE, Quilt, locate, on_canvas, piece_at

_FLOOR = 40.0  # under every mismatch, so that wear and chance still count on a flat source
_BARRED = 1e3
_SAMPLES = 48
_WEAR, _STRIKING = 0.6, 30.0  # what average use, and a striking detail nearby, add to the cost
_UNUSABLE = 1e5


class Rules(NamedTuple):
    """Which places a piece's centre may show, in pixels of the features."""

    waves: np.ndarray  # (2, 2), with rows of zeros for the waves that are lacking
    periods: np.ndarray  # their pseudo-inverse
    anchor: np.ndarray  # one place that is in phase
    slack: float  # the cycles by which a piece may be nudged out of phase
    wear: np.ndarray  # by how much each part of the source multiplies the cost
    taken: np.ndarray  # (n, 2): the places that would merely continue a neighbour


@kernel
def wear_round(quilt: Quilt, block: Block, striking: np.ndarray, unusable: np.ndarray) -> np.ndarray:
    """For a piece centred on each part of the source: by how much its cost is multiplied.

    That rises with how often what it holds already shows near the block, and most if that is striking.
    """
    parts, (rows, columns), wraps = len(striking), quilt.source_shape, quilt.source_wraps
    uses, total = np.zeros((parts // 2, parts // 2)), 0.0
    for index in range(41 * 41):
        i, j = index // 41 - 20, index % 41 - 20
        down, right = i * rows // 12, j * columns // 12
        y, x = on_canvas(quilt, block.y + down, block.x + right)
        is_once = not quilt.wrap[0] or 2 * abs(down) <= quilt.shape[0]
        is_once &= not quilt.wrap[1] or 2 * abs(right) <= quilt.shape[1]
        if is_once and piece_at(quilt, y, x) != BARE:
            row, column = locate(quilt, quilt.pieces[piece_at(quilt, y, x)], y, x)
            row, column = folded(int(row), rows, wraps[0]), folded(int(column), columns, wraps[1])
            nearness = 1 / (1 + (i * i + j * j) / 200)
            uses[row * (parts // 2) // rows, column * (parts // 2) // columns] += nearness
            total += nearness
    mean, own = total / uses.size + 0.1, np.empty((parts, parts))
    for y in range(parts):
        for x in range(parts):
            used = uses[y // 2, x // 2]
            shunned = _STRIKING * striking[y, x] * min(used + 0.3 * mean, 1.0) + _UNUSABLE * unusable[y, x]
            own[y, x] = _WEAR * used / mean + shunned
    half, sums = parts // 2, np.zeros((2 * parts + 1, 2 * parts + 1))  # with half a lap more on every side
    for i in range(2 * parts):
        y, running = folded(i - half, parts, wraps[0]), 0.0
        for j in range(2 * parts):
            running += own[y, folded(j - half, parts, wraps[1])]
            sums[i + 1, j + 1] = sums[i, j + 1] + running
    tall = min((4 * block.reach_y + 3 * block.band) * parts // (4 * rows), half)
    wide = min((4 * block.reach_x + 3 * block.band) * parts // (4 * columns), half)
    wear = np.empty((parts, parts))
    for i in range(parts):
        for j in range(parts):
            top, bottom = half + i - tall, half + i + tall + 1
            left, right = half + j - wide, half + j + wide + 1
            worn = sums[bottom, right] - sums[top, right] - sums[bottom, left] + sums[top, left]
            wear[i, j] = 1 + worn / ((2 * tall + 1) * (2 * wide + 1))
    return wear


@kernel
def continuations(quilt: Quilt, block: Block) -> np.ndarray:
    """What the pieces under a block would show at its centre."""
    places, numbers, count = np.empty((49, 2)), np.empty(49, np.int64), 0
    for index in range(49):
        down = (index // 7 - 3) * (block.reach_y + block.band // 2) // 3
        right = (index % 7 - 3) * (block.reach_x + block.band // 2) // 3
        y, x = on_canvas(quilt, block.y + down, block.x + right)
        number = piece_at(quilt, y, x)
        is_new = number != BARE
        for earlier in range(count):
            is_new &= numbers[earlier] != number
        if is_new:
            piece = quilt.pieces[number]
            row, column = locate(quilt, piece, y, x)
            places[count, 0] = (row - piece.matrix[0] * down - piece.matrix[1] * right) / quilt.shrink
            places[count, 1] = (column - piece.matrix[2] * down - piece.matrix[3] * right) / quilt.shrink
            numbers[count], count = number, count + 1
    return places[:count]


class Samples(NamedTuple):
    steps: np.ndarray  # of some laid nodes of an overlap, in a scattered order
    under: np.ndarray
    room: np.ndarray  # the least and the greatest row, and column, that the centre may show


@kernel
def samples_of(overlap: Overlap, features: Features) -> Samples:
    rays, depth = overlap.kinds.shape
    steps, under, count = np.empty((_SAMPLES, 2), np.int32), np.empty(_SAMPLES, np.uint64), 0
    for trial in range(4 * _SAMPLES):
        ray, node = int(trial * 0.6180339887 % 1 * rays), int(trial * 0.7548776662 % 1 * depth)
        if count < _SAMPLES and overlap.kinds[ray, node] == LAID:
            steps[count, 0], steps[count, 1] = overlap.steps[ray, node, 0], overlap.steps[ray, node, 1]
            under[count], count = overlap.under[ray, node], count + 1
    room = np.empty((2, 2), np.int64)
    for axis in range(2):
        least = most = 0
        for ray in range(rays * (not features.wraps[axis])):
            for node in range(depth):
                # Where there is something to join, the band's outer part may overhang the source. The
                # canvas's edge runs along the band's middle.
                kind = overlap.kinds[ray, node]
                if kind == UNLAID or (3 * node <= depth if kind == LAID else 2 * node <= depth + 1):
                    least = min(least, overlap.steps[ray, node, axis])
                    most = max(most, overlap.steps[ray, node, axis])
        rim = RIM * (not features.wraps[axis])
        low, high = rim - least, features.plane.shape[axis] - 1 - rim - most
        room[axis, 0], room[axis, 1] = min(low, high), max(low, high)
    return Samples(steps[:count], under[:count], room)


@inline
def _misfit(features: Features, samples: Samples, row: float, column: float, limit: float) -> float:
    """The mean mismatch of the samples. It gives up on a place that is clearly heading past `limit`."""
    y, x, total, count = round(row), round(column), np.float32(0), len(samples.under)
    for index in range(count):
        own = feature_at(features, y + samples.steps[index, 0], x + samples.steps[index, 1])
        total += mismatch(own, samples.under[index])
        if total > limit * min(index + 5, count):
            return np.inf
    return _FLOOR + float(total) / max(count, 1)


@inline
def _is_near(
    places: np.ndarray, count: int, row: float, column: float, within: float, features: Features
) -> bool:
    near, (rows, columns) = False, features.plane.shape
    for index in range(count):
        down, right = abs(places[index, 0] - row), abs(places[index, 1] - column)
        down = abs(down - rows * np.floor(down / rows + 0.5)) if features.wraps[0] else down
        right = abs(right - columns * np.floor(right / columns + 0.5)) if features.wraps[1] else right
        near |= max(down, right) < within
    return near


@inline
def _is_taken(features: Features, rules: Rules, row: float, column: float) -> bool:
    return _is_near(rules.taken, len(rules.taken), row, column, 4 + max(features.plane.shape) / 32, features)


@inline
def _overhang(features: Features, room: np.ndarray, row: float, column: float) -> float:
    down = 0 if features.wraps[0] else max(room[0, 0] - row, row - room[0, 1], 0.5) - 0.5
    return down + (0 if features.wraps[1] else max(room[1, 0] - column, column - room[1, 1], 0.5) - 0.5)


@inline
def _out_of_phase(rules: Rules, wave: int, row: float, column: float) -> float:
    """In cycles, from -0.5 to 0.5."""
    down, right = row - rules.anchor[0], column - rules.anchor[1]
    cycles = rules.waves[wave, 0] * down + rules.waves[wave, 1] * right
    return cycles - np.floor(cycles + 0.5)


@kernel
def shortlist(
    features: Features, rules: Rules, samples: Samples, tries: int, keep: int, variety: float, seed: int
) -> np.ndarray:
    """The (row, column, penalty, misfit) of the best of some random places, each nudged into line."""
    best, count, worst, room = np.empty((keep, 4)), 0, 0, samples.room
    (rows, columns), parts = features.plane.shape, len(rules.wear)
    for trial in range(tries):
        bits = hashed(seed, trial, 0)
        row = float(room[0, 0] + ((bits & 0xFFFFFF) * (room[0, 1] - room[0, 0] + 1) >> 24))
        column = float(room[1, 0] + ((bits >> 24 & 0xFFFFFF) * (room[1, 1] - room[1, 0] + 1) >> 24))
        first, second = _out_of_phase(rules, 0, row, column), _out_of_phase(rules, 1, row, column)
        row -= rules.periods[0, 0] * first + rules.periods[0, 1] * second
        column -= rules.periods[1, 0] * first + rules.periods[1, 1] * second
        y, x = folded(round(row), rows, features.wraps[0]), folded(round(column), columns, features.wraps[1])
        penalty = rules.wear[y * parts // rows, x * parts // columns] * (1 + variety * uniform(seed, y, x))
        penalty *= 1 + _overhang(features, room, row, column)
        limit = best[worst, 3] if count == keep else np.inf
        cost = penalty * _misfit(features, samples, row, column, limit / penalty)
        if cost < limit and not _is_near(best, count, row, column, 2, features):
            if _is_taken(features, rules, row, column):
                penalty, cost = penalty * _BARRED, cost * _BARRED
            if cost < limit:
                slot, count = (count, count + 1) if count < keep else (worst, count)
                best[slot, 0], best[slot, 1], best[slot, 2], best[slot, 3] = row, column, penalty, cost
                for index in range(count):
                    worst = index if index == 0 or best[index, 3] > best[worst, 3] else worst
    for index in range(count):
        best[index, 0], best[index, 1], best[index, 3] = _nudged(
            features, rules, samples, best[index, 0], best[index, 1]
        )
    return best[:count]


@inline
def _nudged(
    features: Features, rules: Rules, samples: Samples, row: float, column: float
) -> tuple[float, float, float]:
    """Downhill by whole pixels, in strides that halve. Returns the place and its misfit."""
    stride, least = 2 + 2 * (features.plane.size > 300**2), _misfit(features, samples, row, column, np.inf)
    for _ in range(10):
        y, x = row, column
        for side in range(4):
            dy, dx = y + stride * ((side == 2) - (side == 0)), x + stride * ((side == 3) - (side == 1))
            astray = max(abs(_out_of_phase(rules, 0, dy, dx)), abs(_out_of_phase(rules, 1, dy, dx)))
            overhangs = _overhang(features, samples.room, dy, dx) > _overhang(features, samples.room, y, x)
            if astray <= rules.slack and not overhangs:
                cost = _misfit(features, samples, dy, dx, 1.3 * least)
                if cost < least and not _is_taken(features, rules, dy, dx):
                    row, column, least = dy, dx, cost
        stride >>= row == y and column == x
        if stride == 0:
            break
    return row, column, least
