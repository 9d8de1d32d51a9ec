"""What the rim says about the inside of a hole, read along straight chords in many directions.

A chord whose two ends look alike speaks for the colour and grain between them. If both ends also show
the same profile across the chord, it follows an edge or a pole, and speaks for the very pixels.
"""

from typing import NamedTuple

import numpy as np

from texstudio.compiling.kernel import inline, kernel
from texstudio.engines.patch.matching.proxy import gathered, is_set, spread

_ACROSS, _ALONG, _GAP = 5, 4, 1.7  # samples at each end, and the pixels between those along the chord
_SQUARES, _COUNT = 4, 5  # the columns of an end, after those of the four bytes
_ONE_END = 0.3  # what a chord counts if its other end is off the picture
_FAR_WEIGHT = 0.2  # a chord's weight falls with the square of distance for five pixels, and then more slowly
_UNLIKE, _NOISE = 300, 20  # squared greys
_EDGE, _POLE = 2.5, 12.0  # the least edginess that counts


class Rim(NamedTuple):
    canvas: np.ndarray
    known: np.ndarray
    numbers: np.ndarray  # of the hole's pixels, and -1 elsewhere
    shore: np.ndarray  # (n, 2), the hole's pixels that touch something else


class Sums(NamedTuple):
    """For each pixel of the hole, weighted sums over the chords through it."""

    regions: np.ndarray  # (n, 7): of 1, of the four bytes, and of the squares of colour and of contrast
    edges: np.ndarray  # (n, 5): of 1 and of the four bytes
    headings: np.ndarray  # (n, 3): the weight, and the step down and right, of the weightiest chord


@kernel
def cast(rim: Rim, angle: float, favour: float, sums: Sums) -> None:
    """Add all the chords of one direction."""
    numbers, down, right = rim.numbers, np.sin(angle), np.cos(angle)
    steep = abs(down) > abs(right)
    dy, dx = (1.0, right / down) if steep else (down / right, 1.0)
    norm = max(abs(down), abs(right))  # steps to a pixel of length
    ends = np.empty((2, _ACROSS + 1, 6), np.float32)
    for start in range(len(rim.shore)):
        y, x = rim.shore[start, 0], rim.shore[start, 1]
        # Chords keep to one family of digital lines, so that each pixel is on exactly one.
        slip = ((dx * y if steep else dy * x) + 0.5) % 1
        top, left = y + (0.5 if steep else slip), x + (slip if steep else 0.5)
        if numbers[int(top - dy), int(left - dx)] >= 0:
            continue
        length = 1
        while numbers[int(top + length * dy), int(left + length * dx)] >= 0:
            length += 1
        for end in range(2):
            at = length if end else -1
            _read_end(rim, top + at * dy, left + at * dx, dy, dx, ends, end)
        has_first, has_last = ends[0, _ACROSS, _COUNT], ends[1, _ACROSS, _COUNT]
        if not (has_first or has_last):
            continue
        alike, edge, pole, pole_end = _judge(ends)
        for step in range(length):
            n = numbers[int(top + step * dy), int(left + step * dx)]
            near_first, near_last = has_first / (step + 1), has_last / (length - step)
            share = near_last / (near_first + near_last)
            nearness = (near_first + near_last) * norm
            weight = favour * nearness * alike * (nearness + _FAR_WEIGHT)
            strength = favour * nearness * edge
            sums.regions[n, 0] += weight
            sums.edges[n, 0] += strength
            for channel in range(4):
                first, last = ends[0, _ACROSS, channel], ends[1, _ACROSS, channel]
                value = first + share * (last - first)
                sums.regions[n, 1 + channel] += weight * value
                sums.regions[n, 5 + channel // 3] += weight * (first**2 + share * (last**2 - first**2))
                sums.edges[n, 1 + channel] += strength * value
            for track in range(_ACROSS if pole else 0):  # a pole is drawn whole, with its flanks
                aside, count = track - _ACROSS // 2, ends[pole_end, track, _COUNT]
                m = numbers[
                    int(top + step * dy + aside * dx * norm), int(left + step * dx - aside * dy * norm)
                ]
                if m >= 0 and count:
                    sums.edges[m, 0] += pole * nearness
                    for channel in range(4):
                        sums.edges[m, 1 + channel] += pole * nearness * ends[pole_end, track, channel] / count
            if weight + strength > sums.headings[n, 0]:
                sums.headings[n, 0], sums.headings[n, 1], sums.headings[n, 2] = weight + strength, down, right


@inline
def _judge(ends: np.ndarray) -> tuple[float, float, float, int]:
    """How much a chord counts for its region, as an edge and as a pole, and at which end the pole is."""
    has_first, has_last = ends[0, _ACROSS, _COUNT] > 0, ends[1, _ACROSS, _COUNT] > 0
    edginess = _edginess(ends, has_first, has_last)
    if not (has_first and has_last):
        return _ONE_END, max(_ONE_END * edginess - _EDGE, 0.0) ** 2, 0.0, 0
    first, last = _poleness(ends, 0), _poleness(ends, 1)
    pole = max(first, last) * max(_edginess(ends, first >= last, first < last) - _POLE, 0.0)
    return _alike(ends), max(edginess - _EDGE, 0.0) ** 2, pole**2, int(first < last)


@inline
def _read_end(rim: Rim, top: float, left: float, dy: float, dx: float, ends: np.ndarray, end: int) -> None:
    """Sample outward from where a chord meets the rim, if it does.

    `ends[end]` gets, for each track across the chord, the sums of the four bytes, of the colours' squares
    and of 1; and in its last row the pixel at the rim itself, with a count of 1.
    """
    for track in range(_ACROSS + 1):
        for column in range(6):
            ends[end, track, column] = 0
    if not rim.known[int(top), int(left)]:
        return
    ends[end, _ACROSS, _COUNT] = 1
    at_rim = np.int64(rim.canvas[int(top), int(left)])
    for channel in range(4):
        ends[end, _ACROSS, channel] = at_rim >> 8 * channel & 0xFF
    norm = 1 / np.sqrt(dy * dy + dx * dx)
    for track in range(_ACROSS):
        aside = (track - _ACROSS // 2) * norm
        for sample in range(_ALONG):
            out = (0.5 + sample * _GAP) * norm * (2 * end - 1)
            pixel = _between(rim, top - 0.5 + out * dy + aside * dx, left - 0.5 + out * dx - aside * dy)
            if pixel >= 0:
                ends[end, track, _COUNT] += 1
                for channel in range(4):
                    value = np.float32(pixel >> 8 * channel & 0xFF)
                    ends[end, track, channel] += value
                    ends[end, track, _SQUARES] += value * value * (channel < 3)


@inline
def _between(rim: Rim, row: float, column: float) -> int:
    """The canvas between its pixels, or -1 unless all four are known."""
    known, canvas, y, x = rim.known, rim.canvas, int(row + 1) - 1, int(column + 1) - 1
    if not (is_set(known, y, x) and is_set(known, y + 1, x + 1) and known[y, x + 1] and known[y + 1, x]):
        return -1
    lower, right = np.uint64((row - y) * 16 + 0.5), np.uint64((column - x) * 16 + 0.5)
    upper, left = np.uint64(16) - lower, np.uint64(16) - right
    above = spread(canvas[y, x]) * left + spread(canvas[y, x + 1]) * right
    below = spread(canvas[y + 1, x]) * left + spread(canvas[y + 1, x + 1]) * right
    return np.int64(gathered(above * upper + below * lower))  # type: ignore[return-value]


@inline
def _alike(ends: np.ndarray) -> float:
    """From 0 to 1: how near the means of the two ends are."""
    first = last = 1e-6
    for track in range(_ACROSS):
        first, last = first + ends[0, track, _COUNT], last + ends[1, track, _COUNT]
    apart = 0.0
    for channel in range(4):
        difference = 0.0
        for track in range(_ACROSS):
            difference += ends[0, track, channel] / first - ends[1, track, channel] / last
        apart += difference * difference
    return 0.02 + 1 / (1 + apart / _UNLIKE)


@inline
def _edginess(ends: np.ndarray, has_first: bool, has_last: bool) -> float:
    """The variance between the tracks over that within them, as in an analysis of variance."""
    count = squares = of_tracks = of_all = 0.0
    for channel in range(3):
        total = count = 0.0
        for track in range(_ACROSS):
            first, last = ends[0, track, _COUNT] * has_first, ends[1, track, _COUNT] * has_last
            if (has_first and first < 2) or (has_last and last < 2):
                continue
            value = ends[0, track, channel] * has_first + ends[1, track, channel] * has_last
            of_tracks += value * value / (first + last)
            squares += (ends[0, track, _SQUARES] * has_first + ends[1, track, _SQUARES] * has_last) / 3
            total, count = total + value, count + first + last
        if count < 0.5 * _ACROSS * _ALONG * (has_first + has_last):
            return 0.0
        of_all += total * total / count
    return (of_tracks - of_all) / (squares - of_tracks + _NOISE * count)


@inline
def _poleness(ends: np.ndarray, end: int) -> float:
    """From 0 to 1: whether this end is a pole between like flanks, and the other end has the pole's colour.

    A pole that runs into something of its own colour most likely holds that up.
    """
    if min(ends[end, 0, _COUNT], ends[end, _ACROSS - 1, _COUNT]) == 0:
        return 0.0
    flanks = stands_out = off_pole = off_flanks = 0.0
    for channel in range(3):
        left = ends[end, 0, channel] / ends[end, 0, _COUNT]
        right = ends[end, _ACROSS - 1, channel] / ends[end, _ACROSS - 1, _COUNT]
        pole, other = ends[end, _ACROSS, channel], ends[1 - end, _ACROSS, channel]
        flanks += (left - right) ** 2
        stands_out += (pole - (left + right) / 2) ** 2
        off_pole += (other - pole) ** 2
        off_flanks += (other - (left + right) / 2) ** 2
    return (
        max(stands_out - flanks, 0.0)
        / (stands_out + 300)
        * max(off_flanks - off_pole, 0.0)
        / (off_flanks + 1)
    )
