"""Writing a blend's picture, a film of its ratios, and the plot of its entropy."""

from collections.abc import Sequence
from pathlib import Path

from texstudio.core.boxes import Shape
from texstudio.core.run import OnProgress
from texstudio.document.blend.document import BlendDocument
from texstudio.document.blend.ratios import Ratios
from texstudio.document.exports import export_result, grown_picture
from texstudio.figures import check_figure_path, export_curve
from texstudio.files.images import Picture, check_image_path
from texstudio.jobs.blend.sweeps import write_sweep
from texstudio.jobs.paint.exporting import PLAIN, Export, is_gltf


def blend_picture(blending: BlendDocument) -> Picture:
    return grown_picture(blending.finish().result.image, blending.recipe)


def render(
    path: Path,
    blending: BlendDocument,
    shape: Shape | None,
    progress: OnProgress | None,
    quality: int | None = None,
    how: Export = PLAIN,
) -> Sequence[str]:
    if not is_gltf(path):
        check_image_path(path, how.shape or shape or blending.shape)
    if shape and shape != blending.shape:
        blending.resize(shape, progress)
    blending.finish(progress)
    return export_image(path, blending, quality, how)


def export_image(
    path: Path, blending: BlendDocument, quality: int | None = None, how: Export = PLAIN
) -> Sequence[str]:
    return export_result(path, blending.finish().result, blending.recipe, quality, how)


def export_entropy(path: Path, blending: BlendDocument, source: int) -> Sequence[str]:
    """The entropy along one source's slider, with the present ratios marked: as SVG, PNG or CSV."""
    check_figure_path(path)
    ratios, bits = blending.state.ratios, blending.state.stock.bits

    def point(stop: Ratios) -> tuple[float, float]:
        if stop.key not in bits:
            blending.measure(stop)
        return round(100 * stop.values[source], 6), bits[stop.key]

    axes = f"{blending.recipe.sources[source].name}, per cent", "entropy, bits"
    export_curve(path, axes, list(map(point, ratios.travel(source))), point(ratios))
    return ()


def export_sweep(
    path: Path, blending: BlendDocument, frames: int, polish: bool, progress: OnProgress
) -> Sequence[str]:
    blender, profile = blending.blender(progress), blending.recipe.profile
    return write_sweep(
        path,
        blender,
        frames=frames,
        polish=polish,
        profile=profile,
        seed=blending.recipe.seed,
        progress=progress,
    )
