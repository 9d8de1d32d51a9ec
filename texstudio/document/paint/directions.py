"""Which way a source is turned along a stroke. Angles are degrees anticlockwise, and NaN is no angle."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import reduce

import numpy as np

from texstudio.core.boxes import Box, Shape, Tile, shape_of, tiles, union, wrap_of
from texstudio.core.images import as_float, colours_of
from texstudio.document.brush import Brush, Point, Stroke
from texstudio.materials.material import Material

_MARGIN = 24  # round the footprint, at least. A stone that is in as a whole sticks out further
_STONE = 0.07  # of a source's side
_SPACING = 3.0  # pixels between the samples of a path
_SHORTEST = 8.0  # a path shorter than this has no direction to speak of
_GRID = 4  # pixels that share an angle
_CLEAR_GRAIN = 4.0  # how many times the median power must lie along one angle


def grain_of(source: Material) -> float:
    """The angle of its rows or fibres, from -90 to 90. It is 0 if it has none."""
    grey = as_float(colours_of(source.swatch)).mean(axis=2)
    window, frequencies = np.hanning(len(grey)), np.fft.fftfreq(len(grey))
    power = np.abs(np.fft.fft2((grey - grey.mean()) * np.outer(window, window))) ** 2
    radius = np.hypot(frequencies[:, None], frequencies)
    power *= radius * (radius > 0.03) * (radius < 0.4)
    angles = np.degrees(np.arctan2(frequencies, frequencies[:, None]))  # of the lines that each wave makes
    by_degree = np.bincount(np.rint(angles + 90).astype(int).ravel() % 180, power.ravel(), 180)
    along = sum(np.roll(by_degree, shift) for shift in range(-3, 4))
    if np.max(along) <= _CLEAR_GRAIN * np.median(along) + 1e-9:
        return 0.0
    grain = float(np.argmax(along)) - 90
    for _ in range(2):  # to the middle of the peak
        off = (angles - grain + 90) % 180 - 90
        grain += float(np.average(off, weights=power * (np.abs(off) <= 5)))
    square = 90.0 * round(grain / 90)
    return square if abs(grain - square) < 2.5 else grain  # so that what is level stays an exact copy


def resized(degrees: np.ndarray, shape: Shape, first: tuple[int, int] | None, grain: float) -> np.ndarray:
    """Cropped or extended so that it starts at the `first` pixel. With None, it is stretched."""
    rows, columns = (
        np.arange(shape[axis]) * degrees.shape[axis] // shape[axis]
        if first is None
        else np.arange(shape[axis]) + first[axis]
        for axis in (0, 1)
    )
    moved = degrees.take(rows, axis=0, mode="clip").take(columns, axis=1, mode="clip")
    taller = shape[0] * degrees.shape[1] / (shape[1] * degrees.shape[0])
    if first is not None or taller == 1:
        return moved
    radians = np.radians(moved.astype(np.float32) + grain)
    return (np.degrees(np.arctan2(taller * np.sin(radians), np.cos(radians))) - grain).astype(np.float16)


class Course:
    """A stroke's path, smoothed. Each pixel takes the heading of its nearest point, so rows run parallel."""

    def __init__(self, source: Material, brush: Brush, shape: Shape, wrap: Tile) -> None:
        self._grain, self._shape, self._wrap = grain_of(source), shape, wrap
        self._margin = max(_MARGIN, _STONE * min(source.shape))
        wide = replace(brush, size=brush.size + 2 * self._margin, softness=0, opacity=1)
        self._footprint = Stroke(
            replace(wide, pressure_sets_size=False, pressure_sets_opacity=False), shape, wrap
        )
        self._steadiness = max(24.0, 0.4 * brush.size)  # a bend much tighter than the brush is a shaky hand
        self._points: list[Point] = []
        self._lengths: list[float] = []  # along the path, up to each point
        self._handed = 0  # the points whose stretch has been handed out
        self._boxes: list[Box] = []

    def extend(self, points: Iterable[Point]) -> list[tuple[Box, np.ndarray]]:
        """The angles round the newest stretch. There are none while the last margin covers the brush."""
        for point in points:
            self._lengths.append(
                self._lengths[-1] + math.dist(point[:2], self._points[-1][:2]) if self._points else 0
            )
            self._points.append(point)
        start = self._lengths[self._handed - 1] if self._handed else 0
        if not self._points or self._lengths[-1] - start < (self._margin if self._handed else _SHORTEST):
            return []
        boxes = self._footprint.extend(self._points[self._handed :])
        since = start - self._steadiness / 2 if self._handed else -1
        self._boxes, self._handed = self._boxes + boxes, len(self._points)
        return [(box, self._angles(box, since)) for box in boxes]

    def whole(self) -> tuple[Box, np.ndarray] | None:
        """The angles round all of the path, if it is long enough to have any."""
        if not self._points or self._lengths[-1] < _SHORTEST:
            return None
        boxes = self._boxes + self._footprint.extend(self._points[self._handed :])
        return (box := reduce(union, boxes), self._angles(box, since=-1)) if boxes else None

    def _angles(self, box: Box, since: float) -> np.ndarray:
        """For the pixels of the footprint whose nearest point is further along the path than `since`."""
        along, places, headings = self._smoothed()
        angles = np.where(along > since, headings - self._grain, np.nan).astype(np.float32)
        ys, xs = (np.arange(span.start, span.stop, _GRID) + _GRID / 2 for span in box)
        down, right = self._squared_gaps(ys, places[:, 0], 0), self._squared_gaps(xs, places[:, 1], 1)
        reach = self._footprint.brush.size / 2 + self._steadiness + _GRID
        coarse = np.full((len(ys), len(xs)), np.nan, np.float32)
        for part in tiles(coarse.shape, 32, 32):  # each needs to look only at the samples near it
            if (near := down[part[0]].min(axis=0) + right[part[1]].min(axis=0) < reach**2).any():
                distances = down[part[0]].compress(near, 1)[:, None] + right[part[1]].compress(near, 1)
                coarse[part] = angles[near][distances.argmin(axis=2)]
        rows, columns = shape_of(box)
        block = coarse.repeat(_GRID, axis=0).repeat(_GRID, axis=1)[:rows, :columns]
        return np.where(self._footprint.coverage[box] > 0, block, np.float32(np.nan))

    def _squared_gaps(self, grid: np.ndarray, samples: np.ndarray, axis: int) -> np.ndarray:
        gaps, side = (grid[:, None] - samples).astype(np.float32), self._shape[axis]
        return np.square(gaps - side * np.rint(gaps / side) if wrap_of(self._wrap)[axis] else gaps)

    def _smoothed(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Even samples of the path: how far along each is, its (row, column), and its heading."""
        along = np.linspace(0, self._lengths[-1], 2 + int(self._lengths[-1] / _SPACING))
        places = np.column_stack(
            [np.interp(along, self._lengths, each) for each in np.array(self._points).T[:2]]
        )
        sigma = self._steadiness / _SPACING
        ends = int(4 * sigma) + 1  # mirrored through its ends, a path keeps them and its heading there
        longer = np.pad(places, ((ends, ends), (0, 0)), "reflect", reflect_type="odd")
        bell = np.exp(-0.5 * (np.arange(1 - ends, ends) / sigma) ** 2)
        smooth = np.column_stack([np.convolve(each, bell / bell.sum(), "same") for each in longer.T])
        down, right = np.gradient(smooth, axis=0)[ends:-ends].T
        return along, smooth[ends:-ends], np.degrees(np.arctan2(-down, right))
