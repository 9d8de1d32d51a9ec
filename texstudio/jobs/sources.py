"""Sources as the jobs take them: arrays or materials, in one profile."""

import weakref
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from texstudio.core.boxes import wrap_of
from texstudio.core.images import check_images, shaped_like, widen
from texstudio.core.limits import check_source_count
from texstudio.core.picture import Picture
from texstudio.core.placements import Palette
from texstudio.core.run import start_run
from texstudio.engines.result import Result
from texstudio.files.colour import convert_profile, in_one_profile
from texstudio.imaging.levelling import level
from texstudio.materials.material import Material
from texstudio.materials.relief import toned_channels
from texstudio.materials.sizes import at_real_sizes

Source = np.ndarray | Material
_CONVERTED: dict[tuple[int, bytes | None, bytes | None], np.ndarray] = {}


def matched(sources: Sequence[Material]) -> list[Material]:
    """The sources with their colours in one profile."""
    _, profile = in_one_profile([Picture(each.colour[:1, :1], each.profile) for each in sources])
    return [
        each if each.profile == profile else replace(each, colour=_converted(each, profile), profile=profile)
        for each in sources
    ]


def _converted(source: Material, profile: bytes | None) -> np.ndarray:
    """Kept for as long as the original lives, so that an adjusted copy of the source gets the same array."""
    key = id(source.colour), source.profile, profile
    if key not in _CONVERTED:
        converted = convert_profile(source.colour, source.profile, profile)
        if np.may_share_memory(converted, source.colour):
            return source.colour
        _CONVERTED[key] = converted
        weakref.finalize(source.colour, _CONVERTED.pop, key, None)
    return _CONVERTED[key]


class Sources(NamedTuple):
    images: list[np.ndarray]
    materials: tuple[Material, ...]  # empty if all were plain arrays


def check_sources(sources: object, name: str = "sources") -> Sources:
    """A plain array among materials is taken as a material without maps."""
    if not isinstance(sources, Sequence) or not any(isinstance(each, Material) for each in sources):
        return Sources(check_images(sources, name), ())
    check_source_count(len(sources))
    materials = matched(
        [
            each if isinstance(each, Material) else Material(each, name=f"{name}[{index}]")
            for index, each in enumerate(sources)
        ]
    )
    materials = at_real_sizes(materials)
    return Sources([each.pixels for each in materials], tuple(materials))


def recoloured(result: Result, materials: Sequence[Material]) -> Result:
    """The same arrangement, drawn from sources that differ only in their colours, and levelled again."""
    sources = [each.pixels for each in materials]
    image = np.atleast_3d(replace(result, source_shapes=()).apply(sources))
    channels = toned_channels(image, materials)
    wrap, run = wrap_of(result.tile), start_run(0, None, None)
    level(image, result.placements, Palette.of(widen(sources)), channels, wrap, run)
    return replace(result, image=shaped_like(image, sources))
