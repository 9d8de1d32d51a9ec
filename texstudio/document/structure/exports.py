"""A study's map, tree, syntheses and model as files. Each function returns notes for the user."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from texstudio import figures
from texstudio.core.boxes import Shape
from texstudio.core.errors import InputError
from texstudio.core.run import OnProgress
from texstudio.document.structure.document import StructureDocument
from texstudio.document.structure.lineup import COLUMNS, Lineup, examples_in
from texstudio.document.structure.syntheses import resampled_part
from texstudio.figures.appearance import label_picture
from texstudio.files.colour import to_display
from texstudio.files.images import write_image
from texstudio.jobs.structure.classifiers import save_classifier
from texstudio.jobs.structure.models import save_model
from texstudio.structure.samples import greys_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Export = Callable[[Path, StructureDocument], Sequence[str]]

_GAP = 8


def render(
    path: Path,
    study: StructureDocument,
    shape: Shape | None,
    progress: OnProgress | None,
    quality: int | None = None,
) -> Sequence[str]:
    if shape:
        raise InputError("Structure's map has a size of its own; leave out --size.")
    study.choices.subject.map(study.choices.parents, progress)
    return export_map(path, study)


def export_map(path: Path, study: StructureDocument) -> Sequence[str]:
    subject, parents = study.choices.subject, study.choices.parents
    baseline = subject.fit(parents).entropy
    figures.export_map(path, subject.map(parents), baseline, parents, study.choices.half_plane)
    return ()


def export_tree(path: Path, study: StructureDocument) -> Sequence[str]:
    subject, parents = study.choices.subject, study.choices.parents
    chosen = len(parents), subject.fit(parents).entropy
    figures.export_tree(path, subject.model(study.choices.half_plane).tree, chosen)
    return ()


def export_contexts(path: Path, study: StructureDocument) -> Sequence[str]:
    contexts = {each.name: each.context for each in study.choices.syntheses if each.context}
    if not contexts:
        raise InputError("There are no contexts yet. Synthesize first.")
    figures.export_contexts(path, contexts)
    return ()


def export_ranking(path: Path, study: StructureDocument) -> Sequence[str]:
    lineup = study.choices.lineup
    if not (ranking := study.rankings.get(lineup)):
        raise InputError("The classes are not ranked yet. Add two or more, and an image to classify.")
    rows = [(name, len(lineup.classes[name]), score) for name, score in ranking]
    figures.export_table(path, COLUMNS, rows)
    return ()


def export_model(path: Path, study: StructureDocument) -> Sequence[str]:
    model, scale = study.model(), study.choices.subject.source.scale
    save_model(path, model)
    return [
        *model.notes,
        *[f"It was learned at {scale}%, and suits pictures at that scale."] * (scale != 100),
    ]


def export_surprise(path: Path, study: StructureDocument) -> Sequence[str]:
    figures.export_surprise(path, (study.inspection or study.inspect()).surprise)
    return ()


def export_segments(path: Path, study: StructureDocument) -> Sequence[str]:
    """Each class in its flat colour, as Paint takes a table."""
    if (found := study.segmentation) is None:
        raise InputError("No pixels are labelled yet. Classify an image, and tick Label each pixel.")
    return write_image(path, label_picture(found.labels))


def export_classifier(path: Path, study: StructureDocument) -> Sequence[str]:
    save_classifier(path, study.classifier())
    return ()


def export_confusion(folder: Path, path: Path, study: StructureDocument, progress: OnProgress | None) -> str:
    """The folder is laid out like one of examples. Returns the outcome, as a sentence."""
    tests = Lineup(tuple(examples_in(folder))).classes
    confusion = study.classifier(progress).confusion(tests, progress=progress)
    figures.export_confusion(path, confusion)
    return f"{confusion.counts.trace()} of {confusion.counts.sum()} were right. Exported {path.name}."


def export_sheet(path: Path, study: StructureDocument) -> Sequence[str]:
    """The source and its syntheses with their names, or as CSV their greys' means and deviations."""
    source, made = study.choices.subject.source, study.choices.syntheses
    middle = resampled_part(study.choices.subject.pixels)

    def draw() -> "Figure":
        from texstudio.figures.sheets import Exhibit, draw_sheet

        given = Exhibit(f"Source: {source.name}", f"at {source.scale}%", to_display(middle, source.profile))
        results = [Exhibit(each.name, "", to_display(each.pixels)) for each in made]
        return draw_sheet([[given, *results]], "")

    greys = {"Source": greys_of(middle)} | {each.name: greys_of(each.pixels) for each in made}
    rows = [(name, float(np.nanmean(each)), float(np.nanstd(each))) for name, each in greys.items()]
    figures.export_figure(path, ("picture", "mean", "deviation"), rows, draw)
    return ()


def export_syntheses(path: Path, study: StructureDocument) -> Sequence[str]:
    """As on the screen, with white between them."""
    gap = (0, 0), (0, _GAP), (0, 0)
    pictures = [
        np.pad(to_display(each.pixels)[..., :3], gap, constant_values=255) for each in study.choices.syntheses
    ]
    write_image(path, np.hstack(pictures)[:, :-_GAP])
    return ()
