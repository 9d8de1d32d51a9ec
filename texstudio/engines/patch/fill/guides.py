"""Follow drawn lines: what lies along a line outside a hole is carried along it inside."""

from collections.abc import Iterator

import numpy as np
import scipy

from texstudio.core.boxes import Box, grown
from texstudio.core.placements import nearest_turns
from texstudio.engines.patch.fill.warps import Scene, Warp
from texstudio.engines.patch.matching.distance import SIDE
from texstudio.engines.patch.matching.proxy import bytes_of

_RUN_ON = 24  # pixels by which a line that was drawn only inside the hole is continued, to find its edge
_SHORTEST = 6  # of a stretch to copy
_OTHER = 40  # greys, by which the band round a line changes where it meets another object
_WEIGHT = 1e8  # far above that of any repeat


def follow_line(scene: Scene, line: np.ndarray, depth: int, scale: int) -> Iterator[Warp]:
    """For each passage of the line through the hole, a warp from the stretch at either end.

    `line` is in the crop's pixels, and `scale` is the width of a pixel of the coarsest level.
    """
    if (line.max(0) < 0).any() or (line.min(0) > scene.hole.shape).any() or not np.ptp(line, axis=0).any():
        return
    points, tangents, drawn = _traced(line)
    normals, width = tangents[:, ::-1] * (1, -1), max(depth / 4, 5)
    band = points + scene.home + normals * np.linspace(-width, width, 5)[:, None, None]
    clear = _read_at(scene.usable, band)
    wholly, centrally = np.logical_and.reduce(clear), clear[2]
    for first, stop in _runs(_read_at(scene.hole, points) & drawn):
        for wanted in wholly & drawn, centrally & drawn, wholly, centrally:
            if stretches := _stretches_beside(first, stop, wanted, int(3 * width)):
                break
        stretches = [_unobstructed(scene.source, band, *each, each[1] < first) for each in stretches]
        margin = int(2 * width) + SIDE * scale
        box = _box_round(points[first:stop], margin, scale, scene.hole.shape)
        pixels = np.moveaxis(np.mgrid[box], 0, -1)
        near = np.arange(max(first - margin, 0), min(stop + margin, len(points)))
        nearest = near[scipy.spatial.KDTree(points[near]).query(pixels)[1]]
        along = nearest + ((pixels - points[nearest]) * tangents[nearest]).sum(-1)
        aside = ((pixels - points[nearest]) * normals[nearest]).sum(-1)
        ends = np.flatnonzero(drawn)[[0, -1]]
        confidence = (2 - np.hypot(aside, along - along.clip(*ends)) / width).clip(0, 1).astype(np.float32)
        boldness = [_boldness(scene.source, band[:, start:end]) for start, end in stretches]
        for (start, end), bold in zip(stretches, boldness, strict=True):
            # To and fro over the stretch, which leaves no step even where the line is a little off the edge.
            phase = (along - start) % (2 * (end - start)) - (end - start)
            there = end - np.abs(phase)
            at = np.rint(there).astype(int)
            places = points[at] + (there - at)[..., None] * tangents[at] + aside[..., None] * normals[at]
            forwards = tangents[at] * np.where(phase < 0, 1, -1)[..., None]
            turns = _turns(tangents[nearest], normals[nearest], forwards, normals[at])
            claim = (end - start) / (end - start + np.abs(along - along.clip(start, end)))
            weight = (_WEIGHT * (claim * confidence * bold / max(boldness)) ** 4 + 1e-9).astype(np.float32)
            yield Warp(box, (places + scene.home).astype(np.float32), turns, confidence, weight)


def _traced(line: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Points a pixel apart that run on past both ends, their unit tangents, and which of them were drawn."""
    lengths = np.r_[0, np.hypot(*np.diff(line, axis=0).T).cumsum()]
    steps = np.linspace(0, lengths[-1], int(lengths[-1]) + 2)
    points = np.stack([np.interp(steps, lengths, axis) for axis in line.T], 1)
    tangents = scipy.ndimage.gaussian_filter1d(np.gradient(points, axis=0), 4, 0, mode="nearest")
    tangents /= np.hypot(*tangents.T)[:, None] + 1e-12
    on = np.arange(1, _RUN_ON + 1)[:, None]
    points = np.concatenate([points[0] - on[::-1] * tangents[0], points, points[-1] + on * tangents[-1]])
    return points, np.pad(tangents, ((_RUN_ON,) * 2, (0, 0)), "edge"), np.pad(steps >= 0, _RUN_ON)


def _read_at(image: np.ndarray, points: np.ndarray) -> np.ndarray:
    return scipy.ndimage.map_coordinates(image, np.moveaxis(points, -1, 0), order=0)


def _boldness(proxy: np.ndarray, band: np.ndarray) -> float:
    """How much a stretch changes across the line. One that shows no edge is not what was meant."""
    return float(bytes_of(_read_at(proxy, band))[..., :3].mean(1).std(0).sum()) + 1


def _runs(flags: np.ndarray) -> list[list[int]]:
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2).tolist()


def _stretches_beside(first: int, stop: int, clear: np.ndarray, gap: int) -> list[tuple[int, int]]:
    """The first and last point of the clear stretch before a passage, and of that after it, if any."""
    runs = [(start + 2, end - 3) for start, end in _runs(clear) if end - start > _SHORTEST]
    longest = stop - first + _RUN_ON
    before = [(max(start, end - longest), end) for start, end in runs if first - gap <= end < first]
    after = [(start, min(end, start + longest)) for start, end in runs if stop <= start <= stop + gap]
    return before[-1:] + after[:1]


def _unobstructed(
    proxy: np.ndarray, band: np.ndarray, start: int, end: int, is_before: bool
) -> tuple[int, int]:
    """A stretch from the hole up to where something else comes beside the line, and stays."""
    colours = bytes_of(_read_at(proxy, band[:, start:end]))[:, :: -1 if is_before else 1, :3].astype(float)
    change = np.abs(colours - colours[:, :_SHORTEST].mean(1, keepdims=True)).mean((0, 2))
    other = np.flatnonzero(scipy.ndimage.minimum_filter1d(change, 2 * _SHORTEST + 1) > _OTHER)
    if not len(other):
        return start, end
    length = min(max(int(other[0]) - 2 * _SHORTEST, _SHORTEST), end - start)
    return (end - length, end) if is_before else (start, start + length)


def _box_round(points: np.ndarray, margin: int, scale: int, shape: tuple[int, ...]) -> Box:
    """With sides that halve evenly."""
    low, high = (points.min(0) - margin) // scale * scale, ((points.max(0) + margin) // scale + 1) * scale
    return grown((slice(int(low[0]), int(high[0])), slice(int(low[1]), int(high[1]))), 0, shape)


def _turns(
    tangents: np.ndarray, normals: np.ndarray, forwards: np.ndarray, sideways: np.ndarray
) -> np.ndarray:
    """The turns that take the source's two directions to the line's."""
    matrices = tangents[..., None] * forwards[..., None, :] + normals[..., None] * sideways[..., None, :]
    return np.stack([nearest_turns(row) for row in matrices])  # by rows, to spare memory
