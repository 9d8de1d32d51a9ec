"""Solve one hole from coarse to fine, by matching and voting in turn."""

from dataclasses import dataclass

import numpy as np

from texstudio.core.boxes import Shape, dilate
from texstudio.core.hashing import subseed
from texstudio.core.run import Run
from texstudio.engines.patch.atlas import Atlas
from texstudio.engines.patch.distance import HEAVIEST, SIDE
from texstudio.engines.patch.edges import depths
from texstudio.engines.patch.fill.match import Source, Target, match, peel
from texstudio.engines.patch.fill.tune import T
from texstudio.engines.patch.fill.vote import choose, vote
from texstudio.engines.patch.proxy import all_of_four, halved
from texstudio.engines.patch.tree import Tree

_CHUNK = 2048


def window(sigma):
    return np.exp(-((np.arange(SIDE) - 3.5) ** 2) / (2 * sigma**2)).astype(np.float32)


def places_of(mask):
    flat = np.flatnonzero(mask)
    out = np.empty((len(flat), 2), np.int32)
    out[:, 0], out[:, 1] = np.divmod(flat, mask.shape[1])
    return out


def chunks(count, size=_CHUNK):
    return [(first, min(first + size, count)) for first in range(0, count, size)]


def search(
    proxy, known, own, atlas: Atlas, trees: list[Tree], home: Shape | None, top: int, depth: int, run: Run
):
    levels = [(proxy, known, own)]
    for _ in range(top):
        proxy, known, own = halved(proxy), all_of_four(known), ~all_of_four(~own)
        levels.append((proxy, known, own))
    previous = None
    for level in range(top, -1, -1):
        canvas, known, own = levels[level]
        stride = 2 if level < T.stride1 or np.count_nonzero(own) > 20000 else 1
        pixels = places_of(own)
        touched = dilate(own, 3 - T.inset)
        touched = touched[3:-4] | touched[4:-3]
        touched = (touched[:, 3:-4] | touched[:, 4:-3])[::stride, ::stride]
        corners = places_of(touched) * np.int32(stride)
        index = np.full(touched.shape, -1, np.int32)
        index[touched] = np.arange(len(corners))
        deep = depths(known.view(np.uint8), 1e4) * ~known
        inside = deep[pixels[:, 0], pixels[:, 1]]
        scale = 2.0 ** (level - top)
        lanes = lambda w: (
            np.uint32(w) * np.uint32(0x010101) + (np.uint32(np.minimum(np.ceil(w * T.contrast), 31)) << 24)
        )
        trust = known * lanes(HEAVIEST)
        guessed = lanes(np.maximum(1, np.rint(T.guess * T.decay ** ((inside - 1) * scale))))
        target = Target(canvas, trust, corners, index, stride)
        hy, hx = home or (0, 0)
        farness = T.near * (1 << level) / (depth + 12) if home else 0.0
        source = Source(
            atlas.proxies[level], atlas.valid[level], *trees[level], hy >> level, hx >> level, farness
        )
        middle = sum(deep[corners[:, 0] + a, corners[:, 1] + b] for a in (2, 5) for b in (2, 5)) / 4
        pull = np.maximum(T.pull ** (middle * scale), 1e-12).astype(np.float32)
        fits = np.zeros((len(corners), 4), np.float32)
        radius = T.radius + (depth >> level)
        says = lambda: (pull * (fits[:, 3] + 4) ** -T.temper).astype(np.float32)
        win = window(T.sigma)

        def revote():
            say = says()
            run.map(
                lambda c: vote(target, source.proxy, matches, fits, say, win, pixels[c[0] : c[1]]),
                chunks(len(pixels), 8192),
            )

        if previous is None:
            matches = np.full(corners.shape, -1, np.int32)
            peel(
                target,
                source,
                np.argsort(middle, kind="stable"),
                own.copy(),
                T.guess // 2 if depth > 8 else 0,
                matches,
                fits,
                T.first_tries if top else T.first_tries // 8,
                radius,
                T.bias,
                run.seed,
            )
            passes = T.first if top else T.fine
        else:
            ptarget, pmatches, pfits = previous
            import scipy.ndimage as nd

            pindex = nd.maximum_filter(ptarget.index, 3)
            pindex = np.where(ptarget.index >= 0, ptarget.index, pindex)
            at = ((corners - 4) // 2 // ptarget.stride).clip(0, np.array(pindex.shape) - 1)
            parent = pindex[at[:, 0], at[:, 1]]
            shift = (corners - 2 * ptarget.corners[parent]).clip(0, SIDE)
            matches = (2 * pmatches[parent] + shift).astype(np.int32)
            fits[:] = pfits[parent]
            passes = T.passes if level else T.fine
        for number in range(passes):
            revote()
            if number == 0 and (top or T.guess):
                trust[pixels[:, 0], pixels[:, 1]] = guessed
            before = matches.copy()
            seed = subseed(run.seed, level, number)
            run.map(
                lambda c: match(
                    target,
                    source,
                    before,
                    matches,
                    fits,
                    *c,
                    number % 2 == 1,
                    T.tries if home else 0,
                    radius,
                    T.bias,
                    level >= T.tree or not home,
                    T.cohere if level < top else 0.0,
                    seed,
                ),
                chunks(len(corners)),
            )
            run.report((1 + (number + 1) / passes * 3) / 4 ** (level + 1), "Filling")
        previous = target, matches, fits
    places, weights = (
        np.empty((len(pixels), T.layers, 2), np.int32),
        np.empty((len(pixels), T.layers), np.uint16),
    )
    say, win = says(), window(T.fsigma)
    run.map(
        lambda c: choose(
            target, matches, say, win, T.sharp, pixels[c[0] : c[1]], places[c[0] : c[1]], weights[c[0] : c[1]]
        ),
        chunks(len(pixels), 8192),
    )
    return pixels, places, weights
