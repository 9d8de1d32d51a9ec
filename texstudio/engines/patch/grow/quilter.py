"""One source laid over the whole canvas, piece by piece. The table only decides where it shows."""

import math
from collections.abc import Iterator
from functools import cached_property, partial
from itertools import compress
from typing import NamedTuple

import numpy as np
import scipy

from texstudio.core.boxes import Box, Shape, Wrap, bounds, dilate, moved, shape_of
from texstudio.core.placements import (
    FLIP_COLUMNS,
    FLIP_ROWS,
    PLACEMENT,
    TURNS,
    nearest_turns,
    places_of,
    rotation,
    turned,
)
from texstudio.core.run import Run
from texstudio.engines.patch.grow import search
from texstudio.engines.patch.grow.blocks import Area, rounds, running_bond
from texstudio.engines.patch.grow.directions import Course, Phases, along_direction, phases_along
from texstudio.engines.patch.grow.exemplar import PARTS, Exemplar
from texstudio.engines.patch.grow.overlap import (
    FREE,
    Block,
    Overlap,
    best_outline,
    joint_costs,
    overlap_round,
    stamp,
)
from texstudio.engines.patch.grow.quilt import BARE, PIECE, Quilt, place
from texstudio.engines.patch.settings import Patch, allowed_turns
from texstudio.imaging import levelling
from texstudio.imaging.repeats import Repeats, phase_of
from texstudio.materials.analysis import Analysis

_BAND = 0.34  # of a piece's side: the width in which its joint may run
_SMALLEST_PIECE = 10
_TURNED_PIECE = 0.62  # a piece at a slant needs more room in its source
_RAYS = 140  # round a piece, while candidates are compared
_SAMPLES_SHARE = 0.3  # how much the whole band counts, beside the joint itself
_SLACK = 0.32  # cycles that a piece may be out of phase, if the repeats were as weak as can be
_TURNED_SLACK = 0.15
_LARGEST_HEALED = 400
_EXACT_REPEATS = 0.75  # the strength from which joints fit as they are, and healing would only bend the rows
_FIRM_ROWS = 0.2  # the strength from which rows are taken for even courses
_CROWDED = 6  # sources to a canvas, beyond which a striking detail is shunned
_WORTH_THREADS = 100  # the side from which a piece takes longer to fit than to hand to another thread


class _Plan(NamedTuple):
    """A piece that has its place on the canvas, and not yet in the source."""

    block: Block
    number: int
    turn: int
    is_steered: bool
    cycles: float | None  # the phase of its rows, if it is steered and has any
    seed: int


class Quilter:
    to_phase: np.ndarray  # from the canvas to a place in the source that is in phase

    def __init__(self, exemplar: Exemplar, shape: Shape, wrap: Wrap, settings: Patch, seed: int) -> None:
        self.exemplar, self._settings = exemplar, settings
        self.analysis = analysis = exemplar.analysis
        self.repeats, self.to_phase = (
            analysis.repeats.fitted_to(shape, wrap) if any(wrap) else (analysis.repeats, np.eye(2))
        )
        # On a small canvas nothing recurs often enough to be worth worse joints.
        self._striking = exemplar.striking * (math.prod(shape) > _CROWDED * math.prod(analysis.shape))
        self.sides = _piece_sides(exemplar, settings.feature_size, self._striking > 0)
        cell = int(np.log2(np.clip(min(self.sides) // 24, 1, 4) if analysis.is_pixel_art else levelling.CELL))
        grid = np.full([-(-side >> cell) for side in shape], BARE, np.int32)
        self.quilt = Quilt(
            grid, np.zeros(64, PIECE), cell, shape, wrap, analysis.shape, analysis.wraps, analysis.shrink
        )
        self.count = 0
        # A place in the source that is in phase with the canvas's first pixel.
        self.origin = np.floor(np.random.default_rng(seed).random(2) * analysis.shape)
        self._waves = np.pad(self.repeats.waves * analysis.shrink, ((0, 2 - len(self.repeats.waves)), (0, 0)))
        self._periods = np.linalg.pinv(self._waves)
        self.slack = max(_slack(self.repeats), 0.1 * float(np.abs(self._waves).max()))
        self.stretch = _piece_stretch(self.repeats, self.to_phase, self.sides)
        self._phases = _phases(analysis, self.repeats, allowed_turns(settings))

    @property
    def can_heal(self) -> bool:
        """Healing is for small photos, and knows only exact copies from within the source's edges."""
        analysis, is_plain = self.analysis, bool(self.quilt.pieces["is_copy"][: self.count].all())
        is_small = min(analysis.shape) >= 32 and max(analysis.shape) <= _LARGEST_HEALED
        is_photo = not (analysis.is_pixel_art or any(analysis.wraps)) and analysis.usable is None
        return is_small and is_plain and is_photo and analysis.repeats.strength < _EXACT_REPEATS

    @property
    def band(self) -> int:
        return int(_BAND * min(self.sides))

    def new_status(self, fill: int = FREE) -> np.ndarray:
        return np.full(self.quilt.grid.shape, fill, np.uint8)

    def placements(self, source: int, ys: np.ndarray, xs: np.ndarray, chosen: np.ndarray) -> np.ndarray:
        """For the `chosen` pixels at these rows and columns of the canvas. The others are blank."""
        analysis, made = self.analysis, np.zeros((*chosen.shape, 2), PLACEMENT)
        place(self.quilt, source, not analysis.is_pixel_art, ys, xs, chosen, made)
        if analysis.is_pixel_art or analysis.usable is not None:
            made["fraction"] = 0  # between pixels lie colours that it must not have
        if analysis.nearest_usable is not None:
            made["row"], made["column"] = analysis.nearest_usable[:, made["row"], made["column"]]
        return made

    def add(self, pieces: np.ndarray) -> int:
        """Returns the number of the first. Pieces are never removed, so an older grid stays valid."""
        first, self.count = self.count, self.count + len(pieces)
        if self.count > len(self.quilt.pieces):
            self.quilt = self.quilt._replace(pieces=np.resize(self.quilt.pieces, 2 * self.count))
        self.quilt.pieces[first : self.count] = pieces
        return first

    def cover(self, area: Area, status: np.ndarray, run: Run, afresh: bool = False) -> Iterator[float]:
        """Lay pieces over the wanted cells, and yield the share done after every few.

        Those are bare, unless they are to be laid `afresh`, in which case the joints run outside them.
        """
        quilt, rng = self.quilt, np.random.default_rng(run.seed)
        scale = _TURNED_PIECE if area.directions is not None else 1 - _BAND if afresh else 1
        sides = tuple(max(1.0, scale * side / (1 << quilt.cell)) for side in self.sides)
        wraps = quilt.wrap & np.equal(area.wanted.shape, quilt.grid.shape)
        phases, band, plans = self._phases_along(area), int(scale * self.band), []
        for box in list(running_bond(area.wanted, (sides[0], sides[1]), (wraps[0], wraps[1]), rng)):
            for part, course in _parts(area, box, max(2, int(min(sides) / 4))):
                middle = np.array([(span.start + span.stop - 1) / 2 for span in part])
                cycles = phases.at(middle, course) if phases and course else None
                block = self._block(moved(part, *area.corner), band, afresh)
                plans.append(self._plan(block, course, cycles, int(rng.integers(2**62))))
        fit = partial(self._fit, status, 1.0 if afresh else self._settings.variety)
        done, run = 0, run if min(self.sides) >= _WORTH_THREADS else run.alone()
        for numbers in rounds([plan.block for plan in plans], quilt.shape, quilt.wrap):
            together = [plans[number] for number in numbers]
            for plan, outline in zip(together, run.map(fit, together), strict=True):
                stamp(self.quilt, plan.block, plan.number, outline, status)
            done += len(together)
            yield done / len(plans)

    def _block(self, box: Box, band: int, afresh: bool) -> Block:
        quilt = self.quilt
        if any(quilt.wrap):  # a piece must not meet itself
            band = min(band, min(compress(quilt.shape, quilt.wrap)) // 3)
        centre = np.array([(span.start + span.stop << quilt.cell) // 2 for span in box])
        y, x = np.where(
            quilt.wrap, centre % quilt.shape, centre.clip(max=np.subtract(quilt.shape, 1))
        ).tolist()
        inset = 0 if afresh else band
        tall, wide = (max(1, ((each << quilt.cell) + 1 - inset) // 2) for each in shape_of(box))
        return Block(y, x, tall, wide, band)

    def _plan(self, block: Block, course: Course | None, cycles: float | None, seed: int) -> _Plan:
        turn = list(self._phases)[seed % len(self._phases)] if cycles is None else 0
        piece, matrix = np.zeros(1, PIECE), TURNS[turn].T @ self.stretch
        if course is not None:
            matrix = TURNS[turn].T @ rotation(-np.degrees(course.radians))
            piece["bend"] = np.divide(course.bend, 1 << self.quilt.cell)
        piece["y"], piece["x"], piece["matrix"] = block.y, block.x, matrix.ravel()
        piece["turn"] = turn if course is None else nearest_turns(matrix.T)
        return _Plan(block, self.add(piece), turn, course is not None, cycles, seed)

    def _fit(self, status: np.ndarray, variety: float, plan: _Plan) -> np.ndarray:
        """Choose what a piece shows, and return its outline. The grid is only read."""
        (block, number, turn, is_steered, cycles, seed), exemplar, quilt = plan, self.exemplar, self.quilt
        shrink = self.analysis.shrink
        around, side = 4 * (block.reach_y + block.reach_x + block.band), 1 << quilt.cell
        effort = min(max(around / 1200, 0.2), 1.0)  # small pieces are many, and have less to choose from
        overlap = overlap_round(quilt, exemplar.soft, block, number, max(side * 0.75, around / _RAYS), status)
        rules = self._rules_along(block, cycles) if is_steered else self._rules(block, turn)
        samples, tries, kept = search.samples_of(overlap, exemplar.soft), 2400 * effort, 3 + 25 * effort
        places = search.shortlist(exemplar.soft, rules, samples, int(tries), int(kept), variety, seed)
        costs = (joint_costs(overlap, exemplar.soft, places) + _SAMPLES_SHARE * places[:, 3]) * places[:, 2]
        row, column = _lined_up(places[costs.argmin(), :2], overlap, exemplar, rules)

        is_whole = not is_steered and bool((self.stretch == np.eye(2)).all())
        shown = (round(each * shrink) if is_whole else each * shrink for each in (row, column))
        record = quilt.pieces[number]
        (record["row"], record["column"]), record["is_copy"] = shown, is_whole and turn == 0
        overlap = overlap_round(quilt, exemplar.sharp, block, number, float(max(side, shrink)), status)
        return best_outline(overlap, exemplar.sharp, round(row), round(column))

    def _rules(self, block: Block, turn: int) -> search.Rules:
        anchor = TURNS[turn].T @ (self.origin + self.to_phase @ (block.y, block.x)) + self._phases[turn]
        wear = search.wear_round(self.quilt, block, self._striking, self.exemplar.unusable)
        anchor, taken = anchor / self.analysis.shrink, search.continuations(self.quilt, block)
        return search.Rules(self._waves, self._periods, anchor, self.slack, wear, taken)

    def _rules_along(self, block: Block, cycles: float | None) -> search.Rules:
        """A piece that follows a direction keeps only its rows in phase, and may continue its neighbour."""
        waves = np.zeros((2, 2))
        if cycles is not None:
            waves[0] = self._rows * self.analysis.shrink
        periods = np.linalg.pinv(waves)
        wear = search.wear_round(self.quilt, block, self._striking, self.exemplar.unusable)
        anchor = periods[:, 0] * (cycles or 0)
        return search.Rules(waves, periods, anchor, _TURNED_SLACK, wear, np.zeros((0, 2)))

    @cached_property
    def _rows(self) -> np.ndarray:
        """The wave of the source's rows, or zeros."""
        repeats = self.analysis.repeats.rows or self.analysis.repeats
        return repeats.waves[0] if len(repeats.waves) == 1 and repeats.strength > _FIRM_ROWS else np.zeros(2)

    def _phases_along(self, area: Area) -> Phases | None:
        if area.directions is None or not self._rows.any():
            return None
        side, grid = 1 << self.quilt.cell, self.quilt.grid
        rows, columns = (
            (np.arange(count) + first) % whole
            for count, first, whole in zip(area.wanted.shape, area.corner, grid.shape, strict=True)
        )
        is_laid = ~np.isnan(area.directions) & ~dilate(grid[np.ix_(rows, columns)] == BARE, 1)
        ys, xs = (
            np.minimum(cells * side + side // 2, length - 1)
            for cells, length in zip((rows, columns), self.quilt.shape, strict=True)
        )
        shown = np.stack(places_of(self.placements(0, ys, xs, is_laid)[..., 0]), -1)
        return phases_along(area.directions, self._rows * side, np.where(is_laid, shown @ self._rows, np.nan))


def _lined_up(place: np.ndarray, overlap: Overlap, exemplar: Exemplar, rules: search.Rules) -> list[float]:
    """Rows that wander can still be a pixel or two apart, which only the joint itself shows."""
    wave = rules.waves[0]
    if not wave.any() or rules.waves[1].any():
        return place.tolist()
    places = place + np.outer([0, -1, 1, -2, 2], np.arange(2) == np.abs(wave).argmax())
    places = places[np.abs(((places - rules.anchor) @ wave + 0.5) % 1 - 0.5) <= rules.slack + 1e-6]
    return (places[joint_costs(overlap, exemplar.soft, places).argmin()] if len(places) else place).tolist()


def _parts(area: Area, box: Box, smallest: int) -> Iterator[tuple[Box, Course | None]]:
    if area.directions is not None:
        yield from along_direction(area, box, smallest)
        return
    if area.is_whole:
        yield box, None
        return
    rows, columns = (
        np.arange(span.start, span.stop) % side for span, side in zip(box, area.wanted.shape, strict=True)
    )
    if tight := bounds(area.wanted[rows][:, columns]):
        yield moved(tight, box[0].start, box[1].start), None


def _slack(repeats: Repeats) -> float:
    """The cycles by which a piece may be out of phase. Firm rows get little, since a jog in a line shows."""
    looseness = max(1 - repeats.strength / 0.8, 0)
    return _SLACK * looseness ** (2 if len(repeats.waves) == 1 else 1)


def _piece_stretch(repeats: Repeats, to_phase: np.ndarray, sides: tuple[float, float]) -> np.ndarray:
    """Pieces stay exact copies if the rows wander by more than stretching would make up."""
    stretch = np.where(repeats.slides, 0, to_phase)
    drift = np.abs(repeats.waves @ (stretch - np.eye(2))) @ sides
    return np.eye(2) if (drift < _slack(repeats) / 2).all() else stretch


def _phases(analysis: Analysis, repeats: Repeats, turns: list[int]) -> dict[int, np.ndarray]:
    """For each turn that keeps the pattern: the place of the source that is in phase with its first pixel."""
    phases = {0: np.zeros(2)}
    for turn in turns[1:]:
        shift = np.zeros(2)
        if len(repeats.waves):
            found = phase_of(
                analysis.structure, np.stack([turned(each, turn) for each in analysis.structure]), repeats
            )
            if found is None:
                continue
            shift = found * analysis.structure_shrink
        last = np.multiply(analysis.structure.shape[1:], analysis.structure_shrink) - 1
        phases[turn] = TURNS[turn].T @ shift + last * [turn & FLIP_ROWS > 0, turn & FLIP_COLUMNS > 0]
    return phases


def _piece_sides(exemplar: Exemplar, feature_size: float, is_striking: np.ndarray) -> tuple[float, float]:
    """As asked, unless only smaller pieces could keep clear of what must be left out, or seldom shown."""
    share, analysis = feature_size, exemplar.analysis
    for shunned, least in (exemplar.unusable, 0.05), (is_striking, 0.65 * feature_size):
        while share > least and shunned.any() and _clear_share(shunned, share, analysis.wraps) < 0.25:
            share *= 0.85
    rows, columns = (max(share * side, _SMALLEST_PIECE) for side in analysis.shape)
    return rows, columns


def _clear_share(shunned: np.ndarray, share: float, wraps: tuple[bool, bool]) -> float:
    """How many of the places for a piece of this share of the source hold nothing shunned."""
    size = min(round(PARTS * share * (1 + _BAND / 2)), PARTS - 1)
    touched = scipy.ndimage.maximum_filter(shunned, size, mode="wrap")
    inside = tuple(slice(None) if each else slice(size // 2, PARTS - (size - 1) // 2) for each in wraps)
    return 1 - float(touched[inside].mean())
