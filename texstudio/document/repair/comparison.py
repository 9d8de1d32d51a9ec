"""A repair for several methods to be compared on."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from texstudio.core.boxes import Box, Shape, grown, whole
from texstudio.core.errors import InputError
from texstudio.core.run import OnProgress
from texstudio.core.settings import Settings
from texstudio.document.areas import area_of
from texstudio.document.comparison import SIDES, Comparison, first_quick, size_text
from texstudio.document.previews import confined
from texstudio.document.recipe import reduced_source
from texstudio.document.repair.photo import Photo
from texstudio.document.repair.repairs import Replacement
from texstudio.engines.result import Result
from texstudio.files.colour import to_display
from texstudio.files.tables import scale_table
from texstudio.imaging import transforms
from texstudio.jobs import estimates
from texstudio.jobs.repair import replacing
from texstudio.jobs.repair.filling import fill
from texstudio.materials.material import Material

_HOLE_COLOUR = (255, 40, 130, 255)


def repair_comparison(photo: Photo, methods: Sequence[Settings]) -> Comparison:
    """On what is marked, or else on the latest repair."""
    area, replacement = area_of(photo.marks > 0), None
    if area is None and (repairs := photo.of_kind("heal", "specks", "clone", "replace", "extend")):
        area, replacement = repairs[-1].area(), repairs[-1].replacement
    if area is None:
        raise InputError("There is nothing to compare on. Mark an area, or brush over something, first.")
    box = grown(area.box, max(32, max(area.mask.shape) // 2), photo.shape)
    image, hole = photo.image[box], area.spread(photo.shape)[box]
    subject = "The marks" if photo.has_marks else "The latest repair"
    zooms = [1, *(zoom for side in SIDES if (zoom := 2 * side / hole.size**0.5) < 1)]

    def comparison(zoom: float) -> Comparison:
        shape = max(1, round(hole.shape[0] * zoom)), max(1, round(hole.shape[1] * zoom))
        small = image if zoom == 1 else transforms.resize(np.atleast_3d(image), shape, "linear")
        mask = _resized_mask(hole, shape) > 0  # every pixel that the hole had a part in
        shown = to_display(small, photo.original.profile)
        shown[mask] = _HOLE_COLOUR
        size = "at full size" if zoom == 1 else f"reduced to {zoom:.0%} so that all finish in seconds"
        text = f"{subject}, with {size_text(shape)} of the photo, {size}."
        described = partial(Comparison, text, "Hole", shown, photo.original.profile, zoom)
        if replacement is not None:
            return described(*_replacing(photo, replacement, box, small, mask))
        allowed = _resized_mask(photo.sampling[box], shape) == 1
        sample_from = allowed if (allowed & ~mask).any() else None
        return described(
            lambda method: estimates.fill_seconds(small, mask, method, sample_from),
            partial(_solve_within, mask, False, partial(fill, small, mask, sample_from=sample_from)),
        )

    return first_quick(map(comparison, zooms), methods)


def _replacing(
    photo: Photo, replacement: Replacement, box: Box, image: np.ndarray, region: np.ndarray
) -> tuple[Callable[[Settings], float], Callable[..., Result], list[Material]]:
    planes = np.zeros((len(replacement.sources), *photo.shape), np.uint8)
    planes[:, *replacement.box] = replacement.table
    weights = np.moveaxis(scale_table(planes[:, *box], (region.shape[0], region.shape[1])), 0, -1)
    sources = [
        photo.matched(reduced_source(each, max(24, max(region.shape) // 2))) for each in replacement.sources
    ]
    return (
        partial(estimates.replace_seconds, image, region, [each.pixels for each in sources]),
        partial(
            _solve_within,
            region,
            True,
            partial(replacing.replace, image, region, sources, weights, seed=replacement.seed),
        ),
        sources,
    )


def _solve_within(
    mask: np.ndarray,
    is_cropped: bool,
    solve: Callable[..., Result],
    method: Settings,
    progress: OnProgress | None,
) -> Result:
    """`replace` previews only the region's box, and `fill` the whole photo."""
    if area := area_of(mask):
        progress = confined(progress, area, area.box if is_cropped else whole((mask.shape[0], mask.shape[1])))
    return solve(method=method, progress=progress)


def _resized_mask(mask: np.ndarray, shape: Shape) -> np.ndarray:
    return transforms.resize(mask.astype(np.float32), shape, "linear").round(3)
