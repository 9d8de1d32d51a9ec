"""Sources as the jobs take them: arrays or materials, in one profile."""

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
from texstudio.files.colour import in_one_profile
from texstudio.imaging.levelling import level
from texstudio.materials.material import Material
from texstudio.materials.relief import toned_channels

Source = np.ndarray | Material


def matched(sources: Sequence[Material]) -> list[Material]:
    """The sources with their colours in one profile."""
    colours, profile = in_one_profile([Picture(each.colour, each.profile) for each in sources])
    return [
        each
        if colour is each.colour and profile == each.profile
        else replace(each, colour=colour, profile=profile)
        for each, colour in zip(sources, colours, strict=True)
    ]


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
    return Sources([each.pixels for each in materials], tuple(materials))


def recoloured(result: Result, materials: Sequence[Material]) -> Result:
    """The same arrangement, drawn from sources that differ only in their colours, and levelled again."""
    sources = [each.pixels for each in materials]
    image = np.atleast_3d(replace(result, source_shapes=()).apply(sources))
    channels = toned_channels(image, materials)
    wrap, run = wrap_of(result.tile), start_run(0, None, None)
    level(image, result.placements, Palette.of(widen(sources)), channels, wrap, run)
    return replace(result, image=shaped_like(image, sources))
