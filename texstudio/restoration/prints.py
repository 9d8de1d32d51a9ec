"""Finding the prints that lie on a scanner's bed, or on a table."""

import math

import numpy as np
import scipy

from texstudio.core.images import as_float, colours_of
from texstudio.imaging.planes import reduced
from texstudio.imaging.transforms import Corners, is_convex
from texstudio.restoration.cropping import as_corners

_WORKING_SIDE = 1200
_RIM = 0.02  # of the shorter side: the band in which the bed's colour is looked for
_LEAST_BED = 0.3  # of that band
_FAINTEST, _NOISE = 0.018, 4.5  # a print differs from the bed by this much, and by so many times its noise
_INSET = 1.5  # working pixels, over which a print's edge is blurred
_SMALLEST = 0.01  # of the scan
_BOXY, _SOLID = 0.92, 0.6  # the shares of its frame that a print's hull, and the print itself, must fill
_MOST_SKEW, _SQUARE = 25, 1.0  # degrees off a right angle, for a print at all and for one that lies flat


def prints_on(scan: np.ndarray) -> list[Corners]:
    """In reading order. There are none if the picture shows no bed."""
    colours, step = colours_of(scan), max(1, math.ceil(max(scan.shape[:2]) / _WORKING_SIDE))
    planes = [reduced(np.nan_to_num(as_float(colours[..., each])), step) for each in range(colours.shape[2])]
    if min(planes[0].shape) < 16 or (covered := _off_the_bed(np.dstack(planes))) is None:
        return []
    labels, _ = scipy.ndimage.label(covered)
    frames = []
    for label, box in enumerate(scipy.ndimage.find_objects(labels), 1):
        own = labels[box] == label
        if np.count_nonzero(own) >= _SMALLEST * covered.size and (frame := _frame_of(own)) is not None:
            frames.append(((frame + np.array([box[0].start, box[1].start])) * step).clip(0, scan.shape[:2]))
    return [as_corners(each) for each in _in_reading_order(frames)]


def _off_the_bed(small: np.ndarray) -> np.ndarray | None:
    """The bed has the commonest colour along the edges, and may be lit unevenly."""
    width = max(2, round(_RIM * min(small.shape[:2])))
    is_rim = np.ones(small.shape[:2], bool)
    is_rim[width:-width, width:-width] = False
    rim = small[is_rim][:: np.count_nonzero(is_rim) // 500 + 1]
    usual = rim[(np.abs(rim[:, None] - rim).max(axis=2) < 0.04).sum(axis=1).argmax()]
    smooth = scipy.ndimage.uniform_filter(small, (3, 3, 1))
    y, x = np.indices(is_rim.shape, np.float32) / max(is_rim.shape)
    terms = np.dstack([np.ones_like(y), y, x, y * x])
    distance, reach = np.abs(smooth - usual).max(axis=2), 0.08
    for _ in range(3):
        bed = is_rim & (distance < reach)
        if np.count_nonzero(bed) < _LEAST_BED * np.count_nonzero(is_rim):
            return None
        distance = np.abs(smooth - terms @ np.linalg.lstsq(terms[bed], smooth[bed])[0]).max(axis=2)
        reach = max(_FAINTEST, _NOISE * float(np.median(distance[bed])))
    # A white border on a white lid shows only by the thin shadow round it, which has gaps.
    covered = scipy.ndimage.binary_fill_holes(scipy.ndimage.grey_closing(distance > reach, 3))
    return scipy.ndimage.grey_opening(covered, 9)  # parts prints that touch at a corner, and drops hairs


def _frame_of(mask: np.ndarray) -> np.ndarray | None:
    outline = np.argwhere(mask & ~scipy.ndimage.binary_erosion(mask)) + 0.5
    hull = scipy.spatial.ConvexHull(outline)
    frame = _fitted(_enclosing(outline[hull.vertices[::-1]]), outline)
    if not (np.isfinite(frame).all() and is_convex(as_corners(frame))):
        return None
    sides = np.roll(frame, -1, axis=0) - frame
    area = abs(_cross(frame[2] - frame[0], frame[3] - frame[1])) / 2
    ways = sides / np.linalg.norm(sides, axis=1, keepdims=True)
    skew = np.degrees(np.arcsin(np.abs((ways * np.roll(ways, 1, axis=0)).sum(axis=1)).max()))
    if hull.volume < _BOXY * area or np.count_nonzero(mask) < _SOLID * area or skew > _MOST_SKEW:
        return None
    frame = np.roll(frame, -ways[:, 1].argmax(), axis=0)  # the top is the side that runs most to the right
    return _squared(frame) if skew < _SQUARE else frame


def _enclosing(polygon: np.ndarray) -> np.ndarray:
    """Drop the side that costs least, until four are left. A torn or rounded corner is so made whole."""
    while len(polygon) > 4:
        sides = np.roll(polygon, -1, axis=0) - polygon
        before, after = np.roll(sides, 1, axis=0), np.roll(sides, -1, axis=0)
        with np.errstate(divide="ignore", invalid="ignore"):
            along = _cross(sides, after) / _cross(before, after)
        added = np.where(np.isfinite(along) & (along >= 0), np.abs(_cross(before, sides) * along), np.inf)
        index = int(added.argmin())
        polygon = polygon.copy()
        polygon[index] += along[index] * before[index]
        polygon = np.delete(polygon, (index + 1) % len(polygon), axis=0)
    return polygon


def _fitted(frame: np.ndarray, outline: np.ndarray) -> np.ndarray:
    """Each side moved onto the outline, which a speck of dust beside the print had held it off."""
    if len(frame) < 4:
        return np.full((4, 2), np.nan)
    lines = []
    for start, end in zip(frame, np.roll(frame, -1, axis=0), strict=True):
        length = math.dist(start, end)
        way = (end - start) / length
        along, inward = (outline - start) @ way, _cross(outline - start, way)
        near = (abs(along / length - 0.5) < 0.45) & (inward < 3 + length / 50)
        line = np.zeros(2)
        for _ in range(6 * (np.count_nonzero(near) > 8)):
            weights = 1 / np.hypot(1, inward[near] - np.polyval(line, along[near]))
            line = np.polyfit(along[near], inward[near], 1, w=weights)
        normal = np.array([way[1], -way[0]])
        lines.append(
            (start + normal * (line[1] + _INSET), way + normal * line[0])
        )  # and no sliver of the bed
    return np.array(
        [
            start + way * _cross(other - start, across) / _cross(way, across)
            for (start, way), (other, across) in zip(lines, lines[-1:] + lines[:-1], strict=True)
        ]
    )


def _squared(frame: np.ndarray) -> np.ndarray:
    across, down = frame[1] + frame[2] - frame[0] - frame[3], frame[2] + frame[3] - frame[0] - frame[1]
    way = across + np.array([-down[1], down[0]])
    axes = np.array([[way[1], -way[0]], way]) / np.linalg.norm(way)
    (_, top, bottom, _), (_, left, right, _) = np.sort(frame @ axes.T, axis=0).T
    return np.array([(top, left), (top, right), (bottom, right), (bottom, left)]) @ axes


def _in_reading_order(frames: list[np.ndarray]) -> list[np.ndarray]:
    ordered: list[np.ndarray] = []
    while frames:
        bottom = min(frames, key=lambda each: each[:, 0].mean())[:, 0].max()
        ordered += sorted(
            (each for each in frames if each[:, 0].mean() < bottom), key=lambda it: it[:, 1].mean()
        )
        frames = [each for each in frames if each[:, 0].mean() >= bottom]
    return ordered


def _cross(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    return one[..., 0] * other[..., 1] - one[..., 1] * other[..., 0]
