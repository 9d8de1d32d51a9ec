"""A shelf of sources with the settings to grow from them, and the documents that have one."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any

import numpy as np

from texstudio.core.boxes import Tile
from texstudio.core.errors import InputError
from texstudio.core.limits import check_source_count
from texstudio.core.settings import Settings, describe, values_of
from texstudio.document.base import Document, S
from texstudio.document.history import Step
from texstudio.engines.patch.settings import Patch
from texstudio.files.colour import to_display
from texstudio.files.images import read_image
from texstudio.files.materials import read_material
from texstudio.files.samples import DECALS, MATERIALS, WIDTHS, sample_path
from texstudio.jobs.sources import matched
from texstudio.materials.material import Material
from texstudio.materials.sizes import at_real_sizes

# Every height map spans its whole range, so a soft material must be told that it is shallow.
# The moss was scanned dry and sandy, where in a joint it is dark and green.
_SET_UP: dict[str, dict[str, Any]] = {
    "grass": {"relief": 60},
    "fine-sand": {"relief": 40},
    "moss": {"relief": 70, "brightness": -70, "tint": 55, "tint_hue": 80},
    "cobbles": {"relief": 120, "follow_stroke": True},
    "plaster": {"brightness": -20},
    "steel": {"metallic": 100},
    "manhole": {"depth": 22.0},
    "floorboards": {"follow_stroke": True},
}
_MATERIAL_SCALE = 50
_LEAST_ZOOM = 1 / 3  # any smaller and a texture's features blur away, so the rest is cropped


@dataclass(frozen=True)
class Recipe:
    """All that a picture is grown from, apart from its table or its ratios."""

    sources: tuple[Material, ...]
    method: Settings = field(default_factory=Patch)
    seed: int = 0
    tile: Tile = False

    def __post_init__(self) -> None:
        check_source_count(len(self.sources))
        for source in self.sources:
            source.check_usable()

    def index(self, source: Material) -> int:
        if source not in self.sources:
            raise InputError(f"{source.name} is no longer on the shelf. Choose another source.")
        return self.sources.index(source)

    def replacing(self, changes: Mapping[Material, Material]) -> "Recipe":
        sources = list(self.sources)
        for old, new in changes.items():
            sources[self.index(old)] = new
        return replace(self, sources=tuple(sources))

    def without(self, source: Material) -> "Recipe":
        if self.sources == (source,):
            raise InputError(f"{source.name} is the only source. Add another before removing it.")
        return replace(self, sources=tuple(each for each in self.sources if each is not source))

    def origin_text(self, placement: np.void) -> str:
        """Where a pixel came from, in words."""
        name = self.sources[placement["source"]].name
        return f"pixel from {name} ({placement['column']}, {placement['row']})"

    @cached_property
    def materials(self) -> tuple[Material, ...]:
        """The sources in one profile, and in scale with each other."""
        return tuple(at_real_sizes(matched(self.sources)))

    @cached_property
    def thumbnails(self) -> list[np.ndarray]:
        return [to_display(source.swatch, source.profile) for source in self.sources]

    @property
    def source_pixels(self) -> list[np.ndarray]:
        return [each.pixels for each in self.materials]

    @property
    def profile(self) -> bytes | None:
        return self.materials[0].profile


class ShelfDocument(Document[S]):
    @property
    def recipe(self) -> Recipe:
        raise NotImplementedError

    def change_maps(self, changes: Mapping[Material, Material]) -> None:
        """Swap sources for ones that differ only in their maps. The picture stays as it is."""
        self.swap(Step("Change Maps"), self._same_picture_with(self.recipe.replacing(changes)))

    def _same_picture_with(self, recipe: Recipe) -> S:
        raise NotImplementedError


def differences(old: Settings, new: Settings) -> set[str]:
    """The names of the settings that differ, and for a source "picture" if its part or its pixels do."""
    names = {name for name, value in values_of(old).items() if getattr(new, name) != value}
    if isinstance(old, Material) and isinstance(new, Material):
        is_same = old.colour is new.colour and old.omit is new.omit
        names |= set() if old.dye == new.dye else {"dye"}
        names |= set() if is_same and (old.crop, old.corners) == (new.crop, new.corners) else {"picture"}
    return names


@cache  # Paint's sample and Blend's share some
def _sample_material(name: str) -> Material:
    return read_material(sample_path(name))


def sample_source(name: str, scale: int | None = None) -> Material:
    """One of the bundled samples, at a scale in per cent. A material's usual one suits Paint's sample."""
    scale = scale or (_MATERIAL_SCALE if name in MATERIALS else 100)
    if name in (*MATERIALS, *DECALS):
        return replace(
            _sample_material(name),
            name=name,
            scale=scale,
            derive_maps=True,
            **_SET_UP.get(name, {}),
        )
    return replace(Material.from_picture(name, read_image(sample_path(name))), scale=scale)


def real_sample(name: str) -> Material:
    """A sample at its real size, if that is known."""
    return replace(sample_source(name, 100), width=WIDTHS.get(name))


def reduced_source(source: Material, side: int) -> Material:
    """Scaled and cropped about its middle. As with any adjustment, the original is kept."""
    if max(source.shape) <= side:
        return source
    zoom = min(1, max(side / min(source.shape), _LEAST_ZOOM))
    scale = max(2, math.ceil(source.scale * zoom))
    top, left, height, width = source.crop or (0, 0, *source.uncropped_shape)
    rows, columns = (min(each, round(100 * side / scale)) for each in (height, width))
    crop = top + (height - rows) // 2, left + (width - columns) // 2, rows, columns
    return replace(source, crop=crop, scale=scale)


def scaled_method(method: Settings, zoom: float) -> Settings:
    """With the settings that are lengths on the canvas scaled along with it."""
    lengths = {
        each.name: max(each.limits[0], round(getattr(method, each.name) * zoom))
        for each in describe(method)
        if each.name in ("clump_size", "edge_roughness") and each.limits
    }
    return replace(method, **lengths)
