"""The cheapest way round a tile, inside its border: where a variant's own middle begins."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import scipy

from texstudio.core.boxes import Shape, Wrap

DEEPEST = 0.3  # of the side: how far in the loop may run
_STEPS = (0, 1), (1, 0), (1, 1), (1, -1)


class Loop(NamedTuple):
    cost: float
    line: np.ndarray  # a mask

    @property
    def inside(self) -> np.ndarray:
        """With the line. Along an axis that does not wrap, it reaches the edges."""
        parts, _ = scipy.ndimage.label(~self.line)
        inside: np.ndarray = (parts == parts[parts.shape[0] // 2, parts.shape[1] // 2]) | self.line
        return inside


class _Ring(NamedTuple):
    """The pixels where a loop may run, as a graph that is slit once, so that a path has to go round."""

    pixels: tuple[np.ndarray, ...]  # of the nodes, in a plane with a margin of one
    starts: np.ndarray  # the nodes below the slit
    ends: np.ndarray  # and the one above each of those
    graph: "scipy.sparse.coo_array"  # of lengths


def depth_in(shape: Shape, wrap: Wrap) -> np.ndarray:
    """How far each pixel lies from the edges that wrap, as a share of the side."""
    down, across = (
        np.minimum(np.arange(side), np.arange(side)[::-1]) / side if wraps else np.ones(side)
        for side, wraps in zip(shape, wrap, strict=True)
    )
    return np.minimum.outer(down, across)


def border(shape: Shape, wrap: Wrap, width: int) -> np.ndarray:
    """The pixels within this many of the edges that wrap."""
    top, left = width * wrap[0], width * wrap[1]
    mask = np.ones(shape, bool)
    mask[top : shape[0] - top, left : shape[1] - left] = False
    return mask


def cheapest_loop(costs: np.ndarray, wrap: Wrap, clear: int, is_rough: bool = False) -> Loop:
    """It keeps `clear` pixels from the edges that wrap. A rough one may not close, and is quicker."""
    shape = costs.shape[0], costs.shape[1]
    ring = _ring(shape, wrap, clear)
    # In the margin it runs for nothing, which is how it passes the edges that do not wrap.
    own = np.pad(costs, 1)[ring.pixels] + 1e-6
    ones, others = ring.graph.coords
    graph = scipy.sparse.csr_array(
        (ring.graph.data * (own[ones] + own[others]), (ones, others)), (len(own),) * 2
    )
    search = scipy.sparse.csgraph.dijkstra
    totals, before, _ = search(graph, False, ring.starts, True, min_only=True)
    best = totals[ring.ends].argmin()
    if not is_rough:
        totals, before = search(graph, False, ring.starts[best], True)
    nodes = [ring.ends[best]]
    while before[nodes[-1]] >= 0:
        nodes.append(before[nodes[-1]])
    line = np.zeros(np.add(shape, 2), bool)
    line[ring.pixels[0][nodes], ring.pixels[1][nodes]] = True
    return Loop(float(totals[ring.ends[best]]), line[1:-1, 1:-1])


@lru_cache(maxsize=4)
def _ring(shape: Shape, wrap: Wrap, clear: int) -> _Ring:
    is_near = (depth_in(shape, wrap) <= DEEPEST) | border(shape, wrap, clear + 1)
    allowed = np.pad(is_near, 1, constant_values=True) & ~np.pad(border(shape, wrap, clear), 1, "edge")
    pixels, numbers = np.nonzero(allowed), np.full(np.add(allowed.shape, 2), -1, np.int32)
    numbers[pixels] = np.arange(len(pixels[0]))  # its spare row and column answer for those outside
    middle, half = allowed.shape[0] // 2, allowed.shape[1] // 2
    links = []
    for down, right in _STEPS:
        others = numbers[pixels[0] + down, pixels[1] + right]
        crosses_slit = (pixels[0] == middle - 1) & (pixels[1] < half) & bool(down)
        ones = np.flatnonzero((others >= 0) & ~crosses_slit).astype(np.int32)
        links.append((np.full(len(ones), np.hypot(down, right)), ones, others[ones]))
    lengths, ones, others = map(np.concatenate, zip(*links, strict=True))
    columns = np.flatnonzero(allowed[middle, :half] & allowed[middle - 1, :half])
    graph = scipy.sparse.coo_array((lengths, (ones, others)))
    return _Ring(pixels, numbers[middle, columns], numbers[middle - 1, columns], graph)
