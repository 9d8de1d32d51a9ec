"""A picture that is still growing, ready for the screen."""

from dataclasses import dataclass

import numpy as np

from texstudio.core.boxes import Box, shape_of
from texstudio.core.run import OnProgress, Progress
from texstudio.document.areas import Area
from texstudio.files.colour import to_display

# From cold to hot. Lightness rises all the way, so the order survives any colour blindness.
HEAT_COLOURS = ((20, 20, 110), (120, 30, 160), (205, 70, 110), (250, 150, 60), (250, 245, 120))
_HEAT_OPACITY = 170  # of 255. It fades out over the coldest part, so that the finished picture shows
_LARGEST_SIDE = 2048


@dataclass(frozen=True)
class Preview:
    picture: np.ndarray  # uint8 RGBA
    heat: np.ndarray | None  # likewise
    box: Box | None = None  # where both lie, if not over the whole canvas


@dataclass(frozen=True, kw_only=True)
class _LocalProgress(Progress):
    area: Area
    covers: Box


def confined(progress: OnProgress | None, area: Area, covers: Box) -> OnProgress | None:
    """For work that changes only `area`, and whose previews show the box `covers`."""
    if progress is None:
        return None
    return lambda step: progress(_LocalProgress(**vars(step), area=area, covers=covers))


def preview_of(step: Progress, profile: bytes | None) -> Preview | None:
    if step.preview is None:
        return None
    picture, temperatures = step.preview, step.temperatures
    if not isinstance(step, _LocalProgress):
        return Preview(to_display(picture, profile), None if temperatures is None else heat_map(temperatures))
    stride = 1 + max(step.area.mask.shape) // _LARGEST_SIDE
    shown = to_display(_part(picture, step, stride), profile)
    heat = None if temperatures is None else heat_map(_part(temperatures, step, stride))
    for raster in (shown,) if heat is None else (shown, heat):
        raster[..., 3] *= step.area.mask[::stride, ::stride]
    return Preview(shown, heat, step.area.box)


def heat_map(temperatures: np.ndarray) -> np.ndarray:
    """RGBA for temperatures from 0 to 1."""
    levels, stops = np.linspace(0, 1, 256), np.linspace(0, 1, len(HEAT_COLOURS))
    colours = [np.interp(levels, stops, channel) for channel in np.transpose(HEAT_COLOURS)]
    lookup = np.stack([*colours, np.interp(levels, (0, 0.15), (0, _HEAT_OPACITY))], -1).astype(np.uint8)
    return lookup[np.rint(255 * temperatures.clip(0, 1)).astype(np.uint8)]


def _part(picture: np.ndarray, step: _LocalProgress, stride: int) -> np.ndarray:
    """What lies under the area's box, whatever size the picture was reduced to."""
    rows, columns = (
        (np.arange(span.start, span.stop, stride) - covered.start) * size // full
        for span, covered, size, full in zip(
            step.area.box, step.covers, picture.shape[:2], shape_of(step.covers), strict=True
        )
    )
    return picture[np.ix_(rows, columns)]
