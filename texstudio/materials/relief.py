"""A material's surface as mixing sees it: its own height, and how bold the relief is."""

from collections.abc import Sequence

import numpy as np
import scipy

from texstudio.core.images import as_float, colours_of, has_alpha
from texstudio.materials.material import HEIGHT, Material, once_per_material

_MOST_JOINTED = 4.0


@once_per_material
def own_height(material: Material) -> np.ndarray | None:
    """One plane at the map's own depth, unless the height would have to be guessed."""
    for kind in HEIGHT, "bump":
        if kind in material.maps and (height := material.map(kind)) is not None:
            return np.atleast_3d(height)[..., 0]
    return (
        material.pixels[..., -1] if material.transparency == "data" and has_alpha(material.colour) else None
    )


def by_prominence(materials: Sequence[Material]) -> list[int]:
    """Their numbers, boldest first: stones before the sand that settles between them."""
    if len(materials) == 1:
        return [0]
    return sorted(range(len(materials)), key=lambda index: -prominence(materials[index]))


@once_per_material
def prominence(material: Material) -> float:
    """Height maps are each stretched to their full range, so the colour's contrast helps to judge."""
    step = max(1, min(material.shape) // 192)

    def detail(plane: np.ndarray) -> np.ndarray:
        return scipy.ndimage.uniform_filter(plane, 3) - scipy.ndimage.uniform_filter(plane, 21)

    brightness = as_float(colours_of(material.pixels)[::step, ::step]).mean(2)
    grey, contrast = detail(brightness), (brightness - scipy.ndimage.uniform_filter(brightness, 21)).std()
    height = own_height(material)
    relief = detail(as_float(height[::step, ::step])) if height is not None else material.relief / 100 * grey
    # Joints are what another material settles into. They show as slopes that are few and steep.
    slopes = np.hypot(*np.gradient(relief)) if min(relief.shape) > 1 else relief * 0
    jointed = np.square(slopes).mean() / (np.square(np.median(slopes)) + 1e-12)
    return float(np.sqrt(relief.std() * contrast) * min(jointed, _MOST_JOINTED) ** 2)


def toned_channels(image: np.ndarray, materials: Sequence[Material]) -> int:
    """How many of a picture's channels are levelled. Alpha is, only if it holds a map such as a height."""
    is_data = all(each.transparency == "data" for each in materials)
    return (image if is_data else colours_of(image)).shape[2]
