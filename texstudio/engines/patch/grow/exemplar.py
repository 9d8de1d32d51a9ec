"""What the engine sees of a source: its features, its gaps, its repeats and its striking details."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from texstudio.core.boxes import Shape
from texstudio.core.images import LUMA, has_alpha, is_pixel_art
from texstudio.engines.patch.grow.features import Features
from texstudio.imaging.repeats import Repeats, find_repeats, reconciled, wraps_of
from texstudio.materials.material import HEIGHT, NORMAL, Material
from texstudio.materials.relief import has_pale_gaps, own_height

PARTS = 32  # a source is divided into this many parts each way, to keep account of them
_LARGEST_SIDE = 640  # a larger source is looked at reduced
_REPEATS_SIDE = 200
_SMALLEST_SIDE = 24  # a smaller source is used round its wrap, whether it tiles or not
_SMALLEST_WITH_DETAILS = 112  # in a smaller source, whatever stands out is the texture itself
_GREYS = 22  # in a standard deviation of a feature
# As shares of the source's side: what counts as broad, as an object, as near an edge, and as fine detail.
_BROAD, _OBJECT, _NEAR, _FINE = 0.1, 0.05, 0.03, 0.012
_LEVELLED_TONE, _LEVELLED_HEIGHT = 0.4, 0.4  # how much broad differences count where they will be levelled
_USUAL = 2.7  # deviations, beyond which a detail is striking
_CLEAR_REPEATS = 0.35
FIRM_ROWS = 0.2  # the strength from which rows are taken for even courses
_ALONG, _OUTWARD = 0.7, 0.9  # how loud those features are
_JOINTED = 2.4  # objects have slopes that are few and steep. By this measure, noise has 1.44
_LEAST_EXPOSURE, _LEAST_GUESSED_EXPOSURE = 0.1, 0.35  # deep in a gap of the height, or of the brightness


@dataclass(frozen=True, eq=False)
class Look:
    shape: Shape  # of the source
    shrink: int  # source pixels to one of the features', and of `gaps`
    sharp: Features
    soft: Features  # blurred, for sparse samples
    gaps: np.ndarray  # how far each pixel lies toward the gaps between objects, in deviations
    contrast: float  # the size of that deviation, in greys
    edges: np.ndarray  # how steep it is, as a multiple of the mean
    is_jointed: bool  # whether it is made of objects with gaps between them
    structure: np.ndarray  # the planes in which repeats are sought
    structure_shrink: int
    repeats: Repeats
    striking: np.ndarray  # for each part, from 0: how much it draws the eye
    unusable: np.ndarray  # for each part: whether it holds a pixel that may not be copied
    nearest_usable: np.ndarray | None  # (2, rows, columns), if there are such pixels
    is_pixel_art: bool
    is_flat: bool  # one colour, with no maps that vary


def look_of(image: np.ndarray, usable: np.ndarray | None, material: Material | None) -> Look:
    shape = image.shape[0], image.shape[1]
    shrink = min(-(-max(shape) // _LARGEST_SIDE), max(1, min(shape) // 64))
    nearest = None if usable is None else scipy.ndimage.distance_transform_edt(~usable, None, False, True)
    planes = _planes(image, material, ... if nearest is None else tuple(nearest), shrink)
    grey, side = planes["grey"], planes["grey"].size ** 0.5
    wraps = wraps_of([planes[name] for name in ("grey", HEIGHT) if name in planes])
    modes = ["wrap" if each else "reflect" for each in wraps]

    def blurred(plane: np.ndarray, share: float, least: int) -> np.ndarray:
        return scipy.ndimage.uniform_filter(plane, max(least, int(share * side) | 1), mode=modes)

    detail = grey - blurred(grey, _BROAD, 9)
    relief = planes[HEIGHT] - blurred(planes[HEIGHT], _BROAD, 9) if HEIGHT in planes else detail
    gaps = _unit(blurred(relief, 0, 3))
    gaps *= 1 if HEIGHT not in planes and has_pale_gaps(gaps[::2, ::2]) else -1
    edges = np.sqrt(np.square(_slopes(gaps)).sum(0))
    edges /= edges.mean() + np.float32(1e-6)
    is_jointed = bool(np.square(edges).mean() > _JOINTED * np.median(edges[::3, ::3]) ** 2)

    step = -(-int(side) // _REPEATS_SIDE)
    structure, outlines = [_unit(reduced(detail, step))], _unit(reduced(edges, step)).clip(-3, 3)
    if HEIGHT in planes:
        structure += [1.5 * _unit(reduced(relief, step)).clip(-3, 3), outlines]
    repeats = Repeats()
    if usable is None or usable.mean() > 0.7:
        repeats = _repeats_of(np.stack(structure), outlines if is_jointed else None)
    repeats, wraps = reconciled(repeats.scaled(step * shrink), wraps, shape)

    channels = _colour_channels(planes, detail, _LEVELLED_TONE if material else 1.0)
    if is_jointed:
        bearings = _outward(blurred(blurred(gaps.clip(0, 2), _OBJECT, 3), _OBJECT, 3))
    else:
        bearings = [0.5 * _unit(blurred(edges, _NEAR, 5))]
    if (along := _along_rows(gaps, repeats)) is not None:
        bearings[is_jointed * int(np.abs(repeats.waves[0]).argmin())] = _ALONG * along
    channels += [*bearings, (0.7 if HEIGHT in planes else 0.4) * _unit(edges)]
    if HEIGHT in planes:
        channels.append(1.3 * _unit(relief + _LEVELLED_HEIGHT * (planes[HEIGHT] - relief)))
    if "other" in planes:
        channels.append(0.5 * _unit(planes["other"]))
    if len(channels) > 7:
        del channels[2]  # the fainter hue
    sharp = np.zeros((*grey.shape, 8), np.uint8)
    for index, channel in enumerate(channels):
        sharp[..., index] = (128 + _GREYS * channel).clip(0, 255)
    hiding = np.maximum(gaps, (edges - 1) / 2).clip(0)
    least = _LEAST_EXPOSURE if HEIGHT in planes else _LEAST_GUESSED_EXPOSURE
    sharp[..., 7] = 255 * (least + (1 - least) / (1 + hiding * hiding))
    soft = _softened(sharp, max(1, round(_FINE * side / 3)))

    wraps = wraps[0] or shape[0] < _SMALLEST_SIDE, wraps[1] or shape[1] < _SMALLEST_SIDE
    is_drawn = HEIGHT not in planes and is_pixel_art(image)
    return Look(
        shape,
        shrink,
        sharp=Features(sharp.view(np.uint64)[..., 0], wraps),
        soft=Features(soft.view(np.uint64)[..., 0], wraps),
        gaps=gaps,
        contrast=255 * float(relief[::2, ::2].std()),
        edges=edges,
        is_jointed=is_jointed,
        structure=np.stack(structure),
        structure_shrink=step * shrink,
        repeats=repeats,
        striking=_striking(soft) * (side >= _SMALLEST_WITH_DETAILS),
        unusable=np.zeros((PARTS, PARTS), bool) if usable is None else _by_part(np.logical_or, ~usable),
        nearest_usable=nearest,
        is_pixel_art=is_drawn,
        is_flat=usable is None
        and not (material and material.maps)
        and bool((image[::3, ::3] == image[0, 0]).all() and (image == image[0, 0]).all()),
    )


def _repeats_of(structure: np.ndarray, outlines: np.ndarray | None) -> Repeats:
    """Planks of unlike tones and heights hardly repeat, though the lines between them do."""
    repeats = find_repeats(structure)
    if outlines is None or repeats.strength > _CLEAR_REPEATS:
        return repeats
    lines = find_repeats(outlines[None])
    return lines if len(lines.waves) == 1 and lines.strength > _CLEAR_REPEATS else repeats


def reduced(plane: np.ndarray, step: int) -> np.ndarray:
    """Means of squares, as float32."""
    if any(side % step for side in plane.shape):
        plane = np.pad(plane, [(0, -side % step) for side in plane.shape], "edge")
    rows = sum((plane[start::step] for start in range(1, step)), plane[::step].astype(np.float32))
    return sum((rows[:, start::step] for start in range(1, step)), rows[:, ::step]) / step**2


def _planes(image: np.ndarray, material: Material | None, nearest: Any, shrink: int) -> dict[str, np.ndarray]:
    """Reduced, and with each pixel that may not be used replaced by the nearest one that may."""

    def split(pixels: np.ndarray) -> list[np.ndarray]:
        pixels = np.atleast_3d(pixels[nearest])
        peak = np.float32(max(abs(float(pixels.min())), float(pixels.max())) or 1)
        return [
            reduced(plane / peak if pixels.dtype.kind == "f" else plane, shrink)
            / (1 if pixels.dtype.kind == "f" else peak)
            for plane in np.moveaxis(pixels, -1, 0)
        ]

    channels, planes = split(image), {}
    if has_alpha(image):
        alpha = channels.pop()
        if material is None or material.transparency != "data":
            planes["other"], channels = alpha, [each * alpha for each in channels]
    planes["grey"] = channels[0]
    if len(channels) == 3:
        planes["grey"] = grey = LUMA[0] * channels[0] + LUMA[1] * channels[1] + LUMA[2] * channels[2]
        planes["red"], planes["blue"] = channels[0] - grey, channels[2] - grey
    if material is not None:
        if (height := own_height(material)) is not None:
            (planes[HEIGHT],) = split(height)
        others = [
            kind
            for kind in ("opacity", *material.kinds)
            if kind in material.maps and kind not in (NORMAL, HEIGHT, "bump")
        ]
        if others and np.ptp(planes.get("other", 0)) == 0:
            (planes["other"],) = split(material.adjusted(np.atleast_3d(material.maps[others[0]])[..., 0]))
    return {name: plane for name, plane in planes.items() if name == "grey" or np.ptp(plane) > 1e-6}


def _colour_channels(planes: dict[str, np.ndarray], detail: np.ndarray, tone: float) -> list[np.ndarray]:
    """Brightness and hue on one scale, so that a nearly grey source is not matched on its faint tints."""
    grey = planes["grey"]
    hues = [planes[name] - planes[name].mean() for name in ("red", "blue") if name in planes]
    hues.sort(key=lambda hue: -hue[::4, ::4].var())
    variance = max(detail[::2, ::2].var(), 0.1 * grey[::2, ::2].var()) + tone * sum(
        each[::2, ::2].var() for each in hues
    )
    brightness = (1 - tone) * detail + tone * (grey - grey.mean())
    return [each / np.float32(np.sqrt(variance) + 1e-6) for each in (brightness, *hues)]


def _slopes(plane: np.ndarray) -> np.ndarray:
    padded = np.pad(plane, 1, "edge")
    return np.stack([padded[2:, 1:-1] - padded[:-2, 1:-1], padded[1:-1, 2:] - padded[1:-1, :-2]])


def _outward(near_gaps: np.ndarray) -> list[np.ndarray]:
    """Which way each pixel's gaps lie, or the top of one stone would fuse to the foot of another."""
    slopes = _slopes(near_gaps)
    return list(_OUTWARD * slopes / (slopes[:, ::2, ::2].std() + np.float32(1e-9)))


def _along_rows(gaps: np.ndarray, repeats: Repeats) -> np.ndarray | None:
    """In rows: how far along its brick each pixel is, or joints would leave stubs and double lengths."""
    if len(repeats.waves) != 1 or repeats.strength < FIRM_ROWS:
        return None
    axis = int(np.abs(repeats.waves[0]).argmin())
    is_gap = scipy.ndimage.uniform_filter1d(gaps, max(3, len(gaps) // 100), 1 - axis) > 1
    places = np.expand_dims(np.arange(gaps.shape[axis], dtype=np.float32), 1 - axis)

    def since_gap(gap: np.ndarray) -> np.ndarray:
        return places - np.maximum.accumulate(np.where(gap, places, np.float32(-np.inf)), axis)

    before, after = since_gap(is_gap), np.flip(since_gap(np.flip(is_gap, axis)), axis)
    is_whole = np.isfinite(before + after) & ~is_gap
    if is_whole.mean() < 0.4:
        return None
    length = float(np.median((before + after)[is_whole][::7]))
    before = np.where(np.isfinite(before), before, np.maximum(length - after, 0))  # cut by the source's edge
    return (3 * before / length).clip(0, 4) - 2


def _unit(plane: np.ndarray) -> np.ndarray:
    sample = plane[::2, ::2]
    return (plane - sample.mean()) / (sample.std() + np.float32(1e-5))


def _softened(features: np.ndarray, reach: int) -> np.ndarray:
    """Each byte's mean with those `reach` away, twice over: a quick blur."""
    wide = features.astype(np.uint16)
    for axis in 0, 1:
        for step in {reach, (reach + 1) // 2}:
            wide = (2 * wide + np.roll(wide, step, axis) + np.roll(wide, -step, axis) + 2) >> 2
    return wide.astype(np.uint8)


def _by_part(join: np.ufunc, plane: np.ndarray) -> np.ndarray:
    for axis in 0, 1:
        plane = join.reduceat(plane, np.arange(PARTS) * plane.shape[axis] // PARTS, axis)
    return plane


def _striking(features: np.ndarray) -> np.ndarray:
    """How far each part stands out from its surroundings, beyond what chance would give."""
    sample = features[::2, ::2, :7].astype(np.float32)
    parts = _by_part(np.add, sample) / _by_part(np.add, np.ones_like(sample[..., :1]))
    parts = scipy.ndimage.uniform_filter(parts, (2, 2, 1)) - scipy.ndimage.uniform_filter(parts, (13, 13, 1))
    usual = 1.48 * np.median(np.abs(parts), (0, 1)) + 1.5  # a deviation that the outliers do not raise
    beyond = scipy.ndimage.maximum_filter((np.abs(parts) / usual).max(-1) - _USUAL, 2)
    return np.where(beyond > 0, 0.6 + beyond.clip(0, 2), 0)
