"""Fill every hole of a problem, each on a crop, so that the size of the photo hardly matters."""

from dataclasses import dataclass, replace

import numpy as np

from texstudio.core.boxes import Box, bounds, cut, grown, moved, shape_of
from texstudio.core.errors import InputError
from texstudio.core.hashing import subseed
from texstudio.core.images import has_alpha, rounded, white
from texstudio.core.placements import PLACEMENT, packed
from texstudio.core.problem import Problem
from texstudio.core.result import Result
from texstudio.core.run import Run
from texstudio.engines.patch.atlas import Atlas, allowed_turns, build_atlas, origins
from texstudio.engines.patch.distance import SIDE
from texstudio.engines.patch.fill.groups import Group, rounds_of
from texstudio.engines.patch.fill.pyramid import search
from texstudio.engines.patch.fill.tone import toned
from texstudio.engines.patch.fill.tune import T
from texstudio.engines.patch.proxy import proxy_of, tonal_range
from texstudio.engines.patch.settings import Patch
from texstudio.engines.patch.tree import Tree, build_tree


def fill_holes(problem: Problem, settings: Patch, run: Run) -> Result:
    image = problem.canvas.copy()
    placements = np.zeros((*problem.shape, T.layers), PLACEMENT)
    unknown = problem.free
    for groups in rounds_of(problem.free, problem.frame.tile):

        def one(group):
            return _fill(
                problem,
                image,
                unknown,
                group,
                settings,
                replace(run, progress=None, seed=subseed(run.seed, group.box)),
            )

        made = run.map(one, groups, "Filling")
        if problem.frame.tile:
            unknown = unknown.copy()
        for ys, xs, values, placed in made:
            image[ys, xs] = values
            packed(placements)[ys, xs] = packed(placed)
            if problem.frame.tile:
                unknown[ys, xs] = False
    return Result(image, placements)


def _fill(problem, image, unknown, group, settings, run):
    shape, tile = problem.shape, problem.frame.tile
    top = max(0, int(np.log2(group.depth / T.coarsest))) if group.depth > 8 else 0
    allowed = problem.usable[0]
    margin = int(T.margin + T.margin_k * group.depth) if top else 24
    while True:
        area = grown(group.box, margin, shape, (tile, tile)) if allowed is None else bounds(allowed)
        if area is None:
            raise InputError("There is nothing to sample from.")
        area = tuple(
            slice(s.start + -s.start % (1 << top), s.stop) if s.stop - s.start > 4 << top else s for s in area
        )
        samples, usable = cut(problem.canvas, area), ~cut(problem.free, area)
        if allowed is not None:
            usable &= cut(allowed, area)
        if has_alpha(samples):
            usable &= samples[..., -1] > 0
        if allowed is not None or usable.mean() > 0.4 or margin > max(shape):
            break
        margin *= 2
    if not usable.any():
        raise InputError("There is nothing to sample from.")
    tones = tonal_range(samples, usable)
    origin = origins(0, *(np.arange(s.start, s.stop) % n for s, n in zip(area, shape)))
    atlas = build_atlas(proxy_of(samples, usable, tones), origin, usable, allowed_turns(settings), 1 << top)
    top = min(top, len(atlas.proxies) - 1)
    trees = [
        build_tree(p, v, 2048 if (l >= T.tree or l == top > 0 or allowed is not None) else 64)
        for l, (p, v) in enumerate(zip(atlas.proxies, atlas.valid))
    ]
    unit = 2 << top
    box = tuple(
        slice((s.start - (SIDE << top)) // unit * unit, -(-(s.stop + (SIDE << top)) // unit) * unit)
        for s in group.box
    )
    crop, known = cut(image, box), ~cut(unknown, box)
    if not tile:
        ys, xs = (np.arange(s.start, s.stop) for s in box)
        known[(ys < 0) | (ys >= shape[0])] = False
        known[:, (xs < 0) | (xs >= shape[1])] = False
    if has_alpha(crop):
        known &= crop[..., -1] > 0
    own = np.zeros(known.shape, bool)
    own[moved(group.box, -box[0].start, -box[1].start)] = group.mask
    home = (box[0].start - area[0].start, box[1].start - area[1].start) if allowed is None else None
    pixels, places, weights = search(
        proxy_of(crop, known, tones), known, own, atlas, trees, home, top, group.depth, run
    )
    placed = packed(atlas.origin)[places[..., 0], places[..., 1]].view(PLACEMENT)
    placed["weight"] = weights
    if atlas.origin.shape != usable.shape or True:
        places = np.stack(
            [
                (placed["row"].astype(np.int32) - area[0].start) % shape[0],
                (placed["column"].astype(np.int32) - area[1].start) % shape[1],
            ],
            -1,
        ).astype(np.int32)
    values = toned(
        crop,
        known,
        pixels,
        samples,
        usable,
        places,
        weights,
        group.depth,
        (tones[1] - tones[0]) * white(image.dtype),
    )
    return (
        (pixels[:, 0] + box[0].start) % shape[0],
        (pixels[:, 1] + box[1].start) % shape[1],
        rounded(values, image.dtype),
        placed,
    )
