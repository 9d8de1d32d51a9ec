"""Fill every hole of a problem, each on a crop, so that the size of the photo hardly matters."""

from dataclasses import dataclass, replace
from functools import partial
from itertools import product

import numpy as np

from texstudio.core.boxes import Box, bounds, corner, cut, dilate, grown, moved, shape_of
from texstudio.core.hashing import subseed
from texstudio.core.images import has_alpha, rounded, white
from texstudio.core.placements import FULL_WEIGHT, PLACEMENT, SLOTS, packed
from texstudio.core.run import Run
from texstudio.engines.holes import Group, HoleProblem, rounds_of, transparency_of
from texstudio.engines.patch.fill.atlas import Sheet, build_atlas, turned_sheet
from texstudio.engines.patch.fill.forecast import Overlay, direction_weights
from texstudio.engines.patch.fill.fringe import fringe_of
from texstudio.engines.patch.fill.guides import follow_line
from texstudio.engines.patch.fill.homographies import find_homographies
from texstudio.engines.patch.fill.pyramid import Crop, search
from texstudio.engines.patch.fill.rims import BEYOND, foreign, halo_of
from texstudio.engines.patch.fill.sampling import SamplingArea, sampling_area, sources_of
from texstudio.engines.patch.fill.tone import toned
from texstudio.engines.patch.fill.vote import Choice
from texstudio.engines.patch.fill.warps import Scene, Warp, warped_sheets
from texstudio.engines.patch.matching.distance import SIDE
from texstudio.engines.patch.settings import Patch, allowed_turns
from texstudio.engines.problem import Problem
from texstudio.engines.result import Result

_LARGE = 30_000  # pixels. A larger group has the threads, and the progress bar, to itself
_VAST = 0.2  # the depth of a vast hole, as a share of the picture's shorter side


@dataclass(frozen=True, eq=False)
class _Filling:
    where: tuple[np.ndarray, np.ndarray]  # rows and columns of the canvas
    values: np.ndarray
    placements: np.ndarray  # packed


def fill_holes(problem: Problem, settings: Patch, run: Run) -> Result:
    assert isinstance(problem, HoleProblem)
    assert problem.free is not None
    image = problem.sources[0].copy()
    placements = np.zeros((*problem.shape, SLOTS), PLACEMENT)
    rounds = rounds_of(problem.free, problem.frame.tile)
    unknown = problem.free.copy() if len(rounds) > 1 else problem.free
    fill = partial(_fill_group, problem, image, unknown, allowed_turns(settings))
    done, total = 0, sum(group.size for groups in rounds for group in groups)
    for groups in rounds:
        small = [group for group in groups if group.size <= _LARGE]
        fillings = []
        for batch in [small, *([group] for group in groups if group.size > _LARGE)]:
            size = sum(group.size for group in batch)
            part, done = run.part(done / total, (done + size) / total), done + size
            if len(batch) == 1:
                fillings.append(fill(part, batch[0]))
            else:
                fillings += part.map(partial(fill, replace(run, progress=None)), batch, "Filling")
        for filling in fillings:
            image[filling.where] = filling.values
            packed(placements)[filling.where] = filling.placements
            if len(rounds) > 1:
                unknown[filling.where] = False
    return Result(image, placements)


def _fill_group(
    problem: HoleProblem, image: np.ndarray, unknown: np.ndarray, turns: list[int], run: Run, group: Group
) -> _Filling:
    seed = subseed(run.seed, *corner(group.box))
    reroll = np.random.default_rng(seed) if run.seed else None  # seed 0 is the best guess
    wide = group if problem.keeps_palette else _with_fringe(problem, image, unknown, group)
    area = sampling_area(problem, wide, reroll)
    box = _crop_round(wide.box, area.halvings)
    pixels, known, hole = _cut_out(problem, image, unknown, wide, box)
    toning = known
    if problem.usable[0] is not None:
        allowed = cut(problem.usable[0], box)
        if (known & allowed & dilate(hole, BEYOND)).any():  # else the whole rim is all there is to go by
            known, toning = known & ~foreign(pixels, known, allowed), known & allowed
    home = np.subtract(corner(box), area.sheet.corner)
    scene = Scene(area.encoding.proxy(pixels, known), known, hole, area.sheet.proxy, area.sheet.usable, home)

    warps = _warps(problem, scene, box, group, area.halvings, reroll)
    warped = warped_sheets(warps, area.sheet, area.encoding)
    atlas = build_atlas(
        [area.sheet, *(turned_sheet(area.sheet, t) for t in turns[1:]), *warped], area.halvings
    )
    homes = np.array([home] * len(turns) + [np.negative(sheet.corner) for sheet in warped])
    # The more of the picture a hole takes, the more it is a matter of sky above and ground below.
    vastness = 0 if group.thin else min(group.depth / min(problem.shape) / _VAST, 1)
    choice = search(
        Crop(scene.canvas, known, hole, list(map(Overlay.of, warps, warped))),
        sources_of(area, atlas, homes, len(warped), group, vastness),
        None if group.thin else direction_weights(vastness, reroll),
        replace(run.part(0, 0.8), seed=seed),
    )

    values = _values(problem, pixels, toning, area, atlas.whole, choice, group)
    placements = atlas.whole.origin[choice.places[..., 0], choice.places[..., 1]].view(PLACEMENT)
    placements["weight"] = choice.weights
    own = _mask_in(box, group)[*choice.pixels.T]
    ys, xs = ((choice.pixels[own] + corner(box)) % problem.shape).T
    return _Filling((ys, xs), values[own], packed(placements)[own])


def _warps(
    problem: HoleProblem,
    scene: Scene,
    box: Box,
    group: Group,
    halvings: int,
    reroll: np.random.Generator | None,
) -> list[Warp]:
    """The repeats round the hole, and the drawn lines through it."""
    warps = [] if group.thin else find_homographies(scene, group.depth, halvings, reroll)
    axes = zip(problem.shape, problem.frame.wrap, strict=True)
    laps = product(*((-side, 0, side) if wraps else (0,) for side, wraps in axes))
    for lap, line in product(laps, problem.lines):
        warps += follow_line(scene, line + lap - corner(box), group.depth, 1 << halvings)
    return [replace(warp, places=np.rint(warp.places)) for warp in warps] if _is_hard(problem) else warps


def _values(
    problem: HoleProblem,
    pixels: np.ndarray,
    known: np.ndarray,
    area: SamplingArea,
    sheet: Sheet,
    choice: Choice,
    group: Group,
) -> np.ndarray:
    """The chosen pixels. `choice` is left with one slot if the picture takes no blending."""
    if _is_hard(problem):
        choice.weights[:] = FULL_WEIGHT, 0
    if problem.keeps_palette:
        return sheet.pixels[*choice.places[:, 0].T]
    grey = (area.encoding.white - area.encoding.black) * white(pixels.dtype) / 255
    return rounded(toned(pixels, known, sheet, choice, group, grey, _is_cut_out(problem)), pixels.dtype)


def _is_cut_out(problem: HoleProblem) -> bool:
    return has_alpha(problem.sources[0]) and transparency_of(problem) == "pattern"


def _is_hard(problem: HoleProblem) -> bool:
    """Whether blending pixels would spoil it, with new colours or a hazy outline."""
    return problem.keeps_palette or _is_cut_out(problem)


def _mask_in(box: Box, group: Group) -> np.ndarray:
    mask = np.zeros(shape_of(box), bool)
    mask[moved(group.box, -box[0].start, -box[1].start)] = group.mask
    return mask


def _cut_out(
    problem: HoleProblem, image: np.ndarray, unknown: np.ndarray, group: Group, box: Box
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The pixels of a box, which of them are known, and which are the group's."""
    top, left = corner(box)
    pixels, known = cut(image, box), np.zeros(shape_of(box), bool)
    inside = grown(box, 0, problem.shape, problem.wrap)
    known[moved(inside, -top, -left)] = ~cut(unknown, inside)
    if has_alpha(pixels) and transparency_of(problem) == "omit":
        known &= pixels[..., -1] > 0
    hole = _mask_in(box, group)
    return pixels, known & ~hole, hole


def _with_fringe(problem: HoleProblem, image: np.ndarray, unknown: np.ndarray, group: Group) -> Group:
    """The group and the pixels beside it that lie. They are filled with it, though never written."""
    box = grown(group.box, BEYOND, problem.shape, (True, True))
    pixels, known, hole = _cut_out(problem, image, unknown, group, box)
    hole |= fringe_of(pixels, known, hole) | halo_of(pixels, known, hole)
    tight = bounds(hole)
    assert tight is not None
    return Group(moved(tight, *corner(box)), hole[tight], group.depth)


def _crop_round(box: Box, top_level: int) -> Box:
    """The box with room for a coarsest patch all round, and sides that halve evenly."""
    margin, unit = SIDE << top_level, 2 << top_level
    rows, columns = (
        slice((span.start - margin) // unit * unit, -(-(span.stop + margin) // unit) * unit) for span in box
    )
    return rows, columns
