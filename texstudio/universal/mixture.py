"""Fill a canvas with phrases from several trees, each to its quota of pixels (A6 and section 5.4)."""

from math import log2
from typing import NamedTuple

import numpy as np

from texstudio.compiling.kernel import inline, kernel
from texstudio.core.hashing import hashed
from texstudio.universal.forest import NONE, Forest
from texstudio.universal.streams import vectors_in
from texstudio.universal.trie import ROOT
from texstudio.universal.urn import Urn, draw_in_context, draw_tail, empty_urn, refill, use

# Phrases that keep their shape overlap, so that about four canvases of them fill one.
_DIRECTIONAL_FEEDS = 5


class Canvas(NamedTuple):
    rows: int
    columns: int
    scan: np.ndarray  # read-only int32 flat indices
    directional: bool
    wrap: tuple[bool, bool] = (False, False)  # a phrase that leaves by one edge comes back by the other


class Layout(NamedTuple):
    """For each pixel of a canvas, flat."""

    taken: np.ndarray  # its place in the joined streams
    phrases: np.ndarray  # the number of its phrase


def vectors_fed(pixels: int, vector: int, directional: bool) -> int:
    """How much of a source is parsed to give this many pixels."""
    return vectors_in(pixels, vector) * (_DIRECTIONAL_FEEDS if directional else 1)


def quotas_of(ratios: np.ndarray, pixels: int) -> np.ndarray:
    """n Rᵢ as whole numbers that sum to n."""
    totals = np.cumsum(ratios)
    return np.diff(np.rint(totals / totals[-1] * pixels).astype(np.int64), prepend=0)


def draw_mixture(
    forest: Forest, spots: np.ndarray, canvas: Canvas, quotas: np.ndarray, seed: int
) -> tuple[Layout, float]:
    """A layout, and −log2 of the probability of its draws. Only a directional canvas reads `spots`."""
    cuts, tails = np.zeros((2, len(quotas)), np.int64)
    for source, quota in enumerate(quotas):
        root, end = forest.roots[source : source + 2]
        fed = vectors_fed(int(quota), forest.vector, canvas.directional)
        cuts[source] = root + np.searchsorted(forest.ends[root:end], np.int32(fed), "right")
        tails[source] = fed - forest.ends[cuts[source] - 1]
    layout = Layout(np.empty(len(canvas.scan), np.int64), np.full(len(canvas.scan), NONE, np.int32))
    bits = _draw(forest, empty_urn(forest), cuts, tails, quotas.copy(), seed, spots, canvas, layout)
    return layout, bits


@kernel
def _draw(
    forest: Forest,
    urn: Urn,
    cuts: np.ndarray,
    tails: np.ndarray,
    owed: np.ndarray,
    seed: int,
    spots: np.ndarray,
    canvas: Canvas,
    layout: Layout,
) -> float:
    for source in range(len(owed)):
        refill(urn, forest, forest.roots[source], cuts[source])
    left, cursor, context, number, bits = len(canvas.scan), 0, ROOT, 0, 0.0
    while left > 0:
        source = _draw_source(owed, hashed(seed, number, 0) % left)
        root, cut, ticket = forest.roots[source], cuts[source], hashed(seed, number, 1)
        if urn.unused[root] == 0 and canvas.directional:
            refill(urn, forest, root, cut)
        if urn.unused[root] == 0:
            node, odds = draw_tail(forest, root, cut, tails[source], ticket)
        else:
            node, odds = draw_in_context(urn, forest, root, cut, context, ticket)
            use(urn, forest, root, node)
        bits += log2(odds * (left / owed[source]))

        while layout.phrases[canvas.scan[cursor]] != NONE:
            cursor += 1
        laid = _lay(forest, source, node, owed[source], spots, canvas, cursor, layout, number)
        owed[source] -= laid
        left, context, number = left - laid, forest.context[node], number + 1
    return bits


@inline
def _draw_source(owed: np.ndarray, ticket: int) -> int:
    """Step 2 of A6: in proportion to n Rₖ − Cₖ."""
    source = 0
    while ticket >= owed[source]:
        ticket, source = ticket - owed[source], source + 1
    return source


@inline
def _lay(
    forest: Forest,
    source: int,
    node: int,
    most: int,
    spots: np.ndarray,
    canvas: Canvas,
    cursor: int,
    layout: Layout,
    number: int,
) -> int:
    """Start a phrase at `cursor`: along the scan, or in its own shape. Returns how many pixels show."""
    first, end = forest.pixels[source], forest.pixels[source + 1]
    at = first + forest.ends[node - 1] * forest.vector % (end - first)
    down = right = laid = 0
    if canvas.directional:
        down = canvas.scan[cursor] // canvas.columns - spots[at].row
        right = canvas.scan[cursor] % canvas.columns - spots[at].column
    for _ in range((forest.ends[node] - forest.ends[node - 1]) * forest.vector):
        if canvas.directional:
            y, x = spots[at].row + down, spots[at].column + right
            y, x = y % canvas.rows if canvas.wrap[0] else y, x % canvas.columns if canvas.wrap[1] else x
            pixel = y * canvas.columns + x if 0 <= y < canvas.rows and 0 <= x < canvas.columns else NONE
        else:
            pixel = canvas.scan[cursor + laid]
        if pixel != NONE and layout.phrases[pixel] == NONE:
            layout.taken[pixel], layout.phrases[pixel] = at, number
            laid += 1
            if laid == most:
                break
        at = at + 1 if at + 1 < end else first
    return laid
