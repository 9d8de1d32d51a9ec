"""What the screen shows of a study, and the work that would fill in the rest."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from texstudio.core.run import OnProgress
from texstudio.document.structure.document import Choices, StructureDocument
from texstudio.document.structure.inspection import Inspection
from texstudio.document.structure.lineup import Ranking, Segmentation
from texstudio.imaging.half_planes import half_plane_of
from texstudio.structure.bandwidth import Fit
from texstudio.structure.model import TextureModel, parting
from texstudio.structure.offsets import half_plane_at
from texstudio.structure.periods import ROOM

_NO_HALF_PLANE = (
    "These parents lie in no half plane, so pixels would wait for each other in a cycle. "
    "To synthesize, remove one."
)


class Task(Enum):
    MEASURE = auto()
    CLASSIFY = auto()
    SEGMENT = auto()
    INSPECT = auto()
    MAP = auto()
    LEARN = auto()
    MODEL = auto()  # with the chosen parents, or else the best. Only what uses it asks for this
    TRAIN = auto()  # likewise
    SYNTHESIZE = auto()


@dataclass(frozen=True, eq=False)
class StudySnapshot:
    """Whatever is None has yet to be worked out."""

    choices: Choices
    alone: Fit | None  # with no parents
    fit: Fit | None
    held_out: float | None
    suggested_scale: int | None  # also None if the texture has no period; it is known once `alone` is
    map: np.ndarray | None
    first_order_map: np.ndarray | None  # with no parents
    model: TextureModel | None
    ranking: Ranking | None
    segmentation: Segmentation | None
    inspection: Inspection | None
    undo_name: str | None
    redo_name: str | None
    modified: bool

    @property
    def entropy(self) -> float | None:
        return None if self.fit is None else self.fit.entropy

    @property
    def missing(self) -> list[Task]:
        """The `TASKS` still to do, the most urgent first."""
        is_missing = {
            Task.MEASURE: self.held_out is None or self.alone is None,
            Task.CLASSIFY: self.ranking is None and self.choices.lineup.is_complete,
            Task.SEGMENT: self.segmentation is None and self.choices.segments and bool(self.ranking),
            Task.INSPECT: self.inspection is None and self.choices.piece is not None and self.has_scan,
            Task.MAP: self.map is None,
            Task.LEARN: self.model is None,
        }
        return [task for task in TASKS if is_missing.get(task)]

    @property
    def is_too_large(self) -> bool:
        """Whether the texture's period lies beyond the map, and a smaller scale would bring it within."""
        scale = self.choices.subject.source.scale
        return self.suggested_scale is not None and self.suggested_scale < ROOM * scale

    @property
    def has_scan(self) -> bool:
        """Whether the chosen parents lie in some half plane, as a model's must."""
        return half_plane_of(self.choices.parents) is not None

    @property
    def doubt(self) -> str:
        """A sentence if the held-out score parts from the fitted one, for the chosen set or else the best."""
        if not self.choices.parents:
            notes = self.model.notes if self.model else ()
            return " ".join(notes).replace("these parents", "the best parents")
        return parting(self.fit, self.held_out, self.choices.subject.margin) if self.fit else ""

    @property
    def warning(self) -> str:
        parents = self.choices.parents
        if all(each in half_plane_at(self.choices.half_plane) for each in parents):
            return ""
        if not self.has_scan:
            return _NO_HALF_PLANE
        return "A parent lies in the shade, outside the search. Fit turns the half plane to hold the set."


def take_study_snapshot(study: StructureDocument) -> StudySnapshot:
    choices, subject, history = study.choices, study.choices.subject, study.history
    return StudySnapshot(
        choices,
        subject.fits.get(()),
        subject.fits.get(choices.parents),
        subject.held_outs.get(choices.parents),
        subject.suggested_scale if () in subject.fits else None,  # so that the first snapshot is quick
        subject.maps.get(choices.parents),
        subject.maps.get(()),
        subject.models.get(choices.half_plane),
        study.rankings.get(choices.lineup),
        study.segmentation,
        study.inspection,
        history.undo_name,
        history.redo_name,
        history.modified,
    )


TASKS: dict[Task, Callable[[StructureDocument, OnProgress], object]] = {
    Task.MEASURE: lambda study, progress: [
        study.choices.subject.fit((), progress),
        study.choices.subject.held_out(study.choices.parents, progress),
    ],
    Task.CLASSIFY: StructureDocument.classify,
    Task.SEGMENT: StructureDocument.segment,
    Task.INSPECT: StructureDocument.inspect,
    Task.MAP: lambda study, progress: study.choices.subject.map(study.choices.parents, progress),
    Task.LEARN: lambda study, progress: study.choices.subject.model(study.choices.half_plane, progress),
    Task.MODEL: StructureDocument.model,
    Task.TRAIN: StructureDocument.classifier,
}
