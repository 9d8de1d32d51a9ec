"""Which figure each of the library's findings gets."""

from functools import singledispatch
from textwrap import fill

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from texstudio.figures import appearance, maps, pictures, trees
from texstudio.structure.findings import Confusion, Context, EntropyMap, LabelMap, SurpriseMap
from texstudio.structure.model import TextureModel, Tree
from texstudio.structure.offsets import half_plane_at

SIZE = 5.6, 4.9  # inches


@singledispatch
def draw(finding: object, axes: Axes) -> None:
    raise NotImplementedError(type(finding))


@draw.register
def _(bits: EntropyMap, axes: Axes) -> None:
    baseline = np.nanmedian(np.asarray(bits)) if bits.baseline is None else bits.baseline
    plane = None if bits.half_plane is None else half_plane_at(bits.half_plane)
    maps.draw_map(axes, baseline - bits, bits.given, plane)


@draw.register
def _(model: TextureModel, axes: Axes) -> None:
    gains = model.tree[0].entropy - model.entropy_map
    maps.draw_map(axes, gains, model.parents, half_plane_at(model.half_plane), is_given=False)


@draw.register
def _(tree: Tree, axes: Axes) -> None:
    trees.draw_tree(axes, tree, None)


@draw.register
def _(context: Context, axes: Axes) -> None:
    maps.draw_context(axes, context, appearance.context_frame([context]))


@draw.register
def _(bits: SurpriseMap, axes: Axes) -> None:
    pictures.draw_surprise(axes, np.asarray(bits))


@draw.register
def _(labels: LabelMap, axes: Axes) -> None:
    pictures.draw_labels(axes, np.asarray(labels), labels.names)


@draw.register
def _(confusion: Confusion, axes: Axes) -> None:
    pictures.draw_confusion(axes, confusion)


def figure_of(finding: object) -> Figure:
    """A model gets its map and its tree, over any warning."""
    parts = [finding, finding.tree] if isinstance(finding, TextureModel) else [finding]
    figure = Figure(figsize=(len(parts) * SIZE[0], SIZE[1]), layout="constrained")
    for place, part in enumerate(parts, 1):
        draw(part, figure.add_subplot(1, len(parts), place))
    if isinstance(finding, TextureModel) and finding.notes:
        figure.supxlabel(fill(" ".join(finding.notes), 140), size="medium", color=trees.WARNING)
    return figure
