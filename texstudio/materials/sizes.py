"""How large and how deep a material really is, as stated or as estimated."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from texstudio.materials import normals
from texstudio.materials.deriving import depth_of, plane_of
from texstudio.materials.material import HEIGHT, NORMAL, Material, once_per_material

USUAL_PIXEL = 2.0  # millimetres, where nothing states a size: a 1K material mostly shows two metres
_NEAR_ENOUGH = 0.002  # resampling by less would only blur it
_LEAST_AGREEMENT = 0.2  # the correlation below which normals say nothing of the height's depth


def pixel_among(materials: Sequence[Material]) -> float | None:
    """The millimetres across a pixel of the canvas, going by the first that states its width."""
    first = next((each for each in materials if each.width), None)
    return None if first is None else _own_pixel(first) / first.zoom


def zoom_for(material: Material, pixel: float | None) -> float:
    """What brings it to its real size among pixels of so many millimetres. Its scale acts on top of that."""
    zoom = _own_pixel(material) / pixel if material.width and pixel else 1.0
    return 1.0 if abs(zoom - 1) < _NEAR_ENOUGH else zoom


def at_real_sizes(materials: Sequence[Material]) -> list[Material]:
    """In scale with the first that states its width."""
    pixel = pixel_among(materials)
    zooms = [zoom_for(each, pixel) if each.width else each.zoom for each in materials]
    return [
        each if each.zoom == zoom else replace(each, zoom=zoom)
        for each, zoom in zip(materials, zooms, strict=True)
    ]


def _own_pixel(material: Material) -> float:
    return 1000 * (material.width or 0) / material.uncropped_shape[1]


def depth_among(materials: Sequence[Material]) -> float | None:
    """The millimetres that the range of their heights spans, once those are laid out as one map."""
    pixel = pixel_among(materials) or USUAL_PIXEL
    depths = [
        each.depth * each.scale / 100 if each.depth else pixel * pixels_deep(each) for each in materials
    ]
    return float(np.mean(depths)) if depths else None


def pixels_deep(material: Material) -> float:
    """How many of its own pixels the range of its height spans."""
    return depth_by_normals(material) or depth_of(material.shape)


@once_per_material
def depth_by_normals(material: Material) -> float:
    """In pixels, from the ratio of the normals' slopes to the height's. It is 0 if the two do not agree."""
    normal, height = material.map(NORMAL), material.map_or_derived(HEIGHT)
    if NORMAL not in material.maps or normal is None or height is None:
        return 0.0
    lean = normals.leans(normal[:512, :512], material.directx)
    slope = normals.slopes(plane_of(height)[:512, :512])
    product, square = -float((slope * lean).sum()), float(np.square(slope).sum())
    return product / square if product > _LEAST_AGREEMENT * np.sqrt(square * np.square(lean).sum()) else 0.0
