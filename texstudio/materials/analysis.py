"""What is known of a source: its planes, its gaps, and how it repeats. It is worked out once and kept.

`relief` and `objects` add what only mixing needs.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from texstudio.core.boxes import Shape
from texstudio.core.images import LUMA, has_alpha, is_pixel_art, visible
from texstudio.imaging.planes import differences, reduced, standardised
from texstudio.imaging.repeats import Repeats, find_repeats, reconciled, wraps_of
from texstudio.materials.material import HEIGHT, NORMAL, Material, once_per_material

_LARGEST_SIDE = 640  # a larger source is looked at reduced
_REPEATS_SIDE = 200
_SMALLEST_SIDE = 24  # a smaller source is used round its wrap, whether it tiles or not
_BROAD = 0.1  # of the source's side: what is broader is tone, and not relief
_CLEAR_REPEATS = 0.35
_JOINTED = 2.4  # objects have slopes that are few and steep. By this measure, noise has 1.44
_PALE_GAP_SKEW = 0.6  # a texture whose thin parts are this much on the light side has pale gaps


@dataclass(frozen=True, eq=False)
class Analysis:
    """Its planes are reduced by `shrink`."""

    shape: Shape  # of the source
    shrink: int
    planes: dict[str, np.ndarray]  # "grey", and whichever of "red", "blue", "height" and "other" vary
    detail: np.ndarray  # the grey, less its broad changes
    relief: np.ndarray  # likewise the height, or else `detail` again
    gaps: np.ndarray  # how far each pixel lies toward the gaps between objects, in deviations
    edges: np.ndarray  # how steep it is, as a multiple of the mean
    is_jointed: bool  # whether it is made of objects with gaps between them
    structure: np.ndarray  # the planes in which repeats are sought
    structure_shrink: int
    repeats: Repeats
    wraps: tuple[bool, bool]  # whether it may be used round its edges
    usable: np.ndarray | None  # at full size, the pixels that may be copied; None is all
    nearest_usable: np.ndarray | None  # (2, rows, columns), unless all are
    is_pixel_art: bool
    is_flat: bool  # one colour, with no maps

    @property
    def contrast(self) -> float:
        """The size of one deviation of `gaps`, in greys."""
        return 255 * float(self.relief[::2, ::2].std())


@once_per_material
def analysis_of(material: Material) -> Analysis:
    image = np.atleast_3d(material.pixels)
    shape, usable = material.shape, visible(image) if material.transparency == "omit" else None
    shrink = min(-(-max(shape) // _LARGEST_SIDE), max(1, min(shape) // 64))
    nearest = None if usable is None else scipy.ndimage.distance_transform_edt(~usable, None, False, True)
    planes = _planes(material, nearest, shrink)
    wraps = wraps_of([planes[name] for name in ("grey", HEIGHT) if name in planes])

    detail = planes["grey"] - blurred(planes["grey"], _BROAD, 9, wraps)
    relief = planes[HEIGHT] - blurred(planes[HEIGHT], _BROAD, 9, wraps) if HEIGHT in planes else detail
    gaps = standardised(blurred(relief, 0, 3, wraps))
    gaps *= 1 if HEIGHT not in planes and _has_pale_gaps(gaps[::2, ::2]) else -1
    edges = np.sqrt(np.square(differences(gaps)).sum(0))
    edges /= edges.mean() + np.float32(1e-6)
    is_jointed = bool(np.square(edges).mean() > _JOINTED * np.median(edges[::3, ::3]) ** 2)

    step = -(-int(detail.size**0.5) // _REPEATS_SIDE)
    structure = [standardised(reduced(detail, step))]
    outlines = standardised(reduced(edges, step)).clip(-3, 3)
    if HEIGHT in planes:
        structure += [1.5 * standardised(reduced(relief, step)).clip(-3, 3), outlines]
    repeats = Repeats()
    if usable is None or usable.mean() > 0.7:
        repeats = _repeats_of(np.stack(structure), outlines if is_jointed else None)
    repeats, wraps = reconciled(repeats.scaled(step * shrink), wraps, shape)

    return Analysis(
        shape,
        shrink,
        planes,
        detail,
        relief,
        gaps,
        edges,
        is_jointed,
        np.stack(structure),
        step * shrink,
        repeats,
        wraps=(wraps[0] or shape[0] < _SMALLEST_SIDE, wraps[1] or shape[1] < _SMALLEST_SIDE),
        usable=usable,
        nearest_usable=nearest,
        is_pixel_art=HEIGHT not in planes and is_pixel_art(image),
        is_flat=usable is None and not material.maps and _is_one_colour(image),
    )


@once_per_material
def own_height(material: Material) -> np.ndarray | None:
    """One plane at the map's own depth, unless the height would have to be guessed."""
    for kind in HEIGHT, "bump":
        if kind in material.maps and (height := material.map(kind)) is not None:
            return np.atleast_3d(height)[..., 0]
    return (
        material.pixels[..., -1] if material.transparency == "data" and has_alpha(material.colour) else None
    )


def blurred(plane: np.ndarray, share: float, least: int, wraps: tuple[bool, bool]) -> np.ndarray:
    """By a box as wide as this share of the plane's side, and at least so many pixels."""
    modes = ["wrap" if each else "reflect" for each in wraps]
    return scipy.ndimage.uniform_filter(plane, max(least, int(share * plane.size**0.5) | 1), mode=modes)


def _planes(material: Material, nearest: np.ndarray | None, shrink: int) -> dict[str, np.ndarray]:
    """Reduced, and with each pixel that may not be used replaced by the nearest one that may."""

    def split(pixels: np.ndarray) -> list[np.ndarray]:
        pixels = np.atleast_3d(pixels if nearest is None else pixels[tuple(nearest)])
        peak = np.float32(max(abs(float(pixels.min())), float(pixels.max())) or 1)
        if pixels.dtype.kind == "f":  # sums of huge floats would overflow
            return [reduced(plane / peak, shrink) for plane in np.moveaxis(pixels, -1, 0)]
        return [reduced(plane, shrink) / peak for plane in np.moveaxis(pixels, -1, 0)]

    channels, planes = split(material.pixels), {}
    if has_alpha(material.pixels):
        alpha = channels.pop()
        if material.transparency != "data":
            planes["other"], channels = alpha, [each * alpha for each in channels]
    planes["grey"] = channels[0]
    if len(channels) == 3:
        planes["grey"] = grey = LUMA[0] * channels[0] + LUMA[1] * channels[1] + LUMA[2] * channels[2]
        planes["red"], planes["blue"] = channels[0] - grey, channels[2] - grey
    if (height := own_height(material)) is not None:
        (planes[HEIGHT],) = split(height)
    kinds = (kind for kind in ("opacity", *material.kinds) if kind not in (NORMAL, HEIGHT, "bump"))
    other = next((material.maps[kind] for kind in kinds if kind in material.maps), None)
    if other is not None and np.ptp(planes.get("other", 0)) == 0:
        (planes["other"],) = split(material.adjusted(np.atleast_3d(other)[..., 0]))
    return {name: plane for name, plane in planes.items() if name == "grey" or np.ptp(plane) > 1e-6}


def _has_pale_gaps(detail: np.ndarray) -> bool:
    """Of a band-passed brightness: mortar is thin, so it is the tail of the histogram."""
    detail = detail - detail.mean()
    return bool((detail * detail * detail).mean() > _PALE_GAP_SKEW * np.square(detail).mean() ** 1.5)


def _repeats_of(structure: np.ndarray, outlines: np.ndarray | None) -> Repeats:
    """Planks of unlike tones and heights hardly repeat, though the lines between them do."""
    repeats = find_repeats(structure)
    if outlines is None or repeats.strength > _CLEAR_REPEATS:
        return repeats
    lines = find_repeats(outlines[None])
    return lines if len(lines.waves) == 1 and lines.strength > _CLEAR_REPEATS else repeats


def _is_one_colour(image: np.ndarray) -> bool:
    return bool((image[::3, ::3] == image[0, 0]).all() and (image == image[0, 0]).all())
